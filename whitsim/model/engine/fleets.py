"""Which fleets can be run as one, and which parts of the fishing are scaled together."""

from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from whitsim.arrays import Flags, Floats, Ints, ratio
from whitsim.model.engine.harvest import catchability
from whitsim.model.fishery import KnownCatches
from whitsim.model.plan import Plan


def numbered(keys: Iterable[Hashable]) -> Ints:
    """Equal keys get the same number, from 0 in the order that they first appear."""
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=np.int64)


def first_of_each(numbers: Ints) -> Ints:
    return np.unique(numbers, return_index=True)[1]


def selections(plan: Plan) -> Ints:
    """Fleets have the same selection if they catch, keep and release the same sizes and ages [fleet]."""
    fleets, periods = plan.fishery.fleets, plan.fishery.curves.periods
    return numbered(
        (
            frozenset((key[:2], key[3], *each.items()) for key, each in periods.items() if key[2] == fleet),
            dying and (dying, fleets.smallest_mm[fleet]),
            None if plan.maximum_lengths is None else plan.maximum_lengths[:, :, fleet].tobytes(),
        )
        for fleet, dying in enumerate(fleets.release_mortality)
    )


def groups(plan: Plan, selection: Ints) -> Ints:
    """Fleets are in the same group if a unit of nominal F yields the same for each [fleet]."""
    fishery, bagged = plan.fishery, np.zeros(len(selection), dtype=bool)
    for bag in plan.bags:
        bagged |= bag.scope.any(axis=(0, 1))
    # Each draw of an assessment's estimates finds its own effort for the known catches, and so has its own yields.
    known = fishery.known_catches if fishery.covariance else None
    return numbered(
        (own, fleet if bagged[fleet] else None, known and known.row_of[:, :, fleet].tobytes())
        for fleet, own in enumerate(selection.tolist())
    )


def bag_limits(plan: Plan, first_step: int) -> Floats:
    """The limit (−1 for none), the dispersion and the nominal F of one trip [step, cell, fleet, 3]."""
    bags = np.full((*plan.effort.shape, 3), -1.0)
    per_effort = catchability(plan.fishery, range(first_step, first_step + len(plan.effort)))
    for bag in plan.bags:
        bags[bag.scope, :2], bags[bag.scope, 2] = (bag.fish, bag.dispersion), per_effort[bag.scope] / bag.trips
    return bags


def quota_parts(scopes: Sequence[Flags], shape: tuple[int, ...]) -> tuple[Ints, Flags]:
    """The fishing that is in the same scopes is one part. Gives each entry's part, and each scope's [scope, part]."""
    part, covers = np.zeros(shape, dtype=np.int64), np.zeros((0, 1), dtype=bool)
    for scope in scopes:
        split = part + part + scope
        is_used = np.zeros(2 * covers.shape[1], dtype=bool)
        is_used[split] = True
        part, used = (np.cumsum(is_used) - 1).take(split), np.flatnonzero(is_used)
        covers = np.vstack([covers[:, used // 2], used % 2 == 1])
    return part, covers


def known_catch_parts(known: KnownCatches, nominal_f: Floats) -> tuple[Ints, Floats, Flags]:
    """Each entry's part; then each month's tonnes, and whether they carry to the next month [step, part].

    Rows for the same cells and fleets take turns in one part, and part 0 is the rest of the fishing. A row's tonnes
    are shared among its months in proportion to its pattern's nominal F.
    """
    row_of = known.row_of[: len(nominal_f)]
    part_of_row = 1 + numbered((row.cell, row.region, row.fleet, row.sector) for row in known.rows)
    part = np.where(row_of < 0, 0, part_of_row[row_of])
    steps = np.arange(len(part))[:, None, None]
    rows, month_f = np.full((len(part), part_of_row.max() + 1), -1), np.zeros((len(part), part_of_row.max() + 1))
    rows[steps, part] = row_of
    np.add.at(month_f, (steps, part), nominal_f)
    row_f = np.bincount(rows.ravel() + 1, month_f.ravel())[rows + 1]
    tonnes = np.where(rows < 0, -1, known.catch_t[rows] * ratio(month_f, row_f))
    carries = np.zeros(rows.shape, dtype=bool)
    carries[:-1] = (rows[:-1] >= 0) & (rows[:-1] == rows[1:])
    return part, tonnes, carries
