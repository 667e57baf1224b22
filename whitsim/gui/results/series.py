"""What one of the standard plots draws. Nothing here touches Qt, so futures can be read in the background."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from whitsim.arrays import Flags, Floats
from whitsim.caching import weakly_cached
from whitsim.evaluation.bands import MEDIAN, QUANTILES, bands, quantiles
from whitsim.evaluation.colours import BASELINE_COLOUR, OBSERVED_COLOUR, OVERLAY_COLOURS, STRATEGY_COLOUR, parts_drawn
from whitsim.evaluation.maps import percent_change
from whitsim.evaluation.observed import catch_records
from whitsim.evaluation.summary.evaluate import is_comparable
from whitsim.gui.controls.cell_tree import cells_in_words
from whitsim.gui.plots.line_plot import Band, Curve, ReferenceLine, Series
from whitsim.model.calendar import month_in_words
from whitsim.model.fishery import Fishery
from whitsim.model.outcome import Outcome
from whitsim.model.replicates.ensemble import Futures
from whitsim.model.runs import AnyRun, single
from whitsim.model.variables import CATCH, DEPLETION, EGGS, Period, Totals, Variable


@dataclass(frozen=True)
class PlotOptions:
    """How the user has asked to see the results."""

    by: Period = "year"
    as_change: bool = False


@dataclass(frozen=True)
class ShownRuns:
    """Single runs, or futures with the same draws; the baseline before edits is always a single run."""

    run: AnyRun
    baseline: AnyRun
    overlaid: Sequence[AnyRun] = ()
    before_edits: Outcome | None = None


def caption_for(run: AnyRun, cells: Flags) -> str:
    fishery, how = run.fishery, "Simulated"
    if fishery.past:
        ahead = "a single run with no uncertainty"
        if isinstance(run, Futures):
            ahead = f"the median of {run.replicates:,} futures (seed {run.seed}), with bands that hold 50% and 90%"
        how = f"Simulated; after {month_in_words(fishery.past.calendar.end)}, {ahead}"
        if isinstance(run, Futures) and run.behind:
            how = f"Simulated; from {run.behind.replicates:,} histories, {ahead}"
    return f"{fishery.name}. {cells_in_words(fishery.cells, cells)}. {how}. {fishery.settings.notice}"


def bands_of(spread: Floats, name: str, colour: str) -> tuple[Band, ...]:
    """The bands between pairs of quantiles, from a spread [quantile, time]."""
    return tuple(
        Band(
            f"{QUANTILES[-1 - low] - QUANTILES[low]:.0%}",
            colour,
            spread[low],
            spread[-1 - low],
            (f"{name}, {100 * QUANTILES[low]:g}th percentile", f"{name}, {100 * QUANTILES[-1 - low]:g}th percentile"),
        )
        for low in range(MEDIAN)
    )


def series_of(shown: ShownRuns, variable: Variable, cells: Flags, view: PlotOptions) -> Series:
    run, fishery, calendar = shown.run, shown.run.fishery, shown.run.fishery.calendar
    name, has_rules, is_uncertain = run.strategy.name, bool(run.strategy.rules), isinstance(run, Futures)
    as_change = view.as_change and bool(has_rules or shown.overlaid)

    def spread(of: AnyRun, chosen: Flags) -> Floats:
        if of is shown.baseline:
            kept = _baseline_spread(of, variable, chosen, view.by)
            return 0 * kept if as_change else kept
        if as_change:
            return _changes(of, shown.baseline, variable, chosen, view.by)
        return _spread(of, variable, chosen, view.by)

    baseline = spread(shown.baseline, cells)
    # Eggs have a value only in the spawning month.
    exists = ~np.isnan(baseline[MEDIAN])

    def line(of: AnyRun, chosen: Flags = cells) -> Floats:
        return np.asarray(spread(of, chosen)[MEDIAN, exists])

    banded = (spread(run, cells) if has_rules else baseline)[:, exists]
    curves = [Curve("Baseline", BASELINE_COLOUR, baseline[MEDIAN, exists])]
    if has_rules:
        curves.append(Curve(name, STRATEGY_COLOUR, banded[MEDIAN], in_front=True))
    for index, other in enumerate(shown.overlaid):
        curves.append(Curve(other.strategy.name, OVERLAY_COLOURS[index % len(OVERLAY_COLOURS)], line(other)))
    for region, colour, chosen in parts_drawn(fishery, variable, cells)[1:]:
        if has_rules and not as_change:
            values = line(shown.baseline, chosen)
            curves.append(Curve(f"{region}, baseline", colour, values, thick=False, dashed=True, in_legend=False))
        curves.append(Curve(region, colour, line(run, chosen), thick=False))
    if is_uncertain:
        curves = [replace(curve, is_median=True) for curve in curves]
    if shown.before_edits and not as_change:
        title = "Before edits, single run" if is_uncertain else "Before edits"
        curves.append(Curve(title, BASELINE_COLOUR, line(shown.before_edits), thick=False, dashed=True))
    if variable is CATCH and not as_change:
        for index, (title, values) in enumerate(catch_records(fishery, cells, view.by).items()):
            curves.append(Curve(title, OBSERVED_COLOUR, values[exists], thick=False, dashed=bool(index), in_front=True))
    months = (calendar.months[::12] if view.by == "year" else calendar.months)[exists].tolist()
    of_spawning, unit = (
        variable in (EGGS, DEPLETION),
        "change from baseline" if as_change else variable.unit_over(fishery, view.by),
    )
    is_cut_short = view.by == "year" and bool(calendar.steps % 12) and not of_spawning and bool(exists[-1])
    owner = (name, STRATEGY_COLOUR) if has_rules else ("Baseline", BASELINE_COLOUR)
    return Series(
        title=f"{variable.label_in(fishery)} ({unit})",
        x=np.array(months, dtype=float),
        x_labels=[
            calendar.year_in_words(month // 12) if view.by == "year" else month_in_words(month) for month in months
        ],
        curves=curves,
        as_change=as_change,
        remarks=(
            "region baselines dashed" * any(not curve.in_legend for curve in curves),
            "no fish spawn in these cells" * (of_spawning and not (cells & fishery.cells.spawning).any()),
            "under a size limit, of legal fish only"
            * (not all(is_comparable(variable, each) for each in (run, *shown.overlaid))),
            f"the last year has only {calendar.steps % 12} of its months" * is_cut_short,
        ),
        caption=caption_for(run, cells),
        bands=bands_of(banded, *owner) if is_uncertain and (has_rules or not as_change) else (),
        guides=_records_end(fishery, view.by),
        last_apart=is_cut_short,
    )


def _spread(run: AnyRun, variable: Variable, cells: Flags, by: Period) -> Floats:
    """In the unit shown [quantile, time]; all alike for a single run."""
    if isinstance(run, Futures):
        return bands(run, variable, cells, by) * variable.scale_in(run.fishery)
    values = variable.series(run, cells, by) * variable.scale_in(run.fishery)
    return np.broadcast_to(values, (len(QUANTILES), len(values)))


_baseline_spread = weakly_cached(64)(_spread)


def _changes(run: AnyRun, baseline: AnyRun, variable: Variable, cells: Flags, by: Period) -> Floats:
    """In %, each future against the baseline with the same draws [quantile, time]."""

    def change(*pair: Totals) -> Floats:
        after, before = (variable.series(each, cells, by) for each in pair)
        return percent_change(after, before)

    found = np.tile(change(single(run), single(baseline)), (len(QUANTILES), 1))
    if isinstance(run, Futures) and isinstance(baseline, Futures):
        spread = np.hstack([quantiles(change(*pair)) for pair in zip(run.uncertain, baseline.uncertain, strict=True)])
        found[:, -spread.shape[1] :] = spread
    return found


def _records_end(fishery: Fishery, by: Period) -> tuple[ReferenceLine, ...]:
    """A line at the last recorded point, from which the futures part."""
    if not fishery.past:
        return ()
    last = fishery.calendar.start + 12 * (fishery.recorded_years - 1) if by == "year" else fishery.past.calendar.end
    return (ReferenceLine("futures begin", last, upright=True, dotted=True),)
