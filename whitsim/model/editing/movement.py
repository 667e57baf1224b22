"""Movement as matrices [from cell, to cell], by age and by the calendar year from which they hold.

A year of None is the start of the run.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import Inputs, MovementRow, shares_sum_to_one


def listed_ages(fishery: Fishery) -> list[int]:
    return sorted({row.age for row in fishery.inputs.movement})


def ages_at_move(fishery: Fishery) -> list[int]:
    """The ages in months that fish have when they move."""
    return sorted(set(fishery.ages.by_class[:, fishery.ages.movement_month].tolist()) - {0})


def free_ages(fishery: Fishery) -> list[int]:
    """List the ages at which no matrix begins."""
    ages = ages_at_move(fishery)
    taken = {min(age for age in ages if age >= listed) for listed in listed_ages(fishery)}
    return [age for age in ages if age not in taken]


def listed_years(fishery: Fishery, age: int | None = None) -> list[int]:
    return sorted({row.from_year for row in fishery.inputs.movement if row.from_year and age in (None, row.age)})


def later_years(fishery: Fishery) -> list[int]:
    """The years in which a change can begin: that of every move but the first, and any that is listed."""
    months = fishery.recorded.calendar.months
    moves = months[months % 12 + 1 == fishery.settings.movement_month] // 12
    return sorted({*moves[1:].tolist(), *listed_years(fishery)})


def _in_force(fishery: Fishery, age: int, year: int | None) -> list[MovementRow]:
    """The rows of the highest age reached that has any by this year, earliest first."""
    rows = [row for row in fishery.inputs.movement if row.age <= age and (row.from_year or 0) <= (year or 0)]
    highest = max((row.age for row in rows), default=0)
    return sorted((row for row in rows if row.age == highest), key=lambda row: row.from_year or 0)


def matrix(fishery: Fishery, age: int, year: int | None) -> Floats:
    """The shares as they are written, before the engine rescales a row that is a little off 1."""
    ids, shares, begun = fishery.cells.ids, np.eye(len(fishery.cells)), set()
    for row in _in_force(fishery, age, year):
        source = ids.position(row.from_cell)
        if (source, row.from_year) not in begun:
            begun.add((source, row.from_year))
            shares[source] = 0
        shares[source, ids.position(row.to_cell)] = row.share
    return shares


def _rows(fishery: Fishery, age: int, year: int | None, shares: Floats, sources: Iterable[int]) -> list[MovementRow]:
    ids = fishery.cells.ids.names
    return [
        MovementRow(age=age, from_cell=ids[source], to_cell=ids[target], share=float(share), from_year=year)
        for source in sources
        for target, share in enumerate(shares[source])
        if share
    ]


def _sources_changed(before: Floats, after: Floats) -> list[int]:
    return list(map(int, np.flatnonzero((before != after).any(axis=1))))


def with_matrix(fishery: Fishery, age: int, year: int | None, shares: Floats) -> Inputs:
    """Only the source cells that differ are written, so the others go on following earlier years."""
    cells, sources = fishery.cells, _sources_changed(matrix(fishery, age, year), shares)
    for source in sources:
        place, row = f"from {cells.in_words(source)}", shares[source]
        if wrong := row[(row < 0) | (row > 1)].tolist():
            raise InputError(f"a share must be from 0 to 1, not {wrong[0]:g}; type 0.25 or 25% for a quarter", place)
        if not shares_sum_to_one(row.sum()):
            raise InputError(f"the shares sum to {row.sum():.4g}, not 1", place)
    if sources and not any(row.age == age for row in _in_force(fishery, age, year)):
        sources = list(range(len(cells)))  # This age had been following a younger one.
    kept = [
        row
        for row in fishery.inputs.movement
        if (row.age, row.from_year) != (age, year) or cells.ids.position(row.from_cell) not in sources
    ]
    without = replace(fishery, inputs=replace(fishery.inputs, movement=tuple(kept)))
    if any(row.age == age for row in _in_force(without, age, year)):
        sources = _sources_changed(matrix(without, age, year), shares)
    return replace(fishery.inputs, movement=(*kept, *_rows(fishery, age, year, shares, sources)))


def with_age(fishery: Fishery, age: int) -> Inputs:
    """Give fish of this age a matrix of their own. It starts as the one that they had, in every year."""
    before = matrix(fishery, age, None)
    rows = _rows(fishery, age, None, before, range(len(before)))
    for year in listed_years(fishery):
        shares = matrix(fishery, age, year)
        rows += _rows(fishery, age, year, shares, _sources_changed(before, shares))
        before = shares
    return replace(fishery.inputs, movement=(*fishery.inputs.movement, *rows))


def without_age(inputs: Inputs, age: int) -> Inputs:
    return replace(inputs, movement=tuple(row for row in inputs.movement if row.age != age))


def without_year(inputs: Inputs, age: int, year: int | None) -> Inputs:
    return replace(inputs, movement=tuple(row for row in inputs.movement if (row.age, row.from_year) != (age, year)))


def balanced(shares: Floats, cells: Iterable[str], *, rest_stay: bool) -> Floats:
    """Rows that do not sum to 1 are scaled, or else the share that stays makes up the difference."""
    shares = shares.copy()
    for source, (row, cell) in enumerate(zip(shares, cells, strict=True)):
        if (row < 0).any():
            raise InputError("a share cannot be negative", f"from {cell}")
        if shares_sum_to_one(row.sum()):
            continue
        if not rest_stay and row.any():
            row /= row.sum()
            row[:] = row.round(4 if row[row > 0].min() > 0.005 else 9)
        last = source if rest_stay or not row.any() else int(row.argmax())
        row[last] = round(1 - np.delete(row, last).sum(), 12) + 0.0
        if row[last] < 0:
            raise InputError(
                f"the shares that leave sum to {1 - row[last]:.4g}, so none is left to stay", f"from {cell}"
            )
    return shares
