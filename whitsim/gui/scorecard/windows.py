"""The sub-windows of the scorecard, the trade-off, the Kobe plot, the reference points, and gains and losses."""

from dataclasses import replace

from PySide6.QtGui import QImage

from whitsim.evaluation.comparison.evaluate import StrategyComparison, measures_of, sectors_of
from whitsim.evaluation.comparison.report_gains import gains_and_losses, gains_shading
from whitsim.evaluation.comparison.report_kobe import kobe
from whitsim.evaluation.comparison.report_scorecard import DEFAULT_TRADE_OFF, ScorecardContent, scorecard, trade_off
from whitsim.evaluation.metrics.catalogue import metrics_of
from whitsim.evaluation.status.report import reference_finding
from whitsim.files.report.pictures import caption_of
from whitsim.gui.context import AppContext
from whitsim.gui.map.view import MapView, map_table
from whitsim.gui.plots.frame import copy_actions
from whitsim.gui.scorecard.pane import ComparisonPane, FollowingPane, ProjectFollower
from whitsim.presentation.findings import Finding
from whitsim.presentation.tables import Table

_SHOWN: dict[str, ScorecardContent] = {"Values": "value", "Change from baseline": "change", "Standard errors": "error"}


class ScorecardWindow(ComparisonPane):
    def __init__(self, context: AppContext) -> None:
        super().__init__(context, "Scorecard")
        self.shown = self.add_choice("Show", _SHOWN, 18)
        self.begin()

    def show_comparison(self, comparison: StrategyComparison) -> None:
        self.shown.offer({words: each for words, each in _SHOWN.items() if comparison.is_uncertain or each != "error"})
        self.view.show_finding(scorecard(comparison, self.shown.value))


class TradeOffWindow(ComparisonPane):
    def __init__(self, context: AppContext) -> None:
        super().__init__(context, "Trade-off")
        entries = {each.label: each.name for each in metrics_of(self.document.fishery)}
        self._usual = [label for name in DEFAULT_TRADE_OFF for label, each in entries.items() if each == name]
        self.across, self.upward = (self.add_choice(name, dict[str, str](), 24) for name in ("Across", "Up"))
        self.begin()

    def show_comparison(self, comparison: StrategyComparison) -> None:
        for chooser, usual in zip((self.across, self.upward), self._usual, strict=True):
            chooser.offer({each.label: name for name, each in comparison.metrics.items()}, usual)
        self.view.show_finding(trade_off(comparison, self.across.value, self.upward.value))


class KobeWindow(ComparisonPane):
    def __init__(self, context: AppContext) -> None:
        super().__init__(context, "Kobe Plot")
        self.begin()

    def show_comparison(self, comparison: StrategyComparison) -> None:
        self.view.show_finding(kobe(comparison))


class ReferencePointsWindow(FollowingPane[Finding]):
    def __init__(self, context: AppContext) -> None:
        follower = ProjectFollower(
            context,
            "Finding reference points",
            lambda project: project.fishery.recorded,
            lambda project, report: reference_finding(project.fishery, report),
        )
        super().__init__(context, "Reference Points", follower)
        self.view.least_plot_height = 260
        self.begin()

    def show_result(self, result: Finding) -> None:
        self.view.show_finding(result)


_PARTS = ("% change", "change", "baseline")


def _parts(table: Table) -> list[Table]:
    """Split a strategy's table into its three parts, since the whole is too wide to stand beside the map."""
    side, *columns = table.columns
    sectors = len(columns) // len(_PARTS)
    return [
        replace(table, title=f"{table.title}: {part}", columns=[side, *columns[at * sectors : (at + 1) * sectors]])
        for at, part in enumerate(_PARTS)
    ]


class GainsWindow(ComparisonPane):
    def __init__(self, context: AppContext) -> None:
        super().__init__(context, "Gains and Losses", has_region=False)
        self.strategy = self.add_choice("Strategy", dict[str, int](), 22)
        self.measure, self.sector = (self.add_choice(name, dict[str, str]()) for name in ("In", "On the map"))
        self.map = MapView()
        self.map.addActions(copy_actions(self, "map", self.windowTitle, self._picture, self._table))
        self.map.cell_clicked.connect(self.view.table_view.selectRow)
        self.body.insertWidget(0, self.map, 2)
        self.begin()

    def show_comparison(self, comparison: StrategyComparison) -> None:
        fishery, names = comparison.fishery, comparison.table.names
        self.strategy.offer({name: at for at, name in enumerate(names) if at}, self.document.current.name)
        self.measure.offer({each.title: name for name, each in measures_of(fishery).items()})
        self.sector.offer({name: name for name in sectors_of(fishery, self.measure.value)})
        chosen = [self.strategy.value] if self.strategy.count() else []
        if chosen:
            self.map.show_fishery(fishery)
            self.map.set_shading(gains_shading(comparison, chosen[0], self.measure.value, self.sector.value), 0)
        finding = gains_and_losses(comparison, self.measure.value, chosen)
        self.view.show_finding(
            replace(finding, tables=[part for each in finding.tables for part in _parts(each)], plots=[])
        )

    def show_state(self) -> None:
        super().show_state()
        self.map.setVisible(bool(self.view.finding and self.view.finding.tables))
        self.map.set_out_of_date(self.follower.is_behind)

    def _picture(self) -> QImage:
        fishery, stale = self.document.fishery, "These results are out of date. " * self.follower.is_behind
        return self.map.picture(stale + caption_of(fishery, self.strategy.currentText()))

    def _table(self) -> list[list[object]]:
        scene = self.map.scene
        assert scene
        assert scene.shading
        return map_table(scene.cells, self.strategy.currentText(), scene.shading, 0)
