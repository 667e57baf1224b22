"""Every performance metric, with its declaration, its formula and its arithmetic together.

To add a metric, write a function under `@performance_metric`. Its name is the metric's name in scripts and files, and
its place here is its place in tables. It returns a value for each future [replicate], whose mean is the metric, or
raises `NoValueError` with the reason why there is none. Then give it a row in the manual's table of metrics.

The letters in the formulas are explained in `NOTATION`. Labels and meanings are templates for `SpawningWords`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from whitsim.arrays import Flags, Floats, ratio
from whitsim.evaluation.metrics.data import MetricInputs, NoValueError
from whitsim.evaluation.reference_points import target_and_limit
from whitsim.model.variables import BIOMASS, CATCH, CATCH_RATE, EFFORT, EGGS, EXPLOITATION_RATE, RELEASE_DEATHS, VALUE

NOTATION = (
    "y is a year of the term and n the number of them. C is catch, V its value, D deaths after release, f effort, "
    "Q quota and L landings under it. E is {eggs} and B fishable biomass, with E₀ and B₀ unfished. "
    "U is the exploitation rate, and U* that which holds {eggs} at the target. "
    "C₁ and E₁ are those of the unchanged fishery in the same future. P is the share of futures."
)

Measure = Callable[[MetricInputs], Floats]


@dataclass(frozen=True)
class PerformanceMetric:
    name: str
    """In a fishery's list of metrics, a sector or region follows a colon, as in "catch:commercial"."""
    label: str
    unit: str
    """A value in "%" is held as a share of 1."""
    formula: str
    meaning: str
    measure: Measure
    more_is_better: bool = True
    kind: Literal["amount", "chance", "better", "single"] = "amount"
    """A "chance" needs many futures, and a "single" metric stands in for it in a single run.

    A "better" metric is the chance that the measure is higher than the baseline's in the same future.
    """
    parts: Literal["", "sectors", "sectors only", "regions"] = ""
    """The parts of the fishery for which it is also given."""
    needs: Literal["", "price", "effort", "release mortality"] = ""
    """It is left out of a fishery in which no fleet has this."""
    group: Literal["Fishing", "Stock"] = "Stock"
    """The table of the scorecard that holds it."""
    overview: Literal["", "total", "with parts"] = ""
    """How much of it the scorecard's overview also shows."""
    is_slow: bool = False
    """Whether it needs the reference points, which take a second or two the first time."""
    meaning_without_size_limit: str = ""
    """This is added to its meaning in a fishery that has no size limit."""
    sector: str = ""
    region: str = ""

    @property
    def is_chance(self) -> bool:
        return self.kind in ("chance", "better")

    @property
    def is_share(self) -> bool:
        return self.unit == "%"

    @property
    def sense(self) -> int:
        """The sign of a change for the better."""
        return 1 if self.more_is_better else -1

    @property
    def stored_unit(self) -> str:
        """The unit in which CSV files and Python hold its value."""
        return "share of 1" if self.is_share else self.unit

    @property
    def family(self) -> str:
        """The name that it was declared with, without any sector or region."""
        return self.name.partition(":")[0]

    @property
    def title(self) -> str:
        """The label that it was declared with, without any sector or region."""
        return self.label.partition(":")[0]

    @property
    def heading(self) -> str:
        return self.label if self.is_share else f"{self.label} ({self.unit})"


METRICS: dict[str, PerformanceMetric] = {}
"""The declared metrics by name, in the order of this file."""


def performance_metric(
    label: str, unit: str, formula: str, meaning: str, **options: Any
) -> Callable[[Measure], Measure]:
    """Declare the function below as a metric. The options are the other fields of `PerformanceMetric`."""

    def declare(measure: Measure) -> Measure:
        METRICS[measure.__name__] = PerformanceMetric(
            measure.__name__, label, unit, formula, meaning, measure, **options
        )
        return measure

    return declare


# The status of the stock in each year, which several metrics share. These arrays are [year, replicate].


def relative_eggs(inputs: MetricInputs) -> Floats:
    """Return the depletion E(y) / E₀, where each future has its own unfished eggs."""
    unfished, laid = inputs.results.unfished_eggs(inputs.cells), inputs.yearly(EGGS)
    if not (unfished > 0).all():
        raise NoValueError("no fish spawn here")
    if np.isnan(laid).any():
        raise NoValueError("the run ends before the fish spawn")
    return laid / unfished


def relative_biomass(inputs: MetricInputs) -> Floats:
    """Return B(y) / B₀, where B₀ is the unfished biomass under that year's size limits."""
    unfished = np.array([levels.unfished_biomass_t for levels in inputs.reference_levels()])
    if not (unfished > 0).all():
        raise NoValueError("no fish here reach the legal size")
    return np.asarray(inputs.yearly(BIOMASS) / (unfished[:, None] * inputs.results.relative_size()))


