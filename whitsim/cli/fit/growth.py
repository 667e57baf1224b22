"""The commands that fit length at age, weight and fecundity."""

from typing import Annotated

import typer

from whitsim.cli.fit.options import Fix, Intervals, LengthUnit, Resamples, Seed, Shared, Where, estimate
from whitsim.cli.stats.options import Confidence, File, Json, Out
from whitsim.errors import InputError

_CURVES = "von-bertalanffy, seasonal, generalised, richards, gompertz, logistic, schnute, schnute-2 to -5 or two-phase"
_ERRORS = "normal, lognormal, constant-cv, allometric, linear or seasonal"

_Age = Annotated[str, typer.Option(metavar="COLUMN", help="The age of each fish.")]
_Length = Annotated[str, typer.Option(metavar="COLUMN", help="The length of each fish.")]
_By = Annotated[list[str] | None, typer.Option(metavar="COLUMN", help="Fit each of its groups; may be given twice.")]
_Limit = Annotated[str | None, typer.Option(metavar="COLUMN", help="Each fish’s size limit; empty where it had none.")]
_SizeLimit = Annotated[float | None, typer.Option(metavar="LENGTH", help="One size limit for every fish.")]
_AgeUnit = Annotated[
    str | None, typer.Option(metavar="years|months|weeks|days", help="As the column’s name says, or else years.")
]
_Spread = Annotated[str | None, typer.Option(metavar="shared|separate", help="Whether groups have one spread.")]
_Unsexed = Annotated[str, typer.Option(metavar="omit|share", help="Leave out fish with no group, or share them out.")]
_Shrinking = Annotated[bool, typer.Option("--shrinking", help="Lift the cap of 1 on u.")]
_ReferenceAges = Annotated[str | None, typer.Option(metavar="AGE,AGE", help="Schnute’s; else the youngest and oldest.")]


def growth(
    file: File,
    age: _Age,
    length: _Length,
    model: Annotated[str, typer.Option(metavar="NAME", help=f"{_CURVES}.")] = "von-bertalanffy",
    case: Annotated[int | None, typer.Option(min=1, max=5, metavar="N", help="Of Schnute’s curve.")] = None,
    errors: Annotated[str, typer.Option(metavar="NAME", help=f"{_ERRORS}.")] = "normal",
    by: _By = None,
    limit: _Limit = None,
    size_limit: _SizeLimit = None,
    age_unit: _AgeUnit = None,
    length_unit: LengthUnit = None,
    where: Where = None,
    fix: Fix = None,
    shared: Shared = None,
    spread: _Spread = None,
    unsexed: _Unsexed = "omit",
    shrinking: _Shrinking = False,
    reference_ages: _ReferenceAges = None,
    at: Annotated[list[str] | None, typer.Option(metavar="AGES", help="Give the length at these ages.")] = None,
    intervals: Intervals = "hessian",
    confidence: Confidence = 0.95,
    resamples: Resamples = 1000,
    seed: Seed = 1,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """A growth curve from the ages and lengths of fish."""
    if case and model.casefold() != "schnute":
        raise InputError("only Schnute’s curve has cases; add --model schnute", "--case")
    estimate(
        "growth",
        file,
        {"age": age, "length": length, "by": by, "limit": limit},
        where,
        as_json,
        out,
        model=f"schnute-{case}" if case and case > 1 else model,
        errors=errors,
        size_limit=size_limit,
        age_unit=age_unit,
        length_unit=length_unit,
        fix=fix,
        shared=shared,
        spread=spread,
        unsexed=unsexed,
        shrinking=shrinking,
        reference_ages=reference_ages,
        at=at,
        intervals=intervals,
        confidence=confidence,
        resamples=resamples,
        seed=seed,
    )


def growth_models(
    file: File,
    age: _Age,
    length: _Length,
    models: Annotated[list[str] | None, typer.Option(metavar="NAMES", help=f"Any of {_CURVES}.")] = None,
    errors: Annotated[list[str] | None, typer.Option(metavar="NAMES", help=f"Any of {_ERRORS}.")] = None,
    by: _By = None,
    limit: _Limit = None,
    size_limit: _SizeLimit = None,
    age_unit: _AgeUnit = None,
    length_unit: LengthUnit = None,
    where: Where = None,
    fix: Fix = None,
    shared: Shared = None,
    spread: _Spread = None,
    unsexed: _Unsexed = "omit",
    shrinking: _Shrinking = False,
    reference_ages: _ReferenceAges = None,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """Several growth curves and error models, ranked and tested."""
    roles = {"age": age, "length": length, "by": by, "limit": limit}
    options = {"models": models, "errors": errors, "fix": fix, "shared": shared, "spread": spread, "unsexed": unsexed}
    units = {"size_limit": size_limit, "age_unit": age_unit, "length_unit": length_unit}
    curves = {"shrinking": shrinking, "reference_ages": reference_ages}
    estimate("growth-models", file, roles, where, as_json, out, **options, **units, **curves)


def weight(
    file: File,
    length: _Length,
    weight: Annotated[str, typer.Option(metavar="COLUMN", help="The weight of each fish.")],
    errors: Annotated[
        str, typer.Option(metavar="NAME", help="lognormal, linear, normal, constant-cv or allometric.")
    ] = "lognormal",
    exponent: Annotated[float | None, typer.Option(metavar="BETA", help="Fix the exponent, and test it.")] = None,
    by: _By = None,
    length_unit: LengthUnit = None,
    weight_unit: Annotated[
        str | None, typer.Option(metavar="g|kg|mg|lb|oz", help="If the column’s name does not give it.")
    ] = None,
    where: Where = None,
    fix: Fix = None,
    shared: Shared = None,
    spread: _Spread = None,
    intervals: Intervals = "hessian",
    confidence: Confidence = 0.95,
    resamples: Resamples = 1000,
    seed: Seed = 1,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """The power curve of weight on length."""
    options = {"errors": errors, "exponent": exponent, "fix": fix, "shared": shared, "spread": spread}
    units = {"length_unit": length_unit, "weight_unit": weight_unit}
    ends = {"intervals": intervals, "confidence": confidence, "resamples": resamples, "seed": seed}
    estimate(
        "weight", file, {"length": length, "weight": weight, "by": by}, where, as_json, out, **options, **units, **ends
    )


def fecundity(
    file: File,
    length: _Length,
    eggs: Annotated[str, typer.Option(metavar="COLUMN", help="The eggs in one batch.")],
    by: _By = None,
    length_unit: LengthUnit = None,
    where: Where = None,
    fix: Fix = None,
    shared: Shared = None,
    spread: _Spread = None,
    intervals: Intervals = "hessian",
    confidence: Confidence = 0.95,
    resamples: Resamples = 1000,
    seed: Seed = 1,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """The straight line of batch fecundity on length."""
    options = {"length_unit": length_unit, "fix": fix, "shared": shared, "spread": spread}
    ends = {"intervals": intervals, "confidence": confidence, "resamples": resamples, "seed": seed}
    estimate("fecundity", file, {"length": length, "eggs": eggs, "by": by}, where, as_json, out, **options, **ends)
