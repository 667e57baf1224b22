"""The `whitsim fit` commands.

There is one for each fit to a table of fish that is declared. Those that take or write a fishery are written out here.
"""

import json
import sys
import textwrap
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from whitsim.cli.history import history
from whitsim.cli.methods import MethodCommand, flag, run_method
from whitsim.cli.options import Json, Out, Source, check_new, check_out, flagged, print_saved, progress_bar, show
from whitsim.cli.reading import TableCommand
from whitsim.errors import InputError
from whitsim.fitting.growth.methods import GROWTH
from whitsim.fitting.methods import FITS
from whitsim.reading import ReadOptions
from whitsim.records import validated

_NOT_CONVERGED = 1
_MOVEMENT_FLAGS = ("birth_month", "movement_month", "ages", "first_year", "last_year", "mortality", "where")
_ASSESSMENT_FLAGS = {"routes": "route", "catch_errors": "errors"}
"""The options of the assessment whose flags have other names."""

Weight = Annotated[float, typer.Option(metavar="W", help="The weight of this part of the likelihood.")]
Seed = Annotated[int, typer.Option(metavar="N", help="It fixes the random numbers.")]
LengthUnit = Annotated[str | None, typer.Option(metavar="mm|cm|m|in", help="If the column’s name does not give it.")]


