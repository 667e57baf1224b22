"""The fields that each kind of rule has of its own, and the figures of the unchanged fishery that guide them.

To give a new kind of rule its place in the window, write a `RuleForm` for it and list that in `dialog.FORMS`.
"""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QGroupBox, QScrollArea, QWidget

from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.evaluation.search.values import round_step
from whitsim.gui.controls.inputs import NumberInput
from whitsim.gui.layouts import hbox, holding, scrolling
from whitsim.gui.widgets import action, button, flexible, label, say
from whitsim.model.fishery import Fishery
from whitsim.model.outcome import unchanged
from whitsim.model.rules import Closure, Effort, GearShares, MaximumLength, Quota, Rule, SizeLimit
from whitsim.model.rules.base import Scoped, require_effort
from whitsim.model.rules.effort import MOST_FACTOR
from whitsim.model.rules.gear_shares import NEEDS_EFFORT
from whitsim.model.runs import AnyRun
from whitsim.presentation.formatting import format_exact, format_fixed, format_number, round_significant
from whitsim.presentation.wording import listed
from whitsim.records import validated


@dataclass(frozen=True)
class SliderRange:
    """The key of a rule that the slider moves, and how far."""

    key: str
    words: str
    """The slider's caption, with {} where the figure goes."""
    low: float
    high: float
    scale: float = 1
    """It converts the rule's value to the figure in the caption."""
    whole: bool = False


