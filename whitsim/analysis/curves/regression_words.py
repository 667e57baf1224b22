"""What a regression's sentence says of its slope, and of how far its p can be trusted."""

import math

import numpy as np
from scipy import special

from whitsim.analysis.core.aligning import Sample
from whitsim.analysis.core.inference import lag_one
from whitsim.analysis.curves.fitted import LOGGED_X, PRODUCTS, Fit
from whitsim.presentation.formatting import format_correlation, format_estimate, format_quantity
from whitsim.presentation.tables import Figures


def slope_in_words(sample: Sample, found: Fit, origin: float | None) -> str:
    """What b means, for a step of x that suits its range. A share of t has no meaning: its origin is arbitrary."""
    y, x, b = sample.columns[0], sample.columns[1], float(found.estimates[1])
    logged, in_time = found.form in LOGGED_X, origin is not None or sample.is_years(1)
    if len(sample.columns) > 2 or (logged and in_time) or found.r_squared < 5e-4:
        return ""
    if in_time:
        step, words = 1.0, "year" if sample.step else "row"
    elif logged:
        step, words = math.log(1.1), f"10% rise in {x.name}"
    else:
        step = 10.0 ** math.floor(math.log10(np.ptp(sample.values[1]) / 2))
        words = f"rise of {format_estimate(step)} in {x.heading}"
    if found.form not in PRODUCTS:
        size = format_quantity(abs(b * step), y.unit.replace("%", "percentage points"), 3)
    elif abs(b * step) < 10 and sample.values[0].min() >= 0:
        size = format_quantity(abs(100 * math.expm1(b * step)), "%", 3)
    else:
        # A percentage of a negative curve would read backwards.
        return ""
    return f": the curve {'rises' if b > 0 else 'falls'} by {size} with each {words}"


def unless_autocorrelated(sample: Sample, found: Fit, explained: Figures, confidence: float) -> str:
    """A short series can pass the check for autocorrelation and still have enough of it to make a false trend.

    F is divided by Bartlett's (1 + ab)/(1 − ab), where a and b are the residuals' and the curve's own at lag 1.
    """
    if sample.noun == "row" or not explained["p"] < 1 - confidence:
        return ""
    curve, reach = found.at(sample.values[1:])[0], float(np.median(np.diff(sample.places)))
    own, smooth = (lag_one(each - each.mean(), sample.places, reach)[0] for each in (found.residuals, curve))
    # Fitting takes about 1/n from the residuals' autocorrelation for each parameter.
    shared = min(own + len(found.parameters) / len(sample), 0.99) * smooth
    if not (own > 0 and shared > 0):
        return ""
    if special.fdtrc(explained["df"], found.df, explained["f"] * (1 - shared) / (1 + shared)) < 1 - confidence:
        return ""
    return f" But it would not be if the residuals’ slight autocorrelation ({format_correlation(own)}) is real."
