"""The tag models as likelihoods. Rows hold the increment "y", "release" and "years".

Where ages are added, a row marked "aged" is a fish that has grown from no length since `t0`: "y" is its length.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from whitsim.arrays import Floats
from whitsim.fitting.core.model import Model, Parameter, Rows, Values, taken
from whitsim.fitting.core.normal import Normal
from whitsim.fitting.tags.models import LABELS, TagModel, increment

CONSTANT_GROWTH = "constant-growth"


def _moments(values: Values, rows: Rows, var_release: float) -> tuple[Floats, Floats]:
    if "aged" not in rows:
        return increment(values, rows["release"], rows["years"], var_release)
    aged = rows["aged"]
    years = np.where(aged, np.maximum(rows["years"] - values["t0"], 0), rows["years"])
    error: Any = np.where(aged, values["var_age_error"], values.get("var_error", 0.0))
    return increment({**values, "var_error": error}, rows["release"], years, np.where(aged, 0, var_release))


def normal_of(var_release: float) -> Normal:
    return Normal(
        lambda values, rows: _moments(values, rows, var_release)[0],
        lambda values, rows, _: np.sqrt(_moments(values, rows, var_release)[1]),
    )


def rates_to_try(years: Floats, count: int) -> Floats:
    """From a k under which the longest liberty hardly slows growth, to one under which a usual liberty ends it."""
    return np.geomspace(0.003 / years.max(), 5 / np.median(years[years > 0]), count)


def _rough(rows: Rows, fixed: Mapping[str, float]) -> dict[str, float]:
    """Fabens' fit on a grid of k, for each of which the best linf is a weighted mean."""
    best = (math.inf, 1.0, 1.0)
    for k in [fixed["k"]] if "k" in fixed else rates_to_try(rows["years"], 40):
        share = -np.expm1(-k * rows["years"])
        reached = rows["y"] + rows["release"] * share
        linf = fixed.get("linf", max((share * reached).sum() / (share * share).sum(), 1e-9))
        best = min(best, (float(np.mean((reached - linf * share) ** 2)), float(linf), float(k)))
    return {"linf": best[1], "k": best[2], "var_error": max(best[0], 1e-12 * best[1] ** 2)}


def _starts(model: TagModel, rows: Rows, fixed: Mapping[str, float]) -> list[dict[str, float]]:
    tags = taken(rows, ~rows["aged"]) if "aged" in rows else rows
    curves = [_rough(tags, fixed)]
    if len(model.variances) > 1 or "aged" in rows:
        longest = float((rows["release"] + rows["y"]).max())
        # From a linf without limit, the search would creep back for hundreds of steps.
        if curves[0]["linf"] > 3 * longest:
            curves = [_rough(tags, {"linf": 3 * longest, **fixed})]
        curves.append(_rough(tags, {"linf": 1.1 * longest, **fixed}))
    starts = []
    for curve in curves:
        squared_share = float(np.mean(np.expm1(-curve["k"] * tags["years"]) ** 2))
        squared_room = float(np.mean((curve["linf"] - tags["release"]) ** 2))
        for part in (0.1, 0.7) if len(model.variances) > 1 else (1.0,):
            var_linf = part * curve["var_error"] / squared_share
            start = {
                **curve,
                "var_linf": var_linf,
                "var_k": min((1 - part) * var_linf / squared_room, 0.1) * curve["k"] ** 2,
            }
            starts.append(start | (_age_start({**start, **fixed}, taken(rows, rows["aged"])) if "aged" in rows else {}))
    return starts


def _age_start(values: Mapping[str, float], aged: Rows) -> dict[str, float]:
    """From the younger fish, whose lengths say the most about age."""
    shares = np.minimum(aged["y"] / values["linf"], 0.95)
    young = shares <= np.median(shares)
    t0 = float(np.median((aged["years"] + np.log1p(-shares) / values["k"])[young]))
    misses = aged["y"] + values["linf"] * np.expm1(-values["k"] * np.maximum(aged["years"] - t0, 0))
    return {"t0": t0, "var_age_error": float(np.mean(misses**2)) + 1e-6 * values["linf"] ** 2}


def _variance(name: str, unit: str, size: float | None) -> Parameter:
    """With a size it may end at 0. Alone in a model it cannot, and is searched on logarithms."""
    return Parameter(name, LABELS[name], unit, 0 if size else -math.inf, scale=size, spread=name != "var_k")


def tag_model(model: TagModel, rows: Rows, var_release: float, unit: str) -> Model:
    """`rows` only set the scales of the search."""
    tags = taken(rows, ~rows["aged"]) if "aged" in rows else rows
    rough, longest = _rough(tags, {}), float((rows["release"] + rows["y"]).max())
    squared, alone = f"{unit}²" if unit else "", len(model.variances) == 1
    k = max(rough["k"], float(tags["y"].sum() / tags["years"].sum()) / longest)
    slowest, fastest = rates_to_try(tags["years"], 2)
    variances = {
        "var_linf": _variance("var_linf", squared, None if alone else (longest / 3) ** 2),
        "var_k": _variance("var_k", "per year²", 2 * k**2),
        "var_error": _variance("var_error", squared, None if alone else rough["var_error"]),
    }
    # Far beyond any real spread. They end the search of a model that does not suit the data.
    for name, high in () if alone else (("var_linf", (2 * longest) ** 2), ("var_k", 30 * k**2)):
        variances[name] = replace(variances[name], high=high)
    parameters = [
        Parameter("linf", LABELS["linf"], unit),
        Parameter("k", LABELS["k"], "per year", low=slowest / 3, high=fastest * 4),
        *(variances[name] for name in model.variances),
    ]
    if "aged" in rows:
        size = (longest / 10) ** 2 if "var_linf" in model.variances else None
        parameters.append(Parameter("t0", LABELS["t0"], "years", scale=min(0.3 / k, 3), relative=False))
        parameters.append(_variance("var_age_error", squared, size))
    return normal_of(var_release).model(
        f"{model.number}",
        parameters,
        lambda some, fixed: _starts(model, some, fixed),
        least_squares=model.number == 1 and "aged" not in rows,
    )


def constant_normal(var_release: float) -> Normal:
    def sd(values: Values, rows: Rows, _: Any) -> Any:
        return np.sqrt(values.get("var_rate", 0) * rows["years"] ** 2 + values.get("var_error", 0) + var_release)

    return Normal(lambda values, rows: values["growth_rate"] * rows["years"], sd)


def constant_model(model: TagModel, rows: Rows, var_release: float, unit: str) -> Model:
    """What the model becomes as k goes to 0 and linf to infinity: every fish grows at a steady rate."""
    years, squared = rows["years"], f"{unit}²" if unit else ""
    rate = float((years * rows["y"]).sum() / (years * years).sum())
    error = max(float(np.mean((rows["y"] - rate * years) ** 2)), 1e-12 * rate**2)
    start = {"growth_rate": rate, "var_rate": error / float(np.mean(years**2)), "var_error": error}
    both = {"var_linf", "var_error"} <= set(model.variances)
    parameters = [Parameter("growth_rate", LABELS["growth_rate"], unit, scale=abs(rate) or 1.0)]
    if "var_linf" in model.variances:
        parameters.append(_variance("var_rate", squared, start["var_rate"] if both else None))
    if "var_error" in model.variances:
        parameters.append(_variance("var_error", squared, error if both else None))
    return constant_normal(var_release).model(CONSTANT_GROWTH, parameters, lambda *_: [start], model.number == 1)
