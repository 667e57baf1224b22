"""The numbers of ages from rings, reader agreement, age compositions, and the tests of distributions and sexes."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy import stats

from whitsim.analysis.basic.fit import group_statistics
from whitsim.analysis.core.least_squares import FEWEST_LINE_POINTS, LineFit, fit_line
from whitsim.arrays import Floats, Ints, ratio
from whitsim.errors import InputError
from whitsim.fitting.ages.data import AgeingRule, GroupFrequencies, RingCounts
from whitsim.fitting.ages.data_keys import KeyedSample
from whitsim.fitting.ages.models import age_from_birthday, age_in_calendar_months, age_with_margin
from whitsim.progress import Progress

_QUANTILES = (0.5, 0.95, 0.99)
_NUMBERS_AT_ONCE = 1_000_000
_LARGEST_EXACT_KS = 10_000


def assign_ages(otoliths: RingCounts, rule: AgeingRule) -> tuple[Floats, Floats]:
    """Return each row's age in years and its age class, or NaN. A fish that would be unborn is left out."""
    years = np.full(len(otoliths.rings), np.nan)
    for row in np.flatnonzero(otoliths.sieve.kept).tolist():
        rings, caught = otoliths.rings[row], otoliths.dates[row]
        assert caught
        if rule.name == "margin" and rule.zone_day:
            years[row] = age_with_margin(
                rings, caught, rule.birthday, rule.zone_day, otoliths.margins[row], rule.uncounted
            )
        elif rule.name == "months":
            years[row] = age_in_calendar_months(rings, caught, rule.birthday)
        else:
            years[row] = age_from_birthday(rings, caught, rule.birthday)
    otoliths.sieve.drop(years < 0, "whose count makes the fish unborn when it was caught")
    years[years < 0] = np.nan
    # By the rule in months a fish is 1 month old when it is born, so 13 to 24 months is age 1.
    return years, np.floor(years - (1 / 12 if rule.name == "months" else 0) + 1e-9)


@dataclass(frozen=True)
class ChiSquareTest:
    """Pearson's χ², with no continuity correction."""

    chi2: float
    df: int
    p: float


@dataclass(frozen=True)
class ReadingPrecision:
    """All but `n` are percents."""

    n: int
    percent_agreement: float
    percent_within_one: float
    ape: float
    """Beamish and Fournier's average percent error is the mean of |reading − mean| / mean."""
    cv: float
    """Chang's coefficient of variation is the mean of sd / mean."""


def _precision(readings: Floats) -> ReadingPrecision:
    """`readings` is [reading, fish]. A fish that is read as 0 every time agrees fully, and adds 0 to APE and CV."""
    means = np.nanmean(readings, axis=0)
    ranges = (np.nanmax(readings, axis=0) - np.nanmin(readings, axis=0)).round(9)
    return ReadingPrecision(
        n=readings.shape[1],
        percent_agreement=100 * float((ranges == 0).mean()),
        percent_within_one=100 * float((ranges <= 1).mean()),
        ape=100 * float(ratio(np.nanmean(np.abs(readings - means), axis=0), means).mean()),
        cv=100 * float(ratio(np.nanstd(readings, axis=0, ddof=1), means).mean()),
    )


@dataclass(frozen=True)
class OverallPrecision:
    every_reading: ReadingPrecision | None
    """That of the fish with every reading, if there are any."""
    two_or_more: ReadingPrecision | None
    """That of the fish with any two readings, if they are more."""


def overall_precision(readings: Floats) -> OverallPrecision:
    """`readings` is [reading, fish], with NaN where one is missing."""
    times_read = (~np.isnan(readings)).sum(axis=0)
    complete, twice = times_read == len(readings), times_read >= 2
    if not twice.any():
        raise InputError("no fish has two readings; each fish needs its readings side by side in one row")
    return OverallPrecision(
        _precision(readings[:, complete]) if complete.any() else None,
        _precision(readings[:, twice]) if twice.sum() > complete.sum() else None,
    )


@dataclass(frozen=True, eq=False)
class ReadingComparison:
    precision: ReadingPrecision
    mean_difference: float
    """The second reading less the first."""
    line: LineFit | None
    symmetry: Mapping[str, ChiSquareTest]
    """The tests of "mcnemar", "evans_hoenig" and "bowker"."""


def compare_readings(pairs: Floats) -> ReadingComparison:
    """Compare two readings of the same fish [2, fish].

    Each test of symmetry sets the disagreements one way against those the other way. McNemar's pools them all, Evans
    and Hoenig's pools those of one size, and Bowker's keeps each pair of ages apart.
    """
    first, second = pairs
    differences = (second - first).round(9)
    unequal = differences != 0
    pools = {
        "mcnemar": np.zeros((len(first), 1)),
        "evans_hoenig": np.abs(differences)[:, None],
        "bowker": np.sort(pairs, axis=0).T,
    }
    symmetry = {name: _symmetry_test(differences[unequal], keys[unequal]) for name, keys in pools.items()}
    line = fit_line(first, second) if len(first) >= FEWEST_LINE_POINTS and np.ptp(first) else None
    return ReadingComparison(_precision(pairs), float((second - first).mean()), line, symmetry)


