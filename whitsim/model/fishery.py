"""A fishery: its inputs, checked and laid out as the arrays that the engine reads."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Literal, SupportsIndex

import numpy as np

from whitsim.arrays import Flags, Floats, Ints
from whitsim.biology.curves import Curve
from whitsim.biology.growth import Growth
from whitsim.errors import InputError
from whitsim.model.calendar import Calendar
from whitsim.model.inputs import By, CellRow, Estimable, Inputs, Quantity, RemovalRow, Settings
from whitsim.model.names import Names, folded

SEXES = ("female", "male")


@dataclass(frozen=True, eq=False)
class Cells:
    rows: tuple[CellRow, ...]
    ids: Names[int | str]
    regions: Names[str]
    spawning: Flags

    @classmethod
    def of(cls, rows: tuple[CellRow, ...], needs_egg_line: bool = True) -> "Cells":
        spawning = np.array([row.spawns is not False and (row.has_egg_line or not needs_egg_line) for row in rows])
        ids, regions = Names("cell", [row.cell for row in rows]), Names("region", [row.region for row in rows])
        return cls(rows, ids, regions, spawning)

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def hypothetical(self) -> Flags:
        return np.array([row.hypothetical for row in self.rows])

    @property
    def unfished_recruits(self) -> Floats | None:
        """R0 [cell], with 0 for a cell that has none; None if no cell has any."""
        recruits = np.array([row.unfished_recruits or 0.0 for row in self.rows])
        return recruits if recruits.any() else None

    @property
    def in_region(self) -> Floats:
        """1 where a region has a cell [region, cell]."""
        return np.eye(len(self.regions))[:, self.regions.of_row]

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
    has_effort: Flags
    """False for a fleet that is known only by its catches, and so has no effort in days and no catch rate."""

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
        """Each fleet's price, or 0 if it has none."""
        return np.where(self.priced, 1000 * self.price, 0)

    @property
    def kill_releases(self) -> bool:
        return bool(self.release_mortality.any())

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

    Its eggs are those of the spawning nearest to its birth month (the earlier, of two as near), or of the one before
    if it would enter before those are counted.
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
        birth = entry - recruit_age + 1
        spawning = birth + (settings.spawning_month - settings.birth_month + 6) % 12 - 6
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


CurveKey = tuple[Quantity, By, int | None, int | None]
"""What a curve is of and by, and the position of its fleet and of its sex; None is for all."""


@dataclass(frozen=True, eq=False)
class Curves:
    """Selectivity, retention, maturity, natural mortality and fecundity, from the curves and schedules tables."""

    periods: dict[CurveKey, dict[int, Curve]]
    """Each curve by the fishing year from which it holds, earliest first."""

    def has(self, quantity: Quantity) -> bool:
        return any(key[0] == quantity for key in self.periods)

    @cached_property
    def changes(self) -> list[int]:
        """The fishing years in which any curve gives way to another."""
        return sorted({year for by_year in self.periods.values() for year in list(by_year)[1:]})

    def curve(self, quantity: Quantity, by: By, year: int, sex: int, fleet: int | None = None) -> Curve | None:
        """The one that holds in a fishing year. The most specific rows hold, and a fleet counts before a sex."""
        for own_fleet, own_sex in ((fleet, sex), (fleet, None), (None, sex), (None, None)):
            if by_year := self.periods.get((quantity, by, own_fleet, own_sex)):
                return by_year[max((first for first in by_year if first <= year), default=min(by_year))]
        return None


@dataclass(frozen=True, eq=False)
class KnownCatches:
    """The catches that the recorded years land exactly."""

    rows: tuple[RemovalRow, ...]
    row_of: Ints
    """The row that covers each entry, or −1 [step, cell, fleet]."""
    pattern: Floats
    """The listed effort; or 1 throughout a row in whose scope none is listed [step, cell, fleet]."""
    landed_t: Floats
    """What the fishery could land of each, which is less than its catch only if it met the cap [row]."""

    @property
    def catch_t(self) -> Floats:
        return np.array([row.catch_t for row in self.rows])

    @property
    def shortfall_t(self) -> Floats:
        """The tonnes of each row that could not be landed."""
        short = self.catch_t - self.landed_t
        return np.asarray(short * (short > 1e-6 * self.catch_t))


@dataclass(frozen=True, eq=False)
class Observed:
    """What was recorded in the real fishery; None where nothing was. It plays no part in a run."""

    catch_t: Floats | None
    """NaN where there is no record [step, cell, fleet]."""
    age_counts: Floats | None
    """Fish aged [step, cell, sex, age in whole years]."""


