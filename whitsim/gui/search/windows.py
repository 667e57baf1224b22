"""The sub-windows that sweep a strategy's numbers, solve for a goal, and rank parameters by sensitivity."""

from collections.abc import Callable
from itertools import permutations

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QBrush, QColor
from PySide6.QtWidgets import QCheckBox, QHeaderView, QTableWidget, QTableWidgetItem

from whitsim.errors import InputError
from whitsim.evaluation.metrics.models import PerformanceMetric
from whitsim.evaluation.search.data import ParameterRanges, SearchProblem, grid_of, parameter_ranges, range_of
from whitsim.evaluation.search.evaluate import Sensitivity, Solution, Sweep, run_sensitivity, run_solve, run_sweep
from whitsim.evaluation.search.fields import RuleField, fields_of
from whitsim.evaluation.search.goals import Goal, default_goal
from whitsim.evaluation.search.parameters import SensitivityParameter
from whitsim.evaluation.search.report import sweep_finding, with_chosen_value
from whitsim.evaluation.search.report_sensitivity import sensitivity_finding
from whitsim.evaluation.search.report_solve import found_strategy, solve_finding
from whitsim.gui.context import AppContext
from whitsim.gui.controls.choices import refill
from whitsim.gui.controls.inputs import NumberInput
from whitsim.gui.layouts import hbox, holding
from whitsim.gui.search.pane import FieldInput, FieldPane, SearchPane, narrow_box
from whitsim.gui.widgets import error_colour
from whitsim.model.variables import spawning_words
from whitsim.progress import Progress

_SWEEP_HINT = (
    "Click Sweep to run the strategy at each value and draw the result. Two numbers at once give a heat map.\n\n"
    "Then click any point to add its strategy to the project."
)


class SweepWindow(FieldPane[Sweep]):
    def __init__(self, context: AppContext) -> None:
        super().__init__(context, "Sweep", "Sweep", "Sweeping", _SWEEP_HINT)
        self.first, self.second = FieldInput(self), FieldInput(self, 5, "Nothing else")
        self._point: int | None = None
        self._drawn: Sweep | None = None
        for text, each in (("Vary", self.first), ("And", self.second)):
            self.form.addRow(text, each.box)
            self.form.addRow("Values", each.values)
            each.changed.connect(self.take_edit)
            each.values.returnPressed.connect(self.start)
        self.form.addRow("Show", self.measure)
        self.measure.currentIndexChanged.connect(self._take_metric)
        self.view.plot_view.point_clicked.connect(lambda _, index: self._choose(index))
        self.view.plot_view.square_clicked.connect(self._choose_square)
        self.begin()

    def offer(self, problem: SearchProblem) -> None:
        super().offer(problem)
        fields = fields_of(problem.strategy)
        self.first.offer(problem, fields)
        self.second.offer(problem, fields if len(fields) > 1 else [])
        self.form.setRowVisible(self.second.box, len(fields) > 1)

    def asked(self, problem: SearchProblem) -> list[tuple[RuleField, list[float]]]:
        self.form.setRowVisible(self.second.values, self.second.field is not None)
        grid = self.first.read(lambda pair: grid_of(problem, [pair]))
        if self.second.field:
            before = self.first.box.currentData(), self.first.values.text()
            grid = self.second.read(lambda pair: grid_of(problem, [before, pair]))
        return list(grid.items())

    def take_edit(self) -> None:
        super().take_edit()
        if self.result and self._scored(self.result) is None:
            self.view.set_stale(True)

    def work(self, problem: SearchProblem, asked: list[tuple[RuleField, list[float]]]) -> Callable[[Progress], Sweep]:
        shown = [problem.metric(self.measure.currentData())]
        return lambda progress: run_sweep(problem, dict(asked), shown, None, progress)

    def present(self, result: Sweep) -> None:
        if result is not self._drawn:
            self._drawn, self._point = result, None
        finding = sweep_finding(result, [self._scored(result) or result.metrics[0]])
        if self._point is None:
            self.pick(None)
        else:
            point = result.points[self._point]
            self.pick(point.strategy, ", ".join(map(RuleField.format_brief, result.grid, point.values)))
            finding = with_chosen_value(finding, point.values[0])
        self.view.show_finding(finding)

    def _scored(self, result: Sweep) -> PerformanceMetric | None:
        """Every cheap metric is scored in every run, so showing another needs no new sweep."""
        return next((each for each in result.metrics if each.name == self.measure.currentData()), None)

    def _take_metric(self) -> None:
        if self.result and self._scored(self.result):
            self.present(self.result)
        self.take_edit()

    def _choose(self, point: int) -> None:
        assert self.result is not None
        self._point = point
        self.present(self.result)
        self.take_edit()

    def _choose_square(self, row: int, column: int) -> None:
        assert self.result is not None
        self._choose((column + 1) * len(list(self.result.grid.values())[1]) - 1 - row)


