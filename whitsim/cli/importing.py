"""The `whitsim import` commands, which sum raw logbook rows or aged fish into a fishery."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated

import typer

from whitsim.cli.options import File, Json, Source, check_new, check_out, flagged, show, split_pair
from whitsim.cli.reading import TableCommand
from whitsim.errors import InputError
from whitsim.reading import ReadOptions

import_app = typer.Typer(help="Sum raw logbook rows or aged fish into a fishery.", rich_markup_mode=None)

_Out = Annotated[
    Path | None,
    typer.Option(
        metavar="PATH", help="The new fishery: a new folder or .xlsx file. Left out, only the summary is shown."
    ),
]
_Columns = Annotated[
    list[str] | None,
    typer.Option(
        "--column", metavar="PART=HEADING", help="A column that is not guessed, as area=Block; may be repeated."
    ),
]
_Name = Annotated[
    list[str] | None,
    typer.Option("--name", metavar="KIND:WORD=NAME", help="What a word stands for, as area:45=3; may be repeated."),
]
_Names = Annotated[Path | None, typer.Option(metavar="FILE", help="The same, in columns kind, word and name.")]
_Duplicates = Annotated[str, typer.Option(metavar="keep|drop", help="Rows that repeat an earlier one in every column.")]
_Summary = Annotated[str | None, typer.Option(metavar="PATH", help="Save the summary: .xlsx, .pdf, .docx or .txt.")]
_FLAGS = ("replace", "duplicates", "untargeted", "own_target", "unsexed", "unit", "where")


@import_app.command(cls=TableCommand)
def logbook(
    context: typer.Context,
    file: File,
    source: Source = None,
    out: _Out = None,
    column: _Columns = None,
    name: _Name = None,
    names: _Names = None,
    unit: Annotated[str | None, typer.Option(metavar="kg|t|g|lb", help="Of catch, if its heading gives none.")] = None,
    replace: Annotated[
        str,
        typer.Option(
            metavar="covered|sector|nothing",
            help="The gears, cells and months that have rows; all of their sectors, first month to last; or add.",
        ),
    ] = "covered",
    duplicates: _Duplicates = "keep",
    untargeted: Annotated[
        list[str] | None,
        typer.Option(metavar="GEAR", help="Work out this gear’s untargeted days from their catch; may be repeated."),
    ] = None,
    own_target: Annotated[
        str | None, typer.Option(metavar="TARGET", help="The one that is the species; left out, the first fleet’s.")
    ] = None,
    summary: _Summary = None,
    as_json: Json = False,
) -> None:
    """Effort and observed catch, from rows of date, area, gear, target, days and kg."""
    options = {"replace": replace, "duplicates": duplicates, "untargeted": untargeted or [], "own_target": own_target}
    _import("logbook", file, context.obj, source, out, column or (), name or (), names, unit, summary, as_json, options)


@import_app.command(cls=TableCommand)
def ages(
    context: typer.Context,
    file: File,
    source: Source = None,
    out: _Out = None,
    column: _Columns = None,
    name: _Name = None,
    names: _Names = None,
    unit: Annotated[str | None, typer.Option(metavar="years|months", help="Of age, if its heading gives none.")] = None,
    replace: Annotated[
        str, typer.Option(metavar="covered|nothing", help="The samples of the same month and cell; or add.")
    ] = "covered",
    duplicates: _Duplicates = "keep",
    unsexed: Annotated[str, typer.Option(metavar="drop|share", help="Leave them out, or share them out.")] = "drop",
    summary: _Summary = None,
    as_json: Json = False,
) -> None:
    """Age samples, from rows of date, area or cell, sex, age and perhaps count."""
    options = {"replace": replace, "duplicates": duplicates, "unsexed": unsexed}
    _import("ages", file, context.obj, source, out, column or (), name or (), names, unit, summary, as_json, options)


def _import(
    kind: str,
    file: Path,
    reading: ReadOptions,
    source: Path | None,
    out: Path | None,
    columns: Sequence[str],
    pairs: Sequence[str],
    names: Path | None,
    unit: str | None,
    summary: str | None,
    as_json: bool,
    options: Mapping[str, object],
) -> None:
    from whitsim.files.export.findings import export_finding
    from whitsim.files.fishery import export_fishery
    from whitsim.files.observations.logbooks import imported, read_mappings
    from whitsim.files.source import read_source

    check_new(out)
    for each in (file, source, names, out):
        check_out(summary, each)
    mappings = read_mappings(names) if names else {}
    for pair in pairs:
        left, name = split_pair(pair, "--name", "gear:HL=handline")
        what, colon, word = left.partition(":")
        if not colon:
            raise InputError(f"{pair!r} does not say what kind of word it is; write it like gear:HL=handline", "--name")
        mappings.setdefault(what.strip().casefold(), {})[word.strip()] = name
    given = {
        part.casefold(): heading for part, heading in (split_pair(each, "--column", "area=Block") for each in columns)
    }
    try:
        done = imported(kind, read_source(source).fishery, file, given, mappings, unit, options, reading)
    except InputError as error:
        raise (flagged(error) if error.place in _FLAGS else error) from None
    fishery = done.checked()
    if summary:
        export_finding(done.finding, Path(summary))
    if out:
        export_fishery(fishery, out)
    show(done.finding, as_json, None)
    if not as_json:
        print("", *(f"Saved {each}" for each in (summary, out) if each), sep="\n")
        if not out:
            print("No fishery is written without --out.")
