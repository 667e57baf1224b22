"""What the import dialog asks: the roles of the columns, what each word in the file stands for, and the options."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QWheelEvent
from PySide6.QtWidgets import (
    QComboBox,
    QHeaderView,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from whitsim.analysis.core.methods import NameList, OneOf, Option
from whitsim.files.observations.logbook_columns import RowFormat, check_amounts, columns_for, with_row_for_each_record
from whitsim.files.observations.logbooks import raw_rows, read_mappings, write_mappings
from whitsim.gui import dialogs
from whitsim.gui.controls.choices import narrow
from whitsim.gui.layouts import hbox, vbox
from whitsim.gui.preview import TABLE_FILES, ColumnRole, ColumnsOfRoles, TableImport, one_of_each
from whitsim.gui.widgets import error_colour, label
from whitsim.model.fishery import Fishery
from whitsim.model.logbooks.data import ANY_OTHER, NONE, SKIP, Imported, Match, Raw, Vocabulary, key_of, suggestion
from whitsim.model.logbooks.fleets import Slots
from whitsim.progress import Progress
from whitsim.reading import InputTable

_ROLES = {
    "date": ColumnRole("date", "Date", text=True, hint="A whole date, or a month."),
    "year": ColumnRole("year", "Year", needed=False, text=True, hint="Only where the month is in a column by itself."),
    "area": ColumnRole("area", "Fishing area", text=True, hint="Areas go to cells by the fishery's map."),
    "cell": ColumnRole(
        "cell",
        "Cell",
        needed=False,
        text=True,
        instead_of="area",
        hint="For a file that names the fishery's cells, in place of areas.",
    ),
    "gear": ColumnRole("gear", "Gear", text=True),
    "target": ColumnRole("target", "Target", needed=False, text=True),
    "sector": ColumnRole("sector", "Sector", needed=False, text=True, hint="Only where two sectors use the same gear."),
    "days": ColumnRole("days", "Effort"),
    "kg": ColumnRole("kg", "Catch"),
    "sex": ColumnRole("sex", "Sex", text=True),
    "age": ColumnRole("age", "Age"),
    "count": ColumnRole("count", "Number of fish", needed=False, hint="With none, each row is one fish."),
}


class RowsImport(TableImport):
    """Reads the rows of a logbook or of aged fish, as `Raw` data."""

    def __init__(self, form: RowFormat, fishery: Fishery) -> None:
        units = {form.measured: form.units, "days": (f"{fishery.settings.effort_unit}s",), "count": ("thousands",)}
        super().__init__(
            [replace(_ROLES[part], headings=names, units=units.get(part, ())) for part, names in form.headings.items()]
        )
        self._form, self._fishery = form, fishery

    def shaped(self, table: InputTable) -> InputTable:
        return with_row_for_each_record(table, self._form, self._fishery)

    def guessed(self, table: InputTable) -> ColumnsOfRoles:
        return {part: [name] for part, name in columns_for(table, self._form, fishery=self._fishery).items()}

    def check(self, table: InputTable, columns: ColumnsOfRoles) -> None:
        check_amounts(table, self._form, one_of_each(columns), self._fishery)
        super().check(table, columns)

    def converted(self, table: InputTable, columns: ColumnsOfRoles, progress: Progress) -> tuple[Raw, Sequence[str]]:
        raw = raw_rows(table, self._form, one_of_each(columns), self._fishery, progress=progress)
        # The preview has the notes, so the summary beside it need not repeat them.
        return replace(raw, notes=()), raw.notes


_MOST_LISTED = 150


class _WheellessComboBox(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling the table must not change the names that pass under the pointer."""
        event.ignore()


