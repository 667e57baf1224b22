"""The window that ranks the fishery's parameters by how far each moves a result."""

from collections.abc import Callable
from itertools import permutations

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QBrush, QColor
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from whitsim.errors import InputError
from whitsim.evaluation.metrics import Metric
from whitsim.evaluation.search.parameters import Parameter
from whitsim.evaluation.search.question import Question
from whitsim.evaluation.search.rank_finding import rank_finding
from whitsim.evaluation.search.ranking import Ranking, Spans, run_rank, spans_of
from whitsim.gui.context import AppContext
from whitsim.gui.search.pane import SearchPane
from whitsim.gui.widgets import error_colour
from whitsim.progress import Progress

_HINT = (
    "Click Rank to move each parameter to both ends of its range, and see which the result rests on most.\n\n"
    "The ranges are assumptions. Double-click one to put in your own."
)
_TICKED, _UNTICKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked


class RankWindow(SearchPane[Ranking]):
    def __init__(self, context: AppContext) -> None:
        super().__init__(context, "What Matters Most", "Rank", "Ranking", _HINT)
        self.table = QTableWidget(0, 2)
        self.rows: dict[Parameter, tuple[QTableWidgetItem, QTableWidgetItem]] = {}
        self._assumed: dict[Parameter, str] = {}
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

    def offer(self, question: Question) -> None:
        """Ticks stay, and so do ranges that the user typed."""
        off = {each for each, (name, _) in self.rows.items() if name.checkState() == _UNTICKED}
        typed = {each: span.text() for each, (_, span) in self.rows.items() if span.text() != self._assumed[each]}
        self._assumed = {each: each.range_in_words(span) for each, span in spans_of(question).items()}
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

    def asked(self, question: Question) -> tuple[Metric, Spans]:
        spans: Spans = {}
        with QSignalBlocker(self.table):
            for parameter, (name, span) in self.rows.items():
                span.setForeground(QBrush())
                if name.checkState() == _UNTICKED:
                    continue
                try:
                    given = None if span.text() == self._assumed[parameter] else span.text()
                    spans |= spans_of(question, [(parameter.name, given)])
                except InputError as error:
                    span.setForeground(QColor(error_colour()))
                    raise InputError(f"{parameter.label}: {error.cause}") from None
        if not spans:
            raise InputError("tick at least one parameter")
        return question.metric(self.measure.currentData()), spans

    def work(self, question: Question, asked: tuple[Metric, Spans]) -> Callable[[Progress], Ranking]:
        return lambda progress: run_rank(question, *asked, None, progress)

    def present(self, result: Ranking) -> None:
        self.view.show_finding(rank_finding(result))
