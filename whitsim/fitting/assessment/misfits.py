"""Patterns in the residuals that the model leaves unexplained, each tested and put in words."""

import numpy as np
from scipy.special import chdtrc, fdtrc, stdtr

from whitsim.arrays import Floats, ratio
from whitsim.fitting.assessment.blunders import blunders, far_off
from whitsim.fitting.assessment.fit import Fit
from whitsim.fitting.assessment.groups import averaged, summed
from whitsim.presentation.wording import listed

_FALSE_ALARMS = 0.005
"""For each kind of pattern, over all the series or fleets tested."""
_EXACT = 0.01
_FIRST_MONTHS = 24
_LEAST_BIAS, _LEAST_DRIFT, _LEAST_CORRELATION, _LEAST_INFLATION = 0.05, 0.1, 0.15, 1.5


def misfits(fit: Fit) -> list[str]:
    if not fit.converged:
        return blunders(fit)
    # The catches of a fit that is far off have every pattern, and those of an exact one have none that matters.
    is_telling = not far_off(fit) and fit.likelihood.residuals(fit.expected).std() > _EXACT
    patterns = [*_uneven_start(fit), *_biased(fit), *_drifting(fit), *_correlated(fit)] if is_telling else []
    return [*blunders(fit), *patterns, *_dispersed(fit)]


def biases(fit: Fit) -> Floats:
    """The share by which each series' observed catches are above the fitted ones."""
    means = averaged(fit.seen.series, fit.likelihood.residuals(fit.expected))
    return np.asarray(np.expm1(means) if fit.options.catch_errors == "lognormal" else ratio(means, 1 - means, np.nan))


def _centred(fit: Fit) -> Floats:
    residuals, series = fit.residuals, fit.seen.series
    return np.asarray(residuals - averaged(series, residuals)[series])


def _is_clear(t: Floats | float, freedom: Floats | float, tests: int) -> Floats:
    return np.asarray(2 * stdtr(np.maximum(freedom, 1), -np.abs(t)) < _FALSE_ALARMS / tests)


def _biased(fit: Fit) -> list[str]:
    base, series, sizes, bias = fit.layout.base, fit.seen.series, fit.likelihood.sizes, biases(fit)
    errors = np.sqrt(np.bincount(series, _centred(fit) ** 2) * sizes / np.maximum(sizes - 1, 1))
    t = ratio(summed(series, fit.residuals), errors)
    clear = np.flatnonzero(_is_clear(t, sizes.astype(float) - 1, len(sizes)) * (np.abs(bias) > _LEAST_BIAS))
    if not len(clear):
        return []
    worst = clear[np.abs(np.log1p(bias[clear])).argmax()]
    cell, fleet = fit.seen.pairs[worst]
    remedy = "Estimating cell factors would mend this." * ("cell_factor" not in fit.options.estimate)
    return [
        f"In {len(clear)} of {len(sizes)} pairs of cell and fleet, the catch is steadily above or below the fit: "
        f"{base.fleets.names.names[fleet]} in cell {base.cells.ids.names[cell]} lands {abs(bias[worst]):,.0%} "
        f"{'more' if bias[worst] > 0 else 'less'} than fitted. {remedy}".strip()
    ]


def _uneven_start(fit: Fit) -> list[str]:
    """The cohorts that entered before the start share one recruitment, and are most of the first years' catch."""
    kept, series = fit.seen.catch_t > 0, fit.seen.series
    errors = np.log(ratio(fit.seen.catch_t[kept], fit.catch_t[kept], otherwise=1))
    squares = ratio(errors**2, averaged(series[kept], errors**2)[series[kept]])
    # Capped, so that one slip does not pass for two bad years.
    squares = np.minimum(squares, 9)
    is_early = fit.seen.entries[0][kept] < _FIRST_MONTHS
    early, later = squares[is_early], squares[~is_early]
    if min(len(early), len(later)) < _FIRST_MONTHS or early.mean() < _LEAST_INFLATION**2 * later.mean():
        return []
    return [
        "The first two years’ catches fit worse than the rest. The cohorts before the start are taken as equal; if "
        "they were not, the whole fit is biased. Start the fishery a few years earlier, with effort for those years."
    ] * bool(fdtrc(len(early), len(later), early.mean() / later.mean()) < _FALSE_ALARMS)


