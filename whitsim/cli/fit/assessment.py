"""The commands that fit a fishery to its catches and ages, and that simulate some to fit."""

import sys
import textwrap
from pathlib import Path
from typing import Annotated

import typer

from whitsim.cli.fit.options import Seed, progress_bar
from whitsim.cli.options import Source, check_new
from whitsim.cli.stats.options import Json, flagged
from whitsim.errors import InputError
from whitsim.records import validated

_NOT_CONVERGED = 1
_FLAGS = {"routes": "route", "catch_errors": "errors"}
Weight = Annotated[float, typer.Option(metavar="W", help="Of this part of the likelihood.")]


def assessment(
    source: Annotated[Path, typer.Argument(help="A fishery or project with observed catch, or example:assessment.")],
    out: Annotated[str, typer.Option(metavar="FOLDER", help="A new folder, for the fishery and its diagnostics.")],
    estimate: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAMES",
            help="Some of recruitment, catchability, month_selectivity, male_selectivity and cell_factor, with commas "
            "between. Left out, all but the last.",
        ),
    ] = None,
    route: Annotated[
        list[str] | None, typer.Option(metavar="AGE:FROM:TO", help="A movement share to estimate; may be repeated.")
    ] = None,
    tags: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Recaptured tags, whose movement is fitted in turn with this.")
    ] = None,
    catch_weight: Weight = 1.0,
    age_weight: Weight = 0.5,
    sex_weight: Weight = 1.5,
    errors: Annotated[str, typer.Option(metavar="normal|lognormal", help="Of the catches.")] = "normal",
    start: Annotated[str, typer.Option(metavar="data|fishery", help="Where starting values come from.")] = "data",
    recruitment_spread: Annotated[
        float, typer.Option(metavar="SD", help="Of the penalty that holds log cohorts to their cell’s mean.")
    ] = 1.0,
    most_rounds: Annotated[int, typer.Option(metavar="N", help="Give up after this many.")] = 60,
    profile: Annotated[bool, typer.Option("--profile", help="Also profile natural mortality.")] = False,
    retrospective: Annotated[bool, typer.Option("--retrospective", help="Also fit to fewer years.")] = False,
    as_json: Json = False,
) -> None:
    """Fit a fishery to its observed catches and ages (WhitEst)."""
    from whitsim.files.export.findings import (
        DIAGNOSTICS,
        check_assessment_folder,
        finding_json,
        finding_text,
        write_assessment,
    )
    from whitsim.files.observations.movement import read_tags
    from whitsim.files.source import read_source
    from whitsim.fitting.assessment.data import AssessmentOptions, options_of
    from whitsim.fitting.assessment.report import CHECKS, assess

    if not out:
        raise InputError("the name is empty", "--out")
    check_assessment_folder(folder := Path(out))
    fishery, recaptures = read_source(source).fishery, read_tags(tags) if tags else None
    checks = tuple(name for name, asked in zip(CHECKS, (profile, retrospective), strict=True) if asked)
    try:
        options = options_of(
            estimate,
            route or (),
            catch_weight=catch_weight,
            age_weight=age_weight,
            sex_weight=sex_weight,
            catch_errors=errors,
            start=start,
            recruitment_spread=recruitment_spread,
            most_rounds=most_rounds,
        )
        with progress_bar() as progress:
            found = assess(fishery, options, checks, progress, recaptures)
    except InputError as error:
        if error.place in ("", "catch"):
            raise InputError(error.cause, str(source)) from None
        if error.place not in AssessmentOptions.model_fields:
            raise
        raise flagged(InputError(error.cause, _FLAGS.get(error.place, error.place))) from None
    write_assessment(found, folder)
    if as_json:
        print(finding_json(found.summary))
    else:
        pages = [found.page(name) for name in ("movement", *checks) if found.fit.converged and name in found.pages]
        more = [textwrap.fill(f"{page.title}: {page.meaning}", 100) for page in pages]
        print("\n\n".join([finding_text(found.summary), *more, *[f"Saved {out}"] * found.fit.converged]))
    if not found.fit.converged:
        print(f"The fit has not converged, so no fishery was written. See {folder / DIAGNOSTICS}.", file=sys.stderr)
        raise typer.Exit(_NOT_CONVERGED)


def simulate(
    out: Annotated[Path, typer.Option(metavar="PATH", help="The new fishery: a new folder, or a new .xlsx file.")],
    source: Source = None,
    catch_noise: Annotated[float, typer.Option(metavar="SHARE", help="Each catch’s coefficient of variation.")] = 0.1,
    fish: Annotated[int, typer.Option(metavar="N", help="Aged fish, in all.")] = 10_000,
    samples: Annotated[int, typer.Option(metavar="N", help="Months and cells that they come from.")] = 200,
    recruitment_sd: Annotated[float, typer.Option(metavar="SD", help="Make recruitment uneven, as 0.3 does.")] = 0.0,
    flat: Annotated[bool, typer.Option("--flat", help="Put flat, wrong values in place of the true ones.")] = False,
    seed: Seed = 1,
) -> None:
    """Write a fishery with simulated catches and ages, to try the assessment on."""
    from whitsim.files.fishery import export_fishery
    from whitsim.files.source import read_source
    from whitsim.fitting.assessment.data import observations_in_words
    from whitsim.fitting.assessment.samples import ObservationOptions, with_simulated_observations

    check_new(out)
    values = {"catch_noise": catch_noise, "fish": fish, "samples": samples, "recruitment_sd": recruitment_sd}
    try:
        asked = validated(ObservationOptions, values | {"flat": flat, "seed": seed})
    except InputError as error:
        raise flagged(error) from None
    fishery = with_simulated_observations(read_source(source).fishery, asked)
    export_fishery(fishery, out)
    print(f"{observations_in_words(fishery)}\n\nSaved {out}")
