"""The window that sweeps one or two of a strategy's numbers."""

from collections.abc import Callable

from whitsim.evaluation.metrics import Metric
from whitsim.evaluation.search.fields import Field, fields_of
from whitsim.evaluation.search.question import Question
from whitsim.evaluation.search.showing import marked
from whitsim.evaluation.search.sweep_finding import sweep_finding
from whitsim.evaluation.search.sweeping import Sweep, grid_of, run_sweep
from whitsim.gui.context import AppContext
from whitsim.gui.search.fields import FieldInput, FieldPane
from whitsim.progress import Progress

_HINT = (
    "Click Sweep to run the strategy at each value and draw the result. Two numbers at once give a heat map.\n\n"
    "Then click any point to add its strategy to the project."
)


class SweepWindow(FieldPane[Sweep]):
    def __init__(self, context: AppContext) -> None:
        super().__init__(context, "Sweep", "Sweep", "Sweeping", _HINT)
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

    def offer(self, question: Question) -> None:
        super().offer(question)
        fields = fields_of(question.strategy)
        self.first.offer(question, fields)
        self.second.offer(question, fields if len(fields) > 1 else [])
        self.form.setRowVisible(self.second.box, len(fields) > 1)

    def asked(self, question: Question) -> list[tuple[Field, list[float]]]:
        self.form.setRowVisible(self.second.values, self.second.field is not None)
        grid = self.first.read(lambda pair: grid_of(question, [pair]))
        if self.second.field:
            before = self.first.box.currentData(), self.first.values.text()
            grid = self.second.read(lambda pair: grid_of(question, [before, pair]))
        return list(grid.items())

    def take_edit(self) -> None:
        super().take_edit()
        if self.result and self._scored(self.result) is None:
            self.view.set_stale(True)

    def work(self, question: Question, asked: list[tuple[Field, list[float]]]) -> Callable[[Progress], Sweep]:
        shown = [question.metric(self.measure.currentData())]
        return lambda progress: run_sweep(question, dict(asked), shown, None, progress)

    def present(self, result: Sweep) -> None:
        if result is not self._drawn:
            self._drawn, self._point = result, None
        finding = sweep_finding(result, [self._scored(result) or result.metrics[0]])
        if self._point is None:
            self.pick(None)
        else:
            point = result.points[self._point]
            self.pick(point.strategy, ", ".join(map(Field.briefly, result.grid, point.values)))
            finding = marked(finding, point.values[0])
        self.view.show_finding(finding)

    def _scored(self, result: Sweep) -> Metric | None:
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
