"""A run's two sheets of Excel charts, each above the figures that it draws: the standard series, and their changes."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from whitsim.arrays import Floats
from whitsim.evaluation.bands import bands, median_series
from whitsim.evaluation.colours import BASELINE_COLOUR, REGION_COLOURS, STRATEGY_COLOUR, parts_drawn
from whitsim.evaluation.reference_points import egg_levels
from whitsim.evaluation.summary.diagnostics import RATE_UNDER_A_LIMIT, fishery_cautions, what_is_drawn
from whitsim.evaluation.summary.evaluate import is_comparable, summarise, yearly_changes, years_in_force
from whitsim.evaluation.summary.report import basis_of
from whitsim.files.export.workbook.sheets import (
    AXIS_TITLE_FONT,
    GRIDLINES,
    GUIDE_COLOUR,
    ROW_PIXELS,
    PageSheet,
    ResultsWorkbook,
    number_format,
)
from whitsim.model.fishery import Fishery
from whitsim.model.replicates.ensemble import Futures
from whitsim.model.runs import AnyRun, baseline_of
from whitsim.model.variables import CATCH, EGGS, EXPLOITATION_RATE, Variable, biomass_variable, standard_series
from whitsim.presentation.tables import EXCEL_CHANGE_FORMAT, Value, to_value

_CHART_ROWS = 19
_CHART_HEIGHT = _CHART_ROWS * ROW_PIXELS - 8
_COLUMNS, _COLUMN_WIDTH, _COLUMN_PIXELS = 14, 12, 89
_CHANGES_WIDTHS, _CHANGES_PIXELS = (12, 12, 12, 12, 3, 36, 12), 720
_MOST_YEAR_LABELS = 8


class _ChartLine(NamedTuple):
    name: str
    values: Floats
    look: dict[str, object]


def write_charts(book: ResultsWorkbook, outcome: AnyRun) -> None:
    """Write the sheet of the four standard series."""
    fishery, calendar = outcome.fishery, outcome.fishery.calendar
    page = PageSheet(book, "Charts", [_COLUMN_WIDTH] * _COLUMNS)
    page.sheet.set_landscape()
    page.title(f"{fishery.name}: {outcome.strategy.name}")
    remarks = [fishery.settings.notice, *fishery_cautions(fishery), what_is_drawn(outcome)]
    if not is_comparable(EXPLOITATION_RATE, outcome):
        remarks.append(RATE_UNDER_A_LIMIT)
    page.paragraph(" ".join(remark for remark in remarks if remark), italic=True)
    top = page.row
    page.row += 2 * _CHART_ROWS + 1
    # The figures are wider than the charts, and would shrink them on paper.
    page.sheet.print_area(0, 0, page.row - 2, _COLUMNS - 1)
    page.sheet.set_row(page.row, 47)
    page.sheet.set_row(page.row + 1, 47)
    year_names = [calendar.year_in_words(year) for year in calendar.fishing_years]
    years = _write_column(page, 0, ["", "Fishing year"], year_names)
    column = 0
    for index, variable in enumerate(standard_series(fishery)):
        chart, lines = book.add_chart(type="line"), _lines_of(outcome, variable)
        for line in lines:
            column += 1
            page.sheet.set_column(column, column, _COLUMN_WIDTH)
            headings, values = [variable.heading(fishery), line.name], line.values.tolist()
            cells = _write_column(page, column, headings, values, number_format(values))
            _add_line(chart, [page.name, page.row + 1, column], years, cells, line.look, len(values))
        _label_chart(chart, fishery, variable, lines)
        down, across = divmod(index, 2)
        corner = top + down * _CHART_ROWS, across * _COLUMNS // 2
        page.sheet.insert_chart(*corner, chart, {"description": variable.label_in(fishery)})


def _lines_of(outcome: AnyRun, variable: Variable) -> list[_ChartLine]:
    """List the lines of one variable's chart, of which the first is the baseline's."""
    fishery, has_rules, lines = outcome.fishery, bool(outcome.strategy.rules), []
    everywhere = fishery.cells.chosen()
    for region, colour, cells in parts_drawn(fishery, variable, everywhere):
        baseline, strategy = (median_series(run, variable, cells, "year") for run in (baseline_of(outcome), outcome))
        look: dict[str, object] = {"color": colour, "width": 1.25 if region else 2.25}
        if not region:
            lines.append(_ChartLine("Baseline", baseline, look | {"color": BASELINE_COLOUR}))
        elif has_rules:
            lines.append(_ChartLine(f"{region}, baseline", baseline, look | {"dash_type": "dash"}))
        if region or has_rules:
            lines.append(_ChartLine(region or outcome.strategy.name, strategy, look))
    if isinstance(outcome, Futures):
        low, *_, high = bands(outcome, variable, everywhere, "year")
        look = {"color": STRATEGY_COLOUR if has_rules else BASELINE_COLOUR, "width": 1, "dash_type": "round_dot"}
        lines += [_ChartLine("5% of futures are below", low, look), _ChartLine("95% are below", high, look)]
    if variable is EGGS:
        for name, level in egg_levels(fishery, everywhere):
            look = {"color": GUIDE_COLOUR, "width": 0.75, "dash_type": "long_dash" if name == "Target" else "solid"}
            lines.append(_ChartLine(name, np.full(len(lines[0].values), level), look))
    return [line._replace(values=line.values * variable.scale_in(fishery)) for line in lines]


def _label_chart(chart: Any, fishery: Fishery, variable: Variable, lines: list[_ChartLine]) -> None:
    # The regions' baselines are explained once, under the axis, rather than each in the legend.
    dashed = [index for index, line in enumerate(lines) if line.look.get("dash_type") == "dash"]
    x_title = "Fishing year; a dashed line is its region's baseline" if dashed else "Fishing year"
    chart.set_title({"name": variable.label_in(fishery), "name_font": {"size": 12}})
    chart.set_x_axis(_year_axis(x_title, len(fishery.calendar.fishing_years)))
    chart.set_y_axis(
        {
            "name": variable.heading(fishery),
            "name_font": AXIS_TITLE_FONT,
            "min": 0,
            "num_format": "#,##0" if lines[0].values[0] >= 10 else "General",
            "major_gridlines": GRIDLINES,
        }
    )
    chart.set_legend({"position": "bottom", "font": {"size": 9}, "delete_series": dashed})
    chart.set_size({"width": _COLUMNS // 2 * _COLUMN_PIXELS - 8, "height": _CHART_HEIGHT})


def write_changes(book: ResultsWorkbook, outcome: AnyRun) -> None:
    """Write the sheet of a strategy's changes from the baseline, in the average year and in each year."""
    page = PageSheet(book, "Changes", _CHANGES_WIDTHS)
    page.title(f"{outcome.strategy.name}: change from the baseline")
    page.paragraph(f"{outcome.fishery.name}. Simulated. {outcome.fishery.settings.notice}".strip(), italic=True)
    page.paragraph(basis_of(outcome, years_in_force(outcome)))
    top = page.row
    page.row += 2 * _CHART_ROWS + 1
    page.sheet.set_row(page.row, 32)
    yearly = "Change in each year, median" if isinstance(outcome, Futures) else "Change in each year"
    charts = {"Change in the average year": _average_changes(page, outcome), yearly: _yearly_changes(page, outcome)}
    for index, (title, chart) in enumerate(charts.items()):
        chart.set_title({"name": title, "name_font": {"size": 12}})
        chart.set_size({"width": _CHANGES_PIXELS, "height": _CHART_HEIGHT})
        page.sheet.insert_chart(top + index * _CHART_ROWS, 0, chart, {"description": title})


