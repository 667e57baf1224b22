"""Indices of abundance: their series, what a run predicts for them, and their likelihood.

An index is lognormal about its catchability times the fish that it follows. The variance of its log is the square of
its standard error, plus an extra variance that is estimated. Both that and the catchability are found for each run,
and so are not parameters of a search. For any run of the recorded years:

    series = index_series(fishery)[0]
    counted = months_to_count(fishery, [each.scope for each in series])
    history = engine.project(model, years, start, drivers, counted=counted)[0]
    log_likelihood = sum(each.fit(each.log_abundance(history, counted)).log_likelihood for each in series)
"""

from collections import defaultdict
from dataclasses import dataclass
from typing import Literal

import numpy as np

from whitsim.arrays import Flags, Floats
from whitsim.fitting.assessment.scopes import ObservedScope, RowScope
from whitsim.model.composition import landable
from whitsim.model.engine import History
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import IndexRow, TableError
from whitsim.model.names import folded
from whitsim.presentation.wording import counted, made_unique

LEAST_SE, SHORT_SERIES_SE, SHORT_SERIES = 0.05, 0.2, 10
"""A value with no standard error is given the first. A short series could be matched by chance, so its values are
given the second, which is usual for catch rates and surveys (Francis, Hurst and Renwick, 2003).
"""
_MOST_ROUNDS = 200
_TINY = 1e-200


@dataclass(frozen=True, eq=False)
class IndexFit:
    """How one index fits each replicate of a run. Every array's last axis is the replicate."""

    log_catchability: Floats
    extra_variance: Floats
    sd: Floats
    """The whole standard deviation of each log [value, replicate]."""
    residuals: Floats
    """The log of observed over fitted, in standard deviations [value, replicate]."""

    @property
    def log_likelihood(self) -> Floats:
        """That of the logs of the values, with its constants."""
        return np.asarray(-(self.residuals**2 / 2 + np.log(self.sd * np.sqrt(2 * np.pi))).sum(axis=0))


@dataclass(frozen=True, eq=False)
class IndexSeries:
    name: str
    of: Literal["biomass", "numbers", "spawning"]
    fleet: int
    scope: ObservedScope
    values: Floats
    se: Floats

    def log_abundance(self, history: History, counted: Flags, male_selectivity: Floats | None = None) -> Floats:
        """Return the log of the fish that it follows [value, replicate], from a run that `counted` its months."""
        if self.of == "spawning":
            fish = history.spawning_biomass_t[self.scope.places]
        else:
            males = history.fishery.settings.male_selectivity if male_selectivity is None else male_selectivity
            by_sex = landable(history, counted, self.scope.places, self.fleet, self.of, np.zeros(0))[:, :, 0]
            fish = by_sex[:, 0] + males * by_sex[:, 1]
        return np.asarray(np.log(self.scope.mean_over_months(fish) + _TINY))

    def fit(self, log_abundance: Floats) -> IndexFit:
        """Find the catchability and extra variance of greatest likelihood. Each has a closed form given the other."""
        differences, given = np.log(self.values)[:, None] - log_abundance, self.se[:, None] ** 2
        extra = differences.var(axis=0)
        for _ in range(_MOST_ROUNDS):
            weights = 1 / (given + extra)
            log_catchability = (weights * differences).sum(axis=0) / weights.sum(axis=0)
            excess = (differences - log_catchability) ** 2 - given
            before, extra = extra, np.maximum((weights**2 * excess).sum(axis=0) / (weights**2).sum(axis=0), 0)
            if np.abs(extra - before).max() < 1e-12:
                break
        sd = np.sqrt(given + extra)
        return IndexFit(log_catchability, extra, sd, (differences - log_catchability) / sd)


def index_series(fishery: Fishery, steps: int | None = None) -> tuple[list[IndexSeries], list[str]]:
    """Gather the indices of the first `steps` months, or of all, with notes on what is left out.

    Rows are of one series if they have the same name, fleet, place and kind.
    """
    groups: dict[object, dict[range, tuple[RowScope, IndexRow]]] = defaultdict(dict)
    for index, row in enumerate(fishery.inputs.index):
        scope = RowScope.of(row, fishery, "index", index)
        group = groups[folded(row.name or ""), scope.fleet, scope.cells, row.of or "biomass"]
        if scope.steps in group:
            raise TableError("an earlier row of this index has the same date; give each index a name", "index", index)
        group[scope.steps] = scope, row
    series, notes = [], []
    names = made_unique([_name(*next(iter(group.values())), fishery) for group in groups.values()])
    for name, group in zip(names, groups.values(), strict=True):
        dated = [group[each] for each in sorted(group, key=min) if steps is None or each.stop <= steps]
        used = [(scope, row) for scope, row in dated if row.value]
        if zeros := len(dated) - len(used):
            notes.append(f"Left out of “{name}”, as 0 has no logarithm: {counted(zeros, 'value')}.")
        if len(used) < 2:
            notes.append(f"“{name}” is left out, as it takes two values to show a change.")
            continue
        (first, row), least = used[0], SHORT_SERIES_SE if len(used) < SHORT_SERIES else LEAST_SE
        scopes = ObservedScope([scope.steps for scope, _ in used], first.cells)
        values, errors = np.array([(each.value, each.se or least) for _, each in used]).T
        series.append(IndexSeries(name, row.of or "biomass", first.fleet or 0, scopes, values, errors))
    return series, notes


def _name(scope: RowScope, row: IndexRow, fishery: Fishery) -> str:
    whose = "" if scope.fleet is None else f" of {fishery.fleets.names.names[scope.fleet]}"
    return (row.name or f"Index{whose}") + scope.place
