"""The statistics toolbox.

Values are a list, an array or a pandas series; where several may be given, a table or a mapping of them too.
A series indexed by years, months or dates is matched with others by time. None and NaN are missing values.
"""

from collections.abc import Iterable

from whitsim.analysis.methods import (
    ANOVA,
    AUTOCORRELATION,
    CORRELATE,
    CROSSCORRELATION,
    CURVE_FITTING,
    DECOMPOSE,
    DESCRIBE,
    FORECAST,
    FREQUENCY,
    LOGBOOK_TRENDS,
    PAIRED,
    REGRESS,
    TTEST,
)
from whitsim.api.analysis import Analysis, ArrayLike, run_analysis
from whitsim.api.results import Results
from whitsim.model.outcome import Outcome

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


def describe(*y: ArrayLike, confidence: float = 0.95) -> Analysis:
    """Describe the centre, spread and shape of each variable.

    Parameters
    ----------
    *y : array-like, DataFrame or mapping
        Up to 20 variables. They need not be of the same length.
    confidence : float, default=0.95
        The level of the intervals, from 0.5 to 0.999.

    Returns
    -------
    Analysis
        The mean with its interval, the standard deviation, quartiles, skewness and kurtosis.

    Examples
    --------
    >>> whitsim.stats.describe([2, 4, 9]).figures["median"]
    4.0
    """
    return run_analysis(DESCRIBE, {"y": y}, matched=False, confidence=confidence)


def frequency(y: ArrayLike, *, classes: int | None = None) -> Analysis:
    """Count how often each value, or each class of values, occurs.

    Parameters
    ----------
    y : array-like
        Numbers or text.
    classes : int, optional
        How many classes of equal width to cut numbers into. By default this suits the values.

    Returns
    -------
    Analysis
        The count and share of each class, with a histogram.

    Examples
    --------
    >>> [each["count"] for each in whitsim.stats.frequency(["F", "M", "F"]).figures["classes"]]
    [2, 1]
    """
    return run_analysis(FREQUENCY, {"y": [y]}, classes=classes)


def correlate(*y: ArrayLike, method: str = "pearson") -> Analysis:
    """Correlate every pair of variables.

    Parameters
    ----------
    *y : array-like, DataFrame or mapping
        From 2 to 20 variables.
    method : {"pearson", "spearman"}, default="pearson"
        Whether to correlate the values or their ranks.

    Returns
    -------
    Analysis
        Each pair's correlation, with its interval and p-value.

    Examples
    --------
    >>> round(whitsim.stats.correlate([1, 2, 3, 4], [1, 3, 2, 4]).figures["r"], 2)
    0.8
    """
    return run_analysis(CORRELATE, {"y": y}, method=method)


def ttest(*y: ArrayLike, by: ArrayLike | None = None, confidence: float = 0.95) -> Analysis:
    """Test whether two separate groups differ in their means, by the Welch and pooled t-tests.

    Parameters
    ----------
    *y : array-like, DataFrame or mapping
        Two variables, or one if `by` is given.
    by : array-like, optional
        A grouping with two values.
    confidence : float, default=0.95
        The level of the intervals, from 0.5 to 0.999.

    Returns
    -------
    Analysis
        The first mean less the second, with its interval and p-value. Welch's test comes first.

    Examples
    --------
    >>> whitsim.stats.ttest([31, 33, 35], [28, 30, 32]).figures["difference"]
    3.0
    """
    return run_analysis(TTEST, {"y": y, "by": [by]}, matched=by is not None, confidence=confidence)


def paired(*y: ArrayLike, confidence: float = 0.95) -> Analysis:
    """Test whether two variables differ on average, row by row or time by time.

    Parameters
    ----------
    *y : array-like, DataFrame or mapping
        The two variables.
    confidence : float, default=0.95
        The level of the intervals, from 0.5 to 0.999.

    Returns
    -------
    Analysis
        The mean of the first less the second, with its interval and the p-value of the paired t-test.

    Examples
    --------
    >>> whitsim.stats.paired([31, 33, 38], [30, 31, 35]).figures["difference"]
    2.0
    """
    return run_analysis(PAIRED, {"y": y}, confidence=confidence)


