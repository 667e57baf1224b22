"""What the commands share: their options, the checks on them, and the printing of progress and results."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from whitsim.errors import InputError
from whitsim.files.project.archive import check_project_name
from whitsim.files.source import read_source
from whitsim.files.strategy_file import read_strategy_for
from whitsim.model.horizon import IDLE_REPLICATES
from whitsim.model.project import Project
from whitsim.model.strategy import Strategy
from whitsim.presentation.findings import Finding
from whitsim.progress import Progress

_MOST_PRINTED_ROWS = 100

Source = Annotated[
    Path | None,
    typer.Argument(
        help="A fishery folder, fishery workbook or project, or an example such as example:present. "
        "Left out, the King George whiting baseline.",
        show_default=False,
    ),
]
Strategies = Annotated[list[Path] | None, typer.Option("--strategy", metavar="FILE", help="A strategy file.")]
Years = Annotated[int | None, typer.Option(metavar="N", help="Years to run on after the records; a project's, or 0.")]
Replicates = Annotated[
    int | None, typer.Option(metavar="N", help="Uncertain futures to run; a project's, or 1 for no uncertainty.")
]
Seed = Annotated[int | None, typer.Option(metavar="N", help="Fixes the futures' random draws; a project's, or 1.")]
Term = Annotated[str, typer.Option(metavar="all|short|medium|long", help="The years that metrics are taken over.")]
Region = Annotated[
    str, typer.Option(metavar="NAME", help="Judge one region, not the whole fishery.", show_default=False)
]
Save = Annotated[
    Path | None, typer.Option(metavar="PROJECT", help="Save the fishery and its strategies as a .whitsim project.")
]
File = Annotated[Path, typer.Argument(help="A table with named columns: CSV, TSV, xlsx, xls or ods.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object, at full precision.")]
Out = Annotated[
    str | None,
    typer.Option(
        metavar="PATH",
        help="Save a workbook (.xlsx), a report (.pdf, .docx, .txt), a picture (.png, .svg) or, with no ending, "
        "a folder of CSV files.",
    ),
]


def check_outputs(out: str | None, save: Path | None, source: Path | None) -> None:
    """Check --out and --save before the work, which can be long, so that one is not written without the other."""
    if out == "":
        # This comes from a shell variable that is not set, and would mean the present folder.
        raise InputError("the name is empty", "--out")
    if out and source and os.path.realpath(out) == os.path.realpath(source):
        raise InputError("this is the fishery itself, which the results would replace; choose another name", out)
    if save:
        check_project_name(save)
    for path in (Path(each) for each in (out, save) if each):
        # A project may go in the folder that --out makes.
        if not path.parent.is_dir() and not (out and path.parent == Path(out)):
            raise InputError(f"there is no folder {path.parent} to write it in", str(path))


def check_out(out: str | None, source: Path | None) -> None:
    """Refuse a name for a result that would replace the data which it comes from."""
    if out == "":
        raise InputError("the name is empty", "--out")
    if out and source and Path(os.path.realpath(source)).is_relative_to(os.path.realpath(out)):
        raise InputError("this holds the data, which the result would replace; choose another name", out)


def check_new(path: Path | None) -> None:
    """Refuse the name of a file that exists, or of a folder that has anything in it."""
    if path and (path.is_file() or (path.is_dir() and any(path.iterdir()))):
        raise InputError("it exists already; choose a new name, so that nothing is lost", str(path))


def check_one_strategy(files: Sequence[Path] | None) -> None:
    if files and len(files) > 1:
        raise InputError("give one strategy; to combine rules, put them in one file", "--strategy")


def project_for(
    source: Path | None, files: Sequence[Path] | None, years: int | None, replicates: int | None, seed: int | None
) -> tuple[Project, list[Strategy]]:
    """Read the source, put the options in place of its own settings, and add the strategies in the files.

    Those strategies are also returned. The last of them is the one that the project shows.
    """
    project = read_source(source)
    project = replace(
        project,
        years=project.years if years is None else years,
        replicates=project.replicates if replicates is None else replicates,
        seed=project.seed if seed is None else seed,
    )
    strategies = []
    for path in files or ():
        project = project.including(read_strategy_for(project.fishery, path))
        strategies.append(project.current)
    return project, strategies


def warn_if_idle(project: Project) -> None:
    if project.horizon.is_idle:
        print(IDLE_REPLICATES, "Give --years.", file=sys.stderr)


def flagged(error: InputError) -> InputError:
    """Name the option that an error is about as its flag is typed."""
    return InputError(error.cause, flag_of(error.place)) if error.place else error


def split_pair(text: str, flag: str, example: str) -> tuple[str, str]:
    """Split the value of a flag that is written like NAME=VALUE."""
    left, sign, right = text.partition("=")
    if not sign:
        raise InputError(f"{text!r} has no =; write it like {example}", flag)
    return left.strip(), right.strip()


def flag_of(name: str) -> str:
    return f"--{name.replace('_', '-')}"


@contextmanager
def progress_bar(doing: str) -> Iterator[Progress | None]:
    """Show the progress of long work, if there is a terminal to show it on."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich import progress
    from rich.console import Console

    with progress.Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(doing, total=1)
        yield lambda share: bar.update(task, completed=share)


def show(finding: Finding, as_json: bool, out: str | None) -> None:
    """Print a result as text or as JSON, and save it if --out was given."""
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


def print_saved(texts: Sequence[str], *paths: str | Path | None) -> None:
    """Print the results, and then the names of any files that were written."""
    print("\n\n".join([*texts, *(f"Saved {path}" for path in paths if path)]))
