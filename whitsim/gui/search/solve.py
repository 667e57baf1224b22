"""The window that finds the value at which a goal is just met."""

from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QWidget

from whitsim.evaluation.metrics import Metric
from whitsim.evaluation.search.fields import Field, fields_of
from whitsim.evaluation.search.goals import Goal, usual_goal
from whitsim.evaluation.search.question import Question
from whitsim.evaluation.search.showing import marked
from whitsim.evaluation.search.solve_finding import found_strategy, solve_finding
from whitsim.evaluation.search.solving import Solution, range_of, run_solve
from whitsim.gui.context import AppContext
from whitsim.gui.controls.choices import refill
from whitsim.gui.controls.inputs import NumberInput
from whitsim.gui.search.fields import FieldInput, FieldPane
from whitsim.gui.search.pane import choice
from whitsim.model.variables import spawning_words
from whitsim.progress import Progress

Asked = tuple[Field, tuple[float, float], Goal, str]
_HINT = (
    "Click Solve to find the value at which the goal is just met.\n\n"
    "For the smallest effort cut that protects the stock, set a goal on the lowest {eggs}. "
    "For the quota that holds the stock steady, add a spread quota that may raise effort, "
    "and ask for fishable biomass at its recent level in the long term."
)
_FINDS = {"": "The edge that restricts least", "smallest": "The smallest value", "largest": "The largest value"}


def _beside(*widgets: QWidget) -> QWidget:
    holder = QWidget()
    row = QHBoxLayout(holder)
    row.setContentsMargins(0, 0, 0, 0)
    for widget in widgets:
        row.addWidget(widget, widget is widgets[-1])
    return holder


class SolveWindow(FieldPane[Solution]):
    def __init__(self, context: AppContext) -> None:
        hint = spawning_words(context.document.fishery).fill(_HINT)
        super().__init__(context, "Solve for a Goal", "Solve", "Solving", hint)
        self.field = FieldInput(self, steps=0)
        self.sign, self.against, self.end = choice(), choice(), choice()
        self.level, self.chance = (
            NumberInput("The goal's level", ""),
            NumberInput("The share", "% of futures", 100, 100),
        )
        self.in_futures = QCheckBox("in")
        self.in_futures.setToolTip("Unticked, the goal is for the mean of the futures")
        self._futures_row = _beside(self.in_futures, self.chance)
        self._goal_for: Metric | None = None
        self._is_filling = False
        refill(self.sign, {">=": "at least", "<=": "at most"})
        refill(self.end, _FINDS)
        self.chance.set_value(0.9)
        for each in (self.level, self.chance):
            each.edit.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 8))
            each.changed.connect(self.take_edit)
        for text, widget in (
            ("Vary", self.field.box),
            ("From", self.field.values),
            ("Find", self.end),
            ("So that", self.measure),
            ("Is", self.sign),
            ("", _beside(self.level, self.against)),
            ("", self._futures_row),
        ):
            self.form.addRow(text, widget)
        for box in (self.measure, self.sign, self.against, self.end):
            box.currentIndexChanged.connect(self.take_edit)
        for edit in (self.field.values, self.level.edit, self.chance.edit):
            edit.returnPressed.connect(self.start)
        self.field.changed.connect(self.take_edit)
        self.in_futures.toggled.connect(self.take_edit)
        self.view.plot_view.point_clicked.connect(self._choose)
        self.begin()

    def offer(self, question: Question) -> None:
        super().offer(question)
        self.field.offer(question, fields_of(question.strategy))

    def take_edit(self) -> None:
        if not self._is_filling:
            super().take_edit()

    def asked(self, question: Question) -> Asked:
        metric = self._offer_goal(question)
        can_count = question.is_uncertain and not metric.is_chance
        self.form.setRowVisible(self._futures_row, can_count)
        self.chance.setEnabled(self.in_futures.isChecked())
        field, span = self.field.read(lambda pair: range_of(question, [pair]))
        against = self.against.currentData()
        level = round(self.level.value() / (100 if against or metric.is_share else 1), 12)
        chance = self.chance.value() if can_count and self.in_futures.isChecked() else None
        goal = Goal(metric.name, self.sign.currentData(), level, against, chance)
        goal.check(question)
        return field, span, goal, self.end.currentData()

    def work(self, question: Question, asked: Asked) -> Callable[[Progress], Solution]:
        return lambda progress: run_solve(question, *asked, None, progress)

    def present(self, result: Solution) -> None:
        self.view.show_finding(solve_finding(result))
        self.pick(found_strategy(result), result.field.briefly(result.found.values[0]) if result.found else "")

    def _offer_goal(self, question: Question) -> Metric:
        """A new metric brings its own usual goal, since the old level would be in another unit."""
        self._is_filling = True
        if self._goal_for is None:
            first = "lowest_eggs" if question.fishery.cells.spawning.any() else "biomass"
            self.measure.setCurrentIndex(self.measure.findData(first))
        metric, before = question.metric(self.measure.currentData()), self.against.currentData()
        units = {"": metric.unit}
        units |= {"baseline": "% of no change"} if metric.kind != "better" else {}
        units |= {"recent": "% of recent level"} if question.fishery.past and not metric.is_chance else {}
        refill(self.against, units)
        if metric != self._goal_for or before not in units:
            self._goal_for, goal = metric, usual_goal(question, metric)
            self.sign.setCurrentIndex(self.sign.findData(goal.sign))
            self.against.setCurrentIndex(self.against.findData(goal.against))
            self.level.set_value(round(100 * goal.level, 1))
            self.in_futures.setChecked(goal.chance is not None)
        self._is_filling = False
        return metric

    def _choose(self, _: int, index: int) -> None:
        assert self.result is not None
        solution, point = self.result, self.result.tried.points[index]
        finding = solve_finding(solution)
        self.view.show_finding(finding if point is solution.found else marked(finding, point.values[0]))
        strategy = found_strategy(solution) if point is solution.found else point.strategy
        self.pick(strategy, solution.field.briefly(point.values[0]))
        self.take_edit()
