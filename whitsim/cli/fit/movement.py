"""The command that estimates movement from tags."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from whitsim.cli.options import check_new
from whitsim.cli.stats.options import Json, Out, check_out, flagged, show
from whitsim.errors import InputError

_FLAGS = ("birth_month", "movement_month", "ages", "first_year", "last_year", "mortality")


def movement(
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
    first_year: Annotated[int | None, typer.Option(metavar="YEAR", help="Of the fishery’s mortality.")] = None,
    last_year: Annotated[int | None, typer.Option(metavar="YEAR", help="Likewise.")] = None,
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
        _, finding = fit_movement(*read_both(file, mortality, source is None), source, options | years)
    except InputError as error:
        raise (flagged(error) if error.place in _FLAGS else error) from None
    changed, changes = with_movement(finding.figures, source) if save and source else (None, None)
    if out:
        export_finding(finding, Path(out))
    if save and changed:
        export_fishery(changed, save)
    show(replace(finding, tables=finding.tables[:1]), as_json, None)
    if not as_json:
        print(f"\nSaved {out}" if out else "\nSave the matrices with --out.")
        print(f"\n{finding_text(replace(changes, tables=[]))}\n\nSaved {save}\n" if changes else "", end="")