SolveRequest = tuple[RuleField, tuple[float, float], Goal, str]

_SOLVE_HINT = (
    "Click Solve to find the value at which the goal is just met.\n\n"
    "For the smallest effort cut that protects the stock, set a goal on the lowest {eggs}. "
    "For the quota that holds the stock steady, add a spread quota that may raise effort, "
    "and ask for fishable biomass at its recent level in the long term."
)

_FINDS = {"": "The edge that restricts least", "smallest": "The smallest value", "largest": "The largest value"}


class SolveWindow(FieldPane[Solution]):
    def __init__(self, context: AppContext) -> None:
        hint = spawning_words(context.document.fishery).fill(_SOLVE_HINT)
        super().__init__(context, "Solve for a Goal", "Solve", "Solving", hint)
        self.field = FieldInput(self, steps=0)
        self.sign, self.against, self.end = narrow_box(), narrow_box(), narrow_box()
        self.level = NumberInput("The goal's level", "")
        self.chance = NumberInput("The share", "% of futures", 100, 100)
        self.in_futures = QCheckBox("in")
        self.in_futures.setToolTip("Unticked, the goal is for the mean of the futures")
        self._futures_row = holding(hbox(self.in_futures, (self.chance, 1)))
        self._goal_for: PerformanceMetric | None = None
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
            ("", holding(hbox(self.level, (self.against, 1)))),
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

    def offer(self, problem: SearchProblem) -> None:
        super().offer(problem)
        self.field.offer(problem, fields_of(problem.strategy))

    def take_edit(self) -> None:
        if not self._is_filling:
            super().take_edit()

    def asked(self, problem: SearchProblem) -> SolveRequest:
        metric = self._offer_goal(problem)
        can_count = problem.is_uncertain and not metric.is_chance
        self.form.setRowVisible(self._futures_row, can_count)
        self.chance.setEnabled(self.in_futures.isChecked())
        field, span = self.field.read(lambda pair: range_of(problem, [pair]))
        against = self.against.currentData()
        level = round(self.level.value() / (100 if against or metric.is_share else 1), 12)
        chance = self.chance.value() if can_count and self.in_futures.isChecked() else None
        goal = Goal(metric.name, self.sign.currentData(), level, against, chance)
        goal.check(problem)
        return field, span, goal, self.end.currentData()

    def work(self, problem: SearchProblem, asked: SolveRequest) -> Callable[[Progress], Solution]:
        return lambda progress: run_solve(problem, *asked, None, progress)

    def present(self, result: Solution) -> None:
        self.view.show_finding(solve_finding(result))
        self.pick(found_strategy(result), result.field.format_brief(result.found.values[0]) if result.found else "")

    def _offer_goal(self, problem: SearchProblem) -> PerformanceMetric:
        """A new metric brings its own usual goal, since the old level would be in another unit."""
        self._is_filling = True
        if self._goal_for is None:
            first = "lowest_eggs" if problem.fishery.cells.spawning.any() else "biomass"
            self.measure.setCurrentIndex(self.measure.findData(first))
        metric, before = problem.metric(self.measure.currentData()), self.against.currentData()
        units = {"": metric.unit}
        units |= {"baseline": "% of no change"} if metric.kind != "better" else {}
        units |= {"recent": "% of recent level"} if problem.fishery.past and not metric.is_chance else {}
        refill(self.against, units)
        if metric != self._goal_for or before not in units:
            self._goal_for, goal = metric, default_goal(problem, metric)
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
        self.view.show_finding(finding if point is solution.found else with_chosen_value(finding, point.values[0]))
        strategy = found_strategy(solution) if point is solution.found else point.strategy
        self.pick(strategy, solution.field.format_brief(point.values[0]))
        self.take_edit()


