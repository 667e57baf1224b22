"""Every analysis, declared once. The window builds its forms from these, and every caller goes through `run`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.core.declaring import Declaration, Option, Role
from whitsim.errors import InputError, unknown
from whitsim.presentation.findings import Finding
from whitsim.presentation.wording import made_unique

MOST_PIECES = 4
_FORMS = {"linear": "Linear", "exponential": "Exponential", "power": "Power", "logarithmic": "Logarithmic"}

FORM = Option("form", "Curve", "choice", "linear", _FORMS)
SCALE = Option(
    "scale",
    "Scale fitted",
    "choice",
    "original",
    {"original": "Original", "log": "Logarithms"},
    hint="On the original scale, errors count by their size; on logarithms, by their share of the value.",
)
_CONFIDENCE = Option("confidence", "Confidence", "share", 0.95, least=0.5, most=0.999)
_LAGS = Option("lags", "Lags", "integer", least=1, most=1000)
_REMOVE = Option(
    "remove",
    "First remove",
    "choice",
    "nothing",
    {"nothing": "Nothing", "trend": "Trend", "season": "Season", "both": "Trend and season"},
    hint="A trend or a season makes series look related at many lags.",
)
_ERRORS = Option(
    "errors",
    "Standard errors",
    "choice",
    "bartlett",
    {"bartlett": "Bartlett’s", "independence": "Independence"},
    hint="Bartlett’s allow for autocorrelation; independence assumes white noise.",
)
_ONE_SERIES = Role("y", "Series")
_DEPENDENT = Role("y", "Dependent (y)")
_OR_TIME = "With none, time."

_ALL = (
    Declaration(
        "describe",
        "Descriptive Statistics",
        "The centre, spread and shape of each variable.",
        "whitsim.analysis.basic.report.describe",
        [Role("y", "Variables", most=20)],
        [_CONFIDENCE],
    ),
    Declaration(
        "frequency",
        "Frequencies",
        "How often each value or class of values occurs, with a histogram.",
        "whitsim.analysis.basic.report.frequency",
        [Role("y", "Variable", text=True)],
        [Option("classes", "Classes", "integer", least=1, most=200)],
    ),
    Declaration(
        "correlate",
        "Correlations",
        "How closely variables rise and fall together.",
        "whitsim.analysis.basic.report.correlate",
        [Role("y", "Variables", least=2, most=20)],
        [Option("method", "Method", "choice", "pearson", {"pearson": "Pearson’s r", "spearman": "Spearman’s ranks"})],
    ),
    Declaration(
        "ttest",
        "Independent t-Test",
        "Whether two separate groups differ in their means, by the pooled and Welch tests.",
        "whitsim.analysis.basic.report_means.ttest",
        [
            Role("y", "Variables", most=2, hint="Two variables, or one and a grouping."),
            Role("by", "Grouping", least=0, text=True, hint="It must have two values."),
        ],
        [_CONFIDENCE],
    ),
    Declaration(
        "paired",
        "Paired t-Test",
        "Whether two variables differ on average, time by time or row by row.",
        "whitsim.analysis.basic.report_means.paired",
        [Role("y", "Variables", least=2, most=2)],
        [_CONFIDENCE],
    ),
    Declaration(
        "anova",
        "Means and ANOVA",
        "Whether a variable’s mean differs among groups, and whether it does so along a line.",
        "whitsim.analysis.basic.report_means.anova",
        [_DEPENDENT, Role("by", "Groupings", most=5, text=True, hint="Each is analysed on its own.")],
        [
            Option(
                "classes",
                "Classes",
                "integer",
                least=2,
                most=200,
                automatic="Each value",
                hint="Cuts a grouping of numbers into classes of equal width.",
            ),
            _CONFIDENCE,
        ],
    ),
    Declaration(
        "regress",
        "Regression",
        "Predict one variable from others by a linear, exponential, power or logarithmic curve.",
        "whitsim.analysis.curves.report.regress",
        [_DEPENDENT, Role("x", "Independent (x)", least=0, most=20, hint=_OR_TIME)],
        [FORM, SCALE, _CONFIDENCE],
    ),
    Declaration(
        "autocorrelation",
        "Autocorrelation",
        "How much a series resembles its own past, and whether it cycles.",
        "whitsim.analysis.time_series.report.autocorrelation",
        [_ONE_SERIES],
        [_LAGS, _ERRORS, _REMOVE],
    ),
    Declaration(
        "crosscorrelation",
        "Cross-Correlation",
        "Whether one series leads another, and by how long.",
        "whitsim.analysis.time_series.report.crosscorrelation",
        [Role("x", "First series"), Role("y", "Second series")],
        [_LAGS, _ERRORS, _REMOVE],
    ),
    Declaration(
        "decompose",
        "Seasonal Decomposition",
        "Split a series into its trend, its season and what remains.",
        "whitsim.analysis.time_series.report.decompose",
        [_ONE_SERIES],
        [
            Option("model", "Season", "choice", "additive", {"additive": "Adds", "multiplicative": "Multiplies"}),
            Option("period", "Steps in a cycle", "integer", least=2, most=400, automatic="12 months"),
        ],
    ),
    Declaration(
        "forecast",
        "Forecast",
        "Carry a series’ own pattern forward, with intervals.",
        "whitsim.analysis.time_series.report.forecast",
        [_ONE_SERIES],
        [
            Option("ahead", "Steps ahead", "integer", least=1, most=600),
            Option(
                "trend",
                "Trend",
                "choice",
                "steady",
                {"steady": "Steady", "changing": "Changing", "none": "None"},
                hint="A steady trend is that of the whole series; a changing one follows its latest slope.",
            ),
            replace(SCALE, hint="On logarithms, the season multiplies and the forecast stays above 0."),
            _CONFIDENCE,
        ],
    ),
    Declaration(
        "curves",
        "Curve Fitting",
        "Fit a curve to each of up to four pieces of a series.",
        "whitsim.analysis.curves.report.curves",
        [_DEPENDENT, Role("x", "Independent (x)", least=0, hint=_OR_TIME)],
        [FORM, SCALE, Option("dividers", "Dividers", "numbers", (), most=MOST_PIECES - 1)],
    ),
    Declaration(
        "trends",
        "Logbook Trends",
        "Trends in catch, effort and catch rate, by gear and region, from rows with a year or month.",
        "whitsim.analysis.trends.report.logbook_trends",
        [
            Role("catch", "Catch"),
            Role("effort", "Effort"),
            Role("gear", "Gear", least=0, text=True),
            Role("region", "Region", least=0, text=True),
        ],
    ),
)
ANALYSES = {analysis.name: analysis for analysis in _ALL}


def run(name: str, columns: Mapping[str, Sequence[DataColumn]], options: Mapping[str, object] | None = None) -> Finding:
    """Check the columns, by role, and the options, then analyse. An option left out or None takes its default."""
    if name not in ANALYSES:
        raise InputError(unknown("analysis", name, ANALYSES))
    analysis, options = ANALYSES[name], options or {}
    for what, given, declared in (("role", columns, analysis.roles), ("option", options, analysis.options)):
        known = [each.name for each in declared]
        if stray := [each for each in given if each not in known]:
            raise InputError(unknown(what, stray[0], known))
    named = _named_apart(columns)
    arguments = {role.name: role.checked(named.get(role.name, ())) for role in analysis.roles}
    arguments |= {option.name: option.checked(options.get(option.name)) for option in analysis.options}
    finding = analysis.function(**arguments)
    doubts = dict.fromkeys(doubt for chosen in columns.values() for column in chosen for doubt in column.doubts)
    return replace(finding, cautions=[*doubts, *finding.cautions])


def _named_apart(columns: Mapping[str, Sequence[DataColumn]]) -> dict[str, list[DataColumn]]:
    """The same variable under two strategies may come with one name."""
    names = iter(made_unique([column.name for chosen in columns.values() for column in chosen]))
    return {role: [replace(column, name=next(names)) for column in chosen] for role, chosen in columns.items()}
