"""From the user's columns to catches by age or length class, times at liberty, and Z against effort."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.core.least_squares import FEWEST_LINE_POINTS
from whitsim.arrays import Floats, Ints
from whitsim.errors import InputError
from whitsim.fitting.core.data import (
    MOST_AGE,
    Sieve,
    amounts_of,
    are_whole,
    common_step,
    counts_of,
    floored,
    groups_of,
    is_rate,
    refuse_codes,
)
from whitsim.fitting.core.length_classes import (
    LengthClasses,
    in_plus_group,
    length_classes,
    require_counts_of_table,
)
from whitsim.fitting.core.units import MILLIMETRES, PER_YEAR, chosen_unit
from whitsim.fitting.mortality.models import CATCH_CURVE_METHODS, LengthToAge
from whitsim.fitting.tags.data import years_at_liberty
from whitsim.presentation.formatting import format_estimate

_OLD_IN_YEARS = 20


@dataclass(frozen=True)
class ChosenRange:
    """The ages or lengths to which a catch curve is fitted. An end that is None is chosen automatically."""

    first: float | None
    last: float | None


def chosen_range(first: float | None, last: float | None, option: str) -> ChosenRange:
    if first is not None and last is not None and first > last:
        raise InputError(
            f"the range starts at {format_estimate(first)}, after its end at {format_estimate(last)}", option
        )
    return ChosenRange(first, last)


@dataclass(frozen=True, eq=False)
class CatchAtAge:
    ages: Floats
    """Each row's age class, in `unit`."""
    catches: Floats
    groups: Mapping[str, Ints]
    """The rows of each group."""
    unit: str
    class_width: float
    are_counts: bool
    """Whether the catches are numbers of fish, and not rates or shares."""
    plus_age: float | None
    """The age class that holds all older fish too, if the file wrote one as in 8+."""
    cautions: Sequence[str]


def catch_at_age(
    age: DataColumn, catch: DataColumn | None, by: DataColumn | None, age_unit: str | None, method: str
) -> CatchAtAge:
    sieve = Sieve(age)
    stated_unit = chosen_unit(age, age_unit, PER_YEAR, sieve.cautions)
    unit = stated_unit or "years"
    sieve.refuse(age, age.values < 0, "and an age cannot be negative")
    sieve.refuse(age, age.values > MOST_AGE * PER_YEAR[unit], f"too old for an age in {unit}; give the unit of age")
    refuse_codes(age, sieve)
    if method == "regression":
        catches = amounts_of(catch, sieve)
    else:
        catches = counts_of(catch, sieve, CATCH_CURVE_METHODS[method])
    groups = groups_of(by, sieve)
    require_counts_of_table(age, catch, groups, "catch")
    are_counts = are_whole(catches[sieve.kept]) and not (catch and is_rate(catch))
    ages, width = _age_classes(age.values, age.values[sieve.kept], catch is not None, PER_YEAR[unit])

    cautions = list(sieve.cautions)
    if (ages != age.values)[sieve.kept].any():
        cautions.append(f"Ages are rounded down to whole {'years' if width == PER_YEAR[unit] else 'numbers'}.")
    if not stated_unit and np.median(age.values[sieve.kept]) > _OLD_IN_YEARS:
        cautions.append(f"{age.name} is taken as years. If it is in months or days, give its unit.")
    if catch and not are_counts:
        cautions.append(f"{catch.name} is not counts of fish, which the weighted and Chapman–Robson methods need.")
    if catch and any(len(np.unique(ages[rows])) < len(rows) for rows in groups.values()):
        cautions.append("Rows of the same age are added together. To keep places or years apart, group by them.")
    plus_age = None
    if (is_plus := sieve.kept & in_plus_group(age)).any():
        plus_age = float(ages[is_plus].min())
        ages = np.minimum(ages, plus_age)
    return CatchAtAge(ages, catches, groups, unit, width, are_counts, plus_age, cautions)


def _age_classes(ages: Floats, kept_ages: Floats, is_table: bool, year: float) -> tuple[Floats, float]:
    """Return each row's age class, and the width of a class. `year` is one year in the unit of age."""
    distinct = np.unique(kept_ages.round(9))
    if are_whole((distinct - distinct[0]) / year):
        return ages, year
    step = common_step(distinct)
    if is_table and step and np.ptp(distinct) / step < 3 * len(distinct):
        return ages, step
    # Fish that are caught through the year have ages of every fraction, but were born in year classes.
    width = year if np.ptp(distinct) >= 2 * year else 1.0
    return floored(ages, width), width


