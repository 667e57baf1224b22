"""Fisher scoring, with Levenberg and Marquardt's damping."""

from dataclasses import dataclass

import numpy as np

from whitsim.arrays import Floats
from whitsim.fitting.assessment.layout import Layout
from whitsim.fitting.assessment.likelihood import Likelihood
from whitsim.fitting.assessment.observations import Observations
from whitsim.fitting.assessment.predictions import Predictions, at, slopes
from whitsim.model.engine import History
from whitsim.progress import Progress

_LONGEST_STEP = 1.5
"""In any log."""
_MOST_TRIALS = 14


@dataclass(frozen=True)
class Round:
    objective: float
    gain: float
    """What a full step from here should take off the objective."""


@dataclass(frozen=True, eq=False)
class Scored:
    vector: Floats
    here: Predictions
    history: History
    slopes: Predictions
    stepped: list[History]
    information: Floats
    rounds: list[Round]
    converged: bool


def score(
    layout: Layout,
    seen: Observations,
    likelihood: Likelihood,
    vector: Floats,
    enough: float,
    most_rounds: int,
    progress: Progress,
) -> Scored:
    """It has converged when a full step would gain less than `enough`."""
    here, history = at(layout, seen, vector)
    objective, damping = likelihood.objective(vector, here), 0.0
    rounds: list[Round] = []
    while True:
        # The rounds that it will take are not known, so each covers a share of what is left.
        found, stepped = slopes(layout, seen, vector, here, lambda share: progress(1 - 0.75 ** (len(rounds) + share)))
        gradient, information = likelihood.curvature(vector, here, found)
        rounds.append(Round(objective, float(gradient @ np.linalg.solve(information, gradient)) / 2))
        result = Scored(vector, here, history, found, stepped, information, rounds, rounds[-1].gain < enough)
        if result.converged or len(rounds) >= most_rounds:
            return result
        for _ in range(_MOST_TRIALS):
            step = -np.linalg.solve(information + damping * np.eye(len(vector)), gradient)
            trial = vector + np.clip(step, -_LONGEST_STEP, _LONGEST_STEP)
            there, history = at(layout, seen, trial)
            if (tried := likelihood.objective(trial, there)) < objective:
                vector, here, objective, damping = trial, there, tried, damping / 10 * (damping > 0.1)
                break
            damping = max(8 * damping, 0.5)
        else:
            return result
        # Freed now, since the next round's are as large.
        del result, found, stepped
