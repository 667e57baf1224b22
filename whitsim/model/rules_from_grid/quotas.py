"""One quota's tonnes by fishing year, NaN being no quota."""

import numpy as np

from whitsim.arrays import Flags, Floats
from whitsim.errors import InputError
from whitsim.model.calendar import parse_month, runs_of
from whitsim.model.fishery import Fishery
from whitsim.model.rules import Quota
from whitsim.model.rules_from_grid.scopes import steps_of_years, time_keys
from whitsim.records import validated


def undated(fishery: Fishery, quota: Quota) -> Quota:
    """Remove dates that only pick whole fishing years, which the quota's tonnes by year can do as well."""
    calendar = fishery.calendar
    first = parse_month(quota.first) if quota.first else calendar.start
    last = parse_month(quota.last) if quota.last else calendar.end
    whole_first, whole_last = (first - calendar.start) % 12 == 0, (last + 1 - calendar.start) % 12 == 0
    dates = {
        "first": None if whole_first else quota.first,
        "last": None if whole_last or last == calendar.end else quota.last,
    }
    return quota.model_copy(update=dates)


def years_covered(fishery: Fishery, quota: Quota) -> Flags:
    return fishery.calendar.years_with(quota.scoped(0, fishery).steps)


def tonnes_by_year(fishery: Fishery, quota: Quota) -> Floats:
    given, years = quota.tonnes, fishery.calendar.fishing_years
    tonnes = [given.get(year, np.nan) for year in years] if isinstance(given, dict) else given
    return np.where(years_covered(fishery, quota), tonnes, np.nan)


def with_tonnes(fishery: Fishery, quota: Quota, tonnes: Floats) -> Quota | None:
    """Set a quota's tonnes, or return None if no year has any. One figure for a run of years is written once."""
    calendar, years = fishery.calendar, fishery.calendar.fishing_years
    widest = undated(fishery, quota)
    possible = years_covered(fishery, widest)
    given = possible & ~np.isnan(tonnes)
    if not given.any():
        return None
    if (least := tonnes[given].min()) < 0:
        raise InputError(f"a quota must be 0 t or more, not {least:g}")
    keys = widest.as_written()
    run, *other_runs = runs_of(given)
    (dates,) = time_keys(calendar, steps_of_years(calendar, years[run.start : run.stop]))
    needed = {"from": possible[: run.start].any(), "to": possible[run.stop :].any()}
    dates = {key: date for key, date in dates.items() if needed[key]}
    if other_runs or tonnes[given].max() > least or dates.keys() & keys.keys():
        return validated(Quota, keys | {"tonnes": {years[year]: float(tonnes[year]) for year in np.flatnonzero(given)}})
    return validated(Quota, keys | dates | {"tonnes": float(least)})
