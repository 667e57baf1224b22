"""What the edits share: changing rows, sharing out a total, reverting, and recording where new values came from."""

from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from whitsim.arrays import Flags, Floats
from whitsim.errors import InputError
from whitsim.model.inputs import TABLES, CellRow, Inputs, ProvenanceRow, Status
from whitsim.model.names import folded
from whitsim.model.provenance import fingerprint
from whitsim.presentation.formatting import round_significant
from whitsim.records import LARGEST, AnyRecord, validated

Key = TypeVar("Key", bound=Hashable)
_KEPT = "where not replaced"


def rounded(values: Floats, figures: int) -> list[float]:
    return [round_significant(each, figures) for each in values]


def optional(value: float) -> float | None:
    return None if np.isnan(value) else float(value)


def differing(before: Floats, after: Floats) -> Flags:
    return np.asarray((before != after) & ~(np.isnan(before) & np.isnan(after)))


def changed(row: AnyRecord, place: str, **values: object) -> AnyRecord:
    """The record with other values, checked like a new one."""
    return made(type(row), place, **row.as_written() | values)


def made(kind: type[AnyRecord], place: str, /, **values: object) -> AnyRecord:
    """A record, checked. A fault is said to be at `place`."""
    try:
        return validated(kind, values)
    except InputError as error:
        raise InputError(error.cause, ", ".join(filter(None, [place, error.place.replace("_", " ")]))) from None


def with_settings(inputs: Inputs, **values: object) -> Inputs:
    return replace(inputs, settings=changed(inputs.settings, "", **values))


def merged(
    rows: Iterable[AnyRecord], key: Callable[[AnyRecord], Key], edits: Mapping[Key, AnyRecord | None]
) -> tuple[AnyRecord, ...]:
    """Each edit takes the place of the row with its key, or goes last. None removes the row."""
    return tuple(row for row in ({key(row): row for row in rows} | dict(edits)).values() if row is not None)


def reverted(inputs: Inputs, to: Inputs, names: Collection[str]) -> Inputs:
    """Put these settings and tables, and what is said of their origins, back as they are in `to`."""
    tables: dict[str, Any] = {name: to.rows(name) for name in names if name in TABLES}
    settings = {name: getattr(to.settings, name) for name in names if name not in TABLES}
    rows = [row for row in inputs.provenance if folded(row.input) not in names]
    rows += [row for row in to.provenance if folded(row.input) in names]
    order = {name: place for place, name in enumerate(dict.fromkeys(folded(row.input) for row in to.provenance))}
    rows.sort(key=lambda row: order.get(folded(row.input), len(order)))
    provenance = to.provenance if Counter(rows) == Counter(to.provenance) else tuple(rows)
    return replace(inputs, settings=inputs.settings.model_copy(update=settings), provenance=provenance, **tables)


def cells_with(inputs: Inputs, of: Inputs, columns: Collection[str]) -> tuple[CellRow, ...]:
    """The cells of `inputs`, with these columns as they are in `of`, which has the same cells."""
    return tuple(
        row.model_copy(update={name: getattr(other, name) for name in columns})
        for row, other in zip(inputs.cells, of.cells, strict=True)
    )


def settled(inputs: Inputs, defaults: Inputs, names: Collection[str]) -> Inputs:
    """Whichever of these has been typed back to its default is the default again, in its row order and its origin."""

    def is_back(name: str) -> bool:
        if name not in TABLES:
            return bool(getattr(inputs.settings, name) == getattr(defaults.settings, name))
        rows, others = inputs.rows(name), defaults.rows(name)
        return len(rows) == len(others) and set(rows) == set(others)

    back = list(filter(is_back, names))
    return reverted(inputs, defaults, back) if back else inputs


def check_amount(amount: float, place: str = "") -> None:
    if not 0 <= amount <= LARGEST:
        raise InputError(f"must be {'0 or more' if amount < 0 else f'{LARGEST:g} or less'}, not {amount:g}", place)


def refuse_years(values: Floats, place: str) -> None:
    """Refuse a column of years, which is easily copied from a spreadsheet along with the values beside it."""
    given = values[~np.isnan(values)]
    if len(given) > 2 and given.min() > 1800 and given.max() < 2200 and np.isin(np.diff(given), (1, 2, 3)).all():
        raise InputError("these are years; paste the values alone, beginning in the row of their first year", place)


def shared_out(total: float, patterns: Iterable[Floats]) -> Floats | None:
    """The total, in the proportions of the first pattern that is not all 0. None if it cannot be shared."""
    for pattern in patterns:
        if total == 0 or pattern.any():
            return np.asarray(total * (pattern / (pattern.sum() or 1)))
    return None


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
    """Remove what is said of the origin of a part of the table, or of all of it."""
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
