"""The numbers of the basic statistics, from scipy and statsmodels.

The libraries are given deviations from the mean, so that a large mean costs no digits. statsmodels takes over a second
to load, so only the functions that need it import it. A statistic that does not exist is NaN.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import stats

from whitsim.analysis.core.centring import ROUNDING, centred, is_constant
from whitsim.analysis.core.diagnostics import lag_one_autocorrelation
from whitsim.analysis.core.inference import AnovaRow, TTest, f_test, t_quantile, t_test
from whitsim.analysis.core.least_squares import fit_line
from whitsim.arrays import Floats, Ints, ratio


@dataclass(frozen=True)
class DescriptiveStatistics:
    """The centre, spread and shape of one variable. The names of the fields are those of its figures."""

    mean: float
    se_mean: float
    mean_low: float
    mean_high: float
    sd: float
    variance: float
    min: float
    q1: float
    median: float
    q3: float
    max: float
    range: float
    mode: float
    modes: int
    """The number of values that tie for the mode."""
    sum: float
    skewness: float
    """G1, like G2 for the kurtosis, is corrected for bias. Their standard errors are those of a normal sample."""
    se_skewness: float
    kurtosis: float
    se_kurtosis: float
    lag1_autocorrelation: float


def descriptive_statistics(values: Floats, sequence: Ints, confidence: float) -> DescriptiveStatistics:
    """Describe the values. `sequence` shows which of them are neighbours."""
    n = len(values)
    mean, deviations = centred(values)
    variance = float(deviations.var(ddof=1)) if n > 1 else math.nan
    mean_test = t_test(mean, math.sqrt(variance / n), n - 1, confidence)
    lowest, q1, median, q3, highest = np.quantile(values, [0, 0.25, 0.5, 0.75, 1]).tolist()
    distinct, counts = np.unique(values, return_counts=True)
    has_mode = counts.max() > 1
    skewness = float(stats.skew(deviations, bias=False)) if n > 2 and variance else math.nan
    se_skewness = math.sqrt(6 * n * (n - 1) / ((n - 2) * (n + 1) * (n + 3))) if n > 2 else math.nan
    return DescriptiveStatistics(
        mean=mean,
        se_mean=mean_test.se,
        mean_low=mean_test.low,
        mean_high=mean_test.high,
        sd=math.sqrt(variance),
        variance=variance,
        min=lowest,
        q1=q1,
        median=median,
        q3=q3,
        max=highest,
        range=float(np.ptp(deviations)),
        mode=float(distinct[counts.argmax()]) if has_mode else math.nan,
        modes=int((counts == counts.max()).sum()) if has_mode else 0,
        sum=math.fsum(values),
        skewness=0.0 if abs(skewness) < ROUNDING else skewness,
        se_skewness=se_skewness,
        kurtosis=float(stats.kurtosis(deviations, bias=False)) if n > 3 and variance else math.nan,
        se_kurtosis=2 * se_skewness * math.sqrt((n * n - 1) / ((n - 3) * (n + 5))) if n > 3 else math.nan,
        lag1_autocorrelation=lag_one_autocorrelation(deviations, sequence),
    )


@dataclass(frozen=True, eq=False)
class CorrelationTest:
    r: float
    p: float
    interval: tuple[float, float] | None
    """Fisher's 95% interval, which needs 4 points."""
    deviations: tuple[Floats, Floats]
    """What was correlated: the deviations of the values, or of their ranks."""


def correlation_test(x: Floats, y: Floats, method: str) -> CorrelationTest:
    """Find Pearson's r, or Spearman's, which is Pearson's r of the ranks. Both variables must vary."""
    n, by_rank = len(x), method == "spearman"
    first, second = (centred(stats.rankdata(each) if by_rank else each)[1] for each in (x, y))
    result = stats.pearsonr(first, second)
    r, p = float(result.statistic), float(result.pvalue)
    if abs(r) < ROUNDING:
        r = 0.0
    elif 1 - abs(r) < ROUNDING:
        r = math.copysign(1, r)
        # Ranks agree perfectly in 2 of their n! orders, where the t approximation would say that they never do.
        p = 2 * math.exp(-math.lgamma(n + 1)) if by_rank else 0.0
    if n <= 3:
        interval = None
    elif abs(r) == 1:
        interval = r, r
    elif by_rank:
        # This is Bonett and Wright's variance of Fisher's z for ranks.
        low, high = np.tanh(stats.norm.interval(0.95, math.atanh(r), math.sqrt((1 + r * r / 2) / (n - 3))))
        interval = low, high
    else:
        interval = result.confidence_interval(0.95)
    return CorrelationTest(r, p, interval, (first, second))


@dataclass(frozen=True, eq=False)
class GroupStatistics:
    """A variable's values in groups, none of which is empty. The arrays are by group, unless they say otherwise."""

    values: Floats
    """[row]"""
    of_row: Ints
    residuals: Floats
    """Each value less its group's mean [row]."""
    counts: Ints
    sums: Floats
    means: Floats
    effects: Floats
    """Each group's mean less the mean of all."""
    sums_of_squares: Floats

    @property
    def variances(self) -> Floats:
        return ratio(self.sums_of_squares, self.counts.astype(float) - 1, np.nan)

    def intervals(self, confidence: float) -> tuple[Floats, Floats]:
        """Return the lower and upper ends of each mean's interval."""
        quantiles = np.array([t_quantile(count - 1, confidence) for count in self.counts])
        margins = quantiles * np.sqrt(self.variances / self.counts)
        return self.means - margins, self.means + margins

    def residuals_by_group(self) -> list[Floats]:
        return np.split(self.residuals[np.argsort(self.of_row, kind="stable")], self.counts.cumsum()[:-1])


