"""The estimates of mortality: from catch curves by age and by length, from tags, and from Z against effort."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize, stats

from whitsim.analysis.core.inference import AnovaRow, TTest, f_test
from whitsim.analysis.core.least_squares import FEWEST_LINE_POINTS, LineFit, fit_line
from whitsim.arrays import Flags, Floats, Ints
from whitsim.errors import InputError
from whitsim.fitting.core.data import are_whole, totals_at
from whitsim.fitting.core.units import PER_YEAR
from whitsim.fitting.mortality.data import CatchAtAge, CatchAtLength, ChosenRange, MortalityAndEffort, TimesAtLiberty
from whitsim.fitting.mortality.models import (
    NEAR_ASYMPTOTE,
    chapman_robson_survival,
    chapman_robson_z,
    geometric_log_likelihood,
    plus_group_excess,
    pooled_survival,
    recapture_information,
    recapture_log_likelihood,
    truncated_exponential_mean,
)
from whitsim.presentation.formatting import format_estimate
from whitsim.presentation.wording import counted

LINE_PARAMETERS = 3
"""For its AIC, a line has an intercept, a slope and a variance."""

_LEVEL_SLOPE = -1e-12
"""A line that falls by less than this is level but for rounding."""

_FEWEST_RECAPTURES = 3

_MOST_AGE_CLASSES = 10_000

_CLEAR_P, _SUSPECT_P = 0.01, 0.1
"""A last length class is taken as a plus group at the first of these p-values, and is only queried at the second."""


@dataclass(frozen=True)
class RateEstimate:
    """A rate with its standard error and the ends of its interval."""

    estimate: float
    se: float
    low: float
    high: float

    @classmethod
    def from_test(cls, test: TTest, factor: float = 1.0) -> "RateEstimate":
        low, high = sorted([test.low * factor, test.high * factor])
        return cls(test.estimate * factor, test.se * abs(factor), low, high)

    @classmethod
    def normal(cls, estimate: float, se: float, confidence: float) -> "RateEstimate":
        margin = se * float(stats.norm.ppf((1 + confidence) / 2))
        return cls(estimate, se, estimate - margin, estimate + margin)


@dataclass(frozen=True, eq=False)
class TotalMortality:
    """What every method of estimating Z gives."""

    z: RateEstimate
    n: int
    log_likelihood: float
    parameter_count: int


def within(values: Floats, first: float = -math.inf, last: float = math.inf) -> Flags:
    """Mark the values in a range, allowing for rounding at its ends."""
    return np.asarray((values >= first - 1e-9) & (values <= last + 1e-9))


@dataclass(frozen=True, eq=False)
class CatchCurve:
    """The logarithm of catch against age, and the line through its descending limb.

    Only classes with a catch are points, since 0 has no logarithm.
    """

    ages: Floats
    log_catches: Floats
    in_limb: Flags
    line: LineFit


def _catch_curve(ages: Floats, log_catches: Floats, in_limb: Flags, noun: str) -> CatchCurve:
    if in_limb.sum() < FEWEST_LINE_POINTS:
        raise InputError(
            f"the range holds {counted(int(in_limb.sum()), noun)} with a catch, and a catch curve needs at least "
            f"{FEWEST_LINE_POINTS}; widen the range"
        )
    line = fit_line(ages[in_limb], log_catches[in_limb])
    if line.slope >= _LEVEL_SLOPE:
        raise InputError("the catch does not fall with age over the range; choose a range to the right of the peak")
    return CatchCurve(ages, log_catches, in_limb, line)


@dataclass(frozen=True, eq=False)
class RegressionMortality(TotalMortality):
    line: LineFit


def _z_from_slope(line: LineFit, units_per_year: float, confidence: float) -> RegressionMortality:
    z = RateEstimate.from_test(line.slope_test(confidence), -units_per_year)
    # The log-likelihood is that of the catches, and not of their logarithms, so that methods can be compared.
    return RegressionMortality(z, len(line.x), line.log_likelihood - float(line.y.sum()), LINE_PARAMETERS, line)


def _weighted_line(line: LineFit) -> LineFit:
    """Refit with Maceina and Bettoli's weights, which are the logarithms of the catches that the line predicts."""
    weights = line.at(line.x)
    # An age that expects exactly one fish has no weight, whichever way its logarithm is rounded.
    used = weights > 1e-9
    if used.sum() < FEWEST_LINE_POINTS:
        raise InputError(f"the weighted regression needs {FEWEST_LINE_POINTS} ages that expect more than one fish")
    weighted = fit_line(line.x[used], line.y[used], weights[used])
    if weighted.slope >= _LEVEL_SLOPE:
        raise InputError("the weighted line does not fall with age")
    return weighted


