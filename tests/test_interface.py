"""Every released function, argument, command and flag is still there, in its place and with its default."""

import inspect
import json
from pathlib import Path

import typer

import whitsim
from whitsim.cli.commands import app

RELEASED = Path(__file__).parent / "cases" / "formats" / "interface.json"
"""Add to it what a release adds, and take nothing out."""


def arguments_of(function):
    """As "2:years=None" for the third, and "by='year'" for one that is given by name."""
    words = []
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        default = "" if each.default is each.empty else f"={each.default!r}"
        if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            default = "=…"
        words.append(f"{place}:" * (each.kind is each.POSITIONAL_OR_KEYWORD) + each.name + default)
    return words


def python_names(prefix, module):
    for name in module.__all__:
        value, full = getattr(module, name), f"{prefix}.{name}"
        if inspect.ismodule(value):
            yield from python_names(full, value)
        elif inspect.isfunction(value) or value in (whitsim.Project, whitsim.Strategy):
            yield full, arguments_of(value)
        else:
            yield full, []
        if value in (whitsim.Results, whitsim.Comparison, whitsim.Search, whitsim.Analysis):
            for member, held in vars(value).items():
                if not member.startswith("_"):
                    yield f"{full}.{member}", arguments_of(held) if inspect.isfunction(held) else []


def commands(name, command):
    words = []
    for each in command.params:
        default = "" if each.required else f"={each.default or ''}"
        if each.param_type_name == "argument":
            words.append(f"{sum(word[0].isdigit() for word in words)}:{default}")
        else:
            words += [flag + default for flag in (*each.opts, *each.secondary_opts)]
    yield name, words
    for word, inner in getattr(command, "commands", {}).items():
        yield from commands(f"{name} {word}", inner)


def interface():
    return dict([*python_names("whitsim", whitsim), *commands("whitsim", typer.main.get_command(app))])


def test_nothing_released_has_gone_and_nothing_new_is_required():
    released, now = json.loads(RELEASED.read_text(encoding="utf-8")), interface()
    assert [name for name in released if name not in now] == []
    # A flag that had to be given may become optional, which adds = to its word.
    gone = [(name, word) for name, words in released.items() for word in words if not {word, f"{word}="} & {*now[name]}]
    assert gone == []
    added = [(name, word) for name, words in released.items() for word in now[name] if word not in words]
    assert [(name, word) for name, word in added if "=" not in word] == []
