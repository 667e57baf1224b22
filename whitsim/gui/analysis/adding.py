"""Adding selections to the project: a series of a run, or columns from a file or the clipboard."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QListWidget,
    QListWidgetItem,
    QVBoxLayout,
    QWidget,
)
from shiboken6 import isValid

from whitsim.analysis.project.selected import column_of
from whitsim.files.observations.columns import paste_columns, read_columns
from whitsim.files.project.archive import check_storable
from whitsim.gui import dialogs
from whitsim.gui.analysis.series_form import SeriesForm
from whitsim.gui.context import AppContext
from whitsim.gui.widgets import action, label
from whitsim.model.selections import OwnColumn, Selection, free_selection_name

TABLE_FILES = "Tables (*.csv *.tsv *.txt *.xlsx *.xlsm *.xls *.ods);;All files (*)"


class Adding(QObject):
    added = Signal(list)
    """The names of the new selections."""

    def __init__(self, parent: QWidget, context: AppContext) -> None:
        super().__init__(parent)
        self._parent, self._context = parent, context
        self.series = action(self, "Simulated Series…", self._ask_series)
        self.from_file = action(self, "Columns from a File…", self._read_file, short="From file…")
        self.paste = action(self, "Columns from the Clipboard…", self._paste, short="Paste…")

    def keep(self, selections: Sequence[Selection]) -> None:
        document = self._context.document
        kept = list(document.project.selections)
        for each in selections:
            kept.append(each.model_copy(update={"name": free_selection_name(each.name, kept)}))
        if dialogs.attempt(self._parent, lambda: check_storable(kept)):
            document.change("Add Data", selections=kept)
            self.added.emit([each.name for each in kept[-len(selections) :]])

    def _ask_series(self) -> None:
        form = SeriesForm(self._context.document)
        dialog = AddDialog(self._parent, "Add a Simulated Series", form)
        dialog.accepted.connect(lambda: self.keep([form.series()]))
        dialog.resize(420, 520)
        dialog.open()

    def _read_file(self) -> None:
        if path := dialogs.ask_open(self._parent, "Open a Table", TABLE_FILES):
            self._read(lambda: [column_of(each, path.name) for each in read_columns(path)])

    def _paste(self) -> None:
        text = QApplication.clipboard().text()
        self._read(lambda: [column_of(each, "the clipboard") for each in paste_columns(text)])

    def _read(self, read: Callable[[], list[OwnColumn]]) -> None:
        # Its window may have been closed while a long file was being read.
        self._context.runner.start(
            "Reading", lambda _: read(), lambda found: self._offer(found) if isValid(self) else None
        )

    def _offer(self, columns: list[OwnColumn]) -> None:
        ticks = ColumnTicks(columns)
        dialog = AddDialog(self._parent, "Add Your Own Columns", ticks)
        ticks.list.itemChanged.connect(lambda: dialog.add.setEnabled(bool(ticks.ticked())))
        dialog.add.setEnabled(bool(ticks.ticked()))
        dialog.accepted.connect(lambda: self.keep(ticks.ticked()))
        dialog.resize(520, 400)
        dialog.open()


class AddDialog(QDialog):
    def __init__(self, parent: QWidget, title: str, body: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(title)
        self.body = body
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.add = buttons.addButton("&Add", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(body, 1)
        layout.addWidget(buttons)


class ColumnTicks(QWidget):
    def __init__(self, columns: Sequence[OwnColumn]) -> None:
        super().__init__()
        self._columns, self.list, first = columns, QListWidget(), columns[0]
        self.list.setWordWrap(True)
        self.list.setAccessibleName("Columns")
        for column in columns:
            missing = column.values.count(None)
            readable = missing < len(column.values)
            kind = _kind_of(column)
            words = f"{kind}{f', {missing:,} missing' * bool(missing)}" if readable else column.problem or "empty"
            item = QListWidgetItem(f"{column.name}: {words}. {column.caution or ''}".strip(), self.list)
            item.setCheckState(Qt.CheckState.Checked if readable else Qt.CheckState.Unchecked)
            if not readable:
                item.setFlags(Qt.ItemFlag.NoItemFlags)
        self.dated = QCheckBox(f"Date the rows by their {first.by}s (otherwise they are taken in order)")
        self.dated.setChecked(True)
        undated = "" if first.by else f", with no dates ({first.time_problem or 'none were found'})"
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        words = f"{len(first.values):,} rows from {first.source}{undated}. The ticked columns are kept in the project."
        layout.addWidget(label(words, wrap=True))
        layout.addWidget(self.list)
        layout.addWidget(self.dated)
        self.dated.setVisible(first.by is not None)

    def ticked(self) -> list[OwnColumn]:
        return [
            column if self.dated.isChecked() else column.model_copy(update={"by": None, "times": None})
            for row, column in enumerate(self._columns)
            if self.list.item(row).checkState() == Qt.CheckState.Checked
        ]


def _kind_of(column: OwnColumn) -> str:
    if column.categories:
        return "text, for grouping"
    if column.by == "month" and column.values == tuple(month / 12 for month in column.times or ()):
        return "dates, kept to the month"
    return "years" if column.by == "year" and column.values == column.times else "numbers"
