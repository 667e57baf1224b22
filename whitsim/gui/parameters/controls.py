"""Controls that the editors share."""

from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtWidgets import QLineEdit, QPushButton, QSplitter, QVBoxLayout, QWidget

from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.evaluation import wording
from whitsim.evaluation.lines import BASELINE_COLOUR, STRATEGY_COLOUR
from whitsim.files.tables import read_typed
from whitsim.gui.grid import NumberGrid
from whitsim.gui.plots.line_plot import Curve, ReferenceLine, Series, TimePlot
from whitsim.gui.widgets import error_colour, flexible, label, say
from whitsim.model.fishery import Cells, Fishery
from whitsim.model.inputs import FleetRow
from whitsim.presentation.wording import sentence


class Amount:
    """A number to type, its Apply button, and a place for why it was refused."""

    def __init__(self, name: str, apply: Callable[[float], None]) -> None:
        self._apply = apply
        self.edit, self.button, self.message = QLineEdit(), QPushButton("Apply"), label(wrap=True)
        self.edit.setAccessibleName(name)
        self.edit.setFixedWidth(self.edit.fontMetrics().horizontalAdvance("0" * 12))
        flexible(self.message)
        self.edit.returnPressed.connect(self._take)
        self.button.clicked.connect(self._take)
        self.edit.textEdited.connect(self.clear_fault)
        self.clear_fault()

    def clear_fault(self) -> None:
        self.edit.setStyleSheet("")
        self.message.hide()

    def _take(self) -> None:
        self.clear_fault()
        try:
            if np.isnan(number := read_typed(self.edit.text())):
                raise InputError("type a number first")
            self._apply(number)
        except InputError as error:
            self.edit.setStyleSheet(f"border: 2px solid {error_colour()}")
            say(self.message, f"Nothing was changed. {sentence(str(error))}")
            self.message.show()


def side_by_side(left: QWidget, right: QWidget, left_percent: int) -> QSplitter:
    splitter = QSplitter(childrenCollapsible=False)
    splitter.addWidget(left)
    splitter.addWidget(right)
    splitter.setSizes([100 * left_percent, 100 * (100 - left_percent)])
    return splitter


def stacked(top: QWidget, rest: QWidget) -> QWidget:
    both = QWidget()
    column = QVBoxLayout(both)
    column.setContentsMargins(0, 0, 0, 0)
    column.addWidget(top)
    column.addWidget(rest, 1)
    return both


def one_line_grid(apply: Callable[[Floats], None]) -> NumberGrid:
    """For a few settings, each under its heading."""
    grid = NumberGrid(apply)
    grid.table.verticalHeader().hide()
    grid.table.setFixedHeight(2 * grid.fontMetrics().height() + 20)
    return grid


def show_by_year(
    plot: TimePlot, fishery: Fishery, title: str, curves: list[Curve], guides: tuple[ReferenceLine, ...] = ()
) -> None:
    calendar, years = fishery.calendar, wording.periods_in_words(fishery, "year")
    plot.show_over(Series(title, calendar.months[::12].astype(float), years, curves, guides=guides), calendar, "year")


def after_an_edit(fishery: Fishery) -> str:
    """What becomes of the recorded catches."""
    if not fishery.known_catches:
        return "Nothing is recalibrated after an edit, so the catches may no longer match those recorded."
    others = " Nothing is recalibrated, so the other catches may no longer match those recorded."
    said = "After an edit, the effort that lands the known catches is found again."
    return said + others * fishery.fishes_listed_effort


def now_and_default(name: str, now: Floats, default: Floats, colour: str = STRATEGY_COLOUR) -> list[Curve]:
    """The default is drawn only where it differs."""
    same = np.allclose(now, default, rtol=1e-12, atol=0, equal_nan=True)
    before = Curve(f"{name}, default", BASELINE_COLOUR, default, thick=False, dashed=True)
    return [*([] if same else [before]), Curve(name, colour, now)]


def cell_names(cells: Cells) -> list[str]:
    return [f"{row.cell}  {row.name}" for row in cells.rows]


def fleet_names(rows: Sequence[FleetRow], between: str = ", ") -> list[str]:
    """By gear and target, where these tell the fleets apart and the targets differ."""
    if len({row.target for row in rows}) == 1:
        return [row.fleet.replace("_", " ") for row in rows]
    names = [f"{row.gear}{between}{row.target or 'no target'}".replace("_", " ") for row in rows]
    return [name if names.count(name) == 1 else row.fleet for name, row in zip(names, rows, strict=True)]
