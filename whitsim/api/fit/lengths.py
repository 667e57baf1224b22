"""Length at age, weight and fecundity. Further options are named as the commands' flags are, with _ for -."""

from collections.abc import Sequence

from whitsim.api.analysis import Analysis
from whitsim.api.fit.running import Column, estimate
from whitsim.progress import Progress


def growth(
    age: Column,
    length: Column,
    *,
    model: str = "von-bertalanffy",
    errors: str = "normal",
    by: Column | None = None,
    limit: Column | None = None,
    progress: Progress | None = None,
    **options: object,
) -> Analysis:
    """A growth curve. `limit` is each fish's size limit, or missing where it had none.

    Options: age_unit, length_unit, fix, shared, spread, unsexed, size_limit, shrinking, reference_ages, at,
    intervals, confidence, resamples and seed.
    """
    return estimate("growth", locals())


def growth_models(
    age: Column,
    length: Column,
    *,
    models: Sequence[str] | None = None,
    errors: Sequence[str] | None = None,
    by: Column | None = None,
    limit: Column | None = None,
    progress: Progress | None = None,
    **options: object,
) -> Analysis:
    """Each curve with each error model, ranked and tested. The options are those of `growth`, up to reference_ages."""
    return estimate("growth-models", locals())


def weight(
    length: Column,
    weight: Column,
    *,
    errors: str = "lognormal",
    exponent: float | None = None,
    by: Column | None = None,
    progress: Progress | None = None,
    **options: object,
) -> Analysis:
    """`alpha × length^beta`. Options: weight_unit, and those of `fecundity`."""
    return estimate("weight", locals())


def fecundity(
    length: Column, eggs: Column, *, by: Column | None = None, progress: Progress | None = None, **options: object
) -> Analysis:
    """A straight line. Options: length_unit, fix, shared, spread, intervals, confidence, resamples and seed."""
    return estimate("fecundity", locals())
