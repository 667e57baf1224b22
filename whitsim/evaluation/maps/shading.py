"""Each cell's value through time, of a run or as observed."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from whitsim.arrays import Flags, Floats, Ints
from whitsim.caching import weakly_cached
from whitsim.evaluation import wording
from whitsim.evaluation.maps.closures import OPEN, closures, closures_over
from whitsim.evaluation.maps.scale import Scale, percent_change
from whitsim.evaluation.notes.futures import projection_remarks
from whitsim.evaluation.notes.missing import why_missing
from whitsim.evaluation.observed import Records
from whitsim.model.fishery import Fishery
from whitsim.model.indicators import AnyVariable, IndicatorVariable
from whitsim.model.outcome import Outcome, unchanged
from whitsim.model.provenance import has_simulated_observations
from whitsim.model.variables import CATCH, Period, Variable
from whitsim.presentation.findings import Finding
from whitsim.presentation.wording import naming

OBSERVED_CATCH = "Observed catch"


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
    cell_names: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    """The remarks that hold on any scale."""

    @cached_property
    def shown(self) -> Floats:
        return percent_change(self.values, self.baseline) if self.scale.as_change else self.values

    @cached_property
    def remarks(self) -> tuple[str, ...]:
        """What is said under the map, beginning with any cells whose values pass the ends of its scale."""
        beyond = self.scale.showing(self.shown)[1].any(axis=0)
        names = [name for name, is_beyond in zip(self.cell_names, beyond, strict=False) if is_beyond]
        if not names:
            return self.notes
        when = " at times" if len(self.periods) > 1 else ""
        return f"Beyond the scale{when}: {naming('cell', names)}.", *self.notes

    def on_scale(self, scale: Scale) -> "Shading":
        """Return the same values on another scale, with any end that they pass marked."""
        return replace(self, scale=scale.showing(self.shown)[0])

    def title(self, position: int) -> str:
        return (
            f"{self.label} ({'change from baseline' if self.scale.as_change else self.unit}), {self.periods[position]}"
        )


def on_shared_scale(shadings: Iterable[Shading]) -> list[Shading]:
    """Put maps of change on the widest of their scales, so that a small effect does not look like a large one."""
    shadings = list(shadings)
    scale = Scale.shared_by(each.scale for each in shadings)
    return [each.on_scale(scale) for each in shadings]


def cell_names(fishery: Fishery) -> tuple[str, ...]:
    return tuple(f"{row.cell} (hypothetical)" if row.hypothetical else str(row.cell) for row in fishery.cells.rows)


@dataclass(frozen=True, eq=False)
class MappedFinding(Finding):
    """One that a report also draws on the fishery's map."""

    maps: Mapping[str, Shading] = field(default_factory=dict)
    """By the name of the strategy. They say nothing that its tables do not, so other outlets leave them out."""


def series_by_cell(outcome: Outcome, variable: AnyVariable, by: Period, fleets: Flags | None = None) -> Floats:
    """[step or fishing year, cell]"""
    if isinstance(variable, IndicatorVariable):
        return variable.explain(lambda each: series_by_cell(outcome, each, by, fleets), outcome.fishery, by)[0]
    return _by_cell(outcome, lambda cell: variable.series(outcome, cell, by, fleets))


_baseline_by_cell = weakly_cached(8)(series_by_cell)


def _by_cell(outcome: Outcome, value: Callable[[Flags], Floats | float]) -> Floats:
    return np.column_stack([value(cell) for cell in np.eye(len(outcome.fishery.cells), dtype=bool)])


def shade(outcome: Outcome, variable: AnyVariable, by: Period, as_change: bool, fleets: Flags | None = None) -> Shading:
    """Every month or fishing year of the run."""
    values = series_by_cell(outcome, variable, by, fleets)
    baseline = _baseline_by_cell(unchanged(outcome.fishery), variable, by, fleets)
    periods = wording.periods_in_words(outcome.fishery, by)
    return _shading(outcome, variable, by, periods, values, baseline, closures(outcome, by), as_change, fleets)


def shade_observed(fishery: Fishery, by: Period, fleets: Flags | None = None) -> Shading:
    """The catch, beside the baseline's for the same records. A cell with effort and no record at all has no value."""
    records = Records(fishery, fishery.cells.chosen(), fleets, by, across=True)
    values = records.observed
    remarks = ["These observations are simulated."] * has_simulated_observations(fishery.inputs)
    if short := [fishery.cells.rows[cell].cell for cell in np.flatnonzero(records.partial.any(axis=0))]:
        remarks.append(f"Too low at times, as some effort has no catch recorded: {naming('cell', short)}.")
    remarks += ["No value: nothing was recorded."] * bool(np.isnan(values).any())
    return Shading(
        OBSERVED_CATCH,
        CATCH.unit_over(fishery, by),
        wording.periods_in_words(fishery, by),
        values,
        records.matching(unchanged(fishery)),
        np.full(values.shape, OPEN),
        Scale.of_values(0, _most(values)),
        cell_names(fishery),
        tuple(remarks),
    )


def shade_average(
    outcome: Outcome, variable: AnyVariable, years: range, as_change: bool, scale: Scale | None = None
) -> Shading:
    """One period: an average one of these fishing years. With no `scale`, it has the one that fits it."""
    fishery = outcome.fishery

    def average(run: Outcome) -> Floats:
        return _by_cell(run, lambda cell: variable.average(run, cell, years))

    periods, closed = [wording.period(fishery.calendar, years)], closures_over(outcome, years)[None]
    return _shading(
        outcome,
        variable,
        "year",
        periods,
        average(outcome),
        average(unchanged(fishery)),
        closed,
        as_change,
        scale=scale,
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
    scale: Scale | None = None,
) -> Shading:
    fishery = outcome.fishery
    values, baseline = values * variable.scale_in(fishery), baseline * variable.scale_in(fishery)
    shown = percent_change(values, baseline) if as_change else values
    # With the baseline in it, the scale is the same for most strategies, so their maps can be compared.
    spanned = np.abs(shown) if as_change else np.concatenate([values, baseline])
    most = _most(spanned[:, ~fishery.cells.hypothetical]) or _most(spanned)
    least = float(spanned.min(initial=np.inf, where=np.isfinite(spanned)))
    scale = scale or (Scale.of_changes(most) if as_change else Scale.of_values(least, most))
    cells = [(cell, fleets) for cell in np.eye(len(fishery.cells), dtype=bool)]
    remarks = tuple(why_missing(variable, [outcome, *[unchanged(fishery)] * as_change], cells, by))
    remarks += projection_remarks(fishery)
    if as_change and (baseline < 0).any():
        remarks += ("A change from a negative baseline has no percentage.",)
    # A rate is an average over fleets that may be very unlike, so say which it is of.
    label = variable.label_in(fishery)
    if isinstance(variable, Variable) and variable.by_fleet and variable.over_months == "mean" and fleets is None:
        label += ", all fleets" + " with effort" * (variable.fleets_with_a_value(fishery) is not None)
    unit = variable.unit_over(fishery, by)
    return Shading(label, unit, periods, values, baseline, closed, scale, cell_names(fishery), remarks).on_scale(scale)


def _most(values: Floats) -> float:
    return float(values.max(initial=0, where=np.isfinite(values)))
