"""The commands that fit growth to tag returns."""

from typing import Annotated

import typer

from whitsim.cli.fit.declared import LeastDays, Liberty, MostDays, TimeUnit, column, estimate_from, value
from whitsim.cli.fit.options import By, Fix, Intervals, LengthUnit, Resamples, Seed, Where
from whitsim.cli.stats.options import Confidence, File, Json, Out

_Release = Annotated[str, column("Each fish’s length at release.")]
_Recapture = Annotated[str, column("Each fish’s length at recapture.")]
_LeastRelease = Annotated[float | None, value("LENGTH", "Leave out fish released smaller.")]
_MostRelease = Annotated[float | None, value("LENGTH", "Leave out fish released larger.")]
_Outliers = Annotated[float | None, value("SD", "Leave out fish further than this from model 1.")]
_Variance = Annotated[float | None, value("VARIANCE", "Of error in release length; else from early recaptures.")]
_ShortDays = Annotated[float, value("DAYS", "The longest liberty of an early recapture.")]


def tags(
    file: File,
    release: _Release,
    recapture: _Recapture,
    liberty: Liberty,
    model: Annotated[str, value("1..7", "Hampton’s; 1 is Fabens’.")] = "1",
    by: By = None,
    liberty_unit: TimeUnit = None,
    length_unit: LengthUnit = None,
    least_days: LeastDays = 0,
    most_days: MostDays = None,
    least_release: _LeastRelease = None,
    most_release: _MostRelease = None,
    outlier_limit: _Outliers = None,
    release_variance: _Variance = None,
    short_days: _ShortDays = 10,
    age: Annotated[str | None, column("The ages of some fish, which give t0.")] = None,
    length: Annotated[str | None, column("Their lengths, if not those at recapture.")] = None,
    age_unit: TimeUnit = None,
    joint: Annotated[bool, typer.Option("--joint", help="Fit the tags and the ages together.")] = False,
    t0: Annotated[float | None, value("YEARS", "If it is known.")] = None,
    fix: Fix = None,
    intervals: Intervals = "hessian",
    confidence: Confidence = 0.95,
    resamples: Resamples = 1000,
    seed: Seed = 1,
    where: Where = None,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """A growth curve from the increments of tagged fish."""
    estimate_from("tags", locals())


def tag_models(
    file: File,
    release: _Release,
    recapture: _Recapture,
    liberty: Liberty,
    liberty_unit: TimeUnit = None,
    length_unit: LengthUnit = None,
    least_days: LeastDays = 0,
    most_days: MostDays = None,
    least_release: _LeastRelease = None,
    most_release: _MostRelease = None,
    outlier_limit: _Outliers = None,
    release_variance: _Variance = None,
    short_days: _ShortDays = 10,
    where: Where = None,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """The seven tag models, ranked and tested."""
    estimate_from("tag-models", locals())


def tag_bias(
    file: File,
    release: _Release,
    recapture: _Recapture,
    liberty: Liberty,
    model: Annotated[str | None, value("1..7", "The one to simulate from; else the fullest.")] = None,
    simulations: Annotated[int, value("N", "How many samples.")] = 100,
    correlation: Annotated[float, value("R", "Of each fish’s linf and k.")] = 0,
    seed: Seed = 1,
    liberty_unit: TimeUnit = None,
    length_unit: LengthUnit = None,
    least_days: LeastDays = 0,
    most_days: MostDays = None,
    least_release: _LeastRelease = None,
    most_release: _MostRelease = None,
    outlier_limit: _Outliers = None,
    release_variance: _Variance = None,
    short_days: _ShortDays = 10,
    where: Where = None,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """How far each tag model errs on simulated returns."""
    estimate_from("tag-bias", locals())
