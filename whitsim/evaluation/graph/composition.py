"""The catch by age or by length, in one month or fishing year."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from whitsim.arrays import Floats, ratio
from whitsim.evaluation.graph.choices import NOT_OBSERVED, Choices, Run, runs_for
from whitsim.evaluation.graph.graph import Graph, Source
from whitsim.evaluation.lines import OBSERVED_COLOUR
from whitsim.evaluation.notes.futures import projection_remarks
from whitsim.evaluation.observed import observed_in_words
from whitsim.evaluation.wording import periods_in_words
from whitsim.model.composition import catch_at_age, catch_at_length
from whitsim.model.fishery import SEXES
from whitsim.model.outcome import Outcome


def composition_graph(choices: Choices, position: int, outcome: Outcome, overlaid: Sequence[Outcome] = ()) -> Graph:
    """The first for a run takes a few tenths of a second."""
    fishery, calendar = outcome.fishery, outcome.fishery.calendar
    steps = range(position, position + 1)
    if choices.by == "year":
        steps = calendar.steps_in(calendar.fishing_years[position])
    samples = _samples(choices, outcome, steps)
    runs, unit = runs_for(choices, outcome, overlaid, samples is not None), "fish"
    remarks = [NOT_OBSERVED] * (choices.showing != "simulated")
    if steps.stop > fishery.recorded.calendar.steps:
        remarks = list(projection_remarks(fishery))
    elif remarks and choices.along == "ages" and fishery.observed.age_counts is not None:
        remarks = ["No fish were aged in these cells at this time, so the baseline stands for history."]
    if choices.along == "lengths":
        edges, values = _used_classes([catch_at_length(run.outcome, choices.cells, steps) for run in runs])
        x, words = (edges[:-1] + edges[1:]) / 2, [f"{low:g} to {high:g} mm" for low, high in pairwise(edges)]
    else:
        x = np.arange(catch_at_age(outcome, choices.cells, steps).shape[1], dtype=float)
        words = [f"Age {age:g}{'+' * bool(age == x[-1])}" for age in x]
        values = [catch_at_age(run.outcome, choices.cells, steps) for run in runs]
    sources = [Source(run.name, run.colour, each, run.historical) for run, each in zip(runs, values, strict=True)]
    if samples is not None:
        unit, name = "% of the fish sampled", observed_in_words(fishery, "Observed samples")
        sources, remarks = _against_samples(name, samples, runs, steps, len(x))
    elif not any(each.any() for each in values):
        remarks.append("Nothing was caught.")
    if not choices.split:
        sources = [replace(each, values=each.values.sum(axis=0, keepdims=True)) for each in sources]
    period = periods_in_words(fishery, choices.by)[position]
    title = f"Catch by {choices.along.removesuffix('s')}, all fleets ({unit}), {period}"
    parts, ticks = SEXES if choices.split else ("",), [each[4:] for each in words] if choices.along == "ages" else []
    return Graph(title, choices.along, x, words, tuple(sources), parts, tuple(remarks), x_ticks=ticks)


def _samples(choices: Choices, outcome: Outcome, steps: range) -> Floats | None:
    """The fish aged in these months and cells, if any are wanted and there are some [step, cell, sex, age]."""
    counts = outcome.fishery.observed.age_counts
    if counts is None or choices.along != "ages" or choices.showing == "simulated":
        return None
    chosen = counts[steps.start : steps.stop] * choices.cells[:, None, None]
    return chosen if chosen.any() else None


def _against_samples(
    name: str, samples: Floats, runs: list[Run], steps: range, ages: int
) -> tuple[list[Source], list[str]]:
    """Samples are not spread like the catch, so each run is sampled as the fishery was."""
    sizes, alone = samples.sum(axis=(2, 3)), np.eye(samples.shape[1], dtype=bool)
    caught = np.zeros((len(runs), *sizes.shape, len(SEXES), ages))
    for step, cell in np.argwhere(sizes):
        for index, run in enumerate(runs):
            caught[index, step, cell] = catch_at_age(run.outcome, alone[cell], steps[step : step + 1])
    totals = caught.sum(axis=(3, 4), keepdims=True)
    matched = (totals > 0).all(axis=(0, 3, 4))
    aged, unmatched = f"{sizes.sum():,.0f} fish were aged", sizes[~matched].sum()
    if not runs or not matched.any():
        remarks = [aged + ", all where the simulation has no catch to compare" * bool(runs) + "."]
        runs, matched = [], np.ones_like(matched)
    else:
        remarks = [f"{aged}; the simulation is sampled alike, in the same months and cells."]
        remarks += [f"{unmatched:,.0f} are left out, being from where it has no catch."] * bool(unmatched)
    weights = 100 * matched / sizes[matched].sum()
    observed = np.zeros((len(SEXES), ages))
    np.add.at(observed.T, np.minimum(np.arange(samples.shape[3]), ages - 1), np.tensordot(weights, samples).T)
    sources = [Source(name, OBSERVED_COLOUR, observed, historical=True, observed=True)]
    for run, shares in zip(runs, ratio(caught, totals), strict=False):
        sources.append(Source(f"{run.name}, sampled alike", run.colour, np.tensordot(weights * sizes, shares)))
    return sources, remarks


def _used_classes(found: list[tuple[Floats, Floats]]) -> tuple[Floats, list[Floats]]:
    """Without the empty classes at either end."""
    edges, values = found[0][0], [each for _, each in found]
    total = np.sum(values, axis=(0, 1))
    used = np.flatnonzero(total > 0)
    first, last = (used[0], used[-1] + 1) if len(used) else (0, len(total))
    return edges[first : last + 1], [each[:, first:last] for each in values]
