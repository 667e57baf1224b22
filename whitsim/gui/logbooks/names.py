"""The words of the file, unknown ones first, each with a choice of what it stands for."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QWheelEvent
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QHeaderView,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from whitsim.files.observations.logbooks import read_mappings, write_mappings
from whitsim.gui import asking
from whitsim.gui.analysis.adding import TABLE_FILES
from whitsim.gui.controls.lists import narrow
from whitsim.gui.widgets import error_colour, label
from whitsim.model.logbooks.data import ANY_OTHER, NONE, SKIP, Imported, Match, Vocabulary, key_of, suggestion

_MOST_LISTED = 150


class _Choice(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling the table must not change the names that pass under the pointer."""
        event.ignore()


class NameInputs(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.mappings: dict[str, dict[str, str]] = {}
        self.boxes: dict[tuple[str, str], QComboBox] = {}
        """By kind and word."""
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
        column, row = QVBoxLayout(self), QHBoxLayout()
        column.setContentsMargins(6, 6, 6, 6)
        column.addWidget(self.words)
        column.addWidget(self.table, 1)
        column.addLayout(row)
        row.addWidget(self.load)
        row.addWidget(self.save)

    def show_matches(self, done: Imported) -> int:
        """Rows keep their places as words are mapped. Gives the number that are still unknown."""
        matches = {(each.kind, each.word): each for each in done.matches if each.word}
        order = {key: place for place, key in enumerate(self._listed)}
        keys = sorted(matches, key=lambda key: self._rank(matches[key], order.get(key, len(order))))[:_MOST_LISTED]
        strange = [each for each in matches.values() if each.name is None]
        # One choice can then settle every target that is not listed.
        if "target" in done.vocabularies and any(
            self._is_own(each) for each in matches.values() if each.kind == "target"
        ):
            rows = sum(each.rows for each in strange if each.kind == "target")
            name = self.mappings.get("target", {}).get(ANY_OTHER)
            matches["target", ANY_OTHER] = Match("target", ANY_OTHER, name, "", name is not None, rows)
            keys.insert(sum(self._is_own(matches[key]) for key in keys), ("target", ANY_OTHER))
        if keys != self._listed:
            self._listed, self.boxes = keys, {}
            self.table.setRowCount(0)
            self.table.setRowCount(len(keys))
        for row, key in enumerate(keys):
            self._show_row(row, matches[key], done.vocabularies[key[0]])
        more = f" The commonest {_MOST_LISTED} are listed; load a table for the rest." * (len(strange) > _MOST_LISTED)
        self.words.setText(
            f"Rows with an unknown word are left out. Choose what each stands for.{more}"
            if strange
            else "Every word is known. Check that each means what you expect."
        )
        self.save.setEnabled(any(self.mappings.values()))
        return len(strange)

    @staticmethod
    def _is_own(match: Match) -> bool:
        """Whether it is for the user to settle."""
        return match.name is None or match.is_mapped

    def _rank(self, match: Match, place: int) -> tuple[bool, int, bool, int]:
        return not self._is_own(match), place, match.kind == "area", -match.rows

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
            self.boxes[match.kind, match.word] = box = narrow(_Choice(maxVisibleItems=20))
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
            if path := asking.ask_open(self, "Open a table of names", TABLE_FILES):
                self.mappings = read_mappings(path)
                self.changed.emit()

        asking.attempt(self, load)

    def _save(self) -> None:
        if path := asking.ask_save(self, "Save the names", "names", ".csv", "CSV (*.csv)"):
            asking.write_file(self, path, partial(write_mappings, self.mappings))
