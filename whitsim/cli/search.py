"""The commands that search: `sweep`, `solve` and `rank`. What they need is imported when they run."""

import sys
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from whitsim.api.search import Search
from whitsim.cli.options import (
    Json,
    Out,
    Region,
    Replicates,
    Save,
    Seed,
    Source,
    Strategies,
    Term,
    Years,
    check_one_strategy,
    check_outputs,
    print_saved,
    progress_bar,
    project_for,
    warn_if_idle,
)
from whitsim.errors import InputError
from whitsim.files.project.archive import write_project
from whitsim.files.report.saving import ending_of
from whitsim.model.project import Project
from whitsim.model.strategy import Strategy
from whitsim.presentation.findings import Finding
from whitsim.progress import Progress

if TYPE_CHECKING:
    from whitsim.evaluation.search.data import SearchProblem

_ENDINGS = ("", ".xlsx", ".pdf", ".docx", ".txt", ".png", ".svg")
_OPTIONS = ("metric", "goal", "find", "term", "region", "scheduler")

Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster in place of the local cores.")
]


def sweep(
    vary: Annotated[
        list[str],
        typer.Option(
            metavar="FIELD=VALUES",
            help="A number in a rule and its values, as factor=0.5,0.75,1 or 2.tonnes=200:600:50. "
            "Give it twice for a heat map.",
        ),
    ],
    source: Source = None,
    strategy: Strategies = None,
    metric: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A metric to print and draw; catch and eggs if left out.")
    ] = None,
    term: Term = "all",
    region: Region = "",
    scheduler: Scheduler = None,
    years: Years = None,
    replicates: Replicates = None,
    seed: Seed = None,
    out: Out = None,
    save: Save = None,
    as_json: Json = False,
) -> None:
    """Run a strategy at many values of one or two of its numbers."""
    from whitsim.evaluation.search.data import grid_of, shown_metrics
    from whitsim.evaluation.search.evaluate import run_sweep
    from whitsim.evaluation.search.report import sweep_finding
    from whitsim.evaluation.search.values import split_name_and_values

    _check_files(strategy, out, save, source)
    project, _ = project_for(source, strategy, years, replicates, seed)
    with _question_for(project, term, region) as question:
        grid, shown = grid_of(question, map(split_name_and_values, vary)), shown_metrics(question, metric or ())
        with _executor_and_progress("Sweeping", scheduler) as how:
            swept = run_sweep(question, grid, shown, *how)
    _save_and_print("sweep", sweep_finding(swept, shown), project, out, save, as_json)


def solve(
    vary: Annotated[
        list[str],
        typer.Option(metavar="FIELD[=LOW:HIGH]", help="The number to find, and where to look, as factor=0:1."),
    ],
    goal: Annotated[
        list[str], typer.Option(metavar="TEXT", help='As "lowest_eggs >= 40% in 9 of 10" or "biomass >= recent".')
    ],
    source: Source = None,
    strategy: Strategies = None,
    find: Annotated[
        str,
        typer.Option(
            metavar="smallest|largest", help="Left out, the edge that restricts fishing least.", show_default=False
        ),
    ] = "",
    term: Term = "all",
    region: Region = "",
    scheduler: Scheduler = None,
    years: Years = None,
    replicates: Replicates = None,
    seed: Seed = None,
    out: Out = None,
    save: Save = None,
    as_json: Json = False,
) -> None:
    """Find the value of one of a strategy's numbers at which a goal is just met. --save adds what is found."""
    from whitsim.evaluation.search.data import range_of
    from whitsim.evaluation.search.evaluate import run_solve
    from whitsim.evaluation.search.goals import parse_goal
    from whitsim.evaluation.search.report_solve import found_strategy, solve_finding
    from whitsim.evaluation.search.values import split_name_and_values

    if len(goal) > 1:
        raise InputError("give one goal", "--goal")
    _check_files(strategy, out, save, source)
    project, _ = project_for(source, strategy, years, replicates, seed)
    with _question_for(project, term, region) as question:
        sought, wanted = range_of(question, map(split_name_and_values, vary)), parse_goal(goal[0], question)
        with _executor_and_progress("Solving", scheduler) as how:
            solution = run_solve(question, *sought, wanted, find, *how)
    _keep_input(strategy, out)
    _save_and_print("solve", solve_finding(solution), project, out, save, as_json, found_strategy(solution))


