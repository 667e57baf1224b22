"""The rows of a fit's table: which are left out and why, and the filters that leave out more."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QHeaderView, QPushButton, QTableView, QWidget

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Flags, Ints
from whitsim.errors import InputError
from whitsim.gui.controls.choices import narrow, refill
from whitsim.gui.estimate.setup import COMPARISONS, FitSetup, RowCondition, SourceTable, cell_text
from whitsim.gui.findings.panes import WrappedText
from whitsim.gui.layouts import Stretch, hbox, vbox
from whitsim.gui.widgets import error_colour, is_dark, label, muted_colour
from whitsim.presentation.wording import counted, listed, sentence

_Index = QModelIndex | QPersistentModelIndex

_ItemRole = Qt.ItemDataRole

_ROOT = QModelIndex()


class RowsModel(QAbstractTableModel):
    """The columns in use come first, each headed with its role. The last says why a row is left out."""

    def __init__(self) -> None:
        super().__init__()
        self.shown: Ints = np.zeros(0, dtype=np.int64)
        self._numbers = self.shown
        self._columns: list[tuple[DataColumn, str]] = []
        self._exclusions: dict[str, Flags] = {}

    def show_rows(self, setup: FitSetup, exclusions: dict[str, Flags], shown: Ints) -> None:
        used = [(each, role.label) for role in setup.method.roles for each in setup.columns(role.name)]
        columns = used + [(each, "") for each in setup.source.columns if all(each is not one for one, _ in used)]
        is_alike = len(shown) > 0 and columns == self._columns and np.array_equal(shown, self.shown)
        if not is_alike:
            self.beginResetModel()
        self._columns, self._exclusions, self.shown = columns, exclusions, shown
        self._numbers = setup.source.numbers
        if is_alike:
            self.dataChanged.emit(self.index(0, 0), self.index(len(shown) - 1, len(columns)))
        else:
            self.endResetModel()

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.shown)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._columns) + 1

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _ItemRole.DisplayRole) -> Any:
        if role != _ItemRole.DisplayRole:
            return None
        if orientation == Qt.Orientation.Vertical:
            return str(self._numbers[self.shown[section]])
        if section == len(self._columns):
            return "Left out"
        column, part = self._columns[section]
        return f"{column.name}\n({part.lower() or 'not used'})"

    def data(self, index: _Index, role: int = _ItemRole.DisplayRole) -> Any:
        row = int(self.shown[index.row()])
        why = next((why for why, rows in self._exclusions.items() if rows[row]), "")
        if role == _ItemRole.ForegroundRole and why:
            return muted_colour()
        if role == _ItemRole.BackgroundRole and why:
            return QColor(128, 128, 128, 50)
        if index.column() == len(self._columns):
            return why if role == _ItemRole.DisplayRole else None
        column, part = self._columns[index.column()]
        if role == _ItemRole.TextAlignmentRole and not column.categories:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role == _ItemRole.BackgroundRole and part and np.isnan(column.values[row]):
            return QColor("#4A3D14" if is_dark() else "#FFF4D6")
        return cell_text(column, row) if role == _ItemRole.DisplayRole else None


class RowsView(QWidget):
    """Shows which rows of the table are left out and why, and lets the user leave out more."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.left_out: frozenset[int] = frozenset()
        self.title = "Rows"
        self._setup: FitSetup | None = None
        self._of_fit: Sequence[str] = ()
        self.filters, self.summary = RowFilters(), WrappedText(label(wrap=True), 5)
        self.model, self.table = RowsModel(), QTableView(wordWrap=False)
        self.table.setModel(self.model)
        self.table.setAccessibleName("Rows")
        self.table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.table.setTabKeyNavigation(False)
        self.table.setCornerButtonEnabled(False)
        across, down = self.table.horizontalHeader(), self.table.verticalHeader()
        across.setStretchLastSection(True)
        across.setHighlightSections(False)
        across.setResizeContentsPrecision(30)
        down.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        down.setMinimumSectionSize(self.fontMetrics().height())
        down.setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.add_filter, self.leave_out = QPushButton("Add filter"), QPushButton("Leave out selected")
        self.put_back, self.only_odd = QPushButton("Put back"), QCheckBox("Show only rows left out or with blanks")
        self.put_back.setToolTip("Put back the selected rows that were left out by hand or, with none selected, all")
        buttons = hbox(self.add_filter, self.leave_out, self.put_back, self.only_odd, Stretch())
        vbox(buttons, self.filters, self.summary, (self.table, 1), on=self, margins=(0, 4, 0, 0))
        self.add_filter.clicked.connect(self.filters.add)
        self.filters.changed.connect(self.changed)
        self.leave_out.clicked.connect(lambda: self.set_left_out(self.left_out | self._selected()))
        self.put_back.clicked.connect(
            lambda: self.set_left_out(self.left_out - (self._selected() & self.left_out or self.left_out))
        )
        self.only_odd.toggled.connect(self._show)
        self.table.selectionModel().selectionChanged.connect(self._enable)
        self.model.modelReset.connect(self.table.resizeColumnsToContents)

    def show_setup(self, setup: FitSetup) -> None:
        self.left_out = setup.left_out
        self.filters.show_conditions(setup.source, setup.conditions)

    def show_rows(self, setup: FitSetup, cautions: Sequence[str] = ()) -> None:
        """`cautions` are those of the fit, which leaves out rows for reasons of its own."""
        self._setup, self._of_fit = setup, [each for each in cautions if each.startswith("Left out")]
        self._show()

    def set_left_out(self, rows: frozenset[int]) -> None:
        self.left_out = rows
        self.table.clearSelection()
        self.changed.emit()

    def _selected(self) -> frozenset[int]:
        spans = self.table.selectionModel().selection().toList()
        return frozenset(row for span in spans for row in self.model.shown[span.top() : span.bottom() + 1].tolist())

    def _show(self) -> None:
        if (setup := self._setup) is None:
            return
        rows, fault = setup.source.rows, InputError("")
        try:
            exclusions = setup.exclusions()
        except InputError as error:
            exclusions, fault = {}, error
        self.filters.mark(fault.place)
        kept = rows - sum(int(flags.sum()) for flags in exclusions.values())
        self.title = f"Rows and filter ({kept:,} of {rows:,})" if exclusions else f"Rows and filter ({rows:,})"
        reasons = [f"{flags.sum():,} {why}" for why, flags in exclusions.items()]
        is_read = any(each.row_numbers is not None for each in setup.source.columns)
        count = f"{counted(rows, 'row')}, numbered {'as in the spreadsheet' if is_read else 'from 1'}."
        if reasons:
            count += f" Left out: {listed(reasons)}."
        self.summary.say("\n".join([sentence(fault.cause)] if fault.cause else [count, *self._of_fit]))
        blanks = [np.isnan(each.values) for role in setup.roles for each in setup.columns(role)]
        odd = np.logical_or.reduce([np.full(rows, not self.only_odd.isChecked()), *blanks, *exclusions.values()])
        self.model.show_rows(setup, exclusions, np.flatnonzero(odd))
        self.add_filter.setEnabled(rows > 0)
        self._enable()

    def _enable(self) -> None:
        self.leave_out.setEnabled(self.table.selectionModel().hasSelection())
        self.put_back.setEnabled(bool(self.left_out))


