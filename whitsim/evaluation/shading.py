"""What a map shows of a run: each cell's value through time, one scale for them all, and what is closed."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from whitsim.arrays import Flags, Floats, Ints, ratio
from whitsim.errors import listed
from whitsim.evaluation import wording
from whitsim.evaluation.notes.missing import why_missing
from whitsim.model.calendar import month_in_words
from whitsim.model.fishery import Fishery
from whitsim.model.indicators import AnyVariable, IndicatorVariable
from whitsim.model.outcome import Outcome, unchanged
from whitsim.model.rules.closure import Closure
from whitsim.model.rules.effort import Effort
from whitsim.model.variables import Period, Variable

OPEN, PARTLY_CLOSED, CLOSED = 0, 1, 2
CLOSURE_WORDS = ("open", "partly closed", "closed")
_MOST_CHANGE = 100.0
"""No fall can be larger, and a longer scale would make a total loss look slight."""


@dataclass(frozen=True)
class Scale:
    ticks: tuple[float, ...]
    """Evenly spaced, from one end to the other."""
    as_change: bool
    exceeded: bool = False

    def shares(self, values: Floats) -> Floats:
        """How far along it each value is, from 0 to 1; NaN stays NaN."""
        return np.clip((values - self.ticks[0]) / (self.ticks[-1] - self.ticks[0]), 0, 1)

    def labels(self) -> list[str]:
        form = "{:+,.10g}%" if self.as_change else "{:,.10g}"
        words = [form.format(tick).replace("-", "−") if tick else "0" for tick in self.ticks]
        return [*words[:-1], "≥ " * self.exceeded + words[-1]]


@dataclass(frozen=True, eq=False)
class Shading:
    """Arrays are [period, cell], in the unit shown, and NaN where there is no value."""

    label: str
    unit: str
    periods: list[str]
    values: Floats
    baseline: Floats
    closed: Ints
    scale: Scale
    remarks: tuple[str, ...]

    @cached_property
    def shown(self) -> Floats:
        return percent_change(self.values, self.baseline) if self.scale.as_change else self.values

    def title(self, position: int) -> str:
        return (
            f"{self.label} ({'change from baseline' if self.scale.as_change else self.unit}), {self.periods[position]}"
        )


def naming(noun: str, names: Sequence[object]) -> str:
    """As "cell 3", or "cells 3, 4 and 5"."""
    return f"{noun}{'s' * (len(names) > 1)} {listed(names, 5)}"


def percent_change(values: Floats, baseline: Floats) -> Floats:
    """NaN where either is missing, or where there is something in place of nothing."""
    # Two runs reach the same number by different sums, and the rounding between them is not a change.
    same = np.isclose(values, baseline, rtol=1e-9, atol=0)
    return np.where(same, 0, 100 * ratio(values - baseline, baseline, np.nan))


def series_by_cell(outcome: Outcome, variable: AnyVariable, by: Period, fleets: Flags | None = None) -> Floats:
    """[step or fishing year, cell]"""
    if isinstance(variable, IndicatorVariable):
        return variable.explain(lambda each: series_by_cell(outcome, each, by, fleets), outcome.fishery.calendar, by)[0]
    return _by_cell(outcome, lambda cell: variable.series(outcome, cell, by, fleets))


def _by_cell(outcome: Outcome, value: Callable[[Flags], Floats | float]) -> Floats:
    return np.column_stack([value(cell) for cell in np.eye(len(outcome.fishery.cells), dtype=bool)])


def closures(outcome: Outcome, by: Period) -> Ints:
    """Closed is to every fleet throughout the period, by closures or by effort set to 0 [period, cell]."""
    fishery = outcome.fishery
    stopped = np.zeros(fishery.effort.shape, dtype=bool)
    for number, rule in enumerate(outcome.strategy.rules, 1):
        if isinstance(rule, Closure) or (isinstance(rule, Effort) and rule.factor == 0):
            stopped |= rule.scoped(number, fishery).entries
    starts = np.arange(0, fishery.calendar.steps, 12 if by == "year" else 1)
    some, every = np.logical_or.reduceat(stopped.any(2), starts), np.logical_and.reduceat(stopped.all(2), starts)
    return np.where(every, CLOSED, np.where(some, PARTLY_CLOSED, OPEN))


def periods_in_words(fishery: Fishery, by: Period) -> list[str]:
    calendar = fishery.calendar
    if by == "year":
        return [calendar.year_in_words(year) for year in calendar.fishing_years]
    return [month_in_words(month) for month in calendar.months.tolist()]


def projection_remarks(fishery: Fishery) -> tuple[str, ...]:
    end = month_in_words(fishery.recorded.calendar.end)
    return (f"After {end} it is one projection, with no uncertainty shown.",) * bool(fishery.future_years)


def shade(outcome: Outcome, variable: AnyVariable, by: Period, as_change: bool, fleets: Flags | None = None) -> Shading:
    """Every month or fishing year of the run."""
    values, baseline = (series_by_cell(run, variable, by, fleets) for run in (outcome, unchanged(outcome.fishery)))
    periods = periods_in_words(outcome.fishery, by)
    return _shading(outcome, variable, by, periods, values, baseline, closures(outcome, by), as_change, fleets)


def shade_values(
    fishery: Fishery, variable: Variable, by: Period, values: Floats, baseline: Floats, remarks: tuple[str, ...]
) -> Shading:
    """Of values that are no run's, and so have no closures [period, cell]."""
    scale = Scale(_ticks(0, float(_finite(values).max(initial=0)), as_change=False), as_change=False)
    unit, closed = variable.unit_over(fishery, by), np.full(values.shape, OPEN)
    return Shading(variable.label, unit, periods_in_words(fishery, by), values, baseline, closed, scale, remarks)


