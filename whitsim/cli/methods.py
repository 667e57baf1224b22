"""Builds the command of a statistic or a fit from its declaration, with a flag for each role and option."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import typer
from typer.core import TyperCommand

from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.core.methods import (
    Choice,
    DividerPositions,
    Integer,
    Method,
    NameList,
    Number,
    NumberList,
    Option,
    ParameterValues,
    Role,
    Share,
    Switch,
)
from whitsim.cli.options import File, Json, Out, flag_of
from whitsim.errors import InputError
from whitsim.presentation.wording import listed, sentence, uncapitalised

CommandParameter = Any
"""An argument or option as typer builds it. Its base class is click's in some releases, and private in others."""

_WIDEST_METAVAR = 40
_FLAG_OF_DIVIDERS = "--divider"


def method_command(
    method: Method, run: Callable[..., None], *more: CommandParameter, repeatable_roles: bool = False
) -> TyperCommand:
    """Build a method's command, which calls `run` with every parameter by name.

    It takes a file of data if the method has roles. `more` are flags that only the command has. With
    `repeatable_roles`, even a role for one column may be repeated, and the method then says that there are too many.
    """
    file, as_json, out = _parameters_of(_file_and_output)
    parameters = [
        *([file] if method.roles else []),
        *(_role_flag(role, repeatable_roles or role.most > 1) for role in method.roles),
        *map(_option_flag, method.options),
        *more,
        as_json,
        out,
    ]
    return TyperCommand(
        method.command or method.name,
        callback=run,
        params=parameters,
        help=method.purpose,
        short_help=method.purpose,
        rich_markup_mode=None,
    )


def _file_and_output(file: File, as_json: Json = False, out: Out = None) -> None:
    """Declare the parameters that the commands of all methods have."""


@cache
def _parameters_of(function: Callable[..., None]) -> list[CommandParameter]:
    """Have typer build the arguments and options of a function.

    This is the only public way to get them: the constructors of typer's classes change from release to release.
    """
    app = typer.Typer(add_completion=False)
    app.command()(function)
    return list(typer.main.get_command(app).params)


@cache
def flag(
    name: str, value_type: Any, about: str, default: object = None, typed_as: str = "", **settings: Any
) -> CommandParameter:
    """Build one option of a command. A `default` of `...` means that it must be given."""
    declared = typer.Option(default, typed_as or flag_of(name), help=about, **settings)

    def takes_one_option(value: value_type = declared) -> None: ...

    (option,) = _parameters_of(takes_one_option)
    option.name = name
    return option


def _role_flag(role: Role, repeatable: bool) -> CommandParameter:
    sentences = [f"{role.label}.", role.hint]
    if role.most > 1:
        sentences.append(f"Give it once for each column, up to {role.most}.")
    about = " ".join(filter(None, sentences))
    return flag(role.name, list[str] if repeatable else str, about, ... if role.least else None, metavar="COLUMN")


def _option_flag(option: Option) -> CommandParameter:
    name, about, default = option.name, _help_of(option), ... if option.required else option.default
    match option:
        case Switch():
            return flag(name, bool, about, False)
        case Choice():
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
    return text if isinstance(option, Choice) and len(text) <= _WIDEST_METAVAR else ""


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


def take_column_names(method: Method, given: dict[str, Any]) -> dict[str, list[str]]:
    """Take the names of each role's columns out of a command's parameters, which leaves the options."""
    names = {role.name: given.pop(role.name) for role in method.roles}
    return {role: [each] if isinstance(each, str) else list(each or ()) for role, each in names.items()}


def columns_named(
    names: Mapping[str, Sequence[str]], columns: Sequence[DataColumn], file: Path | None
) -> dict[str, list[DataColumn]]:
    """Find each role's columns among those of a file."""
    from whitsim.files.observations.columns import column_named

    return {role: [column_named(columns, name, str(file)) for name in each] for role, each in names.items()}


@contextmanager
def errors_placed_in(file: Path | None) -> Iterator[None]:
    """Put the file and the flag in front of an error's cause, unless it names its own row in the file."""
    try:
        yield
    except InputError as error:
        if error.cause.startswith(f"{file}, "):
            raise
        place = _FLAG_OF_DIVIDERS if error.place == "dividers" else error.place and flag_of(error.place)
        raise InputError(error.cause, place).within(str(file or "")) from None
