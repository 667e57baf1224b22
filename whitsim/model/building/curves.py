"""Selectivity, retention, maturity, natural mortality and fecundity, from the curves and schedules tables."""

from collections import defaultdict

from whitsim.biology.curves import Curve, Schedule
from whitsim.errors import InputError
from whitsim.model.calendar import Calendar
from whitsim.model.fishery import SEXES, CurveKey, Curves, Fleets
from whitsim.model.inputs import FLEET_QUANTITIES, CurveRow, Inputs, ScheduleRow, TableError

_ALWAYS = 0
"""The first year of a row that names none."""


def build_curves(inputs: Inputs, calendar: Calendar, fleets: Fleets) -> Curves:
    found: dict[tuple[CurveKey, int], Curve] = {}
    for index, row in enumerate(inputs.curves):
        if (key := _key(row, "curves", index, inputs, calendar, fleets)) in found:
            raise TableError("an earlier row has the same quantity, by, fleet, sex and year", "curves", index)
        found[key] = row.curve
    points: dict[tuple[CurveKey, int], dict[float, float]] = defaultdict(dict)
    for index, point in enumerate(inputs.schedules):
        if (key := _key(point, "schedules", index, inputs, calendar, fleets)) in found:
            cause = f"the curves table gives this {point.quantity} by {point.by} too; keep one of the two"
            raise TableError(cause, "schedules", index)
        if point.at in points[key]:
            raise TableError(f"an earlier row of this schedule is also at {point.at:g}", "schedules", index, "at")
        points[key][point.at] = point.value
    for key, values in points.items():
        found[key] = Schedule(tuple(sorted(values)), tuple(values[at] for at in sorted(values)))
    periods: dict[CurveKey, dict[int, Curve]] = defaultdict(dict)
    for curve_key, year in sorted(found, key=lambda key: key[1]):
        periods[curve_key][year] = found[curve_key, year]
    # A gear's effort without a target selects like the fleet that makes up most of it, unless it has its own rows.
    for blend in range(len(inputs.fleets), len(fleets)):
        main = int(fleets.makeup[:, blend].sum(axis=0).argmax())
        for quantity, by, _, sex in [key for key in periods if key[2] == main]:
            periods.setdefault((quantity, by, blend, sex), periods[quantity, by, main, sex])
    return Curves(dict(periods))


def _key(
    row: CurveRow | ScheduleRow, table: str, index: int, inputs: Inputs, calendar: Calendar, fleets: Fleets
) -> tuple[CurveKey, int]:
    """What a row is for, and the year from which it holds."""
    try:
        if row.by == "length" and not inputs.settings.keep_ranks:
            cause = "a curve or schedule by length needs the setting keep_ranks = true, so that fish keep their sizes"
            raise InputError(cause, "by")
        if row.fleet and row.quantity not in FLEET_QUANTITIES:
            raise InputError(f"{row.quantity} is the same for every fleet; leave this empty", "fleet")
        if row.sex == "male" and row.quantity in ("maturity", "fecundity"):
            raise InputError(f"only the {row.quantity} of females is used; leave this row out", "sex")
        if row.from_year and row.from_year > calendar.fishing_years[-1]:
            raise InputError(f"{row.from_year} is outside the run, {calendar.in_words()}", "from_year")
        fleet = fleets.names.position(fleets.meant_by(row.fleet), "fleet") if row.fleet else None
    except InputError as error:
        raise TableError(error.cause, table, index, error.place) from None
    return (row.quantity, row.by, fleet, SEXES.index(row.sex) if row.sex else None), row.from_year or _ALWAYS
