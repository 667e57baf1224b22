"""The sub-window that estimates movement from tags, its form, and the dialog that puts the estimates in the fishery."""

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
    QLineEdit,
    QPushButton,
    QStackedWidget,
    QTabWidget,
    QWidget,
)

from whitsim.analysis.core.methods import Role, Text
from whitsim.errors import InputError
from whitsim.files.fishery import read_fishery
from whitsim.files.observations.movement import read_sample
from whitsim.fitting.applying.movement import with_movement
from whitsim.fitting.movement.data import (
    OPTIONS,
    REPORT_BIRTH_MONTH,
    REPORT_MOVEMENT_MONTH,
    CellMortality,
    Recaptures,
    timing_of,
)
from whitsim.fitting.movement.fit import MovementEstimate
from whitsim.fitting.movement.report import TITLE, fit_movement
from whitsim.gui import dialogs
from whitsim.gui.analysis.inputs import OptionInputs
from whitsim.gui.context import AppContext, SubWindow
from whitsim.gui.controls.choices import narrow
from whitsim.gui.controls.progress import ProgressStrip
from whitsim.gui.dialogs import dialog_buttons
from whitsim.gui.document import Document
from whitsim.gui.estimate.sources import DataPrompt
from whitsim.gui.findings import FindingView
from whitsim.gui.findings.panes import WrappedText
from whitsim.gui.layouts import STYLE_MARGINS, Space, Stretch, hbox, holding, scaled_to_type, vbox
from whitsim.gui.movement.imports import MortalityImport, TagsImport
from whitsim.gui.movement.matrices import MatrixAndMap
from whitsim.gui.preview import TABLE_FILES, Reading, TablePreview
from whitsim.gui.runner import LatestJob
from whitsim.gui.widgets import action, button, flexible, label, mark_wrong
from whitsim.model.fishery import Fishery
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import MONTH_NAMES
from whitsim.presentation.wording import sentence
from whitsim.progress import Progress

_ROLES = ("release_cell", "release_age (months)", "recapture_cell", "recapture_age (months)")

_PURPOSE = "The share of fish that move from each cell to each other, allowing for how hard each is fished."
_COLUMNS = [*(Role(name, name) for name in _ROLES), Role("count", "count", least=0)]

_sample_fishery = cache(read_fishery)


