"""Saying where new rows of a table came from, and keeping what was true of the others."""

from dataclasses import replace

from whitsim.model.inputs import Inputs, ProvenanceRow, Status
from whitsim.model.names import folded
from whitsim.model.provenance import fingerprint

_KEPT = "where not replaced"


def with_origin(
    before: Inputs, after: Inputs, table: str, part: str, status: Status, source: str, *, is_whole: bool = False
) -> Inputs:
    """`after`, with this part of the table given its own origin. If that `is_whole`, earlier origins are void."""
    now, stated = fingerprint(after, table), [row for row in before.provenance if folded(row.input) == table]
    was = fingerprint(before, table) if stated and not is_whole else ""
    rows = []
    for row in stated:
        old = (row.part or "all").removesuffix(f", {_KEPT}")
        if not is_whole and old != part:
            is_true = folded(row.fingerprint or was) == was
            rows.append(row.model_copy(update={"part": f"{old}, {_KEPT}", "fingerprint": now}) if is_true else row)
    rows.append(ProvenanceRow(input=table, part=part, status=status, source=source, fingerprint=now))
    place = before.provenance.index(stated[0]) if stated else len(before.provenance)
    others = [row for row in after.provenance if folded(row.input) != table]
    return replace(after, provenance=(*others[:place], *rows, *others[place:]))


def without_origin(inputs: Inputs, table: str, part: str | None = None) -> Inputs:
    """With nothing said of a part of the table that has gone, or of any of it."""
    gone = [row for row in inputs.provenance if folded(row.input) == table]
    gone = [row for row in gone if part in (None, (row.part or "").removesuffix(f", {_KEPT}"))]
    return replace(inputs, provenance=tuple(row for row in inputs.provenance if row not in gone))


def with_other_origins_kept(before: Inputs, after: Inputs, table: str) -> Inputs:
    """`after`. If each edited column has an origin of its own, named as its part, those of other parts still hold."""
    old, new = before.rows(table), after.rows(table)
    if len(old) != len(new):
        return after
    columns = {
        name for one, other in zip(old, new, strict=True) for name, value in one if getattr(other, name) != value
    }
    stated = {row: folded(row.part) for row in after.provenance if folded(row.input) == table and row.part}
    if not columns or not columns <= set(stated.values()):
        return after
    was, now = fingerprint(before, table), fingerprint(after, table)
    kept = {row for row, part in stated.items() if part not in columns and folded(row.fingerprint or was) == was}
    rows = tuple(row.model_copy(update={"fingerprint": now}) if row in kept else row for row in after.provenance)
    return replace(after, provenance=rows)
