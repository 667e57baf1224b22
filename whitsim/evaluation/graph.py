"""What the graph beside the map draws: a variable through time or across cells, or the catch by age or length.

`series_graph` and `composition_graph` each turn `GraphOptions` into a `Graph`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise
from typing import Literal

import numpy as np

from whitsim.arrays import Flags, Floats, ratio
from whitsim.evaluation.colours import BASELINE_COLOUR, OBSERVED_COLOUR, OVERLAY_COLOURS, STRATEGY_COLOUR
from whitsim.evaluation.maps import series_by_cell
from whitsim.evaluation.observed import CatchRecords, observed_in_words
from whitsim.evaluation.periods import periods_in_words
from whitsim.evaluation.summary.diagnostics import projection_remarks, why_missing
from whitsim.model.composition import catch_at_age, catch_at_length
from whitsim.model.fishery import SEXES, Fishery
from whitsim.model.indicators import AnyVariable
from whitsim.model.outcome import Outcome, unchanged
from whitsim.model.variables import CATCH, CATCH_RATE, Period, Variable
from whitsim.presentation.formatting import format_exact, format_fixed
from whitsim.presentation.wording import naming

GraphKind = Literal["line", "bar", "area", "pie"]
GraphAxis = Literal["time", "cells", "ages", "lengths"]
GraphContent = Literal["overlaid", "historical", "simulated"]
Split = Literal["", "region", "cell", "sector", "gear", "fleet", "sex"]
NOT_OBSERVED = "Nothing was observed for this, so the baseline stands for history."


@dataclass(frozen=True, eq=False)
class GraphSeries:
    """The values of one run, or of the observations."""

    name: str
    colour: str
    values: Floats
    """The axes are [..., part, point]."""
    historical: bool = False
    observed: bool = False


@dataclass(frozen=True, eq=False)
class Graph:
    """A graph's numbers, and which ways of drawing them are meaningful."""

    title: str
    """The title includes the unit."""
    along: GraphAxis
    x: Floats
    x_labels: list[str]
    sources: tuple[GraphSeries, ...]
    parts: tuple[str, ...] = ("",)
    """The parts into which each source is split. A whole source has one part with an empty name."""
    remarks: tuple[str, ...] = ()
    adds_up: bool = True
    """Whether the parts, and the cells, add up to the whole."""
    coverage: Floats | None = None
    """The share of the effort whose catch was recorded, where records have gaps [..., point]."""
    x_ticks: list[str] = field(default_factory=list)
    """Short names for the axis, where the points are not times or numbers."""
    throughout: "Graph | None" = None
    """If this is one period of many, the graph of them all, whose scale it keeps."""

    @property
    def is_split(self) -> bool:
        return self.parts != ("",)

    @property
    def incomplete(self) -> Flags:
        """Whether the records have gaps at each point [..., point]."""
        return np.zeros(len(self.x), dtype=bool) if self.coverage is None else self.coverage < 1

    def name_of(self, source: GraphSeries, part: str) -> str:
        return f"{source.name}: {part}" if part else source.name

    def at(self, position: int, period: str) -> "Graph":
        """Return one period of a graph whose arrays have the period as their first axis."""
        return replace(
            self,
            title=f"{self.title}, {period}",
            sources=tuple(replace(each, values=each.values[position]) for each in self.sources),
            coverage=None if self.coverage is None else self.coverage[position],
            throughout=self,
        )

    def stacks(self, kind: GraphKind) -> bool:
        return self.is_split and self.adds_up and kind != "line"

    def span(self, kind: GraphKind) -> tuple[float, float]:
        """Return the least and greatest values that are drawn, widened to include 0."""
        drawn = [each.values for each in (self.throughout or self).sources]
        values = np.concatenate([(np.nansum(each, axis=-2) if self.stacks(kind) else each).ravel() for each in drawn])
        values = values[np.isfinite(values)]
        return float(values.min(initial=0)), float(values.max(initial=0))

    def drawn_as(self, kind: GraphKind) -> tuple[GraphKind, str]:
        """Return the kind of graph to draw and, if the one asked for would mislead, the reason for another."""
        other: GraphKind = "line" if self.along == "time" else "bar"
        if kind == "area" and self.is_split and not self.adds_up:
            return other, "Not stacked, because these values do not add up to a total."
        if kind == "area" and self.incomplete.any():
            return other, "Not drawn as an area, which would hide the gaps in the records."
        if kind != "pie":
            return kind, ""
        if not self.adds_up:
            return other, "Not a pie, because these values are not shares of a total."
        if self.incomplete.any():
            return other, "Not a pie, because the gaps in the records would give false shares."
        if self.along == "time" and not self.is_split:
            return other, "A pie needs parts: split the graph, or draw it across cells."
        if self.along == "lengths" and not self.is_split:
            return other, "Not a pie, because there are too many classes of length to tell apart."
        return kind, ""

    def slices(self, position: int) -> tuple[list[str], list[Floats]]:
        """Return a pie's names and each source's amounts.

        Its slices are the parts if it is split, or else the points.
        """
        if not self.is_split:
            return self.x_labels, [each.values[0] for each in self.sources]
        points = slice(position, position + 1) if self.along == "time" else slice(None)
        return list(self.parts), [each.values[:, points].sum(axis=1) for each in self.sources]


