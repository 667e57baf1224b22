"""A length frequency, from single fish or from a table of classes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Floats, Ints
from whitsim.errors import InputError
from whitsim.fitting.core import tallies
from whitsim.fitting.core.rows import Sieve
from whitsim.fitting.core.units import words_of
from whitsim.presentation.formatting import format_estimate

_EDGE_WORDS = {
    "middle": {"mid", "middle", "midpoint", "midlength", "centre", "center"},
    "lower": {"lower", "low", "from", "min", "start"},
    "upper": {"upper", "to", "max", "end"},
}
_SHARE_BELOW = {"lower": 0.0, "middle": 0.5, "upper": 1.0}


@dataclass(frozen=True, eq=False)
class LengthClasses:
    lower: Floats
    upper: Floats
    of_row: Ints
    """Of a row that is still in."""
    note: str
    cautions: Sequence[str] = ()

    @property
    def middle(self) -> Floats:
        return (self.lower + self.upper) / 2

    def catches(self, rows: Ints, amounts: Floats) -> Floats:
        return np.asarray(np.bincount(self.of_row[rows], amounts[rows], len(self.lower)), dtype=float)


def length_classes(
    length: DataColumn,
    upper: DataColumn | None,
    is_table: bool,
    sieve: Sieve,
    width: float | None,
    lengths_are: str | None,
) -> LengthClasses:
    """Every class from the shortest to the longest. One that a table passes over is empty."""
    if upper is not None:
        return _between_edges(length, upper, sieve)
    values = np.where(sieve.kept, length.values, length.values[sieve.kept][0])
    distinct = np.unique(values.round(9))
    if len(distinct) < 2:
        raise InputError(
            f"{length.name} is {format_estimate(distinct[0])} in every row, so there is no length frequency"
        )
    step = tallies.common_step(distinct)
    if width and (step is None or width < step) and tallies.are_whole(np.diff(distinct) / width):
        step = width
    # Lengths that are not evenly spaced, but are far closer than the classes, are of single fish with weights.
    if not is_table or (step is None and width and width > 2 * np.median(np.diff(distinct))):
        width = width or tallies.round_widths(values, 40, 12)[0]
        note = f"Fish are put in classes {format_estimate(width)} wide, each holding its lower edge."
        return _even(values, float(tallies.floored(distinct, width)[0]), width, note)
    if step is None:
        raise InputError(
            f"the classes of {length.name} are not evenly spaced; give their width, or a column of their upper edges"
        )
    if width and not (width >= step and tallies.are_whole(np.array([width / step]))):
        raise InputError(f"classes {format_estimate(step)} apart cannot be made {format_estimate(width)} wide", "width")
    said = set(words_of(length.name))
    place = lengths_are or next((edge for edge, words in _EDGE_WORDS.items() if words & said), "middle")
    lower = values - _SHARE_BELOW[place] * step
    what = "middle" if place == "middle" else f"{place} edge"
    note = f"{length.name} is taken as the {what} of classes {format_estimate(step)} wide."
    cautions = []
    if not lengths_are and not said & set().union(*_EDGE_WORDS.values()) and tallies.are_whole(distinct / step):
        cautions.append(f"{note} If it is their lower edge, say so, since that changes Z.")
    gaps = np.diff(distinct) / step
    if ((gaps[1:] > 1.5) & np.isclose(gaps[1:], gaps[:-1])).any():
        cautions.append(
            "Classes that the table passes over are taken as empty. If classes widen, give their upper edges."
        )
    return replace(_even(lower, float(lower.min()), width or step, note), cautions=cautions)


def _even(values: Floats, start: float, width: float, note: str) -> LengthClasses:
    places = np.floor((values - start) / width + 1e-6)
    if places.max() >= tallies.MOST_CLASSES:
        raise InputError(
            f"lengths up to {format_estimate(values.max())} make over {tallies.MOST_CLASSES:,} classes "
            f"{format_estimate(width)} wide; give a greater width, or correct a mistyped length"
        )
    edges = (start + width * np.arange(places.max() + 2)).round(9)
    return LengthClasses(edges[:-1], edges[1:], places.astype(np.int64), note)


def _between_edges(length: DataColumn, upper: DataColumn, sieve: Sieve) -> LengthClasses:
    sieve.drop(np.isnan(upper.values), f"with no {upper.name}")
    sieve.refuse(upper, upper.values <= length.values, f"which is not above {length.name}")
    pairs, places = np.unique(np.column_stack([length.values, upper.values])[sieve.kept], axis=0, return_inverse=True)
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
    of_row[sieve.kept] = np.searchsorted(edges, pairs[:, 0].round(9))[places.ravel()]
    return LengthClasses(edges[:-1], edges[1:], of_row, f"Classes run from {length.name} to {upper.name}.")
