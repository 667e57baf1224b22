"""The checks on a fit of the SPR. A fit gets at most one caution, the one that matters most."""

import numpy as np

from whitsim.fitting.spr.fit import SprFit
from whitsim.presentation.formatting import format_number, format_percent

_MISPLACED = 0.12
"""The share of the fish that the fit may put in the wrong classes."""
_OVERDISPERSED = 3
_HIGH_F_OVER_M = 3.5
"""An F/M whose whole interval is above this is queried."""
_WIDE_RATIO = 4
"""F/M is poorly determined if the ends of the interval of 1 + F/M are this many times apart."""


def spr_caution(fit: SprFit) -> str | None:
    if fit.f_over_m.estimate == 0:
        return (
            "There are as many long fish as an unfished stock would have, or more. Either fishing is light, or linf "
            "is too small or M/K too large."
        )
    if _fits_badly(fit):
        return (
            f"The fit puts {format_percent(_misplaced(fit), 0)} of the fish in the wrong length classes, so the SPR "
            "may be far out. Strong year classes, two kinds of gear, or gear that misses large fish can do this."
        )
    if fit.f_over_m.low > _HIGH_F_OVER_M:
        return (
            f"Few stocks bear an F/M of {format_number(fit.f_over_m.estimate, 2)}. Long fish would be as scarce if "
            "linf were too large, or if the gear or the grounds missed them."
        )
    if (1 + fit.f_over_m.high) / (1 + fit.f_over_m.low) > _WIDE_RATIO:
        return "These lengths hardly determine F/M, which trades off against selectivity. Use the SPR, and not F/M."
    return None


def _misplaced(fit: SprFit) -> float:
    return float(np.abs(fit.frequency.counts - fit.expected).sum() / (2 * fit.n))


def _fits_badly(fit: SprFit) -> bool:
    """Whether the misfit is large, and either beyond chance or in runs of classes, which chance does not give."""
    residuals = fit.frequency.counts - fit.expected
    is_in_runs = residuals[1:] @ residuals[:-1] > 0.5 * (residuals @ residuals)
    is_beyond_chance = fit.frequency.are_counts and fit.n > _OVERDISPERSED * fit.effective_n
    return _misplaced(fit) > _MISPLACED and bool(is_in_runs or is_beyond_chance)
