"""From the user's lengths and biology to checked length frequencies."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Floats, Ints
from whitsim.errors import InputError
from whitsim.fitting.core.data import Sieve, amounts_of, are_whole, common_step, groups_of, is_rate
from whitsim.fitting.core.length_classes import (
    SHARE_OF_CLASS_BELOW,
    LengthClasses,
    in_plus_group,
    length_classes,
    require_counts_of_table,
)
from whitsim.fitting.spr.models import GROUP_RANGE, LifeHistory
from whitsim.presentation.formatting import format_estimate, format_percent
from whitsim.presentation.wording import counted

_MATURITY95_OVER_50 = 1.15
_SAME_UNIT = "give them in the same unit, not one in cm and one in mm"
_OTHER_UNIT = 5
"""A length that is this many times from linf is taken to be in another unit."""
_MOST_TOO_LONG = 0.1
"""The share of the fish that may be longer than every group's linf."""
_MOST_STRAYS = 0.02
_OUTLYING = 3.5
"""A fish that is this many standard deviations above linf is left out."""
_LAST_CLASS_BY = 1.5
"""The last class, which is open, starts at most this many standard deviations above linf."""


def life_history(
    linf: float | None,
    m_over_k: float | None,
    natural_mortality: float | None,
    k: float | None,
    cv: float,
    maturity: float | None,
    maturity95: float | None,
    fecundity_exponent: float,
) -> LifeHistory:
    if linf is None:
        raise InputError("give the growth curve’s linf, against which the lengths are judged", "linf")
    if m_over_k and natural_mortality and k:
        raise InputError("give M/K, or M and k, but not both", "m_over_k")
    if not m_over_k:
        if not (natural_mortality and k):
            raise InputError("give M/K, or both natural mortality M and the growth curve’s k", "m_over_k")
        m_over_k = natural_mortality / k
    if maturity is None:
        raise InputError("give the length at which half of the fish are mature", "maturity")
    against_linf = f"{format_estimate(maturity)} is {{}} linf ({format_estimate(linf)})"
    if maturity >= linf:
        cause = f"{against_linf.format('not below')}, so most fish would never spawn; check both, and their units"
        raise InputError(cause, "maturity")
    if maturity < linf / 10:
        raise InputError(f"{against_linf.format('far below')}; {_SAME_UNIT}", "maturity")
    maturity95 = maturity95 or _MATURITY95_OVER_50 * maturity
    if not maturity < maturity95 < _OTHER_UNIT * maturity:
        cause = f"it must be above the length at 50% maturity ({format_estimate(maturity)}), and in the same unit"
        raise InputError(cause, "maturity95")
    return LifeHistory(linf, m_over_k, cv, maturity, maturity95, fecundity_exponent)


@dataclass(frozen=True, eq=False)
class LengthFrequency:
    """Fish in classes that cover every length. The first class starts at 0, and the last is open."""

    starts: Floats
    counts: Floats
    are_counts: bool
    """Whether they are numbers of fish, and not shares or weighted numbers."""

    def pooled_for(self, life: LifeHistory) -> "LengthFrequency":
        """Pool the longest classes.

        The groups stop at a sharp edge, which real fish do not. Near it, one long fish would outweigh hundreds.
        """
        kept = int(np.searchsorted(self.starts, life.linf_plus(_LAST_CLASS_BY)))
        counts = np.append(self.counts[: kept - 1], self.counts[kept - 1 :].sum())
        return LengthFrequency(self.starts[:kept], counts, self.are_counts)


@dataclass(frozen=True, eq=False)
class LengthSamples:
    classes: LengthClasses
    starts: Floats
    """The lower edges of the classes, with the empty ones that are shorter or longer than any in the data."""
    lengths: Floats
    """The middle of each row's class."""
    counts: Floats
    """[row]"""
    are_counts: bool
    groups: Mapping[str, Ints]
    cautions: Sequence[str]

    def frequency(self, rows: Ints) -> LengthFrequency:
        of_row = np.searchsorted(self.starts, self.lengths[rows], side="right") - 1
        counts = np.bincount(of_row, self.counts[rows], len(self.starts)).astype(float)
        return LengthFrequency(self.starts, counts, self.are_counts)


