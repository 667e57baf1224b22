"""Returns that look mistyped, and sizes at which the curve does not hold."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from whitsim.arrays import Flags, Floats
from whitsim.fitting.core.cautions import outlying
from whitsim.fitting.tags.likelihood import rates_to_try
from whitsim.fitting.tags.models import increment
from whitsim.fitting.tags.returns import Returns
from whitsim.presentation.formatting import format_estimate

_OWN_LINF = 0.3
"""A fish's own linf may truly be this share from the mean, so no residual that this explains is suspect."""
_MOST_DESCRIBED = 50


@dataclass(frozen=True, eq=False)
class Suspects:
    rows: Flags
    descriptions: list[str]
    has_slip: bool
    """Whether moving a decimal point would put one of them right."""


def _resistant_curve(returns: Returns) -> dict[str, float]:
    """By least absolute deviations, since one wild return can bend a least-squares curve right through itself."""
    moving = returns.years > 0
    release, recapture, years = returns.release[moving], returns.recapture[moving], returns.years[moving]
    usual = np.quantile(years, 0.9)
    # Nor may a wild time or length count for more than a usual one.
    trust = np.minimum(usual / years, 1) * np.minimum(np.quantile(release, 0.9) / release, 1) ** 2
    best = (np.inf, 1.0, 1.0)
    for k in rates_to_try(np.minimum(years, usual), 150):
        share = -np.expm1(-k * years)
        each = release + (recapture - release) / share
        order, weights = np.argsort(each), share * trust
        linf = each[order][np.searchsorted(weights[order].cumsum(), weights.sum() / 2)]
        best = min(best, (float((weights * np.abs(each - linf)).sum()), float(linf), float(k)))
    return {"linf": best[1], "k": best[2]}


def suspects_of(returns: Returns) -> Suspects:
    """A return is suspect if it is far from the curve, or if its time is far beyond the rest and a tenth of it fits."""
    curve = _resistant_curve(returns)

    def misses(release: Floats, recapture: Floats, years: Floats) -> Floats:
        return recapture - release - increment(curve, release, years)[0]

    given = np.array([returns.release, returns.recapture, returns.years])
    residuals = misses(*given)
    spread = max(1.4826 * float(np.median(np.abs(residuals))), float(np.quantile(np.abs(residuals), 0.9)) / 1.645)
    size = min(curve["linf"], 2 * float(np.quantile(returns.recapture, 0.9)))
    rows = np.zeros(len(returns), dtype=bool)
    # Fish that grow more also scatter more, so each is judged among its like.
    for like in np.array_split(np.argsort(given[1] - given[0] - residuals), min(max(len(returns) // 80, 1), 10)):
        rows[like] = outlying(residuals[like])
    rows &= np.abs(residuals) > -_OWN_LINF * size * np.expm1(-curve["k"] * returns.years)
    remote = returns.years > 4 * np.sort(returns.years)[-2 - len(returns) // 30]
    for factor in (10.0, 100.0, 1000.0):
        nearer = np.abs(misses(returns.release, returns.recapture, returns.years / factor))
        rows |= remote & (nearer <= np.maximum(np.abs(residuals), spread)) & (nearer < 3 * spread)
    descriptions, has_slip = [], False
    for row in np.flatnonzero(rows)[:_MOST_DESCRIBED]:
        typed = [float(column.values[returns.places[row]]) for column in returns.columns]
        words = (
            f"{format_estimate(typed[0], 6)} to {format_estimate(typed[1], 6)}, with {returns.columns[2].name} "
            f"{format_estimate(typed[2])}"
        )
        slips = []
        for part, factor in ((part, factor) for part in range(3) for factor in (0.1, 10, 0.01, 100, 0.001)):
            mended = given[:, [row]].copy()
            mended[part] *= factor
            others = given[part][~rows]
            if others.min() / 1.25 <= mended[part, 0] <= others.max() * 1.25 and abs(misses(*mended)[0]) < 3 * spread:
                slips.append(
                    f"{returns.columns[part].name} {format_estimate(typed[part])}, where "
                    f"{format_estimate(typed[part] * factor)} would fit"
                )
        descriptions.append(f"row {returns.numbers[row]} ({slips[0] if slips else words})")
        has_slip |= bool(slips)
    return Suspects(rows, descriptions, has_slip)


def size_cautions(returns: Returns, residuals: Floats) -> list[str]:
    """Hampton's check that the smallest fish do not nearly all lie on one side of the curve."""
    for share in (0.2, 0.1, 0.05, 0.025):
        edge = float(np.quantile(returns.release, share, method="higher"))
        small = residuals[returns.release < edge]
        above = int((small > 0).sum())
        fewer = min(above, len(small) - above)
        if fewer < 0.25 * len(small) and 2 * special.bdtr(fewer, len(small), 0.5) < 0.001:
            way = "more" if above > fewer else "less"
            return [
                f"Of {len(small):,} fish released under a length of {format_estimate(edge)}, {len(small) - fewer:,} "
                f"grew {way} than the curve predicts. It may not hold for them; try that as the least release length."
            ]
    return []
