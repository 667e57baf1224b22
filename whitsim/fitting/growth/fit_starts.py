"""Starting values for the growth curves, in any units.

For a given k and season, some power of length is a straight line in exp(−k × age) for every curve but the two-phase.
So a grid of k, seasons and powers gives the other parameters by regression, and the best of these are the starts.
The curves that have a season are then searched in Schnute's parameters, which brings them near the maximum.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from scipy.special import exprel

from whitsim.arrays import Floats
from whitsim.fitting.core.fit import multi_start
from whitsim.fitting.core.models import ErrorModel, Fixed, Model, Parameter, Rows, Values, curve_model
from whitsim.fitting.core.problem import Problem
from whitsim.fitting.growth.data import AgedFish
from whitsim.fitting.growth.models import (
    SCHNUTE_CASES,
    SEASONAL,
    VON_BERTALANFFY_FAMILY,
    GrowthCurve,
    growth_curve,
    schnute,
    schnute_landmarks,
    season,
    transfer_length,
)
from whitsim.progress import Progress

Start = dict[str, float]
Family = list[Start]
"""Starts that have the same season and shape, and differ in k."""

_MOST_CLASSES = 300
_RATES = np.geomspace(0.15, 40, 12)
"""The grid of k × the span of the ages."""


def starting_values(name: str, fish: AgedFish, rows: Rows, fixed: Fixed) -> list[Start]:
    """Return a few starts for a curve's parameters on some rows of the fish, the likeliest first."""
    curve, classes = growth_curve(name, fish), _AgeClasses.of(rows, fish.year)
    fixed = {**fixed, **SCHNUTE_CASES.get(name, {})}
    if name in SCHNUTE_CASES:
        families = _schnute_families(classes, fixed, fish.reference_ages)
    elif name == "two-phase":
        families = _two_phase_families(classes, fixed)
    else:
        families = _asymptotic_families(name, classes, fixed)
    return _ranked_starts(families, curve, classes, fixed)[: 3 if len(curve.parameters) <= 3 else 5]


class _GridCurve(NamedTuple):
    k: float
    linf: float
    origin: float
    """The time, in years, at which what is left to grow is 1 on the scale of the power. For a power of 1 it is t0."""


@dataclass(frozen=True, eq=False)
class _AgeClasses:
    """The mean length in each narrow class of age."""

    age: Floats
    length: Floats
    count: Floats
    year: float

    @classmethod
    def of(cls, rows: Rows, year: float) -> "_AgeClasses":
        ages, classes = np.unique(rows["x"], return_inverse=True)
        if len(ages) > _MOST_CLASSES:
            classes = classes * _MOST_CLASSES // len(ages)
        count = np.bincount(classes).astype(float)
        return cls(np.bincount(classes, rows["x"]) / count, np.bincount(classes, rows["y"]) / count, count, year)

    def __getitem__(self, which: slice) -> "_AgeClasses":
        return _AgeClasses(self.age[which], self.length[which], self.count[which], self.year)

    @property
    def span(self) -> float:
        return float(np.ptp(self.age)) or self.year

    @property
    def rates(self) -> Floats:
        """The values of k to try."""
        return _RATES * self.year / self.span

    def sum_of_squares(self, lengths: Floats) -> float:
        total = float(self.count @ (self.length - lengths) ** 2)
        return total if math.isfinite(total) else math.inf

    def regressions(self, years: Floats, power: float, rates: Floats) -> Iterator[_GridCurve]:
        """Regress a power of length on exp(−k × years), for each k. A power of 0 stands for the logarithm."""
        longest = self.length.max()
        y = np.log(self.length) if power == 0 else (self.length / longest) ** power / power
        root_weights = np.sqrt(self.count) * (self.length / longest) ** (1 - power)
        x = np.exp(-np.outer(rates, years - years.min()))
        designs = np.stack([np.ones_like(x), x], axis=-1) * root_weights[:, None]
        intercept, slope = (np.linalg.pinv(designs) @ (y * root_weights)).T
        linf = np.exp(intercept) if power == 0 else longest * (intercept * power) ** (1 / power)
        left = -slope if power == 0 else -slope / (intercept * power)
        for curve in map(_GridCurve, rates, linf, years.min() + np.log(left) / rates):
            if np.isfinite(curve).all() and curve.linf > 0:
                yield curve
        # Where length falls, or rises ever faster, no line gives an asymptote, so some plain curves are added.
        lead = 0.5 + max(math.log(power), 0) if power > 0 else 0
        for rate in rates[::3]:
            yield _GridCurve(rate, 1.1 * longest, years.min() - lead / rate)

    def best_von_bertalanffy(self) -> _GridCurve:
        years = self.age / self.year
        curves = self.regressions(years, 1, self.rates[:8])
        return min(curves, key=lambda each: self.sum_of_squares(-each.linf * np.expm1(-each.k * (years - each.origin))))


