"""A regression's fitted values with their intervals, and its plots."""

import numpy as np
from scipy import special

from whitsim.analysis.core.aligning import Sample
from whitsim.analysis.core.inference import t_quantile
from whitsim.analysis.curves.fitted import Fit
from whitsim.arrays import Floats
from whitsim.presentation.formatting import format_percent
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.tables import Table, column


def _bands(found: Fit, x: Floats, confidence: float) -> list[Floats]:
    """The curve; the ends of the interval for the curve; and those for a new observation."""
    values, derivatives = found.at(x)
    leverage = ((derivatives @ found.root) ** 2).sum(axis=1)
    curve, new = (t_quantile(found.df, confidence) * np.sqrt(found.variance * (leverage + own)) for own in (0, 1))
    return [found.unscaled(each) for each in (values, values - curve, values + curve, values - new, values + new)]


def _residual_label(found: Fit) -> str:
    return "Residual of the logarithm" if found.scale == "log" else "Residual"


def fitted_table(sample: Sample, found: Fit, confidence: float) -> Table:
    headings = ("Fitted", "Curve, lower", "Curve, upper", "Prediction, lower", "Prediction, upper")
    bands = _bands(found, sample.values[1:], confidence)
    misses = float((sample.values[0] - bands[0]).std()) if found.ss_residual else 0
    has_own_x = len(sample.columns) == 2 and not sample.is_years(1)
    columns = [
        column(sample.label_heading, sample.labels, "text"),
        *([column(sample.columns[1].heading, sample.values[1])] if has_own_x else []),
        column("Observed", sample.values[0], spread=misses),
        *(column(heading, values, spread=misses) for heading, values in zip(headings, bands, strict=True)),
        column(_residual_label(found), found.residuals),
    ]
    return Table(
        "Fitted values", columns, f"{format_percent(confidence)} intervals: for the curve, and for a new observation."
    )


def regression_plots(sample: Sample, found: Fit, origin: float | None, confidence: float) -> list[Plot]:
    y, n = sample.columns[0], len(sample)
    fitted = found.unscaled(found.at(sample.values[1:])[0])
    if len(sample.columns) == 2:
        x = np.linspace(sample.values[1].min(), sample.values[1].max(), 200)
        curve, low, high, lowest, highest = _bands(found, x[None], confidence)
        x = x + (origin or 0)
        marks = [
            Marks("band", f"{format_percent(confidence)} for a new observation", x, lowest, highest, colour=None),
            Marks("band", f"{format_percent(confidence)} for the curve", x, low, high, colour=1),
            Marks("points", y.name, sample.values[1] + (origin or 0), sample.values[0]),
            Marks("line", "Fitted", x, curve, colour=1),
        ]
        across = sample.axis_of(1) if origin is None else sample.axis
        first = Plot("Fitted curve", across, Axis(y.heading), marks)
    else:
        ends = np.array([fitted.min(), fitted.max()])
        marks = [Marks("dashes", "", ends, ends, colour=None), Marks("points", "", fitted, sample.values[0])]
        first = Plot("Observed against fitted", Axis(f"Fitted {y.heading}"), Axis(y.heading), marks)
    residual, zero = Axis(_residual_label(found)), [Guide("y", 0)]
    # Blom's scores.
    scores = special.ndtri((np.arange(1, n + 1) - 0.375) / (n + 0.25))
    normal = [
        Marks("dashes", "", scores[[0, -1]], scores[[0, -1]] * found.residuals.std(ddof=1), colour=None),
        Marks("points", "", scores, np.sort(found.residuals)),
    ]
    by_fitted, in_order = ([Marks("points", "", each, found.residuals)] for each in (fitted, sample.positions))
    return [
        first,
        Plot("Residuals against fitted", Axis(f"Fitted {y.heading}"), residual, by_fitted, zero),
        Plot("Residuals in order", sample.axis, residual, in_order, zero),
        Plot("Residuals against a normal curve", Axis("Normal score"), residual, normal),
    ]
