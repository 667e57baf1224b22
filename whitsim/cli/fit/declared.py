"""A `fit` command whose parameters are named as its kind's roles and options."""

from collections.abc import Mapping
from typing import Annotated, Any

import typer

from whitsim.cli.fit.options import estimate

Liberty = Annotated[str, typer.Option(metavar="COLUMN", help="Each fish’s time at liberty.")]
TimeUnit = Annotated[
    str | None, typer.Option(metavar="years|months|weeks|days", help="As the column’s name says, or else years.")
]
LeastDays = Annotated[float, typer.Option(metavar="DAYS", help="Leave out fish at liberty for less.")]
MostDays = Annotated[float | None, typer.Option(metavar="DAYS", help="Leave out fish at liberty for more.")]
Width = Annotated[float | None, typer.Option(metavar="LENGTH", help="Of the length classes.")]


def column(about: str) -> Any:
    return typer.Option(metavar="COLUMN", help=about)


def value(metavar: str, about: str) -> Any:
    return typer.Option(metavar=metavar, help=about)


def estimate_from(name: str, given: Mapping[str, Any]) -> None:
    from whitsim.fitting.catalogue import kinds

    kind = kinds()[name]
    roles = {role.name: given[role.name] for role in kind.roles}
    options = {option.name: given[option.name] for option in kind.options}
    estimate(name, given.get("file"), roles, given.get("where"), given["as_json"], given["out"], **options)
