"""The Estimate menu. Its fits are listed when it is first opened, to keep the start quick."""

import re
from collections.abc import Sequence
from functools import partial
from itertools import groupby
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from whitsim.gui.context import AppContext
from whitsim.gui.shell.workspace import Workspace
from whitsim.gui.widgets import action

if TYPE_CHECKING:
    from whitsim.gui.estimate.bench import Bench


def estimate_menu(window: QWidget, workspace: Workspace, context: AppContext, others: Sequence[QAction] = ()) -> QMenu:
    """`others` follow the fits of the catalogue."""
    menu = QMenu("Es&timate", window)
    # Some systems hide a menu that has nothing in it.
    waiting = menu.addAction("…")

    def show(bench: "Bench", name: str) -> None:
        from whitsim.gui.estimate.window import EstimateWindow

        workspace.open(f"estimate {name}", lambda: EstimateWindow(context, bench, name))

    def fill() -> None:
        from whitsim.fitting.catalogue import kinds
        from whitsim.gui.estimate.bench import Bench

        menu.aboutToShow.disconnect(fill)
        menu.removeAction(waiting)
        bench = Bench(window)
        for _, group in groupby(kinds().values(), lambda kind: kind.group):
            menu.addSeparator()
            for kind in group:
                item = action(window, titled(kind.menu_text), partial(show, bench, kind.name))
                item.setStatusTip(kind.purpose)
                menu.addAction(item)
        menu.addSeparator()
        menu.addActions(others)

    menu.aboutToShow.connect(fill)
    return menu


def titled(text: str) -> str:
    """In the capitals of menus and windows, whichever letter has the & before it."""
    return re.sub(r"(?<![\w&])(?!(at|from|of|against)\b)&?\w", lambda first: first[0].upper(), text)