def rank(
    source: Source = None,
    strategy: Strategies = None,
    metric: Annotated[str, typer.Option(metavar="NAME", help="The result to explain.")] = "catch",
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="PARAMETER[=LOW:HIGH]", help="Move only these, over their assumed ranges or your own."),
    ] = None,
    term: Term = "all",
    region: Region = "",
    scheduler: Scheduler = None,
    years: Years = None,
    replicates: Replicates = None,
    seed: Seed = None,
    out: Out = None,
    save: Save = None,
    as_json: Json = False,
) -> None:
    """Rank the fishery's parameters by how far each moves a result."""
    from whitsim.evaluation.search.data import parameter_ranges
    from whitsim.evaluation.search.evaluate import run_sensitivity
    from whitsim.evaluation.search.report_sensitivity import sensitivity_finding
    from whitsim.evaluation.search.values import split_name_and_values

    _check_files(strategy, out, save, source)
    project, _ = project_for(source, strategy, years, replicates, seed)
    with _question_for(project, term, region, needs_rules=False) as question:
        chosen, spans = (
            question.metric(metric),
            parameter_ranges(question, map(split_name_and_values, vary) if vary else None),
        )
        with _executor_and_progress("Ranking", scheduler) as how:
            ranking = run_sensitivity(question, chosen, spans, *how)
    _save_and_print("rank", sensitivity_finding(ranking), project, out, save, as_json)


def _check_files(files: list[Path] | None, out: str | None, save: Path | None, source: Path | None) -> None:
    check_one_strategy(files)
    check_outputs(out, save, source)
    if out and ending_of(Path(out)) not in _ENDINGS:
        raise InputError(f"end the name in {', '.join(_ENDINGS[1:])}, or give no ending for a folder", out)


def _keep_input(files: list[Path] | None, out: str | None) -> None:
    """Keep a copy of the strategy that was given if it is the folder's found.toml, which is replaced or removed."""
    from whitsim.files.saving import replacing

    if not (files and out and (found := Path(out, "found.toml")).is_file() and found.samefile(files[0])):
        return
    kept = next(path for number in count(1) if not (path := found.with_stem(f"found_earlier_{number}")).exists())
    with replacing(kept) as draft:
        draft.write_bytes(found.read_bytes())
    print(f"The strategy that was given, {found}, is kept as {kept}.", file=sys.stderr)


def _save_and_print(
    kind: str,
    finding: Finding,
    project: Project,
    out: str | None,
    save: Path | None,
    as_json: bool,
    found: Strategy | None = None,
) -> None:
    from whitsim.files.export.findings import finding_json

    search = Search(kind, finding, found)
    if out:
        search.save(out)
    if save:
        write_project(project.including(found) if found else project, save)
    if as_json:
        print(finding_json(finding))
    else:
        print_saved([str(search)], out, save)


@contextmanager
def _question_for(project: Project, term: str, region: str, needs_rules: bool = True) -> Iterator["SearchProblem"]:
    """Set up a search, and put any error in it down to the option that it came from."""
    from whitsim.evaluation.search.data import SearchProblem

    if needs_rules and not project.current.rules:
        raise InputError("give a strategy with a rule to vary", "--strategy")
    warn_if_idle(project)
    try:
        yield SearchProblem.of(project, project.current, term, region)
    except InputError as error:
        if error.place in _OPTIONS:
            raise InputError(error.cause, f"--{error.place}") from None
        raise (
            error if error.place == "fishery" else InputError(error.cause, f"--vary {error.place}".strip())
        ) from None


@contextmanager
def _executor_and_progress(doing: str, scheduler: str | None) -> Iterator[tuple[Executor | None, Progress | None]]:
    from whitsim.evaluation.search.executors import cluster

    with cluster(scheduler) as executor, progress_bar(doing) as progress:
        yield executor, progress
