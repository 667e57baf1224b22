"""The form of a harvest rule, which draws the rule with corners to drag, and what it sets year by year."""

from dataclasses import asdict, dataclass, replace
from typing import Any
from weakref import ref

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QObject, QPointF, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QGridLayout

from whitsim.errors import InputError
from whitsim.evaluation.bands import MEDIAN, QUANTILES, quantiles
from whitsim.evaluation.colours import STRATEGY_COLOUR
from whitsim.gui.controls.choices import Choice, YearRange
from whitsim.gui.controls.inputs import NumberInput
from whitsim.gui.plots.frame import themed_colour
from whitsim.gui.plots.line_plot import Curve, LinePlot, ReferenceLine, Series, TimePlot
from whitsim.gui.results.series import bands_of, caption_for
from whitsim.gui.rules.forms import RuleForm, SliderRange, slider_step, to_step, yearly_landings
from whitsim.gui.widgets import flexible, label
from whitsim.model.calendar import Calendar
from whitsim.model.fishery import Fishery
from whitsim.model.futures.drivers import on_the_rule
from whitsim.model.outcome import unchanged
from whitsim.model.plan import PlannedHarvestRule
from whitsim.model.replicates.ensemble import Futures
from whitsim.model.rules import HarvestControlRule, Rule
from whitsim.model.rules.base import Scoped
from whitsim.model.rules.effort import MOST_FACTOR
from whitsim.model.rules.harvest_rule import INDICATORS, YEARS_OF_REFERENCE
from whitsim.model.runs import AnyRun, single
from whitsim.model.variables import has_size_limit
from whitsim.presentation.formatting import format_fixed, format_number
from whitsim.records import validated

_REACH_PIXELS = 14


@dataclass(frozen=True)
class RuleCorners:
    """A harvest rule's corners as shown: levels in % of the reference, settings in % of usual effort or in tonnes."""

    limit: float
    minimum: float
    trigger: float
    maximum: float


class HarvestPlot(LinePlot):
    dragged = Signal(object)
    """It carries the `RuleCorners`, at each step of a drag."""

    def __init__(self) -> None:
        super().__init__()
        self._corners = RuleCorners(0, 0, 0, 0)
        self._held: int | None = None
        self._span = 1.0, 1.0
        self._handles = pg.ScatterPlotItem(pen=None, size=13)
        self.canvas.addItem(self._handles)
        self.legend.hide()

    def show_rule(self, corners: RuleCorners, title: str, level_title: str, now: ReferenceLine | None) -> None:
        self._corners = corners
        if self._held is None:  # The axes hold still under the pointer.
            self._span = 1.25 * max(corners.trigger, now.at if now else 0, 100), 1.25 * corners.maximum or 100
        levels = np.union1d(
            np.arange(0, self._span[0], slider_step(self._span[0], 90)),
            [corners.limit, corners.trigger, max(corners.trigger - 1e-9, 0)],
        )
        settings = on_the_rule(levels, (corners.limit, corners.trigger), (corners.minimum, corners.maximum))
        words = [f"At {format_number(level, 4)}% of the reference" for level in levels]
        curves = [Curve("Rule", STRATEGY_COLOUR, settings)]
        guides = (now,) if now else ()
        self.bottom_axis.setLabel(level_title)
        series = Series(title, levels, words, curves, level_title, guides=guides, room=(self._span[1],))
        self.show_series(series, (0, self._span[0]))

    def redraw(self) -> None:
        super().redraw()
        self._handles.setData(pos=self._places(), brush=themed_colour(STRATEGY_COLOUR))

    def place_of(self, level: float, setting: float) -> QPointF:
        """The position of a point of the rule on the canvas."""
        return QPointF(self.canvas.mapFromScene(self.canvas.getViewBox().mapViewToScene(QPointF(level, setting))))

    def hover(self, point: QPointF) -> tuple[str, list[tuple[str, str]]] | None:
        return super().hover(point) if self._held is None else None

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QMouseEvent):
            return super().eventFilter(watched, event)
        near = self._corner_near(event.position())
        if event.type() == QEvent.Type.MouseButtonPress and event.button() == Qt.MouseButton.LeftButton:
            self._held = near
        elif self._held is not None:
            if event.type() == QEvent.Type.MouseMove:
                self._drag(event.position())
            else:
                self._held = None
                self.dragged.emit(self._corners)
            return True
        self.canvas.viewport().setCursor(Qt.CursorShape.ArrowCursor if near is None else Qt.CursorShape.SizeAllCursor)
        return self._held is not None

    def _places(self) -> list[tuple[float, float]]:
        return [(self._corners.limit, self._corners.minimum), (self._corners.trigger, self._corners.maximum)]

    def _corner_near(self, position: QPointF) -> int | None:
        distances = [(self.place_of(*place) - position).manhattanLength() for place in self._places()]
        return int(np.argmin(distances)) if min(distances) <= _REACH_PIXELS else None

    def _drag(self, position: QPointF) -> None:
        """Move the corner that is held, but not past the other."""
        point = self.canvas.getViewBox().mapSceneToView(self.canvas.mapToScene(position.toPoint()))
        corners = self._corners
        level, setting = (
            to_step(min(max(value, 0), span), slider_step(span, 250))
            for value, span in zip((point.x(), point.y()), self._span, strict=True)
        )
        if self._held:
            corners = replace(corners, trigger=max(level, corners.limit), maximum=max(setting, corners.minimum))
        else:
            corners = replace(corners, limit=min(level, corners.trigger), minimum=min(setting, corners.maximum))
        self.dragged.emit(corners)


