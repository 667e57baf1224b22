"""A fishery's curves before and after an estimate is put in."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from whitsim.arrays import Floats, Ints
from whitsim.biology.slices import crossing
from whitsim.fitting.core.rows import group_colours
from whitsim.fitting.using.places import Place, in_words
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import GrowthRow
from whitsim.presentation.formatting import format_estimate
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.tables import Table, column

_POINTS = 60


def limit_in(fishery: Fishery, place: Place) -> float:
    """The latest, and the highest among the region's cells; 0 if there is none."""
    return float(fishery.size_limits[-1, fishery.cells.chosen(regions=[place.region])].max())


def ages_lived(fishery: Fishery) -> Ints:
    return np.arange(fishery.settings.recruit_age, fishery.ages.oldest + 1)


def half_legal_at(fishery: Fishery, place: Place) -> int | None:
    """In months; None if half of a cohort never reach the limit."""
    curve, ages = fishery.inputs.growth[place.row].curve, ages_lived(fishery)
    reached = crossing(curve, limit_in(fishery, place), fishery.ages.oldest).above_limit[ages] >= 0.5
    return int(ages[reached.argmax()]) if reached.any() else None


def females_of(fishery: Fishery, place: Place) -> GrowthRow:
    regions = fishery.cells.regions
    rows = (row for row in fishery.inputs.growth if regions.spelling(row.region) == place.region)
    return next(row for row in rows if row.sex == "female")


def eggs_at(fishery: Fishery, place: Place, lengths: Floats) -> Floats:
    row = fishery.inputs.cells[place.row]
    return np.maximum((row.egg_slope or 0) * lengths + (row.egg_intercept or 0), 0)


