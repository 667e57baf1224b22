"""TOML files that carry a format version."""

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli_w

from whitsim.errors import InputError
from whitsim.reading import read_text

FORMAT = 1
"""Of the fishery folder, the fishery workbook and the strategy file."""


def check_format(version: object, place: str, newest: int = FORMAT) -> None:
    if isinstance(version, bool) or not isinstance(version, int | float) or version < 1 or version % 1:
        cause = f"must be a whole number such as {newest}, without quotes, not {version!r}"
        raise InputError(cause, "format").within(place)
    if version > newest:
        cause = f"it is in format {version:g}, from a newer WhitSim; this one reads up to format {newest}"
        raise InputError(cause, place)


def read_toml(path: Path) -> dict[str, Any]:
    """The file's values, less `format`, which is checked."""
    text = read_text(path).replace("\N{NO-BREAK SPACE}", " ")
    try:
        values = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise _syntax_error(str(error), text).within(str(path)) from None
    except RecursionError:
        raise InputError("its lists are nested too deeply", str(path)) from None
    check_format(values.pop("format", FORMAT), str(path))
    return values


def _syntax_error(message: str, text: str) -> InputError:
    found = re.fullmatch(r"(.*) \(at line (\d+), column \d+\)", message)
    if not found:
        return InputError(f"it cannot be read as TOML ({message})")
    line = text.split("\n")[int(found[2]) - 1].strip()
    hint = 'Text and months go in straight quotes, as in "1995-09", and decimals take a point'
    return InputError(f"cannot read {line[:80]!r} ({found[1].lower()}). {hint}", f"line {found[2]}")


def toml_text(values: Mapping[str, Any], list_key: str) -> str:
    """The values with their format version, and those under `list_key` as one `[[list_key]]` block each."""
    blocks = [_lines({"format": FORMAT} | {key: value for key, value in values.items() if key != list_key})]
    blocks += [f"[[{list_key}]]\n{_lines(entry)}" for entry in values.get(list_key, ())]
    return "\n".join(blocks)


def _lines(values: Mapping[str, Any]) -> str:
    return "".join(f"{_pair(key, value)}\n" for key, value in values.items())


def _pair(key: object, value: object) -> str:
    """One `key = value`, kept on a line as people write it, which tomli-w does not do for lists and tables."""
    name = tomli_w.dumps({str(key): 0}).removesuffix(" = 0\n")
    return f"{name} = {_inline(value)}"


def _inline(value: object) -> str:
    if isinstance(value, Mapping):
        return f"{{ {', '.join(_pair(*item) for item in value.items())} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_inline, value))}]"
    return tomli_w.dumps({"x": value}).removeprefix("x = ").removesuffix("\n")
