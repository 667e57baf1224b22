"""The window of any declared fit, and the picking of a range or a fish on its plot."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import permutations
from pathlib import Path

import numpy as np
from PySide6.QtCore import QObject, QSize, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QCursor, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QLineEdit, QMenu, QPushButton, QStackedWidget, QTabWidget

from whitsim.errors import InputError
from whitsim.fitting.core.methods import FitMethod
from whitsim.gui import dialogs
from whitsim.gui.context import AppContext, SubWindow
from whitsim.gui.controls.progress import ProgressStrip
from whitsim.gui.estimate.form import FitForm
from whitsim.gui.estimate.rows import RowsView
from whitsim.gui.estimate.setup import FitSetup, SourceTable, title_case
from whitsim.gui.estimate.sources import TYPED, DataPrompt, EstimateSession, SourceInput
from whitsim.gui.estimate.use_dialog import UseDialog
from whitsim.gui.findings import FindingView
from whitsim.gui.layouts import hbox, holding, scaled_to_type, vbox
from whitsim.gui.runner import LatestJob
from whitsim.gui.widgets import label, say
from whitsim.presentation.findings import Finding
from whitsim.presentation.plots import Plot
from whitsim.presentation.tables import Table
from whitsim.presentation.wording import flags_in, naming, sentence
from whitsim.reading.table import places_in

_PRESS_FIT = "This takes a while, so it waits for you: press Fit."


class EstimateWindow(SubWindow):
    """The window of any declared fit. A quick fit follows every change. A slow one waits for the Fit button."""

    outlasts_years = True

    def __init__(self, context: AppContext, session: EstimateSession, method: FitMethod) -> None:
        super().__init__()
        self.context, self.session, self.method = context, session, method
        self.setWindowTitle(title_case(self.method.title))
        self.setup: FitSetup | None = None
        self._answered: FitSetup | None = None
        self.data, self.form = SourceInput(context.runner, session, self.method), FitForm(self.method)
        self.job = LatestJob(self, context.runner)
        self.view, self.rows, self.bar = FindingView(), RowsView(), ProgressStrip(self.job)
        ways_in = [self.data.load, self.data.paste, self.data.sample]
        self.invitation = DataPrompt(method.title, method.purpose, method.roles, ways_in)
        self.use, self.as_data = QPushButton("Use in fishery…"), QPushButton("Use as data")
        self.as_data.setToolTip("Offer one of these tables, such as the ages, as data to the other kinds of fit")
        self._tables = QMenu(self.as_data)
        self.as_data.setMenu(self._tables)
        self.message, self.picking = label(wrap=True), PlotPicker(self.view, self.form, self.method.dividers)
        self._lay_out()
        self.data.chosen.connect(self._take_source)
        for signal in (self.form.changed, self.rows.changed, self.picking.range_changed):
            signal.connect(self._take_edit)
        self.form.typing.connect(self._take_typing)
        self.picking.leaving_out.connect(lambda rows: self.rows.set_left_out(self.rows.left_out | rows))
        self.bar.run.clicked.connect(self._fit)
        self.job.interrupted.connect(lambda: self._wait("Stopped. Press Fit to start again."))
        self.use.clicked.connect(self._use)
        self._tables.aboutToShow.connect(self._list_tables)
        self._show_state()
        if source := session.first_for(self.method) or (None if self.method.roles else TYPED):
            self.data.choose(source)

    def _lay_out(self) -> None:
        self._result, self.tabs = QStackedWidget(), QTabWidget(documentMode=True, tabBarAutoHide=True)
        self._result.addWidget(self.invitation)
        self._result.addWidget(self.view)
        self._result.setContentsMargins(0, 4, 0, 0)
        self.tabs.addTab(self._result, "Result")
        self.view.least_plot_height = 260
        self.view.buttons.addWidget(self.as_data)
        self.view.buttons.addWidget(self.use)
        left = holding(vbox(self.data, (self.form, 1), self.message, self.bar))
        left.setFixedWidth(scaled_to_type(self, 290))
        hbox(left, (self.tabs, 1), on=self, margins=(8, 6, 8, 6))
        if self.method.roles:
            self.tabs.addTab(self.rows, "Rows")
            self.data.preview.setContentsMargins(0, 4, 0, 0)
            self.tabs.setTabVisible(self.tabs.addTab(self.data.preview, "Table as read"), False)
            self.addAction(self.data.paste)
            self.setAcceptDrops(True)
        else:
            # With no parent they would outlive the window.
            for unused in (self.rows, self.data.preview):
                unused.setParent(self)
                unused.hide()

    def _take_source(self, source: SourceTable) -> None:
        setup = self.data.with_roles_of_preview(self.session.setup_of(self.method, source, self.setup))
        self.form.show_setup(setup)
        self.rows.show_setup(setup)
        self.setup, self._answered = self._read(setup), None
        self.view.show_problem("")
        answered, finding = self.session.answers.get(self.method.name, (None, None))
        if answered and finding and answered.source is source:
            self._take_result(answered, finding)
        self._follow()
        if self.method.roles:
            self.tabs.setTabVisible(self.tabs.indexOf(self.data.preview), source.reading is not None)
            used = [column for role in self.method.roles if not role.text for column in self.setup.columns(role.name)]
            if source.problem or any(flags_in(column.problem) for column in used):
                self.tabs.setCurrentWidget(self.data.preview)

    def _read(self, setup: FitSetup) -> FitSetup:
        return self.form.read_into(
            replace(setup, conditions=self.rows.filters.conditions(), left_out=self.rows.left_out)
        )

    def _take_edit(self) -> None:
        if self.setup and ((now := self._read(self.setup)) != self.setup or not self.job.is_running):
            self.setup = now
            self._follow()

    def _take_typing(self) -> None:
        self.view.set_stale(True)
        self.use.setEnabled(False)
        self.bar.run.setEnabled(True)
        self.bar.run.setText("Fit")

    def _follow(self) -> None:
        assert self.setup is not None
        setup = self.setup
        self.session.remember(setup)
        self.job.cancel()
        if setup == self._answered:
            self._show_state()
        elif setup.source is TYPED and not setup.options:
            self._wait("Type the values that you have, on the left.")
        elif self.method.is_slow(setup.options):
            self._wait(_PRESS_FIT)
        else:
            self._fit()

    def _fit(self) -> None:
        assert self.setup is not None
        self.setup = self._read(self.setup)
        self.session.remember(self.setup)
        take = partial(self._take_result, self.setup)
        self.job.start("Fitting", self.setup.fitted, take, long=True, on_error=take)
        self._wait("")

    def _wait(self, words: str) -> None:
        """Say why there is no new result yet. The last result, if there is one, stays but is faded."""
        self.form.mark(None)
        if self.view.finding is None:
            self._answered = None
            self._result.setCurrentWidget(self.invitation)
            self.invitation.say(words or "Fitting…")
        self._show_state(words if self.view.finding else "")

    def _take_result(self, setup: FitSetup, result: Finding | InputError) -> None:
        self._result.setCurrentWidget(self.view)
        if isinstance(result, InputError):
            self._take_fault(setup, result)
            return
        self._answered, self.session.answers[self.method.name] = setup, (setup, result)
        self.form.mark(None)
        self.view.show_finding(result)
        self.picking.show_finding(setup, result)
        self.form.parameters.show_estimates(result.figures.get("parameters", {}))
        self._show_state()

    def _take_fault(self, setup: FitSetup, error: InputError) -> None:
        where = self.form.mark(error) or (error.place if error.place.startswith("filter") else "")
        words = sentence(f"{where}: {error.cause}" if where not in error.cause else error.cause)
        if (path := setup.source.path) and error.cause.startswith(str(path)):
            words = sentence(f"in {path.name}{error.cause.removeprefix(str(path))}")
        if setup.source.reading and (setup.source.problem or places_in(error.cause)):
            words += " See “Table as read”."
        if self._answered and self.view.finding and _without_range(self._answered) == _without_range(setup):
            # The plot stays, since dragging its lines back is the way out.
            self._show_state(words, is_fault=True)
        else:
            self._answered = setup
            self.view.show_problem(words)
            self._show_state()

    def _show_state(self, words: str = "", is_fault: bool = False) -> None:
        setup, finding = self.setup, self.view.finding
        is_answered = setup is not None and setup == self._answered
        self.view.set_stale(not is_answered)
        say(self.message, words, is_wrong=is_fault)
        self.message.setVisible(bool(words))
        self.form.setEnabled(setup is not None)
        self.bar.run.setEnabled(setup is not None and not is_answered and not self.job.is_running)
        self.bar.run.setText("Up to date" if is_answered and finding else "Fit")
        self.use.setVisible(finding is not None and bool(finding.figures.get("use")))
        self.as_data.setVisible(finding is not None and not finding.figures.get("use"))
        for button in (self.use, self.as_data):
            button.setEnabled(is_answered)
        self.picking.show_whether_set()
        self.tabs.tabBar().setVisible(setup is not None and bool(self.method.roles))
        if setup and self.method.roles:
            self.rows.show_rows(setup, finding.cautions if finding and is_answered else ())
            self.tabs.setTabText(1, self.rows.title)
            self.data.show_roles(setup)

    def _use(self) -> None:
        setup, finding = self._answered, self.view.finding
        if setup and finding:
            dialogs.attempt(self, lambda: UseDialog(self, self.context, setup, finding).open())

    def _list_tables(self) -> None:
        self._tables.clear()
        if finding := self.view.finding:
            # The last table only records the setup.
            for table in finding.tables[:-1]:
                keep = partial(self._keep_table, table, bool(finding.figures.get("simulated")))
                self._tables.addAction(table.title.replace("&", "&&"), keep)

    def _keep_table(self, table: Table, simulated: bool) -> None:
        name = self.data.add_table(table, simulated).name
        dialogs.announce(self, f"“{name}” is now in the list of data of every Estimate window.")

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        urls = event.mimeData().urls()
        event.setAccepted(len(urls) == 1 and urls[0].isLocalFile())

    def dropEvent(self, event: QDropEvent) -> None:
        QTimer.singleShot(0, self, partial(self.data.preview.open, Path(event.mimeData().urls()[0].toLocalFile())))

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.setup:
            self.session.remember(self._read(self.setup))
        # An input that loses the focus as the window goes must not start a fit.
        self.setup = None
        self.job.cancel()
        self.data.preview.cancel()

    def sizeHint(self) -> QSize:
        return QSize(1085, 540)


def _without_range(setup: FitSetup) -> FitSetup:
    return replace(
        setup, options={name: each for name, each in setup.options.items() if name not in setup.method.dividers}
    )


class PlotPicker(QObject):
    """Lets the user pick on a fit's plot: the range of a catch curve, and a fish to leave out."""

    range_changed = Signal()
    leaving_out = Signal(object)
    """This carries the rows of the point that the user wants left out."""

    def __init__(self, view: FindingView, form: FitForm, dividers: Sequence[str]) -> None:
        super().__init__(view)
        self._view = view
        self._edits = [edit for name in dividers if isinstance(edit := form.field(name), QLineEdit)]
        self._setup: FitSetup | None = None
        self._ends: list[float] = []
        self.reset, self.menu = QPushButton("Reset range"), QMenu(view)
        self.reset.setToolTip("Drag the two upright lines on the plot to choose the range. This puts them back")
        view.buttons.addWidget(self.reset)
        self.reset.setVisible(bool(dividers))
        self.reset.clicked.connect(self._reset)
        view.plot_view.dividers_moved.connect(self._take_range)
        view.plot_view.dividers_dropped.connect(self._drop)
        view.plot_view.point_clicked.connect(self._offer_point)

    @property
    def is_dragging(self) -> bool:
        return self._view.plot_view.dividers.held is not None

    def show_finding(self, setup: FitSetup, finding: Finding) -> None:
        self._setup = setup
        if self._edits and not self.is_dragging:
            self._ends = list(finding.figures["range"])
            self._view.plot_view.set_dividers(self._ends)

    def show_whether_set(self) -> None:
        self.reset.setEnabled(any(edit.text() for edit in self._edits))

    def _take_range(self, ends: list[float]) -> None:
        """An end that has not been moved stays automatic."""
        for edit, end, before in zip(self._edits, ends, self._ends, strict=True):
            if end != before:
                edit.setText(f"{end:g}")
        self._ends = ends
        self.range_changed.emit()

    def _drop(self, ends: list[float]) -> None:
        self._take_range(ends)
        if self._setup and self._view.finding and not self._view.is_stale:
            self.show_finding(self._setup, self._view.finding)

    def _reset(self) -> None:
        for edit in self._edits:
            edit.clear()
        self.range_changed.emit()

    def _offer_point(self, series: int, index: int) -> None:
        """Offer to leave out a point, if it is two of a row's own values, as a fish's age and length are."""
        setup, plot, finding = self._setup, self._view.plot_view.plot, self._view.finding
        if not (setup and finding and isinstance(plot, Plot)) or plot is not finding.plots[0] or self._view.is_stale:
            return
        marks, kept = plot.marks[series], setup.kept()
        columns = [
            each.values
            for role in setup.method.roles
            if role.least and not role.text
            for each in setup.columns(role.name)
        ]
        matches = (kept & (x == marks.x[index]) & (y == marks.y[index]) for x, y in permutations(columns, 2))
        if rows := next((np.flatnonzero(each).tolist() for each in matches if each.any()), None):
            self.menu.clear()
            text = f"Leave Out {naming('Row', setup.source.numbers[rows].tolist())}"
            self.menu.addAction(text).triggered.connect(lambda: self.leaving_out.emit(frozenset(rows)))
            self.menu.popup(QCursor.pos())
