"""The status of the stock against its reference points in the last whole recorded year."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from whitsim.arrays import Floats
from whitsim.evaluation.areas import region_label
from whitsim.evaluation.metrics.data import MetricInputs, NoValueError, YearlyResults
from whitsim.evaluation.metrics.models import relative_biomass, relative_eggs, relative_exploitation
from whitsim.evaluation.periods import terms
from whitsim.evaluation.reference_points import ReferencePoints, reference_points
from whitsim.model.fishery import Fishery
from whitsim.model.outcome import unchanged
from whitsim.progress import Progress

NEAR_PEAK = 0.95
"""A catch of at least this share of MSY counts as nearly MSY."""


@dataclass(frozen=True)
class StockStatus:
    """The status of the whole fishery or one region. A figure is None if it has no value there."""

    name: str
    points: ReferencePoints
    fishing_year: int
    relative_eggs: float | None
    relative_biomass: float | None
    relative_exploitation: float | None

    def curve(self, field: str) -> Floats:
        """Return one figure of the equilibrium, such as "catch_t", at each factor on effort."""
        return np.array([getattr(level, field) for level in self.points.levels])

    @property
    def near_peak(self) -> tuple[float, float] | None:
        """The least and the most effort that give nearly MSY."""
        if self.points.msy is None:
            return None
        tried = self.points.factors
        factors = np.union1d(np.geomspace(tried[1], tried[-1], 2001), tried)
        catch = np.interp(factors, tried, self.curve("catch_t"))
        near = factors[catch >= min(NEAR_PEAK * self.points.msy.catch_t, catch.max())]
        return float(near[0]), float(near[-1])


def stock_status(fishery: Fishery, progress: Progress | None = None) -> list[StockStatus]:
    """Return the status of the whole fishery, and then of each region if it has several."""
    results, last_year = YearlyResults(unchanged(fishery), progress), terms(fishery)[0].years[-1:]

    def latest(series: Callable[[MetricInputs], Floats], region: str) -> float | None:
        try:
            return float(series(MetricInputs(results, last_year, region)).item())
        except NoValueError:
            return None

    return [
        StockStatus(
            region_label(fishery, points.region),
            points,
            last_year[0],
            latest(relative_eggs, points.region),
            latest(relative_biomass, points.region),
            latest(relative_exploitation, points.region),
        )
        for points in reference_points(fishery, progress)
    ]
