"""The commands that load a map's boundaries and export its results."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from whitsim.files.maps.export import export_map, require_areas
from whitsim.gui import dialogs
from whitsim.gui.context import AppContext
from whitsim.gui.widgets import action
from whitsim.model.outcome import simulate

if TYPE_CHECKING:
    from whitsim.files.maps.gis_files import GisLayer

BOUNDARY_FILES = "Shapefiles, GeoPackages and GeoJSON (*.shp *.zip *.gpkg *.geojson *.json)"
_ENDINGS = {"GeoPackage": ".gpkg", "GeoJSON": ".geojson"}


class MapCommands(QObject):
    def __init__(self, window: QWidget, context: AppContext) -> None:
        super().__init__(window)
        self._window, self._context = window, context
        self.actions = [
            action(self, "Load &Boundaries…", self._load_boundaries),
            action(self, "Export Map &Data…", self._export),
        ]

    def _load_boundaries(self) -> None:
        # Imported here, since it loads shapely, which the window's start does not wait for.
        from whitsim.files.maps.gis_files import read_layers

        if path := dialogs.ask_open(self._window, "Load the boundaries of the fishing areas", BOUNDARY_FILES):
            self._context.runner.start("Reading the boundaries", lambda _: read_layers(path), self._ask_columns)

    def _ask_columns(self, layers: "list[GisLayer]") -> None:
        from whitsim.gui.map.boundaries_dialog import BoundariesDialog

        BoundariesDialog(self._window, self._context.document, layers).open()

    def _export(self) -> None:
        """Simulate afresh, so that the file is of the strategy as it stands even if the map is not."""
        fishery, strategy = self._context.document.fishery, self._context.document.current
        indicators = self._context.document.project.indicators
        if not dialogs.attempt(self._window, lambda: require_areas(fishery)):
            return
        if not (form := dialogs.choose(self._window, "Export each cell's results, by fishing year, as:", *_ENDINGS)):
            return
        name, ending = f"{fishery.name} - {strategy.name}", _ENDINGS[form]
        if path := dialogs.ask_save(self._window, "Export map data", name, ending, f"{form} (*{ending})"):
            dialogs.export(
                self._window,
                self._context.runner,
                path,
                lambda _: export_map(simulate(fishery, strategy), path, indicators),
            )
