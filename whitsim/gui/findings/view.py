"""A whole finding: the sentence and cautions on top, then the plots and tables, then the buttons."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QColor, QPalette, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QSplitter, QVBoxLayout, QWidget

from whitsim.drawing.chart.style import height_of_names
from whitsim.findings import Finding, Table
from whitsim.gui.findings.outlets import Outlets
from whitsim.gui.findings.panes import Pane, Veil, Words
from whitsim.gui.findings.plot_view import PlotView
from whitsim.gui.findings.table_view import TableView
from whitsim.gui.widgets import button, either, error_colour, is_dark, label, muted_colour

_LEAST_PLOT_WIDTH, _ROOMY_PLOT_WIDTH, _SQUAT_PLOT_HEIGHT = 260, 350, 220
_LEAST_TABLE_HEIGHT, _SCROLL_BAR = 130, 18
_FAULT = QPalette.ColorRole.BrightText


class FindingView(QWidget):
    """The owner may add widgets to `buttons`, a row that begins with Copy and Export."""

    def __init__(self) -> None:
        super().__init__()
        self.finding: Finding | None = None
        self.least_plot_height = 0
        """A long table that would leave the plot less goes beside it, even if it must then scroll sideways."""
        self.plot_view, self.table_view = PlotView(), TableView()
        self.meaning, self.cautions = Words(label(scale=1.1, wrap=True), 4), Words(label(wrap=True), 4)
        self.cautions.label.setMargin(4)
        self.note = Words(label(scale=0.9, wrap=True), 3)
        self.problem, self._stale = label(scale=1.1, wrap=True), label("Out of date", bold=True)
        self.problem.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.plots, self.tables = Pane(self.plot_view, self._choose), Pane(self.table_view, self._choose)
        self.tables.column.addWidget(self.note)
        self._splitter = QSplitter(childrenCollapsible=False)
        self._splitter.addWidget(self.plots)
        self._splitter.addWidget(self.tables)
        self._arranged_for: object = None
        self.outlets = Outlets(self, lambda: self.finding, self.table_view, self.plot_view)
        names = (
            ("Show the plot and the table", "Both"),
            ("Show the plot alone", "Plot"),
            ("Show the table alone", "Table"),
        )
        self.parts = either(self, self._arrange, *names)
        self._switches = [button(each) for each in self.parts]
        self.buttons = QHBoxLayout()
        self.buttons.addWidget(self.outlets.copy)
        self.buttons.addWidget(self.outlets.export)
        self._lay_out()
        self._take_palette()
        self.set_stale(False)
        self.show_prompt("")

    def _lay_out(self) -> None:
        self._body = QWidget()
        body, foot, whole = QVBoxLayout(self._body), QHBoxLayout(), QVBoxLayout(self)
        for column in (body, whole):
            column.setContentsMargins(0, 0, 0, 0)
            column.setSpacing(5)
        body.addWidget(self.meaning)
        body.addWidget(self.cautions)
        body.addWidget(self._splitter, 1)
        self._veil = Veil(self._body)
        self.buttons.setSpacing(6)
        foot.addLayout(self.buttons)
        foot.addStretch()
        foot.addWidget(self._stale)
        foot.addSpacing(8)
        foot.setSpacing(1)
        for switch in self._switches:
            foot.addWidget(switch)
        whole.addWidget(self._body, 1)
        whole.addWidget(self.problem, 1)
        whole.addLayout(foot)

    def show_finding(self, finding: Finding) -> None:
        """It is no longer stale, and the chosen table and plot stay chosen."""
        self.finding = finding
        self.set_stale(False)
        self.problem.hide()
        self.problem.clear()
        self._body.show()
        # The plot must not jump about under a divider that is being dragged.
        settled = self.plot_view.dividers.held is None
        self.meaning.say(finding.meaning, settled)
        self.cautions.say("\n".join(f"⚠ {caution}" for caution in finding.cautions), settled)
        self.plots.offer([plot.title for plot in finding.plots])
        self.tables.offer([table.title for table in finding.tables])
        self._show_plot()
        self._show_table()
        self.outlets.refresh()
        if settled:
            self._arrange()

    def show_plot_alone(self) -> None:
        """Until the user chooses otherwise."""
        self.parts[1].trigger()

    def show_problem(self, message: str) -> None:
        """In place of the finding, which no longer answers to the inputs."""
        self.show_prompt(message)
        self.problem.setForegroundRole(_FAULT)

    def show_prompt(self, message: str) -> None:
        """In place of any finding, words that tell of no fault."""
        self.finding = None
        self.problem.setForegroundRole(QPalette.ColorRole.WindowText)
        self.set_stale(False)
        if self.plot_view.dividers.held is not None:
            # Hiding the plot would end the drag, and dragging back is the way out.
            self.meaning.say(message, may_shrink=False)
            self.cautions.say("", may_shrink=False)
            self.table_view.show_table(Table("", []))
            self._veil.show()
        else:
            self._body.hide()
            self.problem.show()
        self.problem.setText(message)
        self.outlets.refresh()
        for switch in self._switches:
            switch.hide()

    @property
    def is_stale(self) -> bool:
        return not self._stale.isHidden()

    def set_stale(self, stale: bool) -> None:
        """Fade a finding whose inputs have changed since."""
        stale = stale and self.finding is not None
        self._stale.setVisible(stale)
        self._veil.setVisible(stale)

    def _show_plot(self) -> None:
        plots = self.finding.plots if self.finding else ()
        plot = plots[self.plots.tabs.currentIndex()] if plots else None
        # Dividers are values of the first plot's level axis, and mean nothing on another.
        self.plot_view.dividers.shown = plot is not None and plot.x == plots[0].x
        self.plot_view.caption = " ".join(self.finding.cautions) if self.finding else ""
        self.plot_view.show_plot(plot, titled=False)

    def _show_table(self) -> None:
        tables = self.finding.tables if self.finding else ()
        table = tables[self.tables.tabs.currentIndex()] if tables else Table("", [])
        self.table_view.show_table(table)
        self.note.say(table.note)

    def _choose(self) -> None:
        self._show_plot()
        self._show_table()
        self._arrange()

    def _arrange(self) -> None:
        """A splitter that the user moved stays, until the room or the needs change."""
        if self.finding is None:
            return
        both = bool(self.finding.plots and self.finding.tables)
        for switch in self._switches:
            switch.setVisible(both)
        self.plots.setVisible(bool(self.finding.plots) and not (both and self.parts[2].isChecked()))
        self.tables.setVisible(bool(self.finding.tables) and not (both and self.parts[1].isChecked()))
        plot, table = self.plot_view.plot, self.table_view
        named = height_of_names(plot, self.fontMetrics().height() + 2) if plot else 0
        needs = max(named, self.height() // 3), table.sizeHint().width() // 40, min(table.rowCount(), 12)
        if (state := (self.size(), both, needs)) == self._arranged_for:
            return
        self._arranged_for = state
        height = max(self.height() - self.meaning.height() - self.cautions.height() - 45, 100)
        if share := self._width_beside(height):
            self._splitter.setOrientation(Qt.Orientation.Horizontal)
            self._splitter.setSizes([self.width() - self._splitter.handleWidth() - share, share])
        else:
            share = min(self._table_height() + _SCROLL_BAR * (table.least_width() > self.width()), height // 2)
            share = min(share, max(height - named - self.plots.tabs.sizeHint().height(), _LEAST_TABLE_HEIGHT))
            self._splitter.setOrientation(Qt.Orientation.Vertical)
            self._splitter.setSizes([height - share, share])

    def _table_height(self) -> int:
        """Of the whole table, with its tabs and note."""
        note = self.note.height() * self.note.isVisibleTo(self.tables)
        return self.table_view.sizeHint().height() + self.tables.tabs.sizeHint().height() + note

    def _width_beside(self, height: int) -> int:
        """What the table takes beside the plot, or 0 if it is better below."""
        table, plot, width = self.table_view, self.plot_view.plot, self.width()
        wanted = table.sizeHint()
        if wanted.width() + _SCROLL_BAR <= min(width - _ROOMY_PLOT_WIDTH, 0.56 * width):
            return max(wanted.width() + _SCROLL_BAR, min(self.tables.tabs.sizeHint().width(), width // 2), width // 4)
        above = max(height - wanted.height(), height // 2)
        if table.rowCount() <= 3 or above >= max(self.least_plot_height, _SQUAT_PLOT_HEIGHT):
            return 0
        bar = _SCROLL_BAR * (self._table_height() + _SCROLL_BAR > height)
        may_narrow = plot is not None and not (plot.x.categories or plot.y.categories)
        if may_narrow and table.least_width() + bar <= width - _LEAST_PLOT_WIDTH:
            return table.least_width() + bar
        columns, uncut = table.whole_columns(0.48 * width)
        return uncut + bar if columns > 2 and above < self.least_plot_height else 0

    def _take_palette(self) -> None:
        fill, ink = ("#4A3D14", "#FFE9B0") if is_dark() else ("#FFF4D6", "#4D3800")
        for widget, colours in (
            (self.cautions.label, {QPalette.ColorRole.Window: fill, QPalette.ColorRole.WindowText: ink}),
            (self.problem, {_FAULT: error_colour()}),
            (self.note.label, {QPalette.ColorRole.WindowText: muted_colour().name()}),
        ):
            palette = widget.palette()
            for role, colour in colours.items():
                palette.setColor(role, QColor(colour))
            widget.setPalette(palette)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._take_palette()
        super().changeEvent(event)
