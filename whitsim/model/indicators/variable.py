"""An indicator as a variable, which plots, maps and analyses use as they do any other."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from whitsim.arrays import Flags, Floats
from whitsim.model.calendar import Calendar, month_in_words
from whitsim.model.fishery import Fishery
from whitsim.model.indicators.arithmetic import Working
from whitsim.model.indicators.definitions import Indicator, term_among, terms_of
from whitsim.model.indicators.formula import Term
from whitsim.model.variables import BIOMASS, VARIABLES, Period, Totals, Variable, has_values
from whitsim.presentation.wording import listed

_SeriesOf = Callable[[Variable], Floats]


@dataclass(frozen=True)
class IndicatorVariable:
    """Its formula is applied to the variables after each is added up, in its own way, and put in its shown unit."""

    name: str
    unit: str
    terms: tuple[tuple[str, Term], ...]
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
        """Those of the chosen cells that count toward any of its variables [cell]."""
        return np.asarray(np.any([each.counted(fishery, cells) for each in self.inputs] or [cells], axis=0))

    def series(self, run: Totals, cells: Flags, by: Period, fleets: Flags | None = None) -> Floats:
        """[step] or [fishing year], and by replicate if the run is. `explained` gives the reason for any NaN."""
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


def _variable(name: str, unit: str, term: Term, others: Mapping[str, Term]) -> IndicatorVariable:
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
