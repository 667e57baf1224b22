"""What a map shows of a run: the value of each cell through time, the scale of its colours, and what is closed."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from whitsim.arrays import Flags, Floats, Ints, ratio
from whitsim.caching import weakly_cached
from whitsim.evaluation.observed import CatchRecords
from whitsim.evaluation.periods import average_in_words, periods_in_words
from whitsim.evaluation.summary.diagnostics import projection_remarks, why_missing
from whitsim.model.fishery import Fishery
from whitsim.model.indicators import AnyVariable, IndicatorVariable
from whitsim.model.outcome import Outcome, unchanged
from whitsim.model.provenance import has_simulated_observations
from whitsim.model.rules.closure import Closure
from whitsim.model.rules.effort import Effort
from whitsim.model.variables import CATCH, Period, Variable
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import format_exact
from whitsim.presentation.wording import naming

OPEN, PARTLY_CLOSED, CLOSED = 0, 1, 2
CLOSURE_WORDS = ("open", "partly closed", "closed")
_MOST_CHANGE = 100.0
"""The longest scale of change, in percent.

No amount can fall by more, and a longer scale would make a total loss look slight.
"""
OBSERVED_CATCH = "Observed catch"


def closures(outcome: Outcome, by: Period) -> Ints:
    """Return whether each cell is open, partly closed or closed [period, cell].

    A cell is closed if closures, or effort set to 0, stop every fleet throughout the period.
    """
    fishery = outcome.fishery
    stopped = np.zeros(fishery.effort.shape, dtype=bool)
    for number, rule in enumerate(outcome.strategy.rules, 1):
        if isinstance(rule, Closure) or (isinstance(rule, Effort) and rule.factor == 0):
            stopped |= rule.scoped(number, fishery).entries
    starts = np.arange(0, fishery.calendar.steps, 12 if by == "year" else 1)
    some, every = np.logical_or.reduceat(stopped, starts).any(2), np.logical_and.reduceat(stopped, starts).all(2)
    return np.where(every, CLOSED, np.where(some, PARTLY_CLOSED, OPEN))


def closures_over(outcome: Outcome, years: range) -> Ints:
    """Return the state of each cell over these fishing years taken as one period [cell]."""
    by_year = closures(outcome, "year")[years.start - outcome.fishery.calendar.fishing_years.start :][: len(years)]
    return np.where(by_year.min(axis=0) == CLOSED, CLOSED, np.minimum(by_year.max(axis=0), PARTLY_CLOSED))


@dataclass(frozen=True)
class ColourScale:
    """The scale of a map's colours, which has round ends."""

    ticks: tuple[float, ...]
    """The labelled values, which are evenly spaced from one end to the other."""
    as_change: bool
    passed: tuple[bool, bool] = False, False
    """Whether any value is below it, and whether any is above."""

    @classmethod
    def of_changes(cls, most: float) -> "ColourScale":
        """Return a scale of percentage changes that reaches equally far on each side of 0."""
        end = _round_up(min(max(most, 0.1), _MOST_CHANGE))
        return cls((-end, -end / 2, 0, end / 2, end), as_change=True)

    @classmethod
    def of_values(cls, low: float, high: float) -> "ColourScale":
        """Return a scale that starts at 0, unless the values are all far from 0 or some are negative."""
        low = low if low < 0 or high / 3 < low < 0.999 * high else 0
        step = _round_up(((high - low) or 1) / 5)
        first = math.floor(low / step)
        counts = range(first, max(math.ceil(high / step - 1e-9), first + 1) + 1)
        return cls(tuple(step * count for count in counts), as_change=False)

    @classmethod
    def shared_by(cls, scales: Iterable["ColourScale"]) -> "ColourScale":
        """Return the widest of some scales of change."""
        return cls.of_changes(max(each.ticks[-1] for each in scales))

    def showing(self, values: Floats) -> "tuple[ColourScale, Flags]":
        """Return this scale with any end that the values pass marked, and which of the values pass an end."""
        low, high = self.ticks[0], self.ticks[-1]
        below, above = values < low - 1e-9 * abs(low), values > high + 1e-9 * abs(high)
        return replace(self, passed=(bool(below.any()), bool(above.any()))), below | above

    def shares(self, values: Floats) -> Floats:
        """Return how far along the scale each value is, from 0 to 1. NaN stays NaN."""
        return np.clip((values - self.ticks[0]) / (self.ticks[-1] - self.ticks[0]), 0, 1)

    def labels(self) -> list[str]:
        def label(tick: float) -> str:
            if not self.as_change or not tick:
                return format_exact(tick)
            return f"+{format_exact(tick)}%" if tick > 0 else f"{format_exact(tick)}%"

        first, *between, last = map(label, self.ticks)
        below, above = self.passed
        return [f"≤ {first}" if below else first, *between, f"≥ {last}" if above else last]


