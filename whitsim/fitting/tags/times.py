"""Times at liberty in years, whatever unit they were written in."""

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.fitting.core.rows import Sieve
from whitsim.fitting.core.units import PER_YEAR, chosen_unit, unit_of
from whitsim.presentation.formatting import format_estimate

_LONGEST_TYPICAL_YEARS = 25
_LONG_TYPICAL_YEARS = 5


def in_years(column: DataColumn, unit: str | None, cautions: list[str]) -> Floats:
    """In the unit given, or else the one that the column's name states, or else already in years."""
    return column.values / PER_YEAR[chosen_unit(column, unit, PER_YEAR, cautions) or "years"]


def years_at_liberty(
    liberty: DataColumn, unit: str | None, sieve: Sieve, least_days: float, most_days: float | None
) -> tuple[Floats, list[str]]:
    """Of every row, with cautions. Rows outside the limits leave the sieve."""
    cautions: list[str] = []
    years = in_years(liberty, unit, cautions)
    sieve.drop(years < 0, f"with a negative {liberty.name}")
    if not (unit or unit_of(liberty, PER_YEAR)):
        typical = float(np.median(years[sieve.kept]))
        if typical > _LONGEST_TYPICAL_YEARS:
            raise InputError(
                f"{liberty.name} is typically {format_estimate(typical)}, too long for years; say if it is days or "
                "months",
                "liberty_unit",
            )
        if typical > _LONG_TYPICAL_YEARS or not (years[sieve.kept] % 1).any():
            cautions.append(f"{liberty.name} is taken as years. If it is in months or days, give its unit.")
    # A time that was turned into years and rounded must not fall just outside a limit in days.
    days = (years * PER_YEAR["days"]).round(2)
    sieve.drop(days < least_days, f"at liberty for under {format_estimate(least_days)} days")
    if most_days is not None:
        sieve.drop(days > most_days, f"at liberty for over {format_estimate(most_days)} days")
    return years, cautions
