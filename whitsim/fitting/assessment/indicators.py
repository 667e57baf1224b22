"""The report's five performance indicators, as fitted, with their intervals."""

from collections.abc import Sequence

import numpy as np

from whitsim.arrays import Floats
from whitsim.evaluation.notes.run import fishery_cautions
from whitsim.fitting.assessment.blunders import far_off
from whitsim.fitting.assessment.fit import Fit
from whitsim.fitting.assessment.places import (
    TIME_AXES,
    Place,
    conditional,
    last_year,
    last_year_in_words,
    standing_cautions,
    times,
)
from whitsim.fitting.assessment.recording import MOSTLY_HELD
from whitsim.model.calendar import iso_month
from whitsim.model.fishery import Fishery
from whitsim.model.variables import BIOMASS, EGGS, EXPLOITATION_RATE, NUMBERS, RECRUITMENT, Period, Variable
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import format_number
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.tables import Column, Table, column, to_json_types
from whitsim.presentation.wording import listed

INDICATORS = (BIOMASS, RECRUITMENT, EXPLOITATION_RATE, NUMBERS, EGGS)
_MONTHLY = (BIOMASS, EXPLOITATION_RATE, NUMBERS)
_WIDE = 2
"""The ratio of the ends of a year's interval of recruits."""
_NOTES = {
    RECRUITMENT: "Recruits are counted in the fishing year in which they enter, which is not that of their birth."
}


def shown(fit: Fit, variable: Variable, place: Place, by: Period = "year") -> Floats:
    """The estimate and the ends of its interval, in the unit shown [3, period]."""
    return np.array(fit.series(variable, place.cells, by)) * variable.scale_in(fit.history.fishery)


def axis_of(variable: Variable, fishery: Fishery, by: Period = "year") -> Axis:
    return Axis(f"{variable.label_in(fishery)} ({variable.unit_over(fishery, by)})", from_zero=True)


def latest_in_words(fit: Fit, place: Place) -> str:
    year = last_year(fit)
    biomass, rate = (
        list(map(format_number, shown(fit, each, place)[:, year])) for each in (BIOMASS, EXPLOITATION_RATE)
    )
    return (
        f"In {last_year_in_words(fit)}, fishable biomass averaged {biomass[0]} t (95% "
        f"interval {biomass[1]} to {biomass[2]}) and the exploitation rate was {rate[0]}% ({rate[1]} to {rate[2]})."
    )


def indicators_finding(fit: Fit, chosen: Sequence[Place], by: Period, plotted: int = 1) -> Finding:
    """The tables have all the places, and the plots the first few."""
    fishery, first = fit.layout.base, chosen[0]
    calendar, variables = fishery.calendar, INDICATORS if by == "year" else _MONTHLY
    years, months = map(calendar.year_in_words, calendar.fishing_years), map(iso_month, calendar.months.tolist())
    periods, tables, plots = list(years if by == "year" else months), [], []
    figures: dict[str, object] = {"periods": periods}
    for variable in variables:
        by_place = [shown(fit, variable, place, by) for place in chosen]
        axis, values = axis_of(variable, fishery, by), np.concatenate(by_place, axis=1)
        where = [Column("Place", [place.name for place in chosen for _ in periods], "text")] * (len(chosen) > 1)
        numbers = map(column, (f"Estimate ({variable.unit_in(fishery)})", "95% from", "95% to"), values)
        columns = [*where, Column(by.title(), periods * len(chosen), "text"), *numbers]
        tables.append(Table(variable.label_in(fishery), columns, _NOTES.get(variable, "")))
        for place, each in zip(chosen[:plotted], by_place, strict=False):
            title = variable.label_in(fishery) + f", {place.name}" * (plotted > 1)
            plots.append(Plot(title, TIME_AXES[by], axis, _marks(fishery, each, by), _guides(fit, by)))
        ends = map(to_json_types, by_place[0] / variable.scale_in(fishery))
        figures[variable.name] = dict(zip(("estimate", "low", "high"), ends, strict=True))
    cautions = [
        *standing_cautions(fit),
        *far_off(fit),
        conditional(fit),
        *_unseen(fit, first),
        *fishery_cautions(fishery, first.cells),
    ]
    if not (fishery.cells.spawning & first.cells).any() and by == "year":
        cautions.append("No fish spawn here, so there are no eggs.")
    meaning = f"{first.name}. {latest_in_words(fit, first)}"
    return Finding(f"Indicators by {by}", meaning, tables, plots, cautions, figures)


def _marks(fishery: Fishery, values: Floats, by: Period) -> list[Marks]:
    x = times(fishery, by)
    if by == "year" and fishery.calendar.steps % 12:
        # A year cut short is not like the others; the table has it.
        x, values = x[:-1], values[:, :-1]
    return [Marks("band", "95% interval", x, values[1], values[2]), Marks("line", "Estimate", x, values[0])]


def _guides(fit: Fit, by: Period) -> list[Guide]:
    """Where the catches begin and end, if the fishery runs for a year or more beyond them."""
    base, steps = fit.layout.base, fit.seen.entries[0]
    x, length = times(base, by), 12 if by == "year" else 1
    ends = ((int(steps.min()), 0, "Catches begin"), (int(steps.max()), base.calendar.steps - 1, "Catches end"))
    return [Guide("x", x[step // length], label) for step, edge, label in ends if abs(step - edge) >= 12]


def _unseen(fit: Fit, place: Place) -> list[str]:
    base, parameters = fit.layout.base, fit.layout.parameters
    own = [index for index in fit.layout.of_kind("recruitment") if place.cells[parameters[index].cell]]
    cohorts, held = np.array([parameters[index].cohort for index in own]), fit.held[own] > MOSTLY_HELD
    years = {
        cohort: base.calendar.fishing_years.start + int(cohort) - base.ages.first_recruits
        for cohort in np.unique(cohorts)
        if np.average(held[cohorts == cohort], weights=fit.estimates[own][cohorts == cohort]) > 0.5
    }
    words = [base.calendar.year_in_words(year) for year in years.values() if year in base.calendar.fishing_years]
    _, low, high = shown(fit, RECRUITMENT, place)
    every = map(base.calendar.year_in_words, base.calendar.fishing_years)
    wide = [year for year, is_wide in zip(every, high > _WIDE * low, strict=True) if is_wide and year not in words]
    return [
        f"The data say little of the recruits that enter in {listed(words, 6)}: they are held near their cell’s mean."
    ] * bool(words) + [
        f"The recruits that enter in {listed(wide, 6)} are poorly known{' too' * bool(words)}: the 95% interval spans "
        f"a factor of over {_WIDE}."
    ] * bool(wide)