def relative_exploitation(inputs: MetricInputs) -> Floats:
    """Return U(y) / U*, which the window calls fishing pressure. U* is that under each year's size limits."""
    if len(inputs.fishery.calendar.steps_in(inputs.years[-1])) < 12:
        raise NoValueError("it needs a whole year")
    targets = np.array([levels.target_exploitation_rate for levels in inputs.reference_levels()])
    if not (targets > 0).all():
        raise NoValueError("the usual effort catches nothing here, so there is no target exploitation rate")
    return np.asarray(inputs.yearly(EXPLOITATION_RATE) / targets[:, None])


def _is_under_limit(inputs: MetricInputs) -> Flags:
    return relative_eggs(inputs) < target_and_limit(inputs.fishery, inputs.cells)[1]


def _is_above_target(inputs: MetricInputs) -> Flags:
    return relative_eggs(inputs) >= target_and_limit(inputs.fishery, inputs.cells)[0]


def _is_kobe_green(inputs: MetricInputs) -> Flags:
    return _is_above_target(inputs) & (relative_exploitation(inputs) <= 1)


def _mean_of_years(values: Floats | Flags) -> Floats:
    return np.asarray(values.mean(axis=0))


# Metrics of the fishing.


@performance_metric(
    "Catch",
    "t a year",
    "Σ C(y) / n",
    "The weight landed in an average year.",
    parts="sectors",
    group="Fishing",
    overview="with parts",
)
def catch(inputs: MetricInputs) -> Floats:
    return _mean_of_years(inputs.yearly(CATCH))


@performance_metric(
    "Landed value",
    "{currency} thousands a year",
    "Σ V(y) / n",
    "Catch times price in an average year, for the fleets that have a price, with no costs or discounting.",
    parts="sectors",
    needs="price",
    group="Fishing",
)
def value(inputs: MetricInputs) -> Floats:
    yearly = inputs.yearly(VALUE)
    if np.isnan(yearly).any():
        raise NoValueError("no fleet here has a price")
    return _mean_of_years(yearly) * VALUE.scale_in(inputs.fishery)


@performance_metric(
    "Deaths after release",
    "t a year",
    "Σ D(y) / n",
    "The weight of fish that are put back and die, in an average year.",
    more_is_better=False,
    needs="release mortality",
    group="Fishing",
)
def release_deaths(inputs: MetricInputs) -> Floats:
    return _mean_of_years(inputs.yearly(RELEASE_DEATHS))


@performance_metric(
    "Catch rate",
    "kg per {effort}",
    "Σ C(y) / Σ f(y)",
    "A sector's catch over its effort.",
    parts="sectors only",
    needs="effort",
    group="Fishing",
)
def catch_rate(inputs: MetricInputs) -> Floats:
    yearly_effort = inputs.yearly(EFFORT)
    effort = yearly_effort.sum(axis=0)
    if not (effort > 0).all():
        raise NoValueError("there is no fishing in some futures" if effort.any() else "there is no fishing")
    if inputs.fishery.fleets.has_effort.all():
        return np.asarray(1000 * inputs.yearly(CATCH).sum(axis=0) / effort)
    # Some of the catch has no effort behind it, and the yearly catch rate leaves that out.
    return np.asarray(np.nansum(inputs.yearly(CATCH_RATE) * yearly_effort, axis=0) / effort)


@performance_metric(
    "Year-to-year change in catch",
    "%",
    "Σ abs(C(y) − C(y−1)) / Σ ½(C(y) + C(y−1))",
    "The usual step in catch, up or down, as a share of the catch. The step into the first year counts.",
    more_is_better=False,
    group="Fishing",
)
def catch_change(inputs: MetricInputs) -> Floats:
    # The year before the term is included, since a sudden cut is the change that is felt most.
    yearly = inputs.results.yearly(CATCH, inputs.region)[max(inputs.rows.start - 1, 0) : inputs.rows.stop]
    if len(yearly) < 2 or len(inputs.fishery.calendar.steps_in(inputs.years[-1])) < 12:
        raise NoValueError("it needs two whole years")
    return ratio(np.abs(np.diff(yearly, axis=0)).sum(axis=0), (yearly[1:] + yearly[:-1]).sum(axis=0) / 2)


@performance_metric(
    "Quota uptake",
    "%",
    "Σ L(y) / Σ Q(y)",
    "Landings as a share of quota, over every quota that covers any of the area.",
    group="Fishing",
)
def quota_uptake(inputs: MetricInputs) -> Floats:
    quotas, steps = inputs.results.outcome.plan.quotas, slice(12 * inputs.rows.start, 12 * inputs.rows.stop)
    here = [index for index, quota in enumerate(quotas) if quota.scope[steps, inputs.cells].any()]
    if not here:
        raise NoValueError("it has no quota here in these years")
    allowed, landed = np.stack([inputs.results.quota_and_landings(index) for index in here], axis=1)[:, :, inputs.rows]
    is_set = np.isfinite(allowed)
    return ratio(landed.sum(axis=(0, 1), where=is_set), allowed.sum(axis=(0, 1), where=is_set), otherwise=1)


# Metrics of the stock.


