"""Observed catches and catch rates, and the simulated ones for exactly the same months, cells and fleets."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from whitsim.arrays import Flags, Floats, ratio
from whitsim.model.fishery import Fishery
from whitsim.model.outcome import Outcome, unchanged
from whitsim.model.provenance import has_simulated_observations
from whitsim.model.rules.base import effort_weights
from whitsim.model.variables import Period


@dataclass(frozen=True, eq=False)
class CatchRecords:
    """The recorded catch of some cells and fleets.

    A gap is a month, cell and fleet that has effort but no record. Where there is neither, the catch was 0. Results are
    [period, 1] for the cells together, or [period, cell] if `across` is set.
    """

    fishery: Fishery
    cells: Flags
    fleets: Flags | None
    by: Period
    across: bool = False
    as_rate: bool = False
    """Whether values are catch rates (CPUE) in kg per unit of effort, and not catches in tonnes."""

    @property
    def exist(self) -> bool:
        return self.fishery.observed.catch_t is not None and not np.isnan(self._catch_t).all()

    @cached_property
    def coverage(self) -> Floats:
        """The share of the effort whose catch was recorded. It is exactly 1 only if there is no gap."""
        fleets = self.fishery.fleets.chosen() if self.fleets is None else self.fleets
        effort = self._chosen(self.fishery.effort * effort_weights(self.fishery, fleets))
        share = ratio(self._sum(effort * ~self._gaps), self._sum(effort))
        return np.where(self._sum(self._gaps) == 0, 1, np.minimum(share, 1 - 1e-9))

    @cached_property
    def observed(self) -> Floats:
        return self._value(np.nan_to_num(self._catch_t), self._effort)

    @property
    def partial(self) -> Flags:
        """Whether each period has a value that is too low because of gaps."""
        return (self.coverage < 1) & ~np.isnan(self.observed)

    def matching(self, run: Outcome) -> Floats:
        """Return a run's values, counting only the fishing whose catch was recorded."""
        return self._value(self._chosen(run.fleet_catch_t), self._chosen(run.effort))

    @cached_property
    def _catch_t(self) -> Floats:
        assert self.fishery.observed.catch_t is not None
        return self._chosen(self.fishery.observed.catch_t)

    @cached_property
    def _effort(self) -> Floats:
        return self._chosen(self.fishery.effort)

    @cached_property
    def _gaps(self) -> Flags:
        return np.isnan(self._catch_t) & (self._effort > 0)

    def _chosen(self, values: Floats) -> Floats:
        fleets = self.fishery.fleets
        counted = (fleets.chosen() if self.fleets is None else self.fleets) & (fleets.has_effort | (not self.as_rate))
        return values[:, self.cells][:, :, counted]

    def _value(self, catch_t: Floats, effort: Floats) -> Floats:
        values = self._sum(catch_t * ~self._gaps)
        if self.as_rate:
            # A catch with no effort behind it says nothing about the rate.
            fished = ~self._gaps & (effort > 0)
            values = 1000 * ratio(self._sum(catch_t * fished), self._sum(effort * fished), np.nan)
        nothing_known = (self._sum(~np.isnan(self._catch_t)) == 0) & (self._sum(self._gaps) > 0)
        # A future month with no effort is not an observed 0.
        last = self.fishery.recorded_years if self.by == "year" else self.fishery.recorded.calendar.steps
        return np.where(nothing_known | (np.arange(len(values))[:, None] >= last), np.nan, values)

    def _sum(self, values: Floats | Flags) -> Floats:
        by_cell = values.sum(axis=2, dtype=float)
        by_step: Floats = by_cell if self.across else by_cell.sum(axis=1, keepdims=True)
        return self.fishery.calendar.sum_by_year(by_step) if self.by == "year" else by_step


def observed_in_words(fishery: Fishery, name: str = "Observed") -> str:
    """A legend goes with a copied image or table, so it must say itself that the records are not real."""
    return name + (" (simulated)" if has_simulated_observations(fishery.inputs) else "")


def catch_records(fishery: Fishery, cells: Flags, by: Period) -> dict[str, Floats]:
    """Return the observed catch by its legend and, if it has gaps, the baseline's for the same records."""
    if not (records := CatchRecords(fishery, cells, None, by)).exist:
        return {}
    name, observed = observed_in_words(fishery), records.observed[:, 0]
    if not records.partial.any():
        return {name: observed}
    return {f"{name}, incomplete": observed, "Baseline, same records": records.matching(unchanged(fishery))[:, 0]}
