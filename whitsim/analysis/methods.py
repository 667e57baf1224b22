"""The declarations of the statistics toolbox, from which its forms and commands are built.

Each comes with a small function that imports its computation, so that scipy and statsmodels load only when it is run.
"""

from collections.abc import Callable
from dataclasses import replace

from whitsim.analysis.core.methods import CONFIDENCE, DividerPositions, Integer, Method, OneOf, Role
from whitsim.analysis.curves.models import MOST_PIECES
from whitsim.presentation.findings import Finding

_FORMS = {"linear": "Linear", "exponential": "Exponential", "power": "Power", "logarithmic": "Logarithmic"}
FORM = OneOf("form", "Curve", "linear", choices=_FORMS)
SCALE = OneOf(
    "scale",
    "Scale fitted",
    "original",
    choices={"original": "Original", "log": "Logarithms"},
    hint="On the original scale, errors count by their size; on logarithms, by their share of the value.",
)
_LAGS = Integer("lags", "Lags", least=1, most=1000, hint="The longest lag to look at.")
_REMOVE = OneOf(
    "remove",
    "First remove",
    "nothing",
    choices={"nothing": "Nothing", "trend": "Trend", "season": "Season", "both": "Trend and season"},
    hint="A trend or a season makes series look related at many lags.",
)
_ERRORS = OneOf(
    "errors",
    "Standard errors",
    "bartlett",
    choices={"bartlett": "Bartlett’s", "independence": "Independence"},
    hint="Bartlett’s allow for autocorrelation; independence assumes white noise.",
)
_ONE_SERIES = Role("y", "Series")
_DEPENDENT = Role("y", "Dependent (y)")
_OR_TIME = "With none, time."


def _describe() -> Callable[..., Finding]:
    from whitsim.analysis.basic.report import describe

    return describe


DESCRIBE = Method(
    name="describe",
    title="Descriptive Statistics",
    purpose="The centre, spread and shape of each variable.",
    load=_describe,
    roles=[Role("y", "Variables", most=20)],
    options=[CONFIDENCE],
)


def _frequency() -> Callable[..., Finding]:
    from whitsim.analysis.basic.report import frequency

    return frequency


FREQUENCY = Method(
    name="frequency",
    title="Frequencies",
    purpose="How often each value or class of values occurs, with a histogram.",
    load=_frequency,
    roles=[Role("y", "Variable", text=True)],
    options=[Integer("classes", "Classes", least=1, most=200, hint="Cuts numbers into classes of equal width.")],
)


def _correlate() -> Callable[..., Finding]:
    from whitsim.analysis.basic.report import correlate

    return correlate


CORRELATE = Method(
    name="correlate",
    title="Correlations",
    purpose="How closely variables rise and fall together.",
    load=_correlate,
    roles=[Role("y", "Variables", least=2, most=20)],
    options=[OneOf("method", "Method", "pearson", choices={"pearson": "Pearson’s r", "spearman": "Spearman’s ranks"})],
)


def _ttest() -> Callable[..., Finding]:
    from whitsim.analysis.basic.report_means import ttest

    return ttest


TTEST = Method(
    name="ttest",
    title="Independent t-Test",
    purpose="Whether two separate groups differ in their means, by the pooled and Welch tests.",
    load=_ttest,
    roles=[
        Role("y", "Variables", most=2, hint="Two variables, or one and a grouping."),
        Role("by", "Grouping", least=0, text=True, hint="It must have two values."),
    ],
    options=[CONFIDENCE],
)


def _paired() -> Callable[..., Finding]:
    from whitsim.analysis.basic.report_means import paired

    return paired


PAIRED = Method(
    name="paired",
    title="Paired t-Test",
    purpose="Whether two variables differ on average, time by time or row by row.",
    load=_paired,
    roles=[Role("y", "Variables", least=2, most=2, hint="The test is of the first less the second.")],
    options=[CONFIDENCE],
)


def _anova() -> Callable[..., Finding]:
    from whitsim.analysis.basic.report_means import anova

    return anova


ANOVA = Method(
    name="anova",
    title="Means and ANOVA",
    purpose="Whether a variable’s mean differs among groups, and whether it does so along a line.",
    load=_anova,
    roles=[_DEPENDENT, Role("by", "Groupings", most=5, text=True, hint="Each is analysed on its own.")],
    options=[
        Integer(
            "classes",
            "Classes",
            least=2,
            most=200,
            automatic="Each value",
            hint="Cuts a grouping of numbers into classes of equal width.",
        ),
        CONFIDENCE,
    ],
)


