"""The statistics toolbox.

Values are a list, an array or a pandas series; where several may be given, a table or a mapping of them too.
A series indexed by years, months or dates is matched with others by time. None and NaN are missing values.
"""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from whitsim.api.analysis import Analysis
from whitsim.model.outcome import Outcome

if TYPE_CHECKING:
    from whitsim.api import Results

__all__ = [
    "anova",
    "autocorrelation",
    "correlate",
    "crosscorrelation",
    "curves",
    "decompose",
    "describe",
    "forecast",
    "frequency",
    "logbook",
    "paired",
    "regress",
    "trends",
    "ttest",
]

_Values = Iterable[Any]


def _run(name: str, given: dict[str, Sequence[object]], *, matched: bool = True, **options: object) -> Analysis:
    from whitsim.analysis.catalogue import run
    from whitsim.api.columns import columns_by_role

    return Analysis(run(name, columns_by_role(given, matched), options))


def describe(*y: _Values, confidence: float = 0.95) -> Analysis:
    """The centre, spread and shape of each variable."""
    return _run("describe", {"y": y}, matched=False, confidence=confidence)


def frequency(y: _Values, *, classes: int | None = None) -> Analysis:
    """How often each value, or each class of equal width, occurs."""
    return _run("frequency", {"y": [y]}, classes=classes)


def correlate(*y: _Values, method: str = "pearson") -> Analysis:
    """The "pearson" or "spearman" correlation of every pair of variables."""
    return _run("correlate", {"y": y}, method=method)


def ttest(*y: _Values, by: _Values | None = None, confidence: float = 0.95) -> Analysis:
    """The Welch and pooled tests of two variables, or of one `by` a grouping with two values."""
    return _run("ttest", {"y": y, "by": [by]}, matched=by is not None, confidence=confidence)


def paired(*y: _Values, confidence: float = 0.95) -> Analysis:
    """The paired t-test of the first of two variables less the second."""
    return _run("paired", {"y": y}, confidence=confidence)


def anova(y: _Values, by: _Values, *, classes: int | None = None, confidence: float = 0.95) -> Analysis:
    """Group means, the analysis of variance and the test of linearity, by each of up to five groupings."""
    return _run("anova", {"y": [y], "by": [by]}, classes=classes, confidence=confidence)


def regress(
    y: _Values, x: _Values | None = None, *, form: str = "linear", scale: str = "original", confidence: float = 0.95
) -> Analysis:
    """A "linear", "exponential", "power" or "logarithmic" curve, fitted on the "original" or "log" scale.

    `x` is one variable or several; left out, it is time.
    """
    return _run("regress", {"y": [y], "x": [x]}, form=form, scale=scale, confidence=confidence)


def curves(
    y: _Values,
    x: _Values | None = None,
    *,
    form: str = "linear",
    scale: str = "original",
    dividers: Iterable[float] = (),
) -> Analysis:
    """As `regress` on one variable, for each piece. Up to three dividers, in x or in years, each start a piece."""
    return _run("curves", {"y": [y], "x": [x]}, form=form, scale=scale, dividers=dividers)


def autocorrelation(
    y: _Values, *, lags: int | None = None, errors: str = "bartlett", remove: str = "nothing"
) -> Analysis:
    """With "bartlett" or "independence" errors, after removing "nothing", the "trend", the "season" or "both"."""
    return _run("autocorrelation", {"y": [y]}, lags=lags, errors=errors, remove=remove)


def crosscorrelation(
    x: _Values, y: _Values, *, lags: int | None = None, errors: str = "bartlett", remove: str = "nothing"
) -> Analysis:
    """As `autocorrelation`, of two series. At a positive lag, x leads y."""
    return _run("crosscorrelation", {"x": [x], "y": [y]}, lags=lags, errors=errors, remove=remove)


def decompose(y: _Values, *, model: str = "additive", period: int | None = None) -> Analysis:
    """The trend, the "additive" or "multiplicative" season, and the remainder."""
    return _run("decompose", {"y": [y]}, model=model, period=period)


def forecast(
    y: _Values, *, ahead: int | None = None, trend: str = "steady", scale: str = "original", confidence: float = 0.95
) -> Analysis:
    """The series carried forward with intervals, under a "steady" or "changing" trend, or "none"."""
    return _run("forecast", {"y": [y]}, ahead=ahead, trend=trend, scale=scale, confidence=confidence)


def trends(
    results: "Results",
    *,
    gear: str | None = None,
    region: str | None = None,
    first_year: int | None = None,
    last_year: int | None = None,
) -> Analysis:
    """Trends in a run's catch, effort and catch rate, by gear and region, over whole calendar years."""
    from whitsim.analysis.trends.report import fishery_trends
    from whitsim.api import Results

    if not isinstance(results, Results):
        raise TypeError("trends takes the results of whitsim.simulate; for your own records, use logbook")
    outcome = results._run if isinstance(results._run, Outcome) else results._run.single
    return Analysis(fishery_trends(outcome, gear=gear, region=region, first_year=first_year, last_year=last_year))


def logbook(catch: _Values, effort: _Values, *, gear: _Values | None = None, region: _Values | None = None) -> Analysis:
    """As `trends`, from the columns of a table that is indexed by year, month or date."""
    return _run("trends", {"catch": [catch], "effort": [effort], "gear": [gear], "region": [region]})
