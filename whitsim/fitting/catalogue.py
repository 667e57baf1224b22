"""Every kind of fit, gathered from each part's `declared.KINDS`. The window, commands and Python all call `run`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from inspect import signature

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Flags
from whitsim.errors import InputError, unknown
from whitsim.fitting.ages import methods as ages
from whitsim.fitting.core.declaring import FitRole, Kind
from whitsim.fitting.core.rows import filtered
from whitsim.fitting.core.units import phrase_of
from whitsim.fitting.growth import methods as growth
from whitsim.fitting.mortality import methods as mortality
from whitsim.fitting.tags import methods as tags
from whitsim.fitting.weight import methods as weight
from whitsim.presentation.findings import Finding
from whitsim.progress import Progress

_SIMULATED = "These data are simulated. They are not observations of any fish."


@cache
def kinds() -> dict[str, Kind]:
    return {kind.name: kind for part in (growth, weight, tags, ages, mortality) for kind in part.KINDS}


def guessed(kind: Kind, columns: Sequence[DataColumn]) -> dict[str, list[DataColumn]]:
    """The columns whose names suggest each role. The surest matches are made first, and a column plays one role."""
    matches = [
        (rank, order, place)
        for order, role in enumerate(kind.roles)
        for place, column in enumerate(columns)
        if (rank := _rank(role, column)) is not None
    ]
    chosen: dict[str, list[int]] = {role.name: [] for role in kind.roles}
    for _, order, place in sorted(matches):
        role = kind.roles[order]
        if len(chosen[role.name]) < role.most and not any(place in each for each in chosen.values()):
            chosen[role.name].append(place)
    return {name: [columns[place] for place in sorted(places)] for name, places in chosen.items()}


def _rank(role: FitRole, column: DataColumn) -> int | None:
    name = phrase_of(column.name)
    if any(phrase_of(word) in name for word in role.unlike):
        return None
    rank = next((rank for rank, word in enumerate(role.words) if phrase_of(word) in name), None)
    # A column with one mistyped number is still the best guess, and choosing it shows the mistake.
    return rank if rank is None or role.text or not column.categories else rank + len(role.words)


def run(
    name: str,
    columns: Mapping[str, Sequence[DataColumn]],
    options: Mapping[str, object] | None = None,
    progress: Progress | None = None,
    keep: Flags | None = None,
) -> Finding:
    """Check the columns, by role, and the options, then fit the rows that `keep` marks.

    An option left out or None takes its default. A fit that fails raises `InputError`.
    """
    if name not in kinds():
        raise InputError(unknown("fit", name, kinds()))
    kind, options = kinds()[name], options or {}
    for what, given, declared in (("role", columns, kind.roles), ("option", options, kind.options)):
        if stray := set(given) - {each.name for each in declared}:
            raise InputError(unknown(what, min(stray), [each.name for each in declared]))
    every = [column for chosen in columns.values() for column in chosen]
    if odd := [column for column in every if len(column.values) != len(every[0].values)]:
        counts = f"{len(every[0].values):,} values and {odd[0].name} has {len(odd[0].values):,}"
        raise InputError(f"{every[0].name} has {counts}; each needs one for every row")
    notes = [_SIMULATED] if any(column.simulated for column in every) else []
    is_filtered = keep is not None and not keep.all()
    if keep is not None and is_filtered:
        if not keep.any():
            raise InputError("no row meets the filter", "where")
        columns = {role: [filtered(column, keep) for column in chosen] for role, chosen in columns.items()}
        notes.append(f"The filter keeps {keep.sum():,} of {len(keep):,} rows.")
    arguments = {role.name: role.checked(_filled(role, columns.get(role.name, ()))) for role in kind.roles}
    arguments |= {option.name: option.checked(options.get(option.name)) for option in kind.options}
    slow = {"progress": progress} if "progress" in signature(kind.function).parameters else {}
    finding = kind.function(**arguments, **slow)
    cautions = list(dict.fromkeys([*notes, *(each.caution for each in every if each.caution), *finding.cautions]))
    facts = {"simulated": _SIMULATED in notes, "filtered": is_filtered, "warnings": cautions}
    return replace(finding, cautions=cautions, figures={**finding.figures, **facts})


def _filled(role: FitRole, columns: Sequence[DataColumn]) -> Sequence[DataColumn]:
    """A column that may be left out may as well be empty, as size limits are for research samples."""
    if role.least or role.text:
        return columns
    return [each for each in columns if each.problem or not np.isnan(each.values).all()]
