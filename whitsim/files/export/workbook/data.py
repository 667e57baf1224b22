"""The sheets of data, which have one header row and a row for each time and group, ready to filter or pivot."""

import datetime
from collections import defaultdict
from collections.abc import Sequence
from itertools import compress, product
from typing import Any, NamedTuple, get_args

import numpy as np

from whitsim.errors import InputError
from whitsim.evaluation import tables as standard
from whitsim.evaluation.bands import QUANTILE_NAMES, QUANTILES
from whitsim.evaluation.tables import yearly_bands
from whitsim.files.export.workbook.sheets import MOST_ROWS_PRINTED, ResultsWorkbook, number_format, print_only_the_top
from whitsim.files.xlsx import MOST_ROWS
from whitsim.model.engine.harvest import SPREAD_TOLERANCE
from whitsim.model.fishery import Fishery
from whitsim.model.replicates.ensemble import Futures
from whitsim.model.runs import AnyRun, baseline_of
from whitsim.model.variables import (
    CATCH,
    CATCH_RATE,
    EFFORT,
    EGGS,
    RECRUITMENT,
    VARIABLES,
    Period,
    Variable,
    has_values,
)
from whitsim.presentation.formatting import format_percent
from whitsim.presentation.tables import to_value

_FIRST_EXCEL_YEAR = 1900
_UPTAKE_FORMAT = f"[>={1 - SPREAD_TOLERANCE}]0%;0.0%"
"""A quota that counts as all taken reads 100%."""
_NUMBER_WIDTH, _WIDEST_TEXT = 17, 60


class SheetColumn(NamedTuple):
    """A column of data, which may hold dates, and has one number format for all its rows."""

    heading: str
    values: list[Any]
    num_format: str = ""
    """It is empty for a column of text."""


def write_data_sheet(book: ResultsWorkbook, name: str, columns: list[SheetColumn], printed_whole: bool = True) -> None:
    rows = len(columns[0].values)
    if rows >= MOST_ROWS:
        raise InputError(f"the table {name!r} has more rows than a sheet can hold; save a folder of CSV files instead")
    sheet = book.add_sheet(name)
    numeric = [index for index, column in enumerate(columns) if index > 0 and column.num_format]
    for index, (heading, values, num_format) in enumerate(columns):
        if index in numeric:
            align, width = "right", _NUMBER_WIDTH
        else:
            align, width = "left", max(len(str(value)) for value in {heading, *values}) + 4
        sheet.set_column(index, index, min(width, _WIDEST_TEXT))
        # The indent parts text from a number to its left, and a heading from its filter button.
        sheet.write(0, index, heading, book.header_style(align, indent=1))
        style = book.style(num_format=num_format or "General", align=align, indent=1)
        sheet.write_column(1, index, map(to_value, values), style)
    heading_lines = max(len(column.heading) for column in columns) // (_NUMBER_WIDTH - 2) + 1
    sheet.set_row(0, 15 * heading_lines + 6)
    # The header stays in view, and so do up to two of the columns that name the rows.
    sheet.freeze_panes(1, min(numeric[0], 2) if numeric else 1)
    sheet.autofilter(0, 0, rows, len(columns) - 1)
    sheet.set_landscape()
    sheet.repeat_rows(0)
    if not printed_whole and rows > MOST_ROWS_PRINTED:
        print_only_the_top(sheet, len(columns))


def write_time_series(book: ResultsWorkbook, outcome: AnyRun) -> None:
    """Write a sheet for each period and grouping, such as "Yearly by region"."""
    for period, grouping in product(get_args(Period), get_args(standard.Grouping)):
        name = f"{period.capitalize()}ly {'total' if grouping == 'fishery' else f'by {grouping}'}"
        write_data_sheet(book, name, _time_series(outcome, period, grouping), printed_whole=False)


def _time_series(outcome: AnyRun, period: Period, grouping: standard.Grouping) -> list[SheetColumn]:
    fishery, variables = outcome.fishery, _variables(outcome.fishery, period, grouping)
    runs = {", strategy": outcome, ", baseline": baseline_of(outcome)} if outcome.strategy.rules else {"": outcome}
    tables = {suffix: standard.grouped_table(run, grouping, period, variables) for suffix, run in runs.items()}
    *_, baseline = tables.values()
    columns = _key_columns(baseline, fishery)
    for variable in variables:
        heading, scale = variable.heading(fishery), variable.scale_in(fishery)
        if grouping in ("fishery", "region") and variable.real_cells_only and fishery.cells.hypothetical.any():
            heading += " without hypothetical cells"
        if isinstance(outcome, Futures):
            heading += ", median"
        scaled = {suffix: [value * scale for value in table[variable.name]] for suffix, table in tables.items()}
        num_format = number_format(value for values in scaled.values() for value in values)
        columns += [SheetColumn(heading + suffix, values, num_format) for suffix, values in scaled.items()]
    if grouping == "fleet":
        # Rows in which the fleet does not fish in the baseline are left out.
        fished = np.any([np.array(baseline[key]) > 0 for key in (EFFORT.name, CATCH.name) if key in baseline], axis=0)
        columns = [column._replace(values=list(compress(column.values, fished))) for column in columns]
    return columns