def length_samples(
    length: DataColumn,
    count: DataColumn | None,
    upper: DataColumn | None,
    by: DataColumn | None,
    life: LifeHistory,
    width: float | None,
    lengths_are: str | None,
) -> LengthSamples:
    """Put single fish, or a table of classes, in classes that all the groups share."""
    sieve = Sieve(length)
    sieve.refuse(length, length.values < 0, "and a length cannot be negative")
    counts = amounts_of(count, sieve)
    groups = groups_of(by, sieve)
    require_counts_of_table(length, count, groups, "count")
    _require_unit_of_linf(length, np.where(sieve.kept, counts, 0), life)
    _leave_out_strays(length, np.where(sieve.kept, counts, 0), life, sieve)
    longest = life.linf_plus(_OUTLYING)
    why = f"longer than {format_estimate(longest, 3)}, which is too far above linf to be believed"
    sieve.drop((length.values > longest) & (counts > 0), why)

    # A row of a table may be empty at any length, and a plus group is in no class of a known width.
    is_plus = sieve.kept & in_plus_group(length)
    sieve.kept = sieve.kept & ~is_plus & (length.values <= longest)
    if not sieve.kept.any():
        raise InputError(f"every row of {length.name} is a plus group, so there is no length frequency")
    classes = length_classes(length, upper, count is not None, sieve, width, lengths_are)
    if count is None and upper is None:
        classes = _allowing_for_rounding(classes, length.values[sieve.kept], lengths_are or "middle")
    kept = sieve.kept | is_plus

    # That no longer fish were caught is evidence of fishing, so there is an empty class beyond the last.
    starts = np.unique(np.clip([0, *classes.lower, classes.upper[-1]], 0, None))
    if length.plus_group is not None:
        starts = starts[starts <= length.plus_group]
    lengths = np.where(is_plus, length.values, np.maximum(classes.midpoints[classes.of_row], 0))
    are_counts = are_whole(counts[kept]) and not (count and is_rate(count))
    groups = {name: rows[kept[rows]] for name, rows in groups.items()}
    return LengthSamples(classes, starts, lengths, counts, are_counts, groups, [*sieve.cautions, *classes.cautions])


def _allowing_for_rounding(classes: LengthClasses, lengths: Floats, part: str) -> LengthClasses:
    """Move the edges to the true lengths: a fish of 30 cm, to the nearest cm, is from 29.5 cm long.

    Half a mark on the measuring board can move the SPR by several points.
    """
    step = common_step(np.unique(lengths.round(9)))
    if step is None:
        return classes
    rounded = {"middle": "to the nearest", "lower": "down to a multiple of", "upper": "up to a multiple of"}[part]
    shift, width = SHARE_OF_CLASS_BELOW[part] * step, classes.upper[0] - classes.lower[0]
    note = f"Lengths are taken as rounded {rounded} {format_estimate(step)}. Classes are {format_estimate(width)} wide."
    return replace(classes, lower=classes.lower - shift, upper=classes.upper - shift, note=note)


def _leave_out_strays(length: DataColumn, counts: Floats, life: LifeHistory, sieve: Sieve) -> None:
    """Leave out a few tiny fish that are under half as long as any other. Many such are in cm among fish in mm."""
    distinct = np.unique(length.values[counts > 0])
    is_gap = np.diff(distinct) > np.maximum(distinct[:-1], life.linf / 15)
    below_gap = distinct[:-1][is_gap & (distinct[:-1] < life.linf / 7)]
    is_stray = (counts > 0) & (length.values <= below_gap.max(initial=-1))
    if is_stray.sum() > 2 and counts[is_stray].sum() > _MOST_STRAYS * counts.sum():
        rows = counted(int(is_stray.sum()), "row")
        why = f"one of {rows} far shorter than the rest, as cm are beside mm; put them all in the unit of linf"
        sieve.refuse(length, is_stray, why)
    sieve.drop(is_stray, "far shorter than any other fish")


def _require_unit_of_linf(length: DataColumn, counts: Floats, life: LifeHistory) -> None:
    """Refuse lengths that cannot be of a fish with this linf."""
    lengths, weights = length.values[counts > 0], counts[counts > 0]
    if not len(lengths):
        raise InputError("no fish are counted")
    linf, span = format_estimate(life.linf), f"{length.name} runs to {format_estimate(lengths.max())}"
    if lengths.max() < life.linf / _OTHER_UNIT:
        raise InputError(f"{linf} is far above every fish ({span}); {_SAME_UNIT}", "linf")
    if np.average(lengths > 2 * life.linf, weights=weights) > 0.5:
        raise InputError(f"{linf} is far below most of the fish ({span}); {_SAME_UNIT}", "linf")

    longest = life.linf_plus(GROUP_RANGE)
    if (share := float(np.average(lengths > longest, weights=weights))) > _MOST_TOO_LONG:
        raise InputError(
            f"{format_percent(share, 0)} of the fish are longer than {format_estimate(longest, 3)}, which a linf of "
            f"{linf} with a CV of {format_estimate(life.cv)} hardly allows ({span}); linf is too small for these "
            "fish, or they were measured in another way or unit",
            "linf",
        )
