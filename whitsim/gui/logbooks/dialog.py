"""Importing a logbook or aged fish: the columns, the names and the options, beside a summary that follows them."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPushButton, QTabWidget, QWidget

from whitsim.errors import InputError
from whitsim.files.observations.logbook_columns import FORMS, open_table
from whitsim.files.observations.logbooks import raw_rows, summed_into
from whitsim.gui import dialogs
from whitsim.gui.analysis.inputs import OptionInputs
from whitsim.gui.analysis.selection import TABLE_FILES
from whitsim.gui.context import AppContext, may_change
from whitsim.gui.controls.progress import ProgressStrip
from whitsim.gui.findings import FindingView
from whitsim.gui.layouts import STYLE_MARGINS, Stretch, hbox, holding, scaled_to_type, vbox
from whitsim.gui.logbooks.inputs import ColumnInputs, NameInputs, OpenedTable, options_of, with_guessed_columns
from whitsim.gui.runner import LatestJob
from whitsim.gui.widgets import flexible, label
from whitsim.model.logbooks.data import Imported, Raw
from whitsim.presentation.wording import counted, listed, sentence
from whitsim.progress import Progress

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
        self._opened: OpenedTable | None = None
        self._raw: Raw | None = None
        self._done: Imported | None = None
        self.columns, self.names, self.view = ColumnInputs(FORMS[kind]), NameInputs(), FindingView()
        self.options = OptionInputs(options_of(kind, self._fishery), 7 * self.fontMetrics().height())
        self._job = LatestJob(self, context.runner)
        self.bar, self.reload = ProgressStrip(self._job, "Carry on"), QPushButton("Read again")
        self.reload.setToolTip("After you have corrected the file. Your choices are kept")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.use = buttons.addButton("&Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self._lay_out(buttons)
        for each in self.findChildren(QPushButton):
            each.setAutoDefault(False)
        buttons.accepted.connect(self._put_in)
        buttons.rejected.connect(self.reject)
        self.finished.connect(self._job.cancel)
        self.columns.changed.connect(self._take_columns)
        for signal in (self.names.changed, self.options.changed, self.bar.run.clicked):
            signal.connect(self._sum)
        self._job.interrupted.connect(self._take_stop)
        self.reload.clicked.connect(self._open)
        self._open()

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        self.tabs, name = QTabWidget(), label(self._path.name, bold=True)
        flexible(name)
        self.tabs.addTab(self.columns, "Columns")
        self.tabs.addTab(self.names, "Names")
        self.tabs.addTab(holding(vbox(self.options, Stretch(), margins=6)), "Options")
        self.bar.cancel.setText("Stop")
        self.view.least_plot_height = 180
        left = holding(vbox(hbox((name, 1), self.reload), (self.tabs, 1), self.bar, buttons))
        left.setFixedWidth(scaled_to_type(self, 400))
        hbox(left, (self.view, 1), on=self, margins=STYLE_MARGINS)
        self.resize(QSize(1240, 660).boundedTo(self.screen().availableSize()))

    def _start(self, work: Callable[[Progress], Any], take: Callable[[Any], None]) -> None:
        def finish(result: object) -> None:
            self.bar.hide()
            take(result)

        def refuse(error: InputError) -> None:
            self.bar.hide()
            self.view.show_problem(sentence(f"in {error}".replace(str(self._path), self._path.name)))

        self._done = None
        self.use.setEnabled(False)
        self.view.set_stale(True)
        if self.view.finding is None:
            self.view.show_prompt(f"Reading {self._path.name}…")
        self.bar.offer_run(False)
        self.bar.show()
        self._job.start("Importing", work, finish, long=True, on_error=refuse)

    def _take_stop(self) -> None:
        self.bar.offer_run(True)
        self.view.show_prompt("Stopped.")

    def _open(self) -> None:
        path, form = self._path, FORMS[self._kind]
        self._opened = self._raw = None
        self.tabs.setEnabled(False)
        self._start(lambda _: with_guessed_columns(open_table(path, form), form), self._take_table)

    def _take_table(self, found: OpenedTable) -> None:
        self._opened, chosen = found, self.columns.columns()
        if not chosen or not set(chosen.values()) <= set(found.labels) or len(found.guesses) > len(chosen):
            self.columns.show_table(found)
        self.tabs.setEnabled(True)
        self._sum()

    def _take_columns(self) -> None:
        self._raw = None
        self._sum()

    def _sum(self) -> None:
        if self._opened is None:
            self._open()
            return
        kind, fishery, table, known = self._kind, self._fishery, self._opened.table, self._raw
        columns, unit = self.columns.columns(), self.columns.unit.currentText()
        mappings, options = self.names.mappings, self.options.values()

        def work(progress: Progress) -> tuple[Raw, Imported]:
            raw = known or raw_rows(table, FORMS[kind], columns, fishery, unit, lambda share: progress(share / 2))
            return raw, summed_into(kind, fishery, raw, mappings, options, lambda share: progress((1 + share) / 2))

        self._start(work, self._show)

    def _show(self, result: tuple[Raw, Imported]) -> None:
        self._raw, self._done = result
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
