"""Finding a column whose values are in two units, as where one sampler measured in mm and another in cm."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Flags, Floats
from whitsim.errors import InputError
from whitsim.fitting.core.data import Sieve
from whitsim.presentation.formatting import format_exact
from whitsim.presentation.wording import listed

LENGTH_FACTORS = {2.54: "cm and inches", 10: "mm and cm", 25.4: "mm and inches", 100: "cm and m", 1000: "mm and m"}
WEIGHT_FACTORS = {453.6: "g and lb", 1000: "g and kg"}
EGG_FACTORS = {1e3: "eggs and thousands of eggs", 1e6: "eggs and millions of eggs"}

_FEWEST_IN_SET = 3
"""One or two such values are typing errors, which the fit itself points out."""
_BEYOND_NATURE = 5
"""Like fish may differ by a smaller factor than this, if they are of two sexes or species."""
_MOST_ROUNDS = 20
_MOST_FISH_FITTED = 1000
"""So many, taken at random, place the curves well enough to sort all the fish."""


@dataclass(frozen=True, eq=False)
class TwoSets:
    """Values that are a factor apart among fish that are otherwise alike."""

    is_high: Flags
    factor: float
    units: str
    """The pair of units that are that factor apart, in words."""


def check_one_unit(
    column: DataColumn, alike: Floats, factors: Mapping[float, str], sieve: Sieve, by: Sequence[DataColumn] = ()
) -> list[str]:
    """Refuse a column that is in two units, or return a caution if its two sets of values may be rightly apart.

    `alike` is what its values rise with, such as age. `by` are the columns by which the fit is grouped.
    """
    rows = sieve.kept & (column.values > 0) & ~np.isnan(alike)
    sets = find_two_sets(column.values[rows], alike[rows], factors)
    return [_refuse_or_caution(column, rows, sets, sieve, by)] if sets else []


def check_units_on_length(
    length: DataColumn, amount: DataColumn, factors: Mapping[float, str], sieve: Sieve, by: Sequence[DataColumn]
) -> list[str]:
    """Check lengths and an amount that rises with them, as `check_one_unit` does."""
    rows = sieve.kept & (length.values > 0) & (amount.values > 0)
    lengths, amounts = length.values[rows], amount.values[rows]
    of_lengths, of_amounts = find_two_sets(lengths, amounts, LENGTH_FACTORS), find_two_sets(amounts, lengths, factors)
    # Lengths ten times apart look like weights 1,000 times apart. They are to blame if mending brings them together.
    if of_lengths and of_amounts:
        mended = np.where(of_lengths.is_high, lengths / of_lengths.factor, lengths)
        if np.log(mended).std() > np.log(lengths).std():
            of_lengths = None
    if of_lengths:
        return [_refuse_or_caution(length, rows, of_lengths, sieve, by)]
    return [_refuse_or_caution(amount, rows, of_amounts, sieve, by)] if of_amounts else []


def _refuse_or_caution(column: DataColumn, rows: Flags, sets: TwoSets, sieve: Sieve, by: Sequence[DataColumn]) -> str:
    are_high_fewer = 2 * sets.is_high.sum() <= len(sets.is_high)
    is_fewer = sets.is_high == are_high_fewer
    numbers = sieve.numbers[rows][is_fewer]
    others = [each for each in column.neighbours if each.name != column.name]
    of_group = _label_of_set(by, rows, is_fewer)
    label = of_group or _label_of_set(others, rows, is_fewer)
    cause = (
        f"{column.name} has two sets of values, about {format_exact(sets.factor)} times apart in like fish, as "
        f"{sets.units} would be. The {'larger' if are_high_fewer else 'smaller'} are in {len(numbers):,} of the "
        f"{len(is_fewer):,} rows{label} (rows {listed(list(numbers), 6)})"
    )
    if of_group:
        advice = "If so, each group's estimates are in its own unit, and any that they share or compare are wrong."
    elif sets.factor < _BEYOND_NATURE:
        advice = "If so, the estimates are wrong: convert them to one unit. If they are two kinds of fish, fit each."
    else:
        raise InputError(f"{cause}. Convert them to one unit, or fit one set alone")
    return f"{cause}. {advice}"


def _label_of_set(columns: Sequence[DataColumn], rows: Flags, in_set: Flags) -> str:
    """Name the column with the fewest values that tells the set from the rest, as in ", where code is A"."""
    labels = []
    for column in columns:
        values = column.values[rows]
        inside, outside = np.unique(values[in_set]), np.unique(values[~in_set])
        count = len(inside) + len(outside)
        # A column with a value for every few fish, such as a weight or a tag's number, parts any two sets.
        if count <= len(values) / 3 and not np.isnan(inside).any() and not np.isin(inside, outside).any():
            names = [column.categories[int(each)] if column.categories else f"{each:.12g}" for each in inside]
            labels.append((count, f", where {column.name} is {listed(names, 5, 'or')}"))
    return min(labels)[1] if labels else ""


def find_two_sets(values: Floats, alike: Floats, factors: Mapping[float, str]) -> TwoSets | None:
    """Look for two sets of positive `values`, one of these factors apart among fish of the same `alike`.

    Larvae and adults are also far apart, but they are not of the same age, and the older are the larger.
    """
    if len(values) < 3 * _FEWEST_IN_SET or not np.ptp(alike) or not np.ptp(values):
        return None
    above_lower, gap = _parallel_curves(np.log(values), alike)
    is_high = above_lower > gap / 2
    fewer = is_high if 2 * is_high.sum() <= len(values) else ~is_high
    factor = min(factors, key=lambda each: abs(math.log(each) - gap))
    # A few misaged fish, or two cohorts, can be a small factor apart, so that needs more evidence.
    least_share, least_younger = (0.02, 0.1) if factor > _BEYOND_NATURE else (0.1, 0.25)
    if fewer.sum() < max(_FEWEST_IN_SET, least_share * len(values)):
        return None
    # Larvae and juveniles share the age 0, so a set that is all of one age proves nothing.
    if not (np.ptp(alike[fewer]) and np.ptp(alike[~fewer])):
        return None
    se = np.std(above_lower - gap * is_high) / math.sqrt(fewer.sum())
    is_at_factor = abs(gap - math.log(factor)) < 0.12 * math.log(factor) + 2 * se
    are_distinct = (np.abs(above_lower - gap / 2) < gap / 6).sum() <= 0.15 * fewer.sum()
    # Growth explains the gap unless, in a fair share of the pairs from the two sets, the high fish is the younger.
    share_younger = np.searchsorted(np.sort(alike[is_high]), alike[~is_high]).mean() / is_high.sum()
    if is_at_factor and are_distinct and share_younger > least_younger:
        return TwoSets(is_high, factor, factors[factor])
    return None


def _parallel_curves(logs: Floats, alike: Floats) -> tuple[Floats, float]:
    """Fit two parallel curves, with each fish on the nearer. Return the residuals from the lower, and their gap."""
    # This is close to the logarithm, but allows an age of 0.
    x = np.arcsinh(alike / np.quantile(np.abs(alike[alike != 0]), 0.05))
    trend = np.vander((x - x.mean()) / x.std(), 3)
    some = np.random.default_rng(1).choice(len(x), min(len(x), _MOST_FISH_FITTED), replace=False)
    fits = [_fit_from(start, logs[some], trend[some]) for start in _first_guesses(logs[some], x[some], trend[some])]
    coefficients = min(fits, key=lambda each: each[0])[1]
    return logs - trend @ coefficients[:-1], float(coefficients[-1])


def _first_guesses(logs: Floats, x: Floats, trend: Floats) -> list[Flags]:
    """Guess the high set as the fish above one curve, as the highest values, and as the young before a sudden fall."""
    residuals = logs - trend @ np.linalg.lstsq(trend, logs, rcond=None)[0]
    order = np.lexsort((-logs, x))
    steps = np.where(np.diff(x[order]) > 0, np.diff(logs[order]), np.inf)
    return [_upper_cluster(residuals), _upper_cluster(logs), x <= x[order][steps.argmin()]]


def _fit_from(is_high: Flags, logs: Floats, trend: Floats) -> tuple[float, Floats]:
    """Refit until no fish changes curve. Return the variance, and the coefficients, of which the last is the gap."""
    for _ in range(_MOST_ROUNDS):
        coefficients = np.linalg.lstsq(np.column_stack([trend, is_high]), logs, rcond=None)[0]
        residuals, gap = logs - trend @ coefficients[:-1], coefficients[-1]
        is_high, before = residuals > gap / 2, is_high
        if np.array_equal(is_high, before):
            break
    return float(np.var(residuals - gap * is_high)), coefficients


def _upper_cluster(values: Floats) -> Flags:
    """Mark the values above the cut that leaves the least variance within the two sides."""
    ordered, below = np.sort(values - values.mean()), np.arange(1, len(values))
    between = np.cumsum(ordered)[:-1] ** 2 / (below * (len(values) - below))
    return np.asarray(values - values.mean() > ordered[between.argmax()])
