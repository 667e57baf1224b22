"""The pages that give an assessment's estimates: the report's five indicators, and the parameters."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from whitsim.arrays import Floats
from whitsim.evaluation.summary.diagnostics import fishery_cautions
from whitsim.fitting.assessment.data import ReportingArea
from whitsim.fitting.assessment.diagnostics import (
    WIDE,
    assumptions_caution,
    correlated_pairs,
    poor_fit,
    relative_errors,
    standing_cautions,
    uncertain_recruits,
    undetermined_parameters,
)
from whitsim.fitting.assessment.diagnostics_stock import fault_of
from whitsim.fitting.assessment.fit import AssessmentFit, last_year, series_in_display_units
from whitsim.fitting.assessment.provenance import MOSTLY_HELD
from whitsim.fitting.assessment.selectivity import curve_in_words
from whitsim.model.calendar import iso_month
from whitsim.model.fishery import Fishery
from whitsim.model.variables import (
    BIOMASS,
    DEPLETION,
    EGGS,
    EXPLOITATION_RATE,
    NUMBERS,
    RECRUITMENT,
    SPAWNING_BIOMASS,
    Period,
    Variable,
    spawning_words,
)
from whitsim.presentation.findings import Finding, to_json_types
from whitsim.presentation.formatting import MONTH_NAMES, format_number, format_percent
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.tables import Column, Table, column

TIME_AXES = {"year": Axis("Fishing year", "year"), "month": Axis("Year", "year")}
SEASON = Axis("Month", categories=[name[:3] for name in MONTH_NAMES])
_MONTHLY = (BIOMASS, EXPLOITATION_RATE, NUMBERS)
_NOTES = {
    RECRUITMENT: "Recruits are counted in the fishing year in which they enter, which is not that of their birth."
}
_SIZE_GIVEN = "The stock’s size is as given and not estimated, so its status is an assumption and not a finding. "
_MOST_PAIRS = 50
_TABLES = {
    "unfished_recruits": "Stock",
    "start_depletion": "Stock",
    "natural_mortality": "Stock",
    "selectivity": "Selectivity curves",
    "catchability": "Catchability",
    "month_selectivity": "Selectivity",
    "male_selectivity": "Selectivity",
    "cell_factor": "Cell factors",
    "recruitment": "Recruits",
    "deviations": "Recruitment deviations",
    "movement": "Movement",
}
"""The table for each kind of parameter, chosen so that a column's figures are of like size."""


def indicators_of(fishery: Fishery) -> tuple[Variable, ...]:
    """List the report's five indicators; or, for a stock with an unfished level, those that are judged against it."""
    if fishery.has_unfished_recruits:
        return DEPLETION, EGGS, RECRUITMENT, EXPLOITATION_RATE, SPAWNING_BIOMASS, BIOMASS
    return BIOMASS, RECRUITMENT, EXPLOITATION_RATE, NUMBERS, EGGS


def plot_times(fishery: Fishery, by: Period) -> Floats:
    """Return the x values for `TIME_AXES`. A fishing year stands at the calendar year that names it."""
    return np.array(fishery.calendar.fishing_years, dtype=float) if by == "year" else fishery.calendar.months / 12


def last_year_in_words(fit: AssessmentFit) -> str:
    calendar = fit.layout.base.calendar
    return calendar.year_in_words(calendar.fishing_years[last_year(fit)])


def axis_of(variable: Variable, fishery: Fishery, by: Period = "year") -> Axis:
    return Axis(f"{variable.label_in(fishery)} ({variable.unit_over(fishery, by)})", from_zero=True)


def latest_in_words(fit: AssessmentFit, place: ReportingArea) -> str:
    base, year = fit.layout.base, last_year(fit)
    if fault_of(fit):
        return "These values show what the fit did, and are not estimates to rely on."
    if base.has_unfished_recruits and (eggs := series_in_display_units(fit, EGGS, place)[:, year])[0]:
        left = [format_percent(each[year], 0) for each in fit.series(DEPLETION, place.cells, "year")]
        amounts = list(map(format_number, eggs))
        given = "" if fit.layout.of_kind("unfished_recruits") else _SIZE_GIVEN
        return given + (
            f"In {last_year_in_words(fit)}, {spawning_words(base).production} was {left[0]} of its unfished level "
            f"(95% interval {left[1]} to {left[2]}), or {amounts[0]} {EGGS.unit_in(base)} ({amounts[1]} to "
            f"{amounts[2]})."
        )
    biomass, rate = (
        list(map(format_number, series_in_display_units(fit, each, place)[:, year]))
        for each in (BIOMASS, EXPLOITATION_RATE)
    )
    return (
        f"In {last_year_in_words(fit)}, fishable biomass averaged {biomass[0]} t (95% "
        f"interval {biomass[1]} to {biomass[2]}) and the exploitation rate was {rate[0]}% ({rate[1]} to {rate[2]})."
    )


