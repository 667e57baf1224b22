"""The trend in yearly effort, catch rate and catch: a line's slope, and the change from the first year to the last."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from whitsim.analysis.core.centring import centred
from whitsim.analysis.core.inference import TTest
from whitsim.analysis.core.least_squares import FEWEST_LINE_POINTS, LineFit, fit_line
from whitsim.analysis.trends.data import YearlyTotals
from whitsim.arrays import Floats, Ints, ratio
from whitsim.errors import InputError


@dataclass(frozen=True, eq=False)
class YearlyTrend:
    values: Floats
    """They are by year, with NaN where there is no record."""
    n: int
    mean: float
    change: float
    """The last year's value over the first's, less 1."""
    line: LineFit | None
    slope: TTest | None
    """There is no line or slope with under 3 years."""


@dataclass(frozen=True, eq=False)
class GearTrends:
    """The trends of one gear, in one region or in all of them together."""

    region: str
    gear: str
    source: str
    """It says whether the catch is "observed", "simulated" or "part simulated"."""
    trends: Mapping[str, YearlyTrend]
    """Those of "effort", "catch_rate" and "catch"."""

    @property
    def total_catch(self) -> float:
        return float(np.nansum(self.trends["catch"].values))


def fit_trends(totals: YearlyTotals) -> list[GearTrends]:
    """Fit each gear wherever it fished. Gears are never added up, since a day with one is not a day with another."""
    areas = [(name, [index]) for index, name in enumerate(totals.regions)]
    if len(areas) > 1:
        areas.append((totals.total_name, list(range(len(areas)))))
    results = []
    for gear, gear_name in enumerate(totals.gears):
        for area_name, regions in areas:
            catch, effort, cpue_catch, cpue_effort = (
                _sum_of_regions(each[:, regions, gear])
                for each in (totals.catch, totals.effort, totals.cpue_catch, totals.cpue_effort)
            )
            if not ((effort > 0).any() or (catch > 0).any()):
                continue
            source = "observed"
            if totals.any_simulated[regions, gear].any():
                source = "part simulated" if totals.any_observed[regions, gear].any() else "simulated"
            series = {"effort": effort, "catch_rate": ratio(cpue_catch, cpue_effort, np.nan), "catch": catch}
            trends = {measure: _fit_trend(totals.years, values) for measure, values in series.items()}
            results.append(GearTrends(area_name, gear_name, source, trends))
    if not results:
        raise InputError("there is no catch or effort for this gear and region in these years")
    return results


def _sum_of_regions(values: Floats) -> Floats:
    """Add [year, region] up by year. A year with no record in any region stays NaN."""
    return np.where(np.isnan(values).all(axis=1), np.nan, np.nansum(values, axis=1))


def _fit_trend(years: Ints, values: Floats) -> YearlyTrend:
    known = ~np.isnan(values)
    n = int(known.sum())
    mean = centred(values[known])[0] if n else math.nan
    change = float(values[-1] / values[0] - 1) if values[0] > 0 else math.nan
    line = fit_line(years[known].astype(float), values[known]) if n >= FEWEST_LINE_POINTS else None
    return YearlyTrend(values, n, mean, change, line, line.slope_test(0.95) if line else None)
