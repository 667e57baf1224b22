"""What the `stats` commands share: their arguments, and the way from a file to a printed result."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from whitsim.errors import InputError
from whitsim.presentation.findings import Finding

_MOST_PRINTED_ROWS = 100

File = Annotated[Path, typer.Argument(help="A table with named columns: CSV, TSV, xlsx, xls or ods.")]
Y = Annotated[list[str], typer.Option("--y", metavar="COLUMN", help="The variable.")]
Ys = Annotated[list[str], typer.Option("--y", metavar="COLUMN", help="A variable; give it once for each.")]
Form = Annotated[str, typer.Option(metavar="linear|exponential|power|logarithmic", help="The curve.")]
Scale = Annotated[str, typer.Option(metavar="original|log", help="The scale on which errors are least squares.")]
Confidence = Annotated[float, typer.Option(metavar="SHARE", help="Of the intervals.")]
Classes = Annotated[int | None, typer.Option(metavar="N", help="Cut numbers into N classes of equal width.")]
Lags = Annotated[int | None, typer.Option(metavar="N", help="The longest lag.")]
Errors = Annotated[str, typer.Option(metavar="bartlett|independence", help="The kind of standard error.")]
Remove = Annotated[str, typer.Option(metavar="nothing|trend|season|both", help="Take this out of the series first.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object, at full precision.")]
Out = Annotated[
    str | None,
    typer.Option(
        metavar="PATH",
        help="Save a workbook (.xlsx), a report (.pdf, .docx, .txt), a picture (.png, .svg) or, with no ending, "
        "a folder of CSV files.",
    ),
]


def check_out(out: str | None, source: Path | None) -> None:
    if out == "":
        raise InputError("the name is empty", "--out")
    if out and source and Path(os.path.realpath(source)).is_relative_to(os.path.realpath(out)):
        raise InputError("this holds the data, which the result would replace; choose another name", out)


def flagged(error: InputError) -> InputError:
    """An error about an option, with the option named as it is typed."""
    return InputError(error.cause, f"--{error.place.replace('_', '-')}") if error.place else error


def analyse(
    name: str,
    file: Path,
    roles: Mapping[str, Sequence[str] | None],
    as_json: bool,
    out: str | None,
    **options: object,
) -> None:
    from whitsim.analysis.catalogue import run
    from whitsim.files.observations.columns import column_named, read_columns

    check_out(out, file)
    columns = read_columns(file, [each for names in roles.values() for each in names or ()])
    chosen = {role: [column_named(columns, each, str(file)) for each in names or ()] for role, names in roles.items()}
    try:
        finding = run(name, chosen, options)
    except InputError as error:
        named = error.cause.startswith(f"{file}, ")
        raise (error if named else flagged(error).within(str(file))) from None
    show(finding, as_json, out)


def show(finding: Finding, as_json: bool, out: str | None) -> None:
    from whitsim.files.export.findings import export_finding, finding_json, finding_text

    if out:
        export_finding(finding, Path(out))
    if as_json:
        print(finding_json(finding))
        return
    # The first table is the result itself; a later one that lists every value would scroll it out of sight.
    long = [table for table in finding.tables[1:] if len(table.columns[0].values) > _MOST_PRINTED_ROWS]
    notes = [f"{table.title} has {len(table.columns[0].values):,} rows; save it with --out." for table in long]
    short = replace(finding, tables=[table for table in finding.tables if table not in long])
    print("\n\n".join([finding_text(short), *([f"Saved {out}"] if out else notes)]))