def _asymptotic_families(name: str, classes: _AgeClasses, fixed: Fixed) -> Iterator[Family]:
    """Yield a family for each season and shape. Each shape comes with the power of length that makes it straight."""
    shapes: list[tuple[float, Start]] = [({"gompertz": 0, "logistic": -1}.get(name, 1), {})]
    if name == "generalised":
        shapes = [(1 / r, {"r": r}) for r in _fixed_or(fixed, "r", [1.0, 3.0, 0.5])]
    elif name == "richards":
        shapes = [(-r, {"r": r}) for r in _fixed_or(fixed, "r", [-1.0, 0.0, 1.0, -2.0])]
    seasons: list[Start] = [{}]
    if name in SEASONAL:
        peaks = _fixed_or(fixed, "omega", (np.arange(6) + 0.5) / 6 * classes.year)
        seasons = [{"u": fixed.get("u", 0.7), "omega": omega} for omega in peaks]
    rates = _fixed_or(fixed, "k", classes.rates)

    def years_of_growth(age: Floats, swing: Start) -> Floats:
        return np.asarray(age / classes.year + season({**swing, "t0": 0.0}, age, classes.year))

    for (power, shape), swing in product(shapes, seasons):
        ks, linfs, origins = np.array(list(classes.regressions(years_of_growth(classes.age, swing), power, rates))).T
        if name in VON_BERTALANFFY_FAMILY:
            origins = origins + math.log(power) / ks
        # t0 is the age that has so many years of growth, and it lies within a season of that number.
        near = classes.year * (origins[:, None] + np.linspace(-0.5, 0.5, 41))
        t0s = near[np.arange(len(near)), np.abs(years_of_growth(near, swing) - origins[:, None]).argmin(axis=1)]
        yield [{"k": k, "linf": linf, "t0": t0, **swing, **shape} for k, linf, t0 in zip(ks, linfs, t0s, strict=True)]


def _schnute_families(classes: _AgeClasses, fixed: Fixed, ages: tuple[float, float]) -> Iterator[Family]:
    """Yield a family for each gamma. Each kappa is tried with l1 and l2 from a regression, and from the data."""
    longest = classes.length.max()
    years = (np.array([*ages, *classes.age]) - classes.age.min()) / classes.year
    for gamma in _fixed_or(fixed, "gamma", [1.0, 0.0, -1.0, 2.5]):
        y = np.log(classes.length / longest) if gamma == 0 else (classes.length / longest) ** gamma
        weights = np.sqrt(classes.count) * (classes.length / longest) ** (1 - gamma)
        least = 1e-3**gamma if gamma > 0 else 0.01
        family = []
        for kappa in _fixed_or(fixed, "kappa", [-classes.year / classes.span, *classes.rates]):
            x = np.column_stack([np.ones(len(years)), np.exp(np.minimum(-kappa * years, 50)) if kappa else years])
            ends = x[:2] @ np.linalg.lstsq(x[2:] * weights[:, None], y * weights)[0]
            lengths = longest * (np.exp(ends) if gamma == 0 else np.maximum(ends, least) ** (1 / gamma))
            for l1, l2 in (lengths, np.interp(ages, classes.age, classes.length)):
                family.append({"l1": l1, "l2": l2, "kappa": kappa, "gamma": gamma})
        yield family


