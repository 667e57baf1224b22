"""The preview itself: one line on what was read, any problem or notes with their controls, and the sheet."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QPoint, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QColor, QCursor, QPalette
from PySide6.QtWidgets import QGridLayout, QMenu, QPushButton, QTabBar, QWidget

from whitsim.gui.controls.progress import ProgressStrip
from whitsim.gui.findings.panes import Veil, WrappedText
from whitsim.gui.layouts import hbox, vbox
from whitsim.gui.preview.imports import TableImport
from whitsim.gui.preview.menus import CorrectionMenus
from whitsim.gui.preview.reading import Corrections, Reading, TableSource, name_of, read
from whitsim.gui.preview.sheet import Sheet
from whitsim.gui.preview.sheet_view import SheetView
from whitsim.gui.runner import LatestJob, Runner
from whitsim.gui.widgets import flexible, is_dark, label
from whitsim.presentation.wording import counted

TABLE_FILES = "Tables (*.csv *.tsv *.txt *.xlsx *.xlsm *.xls *.ods);;All files (*)"

_CONTROLS_IN_A_ROW = 3


class TablePreview(QWidget):
    """Reads a file or pasted cells for one kind of import, in the background, and again after each correction.

    Call `open`, and take the `data` of the reading that `changed` carries, unless it has a `problem`.
    """

    started = Signal()
    """A reading has begun, so the last one no longer holds."""
    changed = Signal(Reading)

    def __init__(self, runner: Runner, wanted: TableImport) -> None:
        super().__init__()
        self.wanted = wanted
        self.reading: Reading | None = None
        self.controls: list[QPushButton] = []
        """The buttons for what the reading asks about, and for what the user has set."""
        self._source: TableSource | None = None
        self._corrections = Corrections()
        self._job = LatestJob(self, runner)
        self.summary, self.view = label(bold=True), SheetView()
        self.problem, self.notes = WrappedText(label(wrap=True), 5), WrappedText(label(wrap=True), 4)
        self.reload, self.more = QPushButton("Read again", autoDefault=False), self._button("More", self._add_options)
        self.reload.setToolTip("After you have changed the file. Your corrections are kept.")
        self.bar = ProgressStrip(self._job, compact=True)
        self.sheets = QTabBar(shape=QTabBar.Shape.RoundedSouth, expanding=False, drawBase=False)
        self.menu, self._veil, self._control_grid = QMenu(self), Veil(self.view), QGridLayout()
        self._lay_out()
        self.reload.clicked.connect(self.read_again)
        self._job.interrupted.connect(self._take_stop)
        self.sheets.currentChanged.connect(self._turn_to)
        self.view.horizontalHeader().sectionClicked.connect(lambda position: self._pop_up(None, position))
        self.view.verticalHeader().sectionClicked.connect(lambda line: self._pop_up(line, None))
        self.view.customContextMenuRequested.connect(self._pop_up_for_cell)

    def _lay_out(self) -> None:
        flexible(self.summary)
        self.bar.offer_run(False)
        self.bar.cancel.setText("Stop")
        self.bar.cancel.setAutoDefault(False)
        self.sheets.setAccessibleName("Sheets")
        self._control_grid.setColumnStretch(_CONTROLS_IN_A_ROW, 1)
        for words in (self.problem, self.notes):
            words.label.setMargin(5)
        top = hbox((self.summary, 1), self.bar, self.reload, self.more)
        sheet = vbox((self.view, 1), self.sheets, spacing=0)
        vbox(top, self.problem, self.notes, self._control_grid, (sheet, 1), on=self, spacing=5)
        self._take_palette()
        self._clear()

    def open(self, source: TableSource) -> None:
        """Read a file, given its path, or pasted cells, given their text."""
        self._source, self.reading = source, None
        self._clear()
        self._read(Corrections.at_first(source), None)

    def read_again(self) -> None:
        """Read the source afresh, with the same corrections."""
        self._read(self._corrections, None)

    def correct(self, corrections: Corrections) -> None:
        self._read(corrections, self.reading)

    @property
    def is_reading(self) -> bool:
        return self._job.is_running

    def cancel(self) -> None:
        self._job.cancel()

    def _read(self, corrections: Corrections, before: Reading | None) -> None:
        if self._source is None:
            return
        self._corrections = corrections
        self.summary.setText(f"Reading {name_of(self._source)}…")
        self._set_stale(True)
        work = partial(read, self._source, self.wanted, corrections, before)
        self._job.start("Reading", work, self._take, long=True)
        self.started.emit()

    def _take(self, reading: Reading) -> None:
        self.show_reading(reading)
        self.changed.emit(reading)

    def show_reading(self, reading: Reading) -> None:
        """Show a reading that has been made already, without a signal."""
        self.cancel()
        self.reading, self._source, self._corrections = reading, reading.source, reading.corrections
        self._set_stale(False)
        self.reload.setVisible(isinstance(reading.source, Path))
        if reading.problem or reading.table is None:
            self.summary.setText(f"Nothing is read yet from {reading.name}.")
        else:
            self.summary.setText(f"Read {counted(len(reading.table), 'row')} from {reading.name}.")
        self.problem.say(reading.problem)
        self.notes.say("\n".join(reading.notes))
        self._show_controls(self._menus().controls())
        self._show_sheet(reading)

    def _take_stop(self) -> None:
        self.summary.setText("The reading was stopped.")
        self.reload.show()

    def _clear(self) -> None:
        self.view.show_sheet(Sheet(), {}, {})
        self._show_controls({})
        self._set_stale(True)
        for widget in (self.problem, self.notes, self.sheets, self.reload):
            widget.hide()

    def _set_stale(self, is_stale: bool) -> None:
        """A menu is made from the reading in view, so none can be opened while a newer one is awaited."""
        self._veil.setVisible(is_stale)
        for widget in (self.more, self.sheets, *self.controls):
            widget.setEnabled(not is_stale)

    def _menus(self) -> CorrectionMenus:
        assert self.reading is not None
        return CorrectionMenus(self, self.reading, self.wanted, self.correct)

    def _add_options(self, menu: QMenu) -> None:
        self._menus().add_all_options(menu)

    def _button(self, words: str, fill: Callable[[QMenu], None]) -> QPushButton:
        """Make a button whose menu is filled as it opens."""
        short = self.fontMetrics().elidedText(words, Qt.TextElideMode.ElideRight, 260)
        button = QPushButton(short.replace("&", "&&"), autoDefault=False)
        menu = QMenu(button)
        menu.aboutToShow.connect(lambda: fill(_emptied(menu)))
        button.setMenu(menu)
        return button

    def _show_controls(self, controls: dict[str, Callable[[QMenu], None]]) -> None:
        for button in self.controls:
            button.hide()
            button.deleteLater()
        self.controls = [self._button(words, fill) for words, fill in controls.items()]
        for index, button in enumerate(self.controls):
            self._control_grid.addWidget(button, *divmod(index, _CONTROLS_IN_A_ROW))

    def _show_sheet(self, reading: Reading) -> None:
        options, labels = reading.corrections.options, dict[str, str]()
        for role, names in reading.columns.items():
            for name in names:
                labels[name] = ", ".join(filter(None, [labels.get(name), self.wanted.roles[role].label]))
        texts = {name for role, names in reading.columns.items() if self.wanted.roles[role].text for name in names}
        details = {}
        for column in reading.sheet.columns:
            unit = options.units.get(column.name, column.unit if column.name in labels.keys() - texts else "")
            kind = "text" if column.name in options.as_text else reading.kinds.get(column.name)
            filling = "filled down" if column.name in options.fill_down else ""
            details[column.name] = ", ".join(filter(None, [kind or unit, filling]))
        self.view.show_sheet(reading.sheet, labels, details)
        with QSignalBlocker(self.sheets):
            while self.sheets.count():
                self.sheets.removeTab(0)
            for name in reading.sheet_names:
                is_read = name in reading.sheets_read
                index = self.sheets.addTab((f"✓ {name}" if is_read else name).replace("&", "&&"))
                self.sheets.setTabToolTip(
                    index, "This sheet is read." if is_read else "Click to read this one instead."
                )
                if name == reading.sheet.name:
                    self.sheets.setCurrentIndex(index)
        self.sheets.setVisible(self.sheets.count() > 1)

    def _turn_to(self, index: int) -> None:
        if self.reading:
            self._menus().turn_to(self.reading.sheet_names[index])

    def _pop_up_for_cell(self, point: QPoint) -> None:
        """The menu key comes here too, so that a row or a column can be corrected from the keyboard."""
        cell = self.view.currentIndex()
        if cell.isValid():
            self._pop_up(cell.row(), cell.column(), self.view.viewport().mapToGlobal(point))

    def _pop_up(self, line: int | None, position: int | None, point: QPoint | None = None) -> None:
        if not self.more.isEnabled():
            return
        menu, menus = _emptied(self.menu), self._menus()
        if line is not None and (row := self.view.rows[line]):
            menus.add_row(menu, row)
            menu.addSeparator()
        if position is not None:
            menus.add_column(menu, self.view.sheet.columns[position])
        if not menu.isEmpty():
            menu.popup(point or QCursor.pos())

    def _take_palette(self) -> None:
        colours = {self.problem: ("#FBDDD9", "#7A150F"), self.notes: ("#FFF4D6", "#4D3800")}
        if is_dark():
            colours = {self.problem: ("#5C2620", "#FFD9D3"), self.notes: ("#4A3D14", "#FFE9B0")}
        for words, (fill, ink) in colours.items():
            palette = words.label.palette()
            palette.setColor(QPalette.ColorRole.Window, QColor(fill))
            palette.setColor(QPalette.ColorRole.WindowText, QColor(ink))
            words.label.setPalette(palette)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._take_palette()
        super().changeEvent(event)


def _emptied(menu: QMenu) -> QMenu:
    menu.clear()
    for inner in menu.findChildren(QMenu):
        inner.deleteLater()
    return menu
