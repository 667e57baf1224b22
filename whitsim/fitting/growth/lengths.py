"""The fit of one growth curve."""

from collections.abc import Mapping, Sequence
from typing import Any

from whitsim.analysis.core.data import DataColumn
from whitsim.errors import InputError
from whitsim.fitting.core.grouping import group_tests
from whitsim.fitting.core.intervals import before_intervals, intervals_of
from whitsim.fitting.core.sample import Sample
from whitsim.fitting.growth.curves import Setting
from whitsim.fitting.growth.fish import fish_of
from whitsim.fitting.growth.results import growth_finding
from whitsim.fitting.growth.searching import grow
from whitsim.presentation.findings import Finding
from whitsim.progress import Progress, part

_MOST_U = 10.0


def prepared(
    age: DataColumn,
    length: DataColumn,
    by: Sequence[DataColumn],
    limit: DataColumn | None,
    reference_ages: Sequence[float],
    shrinking: bool,
    **reading: Any,
) -> tuple[Sample, Setting]:
    sample, age_unit, length_unit = fish_of(age, length, by, limit, **reading)
    if reference_ages and (len(reference_ages) != 2 or reference_ages[0] >= reference_ages[1]):
        raise InputError("give two ages, the younger first, as 1, 15", "reference_ages")
    young, old = reference_ages or (float(sample.x.min()), float(sample.x.max()))
    return sample, Setting(sample.rows, age_unit, length_unit, (young, old), _MOST_U if shrinking else 1.0)


def growth(
    *,
    model: str,
    errors: str,
    fix: Mapping[str, float],
    shared: Sequence[str],
    spread: str | None,
    at: Sequence[float],
    intervals: str,
    confidence: float,
    resamples: int,
    seed: int,
    progress: Progress | None,
    **data: Any,
) -> Finding:
    sample, setting = prepared(**data)
    fitting, resampling = before_intervals(progress, intervals)
    grown = grow(sample, setting, model, errors, fix, shared, spread, part(fitting, 0, 0.5))
    tests = group_tests(grown.fit, part(fitting, 0.5, 1))
    ends = intervals_of(grown.fit, intervals, confidence, resamples, seed, resampling)
    return growth_finding(grown, ends, tests, at)
