"""Draws a sheet as it was read: each column under its role and unit, and each row beside its number."""

from collections.abc import Mapping
from html import escape

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from whitsim.gui.preview.sheet import HEADER, PreviewColumn, Sheet, SheetRow
from whitsim.gui.widgets import error_colour, is_dark, muted_colour
from whitsim.presentation.wording import counted
from whitsim.reading.cells import column_letters
from whitsim.reading.numbers import is_amount

_WIDEST_COLUMN, _LONGEST_IN_SIGHT = 220, 16

_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class SheetView(QTableWidget):
    """It holds items and has no model in Python, whose every call would wait for a reading in the background."""

    def __init__(self) -> None:
        super().__init__()
        self.setWordWrap(False)
        self.sheet = Sheet()
        self.rows: list[SheetRow | None] = []
        """The row of the sheet at each line. A line that stands for rows which are not shown has None."""
        self._roles: Mapping[str, str] = {}
        self._details: Mapping[str, str] = {}
        self.setAccessibleName("The table as it was read")
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.setTabKeyNavigation(False)
        self.setCornerButtonEnabled(False)
        across, down = self.horizontalHeader(), self.verticalHeader()
        for header in (across, down):
            header.setHighlightSections(False)
            header.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        down.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        down.setMinimumSectionSize(self.fontMetrics().height())
        down.setDefaultSectionSize(self.fontMetrics().height() + 6)

    def show_sheet(self, sheet: Sheet, roles: Mapping[str, str], details: Mapping[str, str]) -> None:
        """`roles` has the label of each column's role, and `details` a word or two on how it is read."""
        old, self.sheet, self._roles, self._details = self.sheet, sheet, roles, details
        self._draw()
        if sheet.faults and sheet.faults != old.faults:
            number, position = min(sheet.faults, key=lambda fault: fault[0])
            if (line := self.line_of(number)) is not None:
                self.scrollTo(self.model().index(line, position or 0))
        elif not old.rows or old.name != sheet.name:
            header = next((line for line, row in enumerate(self.rows) if row and row.reason == HEADER), 0)
            self.scrollTo(self.model().index(max(header - 3, 0), 0), QTableWidget.ScrollHint.PositionAtTop)

    def line_of(self, number: int) -> int | None:
        """Find the line at which a row of the sheet is shown."""
        return next((line for line, row in enumerate(self.rows) if row and row.number == number), None)

    def _draw(self) -> None:
        self.rows, gaps, last = [], {}, 0
        for row in self.sheet.rows:
            if row.number > last + 1:
                gaps[len(self.rows)] = row.number - last - 1
                self.rows.append(None)
            self.rows.append(row)
            last = row.number
        self.clearSpans()
        self.clear()
        self.setRowCount(len(self.rows))
        self.setColumnCount(len(self.sheet.columns))
        for position, column in enumerate(self.sheet.columns):
            self.setHorizontalHeaderItem(position, self._heading(column))
            self.setColumnWidth(position, self._width(position))
        for line, shown in enumerate(self.rows):
            if shown:
                self._draw_row(line, shown)
            else:
                self._draw_gap(line, gaps[line])

    def _heading(self, column: PreviewColumn) -> QTableWidgetItem:
        role = self._roles.get(column.name)
        letters = "" if column.position is None else column_letters(column.position)
        if column.name:
            words = f"{role or 'Not used'} ▾\n{self._details.get(column.name, '')}"
        else:
            words = "Across ▾\n" if column.runs_across else f"{letters}\n"
        item = QTableWidgetItem(words)
        item.setForeground(QColor("#8CC4F2" if is_dark() else "#14568C") if role else muted_colour())
        font = self.font()
        font.setBold(bool(role))
        item.setFont(font)
        place = f"Column {letters}" if letters else "A column that the reading has added"
        item.setToolTip(f"<p>{place}: {escape(column.heading)}. Click to change it.</p>" if column.name else place)
        return item

    def _width(self, position: int) -> int:
        """Fit a column to its header and data. Titles and notes run on over the empty cells beside them."""
        texts = [row.cells[position] for row in self.sheet.rows[:200] if not _runs_on(row)]
        longest = max(texts, key=len, default="")
        width = min(round(1.15 * self.fontMetrics().horizontalAdvance(longest)) + 14, _WIDEST_COLUMN)
        return max(width, self.horizontalHeader().sectionSizeHint(position) + 8, 56)

    def _draw_row(self, line: int, row: SheetRow) -> None:
        is_left_out = row.reason not in ("", HEADER)
        number = QTableWidgetItem(f"{row.number}  {row.reason}".strip())
        number.setToolTip("Click to leave this row out, to keep it, or to take it as the header.")
        number.setForeground(self.palette().windowText() if row.reason else muted_colour())
        self.setVerticalHeaderItem(line, number)
        font, faults = self.font(), self.sheet.faults
        fill = QColor(48, 140, 198, 60) if row.reason == HEADER else QColor(128, 128, 128, 45)
        for position, text in enumerate(row.cells):
            item = QTableWidgetItem(text)
            if len(text) > _LONGEST_IN_SIGHT:
                item.setToolTip(f"<p>{escape(text)}</p>")
            if is_amount(text):
                item.setTextAlignment(_RIGHT)
            if row.reason:
                item.setBackground(fill)
            if is_left_out or position in row.supplied:
                item.setForeground(QColor("#A0A0A0" if is_dark() else "#6A6A6A"))
            is_faulty = (row.number, position) in faults or (row.number, None) in faults
            if is_faulty:
                item.setBackground(QColor("#5C2620" if is_dark() else "#FBDDD9"))
                item.setForeground(QColor(error_colour()))
            if is_faulty or row.reason == HEADER or position in row.supplied:
                font.setBold(is_faulty or row.reason == HEADER)
                font.setItalic(position in row.supplied)
                item.setFont(font)
            self.setItem(line, position, item)
        if _runs_on(row):
            self._span(line)

    def _draw_gap(self, line: int, count: int) -> None:
        self.setVerticalHeaderItem(line, QTableWidgetItem("⋮"))
        item = QTableWidgetItem(f"{counted(count, 'more row')}, not shown here")
        item.setForeground(muted_colour())
        self.setItem(line, 0, item)
        self._span(line)

    def _span(self, line: int) -> None:
        if self.columnCount() > 1:
            self.setSpan(line, 0, 1, self.columnCount())

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.sheet.rows:
            self._draw()
        super().changeEvent(event)


def _runs_on(row: SheetRow) -> bool:
    """Say whether a row is a title or a note in its first cell alone."""
    return row.reason not in ("", HEADER) and len(row.cells) > 1 and not any(row.cells[1:])
