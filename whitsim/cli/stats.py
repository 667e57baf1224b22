"""The `whitsim stats` commands: one for each analysis that is declared, and `trends`, which analyses a run."""

from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from whitsim.analysis.methods import ANALYSES
from whitsim.cli.methods import MethodCommand
from whitsim.cli.options import Json, Out, check_out, flagged, show
from whitsim.errors import InputError


class StatsCommands(TyperGroup):
    """Puts the commands of the declared analyses before those that are written out here."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        declared = [MethodCommand(method) for method in ANALYSES.values()]
        self.commands = {**{str(command.name): command for command in declared}, **self.commands}


stats_app = typer.Typer(
    cls=StatsCommands, help="Statistics, curves and time series from a table of your own.", rich_markup_mode=None
)


@stats_app.command()
def trends(
    source: Annotated[Path | None, typer.Argument(help="A fishery or project. Left out, the baseline.")] = None,
    strategy: Annotated[Path | None, typer.Option(metavar="FILE", help="Left out, the fishery unchanged.")] = None,
    gear: Annotated[str | None, typer.Option(metavar="NAME", help="Only this gear.")] = None,
    region: Annotated[str | None, typer.Option(metavar="NAME", help="Only this region.")] = None,
    first_year: Annotated[int | None, typer.Option(metavar="YEAR", help="The first calendar year.")] = None,
    last_year: Annotated[int | None, typer.Option(metavar="YEAR", help="The last calendar year.")] = None,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """A fishery's catch and effort trends, by gear and region."""
    from whitsim.analysis.trends.report import fishery_trends
    from whitsim.files.source import read_source
    from whitsim.files.strategy_file import read_strategy_for
    from whitsim.model.outcome import simulate, unchanged

    check_out(out, source)
    fishery = read_source(source).fishery
    outcome = simulate(fishery, read_strategy_for(fishery, strategy)) if strategy else unchanged(fishery)
    try:
        finding = fishery_trends(outcome, gear=gear, region=region, first_year=first_year, last_year=last_year)
    except InputError as error:
        raise flagged(error) from None
    show(finding, as_json, out)
