"""The likelihood of the growth increments of tagged fish, under the seven models of Hampton (1991).

A fish that is released at length l and caught t years later has grown (linf − l)(1 − exp(−k t)). Each fish may have its
own linf, from a normal distribution, and its own k, from a gamma distribution. The increment δ is taken as normal:

    ln L = Σ { −(δ − μ)² / 2v − ½ ln 2πv }                                                            (Eq. 3)
    μ    = (linf − l)(1 − E₁)                                                                         (Eq. 7)
    v    = var_linf (1 − 2E₁ + E₂) + (linf − l)² (E₂ − E₁²) + var_error + var_release E₂              (Eq. 8)

where Eₘ = (1 + m var_k t / k)^(−k² / var_k) is the mean of exp(−m k t) over fish. That is model 7, and each other model
is the same with some of its variances at 0. `increment` gives μ and v, and `NormalLikelihood` in `fitting.core.models`
gives the terms of the sum.

The rows hold δ as "y", l as "release" and t as "years". Aged fish can be added (Eq. 9) as rows that are marked "aged":
each is a fish that has grown from no length since t0, so that "y" is its length and "years" is its age.

The declarations of the fits import this module at start-up, so scipy is loaded only where it is used.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from whitsim.arrays import Floats
from whitsim.fitting.core.models import Fixed, Model, NormalLikelihood, Parameter, Rows, Values, select_rows

CONSTANT_GROWTH = "constant-growth"

_LABELS = {
    "linf": "Mean asymptotic length",
    "k": "Mean growth coefficient",
    "var_linf": "Variance of linf among fish",
    "var_k": "Variance of k among fish",
    "var_error": "Variance of the error",
    "t0": "Age at length 0",
    "var_age_error": "Variance of the error in length at age",
    "growth_rate": "Growth in a year",
    "var_rate": "Variance of that among fish",
}


@dataclass(frozen=True)
class TagModel:
    """One of Hampton's models, which is known by the variances that it has."""

    number: int
    title: str
    variances: tuple[str, ...]
    has_release_error: bool = False

    @property
    def names(self) -> tuple[str, ...]:
        return ("linf", "k", *self.variances)

    @property
    def label(self) -> str:
        return f"{self.number}: {self.title}"

    def is_nested_in(self, other: "TagModel") -> bool:
        """Whether it is the other with fewer variances, so that a likelihood-ratio test can compare them."""
        return self.has_release_error == other.has_release_error and set(self.variances) < set(other.variances)


MODELS = {
    model.number: model
    for model in (
        TagModel(1, "Fabens", ("var_error",)),
        TagModel(2, "linf varies", ("var_linf",)),
        TagModel(3, "linf varies, with error", ("var_linf", "var_error")),
        TagModel(4, "linf varies, with error and release error", ("var_linf", "var_error"), True),
        TagModel(5, "linf and k vary", ("var_linf", "var_k")),
        TagModel(6, "linf and k vary, with error", ("var_linf", "var_k", "var_error")),
        TagModel(7, "linf and k vary, with error and release error", ("var_linf", "var_k", "var_error"), True),
    )
}


def parameter_labels(options: Mapping[str, str]) -> list[tuple[str, str]]:
    """Return the name and label of each parameter of the chosen model."""
    return [(name, _LABELS[name]) for name in MODELS[int(options["model"])].names]


def increment(
    values: Values, release: Floats, years: Floats, var_release: Floats | float = 0.0
) -> tuple[Floats, Floats]:
    """Return μ and v, the mean and variance of the growth of a fish at liberty (Eqs. 7 and 8)."""
    share, var_share = _share_grown(values, years)
    room = values["linf"] - release
    variance = values.get("var_linf", 0.0) * (share**2 + var_share) + var_share * room**2 + values.get("var_error", 0.0)
    return room * share, variance + var_release * ((1 - share) ** 2 + var_share)


def _share_grown(values: Values, years: Floats) -> tuple[Floats, Floats]:
    """Return 1 − E₁ and E₂ − E₁²: the mean and variance of the share of the way to its own linf that a fish grows."""
    k, var_k = values["k"], values.get("var_k", 0.0)
    if np.all(var_k <= (least := 1e-14 * k * k)):
        return -np.expm1(-k * years), np.zeros_like(years)
    var_k = np.maximum(var_k, least)
    shape, scaled_time = k * k / var_k, var_k * years / k
    # The difference E₂ − E₁² would lose every digit as var_k nears 0, so it is found as E₂ (1 − E₁²/E₂).
    excess = -np.expm1(-shape * np.log1p(scaled_time * scaled_time / (1 + 2 * scaled_time)))
    return -np.expm1(-shape * np.log1p(scaled_time)), np.exp(-shape * np.log1p(2 * scaled_time)) * excess


