"""What the `fit` commands share: their arguments, and the way from a file to a printed result."""

import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from whitsim.cli.stats.options import check_out, flagged, show
from whitsim.errors import InputError

_SAMPLE = "example:sample"
"""In place of a file: the fit's own simulated sample."""

By = Annotated[str | None, typer.Option(metavar="COLUMN", help="Fit each of its groups, such as the sexes.")]
Where = Annotated[
    list[str] | None,
    typer.Option(
        metavar="CONDITION", help='Keep only the rows that meet it, as sex=male or "age<50"; may be repeated.'
    ),
]
Fix = Annotated[list[str] | None, typer.Option(metavar="NAME=VALUE", help="Hold a parameter; may be repeated.")]
Shared = Annotated[list[str] | None, typer.Option(metavar="NAMES", help="Parameters that the groups share, as k,t0.")]
Intervals = Annotated[str, typer.Option(metavar="hessian|profile|bootstrap", help="How intervals are found.")]
Resamples = Annotated[int, typer.Option(metavar="N", help="Of a bootstrap.")]
Seed = Annotated[int, typer.Option(metavar="N", help="Of the random numbers.")]
LengthUnit = Annotated[str | None, typer.Option(metavar="mm|cm|m|in", help="If the column’s name does not give it.")]


def estimate(
    name: str,
    file: Path | None,
    roles: Mapping[str, str | Sequence[str] | None],
    where: Sequence[str] | None,
    as_json: bool,
    out: str | None,
    **options: object,
) -> None:
    """Run a kind of fit on the named columns of a file; one with no roles needs no file."""
    import numpy as np

    from whitsim.files.observations.columns import column_named, read_columns
    from whitsim.fitting.catalogue import kinds, run
    from whitsim.fitting.core.rows import meeting, split_condition

    check_out(out, file)
    named = {role: [names] if isinstance(names, str) else list(names or ()) for role, names in roles.items()}
    if str(file) == _SAMPLE:
        columns = kinds()[name].sample()
    else:
        columns = read_columns(file, [each for names in named.values() for each in names], dated=False) if file else []
    chosen = {role: [column_named(columns, each, str(file)) for each in names] for role, names in named.items()}
    try:
        met = [
            meeting(column_named(columns, each, "where"), *rest) for each, *rest in map(split_condition, where or ())
        ]
        with progress_bar() as progress:
            finding = run(name, chosen, options, progress, np.logical_and.reduce(met) if met else None)
    except InputError as error:
        raise (error if error.cause.startswith(f"{file}, ") else flagged(error).within(str(file or ""))) from None
    show(finding, as_json, out)


@contextmanager
def progress_bar() -> Iterator[Callable[[float], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Fitting", total=1)
        yield lambda share: bar.update(task, completed=share)
