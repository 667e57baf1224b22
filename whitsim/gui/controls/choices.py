"""Drop-down lists, and the usual ones for the years, places and fleets that a view shows."""

from collections.abc import Iterable, Mapping
from typing import Generic, TypeVar

import numpy as np
from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QComboBox, QSizePolicy, QWidget

from whitsim.arrays import Flags
from whitsim.evaluation.graph import fleet_groups
from whitsim.gui.controls.cell_tree import cells_in_words
from whitsim.gui.layouts import hbox
from whitsim.gui.widgets import label
from whitsim.model.calendar import Calendar
from whitsim.model.fishery import Cells, Fishery, Fleets
from whitsim.model.rules_from_grid.scopes import steps_of_years
from whitsim.presentation.formatting import MONTH_NAMES

Value = TypeVar("Value")

_MOST_IN_VIEW = 24

_AS_BEFORE = object()


class Choice(QComboBox, Generic[Value]):
    """A list of named values that never changes."""

    def __init__(self, options: Iterable[tuple[str, Value]]) -> None:
        super().__init__()
        self._values = []
        for name, value in options:
            self.addItem(name)
            self._values.append(value)
        self.setMaximumWidth(260)
        self.setMaxVisibleItems(_MOST_IN_VIEW)

    @property
    def value(self) -> Value:
        return self._values[self.currentIndex()]

    def choose(self, value: Value) -> None:
        self.setCurrentIndex(self._values.index(value))


class Chooser(QComboBox, Generic[Value]):
    """A list of named values that may change. It shrinks to `letters` wide, but opens as wide as its entries."""

    def __init__(self, name: str, entries: Mapping[str, Value], letters: int = 8) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setToolTip(name)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(letters)
        self.setMaxVisibleItems(_MOST_IN_VIEW)
        self._entries: dict[str, Value] = {}
        self.offer(entries)

    @property
    def value(self) -> Value:
        return self._entries[self.currentText()]

    def offer(self, entries: Mapping[str, Value], otherwise: str = "") -> None:
        """Show these entries, without a signal.

        The choice stays if it is still there. If it is not, `otherwise` or the first entry is chosen.
        """
        words, same = self.currentText(), list(entries) == list(self._entries)
        self._entries = dict(entries)
        if not same:
            with QSignalBlocker(self):
                self.clear()
                self.addItems(list(entries))
                self.setCurrentText(words if words in entries else otherwise)
            self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)


def narrow(box: QComboBox) -> QComboBox:
    """Keep a long entry from widening the form."""
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
    return box


def fitted() -> QComboBox:
    """An empty list that is always as wide as its entries."""
    return QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents, maxVisibleItems=_MOST_IN_VIEW)


def refill(box: QComboBox, texts: Mapping[Value, str], chosen: object = _AS_BEFORE) -> None:
    """List the text of each value, without a signal. The first is chosen if `chosen` is not among them."""
    chosen, values = box.currentData() if chosen is _AS_BEFORE else chosen, list[object](texts)
    with QSignalBlocker(box):
        if [(box.itemData(row), box.itemText(row)) for row in range(box.count())] != list(texts.items()):
            box.clear()
            for value, text in texts.items():
                box.addItem(text, value)
        box.setCurrentIndex(values.index(chosen) if chosen in values else 0)


ALL_FLEETS = "All fleets"

Places = list[tuple[str, Flags]]
"""Each place is given as its name and its cells."""