def length_at_age(values: Values, ages: Floats) -> tuple[Floats, Floats]:
    """Return the mean and variance of length at age, which is the growth of a fish of no length from t0 on."""
    error = values.get("var_age_error", values.get("var_error", 0.0))
    return increment({**values, "var_error": error}, np.zeros_like(ages), np.maximum(ages - values["t0"], 0))


def simulated_increments(
    values: Values, release: Floats, years: Floats, var_release: float, correlation: float, random: np.random.Generator
) -> Floats:
    """Draw the recapture length less the measured release length of fish that each have their own linf and k.

    A normal copula correlates the two, so that k keeps its gamma distribution and is never negative.
    """
    from scipy import special

    first, second, measuring, error = random.standard_normal((4, len(release)))
    linf = values["linf"] + np.sqrt(values.get("var_linf", 0.0)) * first
    k: Floats | float = values["k"]
    if (var_k := values.get("var_k", 0.0)) > 1e-14 * values["k"] ** 2:
        rank = special.ndtr(correlation * first + np.sqrt(1 - correlation**2) * second)
        k = special.gammaincinv(values["k"] ** 2 / var_k, rank) * var_k / values["k"]
    true = release + np.sqrt(var_release) * measuring
    recapture = true - (linf - true) * np.expm1(-k * years) + np.sqrt(values.get("var_error", 0.0)) * error
    return np.asarray(recapture - release)


def increment_model(model: TagModel, rows: Rows, var_release: float, unit: str) -> Model:
    """Return the likelihood of one of Hampton's models. The rows only set the scales and bounds of its parameters."""

    def moments(values: Values, rows: Rows) -> tuple[Floats, Floats]:
        if "aged" not in rows:
            return increment(values, rows["release"], rows["years"], var_release)
        aged = rows["aged"]
        years = np.where(aged, np.maximum(rows["years"] - values["t0"], 0), rows["years"])
        error = np.where(aged, values["var_age_error"], values.get("var_error", 0.0))
        return increment({**values, "var_error": error}, rows["release"], years, np.where(aged, 0, var_release))

    return Model(
        f"{model.number}",
        _parameters(model, rows, unit),
        NormalLikelihood(
            lambda values, rows: moments(values, rows)[0],
            lambda values, rows, mean: np.sqrt(moments(values, rows)[1]),
        ),
        lambda rows, fixed: _starts(model, rows, fixed),
        least_squares=model.number == 1 and "aged" not in rows,
    )


def constant_growth_model(model: TagModel, rows: Rows, var_release: float, unit: str) -> Model:
    """Return what a model becomes as k goes to 0 and linf to infinity, so that every fish grows at a steady rate.

    μ = growth_rate t        v = var_rate t² + var_error + var_release
    """

    def sd(values: Values, rows: Rows, mean: Any) -> Any:
        return np.sqrt(values.get("var_rate", 0) * rows["years"] ** 2 + values.get("var_error", 0) + var_release)

    years, squared = rows["years"], f"{unit}²" if unit else ""
    rate = float((years * rows["y"]).sum() / (years * years).sum())
    error = max(float(np.mean((rows["y"] - rate * years) ** 2)), 1e-12 * rate**2)
    start = {"growth_rate": rate, "var_rate": error / float(np.mean(years**2)), "var_error": error}
    has_both = {"var_linf", "var_error"} <= set(model.variances)
    parameters = [Parameter("growth_rate", _LABELS["growth_rate"], unit, scale=abs(rate) or 1.0)]
    if "var_linf" in model.variances:
        parameters.append(_variance("var_rate", squared, start["var_rate"] if has_both else None))
    if "var_error" in model.variances:
        parameters.append(_variance("var_error", squared, error if has_both else None))
    likelihood = NormalLikelihood(lambda values, rows: values["growth_rate"] * rows["years"], sd)
    return Model(CONSTANT_GROWTH, parameters, likelihood, lambda rows, fixed: [start], least_squares=model.number == 1)


# Scales, bounds and starting values


def _variance(name: str, unit: str, scale: float | None) -> Parameter:
    """A variance with a scale may end at 0. A model's only variance cannot, so it is searched on logarithms."""
    return Parameter(name, _LABELS[name], unit, 0 if scale else -math.inf, scale=scale, is_dispersion=name != "var_k")


