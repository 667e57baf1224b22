"""The commands of the File menu that export, report and print."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from whitsim.files.project.results import ProjectResults
from whitsim.files.report.blocks import Report
from whitsim.files.report.pictures import drawn_blocks
from whitsim.gui import dialogs
from whitsim.gui.context import AppContext
from whitsim.gui.exports.dialogs import DataDialog, PageSetupDialog, ReportDialog, remembered_paper
from whitsim.gui.widgets import action
from whitsim.model.runs import run_in
from whitsim.progress import Progress

_WORKBOOK = "Export a workbook", ".xlsx", "Excel workbooks (*.xlsx)"
_FOLDER = "Name a new folder for the CSV files", "", "Folder name (*)"


class ExportCommands(QObject):
    """Each command simulates afresh, so that it shows the project as it stands even if the plots are out of date."""

    def __init__(self, window: QWidget, context: AppContext) -> None:
        super().__init__(window)
        self._window, self._document, self._runner = window, context.document, context.runner
        self.workbook = action(
            self, "&Export Workbook…", lambda: self._export(*_WORKBOOK), "Ctrl+E", "Export workbook…"
        )
        self.groups: list[list[QAction]] = [
            [
                self.workbook,
                action(self, "Export &CSV Files…", lambda: self._export(*_FOLDER)),
                action(self, "Export &Data…", self._choose_data),
                action(self, "&Generate Report…", self._choose_report, "Ctrl+R"),
            ],
            [
                action(self, "Page Set&up…", lambda: PageSetupDialog(window).open()),
                action(self, "Print Pre&view…", lambda: self._with_report(self._preview)),
                action(self, "&Print…", lambda: self._with_report(self._print), "Ctrl+P"),
            ],
        ]
        """The File menu's items, in the groups that separators divide."""

    def _choose_data(self) -> None:
        dialog = DataDialog(self._window, self._document.project)
        dialog.chosen.connect(self._export_data)
        dialog.open()

    def _choose_report(self) -> None:
        dialog = ReportDialog(self._window, self._document.project)
        dialog.chosen.connect(partial(self._export, "Save the report"))
        dialog.open()

    def _export(self, title: str, ending: str, kinds: str) -> None:
        project, paper = self._document.project, remembered_paper()
        self._save(
            lambda path, progress: ProjectResults.of(project, progress).export(path, paper), title, ending, kinds
        )

    def _export_data(self, parameters: list[str], results: list[str], as_workbook: bool) -> None:
        from whitsim.files.export.results import export_tables

        project = self._document.project

        def write(path: Path, progress: Progress) -> None:
            export_tables(
                run_in(project, project.current, progress),
                path,
                parameters=parameters,
                results=results,
                as_workbook=as_workbook,
                before_edits=project.before_edits,
            )

        self._save(write, *(_WORKBOOK if as_workbook else _FOLDER), suffix=" data")

    def _save(
        self, write: Callable[[Path, Progress], None], title: str, ending: str, kinds: str, suffix: str = ""
    ) -> None:
        name = f"{self._document.fishery.name} - {self._document.current.name}{suffix}"
        if path := dialogs.ask_save(self._window, title, name, ending, kinds):
            dialogs.export(self._window, self._runner, path, lambda progress: write(path, progress))

    def _with_report(self, use: Callable[[Report], None]) -> None:
        project, paper = self._document.project, remembered_paper()

        def prepare(progress: Progress) -> Report:
            report = ProjectResults.of(project, progress).report()
            # The pictures are drawn here and kept, so that the window does not have to wait for them.
            drawn_blocks(report, paper)
            return report

        self._runner.start("Preparing the report", prepare, use, long=True)

    # Qt's printing is loaded only when it is wanted, to keep the start quick.
    def _preview(self, report: Report) -> None:
        from whitsim.gui.exports.printing import PreviewDialog

        PreviewDialog(self._window, report).open()

    def _print(self, report: Report) -> None:
        from whitsim.gui.exports.printing import PrintJob

        PrintJob(self._window, report).ask()