@dataclass(frozen=True, eq=False)
class CatchAtLength:
    classes: LengthClasses
    growth: LengthToAge
    catches: Floats
    """[row]"""
    groups: Mapping[str, Ints]
    plus_length: float | None
    """The length that the file wrote as in 90+. Fish from there up are in no class and no group."""
    cautions: Sequence[str]

    @property
    def ages(self) -> Floats:
        """The age at the middle of each class."""
        return self.growth.ages(self.classes.midpoints)

    @property
    def years_in_class(self) -> Floats:
        return self.growth.ages(self.classes.upper) - self.growth.ages(self.classes.lower)

    def by_class(self, rows: Ints) -> Floats:
        totals = np.bincount(self.classes.of_row[rows], self.catches[rows], len(self.classes.lower))
        return np.asarray(totals, dtype=float)


def catch_at_length(
    length: DataColumn,
    catch: DataColumn | None,
    upper: DataColumn | None,
    by: DataColumn | None,
    growth: LengthToAge,
    width: float | None,
    lengths_are: str | None,
) -> CatchAtLength:
    """Make a length frequency from single fish, or from a table of classes."""
    sieve = Sieve(length, among=~in_plus_group(length))
    sieve.refuse(length, length.values < 0, "and a length cannot be negative")
    catches = amounts_of(catch, sieve)
    _require_unit_of_growth(growth, length.name, length.values[sieve.kept], catches[sieve.kept])
    classes = length_classes(length, upper, catch is not None, sieve, width, lengths_are)
    groups = groups_of(by, sieve)
    require_counts_of_table(length, catch, groups, "catch")
    return CatchAtLength(classes, growth, catches, groups, length.plus_group, [*sieve.cautions, *classes.cautions])


def _require_unit_of_growth(growth: LengthToAge, name: str, lengths: Floats, catches: Floats) -> None:
    """Refuse lengths that cannot be in the unit of the growth curve."""
    longest = float(lengths[catches > 0].max())
    most_are_above = catches[lengths >= growth.asymptote].sum() / catches.sum() > 0.5
    if most_are_above or growth.asymptote > 5 * longest:
        where = "below most of the fish" if most_are_above else "far above every fish"
        raise InputError(
            f"{format_estimate(growth.asymptote)} is {where} ({name} runs to {format_estimate(longest)}); give both "
            "in the same unit, not one in cm and one in mm",
            "linf2" if growth.linf2 else "linf",
        )


@dataclass(frozen=True, eq=False)
class TimesAtLiberty:
    """All times are in years."""

    years: Floats
    """[row]"""
    start: float
    """The least time at liberty that counts."""
    window: float | None
    """How long after `start` returns were followed, if that was limited."""
    groups: Mapping[str, Ints]
    cautions: Sequence[str]


def times_at_liberty(
    liberty: DataColumn, by: DataColumn | None, unit: str | None, least_days: float, most_days: float | None
) -> TimesAtLiberty:
    if most_days is not None and most_days <= least_days:
        raise InputError("it must be more than the least time at liberty", "most_days")
    sieve = Sieve(liberty)
    years, cautions = years_at_liberty(liberty, unit, sieve, least_days, most_days)
    start = least_days / PER_YEAR["days"]
    window = None if most_days is None else most_days / PER_YEAR["days"] - start
    groups = groups_of(by, sieve)
    return TimesAtLiberty(years, start, window, groups, [*sieve.cautions, *cautions])


@dataclass(frozen=True)
class PaulyInputs:
    linf_cm: float
    k: float
    celsius: float


def pauly_inputs(
    linf: float | None, length_unit: str | None, k: float | None, temperature: float | None
) -> PaulyInputs | None:
    """Return None if the user gave nothing for Pauly's equation."""
    if not (linf or k or temperature is not None):
        return None
    if not (linf and k and temperature is not None):
        missing = "linf" if not linf else "k" if not k else "temperature"
        raise InputError("Pauly’s equation needs linf, k and the water’s mean temperature", missing)
    if not length_unit:
        raise InputError("give the unit of linf: Pauly’s equation takes cm, and mm would halve M", "length_unit")
    if not 0 < temperature <= 40:
        raise InputError("Pauly’s equation needs a temperature in °C, above 0 and up to 40", "temperature")
    return PaulyInputs(linf * MILLIMETRES[length_unit] / 10, k, temperature)


@dataclass(frozen=True, eq=False)
class MortalityAndEffort:
    z: Floats
    effort: Floats
    cautions: Sequence[str]


def mortality_and_effort(z: DataColumn, effort: DataColumn) -> MortalityAndEffort:
    sieve = Sieve(z, effort)
    sieve.refuse(z, z.values <= 0, "but total mortality is above 0")
    sieve.refuse(effort, effort.values < 0, "and cannot be negative")
    efforts = effort.values[sieve.kept]
    if len(efforts) < FEWEST_LINE_POINTS or not np.ptp(efforts):
        raise InputError(f"M needs at least {FEWEST_LINE_POINTS} values of Z, under efforts that differ")
    return MortalityAndEffort(z.values[sieve.kept], efforts, sieve.cautions)
