"""A whole finding: the sentence and cautions on top, then the plots and tables, then the buttons to copy and export."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QColor, QPalette, QResizeEvent
from PySide6.QtWidgets import (
    QApplication,
    QHBoxLayout,
    QMenu,
    QPushButton,
    QSplitter,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from whitsim.files.export.findings import export_finding, finding_text
from whitsim.gui import dialogs
from whitsim.gui.exports.dialogs import remembered_paper
from whitsim.gui.findings.panes import ScrollingPage, TabbedPane, Veil, WrappedText
from whitsim.gui.findings.plot_view import PlotView
from whitsim.gui.findings.table_view import TableView
from whitsim.gui.runner import Runner
from whitsim.gui.widgets import action, button, error_colour, exclusive_actions, is_dark, label, muted_colour
from whitsim.presentation.findings import Finding
from whitsim.presentation.plots import HeatMap, height_of_names, is_sequence
from whitsim.presentation.tables import Table
from whitsim.presentation.wording import without_flags

_LEAST_PLOT_WIDTH, _ROOMY_PLOT_WIDTH, _SQUAT_PLOT_HEIGHT = 260, 350, 220
_LEAST_PLOT_HEIGHT, _HEAT_MAP_WIDTH, _LEAST_ROWS, _SCROLL_BAR = 170, 440, 4, 18
_MOST_CAUTIONS, _FIRST_CAUTIONS = 6, 4
_ERROR_ROLE = QPalette.ColorRole.BrightText
_FILE_TYPES = {
    ".xlsx": ("Workbook…", "Excel workbooks (*.xlsx)"),
    ".pdf": ("PDF…", "PDF files (*.pdf)"),
    ".docx": ("Word Document…", "Word documents (*.docx)"),
    ".txt": ("Text…", "Text files (*.txt)"),
    "": ("Folder of CSV Files…", "Folders (*)"),
}


class FindingView(QWidget):
    """The owner may add widgets to `buttons`, a row that begins with Copy and Export."""

    def __init__(self) -> None:
        super().__init__()
        self.finding: Finding | None = None
        self.least_plot_height = 0
        """A long table that would leave the plot less goes beside it, if all its figures are then in sight."""
        self.plot_view, self.table_view = PlotView(), TableView()
        self.meaning, self.cautions = WrappedText(label(scale=1.1, wrap=True)), WrappedText(label(scale=0.9, wrap=True))
        self.cautions.label.setMargin(4)
        self.more = QToolButton()
        self.more.setCheckable(True)
        self.more.setFont(self.cautions.label.font())
        self.more.toggled.connect(lambda: self._say_cautions())
        self.note = WrappedText(label(scale=0.9, wrap=True))
        self.problem, self._stale = label(scale=1.1, wrap=True), label("Out of date", bold=True)
        self.problem.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.plots, self.tables = TabbedPane(self.plot_view, self._choose), TabbedPane(self.table_view, self._choose)
        self.tables.column.addWidget(self.note)
        self._splitter = QSplitter(childrenCollapsible=False)
        self._splitter.addWidget(self.plots)
        self._splitter.addWidget(self.tables)
        self._splitter.setStretchFactor(0, 1)
        self._arranged_for: object = None
        self.outlets = ExportButtons(self, self._finding_to_export, self.table_view, self.plot_view)
        names = (
            ("Show the plot and the table", "Both"),
            ("Show the plot alone", "Plot"),
            ("Show the table alone", "Table"),
        )
        self.parts = exclusive_actions(self, self._arrange, *names)
        self._switches = [button(each) for each in self.parts]
        self.buttons = QHBoxLayout()
        self.buttons.addWidget(self.outlets.copy)
        self.buttons.addWidget(self.outlets.export)
        self._lay_out()
        self._take_palette()
        self.set_stale(False)
        self.show_prompt("")

    def _lay_out(self) -> None:
        page = QWidget()
        body, foot, whole = QVBoxLayout(page), QHBoxLayout(), QVBoxLayout(self)
        for column in (body, whole):
            column.setContentsMargins(0, 0, 0, 0)
            column.setSpacing(5)
        body.addWidget(self.meaning)
        body.addWidget(self.cautions)
        body.addWidget(self.more)
        body.addWidget(self._splitter, 1)
        self._veil, self._body = Veil(page), ScrollingPage(page)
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
        """Show a finding as up to date. The chosen table and plot stay chosen."""
        self.finding = finding
        self.set_stale(False)
        self.problem.hide()
        self.problem.clear()
        self._body.show()
        # The plot must not jump about under a divider that is being dragged.
        may_move = self.plot_view.dividers.held is None
        self.meaning.say(finding.meaning, may_move)
        self._say_cautions(may_move)
        self.plots.offer([plot.title for plot in finding.plots])
        self.tables.offer([table.title for table in finding.tables])
        self._show_plot()
        self._show_table()
        self.outlets.refresh()
        if may_move:
            self._arrange()

    def _say_cautions(self, may_shrink: bool = True) -> None:
        """Of many, the standing ones that come last are folded away, or they would leave no room for the result."""
        cautions = self.finding.cautions if self.finding else ()
        is_many = len(cautions) > _MOST_CAUTIONS
        is_folded = is_many and not self.more.isChecked()
        self.more.setVisible(is_many)
        self.more.setText(f"Show {len(cautions) - _FIRST_CAUTIONS} more cautions" if is_folded else "Show fewer")
        shown = cautions[: _FIRST_CAUTIONS if is_folded else None]
        self.cautions.say("\n".join(f"⚠ {without_flags(each)}" for each in shown), may_shrink)

    def _finding_to_export(self) -> Finding | None:
        finding = self.finding
        return finding and replace(finding, cautions=list(map(without_flags, finding.cautions)))

    def show_plot_alone(self) -> None:
        """Hide the tables until the user chooses otherwise."""
        self.parts[1].trigger()

    def show_problem(self, message: str) -> None:
        """Show an error in place of the finding, which no longer answers to the inputs."""
        self.show_prompt(message)
        self.problem.setForegroundRole(_ERROR_ROLE)

    def show_prompt(self, message: str) -> None:
        """Show a message that is not an error, in place of any finding."""
        self.finding, message = None, without_flags(message)
        self.problem.setForegroundRole(QPalette.ColorRole.WindowText)
        self.set_stale(False)
        if self.plot_view.dividers.held is not None:
            # Hiding the plot would end the drag, and dragging back is the way out.
            self.meaning.say(message, may_shrink=False)
            self._say_cautions(may_shrink=False)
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
        self.plot_view.caption = without_flags(" ".join(self.finding.cautions)) if self.finding else ""
        self.plot_view.show_plot(plot, titled=False)

    def _show_table(self) -> None:
        tables = self.finding.tables if self.finding else ()
        table = tables[self.tables.tabs.currentIndex()] if tables else Table("", [])
        self.table_view.show_table(table)
        self.note.say(table.note)

    def _choose(self) -> None:
        self._show_plot()
        self._show_table()
        self._keep_room()

    def _arrange(self) -> None:
        """The splitter stays as it is, whichever tabs are chosen, until the room or the kind of finding changes."""
        if (finding := self.finding) is None:
            return
        both = bool(finding.plots and finding.tables)
        for switch in self._switches:
            switch.setVisible(both)
        self.plots.setVisible(bool(finding.plots) and not (both and self.parts[2].isChecked()))
        self.tables.setVisible(bool(finding.tables) and not (both and self.parts[1].isChecked()))
        shapes = [[(each.heading, min(len(each.values), 12)) for each in table.columns] for table in finding.tables]
        if both and (state := (self.size(), shapes, len(finding.plots))) != self._arranged_for:
            self._arranged_for = state
            self._divide()
        self._keep_room()

    def _divide(self) -> None:
        words = sum(each.label.heightForWidth(self.width()) for each in (self.meaning, self.cautions))
        height = max(self.height() - words - 45, 100)
        if share := self._width_beside(height):
            self._splitter.setOrientation(Qt.Orientation.Horizontal)
            self._keep_room()
            self._splitter.setSizes([self.width() - self._splitter.handleWidth() - share, share])
        else:
            bar = self._scroll_bar_height()
            share = min(self._table_height() + bar, height // 2)
            self._splitter.setOrientation(Qt.Orientation.Vertical)
            self._keep_room()
            self._splitter.setSizes([height - share, share])

    def _keep_room(self) -> None:
        """Keep room for a legible plot with all its names, and for a few rows. With less, the page scrolls."""
        stacked = self._splitter.orientation() == Qt.Orientation.Vertical and not self.tables.isHidden()
        # A short table is read at a glance, so the plot gives up a little to keep it in sight.
        tables = self.finding.tables if self.finding else ()
        is_long = any(len(column.values) > _LEAST_ROWS for table in tables[:1] for column in table.columns)
        width = _HEAT_MAP_WIDTH if isinstance(self.plot_view.plot, HeatMap) else _LEAST_PLOT_WIDTH
        height = max(self._height_of_names(), _SQUAT_PLOT_HEIGHT if stacked and is_long else _LEAST_PLOT_HEIGHT)
        self.plot_view.setMinimumSize(min(width, 3 * self.width() // 5), height)
        bar = self._scroll_bar_height()
        self.table_view.setMinimumHeight(self.table_view.height_of_rows(_LEAST_ROWS) + bar)

    def _scroll_bar_height(self) -> int:
        return _SCROLL_BAR if self.table_view.least_width() > self.width() else 0

    def _height_of_names(self) -> int:
        plot = self.plot_view.plot
        return (
            0 if not plot or is_sequence(plot.y.categories) else height_of_names(plot, self.fontMetrics().height() + 1)
        )

    def _table_height(self) -> int:
        """Give the height of the whole table, with its tabs and note."""
        note = self.note.height() if self.note.isVisibleTo(self.tables) else 0
        return self.table_view.sizeHint().height() + self.tables.tabs.sizeHint().height() + note

    def _width_beside(self, height: int) -> int:
        """Give the width that the table takes beside the plot, or 0 if it is better below."""
        table, plot, width = self.table_view, self.plot_view.plot, self.width()
        wanted = table.sizeHint()
        if wanted.width() + _SCROLL_BAR <= min(width - _ROOMY_PLOT_WIDTH, 0.56 * width):
            return max(wanted.width() + _SCROLL_BAR, min(self.tables.tabs.sizeHint().width(), width // 2), width // 4)
        above = max(height - wanted.height(), height // 2)
        if table.rowCount() <= 3 or above >= max(self.least_plot_height, _SQUAT_PLOT_HEIGHT, self._height_of_names()):
            return 0
        bar = _SCROLL_BAR if self._table_height() + _SCROLL_BAR > height else 0
        has_names = plot is not None and (plot.x.categories or plot.y.categories)
        room = width - bar - (_ROOMY_PLOT_WIDTH if has_names else _LEAST_PLOT_WIDTH)
        return next((each + bar for each in (table.least_width(), table.width_of_figures()) if each <= room), 0)

    def _take_palette(self) -> None:
        fill, ink = ("#4A3D14", "#FFE9B0") if is_dark() else ("#FFF4D6", "#4D3800")
        for widget, colours in (
            (self.cautions.label, {QPalette.ColorRole.Window: fill, QPalette.ColorRole.WindowText: ink}),
            (self.problem, {_ERROR_ROLE: error_colour()}),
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


class ExportButtons:
    """The Copy and Export buttons of a finding, with their menus."""

    def __init__(self, view: QWidget, finding: Callable[[], Finding | None], table: TableView, plot: PlotView) -> None:
        self._view, self._finding = view, finding
        self.copy, self.export = QPushButton("Copy", autoDefault=False), QPushButton("Export", autoDefault=False)
        self._copy_table = action(view, "Copy Table", table.copy_table)
        copying, exporting = QMenu(self.copy), QMenu(self.export)
        copying.addActions([action(view, "Copy All as Text", self._copy_text), self._copy_table, *plot.actions()[:2]])
        exporting.addActions([action(view, name, partial(self._export, end)) for end, (name, _) in _FILE_TYPES.items()])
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
        path = finding and dialogs.ask_save(view, "Export", finding.title, ending, _FILE_TYPES[ending][1])
        if not finding or not path:
            return
        window, write = view.window(), partial(export_finding, finding, path, remembered_paper())
        if runner := window.findChild(Runner):
            runner.start("Exporting", lambda _: write(), lambda _: dialogs.announce(window, f"Saved {path}"))
        else:
            dialogs.attempt(view, write)
