"""The commands that compare strategies and give reference points."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from whitsim.cli.options import (
    Region,
    Replicates,
    Save,
    Seed,
    Source,
    Strategies,
    Term,
    Years,
    check_outputs,
    print_saved,
    project_for,
    warn_if_idle,
)
from whitsim.cli.stats import options as stats_options
from whitsim.errors import InputError
from whitsim.files.project.archive import write_project
from whitsim.files.source import read_source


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
    as_json: stats_options.Json = False,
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
    from whitsim.evaluation.comparing import trade_off as trading
    from whitsim.evaluation.comparing.reported import new_cautions
    from whitsim.evaluation.comparing.scorecard import groups, scorecard
    from whitsim.evaluation.comparing.standings import Scorebook
    from whitsim.evaluation.metrics import metric_named, term_named, terms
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
    view = Scorebook().standings(project, strategies).view(term, region)
    if out:
        export_comparison(project, view, Path(out), trade_off or trading.USUAL)
    if save:
        write_project(project, save)
    card, traded = scorecard(view), trade_off and trading.trade_off(view, *trade_off)
    if as_json:
        print(finding_json(replace(card, figures={**card.figures, "trade_off": traded and traded.figures})))
        return
    # The overview would only repeat some of the other tables.
    parts = [replace(card, tables=card.tables[1 : len(groups(view))])]
    parts += [replace(traded, cautions=new_cautions(traded, card))] if traded else []
    print_saved(list(map(finding_text, parts)), out, save)


def reference_points(source: Source = None, as_json: stats_options.Json = False, out: stats_options.Out = None) -> None:
    """Print the fishery's status, unfished levels and MSY, in all and by region."""
    from whitsim.evaluation.comparing.reference import reference_finding

    check_outputs(out, None, source)
    stats_options.show(reference_finding(read_source(source).fishery), as_json, out)
