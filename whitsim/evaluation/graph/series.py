"""A variable through time, or across cells."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from whitsim.arrays import Flags, Floats
from whitsim.evaluation.graph.choices import NOT_OBSERVED, Choices, Part, parts_of, runs_for
from whitsim.evaluation.graph.graph import Graph, Source
from whitsim.evaluation.lines import OBSERVED_COLOUR
from whitsim.evaluation.maps.shading import series_by_cell
from whitsim.evaluation.notes.futures import projection_remarks
from whitsim.evaluation.notes.missing import why_missing
from whitsim.evaluation.observed import Records, observed_in_words
from whitsim.evaluation.wording import periods_in_words
from whitsim.model.fishery import Fishery
from whitsim.model.indicators import AnyVariable
from whitsim.model.outcome import Outcome
from whitsim.model.variables import CATCH, CATCH_RATE, Variable
from whitsim.presentation.wording import naming


def series_graph(choices: Choices, outcome: Outcome, overlaid: Sequence[Outcome] = ()) -> Graph:
    """Across cells, its arrays start with the period; `Graph.at` takes one."""
    fishery, variable, by = outcome.fishery, choices.variable, choices.by
    cells = variable.counted(fishery, choices.cells)
    parts = asked = parts_of(fishery, choices.split, cells, choices.fleets)
    if isinstance(variable, Variable) and (valued := variable.fleets_with_a_value(fishery)) is not None:
        parts = [part for part in parts if part.fleets is None or (part.fleets & valued).any()] or parts
    across = choices.along == "cells"
    records = Records(fishery, cells, choices.fleets, by, across, as_rate=variable is CATCH_RATE)
    is_observed = choices.showing != "simulated" and variable in (CATCH, CATCH_RATE) and records.exist
    partly = is_observed and bool(records.partial.any())
    coverage = records.coverage if is_observed else np.ones((1, 1))
    runs = runs_for(choices, outcome, overlaid, is_observed)

    def records_of(part: Part) -> Records:
        return replace(records, cells=part.cells, fleets=part.fleets)

    def stacked(values_of: Callable[[Part], Floats]) -> Floats:
        values = np.stack([values_of(part) for part in parts], axis=1)
        return values if across else values[..., 0].T

    def simulated(run: Outcome, part: Part) -> Floats:
        if partly:
            return records_of(part).matching(run)
        if across:
            return series_by_cell(run, variable, by, part.fleets)[:, part.cells] * variable.scale_in(fishery)
        return variable.series(run, part.cells, by, part.fleets)[:, None] * variable.scale_in(fishery)

    sources = [
        Source(
            run.name + ", same records" * partly, run.colour, stacked(partial(simulated, run.outcome)), run.historical
        )
        for run in runs
    ]
    if is_observed:
        name = observed_in_words(fishery) + ", incomplete" * partly
        seen = stacked(lambda part: records_of(part).observed)
        sources.insert(0, Source(name, OBSERVED_COLOUR, seen, historical=True, observed=True))
    places = parts_of(fishery, "cell", cells, None) if across else []
    pieces = [replace(place, fleets=part.fleets) for place in places for part in asked] or asked
    remarks = [
        _about_history(fishery, choices, is_observed, partly, bool((coverage < 1).any()), bool(runs)),
        *why_missing(variable, [run.outcome for run in runs], [(each.cells, each.fleets) for each in pieces], by),
        *_cautions(fishery, choices, cells),
    ]
    months = fishery.calendar.months[:: 12 if by == "year" else 1]
    return Graph(
        title=f"{variable.label_in(fishery)} ({variable.unit_over(fishery, by)})",
        along=choices.along,
        x=np.arange(len(places), dtype=float) if across else months.astype(float),
        x_words=[place.name for place in places] or periods_in_words(fishery, by),
        sources=tuple(sources),
        parts=tuple(part.name for part in parts),
        remarks=tuple(filter(None, remarks)),
        x_ticks=[str(fishery.cells.rows[place.cells.argmax()].cell) for place in places],
        adds_up=_adds_up(variable),
        coverage=(coverage if across else coverage[:, 0]) if (coverage < 1).any() else None,
    )


def _adds_up(variable: AnyVariable) -> bool:
    """A ratio of two measures does not, and an indicator is not known to."""
    return isinstance(variable, Variable) and variable.per in ("month", "spawning", "entry")


def _about_history(fishery: Fishery, choices: Choices, observed: bool, partly: bool, gaps: bool, compared: bool) -> str:
    if choices.showing == "simulated":
        return ""
    if not observed and choices.variable is CATCH and fishery.known_catches:
        return "The baseline is made to land the known catches, and stands for history."
    if not observed:
        # An indicator is never observed, so that needs no saying.
        return NOT_OBSERVED * isinstance(choices.variable, Variable)
    if not partly:
        return "Where nothing was recorded, the observations are left blank." * gaps
    return "The records have gaps. Hollow points and hatched bars count only the fishing that was recorded" + (
        ", in the simulation too; choose Simulated to see all of it." if compared else "."
    )


def _cautions(fishery: Fishery, choices: Choices, counted: Flags) -> list[str]:
    left_out = [fishery.cells.rows[cell].cell for cell in np.flatnonzero(choices.cells & ~counted)]
    guessed = [fishery.cells.rows[cell].cell for cell in np.flatnonzero(counted & fishery.cells.hypothetical)]
    short = fishery.calendar.steps % 12 if choices.by == "year" else 0
    return [
        f"Hypothetical, and left out: {naming('cell', left_out)}." if left_out else "",
        f"Hypothetical, but counted: {naming('cell', guessed)}." if guessed else "",
        f"The last year has only {short} of its months." if short else "",
        *projection_remarks(fishery),
    ]