class YearRange(QWidget):
    """A range of fishing years, at first from the `first` on. One end pushes the other, to keep them in order."""

    changed = Signal()

    def __init__(self, calendar: Calendar, first: int = 0) -> None:
        super().__init__()
        self._calendar = calendar
        years = [(calendar.year_in_words(year), year) for year in calendar.fishing_years]
        self.first, self.last = Choice(years), Choice(years)
        self.first.setAccessibleName("First year")
        self.last.setAccessibleName("Last year")
        self.first.setCurrentIndex(first)
        self.last.setCurrentIndex(len(years) - 1)
        hbox(self.first, label("to"), self.last, on=self)
        self.first.currentIndexChanged.connect(self._take_first)
        self.last.currentIndexChanged.connect(self._take_last)

    @property
    def years(self) -> range:
        return range(self.first.value, self.last.value + 1)

    @property
    def steps(self) -> Flags:
        return steps_of_years(self._calendar, self.years)

    def by_month(self) -> list[Flags]:
        """The steps of each month of the fishing year. A year cut short, alone, has fewer than twelve."""
        steps, month = self.steps, np.arange(self._calendar.steps) % 12
        return [steps & (month == each) for each in np.unique(month[steps])]

    def _take_first(self, index: int) -> None:
        self.last.setCurrentIndex(max(index, self.last.currentIndex()))
        self.changed.emit()

    def _take_last(self, index: int) -> None:
        self.first.setCurrentIndex(min(index, self.first.currentIndex()))
        self.changed.emit()


def years_choice(fishery: Fishery) -> YearRange:
    """A range that begins as the future years, if there are any, since an edit of the others rewrites history."""
    return YearRange(fishery.calendar, fishery.recorded_years if fishery.past else 0)


def month_names(calendar: Calendar) -> list[str]:
    """The names of the months in the order of the fishing year."""
    return [MONTH_NAMES[(calendar.start + month) % 12] for month in range(12)]


def fleet_options(fleets: Fleets, *, gears: bool = True) -> list[tuple[str, Flags]]:
    """All fishing, each sector and each gear, by name and with their fleets."""
    options = [("All fishing", fleets.chosen())]
    options += [(f"Sector: {sector}", fleets.chosen(None, [sector])) for sector in fleets.sectors.names]
    if gears:
        options += [(f"Gear: {gear}", fleets.chosen([gear])) for gear in fleets.gears.names]
    return options


def fleet_choice(fleets: Fleets, *, gears: bool = True) -> Choice[Flags]:
    """A choice of all fishing, a sector, a gear, or a gear in one sector, with none listed twice."""
    options = fleet_options(fleets, gears=gears)
    if gears:
        pairs = dict.fromkeys(zip(fleets.gears.by_row(), fleets.sectors.by_row(), strict=True))
        options += [(f"Gear: {gear}, {sector}", fleets.chosen([gear], [sector])) for gear, sector in pairs]
    distinct: dict[bytes, tuple[str, Flags]] = {}
    for name, chosen in options:
        distinct.setdefault(chosen.tobytes(), (name, chosen))
    return Choice(distinct.values())


def fleet_entries(fishery: Fishery) -> dict[str, Flags | None]:
    """Entries for all fleets, and then for each sector, gear and fleet that is less than all of them."""
    entries: dict[str, Flags | None] = {ALL_FLEETS: None}
    for split in ("sector", "gear", "fleet"):
        entries |= {f"{name} {split}": each for name, each in fleet_groups(fishery, split).items() if not each.all()}
    return entries


def _each_cell(cells: Cells) -> Places:
    return [
        (f"{row.cell}  {'Hypothetical: ' * row.hypothetical}{row.name}", np.arange(len(cells)) == cell)
        for cell, row in enumerate(cells.rows)
    ]


def _each_region(cells: Cells) -> Places:
    return [(region, cells.regions.rows_named([region])) for region in cells.regions.names]


def place_choice(cells: Cells, ticked: Flags) -> Choice[Flags]:
    """A choice of one place, which begins as the ticked cells if there are any."""
    options = [(f"Ticked: {cells_in_words(cells, ticked)}", ticked)] if ticked.any() else []
    return Choice([*options, ("All cells", cells.chosen()), *_each_region(cells), *_each_cell(cells)])


def rows_choice(cells: Cells, ticked: Flags) -> Choice[Places]:
    """A choice of the places that are a table's rows, which begins as the ticked cells if there are any."""
    each_cell = _each_cell(cells)
    options = [("Each ticked cell", [each_cell[cell] for cell in np.flatnonzero(ticked)])] if ticked.any() else []
    whole = [("All cells", cells.chosen())]
    return Choice([*options, ("Each cell", each_cell), ("Each region", _each_region(cells)), ("Whole fishery", whole)])
