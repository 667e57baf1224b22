"""Curves and schedules of selectivity, retention, maturity, natural mortality and fecundity."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from whitsim.arrays import Floats
from whitsim.biology.curves import Logistic, Schedule
from whitsim.errors import InputError
from whitsim.model.editing.first_guesses import Form, Shape, first_guess
from whitsim.model.editing.origins import with_origin, without_origin
from whitsim.model.editing.rows import made, optional, with_settings
from whitsim.model.editing.spawning import with_grounds_kept
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import By, CurveRow, Inputs, Quantity, ScheduleRow, Sex

PARAMETERS = ("Rises to 50% at", "Rises to 95% at", "Falls to 50% at", "Falls to 5% at")


@dataclass(frozen=True)
class Scope:
    """What one curve or schedule is of, and whom it is for. None is all, or from the start of the run."""

    quantity: Quantity
    by: By
    fleet: str | None = None
    sex: Sex | None = None
    from_year: int | None = None

    @property
    def undated(self) -> "Scope":
        return replace(self, from_year=None)

    def in_words(self) -> str:
        whose = [self.fleet, self.sex and f"{self.sex}s", self.from_year and f"from {self.from_year}"]
        return ", ".join([f"{self.quantity.replace('_', ' ')} by {self.by}", *map(str, filter(None, whose))])


def _scope_of(row: CurveRow | ScheduleRow, fishery: Fishery) -> Scope:
    fleet = row.fleet and fishery.fleets.names.spelling(fishery.fleets.meant_by(row.fleet))
    return Scope(row.quantity, row.by, fleet, row.sex, row.from_year)


def shapes(fishery: Fishery) -> dict[Scope, Shape]:
    """Those by length first, the general before the particular, and the earlier before the later."""
    found: dict[Scope, Shape] = {_scope_of(row, fishery): row.curve for row in fishery.inputs.curves}
    points: dict[Scope, list[tuple[float, float]]] = {}
    for row in fishery.inputs.schedules:
        points.setdefault(_scope_of(row, fishery), []).append((row.at, row.value))
    found |= {scope: Schedule(*zip(*sorted(each), strict=True)) for scope, each in points.items()}
    order = sorted(found, key=lambda each: (each.by == "age", each.fleet or "", each.sex or "", each.from_year or 0))
    return {scope: found[scope] for scope in order}


def form_of(shape: Shape) -> Form:
    return "points" if isinstance(shape, Schedule) else "logistic" if shape.fall50 is None else "dome"


def years_held(fishery: Fishery, scope: Scope) -> range:
    """The fishing years of the run in which no other for the same fleet and sex takes its place."""
    years, own = fishery.calendar.fishing_years, scope.from_year or 0
    others = [each.from_year or 0 for each in shapes(fishery) if each.undated == scope.undated]
    first = max(own, years.start) if min(others, default=own) < own else years.start
    return range(first, min([years.stop, *(year for year in others if year > own)]))


def _holding(fishery: Fishery, scope: Scope, year: int) -> Shape | None:
    """The shape that these fish follow in a year, which may be one for all fleets or both sexes."""
    found = shapes(fishery)
    for fleet, sex in ((scope.fleet, scope.sex), (scope.fleet, None), (None, scope.sex), (None, None)):
        for each, shape in found.items():
            if each.undated == Scope(scope.quantity, scope.by, fleet, sex) and year in years_held(fishery, each):
                return shape
    return None


def with_new(fishery: Fishery, scope: Scope, form: Form) -> Inputs:
    """It starts as a copy of what those fish follow now, or else as a guess from their growth.

    The earliest of its kind would hold before its year too, so the years before are given what they have now.
    """
    start = fishery.calendar.fishing_years.start
    year = scope.from_year or start
    dates = [max(each.from_year or 0, start) for each in shapes(fishery) if each.undated == scope.undated]
    if year in dates:
        raise InputError(f"there is already one of {scope.in_words()}; edit that one, or remove it first")
    if scope.quantity == "fecundity" and year > start and not fishery.curves.has("fecundity"):
        raise InputError("fecundity takes the place of the egg lines in every year, so add the first from the start")
    added: dict[Scope, Shape] = {}
    for earlier in range(start, year if year < min(dates, default=year + 1) else start):
        shape = _holding(fishery, scope, earlier) or first_guess(fishery, scope.quantity, scope.by, None)[0]
        if shape not in list(added.values())[-1:]:
            added[replace(scope, from_year=None if earlier == start else earlier)] = shape
    held = _holding(fishery, scope, year)
    if held and form_of(held) == form:
        added[scope], source = held, "A copy of the one that held before"
    else:
        added[scope], source = first_guess(fishery, scope.quantity, scope.by, form)
    inputs = fishery.inputs
    for each, shape in added.items():
        inputs = _written(inputs, fishery, each, shape)
    inputs = with_origin(fishery.inputs, inputs, _table(added[scope]), scope.in_words(), "assumed", source)
    return with_grounds_kept(fishery.inputs, with_ranks_kept(inputs))


def with_parameters(fishery: Fishery, scope: Scope, values: Floats) -> Inputs:
    """`values` are those of `PARAMETERS`; the last two are NaN unless it is a dome."""
    rise50, rise95, *fall = values.tolist()
    if np.isnan([rise50, rise95]).any():
        raise InputError("a curve needs both figures of its rise; to have none, remove it")
    if np.isnan(fall).sum() == 1:
        raise InputError(f"give both “{PARAMETERS[2]}” and “{PARAMETERS[3]}” for a dome, or neither")
    for at in (0, 2):
        if values[at + 1] <= values[at]:
            first, second = (f"“{PARAMETERS[each]}” ({values[each]:g})" for each in (at, at + 1))
            raise InputError(f"{second} must be above {first}")
    return _written(fishery.inputs, fishery, scope, Logistic(rise50, rise95, *map(optional, fall)))


def with_points(fishery: Fishery, scope: Scope, points: Floats) -> Inputs:
    """`points` is [point, at and value], in any order. A point that is all NaN is left out."""
    points = points[~np.isnan(points).all(axis=1)]
    if not len(points):
        raise InputError("a schedule needs at least one point; to have none, remove it")
    if np.isnan(points).any():
        raise InputError(f"give both the {scope.by} and the value of a point, or clear both")
    at, values = points[points[:, 0].argsort()].T
    if len(repeated := at[1:][np.diff(at) == 0]):
        raise InputError(f"two points are at the {scope.by} {repeated[0]:g}")
    return _written(fishery.inputs, fishery, scope, Schedule(tuple(at.tolist()), tuple(values.tolist())))


def without(fishery: Fishery, scope: Scope) -> Inputs:
    inputs = _written(fishery.inputs, fishery, scope, None)
    return with_grounds_kept(fishery.inputs, without_origin(inputs, _table(shapes(fishery)[scope]), scope.in_words()))


def needs_ranks(inputs: Inputs) -> bool:
    return any(row.by == "length" for rows in (inputs.curves, inputs.schedules) for row in rows)


def with_ranks_kept(inputs: Inputs) -> Inputs:
    """With `keep_ranks` switched on, if a curve or schedule by length needs it."""
    return with_settings(inputs, keep_ranks=True) if needs_ranks(inputs) else inputs


def _table(shape: Shape) -> str:
    return "schedules" if isinstance(shape, Schedule) else "curves"


def _written(inputs: Inputs, fishery: Fishery, scope: Scope, shape: Shape | None) -> Inputs:
    """The shape's rows take the place of the scope's own, or go last."""

    def table(rows: Sequence[Any], new: Sequence[Any]) -> tuple[Any, ...]:
        own = [_scope_of(row, fishery) == scope for row in rows]
        others = [row for row, is_own in zip(rows, own, strict=True) if not is_own]
        place = own.index(True) if any(own) else len(rows)
        return (*others[:place], *new, *others[place:])

    curves = [made(CurveRow, "", **vars(scope), **vars(shape))] if isinstance(shape, Logistic) else []
    points = zip(shape.at, shape.values, strict=True) if isinstance(shape, Schedule) else ()
    schedule = [made(ScheduleRow, f"the point at {at:g}", **vars(scope), at=at, value=value) for at, value in points]
    return replace(inputs, curves=table(inputs.curves, curves), schedules=table(inputs.schedules, schedule))