def _regress() -> Callable[..., Finding]:
    from whitsim.analysis.curves.report import regress

    return regress


REGRESS = Method(
    name="regress",
    title="Regression",
    purpose="Predict one variable from others by a linear, exponential, power or logarithmic curve.",
    load=_regress,
    roles=[_DEPENDENT, Role("x", "Independent (x)", least=0, most=20, hint=_OR_TIME)],
    options=[FORM, SCALE, CONFIDENCE],
)


def _autocorrelation() -> Callable[..., Finding]:
    from whitsim.analysis.time_series.report import autocorrelation

    return autocorrelation


AUTOCORRELATION = Method(
    name="autocorrelation",
    title="Autocorrelation",
    purpose="How much a series resembles its own past, and whether it cycles.",
    load=_autocorrelation,
    roles=[_ONE_SERIES],
    options=[_LAGS, _ERRORS, _REMOVE],
)


def _crosscorrelation() -> Callable[..., Finding]:
    from whitsim.analysis.time_series.report import crosscorrelation

    return crosscorrelation


CROSSCORRELATION = Method(
    name="crosscorrelation",
    title="Cross-Correlation",
    purpose="Whether one series leads another, and by how long.",
    load=_crosscorrelation,
    roles=[Role("x", "First series", hint="It leads at a positive lag."), Role("y", "Second series")],
    options=[_LAGS, _ERRORS, _REMOVE],
)


def _decompose() -> Callable[..., Finding]:
    from whitsim.analysis.time_series.report import decompose

    return decompose


DECOMPOSE = Method(
    name="decompose",
    title="Seasonal Decomposition",
    purpose="Split a series into its trend, its season and what remains.",
    load=_decompose,
    roles=[_ONE_SERIES],
    options=[
        OneOf("model", "Season", "additive", choices={"additive": "Adds", "multiplicative": "Multiplies"}),
        Integer("period", "Steps in a cycle", least=2, most=400, automatic="12 months"),
    ],
)


def _forecast() -> Callable[..., Finding]:
    from whitsim.analysis.time_series.report import forecast

    return forecast


FORECAST = Method(
    name="forecast",
    title="Forecast",
    purpose="Carry a series’ own pattern forward, with intervals.",
    load=_forecast,
    roles=[_ONE_SERIES],
    options=[
        Integer("ahead", "Steps ahead", least=1, most=600, hint="Left automatic, it is 24 months, or else 5 steps."),
        OneOf(
            "trend",
            "Trend",
            "steady",
            choices={"steady": "Steady", "changing": "Changing", "none": "None"},
            hint="A steady trend is that of the whole series; a changing one follows its latest slope.",
        ),
        replace(SCALE, hint="On logarithms, the season multiplies and the forecast stays above 0."),
        CONFIDENCE,
    ],
)


def _curve_fitting() -> Callable[..., Finding]:
    from whitsim.analysis.curves.report import curves

    return curves


CURVE_FITTING = Method(
    name="curves",
    title="Curve Fitting",
    purpose="Fit a curve to each of up to four pieces of a series.",
    load=_curve_fitting,
    roles=[_DEPENDENT, Role("x", "Independent (x)", least=0, hint=_OR_TIME)],
    options=[
        FORM,
        SCALE,
        DividerPositions(
            "dividers", "Dividers", (), most=MOST_PIECES - 1, hint="The x or year at which a piece starts."
        ),
    ],
)


def _logbook_trends() -> Callable[..., Finding]:
    from whitsim.analysis.trends.report import logbook_trends

    return logbook_trends


LOGBOOK_TRENDS = Method(
    name="trends",
    command="logbook",
    title="Logbook Trends",
    purpose="Trends in catch, effort and catch rate, by gear and region, from rows with a year or month.",
    load=_logbook_trends,
    roles=[
        Role("catch", "Catch"),
        Role("effort", "Effort"),
        Role("gear", "Gear", least=0, text=True),
        Role("region", "Region", least=0, text=True),
    ],
)

ANALYSES = {
    method.name: method
    for method in (
        DESCRIBE,
        FREQUENCY,
        CORRELATE,
        TTEST,
        PAIRED,
        ANOVA,
        REGRESS,
        CURVE_FITTING,
        AUTOCORRELATION,
        CROSSCORRELATION,
        DECOMPOSE,
        FORECAST,
        LOGBOOK_TRENDS,
    )
}
"""Every analysis, by the name under which a project stores it. One that is listed here has a command."""
