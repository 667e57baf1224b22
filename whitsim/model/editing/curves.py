"""Edits of the curves and schedules of selectivity, retention, maturity, natural mortality and fecundity.

A new one starts from rules of thumb on the fishery's own growth.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from whitsim.arrays import Floats
from whitsim.biology.curves import EggLine, Logistic, Schedule
from whitsim.errors import InputError
from whitsim.model.editing.biology import with_grounds_kept
from whitsim.model.editing.rows import made, optional, rounded, with_origin, with_settings, without_origin
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import By, CurveRow, Inputs, Quantity, ScheduleRow, Sex

Form = Literal["logistic", "dome", "points"]
Shape = Logistic | Schedule
_WIDTH = 1.15
"""The length at 95% over the length at 50%."""
_POINTS = 8
_EGGS_PER_GRAM = 100
PARAMETERS = ("Rises to 50% at", "Rises to 95% at", "Falls to 50% at", "Falls to 5% at")


def first_guess(fishery: Fishery, quantity: Quantity, by: By, form: Form | None) -> tuple[Shape, str]:
    """The shape, and how it was come by. With no form, it is a schedule that changes nothing."""
    at = _points(fishery, by)
    if quantity == "fecundity" and form == "points" and not fishery.curves.has("fecundity"):
        eggs, source = _fecundity(fishery, at if by == "length" else _mean_lengths(fishery, at))
        return _schedule(at, eggs), source
    if form is None:
        return Schedule((0.0,), (1.0,)), ""
    if form == "points" and quantity in ("natural_mortality", "fecundity"):
        return _schedule(at, np.ones_like(at)), "1 throughout, which changes nothing"
    limit = 0.0 if quantity == "maturity" else float(fishery.size_limits[-1].max())
    half, source = (limit, "Half at the size limit") if limit else _length_at_maturity(fishery)
    fall = max(0.9 * _longest(fishery), 1.2 * _WIDTH * half)
    marks = np.array([half, _WIDTH * half, fall, _WIDTH * fall])
    marks = marks if by == "length" else _ages_at(fishery, marks)
    curve = Logistic(*rounded(marks[: 4 if form == "dome" else 2], 3))
    if form != "points":
        return curve, source
    at = np.maximum(curve.rise50 + (curve.rise95 - curve.rise50) * np.arange(-2, 2.1, 0.5), 0)
    at = np.unique(rounded(at, 3) if by == "length" else np.append(np.floor(at), np.ceil(at[-1])))
    return _schedule(at, curve(at).round(2)), source


def _longest(fishery: Fishery) -> float:
    """The mean length of the oldest females."""
    return float(_mean_lengths(fishery, np.array([fishery.ages.oldest // 12]))[0])


def _length_at_maturity(fishery: Fishery) -> tuple[float, str]:
    for row in fishery.inputs.curves:
        if row.quantity == "maturity" and row.rise50 > 0:
            length = row.rise50 if row.by == "length" else _mean_lengths(fishery, np.array([row.rise50]))[0]
            return float(length), "Half at the length of maturity"
    linf_cm = np.mean([females.linf for females, _ in fishery.growth]) / 10
    source = "Half at the length of maturity that Froese and Binohlan's (2000) rule of thumb gives from linf"
    return float(10 * 10 ** (0.898 * np.log10(linf_cm) - 0.078)), source


def _mean_lengths(fishery: Fishery, years: Floats) -> Floats:
    """Return the females' mean length over the regions, in the middle of each year of age."""
    months = np.clip(12 * years + 6, fishery.settings.recruit_age, fishery.ages.oldest).astype(np.int64)
    return np.asarray(np.mean([females.mean_length(months) for females, _ in fishery.growth], axis=0))


def _ages_at(fishery: Fishery, lengths: Floats) -> Floats:
    """Return ages in years, each at least half a year after the last, since growth may end short of these lengths."""
    years, apart = fishery.ages_in_years, np.arange(len(lengths)) / 2
    ages = np.interp(lengths, np.maximum.accumulate(_mean_lengths(fishery, years)), years).round(1)
    return np.asarray(np.maximum.accumulate(ages - apart) + apart)


def _points(fishery: Fishery, by: By) -> Floats:
    if by == "length":
        return np.unique(rounded(np.linspace(0, 1.4 * _longest(fishery), _POINTS + 1), 2))
    years = fishery.ages_in_years
    return np.unique(np.geomspace(years[0] + 1, years[-1] + 1, _POINTS).round() - 1)


