"""The spreadsheet-like table of numbers that the whole window uses, to type in, copy from and paste into."""

import csv
import io
import math
from collections.abc import Callable, Mapping

import numpy as np
from PySide6.QtCore import QAbstractItemModel, QEvent, QItemSelection, QItemSelectionModel, Qt, Signal, SignalInstance
from PySide6.QtGui import QFont, QFontMetrics, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QApplication,
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QTableView,
    QWidget,
)

from whitsim.arrays import Flags, Floats
from whitsim.errors import InputError
from whitsim.files.saving import as_cell
from whitsim.gui.controls.grid_model import Entry, GridContents, GridModel, GridPosition, Index, format_entry
from whitsim.gui.layouts import vbox
from whitsim.gui.widgets import action, flexible, label, say_or_hide
from whitsim.presentation.wording import sentence
from whitsim.reading import read_block, read_typed

_WIDEST_ROW_NAME, _WIDEST_HEADING = 230, 150

_VALUES_MEASURED = 600


class _TypingDelegate(QStyledItemDelegate):
    typed = Signal(int, int, str)

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, QLineEdit) and editor.isModified():
            editor.setModified(False)
            self.typed.emit(index.row(), index.column(), editor.text())


class GridView(QTableView):
    """A table with a spreadsheet's keys. It says what the user asked for, and changes nothing itself."""

    copy_asked = Signal()
    paste_asked = Signal()
    clear_asked = Signal()
    discard_asked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.typing = _TypingDelegate(self)
        self.setItemDelegate(self.typing)
        self.setWordWrap(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        across, down = self.horizontalHeader(), self.verticalHeader()
        across.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        down.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        down.setMinimumSectionSize(self.fontMetrics().height())
        down.setDefaultSectionSize(self.fontMetrics().height() + 6)
        down.setMaximumWidth(_WIDEST_ROW_NAME)
        for header in (across, down):
            header.setHighlightSections(False)
            header.setTextElideMode(Qt.TextElideMode.ElideRight)

    def fit_columns(self, contents: GridContents, snug: bool) -> None:
        header, bold = self.horizontalHeader(), QFont(self.font())
        bold.setBold(True)
        lines = [line for name in contents.columns for line in name.split("\n")]
        widest = max(map(self.fontMetrics().horizontalAdvance, lines), default=0)
        # Qt elides a heading of several lines as if it were one, so it may do so only when it must.
        header.setTextElideMode(Qt.TextElideMode.ElideRight if widest > _WIDEST_HEADING else Qt.TextElideMode.ElideNone)

        def width_for(values: Floats) -> int:
            distinct = np.unique(values[np.isfinite(values)])
            sample = [*distinct[:: len(distinct) // _VALUES_MEASURED + 1], *distinct[-1:]]
            longest = max([contents.empty_text, "000", *contents.words.values(), *map(format_entry, sample)], key=len)
            return max(QFontMetrics(bold).horizontalAdvance(longest) + 9, min(widest, _WIDEST_HEADING) + 12)

        if not snug:
            header.setMinimumSectionSize(width_for(contents.values))
            return
        header.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        header.setStretchLastSection(False)
        for column, values in enumerate([*contents.values.T, contents.values][: header.count()]):
            header.resizeSection(column, width_for(values))
        header.setStretchLastSection(True)

    def _signal_for(self, event: QKeyEvent) -> SignalInstance | None:
        if event.matches(QKeySequence.StandardKey.Copy):
            return self.copy_asked
        if event.matches(QKeySequence.StandardKey.Paste):
            return self.paste_asked
        if event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            return self.clear_asked
        return self.discard_asked if event.key() == Qt.Key.Key_Escape else None

    def event(self, event: QEvent) -> bool:
        # These keys are the table's while it has the focus, whatever the menus use them for.
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent) and self._signal_for(event):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if signal := self._signal_for(event):
            signal.emit()
        else:
            super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """Enter goes on to the cell below."""
        super().closeEditor(editor, hint)
        below = self.currentIndex().siblingAtRow(self.currentIndex().row() + 1)
        entered = hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache
        if entered and below.isValid() and len(self.selectedIndexes()) == 1:
            self.setCurrentIndex(below)


MIXED = "mixed"
"""The empty text of a grid whose empty cells stand for several values that differ."""


class NumberGrid(QWidget):
    """`apply` is given the whole matrix after an edit, and its owner then shows the new values.

    If it raises `InputError`, the entries wait, marked, and go with the next edit: so a user can pass through
    values that are wrong together on the way to ones that are right. With no `apply` the grid is read-only.
    `total` names a last column that sums each row. `snug` gives each column no more width than its own values need.
    """

    waiting_changed = Signal()

    def __init__(self, apply: Callable[[Floats], None] | None, total: str = "", *, snug: bool = False) -> None:
        super().__init__()
        self._apply, self._snug = apply, snug
        self.model = GridModel(self, total, read_only=apply is None)
        self.table = table = GridView()
        table.setModel(self.model)
        self.message = label(wrap=True)
        self.message.hide()
        flexible(self.message)
        vbox((table, 1), self.message, on=self, spacing=2)
        table.typing.typed.connect(self._take_typed)
        table.copy_asked.connect(self._copy)
        table.discard_asked.connect(self.discard)
        table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        table.addAction(action(self, "Copy", self._copy))
        table.addAction(action(self, "Copy with Headings", lambda: self._copy(headings=True)))
        if apply:
            table.paste_asked.connect(self._paste)
            table.clear_asked.connect(self._clear)
            table.addActions([action(self, "Paste", self._paste), action(self, "Clear", self._clear)])

    def show_values(
        self,
        rows: list[str],
        columns: list[str],
        values: Floats,
        *,
        defaults: Floats | None = None,
        editable: Flags | None = None,
        empty_text: str = "",
        words: Mapping[GridPosition, str] | None = None,
    ) -> None:
        """NaN is an empty cell. Entries that are waiting stay so long as the headings and values are the same."""
        values = np.array(values, dtype=float).reshape(len(rows), len(columns))
        contents = GridContents(
            list(rows),
            list(columns),
            values,
            values if defaults is None else np.broadcast_to(defaults, values.shape),
            np.broadcast_to(True if editable is None else editable, values.shape) & (self._apply is not None),
            empty_text,
            words or {},
        )
        if not contents.has_values_of(self.model.contents):
            self.discard()
        if values.shape == self.model.contents.values.shape:
            self.model.show_contents(contents)
        else:
            self._reshape(contents)
        self.table.fit_columns(contents, self._snug)
        self.table.viewport().update()

    def discard(self) -> None:
        """Drop the entries that are waiting."""
        self.model.waiting = {}
        self._say("")
        self.waiting_changed.emit()

    def as_typed(self) -> Floats:
        """The values with the waiting entries over them. Raises an `InputError` if one is not a number."""
        values = self.model.contents.values.copy()
        for place, entry in self.model.waiting.items():
            try:
                values[place] = read_typed(entry) if isinstance(entry, str) else entry
            except InputError as error:
                raise error.within(self._name(place)) from None
        return values

    def selected(self) -> Flags:
        """Whether each entry is selected [row, column]."""
        chosen = np.zeros(self.model.contents.values.shape, dtype=bool)
        selection = self.table.selectionModel().selection()
        for part in map(selection.at, range(selection.count())):
            chosen[part.top() : part.bottom() + 1, part.left() : part.right() + 1] = True
        return chosen

    def selected_rows(self) -> Flags:
        """Whether each row has a selected entry."""
        return np.asarray(self.selected().any(axis=1))

    def toggle_row(self, row: int) -> None:
        """In a square table, select only this row's diagonal entry, or nothing if only this row was selected."""
        if np.flatnonzero(self.selected_rows()).tolist() == [row]:
            self.table.clearSelection()
        else:
            flag = QItemSelectionModel.SelectionFlag.ClearAndSelect
            self.table.selectionModel().setCurrentIndex(self.model.index(row, row), flag)

    def _reshape(self, contents: GridContents) -> None:
        table, model, selection = self.table, self.model, QItemSelection()
        chosen, current = np.argwhere(self.selected()).tolist(), table.currentIndex()
        row, column = current.row(), current.column()
        scrolled = [(bar, bar.value()) for bar in (table.horizontalScrollBar(), table.verticalScrollBar())]
        model.show_contents(contents)
        for index in (model.index(down, across) for down, across in chosen):
            selection.select(index, index)
        table.selectionModel().setCurrentIndex(model.index(row, column), QItemSelectionModel.SelectionFlag.NoUpdate)
        table.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.Select)
        table.doItemsLayout()
        for bar, position in scrolled:
            bar.setValue(position)

    def _take_typed(self, row: int, column: int, text: str) -> None:
        entry: Entry
        try:
            entry = read_typed(text)
        except InputError:
            entry = text
        chosen = self.selected()
        if not chosen[row, column]:
            chosen[:] = False
            chosen[row, column] = True
        self._fill(chosen, entry)

    def _clear(self) -> None:
        contents = self.model.contents
        chosen = self.selected() & contents.editable
        # A mixed entry is empty already, so its owner would see no edit. It is given its default instead.
        mixed = chosen & np.isnan(contents.values) & (contents.empty_text == MIXED)
        entries = np.where(mixed, contents.defaults, math.nan)
        self._enter({(row, column): float(entries[row, column]) for row, column in np.argwhere(chosen).tolist()})
        if (mixed & np.isnan(entries)).any() and not self.model.waiting:
            self._say("An entry whose default is mixed too was left as it is. Show its parts to clear them.")

    def _fill(self, chosen: Flags, entry: Entry) -> None:
        rows, columns = np.nonzero(chosen & self.model.contents.editable)
        self._enter(dict.fromkeys(zip(rows.tolist(), columns.tolist(), strict=True), entry))

    def _paste(self) -> None:
        chosen = self.selected()
        try:
            if not chosen.any():
                raise InputError("click the cell where the block should begin")
            block = read_block(QApplication.clipboard().text())
            if block.size == 1 and (chosen & self.model.contents.editable).any():
                self._fill(chosen, float(block[0, 0]))
            else:
                self._enter(self._placed(block, *np.argwhere(chosen).min(axis=0).tolist()))
        except InputError as error:
            self._say(f"Nothing was pasted. {sentence(str(error))}")

    def _placed(self, block: Floats, top: int, left: int) -> dict[GridPosition, Entry]:
        contents = self.model.contents
        down, across = len(contents.rows) - top, len(contents.columns) - left
        if block.shape[0] > down or block.shape[1] > across:
            raise InputError(
                f"the block is {block.shape[0]} down by {block.shape[1]} across, "
                f"and from the selected cell there is room for {down} by {across}"
            )
        entries: dict[GridPosition, Entry] = {}
        for (row, column), value in np.ndenumerate(block):
            place = top + row, left + column
            if contents.editable[place]:
                entries[place] = float(value)
            elif not math.isnan(value) and value != contents.values[place]:
                raise InputError("this cell cannot be changed", self._name(place))
        return entries

    def _enter(self, entries: Mapping[GridPosition, Entry]) -> None:
        if not entries or self._apply is None:
            return
        self.model.waiting = waiting = {**self.model.waiting, **entries}
        try:
            values = self.as_typed()
            self.discard()
            self._apply(values)
        except InputError as error:
            in_use = self.model.contents.values
            self.model.waiting = {place: entry for place, entry in waiting.items() if entry != in_use[place]}
            self._say(f"{sentence(str(error))} The entries in red are not applied; Esc drops them.")
            self.waiting_changed.emit()

    def _copy(self, headings: bool = False) -> None:
        chosen, contents = self.selected(), self.model.contents
        rows, columns = (np.flatnonzero(chosen.any(axis=axis)).tolist() for axis in (1, 0))
        if not rows or not chosen[np.ix_(rows, columns)].all():
            self._say("Nothing was copied. Select a block of cells.")
            return
        lines = [[self.model.in_full((row, column)) for column in columns] for row in rows]
        if headings:
            lines = [[_heading(contents.rows[row]), *line] for row, line in zip(rows, lines, strict=True)]
            lines.insert(0, ["", *(_heading(contents.columns[column]) for column in columns)])
        text = io.StringIO()
        csv.writer(text, "excel-tab", lineterminator="\n").writerows(lines)
        QApplication.clipboard().setText(text.getvalue())

    def _name(self, place: GridPosition) -> str:
        contents = self.model.contents
        return " ".join(f"{contents.rows[place[0]]}, {contents.columns[place[1]]}".split())

    def _say(self, text: str) -> None:
        say_or_hide(self.message, text)
        self.table.viewport().update()


def _heading(name: str) -> str:
    return str(as_cell(" ".join(name.split())))
