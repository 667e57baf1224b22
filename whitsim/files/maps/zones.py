"""Giving the zones of a new fishery their boundaries, from whichever column of a GIS file names them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from whitsim.errors import InputError
from whitsim.files.maps.boundaries import match_areas, with_areas
from whitsim.files.maps.gis_files import GisLayer, read_layers
from whitsim.model.inputs import Inputs, code_of
from whitsim.model.names import folded
from whitsim.presentation.wording import listed


@dataclass(frozen=True, eq=False)
class ZoneBoundaries:
    layer: GisLayer
    column: str
    found: Sequence[str]
    """The zones that the column names."""

    def added_to(self, inputs: Inputs) -> tuple[Inputs, list[str]]:
        """Return the inputs with these boundaries, and notes on any area or zone that is left without the other."""
        areas, notes = match_areas(inputs, self.layer, self.column, self.column)
        return with_areas(inputs, areas, self.layer), notes


def read_zone_boundaries(path: Path, zones: Sequence[str]) -> ZoneBoundaries:
    """Find the layer and column that name the most zones. Of several, take the one that names the fewest others."""
    choices = []
    for layer in read_layers(path):
        for column, values in layer.columns.items():
            names = {folded(code_of(value)) for value in values}
            found = [zone for zone in zones if folded(zone) in names]
            # Zones that are numbered 1, 2 and 3 would also match a column that only numbers the rows.
            is_about_zones = any(word in column.casefold() for word in ("zone", "area", "region", "block", "cell"))
            choices.append(((len(found), is_about_zones, -len(names)), ZoneBoundaries(layer, column, found)))
    best = max(choices, key=lambda choice: choice[0])[1] if choices else None
    if best is None or not best.found:
        cause = f"none of its columns names the zones of the catches, which are {listed(zones, 6)}"
        raise InputError(f"{cause}. Give each polygon its zone's name, spelt as in the table", str(path))
    return best
