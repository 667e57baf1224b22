"""The output variables: each is declared once, with its label, its unit and how it adds up."""

from dataclasses import asdict, dataclass, replace
from typing import Literal, Protocol

import numpy as np

from whitsim.arrays import Flags, Floats, ratio
from whitsim.caching import weakly_cached
from whitsim.model import engine
from whitsim.model.calendar import yearly_sums
from whitsim.model.engine import Measure
from whitsim.model.fishery import Fishery
from whitsim.model.plan import Plan

Period = Literal["year", "month"]


class Totals(Protocol):
    """A run, or many replicates of one. Its first step begins a fishing year."""

    @property
    def fishery(self) -> Fishery: ...

    def total(self, measure: Measure, cells: Flags, fleets: Flags | None = None) -> Floats:
        """A new array, over the chosen cells and fleets [step], or [step, replicate]."""


@dataclass(frozen=True)
class Variable:
    """Over cells and fleets a variable is a sum, or the ratio of two sums.

    A value that does not exist, such as a catch rate with no effort, is NaN. The label, unit and scale declared here
    are the usual ones; a view takes a fishery's own from `label_in`, `unit_in` and `scale_in`.
    """

    name: str
    label: str
    unit: str
    """As shown; `{effort}` stands for the fishery's unit of effort, and `{currency}` for that of its prices."""
    amount: Measure
    per: Measure | Literal["month", "spawning", "entry"] = "month"
    """What the amount is divided by: another measure, or a count of all months or those of a yearly event."""
    over_months: Literal["sum", "mean", "compound"] = "sum"
    """A mean is weighted by `per`. Compounding is `1 − ∏(1 − monthly value)`."""
    factor: float = 1.0
    """From the amount's unit to the value's."""
    shown_scale: float = 1.0
    """From the value, as CSV files and Python hold it, to the value in `unit`."""
    real_cells_only: bool = False
    """Leave out hypothetical cells, unless nothing else is chosen."""
    by_fleet: bool = False
    is_relative: bool = False
    """Only its ratio to another of its values is used, so effort that is not in real units will do."""

    @property
    def is_sum_over_cohorts(self) -> bool:
        """Where the fishing does not answer to the stock. Effort and ratios are not."""
        return self.amount != "effort" and self.per in ("month", "spawning", "entry")

    @property
    def needs_effort(self) -> bool:
        """Whether it needs effort in real units, which a fleet that is known only by its catches does not have."""
        return "effort" in (self.amount, self.per) and not self.is_relative

    def label_in(self, fishery: Fishery) -> str:
        if self is EGGS:
            return spawning_words(fishery).production.capitalize()
        if self is SPAWNING_BIOMASS and not fishery.curves.has("maturity"):
            return "Biomass of all females"
        if self is SPAWNING_BIOMASS and spawns_by_weight(fishery):
            # `eggs` has the usual label, and counts these fish only when and where they spawn.
            return "Biomass of mature females"
        if self in OF_LEGAL_FISH and not has_size_limit(fishery):
            return f"{self.label} of all ages"
        return self.label

    def unit_in(self, fishery: Fishery) -> str:
        if self is EGGS:
            return _spawning_unit(fishery.recorded)[0]
        return self.unit.format(effort=fishery.settings.effort_unit, currency=fishery.settings.currency)

    def scale_in(self, fishery: Fishery) -> float:
        """Return the factor from the value that CSV files and Python hold to the value in `unit_in`."""
        return _spawning_unit(fishery.recorded)[1] if self is EGGS else self.shown_scale

    def unit_over(self, fishery: Fishery, by: Period) -> str:
        """The unit of a month's or a year's value, as in "t a year"."""
        return self.unit_in(fishery) + ("" if self.over_months == "mean" else f" a {by}")

    def heading(self, fishery: Fishery) -> str:
        return f"{self.label_in(fishery)} ({self.unit_in(fishery)})"

    def counted(self, fishery: Fishery, cells: Flags) -> Flags:
        """Mark the chosen cells that count toward this variable."""
        real = cells & ~fishery.cells.hypothetical
        return real if self.real_cells_only and real.any() else cells

    def series(self, run: Totals, cells: Flags, by: Period, fleets: Flags | None = None) -> Floats:
        """The value for the chosen cells and fleets [step] or [fishing year], and by replicate if the run is."""
        amount, per = self._sums(run, cells, fleets)
        if self.over_months == "compound":
            # In place, since over many futures these are large. With no fish there is no catch, and so a rate of 0.
            monthly = np.divide(amount, per, out=amount, where=per > 0)
            if by == "month":
                return monthly
            return np.abs(np.expm1(yearly_sums(np.log1p(np.negative(monthly, out=monthly), out=monthly))))
        if self.over_months == "sum":
            return amount if by == "month" else yearly_sums(amount)
        return ratio(amount, per, np.nan) if by == "month" else ratio(yearly_sums(amount), yearly_sums(per), np.nan)

    def averages(self, run: Totals, cells: Flags, years: range, fleets: Flags | None = None) -> Floats:
        """The value for an average one of these fishing years [replicate]; the run must begin with the fishery."""
        first = years.start - run.fishery.calendar.fishing_years.start
        if self.over_months != "mean":
            return np.asarray(self.series(run, cells, "year", fleets)[first : first + len(years)].mean(axis=0))
        amount, per = (each[12 * first : 12 * (first + len(years))] for each in self._sums(run, cells, fleets))
        return ratio(amount.sum(axis=0), per.sum(axis=0), otherwise=np.nan)

    def average(self, run: Totals, cells: Flags, years: range, fleets: Flags | None = None) -> float:
        """The same, for a single run."""
        return self.averages(run, cells, years, fleets).item()

    def fleets_with_a_value(self, fishery: Fishery) -> Flags | None:
        """Value needs a price, and effort and catch rates need listed effort. None is every fleet."""
        if self.amount == "value":
            return fishery.fleets.priced
        has_effort = fishery.fleets.has_effort
        return has_effort if self.needs_effort and not has_effort.all() else None

    def _sums(self, run: Totals, cells: Flags, fleets: Flags | None) -> tuple[Floats, Floats]:
        """`amount` and `per`, each summed over the chosen cells and fleets."""
        fishery, counted = run.fishery, self.counted(run.fishery, cells)
        fleets = fleets if self.by_fleet else None
        is_missing = False
        if (given := self.fleets_with_a_value(fishery)) is not None:
            fleets = given if fleets is None else given & fleets
            is_missing = not fleets.any()
        amount = run.total(self.amount, counted, fleets)
        if is_missing or self.factor != 1:
            amount = amount * (np.nan if is_missing else self.factor)
        if self.per != "month" and self.per != "spawning" and self.per != "entry":
            return amount, run.total(self.per, counted, fleets)
        month = fishery.ages.spawning_month if self.per == "spawning" else fishery.ages.recruit_month
        counts = np.zeros((len(amount),) + (1,) * (amount.ndim - 1))
        counts[slice(None) if self.per == "month" else slice(month, None, 12)] = 1
        return amount, counts