def percent_change(values: Floats, baseline: Floats) -> Floats:
    """Return the change in percent. It is NaN where either is missing, or where only the baseline is 0."""
    # Two runs reach the same number by different sums, and the rounding between them is not a change.
    same = np.isclose(values, baseline, rtol=1e-9, atol=0)
    return np.where(same, 0, 100 * ratio(values - baseline, baseline, np.nan))


def _round_up(value: float) -> float:
    power = 10.0 ** math.floor(math.log10(value))
    return next(each * power for each in (1, 2, 3, 5, 10) if each * power >= value * (1 - 1e-9))


@dataclass(frozen=True, eq=False)
class Shading:
    """The values that colour a map. Arrays are [period, cell], in the unit shown, with NaN for no value."""

    label: str
    unit: str
    periods: list[str]
    values: Floats
    baseline: Floats
    closed: Ints
    scale: ColourScale
    cell_names: tuple[str, ...]
    notes: tuple[str, ...]
    """The remarks that hold on any scale."""

    @cached_property
    def shown(self) -> Floats:
        return percent_change(self.values, self.baseline) if self.scale.as_change else self.values

    @cached_property
    def remarks(self) -> tuple[str, ...]:
        """What is said under the map, beginning with any cells whose values pass the ends of its scale."""
        beyond = self.scale.showing(self.shown)[1].any(axis=0)
        names = [self.cell_names[cell] for cell in np.flatnonzero(beyond)]
        if not names:
            return self.notes
        when = " at times" if len(self.periods) > 1 else ""
        return f"Beyond the scale{when}: {naming('cell', names)}.", *self.notes

    def on_scale(self, scale: ColourScale) -> "Shading":
        """Return the same values on another scale, with any end that they pass marked."""
        return replace(self, scale=scale.showing(self.shown)[0])

    def title(self, position: int) -> str:
        return (
            f"{self.label} ({'change from baseline' if self.scale.as_change else self.unit}), {self.periods[position]}"
        )


def on_shared_scale(shadings: Iterable[Shading]) -> list[Shading]:
    """Put maps of change on the widest of their scales, so that a small effect does not look like a large one."""
    shadings = list(shadings)
    scale = ColourScale.shared_by(each.scale for each in shadings)
    return [each.on_scale(scale) for each in shadings]


def cell_names(fishery: Fishery) -> tuple[str, ...]:
    return tuple(f"{row.cell} (hypothetical)" if row.hypothetical else str(row.cell) for row in fishery.cells.rows)


@dataclass(frozen=True, eq=False)
class MappedFinding(Finding):
    """A finding that a report also draws on the fishery's map."""

    maps: Mapping[str, Shading] = field(default_factory=dict)
    """A map for each strategy, by name. They say nothing that the tables do not, so only reports draw them."""


def series_by_cell(outcome: Outcome, variable: AnyVariable, by: Period, fleets: Flags | None = None) -> Floats:
    """Return a variable or indicator for each cell alone [step or fishing year, cell]."""
    if isinstance(variable, IndicatorVariable):
        return variable.explain(lambda each: series_by_cell(outcome, each, by, fleets), outcome.fishery, by)[0]
    return _by_cell(outcome, lambda cell: variable.series(outcome, cell, by, fleets))


_baseline_by_cell = weakly_cached(8)(series_by_cell)


