"""Growth from tag returns."""

from collections.abc import Mapping
from typing import TypedDict, Unpack

from whitsim.api.analysis import Analysis
from whitsim.api.fit.running import Column, estimate
from whitsim.progress import Progress


class _Screen(TypedDict, total=False):
    liberty_unit: str
    length_unit: str
    least_days: float
    most_days: float
    least_release: float
    most_release: float
    outlier_limit: float
    release_variance: float
    short_days: float


def tags(
    release: Column,
    recapture: Column,
    liberty: Column,
    *,
    model: int = 1,
    by: Column | None = None,
    age: Column | None = None,
    length: Column | None = None,
    age_unit: str | None = None,
    joint: bool = False,
    t0: float | None = None,
    fix: Mapping[str, float] | None = None,
    intervals: str = "hessian",
    confidence: float = 0.95,
    resamples: int = 1000,
    seed: int = 1,
    progress: Progress | None = None,
    **screen: Unpack[_Screen],
) -> Analysis:
    """One of Hampton's seven models; 1 is Fabens'. The `age` and `length` of some fish give t0.

    `screen` takes liberty_unit, length_unit, least_days, most_days, least_release, most_release, outlier_limit,
    release_variance and short_days.
    """
    return estimate("tags", locals())


def tag_models(
    release: Column, recapture: Column, liberty: Column, *, progress: Progress | None = None, **screen: Unpack[_Screen]
) -> Analysis:
    """The seven models, ranked and tested. `screen` is as for `tags`."""
    return estimate("tag-models", locals())


def tag_bias(
    release: Column,
    recapture: Column,
    liberty: Column,
    *,
    model: int | None = None,
    simulations: int = 100,
    correlation: float = 0,
    seed: int = 1,
    progress: Progress | None = None,
    **screen: Unpack[_Screen],
) -> Analysis:
    """Every model's estimates from returns simulated from `model`, or else the fullest. `screen` is as for `tags`."""
    return estimate("tag-bias", locals())
