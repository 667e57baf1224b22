"""A way round the ridges of the seasonal and generalised curves.

In linf, k, t0 and r the likelihood is a long, bent ridge, and with u near 1 it has a ledge in every year of t0. In
Schnute's parameters the same curves have neither. So the search is made in those, and its summit is the start.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import exprel

from whitsim.arrays import Floats
from whitsim.fitting.core.maximising import highest
from whitsim.fitting.core.model import Model, Parameter, Rows, Values
from whitsim.fitting.core.problem import Problem
from whitsim.fitting.core.spreads import Spread, curve_model
from whitsim.fitting.growth import equations
from whitsim.progress import Progress

_GAMMAS: dict[str, Callable[[float], float]] = {"generalised": lambda r: 1 / r, "richards": lambda r: -r}
"""Schnute's gamma from r and, as each is its own inverse, r from gamma."""


def with_detour(model: Model, mean: Callable[[Values, Rows], Any], spread: Spread, year: float) -> Model:
    gamma_of = _GAMMAS.get(model.name)

    def as_schnute(values: Mapping[str, float]) -> dict[str, float]:
        renamed = {name: value for name, value in values.items() if name not in ("k", "r")}
        if "k" in values:
            renamed["kappa"] = values["k"]
        if gamma_of is None or "r" in values:
            renamed["gamma"] = gamma_of(values["r"]) if gamma_of else 1
        # The seasonal spread has a term in t0, which is 0 on the way.
        if spread.name == "seasonal" and "t0" in values:
            renamed["s0"] -= 12 * values["s1"] * equations.season({**values, "t0": 0.0}, values["t0"], year)
        return {**renamed, "t0": 0.0}

    def detour(
        rows: Rows,
        counts: Floats | None,
        fixed: Mapping[str, float],
        starts: Sequence[Values],
        progress: Progress | None,
    ) -> Values | None:
        ends = np.array([rows["x"].min(), rows["x"].max()])
        if {"linf", "t0"} & set(fixed) or ends[0] == ends[1] or (spread.name == "seasonal" and "s0" in fixed):
            return None

        def twin_mean(values: Values, rows: Rows) -> Any:
            ages = _seasoned(values, ends[0], year), _seasoned(values, ends[1], year)
            return equations.schnute(values, _seasoned(values, rows["x"], year), year, ages)

        twin = curve_model(model.name, twin_mean, _parameters(model, gamma_of), model.starts, spread)[0]
        problem, points = Problem(twin, rows, as_schnute(fixed), counts=counts), []
        for start in starts:
            l1, l2 = mean(start, {"x": ends})
            points.append(problem.point_of([{**as_schnute(start), "l1": max(l1, rows["y"].min() / 10), "l2": l2}]))
        summit = highest(problem, points, progress, tolerance=1e-6)
        if summit.log_likelihood == -math.inf:
            return None
        values = problem.values_in(summit.point)
        own = _returned(values, model, ends, year)
        if spread.name == "seasonal":
            own["s0"] += 12 * values["s1"] * equations.season(values, own["t0"], year)
        return own

    return replace(model, detour=detour)


def _seasoned(values: Values, age: Any, year: float) -> Any:
    """The age at which a fish with no season would be as long."""
    return age + year * values["u"] / (2 * math.pi) * np.sin(2 * math.pi / year * (age - values["omega"]))


def _parameters(model: Model, gamma_of: Callable[[float], float] | None) -> list[Parameter]:
    top, rate = model.parameter("linf"), model.parameter("k")
    low, high = sorted(map(gamma_of, (model.parameter("r").low, model.parameter("r").high))) if gamma_of else (1, 1)
    return [
        Parameter("l1", "", "", top.low, top.high),
        Parameter("l2", "", "", top.low, top.high),
        Parameter("kappa", "", "", rate.high / 10_000, rate.high, rate.high / 300),
        Parameter("gamma", "", "", low, high, 1),
        model.parameter("u"),
        model.parameter("omega"),
        Parameter("t0", "", scale=1),
    ]


def _returned(values: dict[str, float], model: Model, ends: Any, year: float) -> dict[str, float]:
    """In the model's own parameters. With no asymptote, it is the furthest that the search allows."""
    ages = _seasoned(values, ends[0], year), _seasoned(values, ends[1], year)
    found, gamma, k = equations.schnute_landmarks(values, year, ages), values["gamma"], values["kappa"]
    linf = np.fmin(found["linf"], model.parameter("linf").high)
    # Where (L2/linf)^gamma = 1 − gamma × exp(−k × (age − origin)), as in Richards's curve.
    fall = math.log(values["l2"] / linf)
    origin = ages[1] + year / k * np.log(-fall * exprel(gamma * fall))
    if model.name != "richards":
        origin += year / k * math.log(gamma)
    near = origin + year * np.linspace(-2, 2, 8001)
    misses = _seasoned(values, near, year) - origin
    crossings = np.flatnonzero(np.diff(misses > 0) & (misses[1:] > 0))
    place = crossings[np.abs(near[crossings]).argmin()] if len(crossings) else 0
    t0 = float(np.interp(0, misses[place : place + 2], near[place : place + 2]))
    own = {**values, "linf": float(linf), "k": k, "t0": t0}
    if model.name in _GAMMAS:
        own["r"] = _GAMMAS[model.name](gamma)
    return own