def indicators_finding(fit: AssessmentFit, chosen: Sequence[ReportingArea], by: Period, plotted: int = 1) -> Finding:
    """The tables have all the places, and the plots the first few."""
    fishery, first = fit.layout.base, chosen[0]
    calendar, variables = fishery.calendar, indicators_of(fishery) if by == "year" else _MONTHLY
    years, months = map(calendar.year_in_words, calendar.fishing_years), map(iso_month, calendar.months.tolist())
    periods, tables, plots = list(years if by == "year" else months), [], []
    figures: dict[str, object] = {"periods": periods}
    for variable in variables:
        by_place = [series_in_display_units(fit, variable, place, by) for place in chosen]
        axis, values = axis_of(variable, fishery, by), np.concatenate(by_place, axis=1)
        where = [Column("Place", [place.name for place in chosen for _ in periods], "text")] * (len(chosen) > 1)
        numbers = map(column, (f"Estimate ({variable.unit_in(fishery)})", "95% from", "95% to"), values)
        columns = [*where, Column(by.title(), periods * len(chosen), "text"), *numbers]
        tables.append(Table(variable.label_in(fishery), columns, _NOTES.get(variable, "")))
        for place, each in zip(chosen[:plotted], by_place, strict=False):
            title = variable.label_in(fishery) + f", {place.name}" * (plotted > 1)
            plots.append(Plot(title, TIME_AXES[by], axis, _marks(fishery, each, by), _guides(fit, variable, by)))
        ends = map(to_json_types, by_place[0] / variable.scale_in(fishery))
        figures[variable.name] = dict(zip(("estimate", "low", "high"), ends, strict=True))
    cautions = [
        *standing_cautions(fit),
        *poor_fit(fit),
        assumptions_caution(fit),
        *uncertain_recruits(fit, first),
        *fishery_cautions(fit.fishery if fishery.has_unfished_recruits else fishery, first.cells),
    ]
    if not (fishery.cells.spawning & first.cells).any() and by == "year":
        cautions.append("No fish spawn here, so there are no eggs.")
    meaning = f"{first.name}. {latest_in_words(fit, first)}"
    return Finding(f"Indicators by {by}", meaning, tables, plots, cautions, figures)


def _marks(fishery: Fishery, values: Floats, by: Period) -> list[Marks]:
    x = plot_times(fishery, by)
    if by == "year" and fishery.calendar.steps % 12:
        # A year cut short is not like the others; the table has it.
        x, values = x[:-1], values[:, :-1]
    return [Marks("band", "95% interval", x, values[1], values[2]), Marks("line", "Estimate", x, values[0])]


