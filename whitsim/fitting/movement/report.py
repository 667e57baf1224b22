"""An estimate of movement as a finding, and as matrices for the arrows on a map."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.fitting.movement.data import CellMortality, Recaptures, mortality_of, timing_of
from whitsim.fitting.movement.diagnostics import movement_cautions
from whitsim.fitting.movement.fit import MovementEstimate, estimate_movement
from whitsim.model.fishery import Fishery
from whitsim.model.names import Names
from whitsim.model.outcome import unchanged
from whitsim.presentation.findings import Figures, Finding, to_json_types
from whitsim.presentation.formatting import format_percent
from whitsim.presentation.plots import Axis, HeatMap, Marks, Plot
from whitsim.presentation.tables import Style, Table, column, columns_of, interval_fields
from whitsim.presentation.wording import counted, listed
from whitsim.progress import Progress

TITLE = "Movement from tags"
_NINETY_FIVE = 1.959963984540054
_MOST_CELLS_LAID_OUT = 60


def fit_movement(
    tags: Recaptures,
    mortality: CellMortality | None,
    fishery: Fishery | None,
    options: Mapping[str, Any],
    progress: Progress | None = None,
) -> tuple[MovementEstimate, Finding]:
    """The fishery gives whatever is left out: the timing, and the mortality from `first_year` to `last_year`."""
    timing, years = timing_of(options, fishery), {name: options.get(name) for name in ("first_year", "last_year")}
    if mortality is None:
        if fishery is None:
            raise InputError("give each cell's mortality, or a fishery to take it from", "mortality")
        mortality = mortality_of(unchanged(fishery.recorded).history, **years)
    elif stray := [name for name, year in years.items() if year is not None]:
        raise InputError("years choose among a fishery's mortalities, and a table of them is given", stray[0])
    found = estimate_movement(tags, mortality, timing, progress)
    return found, movement_finding(found)


def movement_finding(estimate: MovementEstimate) -> Finding:
    records, cautions = _records(estimate), movement_cautions(estimate)
    matrices = matrices_of(estimate) if len(estimate.mortality.cells) <= _MOST_CELLS_LAID_OUT else []
    names = list(map(str, estimate.mortality.cells))
    to, source = Axis("To cell", categories=names), Axis("From cell", categories=names)
    heat = [
        HeatMap(each.title, to, source, each.values, Axis("Share", "percent", from_zero=True))
        for each in matrices[: len(estimate.ages)]
        if each.arrows.any()
    ]
    tables = [_shares_table(estimate, records), *(matrix_table(each, estimate) for each in matrices)]
    plots: list[Plot | HeatMap] = [*_beside_published(estimate, records), *heat]
    figures = _figures(estimate, records, cautions)
    return Finding(TITLE, _meaning(estimate), [*tables, _mortality_table(estimate)], plots, cautions, figures)


def _records(estimate: MovementEstimate) -> list[Figures]:
    """List every share that is above 0, here or as published."""
    cells, published, found = estimate.mortality.cells, published_shares(estimate), estimate.classed
    direct = np.zeros_like(estimate.shares)
    for first, last, rows in found.spans():
        direct[found.timing.matrices(first, last)[0]] += found.matrix(rows, len(cells)) * (first == last)
    records = []
    for matrix, source, target in np.argwhere(estimate.shares + (0 if published is None else published)):
        place, tags = (matrix, source, target), direct[matrix, source].sum()
        share, error = estimate.shares[place], estimate.errors[place]
        low, high = _interval(share, error, tags)
        record = {"age": estimate.ages[matrix], "from_cell": cells[source], "to_cell": cells[target], "share": share}
        record |= {"se": error, "low": low, "high": high, "estimated": estimate.is_estimated[matrix, source]}
        record |= {"tags": int(estimate.released[matrix, source]), "raw": direct[place] / tags if tags else None}
        records.append(to_json_types(record | ({} if published is None else {"published": published[place]})))
    return records


def _interval(share: float, error: float, tags: float) -> tuple[float, float]:
    """Return a 95% interval, symmetric in log odds. A share of 1 gets the exact binomial one, with even fishing."""
    if share == 1 and tags:
        return 0.025 ** (1 / tags), 1.0
    if math.isnan(error):
        return math.nan, math.nan
    reach = math.exp(min(_NINETY_FIVE * error / (share * (1 - share)), 50))
    return share / (share + (1 - share) * reach), share / (share + (1 - share) / reach)


def _shares_table(estimate: MovementEstimate, records: list[Figures]) -> Table:
    published = estimate.classed.tags.published
    beside: list[tuple[str, str, Style]] = []
    if published and "published" in records[0]:
        beside.append(("published", published.name, "number"))
    shown = [
        each
        | {
            "share": each["share"] if each["estimated"] else None,
            "remark": "" if each["estimated"] else "Not estimated",
        }
        | {key: str(each[key]) for key in ("from_cell", "to_cell")}
        for each in records
    ]
    columns = columns_of(
        shown,
        ("age", "Age (months)", "count"),
        ("from_cell", "From cell", "text"),
        ("to_cell", "To cell", "text"),
        ("share", "Share", "number"),
        *beside,
        ("se", "Standard error", "number"),
        *interval_fields(0.95),
        ("raw", "Raw share", "number"),
        ("tags", "Tags from the cell", "count"),
        ("remark", "Remark", "text"),
    )
    note = (
        "A raw share is that of the tags at large for this move alone, with no allowance for fishing. Intervals take "
        "the mortalities as known, and tags as equally likely to be reported from every cell."
    )
    return Table("Shares", columns, note)


def _mortality_table(estimate: MovementEstimate) -> Table:
    mortality = estimate.mortality
    columns = [
        column("Cell", map(str, mortality.cells), "text"),
        column("Fishing mortality (a year)", mortality.fishing),
        column("Total mortality (a year)", mortality.total),
    ]
    return Table("Mortality", columns, f"Taken as known, from {mortality.name}.")


def _beside_published(estimate: MovementEstimate, records: list[Figures]) -> list[Plot]:
    published = estimate.classed.tags.published
    if not published or "published" not in records[0]:
        return []
    marks = [Marks("dashes", "", np.array([0.0, 1.0]), np.array([0.0, 1.0]), colour=None)]
    for colour, age in enumerate(estimate.ages):
        pairs = [(each["published"], each["share"]) for each in records if each["age"] == age and each["estimated"]]
        theirs, ours = (np.array([pair[at] for pair in pairs], dtype=float) for at in (0, 1))
        marks.append(Marks("points", f"{age} months", theirs, ours, colour=colour))
    return [Plot(f"Beside {published.name}", Axis(published.name, "percent"), Axis("Estimated here", "percent"), marks)]


def _meaning(estimate: MovementEstimate) -> str:
    leaving = 1 - np.diagonal(estimate.shares, axis1=1, axis2=2)
    tags = f"{counted(estimate.n, 'recapture')} in {estimate.classed.tags.name}"
    if not leaving.any():
        return f"None of the {tags} shows a move between cells."
    # The surest of the large moves, since a cell with two tags can show any share.
    sure = np.where(leaving > 0, leaving - 2 * np.nan_to_num(np.diagonal(estimate.errors, 0, 1, 2), nan=0.5), -np.inf)
    matrix, source = divmod(int(sure.argmax()), sure.shape[1])
    return (
        f"From {tags}, fish leave {(leaving > 0).any(axis=0).sum()} of the "
        f"{counted(int(estimate.is_estimated.any(axis=0).sum()), 'cell')} with tags. The clearest move is from cell "
        f"{estimate.mortality.cells[source]} at {estimate.ages[matrix]} months, when "
        f"{format_percent(round(leaving[matrix, source], 2))} leave."
    )


def _figures(estimate: MovementEstimate, records: list[Figures], cautions: list[str]) -> Figures:
    mortality, found, count = estimate.mortality, estimate.classed, estimate.parameters
    figures: Figures = to_json_types(
        {
            "model": "movement",
            "n": estimate.n,
            "log_likelihood": estimate.log_likelihood,
            "aic": 2 * count - 2 * estimate.log_likelihood,
            "bic": count * math.log(estimate.n) - 2 * estimate.log_likelihood,
            "converged": True,
            "warnings": cautions,
            "parameters": {
                "share[{age}, {from_cell}, {to_cell}]".format(**each): {"estimate": each["share"], "se": each["se"]}
                for each in records
                if each["estimated"] and each["share"]
            },
            "movement": [each for each in records if each["share"]],
            "not_estimated": [
                {"age": estimate.ages[matrix], "from_cell": mortality.cells[source]}
                for matrix, source in np.argwhere(~estimate.is_estimated)
            ],
            "ages": estimate.ages,
            "classes": [
                {"ages": list(range(first, last + 1, 12)), "n": found.count(rows)}
                for first, last, rows in found.spans()
            ],
            "left_out": [{"reason": why, "n": found.count(rows)} for why, rows in found.left_out],
            "mortality": [
                {"cell": cell, "f": fishing, "z": total}
                for cell, fishing, total in zip(mortality.cells, mortality.fishing, mortality.total, strict=True)
            ],
            "source": f"{found.tags.name}, n = {estimate.n:,}, with the mortality of {mortality.name}",
        }
    )
    return figures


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


def matrices_of(estimate: MovementEstimate) -> list[Matrix]:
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


def published_shares(estimate: MovementEstimate) -> Floats | None:
    """Return the published shares [matrix, from, to], if they are for these ages."""
    published, cells = estimate.classed.tags.published, Names("cell", estimate.mortality.cells)
    if not published or {age for age, _, _ in published.shares} != set(estimate.ages):
        return None
    shares = np.zeros_like(estimate.shares)
    for (age, source, target), share in published.shares.items():
        if source in cells and target in cells:
            shares[estimate.ages.index(age), cells.position(source), cells.position(target)] = share
    return shares


def _published(estimate: MovementEstimate) -> list[Matrix]:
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


def matrix_table(matrix: Matrix, estimate: MovementEstimate) -> Table:
    cells = estimate.mortality.cells
    style: Style = "count" if matrix.kind == "counts" else "number"
    columns = [column(f"To {cell}", matrix.values[:, at], style) for at, cell in enumerate(cells)]
    return Table(matrix.title, [column("From cell", map(str, cells), "text"), *columns], matrix.note)
