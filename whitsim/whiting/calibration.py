"""Least squares on the published figures, with the engine itself.

The figures are too few to fix every value, so each value's distance from its first guess also counts as a misfit.
A misfit is in spreads: the smaller its spread, the more closely a figure is met.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from scipy.optimize import least_squares

from whitsim.arrays import Floats
from whitsim.whiting import assumptions, published
from whitsim.whiting.assumptions import REPORTING_REGIONS
from whitsim.whiting.check import MID_1980S, Measures, calendar_year
from whitsim.whiting.parameters import Parameters, parameter_count, parameters_at
from whitsim.whiting.tables import trial_fishery

_OLDER_SHARE = 0.55
"""The least sought on the spawning grounds, by weight. Section 3.3 finds many old fish there, up to 17 years old."""


def calibrate() -> tuple[Parameters, Parameters, Parameters]:
    """As the report's model has it; with creep; and with ranks kept.

    The last two keep the effort of the first, so that each differs from it in one assumption and all share one table.
    """
    steps = _fitted(parameters_at, np.zeros(parameter_count()))
    constant = parameters_at(steps)

    def twin(creep: float = 0, keep_ranks: bool = False) -> Parameters:
        def parameters(steps: Floats) -> Parameters:
            return replace(
                parameters_at(steps),
                handline_share=constant.handline_share,
                effort_season=constant.effort_season,
                creep=creep,
                keep_ranks=keep_ranks,
            )

        return parameters(_fitted(parameters, steps))

    return constant, twin(creep=assumptions.CREEP), twin(keep_ranks=True)


def _fitted(parameters: Callable[[Floats], Parameters], start: Floats) -> Floats:
    # Each step costs a run for every parameter, and those after this tolerance change no figure that matters.
    fit = least_squares(_misfits, start, args=(parameters,), method="lm", x_scale=1.0, ftol=1e-3)
    if not fit.success:
        raise RuntimeError(f"the calibration did not converge: {fit.message}")
    return np.asarray(fit.x)


def _misfits(steps: Floats, parameters: Callable[[Floats], Parameters]) -> Floats:
    measures = Measures(trial_fishery(parameters(steps)))
    return np.array(
        [*steps, *_catches(measures), *_catch_rates(measures), *_ages(measures), *_inshore_mortality(measures)]
    )


def _misfit(value: float, sought: float, spread: float) -> float:
    return float(np.log(value / sought) / spread)


def _shortfall(value: float, least: float, spread: float) -> float:
    """A misfit only below `least`, with its corner rounded so that the optimiser meets no kink."""
    return float(np.logaddexp(0, -2 * _misfit(value, least, spread)) / 2)


def _catches(measures: Measures) -> Iterator[float]:
    for _, cells, fleets, tonnes, _ in measures.surveyed():
        yield _misfit(measures.catch_t(published.SURVEY_YEAR, cells, fleets), tonnes, 0.01)
    yield _misfit(measures.catch_share(assumptions.OUTLYING_CELL), published.OUTLYING_CATCH_SHARE, 0.05)


def _catch_rates(measures: Measures) -> Iterator[float]:
    handlines = measures.fishery.fleets.chosen(gears=["handline"])
    for name, region in REPORTING_REGIONS.items():
        for year, rate in zip(published.HANDLINE_YEARS, published.HANDLINES[name].kg_per_day, strict=True):
            yield _misfit(measures.kg_per_day(calendar_year(year), region.cells, handlines), rate, 0.025)
        # Nothing published divides a region's fish among its cells, but fishers would leave a much poorer one.
        regional = measures.kg_per_day(MID_1980S, region.cells, handlines)
        for cell in region.cells:
            yield _misfit(measures.kg_per_day(MID_1980S, [cell], handlines), regional, 0.2)


def _ages(measures: Measures) -> Iterator[float]:
    """One year serves for all three, which differ little, and saves two runs of the engine."""
    by_number, by_weight = measures.three_year_olds(published.AGED_YEARS[-1])
    for cell in assumptions.BAYS_AND_UPPER_GULFS:
        yield _misfit(by_number[cell], published.THREE_YEAR_OLD_SHARE, 0.05)
    # Hardly any younger fish live on the spawning grounds, so the rest of the catch is older.
    for cell in assumptions.FISHED_SPAWNING_GROUNDS:
        yield _shortfall(1 - by_weight[cell], _OLDER_SHARE, 0.05)


def _inshore_mortality(measures: Measures) -> Iterator[float]:
    """With factors of 1, the published catch rates would mean large stocks that are barely fished."""
    fishing = measures.fishing_mortality(MID_1980S)
    least = published.INSHORE_TOTAL_MORTALITY[0] - published.NATURAL_MORTALITY
    for cell in assumptions.BAYS_AND_UPPER_GULFS:
        yield _shortfall(fishing[cell], least, 0.15)