@dataclass(frozen=True, eq=False)
class GraphOptions:
    """What the user has asked the graph to show."""

    variable: AnyVariable
    cells: Flags
    by: Period = "year"
    along: GraphAxis = "time"
    showing: GraphContent = "overlaid"
    split: Split = ""
    fleets: Flags | None = None


@dataclass(frozen=True, eq=False)
class GraphPart:
    name: str
    cells: Flags
    fleets: Flags | None


@dataclass(frozen=True, eq=False)
class GraphedRun:
    name: str
    colour: str
    outcome: Outcome
    historical: bool = False


def splits_for(variable: AnyVariable, along: GraphAxis) -> list[Split]:
    if along in ("ages", "lengths"):
        return ["", "sex"]
    places: list[Split] = ["region", "cell"] if along == "time" else []
    fleets: list[Split] = ["sector", "gear", "fleet"] if variable.by_fleet else []
    return ["", *places, *fleets]


def parts_of(fishery: Fishery, split: Split, cells: Flags, fleets: Flags | None) -> list[GraphPart]:
    """Split the chosen cells and fleets into parts, leaving out any part that has nothing chosen in it."""
    if split == "cell":
        alone = np.eye(len(cells), dtype=bool)
        return [GraphPart(fishery.cells.in_words(cell), alone[cell], fleets) for cell in np.flatnonzero(cells)]
    if split == "region":
        regions = fishery.cells.regions
        parts = [GraphPart(name, cells & regions.rows_named([name]), fleets) for name in regions.names]
        return [part for part in parts if part.cells.any()]
    if split:
        groups = {
            name: each if fleets is None else each & fleets for name, each in fleet_groups(fishery, split).items()
        }
        return [GraphPart(name, cells, each) for name, each in groups.items() if each.any()]
    return [GraphPart("", cells, fleets)]


def fleet_groups(fishery: Fishery, split: str) -> dict[str, Flags]:
    """Return the fleets of each sector, of each gear, or each fleet alone, by name [fleet]."""
    fleets = fishery.fleets
    names = {"sector": fleets.sectors, "gear": fleets.gears, "fleet": fleets.names}[split]
    return {name: names.rows_named([name]) for name in names.names}


def runs_for(options: GraphOptions, outcome: Outcome, overlaid: Sequence[Outcome], observed: bool) -> list[GraphedRun]:
    """List the runs to draw.

    The baseline stands for history where nothing was observed. A split graph has no room for other strategies.
    """
    baseline = GraphedRun("Baseline (simulated)", BASELINE_COLOUR, unchanged(outcome.fishery), historical=not observed)
    if options.showing == "historical":
        return [] if observed else [baseline]
    runs = [GraphedRun(outcome.strategy.name, STRATEGY_COLOUR, outcome) if outcome.strategy.rules else baseline]
    if options.showing == "overlaid" and outcome.strategy.rules and not observed:
        runs.insert(0, baseline)
    others = enumerate(() if options.split else overlaid)
    return runs + [
        GraphedRun(run.strategy.name, OVERLAY_COLOURS[index % len(OVERLAY_COLOURS)], run) for index, run in others
    ]


