"""The flags that say how to read a user's table, which every command that reads one has."""

from collections.abc import Callable
from functools import cache
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from whitsim.cli.options import flagged, split_pair
from whitsim.errors import InputError
from whitsim.reading import ReadOptions
from whitsim.records import validated

CommandParameter = Any
"""An argument or option as typer builds it. Its base class is click's in some releases, and private in others."""


class TableCommand(TyperCommand):
    """A command whose argument `file` is a user's table. Its function finds the `ReadOptions` in `context.obj`."""

    def __init__(self, *arguments: Any, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        if any(each.name == "file" for each in self.params):
            self.params = [*self.params, *parameters_of(_read_options)]

    def invoke(self, context: Any) -> Any:
        context.obj = take_read_options(context.params)
        return super().invoke(context)

    def format_options(self, context: Any, formatter: Any) -> None:
        """Write the help with the flags for reading under a heading of their own."""
        sections: dict[str, list[tuple[str, str]]] = {"Arguments": [], "Options": [], "Reading the table": []}
        for parameter in self.get_params(context):
            if parameter in parameters_of(_read_options):
                heading = "Reading the table"
            else:
                heading = "Arguments" if parameter.param_type_name == "argument" else "Options"
            if record := parameter.get_help_record(context):
                sections[heading].append(record)
        for heading, records in sections.items():
            if records:
                with formatter.section(heading):
                    formatter.write_dl(records)


def take_read_options(given: dict[str, Any]) -> ReadOptions:
    """Take the flags for reading out of a command's parameters."""
    return _read_options(**{each.name: given.pop(each.name, None) for each in parameters_of(_read_options)})


def _about(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


_Texts = list[str] | None


def _read_options(
    sheet: Annotated[_Texts, _about("NAME", "A sheet of the workbook to read, or all. It may be repeated.")] = None,
    where: Annotated[
        _Texts, _about("CONDITION", 'Keep only the rows that meet it, as sex=male or "age<50". It may be repeated.')
    ] = None,
    header_row: Annotated[int | None, _about("ROW", "The row of the column names, or 0 if there is none.")] = None,
    skip_rows: Annotated[_Texts, _about("ROWS", "Rows to leave out, as 14,20-22.")] = None,
    keep_rows: Annotated[_Texts, _about("ROWS", "Rows that are data, though they look like totals or notes.")] = None,
    across: Annotated[
        str | None, _about("HOW", "How to read a wide table: long, sideways, or as zone=East:West.")
    ] = None,
    fill_down: Annotated[_Texts, _about("COLUMN", "A column whose empty cells stand for the value above.")] = None,
    as_text: Annotated[_Texts, _about("COLUMN", "A column of codes that look like numbers.")] = None,
    column_unit: Annotated[_Texts, _about("HEADING=UNIT", "A column’s unit, in place of any in its heading.")] = None,
    withheld: Annotated[
        str | None, _about("HOW", "For a figure such as conf or <5: missing, zero, half, drop or a number.")
    ] = None,
    missing: Annotated[_Texts, _about("CODE", "A code for a missing value, such as -9; or none.")] = None,
    decimal: Annotated[str | None, _about("point|comma", "The decimal mark.")] = None,
    date_order: Annotated[
        str | None, _about("day-first|month-first|swapped", "How to read a date such as 2/3/2001.")
    ] = None,
    encoding: Annotated[str | None, _about("NAME", "The encoding of a text file, such as cp1250.")] = None,
) -> ReadOptions:
    """Declare the flags for reading, and gather those that were given."""
    given = {
        "sheet": sheet,
        "where": where,
        "header_row": header_row,
        "skip_rows": skip_rows,
        "keep_rows": keep_rows,
        "across": across,
        "fill_down": fill_down,
        "as_text": as_text,
        "units": dict(split_pair(each, "--column-unit", "catch=kg") for each in column_unit or ()),
        "withheld": withheld,
        "missing": missing,
        "decimal": decimal,
        "date_order": date_order,
        "encoding": encoding,
    }
    try:
        return validated(ReadOptions, {name: value for name, value in given.items() if value is not None})
    except InputError as error:
        raise flagged(InputError(error.cause, "column_unit" if error.place == "units" else error.place)) from None


@cache
def parameters_of(function: Callable[..., object]) -> list[CommandParameter]:
    """Have typer build the arguments and options of a function.

    This is the only public way to get them: the constructors of typer's classes change from release to release.
    """
    app = typer.Typer(add_completion=False)
    app.command()(function)
    return list(typer.main.get_command(app).params)
