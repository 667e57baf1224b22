"""Choosing the years, places and fleets that a view shows."""

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QWidget

from whitsim.arrays import Flags
from whitsim.evaluation.graph.choices import fleet_groups
from whitsim.gui.cells.tree import cells_in_words
from whitsim.gui.controls.lists import Choice
from whitsim.gui.widgets import label
from whitsim.model.calendar import Calendar
from whitsim.model.fishery import Cells, Fishery, Fleets
from whitsim.model.rules_from_grid.scopes import steps_of_years
from whitsim.presentation.formatting import MONTH_NAMES

ALL_FLEETS = "All fleets"
Places = list[tuple[str, Flags]]
"""Each with its name and its cells."""


class YearRange(QWidget):
    """Fishing years, to begin with from the `first` on. One end pushes the other, so they are never out of order."""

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
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for each in (self.first, label("to"), self.last):
            layout.addWidget(each)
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
    """At first the future years, if there are any, since an edit of the others rewrites history."""
    return YearRange(fishery.calendar, fishery.recorded_years if fishery.past else 0)


def month_names(calendar: Calendar) -> list[str]:
    """In the order of the fishing year."""
    return [MONTH_NAMES[(calendar.start + month) % 12] for month in range(12)]


def fleet_choice(fleets: Fleets, *, gears: bool = True) -> Choice[Flags]:
    """All fishing, a sector, a gear, or a gear in one sector: whichever of these differ."""
    options = [("All fishing", fleets.chosen())]
    options += [(f"Sector: {sector}", fleets.chosen(None, [sector])) for sector in fleets.sectors.names]
    if gears:
        options += [(f"Gear: {gear}", fleets.chosen([gear])) for gear in fleets.gears.names]
        pairs = dict.fromkeys(zip(fleets.gears.by_row(), fleets.sectors.by_row(), strict=True))
        options += [(f"Gear: {gear}, {sector}", fleets.chosen([gear], [sector])) for gear, sector in pairs]
    distinct: dict[bytes, tuple[str, Flags]] = {}
    for name, chosen in options:
        distinct.setdefault(chosen.tobytes(), (name, chosen))
    return Choice(distinct.values())


def fleet_entries(fishery: Fishery) -> dict[str, Flags | None]:
    """All of them, then each sector, gear and fleet that is not all of them."""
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
    """One place: at first the ticked cells, if there are any."""
    options = [(f"Ticked: {cells_in_words(cells, ticked)}", ticked)] if ticked.any() else []
    return Choice([*options, ("All cells", cells.chosen()), *_each_region(cells), *_each_cell(cells)])


def rows_choice(cells: Cells, ticked: Flags) -> Choice[Places]:
    """The places that are a table's rows: at first the ticked cells, if there are any."""
    each_cell = _each_cell(cells)
    options = [("Each ticked cell", [each_cell[cell] for cell in np.flatnonzero(ticked)])] if ticked.any() else []
    whole = [("All cells", cells.chosen())]
    return Choice([*options, ("Each cell", each_cell), ("Each region", _each_region(cells)), ("Whole fishery", whole)])