class MovementWindow(SubWindow):
    """The fit follows every change, of the form or of the fishery."""

    outlasts_years = True

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self.context, self._is_open, self._asked = context, True, list[object]()
        self.setWindowTitle("Movement from Tags")
        self._fitting, self._preparing = LatestJob(self, context.runner), LatestJob(self, context.runner)
        self.form, self.bar = MovementInputs(context), ProgressStrip(self._fitting)
        self.view, self.matrices, self.meaning = FindingView(), MatrixAndMap(), WrappedText(label(wrap=True), 3)
        self.invitation = DataPrompt(TITLE, _PURPOSE, _COLUMNS, [self.form.load, self.form.paste, self.form.sample])
        self.use = QPushButton("Use in fishery…")
        self._marked: QWidget | None = None
        self._lay_out()
        self.addAction(self.form.paste)
        self.setAcceptDrops(True)
        self.form.changed.connect(self._follow)
        context.document.fishery_changed.connect(self.form.follow)
        self.bar.run.clicked.connect(self._fit)
        self._fitting.interrupted.connect(self._take_stop)
        self.use.clicked.connect(self._use)
        # A tab bar that is filled while hidden does not ask for its room.
        for pane in (self.view.plots, self.view.tables):
            self.tabs.currentChanged.connect(pane.tabs.updateGeometry)
        self._show_state(is_answered=False)

    def _lay_out(self) -> None:
        left = holding(vbox((self.form, 1), self.bar, self.use))
        left.setFixedWidth(scaled_to_type(self, 235))
        first = holding(vbox(self.meaning, (self.matrices, 1), margins=(0, 4, 0, 0)))
        self.tabs, self._result = QTabWidget(documentMode=True), QStackedWidget()
        self.tabs.addTab(first, "Matrices and map")
        self.tabs.addTab(self.view, "Details")
        for preview, title in (
            (self.form.tags_preview, "Tags as read"),
            (self.form.mortality_preview, "Mortality as read"),
        ):
            preview.setContentsMargins(0, 4, 0, 0)
            preview.changed.connect(partial(self._take_reading, preview))
            self.tabs.setTabVisible(self.tabs.addTab(preview, title), False)
        self.view.setContentsMargins(0, 4, 0, 0)
        self.view.parts[2].setChecked(True)
        self._result.addWidget(self.invitation)
        self._result.addWidget(self.tabs)
        hbox(left, (self._result, 1), on=self, margins=(8, 6, 8, 6))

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
            self._withdraw()
            return
        if tags.published:
            self.tabs.setTabVisible(self.tabs.indexOf(self.form.tags_preview), False)
        self._asked, shown = self._question(), self.context.document.fishery
        try:
            options = self.form.options()
        except InputError as error:
            self._fitting.cancel()
            self._refuse(error)
            return

        def work(progress: Progress) -> tuple[MovementEstimate, Finding, Fishery]:
            estimate, finding = fit_movement(tags, mortality, fishery, options, progress)
            return estimate, finding, _sample_fishery() if tags.published else shown

        self._fitting.start("Fitting", work, self._take, long=True, on_error=self._refuse)
        self.invitation.say("Fitting…")
        self._show_state(is_answered=False)

    def _withdraw(self) -> None:
        """With no tags there is no estimate."""
        self._asked = []
        self._fitting.cancel()
        self.view.show_prompt("The estimate is shown here, once the tags can be read.")
        self.tabs.setTabVisible(0, False)
        self.tabs.setTabText(1, "Details")
        self._show_state(is_answered=False)

    def _take_reading(self, preview: TablePreview, reading: Reading) -> None:
        self.tabs.setTabVisible(self.tabs.indexOf(preview), True)
        if reading.problem:
            self._show_tabs(has_estimate=self.view.finding is not None)
            self.tabs.setCurrentWidget(preview)

    def _turn_to(self, index: int) -> None:
        """Turn to the estimate or its problem, unless the user has a table in view that is yet to be corrected."""
        shown = self.tabs.currentWidget()
        if not (isinstance(shown, TablePreview) and shown.reading and shown.reading.problem):
            self.tabs.setCurrentIndex(index)

    def _take(self, result: tuple[MovementEstimate, Finding, Fishery]) -> None:
        """Show the estimate and its finding, on the map of the fishery that comes with them."""
        estimate, finding, fishery = result
        self._show_tabs(has_estimate=True)
        if self.view.finding is None:
            self._turn_to(0)
        self.view.show_finding(finding)
        self.meaning.say(finding.meaning)
        self.matrices.show_estimate(estimate, fishery)
        self.tabs.setTabText(1, f"Details and cautions ({len(finding.cautions)})" if finding.cautions else "Details")
        self._show_state(is_answered=True)

    def _refuse(self, error: InputError) -> None:
        self._show_tabs(has_estimate=False)
        words = f"in {error}" if error.place else error.cause
        if field := self.form.field_of(error.place):
            name, self._marked = field
            mark_wrong(self._marked)
            words = f"{name}: {error.cause}"
        self.view.show_problem(sentence(words))
        self._turn_to(1)
        self._show_state(is_answered=False)

    def _show_tabs(self, *, has_estimate: bool) -> None:
        self._result.setCurrentWidget(self.tabs)
        self.tabs.setTabVisible(0, has_estimate)
        self.tabs.tabBar().setVisible(sum(map(self.tabs.isTabVisible, range(self.tabs.count()))) > 1)
        if self._marked:
            mark_wrong(self._marked, False)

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
            if document.fishery is fishery and tags:
                UseMovementDialog(self, document, *done, tags.note).open()

        if finding:
            self._preparing.start("Preparing", lambda _: with_movement(finding.figures, fishery), offer)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        urls = event.mimeData().urls()
        event.setAccepted(len(urls) == 1 and urls[0].isLocalFile())

    def dropEvent(self, event: QDropEvent) -> None:
        QTimer.singleShot(0, self, partial(self.form.tags_preview.open, Path(event.mimeData().urls()[0].toLocalFile())))

    def closeEvent(self, event: QCloseEvent) -> None:
        self._is_open = False
        for work in (self._fitting, self.form.tags_preview, self.form.mortality_preview):
            work.cancel()

    def sizeHint(self) -> QSize:
        return QSize(1085, 520)


