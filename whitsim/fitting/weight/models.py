"""The likelihoods of weight and of batch fecundity at length.

The weight or the batch y of a fish of length l is normal about a curve μ(l), with a standard deviation sd:

    ln L = Σ { −(y − μ)² / (2 sd²) − ln sd − ½ ln 2π }

With lognormal errors, y and μ are replaced by their logarithms and ln y is subtracted, so that the fit of weight is
the usual straight line on logarithms. `NormalLikelihood` in `fitting.core.models` computes the terms.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from whitsim.arrays import Floats
from whitsim.fitting.core.models import Fixed, Model, Parameter, Rows, curve_model, error_model, root_mean_square

ISOMETRIC = 3.0
"""The exponent of weight on length in a fish that keeps its shape as it grows."""

_ANY_ROWS = {"x": np.ones(1), "y": np.ones(1)}


def weight_model(sample: Rows, errors: str, length_unit: str | None, weight_unit: str | None) -> Model:
    """Return the model μ = alpha l^beta (McGarvey and Fowler 2002, Eq. 6), with one of the core's error models."""
    usual_errors = error_model(errors, sample, length_unit or "", weight_unit or "")

    def proportional_start(rows: Rows, mean: Floats, fixed: Fixed) -> dict[str, float]:
        """Weights scatter so much more in big fish that the same standard deviation for all is a poor start."""
        if {"s0", "s1"} & set(fixed):
            return usual_errors.start(rows, mean, fixed)
        return {"s0": 0.0, "s1": root_mean_square((rows["y"] - mean) / rows["x"])}

    unit = f"{weight_unit} per {length_unit}^beta" if length_unit and weight_unit else ""
    return curve_model(
        "power",
        lambda values, rows: values["alpha"] * rows["x"] ** values["beta"],
        [Parameter("alpha", "Factor", unit), Parameter("beta", "Exponent", low=-20, high=20, scale=1)],
        _weight_starts,
        replace(usual_errors, start=proportional_start) if errors == "linear" else usual_errors,
    )


def _weight_starts(rows: Rows, fixed: Fixed) -> Iterator[dict[str, float]]:
    """Start from the slope of a line on logarithms, and from isometric growth."""
    x, y = np.log(rows["x"]), np.log(rows["y"])
    slope = float(np.polyfit(x, y, 1)[0]) if np.ptp(x) else ISOMETRIC
    for beta in [fixed["beta"]] if "beta" in fixed else [min(max(slope, -10), 10), ISOMETRIC]:
        yield {"alpha": math.exp(np.mean(y - beta * x)), "beta": beta}


def fecundity_model(sample: Rows, length_unit: str | None) -> Model:
    """Return the model μ = intercept + slope l, with one standard deviation at every length."""
    steepest = float(sample["y"].max() / (np.ptp(sample["x"]) or sample["x"].max()))
    return curve_model(
        "line",
        lambda values, rows: values["intercept"] + values["slope"] * rows["x"],
        [
            Parameter("intercept", "Intercept", "eggs", scale=steepest * sample["x"].max(), has_relative_error=False),
            Parameter("slope", "Slope", f"eggs per {length_unit}" if length_unit else "", scale=steepest),
        ],
        _fecundity_starts,
        error_model("normal", sample, length_unit or "", "eggs"),
    )


def _fecundity_starts(rows: Rows, fixed: Fixed) -> Iterator[dict[str, float]]:
    yield {"intercept": float(rows["y"].mean() - fixed.get("slope", 0) * rows["x"].mean()), "slope": 0.0}


def weight_labels(options: Mapping[str, str]) -> list[tuple[str, str]]:
    """Return the name and label of each parameter of weight under the chosen errors, before there are any data."""
    return [(each.name, each.label) for each in weight_model(_ANY_ROWS, options["errors"], None, None).parameters]


def fecundity_labels(options: Mapping[str, str]) -> list[tuple[str, str]]:
    return [(each.name, each.label) for each in fecundity_model(_ANY_ROWS, None).parameters]