def equal_slopes_test(lines: Sequence[LineFit]) -> tuple[AnovaRow, AnovaRow]:
    """Test one slope for all the lines, each with its own intercept. Return the test's row and the error's."""
    x = np.concatenate([line.x - line.x.mean() for line in lines])
    y = np.concatenate([line.y - line.y.mean() for line in lines])
    error = AnovaRow(sum(line.ss_residual for line in lines), sum(line.df for line in lines))
    return f_test(max(fit_line(x, y).ss_residual - error.ss, 0.0), len(lines) - 1, error), error


@dataclass(frozen=True, eq=False)
class ChapmanRobsonMortality(TotalMortality):
    total_of_ages: int
    survival: float
    survival_se: float
    dispersion: float


def chapman_robson(
    ages: Floats, counts: Floats, classes_per_year: float, confidence: float, ends_in_plus_group: bool = False
) -> ChapmanRobsonMortality:
    """Estimate Z from the mean age. `ages` are counted in classes from the first, and one not listed has no fish."""
    n, total = float(counts.sum()), float(ages @ counts)
    if n < 3 or not total:
        raise InputError("Chapman–Robson needs at least 3 fish, and some above the first age of the range")
    if ends_in_plus_group:
        pooled, most_classes = float(counts[-1]), int(ages[-1])
        survival, survival_se = pooled_survival(n, total, pooled, most_classes)
        z, se = -math.log(survival), survival_se / survival
    else:
        pooled, most_classes = 0.0, _MOST_AGE_CLASSES
        survival, survival_se = chapman_robson_survival(n, total)
        z, se = chapman_robson_z(n, total)
    dispersion = _dispersion(ages, counts, survival, most_classes)
    rate = RateEstimate.normal(z * classes_per_year, se * classes_per_year * math.sqrt(max(dispersion, 1)), confidence)
    log_likelihood = geometric_log_likelihood(n - pooled, total)
    return ChapmanRobsonMortality(rate, int(n), log_likelihood, 1, int(total), survival, survival_se, dispersion)


def _dispersion(ages: Floats, counts: Floats, survival: float, most_classes: int) -> float:
    """Return Pearson's χ² per degree of freedom, over the ages that expect a fish and one class for all the rest.

    Year classes differ in strength and fish are caught in schools, so counts scatter more than the formula allows.
    """
    n = counts.sum()
    classes = min(int(math.log(n * (1 - survival)) / -math.log(survival)) + 1, most_classes)
    if classes < 2:
        return 1.0
    observed = np.bincount(np.minimum(ages, classes).astype(int), counts, classes + 1)
    expected = n * survival ** np.arange(classes + 1.0) * np.append(np.full(classes, 1 - survival), 1)
    return float(stats.chisquare(observed, expected).statistic / (classes - 1))


@dataclass(frozen=True, eq=False)
class AgeCatchCurve:
    """One group's catch at age, and its Z by each method."""

    ages: Floats
    catches: Floats
    """These are by age class, and include any that were listed with no catch."""
    curve: CatchCurve
    age_range: tuple[float, float]
    reaches_plus_group: bool
    """Whether a plus group comes just after the range. It is no point on the line, but Chapman–Robson counts it."""
    estimates: Mapping[str, TotalMortality]
    failures: Mapping[str, str]
    """The cause of the error of each method that gave no estimate."""


def fit_age_catch_curve(
    data: CatchAtAge, rows: Ints, chosen: ChosenRange, method: str, confidence: float
) -> AgeCatchCurve:
    """Estimate Z by every method that the data allow. Only the failure of the chosen `method` is an error."""
    ages, catches = totals_at(data.ages[rows], data.catches[rows])
    caught, year = catches > 0, PER_YEAR[data.unit]
    if not caught.any():
        raise InputError("there is no catch")
    is_single_age = ages != data.plus_age
    first = float(ages[(catches * is_single_age).argmax()]) if chosen.first is None else chosen.first
    last = math.inf if chosen.last is None else chosen.last
    in_range = within(ages, first, last) & is_single_age
    curve = _catch_curve(ages[caught], np.log(catches[caught]), in_range[caught], "age")
    age_range = float(ages[in_range][0]), float(curve.line.x[-1])
    reaches_plus_group = bool(not is_single_age[-1] and ages[-1] <= last + data.class_width + 1e-9)

    def from_counts(name: str) -> TotalMortality:
        if name == "weighted":
            return _z_from_slope(_weighted_line(curve.line), year, confidence)
        used = within(ages, age_range[0], ages[-1] if reaches_plus_group else age_range[1])
        classes = ((ages[used] - age_range[0]) / data.class_width).round()
        return chapman_robson(classes, catches[used], year / data.class_width, confidence, reaches_plus_group)

    estimates: dict[str, TotalMortality] = {"regression": _z_from_slope(curve.line, year, confidence)}
    failures = {}
    if data.are_counts:
        for name in ("weighted", "chapman-robson"):
            try:
                estimates[name] = from_counts(name)
            except InputError as error:
                if name == method:
                    raise
                failures[name] = error.cause
    return AgeCatchCurve(ages, catches, curve, age_range, reaches_plus_group, estimates, failures)