_SETS = [("Effort", None), ("A quota, raced for", "race"), ("A quota, spread over the year", "spread")]

_FIRST_RULE = RuleCorners(limit=50, minimum=20, trigger=100, maximum=100)


class HarvestRuleForm(RuleForm):
    acts_in_future = True
    kind = HarvestControlRule

    @staticmethod
    def slider_range(rule: HarvestControlRule, fishery: Fishery) -> SliderRange | None:
        if rule.control == "effort":
            return SliderRange("maximum", "Most effort: {}% of usual", rule.minimum, 2, scale=100)
        most = 1.5 * yearly_landings(fishery, rule.scoped(0, fishery)).max()
        return SliderRange("maximum", "Largest quota: {} t", rule.minimum, most)

    def build(self) -> None:
        records = self.fishery.recorded.calendar
        self._given: HarvestControlRule | None = None
        self._now: ReferenceLine | None = None
        self._drawn: ref[AnyRun] | None = None
        self._usual_tonnes, self._in_tonnes = 100.0, False
        self.indicator = Choice((variable.label_in(self.fishery), name) for name, variable in INDICATORS.items())
        if not has_size_limit(self.fishery) and self.fishery.cells.spawning.any():
            self.indicator.choose("eggs")
        self.fleet = Choice((name, name) for name in self.fishery.fleets.names.names)
        self.reference = YearRange(Calendar(records.start, records.end - records.steps % 12))
        self.reference.first.setCurrentIndex(max(self.reference.first.count() - YEARS_OF_REFERENCE, 0))
        self._usual_reference = self.reference.years
        self.sets = Choice(_SETS)
        self.rows.addRow("Look at", self.indicator)
        self.rows.addRow("Of the fleet", self.fleet)
        self.rows.addRow("Reference", self.reference)
        self.rows.addRow("To set", self.sets)
        self.plot, self.by_year = HarvestPlot(), TimePlot()
        self.plot.setFixedHeight(170)
        self.by_year.setFixedHeight(140)
        self.rows.addRow(self.plot)
        self._add_corners()
        self.add(
            "max_change",
            "Yearly change",
            NumberInput("the change", "% of the top, at most", most=100, scale=100, digits=6),
        )
        self.inputs["max_change"].edit.setPlaceholderText("any")
        self.add_most_effort()
        self.rows.addRow(self.by_year)
        self._show_corners(_FIRST_RULE)
        for choice in (self.indicator, self.fleet, self.sets):
            choice.currentIndexChanged.connect(self._take_choice)
            flexible(choice)
        self.reference.changed.connect(self.changed)
        self.plot.dragged.connect(self._show_corners)
        self.changed.connect(self._draw_rule)
        self._take_choice()

    def _add_corners(self) -> None:
        grid = QGridLayout()
        for row, (words, level, setting) in enumerate(
            [("At or over", "trigger", "maximum"), ("At or under", "limit", "minimum")]
        ):
            self.inputs[level] = NumberInput(f"the {level}", "%,  set", most=1000, scale=100, digits=6)
            self.inputs[setting] = NumberInput(f"the {setting}", "%", most=100 * MOST_FACTOR, scale=100, digits=8)
            for column, widget in enumerate((label(words), self.inputs[level], self.inputs[setting])):
                grid.addWidget(widget, row, column)
            for key in (level, setting):
                self.inputs[key].changed.connect(self.changed)
        grid.setHorizontalSpacing(6)
        grid.setColumnStretch(2, 1)
        self.rows.addRow(grid)

    def scope_alone(self, keys: dict[str, Any]) -> Rule:
        return validated(HarvestControlRule, keys | {"trigger": 0, "limit": 0, "maximum": 0})

    def values(self) -> dict[str, Any]:
        values: dict[str, Any] = {key: self.inputs[key].value() for key in asdict(_FIRST_RULE)}
        given, mode, years = self._given, self.sets.value, self.reference.years
        if values["limit"] > values["trigger"]:
            raise InputError("the lower corner's level must not be above the upper corner's")
        if values["minimum"] > values["maximum"]:
            raise InputError("the lower corner must not set more than the upper corner")
        values |= {"indicator": self.indicator.value, "control": "quota" if mode else "effort"}
        if self.indicator.value == "cpue":
            values["fleet"] = self.fleet.value
        # What is left as it was keeps the form in which it was written.
        if years == (given.reference_in(self.fishery) if given else self._usual_reference):
            values["reference_years"] = given and given.reference_years
        else:
            values["reference_years"] = sorted({years[0], years[-1]})
        if mode == "spread" or (mode and given and given.mode):
            values["mode"] = mode
        if mode == "spread" and ((most := self.inputs["max_factor"].value()) != 1 or (given and given.max_factor)):
            values["max_factor"] = most
        if not self.inputs["max_change"].empty:
            values["max_change"] = self.inputs["max_change"].value()
        if 0 in (values.get("max_change"), values.get("max_factor")):
            raise InputError("the yearly change and the most effort must be more than 0")
        return values

    def show_rule(self, rule: HarvestControlRule) -> None:
        self._given, years = rule, rule.reference_in(self.fishery)
        self.indicator.choose(rule.indicator)
        if rule.fleet:
            self.fleet.choose(self.fishery.fleets.names.spelling(rule.fleet))
        self.reference.first.choose(years[0])
        self.reference.last.choose(years[-1])
        self.sets.choose((rule.mode or "race") if rule.control == "quota" else None)
        for key, field in self.inputs.items():
            if (value := getattr(rule, key)) is not None:
                field.set_value(value)

    def show_scope(self, scope: Scoped[Rule]) -> None:
        super().show_scope(scope)
        self._usual_tonnes = float(yearly_landings(self.fishery, scope).mean()) or 100.0

    def show_run(self, run: AnyRun | None, number: int) -> None:
        self.by_year.canvas.setVisible(run is not None)
        self.by_year.legend.setVisible(run is not None)
        if run is None:
            self._now, self._drawn = None, None
            self.by_year.title.setText("What it sets each year is drawn once it has been simulated.")
        elif not self._drawn or self._drawn() is not run:
            control = next(each for each in run.plan.harvest_rules if each.rule_number == number)
            self._now, self._drawn = level_now(run, control), ref(run)
            self.by_year.bottom_axis.show_time(run.fishery.calendar, "year")
            self.by_year.show_series(settings_by_year(run, control))
        self._draw_rule()

    def _corners(self) -> RuleCorners | None:
        """The corners as typed, or None while they do not make a rule."""
        try:
            corners = RuleCorners(**{key: self.inputs[key].as_shown() for key in asdict(_FIRST_RULE)})
        except InputError:
            return None
        return corners if corners.limit <= corners.trigger and corners.minimum <= corners.maximum else None

    def _show_corners(self, corners: RuleCorners) -> None:
        with QSignalBlocker(self):
            for key, value in asdict(corners).items():
                self.inputs[key].show_number(value)
        self.changed.emit()

    def _draw_rule(self) -> None:
        if corners := self._corners():
            title = f"{'Quota (t)' if self._in_tonnes else 'Effort (% of usual)'}: drag the corners"
            level = f"Last year's {self.indicator.currentText().lower()} (% of reference)"
            self.plot.show_rule(corners, title, level, self._now)

    def _take_choice(self) -> None:
        self.rows.setRowVisible(self.fleet, self.indicator.value == "cpue")
        self.rows.setRowVisible(self.inputs["max_factor"], self.sets.value == "spread")
        if self._in_tonnes == bool(self.sets.value):
            self.changed.emit()
            return
        # The rule keeps its shape, with the baseline's landings standing for the usual effort.
        corners, self._in_tonnes = self._corners() or _FIRST_RULE, not self._in_tonnes
        factor = self._usual_tonnes / 100 if self._in_tonnes else 100 / self._usual_tonnes
        step = slider_step(factor * corners.maximum, 100)
        for key in ("minimum", "maximum"):
            self.inputs[key].set_unit(*(("t", 1e12, 1) if self._in_tonnes else ("%", 100 * MOST_FACTOR, 100)))
        least, most = (to_step(factor * setting, step) for setting in (corners.minimum, corners.maximum))
        self._show_corners(RuleCorners(corners.limit, least, corners.trigger, most))


