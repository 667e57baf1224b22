"""What a stock's eggs, biomass and fishing pressure are judged against.

Biomass and the exploitation rate count legal fish only, so each year's are judged against the settled levels under
that year's own size limits. Otherwise a higher limit would look like a smaller stock, and a lower like lighter fishing.
"""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from whitsim.arrays import Floats
from whitsim.evaluation.areas import areas_of, cells_of
from whitsim.evaluation.metrics.reading import NoValueError, Scope
from whitsim.evaluation.reference_points import effort_factors, reference_points, target_and_limit
from whitsim.model.fishery import Fishery
from whitsim.model.futures.equilibrium import equilibrium_year, reference_year
from whitsim.model.variables import BIOMASS, EGGS, EXPLOITATION_RATE
from whitsim.progress import Progress

MOST_SIZE_LIMITS = 8
"""In one run's years, since each takes about half a second."""


@dataclass(frozen=True)
class Yardstick:
    unfished_biomass_t: float
    rate: float
    """The exploitation rate that holds eggs at the target, or that at the most effort if eggs never fall so far."""


_KNOWN: WeakKeyDictionary[Fishery, dict[bytes, dict[str, Yardstick]]] = WeakKeyDictionary()


def eggs_share(scope: Scope) -> Floats:
    """Of each future's own unfished eggs [year, replicate]."""
    unfished, eggs = scope.reading.unfished_eggs(scope.cells), scope.yearly(EGGS)
    if not (unfished > 0).all():
        raise NoValueError("no fish spawn here")
    if np.isnan(eggs).any():
        raise NoValueError("the run ends before the fish spawn")
    return eggs / unfished


def biomass_share(scope: Scope) -> Floats:
    """Of the unfished [year, replicate]."""
    unfished = np.array([each.unfished_biomass_t for each in _by_year(scope)])
    if not (unfished > 0).all():
        raise NoValueError("no fish here reach the legal size")
    return np.asarray(scope.yearly(BIOMASS) / unfished[:, None])


def pressure(scope: Scope) -> Floats:
    """The exploitation rate over its yardstick [year, replicate]."""
    if len(scope.fishery.calendar.steps_in(scope.years[-1])) < 12:
        raise NoValueError("it needs a whole year")
    rates = np.array([each.rate for each in _by_year(scope)])
    if not (rates > 0).all():
        raise NoValueError("the usual effort catches nothing here, so there is no target exploitation rate")
    return np.asarray(scope.yearly(EXPLOITATION_RATE) / rates[:, None])


def _by_year(scope: Scope) -> list[Yardstick]:
    fishery, steps = scope.fishery.recorded, range(12 * scope.rows.start, 12 * scope.rows.stop)
    years = scope.reading.outcome.plan.size_limits.take(steps, axis=0, mode="clip").reshape(len(scope.years), 12, -1)
    distinct = {limits.tobytes(): limits for limits in years}
    if len(distinct) > MOST_SIZE_LIMITS:
        raise NoValueError(f"more than {MOST_SIZE_LIMITS} of these years have size limits of their own")
    known = _KNOWN.setdefault(fishery, {})
    for key, limits in distinct.items():
        if key not in known:
            is_last = (limits == fishery.size_limits[-1]).all()
            progress = scope.reading.progress
            known[key] = _usual(fishery, progress) if is_last else _under(fishery, limits, progress)
    region = scope.region and fishery.cells.regions.names[fishery.cells.regions.of_row[scope.cells.argmax()]]
    return [(found := known[limits.tobytes()]).get(region, found[""]) for limits in years]


def _usual(fishery: Fishery, progress: Progress | None) -> dict[str, Yardstick]:
    return {
        each.region: Yardstick(each.unfished.biomass_t, (each.at_target or each.levels[-1]).exploitation_rate)
        for each in reference_points(fishery, progress)
    }


def _under(fishery: Fishery, limits: Floats, progress: Progress | None) -> dict[str, Yardstick]:
    """With these limits in every future year [month of the fishing year, cell]."""
    year = reference_year(fishery, limits)
    levels = equilibrium_year(year, effort_factors(year), progress=progress)
    found = {}
    for region in areas_of(fishery):
        cells = cells_of(fishery, region)
        eggs, biomass, rates = (each.series(levels, cells, "year")[0] for each in (EGGS, BIOMASS, EXPLOITATION_RATE))
        target = target_and_limit(fishery, cells)[0] * eggs[0]
        past = int(np.argmax(eggs < target))
        rate = np.interp(target, eggs[[past, past - 1]], rates[[past, past - 1]]) if past else rates[-1]
        found[region] = Yardstick(float(biomass[0]), float(rate))
    return found