def _two_phase_families(classes: _AgeClasses, fixed: Fixed) -> Iterator[Family]:
    """Yield a family for each age of transference, from a von Bertalanffy curve on each side of it."""
    year, count = classes.year, len(classes.age)
    for transfer in _fixed_or(fixed, "t_transfer", transfer_ages(classes.age, 6)):
        split = int(np.clip(np.searchsorted(classes.age, transfer), 2, max(count - 3, 2)))
        young = classes[: split + 1].best_von_bertalanffy()
        old = classes[min(split, count - 1) :].best_von_bertalanffy()
        start = {"linf1": young.linf, "k1": young.k, "t01": young.origin * year, "k2": old.k, "t_transfer": transfer}
        length = float(transfer_length(start, year))
        linf2 = max(old.linf, 1.02 * length)
        joined = {**start, "linf2": linf2, "t02": transfer}
        yield [joined, {**joined, "t02": year * (old.origin + math.log(old.linf / (linf2 - length)) / old.k)}]


def transfer_ages(ages: Floats, count: int) -> Floats:
    """Return ages of transference to try, closer where fish are many. Each has at least three ages on either side."""
    distinct = np.unique(ages)
    low, high = distinct[min(2, len(distinct) - 1)], distinct[max(len(distinct) - 3, 0)]
    inner, shares = np.clip(ages, low, high), np.linspace(0, 1, count)
    return np.asarray(np.unique((2 * np.quantile(inner, shares) + low + shares * (high - low)) / 3))


def _fixed_or(fixed: Fixed, name: str, grid: Sequence[float] | Floats) -> Floats:
    return np.asarray([fixed[name]] if name in fixed else grid, dtype=float)


