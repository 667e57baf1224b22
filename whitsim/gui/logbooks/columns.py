"""Which column of the file plays each part, as guessed and open to correction."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QWidget

from whitsim.errors import InputError
from whitsim.files.observations.logbooks import RowFormat, columns_for, guessed_unit
from whitsim.files.tables import InputTable
from whitsim.gui.controls.lists import narrow, refill

_LABELS = {"date": "Date or month", "area": "Fishing area", "cell": "or cell", "days": "Effort", "kg": "Catch"}
_HINTS = {
    "year": "Only where the month is in a column by itself.",
    "area": "Areas go to cells by the fishery's map.",
    "cell": "For a file that names the fishery's cells, in place of areas.",
    "sector": "Only where two sectors use the same gear.",
    "count": "With none, each row is one fish.",
}


@dataclass(frozen=True)
class Opened:
    table: InputTable
    guesses: Mapping[str, str]
    labels: Mapping[str, str]
    """Each column's heading, with its first value."""


def opened(table: InputTable, form: RowFormat) -> Opened:
    labels = {}
    for column in table.columns:
        labels[column] = table.heading(column)
        with suppress(InputError):
            first = next(filter(None, (table.text(index, column) for index in range(min(len(table), 50)))), "")
            labels[column] += f"  ({first[:24]}, …)" * bool(first)
    return Opened(table, columns_for(table, form), labels)


class ColumnInputs(QWidget):
    changed = Signal()

    def __init__(self, form: RowFormat) -> None:
        super().__init__()
        self._form = form
        self._table: InputTable | None = None
        self.boxes, self.unit = {part: narrow(QComboBox(maxVisibleItems=24)) for part in form.headings}, QComboBox()
        rows = QFormLayout(self)
        rows.setContentsMargins(6, 6, 6, 0)
        rows.setVerticalSpacing(4)
        for part, box in self.boxes.items():
            rows.addRow(_LABELS.get(part, part.title()), box)
            box.setAccessibleName(_LABELS.get(part, part.title()))
            box.setToolTip(_HINTS.get(part, ""))
            box.currentIndexChanged.connect(lambda _, part=part: self._take(part))
            if part == form.measured:
                rows.addRow("in", self.unit)
        self.unit.setAccessibleName("Unit")
        self.unit.addItems(list(form.units))
        self.unit.currentIndexChanged.connect(self.changed)

    def show_table(self, found: Opened) -> None:
        """In silence."""
        self._table = found.table
        for part, box in self.boxes.items():
            refill(box, {"": "(none)", **found.labels})
            self._set(part, found.guesses.get(part, ""))
        self._guess_unit()

    def columns(self) -> dict[str, str]:
        return {part: box.currentData() for part, box in self.boxes.items() if box.currentData()}

    def _set(self, part: str, column: str) -> None:
        with QSignalBlocker(self.boxes[part]):
            self.boxes[part].setCurrentIndex(self.boxes[part].findData(column))

    def _take(self, part: str) -> None:
        """A column plays one part, and a place is an area or a cell."""
        column = self.boxes[part].currentData()
        for other, chosen in self.columns().items():
            if column and other != part and (chosen == column or {part, other} == {"area", "cell"}):
                self._set(other, "")
        if part == self._form.measured:
            self._guess_unit()
        self.changed.emit()

    def _guess_unit(self) -> None:
        unit = guessed_unit(self._table, self._form, self.columns()) if self._table else None
        with QSignalBlocker(self.unit):
            self.unit.setCurrentIndex(max(self.unit.findText(unit or ""), 0))