@dataclass(frozen=True)
class PlusGroupTest:
    """The longest class that has a catch, set against the line through the classes before it."""

    index: int
    expected: float
    """The catch that the line expects of that class alone."""
    p: float
    """The chance of as great a catch, were it an ordinary class."""

    @property
    def is_clear(self) -> bool:
        return self.p < _CLEAR_P


@dataclass(frozen=True, eq=False)
class LengthCatchCurve:
    """One group's length-converted catch curve. The arrays are by length class."""

    catches: Floats
    log_catch_rates: Floats
    """Each is ln(catch / years in the class), or NaN if the class is empty or has no age."""
    in_limb: Flags
    curve: CatchCurve
    length_range: Floats
    estimate: RegressionMortality
    plus_group: PlusGroupTest | None = None
    """It is given only if the longest class looks like a plus group."""


def fit_length_catch_curve(
    data: CatchAtLength, rows: Ints, lengths: ChosenRange, ages: ChosenRange, confidence: float
) -> LengthCatchCurve:
    """Fit Pauly's length-converted catch curve, which is of the catch per year spent in each class.

    The longest class is left out if it is clearly a plus group, unless the user has chosen the end of the range.
    """
    catches, years = data.by_class(rows), data.years_in_class
    logs = np.log(np.where(catches > 0, catches, np.nan) / years)
    if data.plus_length is not None:
        # A class that the plus group cuts into has lost some of its fish.
        logs[~within(data.classes.upper, last=data.plus_length)] = np.nan
    is_point = ~np.isnan(logs)

    def fit_among(allowed: Flags, lengths: ChosenRange) -> LengthCatchCurve:
        in_limb = allowed & _classes_in_range(data, np.where(allowed, logs, np.nan), lengths, ages)
        curve = _catch_curve(data.ages[is_point], logs[is_point], in_limb[is_point], "point")
        estimate = _z_from_slope(curve.line, 1, confidence)
        estimate = replace(estimate, log_likelihood=estimate.log_likelihood - float(np.log(years[in_limb]).sum()))
        length_range = np.array([data.classes.lower[in_limb][0], data.classes.upper[in_limb][-1]])
        return LengthCatchCurve(catches, logs, in_limb, curve, length_range, estimate)

    longest, test = int(np.flatnonzero(catches).max(initial=0)), None
    if data.plus_length is None and is_point[longest] and _before_the_end(data, lengths, ages)[longest]:
        # If the other classes give no line, there is nothing to set the longest against.
        with suppress(InputError):
            without = fit_among(is_point & (np.arange(len(logs)) != longest), lengths)
            test = _plus_group_test(data, without, longest)
    if test and test.is_clear and lengths.last is None and ages.last is None:
        return replace(without, plus_group=test)
    if test and lengths.first is None:
        # A plus group is often the highest point of all, but the range must not start after it.
        lengths = replace(lengths, first=float(without.length_range[0]))
    return replace(fit_among(is_point, lengths), plus_group=test)


def _plus_group_test(data: CatchAtLength, fit: LengthCatchCurve, longest: int) -> PlusGroupTest | None:
    """Return None unless the class is well above the line, and nearer to what a plus group would hold than to it."""
    line, years = fit.curve.line, data.years_in_class
    if not fit.in_limb[longest - 1]:
        return None
    age = data.ages[[longest]]
    expected = float(np.exp(line.at(age)[0]) * years[longest])
    excess = math.log(fit.catches[longest] / expected)
    if excess < plus_group_excess(-line.slope, years[longest]) / 2:
        return None
    # Small catches scatter the most, so the variance is the greater of the line's own and that of a count. The
    # dispersion scales the second to catches that are rates, or are raised from a sample.
    fitted = np.exp(line.at(line.x)) * years[fit.in_limb]
    dispersion = float((fitted * line.residuals**2).sum() / line.df)
    if are_whole(fit.catches):
        dispersion = max(dispersion, 1)
    variance = max(line.ss_residual / line.df, dispersion / expected) + float(line.se_at(age)[0]) ** 2
    p = float(stats.t.sf(excess / math.sqrt(variance), line.df)) if variance else 0.0
    return PlusGroupTest(longest, expected, p) if p < _SUSPECT_P else None


