"""The checks on estimates of mortality, and the cautions that they lead to."""

import math

import numpy as np
from scipy import stats

from whitsim.fitting.core.diagnostics import LARGE_ERROR
from whitsim.fitting.mortality.data import CatchAtAge, CatchAtLength
from whitsim.fitting.mortality.fit import (
    AgeCatchCurve,
    EffortRegression,
    LengthCatchCurve,
    RateEstimate,
    TagMortality,
    within,
)
from whitsim.fitting.mortality.models import NEAR_ASYMPTOTE, recapture_cdf
from whitsim.presentation.formatting import format_estimate, format_percent, format_quantity
from whitsim.presentation.wording import listed


def z_cautions(z: RateEstimate, natural_mortality: float | None) -> list[str]:
    """Check an estimate of Z, by whatever method."""
    cautions = []
    if z.low <= 0:
        cautions.append("The interval reaches 0, so Z is hardly determined.")
    elif z.se > LARGE_ERROR * z.estimate:
        cautions.append(f"Z is poorly determined, with a standard error of {format_percent(z.se / z.estimate, 0)}.")
    if natural_mortality is not None and natural_mortality > z.estimate:
        cautions.append(
            f"M ({format_estimate(natural_mortality, 3)}) is above Z ({format_estimate(z.estimate, 3)}), so one is "
            "wrong and there is no F."
        )
    return cautions


def age_curve_cautions(fit: AgeCatchCurve, data: CatchAtAge) -> list[str]:
    (first, last), line, class_width, cautions = fit.age_range, fit.curve.line, data.class_width, []
    of_single_ages = fit.catches * (fit.ages != data.plus_age)
    peak = float(fit.ages[of_single_ages.argmax()])
    if first < peak and fit.catches[fit.ages == first][0] < 0.7 * of_single_ages.max():
        cautions.append(
            f"The range starts before the peak at age {format_estimate(peak)}. If the younger fish are not fully "
            "caught, Z is too low."
        )
    every_age = np.arange(first, last + class_width / 2, class_width)
    if gaps := [format_estimate(age) for age in every_age if np.abs(line.x - age).min() > class_width / 4]:
        cautions.append(
            f"No catch at age {listed(gaps, 8)}. A regression leaves such ages out, which makes its Z too low; "
            "Chapman–Robson counts them as having no fish, which is wrong if they were not sampled."
        )
    # A plus group shows as an oldest age with over 10 fish, and about twice as many as either age before it.
    if len(line.x) > 4 and last == fit.ages[-1] and line.y[-1] > max(line.y[-3:-1].max() + 0.7, np.log(10)):
        cautions.append(
            f"Age {format_estimate(last)} may stand for all older fish too. If so, write it as "
            f"{format_estimate(last)}+ in the file, or end the range before it."
        )
    cautions += [f"No estimate by one method: {cause}." for cause in fit.failures.values()]
    older = 0 if fit.reaches_plus_group else fit.catches[~within(fit.ages, last=last)].sum()
    if (counted := fit.estimates.get("chapman-robson")) and older > 0.01 * counted.n:
        cautions.append(
            "Chapman–Robson assumes that the range runs to the oldest fish. This one leaves out the oldest "
            f"{format_percent(older / (older + counted.n))}, so that method’s Z is too high."
        )
    return cautions


def length_curve_cautions(fit: LengthCatchCurve, data: CatchAtLength) -> list[str]:
    classes, linf, cautions = data.classes, data.growth.asymptote, _plus_group_cautions(fit, data)
    share_unaged = fit.catches[np.isnan(data.years_in_class)].sum() / fit.catches.sum()
    if share_unaged > 0:
        cautions.append(
            f"Classes that reach linf ({format_estimate(linf)}) have no age, and are left out: "
            f"{format_quantity(100 * share_unaged, '%', 2)} of the catch."
        )
    if share_unaged > 0.05:
        cautions[-1] += " So many suggest that linf is too low, which makes Z too low."
    is_empty = within(classes.midpoints, *fit.length_range) & (fit.catches == 0)
    if empty := [format_estimate(length) for length in classes.midpoints[is_empty]]:
        cautions.append(
            f"Empty classes in the range are left out, which makes Z too low: those about {listed(empty, 8)}."
        )
    if fit.length_range[1] > NEAR_ASYMPTOTE * linf:
        cautions.append(
            f"The range runs past {format_percent(NEAR_ASYMPTOTE)} of linf, where length says little of age."
        )
    if classes.upper[fit.catches > 0][-1] < linf / 2:
        cautions.append(
            f"No fish reaches half of linf ({format_estimate(linf)}). Check that it is in the unit of the lengths."
        )
    curve = fit.curve
    if curve.line.y[0] < curve.log_catches[within(curve.ages, *curve.line.x[[0, -1]])].max() - 0.35:
        cautions.append("The range starts before the peak. If the smaller fish are not fully caught, Z is too low.")
    return cautions


def _plus_group_cautions(fit: LengthCatchCurve, data: CatchAtLength) -> list[str]:
    if (test := fit.plus_group) is None:
        return []
    start = format_estimate(data.classes.lower[test.index])
    evidence = (
        f"it holds {format_estimate(fit.catches[test.index])}, where the line through the others expects "
        f"{format_estimate(test.expected, 3)}"
    )
    if fit.in_limb[test.index]:
        return [
            f"The last class may be a plus group, of all fish from {start} up: {evidence}. If so, Z is too low; give "
            f"{start} as the last length."
        ]
    return [
        f"The last class is taken as a plus group, of all fish from {start} up, and is left out: {evidence}. To keep "
        f"it, give {format_estimate(data.classes.upper[test.index])} as the last length."
    ]


def tag_cautions(fit: TagMortality, window: float | None) -> list[str]:
    z, n, cautions = fit.z.estimate, fit.n, []
    distance = stats.ks_1samp(fit.times, recapture_cdf, args=(z, window), method="asymp").statistic
    # This is Stephens' 1% point of Kolmogorov's distance, for an exponential distribution whose rate is estimated.
    if (distance - 0.2 / n) * (math.sqrt(n) + 0.26 + 0.5 / math.sqrt(n)) > 1.308:
        cautions.append(
            "The times do not fall away as a steady Z would make them, so this Z is doubtful. Leave out early "
            "recaptures with a least time; if recaptures were sought at set times, the method does not apply."
        )
    # If over 4.6 recaptures are expected after the last, the chance of there being none is under 1%.
    if window is None and n * math.exp(-z * fit.times[-1]) > 4.6:
        cautions.append(
            f"Recaptures stop short at {format_estimate(fit.times[-1], 3)} years. If returns were followed only so "
            "long, Z is too high; give that as the greatest time at liberty."
        )
    return cautions


def effort_cautions(fit: EffortRegression) -> list[str]:
    cautions = []
    if not fit.rises_clearly:
        cautions.append("The rise of Z with effort could be chance, so these data cannot part M from F.")
    if fit.m.se > LARGE_ERROR * fit.m.estimate:
        share = format_percent(fit.m.se / fit.m.estimate, 0)
        cautions.append(f"M is poorly determined, with a standard error of {share}.")
    if fit.line.x.min() > np.ptp(fit.line.x):
        cautions.append("Effort never came near 0, so M lies far outside the data.")
    return cautions
