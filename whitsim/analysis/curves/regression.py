"""Regression on one or more variables, with intervals and the checks on its residuals."""

import math
from collections.abc import Sequence

import numpy as np

from whitsim.analysis.core.aligning import Sample
from whitsim.analysis.core.centring import centred
from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.core.inference import (
    cautions_of,
    doubt_of,
    marked,
    p_columns,
    source,
    source_columns,
    t_test,
    verdict,
)
from whitsim.analysis.curves.fitted import PRODUCTS, SCALES, Fit, against, fit, time_in_words
from whitsim.analysis.curves.regression_views import fitted_table, regression_plots
from whitsim.analysis.curves.regression_words import slope_in_words, unless_autocorrelated
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import format_percent
from whitsim.presentation.tables import MOST_LISTED, Figures, Table, column, columns_of, interval_fields, to_json_types
from whitsim.presentation.wording import listed

_MEASURES = {
    "n": "Observations",
    "r_squared": "r²",
    "adjusted_r_squared": "Adjusted r²",
    "r_squared_original": "r² on the original scale",
    "residual_sd": "Residual standard deviation",
    "durbin_watson": "Durbin–Watson",
}


def regress(
    y: DataColumn, x: Sequence[DataColumn] = (), form: str = "linear", scale: str = "original", confidence: float = 0.95
) -> Finding:
    """With no `x`, against time."""
    sample, origin = against(y, x)
    found = fit(sample, form, scale, refine=True)
    n, names = len(sample), [each.name for each in sample.columns[1:]]
    symbols = ["t"] if not x else ["x"] if len(x) == 1 else [f"x{number}" for number in range(1, len(x) + 1)]
    pairs = zip(["y", *symbols], [y, *x], strict=False)
    legend = [f"{symbol} is {each.name}" for symbol, each in pairs if symbol != each.name]
    legend += [] if origin is None else [time_in_words(sample, origin)]
    doubt = doubt_of(sample, found.residuals, "residuals", np.linalg.qr(found.derivatives).Q)
    rows = [row | marked(doubt) for row in _coefficients(found, names, confidence)]
    residual = source("Residual", found.ss_residual, found.df)
    explained = source("Regression", found.r_squared * found.ss_total, len(names), residual) | marked(doubt)
    steps = np.diff(found.residuals)[np.diff(sample.places) == 1]
    misses = sample.values[0] - found.unscaled(found.at(sample.values[1:])[0])
    deviations = centred(sample.values[0])[1]
    figures = {
        "form": form,
        "scale": scale,
        "formula": found.formula(symbols),
        "time_origin": origin,
        "n": n,
        "missing": sample.left_out,
        "intercept": rows[0]["estimate"],
        "se_intercept": rows[0]["se"],
        "slope": rows[1]["estimate"],
        "se_slope": rows[1]["se"],
        "r_squared": found.r_squared,
        "adjusted_r_squared": 1 - (1 - found.r_squared) * (n - 1) / found.df,
        "r_squared_original": 1 - (misses @ misses) / (deviations @ deviations) if scale == "log" else found.r_squared,
        "residual_sd": math.sqrt(found.variance),
        "rss": found.ss_residual,
        "df": found.df,
        "f": explained["f"],
        "p": explained["p"],
        **marked(doubt),
        "durbin_watson": (steps @ steps) / found.ss_residual if found.ss_residual and len(steps) else math.nan,
        "confidence": confidence,
        "coefficients": rows,
    }
    shown = {key: label for key, label in _MEASURES.items() if scale == "log" or key != "r_squared_original"}
    fields = columns_of(
        rows if x else [rows[0], rows[1] | {"name": "Time (t)"}],
        ("name", "Term", "text"),
        ("estimate", "Estimate", "number"),
        ("se", "Standard error", "number"),
        *interval_fields(confidence),
        ("t", "t", "number"),
    )
    where = f", where {listed(legend, most=25)}" if legend else ""
    method = f"{figures['formula']}{where}. Fitted by least squares on {SCALES[scale]}."
    total = {"source": "Total", "df": n - 1, "ss": found.ss_total}
    tables = [
        Table("Coefficients", [*fields, *p_columns(rows)], method),
        Table(
            f"Fit, on {SCALES[scale]}",
            [column("Measure", shown.values(), "text"), column("Value", [figures[key] for key in shown])],
            "" if len(steps) else "No two points are neighbours, so there is no Durbin–Watson statistic.",
        ),
        Table("Analysis of variance", source_columns([explained, residual, total])),
    ]
    if n <= MOST_LISTED:
        tables.append(fitted_table(sample, found, confidence))
    subject = f"the logarithm of {y.name}" if scale == "log" else y.name
    # A formula in t would read as tonnes, and says less of a trend than its slope in words. The table's note has it.
    curve = figures["formula"] if 0 < len(x) < 4 else f"the {form} {'model' if x else 'trend'}"
    return Finding(
        f"{form.title()} regression of {y.name} on {listed(names, most=4) if x else 'time'}",
        f"Fitted on {SCALES[scale]}, {curve} explains {format_percent(found.r_squared)} "
        f"of the variation in {subject}{slope_in_words(sample, found, origin)}. "
        + verdict(explained["p"], doubt, confidence)
        + ("" if doubt else unless_autocorrelated(sample, found, explained, confidence)),
        tables,
        regression_plots(sample, found, origin, confidence),
        [*sample.cautions, *cautions_of([doubt]), *_cautions(sample, found)],
        to_json_types(figures),
    )