def _survival(fishery: Fishery) -> Floats:
    """To each of `ages_lived`. Any multipliers are the last year's, for a female of mean length in the first region."""
    ages, year = ages_lived(fishery), fishery.calendar.fishing_years[-1]
    monthly: Floats = np.full(len(ages), fishery.settings.natural_mortality / 12)
    if by_age := fishery.curves.curve("natural_mortality", "age", year, 0):
        monthly *= by_age(((ages - 1) // 12).astype(float))
    if by_length := fishery.curves.curve("natural_mortality", "length", year, 0):
        monthly *= by_length(fishery.growth[0][0].mean_length(ages))
    return np.asarray(np.exp(monthly - monthly.cumsum()))


@dataclass(frozen=True)
class Change:
    before: Fishery
    after: Fishery
    places: list[Place]

    def shown(self, kind: str) -> tuple[Table, list[Plot]]:
        return {"growth": self._growth, "weight": self._weight, "eggs": self._eggs}.get(kind, self._mortality)()

    def _growth(self) -> tuple[Table, list[Plot]]:
        def row(fishery: Fishery, place: Place) -> GrowthRow:
            return fishery.inputs.growth[place.row]

        ages = ages_lived(self.before)
        table = self._table(
            ("linf (mm)", lambda fishery, place: row(fishery, place).linf),
            ("k (per year)", lambda fishery, place: row(fishery, place).k),
            ("t0 (months)", lambda fishery, place: row(fishery, place).t0),
            *[("Half legal (months)", half_legal_at)] * any(limit_in(self.before, each) for each in self.places),
        )
        x, age = ages.astype(float), Axis("Age (months)", from_zero=True)
        means = self._lines(x, lambda fishery, place: row(fishery, place).mean_length(ages))
        spreads = self._lines(x, lambda fishery, place: row(fishery, place).length_sd(ages))
        return table, [
            Plot("Mean length", age, Axis("Length (mm)", from_zero=True), means, self._limits("y")),
            Plot("Spread", age, Axis("Standard deviation of length (mm)", from_zero=True), spreads),
        ]

    def _weight(self) -> tuple[Table, list[Plot]]:
        def grams(fishery: Fishery, place: Place, lengths: Floats) -> Floats:
            return fishery.inputs.growth[place.row].weight(lengths)

        x = np.linspace(0, max(self.before.inputs.growth[place.row].linf for place in self.places), _POINTS)
        typical = float(f"{0.75 * x[-1]:.2g}")
        table = self._table(
            ("alpha (g, mm)", lambda fishery, place: fishery.inputs.growth[place.row].alpha),
            ("beta", lambda fishery, place: fishery.inputs.growth[place.row].beta),
            (f"Grams at {typical:g} mm", lambda fishery, place: float(grams(fishery, place, np.array(typical)))),
        )
        lines = self._lines(x, lambda fishery, place: grams(fishery, place, x))
        return table, [Plot("Weight", Axis("Length (mm)"), Axis("Weight (g)"), lines, self._limits("x"))]

    def _eggs(self) -> tuple[Table, list[Plot]]:
        longest = max(females_of(self.before, place).linf for place in self.places)
        x, typical = np.linspace(0.3 * longest, 1.2 * longest, _POINTS), float(f"{0.9 * longest:.2g}")
        table = self._table(
            ("Slope (eggs per mm)", lambda fishery, place: fishery.inputs.cells[place.row].egg_slope),
            ("Intercept", lambda fishery, place: fishery.inputs.cells[place.row].egg_intercept),
            (f"Eggs at {typical:g} mm", lambda fishery, place: float(eggs_at(fishery, place, np.array(typical)))),
        )
        lines = self._lines(x, lambda fishery, place: eggs_at(fishery, place, x))
        return table, [Plot("Eggs", Axis("Length (mm)"), Axis("Eggs at each spawning"), lines, self._limits("x"))]

    def _mortality(self) -> tuple[Table, list[Plot]]:
        ages = ages_lived(self.before).astype(float)
        table = self._table(
            ("M (per year)", lambda fishery, _: fishery.settings.natural_mortality),
            (
                "Yearly survival at that rate (%)"
                if self.before.curves.has("natural_mortality")
                else "Yearly survival (%)",
                lambda fishery, _: 100 * np.exp(-fishery.settings.natural_mortality),
            ),
        )
        lines = self._lines(ages, lambda fishery, _: _survival(fishery))
        alive = Axis("Recruits still alive with no fishing", "percent", from_zero=True)
        return table, [Plot("Survival", Axis("Age (months)"), alive, lines)]

    def _table(self, *fields: tuple[str, Callable[[Fishery, Place], float | None]]) -> Table:
        def worded(place: Place, value: Callable[[Fishery, Place], float | None]) -> str:
            both = (value(fishery, place) for fishery in (self.before, self.after))
            return " → ".join("never" if each is None else format_estimate(each, 3) for each in both)

        columns = [column(heading, [worded(each, value) for each in self.places], "text") for heading, value in fields]
        return Table("Before → after", [column("Where", [each.name for each in self.places], "text"), *columns])

    def _lines(self, x: Floats, values: Callable[[Fishery, Place], Floats]) -> list[Marks]:
        """The old curves in grey, and each distinct new one in a colour."""
        marks = [
            Marks("dashes", "" if at else "Before", x, values(self.before, place), colour=None)
            for at, place in enumerate(self.places)
        ]
        alike: dict[bytes, list[Place]] = {}
        for place in self.places:
            alike.setdefault(values(self.after, place).tobytes(), []).append(place)
        sexes = [" ".join({each.sex for each in places}) for places in alike.values()]
        for colour, places in zip(group_colours(sexes), alike.values(), strict=True):
            name = "After" if len(alike) == 1 else f"After: {in_words(places, self.places)}"
            marks.append(Marks("line", name, x, values(self.after, places[0]), colour=colour))
        return marks

    def _limits(self, axis: Literal["x", "y"]) -> list[Guide]:
        limits = sorted({limit_in(self.before, place) for place in self.places} - {0})
        return [Guide(axis, each, f"Size limit, {each:g} mm") for each in limits]
