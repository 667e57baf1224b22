"""The dialog that adds a user's own columns to the project, from a file or the clipboard."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QWidget

from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.project.data import own_column_of
from whitsim.errors import InputError
from whitsim.files.observations.columns import columns_of_table
from whitsim.gui.dialogs import dialog_buttons
from whitsim.gui.layouts import STYLE_MARGINS, hbox, vbox
from whitsim.gui.preview import ColumnRole, ColumnsOfRoles, Reading, TableImport, TablePreview
from whitsim.gui.preview.columns import data_columns, notes_on_columns
from whitsim.gui.preview.reading import TableSource
from whitsim.gui.runner import Runner
from whitsim.model.selections import OwnColumn
from whitsim.progress import Progress
from whitsim.reading import InputTable

_KEPT = ColumnRole("kept", "Keep", many=True, hint="The column is kept in the project, for any analysis.")


class OwnColumnsImport(TableImport):
    """Keeps every column that has anything in it, unless the user says otherwise."""

    def __init__(self) -> None:
        super().__init__([_KEPT])

    def guessed(self, table: InputTable) -> ColumnsOfRoles:
        filled = [name for name, column in table.cells.items() if any(column.texts.values())]
        return {_KEPT.name: filled or table.columns}

    def converted(
        self, table: InputTable, columns: ColumnsOfRoles, progress: Progress
    ) -> tuple[list[DataColumn], Sequence[str]]:
        found = columns_of_table(table, dated=True)
        kept = [each for name, each in zip(table.columns, found, strict=False) if name in columns[_KEPT.name]]
        for column in kept:
            if column.problem and not column.categories:
                raise InputError(column.problem)
        # After the table's own columns come any that are worked out from them, such as the days at liberty.
        kept += [each for each in found[len(table.columns) :] if not each.problem]
        undated = [f"The rows have no dates ({kept[0].time_problem})."] if kept[0].time_problem else []
        return kept, [*notes_on_columns(kept), *undated]

    def kinds(self, table: InputTable, columns: ColumnsOfRoles, data: Sequence[DataColumn]) -> dict[str, str]:
        kept = [name for name in table.columns if name in columns[_KEPT.name]]
        return {name: _kind_of(column) for name, column in zip(kept, data, strict=False)}


def _kind_of(column: DataColumn) -> str:
    if column.categories:
        return "text"
    if column.times is not None and np.array_equal(column.values, column.times / (12 if column.step == "month" else 1)):
        return f"{column.step}s"
    return ""


class OwnColumnsDialog(QDialog):
    def __init__(self, parent: QWidget, runner: Runner, source: TableSource) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Add Your Own Columns")
        self.preview, self.dated = TablePreview(runner, OwnColumnsImport()), QCheckBox()
        self.dated.setChecked(True)
        self.dated.hide()
        buttons, self.add = dialog_buttons(self, "&Add", self.accept)
        vbox((self.preview, 1), hbox(self.dated, (buttons, 1)), on=self, margins=STYLE_MARGINS)
        self.resize(QSize(820, 540).boundedTo(self.screen().availableSize()))
        self.finished.connect(self.preview.cancel)
        self.preview.started.connect(lambda: self.add.setEnabled(False))
        self.preview.changed.connect(self._take)
        self.preview.open(source)

    def columns(self) -> list[OwnColumn]:
        """Return the columns that are to be kept."""
        reading = self.preview.reading
        assert reading is not None
        source = "the clipboard" if isinstance(reading.source, str) else reading.name
        columns = [own_column_of(each, source) for each in data_columns(reading)]
        if self.dated.isChecked():
            return columns
        return [each.model_copy(update={"by": None, "times": None}) for each in columns]

    def _take(self, reading: Reading) -> None:
        step = reading.data[0].step if reading.data else None
        self.dated.setText(f"Date the rows by their {step}s (otherwise they are taken in order)")
        self.dated.setVisible(step is not None)
        self.add.setEnabled(not reading.problem)
