"""The window that estimates movement from tags."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSignalBlocker, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QStackedWidget,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)
from shiboken6 import isValid

from whitsim.analysis.core.declaring import Option
from whitsim.errors import InputError
from whitsim.files.fishery import read_fishery
from whitsim.files.observations.movement import read_mortality, read_sample, read_tags
from whitsim.files.tables.grid import TextGrid
from whitsim.fitting.applying.movement import with_movement
from whitsim.fitting.core.declaring import FitRole, Kind
from whitsim.fitting.movement.data import (
    OPTIONS,
    REPORT_BIRTH_MONTH,
    REPORT_MOVEMENT_MONTH,
    CellMortality,
    Recaptures,
    timing_of,
)
from whitsim.fitting.movement.report import TITLE, fit_movement
from whitsim.gui import dialogs
from whitsim.gui.analysis.adding import TABLE_FILES
from whitsim.gui.analysis.option_input import OptionInputs
from whitsim.gui.context import AppContext, SubWindow
from whitsim.gui.controls.choices import narrow
from whitsim.gui.controls.run_bar import RunBar
from whitsim.gui.document import Document
from whitsim.gui.estimate.invitation import Invitation
from whitsim.gui.findings import FindingView
from whitsim.gui.findings.panes import WrappedText
from whitsim.gui.movement.matrices import MatrixAndMap
from whitsim.gui.widgets import action, button, error_colour, flexible, label
from whitsim.model.fishery import Fishery
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import MONTH_NAMES
from whitsim.presentation.wording import sentence
from whitsim.progress import Progress

_ROLES = ("release_cell", "release_age (months)", "recapture_cell", "recapture_age (months)")

_ABOUT = Kind(
    "movement",
    "",
    TITLE,
    "The share of fish that move from each cell to each other, allowing for how hard each is fished.",
    "",
    [*(FitRole(name, name) for name in _ROLES), FitRole("count", "count", least=0)],
)

_sample_fishery = cache(read_fishery)


class MovementWindow(SubWindow):
    """The fit follows every change, of the form or of the fishery."""

    outlasts_years = True

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self.context, self._is_open, self._asked = context, True, list[object]()
        self.setWindowTitle("Movement from Tags")
        self.form, self.bar = MovementInputs(context), RunBar(context.runner)
        self.view, self.matrices, self.meaning = FindingView(), MatrixAndMap(), WrappedText(label(wrap=True), 3)
        self.invitation = Invitation(_ABOUT, [self.form.load, self.form.paste, self.form.sample])
        self.use, self._marked = QPushButton("Use in fishery…"), list[QWidget]()
        self._lay_out()
        self.addAction(self.form.paste)
        self.setAcceptDrops(True)
        self.form.changed.connect(self._follow)
        context.document.fishery_changed.connect(self.form.follow)
        self.bar.run.clicked.connect(self._fit)
        self.bar.stopped.connect(self._take_stop)
        self.use.clicked.connect(self._use)
        # A tab bar that is filled while hidden does not ask for its room.
        for pane in (self.view.plots, self.view.tables):
            self.tabs.currentChanged.connect(pane.tabs.updateGeometry)
        self._show_state(is_answered=False)

    def _lay_out(self) -> None:
        left, first, row = QWidget(), QWidget(), QHBoxLayout(self)
        left.setFixedWidth(235 * max(self.fontMetrics().height(), 17) // 17)
        for holder, widgets in ((left, (self.form, self.bar, self.use)), (first, (self.meaning, self.matrices))):
            column = QVBoxLayout(holder)
            column.setContentsMargins(0, 4 * (holder is first), 0, 0)
            for widget in widgets:
                column.addWidget(widget, widget in (self.form, self.matrices))
        self.tabs, self._result = QTabWidget(documentMode=True), QStackedWidget()
        self.tabs.addTab(first, "Matrices and map")
        self.tabs.addTab(self.view, "Details")
        self.view.setContentsMargins(0, 4, 0, 0)
        self.view.parts[2].setChecked(True)
        self._result.addWidget(self.invitation)
        self._result.addWidget(self.tabs)
        row.setContentsMargins(8, 6, 8, 6)
        row.addWidget(left)
        row.addWidget(self._result, 1)

    def _question(self) -> list[object]:
        form = self.form
        return [form.tags, form.mortality, form.fishery, form.timing.values(), form.years.values()]

    def _follow(self) -> None:
        # A field hands in its entry again as it loses the focus, perhaps to the Use button.
        if self._is_open and self._question() != self._asked:
            self._fit()

    def _fit(self) -> None:
        tags, mortality, fishery = self.form.tags, self.form.mortality, self.form.fishery
        if tags is None:
            return
        self._asked, shown = self._question(), self.context.document.fishery
        try:
            options = self.form.options()
        except InputError as error:
            self.bar.stop()
            self._take(error)
            return

        def work(progress: Progress) -> Any:
            return *fit_movement(
                tags, mortality, fishery, options, progress
            ), _sample_fishery() if tags.published else shown

        self.bar.start(work, self._take)
        self.invitation.say("Fitting…")
        self._show_state(is_answered=False)

    def _take(self, result: Any) -> None:
        """An `InputError`; or the estimate, its finding, and the fishery whose map it is drawn on."""
        is_answered = not isinstance(result, InputError)
        self._result.setCurrentWidget(self.tabs)
        while self._marked:
            self._marked.pop().setStyleSheet("")
        self.tabs.tabBar().setVisible(is_answered)
        if isinstance(result, InputError):
            if field := self.form.field_of(result.place):
                self._marked.append(field[1])
                field[1].setStyleSheet(f"border: 1px solid {error_colour()}")
            words = f"{field[0]}: {result.cause}" if field else f"in {result}" if result.place else result.cause
            self.view.show_problem(sentence(words))
            self.tabs.setCurrentWidget(self.view)
        else:
            estimate, finding, fishery = result
            if self.view.finding is None:
                self.tabs.setCurrentIndex(0)
            self.view.show_finding(finding)
            self.meaning.say(finding.meaning)
            self.matrices.show_estimate(estimate, fishery)
            self.tabs.setTabText(
                1, f"Details and cautions ({len(finding.cautions)})" if finding.cautions else "Details"
            )
        self._show_state(is_answered=is_answered)

    def _take_stop(self) -> None:
        self.invitation.say("Stopped. Press Fit to start again.")
        self._show_state(is_answered=False)

    def _show_state(self, *, is_answered: bool) -> None:
        self.view.set_stale(not is_answered)
        for widget in (self.matrices, self.meaning, self.use):
            widget.setEnabled(is_answered)
        self.bar.run.setEnabled(self.form.tags is not None and not is_answered)
        self.bar.run.setText("Up to date" if is_answered else "Fit")

    def _use(self) -> None:
        finding, tags, document = self.view.finding, self.form.tags, self.context.document
        fishery = document.fishery

        def offer(done: tuple[Fishery, Finding]) -> None:
            if isValid(self) and document.fishery is fishery and tags:
                UseMovementDialog(self, document, *done, tags.note).open()

        if finding:
            self.context.runner.start("Preparing", lambda _: with_movement(finding.figures, fishery), offer)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        urls = event.mimeData().urls()
        event.setAccepted(len(urls) == 1 and urls[0].isLocalFile())

    def dropEvent(self, event: QDropEvent) -> None:
        QTimer.singleShot(0, self, partial(self.form.read_file, Path(event.mimeData().urls()[0].toLocalFile())))

    def closeEvent(self, event: QCloseEvent) -> None:
        self._is_open = False
        self.bar.stop()

    def sizeHint(self) -> QSize:
        return QSize(1085, 520)


_YEARS = [
    Option(name, words, "text", automatic=automatic, hint="The fishing years in which the tags were at large.")
    for name, words, automatic in (("first_year", "From year", "The first"), ("last_year", "To year", "The last"))
]

_FISHERY, _SAMPLE, _FILE = range(3)


class MovementInputs(QWidget):
    changed = Signal()

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._context = context
        self.tags: Recaptures | None = None
        self._mortalities: dict[int, CellMortality] = {}
        self.load = action(self, "Load a spreadsheet…", self._ask_tags, short="Load…")
        self.paste = action(self, "Paste cells", self._paste, QKeySequence.StandardKey.Paste, short="Paste")
        self.paste.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        self.sample = action(self, "Try the sample", lambda: self._read(read_sample, self._take_sample), short="Sample")
        self.load_mortality = action(self, "Load a table of cell, f and z…", self._ask_mortality, short="Load…")
        self.name, self.source = label("None yet", wrap=True), narrow(QComboBox())
        flexible(self.name)
        self.source.setAccessibleName("Mortality")
        self.source.addItem("From the fishery", _FISHERY)
        width = 6 * self.fontMetrics().height()
        self.years, self.timing = OptionInputs(_YEARS, width), OptionInputs(OPTIONS, width)
        self._lay_out()
        for signal in (self.source.currentIndexChanged, self.years.changed, self.timing.changed):
            signal.connect(self.follow)
        self.follow()

    def _lay_out(self) -> None:
        column, ways, source = QVBoxLayout(self), QHBoxLayout(), QHBoxLayout()
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(4)
        for each in (self.load, self.paste, self.sample):
            ways.addWidget(button(each))
        source.addWidget(self.source, 1)
        source.addWidget(button(self.load_mortality))
        for title, first, second in (("Tags", ways, self.name), ("Mortality by cell", source, self.years)):
            column.addWidget(label(title, bold=True))
            column.addLayout(first)
            column.addWidget(second)
            column.addSpacing(6)
        column.addWidget(label("When fish move", bold=True))
        column.addWidget(self.timing)
        column.addStretch()

    @property
    def mortality(self) -> CellMortality | None:
        """None is the fishery's."""
        return self._mortalities.get(self.source.currentData())

    @property
    def fishery(self) -> Fishery | None:
        """The one that gives what is left out. The sample needs none, and may be of another."""
        is_apart = self.tags and self.tags.published and self.mortality
        return None if is_apart else self._context.document.fishery.recorded

    def options(self) -> dict[str, Any]:
        years = {} if self.mortality else self.years.values()
        for name, text in years.items():
            if not text.isdecimal() or len(text) > 4:
                raise InputError(f"{text!r} is not a year", name)
        return self.timing.values() | {name: int(text) for name, text in years.items()}

    def field_of(self, place: str) -> tuple[str, QWidget] | None:
        """The label and input of the option that an error is about."""
        labels, inputs = {each.name: each.label for each in (*OPTIONS, *_YEARS)}, self.timing.inputs | self.years.inputs
        return (labels[place], inputs[place]) if place in labels else None

    def follow(self) -> None:
        """Show what each option that is left out stands for, and say that there is something new to fit."""
        fishery, inputs = self.fishery, self.timing.inputs
        months = (REPORT_BIRTH_MONTH, REPORT_MOVEMENT_MONTH)
        if fishery:
            months = fishery.settings.birth_month, fishery.settings.movement_month
        for name, month in zip(("birth_month", "movement_month"), months, strict=True):
            if isinstance(box := inputs[name], QComboBox):
                box.setItemText(0, f"{MONTH_NAMES[month - 1]} ({'fishery' if fishery else 'report'})")
        if isinstance(ages := inputs["ages"], QLineEdit):
            usual = timing_of(self.timing.values() | {"ages": None}, fishery).ages
            ages.setPlaceholderText(f"{', '.join(map(str, usual))} months")
        self.years.setVisible(self.mortality is None)
        self.changed.emit()

    def read_file(self, path: Path) -> None:
        self._read(lambda: read_tags(path), self._take_tags)

    def _ask_tags(self) -> None:
        if path := dialogs.ask_open(self, "Open Recaptured Tags", TABLE_FILES):
            self.read_file(path)

    def _ask_mortality(self) -> None:
        if path := dialogs.ask_open(self, "Open Mortality by Cell", TABLE_FILES):
            self._read(lambda: read_mortality(path), self._take_mortality)

    def _paste(self) -> None:
        text = QApplication.clipboard().text().replace("\r\n", "\n").replace("\r", "\n")
        self._read(
            lambda: replace(read_tags(TextGrid("the clipboard", text)), name="the pasted cells"), self._take_tags
        )

    def _read(self, read: Callable[[], Any], take: Callable[[Any], None]) -> None:
        # The window may have been closed while a long file was being read.
        self._context.runner.start("Reading", lambda _: read(), lambda found: take(found) if isValid(self) else None)

    def _take_tags(self, tags: Recaptures, mortality: CellMortality | None = None) -> None:
        """The sample's assumed mortality comes and goes with the sample."""
        self.tags = tags
        self.name.setText(tags.name)
        self._offer(_SAMPLE, mortality, "Equal (assumed)")
        self.follow()

    def _take_sample(self, sample: tuple[Recaptures, CellMortality]) -> None:
        self.timing.show_values({})
        self._take_tags(*sample)

    def _take_mortality(self, mortality: CellMortality) -> None:
        self._offer(_FILE, mortality, mortality.name)
        self.follow()

    def _offer(self, key: int, mortality: CellMortality | None, words: str) -> None:
        with QSignalBlocker(self.source):
            self.source.removeItem(self.source.findData(key))
            self._mortalities.pop(key, None)
            if mortality:
                self._mortalities[key] = mortality
                self.source.addItem(words, key)
                self.source.setCurrentIndex(self.source.count() - 1)


class UseMovementDialog(QDialog):
    def __init__(self, parent: QWidget, document: Document, after: Fishery, changes: Finding, note: str) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(f"Use the Movement in {after.name}")
        self._document, self._after, self.view = document, after, FindingView()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.use = buttons.addButton("&Use in fishery", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self._put_in)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        column.addWidget(self.view, 1)
        column.addWidget(buttons)
        self.resize(QSize(860, 600).boundedTo(self.screen().availableSize()))
        self.view.show_finding(replace(changes, cautions=[*changes.cautions, *[note] * bool(note)]))

    def _put_in(self) -> None:
        if dialogs.attempt(self, lambda: self._document.edit_fishery("Use Movement", self._after.inputs)):
            dialogs.announce(self, "The baseline and every strategy now have the new movement.")
            self.accept()
