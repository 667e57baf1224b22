"""The median of many futures, and the bands that hold 50% and 90% of them."""

import numpy as np

from whitsim.arrays import Flags, Floats
from whitsim.model.indicators import AnyVariable
from whitsim.model.outcome import Outcome
from whitsim.model.replicates.ensemble import Futures
from whitsim.model.variables import Period, Variable

QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)

QUANTILE_NAMES = tuple("median" if each == 0.5 else f"q{round(100 * each):02d}" for each in QUANTILES)

MEDIAN = QUANTILES.index(0.5)


def quantiles(values: Floats) -> Floats:
    """Reduce values [..., replicate] to [quantile, ...], over the replicates that have a value.

    The result is NaN where none has one.
    """
    return _quantiles_of_sorted(np.sort(values, axis=-1))


def _quantiles_of_sorted(ordered: Floats) -> Floats:
    last = np.maximum((~np.isnan(ordered)).sum(axis=-1, keepdims=True) - 1, 0)
    places = last * np.array(QUANTILES)
    below = places.astype(np.int64)
    low, high = (np.take_along_axis(ordered, each, axis=-1) for each in (below, np.minimum(below + 1, last)))
    return np.asarray(np.moveaxis(low + (high - low) * (places - below), -1, 0))


def bands(futures: Futures, variable: AnyVariable, cells: Flags, by: Period, fleets: Flags | None = None) -> Floats:
    """Return the quantiles of the whole run [quantile, step or fishing year].

    They agree in the recorded years, unless the fishery has histories.
    """
    if not isinstance(variable, Variable):
        # An indicator may look back into the recorded years.
        return quantiles(variable.series(futures, cells, by, fleets))
    found = np.tile(variable.series(futures.single, cells, by, fleets), (len(QUANTILES), 1))
    uncertain = uncertain_bands(futures, variable, cells, by, fleets)
    found[:, -uncertain.shape[1] :] = uncertain
    return found


def uncertain_bands(
    futures: Futures, variable: Variable, cells: Flags, by: Period, fleets: Flags | None = None
) -> Floats:
    """Return the quantiles of the years in which the futures differ [quantile, step or fishing year].

    Those are the years that are wholly in the future, or all of them if the fishery has histories.
    """
    found = []
    for years in futures.uncertain:
        values = years.read(lambda run: variable.series(run, cells, by, fleets))
        values.sort(axis=-1)
        found.append(_quantiles_of_sorted(values))
    return np.hstack(found)


def median_series(
    run: Outcome | Futures, variable: AnyVariable, cells: Flags, by: Period, fleets: Flags | None = None
) -> Floats:
    """Return the median of a variable over the futures, or its series in a single run."""
    if isinstance(run, Futures):
        return np.asarray(bands(run, variable, cells, by, fleets)[MEDIAN])
    return variable.series(run, cells, by, fleets)
