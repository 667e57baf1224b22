"""The commands that estimate mortality."""

from typing import Annotated

import typer

from whitsim.cli.fit.declared import LeastDays, Liberty, TimeUnit, Width, column, estimate_from, value
from whitsim.cli.fit.options import By, Where
from whitsim.cli.stats.options import Confidence, File, Json, Out

_Catch = Annotated[str | None, column("The catch, if a row is not one fish.")]
_FirstAge = Annotated[float | None, value("AGE", "Of the range; else it starts at the peak.")]
_LastAge = Annotated[float | None, value("AGE", "Of the range.")]
_Natural = Annotated[float | None, value("M", "Gives fishing mortality, as Z − M.")]
_K = typer.Option("--k", metavar="RATE", help="Of the growth curve, per year.")


def catch_curve(
    file: File,
    age: Annotated[str, column("The age.")],
    catch: _Catch = None,
    by: By = None,
    first_age: _FirstAge = None,
    last_age: _LastAge = None,
    method: Annotated[str, value("regression|weighted|chapman-robson", "The one to put first.")] = "regression",
    natural_mortality: _Natural = None,
    age_unit: TimeUnit = None,
    confidence: Confidence = 0.95,
    where: Where = None,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """Total mortality from numbers at age."""
    estimate_from("catch-curve", locals())


def length_catch_curve(
    file: File,
    length: Annotated[str, column("A fish’s length, or a class’s.")],
    linf: Annotated[float, value("LENGTH", "Of the growth curve, in the unit of the lengths.")],
    k: Annotated[float, _K],
    catch: _Catch = None,
    upper: Annotated[str | None, column("Each class’s upper edge; --length is then the lower.")] = None,
    by: By = None,
    first_length: Annotated[float | None, value("LENGTH", "Of the range; else it starts past the peak.")] = None,
    last_length: Annotated[float | None, value("LENGTH", "Of the range; else it ends short of linf.")] = None,
    first_age: _FirstAge = None,
    last_age: _LastAge = None,
    t0: Annotated[float, value("YEARS", "It shifts the ages only.")] = 0,
    width: Width = None,
    lengths_are: Annotated[str | None, value("middle|lower|upper", "Of their classes; else as the name says.")] = None,
    transfer_length: Annotated[float | None, value("LENGTH", "Where a second phase of growth starts.")] = None,
    linf2: Annotated[float | None, value("LENGTH", "Of the second phase.")] = None,
    k2: Annotated[float | None, value("RATE", "Of the second phase.")] = None,
    natural_mortality: _Natural = None,
    confidence: Confidence = 0.95,
    where: Where = None,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """Total mortality from lengths and a growth curve."""
    estimate_from("length-catch-curve", locals())


def tag_mortality(
    file: File,
    liberty: Liberty,
    by: By = None,
    liberty_unit: TimeUnit = None,
    least_days: LeastDays = 0,
    most_days: Annotated[float | None, value("DAYS", "How long every release was followed.")] = None,
    natural_mortality: _Natural = None,
    confidence: Confidence = 0.95,
    where: Where = None,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """Total mortality from times at liberty."""
    estimate_from("tag-mortality", locals())


def natural_mortality(
    linf: Annotated[float | None, value("LENGTH", "Of the growth curve, for Pauly’s equation.")] = None,
    length_unit: Annotated[str | None, value("mm|cm|m|in", "Of linf.")] = None,
    k: Annotated[float | None, _K] = None,
    temperature: Annotated[float | None, value("°C", "The water’s yearly mean.")] = None,
    oldest_age: Annotated[float | None, value("YEARS", "For Hoenig’s equation.")] = None,
    total_mortality: Annotated[float | None, value("Z", "Gives fishing mortality, as Z − M.")] = None,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """Natural mortality by Pauly’s and Hoenig’s equations."""
    estimate_from("natural-mortality", locals())


def effort_mortality(
    file: File,
    z: Annotated[str, typer.Option("--z", metavar="COLUMN", help="Total mortality in each period or place.")],
    effort: Annotated[str, column("Its fishing effort.")],
    confidence: Confidence = 0.95,
    where: Where = None,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """Natural mortality from Z against effort."""
    estimate_from("effort-mortality", locals())
