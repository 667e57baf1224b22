"""The map of a report."""

from whitsim.drawing.map.painter import Scene
from whitsim.drawing.map.picture import Picture, whole_map
from whitsim.evaluation.maps.shading import Shading
from whitsim.files.maps.geometry import geometry_of
from whitsim.model.fishery import Fishery


def caption_of(fishery: Fishery, strategy: str) -> str:
    """What a map must say once it has left the window."""
    return f"{fishery.name}: {strategy}. Simulated. {fishery.settings.notice}".strip()


def map_picture(fishery: Fishery, strategy: str, shading: Shading, width: int, height: int) -> Picture:
    """In light colours. A `QGuiApplication` must exist."""
    scene = Scene(geometry_of(fishery), fishery.cells, shading)
    return whole_map(scene, caption_of(fishery, strategy), width, height)
