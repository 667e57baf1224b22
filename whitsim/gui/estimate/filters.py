"""Conditions that a row must meet to be fitted."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from whitsim.gui.controls.choices import narrow, refill
from whitsim.gui.estimate.setup import COMPARISONS, Condition, Source
from whitsim.gui.widgets import error_colour, label

_MOST_LISTED = 200


class ConditionRow(QWidget):
    changed = Signal()

    def __init__(self, source: Source, condition: Condition) -> None:
        super().__init__()
        self._source, self.lead = source, label("Keep rows where")
        self.column, self.comparison, self.value = narrow(QComboBox()), QComboBox(), narrow(QComboBox(editable=True))
        self.value.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.value.setCompleter(None)  # type: ignore[arg-type]
        self.remove = QPushButton("Remove", autoDefault=False)
        refill(self.column, {each.name: each.name for each in source.columns})
        self.column.setCurrentIndex(self.column.findData(condition.column))
        self._offer()
        self.comparison.setCurrentIndex(max(self.comparison.findData(condition.comparison), 0))
        self.value.setEditText(condition.value)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.lead)
        for box, name in ((self.column, "Column"), (self.comparison, "Comparison"), (self.value, "Value")):
            box.setAccessibleName(name)
            row.addWidget(box, 1)
        row.addWidget(self.remove)
        self.column.currentIndexChanged.connect(self._offer)
        for box in (self.column, self.comparison, self.value):
            box.currentIndexChanged.connect(self.changed)
        if edit := self.value.lineEdit():
            edit.setPlaceholderText("A value, or several with commas")
            edit.editingFinished.connect(self.changed)

    def condition(self) -> Condition:
        return Condition(self.column.currentData(), self.comparison.currentData(), self.value.currentText().strip())

    def _offer(self) -> None:
        names = self._source.columns[self.column.currentIndex()].categories
        refill(self.comparison, dict(list(COMPARISONS.items())[: 2 if names else None]))
        with QSignalBlocker(self.value):
            self.value.clear()
            self.value.addItems(sorted(names)[:_MOST_LISTED])
            self.value.setCurrentIndex(-1)


class Filters(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[ConditionRow] = []
        self._source, self._column = Source(""), QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(3)

    def conditions(self) -> tuple[Condition, ...]:
        return tuple(row.condition() for row in self.rows)

    def show_conditions(self, source: Source, conditions: Sequence[Condition]) -> None:
        self._source = source
        for row in list(self.rows):
            self._drop(row)
        for each in conditions:
            self._add(each)

    def add(self) -> None:
        """On a column of text if there is one, since those are most often filtered."""
        first = min(self._source.columns, key=lambda each: not 0 < len(each.categories) < _MOST_LISTED // 10)
        self._add(Condition(first.name, "=", "")).column.setFocus()

    def mark(self, place: str) -> None:
        for number, row in enumerate(self.rows, 1):
            row.lead.setStyleSheet(f"color: {error_colour()}; font-weight: bold" * (place == f"filter {number}"))

    def _add(self, condition: Condition) -> ConditionRow:
        self.rows.append(row := ConditionRow(self._source, condition))
        self._column.addWidget(row)
        row.changed.connect(self.changed)
        row.remove.clicked.connect(lambda: self._drop(row))
        row.remove.clicked.connect(self.changed)
        return row

    def _drop(self, row: ConditionRow) -> None:
        self.rows.remove(row)
        row.blockSignals(True)
        row.hide()
        row.deleteLater()
