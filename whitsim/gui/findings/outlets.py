"""The Copy and Export buttons of a finding."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QApplication, QMenu, QPushButton, QWidget

from whitsim.files.findings import export_finding, finding_text
from whitsim.gui import dialogs
from whitsim.gui.exports.page_setup import remembered_paper
from whitsim.gui.findings.plot_view import PlotView
from whitsim.gui.findings.table_view import TableView
from whitsim.gui.runner import Runner
from whitsim.gui.widgets import action
from whitsim.presentation.findings import Finding

_FORMS = {
    ".xlsx": ("Workbook…", "Excel workbooks (*.xlsx)"),
    ".pdf": ("PDF…", "PDF files (*.pdf)"),
    ".docx": ("Word Document…", "Word documents (*.docx)"),
    ".txt": ("Text…", "Text files (*.txt)"),
    "": ("Folder of CSV Files…", "Folders (*)"),
}


class Outlets:
    def __init__(self, view: QWidget, finding: Callable[[], Finding | None], table: TableView, plot: PlotView) -> None:
        self._view, self._finding = view, finding
        self.copy, self.export = QPushButton("Copy", autoDefault=False), QPushButton("Export", autoDefault=False)
        self._copy_table = action(view, "Copy Table", table.copy_table)
        copying, exporting = QMenu(self.copy), QMenu(self.export)
        copying.addActions([action(view, "Copy All as Text", self._copy_text), self._copy_table, *plot.actions()[:2]])
        exporting.addActions([action(view, name, partial(self._export, end)) for end, (name, _) in _FORMS.items()])
        exporting.addSeparator()
        exporting.addActions(plot.actions()[2:])
        self.copy.setMenu(copying)
        self.export.setMenu(exporting)

    def refresh(self) -> None:
        finding = self._finding()
        self.copy.setEnabled(finding is not None)
        self.export.setEnabled(finding is not None)
        self._copy_table.setEnabled(bool(finding and finding.tables))

    def _copy_text(self) -> None:
        if finding := self._finding():
            QApplication.clipboard().setText(finding_text(finding))

    def _export(self, ending: str) -> None:
        view, finding = self._view, self._finding()
        path = finding and dialogs.ask_save(view, "Export", finding.title, ending, _FORMS[ending][1])
        if not finding or not path:
            return
        window, write = view.window(), partial(export_finding, finding, path, remembered_paper())
        if runner := window.findChild(Runner):
            runner.start("Exporting", lambda _: write(), lambda _: dialogs.announce(window, f"Saved {path}"))
        else:
            dialogs.attempt(view, write)