def _symmetry_test(differences: Floats, keys: Floats) -> ChiSquareTest:
    """Test whether, among the differences that share a row of `keys`, as many are above 0 as below."""
    if not len(differences):
        return ChiSquareTest(math.nan, 0, math.nan)
    pool_of_row = np.unique(keys, axis=0, return_inverse=True)[1].ravel()
    totals, above = np.bincount(pool_of_row), np.bincount(pool_of_row, differences > 0)
    # Each pool has two cells and one degree of freedom.
    result = stats.chisquare(np.append(above, totals - above), np.tile(totals / 2, 2), ddof=len(totals) - 1)
    return ChiSquareTest(float(result.statistic), len(totals), float(result.pvalue))


@dataclass(frozen=True, eq=False)
class AgeBias:
    """Campana's age bias: the mean of one reading among the fish to which another gave each age."""

    ages: Floats
    counts: Ints
    means: Floats
    low: Floats
    high: Floats
    """An age with fewer than 3 fish has no interval."""


def age_bias(pairs: Floats, confidence: float) -> AgeBias:
    """Find the bias of the second reading of `pairs` [2, fish] against the first."""
    ages, of_row = np.unique(pairs[0], return_inverse=True)
    groups = group_statistics(pairs[1], of_row)
    low, high = (np.where(groups.counts > 2, end, np.nan) for end in groups.intervals(confidence))
    return AgeBias(ages, groups.counts, groups.means, low, high)


@dataclass(frozen=True)
class QuantileEstimate:
    share: float
    estimate: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class BootstrappedFrequency:
    """Numbers of fish by age or by length, with their precision from the bootstrap. The arrays are by class."""

    classes: Floats
    numbers: Floats
    cvs: Floats
    """These are of the numbers, whereas the standard errors and intervals are of the proportions."""
    proportions: Floats
    bootstrap_se: Floats
    low: Floats
    high: Floats
    quantiles: Sequence[QuantileEstimate]

    @property
    def mean(self) -> float:
        return float(self.classes @ self.proportions)

    @property
    def mean_weighted_cv(self) -> float:
        return float(np.nansum(self.proportions * self.cvs))


@dataclass(frozen=True, eq=False)
class GroupComposition:
    total: float
    aged: int
    ages: BootstrappedFrequency
    lengths: BootstrappedFrequency
    se_at_age: Floats
    """They are Quinn and Deriso's for a simple random sample with one key, and otherwise the bootstrap's."""
    mean_length_at_age: Floats


@dataclass(frozen=True, eq=False)
class AgeComposition:
    all_fish: GroupComposition
    groups: Mapping[str, GroupComposition]
    """It is empty where there is no grouping."""
    strata: Mapping[str, Floats]
    """The numbers at age in each stratum."""
    at_length: Floats
    """The raised numbers [group, class]."""


def age_composition(
    sample: KeyedSample, confidence: float, resamples: int, seed: int, progress: Progress | None
) -> AgeComposition:
    """Apply the keys to the raised length frequencies."""
    keys = sample.keys
    by_stratum = sample.survey.numbers().reshape(-1, len(sample.groups), len(keys.lengths))
    at_length, shares = by_stratum.sum(axis=0), keys.shares(keys.counts)
    drawn_lengths, drawn_ages = _bootstrap(sample, resamples, seed, progress)

    def composition_of(groups: list[int]) -> GroupComposition:
        numbers = (at_length[groups, :, None] * shares[groups]).sum(axis=0)
        ages = _frequency(keys.ages, numbers.sum(axis=0), drawn_ages[:, groups].sum(axis=1), confidence)
        lengths = _frequency(keys.lengths, numbers.sum(axis=1), drawn_lengths[:, groups].sum(axis=1), confidence)
        has_formula = len(groups) == 1 and sample.is_simple_sample
        errors = keys.standard_errors(groups[0], at_length[groups[0]]) if has_formula else ages.bootstrap_se
        mean_lengths = ratio((keys.lengths + sample.mean_above_edge) @ numbers, ages.numbers, np.nan)
        aged = round(keys.counts[groups].sum())
        return GroupComposition(float(numbers.sum()), aged, ages, lengths, errors, mean_lengths)

    return AgeComposition(
        composition_of(list(range(len(sample.groups)))),
        {name: composition_of([index]) for index, name in enumerate(sample.groups) if name and at_length[index].any()},
        dict(zip(sample.survey.strata, np.einsum("sgl,gla->sa", by_stratum, shares), strict=True)),
        at_length,
    )