EGGS = Variable("eggs", "Egg production", "billions", "eggs", per="spawning", over_months="mean", shown_scale=1e-9)
EXPLOITATION_RATE = Variable(
    "exploitation_rate",
    "Exploitation rate",
    "%",
    "catch_numbers",
    per="numbers",
    over_months="compound",
    shown_scale=100,
    real_cells_only=True,
)
BIOMASS = Variable("biomass_t", "Fishable biomass", "t", "biomass_t", over_months="mean", real_cells_only=True)
NUMBERS = Variable("numbers", "Fishable numbers", "fish", "numbers", over_months="mean", real_cells_only=True)
RECRUITMENT = Variable(
    "recruits", "Recruitment", "thousand fish", "recruits", per="entry", over_months="mean", shown_scale=1e-3
)
CATCH = Variable("catch_t", "Total catch", "t", "catch_t", by_fleet=True)
CATCH_NUMBERS = Variable("catch_numbers", "Catch in numbers", "fish", "catch_numbers", by_fleet=True)
EFFORT = Variable("effort", "Effort", "{effort}s", "effort", by_fleet=True)
CATCH_RATE = Variable(
    "catch_rate_kg", "Catch rate", "kg per {effort}", "catch_t", "effort", "mean", factor=1000, by_fleet=True
)
RELATIVE_CATCH_RATE = replace(CATCH_RATE, is_relative=True)
"""What a harvest rule looks at. It is never shown."""
MEAN_WEIGHT = Variable(
    "mean_weight_g", "Mean weight landed", "g", "catch_t", "catch_numbers", "mean", factor=1e6, by_fleet=True
)
VALUE = Variable("value", "Value of priced catch", "{currency} thousands", "value", shown_scale=1e-3, by_fleet=True)
"""Fleets with no price are left out; it is NaN where none of those chosen has one."""
RELEASE_DEATHS = Variable("release_deaths_t", "Deaths after release", "t", "release_deaths_t", by_fleet=True)
SPAWNING_BIOMASS = Variable(
    "spawning_biomass_t", "Spawning biomass", "t", "spawning_biomass_t", over_months="mean", real_cells_only=True
)
"""Mature females, in any cell."""
TOTAL_BIOMASS = Variable(
    "total_biomass_t", "Total biomass", "t", "total_biomass_t", over_months="mean", real_cells_only=True
)
DEPLETION = Variable(
    "depletion", "Stock left, or depletion", "% of unfished", "eggs", "unfished_eggs", "mean", shown_scale=100
)
"""Eggs over unfished eggs, so 100% is a stock that has not been fished."""