@dataclass(frozen=True)
class EstimatedParameter:
    """A parameter that an assessment can estimate, or a history draw. Cells and fleets are positions."""

    kind: Estimable | Literal["steepness"]
    cell: int | None = None
    fleet: int | None = None
    cohort: int | None = None
    month: int | None = None


@dataclass(frozen=True, eq=False)
class Covariance:
    parameters: tuple[EstimatedParameter, ...]
    root: Floats
    """The lower Cholesky factor of the covariance of their logs."""


@dataclass(frozen=True, eq=False)
class Histories:
    """Pasts that all land the known catches. Every array's last axis is the history."""

    depletion: Floats
    """At the last recorded spawning. It follows from the rest."""
    unfished_recruits: Floats
    """Summed over the cells."""
    start_depletion: Floats
    natural_mortality: Floats
    steepness: Floats
    deviations: Floats
    """What multiplies the curve's recruits, in every cell alike [recorded year, history]."""

    def __len__(self) -> int:
        return len(self.depletion)

    def of(self, histories: Ints | slice) -> "Histories":
        return Histories(*(getattr(self, each.name)[..., histories] for each in fields(self)))


@dataclass(frozen=True, eq=False, repr=False)
class Fishery:
    """A fishery: the operating model's stock, fleets and records. It is immutable and valid.

    `whitsim.load` makes one. Only its `name` is public.

    Examples
    --------
    >>> import whitsim
    >>> "whiting" in whitsim.load().name
    True
    """

    inputs: Inputs
    calendar: Calendar
    cells: Cells
    fleets: Fleets
    ages: Ages
    growth: tuple[tuple[Growth, ...], ...]
    """[region][sex]"""
    curves: Curves
    size_limits: Floats
    """In mm, and 0 where there is none [step, cell]."""
    listed_effort: Floats
    """As the effort table has it, for the recorded months only [step, cell, fleet]."""
    known_catches: KnownCatches | None
    effort: Floats
    """The listed effort, but for known catches the effort that lands them [step, cell, fleet]."""
    starting_effort: Floats
    """That which made the starting state [month of the fishing year, cell, fleet]."""
    first_cohort: int
    recruits: Floats
    """Both sexes [cohort from `first_cohort`, cell]. The first cohort's make the starting state.

    Where the cells have unfished recruits, a cohort that comes from the stock-recruitment curve has 0 here.
    """
    deviations: Floats
    """What multiplies the curve's recruits, and 0 for a cohort whose recruits are listed. Shaped like `recruits`."""
    movement: tuple[Movement, ...]
    """[fishing year]; years that are alike share one object."""
    observed: Observed
    notes: tuple[str, ...]
    """What a user should know about how the inputs were read."""
    warnings: tuple[str, ...] = ()
    """Those of the notes that may make every result wrong, and so lead each result's cautions."""
    covariance: Covariance | None = None
    histories: Histories | None = None
    """Those from which the futures go on; None if there are none, or they are out of date."""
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

    @property
    def has_unfished_recruits(self) -> bool:
        """Whether recruits come from a stock-recruitment curve of known R0, in the recorded years too."""
        return self.cells.unfished_recruits is not None

    @property
    def fishes_listed_effort(self) -> bool:
        """Whether any catch follows from the listed effort, and so is not held to a known catch."""
        known = self.known_catches
        return bool((self.effort[known.row_of < 0] if known else self.listed_effort).any())

    @property
    def ages_in_years(self) -> Floats:
        """The whole years of age at which a curve by age is read, from recruitment to the plus group."""
        return np.arange((self.settings.recruit_age - 1) // 12, (self.ages.oldest - 1) // 12 + 1.0)

    def cohort_rows(self, years: range) -> Ints:
        """The row of `recruits` that enters in each of these fishing years, counted from 0."""
        rows = np.array(years, dtype=np.int64) + self.ages.first_recruits - self.first_cohort
        return np.clip(rows, 0, len(self.recruits) - 1)

    def is_laid_out_like(self, other: "Fishery") -> bool:
        """Whether the two have the same months, cells, regions and fleets, so that their arrays line up."""

        def layout(fishery: Fishery) -> object:
            cells, fleets = fishery.cells, fishery.fleets
            places = [(row.cell, row.name, row.region) for row in cells.rows]
            return fishery.calendar, places, fleets.names.names, fleets.gears.by_row(), fleets.sectors.by_row()

        return self is other or layout(self) == layout(other)

    def __repr__(self) -> str:
        return f"<Fishery {self.name!r}: {len(self.cells)} cells, {self.calendar.in_words()}>"
