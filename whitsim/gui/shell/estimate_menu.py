"""The Estimate menu. Its fits are listed when it is first opened, to keep the start quick."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from whitsim.fitting.core.methods import FitMethod
from whitsim.fitting.methods import FIT_GROUPS
from whitsim.gui.context import AppContext
from whitsim.gui.shell.workspace import Workspace
from whitsim.gui.widgets import action

if TYPE_CHECKING:
    from whitsim.gui.estimate.sources import EstimateSession


def estimate_menu(window: QWidget, workspace: Workspace, context: AppContext, others: Sequence[QAction] = ()) -> QMenu:
    """Make the menu, in which `others` follow the declared fits."""
    menu = QMenu("Es&timate", window)
    # Some systems hide a menu that has nothing in it.
    waiting = menu.addAction("…")

    def show(session: "EstimateSession", method: FitMethod) -> None:
        from whitsim.gui.estimate.window import EstimateWindow

        workspace.open(f"estimate {method.name}", lambda: EstimateWindow(context, session, method))

    def fill() -> None:
        from whitsim.gui.estimate.setup import title_case
        from whitsim.gui.estimate.sources import EstimateSession

        menu.aboutToShow.disconnect(fill)
        menu.removeAction(waiting)
        session = EstimateSession(window)
        for group in FIT_GROUPS:
            menu.addSeparator()
            for method in group:
                item = action(window, title_case(method.menu_text), partial(show, session, method))
                item.setStatusTip(method.purpose)
                menu.addAction(item)
        menu.addSeparator()
        menu.addActions(others)

    menu.aboutToShow.connect(fill)
    return menu
