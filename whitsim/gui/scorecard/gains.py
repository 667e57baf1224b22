"""Who gains and who loses under one strategy, on the map and in a table."""

from dataclasses import replace

from PySide6.QtGui import QImage

from whitsim.evaluation.comparing.gains import gains_shading, measures_of, sectors_of
from whitsim.evaluation.comparing.gains_finding import gains_and_losses
from whitsim.evaluation.comparing.standings import View
from whitsim.files.report.pictures import caption_of
from whitsim.gui.context import AppContext
from whitsim.gui.map.view import MapView, map_table
from whitsim.gui.plots.frame import copy_actions
from whitsim.gui.scorecard.pane import StandingsPane
from whitsim.presentation.tables import Table

_PARTS = ("% change", "change", "baseline")


def _parts(table: Table) -> list[Table]:
    """A strategy's table has each of these for every sector, which is too wide to stand beside the map."""
    side, *columns = table.columns
    sectors = len(columns) // len(_PARTS)
    return [
        replace(table, title=f"{table.title}: {part}", columns=[side, *columns[at * sectors : (at + 1) * sectors]])
        for at, part in enumerate(_PARTS)
    ]


class GainsWindow(StandingsPane):
    def __init__(self, context: AppContext) -> None:
        super().__init__(context, "Gains and Losses", has_region=False)
        self.strategy = self.add_choice("Strategy", dict[str, int](), 22)
        self.measure, self.sector = (self.add_choice(name, dict[str, str]()) for name in ("In", "On the map"))
        self.map = MapView()
        self.map.addActions(copy_actions(self, "map", self.windowTitle, self._picture, self._table))
        self.map.cell_clicked.connect(self.view.table_view.selectRow)
        self.body.insertWidget(0, self.map, 2)
        self.begin()

    def show_view(self, view: View) -> None:
        fishery, names = view.fishery, view.standings.names
        self.strategy.offer({name: at for at, name in enumerate(names) if at}, self.document.current.name)
        self.measure.offer({each.title: name for name, each in measures_of(fishery).items()})
        self.sector.offer({name: name for name in sectors_of(fishery, self.measure.value)})
        chosen = [self.strategy.value] if self.strategy.count() else []
        if chosen:
            self.map.show_fishery(fishery)
            self.map.set_shading(gains_shading(view, chosen[0], self.measure.value, self.sector.value), 0)
        finding = gains_and_losses(view, self.measure.value, chosen)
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
