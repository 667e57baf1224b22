"""The commands that open the window, and run and compare strategies. The other commands are added to them here."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from whitsim.api.files import load, save_fishery
from whitsim.cli.fit import fit_app
from whitsim.cli.importing import import_app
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
    check_new,
    check_one_strategy,
    check_outputs,
    print_saved,
    project_for,
    show,
    warn_if_idle,
)
from whitsim.cli.reading import CommandParameter, TableCommand
from whitsim.cli.search import rank, solve, sweep
from whitsim.cli.setup import setup
from whitsim.cli.stats import stats_app
from whitsim.cli.window import open_window
from whitsim.errors import InputError
from whitsim.files.project.archive import write_project
from whitsim.files.project.results import ProjectResults
from whitsim.files.source import read_source
from whitsim.version import __version__


class Commands(TyperGroup):
    """The root of the commands, which checks for all of them that no value is silently dropped."""

    def parse_args(self, context: Any, args: list[str]) -> list[str]:
        command: Any = self
        words = list(args)
        while words and words[0] in getattr(command, "commands", {}):
            command = command.commands[words.pop(0)]
        _refuse_second_values(command.params, words)
        return super().parse_args(context, args)


def _refuse_second_values(parameters: Sequence[CommandParameter], words: list[str]) -> None:
    """Refuse two different values for an option that takes one, of which the parser would keep only the last."""
    options = [each for each in parameters if each.param_type_name == "option" and not each.is_flag]
    by_flag = {flag: option for option in options for flag in option.opts}
    first_values: dict[str, str] = {}
    remaining = iter(words)
    for word in remaining:
        if word == "--":
            return
        flag, sign, joined = word.partition("=")
        if option := by_flag.get(flag):
            values = [joined] if sign else []
            value = " ".join([*values, *islice(remaining, option.nargs - len(values))])
            if not option.multiple and (first := first_values.setdefault(flag, value)) != value:
                raise InputError(f"it is given twice, as {first!r} and {value!r}, but takes only one; choose one", flag)


app = typer.Typer(cls=Commands, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
app.add_typer(stats_app, name="stats")
app.add_typer(fit_app, name="fit")
app.add_typer(import_app, name="import")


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
    save_fishery(load(), path)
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
        write_project(project, save)
    print_saved([results.summary()], out, save)


@app.command()
def compare(
    source: Source = None,
    strategy: Strategies = None,
    years: Years = None,
    replicates: Replicates = None,
    seed: Seed = None,
    term: Term = "all",
    region: Region = "",
    trade_off: Annotated[
        tuple[str, str] | None, typer.Option(metavar="METRIC METRIC", help="Two metrics to trade off; eggs and catch.")
    ] = None,
    as_json: Json = False,
    out: Annotated[
        str | None,
        typer.Option(
            metavar="PATH",
            help="Save a workbook (.xlsx), a report (.pdf, .docx, .txt) or, with no ending, a folder of CSV files.",
        ),
    ] = None,
    save: Save = None,
) -> None:
    """Score strategies against the unchanged fishery, in the same futures, and print the scorecard.

    Give --strategy once for each. On a project with none, it compares all the project's strategies.
    """
    from whitsim.evaluation.areas import region_named
    from whitsim.evaluation.comparison import report_scorecard as trading
    from whitsim.evaluation.comparison.evaluate import PerformanceCache
    from whitsim.evaluation.comparison.report import new_cautions
    from whitsim.evaluation.comparison.report_scorecard import metric_groups, scorecard
    from whitsim.evaluation.metrics.catalogue import metric_named
    from whitsim.evaluation.periods import term_named, terms
    from whitsim.files.export.findings import finding_json, finding_text
    from whitsim.files.export.scorecard import check_ending, export_comparison

    check_outputs(out, save, source)
    if out:
        check_ending(Path(out))
    project, given = project_for(source, strategy, years, replicates, seed)
    strategies = list({each.name: each for each in given or project.strategies}.values())
    if not strategies:
        raise InputError("there is nothing to compare; give a strategy file, or a project that has some", "--strategy")
    try:
        # A slip in an option is found before the wait.
        term_named(terms(project.fishery), term)
        region = region_named(project.fishery, region)
        for name in trade_off or ():
            metric_named(project.fishery, name, project.horizon.is_uncertain, region)
    except InputError as error:
        raise InputError(error.cause, "--trade-off" if error.place == "metric" else f"--{error.place}") from None
    warn_if_idle(project)
    view = PerformanceCache().evaluate(project, strategies).select(term, region)
    if out:
        export_comparison(project, view, Path(out), trade_off or trading.DEFAULT_TRADE_OFF)
    if save:
        write_project(project, save)
    card, traded = scorecard(view), trade_off and trading.trade_off(view, *trade_off)
    if as_json:
        print(finding_json(replace(card, figures={**card.figures, "trade_off": traded and traded.figures})))
        return
    # The overview would only repeat some of the other tables.
    parts = [replace(card, tables=card.tables[1 : len(metric_groups(view))])]
    parts += [replace(traded, cautions=new_cautions(traded, card))] if traded else []
    print_saved(list(map(finding_text, parts)), out, save)


@app.command()
def reference_points(source: Source = None, as_json: Json = False, out: Out = None) -> None:
    """Print the fishery's status, unfished levels and MSY, in all and by region."""
    from whitsim.evaluation.status.report import reference_finding

    check_outputs(out, None, source)
    show(reference_finding(read_source(source).fishery), as_json, out)


app.command(cls=TableCommand)(setup)
for command in (sweep, solve, rank):
    app.command()(command)
