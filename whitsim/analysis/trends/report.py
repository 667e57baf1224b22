"""The findings of trends in catch, effort and catch rate, for a run and for a logbook."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.core.diagnostics import Dependence, dependence_cautions
from whitsim.analysis.core.report import p_caution, p_columns
from whitsim.analysis.trends.data import (
    ALL_REGIONS,
    UNGROUPED,
    LogbookTotals,
    YearlyTotals,
    chosen_years,
    logbook_totals,
    run_totals,
)
from whitsim.analysis.trends.diagnostics import end_year_caveats, logbook_cautions, run_cautions, trend_dependence
from whitsim.analysis.trends.fit import GearTrends, YearlyTrend, fit_trends
from whitsim.model.outcome import Outcome
from whitsim.presentation.findings import Figures, Finding, to_json_types
from whitsim.presentation.formatting import format_percent
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.tables import Table, column, columns_of
from whitsim.presentation.wording import listed

_MEASURES = {"effort": "Effort", "catch_rate": "Catch rate", "catch": "Catch"}
_MOST_LINES = 8
_STEADY_CHANGE = 5e-4
_SIGNIFICANCE = 0.05


def fishery_trends(
    outcome: Outcome,
    *,
    gear: str | None = None,
    region: str | None = None,
    first_year: int | None = None,
    last_year: int | None = None,
) -> Finding:
    """Report the trends of a run by whole calendar years. One region is split into its cells.

    None stands for every gear, every region or every year. The names are those of `fishery.fleets.gears.names` and
    `fishery.cells.regions.names`.
    """
    all_gears = outcome.fishery.fleets.gears
    years = chosen_years(outcome.fishery.calendar, first_year, last_year)
    gears = np.arange(len(all_gears)) if gear is None else np.array([all_gears.position(gear, "gear")])
    return _trend_finding(run_totals(outcome, years, gears, region), run_cautions(outcome, years, gears))


def logbook_trends(
    catch: DataColumn, effort: DataColumn, gear: DataColumn | None = None, region: DataColumn | None = None
) -> Finding:
    """Report the trends of a user's own rows of catch and effort."""
    logbook = logbook_totals(catch, effort, gear, region)
    return _trend_finding(logbook.totals, [*logbook.cautions, *logbook_cautions(logbook)], logbook)


def _trend_finding(totals: YearlyTotals, cautions: list[str], logbook: LogbookTotals | None = None) -> Finding:
    results = fit_trends(totals)
    records, dependences = [], []
    for result in results:
        record: Figures = {"region": result.region, "gear": result.gear, "source": result.source}
        for measure, trend in result.trends.items():
            dependence = trend_dependence(trend, result.source != "observed")
            record[measure] = _trend_record(trend, dependence)
            dependences.append(dependence)
        records.append(record)
    year_records = [
        {"year": year, "region": result.region, "gear": result.gear}
        | {measure: trend.values[index] for measure, trend in result.trends.items()}
        for result in results
        for index, year in enumerate(totals.years.tolist())
    ]

    sources = {result.source for result in results}
    cautions = [*cautions, *dependence_cautions(*dependences)]
    if sources != {"observed"}:
        what = "catch and catch rate are" if totals.has_effort else "catch is"
        cautions.insert(0, f"Where no catch was observed, the {what} simulated, and marked so.")
    if totals.has_effort:
        cautions.append(
            "Effort is not adjusted for better gear or skill, which raise catch rates without any more fish."
        )

    # The plots have a line for each gear or, where there is only one gear, for each of its regions.
    gears = _largest_first([each for each in results if len(totals.regions) == 1 or each.region == totals.total_name])
    by_region = len(gears) == 1 and len(results) > 1
    plotted = results[:-1] if by_region else gears
    if len(plotted) > _MOST_LINES:
        plotted = _largest_first(plotted)[:_MOST_LINES]
        cautions.append(f"The plots show the {_MOST_LINES} largest by catch.")
    lines = [(each.region if by_region else each.gear, each) for each in plotted]

    measures = list(_MEASURES) if totals.has_effort else ["catch"]
    tables = [_trend_table(totals, records, measure) for measure in measures]
    first, last = totals.years[[0, -1]]
    figures = {"first_year": first, "last_year": last, "units": totals.units, "trends": records, "years": year_records}
    return Finding(
        f"Fishery trends, {first} to {last}",
        _trends_in_words(gears, totals, logbook),
        [*tables, _yearly_table(totals, results, year_records, measures)],
        [_trend_plot(totals, lines, each, sources) for each in ("catch", "effort", "catch_rate") if each in measures],
        cautions,
        to_json_types(figures),
    )


def _largest_first(results: Sequence[GearTrends]) -> list[GearTrends]:
    return sorted(results, key=lambda result: -result.total_catch)


def _trend_record(trend: YearlyTrend, dependence: Dependence | None) -> Figures:
    slope = trend.slope
    return {
        "mean": trend.mean,
        "slope": slope.estimate if slope else None,
        "se": slope.se if slope else None,
        "p": slope.p if slope else None,
        **p_caution(dependence),
        "n": trend.n,
        "first": trend.values[0],
        "last": trend.values[-1],
        "change": trend.change,
    }


def _heading(totals: YearlyTotals, measure: str) -> str:
    return f"{_MEASURES[measure]} ({totals.units[measure]})" if totals.units[measure] else _MEASURES[measure]


