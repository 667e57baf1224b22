"""The four standard series as Excel charts, above the figures that they draw."""

import math
from typing import Any

import numpy as np

from whitsim.arrays import Floats
from whitsim.evaluation.bands import bands, middle
from whitsim.evaluation.lines import BASELINE_COLOUR, STRATEGY_COLOUR, parts_drawn
from whitsim.evaluation.notes.futures import what_is_drawn
from whitsim.evaluation.notes.run import fishery_cautions
from whitsim.evaluation.reference_points import egg_levels
from whitsim.evaluation.summary import RATE_UNDER_A_LIMIT, is_comparable
from whitsim.files.export.workbook.styles import Page, Styles, blank_if_missing, number_format
from whitsim.model.futures.ensemble import Futures
from whitsim.model.runs import AnyRun, baseline_of
from whitsim.model.variables import EGGS, EXPLOITATION_RATE, Variable, standard_series

_SHEET = "Charts"
_COLUMNS, _COLUMN_WIDTH, _COLUMN_PIXELS = 14, 12, 89
_CHART_ROWS, _ROW_PIXELS = 19, 20
_MOST_YEAR_LABELS = 8
_PLAIN = {"bold": False, "size": 10}
GRIDLINES = {"visible": True, "line": {"color": "#E3E3E3"}}


def write_charts(book: Any, styles: Styles, outcome: AnyRun) -> None:
    fishery, calendar = outcome.fishery, outcome.fishery.calendar
    page = Page(book, styles, _SHEET, [_COLUMN_WIDTH] * _COLUMNS)
    page.sheet.set_landscape()
    page.title(f"{fishery.name}: {outcome.strategy.name}")
    remarks = [fishery.settings.notice, *fishery_cautions(fishery), what_is_drawn(outcome)]
    remarks += [RATE_UNDER_A_LIMIT] * (not is_comparable(EXPLOITATION_RATE, outcome))
    page.paragraph(" ".join(filter(None, remarks)), italic=True)
    top = page.row
    page.row += 2 * _CHART_ROWS + 1
    # The figures are wider than the charts, and would shrink them on paper.
    page.sheet.print_area(0, 0, page.row - 2, _COLUMNS - 1)
    page.sheet.set_row(page.row, 47)
    page.sheet.set_row(page.row + 1, 47)
    page.sheet.write_column(page.row, 0, ["", "Fishing year"], styles.header())
    page.sheet.write_column(page.row + 2, 0, [calendar.year_in_words(year) for year in calendar.fishing_years])
    column = 0
    for index, variable in enumerate(standard_series(fishery)):
        chart, series = book.add_chart({"type": "line"}), _series(outcome, variable)
        for name, values, look in series:
            column += 1
            ranges = _write_figures(page, column, [variable.heading(fishery), name], values.tolist())
            chart.add_series({"line": look, "marker": {"type": "circle" if len(values) == 1 else "none"}, **ranges})
        dashed = [index for index, (_, _, look) in enumerate(series) if look.get("dash_type") == "dash"]
        _dress(chart, variable, outcome, float(series[0][1][0]), dashed)
        corner = top + index // 2 * _CHART_ROWS, index % 2 * _COLUMNS // 2
        page.sheet.insert_chart(*corner, chart, {"description": variable.label_in(fishery)})


def _write_figures(page: Page, column: int, headings: list[str], values: list[float]) -> dict[str, list[object]]:
    """Write one line's column, and return the ranges that a chart draws it from."""
    first, last = page.row + 2, page.row + 1 + len(values)
    page.sheet.set_column(column, column, _COLUMN_WIDTH)
    page.sheet.write_column(page.row, column, headings, page.styles.header("right"))
    page.sheet.write_column(first, column, map(blank_if_missing, values), page.styles(num_format=number_format(values)))
    return {
        "name": [_SHEET, first - 1, column],
        "categories": [_SHEET, first, 0, last, 0],
        "values": [_SHEET, first, column, last, column],
    }


def _series(outcome: AnyRun, variable: Variable) -> list[tuple[str, Floats, dict[str, object]]]:
    """Each line's name, values and look. The first is the baseline's."""
    fishery, has_rules, series = outcome.fishery, bool(outcome.strategy.rules), []
    for region, colour, cells in parts_drawn(fishery, variable, fishery.cells.chosen()):
        baseline, strategy = (middle(run, variable, cells, "year") for run in (baseline_of(outcome), outcome))
        look: dict[str, object] = {"color": colour, "width": 1.25 if region else 2.25}
        if not region:
            series.append(("Baseline", baseline, look | {"color": BASELINE_COLOUR}))
        elif has_rules:
            series.append((f"{region}, baseline", baseline, look | {"dash_type": "dash"}))
        if region or has_rules:
            series.append((region or outcome.strategy.name, strategy, look))
    if isinstance(outcome, Futures):
        low, *_, high = bands(outcome, variable, fishery.cells.chosen(), "year")
        look = {"color": STRATEGY_COLOUR if has_rules else BASELINE_COLOUR, "width": 1, "dash_type": "round_dot"}
        series += [("5% of futures are below", low, look), ("95% are below", high, look)]
    for name, level in egg_levels(fishery, fishery.cells.chosen()) if variable is EGGS else ():
        look = {"color": "#333333", "width": 0.75, "dash_type": "long_dash" if name == "Target" else "solid"}
        series.append((name, np.full(len(baseline), level), look))
    return [(name, values * variable.scale_in(fishery), look) for name, values, look in series]


def year_axis(name: str, years: int) -> dict[str, object]:
    apart = math.ceil(years / _MOST_YEAR_LABELS)
    # XlsxWriter takes a rotation of 360 for "level", and 0 for "as the spreadsheet likes".
    return {"name": name, "name_font": _PLAIN, "num_font": {"rotation": 360, "size": 9}, "interval_unit": apart}


def _dress(chart: Any, variable: Variable, outcome: AnyRun, typical: float, dashed: list[int]) -> None:
    chart.set_title({"name": variable.label_in(outcome.fishery), "name_font": {"size": 12}})
    name = "Fishing year; a dashed line is its region's baseline" if dashed else "Fishing year"
    chart.set_x_axis(year_axis(name, len(outcome.fishery.calendar.fishing_years)))
    chart.set_y_axis(
        {
            "name": variable.heading(outcome.fishery),
            "name_font": _PLAIN,
            "min": 0,
            "num_format": "#,##0" if typical >= 10 else "General",
            "major_gridlines": GRIDLINES,
        }
    )
    chart.set_legend({"position": "bottom", "font": {"size": 9}, "delete_series": dashed})
    chart.set_size({"width": _COLUMNS // 2 * _COLUMN_PIXELS - 8, "height": _CHART_ROWS * _ROW_PIXELS - 8})
