"""The values that calibration chooses, each with a first guess and how far it may readily stray from it."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit

from whitsim.arrays import Floats
from whitsim.whiting.assumptions import (
    CELLS,
    FISHED_SPAWNING_GROUNDS,
    HYPOTHETICAL_CELL,
    OUTLYING_CELL,
    REPORTING_REGIONS,
    WEST_COAST_BAYS,
)
from whitsim.whiting.published import SURVEY

_FISHED_CELLS = [cell for cell in CELLS if cell != HYPOTHETICAL_CELL]
_MAIN_CELLS = [cell for cell in _FISHED_CELLS if cell != OUTLYING_CELL]


@dataclass(frozen=True)
class Parameters:
    recruits: dict[int, float]
    """By cell, midway through the growing cohorts."""
    recruitment_growth: dict[str, float]
    """By reporting region: the last of the growing cohorts over the first."""
    cell_factor: dict[int, float]
    haulnet_factor: dict[str, float]
    """By reporting region; it multiplies the cell factor."""
    recreational_factor: dict[str, float]
    """Likewise."""
    recreational_catchability: float
    relative_catchability: dict[str, float]
    """By target, against the same gear when it targets whiting."""
    handline_share: dict[str, float]
    """By reporting region: of commercial days in the survey year."""
    offshore_share: dict[int, float]
    """By cell: of the older fish, the share that leaves each year for the hypothetical cell."""
    effort_season: float
    """The amplitude of the logarithm of commercial effort over the year."""
    selectivity_season: float
    """Likewise, of month selectivity."""
    creep: float = 0
    """Given, not chosen. Catchabilities are then those of `CATCHABILITY_YEAR`."""
    keep_ranks: bool = False
    """Given, not chosen."""


class _Steps:
    """Turns each step in turn into a value: a step of 1 moves it one `spread` from its guess."""

    def __init__(self, steps: Floats | None) -> None:
        self._steps = steps
        self.taken = 0

    def _next(self) -> float:
        self.taken += 1
        return 0.0 if self._steps is None else float(self._steps[self.taken - 1])

    def amount(self, guess: float, spread: float) -> float:
        return float(guess * np.exp(spread * self._next()))

    def share(self, guess: float, spread: float) -> float:
        return float(expit(logit(guess) + spread * self._next()))


def _parameters(step: _Steps) -> Parameters:
    # Section 12.3 found little recruitment where migrants gather.
    few = (*FISHED_SPAWNING_GROUNDS, OUTLYING_CELL)
    return Parameters(
        recruits={cell: step.amount(1e5, 0.7) if cell in few else step.amount(1.5e6, 1.5) for cell in _FISHED_CELLS},
        recruitment_growth={name: step.amount(1.3, 0.7) for name in REPORTING_REGIONS},
        cell_factor={cell: step.amount(1, 0.55) for cell in _MAIN_CELLS},
        haulnet_factor={name: step.amount(1, 0.5) if name in SURVEY else 1 for name in REPORTING_REGIONS},
        recreational_factor={name: step.amount(1, 0.5) if name in SURVEY else 1 for name in REPORTING_REGIONS},
        recreational_catchability=step.amount(5e-6, 1.5),
        relative_catchability={
            "whiting": 1,
            "other_species": step.share(0.25, 0.4),
            "any_species": step.share(0.7, 0.4),
        },
        handline_share={
            name: step.share(region.handline_share, 0.15) if name in SURVEY else region.handline_share
            for name, region in REPORTING_REGIONS.items()
        },
        offshore_share={cell: step.share(0.7, 1.5) for cell in WEST_COAST_BAYS},
        effort_season=step.amount(0.35, 0.15),
        selectivity_season=step.amount(0.1, 0.2),
    )


def parameters_at(steps: Floats) -> Parameters:
    """The values that lie `steps` spreads from the first guesses [parameter]."""
    return _parameters(_Steps(steps))


def parameter_count() -> int:
    counter = _Steps(None)
    _parameters(counter)
    return counter.taken
