"""The form of a harvest rule, which draws the rule and what it sets year by year."""

from dataclasses import asdict
from typing import Any
from weakref import ref

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QGridLayout

from whitsim.errors import InputError
from whitsim.gui.controls.lists import Choice
from whitsim.gui.controls.scopes import YearRange
from whitsim.gui.plots.line_plot import ReferenceLine, TimePlot
from whitsim.gui.rules.forms import RuleForm
from whitsim.gui.rules.guides import round_step, to_step, yearly_landings
from whitsim.gui.rules.harvest_plot import Corners, HarvestPlot
from whitsim.gui.rules.harvest_years import level_now, settings_by_year
from whitsim.gui.rules.inputs import NumberInput
from whitsim.gui.widgets import flexible, label
from whitsim.model.calendar import Calendar
from whitsim.model.rules import HarvestControlRule, Rule
from whitsim.model.rules.base import Scoped
from whitsim.model.rules.effort import MOST_FACTOR
from whitsim.model.rules.harvest_rule import INDICATORS, YEARS_OF_REFERENCE
from whitsim.model.runs import AnyRun
from whitsim.model.variables import has_size_limit
from whitsim.records import validated

_SETS = [("Effort", None), ("A quota, raced for", "race"), ("A quota, spread over the year", "spread")]
_FIRST_RULE = Corners(limit=50, minimum=20, trigger=100, maximum=100)


class HarvestRuleForm(RuleForm):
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
        for title, choice in {
            "Look at": self.indicator,
            "Of the fleet": self.fleet,
            "Reference": self.reference,
        }.items():
            self.rows.addRow(title, choice)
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
        field = NumberInput("the most effort", "% of usual", most=100 * MOST_FACTOR, scale=100)
        self.add("max_factor", "Effort at most", field, 1)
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
            control = next(each for each in run.plan.controls if each.rule_number == number)
            self._now, self._drawn = level_now(run, control), ref(run)
            self.by_year.bottom_axis.show_time(run.fishery.calendar, "year")
            self.by_year.show_series(settings_by_year(run, control))
        self._draw_rule()

    def _corners(self) -> Corners | None:
        """None while they are not a rule."""
        try:
            corners = Corners(**{key: self.inputs[key].as_shown() for key in asdict(_FIRST_RULE)})
        except InputError:
            return None
        return corners if corners.limit <= corners.trigger and corners.minimum <= corners.maximum else None

    def _show_corners(self, corners: Corners) -> None:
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
        step = round_step(factor * corners.maximum, 100)
        for key in ("minimum", "maximum"):
            self.inputs[key].set_unit(*(("t", 1e12, 1) if self._in_tonnes else ("%", 100 * MOST_FACTOR, 100)))
        least, most = (to_step(factor * setting, step) for setting in (corners.minimum, corners.maximum))
        self._show_corners(Corners(corners.limit, least, corners.trigger, most))