_SENSITIVITY_HINT = (
    "Click Rank to move each parameter to both ends of its range, and see which the result rests on most.\n\n"
    "The ranges are assumptions. Double-click one to put in your own."
)

_TICKED, _UNTICKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked


class SensitivityWindow(SearchPane[Sensitivity]):
    def __init__(self, context: AppContext) -> None:
        super().__init__(context, "What Matters Most", "Rank", "Ranking", _SENSITIVITY_HINT)
        self.table = QTableWidget(0, 2)
        self.rows: dict[SensitivityParameter, tuple[QTableWidgetItem, QTableWidgetItem]] = {}
        self._assumed: dict[SensitivityParameter, str] = {}
        self.table.setAccessibleName("Parameters and their ranges")
        self.table.setHorizontalHeaderLabels(["Parameter", "Assumed range"])
        self.table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.table.horizontalHeader().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 4)
        self.table.setWordWrap(False)
        self.form.addRow("Result", self.measure)
        self.column.insertWidget(2, self.table, 1)
        self.measure.currentIndexChanged.connect(self.take_edit)
        self.table.itemChanged.connect(self.take_edit)
        for one, other in permutations((self.view.plots.tabs, self.view.tables.tabs)):
            one.currentChanged.connect(other.setCurrentIndex)
        self.view.show_plot_alone()
        self.begin()

    def offer(self, problem: SearchProblem) -> None:
        """Ticks stay, and so do ranges that the user typed."""
        off = {each for each, (name, _) in self.rows.items() if name.checkState() == _UNTICKED}
        typed = {each: span.text() for each, (_, span) in self.rows.items() if span.text() != self._assumed[each]}
        self._assumed = {each: each.range_in_words(span) for each, span in parameter_ranges(problem).items()}
        self.rows = {}
        with QSignalBlocker(self.table):
            self.table.setRowCount(len(self._assumed))
            for row, (parameter, assumed) in enumerate(self._assumed.items()):
                name, span = QTableWidgetItem(parameter.label), QTableWidgetItem(typed.get(parameter, assumed))
                name.setFlags(Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsUserCheckable)
                name.setCheckState(_UNTICKED if parameter in off else _TICKED)
                name.setToolTip(parameter.label)
                self.table.setItem(row, 0, name)
                self.table.setItem(row, 1, span)
                self.rows[parameter] = name, span

    def asked(self, problem: SearchProblem) -> tuple[PerformanceMetric, ParameterRanges]:
        spans: ParameterRanges = {}
        with QSignalBlocker(self.table):
            for parameter, (name, span) in self.rows.items():
                span.setForeground(QBrush())
                if name.checkState() == _UNTICKED:
                    continue
                try:
                    given = None if span.text() == self._assumed[parameter] else span.text()
                    spans |= parameter_ranges(problem, [(parameter.name, given)])
                except InputError as error:
                    span.setForeground(QColor(error_colour()))
                    raise InputError(f"{parameter.label}: {error.cause}") from None
        if not spans:
            raise InputError("tick at least one parameter")
        return problem.metric(self.measure.currentData()), spans

    def work(
        self, problem: SearchProblem, asked: tuple[PerformanceMetric, ParameterRanges]
    ) -> Callable[[Progress], Sensitivity]:
        return lambda progress: run_sensitivity(problem, *asked, None, progress)

    def present(self, result: Sensitivity) -> None:
        self.view.show_finding(sensitivity_finding(result))