def series_graph(options: GraphOptions, outcome: Outcome, overlaid: Sequence[Outcome] = ()) -> Graph:
    """Graph a variable through time or across cells. Across cells it holds every period, and `Graph.at` takes one."""
    fishery, variable, by = outcome.fishery, options.variable, options.by
    cells = variable.counted(fishery, options.cells)
    parts = asked = parts_of(fishery, options.split, cells, options.fleets)
    if isinstance(variable, Variable) and (valued := variable.fleets_with_a_value(fishery)) is not None:
        parts = [part for part in parts if part.fleets is None or (part.fleets & valued).any()] or parts
    across = options.along == "cells"
    records = CatchRecords(fishery, cells, options.fleets, by, across, as_rate=variable is CATCH_RATE)
    is_observed = options.showing != "simulated" and variable in (CATCH, CATCH_RATE) and records.exist
    partly = is_observed and bool(records.partial.any())
    coverage = records.coverage if is_observed else np.ones((1, 1))
    runs = runs_for(options, outcome, overlaid, is_observed)

    def records_of(part: GraphPart) -> CatchRecords:
        return replace(records, cells=part.cells, fleets=part.fleets)

    def stacked(values_of: Callable[[GraphPart], Floats]) -> Floats:
        values = np.stack([values_of(part) for part in parts], axis=1)
        return values if across else values[..., 0].T

    def simulated(run: Outcome, part: GraphPart) -> Floats:
        if partly:
            return records_of(part).matching(run)
        if across:
            return series_by_cell(run, variable, by, part.fleets)[:, part.cells] * variable.scale_in(fishery)
        return variable.series(run, part.cells, by, part.fleets)[:, None] * variable.scale_in(fishery)

    sources = [
        GraphSeries(
            run.name + (", same records" if partly else ""),
            run.colour,
            stacked(partial(simulated, run.outcome)),
            run.historical,
        )
        for run in runs
    ]
    if is_observed:
        name = observed_in_words(fishery) + (", incomplete" if partly else "")
        seen = stacked(lambda part: records_of(part).observed)
        sources.insert(0, GraphSeries(name, OBSERVED_COLOUR, seen, historical=True, observed=True))
    places = parts_of(fishery, "cell", cells, None) if across else []
    pieces = [replace(place, fleets=part.fleets) for place in places for part in asked] or asked
    remarks = [
        _about_history(fishery, options, is_observed, partly, bool((coverage < 1).any()), bool(runs)),
        *why_missing(variable, [run.outcome for run in runs], [(each.cells, each.fleets) for each in pieces], by),
        *_cautions(fishery, options, cells),
    ]
    months = fishery.calendar.months[:: 12 if by == "year" else 1]
    return Graph(
        title=f"{variable.label_in(fishery)} ({variable.unit_over(fishery, by)})",
        along=options.along,
        x=np.arange(len(places), dtype=float) if across else months.astype(float),
        x_labels=[place.name for place in places] or periods_in_words(fishery, by),
        sources=tuple(sources),
        parts=tuple(part.name for part in parts),
        remarks=tuple(filter(None, remarks)),
        x_ticks=[str(fishery.cells.rows[place.cells.argmax()].cell) for place in places],
        adds_up=_adds_up(variable),
        coverage=(coverage if across else coverage[:, 0]) if (coverage < 1).any() else None,
    )


def _adds_up(variable: AnyVariable) -> bool:
    """Whether parts add up to a total. A ratio of two measures does not, and an indicator is not known to."""
    return isinstance(variable, Variable) and variable.per in ("month", "spawning", "entry")


def _about_history(
    fishery: Fishery, options: GraphOptions, observed: bool, partly: bool, gaps: bool, compared: bool
) -> str:
    if options.showing == "simulated":
        return ""
    if not observed and options.variable is CATCH and fishery.known_catches:
        return "The baseline is made to land the known catches, and stands for history."
    if not observed:
        # An indicator is never observed, so that needs no saying.
        return NOT_OBSERVED if isinstance(options.variable, Variable) else ""
    if not partly:
        return "Where nothing was recorded, the observations are left blank." if gaps else ""
    return "The records have gaps. Hollow points and hatched bars count only the fishing that was recorded" + (
        ", in the simulation too; choose Simulated to see all of it." if compared else "."
    )


def _cautions(fishery: Fishery, options: GraphOptions, counted: Flags) -> list[str]:
    left_out = [fishery.cells.rows[cell].cell for cell in np.flatnonzero(options.cells & ~counted)]
    guessed = [fishery.cells.rows[cell].cell for cell in np.flatnonzero(counted & fishery.cells.hypothetical)]
    short = fishery.calendar.steps % 12 if options.by == "year" else 0
    return [
        f"Hypothetical, and left out: {naming('cell', left_out)}." if left_out else "",
        f"Hypothetical, but counted: {naming('cell', guessed)}." if guessed else "",
        f"The last year has only {short} of its months." if short else "",
        *projection_remarks(fishery),
    ]