def anova(y: ArrayLike, by: ArrayLike, *, classes: int | None = None, confidence: float = 0.95) -> Analysis:
    """Test whether a variable's mean differs among groups, by a one-way analysis of variance.

    Parameters
    ----------
    y : array-like
        The variable.
    by : array-like, DataFrame or mapping
        Up to five groupings, each of which is analysed on its own.
    classes : int, optional
        How many classes of equal width to cut a grouping of numbers into. By default each value is a group.
    confidence : float, default=0.95
        The level of the intervals, from 0.5 to 0.999.

    Returns
    -------
    Analysis
        The group means, the F test and, for a grouping of numbers, the test of linearity.

    Examples
    --------
    >>> round(whitsim.stats.anova([1, 2, 3, 4, 5, 6], by=["a", "a", "a", "b", "b", "b"]).figures["f"], 1)
    13.5
    """
    return run_analysis(ANOVA, {"y": [y], "by": [by]}, classes=classes, confidence=confidence)


def regress(
    y: ArrayLike, x: ArrayLike | None = None, *, form: str = "linear", scale: str = "original", confidence: float = 0.95
) -> Analysis:
    """Fit a curve on one or more variables by least squares.

    Parameters
    ----------
    y : array-like
        The dependent variable.
    x : array-like, DataFrame or mapping, optional
        Up to 20 independent variables. By default it is time.
    form : {"linear", "exponential", "power", "logarithmic"}, default="linear"
        The form of the curve.
    scale : {"original", "log"}, default="original"
        The scale on which the squared errors are made least.
    confidence : float, default=0.95
        The level of the intervals, from 0.5 to 0.999.

    Returns
    -------
    Analysis
        The coefficients with their intervals, the analysis of variance and the fitted values.

    Examples
    --------
    >>> round(whitsim.stats.regress([1, 3, 2, 4], [1, 2, 3, 4]).figures["slope"], 2)
    0.8
    """
    return run_analysis(REGRESS, {"y": [y], "x": [x]}, form=form, scale=scale, confidence=confidence)


def curves(
    y: ArrayLike,
    x: ArrayLike | None = None,
    *,
    form: str = "linear",
    scale: str = "original",
    dividers: Iterable[float] = (),
) -> Analysis:
    """Fit a curve to each of up to four pieces of a series.

    Parameters
    ----------
    y : array-like
        The dependent variable.
    x : array-like, optional
        The independent variable. By default it is time.
    form : {"linear", "exponential", "power", "logarithmic"}, default="linear"
        The form of the curve.
    scale : {"original", "log"}, default="original"
        The scale on which the squared errors are made least.
    dividers : list of float, optional
        Up to three values of x, or years, each of which starts a new piece.

    Returns
    -------
    Analysis
        The formula and the statistics of each piece.

    Examples
    --------
    >>> result = whitsim.stats.curves([1, 3, 2, 4, 9, 7, 8, 6], range(1, 9), dividers=[5])
    >>> [round(piece["slope"], 2) for piece in result.figures["pieces"]]
    [0.8, -0.8]
    """
    return run_analysis(CURVE_FITTING, {"y": [y], "x": [x]}, form=form, scale=scale, dividers=dividers)


def autocorrelation(
    y: ArrayLike, *, lags: int | None = None, errors: str = "bartlett", remove: str = "nothing"
) -> Analysis:
    """Measure how much a series resembles its own past.

    Parameters
    ----------
    y : array-like
        The series, at equal steps of time.
    lags : int, optional
        The longest lag to look at. By default it suits the length of the series.
    errors : {"bartlett", "independence"}, default="bartlett"
        Bartlett's standard errors allow for autocorrelation, and the others assume white noise.
    remove : {"nothing", "trend", "season", "both"}, default="nothing"
        What to take out first, since a trend or a season makes series look related at many lags.

    Returns
    -------
    Analysis
        The autocorrelation at each lag, with its standard error and a test of them all.

    Examples
    --------
    >>> round(whitsim.stats.autocorrelation([1, -1] * 10).figures["lag1_autocorrelation"], 2)
    -0.95
    """
    return run_analysis(AUTOCORRELATION, {"y": [y]}, lags=lags, errors=errors, remove=remove)


def crosscorrelation(
    x: ArrayLike, y: ArrayLike, *, lags: int | None = None, errors: str = "bartlett", remove: str = "nothing"
) -> Analysis:
    """Find whether one series leads another, and by how long.

    Parameters
    ----------
    x : array-like
        The series that leads at a positive lag.
    y : array-like
        The other series.
    lags : int, optional
        The longest lag to look at. By default it suits the length of the series.
    errors : {"bartlett", "independence"}, default="bartlett"
        Bartlett's standard errors allow for autocorrelation, and the others assume white noise.
    remove : {"nothing", "trend", "season", "both"}, default="nothing"
        What to take out first, since a trend or a season makes series look related at many lags.

    Returns
    -------
    Analysis
        The correlation at each lag, and the lag at which it is strongest.

    Examples
    --------
    >>> recruits = np.random.default_rng(1).normal(size=43)
    >>> whitsim.stats.crosscorrelation(recruits[3:], recruits[:-3]).figures["lag"]
    3
    """
    return run_analysis(CROSSCORRELATION, {"x": [x], "y": [y]}, lags=lags, errors=errors, remove=remove)


