"""A fishery: its inputs, checked and laid out as the arrays that the engine reads."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import SupportsIndex

import numpy as np

from whitsim.arrays import Flags, Floats, Ints
from whitsim.biology.growth import Growth
from whitsim.errors import InputError
from whitsim.model.calendar import Calendar
from whitsim.model.inputs import CellRow, Estimable, Inputs, Settings
from whitsim.model.names import Names, folded

SEXES = ("female", "male")


@dataclass(frozen=True, eq=False)
class Cells:
    rows: tuple[CellRow, ...]
    ids: Names[int | str]
    regions: Names[str]

    @classmethod
    def of(cls, rows: tuple[CellRow, ...]) -> "Cells":
        return cls(rows, Names("cell", [row.cell for row in rows]), Names("region", [row.region for row in rows]))

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def hypothetical(self) -> Flags:
        return np.array([row.hypothetical for row in self.rows])

    @property
    def spawning(self) -> Flags:
        return np.array([row.spawns for row in self.rows])

    def chosen(self, cells: Iterable[object] | None = None, regions: Iterable[object] | None = None) -> Flags:
        """The cells that are both among `cells` and in one of `regions` [cell]. None is no narrowing."""
        chosen = self.ids.rows_named(cells, "cells") & self.regions.rows_named(regions, "regions")
        if not chosen.any():
            both = cells and regions
            raise InputError("none of these cells is in these regions" if both else "no cell is chosen", "cells")
        return chosen

    def whole_regions(self, chosen: Flags) -> list[str] | None:
        """The regions that two or more chosen cells make up, if they are whole regions."""
        names = [self.regions.names[region] for region in np.unique(self.regions.of_row[chosen])]
        return names if chosen.sum() > 1 and np.array_equal(self.regions.rows_named(names), chosen) else None

    def in_words(self, position: SupportsIndex) -> str:
        return f"{self.rows[position].name} (cell {self.rows[position].cell})"


@dataclass(frozen=True, eq=False)
class Fleets:
    """The listed fleets, then one more for each gear that has effort without a target."""

    names: Names[str]
    gears: Names[str]
    sectors: Names[str]
    aliases: dict[str, str]
    """The fleet with no target that a gear's name, folded, stands for."""
    catchability: Floats
    """Per unit of effort, with the cell factor applied [cell, fleet]."""
    makeup: Floats
    """The share of each fleet's catchability that is owed to each listed fleet's [cell, fleet, listed fleet]."""
    price: Floats
    """Per kg, and NaN where none is given. This and the rest are [fleet]."""
    release_mortality: Floats
    smallest_mm: Floats
    creep: Floats

    def __len__(self) -> int:
        return len(self.names)

    def meant_by(self, name: str) -> str:
        """The fleet that a row of effort, catch or catchability is for, which may name a gear in its place."""
        return self.aliases.get(folded(name), name)

    @property
    def priced(self) -> Flags:
        return ~np.isnan(self.price)

    @property
    def price_per_tonne(self) -> Floats:
        """With 0 for a fleet that has none."""
        return np.where(self.priced, 1000 * self.price, 0)

    @property
    def kill_releases(self) -> bool:
        return bool(self.release_mortality.any())

    @cached_property
    def gear_lengths(self) -> tuple[float, ...]:
        """The distinct lengths from which fleets catch undersized fish and kill some, least first."""
        return tuple(np.unique(self.smallest_mm[self.release_mortality > 0]).tolist())

    def chosen(self, gears: Iterable[str] | None = None, sectors: Iterable[str] | None = None) -> Flags:
        """The fleets that use one of `gears` and are in one of `sectors` [fleet]. None is no narrowing."""
        chosen = self.gears.rows_named(gears, "gears") & self.sectors.rows_named(sectors, "sectors")
        if not chosen.any():
            raise InputError("no fleet in these sectors uses these gears", "gears")
        return chosen


