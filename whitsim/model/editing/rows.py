"""What the edits share: changing a record or a table's rows, and going back to other inputs."""

from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from whitsim.arrays import Flags, Floats
from whitsim.errors import InputError
from whitsim.model.inputs import TABLES, CellRow, Inputs
from whitsim.model.names import folded
from whitsim.presentation.formatting import round_significant
from whitsim.records import AnyRecord, validated

Key = TypeVar("Key", bound=Hashable)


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
    """With these settings and tables, and what is said of their origins, as they are in `to`."""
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