def _variables(fishery: Fishery, period: Period, grouping: standard.Grouping) -> Sequence[Variable]:
    if grouping != "fleet":
        return standard.stock_variables(fishery, period, (EGGS, RECRUITMENT) if period == "year" else (EGGS,))
    wanted = standard.FLEET_VARIABLES if period == "year" else (EFFORT, CATCH, CATCH_RATE)
    return standard.with_releases(fishery, [each for each in wanted if has_values(each, fishery)])


def write_bands(book: ResultsWorkbook, outcome: Futures) -> None:
    """Write the quantiles over the futures, for each year, place and variable."""
    fishery = outcome.fishery
    table = yearly_bands(outcome)
    variables = [VARIABLES[each] for each in table["variable"]]
    names = {row.cell: fishery.cells.in_words(index) for index, row in enumerate(fishery.cells.rows)}
    places = zip(table["region"], table["cell"], strict=True)
    columns = [
        *_key_columns({"fishing_year": table["fishing_year"]}, fishery),
        SheetColumn("Where", [names.get(cell, region or "Whole fishery") for region, cell in places]),
        SheetColumn("Variable", [each.heading(fishery) for each in variables]),
    ]
    for key, share in zip(QUANTILE_NAMES, QUANTILES, strict=True):
        shown = [value * each.scale_in(fishery) for value, each in zip(table[key], variables, strict=True)]
        heading = "Median" if key == "median" else f"{format_percent(share)} of futures are below"
        columns.append(SheetColumn(heading, shown, "#,##0.0"))
    write_data_sheet(book, "Bands", columns, printed_whole=False)


def write_quotas(book: ResultsWorkbook, outcome: AnyRun) -> None:
    table = standard.quota_table(outcome)
    tonnes = number_format(table["quota_t"])
    columns = [
        *_key_columns(table, outcome.fishery),
        SheetColumn("Rule", table["rule"]),
        SheetColumn("Quota (t)", table["quota_t"], tonnes),
        SheetColumn("Landed (t)", table["landed_t"], tonnes),
        SheetColumn("Uptake", table["uptake"], _UPTAKE_FORMAT),
        SheetColumn("Why it was not all taken", table["reason"]),
    ]
    write_data_sheet(book, "Quotas", columns)


def write_known_catches(book: ResultsWorkbook, outcome: AnyRun) -> None:
    fishery, table = outcome.fishery, standard.removals_table(outcome)
    dates = zip(table["year"], table["month"], strict=True)
    tonnes, scopes = number_format(table["catch_t"]), ("cell", "region", "fleet", "sector")
    columns = [
        SheetColumn("When", [month or fishery.calendar.year_in_words(year) for year, month in dates]),
        *(
            SheetColumn(key.capitalize(), ["all" if each == "" else each for each in table[key]])
            for key in scopes
            if any(each != "" for each in table[key])
        ),
        SheetColumn("Known catch (t)", table["catch_t"], tonnes),
        SheetColumn("Landed in the baseline (t)", table["landed_t"], tonnes),
        SheetColumn("Shortfall (t)", table["shortfall_t"], tonnes),
    ]
    write_data_sheet(book, "Known catches", columns)


def _key_columns(table: standard.Columns, fishery: Fishery) -> list[SheetColumn]:
    """Make the columns that say when, where and who."""
    columns = []
    if "month" in table and fishery.calendar.start // 12 >= _FIRST_EXCEL_YEAR:
        dates = [datetime.date.fromisoformat(f"{month}-01") for month in table["month"]]
        columns.append(SheetColumn("Month", dates, "mmm yyyy"))
    elif "month" in table:
        columns.append(SheetColumn("Month", table["month"]))
    else:
        years = [fishery.calendar.year_in_words(year) for year in table["fishing_year"]]
        columns.append(SheetColumn("Fishing year", years))
    columns += [SheetColumn(key.capitalize(), table[key]) for key in ("cell", "region", "fleet") if key in table]
    cells, fleets = fishery.cells, fishery.fleets
    details: dict[str, tuple[str, dict[Any, str]]] = {
        "Name": (
            "cell",
            {row.cell: f"{row.name} (hypothetical)" if row.hypothetical else row.name for row in cells.rows},
        ),
        "Region": ("cell", {row.cell: cells.regions.spelling(row.region) for row in cells.rows}),
        "Sector": ("fleet", dict(zip(fleets.names.names, fleets.sectors.by_row(), strict=True))),
        "Gear": ("fleet", dict(zip(fleets.names.names, fleets.gears.by_row(), strict=True))),
        "Target": (
            "fleet",
            defaultdict(lambda: "not recorded", {row.fleet: row.target for row in fishery.inputs.fleets if row.target}),
        ),
    }
    return columns + [
        SheetColumn(heading, [lookup[each] for each in table[key]])
        for heading, (key, lookup) in details.items()
        if key in table
    ]
