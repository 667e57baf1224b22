"""The one place where numbers become text.

A number has thousands separators and a true minus sign. It drops trailing zeros, unless it stands in a column, whose
numbers share their decimals so that they line up (see `tables.ColumnFormat`).
"""

import math

MISSING = "–"
MONTH_NAMES = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip
_SMALLEST_PLAIN, _LARGEST_PLAIN = 1e-5, 1e15
"""Outside these, a number is written with a power of ten."""
_LEAST_SHARE = 5e-4


def round_significant(value: float, figures: int = 13) -> float:
    """Round to significant figures. The default sheds floating-point error, so that 3 × 1.1 is 3.3."""
    return float(f"{value:.{figures}g}") + 0.0


def decimals_for(value: float, figures: int = 3) -> int:
    """The decimal places that show this many significant figures."""
    if not math.isfinite(value) or value == 0:
        return 0
    return max(figures - 1 - math.floor(math.log10(abs(round_significant(value, figures)))), 0)


def format_fixed(value: float, decimals: int | None) -> str:
    """Write exactly this many decimal places, or a power of ten if `decimals` is None."""
    return (f"{value:.3e}" if decimals is None else f"{value:z,.{decimals}f}").replace("-", "−")


def _without_trailing_zeros(text: str) -> str:
    return text.rstrip("0").removesuffix(".") if "." in text else text


def format_number(value: float, figures: int = 3) -> str:
    """Write a result to significant figures, as "1,243", "−45.2" or "3.1e-07". Whole digits are never rounded off."""
    if math.isnan(value):
        return MISSING
    if value and not _SMALLEST_PLAIN <= abs(value) < _LARGEST_PLAIN:
        return "−" * bool(value < 0) + f"{abs(value):.{figures}g}"
    return _without_trailing_zeros(format_fixed(value, decimals_for(value, figures)))


def format_estimate(value: float, figures: int = 4) -> str:
    """Write a statistic or a fitted parameter, which is given one figure more than a simulated result."""
    return format_number(value, figures)


def format_exact(value: float) -> str:
    """Write a number that a user typed, with all its figures."""
    return format_number(value, 10)


def format_quantity(value: float, unit: str, figures: int = 4) -> str:
    """Write a number with its unit, as "412.5 mm"."""
    return f"{format_number(value, figures)}{'' if unit.startswith('%') else ' '}{unit}".strip()


def format_percent(share: float, decimals: int | None = None) -> str:
    """Write a share as "50%" or "12.3%", or with exactly this many decimals.

    A share that is nearly none, or nearly all, is not passed off as quite so.
    """
    if math.isnan(share):
        return MISSING
    if 1e-12 < abs(share) < _LEAST_SHARE:
        return "< 0.1%" if share > 0 else "> −0.1%"
    if 1e-12 < 1 - share <= _LEAST_SHARE:
        return "> 99.9%"
    if decimals is None:
        return f"{_without_trailing_zeros(format_fixed(100 * share, 1))}%"
    return f"{format_fixed(100 * share, decimals)}%"


def format_change(share: float) -> str:
    """Write a relative change, as "+3.0%" or "−0.04%". A change too small to show is not passed off as none."""
    if math.isnan(share):
        return MISSING
    if abs(share) < 1e-9:
        return "no change"
    if abs(share) < 5e-5:
        return "under 0.01%"
    return f"{'+' * bool(share > 0)}{format_fixed(100 * share, 1 if abs(share) >= 0.001 else 2)}%"


def format_correlation(value: float) -> str:
    """Write a correlation, which is never rounded up to a perfect one."""
    return format_fixed(math.copysign(0.99, value) if 0.99 < abs(value) < 1 - 1e-12 else value, 2)


def format_p(p: float) -> str:
    """Write a p-value for a sentence."""
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"
