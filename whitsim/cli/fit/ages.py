"""The commands that assign ages, compare readers and describe the make-up of a sample."""

from typing import Annotated

import typer

from whitsim.cli.fit.declared import Width, column, estimate_from, value
from whitsim.cli.fit.options import By, Resamples, Seed, Where
from whitsim.cli.stats.options import Confidence, File, Json, Out

_Count = Annotated[str | None, column("The number of fish, if a row is not one.")]


def ages(
    file: File,
    rings: Annotated[str, column("Each fish’s ring count.")],
    caught: Annotated[str, column("Its date of capture.")],
    birthday: Annotated[str, value("DAY", 'Of every fish, as "1 May".')],
    rule: Annotated[str, value("birthday|months|margin", "How a count becomes an age.")] = "birthday",
    margin: Annotated[str | None, column("Narrow, medium or wide, for the margin rule.")] = None,
    zone_day: Annotated[str | None, value("DAY", "When each year’s zone is complete, for the margin rule.")] = None,
    uncounted: Annotated[int, value("N", "Early zones that are not counted, for the margin rule.")] = 0,
    keep: Annotated[list[str] | None, column("List it beside the ages; may be repeated.")] = None,
    where: Where = None,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """Ages from ring counts and dates of capture."""
    estimate_from("ages", locals())


def readers(
    file: File,
    reading: Annotated[list[str], column("One reading of every fish; give it once for each.")],
    reference: Annotated[str | None, column("The known age; else bias is against the first reading.")] = None,
    confidence: Confidence = 0.95,
    where: Where = None,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """Agreement, APE, CV and bias of age readings."""
    estimate_from("readers", locals())


def age_length_key(
    file: File,
    length: Annotated[str, column("Each fish’s length.")],
    age: Annotated[str, column("Its age; empty if it was only measured.")],
    by: Annotated[str | None, column("Make a key for each of its groups, such as the sexes.")] = None,
    count: _Count = None,
    station: Annotated[str | None, column("The tow or landing.")] = None,
    stratum: Annotated[str | None, column("The station’s stratum.")] = None,
    scale: Annotated[str | None, column("The station’s catch over the part that was measured.")] = None,
    swept: Annotated[str | None, column("The area swept at the station.")] = None,
    area: Annotated[str | None, column("The stratum’s area, in the same unit.")] = None,
    width: Width = None,
    plus_age: Annotated[int | None, value("AGE", "Pool the fish of this age and over.")] = None,
    separate: Annotated[bool, typer.Option("--separate", help="The aged fish are not among those measured.")] = False,
    confidence: Confidence = 0.95,
    resamples: Resamples = 1000,
    seed: Seed = 1,
    where: Where = None,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """Numbers at age from lengths and a key, with bootstrap CVs."""
    estimate_from("age-length-key", locals())


def distributions(
    file: File,
    y: Annotated[str, typer.Option("--y", metavar="COLUMN", help="The lengths or ages.")],
    by: Annotated[str, column("The groups to compare.")],
    count: _Count = None,
    where: Where = None,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """Kolmogorov–Smirnov tests between groups."""
    estimate_from("distributions", locals())


def sex_ratio(
    file: File,
    sex: Annotated[str, column("F and M, or female and male.")],
    by: By = None,
    count: _Count = None,
    expected: Annotated[float, value("SHARE", "The share female to test against.")] = 0.5,
    confidence: Confidence = 0.95,
    where: Where = None,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """Whether the sexes are in balance."""
    estimate_from("sex-ratio", locals())
