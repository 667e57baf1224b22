"""The data and the estimates as matrices, for tables and for arrows on a map."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from whitsim.arrays import Floats
from whitsim.fitting.movement.estimating import Estimate
from whitsim.model.names import Names
from whitsim.presentation.tables import Style, Table, column
from whitsim.presentation.wording import listed


@dataclass(frozen=True, eq=False)
class Matrix:
    title: str
    kind: Literal["shares", "errors", "counts"]
    values: Floats
    """[from, to], over the cells of the mortality table. NaN is left blank."""
    arrows: Floats
    """The shares to draw."""
    note: str
    errors: Floats | None = None


def matrices_of(estimate: Estimate) -> list[Matrix]:
    shares, errors, found = [], [], estimate.classed
    for index, age in enumerate(estimate.ages):
        own, spread = estimate.shares[index] * estimate.is_estimated[index, :, None], estimate.errors[index]
        note = "Each row sums to 1. An empty row had no tags: it is not estimated, and its fish stay."
        shares.append(Matrix(f"Shares at {age} months", "shares", _blanked(own), own, note, spread))
        note = "A share of 0 or 1 has none, however few its tags."
        errors.append(Matrix(f"Standard errors at {age} months", "errors", spread, own, note, spread))
    counts = []
    for first, last, rows in found.spans():
        tags = found.matrix(rows, len(estimate.mortality.cells))
        ages = listed(range(first, last + 1, 12)) if last - first < 36 else f"{first} to {last}"
        raw = tags / np.maximum(tags.sum(axis=1, keepdims=True), 1)
        note = "Tags by the cell of release (from) and of recapture (to), with no allowance for fishing."
        counts.append(Matrix(f"Recaptures across {ages} months", "counts", _blanked(tags), raw, note))
    return [*shares, *counts, *errors, *_published(estimate)]


def published_shares(estimate: Estimate) -> Floats | None:
    """[matrix, from, to], if they are for these ages."""
    published, cells = estimate.classed.tags.published, Names("cell", estimate.mortality.cells)
    if not published or {age for age, _, _ in published.shares} != set(estimate.ages):
        return None
    shares = np.zeros_like(estimate.shares)
    for (age, source, target), share in published.shares.items():
        if source in cells and target in cells:
            shares[estimate.ages.index(age), cells.position(source), cells.position(target)] = share
    return shares


def _published(estimate: Estimate) -> list[Matrix]:
    published, shares = estimate.classed.tags.published, published_shares(estimate)
    if not published or shares is None:
        return []
    note = "As published, with the cell of release down the side."
    return [
        Matrix(f"{published.name} at {age} months", "shares", _blanked(each), each, note)
        for age, each in zip(estimate.ages, shares, strict=True)
    ]


def _blanked(values: Floats) -> Floats:
    return np.where(values > 0, values, np.nan)


def matrix_table(matrix: Matrix, estimate: Estimate) -> Table:
    cells = estimate.mortality.cells
    style: Style = "count" if matrix.kind == "counts" else "number"
    columns = [column(f"To {cell}", matrix.values[:, at], style) for at, cell in enumerate(cells)]
    return Table(matrix.title, [column("From cell", map(str, cells), "text"), *columns], matrix.note)