@dataclass(frozen=True, eq=False)
class Ages:
    """A class holds one cohort for a fishing year. The first holds the year's recruits, the last the plus group.

    A cohort that reaches the plus age keeps its class until the year is out. It has the plus group's age
    meanwhile, so this is the same as joining at once. Months here count from 0, the year's first.
    """

    by_class: Ints
    """Age in months, and 0 until the recruits enter [class, month]."""
    recruit_month: int
    movement_month: int
    spawning_month: int
    first_recruits: int
    """The cohort that enters in the first fishing year."""
    egg_lag: int
    """Fishing years from a cohort's eggs to its entry.

    Its eggs are those of its birth year, or of the year before if it would enter before those are counted.
    """

    @classmethod
    def of(cls, settings: Settings, calendar: Calendar) -> "Ages":
        def month_of_year(calendar_month: int) -> int:
            return (calendar_month - 1 - calendar.start) % 12

        recruit_age, plus_age = settings.recruit_age, settings.plus_age
        recruit_month = month_of_year(settings.birth_month + recruit_age - 1)
        ages = np.arange(recruit_age - recruit_month, plus_age + 12, 12)[:, None] + np.arange(12)
        entry = calendar.start + recruit_month
        first_recruits = (entry - recruit_age + 1) // 12
        spawning = 12 * first_recruits + settings.spawning_month - 1
        return cls(
            by_class=np.where(ages < plus_age, ages, plus_age + (ages - plus_age) % 12) * (ages >= recruit_age),
            recruit_month=recruit_month,
            movement_month=month_of_year(settings.movement_month),
            spawning_month=month_of_year(settings.spawning_month),
            first_recruits=first_recruits,
            egg_lag=-((spawning - 12 * (spawning >= entry) - calendar.start) // 12),
        )

    @property
    def classes(self) -> int:
        return len(self.by_class)

    @cached_property
    def oldest(self) -> int:
        return int(self.by_class.max())


@dataclass(frozen=True, eq=False)
class Movement:
    """One year's movement: an entry for each class and pair of cells that fish pass between, or stay in."""

    classes: Ints
    sources: Ints
    targets: Ints
    shares: Floats


@dataclass(frozen=True, eq=False)
class Observed:
    """What was recorded in the real fishery; None where nothing was. It plays no part in a run."""

    catch_t: Floats | None
    """NaN where there is no record [step, cell, fleet]."""
    age_counts: Floats | None
    """Fish aged [step, cell, sex, age in whole years]."""


@dataclass(frozen=True)
class Parameter:
    """One that an assessment can estimate. Cells and fleets are positions."""

    kind: Estimable
    cell: int | None = None
    fleet: int | None = None
    cohort: int | None = None
    month: int | None = None


@dataclass(frozen=True, eq=False)
class Covariance:
    parameters: tuple[Parameter, ...]
    root: Floats
    """The lower Cholesky factor of the covariance of their logs."""


@dataclass(frozen=True, eq=False, repr=False)
class Fishery:
    """A fishery, immutable and valid. `whitsim.load` makes one."""

    inputs: Inputs
    calendar: Calendar
    cells: Cells
    fleets: Fleets
    ages: Ages
    growth: tuple[tuple[Growth, ...], ...]
    """[region][sex]"""
    size_limits: Floats
    """In mm [step, cell]."""
    effort: Floats
    """[step, cell, fleet]"""
    first_cohort: int
    recruits: Floats
    """Both sexes [cohort from `first_cohort`, cell]."""
    movement: tuple[Movement, ...]
    """[fishing year]; years that are alike share one object."""
    observed: Observed
    notes: tuple[str, ...]
    """What a user should know about how the inputs were read."""
    covariance: Covariance | None = None
    past: "Fishery | None" = None
    """Where this is a fishery carried on into future years, the one that stops at the end of its records."""

    @property
    def recorded(self) -> "Fishery":
        return self.past or self

    @property
    def future_years(self) -> int:
        return (self.calendar.steps - self.recorded.calendar.steps) // 12

    @property
    def recorded_years(self) -> int:
        """How many fishing years have any recorded month."""
        return len(self.recorded.calendar.fishing_years)

    @property
    def settings(self) -> Settings:
        return self.inputs.settings

    @property
    def name(self) -> str:
        return self.settings.name

    def is_laid_out_like(self, other: "Fishery") -> bool:
        """Whether the two have the same months, cells, regions and fleets, so that their arrays line up."""

        def layout(fishery: Fishery) -> object:
            cells, fleets = fishery.cells, fishery.fleets
            places = [(row.cell, row.name, row.region) for row in cells.rows]
            return fishery.calendar, places, fleets.names.names, fleets.gears.by_row(), fleets.sectors.by_row()

        return self is other or layout(self) == layout(other)

    def __repr__(self) -> str:
        return f"<Fishery {self.name!r}: {len(self.cells)} cells, {self.calendar.in_words()}>"
