"""The findings of a regression, and of curves fitted to the pieces of a series."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from whitsim.analysis.core.alignment import AlignedData
from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.core.diagnostics import Dependence, dependence_cautions
from whitsim.analysis.core.report import anova_columns, p_caution, p_columns, significance_in_words, t_test_record
from whitsim.analysis.curves.data import regression_rows
from whitsim.analysis.curves.diagnostics import (
    piece_problem,
    regression_cautions,
    residual_dependence,
    slight_autocorrelation_caveat,
)
from whitsim.analysis.curves.fit import (
    LeastSquaresCurve,
    PieceFit,
    RegressionStatistics,
    fit_piece,
    overall_r_squared,
    regression_statistics,
)
from whitsim.analysis.curves.models import FORMS_IN_LOG_X, MOST_PIECES
from whitsim.model.calendar import iso_month
from whitsim.presentation.findings import Figures, Finding, to_json_types
from whitsim.presentation.formatting import format_estimate, format_percent, format_quantity
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.tables import MOST_LISTED, Table, column, columns_of, interval_fields
from whitsim.presentation.wording import counted, listed, naming

_SCALES = {"original": "the original scale", "log": "logarithms"}
_REGRESSION_MEASURES = {
    "n": "Observations",
    "r_squared": "r²",
    "adjusted_r_squared": "Adjusted r²",
    "r_squared_original": "r² on the original scale",
    "residual_sd": "Residual standard deviation",
    "durbin_watson": "Durbin–Watson",
}
_PIECE_MEASURES = {
    "n": "Observations",
    "r_squared_log": "r² on logarithms",
    "r_squared_original": "r²",
    "standard_error": "Standard error, √(SSR/n)",
    "residual_sd": "Residual standard deviation, √(SSR/(n − 2))",
    "sst": "SST, about the mean",
    "ssr": "SSR, left unexplained",
    "r": "Linear correlation coefficient",
    "mean": "Mean",
    "se_mean": "Standard error of the mean",
    "sd": "Standard deviation",
    "variance": "Variance, SST/(n − 1)",
    "population_variance": "Variance, SST/n",
}


def regress(
    y: DataColumn, x: Sequence[DataColumn] = (), form: str = "linear", scale: str = "original", confidence: float = 0.95
) -> Finding:
    """Report the regression of y on one or more variables or, with no `x`, on time."""
    data, origin = regression_rows(y, x)
    regression = regression_statistics(data, form, scale, confidence)
    curve = regression.curve
    dependence = residual_dependence(data, curve)
    symbols = [f"x{number}" for number in range(1, len(x) + 1)] if len(x) > 1 else ["x" if x else "t"]
    formula = _formula(curve, symbols)
    figures = {"form": form, "scale": scale, "formula": formula, "time_origin": origin}
    figures |= _regression_figures(data, regression, dependence, confidence)

    anova = anova_columns({"Regression": regression.explained}, "Residual", curve.error, curve.total, dependence)
    tables = [
        _coefficient_table(data, figures, symbols),
        _fit_table(data, figures),
        Table("Analysis of variance", anova),
    ]
    if len(data) <= MOST_LISTED:
        tables.append(_fitted_values_table(data, curve, confidence))

    # A formula in t would read as tonnes, and says less of a trend than its slope in words. The table's note has it.
    model = formula if 0 < len(x) < 4 else f"the {form} {'model' if x else 'trend'}"
    subject = f"the logarithm of {y.name}" if scale == "log" else y.name
    meaning = (
        f"Fitted on {_SCALES[scale]}, {model} explains {format_percent(curve.r_squared)} of the variation in {subject}"
        f"{_slope_in_words(data, curve, origin)}. "
        + significance_in_words(regression.explained.p, dependence, confidence)
    )
    if not dependence:
        meaning += slight_autocorrelation_caveat(data, regression, confidence)
    return Finding(
        f"{form.title()} regression of {y.name} on {listed([each.name for each in x], most=4) if x else 'time'}",
        meaning,
        tables,
        [_fit_plot(data, curve, origin, confidence), *_residual_plots(data, curve)],
        [*data.cautions, *dependence_cautions(dependence), *regression_cautions(data, curve)],
        to_json_types(figures),
    )


def _regression_figures(
    data: AlignedData, regression: RegressionStatistics, dependence: Dependence | None, confidence: float
) -> Figures:
    curve, (intercept, slope, *_) = regression.curve, regression.coefficients
    names = ["Multiplier" if curve.is_multiplicative else "Intercept", *(each.name for each in data.columns[1:])]
    return {
        "n": len(data),
        "missing": data.left_out,
        "intercept": intercept.estimate,
        "se_intercept": intercept.se,
        "slope": slope.estimate,
        "se_slope": slope.se,
        "r_squared": curve.r_squared,
        "adjusted_r_squared": regression.adjusted_r_squared,
        "r_squared_original": regression.r_squared_original,
        "residual_sd": math.sqrt(curve.error.mean_square),
        "rss": curve.error.ss,
        "df": curve.error.df,
        "f": regression.explained.f,
        "p": regression.explained.p,
        **p_caution(dependence),
        "durbin_watson": regression.durbin_watson,
        "confidence": confidence,
        "coefficients": [
            {"name": name, **t_test_record(test, dependence)}
            for name, test in zip(names, regression.coefficients, strict=True)
        ],
    }


def _formula(curve: LeastSquaresCurve, symbols: Sequence[str]) -> str:
    a = curve.intercept
    if math.isnan(a):
        # The formula is then written about the middle of the data, where a float can hold the curve's value.
        a = curve.parameters[0] if curve.scale == "original" else math.exp(curve.parameters[0])
        symbols = [
            f"({x}/{_constant(math.exp(centre), 12)})" if curve.form == "power" else f"({x}{_added(-centre, 12)})"
            for x, centre in zip(symbols, curve.design.centres, strict=True)
        ]
    terms = list(zip(curve.slopes, symbols, strict=True))
    if curve.form == "power":
        rest = "".join(f" × {x}^{_constant(b)}" for b, x in terms)
    elif curve.form == "exponential":
        others = "".join(f"{_added(b)} {x}" for b, x in terms[1:])
        rest = f" × exp({_constant(curve.slopes[0])} {symbols[0]}{others})"
    elif curve.form == "logarithmic":
        rest = "".join(f"{_added(b)} ln({x})" for b, x in terms)
    else:
        rest = "".join(f"{_added(b)} {x}" for b, x in terms)
    return f"y = {_constant(a)}{rest}"


def _constant(value: float, figures: int = 7) -> str:
    """Write a number for a formula, where a thousands separator would be out of place."""
    return format_estimate(value, figures).replace(",", "")


def _added(value: float, figures: int = 7) -> str:
    return f" {'−' if value < 0 else '+'} {_constant(abs(value), figures)}"


def _time_in_words(data: AlignedData, origin: float) -> str:
    months = ", with each month a twelfth" if data.step == "month" else ""
    return f"t is the year less {origin:.0f}{months}" if data.step else "t is the row number"


def _slope_in_words(data: AlignedData, curve: LeastSquaresCurve, origin: float | None) -> str:
    """Say what b means, for a step of x that suits its range. A share of t means nothing: its origin is arbitrary."""
    y, x, b = data.columns[0], data.columns[1], float(curve.slopes[0])
    in_log_x, in_time = curve.form in FORMS_IN_LOG_X, origin is not None or data.is_years(1)
    if len(curve.slopes) > 1 or (in_log_x and in_time) or curve.r_squared < 5e-4:
        return ""
    if in_time:
        step, words = 1.0, "year" if data.step else "row"
    elif in_log_x:
        step, words = math.log(1.1), f"10% rise in {x.name}"
    else:
        step = 10.0 ** math.floor(math.log10(np.ptp(data.values[1]) / 2))
        words = f"rise of {format_estimate(step)} in {x.heading}"
    if not curve.is_multiplicative:
        size = format_quantity(abs(b * step), y.unit.replace("%", "percentage points"), 3)
    elif abs(b * step) < 10 and data.values[0].min() >= 0:
        size = format_quantity(abs(100 * math.expm1(b * step)), "%", 3)
    else:
        # A percentage of a negative curve would read backwards.
        return ""
    return f": the curve {'rises' if b > 0 else 'falls'} by {size} with each {words}"


def _coefficient_table(data: AlignedData, figures: Figures, symbols: Sequence[str]) -> Table:
    records, origin = figures["coefficients"], figures["time_origin"]
    variables = zip(["y", *symbols], data.columns, strict=True)
    legend = [f"{symbol} is {variable.name}" for symbol, variable in variables if symbol != variable.name]
    if origin is not None:
        records = [records[0], records[1] | {"name": "Time (t)"}]
        legend.append(_time_in_words(data, origin))
    columns = columns_of(
        records,
        ("name", "Term", "text"),
        ("estimate", "Estimate", "number"),
        ("se", "Standard error", "number"),
        *interval_fields(figures["confidence"]),
        ("t", "t", "number"),
    )
    where = f", where {listed(legend, most=25)}" if legend else ""
    note = f"{figures['formula']}{where}. Fitted by least squares on {_SCALES[figures['scale']]}."
    return Table("Coefficients", [*columns, *p_columns(records)], note)


def _fit_table(data: AlignedData, figures: Figures) -> Table:
    measures = dict(_REGRESSION_MEASURES)
    if figures["scale"] != "log":
        del measures["r_squared_original"]
    has_neighbours = (np.diff(data.sequence) == 1).any()
    return Table(
        f"Fit, on {_SCALES[figures['scale']]}",
        [column("Measure", measures.values(), "text"), column("Value", [figures[key] for key in measures])],
        "" if has_neighbours else "No two points are neighbours, so there is no Durbin–Watson statistic.",
    )


def _residual_label(curve: LeastSquaresCurve) -> str:
    return "Residual of the logarithm" if curve.scale == "log" else "Residual"


def _fitted_values_table(data: AlignedData, curve: LeastSquaresCurve, confidence: float) -> Table:
    y, x = data.values[0], data.values[1:]
    series = {"Observed": y, "Fitted": curve.predict(x)}
    series["Curve, lower"], series["Curve, upper"] = curve.interval(x, confidence)
    series["Prediction, lower"], series["Prediction, upper"] = curve.interval(x, confidence, of_observation=True)
    scatter = float((y - series["Fitted"]).std()) if curve.error.ss else 0
    columns = [column(data.label_heading, data.labels, "text")]
    if len(x) == 1 and not data.is_years(1):
        columns.append(column(data.columns[1].heading, x[0]))
    columns += [column(heading, values, spread=scatter) for heading, values in series.items()]
    columns.append(column(_residual_label(curve), curve.residuals))
    note = f"{format_percent(confidence)} intervals: for the curve, and for a new observation."
    return Table("Fitted values", columns, note)


def _fit_plot(data: AlignedData, curve: LeastSquaresCurve, origin: float | None, confidence: float) -> Plot:
    variable, y, x = data.columns[0], data.values[0], data.values[1:]
    if len(x) > 1:
        fitted = curve.predict(x)
        ends = np.array([fitted.min(), fitted.max()])
        marks = [Marks("dashes", "", ends, ends, colour=None), Marks("points", "", fitted, y)]
        return Plot("Observed against fitted", Axis(f"Fitted {variable.heading}"), Axis(variable.heading), marks)
    grid, level = np.linspace(x.min(), x.max(), 200)[None], format_percent(confidence)
    positions = grid[0] + (origin or 0)
    prediction = curve.interval(grid, confidence, of_observation=True)
    marks = [
        Marks("band", f"{level} for a new observation", positions, *prediction, colour=None),
        Marks("band", f"{level} for the curve", positions, *curve.interval(grid, confidence), colour=1),
        Marks("points", variable.name, x[0] + (origin or 0), y),
        Marks("line", "Fitted", positions, curve.predict(grid), colour=1),
    ]
    return Plot("Fitted curve", data.axis_of(1) if origin is None else data.time_axis, Axis(variable.heading), marks)


def _residual_plots(data: AlignedData, curve: LeastSquaresCurve) -> list[Plot]:
    residuals, n = curve.residuals, len(data)
    y_axis, zero = Axis(_residual_label(curve)), [Guide("y", 0)]
    by_fitted = [Marks("points", "", curve.predict(data.values[1:]), residuals)]
    # These are Blom's normal scores.
    scores = special.ndtri((np.arange(1, n + 1) - 0.375) / (n + 0.25))
    by_score = [
        Marks("dashes", "", scores[[0, -1]], scores[[0, -1]] * residuals.std(ddof=1), colour=None),
        Marks("points", "", scores, np.sort(residuals)),
    ]
    return [
        Plot("Residuals against fitted", Axis(f"Fitted {data.columns[0].heading}"), y_axis, by_fitted, zero),
        Plot("Residuals in order", data.time_axis, y_axis, [Marks("points", "", data.positions, residuals)], zero),
        Plot("Residuals against a normal curve", Axis("Normal score"), y_axis, by_score),
    ]


def curves(
    y: DataColumn,
    x: DataColumn | None = None,
    form: str = "linear",
    scale: str = "original",
    dividers: Sequence[float] = (),
) -> Finding:
    """Report a curve for each piece of y against x or, with no `x`, against time. It runs as a divider is dragged.

    Dividers are values on the first plot's x axis, and a point on one starts a piece. That plot always has the points,
    then four lines, which are empty where there is no piece or no fit, and a guide for each divider.

    A piece that cannot be fitted gets a caution; only data that no dividers could mend raise an error.
    `figures["pieces"]` holds each piece's `formula` and `r_squared`, or its `problem`.
    """
    data, origin = regression_rows(y, [x] if x else [])
    data.require_rows(3, "a curve")
    data.require_variation("there is no curve to fit")
    positions = data.values[1] if x else data.positions
    piece_of_row = np.searchsorted(sorted(dividers), positions, side="right")
    pieces, records, cautions = [], [], list(data.cautions)
    # A divider at an end, or on top of another, makes no piece.
    for number, index in enumerate(np.unique(piece_of_row), 1):
        rows = piece_of_row == index
        piece = fit_piece(data.subset(rows), form, scale)
        pieces.append(piece)
        ends = {"from": positions[rows].min(), "to": positions[rows].max()}
        records.append(ends | _piece_record(piece, "x" if x else "t"))
        if problem := piece_problem(piece):
            cautions.append(f"Piece {number}: {problem}.")
    if len(pieces) > 1:
        cautions.append("More pieces always fit better. Dividers placed by eye are no evidence of a real change.")

    r_squared = overall_r_squared(pieces, data.values[0])
    marks = [Marks("points", y.name, positions, data.values[0], colour=None), *_piece_lines(pieces, origin or 0)]
    guides = [Guide("x", divider) for divider in dividers]
    figures = {"form": form, "scale": scale, "time_origin": origin, "n": len(data), "missing": data.left_out}
    return Finding(
        f"{form.title()} curve fitting of {y.name}",
        _pieces_in_words(y.name, records, form, scale, r_squared),
        _piece_tables(data, records, scale, origin),
        [Plot(y.name, data.axis_of(1) if x else data.time_axis, Axis(y.heading), marks, guides)],
        cautions,
        to_json_types(figures | {"dividers": sorted(dividers), "r_squared_original": r_squared, "pieces": records}),
    )


def _piece_record(piece: PieceFit, symbol: str) -> Figures:
    curve, n = piece.curve, piece.n
    level_formula = f"y = {format_estimate(piece.mean, 7)}" if piece.is_level else None
    variance = piece.sst / (n - 1) if n > 1 else math.nan
    return {
        "formula": _formula(curve, [symbol]) if curve else level_formula,
        "intercept": curve.intercept if curve else None,
        "slope": curve.slopes[0] if curve else None,
        "r_squared": curve.r_squared if curve else None,
        "n": n,
        "r_squared_log": curve.r_squared if curve and curve.scale == "log" else None,
        "r_squared_original": 1 - piece.ssr / piece.sst if curve else None,
        "standard_error": math.sqrt(piece.ssr / n),
        "residual_sd": math.sqrt(piece.ssr / (n - 2)) if n > 2 else None,
        "sst": piece.sst,
        "ssr": piece.ssr,
        "r": piece.r,
        "mean": piece.mean,
        "se_mean": math.sqrt(variance / n),
        "sd": math.sqrt(variance),
        "variance": variance,
        "population_variance": piece.sst / n,
        "problem": piece_problem(piece),
    }


def _piece_lines(pieces: Sequence[PieceFit], origin: float) -> list[Marks]:
    lines = [Marks("line", "", np.empty(0), np.empty(0), colour=index) for index in range(MOST_PIECES)]
    for index, piece in enumerate(pieces):
        if piece.curve or piece.is_level:
            grid = np.linspace(piece.x.min(), piece.x.max(), 60)
            values = piece.curve.predict(grid[None]) if piece.curve else np.full(len(grid), piece.mean)
            lines[index] = Marks("line", f"Piece {index + 1}", grid + origin, values, colour=index)
    return lines


def _piece_tables(data: AlignedData, records: Sequence[Figures], scale: str, origin: float | None) -> list[Table]:
    def position_in_words(position: float) -> str:
        if origin is None:
            return _constant(position, 6)
        return iso_month(round(12 * position)) if data.step == "month" else str(round(position))

    names = [f"Piece {number}" for number in range(1, len(records) + 1)]
    spans = [f"{position_in_words(record['from'])} to {position_in_words(record['to'])}" for record in records]
    formulas = [
        column("Piece", names, "text"),
        column("Covers", spans, "text"),
        column("Formula", [record["formula"] or "none" for record in records], "text"),
        *columns_of(records, ("r_squared", "r²", "number")),
    ]
    legend = f"x is {data.columns[1].name}" if origin is None else _time_in_words(data, origin)
    note = f"y is {data.columns[0].name} and {legend}. Fitted by least squares on {_SCALES[scale]}."
    measures = dict(_PIECE_MEASURES)
    if scale != "log":
        del measures["r_squared_log"]
    statistics = [column("Measure", measures.values(), "text")]
    statistics += [column(name, map(record.get, measures)) for name, record in zip(names, records, strict=True)]
    return [
        Table("Formulas", formulas, note),
        Table("Statistics", statistics, "On the original scale, unless a row says otherwise."),
    ]


def _pieces_in_words(name: str, records: Sequence[Figures], form: str, scale: str, r_squared: float) -> str:
    if unfitted := [number for number, record in enumerate(records, 1) if not record["formula"]]:
        return f"No {form} curve can be fitted to {naming('piece', unfitted)}."
    share = format_percent(r_squared) if r_squared > 0 else "none"
    fitted = f"Fitted on {_SCALES[scale]}, {counted(len(records), f'{form} curve')}"
    if len(records) == 1:
        return f"{fitted}, {records[0]['formula']}, explains {share} of the variation in {name}."
    return f"{fitted} together explain {share} of the variation in {name}."
