"""One series of an Excel chart: its look, and its figures on the sheet that all the charts draw from."""

from collections.abc import Sequence
from typing import Any

from whitsim.arrays import Floats
from whitsim.drawing.colours import colour_of, palette_cycle
from whitsim.files.export.workbook.styles import Styles, fit_to_paper, print_only_the_top
from whitsim.files.xlsx import new_sheet
from whitsim.presentation.findings import to_json_types
from whitsim.presentation.plots import Axis, Marks
from whitsim.presentation.tables import Value

FIGURES_SHEET = "Plotted figures"
_DASHES = ("solid", "dash", "square_dot", "dash_dot")
GUIDE, _GUIDE_DASHES = 999, ("long_dash", "round_dot", "long_dash_dot")
"""Guides take the colours from this one on."""
_GREY = "#555555"
_COLUMNS_PRINTED = 6


class Figures:
    """The sheet of what the charts draw: a column for each thing, under its plot's title and its own name."""

    def __init__(self, book: Any, styles: Styles) -> None:
        self._sheet, self._styles, self._column = new_sheet(book, FIGURES_SHEET), styles, -1
        self._sheet.freeze_panes(2, 0)
        fit_to_paper(self._sheet)
        print_only_the_top(self._sheet, _COLUMNS_PRINTED)
        for row in (0, 1):
            self._sheet.set_row(row, 47)

    def add(self, title: str, name: str, values: Sequence[Value] | Floats, axis: Axis) -> list[Any]:
        """Returns the range of the values."""
        self._column += 1
        self._sheet.set_column(self._column, self._column, 16)
        self._sheet.write_column(0, self._column, [title, name], self._styles.header("right"))
        style = self._styles(num_format="0.0%" if axis.kind == "percent" else "General", align="right")
        self._sheet.write_column(2, self._column, map(to_json_types, values), style)
        return [FIGURES_SHEET, 2, self._column, len(values) + 1, self._column]


def series_of(
    figures: Figures, title: str, marks: Marks, heading: str, axis: Axis, across: bool, categories: list[Any]
) -> dict[str, Any]:
    from xlsxwriter.utility import xl_range_abs

    values = figures.add(title, heading or axis.label, marks.y, axis)
    series = _look(marks) | {"name": [FIGURES_SHEET, 1, values[2]], "values": values, "categories": categories}
    if marks.errors:
        whiskers = {"type": "custom", "line": {"color": _GREY}}
        # A bar that lies down has had its values turned into `y` already.
        middle = marks.x if across and marks.kind != "bars" else marks.y
        for key, words, end in zip(("minus", "plus"), ("below", "above"), marks.errors, strict=True):
            _, *corners = figures.add(title, f"Length of the whisker {words}", abs(end - middle), axis)
            whiskers[f"{key}_values"] = f"='{FIGURES_SHEET}'!{xl_range_abs(*corners)}"
        series["x_error_bars" if across and marks.kind != "bars" else "y_error_bars"] = whiskers
    return series


def literal(text: str) -> str:
    """XlsxWriter takes text such as "Stop!A1" for a reference to a cell."""
    return text.replace("!", "!\u200b")


def _look(marks: Marks) -> dict[str, Any]:
    colour = colour_of(marks.colour)
    look: dict[str, Any]
    if marks.kind == "bars":
        look = {"fill": {"color": colour}}
    elif marks.kind in ("points", "rings"):
        # LibreOffice draws no border on a marker, so a ring becomes a diamond.
        shape, size = "diamond" if marks.kind == "rings" else "circle", 7 if len(marks.x) <= 40 else 3
        marker = {"type": shape, "size": size, "fill": {"color": colour}, "border": {"color": colour}}
        look = {"line": {"none": True}, "marker": marker}
    elif (marks.colour or 0) >= GUIDE:
        dash = _GUIDE_DASHES[(marks.colour or 0) % len(_GUIDE_DASHES)]
        look = {"line": {"color": "#333333", "width": 1, "dash_type": dash}, "marker": {"type": "none"}}
    else:
        dash = _DASHES[(palette_cycle(marks.colour) + (marks.kind == "dashes")) % len(_DASHES)]
        line = {"width": 0.75} if marks.kind == "band" else {"width": 1.75, "dash_type": dash}
        look = {"line": {"color": colour, **line}, "marker": {"type": "circle" if len(marks.x) == 1 else "none"}}
    if len(marks.labels):
        custom = [{"value": literal(words)} if words else {"delete": True} for words in marks.labels]
        look["data_labels"] = {"value": True, "custom": custom, "font": {"size": 9}}
    return look
