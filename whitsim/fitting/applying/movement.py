"""Putting estimated movement into a fishery."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from whitsim.arrays import Flags, Floats
from whitsim.errors import InputError
from whitsim.model.building import build_fishery
from whitsim.model.editing import movement
from whitsim.model.editing.rows import with_origin
from whitsim.model.fishery import Fishery
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import format_percent, round_significant
from whitsim.presentation.tables import Table, columns_of
from whitsim.presentation.wording import counted, listed, naming

_Rows = dict[int, dict[int, Floats]]
"""Shares [to], by the age in the fishery's table and the source cell."""


def seen_cells(figures: Mapping[str, Any], fishery: Fishery) -> Flags:
    """Those in which a tag could have been recaptured."""
    ids = fishery.cells.ids
    return ids.rows_named([each["cell"] for each in figures["mortality"] if each["f"] > 0 and each["cell"] in ids])


def listed_age(fishery: Fishery, age: int) -> int:
    """The age in the fishery's table that takes effect at this move, if one does."""
    moves = movement.ages_at_move(fishery)
    if age not in moves:
        raise InputError(
            f"the fish of {fishery.name} do not move at {age} months, but at {listed(moves, 6)}; estimate movement "
            "with its birth month and movement month"
        )
    earlier = max((each for each in moves if each < age), default=-1)
    return max((each for each in movement.listed_ages(fishery) if earlier < each <= age), default=age)


def with_movement(figures: Mapping[str, Any], fishery: Fishery) -> tuple[Fishery, Finding]:
    """The fishery with a fit's shares, and what that changes. Nothing is recalibrated.

    Tags cannot show a move to an unfished cell, so the fishery's shares to those stay, and the estimates divide the
    rest. A cell with no tags keeps the shares that it had.
    """
    if not figures["converged"]:
        raise InputError("the fit has not converged, so its values are not estimates")
    before = after = fishery.recorded
    rows, seen = _rows(figures, before), seen_cells(figures, before)
    for age in sorted(set(rows) - set(movement.listed_ages(before))):
        after = replace(after, inputs=movement.with_age(after, age))
    for age, estimates in rows.items():
        shares = movement.matrix(before, age, None)
        for source, estimate in estimates.items():
            hidden = shares[source] / shares[source].sum() * ~seen
            shares[source] = [round_significant(each, 7) for each in hidden + max(1 - hidden.sum(), 0) * estimate]
        after = replace(after, inputs=movement.with_matrix(after, age, None, shares))
    ids = before.cells.ids.names
    part = "; ".join(f"from {listed([ids[cell] for cell in rows[age]], 200)} at {age} months" for age in rows)
    inputs = with_origin(
        before.inputs, after.inputs, "movement", part, "estimated", f"Fitted to the tags of {figures['source']}"
    )
    after = build_fishery(inputs)
    return after, _changes(before, after, rows, seen)


def _rows(figures: Mapping[str, Any], fishery: Fishery) -> _Rows:
    ids, rows = fishery.cells.ids, defaultdict[int, dict[int, Floats]](dict)
    for each in (each for each in figures["movement"] if each["estimated"]):
        if strays := [each[key] for key in ("from_cell", "to_cell") if each[key] not in ids]:
            raise InputError(
                f"the tags' cell {strays[0]} is not in {fishery.name}, whose cells are {listed(ids.names)}"
            )
        shares = rows[listed_age(fishery, each["age"])].setdefault(ids.position(each["from_cell"]), np.zeros(len(ids)))
        shares[ids.position(each["to_cell"])] = each["share"]
    return dict(sorted(rows.items()))


def _changes(before: Fishery, after: Fishery, rows: _Rows, seen: Flags) -> Finding:
    ids, records = before.cells.ids.names, list[dict[str, Any]]()
    hidden, untagged = np.zeros_like(seen), []
    for age, estimates in rows.items():
        old, new = (movement.matrix(each, age, None) for each in (before, after))
        hidden |= old[list(estimates)].any(axis=0) & ~seen
        moving = [ids[cell] for cell in range(len(ids)) if cell not in estimates and old[cell, cell] < 1]
        untagged += [f"from {naming('cell', moving, 20)} at {age} months"] if moving else []
        records += [
            {"age": age, "from": str(ids[source]), "to": str(ids[target])}
            | {"before": old[source, target], "tags": estimate[target] if seen[target] else None}
            | {"after": new[source, target]}
            for source, estimate in estimates.items()
            for target in np.flatnonzero(old[source] + new[source])
        ]
    cautions = ["Nothing else is refitted: recruitment and catchability that suited the old shares may not suit these."]
    if hidden.any():
        cautions.append(
            f"Tags cannot show a move to cell {listed([ids[cell] for cell in np.flatnonzero(hidden)], joiner='or')}. "
            "The fishery's shares to there are kept, and the estimates divide the rest."
        )
    if untagged:
        cautions.append(f"With no tags to go by, the fishery's own shares are kept {'; '.join(untagged)}.")
    if others := [age for age in movement.listed_ages(after) if age not in rows]:
        cautions.append(f"The fishery's matrices from {listed(others)} months are kept.")
    if years := sorted({year for age in rows for year in movement.listed_years(after, age)}):
        cautions.append(f"Rows that are changed from {listed(years, 6)} keep those changes, in place of the estimates.")
    columns = columns_of(
        records,
        ("age", "Age (months)", "count"),
        ("from", "From cell", "text"),
        ("to", "To cell", "text"),
        ("before", "Now", "number"),
        ("tags", "From tags", "number"),
        ("after", "New", "number"),
    )
    most = max(records, key=lambda each: abs(each["after"] - each["before"]))
    which = f"from cell {most['from']} to {most['to']}"
    if most["from"] == most["to"]:
        which = f"that stays in cell {most['from']}"
    change = (
        f"The largest change is in the share {which} at {most['age']} months: "
        f"{format_percent(most['before'])} becomes {format_percent(most['after'])}."
    )
    meaning = f"This sets {counted(sum(map(len, rows.values())), 'row')} of the movement matrices of {before.name}. "
    meaning += change if abs(most["after"] - most["before"]) > 1e-6 else "They are the same as now."
    return Finding("Movement in the fishery", meaning, [Table("Shares", columns)], [], cautions)
