"""An indicator as it is stored, and as a variable that plots, maps and analyses use as they do any other."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from graphlib import CycleError, TopologicalSorter
from typing import Annotated

import numpy as np
from pydantic import AfterValidator

from whitsim.arrays import Flags, Floats
from whitsim.errors import InputError, unknown
from whitsim.model.calendar import Calendar, month_in_words
from whitsim.model.fishery import Fishery
from whitsim.model.indicators.formula import FUNCTIONS, RESERVED, Expression, Working, parse
from whitsim.model.variables import BIOMASS, VARIABLES, Period, Totals, Variable, has_values
from whitsim.presentation.wording import listed
from whitsim.records import Record

_MOST = 100
_MOST_OPERATIONS = 1000
_SeriesOf = Callable[[Variable], Floats]


def _name(text: str) -> str:
    name = "_".join(text.split())
    if not name:
        raise ValueError("must not be empty")
    if not re.fullmatch(r"[A-Za-z]\w{0,39}", name, re.ASCII):
        raise ValueError("must start with a letter, and have at most 40 letters (a to z), digits and underscores")
    return name


def _unit(text: str) -> str:
    if len(text) > 40:
        raise ValueError("must be 40 characters or fewer")
    return " ".join(text.split())


class Indicator(Record):
    """A named formula of the output variables.

    Parameters
    ----------
    name : str
        Spaces become underscores. Other formulas may use the name in any letter case.
    formula : str
        Arithmetic on variables and other indicators, in the units that the window shows.
    unit : str, optional
        The unit to show beside its values.

    Examples
    --------
    >>> import whitsim
    >>> whitsim.Indicator(name="share taken", formula="catch_t / biomass_t").name
    'share_taken'
    """

    name: Annotated[str, AfterValidator(_name)]
    formula: Annotated[str, AfterValidator(lambda text: " ".join(text.split()))]
    unit: Annotated[str, AfterValidator(_unit)] = ""


def check_indicators(indicators: Sequence[Indicator]) -> None:
    """Raise an `InputError` unless each has a name of its own and a formula that can be worked out."""
    terms_of(indicators)


def terms_of(indicators: Sequence[Indicator]) -> dict[str, Expression]:
    """Return each indicator's formula by its name in lower case, after those of the indicators that it uses."""
    if len(indicators) > _MOST:
        raise InputError(f"a project can have at most {_MOST} indicators")
    spellings = {each.name.lower(): each.name for each in indicators}
    terms: dict[str, Expression] = {}
    for each in indicators:
        name, place = each.name.lower(), f"indicator {each.name!r}"
        if name in RESERVED or name in terms:
            raise _taken(each.name, "another indicator" if name in terms else "")
        try:
            terms[name] = term_among(each.formula, indicators)
        except InputError as error:
            raise InputError(error.cause, f"{place}, formula") from None
    if sum(term.operations() for term in terms.values()) > _MOST_OPERATIONS:
        raise InputError(f"a project's indicators can have at most {_MOST_OPERATIONS:,} operations between them")
    try:
        order = list(TopologicalSorter({name: term.names() for name, term in terms.items()}).static_order())
    except CycleError as error:
        first, *rest = (spellings[name] for name in reversed(error.args[1]))
        cause = f"goes round in a circle: {first} uses {', which uses '.join(rest)}"
        raise InputError(cause, f"indicator {first!r}, formula") from None
    return {name: terms[name] for name in order if name in terms}


def _taken(name: str, by: str = "") -> InputError:
    what = by or ("a variable" if name.lower() in VARIABLES else "a function")
    return InputError(f"{name} is already the name of {what}", f"indicator {name!r}, name")


def term_among(formula: str, indicators: Sequence[Indicator]) -> Expression:
    """A formula that uses only the output variables and these indicators."""
    term, known = parse(formula), {name.lower(): name for name in (*VARIABLES, *(each.name for each in indicators))}
    for name in term.names():
        if name not in known:
            raise InputError(unknown("variable", name, known.values()))
    return term


def with_indicator(indicators: Sequence[Indicator], new: Indicator, index: int | None) -> tuple[Indicator, ...]:
    """Add an indicator, or put it in the place of another."""
    had = [each.name.lower() for each in indicators]
    if new.name.lower() in {*VARIABLES, *FUNCTIONS}.difference(had):
        raise _taken(new.name)
    if index is None:
        changed = (*indicators, new)
    else:
        if new.name.lower() != indicators[index].name.lower():
            _refuse_if_used(indicators, index, "renamed")
        changed = (*indicators[:index], new, *indicators[index + 1 :])
    check_indicators(changed)
    return changed


def without_indicator(indicators: Sequence[Indicator], index: int) -> tuple[Indicator, ...]:
    _refuse_if_used(indicators, index, "deleted")
    return (*indicators[:index], *indicators[index + 1 :])


def _refuse_if_used(indicators: Sequence[Indicator], index: int, change: str) -> None:
    name = indicators[index].name
    if users := [each.name for each in indicators if name.lower() in parse(each.formula).names()]:
        raise InputError(
            f"{name} cannot be {change} while it is used by {listed(users, 5)}", f"indicator {name!r}, name"
        )


