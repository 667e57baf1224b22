"""The checks that apply to every fit, and the cautions that they lead to."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
from scipy import special

from whitsim.arrays import Flags, Floats
from whitsim.fitting.core.fit import Fit
from whitsim.fitting.core.inference import SAME_SPREAD, CurveFit, Intervals
from whitsim.fitting.core.models import Rows
from whitsim.presentation.formatting import format_correlation, format_estimate, format_p
from whitsim.presentation.wording import listed

LARGE_ERROR = 0.2
"""A standard error is large if it is over this share of its estimate."""
HIGH_CORRELATION = 0.9


def imprecise_estimates(fit: Fit) -> dict[str, float]:
    """Return the standard errors that are large, as shares of their estimates."""
    names = [free.name for free in fit.problem.free if free.parameter.has_relative_error and fit.estimates[free.name]]
    shares = {name: fit.standard_errors[name] / abs(fit.estimates[name]) for name in names}
    return {name: share for name, share in shares.items() if share > LARGE_ERROR}


def correlated_estimates(fit: Fit) -> list[tuple[str, str, float]]:
    """Return the pairs of estimates whose correlation is high, either way, with the highest first."""
    pairs = np.argwhere(np.triu(np.abs(fit.correlations) > HIGH_CORRELATION, 1))
    found = [(fit.names[a], fit.names[b], float(fit.correlations[a, b])) for a, b in pairs]
    return sorted(found, key=lambda each: -abs(each[2]))


def is_outlier(residuals: Floats) -> Flags:
    """Mark the residuals that are so far out that a sample of this size would hardly hold one.

    They are judged by a robust standard deviation, which they cannot inflate.
    """
    distances = np.abs(residuals - np.median(residuals))
    robust_sd = max(1.4826 * float(np.median(distances)), 0.5 * float(np.quantile(distances, 0.9)))
    count = len(residuals)
    # The standard deviation of a small sample is itself uncertain, so the limit is from a t distribution.
    limit = max(4.5, -float(special.stdtrit(max(count / 2, 1), 0.001 / count)))
    return np.asarray(distances > (limit * robust_sd if robust_sd > 1e-9 else math.inf))


def describe_rows(rows: Rows, which: Iterable[int]) -> list[str]:
    """Describe some rows of a sample, each as "row 12 (4,120 at 3)"."""
    number, x, y = rows["number"], rows["x"], rows["y"]
    return [f"row {number[at]} ({format_estimate(y[at])} at {format_estimate(x[at])})" for at in which]


def outlier_cautions(descriptions: Sequence[str]) -> list[str]:
    """Return a caution that names the rows described, if there are any."""
    if not descriptions:
        return []
    rows = listed(descriptions, 6)
    if len(descriptions) == 1:
        return [f"Far from the rest, and perhaps a typing error: {rows}. It is in the fit; check it."]
    return [f"Far from the rest, and perhaps typing errors: {rows}. They are in the fit; check them."]


def estimate_cautions(fit: Fit) -> list[str]:
    """Name the estimates that are on a bound, have no effect, are imprecise or are highly correlated."""
    cautions = []
    if fit.on_bound:
        names = listed([f"{name} = {format_estimate(fit.estimates[name])}" for name in fit.on_bound], 8)
        cautions.append(
            f"On a bound: {names}. Such an estimate has no standard error, and the others take it as known."
        )
    if idle := [name for name, held in zip(fit.names, fit.held, strict=True) if held and name not in fit.on_bound]:
        cautions.append(f"With the other values as they are, {listed(idle, 8)} has no effect and means nothing.")
    if shares := imprecise_estimates(fit):
        names = listed([f"{name} ({format_estimate(100 * share, 2)}%)" for name, share in shares.items()], 8)
        cautions.append(f"Poorly determined, with a standard error over 20% of the estimate: {names}.")
    if pairs := correlated_estimates(fit):
        names = listed([f"{first} with {second} ({format_correlation(r)})" for first, second, r in pairs], 4)
        cautions.append(f"Correlation over 0.9: {names}. Use these estimates together, never one alone.")
    return cautions


def interval_cautions(fit: Fit, intervals: Intervals) -> list[str]:
    """Name the profile intervals that are open, and the faults of a bootstrap."""
    cautions = []
    if intervals.method == "profile" and (names := [n for n, ends in intervals.ends.items() if np.isnan(ends).any()]):
        cautions.append(f"The data set no limit to {listed(names)} on one side or both, so that end is left empty.")
    if intervals.failed_resamples:
        failed = f"{intervals.failed_resamples:,} of {intervals.resamples:,} resamples could not be fitted"
        if intervals.draws is None:
            cautions.append(f"{failed}, so the intervals are from the standard errors, and doubtful.")
        else:
            cautions.append(f"{failed} and are left out, so the intervals may be too narrow.")
    if intervals.draws is not None:
        is_cut = fit.problem.on_bound(intervals.draws.T).mean(axis=0) > (1 - intervals.confidence) / 2
        if names := [name for name, cut in zip(fit.names, is_cut, strict=True) if cut and name not in fit.on_bound]:
            cautions.append(f"The interval of {listed(names)} ends at a bound, not where the data end it.")
    return cautions


def curve_cautions(curve: CurveFit, particular: Sequence[str]) -> list[str]:
    """Return all the cautions on a curve, in order. Those `particular` to its subject come before the general ones."""
    residuals = curve.fit.residuals
    outliers = np.flatnonzero(is_outlier(residuals) & (np.abs(residuals) > 2))
    outliers = outliers[np.argsort(-np.abs(residuals[outliers]))]
    return [
        *curve.sample.cautions,
        *outlier_cautions(describe_rows(curve.sample.rows, outliers)),
        *particular,
        *estimate_cautions(curve.fit),
        *_shared_error_cautions(curve),
        *interval_cautions(curve.fit, curve.intervals),
    ]


def _shared_error_cautions(curve: CurveFit) -> list[str]:
    p = next((test.p for test in curve.tests if test.hypothesis == SAME_SPREAD), None)
    if p is None or p >= 0.01 or any(free.group is not None for free in curve.fit.problem.free_in_errors):
        return []
    return [f"The groups share one spread, but theirs differ ({format_p(p)}). Separate ones give truer errors."]
