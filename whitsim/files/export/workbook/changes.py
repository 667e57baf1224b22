"""The change from the baseline as Excel charts, on one page with the figures that they draw."""

from typing import Any

from whitsim.evaluation.lines import REGION_COLOURS, STRATEGY_COLOUR
from whitsim.evaluation.summary import summarise, yearly_changes, years_in_force
from whitsim.evaluation.workshop.plain_words import basis_of
from whitsim.files.export.workbook.charts import GRIDLINES, year_axis
from whitsim.files.export.workbook.styles import CHANGE_FORMAT, Page, Styles, blank_if_missing
from whitsim.model.fishery import Fishery
from whitsim.model.futures.ensemble import Futures
from whitsim.model.runs import AnyRun
from whitsim.model.variables import CATCH, EGGS, Variable, biomass_variable

_SHEET = "Changes"
_WIDTHS = 12, 12, 12, 12, 3, 36, 12
_CHART_ROWS, _ROW_PIXELS, _CHART_PIXELS = 19, 20, 720


def write_changes(book: Any, styles: Styles, outcome: AnyRun) -> None:
    if not outcome.strategy.rules:
        return
    page = Page(book, styles, _SHEET, _WIDTHS)
    page.title(f"{outcome.strategy.name}: change from the baseline")
    page.paragraph(f"{outcome.fishery.name}. Simulated. {outcome.fishery.settings.notice}".strip(), italic=True)
    page.paragraph(basis_of(outcome, years_in_force(outcome)))
    top = page.row
    page.row += 2 * _CHART_ROWS + 1
    page.sheet.set_row(page.row, 32)
    charts = {
        "Change in the average year": _of_the_average(book, page, outcome),
        "Change in each year" + ", median" * isinstance(outcome, Futures): _by_year(book, page, outcome),
    }
    for index, (title, chart) in enumerate(charts.items()):
        chart.set_title({"name": title, "name_font": {"size": 12}})
        chart.set_size({"width": _CHART_PIXELS, "height": _CHART_ROWS * _ROW_PIXELS - 8})
        page.sheet.insert_chart(top + index * _CHART_ROWS, 0, chart, {"description": title})


def _colours(fishery: Fishery) -> dict[Variable, str]:
    return {CATCH: REGION_COLOURS[3], EGGS: STRATEGY_COLOUR, biomass_variable(fishery): REGION_COLOURS[1]}


def _by_year(book: Any, page: Page, outcome: AnyRun) -> Any:
    """From the first year that a rule covers."""
    calendar, skipped = outcome.fishery.calendar, (outcome.plan.first_step or 0) // 12
    years = range(calendar.fishing_years[skipped], years_in_force(outcome).stop)
    chart = book.add_chart({"type": "line"})
    names = _write_column(page, 0, "Fishing year", [calendar.year_in_words(year) for year in years])
    for column, (variable, colour) in enumerate(_colours(outcome.fishery).items(), 1):
        changes = yearly_changes(outcome, variable)[skipped:][: len(years)]
        chart.add_series(
            {
                "name": [_SHEET, page.row, column],
                "categories": names,
                "values": _write_column(page, column, variable.label_in(outcome.fishery), changes.tolist()),
                "line": {"color": colour, "width": 2.25},
                "marker": {"type": "circle" if len(years) == 1 else "none"},
            }
        )
    chart.set_x_axis(year_axis("Fishing year", len(years)) | {"label_position": "low"})
    chart.set_y_axis({"num_format": CHANGE_FORMAT, "major_gridlines": GRIDLINES})
    chart.set_legend({"position": "bottom"})
    return chart


def _of_the_average(book: Any, page: Page, outcome: AnyRun) -> Any:
    summary = summarise(outcome, outcome.fishery.cells.chosen(), years_in_force(outcome))
    colours = _colours(outcome.fishery)
    figures = [each for each in summary if each.variable in colours]
    labels = [each.variable.label_in(outcome.fishery) + f": {each.part}" * bool(each.part) for each in figures]
    chart = book.add_chart({"type": "bar"})
    chart.add_series(
        {
            "categories": _write_column(page, len(_WIDTHS) - 2, "Average year", labels),
            "values": _write_column(page, len(_WIDTHS) - 1, "Change", [each.change for each in figures]),
            "points": [{"fill": {"color": colours[each.variable]}} for each in figures],
            "data_labels": {"value": True, "num_format": CHANGE_FORMAT, "font": {"size": 9}},
            "gap": 50,
        }
    )
    chart.set_y_axis({"reverse": True, "label_position": "low", "interval_unit": 1, "num_font": {"size": 9}})
    chart.set_x_axis({"num_format": CHANGE_FORMAT, "major_gridlines": GRIDLINES})
    chart.set_legend({"none": True})
    return chart


def _write_column(page: Page, column: int, heading: str, values: list[str] | list[float]) -> list[object]:
    """Returns the range that a chart draws it from."""
    page.sheet.write(page.row, column, heading, page.styles.header("left" if isinstance(values[0], str) else "right"))
    page.sheet.write_column(page.row + 1, column, map(blank_if_missing, values), page.styles(num_format=CHANGE_FORMAT))
    return [_SHEET, page.row + 1, column, page.row + len(values), column]