def _ranked_starts(families: Iterator[Family], curve: GrowthCurve, classes: _AgeClasses, fixed: Fixed) -> list[Start]:
    """Return the best start of each family, the best family first, and then a few more from that family."""
    ranked = []
    for family in families:
        starts = [{**start, **fixed} for start in family]
        table = {name: np.array([start[name] for start in starts])[:, None] for name in starts[0]}
        lengths = curve.equation(table, classes.age, classes.year)
        if "linf" in table and "linf" not in fixed:
            # Each curve is scaled to pass as near to the lengths as it can.
            factors = (lengths @ (classes.count * classes.length)) / (lengths**2 @ classes.count)
            lengths *= factors[:, None]
            starts = [{**start, "linf": start["linf"] * each} for start, each in zip(starts, factors, strict=True)]
        squares = np.array([classes.sum_of_squares(each) for each in lengths])
        # A curve that gives some fish no length suits few error models, so it is chosen only if all do that.
        if_positive = np.where(lengths.min(axis=1) > 0.1 * classes.length.min(), squares, math.inf)
        best = if_positive.argmin() if np.isfinite(if_positive).any() else squares.argmin()
        others = [starts[squares.argmin()], starts[len(starts) // 4], *starts[-2:-1]]
        ranked.append((squares[best], starts[best], others))
    ranked.sort(key=lambda each: each[0])
    return [*(best_start for _, best_start, _ in ranked), *ranked[0][2]]


_GAMMA_OF_R: dict[str, Callable[[float], float]] = {"generalised": lambda r: 1 / r, "richards": lambda r: -r}
"""Schnute's gamma from a curve's r. Each function is its own inverse, and so gives r from gamma too."""


@dataclass(frozen=True, eq=False)
class SchnuteReparameterisation:
    """A first search of a seasonal curve, made in Schnute's parameters.

    In linf, k, t0 and r the likelihood is a long, bent ridge, and with u near 1 it has a ledge in every year of t0. In
    l1, l2, kappa and gamma the same curves have neither. So the maximum is found in those, and then converted.
    """

    model: Model
    errors: ErrorModel
    year: float

    def search(
        self, rows: Rows, counts: Floats | None, fixed: Fixed, starts: Sequence[Values], progress: Progress | None
    ) -> Values | None:
        """Return values near the maximum, or None if the fixed values cannot be held in Schnute's parameters."""
        ends = np.array([rows["x"].min(), rows["x"].max()])
        if {"linf", "t0"} & set(fixed) or ends[0] == ends[1] or (self.errors.name == "seasonal" and "s0" in fixed):
            return None

        def mean(values: Values, rows: Rows) -> Any:
            ages = self._growth_age(values, ends[0]), self._growth_age(values, ends[1])
            return schnute(values, self._growth_age(values, rows["x"]), self.year, ages)

        reparameterised = curve_model(self.model.name, mean, self._parameters(), self.model.starts, self.errors)
        problem, points = Problem(reparameterised, rows, self._to_schnute(fixed), counts=counts), []
        for start in starts:
            l1, l2 = self.model.likelihood.mean(start, {"x": ends})
            points.append(
                problem.point_of([{**self._to_schnute(start), "l1": max(l1, rows["y"].min() / 10), "l2": l2}])
            )
        optimum = multi_start(problem, points, progress, tolerance=1e-6)
        if optimum.log_likelihood == -math.inf:
            return None
        return self._from_schnute(problem.values_in(optimum.point), ends)

    def _growth_age(self, values: Values, age: Any) -> Any:
        """Return the age at which a fish with no season would be as long."""
        year = self.year
        return age + year * values["u"] / (2 * math.pi) * np.sin(2 * math.pi / year * (age - values["omega"]))

    def _parameters(self) -> list[Parameter]:
        linf, k = self.model.parameter("linf"), self.model.parameter("k")
        least_gamma = most_gamma = 1.0
        if gamma_of := _GAMMA_OF_R.get(self.model.name):
            r = self.model.parameter("r")
            least_gamma, most_gamma = sorted([gamma_of(r.low), gamma_of(r.high)])
        return [
            Parameter("l1", "", low=linf.low, high=linf.high),
            Parameter("l2", "", low=linf.low, high=linf.high),
            Parameter("kappa", "", low=k.high / 10_000, high=k.high, scale=k.high / 300),
            Parameter("gamma", "", low=least_gamma, high=most_gamma, scale=1),
            self.model.parameter("u"),
            self.model.parameter("omega"),
            Parameter("t0", "", scale=1),
        ]

    def _to_schnute(self, values: Values) -> dict[str, float]:
        """Convert those of k, r and s0 that are given. t0 is 0 during the search."""
        converted = {name: value for name, value in values.items() if name not in ("k", "r")}
        if "k" in values:
            converted["kappa"] = values["k"]
        if self.model.name not in _GAMMA_OF_R:
            converted["gamma"] = 1
        elif "r" in values:
            converted["gamma"] = _GAMMA_OF_R[self.model.name](values["r"])
        if self.errors.name == "seasonal" and "t0" in values:
            # The seasonal error model has a term in t0, which s0 takes over.
            converted["s0"] -= 12 * values["s1"] * season({**values, "t0": 0.0}, values["t0"], self.year)
        return {**converted, "t0": 0.0}

    def _from_schnute(self, values: dict[str, float], ends: Floats) -> dict[str, float]:
        """Convert back to the model's own parameters. With no asymptote, linf is the greatest that is allowed."""
        year, gamma, k = self.year, values["gamma"], values["kappa"]
        ages = self._growth_age(values, ends[0]), self._growth_age(values, ends[1])
        linf = np.fmin(schnute_landmarks(values, year, ages)["linf"], self.model.parameter("linf").high)
        # The origin is where (l2/linf)^gamma = 1 − gamma × exp(−k × (age − origin)), as in Richards's curve.
        log_share = math.log(values["l2"] / linf)
        origin = ages[1] + year / k * np.log(-log_share * exprel(gamma * log_share))
        if self.model.name != "richards":
            origin += year / k * math.log(gamma)
        # t0 is an age whose growth age is the origin. Where fish shrink there are several, and that nearest 0 is taken.
        near = origin + year * np.linspace(-2, 2, 8001)
        gaps = self._growth_age(values, near) - origin
        crossings = np.flatnonzero(np.diff(gaps > 0) & (gaps[1:] > 0))
        at = crossings[np.abs(near[crossings]).argmin()] if len(crossings) else 0
        t0 = float(np.interp(0, gaps[at : at + 2], near[at : at + 2]))
        converted = {**values, "linf": float(linf), "k": k, "t0": t0}
        if self.model.name in _GAMMA_OF_R:
            converted["r"] = _GAMMA_OF_R[self.model.name](gamma)
        if self.errors.name == "seasonal":
            converted["s0"] += 12 * values["s1"] * season(values, t0, year)
        return converted