def _region_heading(totals: YearlyTotals) -> str:
    return "Place" if totals.parent_region else "Region"


def _trend_table(totals: YearlyTotals, records: Sequence[Figures], measure: str) -> Table:
    rows = [record | record[measure] for record in records]
    columns = columns_of(rows, ("gear", "Gear", "text"), ("region", _region_heading(totals), "text"))
    if measure != "effort":
        columns += columns_of(rows, ("source", "Catch is", "text"))
    columns += columns_of(
        rows,
        ("mean", "Mean", "number"),
        ("first", f"In {totals.years[0]}", "number"),
        ("last", f"In {totals.years[-1]}", "number"),
        ("change", "Change", "percent"),
        ("slope", "Trend a year", "number"),
        ("se", "Standard error", "number"),
    )
    columns += p_columns(rows)
    note = "The trend is the slope of a line through every year; the change compares only the first and the last."
    if any(None in each.values for each in columns):
        note += (
            " A blank has no value: a catch rate needs effort, a change a first year above 0, a trend 3 years, "
            "and p some scatter."
        )
    return Table(_heading(totals, measure), columns, note)


def _yearly_table(
    totals: YearlyTotals, results: Sequence[GearTrends], records: Sequence[Figures], measures: Sequence[str]
) -> Table:
    columns = [
        column("Year", [str(record["year"]) for record in records], "text"),
        *columns_of(records, ("gear", "Gear", "text"), ("region", _region_heading(totals), "text")),
        column("Catch is", [result.source for result in results for _ in totals.years], "text"),
        *(column(_heading(totals, measure), [record[measure] for record in records]) for measure in reversed(measures)),
    ]
    rate = ", and so is a catch rate with no effort" if totals.has_effort else ""
    return Table("By year", columns, f"A year with no record is blank{rate}.")


def _trend_plot(totals: YearlyTotals, lines: Sequence[tuple[str, GearTrends]], measure: str, sources: set[str]) -> Plot:
    years, marks = totals.years.astype(float), []
    for colour, (name, result) in enumerate(lines):
        trend = result.trends[measure]
        marks.append(Marks("line", name, years, trend.values, colour=colour))
        if trend.line:
            ends = trend.line.x[[0, -1]]
            marks.append(Marks("dashes", "", ends, trend.line.at(ends), colour=colour))
    if any(each.kind == "dashes" for each in marks):
        marks.append(Marks.legend_entry("dashes", "Trend", years, None if len(lines) > 1 else 0))
    first = lines[0][1].trends[measure]
    guides = [Guide("y", first.mean, "long-term mean")] if len(lines) == 1 and first.n else []
    title = _MEASURES[measure]
    if measure != "effort" and sources != {"observed"}:
        title += ", simulated" if sources == {"simulated"} else ", part simulated"
    return Plot(title, Axis("Year", "year"), Axis(_heading(totals, measure), from_zero=True), marks, guides)


def _trends_in_words(gears: Sequence[GearTrends], totals: YearlyTotals, logbook: LogbookTotals | None) -> str:
    """Describe the first of the gears, which has the largest catch."""
    largest, trends = gears[0], gears[0].trends
    # The reader of a monthly logbook may expect fishing years.
    scope = "By calendar year, from" if logbook and logbook.is_monthly else "From"
    scope += f" {totals.years[0]} to {totals.years[-1]}"
    if largest.gear != UNGROUPED:
        scope += f" for {largest.gear} (the largest catch)" if len(gears) > 1 else f" for {largest.gear}"
    if largest.region not in (UNGROUPED, ALL_REGIONS):
        scope += f" in {largest.region}"
    catch = "catch" if largest.source == "observed" else f"{largest.source} catch"
    changes = [f"the {catch} {_change_in_words(trends['catch'])}"]
    if trends["effort"].n:
        effort, rate = _change_in_words(trends["effort"]), _change_in_words(trends["catch_rate"])
        changes = [f"effort {effort}", f"the {catch} rate {rate}", *changes]
    sentences = [f"{scope}, {listed(changes)}."]
    if disagreements := _where_trends_disagree(trends):
        sentences.append(f"But those are two single years: {', and '.join(disagreements)}.")
    if logbook:
        sentences += end_year_caveats(logbook, totals.gears.index(largest.gear))
    return " ".join(sentences)


def _change_in_words(trend: YearlyTrend) -> str:
    if math.isnan(trend.change):
        return "cannot be compared"
    if abs(trend.change) < _STEADY_CHANGE:
        return "held steady"
    return f"{'rose' if trend.change > 0 else 'fell'} by {format_percent(abs(trend.change))}"


def _where_trends_disagree(trends: Mapping[str, YearlyTrend]) -> list[str]:
    """Say which changes from the first year to the last are not borne out by the line through all the years."""
    unclear, contrary = [], []
    for measure, trend in trends.items():
        if trend.slope and abs(trend.change) >= _STEADY_CHANGE:
            if trend.slope.p >= _SIGNIFICANCE:
                unclear.append(_MEASURES[measure].lower())
            elif trend.change * trend.slope.estimate < 0:
                contrary.append(_MEASURES[measure].lower())
    clauses = []
    if contrary:
        clauses.append(f"the trend in {listed(contrary)} runs the other way")
    if unclear:
        clauses.append(f"there is no clear trend in {listed(unclear, joiner='or')}")
    return clauses
