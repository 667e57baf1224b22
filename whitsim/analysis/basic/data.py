"""Values sorted into classes, and the groups whose means are to be compared."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from whitsim.analysis.core.alignment import AlignedData, complete_cases, require_same_step
from whitsim.analysis.core.centring import is_constant
from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Floats, Ints
from whitsim.errors import InputError
from whitsim.presentation.formatting import round_significant
from whitsim.presentation.wording import listed

MOST_CLASSES = 200
_MOST_WHOLE_VALUES = 25


@dataclass(frozen=True, eq=False)
class ValueClasses:
    """The classes of a histogram, or the groups of a comparison."""

    names: Sequence[str]
    midpoints: Floats
    of_row: Ints
    edges: Floats | None = None
    """It is None where each class is one value."""

    @property
    def counts(self) -> Ints:
        return np.bincount(self.of_row, minlength=len(self.names))


def classes_by_value(column: DataColumn, values: Floats) -> ValueClasses:
    """Make a class of each distinct value."""
    distinct, of_row = np.unique(values, return_inverse=True)
    names = [column.categories[int(value)] for value in distinct] if column.categories else _class_names(distinct)
    return ValueClasses(names, distinct, of_row)


def equal_width_classes(column: DataColumn, values: Floats, count: int | None = None) -> ValueClasses:
    """Make classes that each hold their lower edge; the last holds its upper edge too.

    With no `count`, the edges are round numbers, and a narrow range of whole numbers is counted one by one.
    """
    low, high = float(values.min()), float(values.max())
    if column.categories:
        return classes_by_value(column, values)
    if is_constant(values):
        return classes_by_value(column, np.full(len(values), low))
    if not count and high - low < _MOST_WHOLE_VALUES and (values == values.round()).all():
        midpoints = low + np.arange(high - low + 1)
        return ValueClasses(_class_names(midpoints), midpoints, (values - low).astype(np.int64))
    edges = np.linspace(low, high, count + 1) if count else _round_edges(low, high, len(values))
    # An edge worked out as 0.30000000000000004 would put 0.3 in the class below.
    decimals = 12 - math.floor(math.log10(high - low))
    edges = np.unique([round_significant(round(edge, decimals), 15) for edge in edges.tolist()])
    of_row = np.clip(np.searchsorted(edges, values, side="right") - 1, 0, len(edges) - 2)
    names = [f"{lower} to {upper}" for lower, upper in pairwise(_class_names(edges))]
    return ValueClasses(names, (edges[:-1] + edges[1:]) / 2, of_row, edges)


def _round_edges(low: float, high: float, n: int) -> Floats:
    """Choose the number of classes by Rice's rule, and then take the nearest round width."""
    rough = (high - low) / min(2 * n ** (1 / 3), 40)
    power = 10.0 ** math.floor(math.log10(rough))
    width = min((power * each for each in (1, 2, 5, 10)), key=lambda each: abs(math.log(each / rough)))
    return np.arange(math.floor(low / width), math.ceil(high / width) + 1, dtype=np.float64) * float(width)


def _class_names(values: Floats) -> list[str]:
    """Name values with enough digits to tell them apart.

    Scripts look classes up by these names, and many are years, so they are not written as results are.
    """
    for digits in (6, 9, 12, 15, 17):
        names = [f"{value + 0.0:.{digits}g}" if abs(value) < 1e6 or digits > 6 else f"{value:,.0f}" for value in values]
        if len(set(names)) == len(names):
            break
    return [f"−{name[1:]}" if name.startswith("-") else name for name in names]


@dataclass(frozen=True, eq=False)
class TwoSamples:
    """The two sides of an independent t-test."""

    names: Sequence[str]
    samples: Sequence[AlignedData]
    cautions: Sequence[str]


def two_samples(y: Sequence[DataColumn], by: DataColumn | None) -> TwoSamples:
    """Take two variables as they are, or split one by a grouping that has two values."""
    if (len(y) == 2) == (by is not None):
        raise InputError("choose either two variables, or one variable and a grouping", "by")
    if by is None:
        require_same_step(y)
        samples = [complete_cases([column]) for column in y]
        names = [column.name for column in y]
        cautions = [*samples[0].cautions, *samples[1].cautions]
    else:
        data = complete_cases([y[0], by])
        classes = classes_by_value(by, data.values[1])
        if len(classes.names) != 2:
            found = f"{len(classes.names):,} ({listed(classes.names, most=6)})" if classes.names else "none"
            raise InputError(f"a t-test needs 2 groups, and {by.name} has {found}; for more, use ANOVA", "by")
        samples = [data.subset(classes.of_row == group) for group in (0, 1)]
        names = [f"{by.name} {name}" for name in classes.names]
        cautions = list(data.cautions)
    for name, sample in zip(names, samples, strict=True):
        if len(sample) < 2:
            raise InputError(f"too few points: {name} has 1 value, and a t-test needs at least 2 in each group")
    return TwoSamples(names, samples, cautions)


def anova_groups(y: DataColumn, by: DataColumn, count: int | None) -> tuple[AlignedData, ValueClasses]:
    """Return the complete rows and their groups, none of which is empty. `count` cuts `by` into that many classes."""
    data = complete_cases([y, by])
    data.require_rows(3, "an analysis of variance")
    data.require_variation("there is no variation to analyse", 0)
    classes = equal_width_classes(by, data.values[1], count) if count else classes_by_value(by, data.values[1])
    filled, of_row = np.unique(classes.of_row, return_inverse=True)
    if len(filled) == 1:
        raise InputError(f"{by.name} is constant at {classes.names[filled[0]]}, so there are no groups to compare")
    if len(filled) == len(data) or len(filled) > MOST_CLASSES:
        fault = (
            "a different value in every row" if len(filled) == len(data) else f"over {MOST_CLASSES} different values"
        )
        advice = "choose another grouping" if by.categories else "cut it into a few classes, or use a regression"
        raise InputError(f"{by.name} has {fault}, so its groups cannot be compared; {advice}")
    return data, ValueClasses([classes.names[index] for index in filled], classes.midpoints[filled], of_row)