def _parameters(model: TagModel, rows: Rows, unit: str) -> list[Parameter]:
    tags, squared = _tagged(rows), f"{unit}²" if unit else ""
    rough, longest = _rough_curve(tags, {}), float((rows["release"] + rows["y"]).max())
    k = max(rough["k"], float(tags["y"].sum() / tags["years"].sum()) / longest)
    slowest, fastest = grid_of_k(tags["years"], 2)
    parameters = [
        Parameter("linf", _LABELS["linf"], unit),
        Parameter("k", _LABELS["k"], "per year", low=slowest / 3, high=fastest * 4),
    ]
    if len(model.variances) == 1:
        parameters.append(_variance(model.variances[0], squared, None))
    else:
        # The upper bounds are far beyond any real variance. They end the search of a model that does not suit the data.
        variances = {
            "var_linf": replace(_variance("var_linf", squared, (longest / 3) ** 2), high=(2 * longest) ** 2),
            "var_k": replace(_variance("var_k", "per year²", 2 * k**2), high=30 * k**2),
            "var_error": _variance("var_error", squared, rough["var_error"]),
        }
        parameters += [variances[name] for name in model.variances]
    if "aged" in rows:
        parameters += [
            Parameter("t0", _LABELS["t0"], "years", scale=min(0.3 / k, 3), has_relative_error=False),
            _variance("var_age_error", squared, (longest / 10) ** 2 if "var_linf" in model.variances else None),
        ]
    return parameters


def _tagged(rows: Rows) -> Rows:
    return select_rows(rows, ~rows["aged"]) if "aged" in rows else rows


def grid_of_k(years: Floats, count: int) -> Floats:
    """Return values from a k at which the longest liberty hardly slows growth, to one at which a usual one ends it."""
    return np.geomspace(0.003 / years.max(), 5 / np.median(years[years > 0]), count)


def _rough_curve(rows: Rows, fixed: Fixed) -> dict[str, float]:
    """Return the best of Fabens' curves on a grid of k, as a start. For each k the best linf is a weighted mean."""
    best = (math.inf, 1.0, 1.0)
    for k in [fixed["k"]] if "k" in fixed else grid_of_k(rows["years"], 40):
        share = -np.expm1(-k * rows["years"])
        reached = rows["y"] + rows["release"] * share
        linf = fixed.get("linf", max((share * reached).sum() / (share * share).sum(), 1e-9))
        best = min(best, (float(np.mean((reached - linf * share) ** 2)), float(linf), float(k)))
    mean_square, linf, k = best
    return {"linf": linf, "k": k, "var_error": max(mean_square, 1e-12 * linf**2)}


def _starts(model: TagModel, rows: Rows, fixed: Fixed) -> list[dict[str, float]]:
    """Start from one or two rough curves, each with its scatter divided among the variances in one or two ways."""
    tags = _tagged(rows)
    curves = [_rough_curve(tags, fixed)]
    if model.number > 1 or "aged" in rows:
        # Only for Fabens' model is the rough curve near the maximum. The others may have several maxima.
        longest = float((rows["release"] + rows["y"]).max())
        # From a linf without limit, the search would creep back for hundreds of steps.
        if curves[0]["linf"] > 3 * longest:
            curves = [_rough_curve(tags, {"linf": 3 * longest, **fixed})]
        curves.append(_rough_curve(tags, {"linf": 1.1 * longest, **fixed}))
    starts = []
    for curve in curves:
        squared_share = float(np.mean(np.expm1(-curve["k"] * tags["years"]) ** 2))
        squared_room = float(np.mean((curve["linf"] - tags["release"]) ** 2))
        for due_to_linf in (0.1, 0.7) if len(model.variances) > 1 else (1.0,):
            var_linf = due_to_linf * curve["var_error"] / squared_share
            var_k = min((1 - due_to_linf) * var_linf / squared_room, 0.1) * curve["k"] ** 2
            start = {**curve, "var_linf": var_linf, "var_k": var_k}
            if "aged" in rows:
                start |= _age_start({**start, **fixed}, select_rows(rows, rows["aged"]))
            starts.append(start)
    return starts


def _age_start(values: Values, aged: Rows) -> dict[str, float]:
    """Start t0 from the smaller half of the aged fish, whose lengths say the most about age."""
    shares = np.minimum(aged["y"] / values["linf"], 0.95)
    young = shares <= np.median(shares)
    t0 = float(np.median((aged["years"] + np.log1p(-shares) / values["k"])[young]))
    residuals = aged["y"] + values["linf"] * np.expm1(-values["k"] * np.maximum(aged["years"] - t0, 0))
    return {"t0": t0, "var_age_error": float(np.mean(residuals**2)) + 1e-6 * values["linf"] ** 2}