def shade_average(outcome: Outcome, variable: AnyVariable, years: range, as_change: bool) -> Shading:
    """One period: an average one of these fishing years."""
    fishery = outcome.fishery

    def average(run: Outcome) -> Floats:
        return _by_cell(run, lambda cell: variable.average(run, cell, years))

    by_year = closures(outcome, "year")[years.start - fishery.calendar.fishing_years.start :][: len(years)]
    closed = np.where(by_year.min(axis=0) == CLOSED, CLOSED, np.minimum(by_year.max(axis=0), PARTLY_CLOSED))[None]
    periods = [wording.period(fishery.calendar, years)]
    return _shading(
        outcome, variable, "year", periods, average(outcome), average(unchanged(fishery)), closed, as_change
    )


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
    values, baseline = values * variable.shown_scale, baseline * variable.shown_scale
    shown = percent_change(values, baseline) if as_change else values
    # With the baseline in it, the scale is the same for most strategies, so their maps can be compared.
    spanned = np.abs(shown) if as_change else np.concatenate([values, baseline])
    real = spanned[:, ~fishery.cells.hypothetical]
    least, most = _finite(spanned).min(initial=np.inf), _finite(real).max(initial=0) or _finite(spanned).max(initial=0)
    ticks = _ticks(float(least), float(most), as_change)
    above = np.flatnonzero((shown > ticks[-1] * (1 + 1e-9)).any(axis=0))
    names = [
        f"{fishery.cells.rows[cell].cell}{' (hypothetical)' * fishery.cells.rows[cell].hypothetical}" for cell in above
    ]
    remarks: tuple[str, ...] = (
        (f"Beyond the scale{' at times' * (len(periods) > 1)}: {naming('cell', names)}.",) if names else ()
    )
    cells = [(cell, fleets) for cell in np.eye(len(fishery.cells), dtype=bool)]
    remarks += tuple(why_missing(variable, [outcome, *[unchanged(fishery)] * as_change], cells, by))
    remarks += projection_remarks(fishery)
    if as_change and (baseline < 0).any():
        remarks += ("A change from a negative baseline has no percentage.",)
    scale = Scale(ticks, as_change, exceeded=bool(names))
    # A rate is an average over fleets that may be very unlike, so say which it is of.
    is_mixed = isinstance(variable, Variable) and variable.by_fleet and variable.over_months == "mean"
    label = variable.label + ", all fleets" * (is_mixed and fleets is None)
    return Shading(label, variable.unit_over(fishery, by), periods, values, baseline, closed, scale, remarks)


def _finite(values: Floats) -> Floats:
    return values[np.isfinite(values)]


def _ticks(low: float, high: float, as_change: bool) -> tuple[float, ...]:
    """Round numbers that span the values: about 0 for changes, and from 0 unless the values are all far from it."""
    if as_change:
        end = _round_up(min(max(high, 0.1), _MOST_CHANGE))
        return (-end, -end / 2, 0, end / 2, end)
    low = low if low < 0 or high / 3 < low < 0.999 * high else 0
    step = _round_up(((high - low) or 1) / 5)
    first = math.floor(low / step)
    return tuple(step * count for count in range(first, max(math.ceil(high / step - 1e-9), first + 1) + 1))


def _round_up(value: float) -> float:
    power = 10.0 ** math.floor(math.log10(value))
    return next(each * power for each in (1, 2, 3, 5, 10) if each * power >= value * (1 - 1e-9))