class FitCommands(TyperGroup):
    """Puts the commands of the declared fits before those that are written out here."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        declared = {name: MethodCommand(method) for name, method in FITS.items()}
        case = flag("case", int, "The case of Schnute’s curve, with --model schnute.", metavar="N", min=1, max=5)
        declared[GROWTH.name] = MethodCommand(GROWTH, case, run=_run_growth)
        self.commands = {**declared, **self.commands}


fit_app = typer.Typer(
    cls=FitCommands, help="Growth, ages, mortality, movement and stock size from your own data.", rich_markup_mode=None
)


def _run_growth(reading: ReadOptions, /, model: str, case: int | None, **given: Any) -> None:
    """Take `--model schnute --case 2` as another way to write `--model schnute-2`."""
    if case and model.casefold() != "schnute":
        raise InputError("only Schnute’s curve has cases; add --model schnute", "--case")
    run_method(GROWTH, reading, model=f"schnute-{case}" if case and case > 1 else model, **given)


@fit_app.command(cls=TableCommand)
def movement(
    context: typer.Context,
    file: Annotated[
        Path,
        typer.Argument(
            help="Recaptures: release_cell, release_age, recapture_cell, recapture_age (in months) and perhaps count. "
            "example:tags is a published sample."
        ),
    ],
    mortality: Annotated[Path | None, typer.Option(metavar="FILE", help="Columns cell, f and z, a year.")] = None,
    fishery: Annotated[
        Path | None, typer.Option(metavar="SOURCE", help="Take months, ages and mortality from it, if not given.")
    ] = None,
    birth_month: Annotated[str | None, typer.Option(metavar="MONTH", help="Left out, May.")] = None,
    movement_month: Annotated[str | None, typer.Option(metavar="MONTH", help="Left out, January.")] = None,
    ages: Annotated[str | None, typer.Option(metavar="MONTHS", help="Of the matrices; left out, 33,45.")] = None,
    later_moves: Annotated[bool, typer.Option("--later-moves", help="Count moves after the last age too.")] = False,
    first_year: Annotated[
        int | None, typer.Option(metavar="YEAR", help="The first year of the fishery’s mortality.")
    ] = None,
    last_year: Annotated[
        int | None, typer.Option(metavar="YEAR", help="The last year of the fishery’s mortality.")
    ] = None,
    save: Annotated[
        Path | None, typer.Option(metavar="PATH", help="Write the --fishery with these shares: a new folder or .xlsx.")
    ] = None,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """The shares of fish that move between cells each year, from recaptured tags."""
    from whitsim.files.export.findings import export_finding, finding_text
    from whitsim.files.fishery import export_fishery
    from whitsim.files.observations.movement import read_both
    from whitsim.files.source import read_source
    from whitsim.fitting.applying.movement import with_movement
    from whitsim.fitting.movement.report import fit_movement

    for each in (file, mortality, fishery, save):
        check_out(out, each)
    check_new(save)
    if save and not fishery:
        raise InputError("give --fishery, to say which fishery takes the shares", "--save")
    source = read_source(fishery).fishery.recorded if fishery else None
    options = {"birth_month": birth_month, "movement_month": movement_month, "ages": ages, "later_moves": later_moves}
    years = {"first_year": first_year, "last_year": last_year}
    try:
        _, finding = fit_movement(*read_both(file, mortality, source is None, context.obj), source, options | years)
    except InputError as error:
        raise (flagged(error) if error.place in _MOVEMENT_FLAGS else error) from None
    changed, changes = with_movement(finding.figures, source) if save and source else (None, None)
    if out:
        export_finding(finding, Path(out))
    if save and changed:
        export_fishery(changed, save)
    show(replace(finding, tables=finding.tables[:1]), as_json, None)
    if not as_json:
        print(f"\nSaved {out}" if out else "\nSave the matrices with --out.")
        if changes:
            print(f"\n{finding_text(replace(changes, tables=[]))}\n\nSaved {save}")


@fit_app.command()
def use(
    result: Annotated[Path, typer.Argument(help="A file with what a fit printed with --json.")],
    out: Annotated[Path, typer.Option(metavar="PATH", help="The new fishery: a new folder, or a new .xlsx file.")],
    source: Source = None,
    group: Annotated[str | None, typer.Option(metavar="NAME", help="Use this one of the fit’s groups.")] = None,
    regions: Annotated[
        list[str] | None, typer.Option("--region", metavar="NAME", help="Set only this region; may be repeated.")
    ] = None,
    sex: Annotated[str | None, typer.Option(metavar="female|male", help="Set only this sex.")] = None,
    length_unit: LengthUnit = None,
    weight_unit: Annotated[
        str | None, typer.Option(metavar="g|kg|mg|lb|oz", help="If the column’s name does not give it.")
    ] = None,
    ages: Annotated[str | None, typer.Option(metavar="exact|fishery|whole|MONTH", help="How they are counted.")] = None,
) -> None:
    """Write a fishery with a fit’s growth, weight, egg line or natural mortality in it."""
    from whitsim.files.export.findings import finding_text
    from whitsim.files.fishery import export_fishery
    from whitsim.files.source import read_source
    from whitsim.fitting.applying.fishery import named_use
    from whitsim.fitting.applying.report import preview

    check_new(out)
    figures, fishery = _read_figures(result), read_source(source).fishery.recorded
    units = {"length": length_unit, "weight": weight_unit}
    try:
        asked = named_use(
            figures, fishery, f"{result.name}: {figures['meaning']}", group, regions or (), sex, units, ages
        )
        changed, finding = preview(asked, fishery)
    except InputError as error:
        is_flag = error.place in ("group", "sex", "ages", "length_unit", "weight_unit")
        raise (flagged(error) if is_flag else error).within(str(result)) from None
    export_fishery(changed, out)
    print(f"{finding_text(finding)}\n\nSaved {out}")


def _read_figures(path: Path) -> dict[str, Any]:
    from whitsim.fitting.applying.data import checked_figures
    from whitsim.reading import read_text

    text = read_text(path)
    try:
        return checked_figures(json.loads(text))
    except (ValueError, RecursionError):
        raise InputError("this is not a fit’s result; save what a fit prints with --json", str(path)) from None


@fit_app.command()
def assessment(
    source: Annotated[Path, typer.Argument(help="A fishery or project with observations, or example:assessment.")],
    out: Annotated[str, typer.Option(metavar="FOLDER", help="A new folder, for the fishery and its diagnostics.")],
    estimate: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAMES",
            help=(
                "Some of unfished_recruits, deviations, start_depletion, selectivity and natural_mortality; and, for "
                "a logbook, recruitment, catchability, month_selectivity, male_selectivity and cell_factor. Put "
                "commas between them. Left out, they are chosen from the data."
            ),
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
    profile: Annotated[
        bool, typer.Option("--profile", help="Also profile natural mortality and unfished recruits.")
    ] = False,
    retrospective: Annotated[bool, typer.Option("--retrospective", help="Also fit to fewer years.")] = False,
    as_json: Json = False,
) -> None:
    """Fit a fishery to its catches, indices, ages and lengths: a stock assessment."""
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
        with progress_bar("Fitting") as progress:
            found = assess(fishery, options, checks, progress, recaptures)
    except InputError as error:
        if error.place in ("", "catch"):
            raise InputError(error.cause, str(source)) from None
        if error.place not in AssessmentOptions.model_fields:
            raise
        raise flagged(InputError(error.cause, _ASSESSMENT_FLAGS.get(error.place, error.place))) from None
    write_assessment(found, folder)
    if as_json:
        print(finding_json(found.summary))
    else:
        names = "status", "movement", "profile", "size_profile", "retrospective"
        pages = [found.page(name) for name in names if found.fit.converged and name in found.pages]
        more = [textwrap.fill(f"{page.title}: {page.meaning}", 100) for page in pages]
        print_saved([finding_text(found.summary), *more], out if found.fit.converged else None)
    if not found.fit.converged:
        print(f"The fit has not converged, so no fishery was written. See {folder / DIAGNOSTICS}.", file=sys.stderr)
        raise typer.Exit(_NOT_CONVERGED)


fit_app.command()(history)


@fit_app.command()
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
