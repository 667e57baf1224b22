"""What the user has asked the graph for, and the parts and runs that follow from it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from whitsim.arrays import Flags
from whitsim.evaluation.graph.graph import Along
from whitsim.evaluation.lines import BASELINE_COLOUR, OVERLAY_COLOURS, STRATEGY_COLOUR
from whitsim.model.fishery import Fishery
from whitsim.model.indicators import AnyVariable
from whitsim.model.outcome import Outcome, unchanged
from whitsim.model.variables import Period

Showing = Literal["overlaid", "historical", "simulated"]
Split = Literal["", "region", "cell", "sector", "gear", "fleet", "sex"]
NOT_OBSERVED = "Nothing was observed for this, so the baseline stands for history."


@dataclass(frozen=True, eq=False)
class Choices:
    variable: AnyVariable
    cells: Flags
    by: Period = "year"
    along: Along = "time"
    showing: Showing = "overlaid"
    split: Split = ""
    fleets: Flags | None = None


@dataclass(frozen=True, eq=False)
class Part:
    name: str
    cells: Flags
    fleets: Flags | None


@dataclass(frozen=True, eq=False)
class Run:
    name: str
    colour: str
    outcome: Outcome
    historical: bool = False


def splits_for(variable: AnyVariable, along: Along) -> list[Split]:
    if along in ("ages", "lengths"):
        return ["", "sex"]
    places: list[Split] = ["region", "cell"] if along == "time" else []
    fleets: list[Split] = ["sector", "gear", "fleet"] if variable.by_fleet else []
    return ["", *places, *fleets]


def parts_of(fishery: Fishery, split: Split, cells: Flags, fleets: Flags | None) -> list[Part]:
    """Those with nothing chosen in them are left out."""
    if split == "cell":
        alone = np.eye(len(cells), dtype=bool)
        return [Part(fishery.cells.in_words(cell), alone[cell], fleets) for cell in np.flatnonzero(cells)]
    if split == "region":
        regions = fishery.cells.regions
        parts = [Part(name, cells & regions.rows_named([name]), fleets) for name in regions.names]
        return [part for part in parts if part.cells.any()]
    if split:
        groups = {
            name: each if fleets is None else each & fleets for name, each in fleet_groups(fishery, split).items()
        }
        return [Part(name, cells, each) for name, each in groups.items() if each.any()]
    return [Part("", cells, fleets)]


def fleet_groups(fishery: Fishery, split: str) -> dict[str, Flags]:
    """The fleets of each sector, of each gear, or each alone [fleet]."""
    fleets = fishery.fleets
    names = {"sector": fleets.sectors, "gear": fleets.gears, "fleet": fleets.names}[split]
    return {name: names.rows_named([name]) for name in names.names}


def runs_for(choices: Choices, outcome: Outcome, overlaid: Sequence[Outcome], observed: bool) -> list[Run]:
    """The baseline stands for history where nothing was observed. A split graph has no room for more strategies."""
    baseline = Run("Baseline (simulated)", BASELINE_COLOUR, unchanged(outcome.fishery), historical=not observed)
    if choices.showing == "historical":
        return [] if observed else [baseline]
    runs = [Run(outcome.strategy.name, STRATEGY_COLOUR, outcome) if outcome.strategy.rules else baseline]
    if choices.showing == "overlaid" and outcome.strategy.rules and not observed:
        runs.insert(0, baseline)
    others = enumerate(() if choices.split else overlaid)
    return runs + [Run(run.strategy.name, OVERLAY_COLOURS[index % len(OVERLAY_COLOURS)], run) for index, run in others]