def decompose(y: ArrayLike, *, model: str = "additive", period: int | None = None) -> Analysis:
    """Split a series into its trend, its season and what remains.

    Parameters
    ----------
    y : array-like
        The series, at equal steps of time.
    model : {"additive", "multiplicative"}, default="additive"
        Whether the season adds to the trend or multiplies it.
    period : int, optional
        The steps in one cycle. By default a cycle is 12 months.

    Returns
    -------
    Analysis
        The effect of each step of the season, and the three components at each time.

    Examples
    --------
    >>> result = whitsim.stats.decompose(np.arange(16) + np.tile([3, 1, -1, -3], 4), period=4)
    >>> [round(step["effect"]) for step in result.figures["season"]]
    [3, 1, -1, -3]
    """
    return run_analysis(DECOMPOSE, {"y": [y]}, model=model, period=period)


def forecast(
    y: ArrayLike, *, ahead: int | None = None, trend: str = "steady", scale: str = "original", confidence: float = 0.95
) -> Analysis:
    """Carry a series' own pattern forward, with intervals.

    Parameters
    ----------
    y : array-like
        The series, at equal steps of time.
    ahead : int, optional
        How many steps to forecast. By default it is 24 for a monthly series, and otherwise 5.
    trend : {"steady", "changing", "none"}, default="steady"
        A steady trend is that of the whole series, and a changing one follows its latest slope.
    scale : {"original", "log"}, default="original"
        On logarithms, the season multiplies and the forecast stays above 0.
    confidence : float, default=0.95
        The level of the intervals, from 0.5 to 0.999.

    Returns
    -------
    Analysis
        The forecasts, and a check of the method on the end of the series.

    Examples
    --------
    >>> catch = 100 + 2 * np.arange(20) + np.random.default_rng(1).normal(size=20)
    >>> len(whitsim.stats.forecast(catch, ahead=3).figures["forecasts"])
    3
    """
    return run_analysis(FORECAST, {"y": [y]}, ahead=ahead, trend=trend, scale=scale, confidence=confidence)


def trends(
    results: Results,
    *,
    gear: str | None = None,
    region: str | None = None,
    first_year: int | None = None,
    last_year: int | None = None,
) -> Analysis:
    """Find the trends in a run's catch, effort and catch rate, over whole calendar years.

    Parameters
    ----------
    results : Results
        The results of `whitsim.simulate`. For your own records, use `logbook`.
    gear : str, optional
        The only gear to count.
    region : str, optional
        The only region to count.
    first_year : int, optional
        The first calendar year.
    last_year : int, optional
        The last calendar year.

    Returns
    -------
    Analysis
        The trends by gear and by region.

    Examples
    --------
    >>> trends = whitsim.stats.trends(whitsim.simulate(whitsim.load()), region="Spencer Gulf")
    """
    from whitsim.analysis.trends.report import fishery_trends

    if not isinstance(results, Results):
        raise TypeError("trends takes the results of whitsim.simulate; for your own records, use logbook")
    outcome = results._run if isinstance(results._run, Outcome) else results._run.single
    return Analysis(fishery_trends(outcome, gear=gear, region=region, first_year=first_year, last_year=last_year))


def logbook(
    catch: ArrayLike, effort: ArrayLike, *, gear: ArrayLike | None = None, region: ArrayLike | None = None
) -> Analysis:
    """Find the trends in catch, effort and catch rate in your own records.

    Parameters
    ----------
    catch : Series
        The catch, indexed by year, month or date.
    effort : Series
        The effort, with the same index.
    gear : Series, optional
        The gear of each row.
    region : Series, optional
        The region of each row.

    Returns
    -------
    Analysis
        The trends by gear and by region.

    Examples
    --------
    >>> rows = pd.DataFrame({"kg": [90, 84, 80, 71], "days": [9, 9, 10, 10]}, index=range(2001, 2005))
    >>> trends = whitsim.stats.logbook(rows.kg, rows.days)
    """
    return run_analysis(LOGBOOK_TRENDS, {"catch": [catch], "effort": [effort], "gear": [gear], "region": [region]})
