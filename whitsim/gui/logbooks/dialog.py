"""Importing a logbook or aged fish: the table, the names and the options, beside a summary that follows them."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPushButton, QTabWidget, QWidget

from whitsim.errors import InputError
from whitsim.files.observations.logbook_columns import FORMS
from whitsim.files.observations.logbooks import summed_into
from whitsim.gui import dialogs
from whitsim.gui.analysis.inputs import OptionInputs
from whitsim.gui.context import AppContext, may_change
from whitsim.gui.controls.progress import ProgressStrip
from whitsim.gui.findings import FindingView
from whitsim.gui.layouts import STYLE_MARGINS, Stretch, hbox, holding, side_by_side, vbox
from whitsim.gui.logbooks.inputs import NameInputs, RowsImport, options_of
from whitsim.gui.preview import TABLE_FILES, Reading, TablePreview
from whitsim.gui.runner import LatestJob
from whitsim.model.logbooks.data import Imported, Raw
from whitsim.presentation.wording import counted, listed, sentence

_TITLES = {"logbook": "Import Logbook", "ages": "Import Aged Fish"}


def import_logbook(window: QWidget, context: AppContext) -> None:
    _ask(window, context, "logbook", "Open a logbook: date, area, gear, target, days and kg")


def import_aged_fish(window: QWidget, context: AppContext) -> None:
    _ask(window, context, "ages", "Open aged fish: date, area or cell, sex and age")


def _ask(window: QWidget, context: AppContext, kind: str, question: str) -> None:
    if path := dialogs.ask_open(window, question, TABLE_FILES):
        ImportDialog(window, context, kind, path).open()


class ImportDialog(QDialog):
    """Nothing changes until Import, which is one step to undo."""

    def __init__(self, parent: QWidget, context: AppContext, kind: str, path: Path) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._context, self._kind, self._path, self._fishery = context, kind, path, context.document.fishery.recorded
        self.setWindowTitle(f"{_TITLES[kind]} into {self._fishery.name}")
        self._main_window = parent.window()
        self._raw: Raw | None = None
        self._done: Imported | None = None
        self.preview = TablePreview(context.runner, RowsImport(FORMS[kind], self._fishery))
        self.names, self.view = NameInputs(), FindingView()
        self.options = OptionInputs(options_of(kind, self._fishery), 12 * self.fontMetrics().height())
        self._job = LatestJob(self, context.runner)
        self.bar = ProgressStrip(self._job, "Carry on", compact=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.use = buttons.addButton("&Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self._lay_out(buttons)
        for each in self.findChildren(QPushButton):
            each.setAutoDefault(False)
        buttons.accepted.connect(self._put_in)
        buttons.rejected.connect(self.reject)
        self.finished.connect(self._job.cancel)
        self.finished.connect(self.preview.cancel)
        self.preview.started.connect(self._wait_for_rows)
        self.preview.changed.connect(self._take_rows)
        for signal in (self.names.changed, self.options.changed, self.bar.run.clicked):
            signal.connect(self._sum)
        self._job.interrupted.connect(self._take_stop)
        self.preview.open(path)

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        self.tabs = QTabWidget()
        self.tabs.addTab(holding(vbox(self.preview, margins=6)), "Table")
        self.tabs.addTab(self.names, "Names")
        self.tabs.addTab(holding(vbox(self.options, Stretch(), margins=6)), "Options")
        self.bar.cancel.setText("Stop")
        self.view.least_plot_height = 180
        panes = side_by_side(self.tabs, self.view, 52)
        vbox((panes, 1), hbox(self.bar, (buttons, 1)), on=self, margins=STYLE_MARGINS)
        self.resize(QSize(1300, 680).boundedTo(self.screen().availableSize()))

    def _withdraw(self) -> None:
        """Nothing can be imported until there is a new summary."""
        self._done = None
        self.use.setEnabled(False)
        self.view.set_stale(True)
        self.bar.offer_run(False)
        if self.view.finding is None:
            self.view.show_prompt(f"Reading {self._path.name}…")

    def _wait_for_rows(self) -> None:
        self._raw = None
        self._job.cancel()
        self._withdraw()

    def _take_rows(self, reading: Reading) -> None:
        self._raw = reading.data
        self.tabs.setTabEnabled(1, not reading.problem)
        if reading.problem:
            self.tabs.setCurrentIndex(0)
            self.view.show_prompt("What would be imported is shown here, once the table can be read.")
        self._sum()

    def _take_stop(self) -> None:
        self.bar.offer_run(True)
        self.view.show_prompt("Stopped.")

    def _sum(self) -> None:
        if self._raw is not None:
            self._withdraw()
            mappings, options = self.names.mappings, self.options.values()
            work = partial(summed_into, self._kind, self._fishery, self._raw, mappings, options)
            self._job.start("Importing", work, self._show, long=True, on_error=self._refuse)

    def _refuse(self, error: InputError) -> None:
        self.view.show_problem(sentence(f"in {error}" if error.place else error.cause))

    def _show(self, done: Imported) -> None:
        self._done = done
        self.view.show_finding(self._done.finding)
        unknown = self.names.show_matches(self._done)
        self.tabs.setTabText(1, f"Names ({unknown:,} unknown)" if unknown else "Names")
        self.use.setEnabled(self._done.fishery is not None)

    def showEvent(self, event: QShowEvent) -> None:
        """Enter, pressed in a list of choices, must not import. The row of buttons chooses its default as it shows."""
        super().showEvent(event)
        self.use.setDefault(False)

    def _put_in(self) -> None:
        done, document = self._done, self._context.document
        unknown = [repr(each.word) for each in (done.matches if done else ()) if each.word and each.name is None]
        if unknown and not dialogs.confirm(
            self, f"Rows with {listed(unknown, 6, 'or')} will be left out. Import anyway?"
        ):
            self.tabs.setCurrentWidget(self.names)
            return
        if done and done.fishery and not may_change(self._main_window, document.fishery, done.fishery):
            return
        if done and dialogs.attempt(self, lambda: document.edit_fishery(_TITLES[self._kind], done.checked().inputs)):
            rows = done.finding.figures["used"]["rows"]
            dialogs.announce(
                self._main_window, f"Imported {counted(rows, 'row')} of {self._path.name}.", document.undo_stack
            )
            self.accept()
