"""All that one frame of a map shows."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from whitsim.arrays import Flags, Ints
from whitsim.drawing.colours import ramp, region_tint
from whitsim.drawing.map.geometry import Geometry
from whitsim.evaluation.maps.closures import PARTLY_CLOSED
from whitsim.evaluation.maps.shading import Shading
from whitsim.model.fishery import Cells

Arrow = tuple[int, int, float]
"""The positions of the cells that it leaves and enters, and the share that moves."""


@dataclass(frozen=True, eq=False)
class Scene:
    geometry: Geometry
    cells: Cells
    shading: Shading | None = None
    """With none, cells are tinted by region."""
    position: int = 0
    selected: Flags | None = None
    hatched: Flags | None = None
    """Closed at some time or to some fleet, on a map with no shading."""
    arrows: Sequence[Arrow] = ()
    out_of_date: bool = False

    def colours(self) -> list[str | None]:
        if self.shading is None:
            return [region_tint(region) for region in self.cells.regions.of_row.tolist()]
        return ramp(self.shading.scale.shares(self.shading.shown[self.position]), self.shading.scale.as_change)

    def closures(self) -> Ints:
        """[period, cell]"""
        if self.shading is not None:
            return self.shading.closed
        return (
            PARTLY_CLOSED * (np.zeros(len(self.cells)) if self.hatched is None else self.hatched).astype(np.int64)[None]
        )
