"""The check that observations are independent, as every p-value, standard error and interval assumes."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from whitsim.analysis.core.alignment import AlignedData
from whitsim.arrays import Flags, Floats, Ints
from whitsim.presentation.formatting import format_correlation

_FEWEST_NEIGHBOURS = 5


@dataclass(frozen=True)
class Dependence:
    """A reason why observations are not independent, worded for each of the places where it is shown."""

    label: str
    """It stands beside the p-value in a table."""
    reason: str
    """It follows "because" in a sentence."""
    caution: str

    @property
    def verdict(self) -> str:
        return f"Significance cannot be judged, because {self.reason}."


DETERMINISTIC_RUN = Dependence(
    "not valid: deterministic run",
    "the values come from a deterministic run",
    "The values come from a deterministic run, not a sample. P-values, standard errors and intervals assume "
    "independent observations, so here they are no evidence, and say nothing of the model’s own uncertainty.",
)


def lag_one_autocorrelation(deviations: Floats, sequence: Ints, spacing: float = 1) -> float:
    """Correlate neighbours, which are rows up to `spacing` apart in the sequence. With none, the result is NaN."""
    are_neighbours = np.diff(sequence) <= spacing
    total = float(deviations @ deviations)
    if not (total and are_neighbours.any()):
        return math.nan
    return float(deviations[1:][are_neighbours] @ deviations[:-1][are_neighbours]) / total


def find_dependence(
    data: AlignedData, deviations: Floats, what: str = "values", basis: Any = None
) -> Dependence | None:
    """Find whether the values come from a deterministic run, or are autocorrelated at the 5% level.

    For residuals, `basis` is a dense or sparse matrix [row, term] whose orthonormal columns span what was fitted.
    Without it, the deviations are taken to be from a mean.
    """
    if any(column.simulated for column in data.columns):
        return DETERMINISTIC_RUN
    n = len(deviations)
    if n <= _FEWEST_NEIGHBOURS:
        return None
    spacing = data.usual_spacing
    are_neighbours = np.diff(data.sequence) <= spacing
    r = lag_one_autocorrelation(deviations, data.sequence, spacing)
    if are_neighbours.sum() < _FEWEST_NEIGHBOURS or math.isnan(r):
        return None
    mean, variance = _moments_if_independent(are_neighbours, np.full((n, 1), n**-0.5) if basis is None else basis)
    if variance < 1e-12 or abs(r - mean) <= 1.96 * math.sqrt(variance):
        return None

    step = data.step_name if spacing < 2 else "value"
    reason = f"the {what} are autocorrelated"
    caution = (
        f"The {what} are autocorrelated ({format_correlation(r)} from one {step} to the next). P-values, standard "
        f"errors and intervals assume independent observations, and {'overstate' if r > mean else 'misstate'} the "
        "evidence."
    )
    if data.is_time_series:
        return Dependence("not valid: autocorrelated", reason, caution)
    # A sample of fish listed by age or size looks autocorrelated, and is none the worse for it.
    return Dependence(
        "autocorrelated: not valid, unless just sorted",
        f"{reason} down the rows; p holds only if they were just sorted",
        f"{caution} If independent rows were just sorted, this does not apply.",
    )


def _moments_if_independent(are_neighbours: Flags, basis: Any) -> tuple[float, float]:
    """Return Durbin and Watson's mean and variance of r at lag 1, for the residuals of independent errors.

    Fitting makes neighbours look opposed: of three rows about their own mean, two must lean against the third.
    """
    halves = are_neighbours / 2
    lagged = sparse.diags_array([halves, halves], offsets=[-1, 1]) @ basis
    projected = basis.T @ lagged
    df = basis.shape[0] - basis.shape[1]
    trace = -float(projected.trace())
    trace_of_square = float(halves.sum() - 2 * (lagged * lagged).sum() + (projected * projected).sum())
    return trace / df, 2 * (df * trace_of_square - trace**2) / (df**2 * (df + 2))


def dependence_cautions(*dependences: Dependence | None) -> list[str]:
    """Return one caution of each kind, which is the first of that kind."""
    return list({each.label: each.caution for each in reversed(dependences) if each}.values())
