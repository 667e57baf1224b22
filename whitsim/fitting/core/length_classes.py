"""Length classes, from single fish or from a table of classes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Flags, Floats, Ints
from whitsim.errors import InputError
from whitsim.fitting.core.data import MOST_CLASSES, Sieve, are_whole, common_step, floored, round_widths
from whitsim.fitting.core.units import words_of
from whitsim.presentation.formatting import format_estimate

_EDGE_WORDS = {
    "middle": {"mid", "middle", "midpoint", "midlength", "centre", "center"},
    "lower": {"lower", "low", "from", "min", "start"},
    "upper": {"upper", "to", "max", "end"},
}

SHARE_OF_CLASS_BELOW = {"lower": 0.0, "middle": 0.5, "upper": 1.0}


def in_plus_group(column: DataColumn) -> Flags:
    return column.values >= (np.inf if column.plus_group is None else column.plus_group)


def require_counts_of_table(
    classes: DataColumn, counts: DataColumn | None, groups: Mapping[str, Ints], role: str
) -> None:
    """A table of classes without its counts would pass for a sample with one fish in each. `role` is theirs."""

    def looks_like_table(rows: Ints) -> bool:
        gaps = np.diff(np.sort(classes.values[rows]))
        return bool(len(gaps) and gaps.all() and np.isclose(gaps, gaps.min()).mean() > 0.7)

    if counts is None and all(map(looks_like_table, groups.values())):
        raise InputError(
            f"{classes.name} lists each class once, as a table does; choose the column of its {role}", role
        )


@dataclass(frozen=True, eq=False)
class LengthClasses:
    """Every class from the shortest to the longest. One that a table passes over is empty."""

    lower: Floats
    upper: Floats
    of_row: Ints
    """The class of each row that has not been left out."""
    note: str
    cautions: Sequence[str] = ()

    @property
    def midpoints(self) -> Floats:
        return (self.lower + self.upper) / 2


def length_classes(
    length: DataColumn,
    upper: DataColumn | None,
    is_table: bool,
    sieve: Sieve,
    width: float | None,
    lengths_are: str | None,
) -> LengthClasses:
    """Put the rows that the sieve has kept in classes. The rows are single fish, unless they are of a table."""
    if upper is None:
        return _classes_of_one_width(length, is_table, sieve, width, lengths_are)
    return _classes_between_edges(length, upper, sieve)


def _classes_of_one_width(
    length: DataColumn, is_table: bool, sieve: Sieve, width: float | None, lengths_are: str | None
) -> LengthClasses:
    values = np.where(sieve.kept, length.values, length.values[sieve.kept][0])
    distinct = np.unique(values.round(9))
    if len(distinct) < 2:
        raise InputError(
            f"{length.name} is {format_estimate(distinct[0])} in every row, so there is no length frequency"
        )
    step = common_step(distinct)
    if width and (step is None or width < step) and are_whole(np.diff(distinct) / width):
        step = width
    # Lengths that are not evenly spaced, but are far closer than the classes, are of single fish with weights.
    if not is_table or (step is None and width and width > 2 * np.median(np.diff(distinct))):
        width = width or round_widths(values, 40, 12)[0]
        note = f"Fish are put in classes {format_estimate(width)} wide, each holding its lower edge."
        return _even_classes(values, float(floored(distinct, width)[0]), width, note)

    if step is None:
        raise InputError(
            f"the classes of {length.name} are not evenly spaced; give their width, or a column of their upper edges"
        )
    if width and not (width >= step and are_whole(np.array([width / step]))):
        raise InputError(f"classes {format_estimate(step)} apart cannot be made {format_estimate(width)} wide", "width")
    words_in_name = set(words_of(length.name))
    stated = lengths_are or next((part for part, words in _EDGE_WORDS.items() if words & words_in_name), None)
    part = stated or "middle"
    what = "middle" if part == "middle" else f"{part} edge"
    note = f"{length.name} is taken as the {what} of classes {format_estimate(step)} wide."
    cautions = []
    if not stated and are_whole(distinct / step):
        cautions.append(f"{note} If it is their lower edge, say so, since that changes the estimate.")
    gaps = np.diff(distinct) / step
    if ((gaps[1:] > 1.5) & np.isclose(gaps[1:], gaps[:-1])).any():
        cautions.append(
            "Classes that the table passes over are taken as empty. If classes widen, give their upper edges."
        )
    lower = values - SHARE_OF_CLASS_BELOW[part] * step
    return replace(_even_classes(lower, float(lower.min()), width or step, note), cautions=cautions)


def _even_classes(values: Floats, start: float, width: float, note: str) -> LengthClasses:
    of_row = np.floor((values - start) / width + 1e-6)
    if of_row.max() >= MOST_CLASSES:
        raise InputError(
            f"lengths up to {format_estimate(values.max())} make over {MOST_CLASSES:,} classes "
            f"{format_estimate(width)} wide; give a greater width, or correct a mistyped length"
        )
    edges = (start + width * np.arange(of_row.max() + 2)).round(9)
    return LengthClasses(edges[:-1], edges[1:], of_row.astype(np.int64), note)


def _classes_between_edges(length: DataColumn, upper: DataColumn, sieve: Sieve) -> LengthClasses:
    sieve.drop(np.isnan(upper.values), f"with no {upper.name}")
    sieve.refuse(upper, upper.values <= length.values, f"which is not above {length.name}")
    pairs = np.column_stack([length.values, upper.values])[sieve.kept]
    pairs, pair_of_row = np.unique(pairs, axis=0, return_inverse=True)
    gaps = (pairs[1:, 0] - pairs[:-1, 1]).round(9)
    if (gaps < 0).any():
        raise InputError(f"the classes overlap at {format_estimate(pairs[1:, 0][gaps < 0][0])}")
    if len(gaps) and gaps.min() > 0:
        raise InputError(
            f"the classes do not meet: one ends at {format_estimate(pairs[0, 1])} and the next starts at "
            f"{format_estimate(pairs[1, 0])}. {length.name} must be the lower edge, and {upper.name} where the next "
            "class starts; or leave it out",
            "upper",
        )
    edges = np.unique(pairs.round(9))
    of_row = np.zeros(len(sieve.kept), dtype=np.int64)
    of_row[sieve.kept] = np.searchsorted(edges, pairs[:, 0].round(9))[pair_of_row.ravel()]
    return LengthClasses(edges[:-1], edges[1:], of_row, f"Classes run from {length.name} to {upper.name}.")