def _change_colours(fishery: Fishery) -> dict[Variable, str]:
    """Give the variables whose changes are charted, each with its colour."""
    return {CATCH: REGION_COLOURS[3], EGGS: STRATEGY_COLOUR, biomass_variable(fishery): REGION_COLOURS[1]}


def _average_changes(page: PageSheet, outcome: AnyRun) -> Any:
    fishery, colours = outcome.fishery, _change_colours(outcome.fishery)
    summary = summarise(outcome, fishery.cells.chosen(), years_in_force(outcome))
    figures = [each for each in summary if each.variable in colours]
    labels = [each.variable.label_in(fishery) + (f": {each.part}" if each.part else "") for each in figures]
    changes, last = [each.change for each in figures], len(page.widths) - 1
    chart = page.book.add_chart(type="bar")
    chart.add_series(
        {
            "categories": _write_column(page, last - 1, ["Average year"], labels),
            "values": _write_column(page, last, ["Change"], changes, EXCEL_CHANGE_FORMAT),
            "points": [{"fill": {"color": colours[each.variable]}} for each in figures],
            "data_labels": {"value": True, "num_format": EXCEL_CHANGE_FORMAT, "font": {"size": 9}},
            "gap": 50,
        }
    )
    chart.set_y_axis({"reverse": True, "label_position": "low", "interval_unit": 1, "num_font": {"size": 9}})
    chart.set_x_axis({"num_format": EXCEL_CHANGE_FORMAT, "major_gridlines": GRIDLINES})
    chart.set_legend({"none": True})
    return chart


