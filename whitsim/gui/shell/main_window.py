"""The main window: its parts, laid out."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QMimeData, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QApplication, QMainWindow, QSplitter, QWidget

from whitsim.evaluation.assumptions import edited_names, invented_in_words
from whitsim.files.shipped import shipped
from whitsim.gui.context import AppContext
from whitsim.gui.controls.futures_switch import FuturesSwitch
from whitsim.gui.controls.progress import Status
from whitsim.gui.dialogs import show_error
from whitsim.gui.document import Document
from whitsim.gui.exports.commands import ExportCommands
from whitsim.gui.help import AssumptionsDialog
from whitsim.gui.layouts import Space, hbox, holding, vbox
from whitsim.gui.map.commands import MapCommands
from whitsim.gui.map.panel import CellPanel
from whitsim.gui.project_commands import ProjectCommands
from whitsim.gui.recovery import Recovery
from whitsim.gui.results.dashboard import Dashboard, NotesPanel
from whitsim.gui.results.summary_strip import SummaryStrip
from whitsim.gui.rules.dialog import RuleDialog
from whitsim.gui.runner import Runner
from whitsim.gui.shell import menus, sub_windows
from whitsim.gui.shell.analysis_menu import analysis_menu
from whitsim.gui.shell.estimate_menu import estimate_menu
from whitsim.gui.shell.strategy_lists import RuleList, StrategyList
from whitsim.gui.shell.welcome import Greeter
from whitsim.gui.shell.workspace import Workspace
from whitsim.gui.simulator import Simulator
from whitsim.gui.widgets import action, button, flexible, label
from whitsim.model.calendar import month_in_words
from whitsim.model.project import Project
from whitsim.presentation.wording import listed


def _splitter(left: QWidget, right: QWidget, widths: list[int]) -> QSplitter:
    """Put two panes side by side. The wider one takes any change of width."""
    splitter = QSplitter(childrenCollapsible=False, handleWidth=10)
    splitter.addWidget(left)
    splitter.addWidget(right)
    splitter.setStretchFactor(widths.index(max(widths)), 1)
    splitter.setSizes(widths)
    return splitter


def _dropped(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]


class MainWindow(QMainWindow):
    def __init__(self, project: Project, path: Path | None = None, *, begin: bool = True) -> None:
        """Without `begin`, it needs no engine: it has no results, and takes no input, until `begin` is called."""
        super().__init__()
        self.document = document = Document(project, path, self)
        self.runner = Runner(self)
        self.simulator = Simulator(document, self.runner, begin=False)
        self.context = AppContext(document, self.runner, self.simulator)
        self.projects, self.exports = ProjectCommands(self, self.context), ExportCommands(self, self.context)
        self.maps = MapCommands(self, self.context)
        self.recovery = Recovery(self, self.context)
        self.strategies, self.rules, self.cells = (
            StrategyList(document),
            RuleList(self.context),
            CellPanel(self.context),
        )
        self.dashboard, self.summary = Dashboard(self.context), SummaryStrip(self.context)
        self.notes = NotesPanel(self.context)
        self.workspace = Workspace(
            self.context, _splitter(self.dashboard, holding(vbox((self.cells, 3), (self.notes, 1))), [746, 330])
        )
        self.status = Status(self.simulator, self.runner, [self.dashboard.grid, self.summary, self.notes])
        self.notice = label(wrap=True)
        self.assumptions = action(
            self, "Assumptions and &Sources", self._show_assumptions, short="Assumptions and sources"
        )
        self.futures = FuturesSwitch(document)
        self.futures.on.setShortcut("Ctrl+F")
        self.futures_settings = self.workspace.menu_item("Futures Se&ttings", sub_windows.futures_settings)
        self.futures_settings.setIconText("Settings…")
        self.greeter = Greeter(self.workspace, self.cells, self.projects, self.rules)
        self._lay_out()
        self._add_menus()
        self.setWindowIcon(QIcon(str(shipped("resources") / "icon.svg")))
        self.runner.failed.connect(partial(show_error, self))
        self.rules.form_opened.connect(self._show_form)
        document.file_changed.connect(self._show_project)
        self._show_project()
        if begin:
            self.begin(project, path)
        else:
            self._take_input(False)

    def begin(self, project: Project, path: Path | None) -> None:
        """Fill in the results, of the project that the window was made with or of another."""
        self.simulator.begin()
        self._take_input(True)
        if project is not self.document.project:
            self.document.open(project, path)

    def _take_input(self, takes: bool) -> None:
        self.setAcceptDrops(takes)
        for widget in (self.menuBar(), self._central):
            widget.setEnabled(takes)
        self.cells.map.setVisible(takes)  # It would read the results as soon as it was painted.

    def _lay_out(self) -> None:
        flexible(self.notice)
        self.futures.row.addWidget(button(self.futures_settings))
        self._export = button(self.exports.workbook)
        top = hbox((self.notice, 1), self.futures, Space(12), button(self.assumptions), self._export)
        self._lists = holding(vbox((self.strategies, 1), (self.rules, 2)))
        self._splitter = _splitter(self._lists, self.workspace, [250, 1086])
        self._body = hbox((holding(vbox((self._splitter, 1), self.summary)), 1))
        self._central = holding(vbox(top, (self._body, 1), margins=(10, 6, 10, 0)))
        self.setCentralWidget(self._central)
        self.statusBar().addPermanentWidget(self.status)
        self.resize(1366, 730)

    def _show_form(self, form: RuleDialog) -> None:
        """Show a rule's form in place of the lists.

        The results stay in reach, but not the commands that would act without the rule.
        """
        self._make_way(True)
        self._body.insertWidget(0, form)
        form.finished.connect(lambda: self._make_way(False))
        form.begin()

    def _make_way(self, for_form: bool) -> None:
        self._lists.setVisible(not for_form)
        # Lay out at once, or the window would widen for the moment in which it makes room for the lists and the form.
        self._splitter.refresh()
        self._splitter.updateGeometry()
        QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        for widget in (self.menuBar(), self.futures, self._export):
            widget.setEnabled(not for_form)
        if not for_form:
            self.rules.list.setFocus()

    def _add_menus(self) -> None:
        workspace, projects = self.workspace, self.projects
        for each in (
            menus.file_menu(self, projects, self.exports),
            menus.edit_menu(self, self.document),
            menus.view_menu(self),
            menus.parameters_menu(self, workspace),
            menus.strategy_menu(self, workspace, self.strategies, self.rules, projects),
            menus.simulate_menu(self, workspace, self.strategies, projects, [self.futures.on, self.futures_settings]),
            menus.results_menu(self, workspace, self.dashboard, self.cells, self.maps, self.recovery),
            analysis_menu(self, workspace, self.context),
            estimate_menu(self, workspace, self.context, menus.other_estimates(self, workspace)),
            workspace.menu,
            menus.help_menu(self, self.greeter.show_welcome, self.assumptions),
        ):
            self.menuBar().addMenu(each)

    def _show_project(self) -> None:
        document, fishery = self.document, self.document.fishery
        self.setWindowTitle(f"{document.path.stem if document.path else fishery.name}[*] – WhitSim")
        self.setWindowModified(document.modified)
        before = document.project.before_edits
        edited = edited_names(fishery, before)
        lead = "Edited here" if before else "Edited"
        remark = f" {lead}: {listed(edited, 4)}." if edited else ""
        remark += f" {invented_in_words(fishery)}".rstrip()
        ahead = f", projected to {month_in_words(fishery.calendar.end)}" if fishery.past else ""
        self.notice.setText(
            f"{fishery.name}, {fishery.recorded.calendar.in_words()}{ahead}. {fishery.settings.notice}".strip() + remark
        )

    def _show_assumptions(self) -> None:
        AssumptionsDialog(self, self.document.fishery).open()

    def changeEvent(self, event: QEvent) -> None:
        # As a sub-window is maximised, restored or closed, Qt puts that window's mark in place of the project's.
        if event.type() == QEvent.Type.ModifiedChange and self.isWindowModified() != self.document.modified:
            self.setWindowModified(self.document.modified)
        super().changeEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        # After the drop has ended, so that a question does not hold up the program it came from.
        for path in _dropped(event.mimeData()):
            QTimer.singleShot(0, self, partial(self.projects.open_path, path))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not (self.workspace.may_discard() and self.projects.may_discard()):
            event.ignore()
            return
        self.simulator.cancel()
        self.runner.shut_down(wait=self.simulator.has_begun)
        self.recovery.finish()
        event.accept()
