"""The command of a kind of fit, made from flags that are named as its roles and options.

The flags are written out here, and not read from the catalogue, so that the commands start without loading it.
"""

from collections.abc import Callable
from inspect import Parameter, Signature
from pathlib import Path
from typing import Any, NamedTuple

import typer

from whitsim.cli.fit.options import LengthUnit, Seed, progress_bar
from whitsim.cli.stats.options import Confidence, File, Json, Out, check_out, flagged, show
from whitsim.errors import InputError

_SAMPLE = "example:sample"
"""In place of a file: the fit's own simulated sample."""


class Flag(NamedTuple):
    """As typer reads a parameter."""

    annotation: Any
    default: Any


def value(kind: Any, metavar: str, about: str, default: object = None, *names: str, **limits: Any) -> Flag:
    """With `...` for a default, it must be given."""
    return Flag(kind, typer.Option(default, *names, metavar=metavar, help=about, **limits))


def column(about: str, *names: str) -> Flag:
    return value(str, "COLUMN", about, ..., *names)


def optional_column(about: str) -> Flag:
    return value(str, "COLUMN", about)


def switch(name: str, about: str) -> Flag:
    return Flag(bool, typer.Option(False, name, help=about))


BY = optional_column("Fit each of its groups, such as the sexes.")
FIX = value(list[str], "NAME=VALUE", "Hold a parameter; may be repeated.")
LENGTH_UNIT = Flag(LengthUnit, None)
TIME_UNIT = value(str, "years|months|weeks|days", "As the column’s name says, or else years.")
LIBERTY = column("Each fish’s time at liberty.")
LEAST_DAYS = value(float, "DAYS", "Leave out fish at liberty for less.", 0)
WIDTH = value(float, "LENGTH", "Of the length classes.")
CONFIDENCE = Flag(Confidence, 0.95)
SEED = Flag(Seed, 1)
BOOTSTRAP = {"confidence": CONFIDENCE, "resamples": value(int, "N", "Of a bootstrap.", 1000), "seed": SEED}
INTERVALS = {"intervals": value(str, "hessian|profile|bootstrap", "How intervals are found.", "hessian"), **BOOTSTRAP}
_WHERE = value(list[str], "CONDITION", 'Keep only the rows that meet it, as sex=male or "age<50"; may be repeated.')


def estimate(
    name: str, as_json: bool, out: str | None, file: Path | None = None, where: list[str] | None = None, **given: Any
) -> None:
    """`given` has the options, and the name or names of each role's columns."""
    import numpy as np

    from whitsim.files.observations.columns import column_named, read_columns
    from whitsim.fitting.catalogue import kinds, run
    from whitsim.fitting.core.rows import meeting, split_condition

    check_out(out, file)
    kind = kinds()[name]
    roles = {role.name: given.pop(role.name) for role in kind.roles}
    named = {role: [names] if isinstance(names, str) else list(names or ()) for role, names in roles.items()}
    if str(file) == _SAMPLE:
        columns = kind.sample()
    else:
        columns = read_columns(file, [each for names in named.values() for each in names], dated=False) if file else []
    chosen = {role: [column_named(columns, each, str(file)) for each in names] for role, names in named.items()}
    try:
        met = [
            meeting(column_named(columns, each, "where"), *rest) for each, *rest in map(split_condition, where or ())
        ]
        with progress_bar() as progress:
            finding = run(name, chosen, given, progress, np.logical_and.reduce(met) if met else None)
    except InputError as error:
        raise (error if error.cause.startswith(f"{file}, ") else flagged(error).within(str(file or ""))) from None
    show(finding, as_json, out)


def command(name: str, about: str, run: Callable[..., None] = estimate, /, **flags: Flag) -> Callable[..., None]:
    """It takes a file if any flag names a column."""

    def made(**given: Any) -> None:
        run(name, **given)

    if any(getattr(flag.default, "metavar", None) == "COLUMN" for flag in flags.values()):
        flags = {"file": Flag(File, Parameter.empty), **flags, "where": _WHERE}
    flags |= {"as_json": Flag(Json, False), "out": Flag(Out, None)}
    parameters = [Parameter(key, Parameter.KEYWORD_ONLY, **flag._asdict()) for key, flag in flags.items()]
    made.__name__, made.__doc__ = name, about
    made.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    return made