def _yearly_changes(page: PageSheet, outcome: AnyRun) -> Any:
    """Chart each year's changes, from the first year that a rule covers."""
    fishery, calendar = outcome.fishery, outcome.fishery.calendar
    skipped = (outcome.plan.first_step or 0) // 12
    years = range(calendar.fishing_years[skipped], years_in_force(outcome).stop)
    chart = page.book.add_chart(type="line")
    year_cells = _write_column(page, 0, ["Fishing year"], [calendar.year_in_words(year) for year in years])
    for column, (variable, colour) in enumerate(_change_colours(fishery).items(), 1):
        changes = yearly_changes(outcome, variable)[skipped : skipped + len(years)].tolist()
        cells = _write_column(page, column, [variable.label_in(fishery)], changes, EXCEL_CHANGE_FORMAT)
        _add_line(chart, [page.name, page.row, column], year_cells, cells, {"color": colour, "width": 2.25}, len(years))
    chart.set_x_axis(_year_axis("Fishing year", len(years)) | {"label_position": "low"})
    chart.set_y_axis({"num_format": EXCEL_CHANGE_FORMAT, "major_gridlines": GRIDLINES})
    chart.set_legend({"position": "bottom"})
    return chart


def _write_column(
    page: PageSheet, column: int, headings: list[str], values: Sequence[Value], num_format: str = ""
) -> list[object]:
    """Write a column under its headings, and return the range that a chart draws it from. Text has no `num_format`."""
    first = page.row + len(headings)
    page.sheet.write_column(page.row, column, headings, page.book.header_style("right" if num_format else "left"))
    page.sheet.write_column(first, column, map(to_value, values), page.book.style(num_format=num_format or "General"))
    return [page.name, first, column, first + len(values) - 1, column]


def _add_line(chart: Any, name: object, years: object, values: object, look: dict[str, object], count: int) -> None:
    """Add a line from ranges of cells. A line of one year would be invisible without a marker."""
    marker = {"type": "circle" if count == 1 else "none"}
    chart.add_series({"name": name, "categories": years, "values": values, "line": look, "marker": marker})


def _year_axis(title: str, years: int) -> dict[str, object]:
    # XlsxWriter takes a rotation of 360 for "level", and 0 for "as the spreadsheet likes".
    labels, apart = {"rotation": 360, "size": 9}, math.ceil(years / _MOST_YEAR_LABELS)
    return {"name": title, "name_font": AXIS_TITLE_FONT, "num_font": labels, "interval_unit": apart}