def _guides(fit: AssessmentFit, variable: Variable, by: Period) -> list[Guide]:
    """Mark where the observations begin and end, if the fishery runs on a year beyond, and any target and limit."""
    base, (first, last) = fit.layout.base, fit.observations.span
    x, length = plot_times(base, by), 12 if by == "year" else 1
    what = "Observations" if fit.observations.indices or fit.observations.compositions else "Catches"
    ends = ((first, 0, f"{what} begin"), (last, base.calendar.steps - 1, f"{what} end"))
    guides = [Guide("x", x[step // length], label) for step, edge, label in ends if abs(step - edge) >= 12]
    if variable is DEPLETION and base.settings.status_basis == "unfished":
        levels = ("Target", base.settings.target_eggs), ("Limit", base.settings.limit_eggs)
        guides += [Guide("y", 100 * share, name) for name, share in levels]
    return guides


def parameter_figures(fit: AssessmentFit) -> dict[str, dict[str, Any]]:
    """Return the estimates by keys such as "recruitment.CELL.COHORT", with the sigmas last."""
    base, (low, high) = fit.layout.base, fit.intervals
    cells, fleets = base.cells.ids.names, base.fleets.names.names
    keys: list[tuple[object, ...]] = [
        (
            each.kind,
            None if each.cell is None else cells[each.cell],
            None if each.fleet is None else fleets[each.fleet],
            each.cohort,
            each.month,
        )
        for each in fit.layout.parameters
    ]
    keys += [each.key(base.inputs) for each in fit.layout.curves]
    keys += [("movement", each.age, each.from_cell, each.to_cell) for each in fit.layout.routes]
    rows = np.column_stack([fit.estimates, fit.standard_errors, low, high, fit.penalty_share]).tolist()
    figures = {
        ".".join(str(part) for part in key if part is not None): dict(
            zip(("estimate", "se", "low", "high", "held"), row, strict=True)
        )
        for key, row in zip(keys, rows, strict=True)
    }
    for (cell, fleet), sigma, size in zip(fit.observations.pairs, fit.sigmas, fit.likelihood.sizes, strict=True):
        figures[f"sigma.{cells[cell]}.{fleets[fleet]}"] = {
            "estimate": float(sigma),
            "se": float(sigma / np.sqrt(2 * size + 2)),
        }
    return figures


def parameters_finding(fit: AssessmentFit, place: ReportingArea) -> Finding:
    """Describe the parameters of the area's cells, and those that all cells share."""
    layout, (low, high), spreads = fit.layout, fit.intervals, relative_errors(fit)
    cells = [each.cell for each in layout.parameters] + [None] * (len(layout) - len(layout.parameters))
    own = [index for index, cell in enumerate(cells) if cell is None]
    own += [index for index, cell in enumerate(cells) if cell is not None and place.cells[cell]]
    if not fit.converged:
        last = [
            Column("Parameter", [layout.names[each] for each in own], "text"),
            Column("Last value", fit.estimates[own].tolist()),
        ]
        meaning = f"{place.name}. Where the search stopped."
        return Finding("Parameters", meaning, [Table("Last values", last)], [], standing_cautions(fit))

    def table(title: str, rows: list[int]) -> Table:
        columns = [
            Column("Parameter", [layout.names[each] for each in rows], "text"),
            *(
                Column(name, each[rows].tolist(), alike=title == "Catchability")
                for name, each in (("Estimate", fit.estimates), ("95% from", low), ("95% to", high))
            ),
            Column("Standard error", spreads[rows].tolist(), "percent"),
            Column("Held", fit.penalty_share[rows].round(3).tolist(), "percent"),
        ]
        return Table(
            title, columns, "Held is the share of what is known of it that comes from a penalty, not the data."
        )

    kinds = [_TABLES[kind] for kind in layout.kinds]
    weak = [each for each in own if fit.penalty_share[each] > MOSTLY_HELD or spreads[each] > WIDE]
    groups = {title: [each for each in own if kinds[each] == title] for title in _TABLES.values()}
    groups["Poorly determined"] = sorted(weak, key=lambda each: -spreads[each])
    tables = [table(title, rows) for title, rows in groups.items() if rows]
    if tied := [pair for pair in correlated_pairs(fit) if pair[0] in own or pair[1] in own][:_MOST_PAIRS]:
        pairs = [
            Column(name, [layout.names[pair[:2][side]] for pair in tied], "text")
            for side, name in enumerate(("Parameter", "With"))
        ]
        tables.append(Table("Strongest correlations", [*pairs, Column("Correlation", [pair[2] for pair in tied])]))
    strong = len(own) - len(weak)
    meaning = (
        f"{place.name}. Of the {len(own):,} parameters that apply here, {strong:,} {'is' if strong == 1 else 'are'} "
        f"determined by the data to a standard error of {WIDE:.0%} or less."
    )
    if len(own) == 1:
        meaning = f"{place.name}. The one parameter has a standard error of {format_percent(spreads[own[0]], 0)}."
    cautions = [*standing_cautions(fit), *undetermined_parameters(fit), assumptions_caution(fit)]
    return Finding(
        "Parameters", meaning, tables, [*_curve_plots(fit), *_deviation_plots(fit), *_season_plots(fit)], cautions
    )


def _curve_plots(fit: AssessmentFit) -> list[Plot]:
    inputs, plots = fit.fishery.inputs, []
    rows = [inputs.curves[index] for index in dict.fromkeys(each.row for each in fit.layout.curves)]
    scales = {
        "length": (np.linspace(0, max(row.linf for row in inputs.growth), 100), Axis("Length (mm)")),
        "age": (fit.fishery.ages_in_years, Axis("Age (whole years)")),
    }
    for by, (x, axis) in scales.items():
        own = enumerate(row for row in rows if row.by == by)
        if marks := [Marks("line", curve_in_words(row), x, row.curve(x), colour=index) for index, row in own]:
            plots.append(Plot(f"Selectivity by {by}", axis, Axis("Selectivity", "percent", from_zero=True), marks))
    return plots


def _deviation_plots(fit: AssessmentFit) -> list[Plot]:
    if not (own := fit.layout.of_kind("deviations")):
        return []
    cohorts, (low, high) = np.array([fit.layout.parameters[each].cohort for each in own], dtype=float), fit.intervals
    marks = [Marks("points", "Estimate and 95% interval", cohorts, fit.estimates[own], errors=(low[own], high[own]))]
    y = Axis("Recruits over those expected of their spawners", from_zero=True)
    return [Plot("Recruitment deviations", Axis("Cohort", "year"), y, marks, [Guide("y", 1)])]


def _season_plots(fit: AssessmentFit) -> list[Plot]:
    if not (own := fit.layout.of_kind("month_selectivity")):
        return []
    months = np.array([(fit.layout.parameters[each].month or 1) - 1 for each in own])
    values = np.tile(fit.layout.base.settings.month_selectivity, (3, 1))
    values[:, months] = [each[own] for each in (fit.estimates, *fit.intervals)]
    marks = [Marks("points", "Estimate and 95% interval", np.arange(12.0), values[0], errors=(values[1], values[2]))]
    return [Plot("Selectivity by month", SEASON, Axis("Selectivity"), marks, [Guide("y", 1)])]
