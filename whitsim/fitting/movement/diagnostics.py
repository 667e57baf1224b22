"""What limits an estimate of movement."""

from collections.abc import Iterator

import numpy as np

from whitsim.arrays import Flags
from whitsim.fitting.core.diagnostics import LARGE_ERROR
from whitsim.fitting.movement.data import SETTLING_MONTHS
from whitsim.fitting.movement.fit import MovementEstimate
from whitsim.presentation.wording import counted, naming

FEW_TAGS = 10
_LIGHTLY_FISHED = 0.1
"""As a share of the fishing mortality where the average tag was recaptured."""
_HIGHEST_LIKELY = 6.0


def cells_in_words(estimate: MovementEstimate, cells: Flags) -> str:
    names = [cell for cell, is_in in zip(estimate.mortality.cells, cells, strict=True) if is_in]
    return naming("cell", names, 20)


def rows_in_words(estimate: MovementEstimate, rows: Flags) -> str:
    """Name rows of [matrix, from], as "cells 7 and 12 at 33 months; cell 3 at 45 months"."""
    pairs = zip(estimate.ages, rows, strict=True)
    return "; ".join(f"{cells_in_words(estimate, cells)} at {age} months" for age, cells in pairs if cells.any())


def movement_cautions(estimate: MovementEstimate) -> list[str]:
    found = estimate.classed
    every = [found.tags.note, *_of_tags(estimate), *_of_mortality(estimate), found.timing.note, *found.cautions()]
    return list(filter(None, every))


def _of_tags(estimate: MovementEstimate) -> Iterator[str]:
    found, is_estimated = estimate.classed, estimate.is_estimated
    if not is_estimated.all():
        yield f"Not estimated, for want of tags, so their fish stay: {rows_in_words(estimate, ~is_estimated)}."
    if (few := is_estimated & (estimate.released < FEW_TAGS)).any():
        yield f"Resting on fewer than {FEW_TAGS} tags: {rows_in_words(estimate, few)}."
    if (bound := is_estimated & (estimate.shares.max(axis=2) == 1)).any():
        yield f"On a bound, with a share of 1 that has no standard error: {rows_in_words(estimate, bound)}."
    if count := int((estimate.errors > LARGE_ERROR * estimate.shares).sum()):
        loose = counted(count, "share")
        yield f"Poorly determined, with a standard error over {LARGE_ERROR:.0%} of the estimate: {loose}."
    close = found.kept & (found.firsts > estimate.ages[0]) & (found.tags.release_ages < found.firsts - 12)
    if close.any():
        yield (
            f"Taken to have moved already: {counted(found.count(close), 'tag')} released in the {SETTLING_MONTHS} "
            "months before a move, and counted from the next. If they had not, that overstates the next move."
        )
    late = found.kept & (found.tags.recapture_ages >= estimate.ages[-1] + 12)
    if late.any() and not found.timing.later_moves:
        yield (
            f"{counted(found.count(late), 'tag')} came back a year or more after the move at {estimate.ages[-1]} "
            "months, and later moves are not counted. If older fish go on moving, that overstates the last matrix's "
            "movement: count later moves."
        )


def _of_mortality(estimate: MovementEstimate) -> Iterator[str]:
    found, fishing = estimate.classed, estimate.mortality.fishing
    usual = np.average(fishing[found.targets[found.kept]], weights=found.tags.counts[found.kept])
    if (fishing == 0).any():
        yield (
            f"Nobody fishes {cells_in_words(estimate, fishing == 0)}, so tags cannot show a move there. The shares "
            "are of the fish that end in the other cells."
        )
    if (light := (fishing > 0) & (fishing < _LIGHTLY_FISHED * usual)).any():
        yield (
            f"Fishing is so light in {cells_in_words(estimate, light)} that a move there is seldom seen, and one "
            "recapture stands for many fish."
        )
    if (high := estimate.mortality.total > _HIGHEST_LIKELY).any():
        yield f"Total mortality is over {_HIGHEST_LIKELY:g} a year in {cells_in_words(estimate, high)}. Check its unit."
