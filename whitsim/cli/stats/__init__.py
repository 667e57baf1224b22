"""The `whitsim stats` commands. Each loads its analysis only when it is run."""

from pathlib import Path
from typing import Annotated

import typer

from whitsim.cli.stats.options import (
    Classes,
    Confidence,
    Errors,
    File,
    Form,
    Json,
    Lags,
    Out,
    Remove,
    Scale,
    Y,
    Ys,
    analyse,
    check_out,
    flagged,
    show,
)
from whitsim.errors import InputError

app = typer.Typer(help="Statistics, curves and time series from a table of your own.", rich_markup_mode=None)

_Named = list[str] | None


@app.command()
def describe(file: File, y: Ys, confidence: Confidence = 0.95, as_json: Json = False, out: Out = None) -> None:
    """The centre, spread and shape of each variable."""
    analyse("describe", file, {"y": y}, as_json, out, confidence=confidence)


@app.command()
def frequency(file: File, y: Y, classes: Classes = None, as_json: Json = False, out: Out = None) -> None:
    """How often each value or class of values occurs."""
    analyse("frequency", file, {"y": y}, as_json, out, classes=classes)


@app.command()
def correlate(
    file: File,
    y: Ys,
    method: Annotated[str, typer.Option(metavar="pearson|spearman", help="On the values, or their ranks.")] = "pearson",
    as_json: Json = False,
    out: Out = None,
) -> None:
    """The correlation of every pair of variables."""
    analyse("correlate", file, {"y": y}, as_json, out, method=method)


@app.command()
def ttest(
    file: File,
    y: Ys,
    by: Annotated[_Named, typer.Option(metavar="COLUMN", help="With one --y, a grouping with two values.")] = None,
    confidence: Confidence = 0.95,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """The Welch and pooled t-tests of two separate groups."""
    analyse("ttest", file, {"y": y, "by": by}, as_json, out, confidence=confidence)


@app.command()
def paired(file: File, y: Ys, confidence: Confidence = 0.95, as_json: Json = False, out: Out = None) -> None:
    """The paired t-test of the first --y less the second."""
    analyse("paired", file, {"y": y}, as_json, out, confidence=confidence)


@app.command()
def anova(
    file: File,
    y: Y,
    by: Annotated[list[str], typer.Option(metavar="COLUMN", help="A grouping; give up to five.")],
    classes: Classes = None,
    confidence: Confidence = 0.95,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """Group means, analysis of variance and linearity."""
    analyse("anova", file, {"y": y, "by": by}, as_json, out, classes=classes, confidence=confidence)


@app.command()
def regress(
    file: File,
    y: Y,
    x: Annotated[_Named, typer.Option("--x", metavar="COLUMN", help="One for each predictor; with none, time.")] = None,
    form: Form = "linear",
    scale: Scale = "original",
    confidence: Confidence = 0.95,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """Fit a curve on one or more variables, with intervals."""
    analyse("regress", file, {"y": y, "x": x}, as_json, out, form=form, scale=scale, confidence=confidence)


@app.command()
def curves(
    file: File,
    y: Y,
    x: Annotated[_Named, typer.Option("--x", metavar="COLUMN", help="The predictor; left out, time.")] = None,
    form: Form = "linear",
    scale: Scale = "original",
    dividers: Annotated[
        list[float] | None, typer.Option("--divider", metavar="X", help="The x or year that starts a piece.")
    ] = None,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """Fit a curve to each of up to four pieces."""
    if dividers and len(dividers) > 3:
        raise InputError("give at most 3, for four pieces", "--divider")
    analyse("curves", file, {"y": y, "x": x}, as_json, out, form=form, scale=scale, dividers=dividers)


@app.command()
def autocorrelation(
    file: File,
    y: Y,
    lags: Lags = None,
    errors: Errors = "bartlett",
    remove: Remove = "nothing",
    as_json: Json = False,
    out: Out = None,
) -> None:
    """How much a series resembles its own past."""
    analyse("autocorrelation", file, {"y": y}, as_json, out, lags=lags, errors=errors, remove=remove)


@app.command()
def crosscorrelation(
    file: File,
    x: Annotated[list[str], typer.Option("--x", metavar="COLUMN", help="The series that leads at a positive lag.")],
    y: Y,
    lags: Lags = None,
    errors: Errors = "bartlett",
    remove: Remove = "nothing",
    as_json: Json = False,
    out: Out = None,
) -> None:
    """Whether one series leads another."""
    analyse("crosscorrelation", file, {"x": x, "y": y}, as_json, out, lags=lags, errors=errors, remove=remove)


@app.command()
def decompose(
    file: File,
    y: Y,
    model: Annotated[str, typer.Option(metavar="additive|multiplicative", help="How the season acts.")] = "additive",
    period: Annotated[int | None, typer.Option(metavar="N", help="Steps in a cycle; left out, 12.")] = None,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """Split a series into trend, season and remainder."""
    analyse("decompose", file, {"y": y}, as_json, out, model=model, period=period)


@app.command()
def forecast(
    file: File,
    y: Y,
    ahead: Annotated[int | None, typer.Option(metavar="N", help="Steps; left out, 24 months or else 5.")] = None,
    trend: Annotated[str, typer.Option(metavar="steady|changing|none", help="The kind of trend.")] = "steady",
    scale: Scale = "original",
    confidence: Confidence = 0.95,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """Carry a series forward, with intervals."""
    analyse("forecast", file, {"y": y}, as_json, out, ahead=ahead, trend=trend, scale=scale, confidence=confidence)


@app.command()
def logbook(
    file: File,
    catch: Annotated[list[str], typer.Option(metavar="COLUMN", help="The catch.")],
    effort: Annotated[list[str], typer.Option(metavar="COLUMN", help="The effort.")],
    gear: Annotated[_Named, typer.Option(metavar="COLUMN", help="The gear.")] = None,
    region: Annotated[_Named, typer.Option(metavar="COLUMN", help="The region.")] = None,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """Catch and effort trends from your own dated rows."""
    analyse("trends", file, {"catch": catch, "effort": effort, "gear": gear, "region": region}, as_json, out)


@app.command()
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