def _bootstrap(sample: KeyedSample, resamples: int, seed: int, progress: Progress | None) -> tuple[Floats, Floats]:
    """Resample the survey and the keys. Return the numbers [resample, group, class] and [resample, group, age]."""
    keys, random = sample.keys, np.random.default_rng(seed)
    block = min(max(_NUMBERS_AT_ONCE // keys.counts.size, 1), 250)
    lengths, ages = [], []
    for done in range(0, resamples, block):
        if progress:
            progress(done / resamples)
        count = min(block, resamples - done)
        lengths.append(sample.survey.resample(count, random).reshape(count, len(sample.groups), -1))
        ages.append(np.einsum("rgl,rgla->rga", lengths[-1], keys.shares(keys.resample(count, random))))
    return np.concatenate(lengths), np.concatenate(ages)


def _frequency(classes: Floats, numbers: Floats, drawn: Floats, confidence: float) -> BootstrappedFrequency:
    """`drawn` holds the bootstrap's numbers [resample, class]."""
    tails, proportions = [(1 - confidence) / 2, (1 + confidence) / 2], numbers / numbers.sum()
    # A resample of stations may hold none of a rare group's fish, and then it has no proportions.
    with_fish = drawn[drawn.sum(axis=1) > 0]
    if len(with_fish) > 1:
        drawn_proportions = with_fish / with_fish.sum(axis=1, keepdims=True)
    else:
        drawn_proportions = np.full((2, len(classes)), np.nan)
    low, high = np.quantile(drawn_proportions, tails, axis=0)
    quantiles = []
    for share in _QUANTILES:
        ends = np.quantile(_class_at_share(classes, drawn_proportions, share), tails, method="inverted_cdf")
        quantiles.append(QuantileEstimate(share, float(_class_at_share(classes, proportions, share)), *ends))
    cvs, errors = ratio(drawn.std(axis=0, ddof=1), numbers, np.nan), drawn_proportions.std(axis=0, ddof=1)
    return BootstrappedFrequency(classes, numbers, cvs, proportions, errors, low, high, quantiles)


def _class_at_share(classes: Floats, proportions: Floats, share: float) -> Floats:
    """Return the first class at which the cumulative proportion reaches `share`."""
    return np.asarray(classes[(proportions.cumsum(axis=-1) >= share - 1e-12).argmax(axis=-1)])


@dataclass(frozen=True)
class KolmogorovSmirnovTest:
    """The test of two groups. The names of the fields are those of its figures."""

    first: str
    second: str
    n_first: int
    n_second: int
    d: float
    at: float
    """The value at which the cumulative distributions differ most."""
    z: float
    p: float


def kolmogorov_smirnov_tests(data: GroupFrequencies) -> list[KolmogorovSmirnovTest]:
    """Test every pair of groups. p is exact for small samples.

    D comes from the counts, which may stand for far more fish than could be listed one by one for scipy.
    """
    tests = []
    for names in combinations(data.counts, 2):
        first, second = (data.counts[name] for name in names)
        n, m = int(first.sum()), int(second.sum())
        gaps = np.abs(first.cumsum() / n - second.cumsum() / m)
        z = float(gaps.max()) * math.sqrt(n * m / (n + m))
        if n * m <= _LARGEST_EXACT_KS:
            fish = (np.repeat(data.values, counts.astype(int)) for counts in (first, second))
            p = stats.ks_2samp(*fish, method="exact").pvalue
        else:
            p = stats.kstwobign.sf(z)
        tests.append(KolmogorovSmirnovTest(*names, n, m, gaps.max(), data.values[gaps.argmax()], z, float(p)))
    return tests


def holm_adjusted(p_values: Floats) -> Floats:
    """Adjust p-values for their number by Holm's method.

    statsmodels' `multipletests` runs the garbage collector, which in the window's worker thread crashes Qt.
    """
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)


@dataclass(frozen=True)
class SexRatioTest:
    """The test of one sample against an expected share of females. The fields are named as its figures are."""

    n: int
    females: int
    males: int
    share_female: float
    low: float
    high: float
    """The interval is Clopper and Pearson's."""
    females_per_male: float | None
    chi2: float
    df: int
    p: float
    exact_p: float
    """It is twice the smaller tail of the binomial distribution."""


def sex_ratio_test(females: int, males: int, expected: float, confidence: float) -> SexRatioTest:
    n = females + males
    chi2, p = stats.chisquare(np.array([females, males], dtype=float), [n * expected, n * (1 - expected)])
    fewer, more = (stats.binomtest(females, n, expected, alternative) for alternative in ("less", "greater"))
    one_sided = (1 + confidence) / 2
    return SexRatioTest(
        n,
        females,
        males,
        share_female=females / n,
        low=more.proportion_ci(one_sided).low,
        high=fewer.proportion_ci(one_sided).high,
        females_per_male=females / males if males else None,
        chi2=chi2,
        df=1,
        p=p,
        exact_p=min(1.0, 2 * min(fewer.pvalue, more.pvalue)),
    )


def equal_sex_ratios_test(counts: Ints) -> tuple[ChiSquareTest, float]:
    """Test whether the groups of `counts` [group, sex] have one ratio. Return the least expected count too."""
    result = stats.chi2_contingency(counts.astype(float), correction=False)
    return ChiSquareTest(result.statistic, int(result.dof), result.pvalue), float(result.expected_freq.min())
