"""The sheets of figures: one header row, and a row for each time and group, ready to filter or pivot."""

import datetime
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import compress, product
from typing import Any, get_args

import numpy as np

from whitsim.errors import InputError
from whitsim.evaluation.bands import QUANTILE_NAMES, QUANTILES
from whitsim.evaluation.tables import standard
from whitsim.evaluation.tables.bands import yearly_bands
from whitsim.files.export.workbook.styles import (
    MOST_ROWS_PRINTED,
    Styles,
    blank_if_missing,
    fit_to_paper,
    number_format,
    print_only_the_top,
)
from whitsim.files.xlsx import HEADER_STYLE, MOST_ROWS, new_sheet
from whitsim.model.engine.harvest import SPREAD_TOLERANCE
from whitsim.model.fishery import Fishery
from whitsim.model.futures.ensemble import Futures
from whitsim.model.runs import AnyRun, baseline_of
from whitsim.model.variables import CATCH, CATCH_RATE, EFFORT, EGGS, RECRUITMENT, VARIABLES, Period, has_values

_FIRST_EXCEL_YEAR = 1900
_UPTAKE_FORMAT = f"[>={1 - SPREAD_TOLERANCE}]0%;0.0%"
"""A quota that counts as all taken reads 100%."""


@dataclass(frozen=True)
class Column:
    heading: str
    values: list[Any]
    form: str = ""
    """The number format; none for text."""


def write_data(book: Any, styles: Styles, outcome: AnyRun) -> None:
    fishery = outcome.fishery
    runs = {"": outcome} if not outcome.strategy.rules else {", strategy": outcome, ", baseline": baseline_of(outcome)}
    for by, grouping in product(get_args(Period), get_args(standard.Grouping)):
        by_fleet = standard.FLEET_VARIABLES if by == "year" else (EFFORT, CATCH, CATCH_RATE)
        variables = standard.of_the_stock(fishery, by, (EGGS, *[RECRUITMENT] * (by == "year")))
        if grouping == "fleet":
            variables = standard.with_releases(fishery, [each for each in by_fleet if has_values(each, fishery)])
        by_run = {suffix: standard.grouped(run, grouping, by, variables) for suffix, run in runs.items()}
        columns = _key_columns(next(iter(by_run.values())), fishery)
        for variable in variables:
            shown = {
                suffix: [value * variable.scale_in(fishery) for value in table[variable.name]]
                for suffix, table in by_run.items()
            }
            form = number_format(value for values in shown.values() for value in values)
            partial = (
                grouping in ("fishery", "region") and variable.real_cells_only and fishery.cells.hypothetical.any()
            )
            heading = variable.heading(fishery) + (" without hypothetical cells" if partial else "")
            heading += ", median" * isinstance(outcome, Futures)
            columns += [Column(heading + suffix, values, form) for suffix, values in shown.items()]
        name = f"{by.capitalize()}ly {'total' if grouping == 'fishery' else f'by {grouping}'}"
        if grouping == "fleet":
            baseline = list(by_run.values())[-1]
            fished = np.any(
                [np.array(baseline[key]) > 0 for key in (EFFORT.name, CATCH.name) if key in baseline], axis=0
            )
            columns = [replace(column, values=list(compress(column.values, fished))) for column in columns]
        write_table(book, styles, name, columns, printed_whole=False)


def write_bands(book: Any, styles: Styles, outcome: AnyRun) -> None:
    if not isinstance(outcome, Futures):
        return
    fishery = outcome.fishery
    table = yearly_bands(outcome)
    variables = [VARIABLES[each] for each in table["variable"]]
    names = {row.cell: fishery.cells.in_words(index) for index, row in enumerate(fishery.cells.rows)}
    places = zip(table["region"], table["cell"], strict=True)
    columns = [
        *_key_columns({"fishing_year": table["fishing_year"]}, fishery),
        Column("Where", [names.get(cell, region or "Whole fishery") for region, cell in places]),
        Column("Variable", [each.heading(fishery) for each in variables]),
    ]
    for key, share in zip(QUANTILE_NAMES, QUANTILES, strict=True):
        shown = [value * each.scale_in(fishery) for value, each in zip(table[key], variables, strict=True)]
        columns.append(Column("Median" if key == "median" else f"{share:.0%} of futures are below", shown, "#,##0.0"))
    write_table(book, styles, "Bands", columns, printed_whole=False)


