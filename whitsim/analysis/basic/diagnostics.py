"""The checks on the basic statistics, and the cautions that they lead to."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import sparse, stats

from whitsim.analysis.basic.data import TwoSamples
from whitsim.analysis.basic.fit import CorrelationTest, DescriptiveStatistics, GroupStatistics
from whitsim.analysis.core.alignment import AlignedData
from whitsim.analysis.core.centring import is_constant
from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.core.diagnostics import Dependence, find_dependence
from whitsim.presentation.wording import listed


def description_cautions(name: str, n: int, statistics: DescriptiveStatistics) -> list[str]:
    """Say why any measure is blank, or is one of several."""
    cautions = []
    if n < 4:
        cautions.append(
            f"{name} has too few points ({n}) for every measure: a spread needs 2, skewness 3 and kurtosis 4."
        )
    if statistics.variance == 0:
        cautions.append(f"{name} is constant, so it has no skewness, kurtosis or autocorrelation.")
    elif n > 1 and math.isnan(statistics.lag1_autocorrelation):
        cautions.append(f"No two values of {name} are neighbours, so it has no autocorrelation at lag 1.")
    if statistics.modes > 1:
        cautions.append(f"{statistics.modes:,} values of {name} tie for the mode; the smallest is shown.")
    return cautions


def correlation_dependence(data: AlignedData, test: CorrelationTest) -> Dependence | None:
    """The p-value of a correlation is not believed if either variable is autocorrelated."""
    for column, deviations in zip(data.columns, test.deviations, strict=True):
        if dependence := find_dependence(data, deviations, f"values of {column.name}"):
            return dependence
    return None


def unit_cautions(y: Sequence[DataColumn]) -> list[str]:
    units = [column.unit for column in y]
    if all(units) and units[0] != units[1]:
        return [f"The units differ ({listed(units)}), so the difference has no meaning."]
    return []


def pairing_cautions(sides: TwoSamples) -> list[str]:
    """Two series of the same times are pairs, and not independent samples."""
    first, second = sides.samples
    if first.is_time_series and np.array_equal(first.times, second.times):
        return [f"The two cover the same {first.step_name}s, so the paired t-test probably suits better."]
    return []


def two_sample_dependence(sides: TwoSamples, groups: GroupStatistics) -> Dependence | None:
    first, second = map(find_dependence, sides.samples, groups.residuals_by_group())
    return first or second


def anova_dependence(data: AlignedData, groups: GroupStatistics, what: str) -> Dependence | None:
    # What was fitted is spanned by one column of unit length for each group.
    basis = sparse.csr_array((groups.counts[groups.of_row] ** -0.5, (np.arange(len(data)), groups.of_row)))
    return find_dependence(data, groups.residuals, what, basis)


def anova_cautions(y: DataColumn, by: DataColumn, groups: GroupStatistics, dependence: Dependence | None) -> list[str]:
    if not groups.residuals.any():
        return [f"{y.name} is constant within each group of {by.name}, so there is no F or p."]
    if not dependence and _spreads_differ(groups):
        return [f"The groups of {by.name} differ in spread (Brown–Forsythe test), which makes p unreliable."]
    return []


def _spreads_differ(groups: GroupStatistics) -> bool:
    """Apply the Brown–Forsythe test, which compares the distances from each group's median.

    It can say nothing of a group of under 3, nor of distances that have no scatter.
    """
    samples = [each for each in groups.residuals_by_group() if len(each) > 2]
    if len(samples) < 2 or all(is_constant(np.abs(each - np.median(each))) for each in samples):
        return False
    return bool(stats.levene(*samples, center="median").pvalue < 0.05)