def composition_graph(
    options: GraphOptions, position: int, outcome: Outcome, overlaid: Sequence[Outcome] = ()
) -> Graph:
    """Graph the catch by age or length in one period. The first call for a run takes a few tenths of a second."""
    fishery, calendar = outcome.fishery, outcome.fishery.calendar
    steps = range(position, position + 1)
    if options.by == "year":
        steps = calendar.steps_in(calendar.fishing_years[position])
    samples = _samples(options, outcome, steps)
    runs, unit = runs_for(options, outcome, overlaid, samples is not None), "fish"
    remarks = [NOT_OBSERVED] if options.showing != "simulated" else []
    if steps.stop > fishery.recorded.calendar.steps:
        remarks = list(projection_remarks(fishery))
    elif remarks and options.along == "ages" and fishery.observed.age_counts is not None:
        remarks = ["No fish were aged in these cells at this time, so the baseline stands for history."]
    if options.along == "lengths":
        edges, values = _used_classes([catch_at_length(run.outcome, options.cells, steps) for run in runs])
        x = (edges[:-1] + edges[1:]) / 2
        words = [f"{format_exact(low)} to {format_exact(high)} mm" for low, high in pairwise(edges)]
    else:
        x = np.arange(catch_at_age(outcome, options.cells, steps).shape[1], dtype=float)
        words = [f"Age {format_exact(age)}{'+' if age == x[-1] else ''}" for age in x]
        values = [catch_at_age(run.outcome, options.cells, steps) for run in runs]
    sources = [GraphSeries(run.name, run.colour, each, run.historical) for run, each in zip(runs, values, strict=True)]
    if samples is not None:
        unit, name = "% of the fish sampled", observed_in_words(fishery, "Observed samples")
        sources, remarks = _against_samples(name, samples, runs, steps, len(x))
    elif not any(each.any() for each in values):
        remarks.append("Nothing was caught.")
    if not options.split:
        sources = [replace(each, values=each.values.sum(axis=0, keepdims=True)) for each in sources]
    period = periods_in_words(fishery, options.by)[position]
    title = f"Catch by {options.along.removesuffix('s')}, all fleets ({unit}), {period}"
    parts, ticks = SEXES if options.split else ("",), [each[4:] for each in words] if options.along == "ages" else []
    return Graph(title, options.along, x, words, tuple(sources), parts, tuple(remarks), x_ticks=ticks)


def _samples(options: GraphOptions, outcome: Outcome, steps: range) -> Floats | None:
    """Return the fish aged in these months and cells [step, cell, sex, age], or None if there are none to show."""
    counts = outcome.fishery.observed.age_counts
    if counts is None or options.along != "ages" or options.showing == "simulated":
        return None
    chosen = counts[steps.start : steps.stop] * options.cells[:, None, None]
    return chosen if chosen.any() else None


def _against_samples(
    name: str, samples: Floats, runs: list[GraphedRun], steps: range, ages: int
) -> tuple[list[GraphSeries], list[str]]:
    """Samples are not spread like the catch, so each run is sampled as the fishery was."""
    sizes, alone = samples.sum(axis=(2, 3)), np.eye(samples.shape[1], dtype=bool)
    caught = np.zeros((len(runs), *sizes.shape, len(SEXES), ages))
    for step, cell in np.argwhere(sizes):
        for index, run in enumerate(runs):
            caught[index, step, cell] = catch_at_age(run.outcome, alone[cell], steps[step : step + 1])
    totals = caught.sum(axis=(3, 4), keepdims=True)
    matched = (totals > 0).all(axis=(0, 3, 4))
    aged, unmatched = f"{format_fixed(sizes.sum(), 0)} fish were aged", sizes[~matched].sum()
    if not runs or not matched.any():
        remarks = [aged + (", all where the simulation has no catch to compare" if runs else "") + "."]
        runs, matched = [], np.ones_like(matched)
    else:
        remarks = [f"{aged}; the simulation is sampled alike, in the same months and cells."]
        remarks += (
            [f"{format_fixed(unmatched, 0)} are left out, being from where it has no catch."] if unmatched else []
        )
    weights = 100 * matched / sizes[matched].sum()
    observed = np.zeros((len(SEXES), ages))
    np.add.at(observed.T, np.minimum(np.arange(samples.shape[3]), ages - 1), np.tensordot(weights, samples).T)
    sources = [GraphSeries(name, OBSERVED_COLOUR, observed, historical=True, observed=True)]
    for run, shares in zip(runs, ratio(caught, totals), strict=False):
        sources.append(GraphSeries(f"{run.name}, sampled alike", run.colour, np.tensordot(weights * sizes, shares)))
    return sources, remarks


def _used_classes(found: list[tuple[Floats, Floats]]) -> tuple[Floats, list[Floats]]:
    """Drop the empty length classes at either end."""
    edges, values = found[0][0], [each for _, each in found]
    total = np.sum(values, axis=(0, 1))
    used = np.flatnonzero(total > 0)
    first, last = (used[0], used[-1] + 1) if len(used) else (0, len(total))
    return edges[first : last + 1], [each[:, first:last] for each in values]
