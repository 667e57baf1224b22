"""What the commands that run strategies share: their options, and the checks on them."""

import os
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from whitsim.errors import InputError
from whitsim.files.project.archive import check_project_name
from whitsim.files.source import read_source
from whitsim.files.strategy_file import read_strategy_for
from whitsim.model.futures.horizon import IDLE_REPLICATES
from whitsim.model.project import Project
from whitsim.model.strategy import Strategy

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


def check_outputs(out: str | None, save: Path | None, source: Path | None) -> None:
    """Before the work, which can be long, and so that one is not written without the other."""
    if out == "":
        # As from a shell variable that is not set; it would mean the present folder.
        raise InputError("the name is empty", "--out")
    if out and source and os.path.realpath(out) == os.path.realpath(source):
        raise InputError("this is the fishery itself, which the results would replace; choose another name", out)
    if save:
        check_project_name(save)
    for path in (Path(each) for each in (out, save) if each):
        # A project may go in the folder that --out makes.
        if not path.parent.is_dir() and not (out and path.parent == Path(out)):
            raise InputError(f"there is no folder {path.parent} to write it in", str(path))


def check_new(path: Path | None) -> None:
    if path and (path.is_file() or (path.is_dir() and any(path.iterdir()))):
        raise InputError("it exists already; choose a new name, so that nothing is lost", str(path))


def check_one_strategy(files: Sequence[Path] | None) -> None:
    if files and len(files) > 1:
        raise InputError("give one strategy; to combine rules, put them in one file", "--strategy")


def project_for(
    source: Path | None, files: Sequence[Path] | None, years: int | None, replicates: int | None, seed: int | None
) -> tuple[Project, list[Strategy]]:
    """The source with the options in place of its own settings, and with the files' strategies, which are returned.

    The last of those is the one shown.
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


def print_saved(texts: Sequence[str], *paths: str | Path | None) -> None:
    """The results, and then the names of any files that were written."""
    print("\n\n".join([*texts, *(f"Saved {path}" for path in paths if path)]))