def _by_cell(outcome: Outcome, value: Callable[[Flags], Floats | float]) -> Floats:
    return np.column_stack([value(cell) for cell in np.eye(len(outcome.fishery.cells), dtype=bool)])


def shade(outcome: Outcome, variable: AnyVariable, by: Period, as_change: bool, fleets: Flags | None = None) -> Shading:
    """Shade the map for every month or fishing year of the run."""
    values = series_by_cell(outcome, variable, by, fleets)
    baseline = _baseline_by_cell(unchanged(outcome.fishery), variable, by, fleets)
    periods = periods_in_words(outcome.fishery, by)
    return _shading(outcome, variable, by, periods, values, baseline, closures(outcome, by), as_change, fleets)


def shade_observed(fishery: Fishery, by: Period, fleets: Flags | None = None) -> Shading:
    """Shade the observed catch, with the baseline's for the same records.

    A cell that has effort but no record at all has no value.
    """
    records = CatchRecords(fishery, fishery.cells.chosen(), fleets, by, across=True)
    values = records.observed
    remarks = ["These observations are simulated."] if has_simulated_observations(fishery.inputs) else []
    if short := [fishery.cells.rows[cell].cell for cell in np.flatnonzero(records.partial.any(axis=0))]:
        remarks.append(f"Too low at times, as some effort has no catch recorded: {naming('cell', short)}.")
    remarks += ["No value: nothing was recorded."] if np.isnan(values).any() else []
    return Shading(
        OBSERVED_CATCH,
        CATCH.unit_over(fishery, by),
        periods_in_words(fishery, by),
        values,
        records.matching(unchanged(fishery)),
        np.full(values.shape, OPEN),
        ColourScale.of_values(0, _finite_max(values)),
        cell_names(fishery),
        tuple(remarks),
    )


def shade_average(outcome: Outcome, variable: AnyVariable, years: range, as_change: bool) -> Shading:
    """Shade the map for an average one of these fishing years."""
    fishery = outcome.fishery

    def average(run: Outcome) -> Floats:
        return _by_cell(run, lambda cell: variable.average(run, cell, years))

    periods, closed = [average_in_words(fishery.calendar, years)], closures_over(outcome, years)[None]
    values, baseline = average(outcome), average(unchanged(fishery))
    return _shading(outcome, variable, "year", periods, values, baseline, closed, as_change)


def _shading(
    outcome: Outcome,
    variable: AnyVariable,
    by: Period,
    periods: list[str],
    values: Floats,
    baseline: Floats,
    closed: Ints,
    as_change: bool,
    fleets: Flags | None = None,
) -> Shading:
    fishery = outcome.fishery
    values, baseline = values * variable.scale_in(fishery), baseline * variable.scale_in(fishery)
    shown = percent_change(values, baseline) if as_change else values
    # With the baseline in it, the scale is the same for most strategies, so their maps can be compared.
    spanned = np.abs(shown) if as_change else np.concatenate([values, baseline])
    most = _finite_max(spanned[:, ~fishery.cells.hypothetical]) or _finite_max(spanned)
    least = float(spanned.min(initial=np.inf, where=np.isfinite(spanned)))
    scale = ColourScale.of_changes(most) if as_change else ColourScale.of_values(least, most)
    cells = [(cell, fleets) for cell in np.eye(len(fishery.cells), dtype=bool)]
    remarks = tuple(why_missing(variable, [outcome, *([unchanged(fishery)] if as_change else [])], cells, by))
    remarks += projection_remarks(fishery)
    if as_change and (baseline < 0).any():
        remarks += ("A change from a negative baseline has no percentage.",)
    # A rate is an average over fleets that may be very unlike, so say which it is of.
    label = variable.label_in(fishery)
    if isinstance(variable, Variable) and variable.by_fleet and variable.over_months == "mean" and fleets is None:
        label += ", all fleets" + (" with effort" if variable.fleets_with_a_value(fishery) is not None else "")
    unit = variable.unit_over(fishery, by)
    return Shading(label, unit, periods, values, baseline, closed, scale, cell_names(fishery), remarks).on_scale(scale)


def _finite_max(values: Floats) -> float:
    return float(values.max(initial=0, where=np.isfinite(values)))