def _before_the_end(data: CatchAtLength, lengths: ChosenRange, ages: ChosenRange) -> Flags:
    if ages.last is not None:
        return within(data.ages, last=ages.last)
    if lengths.last is not None:
        return within(data.classes.midpoints, last=lengths.last)
    return data.classes.upper <= NEAR_ASYMPTOTE * data.growth.asymptote


def _classes_in_range(data: CatchAtLength, logs: Floats, lengths: ChosenRange, ages: ChosenRange) -> Flags:
    """Mark the classes whose middles lie in the range. An end that is given as an age overrides a length.

    Left to itself, the range starts just past the highest point, and ends before an empty class or near linf.
    """
    classes, indices, before_end = data.classes, np.arange(len(logs)), _before_the_end(data, lengths, ages)
    usable = ~np.isnan(logs) & before_end & (classes.upper <= NEAR_ASYMPTOTE * data.growth.asymptote)
    if ages.first is not None:
        started = within(data.ages, first=ages.first)
    elif lengths.first is not None:
        started = within(classes.midpoints, first=lengths.first)
    else:
        started = indices > np.where(usable, logs, -np.inf).argmax()
    if ages.last is not None or lengths.last is not None:
        return started & before_end
    stops = indices[~usable & (np.cumsum(started & usable) >= FEWEST_LINE_POINTS)]
    return np.asarray(started & usable & (indices < stops.min(initial=len(indices))))


@dataclass(frozen=True, eq=False)
class TagMortality(TotalMortality):
    times: Floats
    """The years at liberty beyond the least that counts, in order."""
    mean_years: float
    unbiased_z: float | None
    """It is known only where the times are not truncated."""


def fit_tag_mortality(data: TimesAtLiberty, rows: Ints, confidence: float) -> TagMortality:
    """Estimate Z by maximum likelihood from how long tagged fish were at liberty."""
    times, window = np.sort(np.maximum(data.years[rows] - data.start, 0)), data.window
    n, total = len(times), float(times.sum())
    if n < _FEWEST_RECAPTURES or not total:
        raise InputError(
            f"Z needs at least {_FEWEST_RECAPTURES} recaptures with some time at liberty, and there are {n}"
        )
    z = n / total if window is None else _truncated_exponential_rate(total / n / window) / window
    se = 1 / math.sqrt(n * recapture_information(z, window))
    if window is None:
        # The sum of exponential times has a gamma distribution, which gives an exact interval.
        rate, unbiased_z = RateEstimate(z, se, *stats.gamma.interval(confidence, n, scale=1 / total)), (n - 1) / total
    else:
        rate, unbiased_z = RateEstimate.normal(z, se, confidence), None
    log_likelihood = recapture_log_likelihood(times, z, window)
    return TagMortality(rate, n, log_likelihood, 1, times, float(data.years[rows].mean()), unbiased_z)


def _truncated_exponential_rate(mean: float) -> float:
    """Find the rate of the exponential distribution that has this mean when it is truncated at 1."""
    if mean > 0.499:
        raise InputError("recaptures do not become fewer with time at liberty, so they show no mortality")
    return float(optimize.brentq(lambda rate: truncated_exponential_mean(rate) - mean, 1e-3, 2 / mean))


@dataclass(frozen=True, eq=False)
class EffortRegression:
    line: LineFit
    m: RateEstimate
    catchability: RateEstimate

    @property
    def rises_clearly(self) -> bool:
        return self.catchability.low > 0


def fit_z_against_effort(data: MortalityAndEffort, z_name: str, confidence: float) -> EffortRegression:
    """Fit Z = M + q × effort by least squares."""
    line = fit_line(data.effort, data.z)
    if line.slope <= 0 or line.intercept <= 0:
        fault = "does not rise with effort" if line.slope <= 0 else "falls to 0 before effort does"
        raise InputError(
            f"the line of {z_name} {fault}, so it gives no M "
            f"(intercept {format_estimate(line.intercept)}, slope {format_estimate(line.slope)})"
        )
    m, catchability = line.intercept_test(confidence), line.slope_test(confidence)
    return EffortRegression(line, RateEstimate.from_test(m), RateEstimate.from_test(catchability))
