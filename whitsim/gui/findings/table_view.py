"""Any table of a finding, shaded, from which blocks are copied as from a spreadsheet."""

from html import escape

from PySide6.QtCore import QEvent, QModelIndex, QPersistentModelIndex, QSize, Qt
from PySide6.QtGui import QBrush, QColor, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QStyledItemDelegate, QStyleOptionViewItem, QTableWidget, QTableWidgetItem

from whitsim.drawing.colours import shade_colour
from whitsim.files.export.findings import table_rows
from whitsim.gui.plots.axes import text_metrics
from whitsim.gui.widgets import action, copy_rows, is_dark, label
from whitsim.presentation.tables import Table, TableCells

_BLOCK = 100
"""Rows are filled this many at a time, as they come into view."""
_PAD, _TEXT_MARGINS, _WIDEST, _MOST_STRETCH = 14, 6, 420, 1.7
_LEAST_CAUTION, _LEAST_SENTENCE = 100, 220
_INDENT = "   "
_LEFT, _RIGHT = (
    side | Qt.AlignmentFlag.AlignVCenter for side in (Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight)
)


class _CellDelegate(QStyledItemDelegate):
    def initStyleOption(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> None:
        super().initStyleOption(option, index)
        if isinstance(view := self.parent(), TableView):
            view.fit_cell(option, index.row(), index.column())


class TableView(QTableWidget):
    def __init__(self) -> None:
        super().__init__()
        self.table = Table("", [])
        self._cells = TableCells(self.table)
        self._shape: list[tuple[str, bool]] = []
        """Each column's heading, and whether it is of words."""
        self._widths: list[int] = []
        self._filled: set[int] = set()
        self._sentences: dict[tuple[int, int], str] = {}
        """The cells that are too long for a line, by row and column."""
        self._tall_rows: set[int] = set()
        self._shown: dict[tuple[int, int], tuple[QTableWidgetItem, str, str | None]] = {}
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setWordWrap(False)
        self.setItemDelegate(_CellDelegate(self))
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollMode(QTableWidget.ScrollMode.ScrollPerItem)
        self.horizontalHeader().setHighlightSections(False)
        down = self.verticalHeader()
        down.hide()
        down.setHighlightSections(False)
        down.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.corner = label(wrap=True)
        """The heading of the rows' names, when they are the table's side."""
        self.corner.setParent(self)
        self.corner.setIndent(3)
        self.corner.hide()
        down.setMinimumSectionSize(self.fontMetrics().height())
        down.setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.verticalScrollBar().valueChanged.connect(self._fill_view)
        self.horizontalScrollBar().valueChanged.connect(lambda: self.viewport().update())
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.addAction(action(self, "Copy", self.copy))
        self.addAction(action(self, "Copy Table", self.copy_table))

    def show_table(self, table: Table) -> None:
        """With the same headings as before, the cells, selection and scrolling are kept, and no column narrows."""
        self.table, self._cells, rows = table, TableCells(table), table.row_count
        shape = [(heading.text, heading.align == "left") for heading in self._cells.headings]
        self._filled.clear()
        is_new_shape = shape != self._shape
        if is_new_shape or rows < self.rowCount():
            self._shown.clear()
            self._sentences.clear()
            self.clearContents()
        if is_new_shape:
            self._shape, self._widths = shape, [0] * len(shape)
            self.setColumnCount(len(shape))
        self.setRowCount(rows)
        self._fill_view()
        if is_new_shape:
            self._write_headings()

    def sizeHint(self) -> QSize:
        """Give the size of the whole table."""
        edge = 2 * self.frameWidth()
        height = self.horizontalHeader().sizeHint().height() + self.verticalHeader().length()
        return QSize(sum(self._widths) + edge, height + edge)

    def least_width(self) -> int:
        """Give the width below which it scrolls sideways."""
        return self.sizeHint().width() - sum(self._spare())

    def width_of_figures(self) -> int:
        """Give the width below which a column of numbers is out of sight."""
        last = max((index for index, (_, worded) in enumerate(self._shape) if not worded), default=len(self._shape))
        return min(sum(self._widths[: last + 1]) + 2 * self.frameWidth(), self.least_width())

    def height_of_rows(self, most: int) -> int:
        """Give the height of the headings and no more than this many rows."""
        hidden = max(self.rowCount() - most, 0) * self.verticalHeader().defaultSectionSize()
        return self.sizeHint().height() - hidden

    def _spare(self) -> list[int]:
        """Give the width that each column can spare. Sentences wrap, and a caution on p is repeated above the table."""
        least = {column: _LEAST_SENTENCE for _, column in self._sentences}
        if self._is_caution(len(self._widths) - 1):
            least[len(self._widths) - 1] = _LEAST_CAUTION
        return [max(width - least.get(index, width), 0) for index, width in enumerate(self._widths)]

    def _is_caution(self, index: int) -> bool:
        return [column.style for column in self.table.columns[index - 1 :]] == ["p", "text"]

    def copy(self) -> None:
        """Copy the selected cells at full precision, or the whole table if none is selected."""
        spans = self.selectedRanges()
        if not spans:
            self.copy_table()
            return
        rows = sorted({row for span in spans for row in range(span.topRow(), span.bottomRow() + 1)})
        columns = sorted({each for span in spans for each in range(span.leftColumn(), span.rightColumn() + 1)})
        if self.isColumnHidden(0) and set(columns) >= set(range(1, self.columnCount())):
            columns = list(range(self.columnCount()))
        header, *body = table_rows(self.table)
        # Whole columns bring their headings.
        chosen = [header, *body] if len(rows) == len(body) > 1 else [body[row] for row in rows]
        copy_rows([row[column] for column in columns] for row in chosen)

    def copy_table(self) -> None:
        copy_rows(table_rows(self.table))

    def fit_cell(self, option: QStyleOptionViewItem, row: int, column: int) -> None:
        """A number is shown whole or not at all, since a part of one at the edge reads as another number."""
        if (row, column) in self._sentences:
            option.features |= QStyleOptionViewItem.ViewItemFeature.WrapText
            option.rect = option.rect.adjusted(self._indent(column), 0, 0, 0)
            return
        option.text = _INDENT * bool(self._indent(column)) + option.text
        box = option.rect
        box.setLeft(max(box.left(), 0))
        box.setRight(min(box.right(), self.viewport().width() - 1))
        option.rect = box
        if option.text and not self._shape[column][1] and self._width_of(option.text) + _TEXT_MARGINS > box.width():
            option.text = "…"

    def _width_of(self, words: str) -> int:
        return self.fontMetrics().horizontalAdvance(words)

    def _indent(self, index: int) -> int:
        """Give the pixels that part a column of text from the numbers to its left, which are set against it."""
        is_parted = index > 0 and self._shape[index][1] and not self._shape[index - 1][1]
        return self._width_of(_INDENT) if is_parted else 0

    def _fill_view(self) -> None:
        first, before = self.verticalScrollBar().value() // _BLOCK, list(self._widths)
        for block in {first, first + 1} - self._filled:
            self._filled.add(block)
            for column in range(len(self._shape)):
                self._fill(column, range(block * _BLOCK, min((block + 1) * _BLOCK, self.rowCount())))
        if self._widths != before or self._sentences or self._tall_rows:
            self._stretch()

    def _fill(self, index: int, rows: range) -> None:
        dark, measure = is_dark(), self.fontMetrics().horizontalAdvance
        for row in rows:
            cell = self._cells.cell(row, index)
            words, fill = cell.text, shade_colour(cell.shade, dark)
            item, old_words, old_fill = self._shown.get((row, index), (None, None, None))
            if item is None:
                item = QTableWidgetItem()
                item.setTextAlignment(_LEFT if self._shape[index][1] else _RIGHT)
                self.setItem(row, index, item)
            if words != old_words:
                item.setText(words)
                if index == 0:
                    self.setVerticalHeaderItem(row, QTableWidgetItem(words))
                width = measure(words) + _PAD + self._indent(index)
                self._sentences.pop((row, index), None)
                if self._shape[index][1]:
                    is_caution, is_long = self._is_caution(index), width > _LEAST_SENTENCE
                    item.setToolTip(f"<qt>{escape(words)}</qt>" if is_long or (words and is_caution) else "")
                    if is_long and not is_caution:
                        self._sentences[row, index] = words
                self._widths[index] = max(self._widths[index], min(width, _WIDEST))
            if fill != old_fill:
                item.setBackground(QBrush(QColor(fill)) if fill else QBrush())
            self._shown[row, index] = item, words, fill

    def _write_headings(self) -> None:
        """A long heading takes up to three lines rather than widen its column."""
        measure = self.fontMetrics().horizontalAdvance
        for index, (heading, worded) in enumerate(self._shape):
            width = max(self._widths[index] - _PAD, *(measure(word) + 2 for word in heading.split() or [""]), 70)
            while len(lines := text_metrics(self.font()).wrap(heading, width)) > 3:
                width += 10
            item = QTableWidgetItem("\n".join(_INDENT * bool(self._indent(index)) + line for line in lines))
            item.setTextAlignment(_LEFT if worded else _RIGHT)
            self.setHorizontalHeaderItem(index, item)
            self._widths[index] = max(self._widths[index], max(map(measure, lines)) + _PAD + self._indent(index))
        self._stretch()
        self.updateGeometry()

    def _stretch(self) -> None:
        """In a table too wide for the view, the rows' names become its side, which does not scroll away."""
        named = bool(self._shape) and self._shape[0][1] and 2 * self._widths[0] < self.width()
        pinned = named and self.least_width() > self.width()
        self.verticalHeader().setVisible(pinned)
        self.corner.setVisible(pinned)
        if pinned:
            edge = self.frameWidth()
            self.verticalHeader().setFixedWidth(self._widths[0])
            self.corner.setText(self._shape[0][0])
            self.corner.setGeometry(edge, edge, self._widths[0], self.horizontalHeader().sizeHint().height())
        self.setColumnHidden(0, pinned)
        scale = min(max(self.viewport().width() / max(sum(self._widths), 1), 1), _MOST_STRETCH)
        spare, excess = self._spare(), sum(self._widths) - self.viewport().width()
        given_up = excess / sum(spare) if 0 < excess <= sum(spare) else 0
        widths = [int(width * scale - given_up * each) for width, each in zip(self._widths, spare, strict=True)]
        for index, width in enumerate(widths):
            self.setColumnWidth(index, width)
        self._wrap(widths, pinned)

    def _wrap(self, widths: list[int], pinned: bool) -> None:
        lines = dict.fromkeys(self._tall_rows, 1)
        for (row, column), words in self._sentences.items():
            if column or not pinned:
                room = widths[column] - _PAD - self._indent(column)
                lines[row] = max(lines.get(row, 1), len(text_metrics(self.font()).wrap(words, room + 1)))
        for row, count in lines.items():
            height = self.verticalHeader().defaultSectionSize() + (count - 1) * self.fontMetrics().lineSpacing()
            self.setRowHeight(row, height)
        self._tall_rows = {row for row, count in lines.items() if count > 1}

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._stretch()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.columnCount():
            self.show_table(self.table)
        super().changeEvent(event)

    def event(self, event: QEvent) -> bool:
        # Copy is the table's while it has the focus, whatever the menus use it for.
        if isinstance(event, QKeyEvent) and event.matches(QKeySequence.StandardKey.Copy):
            if event.type() == QEvent.Type.KeyPress:
                self.copy()
            event.accept()
            return True
        return super().event(event)