def _fecundity(fishery: Fishery, lengths: Floats) -> tuple[Floats, str]:
    rows = [row for row in fishery.inputs.cells if row.has_egg_line]
    if rows:
        eggs = np.mean([EggLine(row.egg_slope or 0, row.egg_intercept or 0)(lengths) for row in rows], axis=0)
        return fishery.settings.spawnings_per_year * eggs, "The mean of the cells' egg lines, over a year's spawnings"
    grams = np.mean([females.weight(lengths) for females, _ in fishery.growth], axis=0)
    return _EGGS_PER_GRAM * grams, f"An invented {_EGGS_PER_GRAM} eggs for each gram of a female's weight"


def _schedule(at: Floats, values: Floats) -> Schedule:
    return Schedule(tuple(at.tolist()), tuple(rounded(values, 3)))


@dataclass(frozen=True)
class CurveScope:
    """What one curve or schedule is of, and whom it is for. None is all, or from the start of the run."""

    quantity: Quantity
    by: By
    fleet: str | None = None
    sex: Sex | None = None
    from_year: int | None = None

    @property
    def undated(self) -> "CurveScope":
        return replace(self, from_year=None)

    def in_words(self) -> str:
        whose = [self.fleet, self.sex and f"{self.sex}s", self.from_year and f"from {self.from_year}"]
        return ", ".join([f"{self.quantity.replace('_', ' ')} by {self.by}", *map(str, filter(None, whose))])


def _scope_of(row: CurveRow | ScheduleRow, fishery: Fishery) -> CurveScope:
    fleet = row.fleet and fishery.fleets.names.spelling(fishery.fleets.meant_by(row.fleet))
    return CurveScope(row.quantity, row.by, fleet, row.sex, row.from_year)


def shapes(fishery: Fishery) -> dict[CurveScope, Shape]:
    """List the curves: those by length first, the general before the particular, and the earlier before the later."""
    found: dict[CurveScope, Shape] = {_scope_of(row, fishery): row.curve for row in fishery.inputs.curves}
    points: dict[CurveScope, list[tuple[float, float]]] = {}
    for row in fishery.inputs.schedules:
        points.setdefault(_scope_of(row, fishery), []).append((row.at, row.value))
    found |= {scope: Schedule(*zip(*sorted(each), strict=True)) for scope, each in points.items()}
    order = sorted(found, key=lambda each: (each.by == "age", each.fleet or "", each.sex or "", each.from_year or 0))
    return {scope: found[scope] for scope in order}


def form_of(shape: Shape) -> Form:
    return "points" if isinstance(shape, Schedule) else "logistic" if shape.fall50 is None else "dome"


def years_held(fishery: Fishery, scope: CurveScope) -> range:
    """The fishing years of the run in which no other for the same fleet and sex takes its place."""
    years, own = fishery.calendar.fishing_years, scope.from_year or 0
    others = [each.from_year or 0 for each in shapes(fishery) if each.undated == scope.undated]
    first = max(own, years.start) if min(others, default=own) < own else years.start
    return range(first, min([years.stop, *(year for year in others if year > own)]))


def _holding(fishery: Fishery, scope: CurveScope, year: int) -> Shape | None:
    """The shape that these fish follow in a year, which may be one for all fleets or both sexes."""
    found = shapes(fishery)
    for fleet, sex in ((scope.fleet, scope.sex), (scope.fleet, None), (None, scope.sex), (None, None)):
        for each, shape in found.items():
            if each.undated == CurveScope(scope.quantity, scope.by, fleet, sex) and year in years_held(fishery, each):
                return shape
    return None


def with_new(fishery: Fishery, scope: CurveScope, form: Form) -> Inputs:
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
    added: dict[CurveScope, Shape] = {}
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


def with_parameters(fishery: Fishery, scope: CurveScope, values: Floats) -> Inputs:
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


def with_points(fishery: Fishery, scope: CurveScope, points: Floats) -> Inputs:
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


def without(fishery: Fishery, scope: CurveScope) -> Inputs:
    inputs = _written(fishery.inputs, fishery, scope, None)
    return with_grounds_kept(fishery.inputs, without_origin(inputs, _table(shapes(fishery)[scope]), scope.in_words()))


def needs_ranks(inputs: Inputs) -> bool:
    return any(row.by == "length" for rows in (inputs.curves, inputs.schedules) for row in rows)


def with_ranks_kept(inputs: Inputs) -> Inputs:
    """Switch on `keep_ranks` if a curve or schedule by length needs it."""
    return with_settings(inputs, keep_ranks=True) if needs_ranks(inputs) else inputs


def _table(shape: Shape) -> str:
    return "schedules" if isinstance(shape, Schedule) else "curves"


def _written(inputs: Inputs, fishery: Fishery, scope: CurveScope, shape: Shape | None) -> Inputs:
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
