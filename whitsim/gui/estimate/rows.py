"""The rows of a fit's table: which are left out and why, and the means to leave out more."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QHeaderView, QPushButton, QTableView, QVBoxLayout, QWidget

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Flags, Ints
from whitsim.errors import InputError
from whitsim.gui.estimate.filters import Filters
from whitsim.gui.estimate.setup import Setup, cell
from whitsim.gui.findings.panes import WrappedText
from whitsim.gui.widgets import is_dark, label, muted_colour
from whitsim.presentation.wording import counted, listed, sentence

_Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_ROOT = QModelIndex()


class RowsModel(QAbstractTableModel):
    """The columns in use come first, each headed with its role. The last says why a row is left out."""

    def __init__(self) -> None:
        super().__init__()
        self.shown: Ints = np.zeros(0, dtype=np.int64)
        self._numbers = self.shown
        self._columns: list[tuple[DataColumn, str]] = []
        self._exclusions: dict[str, Flags] = {}

    def show_rows(self, setup: Setup, exclusions: dict[str, Flags], shown: Ints) -> None:
        used = [(each, role.label) for role in setup.kind.roles for each in setup.columns(role.name)]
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

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if role != _Role.DisplayRole:
            return None
        if orientation == Qt.Orientation.Vertical:
            return str(self._numbers[self.shown[section]])
        if section == len(self._columns):
            return "Left out"
        column, part = self._columns[section]
        return f"{column.name}\n({part.lower() or 'not used'})"

    def data(self, index: _Index, role: int = _Role.DisplayRole) -> Any:
        row = int(self.shown[index.row()])
        why = next((why for why, rows in self._exclusions.items() if rows[row]), "")
        if role == _Role.ForegroundRole and why:
            return muted_colour()
        if role == _Role.BackgroundRole and why:
            return QColor(128, 128, 128, 50)
        if index.column() == len(self._columns):
            return why if role == _Role.DisplayRole else None
        column, part = self._columns[index.column()]
        if role == _Role.TextAlignmentRole and not column.categories:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role == _Role.BackgroundRole and part and np.isnan(column.values[row]):
            return QColor("#4A3D14" if is_dark() else "#FFF4D6")
        return cell(column, row) if role == _Role.DisplayRole else None


class RowsView(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.left_out: frozenset[int] = frozenset()
        self.title = "Rows"
        self._setup: Setup | None = None
        self._of_fit: Sequence[str] = ()
        self.filters, self.summary = Filters(), WrappedText(label(wrap=True), 5)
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
        column, buttons = QVBoxLayout(self), QHBoxLayout()
        column.setContentsMargins(0, 4, 0, 0)
        for each in (self.add_filter, self.leave_out, self.put_back, self.only_odd):
            buttons.addWidget(each)
        buttons.addStretch()
        column.addLayout(buttons)
        for widget in (self.filters, self.summary, self.table):
            column.addWidget(widget, widget is self.table)
        self.add_filter.clicked.connect(self.filters.add)
        self.filters.changed.connect(self.changed)
        self.leave_out.clicked.connect(lambda: self.set_left_out(self.left_out | self._selected()))
        self.put_back.clicked.connect(
            lambda: self.set_left_out(self.left_out - (self._selected() & self.left_out or self.left_out))
        )
        self.only_odd.toggled.connect(self._show)
        self.table.selectionModel().selectionChanged.connect(self._enable)
        self.model.modelReset.connect(self.table.resizeColumnsToContents)

    def show_setup(self, setup: Setup) -> None:
        self.left_out = setup.left_out
        self.filters.show_conditions(setup.source, setup.conditions)

    def show_rows(self, setup: Setup, cautions: Sequence[str] = ()) -> None:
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
        lines = [
            f"{counted(rows, 'row')}, numbered {'as in the spreadsheet' if is_read else 'from 1'}."
            + f" Left out: {listed(reasons)}." * bool(reasons)
        ]
        self.summary.say("\n".join([sentence(fault.cause)] if fault.cause else [*lines, *self._of_fit]))
        blanks = [np.isnan(each.values) for role in setup.roles for each in setup.columns(role)]
        odd = np.logical_or.reduce([np.full(rows, not self.only_odd.isChecked()), *blanks, *exclusions.values()])
        self.model.show_rows(setup, exclusions, np.flatnonzero(odd))
        self.add_filter.setEnabled(rows > 0)
        self._enable()

    def _enable(self) -> None:
        self.leave_out.setEnabled(self.table.selectionModel().hasSelection())
        self.put_back.setEnabled(bool(self.left_out))