def write_quotas(book: Any, styles: Styles, outcome: AnyRun) -> None:
    if not outcome.plan.caps:
        return
    table = standard.quotas(outcome)
    form = number_format(table["quota_t"])
    columns = [
        *_key_columns(table, outcome.fishery),
        Column("Rule", table["rule"]),
        Column("Quota (t)", table["quota_t"], form),
        Column("Landed (t)", table["landed_t"], form),
        Column("Uptake", table["uptake"], _UPTAKE_FORMAT),
        Column("Why it was not all taken", table["reason"]),
    ]
    write_table(book, styles, "Quotas", columns)


def write_removals(book: Any, styles: Styles, outcome: AnyRun) -> None:
    if not (fishery := outcome.fishery).known_catches:
        return
    table = standard.removals(outcome)
    dates = zip(table["year"], table["month"], strict=True)
    form, scopes = number_format(table["catch_t"]), ("cell", "region", "fleet", "sector")
    columns = [
        Column("When", [month or fishery.calendar.year_in_words(year) for year, month in dates]),
        *(
            Column(key.capitalize(), ["all" if each == "" else each for each in table[key]])
            for key in scopes
            if any(each != "" for each in table[key])
        ),
        Column("Known catch (t)", table["catch_t"], form),
        Column("Landed in the baseline (t)", table["landed_t"], form),
        Column("Shortfall (t)", table["shortfall_t"], form),
    ]
    write_table(book, styles, "Known catches", columns)


def _key_columns(table: standard.Columns, fishery: Fishery) -> list[Column]:
    """The columns that say when, where and who."""
    columns = []
    if "month" in table and fishery.calendar.start // 12 >= _FIRST_EXCEL_YEAR:
        columns.append(
            Column("Month", [datetime.date.fromisoformat(f"{month}-01") for month in table["month"]], "mmm yyyy")
        )
    elif "month" in table:
        columns.append(Column("Month", table["month"]))
    else:
        columns.append(Column("Fishing year", [fishery.calendar.year_in_words(year) for year in table["fishing_year"]]))
    columns += [Column(key.capitalize(), table[key]) for key in ("cell", "region", "fleet") if key in table]
    cells, fleets = fishery.cells, fishery.fleets
    details: dict[str, tuple[str, dict[Any, str]]] = {
        "Name": ("cell", {row.cell: row.name + " (hypothetical)" * row.hypothetical for row in cells.rows}),
        "Region": ("cell", {row.cell: cells.regions.spelling(row.region) for row in cells.rows}),
        "Sector": ("fleet", dict(zip(fleets.names.names, fleets.sectors.by_row(), strict=True))),
        "Gear": ("fleet", dict(zip(fleets.names.names, fleets.gears.by_row(), strict=True))),
        "Target": (
            "fleet",
            defaultdict(lambda: "not recorded", {row.fleet: row.target for row in fishery.inputs.fleets if row.target}),
        ),
    }
    return columns + [
        Column(heading, [lookup[each] for each in table[key]])
        for heading, (key, lookup) in details.items()
        if key in table
    ]


def write_table(book: Any, styles: Styles, name: str, columns: list[Column], printed_whole: bool = True) -> None:
    rows = len(columns[0].values)
    if rows >= MOST_ROWS:
        raise InputError(f"the table {name!r} has more rows than a sheet can hold; save a folder of CSV files instead")
    sheet = new_sheet(book, name)
    for index, column in enumerate(columns):
        is_number = bool(column.form) and index > 0
        longest = 17 if is_number else max(len(str(value)) for value in {column.heading, *column.values}) + 4
        sheet.set_column(index, index, min(longest, 60))
        # The indent parts text from a number to its left, and a heading from its filter button.
        look = {"align": "right" if is_number else "left", "indent": 1}
        sheet.write(0, index, column.heading, styles(**HEADER_STYLE, **look))
        style = styles(num_format=column.form or "General", **look)
        sheet.write_column(1, index, map(blank_if_missing, column.values), style)
    sheet.set_row(0, 15 * (max(len(column.heading) for column in columns) // 15 + 1) + 6)
    sheet.freeze_panes(1, min(2, next((index for index, column in enumerate(columns) if index and column.form), 1)))
    sheet.autofilter(0, 0, rows, len(columns) - 1)
    sheet.set_landscape()
    sheet.repeat_rows(0)
    fit_to_paper(sheet)
    if not printed_whole and rows > MOST_ROWS_PRINTED:
        print_only_the_top(sheet, len(columns))
