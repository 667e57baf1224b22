"""The window that estimates movement from tags."""

from functools import cache, partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSize, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QStackedWidget, QTabWidget, QVBoxLayout, QWidget
from shiboken6 import isValid

from whitsim.errors import InputError
from whitsim.files.fishery import read_fishery
from whitsim.fitting.applying.movement import with_movement
from whitsim.fitting.core.declaring import FitRole, Kind
from whitsim.fitting.movement.report import TITLE, fit_movement
from whitsim.gui.context import AppContext
from whitsim.gui.controls.run_bar import RunBar
from whitsim.gui.estimate.invitation import Invitation
from whitsim.gui.findings import FindingView
from whitsim.gui.findings.panes import Words
from whitsim.gui.movement.arrows import MatrixAndMap
from whitsim.gui.movement.inputs import MovementInputs
from whitsim.gui.movement.use_dialog import UseMovementDialog
from whitsim.gui.sub_window import SubWindow
from whitsim.gui.widgets import error_colour, label
from whitsim.model.fishery import Fishery
from whitsim.presentation.findings import Finding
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
        self.view, self.matrices, self.meaning = FindingView(), MatrixAndMap(), Words(label(wrap=True), 3)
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