def level_now(run: AnyRun, control: PlannedHarvestRule) -> ReferenceLine | None:
    """The indicator in the last whole recorded year, in % of its reference; None if it has no value then."""
    calendar, variable = run.fishery.recorded.calendar, INDICATORS[control.indicator]
    past, own = (
        variable.series(each, control.cells, "year", control.fleet) for each in (unchanged(run.fishery), single(run))
    )
    last = calendar.steps // 12 - 1
    if np.isnan(level := 100 * own[last] / np.nanmean(past[control.reference_years])):
        return None
    return ReferenceLine(
        f"now ({calendar.year_in_words(calendar.fishing_years[last])}): {format_fixed(level, 0)}%", level, upright=True
    )


def settings_by_year(run: AnyRun, control: PlannedHarvestRule) -> Series:
    index, fishery, calendar = run.plan.harvest_rules.index(control), run.fishery, run.fishery.calendar
    spread = np.tile(single(run).history.settings[:, index, 0], (len(QUANTILES), 1))
    if isinstance(run, Futures):
        spread[:, fishery.recorded_years :] = quantiles(run.ahead.gathered(lambda block: block.settings[:, index]))
    spread = spread[:, control.years] * (1 if control.quota else 100)
    months, is_uncertain = calendar.months[::12][control.years], isinstance(run, Futures)
    name = "Median" if is_uncertain else "Single run"
    return Series(
        "Quota set each year (t)" if control.quota else "Effort set each year (% of usual)",
        months.astype(float),
        [calendar.year_in_words(month // 12) for month in months.tolist()],
        [Curve(name, STRATEGY_COLOUR, spread[MEDIAN])],
        caption=caption_for(run, control.cells),
        bands=bands_of(spread, "Futures", STRATEGY_COLOUR) if is_uncertain else (),
        room=(control.settings[1] * (1 if control.quota else 100),),
    )
