"""The four standard plots with the switches for how they are drawn, and the notes that stand beside them."""

from dataclasses import replace
from html import escape

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QSizePolicy, QTextBrowser, QWidget

from whitsim.arrays import Flags
from whitsim.evaluation.reference_points import reference_points, target_and_limit, unfished_eggs
from whitsim.evaluation.summary.diagnostics import fishery_cautions, notes
from whitsim.gui.context import AppContext, FuturesReader, problem_in_words
from whitsim.gui.controls.cell_tree import cells_in_words
from whitsim.gui.layouts import vbox
from whitsim.gui.plots.line_plot import ReferenceLine, Series, TimePlot
from whitsim.gui.results.series import PlotOptions, ShownRuns, series_of
from whitsim.gui.runner import LatestJob, Runner
from whitsim.gui.widgets import button, exclusive_actions, flexible, label, say_or_hide
from whitsim.model.fishery import Fishery
from whitsim.model.outcome import unchanged
from whitsim.model.variables import DEPLETION, EGGS, Variable, standard_series
from whitsim.presentation.formatting import format_percent
from whitsim.progress import Progress


class Dashboard(QWidget):
    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._document, self._simulator = document, simulator = context.document, context.simulator
        self._reader, self._levels = FuturesReader(self, context), EggLevels(self, context.runner)
        self._series: dict[Variable, Series] = {}
        self._scene: object = None
        self._room: dict[Variable, tuple[float, ...]] = {}
        """What the last bands of this scene took up, so that the axes hold still while the next are awaited."""
        self.problem = label(bold=True, wrap=True)
        flexible(self.problem)
        self.heading = label(bold=True, scale=1.15, wrap=True)
        self.cautions = label(scale=0.9, wrap=True)
        flexible(self.heading)
        flexible(self.cautions)
        self.by_year, self.by_month = exclusive_actions(
            self, self._show, ("By &Year", "By year"), ("By &Month", "By month")
        )
        self.as_values, self.as_change = exclusive_actions(
            self, self._show, ("&Values", "Values"), ("Change &from Baseline", "% change")
        )
        top = QHBoxLayout()
        top.setSpacing(2)
        top.addWidget(self.heading, 1)
        for pair in ((self.by_year, self.by_month), (self.as_values, self.as_change)):
            top.addSpacing(12)
            for each in pair:
                top.addWidget(button(each))
        self.plots = {variable: TimePlot() for variable in standard_series(document.fishery)}
        self.grid = QWidget()
        grid = QGridLayout(self.grid)
        grid.setContentsMargins(0, 0, 0, 0)
        for index, plot in enumerate(self.plots.values()):
            grid.addWidget(plot, *divmod(index, 2))
            grid.setRowStretch(index // 2, 1)
            grid.setColumnStretch(index % 2, 1)
        vbox(top, self.problem, (self.grid, 1), self.cautions, on=self)
        simulator.finished.connect(self._show)
        simulator.futures_changed.connect(self._read_futures)
        simulator.state_changed.connect(self._show_state)
        self._levels.found.connect(self._draw)
        document.selection_changed.connect(self._show)

    @property
    def _view(self) -> PlotOptions:
        return PlotOptions("year" if self.by_year.isChecked() else "month", self.as_change.isChecked())

    def _show(self) -> None:
        """Show the single runs at once. Their futures follow."""
        simulator, outcome, cells = self._simulator, self._simulator.outcome, self._document.cells
        self.plots = dict(zip(standard_series(outcome.fishery), self.plots.values(), strict=True))
        self.cautions.setText(" ".join(fishery_cautions(outcome.fishery, cells)))
        self.cautions.setVisible(bool(self.cautions.text()))
        for each in (self.as_values, self.as_change):
            each.setEnabled(bool(outcome.strategy.rules or simulator.overlaid))
        scene = outcome.fishery, cells.tobytes(), self._view, self.as_change.isEnabled(), self._document.project.horizon
        if scene != self._scene:
            self._scene, self._room = scene, {}
        shown = ShownRuns(outcome, unchanged(outcome.fishery), simulator.overlaid, simulator.before_edits)
        self._series = {
            variable: replace(series_of(shown, variable, cells, self._view), room=self._room.get(variable, ()))
            for variable in self.plots
        }
        self._draw()
        self._read_futures()

    def _read_futures(self) -> None:
        simulator, cells, view = self._simulator, self._document.cells, self._view
        if not (simulator.futures and simulator.baseline_futures):
            return
        shown = ShownRuns(
            simulator.futures, simulator.baseline_futures, simulator.overlaid_futures, simulator.before_edits
        )

        def work(progress: Progress) -> dict[Variable, Series]:
            found = {}
            for variable in standard_series(shown.run.fishery):
                progress(0)
                found[variable] = series_of(shown, variable, cells, view)
            return found

        self._reader.read(work, self._show_futures)

    def _show_futures(self, found: dict[Variable, Series]) -> None:
        self._series, self._room = found, {variable: series.extent() for variable, series in found.items()}
        self._draw()

    def _draw(self) -> None:
        fishery, name = self._simulator.outcome.fishery, self._simulator.outcome.strategy.name
        basis = " (medians)" if self._series[EGGS].curves[0].is_median else " (single run)" * bool(fishery.past)
        self.heading.setText(f"{cells_in_words(fishery.cells, self._document.cells)}: {name}{basis}")
        for variable, series in self._series.items():
            if variable in (EGGS, DEPLETION) and not series.as_change:
                levels = self._levels.guides(fishery, self._document.cells, variable)
                series = replace(series, guides=series.guides + levels)
            self.plots[variable].show_over(series, fishery.calendar, self._view.by)

    def _show_state(self) -> None:
        say_or_hide(self.problem, problem_in_words(self._simulator))
        for plot in self.plots.values():
            plot.out_of_date = self._simulator.out_of_date


class EggLevels(QObject):
    """The target and limit lines of the plots of eggs and depletion.

    Where MSY sets them they take a second or two, so they are drawn when they have been found.
    """

    found = Signal()

    def __init__(self, parent: QObject, runner: Runner) -> None:
        super().__init__(parent)
        self._job = LatestJob(self, runner)
        self._sought: Fishery | None = None
        self._known: Fishery | None = None

    def guides(self, fishery: Fishery, cells: Flags, variable: Variable) -> tuple[ReferenceLine, ...]:
        """The lines for eggs or depletion. There are none in a replay whose unfished eggs rest only on steepness."""
        if not (fishery.past or fishery.has_unfished_recruits):
            return ()
        if variable is EGGS and fishery.past and fishery.histories:
            return ()  # Each history has its own unfished eggs, so no one line holds for the bands.
        if fishery.settings.status_basis == "msy" and fishery.recorded is not self._known:
            self._seek(fishery.recorded)
            return ()
        if not (eggs := unfished_eggs(fishery, cells)):
            return ()
        unfished = (eggs if variable is EGGS else 1) * variable.scale_in(fishery)
        target, limit = target_and_limit(fishery, cells)
        # Each region has a line too, which would otherwise seem to be under its own limit.
        whose = "total's " * (len(set(fishery.cells.regions.of_row[cells & fishery.cells.spawning])) > 1)
        return (
            ReferenceLine(f"{whose}target, {format_percent(target)} of unfished", target * unfished),
            ReferenceLine(f"{whose}limit, {format_percent(limit)}", limit * unfished),
        )

    def _seek(self, fishery: Fishery) -> None:
        def take(_: object) -> None:
            self._known = fishery
            self.found.emit()

        if fishery is not self._sought or not self._job.is_running:
            self._sought = fishery
            self._job.start("Finding MSY", lambda progress: reference_points(fishery, progress), take, long=True)


class NotesPanel(QWidget):
    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._simulator = simulator = context.simulator
        self._reader = FuturesReader(self, context)
        self._remarks: list[str] = []
        self.text = QTextBrowser()
        self.text.setPlaceholderText("None.")
        self.text.setAccessibleName("Notes")
        self.text.setAcceptDrops(False)
        self.text.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        vbox(label("Notes on these results", bold=True), (self.text, 1), on=self)
        simulator.finished.connect(self._show)
        simulator.futures_changed.connect(self._read_futures)

    def _show(self) -> None:
        self._say(notes(self._simulator.outcome))
        self._read_futures()

    def _read_futures(self) -> None:
        if futures := self._simulator.futures:
            self._reader.read(lambda _: notes(futures), self._say)

    def _say(self, found: list[str]) -> None:
        remarks = [*filter(None, [self._simulator.outcome.strategy.notes]), *found]
        if remarks == self._remarks:
            return
        self._remarks = remarks
        self.text.setHtml(
            "".join(f'<p style="margin:0 0 6px 0; white-space:pre-wrap">{escape(remark)}</p>' for remark in remarks)
        )
