"""The arithmetic of the metrics. Each gives a value for every future [replicate], whose mean is the metric."""

from collections.abc import Callable

import numpy as np

from whitsim.arrays import Flags, Floats, ratio
from whitsim.evaluation.metrics.reading import NoValueError, Scope
from whitsim.evaluation.metrics.yardsticks import biomass_share, eggs_share, pressure
from whitsim.evaluation.reference_points import target_and_limit
from whitsim.model.variables import CATCH, CATCH_RATE, EFFORT, VALUE, Variable

Measure = Callable[[Scope], Floats]
Test = Callable[[Scope], Flags]
"""Whether something holds [year, replicate]."""


def average(variable: Variable) -> Measure:
    def measure(scope: Scope) -> Floats:
        values = scope.yearly(variable)
        if variable is VALUE and np.isnan(values).any():
            raise NoValueError("no fleet here has a price")
        return np.asarray(values.mean(axis=0) * variable.scale_in(scope.fishery))

    return measure


def catch_rate(scope: Scope) -> Floats:
    yearly = scope.yearly(EFFORT)
    effort = yearly.sum(axis=0)
    if not (effort > 0).all():
        raise NoValueError(f"there is no fishing{' in some futures' if effort.any() else ''}")
    if scope.fishery.fleets.has_effort.all():
        return np.asarray(1000 * scope.yearly(CATCH).sum(axis=0) / effort)
    # Some of the catch has no effort behind it.
    return np.asarray(np.nansum(scope.yearly(CATCH_RATE) * yearly, axis=0) / effort)


def catch_change(scope: Scope) -> Floats:
    """The step into the term's first year counts, since a sudden cut is the change that is felt most."""
    catch = scope.reading.yearly(CATCH, scope.region)[max(scope.rows.start - 1, 0) : scope.rows.stop]
    if len(catch) < 2 or len(scope.fishery.calendar.steps_in(scope.years[-1])) < 12:
        raise NoValueError("it needs two whole years")
    return ratio(np.abs(np.diff(catch, axis=0)).sum(axis=0), (catch[1:] + catch[:-1]).sum(axis=0) / 2)


def biomass(scope: Scope) -> Floats:
    return np.asarray(biomass_share(scope).mean(axis=0))


def eggs(scope: Scope) -> Floats:
    return np.asarray(eggs_share(scope).mean(axis=0))


def lowest_eggs(scope: Scope) -> Floats:
    return np.asarray(eggs_share(scope).min(axis=0))


def quota_uptake(scope: Scope) -> Floats:
    caps, steps = scope.reading.outcome.plan.caps, slice(12 * scope.rows.start, 12 * scope.rows.stop)
    here = [index for index, cap in enumerate(caps) if cap.scope[steps, scope.cells].any()]
    if not here:
        raise NoValueError("it has no quota here in these years")
    quota, landed = np.stack([scope.reading.quota_and_landings(index) for index in here], axis=1)[:, :, scope.rows]
    is_set = np.isfinite(quota)
    return ratio(landed.sum(axis=(0, 1), where=is_set), quota.sum(axis=(0, 1), where=is_set), otherwise=1)


def under_limit(scope: Scope) -> Flags:
    return eggs_share(scope) < target_and_limit(scope.fishery, scope.cells)[1]


def above_target(scope: Scope) -> Flags:
    return eggs_share(scope) >= target_and_limit(scope.fishery, scope.cells)[0]


def green(scope: Scope) -> Flags:
    return above_target(scope) & (pressure(scope) <= 1)


def in_any_year(test: Test) -> Measure:
    return lambda scope: np.asarray(test(scope).any(axis=0), dtype=float)


def in_every_year(test: Test) -> Measure:
    return lambda scope: np.asarray(test(scope).all(axis=0), dtype=float)


def share_of_years(test: Test) -> Measure:
    return lambda scope: np.asarray(test(scope).mean(axis=0))


def in_worst_year(test: Test, is_good: bool) -> Measure:
    def measure(scope: Scope) -> Floats:
        holds = test(scope)
        counts = holds.sum(axis=1)
        return np.asarray(holds[counts.argmin() if is_good else counts.argmax()], dtype=float)

    return measure