class NameInputs(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.mappings: dict[str, dict[str, str]] = {}
        self.boxes: dict[tuple[str, str], QComboBox] = {}
        """The list of choices for each word, by its kind and the word."""
        self._listed: list[tuple[str, str]] = []
        self.words, self.table = label(wrap=True), QTableWidget(0, 3)
        self.table.setHorizontalHeaderLabels(["In the file", "Rows", "Stands for"])
        self.table.verticalHeader().hide()
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.table.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.table.setWordWrap(False)
        self.table.setColumnWidth(0, 8 * self.fontMetrics().height())
        self.table.horizontalHeader().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        self.table.horizontalHeader().setStretchLastSection(True)
        self.load, self.save = QPushButton("Load names…"), QPushButton("Save names…")
        self.load.setToolTip("From a table of kind, word and name, or of area and cell")
        self.save.setToolTip("Keep your choices for the next import")
        self.save.setEnabled(False)
        self.load.clicked.connect(self._load)
        self.save.clicked.connect(self._save)
        vbox(self.words, (self.table, 1), hbox(self.load, self.save), on=self, margins=6)

    def show_matches(self, done: Imported) -> int:
        """List the words, unknown ones first, and return how many are unknown. Rows keep their places afterwards."""
        matches = {(each.kind, each.word): each for each in done.matches if each.word}
        order = {key: place for place, key in enumerate(self._listed)}
        keys = sorted(matches, key=lambda key: self._rank(matches[key], order.get(key, len(order))))[:_MOST_LISTED]
        unknown = [each for each in matches.values() if each.name is None]
        # One choice can then settle every target that is not listed.
        if "target" in done.vocabularies and any(
            self._needs_choice(each) for each in matches.values() if each.kind == "target"
        ):
            rows = sum(each.rows for each in unknown if each.kind == "target")
            name = self.mappings.get("target", {}).get(ANY_OTHER)
            matches["target", ANY_OTHER] = Match("target", ANY_OTHER, name, "", name is not None, rows)
            keys.insert(sum(self._needs_choice(matches[key]) for key in keys), ("target", ANY_OTHER))
        if keys != self._listed:
            self._listed, self.boxes = keys, {}
            self.table.setRowCount(0)
            self.table.setRowCount(len(keys))
        for row, key in enumerate(keys):
            self._show_row(row, matches[key], done.vocabularies[key[0]])
        more = ""
        if len(unknown) > _MOST_LISTED:
            more = f" The commonest {_MOST_LISTED} are listed; load a table for the rest."
        self.words.setText(
            f"Rows with an unknown word are left out. Choose what each stands for.{more}"
            if unknown
            else "Every word is known. Check that each means what you expect."
        )
        self.save.setEnabled(any(self.mappings.values()))
        return len(unknown)

    @staticmethod
    def _needs_choice(match: Match) -> bool:
        """Whether it is for the user to say what the word stands for."""
        return match.name is None or match.is_mapped

    def _rank(self, match: Match, place: int) -> tuple[bool, int, bool, int]:
        return not self._needs_choice(match), place, match.kind == "area", -match.rows

    def _show_row(self, row: int, match: Match, vocabulary: Vocabulary) -> None:
        is_rest = match.word == ANY_OTHER
        word = QTableWidgetItem("any other target" if is_rest else f"{match.kind} {match.word}")
        count = QTableWidgetItem("" if is_rest else f"{match.rows:,}")
        count.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        if match.name is None and not is_rest:
            word.setForeground(QColor(error_colour()))
        self.table.setItem(row, 0, word)
        self.table.setItem(row, 1, count)
        if (box := self.boxes.get((match.kind, match.word))) is None:
            self.boxes[match.kind, match.word] = box = narrow(_WheellessComboBox(maxVisibleItems=20))
            box.setAccessibleName(word.text())
            box.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
            for name, words in {"": "", **vocabulary.choices, SKIP: "Leave out"}.items():
                box.addItem(words, name)
            box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 30)
            box.activated.connect(partial(self._take, box, match.kind, match.word))
            self.table.setCellWidget(row, 2, box)
        guess = suggestion(match, vocabulary) if match.name is None and not is_rest else None
        own = vocabulary.own.get(key_of(match.word))
        usual = "outside the model" if own == SKIP else vocabulary.choices.get(own or "")
        box.setItemText(0, usual or (f"Unknown: {guess}?" if guess and guess != NONE else "Unknown"))
        box.setCurrentIndex(max(box.findData(match.name), 0) if match.is_mapped else 0)

    def _take(self, box: QComboBox, kind: str, word: str, index: int) -> None:
        kept = {other: name for other, name in self.mappings.get(kind, {}).items() if key_of(other) != key_of(word)}
        self.mappings = self.mappings | {kind: kept | ({word: box.itemData(index)} if index else {})}
        self.changed.emit()

    def _load(self) -> None:
        def load() -> None:
            if path := dialogs.ask_open(self, "Open a table of names", TABLE_FILES):
                self.mappings = read_mappings(path)
                self.changed.emit()

        dialogs.attempt(self, load)

    def _save(self) -> None:
        if path := dialogs.ask_save(self, "Save the names", "names", ".csv", "CSV (*.csv)"):
            dialogs.write_file(self, path, partial(write_mappings, self.mappings))


_DUPLICATES = OneOf(
    "duplicates",
    "Duplicate rows",
    "keep",
    choices={"keep": "Keep, and say so", "drop": "Leave out"},
    hint="Rows that are the same as an earlier one in every column of the file.",
)

_ADD = {"nothing": "Nothing: add to what is there"}


def options_of(kind: str, fishery: Fishery) -> list[Option]:
    if kind == "ages":
        sexes = {"drop": "Leave out", "share": "Share as the sexed fish are"}
        return [
            OneOf("replace", "Replace", "covered", choices={"covered": "Samples of the same month and cell"} | _ADD),
            _DUPLICATES,
            OneOf("unsexed", "Unsexed fish", "drop", choices=sexes),
        ]
    slots = Slots(fishery)
    scopes = {"covered": "Its gears, cells and months", "sector": "Its whole sectors, first month to last"} | _ADD
    gears = {gear: gear for gear in dict.fromkeys(slots.gears.spelling(row.gear) for row in slots.listed if row.target)}
    targets = {target: target for target in slots.targets.names}
    options: list[Option] = [
        OneOf("replace", "Replace", "covered", choices=scopes, hint="A sector with no rows is never touched."),
        _DUPLICATES,
    ]
    rule: list[Option] = [
        NameList(
            "untargeted",
            "Work out untargeted days from catch for",
            choices=gears,
            automatic="All are as recorded",
        ),
        OneOf("own_target", "The species is", next(iter(targets), None), choices=targets, hint="For that rule."),
    ]
    return options + rule if gears else options