@dataclass(frozen=True)
class IndicatorVariable:
    """Its formula is applied to the variables after each is added up, in its own way, and put in its shown unit."""

    name: str
    unit: str
    terms: tuple[tuple[str, Expression], ...]
    """The formula of each indicator that it needs, once and in order of working, and then its own."""
    inputs: tuple[Variable, ...]

    @property
    def by_fleet(self) -> bool:
        """A choice of fleets narrows those of its variables that have fleets."""
        return any(each.by_fleet for each in self.inputs)

    def label_in(self, fishery: Fishery) -> str:
        return self.name

    def scale_in(self, fishery: Fishery) -> float:
        return 1.0

    def unit_in(self, fishery: Fishery) -> str:
        return self.unit or "no unit"

    def unit_over(self, fishery: Fishery, by: Period) -> str:
        return self.unit_in(fishery)

    def heading(self, fishery: Fishery) -> str:
        return f"{self.name} ({self.unit_in(fishery)})"

    def counted(self, fishery: Fishery, cells: Flags) -> Flags:
        """Mark the chosen cells that count toward any of its variables."""
        return np.asarray(np.any([each.counted(fishery, cells) for each in self.inputs] or [cells], axis=0))

    def series(self, run: Totals, cells: Flags, by: Period, fleets: Flags | None = None) -> Floats:
        """Return it by step or fishing year, and by replicate if the run is. `explained` says why any is NaN."""
        return self._work_out(lambda each: each.series(run, cells, by, fleets), run.fishery, by)[0]

    def averages(self, run: Totals, cells: Flags, years: range, fleets: Flags | None = None) -> Floats:
        """The mean of its yearly values, which is NaN if any is missing [replicate]."""
        first = years.start - run.fishery.calendar.fishing_years.start
        return np.asarray(self.series(run, cells, "year", fleets)[first : first + len(years)].mean(axis=0))

    def average(self, run: Totals, cells: Flags, years: range, fleets: Flags | None = None) -> float:
        return self.averages(run, cells, years, fleets).item()

    def explained(self, run: Totals, cells: Flags, by: Period, fleets: Flags | None = None) -> tuple[Floats, list[str]]:
        """The series, and a sentence for each reason that some of it is missing."""
        return self.explain(lambda each: each.series(run, cells, by, fleets), run.fishery, by)

    def explain(self, series_of: _SeriesOf, fishery: Fishery, by: Period) -> tuple[Floats, list[str]]:
        """The same from the series of its variables, which may have more axes after time."""
        values, gaps = self._work_out(series_of, fishery, by)
        return values, [f"{reason} {_when(where, fishery.calendar, by)}." for reason, where in gaps.items()]

    def _work_out(self, series_of: _SeriesOf, fishery: Fishery, by: Period) -> tuple[Floats, dict[str, Flags]]:
        inputs = {each.name: series_of(each) * each.scale_in(fishery) for each in self.inputs}
        # A formula of numbers alone takes its shape from any variable.
        like = next(iter(inputs.values())) if inputs else series_of(BIOMASS)
        working = Working(inputs, like.shape, by)
        for name, term in self.terms:
            values = working.known[name] = working.value(term)
        return values, working.gaps


AnyVariable = Variable | IndicatorVariable


def _when(where: Flags, calendar: Calendar, by: Period) -> str:
    flat = where.reshape(len(where), -1)
    found = np.flatnonzero(flat.any(axis=1)).tolist()
    partly = "" if flat[found].all() else " (not everywhere)"
    if len(found) == len(where):
        return f"throughout the run{partly}"
    if by == "year":
        return f"in {listed([calendar.year_in_words(calendar.fishing_years[index]) for index in found], 3)}{partly}"
    return f"in {listed([month_in_words(calendar.start + index) for index in found], 3)}{partly}"


def _variable(name: str, unit: str, term: Expression, others: Mapping[str, Expression]) -> IndicatorVariable:
    needed = set(term.names())
    for other in reversed(list(others)):
        if other in needed:
            needed.update(others[other].names())
    terms = (*((other, each) for other, each in others.items() if other in needed), (name.lower(), term))
    inputs = tuple(each for each in VARIABLES.values() if each.name in needed and each.name not in others)
    return IndicatorVariable(name, unit, terms, inputs)


@lru_cache(maxsize=4)
def _variables(indicators: tuple[Indicator, ...]) -> dict[str, IndicatorVariable]:
    terms = terms_of(indicators)
    return {each.name: _variable(each.name, each.unit, terms[each.name.lower()], terms) for each in indicators}


def variables_with(indicators: Sequence[Indicator]) -> dict[str, AnyVariable]:
    """The output variables and then the indicators, by name."""
    return {**VARIABLES, **_variables(tuple(indicators))}


def variables_offered(fishery: Fishery, indicators: Sequence[Indicator]) -> dict[str, AnyVariable]:
    """The same, less the variables that have no value anywhere in this fishery."""
    variables = variables_with(indicators).items()
    return {name: each for name, each in variables if not isinstance(each, Variable) or has_values(each, fishery)}


def formula_variable(formula: str, indicators: Sequence[Indicator]) -> IndicatorVariable:
    return _variable(formula, "", term_among(formula, indicators), terms_of(indicators))


def explained_series(
    text: str, indicators: Sequence[Indicator], outcome: Totals, cells: Flags, by: Period
) -> tuple[Floats, list[str]]:
    """The series of a variable, an indicator or a formula, and the reasons for a formula's missing values."""
    term = term_among(text, indicators)
    if term.kind == "name" and term.text.lower() in VARIABLES.keys() - terms_of(indicators).keys():
        return VARIABLES[term.text.lower()].series(outcome, cells, by), []
    return formula_variable(text, indicators).explained(outcome, cells, by)