class RuleForm(QGroupBox):
    """All that the window knows of one kind of rule.

    A subclass names its `kind` and adds its inputs in `build`. Each input stands for the rule's key of the same name,
    unless the subclass overrides `values` and `show_rule`. Everything else is optional.
    """

    changed = Signal()
    kind: ClassVar[type[Rule]]
    acts_in_future: ClassVar[bool] = False
    """Whether a rule with no date begins with the future years, and not with the records."""
    usual_fishers: ClassVar[str] = "everyone"
    """Whom the rule covers when no sector or gear is ticked."""
    hint_lines: ClassVar[int] = 2

    @staticmethod
    def slider_range(rule: Any, fishery: Fishery) -> SliderRange | None:
        """The range of the rule's main figure, or None if no one figure stands for the rule."""
        return None

    def __init__(self, fishery: Fishery) -> None:
        super().__init__("What")
        self.fishery = fishery
        self.inputs: dict[str, NumberInput] = {}
        self.rows = QFormLayout(self)
        self.rows.setContentsMargins(6, 6, 6, 6)
        self.rows.setVerticalSpacing(4)
        self.build()
        self.hint = label(wrap=True, scale=0.95)
        self.hint.setMinimumHeight(self.hint_lines * self.hint.fontMetrics().lineSpacing())
        self.hint.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.rows.addRow(self.hint)

    def build(self) -> None:
        raise NotImplementedError

    def add(self, key: str, title: str, field: NumberInput, value: float | None = None) -> None:
        self.inputs[key] = field
        self.rows.addRow(label(title), field)
        if value is not None:
            field.set_value(value)
        field.changed.connect(self.changed)

    def add_most_effort(self) -> None:
        """Add the limit on the effort that may be used to land a quota."""
        field = NumberInput("the most effort", "% of usual", most=100 * MOST_FACTOR, scale=100)
        self.add("max_factor", "Effort at most", field, 1)

    def add_list(self, fields: dict[str, NumberInput], most_shown: int) -> QScrollArea:
        """Add fields under their titles, in a list that scrolls if there are more than `most_shown`."""
        content = QWidget()
        rows = QFormLayout(content)
        rows.setContentsMargins(0, 0, 0, 0)
        rows.setVerticalSpacing(2)
        for title, field in fields.items():
            rows.addRow(label(title), field)
            field.changed.connect(self.changed)
        area = scrolling(content)
        area.setFixedHeight(content.sizeHint().height() * min(most_shown, len(fields)) // len(fields))
        self.rows.addRow(area)
        return area

    def scope_alone(self, keys: dict[str, Any]) -> Rule:
        """A rule that covers what this kind would with these keys. A closure needs nothing else."""
        return validated(Closure, keys)

    def values(self) -> dict[str, Any]:
        return {key: field.value() for key, field in self.inputs.items()}

    def show_run(self, run: AnyRun | None, number: int) -> None:
        """Show the results of the rule as typed, which has this number in its strategy. `run` is None until then."""

    def show_rule(self, rule: Any) -> None:
        for key, field in self.inputs.items():
            field.set_value(getattr(rule, key))

    def show_scope(self, scope: Scoped[Rule]) -> None:
        """Say what the unchanged fishery does in the rule's scope, as a guide to what to type."""
        catch = yearly_landings(self.fishery, scope)
        # Future years have average recruitment in this run, so their range would be far narrower than the futures'.
        past = catch[: self.fishery.calendar.years_with(scope.steps)[: self.fishery.recorded_years].sum()]
        words = f"In the baseline, this fishing lands {format_number(catch.mean())} t a year"
        if len(past) > 1:
            words += (
                f" on average, and from {format_number(past.min())} to {format_number(past.max())} t in the recorded "
                "years"
            )
        elif len(past) < len(catch):
            words += " with average recruitment. Good and poor years will land more and less"
        self.hint.setText(f"{words}.")


class SizeLimitForm(RuleForm):
    kind = SizeLimit

    @staticmethod
    def slider_range(rule: SizeLimit, fishery: Fishery) -> SliderRange | None:
        low = 0.6 * limits_in(fishery, rule.scoped(0, fishery))[0]
        return SliderRange("mm", "Size limit: {} mm", low, max(longest_mm(fishery), 2.5 * low))

    def build(self) -> None:
        halfway = longest_mm(self.fishery) / 2
        latest = self.fishery.size_limits[-1].max() or to_step(halfway, slider_step(halfway, 50))
        self.add("mm", "Legal minimum length", NumberInput("the length", "mm"), latest)

    def show_scope(self, scope: Scoped[Rule]) -> None:
        limits = [format_exact(limit) for limit in limits_in(self.fishery, scope)]
        words = "there is no limit here" if limits == ["0"] else f"the limit here is {listed(limits, 6, 'or')} mm"
        self.hint.setText(f"In the baseline, {words}.")


class MaximumLengthForm(RuleForm):
    kind = MaximumLength

    @staticmethod
    def slider_range(rule: MaximumLength, fishery: Fishery) -> SliderRange | None:
        low = limits_in(fishery, rule.scoped(0, fishery))[-1]
        return SliderRange("mm", "Maximum length: {} mm", low, 1.2 * max(longest_mm(fishery), low))

    def build(self) -> None:
        limit = self.fishery.size_limits.max()
        halfway = max((limit + longest_mm(self.fishery)) / 2, 1.2 * limit)
        self.add("mm", "Release fish over", NumberInput("the length", "mm"), to_step(halfway, slider_step(halfway, 50)))

    def show_scope(self, scope: Scoped[Rule]) -> None:
        most = limits_in(self.fishery, scope)[-1]
        limit = f"the size limit here is at most {format_exact(most)} mm" if most else "there is no size limit here"
        longest = format_fixed(longest_mm(self.fishery), 0)
        self.hint.setText(f"In the baseline, {limit}, and the oldest fish average up to {longest} mm.")


class EffortForm(RuleForm):
    kind = Effort

    @staticmethod
    def slider_range(rule: Effort, fishery: Fishery) -> SliderRange | None:
        return SliderRange("factor", "Effort: {}% of usual", 0, 2, scale=100)

    def build(self) -> None:
        field = NumberInput("the effort", "% of usual", most=100 * MOST_FACTOR, scale=100)
        self.add("factor", "Effort becomes", field, 0.8)


class ClosureForm(RuleForm):
    kind = Closure

    @staticmethod
    def slider_range(rule: Closure, fishery: Fishery) -> SliderRange | None:
        return SliderRange("displacement", "Effort that moves: {}%", 0, 1, scale=100)

    def build(self) -> None:
        field = NumberInput("the effort that moves", "%", most=100, scale=100)
        self.add("displacement", "Effort that moves to open\ncells of the same region", field, 0)


class GearSharesForm(RuleForm):
    kind = GearShares

    def build(self) -> None:
        for gear in self.fishery.fleets.gears.names:
            self.inputs[gear] = NumberInput(f"the share of {gear}", "% of the effort", most=100, scale=100)
        self.add_list(self.inputs, most_shown=5)
        self._present: dict[str, float] = {}
        self.fill = button(action(self, "Fill in the baseline's average shares", self._fill))
        self.rows.addRow(self.fill)

    def values(self) -> dict[str, Any]:
        shares = {gear: field.value() for gear, field in self.inputs.items() if not field.empty}
        if not shares:
            raise InputError("give each gear's share, or fill in the baseline's and change them")
        return {"shares": shares}

    def show_rule(self, rule: GearShares) -> None:
        for gear, share in rule.shares.items():
            self.inputs[self.fishery.fleets.gears.spelling(gear)].set_value(share)

    def show_scope(self, scope: Scoped[Rule]) -> None:
        gears, self._present = self.fishery.fleets.gears, {}
        require_effort(self.fishery, scope.fleets, NEEDS_EFFORT)
        effort = np.bincount(gears.of_row, (self.fishery.effort * scope.entries).sum(axis=(0, 1)))
        self._present = {gear: days / effort.sum() for gear, days in zip(gears.names, effort, strict=True) if days}
        self.hint.setText("Each year keeps its total effort. A gear left empty gets none.")

    def _fill(self) -> None:
        for gear, field in self.inputs.items():
            if gear in self._present:
                field.set_value(round(self._present[gear], 3))
            else:
                field.edit.clear()


class QuotaForm(RuleForm):
    kind = Quota

    @staticmethod
    def slider_range(rule: Quota, fishery: Fishery) -> SliderRange | None:
        if isinstance(rule.tonnes, dict):
            return None
        reach = 4 if rule.max_factor > 1 or is_known_by_catches(fishery) else 1.5
        most = reach * yearly_landings(fishery, rule.scoped(0, fishery)).max()
        return SliderRange("tonnes", "Quota: {} t a year", 0, most or 100)

    def __init__(self, fishery: Fishery) -> None:
        super().__init__(fishery)
        self.let_rise = button(action(self, "Let effort rise to catch it", self._let_effort_rise))
        # In a race its place is kept, or the months would move from under the pointer as they are ticked.
        self._let_rise_row = holding(hbox(self.let_rise))
        self._let_rise_row.setFixedHeight(max(self.let_rise.sizeHint().height(), self.let_rise.minimumHeight()))
        self.rows.addRow(self._let_rise_row)
        self.let_rise.hide()
        if is_known_by_catches(fishery):
            self._let_effort_rise()

    def build(self) -> None:
        calendar = self.fishery.calendar
        self.add("tonnes", "Quota", NumberInput("the quota", "t a fishing year"))
        self.by_year = QCheckBox("A figure for each year (empty is no quota)")
        self.rows.addRow(self.by_year)
        self.years = {
            year: NumberInput(f"the quota for {calendar.year_in_words(year)}", "t") for year in calendar.fishing_years
        }
        self._table = self.add_list({calendar.year_in_words(year): field for year, field in self.years.items()}, 4)
        self._table.verticalScrollBar().rangeChanged.connect(self._scroll_to_future)
        self.mode = QComboBox()
        self.mode.addItem("Race: fish as usual, and stop when it is reached", "race")
        self.mode.addItem("Spread: scale the whole year's effort to meet it", "spread")
        flexible(self.mode)
        self.rows.addRow(self.mode)
        self.add_most_effort()
        self.by_year.toggled.connect(self._show_choices)
        self.mode.currentIndexChanged.connect(self._show_choices)
        self._show_choices()

    def values(self) -> dict[str, Any]:
        values: dict[str, Any] = {"mode": self.mode.currentData()}
        if values["mode"] == "spread":
            values["max_factor"] = self.inputs["max_factor"].value()
        by_year = self.by_year.isChecked()
        if all(field.empty for field in (self.years.values() if by_year else [self.inputs["tonnes"]])):
            raise InputError("type the quota, in tonnes")
        if by_year:
            return values | {"tonnes": {year: field.value() for year, field in self.years.items() if not field.empty}}
        return values | {"tonnes": self.inputs["tonnes"].value()}

    def show_rule(self, rule: Quota) -> None:
        self.mode.setCurrentIndex(self.mode.findData(rule.mode))
        self.inputs["max_factor"].set_value(rule.max_factor)
        if isinstance(rule.tonnes, dict):
            self.by_year.setChecked(True)
            for year, tonnes in rule.tonnes.items():
                self.years[year].set_value(tonnes)
        else:
            self.inputs["tonnes"].set_value(rule.tonnes)

    def show_scope(self, scope: Scoped[Rule]) -> None:
        super().show_scope(scope)
        try:
            values = self.values()
        except InputError:
            values = {"tonnes": 0.0}
        most = values.get("max_factor", 1)
        warning = self._out_of_reach(scope, values["tonnes"], most)
        say(self.hint, warning or self.hint.text(), is_wrong=bool(warning))
        can_rise = bool(warning) and most < MOST_FACTOR
        self.rows.setRowVisible(self._let_rise_row, can_rise or self.mode.currentData() == "race")
        self.let_rise.setVisible(can_rise)

    def _out_of_reach(self, scope: Scoped[Rule], tonnes: float | dict[int, float], most: float) -> str:
        """Warn if the effort allowed is too little in most years, or in any year that has a figure of its own."""
        calendar, usual = self.fishery.calendar, yearly_landings(self.fishery, scope)
        years = np.array(calendar.fishing_years)[calendar.years_with(scope.steps)].tolist()
        quotas: Floats = np.array([tonnes.get(year, np.nan) if isinstance(tonnes, dict) else tonnes for year in years])
        short, given = quotas > most * usual, ~np.isnan(quotas)
        if not usual.any() or short.sum() <= (0 if isinstance(tonnes, dict) else len(years) / 2):
            return ""
        when = "" if short.sum() == given.sum() else " in some years"
        limit = "does not let it rise" if most <= 1 else f"lets it rise only to {format_exact(100 * most)}%"
        return (
            f"This quota is unlikely to be caught{when}: the usual effort lands "
            f"{format_number(usual[given].mean())} t a year, and this rule {limit}."
        )

    def _let_effort_rise(self) -> None:
        """Let effort rise as far as any rule may. A year takes only what it needs, and a poor one needs far more."""
        self.inputs["max_factor"].set_value(MOST_FACTOR)
        self.mode.setCurrentIndex(self.mode.findData("spread"))

    def _scroll_to_future(self) -> None:
        if self.fishery.past:
            bar = self._table.verticalScrollBar()
            bar.setValue((bar.maximum() + bar.pageStep()) * self.fishery.recorded_years // len(self.years))

    def _show_choices(self) -> None:
        self.rows.setRowVisible(self.inputs["tonnes"], not self.by_year.isChecked())
        self.rows.setRowVisible(self._table, self.by_year.isChecked())
        self.rows.setRowVisible(self.inputs["max_factor"], self.mode.currentData() == "spread")
        self.changed.emit()


def yearly_landings(fishery: Fishery, scope: Scoped[Rule]) -> Floats:
    """The baseline's landings in tonnes, in each fishing year that the scope covers."""
    calendar = fishery.calendar
    catch = calendar.sum_by_year((unchanged(fishery).fleet_catch_t * scope.entries).sum(axis=(1, 2)))
    return np.asarray(catch[calendar.years_with(scope.steps)])


def is_known_by_catches(fishery: Fishery) -> bool:
    """Whether no effort is listed.

    The usual effort is then only what the known catches took, and is no limit to what the fleets could do.
    """
    return not fishery.fleets.has_effort.any()


def limits_in(fishery: Fishery, scope: Scoped[Rule]) -> Floats:
    """The baseline's size limits in the scope, from least to greatest."""
    return np.unique(fishery.size_limits[np.ix_(scope.steps, scope.cells)])


def longest_mm(fishery: Fishery) -> float:
    """The mean length of the oldest fish, of the sex and region that grow longest."""
    oldest = np.array([fishery.ages.oldest])
    return max(growth.mean_length(oldest).item() for region in fishery.growth for growth in region)


def slider_step(span: float, parts: int) -> float:
    """Return a step of 1, 2 or 5 times a power of ten, which cuts the span into at most this many parts."""
    return float(round_step(max(span, 1e-6), parts, firsts="1 2 5"))


def to_step(value: float, step: float) -> float:
    return round_significant(round(value / step) * step, 10)
