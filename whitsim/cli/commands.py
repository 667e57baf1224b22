"""Thin commands over the Python interface."""

from pathlib import Path
from typing import Annotated

import typer

from whitsim import api
from whitsim.cli import compare, fit, importing, search, stats
from whitsim.cli.options import (
    Replicates,
    Save,
    Seed,
    Source,
    Strategies,
    Years,
    check_new,
    check_one_strategy,
    check_outputs,
    print_saved,
    project_for,
    warn_if_idle,
)
from whitsim.cli.starting import open_window
from whitsim.files.project.results import ProjectResults
from whitsim.version import __version__

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
app.add_typer(stats.app, name="stats")
app.add_typer(fit.app, name="fit")
app.add_typer(importing.app, name="import")


@app.callback(invoke_without_command=True)
def _whitsim(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Show the version and exit.")] = False,
) -> None:
    """Test quotas, effort cuts, closures and size limits on a fishery. With no command, open the window."""
    if version:
        print(f"WhitSim {__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        gui()


@app.command()
def gui(source: Source = None) -> None:
    """Open the window."""
    raise typer.Exit(open_window(source))


@app.command()
def new(path: Annotated[Path, typer.Argument(help="A new folder, or a new file ending in .xlsx.")]) -> None:
    """Write the baseline as a fishery folder or workbook, to edit."""
    check_new(path)
    api.save_fishery(api.load(), path)
    print(f"Wrote the baseline to {path}")


@app.command()
def run(
    source: Source = None,
    strategy: Strategies = None,
    years: Years = None,
    replicates: Replicates = None,
    seed: Seed = None,
    out: Annotated[
        str | None,
        typer.Option(
            metavar="PATH",
            help="Save a workbook (.xlsx), a report (.pdf, .docx, .txt), a map (.gpkg, .geojson) or, with no ending, "
            "a folder of CSV files.",
        ),
    ] = None,
    save: Save = None,
) -> None:
    """Simulate a strategy and print a summary against the unchanged fishery.

    On a project with no --strategy, it runs the strategy that was shown when the project was saved.
    """
    check_one_strategy(strategy)
    check_outputs(out, save, source)
    project, _ = project_for(source, strategy, years, replicates, seed)
    warn_if_idle(project)
    results = ProjectResults.of(project)
    if out:
        results.export(Path(out))
    if save:
        api.save_project(project, save)
    print_saved([results.summary()], out, save)


for command in (compare.compare, compare.reference_points, search.sweep, search.solve, search.rank):
    app.command()(command)
