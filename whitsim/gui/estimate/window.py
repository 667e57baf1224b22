"""The window of any fit in the catalogue."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QHBoxLayout, QMenu, QPushButton, QStackedWidget, QTabWidget, QVBoxLayout, QWidget

from whitsim.errors import InputError
from whitsim.fitting.catalogue import kinds
from whitsim.gui import dialogs
from whitsim.gui.context import AppContext
from whitsim.gui.controls.run_bar import RunBar
from whitsim.gui.estimate.bench import Bench
from whitsim.gui.estimate.form import Form
from whitsim.gui.estimate.invitation import Invitation
from whitsim.gui.estimate.menu import titled
from whitsim.gui.estimate.picking import Picking
from whitsim.gui.estimate.rows import RowsView
from whitsim.gui.estimate.setup import Setup, Source
from whitsim.gui.estimate.sources import TYPED, SourceInput
from whitsim.gui.estimate.use_dialog import UseDialog
from whitsim.gui.findings import FindingView
from whitsim.gui.widgets import label, say
from whitsim.presentation.findings import Finding
from whitsim.presentation.tables import Table
from whitsim.presentation.wording import sentence

_PRESS_FIT = "This takes a while, so it waits for you: press Fit."


class EstimateWindow(QWidget):
    """A quick fit follows every change. A slow one waits for the Fit button."""

    outlasts_years = True

    def __init__(self, context: AppContext, bench: Bench, name: str) -> None:
        super().__init__()
        self.context, self.bench, self.kind = context, bench, kinds()[name]
        self.setWindowTitle(titled(self.kind.title))
        self.setup: Setup | None = None
        self._answered: Setup | None = None
        self.data, self.form = SourceInput(context.runner, bench, self.kind), Form(self.kind)
        self.view, self.rows, self.bar = FindingView(), RowsView(), RunBar(context.runner)
        self.invitation = Invitation(self.kind, [self.data.load, self.data.paste, self.data.sample])
        self.use, self.as_data = QPushButton("Use in fishery…"), QPushButton("Use as data")
        self.as_data.setToolTip("Offer one of these tables, such as the ages, as data to the other kinds of fit")
        self._tables = QMenu(self.as_data)
        self.as_data.setMenu(self._tables)
        self.message, self.picking = label(wrap=True), Picking(self.view, self.form, self.kind.dividers)
        self._lay_out()
        self.data.chosen.connect(self._take_source)
        for signal in (self.form.changed, self.rows.changed, self.picking.range_changed):
            signal.connect(self._take_edit)
        self.form.typing.connect(self._take_typing)
        self.picking.leaving_out.connect(lambda rows: self.rows.set_left_out(self.rows.left_out | rows))
        self.bar.run.clicked.connect(self._fit)
        self.bar.stopped.connect(lambda: self._wait("Stopped. Press Fit to start again."))
        self.use.clicked.connect(self._use)
        self._tables.aboutToShow.connect(self._list_tables)
        self._show_state()
        if source := bench.first_for(self.kind) or (None if self.kind.roles else TYPED):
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
        left, row = QWidget(), QHBoxLayout(self)
        left.setFixedWidth(290 * max(self.fontMetrics().height(), 17) // 17)
        column = QVBoxLayout(left)
        column.setContentsMargins(0, 0, 0, 0)
        for widget in (self.data, self.form, self.message, self.bar):
            column.addWidget(widget, widget is self.form)
        row.setContentsMargins(8, 6, 8, 6)
        row.addWidget(left)
        row.addWidget(self.tabs, 1)
        if self.kind.roles:
            self.tabs.addTab(self.rows, "Rows")
            self.addAction(self.data.paste)
            self.setAcceptDrops(True)
        else:
            # With no parent it would outlive the window.
            self.rows.setParent(self)
            self.rows.hide()

    def _take_source(self, source: Source) -> None:
        setup = self.bench.setup_of(self.kind, source, self.setup)
        self.form.show_setup(setup)
        self.rows.show_setup(setup)
        self.setup, self._answered = self._read(setup), None
        self.view.show_problem("")
        answered, finding = self.bench.answers.get(self.kind.name, (None, None))
        if answered and finding and answered.source is source:
            self._take_result(answered, finding)
        self._follow()

    def _read(self, setup: Setup) -> Setup:
        return self.form.read_into(
            replace(setup, conditions=self.rows.filters.conditions(), left_out=self.rows.left_out)
        )

    def _take_edit(self) -> None:
        if self.setup and ((now := self._read(self.setup)) != self.setup or not self.bar.is_running):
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
        self.bench.remember(setup)
        self.bar.stop()
        if setup == self._answered:
            self._show_state()
        elif setup.source is TYPED and not setup.options:
            self._wait("Type the values that you have, on the left.")
        elif self.kind.is_slow(setup.options):
            self._wait(_PRESS_FIT)
        else:
            self._fit()

    def _fit(self) -> None:
        assert self.setup is not None
        self.setup = self._read(self.setup)
        self.bench.remember(self.setup)
        self.bar.start(self.setup.fitted, partial(self._take_result, self.setup))
        self._wait("")

    def _wait(self, words: str) -> None:
        """With the last result faded, if there is one."""
        self.form.mark(None)
        if self.view.finding is None:
            self._answered = None
            self._result.setCurrentWidget(self.invitation)
            self.invitation.say(words or "Fitting…")
        self._show_state(words if self.view.finding else "")

    def _take_result(self, setup: Setup, result: Finding | InputError) -> None:
        self._result.setCurrentWidget(self.view)
        if isinstance(result, InputError):
            self._take_fault(setup, result)
            return
        self._answered, self.bench.answers[self.kind.name] = setup, (setup, result)
        self.form.mark(None)
        self.view.show_finding(result)
        self.picking.show_finding(setup, result)
        self.form.parameters.show_estimates(result.figures.get("parameters", {}))
        self._show_state()

    def _take_fault(self, setup: Setup, error: InputError) -> None:
        where = self.form.mark(error) or error.place * error.place.startswith("filter")
        words = sentence(f"{where}: {error.cause}" if where not in error.cause else error.cause)
        if (path := setup.source.path) and error.cause.startswith(str(path)):
            words = sentence(f"in {path.name}{error.cause.removeprefix(str(path))}")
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
        self.bar.run.setEnabled(setup is not None and not is_answered and not self.bar.is_running)
        self.bar.run.setText("Up to date" if is_answered and finding else "Fit")
        self.use.setVisible(finding is not None and bool(finding.figures.get("use")))
        self.as_data.setVisible(finding is not None and not finding.figures.get("use"))
        for button in (self.use, self.as_data):
            button.setEnabled(is_answered)
        self.picking.show_whether_set()
        self.tabs.tabBar().setVisible(setup is not None and bool(self.kind.roles))
        if setup and self.kind.roles:
            self.rows.show_rows(setup, finding.cautions if finding and is_answered else ())
            self.tabs.setTabText(1, self.rows.title)

    def _use(self) -> None:
        setup, finding = self._answered, self.view.finding
        if setup and finding:
            dialogs.attempt(self, lambda: UseDialog(self, self.context, setup, finding).open())

    def _list_tables(self) -> None:
        self._tables.clear()
        if finding := self.view.finding:
            # The last is the setup.
            for table in finding.tables[:-1]:
                keep = partial(self._keep_table, table, bool(finding.figures.get("simulated")))
                self._tables.addAction(table.title.replace("&", "&&"), keep)

    def _keep_table(self, table: Table, simulated: bool) -> None:
        name = self.data.add_table(table, simulated).name
        dialogs.announce(self, f"“{name}” is now in the list of data of every Estimate window.")

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        for url in (each for each in event.mimeData().urls() if each.isLocalFile()):
            QTimer.singleShot(0, self, partial(self.data.read_file, Path(url.toLocalFile())))

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.setup:
            self.bench.remember(self._read(self.setup))
        # An input that loses the focus as the window goes must not start a fit.
        self.setup = None
        self.bar.stop()

    def sizeHint(self) -> QSize:
        return QSize(1085, 540)


def _without_range(setup: Setup) -> Setup:
    return replace(
        setup, options={name: each for name, each in setup.options.items() if name not in setup.kind.dividers}
    )