_MOST_LISTED = 200


class ConditionRow(QWidget):
    """One condition that a row must meet to be fitted."""

    changed = Signal()

    def __init__(self, source: SourceTable, condition: RowCondition) -> None:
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

    def condition(self) -> RowCondition:
        return RowCondition(self.column.currentData(), self.comparison.currentData(), self.value.currentText().strip())

    def _offer(self) -> None:
        names = self._source.columns[self.column.currentIndex()].categories
        refill(self.comparison, dict(list(COMPARISONS.items())[: 2 if names else None]))
        with QSignalBlocker(self.value):
            self.value.clear()
            self.value.addItems(sorted(names)[:_MOST_LISTED])
            self.value.setCurrentIndex(-1)


class RowFilters(QWidget):
    """The list of conditions that a row must meet to be fitted."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[ConditionRow] = []
        self._source, self._column = SourceTable(""), vbox(on=self, spacing=3)

    def conditions(self) -> tuple[RowCondition, ...]:
        return tuple(row.condition() for row in self.rows)

    def show_conditions(self, source: SourceTable, conditions: Sequence[RowCondition]) -> None:
        self._source = source
        for row in list(self.rows):
            self._drop(row)
        for each in conditions:
            self._add(each)

    def add(self) -> None:
        """Add a condition, on a column of text if there is one, since those are most often filtered."""
        first = min(self._source.columns, key=lambda each: not 0 < len(each.categories) < _MOST_LISTED // 10)
        self._add(RowCondition(first.name, "=", "")).column.setFocus()

    def mark(self, place: str) -> None:
        for number, row in enumerate(self.rows, 1):
            is_wrong = place == f"filter {number}"
            row.lead.setStyleSheet(f"color: {error_colour()}; font-weight: bold" if is_wrong else "")

    def _add(self, condition: RowCondition) -> ConditionRow:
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