def group_statistics(values: Floats, of_row: Ints) -> GroupStatistics:
    counts = np.bincount(of_row)

    def sums(terms: Floats) -> Floats:
        return np.asarray(np.bincount(of_row, terms), dtype=float)

    def means(terms: Floats) -> Floats:
        # The second pass recovers what the first lost to rounding.
        rough = sums(terms) / counts
        return rough + sums(terms - rough[of_row]) / counts

    deviations = centred(values)[1]
    effects = means(deviations)
    residuals = deviations - effects[of_row]
    if np.abs(residuals).max() <= ROUNDING * np.abs(values).max():
        residuals = np.zeros(len(values))
    return GroupStatistics(values, of_row, residuals, counts, sums(values), means(values), effects, sums(residuals**2))


def independent_t_tests(groups: GroupStatistics, confidence: float) -> tuple[TTest, TTest]:
    """Return Welch's test and the pooled test of the first group's mean less the second's."""
    from statsmodels.stats.weightstats import CompareMeans

    difference, pooled_df = float(groups.effects[0] - groups.effects[1]), len(groups.values) - 2
    if not groups.residuals.any():
        untestable = t_test(difference, 0.0, pooled_df, confidence)
        return untestable, untestable
    first, second = groups.residuals_by_group()
    comparison = CompareMeans.from_data(first + groups.effects[0], second + groups.effects[1])

    def test(variances: str, se: float, df: float) -> TTest:
        t, p, _ = comparison.ttest_ind(usevar=variances)
        low, high = comparison.tconfint_diff(1 - confidence, usevar=variances)
        return TTest(difference, se, low, high, t, df, p)

    return (
        test("unequal", comparison.std_meandiff_separatevar, comparison.dof_satt()),
        test("pooled", comparison.std_meandiff_pooledvar, pooled_df),
    )


@dataclass(frozen=True, eq=False)
class PairedTest:
    test: TTest
    deviations: Floats
    """Each pair's difference less the mean difference."""

    @property
    def sd(self) -> float:
        return float(self.deviations.std(ddof=1))


def paired_t_test(pairs: Floats, confidence: float) -> PairedTest:
    """Test the first row of `pairs` [2, pair] less the second."""
    n, size = pairs.shape[1], float(np.abs(pairs).max())
    first, second = centred(pairs.ravel())[1].reshape(2, n)
    mean, deviations = centred(first - second)
    if is_constant(first - second, size):
        # Two runs that differ only by rounding do not differ.
        difference = mean if abs(mean) > ROUNDING * size else 0.0
        return PairedTest(t_test(difference, 0.0, n - 1, confidence), np.zeros(n))
    result = stats.ttest_rel(first, second)
    low, high = result.confidence_interval(confidence)
    return PairedTest(TTest(mean, stats.sem(deviations), low, high, result.statistic, n - 1, result.pvalue), deviations)


@dataclass(frozen=True, eq=False)
class OneWayAnova:
    groups: GroupStatistics
    between: AnovaRow
    within: AnovaRow
    total: AnovaRow
    r: float = math.nan
    """The correlation of y with the groups' values."""
    linearity: AnovaRow | None = None
    """The part of the variation between groups that a line through their values explains."""
    deviation_from_linearity: AnovaRow | None = None

    @property
    def eta_squared(self) -> float:
        return self.between.ss / self.total.ss

    @property
    def adjusted_eta_squared(self) -> float:
        """Eta², less what as many groups drawn at random would explain."""
        return 1 - self.within.mean_square / self.total.mean_square


def one_way_anova(values: Floats, of_row: Ints, group_values: Floats | None) -> OneWayAnova:
    """Analyse the variance by group. If each group stands at a number, test the means for linearity too."""
    from statsmodels.stats.oneway import anova_generic

    groups = group_statistics(values, of_row)
    n, k = len(values), len(groups.counts)
    within = AnovaRow(float(groups.sums_of_squares.sum()), n - k)
    f = p = math.nan
    if within.ss:
        result = anova_generic(groups.effects, np.nan_to_num(groups.variances), groups.counts, use_var="equal")
        f, p = float(result.statistic), float(result.pvalue)
    between = AnovaRow(float(groups.counts @ groups.effects**2), k - 1, f, p)
    total = AnovaRow(between.ss + within.ss, n - 1)
    if group_values is None:
        return OneWayAnova(groups, between, within, total)

    line = fit_line(group_values, groups.effects, groups.counts.astype(float))
    linearity = f_test(float(groups.counts @ (groups.effects - line.residuals) ** 2) if line.slope else 0.0, 1, within)
    deviation = f_test(line.ss_residual, k - 2, within) if k > 2 else None
    r = math.copysign(math.sqrt(min(linearity.ss / total.ss, 1)), line.slope)
    return OneWayAnova(groups, between, within, total, r, linearity, deviation)
