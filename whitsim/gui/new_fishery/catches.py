"""The first step: a table of catches from a file or the clipboard, previewed beside a plot of what was read."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication, QComboBox, QGridLayout, QLineEdit, QStackedWidget, QWidget

from whitsim.errors import InputError
from whitsim.files.maps.zones import ZoneBoundaries, read_zone_boundaries
from whitsim.files.observations.catch_columns import HEADINGS, guessed_catch_columns, shaped_for_catches
from whitsim.files.observations.catches import catch_records
from whitsim.fitting.setup.data import CatchTable
from whitsim.fitting.setup.models import RuleOfThumb
from whitsim.gui import dialogs
from whitsim.gui.layouts import Space, Stretch, hbox, holding, vbox
from whitsim.gui.map.commands import BOUNDARY_FILES
from whitsim.gui.new_fishery.plots import CardPlot, Known, catches_plot
from whitsim.gui.new_fishery.steps import Step
from whitsim.gui.new_fishery.style import badge, panel, push_button, text
from whitsim.gui.preview import TABLE_FILES, ColumnRole, ColumnsOfRoles, Reading, TableImport, TablePreview
from whitsim.gui.runner import LatestJob, Runner
from whitsim.gui.widgets import action, label, say
from whitsim.presentation.formatting import MONTH_NAMES
from whitsim.presentation.wording import capitalised, counted, listed, sentence
from whitsim.progress import Progress
from whitsim.reading import InputTable

_LAYOUTS = {
    "A column for each zone": ("Year North South", "2005 120 85", "2006 135 90", "2007 128 97"),
    "Or a row for each catch": ("Year Zone Catch", "2005 North 120", "2005 South 85", "2006 North 135"),
}


class CatchesImport(TableImport):
    def __init__(self) -> None:
        def role(name: str, words: str, *, text: bool = False, many: bool = False) -> ColumnRole:
            units = ("t", "kg", "lb") if name == "catch" else ()
            return ColumnRole(name, words, HEADINGS[name], needed=name == "catch", text=text, units=units, many=many)

        super().__init__(
            [
                role("year", "Year", text=True),
                role("month", "Month or date", text=True),
                role("zone", "Zone", text=True),
                role("fleet", "Fleet", text=True),
                role("catch", "Catch", many=True),
                role("effort", "Effort", many=True),
                role("index", "Index of abundance", many=True),
                role("se", "Standard error of the index"),
            ]
        )

    def shaped(self, table: InputTable) -> InputTable:
        return shaped_for_catches(table)

    def guessed(self, table: InputTable) -> ColumnsOfRoles:
        return guessed_catch_columns(table)

    def check(self, table: InputTable, columns: ColumnsOfRoles) -> None:
        """Leave the checks to `catch_records`."""

    def converted(self, table: InputTable, columns: ColumnsOfRoles, progress: Progress) -> tuple[object, Sequence[str]]:
        records = catch_records(table, columns)
        return records, records.notes


def _sample_table(title: str, rows: Sequence[str]) -> QWidget:
    grid = QGridLayout()
    grid.setHorizontalSpacing(22)
    for row, words in enumerate(rows):
        for column, word in enumerate(words.split()):
            grid.addWidget(text(word, bold=row == 0, wrap=False), row, column, Qt.AlignmentFlag.AlignRight)
    return panel("tip", vbox(label(title, bold=True), grid, margins=(16, 12, 16, 12), spacing=6))


class CatchesStep(Step):
    title = "Catches"

    def __init__(self, runner: Runner) -> None:
        super().__init__(
            "What has been caught?",
            "Give every year you have, for all who take the fish. Zones, fleets, effort and an index are optional.",
        )
        self.records: CatchTable | None = None
        self.boundaries: ZoneBoundaries | None = None
        self._map_file: Path | None = None
        self._named = ""
        self._map_job = LatestJob(self, runner)
        self.preview, self._pages = TablePreview(runner, CatchesImport()), QStackedWidget()
        self.choose_file, self.paste = push_button("Choose a file…"), push_button("Paste cells")
        self.name = QLineEdit(placeholderText="My fishery", maxLength=80)
        self.first_month, self._month_badge = QComboBox(), badge()
        self.choose_map, self.map_words = push_button("Add the zones’ boundaries from a GIS file…", "link"), text()
        self.summary, self.plot = text(), CardPlot()
        self._is_month_chosen = False
        self._lay_out()
        self.setFocusProxy(self.choose_file)
        self.addAction(action(self, "Paste", self._paste, QKeySequence.StandardKey.Paste))
        self.choose_file.clicked.connect(self._ask_for_file)
        self.paste.clicked.connect(self._paste)
        self.choose_map.clicked.connect(self._ask_for_map)
        self.name.textChanged.connect(self.changed)
        self.first_month.activated.connect(self._take_month)
        self.preview.started.connect(lambda: self._take_records(None))
        self.preview.changed.connect(self._take_reading)

    def _lay_out(self) -> None:
        self.name.setAccessibleName("The fishery’s name")
        self.first_month.setAccessibleName("The month in which the fishing year begins")
        self.first_month.addItems(MONTH_NAMES)
        invitation = label("Choose a spreadsheet, drop one here, or copy its cells and paste them.", scale=1.15)
        others = text("Months, fishing years such as 2005–06, and years across the top are read too.", wrap=False)
        for words in (invitation, others):
            words.setAlignment(Qt.AlignmentFlag.AlignCenter)
        samples = hbox(Stretch(1), *(_sample_table(*each) for each in _LAYOUTS.items()), Stretch(1), spacing=16)
        self._pages.addWidget(holding(vbox(Stretch(2), invitation, samples, others, Stretch(3), spacing=18)))
        self._pages.addWidget(self.preview)
        self._details = holding(
            vbox(
                label("In which month does the fishing year begin?", bold=True, wrap=True),
                hbox((self.first_month, 1), self._month_badge),
                Space(10),
                (self.plot, 1),
                self.summary,
                Space(4),
                self.choose_map,
                self.map_words,
                spacing=5,
            )
        )
        self._awaiting = text("Your catches are drawn here once they have been read.")
        self._awaiting.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._details.hide()
        self.map_words.hide()
        name = label("What is the fishery called?", bold=True)
        self.add_cards(
            vbox(hbox(self.choose_file, self.paste, Stretch(1), spacing=10), (self._pages, 1), spacing=12),
            vbox(name, self.name, Space(6), (self._details, 1), (self._awaiting, 1), spacing=5),
            36,
        )

    def open(self, source: Path | str) -> None:
        """Read a file, or the text of pasted cells. The file names the fishery, unless the user has."""
        if isinstance(source, Path) and self.name.text() == self._named:
            words = source.stem.replace("_", " ").replace("-", " ").split()
            self._named = capitalised(" ".join(word for word in words if word.casefold() not in HEADINGS["catch"]))
            self.name.setText(self._named)
        self._pages.setCurrentWidget(self.preview)
        self.preview.open(source)

    def other_answers(self) -> dict[str, object]:
        month = self.first_month.currentIndex() + 1 if self._is_month_chosen else None
        return {"name": self.name.text().strip() or None, "first_month": month}

    def show_known(self, catches: CatchTable, known: Known, rules: Mapping[str, RuleOfThumb]) -> None:
        self.first_month.setCurrentIndex(known["first_month"] - 1)
        self._month_badge.setVisible("first_month" in rules)
        self.plot.show_plot(catches_plot(catches, known["first_month"]))
        years = counted(len(catches.calendar(known["first_month"]).fishing_years), "year")
        counts = ((len(catches.zones), "zone"), (len(catches.fleets), "fleet"))
        parts = [years, *(counted(count, noun) for count, noun in counts if count > 1)]
        parts += ["effort"] if catches.effort is not None else []
        parts += ["an index"] if catches.indices else []
        self.summary.setText(f"The table has {listed(parts)}.")

    def _ask_for_file(self) -> None:
        if path := dialogs.ask_open(self, "Choose the table of catches", TABLE_FILES):
            self.open(path)

    def _paste(self) -> None:
        self.open(QApplication.clipboard().text())

    def _take_month(self) -> None:
        self._is_month_chosen = True
        self.changed.emit()

    def _take_reading(self, reading: Reading) -> None:
        self._take_records(None if reading.problem else reading.data)
        self._read_map()

    def _take_records(self, records: CatchTable | None) -> None:
        self.records = records
        self._details.setVisible(records is not None)
        self._awaiting.setVisible(records is None)
        self.choose_map.setVisible(records is not None and len(records.zones) > 1)
        self.changed.emit()

    def _ask_for_map(self) -> None:
        if path := dialogs.ask_open(self, "Choose the boundaries of the zones", BOUNDARY_FILES):
            self._map_file = path
            self._read_map()

    def _read_map(self) -> None:
        """Match the file to the zones, which must be done again whenever they may have changed."""
        self._map_job.cancel()
        self._take_map(None, "")
        if self._map_file and self.records and len(self.records.zones) > 1:
            path, zones = self._map_file, self.records.zones

            def take(found: ZoneBoundaries) -> None:
                self._take_map(found, f"{path.name} has the boundaries of {len(found.found)} of {len(zones)} zones.")

            def refuse(error: InputError) -> None:
                self._take_map(None, f"{path.name} is not used. {sentence(error.cause)}")

            self._map_job.start(
                "Reading the boundaries", lambda _: read_zone_boundaries(path, zones), take, on_error=refuse
            )

    def _take_map(self, boundaries: ZoneBoundaries | None, words: str) -> None:
        self.boundaries = boundaries
        say(self.map_words, words, is_wrong=boundaries is None)
        self.map_words.setVisible(bool(words))
        self.changed.emit()
