"""Builds the command of a statistic or a fit from its declaration, with a flag for each role and option."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache, partial
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import typer

from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.core.methods import (
    DividerPositions,
    Integer,
    Method,
    NameList,
    Number,
    NumberList,
    OneOf,
    Option,
    ParameterValues,
    Role,
    Share,
    Switch,
)
from whitsim.cli.options import File, Json, Out, check_out, flag_of, progress_bar, show
from whitsim.cli.reading import CommandParameter, TableCommand, parameters_of, take_read_options
from whitsim.errors import InputError
from whitsim.fitting.core.methods import FitMethod
from whitsim.presentation.wording import listed, sentence, uncapitalised
from whitsim.reading import ReadOptions

_WIDEST_METAVAR = 40
_FLAG_OF_DIVIDERS = "--divider"
_SAMPLE = "example:sample"
"""Given in place of a file, this stands for a fit's own simulated sample."""


class MethodCommand(TableCommand):
    """The command of a declared method. It takes a file of data if the method has roles."""

    def __init__(self, method: Method, *more: CommandParameter, run: Callable[..., None] | None = None) -> None:
        """`more` are flags that only the command has, which `run` deals with before it calls `run_method`."""
        file, as_json, out = parameters_of(_file_and_output)
        arguments = [file] if method.roles else []
        self._run = run or partial(run_method, method)
        super().__init__(
            method.command or method.name,
            params=[
                *arguments,
                *map(_role_flag, method.roles),
                *map(_option_flag, method.options),
                *more,
                as_json,
                out,
            ],
            help=method.purpose,
            short_help=method.purpose,
            rich_markup_mode=None,
        )

    def invoke(self, context: Any) -> None:
        reading = take_read_options(context.params)
        self._run(reading, **context.params)


def run_method(
    method: Method,
    reading: ReadOptions,
    /,
    as_json: bool,
    out: str | None,
    file: str | Path | None = None,
    **given: Any,
) -> None:
    """Read the table, run the method and print its result. `given` has the options and each role's column names."""
    from whitsim.files.observations.columns import column_named
    from whitsim.files.observations.methods import run_on_table
    from whitsim.fitting.core.data import rows_meeting

    path = None if file is None else Path(file)
    check_out(out, path)
    names = {role.name: _as_list(given.pop(role.name)) for role in method.roles}
    with _errors_placed_in(path):
        conditions = reading.conditions
    table = _read_table(method, path, names, reading) if path else []
    chosen = {role: [column_named(table, name, str(path)) for name in each] for role, each in names.items()}
    with _errors_placed_in(path), progress_bar("Fitting" if isinstance(method, FitMethod) else "Analysing") as progress:
        met = [
            rows_meeting(column_named(table, name, "where"), comparison, value)
            for name, comparison, value in conditions
        ]
        finding = run_on_table(method, table, chosen, given, progress, np.logical_and.reduce(met) if met else None)
    show(finding, as_json, out)


def _as_list(names: str | Sequence[str] | None) -> list[str]:
    return [names] if isinstance(names, str) else list(names or ())


def _read_table(method: Method, path: Path, names: Mapping[str, list[str]], reading: ReadOptions) -> list[DataColumn]:
    """Read a table in a shape that has the columns named. Those that only name groups keep their spelling."""
    from whitsim.files.observations.columns import read_columns

    if isinstance(method, FitMethod) and str(path) == _SAMPLE:
        return method.sample()
    groups = [name for role in method.roles if role.is_grouping for name in names[role.name]]
    amounts = [name for role in method.roles if not role.is_grouping for name in names[role.name]]
    groups += [name for name, comparison, _ in reading.conditions if comparison in ("=", "!=") and name not in amounts]
    needed = [*chain(*names.values()), *(name for name, _, _ in reading.conditions)]
    return read_columns(path, needed, dated=not isinstance(method, FitMethod), options=reading, grouping=groups)


@contextmanager
def _errors_placed_in(file: Path | None) -> Iterator[None]:
    """Put the file and the flag in front of an error's cause, unless it names its own row in the file."""
    try:
        yield
    except InputError as error:
        if error.cause.startswith(f"{file}, "):
            raise
        place = _FLAG_OF_DIVIDERS if error.place == "dividers" else error.place and flag_of(error.place)
        raise InputError(error.cause, place).within(str(file or "")) from None


def _file_and_output(file: File, as_json: Json = False, out: Out = None) -> None:
    """Declare the parameters that the commands of all methods have."""


@cache
def flag(
    name: str, value_type: Any, about: str, default: object = None, typed_as: str = "", **settings: Any
) -> CommandParameter:
    """Build one option of a command. A `default` of `...` means that it must be given."""
    declared = typer.Option(default, typed_as or flag_of(name), help=about, **settings)

    def takes_one_option(value: value_type = declared) -> None: ...

    (option,) = parameters_of(takes_one_option)
    option.name = name
    return option


def _role_flag(role: Role) -> CommandParameter:
    sentences = [f"{role.label}.", role.hint]
    if role.most > 1:
        sentences.append(f"Give it once for each column, up to {role.most}.")
    about = " ".join(filter(None, sentences))
    default = ... if role.least and not role.can_be_derived else None
    return flag(role.name, list[str] if role.most > 1 else str, about, default, metavar="COLUMN")


def _option_flag(option: Option) -> CommandParameter:
    name, about, default = option.name, _help_of(option), ... if option.required else option.default
    match option:
        case Switch():
            return flag(name, bool, about, False)
        case OneOf():
            return flag(name, str, about, default, metavar=_choices_in_brief(option) or "NAME")
        case Integer():
            return flag(name, int, about, default, metavar="N")
        case Share():
            return flag(name, float, about, default, metavar="SHARE")
        case Number():
            return flag(name, float, about, default, metavar="NUMBER")
        case NumberList(repeatable=repeatable):
            return flag(name, list[str] if repeatable else str, about, metavar="NUMBERS")
        case NameList():
            return flag(name, list[str], f"{about} It may be repeated.", metavar="NAMES")
        case ParameterValues():
            return flag(name, list[str], f"{about} It may be repeated.", metavar="NAME=VALUE")
        case DividerPositions():
            return flag(name, list[float], f"{about} Give it once for each.", typed_as=_FLAG_OF_DIVIDERS, metavar="X")
        case _:
            return flag(name, str, about, default, metavar="TEXT")


def _choices_in_brief(option: Option) -> str:
    """Write a choice's values as "original|log", or return nothing if they are too many to stand beside the flag."""
    text = "|".join(option.choices)
    return text if isinstance(option, OneOf) and len(text) <= _WIDEST_METAVAR else ""


def _help_of(option: Option) -> str:
    """Say what the window says of an option in its label, its tooltip and its empty field."""
    sentences = [f"{option.label}.", option.hint]
    if option.choices and not _choices_in_brief(option):
        sentences.append(f"The choices are {listed(list(option.choices))}.")
    if option.prompt:
        sentences.append(sentence(option.prompt))
    elif isinstance(option, NameList) and option.default:
        sentences.append(f"Left out: {option.default}.")
    elif option.default is None and option.automatic != Option.automatic:
        sentences.append(f"Left out: {uncapitalised(option.automatic)}.")
    return " ".join(filter(None, sentences))
