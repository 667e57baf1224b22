"""The warnings that every fit gives."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from whitsim.arrays import Flags, Floats
from whitsim.fitting.core.fit import Fit
from whitsim.presentation.formatting import format_correlation, format_estimate
from whitsim.presentation.wording import listed

LARGE_ERROR = 0.2
HIGH_CORRELATION = 0.9


def imprecise(fit: Fit) -> dict[str, float]:
    """The standard errors that are over 20% of their estimates, as shares."""
    names = [slot.name for slot in fit.problem.slots if slot.parameter.relative and fit.estimates[slot.name]]
    shares = {name: fit.errors[name] / abs(fit.estimates[name]) for name in names}
    return {name: share for name, share in shares.items() if share > LARGE_ERROR}


def correlated(fit: Fit) -> list[tuple[str, str, float]]:
    """The pairs whose correlation is over 0.9 either way, the closest first."""
    pairs = np.argwhere(np.triu(np.abs(fit.correlations) > HIGH_CORRELATION, 1))
    found = [(fit.names[a], fit.names[b], float(fit.correlations[a, b])) for a, b in pairs]
    return sorted(found, key=lambda each: -abs(each[2]))


def fit_cautions(fit: Fit) -> list[str]:
    cautions = []
    if fit.on_bound:
        names = listed([f"{name} = {format_estimate(fit.estimates[name])}" for name in fit.on_bound], 8)
        cautions.append(
            f"On a bound: {names}. Such an estimate has no standard error, and the others take it as known."
        )
    if idle := [name for name, held in zip(fit.names, fit.held, strict=True) if held and name not in fit.on_bound]:
        cautions.append(f"With the other values as they are, {listed(idle, 8)} has no effect and means nothing.")
    if shares := imprecise(fit):
        names = listed([f"{name} ({format_estimate(100 * share, 2)}%)" for name, share in shares.items()], 8)
        cautions.append(f"Poorly determined, with a standard error over 20% of the estimate: {names}.")
    if pairs := correlated(fit):
        names = listed([f"{first} with {second} ({format_correlation(r)})" for first, second, r in pairs], 4)
        cautions.append(f"Correlation over 0.9: {names}. Use these estimates together, never one alone.")
    return cautions


def outlying(residuals: Floats) -> Flags:
    """Residuals so far out that a sample of this size would hardly hold one, by a spread that they cannot inflate."""
    distances = np.abs(residuals - np.median(residuals))
    spread = max(1.4826 * float(np.median(distances)), 0.5 * float(np.quantile(distances, 0.9)))
    count = len(residuals)
    # The spread of a small sample is itself uncertain.
    reach = max(4.5, -float(special.stdtrit(max(count / 2, 1), 0.001 / count)))
    return np.asarray(distances > (reach * spread if spread > 1e-9 else math.inf))


def typing_caution(descriptions: Sequence[str]) -> list[str]:
    """Each description is as "row 12 (4,120 at age 3)"."""
    if not descriptions:
        return []
    rows = listed(descriptions, 6)
    if len(descriptions) == 1:
        return [f"Far from the rest, and perhaps a typing error: {rows}. It is in the fit; check it."]
    return [f"Far from the rest, and perhaps typing errors: {rows}. They are in the fit; check them."]