@performance_metric(
    "Fishable biomass against unfished",
    "%",
    "Σ B(y) / (n B₀)",
    "The weight of legal fish in an average year, as a share of that with no fishing and the same size limits.",
    meaning_without_size_limit="With no size limit, fish of all ages count.",
    is_slow=True,
)
def biomass(inputs: MetricInputs) -> Floats:
    return _mean_of_years(relative_biomass(inputs))


@performance_metric(
    "{Eggs} against unfished",
    "%",
    "Σ E(y) / (n E₀)",
    "{Production} in an average year, as a share of what it would settle at with no fishing.",
    parts="regions",
    overview="with parts",
)
def eggs(inputs: MetricInputs) -> Floats:
    return _mean_of_years(relative_eggs(inputs))


@performance_metric(
    "Lowest {eggs} against unfished",
    "%",
    "min E(y) / E₀",
    "The same share in the year when it is lowest.",
)
def lowest_eggs(inputs: MetricInputs) -> Floats:
    return np.asarray(relative_eggs(inputs).min(axis=0))


# Risks over many futures. Each future gives 1 or 0, or a share of its years, so that the mean is a chance.


@performance_metric(
    "Chance under the limit, ever",
    "%",
    "P(E(y) / E₀ < limit in any y)",
    "The share of futures in which {eggs} {are} under the limit in at least one year.",
    more_is_better=False,
    kind="chance",
    parts="regions",
    overview="total",
)
def under_limit_ever(inputs: MetricInputs) -> Floats:
    return np.asarray(_is_under_limit(inputs).any(axis=0), dtype=float)


@performance_metric(
    "Chance under the limit, worst year",
    "%",
    "max P(E(y) / E₀ < limit)",
    "The share of futures with {eggs} under the limit, in the year when that share is highest.",
    more_is_better=False,
    kind="chance",
)
def under_limit_worst_year(inputs: MetricInputs) -> Floats:
    is_under = _is_under_limit(inputs)
    return np.asarray(is_under[is_under.sum(axis=1).argmax()], dtype=float)


@performance_metric(
    "Chance above the target, every year",
    "%",
    "P(E(y) / E₀ ≥ target in every y)",
    "The share of futures in which {eggs} {are} at or above the target in every year.",
    kind="chance",
)
def above_target_every_year(inputs: MetricInputs) -> Floats:
    return np.asarray(_is_above_target(inputs).all(axis=0), dtype=float)


@performance_metric(
    "Chance above the target, worst year",
    "%",
    "min P(E(y) / E₀ ≥ target)",
    "The share of futures with {eggs} at or above the target, in the year when that share is lowest.",
    kind="chance",
)
def above_target_worst_year(inputs: MetricInputs) -> Floats:
    is_above = _is_above_target(inputs)
    return np.asarray(is_above[is_above.sum(axis=1).argmin()], dtype=float)


@performance_metric(
    "Chance of Kobe green",
    "%",
    "Σ P(E(y) / E₀ ≥ target and U(y) ≤ U*) / n",
    "The chance, in an average year, of {eggs} at or above the target and fishing no harder than it allows.",
    kind="chance",
    overview="total",
    is_slow=True,
)
def kobe_green(inputs: MetricInputs) -> Floats:
    return _mean_of_years(_is_kobe_green(inputs))


# What stands in for those risks in a single run.


@performance_metric(
    "Years under the limit",
    "%",
    "count(E(y) / E₀ < limit) / n",
    "In a single run, the share of years with {eggs} under the limit.",
    more_is_better=False,
    kind="single",
    parts="regions",
    overview="total",
)
def years_under_limit(inputs: MetricInputs) -> Floats:
    return _mean_of_years(_is_under_limit(inputs))


@performance_metric(
    "Years above the target",
    "%",
    "count(E(y) / E₀ ≥ target) / n",
    "In a single run, the share of years with {eggs} at or above the target.",
    kind="single",
)
def years_above_target(inputs: MetricInputs) -> Floats:
    return _mean_of_years(_is_above_target(inputs))


@performance_metric(
    "Years in Kobe green",
    "%",
    "count(E(y) / E₀ ≥ target and U(y) ≤ U*) / n",
    "In a single run, the share of years with {eggs} at or above the target and fishing no harder than it allows.",
    kind="single",
    overview="total",
    is_slow=True,
)
def years_kobe_green(inputs: MetricInputs) -> Floats:
    return _mean_of_years(_is_kobe_green(inputs))


# Chances of doing better than the baseline. `evaluate.score` compares each future's measure with the baseline's.


@performance_metric(
    "Chance of more catch than no change",
    "%",
    "P(Σ C(y) > Σ C₁(y))",
    "The share of futures with more catch over the term than the unchanged fishery has. A tie is not more.",
    kind="better",
    group="Fishing",
)
def better_catch(inputs: MetricInputs) -> Floats:
    return catch(inputs)


@performance_metric(
    "Chance of more {eggs} than no change",
    "%",
    "P(Σ E(y) > Σ E₁(y))",
    "The share of futures with more {eggs} over the term than the unchanged fishery has. A tie is not more.",
    kind="better",
)
def better_eggs(inputs: MetricInputs) -> Floats:
    return eggs(inputs)