def _coefficients(found: Fit, names: Sequence[str], confidence: float) -> list[Figures]:
    """Standard errors are carried from z to x by the derivatives of a and each b by the parameters."""
    a, sd = float(found.estimates[0]), math.sqrt(found.variance)
    # For a product, these are the derivatives of ln |a|.
    by_level = 1 / found.parameters[0] if found.form in PRODUCTS and found.scale == "original" else 1.0
    se = sd * float(np.linalg.norm(np.array([by_level, *(-found.centres / found.spreads)]) @ found.root))
    first = t_test(a, se * abs(a) if found.form in PRODUCTS else se, found.df, confidence)
    if found.form in PRODUCTS and found.scale == "log":
        logs = t_test(math.log(a), se, found.df, confidence)
        first |= {end: math.exp(logs[end]) if logs[end] < 700 else math.nan for end in ("low", "high")}
        first |= {"t": logs["t"], "p": logs["p"]}
    label = "Multiplier" if found.form in PRODUCTS else "Intercept"
    errors = sd * np.linalg.norm(found.root[1:], axis=1) / found.spreads
    return [
        {"name": label, "estimate": a, **first},
        *(
            {"name": name, "estimate": b, **t_test(b, error, found.df, confidence)}
            for name, b, error in zip(names, found.estimates[1:].tolist(), errors.tolist(), strict=True)
        ),
    ]


def _cautions(sample: Sample, found: Fit) -> list[str]:
    cautions = []
    if not found.ss_residual:
        cautions.append("The curve passes through every point, so there is no t, F, p or Durbin–Watson statistic.")
    elif (found.form in PRODUCTS) != (found.scale == "log"):
        cautions.append("On this scale the fit is not linear, so its standard errors, intervals and p are approximate.")
    if found.scale == "log":
        test = " The multiplier’s t and p test whether it is 1." if found.form in PRODUCTS else ""
        cautions.append(f"Fitted on logarithms, the curve gives the median of y, which is below its mean.{test}")
    if math.isnan(found.estimates[0]):
        cautions.append("The multiplier is too extreme to hold, so the formula is written about the middle of x.")
    if len(sample.columns) > 2:
        derivatives = found.at(sample.values[1:])[1]
        inflation = (found.root[1:] ** 2).sum(axis=1) * derivatives[:, 1:].var(axis=0) * len(sample)
        if names := [each.name for each, factor in zip(sample.columns[1:], inflation, strict=True) if factor > 10]:
            cautions.append(
                f"The x variables overlap (variance inflation over 10 for {listed(names)}), "
                "so their separate effects are poorly known."
            )
    return cautions
