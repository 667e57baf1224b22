"""What a grid shows: its owner's values, and over them any entries that have not been accepted."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from html import escape

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QFont, QPalette
from PySide6.QtWidgets import QApplication

from whitsim.arrays import Flags, Floats
from whitsim.gui.widgets import error_colour, is_dark, muted_colour
from whitsim.reading import write_number

Index = QModelIndex | QPersistentModelIndex

GridPosition = tuple[int, int]

Entry = float | str
"""An entry is text only if what was typed is not a number."""

_Role = Qt.ItemDataRole

_ROOT = QModelIndex()


def format_entry(value: float) -> str:
    """Write an entry as a user would type it: six significant figures, or all of a large number's whole part.

    Unlike `format_number`, this gives a power of ten to all that are under 0.0001, as most catchabilities are.
    """
    return f"{value:,.0f}" if 1e5 <= abs(value) < 1e15 else f"{value:,.6g}"


def changed_colour() -> QColor:
    return QColor("#5C4A12" if is_dark() else "#FFEFB8")


@dataclass(frozen=True, eq=False)
class GridContents:
    rows: list[str]
    columns: list[str]
    values: Floats
    defaults: Floats
    editable: Flags
    empty_text: str = ""
    words: Mapping[GridPosition, str] = field(default_factory=dict)
    """What particular cells say while they are empty."""

    def has_values_of(self, other: "GridContents") -> bool:
        same_places = (self.rows, self.columns) == (other.rows, other.columns)
        return same_places and np.array_equal(self.values, other.values, equal_nan=True)


class GridModel(QAbstractTableModel):
    """With a `total`, a last column of that name sums each row as it is shown."""

    def __init__(self, parent: QObject, total: str, read_only: bool) -> None:
        super().__init__(parent)
        nothing = np.zeros((0, 0))
        self.contents = GridContents([], [], nothing, nothing, nothing > 0)
        self.waiting: dict[GridPosition, Entry] = {}
        self._total, self._read_only = total, read_only

    def show_contents(self, contents: GridContents) -> None:
        if contents.values.shape != self.contents.values.shape:
            self.beginResetModel()
            self.contents = contents
            self.endResetModel()
        else:
            self.contents = contents
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, max(self.columnCount() - 1, 0))
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, max(self.rowCount() - 1, 0))

    def entry(self, place: GridPosition) -> Entry:
        return self.waiting.get(place, float(self.contents.values[place]))

    def in_full(self, place: GridPosition) -> str:
        entry = self.entry(place)
        return entry if isinstance(entry, str) else write_number(entry)

    def is_changed(self, place: GridPosition) -> bool:
        value, default = self.contents.values[place], self.contents.defaults[place]
        return not (math.isclose(value, default, rel_tol=1e-12) or (math.isnan(value) and math.isnan(default)))

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.contents.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.contents.columns) + bool(self._total)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> object:
        across = orientation == Qt.Orientation.Horizontal
        names = [*self.contents.columns, self._total] if across else self.contents.rows
        if section >= len(names) or role not in (_Role.DisplayRole, _Role.ToolTipRole):
            return None
        return names[section] if role == _Role.DisplayRole else f"<nobr>{escape(names[section])}</nobr>"

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid() or index.column() == len(self.contents.columns):
            return Qt.ItemFlag.NoItemFlags
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return flags | Qt.ItemFlag.ItemIsEditable if self.contents.editable[index.row(), index.column()] else flags

    def data(self, index: Index, role: int = _Role.DisplayRole) -> object:
        place = index.row(), index.column()
        if role == _Role.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if index.column() == len(self.contents.columns):
            return self._total_data(index.row(), role)
        match role:
            case _Role.DisplayRole:
                empty = place not in self.waiting and math.isnan(self.contents.values[place])
                return (empty and self.contents.words.get(place)) or self._text(self.entry(place))
            case _Role.EditRole:
                return self.in_full(place)
            case _Role.ToolTipRole if place in self.waiting:
                return f"Not applied. In use: {self._tip(self.contents.values[place])}"
            case _Role.ToolTipRole if self.is_changed(place):
                return f"Default: {self._tip(self.contents.defaults[place])}"
            case _Role.FontRole if place in self.waiting or self.is_changed(place):
                font = QFont()
                font.setBold(True)
                font.setItalic(place in self.waiting)
                return font
            case _Role.BackgroundRole:
                return self._background(place)
            case _Role.ForegroundRole if place in self.waiting:
                return QColor(error_colour())
            case _Role.ForegroundRole if math.isnan(self.contents.values[place]):
                return muted_colour()
        return None

    def _text(self, entry: Entry) -> str:
        if isinstance(entry, str):
            return entry
        return self.contents.empty_text if math.isnan(entry) else format_entry(entry)

    def _tip(self, value: float) -> str:
        return self._text(value) or "empty"

    def _background(self, place: GridPosition) -> QColor | None:
        if place in self.waiting:
            return QColor("#55201B" if is_dark() else "#FCE1DE")
        if self.is_changed(place):
            return changed_colour()
        return None if self._read_only or self.contents.editable[place] else _locked_colour()

    def _total_data(self, row: int, role: int) -> object:
        if role == _Role.DisplayRole:
            entries = [self.entry((row, column)) for column in range(len(self.contents.columns))]
            return format_entry(np.nansum([each for each in entries if not isinstance(each, str)]))
        if role == _Role.ForegroundRole:
            return QColor(error_colour()) if any(place[0] == row for place in self.waiting) else muted_colour()
        return _locked_colour() if role == _Role.BackgroundRole else None


def _locked_colour() -> QColor:
    return QApplication.palette().color(QPalette.ColorRole.Window)