_YEARS = [
    Text(name, words, automatic=automatic, hint="The fishing years in which the tags were at large.")
    for name, words, automatic in (("first_year", "From year", "The first"), ("last_year", "To year", "The last"))
]

_FISHERY, _SAMPLE, _FILE = range(3)


class MovementInputs(QWidget):
    """The tags, where mortality comes from, and when fish move."""

    changed = Signal()

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._context = context
        self._reading_sample = LatestJob(self, context.runner)
        self.tags_preview = TablePreview(context.runner, TagsImport())
        self.mortality_preview = TablePreview(context.runner, MortalityImport())
        self.tags_preview.started.connect(self._reading_sample.cancel)
        self.tags_preview.changed.connect(self._take_reading_of_tags)
        self.mortality_preview.changed.connect(self._take_mortality)
        self.tags: Recaptures | None = None
        self._mortalities: dict[int, CellMortality] = {}
        self.load = action(self, "Load a spreadsheet…", self._ask_tags, short="Load…")
        self.paste = action(self, "Paste cells", self._paste, QKeySequence.StandardKey.Paste, short="Paste")
        self.paste.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        self.sample = action(self, "Try the sample", self._read_sample, short="Sample")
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
        vbox(
            label("Tags", bold=True),
            hbox(button(self.load), button(self.paste), button(self.sample)),
            self.name,
            Space(6),
            label("Mortality by cell", bold=True),
            hbox((self.source, 1), button(self.load_mortality)),
            self.years,
            Space(6),
            label("When fish move", bold=True),
            self.timing,
            Stretch(),
            on=self,
            spacing=4,
        )

    @property
    def mortality(self) -> CellMortality | None:
        """The mortality that was loaded, or None to use the fishery's."""
        return self._mortalities.get(self.source.currentData())

    @property
    def fishery(self) -> Fishery | None:
        """The fishery that supplies what is left out. The sample needs none, and may be of another fishery."""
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

    def _read_sample(self) -> None:
        self.tags_preview.cancel()
        self._reading_sample.start("Reading", lambda _: read_sample(), self._take_sample)

    def _ask_tags(self) -> None:
        if path := dialogs.ask_open(self, "Open Recaptured Tags", TABLE_FILES):
            self.tags_preview.open(path)

    def _ask_mortality(self) -> None:
        if path := dialogs.ask_open(self, "Open Mortality by Cell", TABLE_FILES):
            self.mortality_preview.open(path)

    def _paste(self) -> None:
        self.tags_preview.open(QApplication.clipboard().text())

    def _take_reading_of_tags(self, reading: Reading) -> None:
        self._take_tags(None if reading.problem else replace(reading.data, name=reading.name))

    def _take_tags(self, tags: Recaptures | None, mortality: CellMortality | None = None) -> None:
        """The sample's assumed mortality comes and goes with the sample."""
        self.tags = tags
        self.name.setText(tags.name if tags else "None yet")
        self._offer(_SAMPLE, mortality, "Equal (assumed)")
        self.follow()

    def _take_sample(self, sample: tuple[Recaptures, CellMortality]) -> None:
        self.timing.show_values({})
        self._take_tags(*sample)

    def _take_mortality(self, reading: Reading) -> None:
        self._offer(_FILE, None if reading.problem else replace(reading.data, name=reading.name), reading.name)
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
    """Shows what the estimated movement would change in the fishery, before it is put in."""

    def __init__(self, parent: QWidget, document: Document, after: Fishery, changes: Finding, note: str) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(f"Use the Movement in {after.name}")
        self._document, self._after, self.view = document, after, FindingView()
        buttons, self.use = dialog_buttons(self, "&Use in fishery", self._put_in)
        vbox((self.view, 1), buttons, on=self, margins=STYLE_MARGINS)
        self.resize(QSize(860, 600).boundedTo(self.screen().availableSize()))
        self.view.show_finding(replace(changes, cautions=[*changes.cautions, note]) if note else changes)

    def _put_in(self) -> None:
        if dialogs.attempt(self, lambda: self._document.edit_fishery("Use Movement", self._after.inputs)):
            dialogs.announce(self, "The baseline and every strategy now have the new movement.")
            self.accept()