def _drifting(fit: Fit) -> list[str]:
    """A line through each fleet's yearly log of observed over fitted catch."""
    (steps, _, fleets), names, found = fit.seen.entries, fit.layout.base.fleets.names.names, []
    present, fitted = np.unique(fleets), fit.catch_t
    for fleet in present:
        own = fleets == fleet
        shares = ratio(summed(steps[own] // 12, fit.seen.catch_t[own]), summed(steps[own] // 12, fitted[own]))
        years = np.flatnonzero(shares > 0)
        if len(years) < 5:
            continue
        x, y = years - years.mean(), np.log(shares[years]) - np.log(shares[years]).mean()
        slope = x @ y / (x @ x)
        error = np.sqrt(((y - slope * x) ** 2).sum() / (len(x) - 2) / (x @ x))
        if abs(slope) * np.ptp(x) > _LEAST_DRIFT and _is_clear(slope / (error + 1e-12), len(x) - 2, len(present)):
            found.append(f"{names[fleet]} ({np.expm1(slope):+.1%} a year)".replace("(-", "(−"))
    return [
        f"The catch drifts away from the fit over the years for {listed(found, 4)}. Catchability may be changing, "
        "which the fit takes partly for a change in the stock; try a creep for the fleets."
    ] * bool(found)


def correlations(fit: Fit) -> tuple[float, float]:
    """Of a series' residuals from one month to the next; and how many times more a cell's fleets vary together."""
    (steps, cells, _), residuals = fit.seen.entries, _centred(fit)
    order = np.lexsort((steps, fit.seen.series))
    follows = (np.diff(steps[order]) == 1) & (np.diff(fit.seen.series[order]) == 0)
    before, after = residuals[order][:-1][follows], residuals[order][1:][follows]
    products, squares = before * after, (before @ before + after @ after) / 2
    places = steps * len(fit.layout.base.cells) + cells
    crossed = summed(places, residuals) ** 2 - summed(places, residuals**2)
    # A sum under three of its own standard errors could be chance, and counts as none.
    serial, shared = (each.sum() * (each.sum() > 3 * np.linalg.norm(each)) for each in (products, crossed))
    return float(serial and serial / squares), 1 + float(shared and shared / (residuals @ residuals))


def _correlated(fit: Fit) -> list[str]:
    serial, together = correlations(fit)
    found = []
    if serial > _LEAST_CORRELATION:
        found.append(
            f"Catch residuals are autocorrelated ({serial:.2f} from month to month), so the intervals are too narrow, "
            f"by a factor of perhaps {np.sqrt((1 + serial) / max(1 - serial, 0.01)):.1f} or more."
        )
    if together > _LEAST_INFLATION:
        found.append(
            "The fleets in a cell have their good and bad months together, so the intervals are too narrow, by a "
            f"factor of perhaps {np.sqrt(together):.1f} or more."
        )
    return found


def _dispersed(fit: Fit) -> list[str]:
    return [
        f"The samples’ {name} stray from the fit {times:.1f} times as much as those of fish drawn at random would. "
        "The intervals allow for that, but the cause may be an error in growth, movement or the ageing."
        for name, weight in (("ages", fit.options.age_weight), ("sexes", fit.options.sex_weight))
        if weight
        and (times := fit.likelihood.dispersion(fit.expected, name)) > _LEAST_INFLATION
        and chdtrc(*fit.likelihood.pearson(fit.expected, name)[::-1]) < _FALSE_ALARMS
    ]