OF_LEGAL_FISH = (EXPLOITATION_RATE, BIOMASS, NUMBERS)
_OTHERS = (NUMBERS, RECRUITMENT, CATCH_NUMBERS, EFFORT, CATCH_RATE, MEAN_WEIGHT, VALUE, RELEASE_DEATHS)
OF_THE_STOCK = (SPAWNING_BIOMASS, TOTAL_BIOMASS, DEPLETION)
VARIABLES = {variable.name: variable for variable in (EGGS, EXPLOITATION_RATE, BIOMASS, CATCH, *_OTHERS, *OF_THE_STOCK)}


def standard_series(fishery: Fishery) -> tuple[Variable, ...]:
    """The four that are plotted wherever results are shown."""
    biomass = biomass_variable(fishery)
    third = DEPLETION if biomass is TOTAL_BIOMASS and fishery.has_unfished_recruits else biomass
    return EGGS, EXPLOITATION_RATE, third, CATCH


def biomass_variable(fishery: Fishery) -> Variable:
    """Fishable biomass or, with no size limit, spawning biomass; or total biomass, where `eggs` is that already."""
    if has_size_limit(fishery):
        return BIOMASS
    return SPAWNING_BIOMASS if fishery.curves.has("maturity") and not spawns_by_weight(fishery) else TOTAL_BIOMASS


def stock_columns(fishery: Fishery, by: Period) -> tuple[Variable, ...]:
    """List the variables that end a table of the stock. Depletion is counted once a year."""
    if not (fishery.curves.has("maturity") or spawns_by_weight(fishery) or fishery.has_unfished_recruits):
        return ()
    return OF_THE_STOCK if by == "year" else (SPAWNING_BIOMASS, TOTAL_BIOMASS)


def has_values(variable: Variable, fishery: Fishery) -> bool:
    """Whether it has any values. Effort and catch rates have none if every fleet is known only by its catches."""
    return not variable.needs_effort or bool(fishery.fleets.has_effort.any())


def recruits_follow_spawning(fishery: Fishery) -> bool:
    """Whether recruitment follows the stock-recruitment curve in the recorded years."""
    return fishery.settings.recruitment_feedback or fishery.has_unfished_recruits


def legal_fish(fishery: Fishery) -> str:
    return "legal fish" if has_size_limit(fishery) else "fish"


def has_size_limit(fishery: Fishery) -> bool:
    """Whether there is any size limit. With none, every recruited fish counts as fishable, however little it is
    selected.
    """
    return bool(fishery.recorded.size_limits.any())


def spawns_by_weight(fishery: Fishery) -> bool:
    """Whether the variable `eggs` is the spawning biomass, in tonnes."""
    return fishery.settings.spawning_output == "biomass"


@dataclass(frozen=True)
class SpawningWords:
    """What a sentence calls the variable `eggs`, and the words that must agree with that."""

    eggs: str
    production: str
    are: str
    were: str
    do: str
    s: str
    """The ending of a verb, as in "{eggs} fall{s}"."""
    few: str
    those: str

    def fill(self, template: str) -> str:
        """Fill in a template such as "{Eggs} {are} under the limit". A field with a capital is filled in with one."""
        words = asdict(self)
        return template.format(**words, **{key.capitalize(): word.capitalize() for key, word in words.items()})


EGG_WORDS = SpawningWords("eggs", "egg production", "are", "were", "do", "", "few", "those")
_BIOMASS_WORDS = SpawningWords("spawning biomass", "spawning biomass", "is", "was", "does", "s", "little", "that")
_EGG_UNITS = (("trillions", 1e-12), ("billions", 1e-9), ("millions", 1e-6), ("thousands", 1e-3), ("eggs", 1.0))


def spawning_words(fishery: Fishery) -> SpawningWords:
    return _BIOMASS_WORDS if spawns_by_weight(fishery) else EGG_WORDS


@weakly_cached(8)
def _spawning_unit(fishery: Fishery) -> tuple[str, float]:
    """Return the unit and its scale. A schedule may count pups or roe, so the unit suits the starting state's eggs."""
    if spawns_by_weight(fishery):
        return "t", 1.0
    if not fishery.curves.has("fecundity"):
        return EGGS.unit, EGGS.shown_scale
    start = engine.starting_state(engine.ModelArrays(Plan(fishery, fishery.size_limits, fishery.effort)))
    eggs = float(start.eggs[0, 0].sum())
    return next((each for each in _EGG_UNITS if eggs * each[1] >= 10), _EGG_UNITS[-1])
