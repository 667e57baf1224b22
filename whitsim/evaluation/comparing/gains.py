"""Who gains and who loses: the change in catch or value, by cell and sector."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from whitsim.arrays import Floats, Ints
from whitsim.evaluation.comparing.cards import SHARED_OUT
from whitsim.evaluation.comparing.standings import View
from whitsim.evaluation.maps.scale import Scale, percent_change
from whitsim.evaluation.maps.shading import Shading, cell_names
from whitsim.evaluation.metrics import Metric, metrics_of
from whitsim.evaluation.metrics.catalogue import sectors_counted
from whitsim.evaluation.metrics.estimates import from_batches, sign_of
from whitsim.model.fishery import Fishery
from whitsim.presentation.wording import naming

ALL_SECTORS = "All sectors"


@dataclass(frozen=True, eq=False)
class Gains:
    """One strategy's average year. Arrays are [sector, cell], each axis ending with the total."""

    values: Floats
    baseline: Floats
    errors: Floats
    """Of the difference."""

    @cached_property
    def percent(self) -> Floats:
        return percent_change(self.values, self.baseline)

    @cached_property
    def changes(self) -> Floats:
        """With 0 where the two differ only by rounding."""
        return np.where(self.percent == 0, 0, self.values - self.baseline)

    @cached_property
    def directions(self) -> Ints:
        return np.asarray(np.vectorize(sign_of)(self.changes, self.errors, self.baseline))


def measures_of(fishery: Fishery) -> dict[str, Metric]:
    return {each.name: each for each in metrics_of(fishery) if each.name in SHARED_OUT}


def sectors_of(fishery: Fishery, measure: str) -> dict[str, int]:
    """The place in `Gains` of each that is worth showing."""
    found = {name: fishery.fleets.sectors.position(name) for name in sectors_counted(fishery, measure)}
    return {ALL_SECTORS: -1, **found} if len(found) > 1 else found


def gains_of(view: View, strategy: int, measure: str) -> Gains:
    def with_totals(index: int) -> Floats:
        batches = view.standings.cards[index].places[view.term.name, measure]
        for axis in (0, 1):
            batches = np.concatenate([batches, batches.sum(axis=axis, keepdims=True)], axis=axis)
        return batches

    own, baseline, count = with_totals(strategy), with_totals(0), view.standings.replicates
    return Gains(from_batches(own, count)[0], from_batches(baseline, count)[0], from_batches(own - baseline, count)[1])


def gains_shading(view: View, strategy: int, measure: str, sector: str) -> Shading:
    """For the map."""
    gains, row = gains_of(view, strategy, measure), sectors_of(view.fishery, measure)[sector]
    percent, metric, cells = gains.percent[row, :-1], measures_of(view.fishery)[measure], view.fishery.cells.rows
    scale = Scale.of_changes(np.abs(np.nan_to_num(percent)).max(initial=1))
    doubts = {
        "Within the Monte Carlo error": (gains.directions[row, :-1] == 0) & (percent != 0),
        "Nothing under the baseline, so no percentage": np.isnan(percent),
    }
    named = {words: [cells[cell].cell for cell in np.flatnonzero(where)] for words, where in doubts.items()}
    is_fished = (gains.values[row, :-1] > 0) | (gains.baseline[row, :-1] > 0)
    values, baseline = (np.where(is_fished, each[row, :-1], np.nan)[None] for each in (gains.values, gains.baseline))
    return Shading(
        f"{metric.title}, {sector.lower() if sector == ALL_SECTORS else sector}",
        metric.unit,
        [view.term.span(view.fishery)],
        values,
        baseline,
        view.standings.cards[strategy].closed[view.term.name][None],
        scale,
        cell_names(view.fishery),
        tuple(f"{words}: {naming('cell', names)}." for words, names in named.items() if names),
    ).on_scale(scale)
