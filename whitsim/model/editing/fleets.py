"""Each fleet's figures, and its catchability by cell."""

from dataclasses import replace

import numpy as np

from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.model.editing.rows import changed, differing, merged, optional
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import CatchabilityRow, FleetRow, Inputs
from whitsim.presentation.formatting import round_significant

FIGURES = ("catchability", "price", "release_mortality", "smallest_mm", "creep")


class FleetTable:
    """The fishery's fleets in its own order: those listed, then the gears whose effort without a target is a blend."""

    def __init__(self, fishery: Fishery) -> None:
        self.fishery, listed = fishery, fishery.inputs.fleets
        self.effort: Floats = fishery.recorded.effort.sum(axis=1)
        """[recorded step, fleet]"""
        self.blended = range(len(listed), len(fishery.fleets))
        self.rows = [*listed, *map(self._blend, self.blended)]
        self.figures: Floats = np.array([[getattr(row, name) for name in FIGURES] for row in self.rows], dtype=float)
        """NaN where there is none [fleet, figure]."""
        self._listed = {self._key(row): row for row in fishery.inputs.catchability}
        self.factors = np.ones_like(fishery.fleets.catchability)
        """[cell, fleet]"""
        for fleet in self.blended:
            if own := self.rows[fleet].catchability:
                self.factors[:, fleet] = list(map(round_significant, fishery.fleets.catchability[:, fleet] / own))
        self.sigmas = np.full_like(self.factors, np.nan)
        for place, row in self._listed.items():
            self.factors[place], self.sigmas[place] = row.factor, np.nan if row.sigma is None else row.sigma

    def _key(self, row: CatchabilityRow) -> tuple[int, int]:
        fleets = self.fishery.fleets
        return self.fishery.cells.ids.position(row.cell), fleets.names.position(fleets.meant_by(row.fleet))

    def _blend(self, fleet: int) -> FleetRow:
        gears, listed = self.fishery.fleets.gears.of_row, self.fishery.inputs.fleets
        members = [index for index in range(len(listed)) if gears[index] == gears[fleet]]
        weights = self.fishery.listed_effort.sum(axis=(0, 1))[members] if len(members) > 1 else None
        mean = np.average([listed[member].catchability for member in members], weights=weights)
        model, others = listed[members[0]], {name: getattr(self.fishery.fleets, name)[fleet] for name in FIGURES[1:]}
        given = {name: optional(round_significant(value)) for name, value in others.items() if value or name == "price"}
        row = FleetRow(fleet=model.gear, sector=model.sector, gear=model.gear, catchability=round_significant(mean))
        return row.model_copy(update=given)

    @property
    def catchability(self) -> Floats:
        """[cell, fleet]"""
        return self.factors * self.figures[:, 0]

    def with_figures(self, figures: Floats) -> Inputs:
        """To set a blend's figure lists every blend, as it stands: listing one alone would reorder the fleets."""
        rows, inputs = list(self.rows), self.fishery.inputs
        edits = np.argwhere(differing(self.figures, figures)).tolist()
        for fleet, figure in edits:
            rows[fleet] = changed(rows[fleet], rows[fleet].fleet, **{FIGURES[figure]: optional(figures[fleet, figure])})
        if not any(fleet in self.blended for fleet, _ in edits):
            return replace(inputs, fleets=tuple(rows[: self.blended.start]))
        inherited = [(cell, fleet) for fleet in self.blended for cell in range(len(self.factors))]
        kept = {place: self._row(place, self.factors, self.sigmas) for place in inherited if self.factors[place] != 1}
        return replace(inputs, fleets=tuple(rows), catchability=merged(inputs.catchability, self._key, kept))

    def with_factors(self, factors: Floats, defaults: "FleetTable") -> Inputs:
        """NaN puts a factor back to its default."""
        edits = {}
        wanted = np.where(np.isnan(factors), defaults.factors, factors)
        for cell, fleet in np.argwhere(differing(self.factors, factors)).tolist():
            place = cell, fleet
            implied = np.isnan(factors[place]) if fleet in self.blended else wanted[place] == 1
            needless = implied and np.isnan(self.sigmas[place]) and place not in defaults._listed
            edits[place] = None if needless else self._row(place, wanted, self.sigmas)
        return self._with(edits)

    def with_catchability(self, catchability: Floats, defaults: "FleetTable") -> Inputs:
        """By changing the cells' factors."""
        factors = self.factors.copy()
        for cell, fleet in np.argwhere(differing(self.catchability, catchability)).tolist():
            if not (own := self.rows[fleet].catchability):
                raise InputError("its catchability is 0 in every cell; set that first", self.rows[fleet].fleet)
            factors[cell, fleet] = round_significant(catchability[cell, fleet] / own)
        return self.with_factors(factors, defaults)

    def with_sigmas(self, sigmas: Floats, defaults: "FleetTable") -> Inputs:
        edits = {}
        for cell, fleet in np.argwhere(differing(self.sigmas, sigmas)).tolist():
            place = cell, fleet
            implied = self.factors[place] == (defaults.factors[place] if fleet in self.blended else 1)
            needless = implied and np.isnan(sigmas[place]) and place not in defaults._listed
            edits[place] = None if needless else self._row(place, self.factors, sigmas)
        return self._with(edits)

    def _row(self, place: tuple[int, int], factors: Floats, sigmas: Floats) -> CatchabilityRow:
        cells, fleet = self.fishery.cells, self.rows[place[1]].fleet
        row = self._listed.get(place) or CatchabilityRow(cell=cells.ids.names[place[0]], fleet=fleet, factor=1)
        name = f"{cells.in_words(place[0])}, {fleet}"
        return changed(row, name, factor=float(factors[place]), sigma=optional(sigmas[place]))

    def _with(self, edits: dict[tuple[int, int], CatchabilityRow | None]) -> Inputs:
        inputs = self.fishery.inputs
        return replace(inputs, catchability=merged(inputs.catchability, self._key, edits))
