"""Error models: how the observations scatter about a curve."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from whitsim.arrays import Floats
from whitsim.fitting.core.model import Model, Parameter, Rows, Starts, Values
from whitsim.fitting.core.normal import Normal

_LEAST = 1e-8
"""Of a spread, as a share of the observations' size. Exact data stop here."""


@dataclass(frozen=True, eq=False)
class Spread:
    name: str
    parameters: Sequence[Parameter]
    sd: Callable[[Values, Rows, Any], Any]
    start: Callable[[Rows, Floats, Mapping[str, float]], dict[str, float]]
    """From the rows, a curve's means and the fixed values."""

    @property
    def on_logs(self) -> bool:
        return self.name == "lognormal"


def root_mean_square(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))


def spread_named(name: str, sample: Rows, x_unit: str, y_unit: str) -> Spread:
    size, reach = float(np.abs(sample["y"]).max()) or 1.0, float(np.abs(sample["x"]).max()) or 1.0

    def positive(name: str, label: str, unit: str = "", least: float = _LEAST) -> Parameter:
        return Parameter(name, label, unit, low=least, spread=True)

    def plain(name: str, label: str, unit: str, scale: float) -> Parameter:
        return Parameter(name, label, unit, scale=scale, spread=True)

    if name == "normal":
        return Spread(
            name,
            [positive("sigma", "Standard deviation", y_unit, _LEAST * size)],
            lambda values, rows, mean: values["sigma"],
            lambda rows, mean, fixed: {"sigma": root_mean_square(rows["y"] - mean)},
        )
    if name == "lognormal":
        return Spread(
            name,
            [positive("sigma", "Standard deviation of logarithms")],
            lambda values, rows, mean: values["sigma"],
            lambda rows, mean, fixed: {"sigma": root_mean_square(np.log(rows["y"] / mean))},
        )
    if name == "constant-cv":
        return Spread(
            name,
            [positive("cv", "Standard deviation as a share of the mean")],
            lambda values, rows, mean: values["cv"] * mean,
            lambda rows, mean, fixed: {"cv": root_mean_square(rows["y"] / mean - 1)},
        )
    if name == "allometric":
        return Spread(
            name,
            [positive("s0", "Factor of the spread", least=0), plain("s1", "Exponent of the spread", "", 1)],
            lambda values, rows, mean: values["s0"] * np.exp(values["s1"] * np.log(mean)),
            _allometric_start,
        )
    rate = f"{y_unit} per {x_unit}" if x_unit and y_unit else ""
    return Spread(
        name,
        [plain("s0", "Spread at 0", y_unit, size / 10), plain("s1", "Rise in spread", rate, size / 10 / reach)],
        lambda values, rows, mean: values["s0"] + values["s1"] * rows["x"],
        linear_start,
    )


def _allometric_start(rows: Rows, mean: Floats, fixed: Mapping[str, float]) -> dict[str, float]:
    misses = rows["y"] - mean
    if "s0" in fixed:
        return {"s1": float(np.log(root_mean_square(misses) / fixed["s0"]) / np.log(mean.mean()))}
    exponent = fixed.get("s1", 0.5)
    return {"s0": root_mean_square(misses / mean**exponent), "s1": exponent}


def linear_start(rows: Rows, mean: Floats, fixed: Mapping[str, float]) -> dict[str, float]:
    """Level, unless the spread at 0 is fixed."""
    x, spread = rows["x"], root_mean_square(rows["y"] - mean)
    if "s0" in fixed:
        return {"s1": max((spread - fixed["s0"]) / x.max(), (spread / 10 - fixed["s0"]) / max(x.min(), x.max() / 100))}
    return {"s0": spread - float((fixed.get("s1", 0) * x).min()), "s1": 0.0}


def curve_model(
    name: str, mean: Callable[[Values, Rows], Any], parameters: Sequence[Parameter], starts: Starts, spread: Spread
) -> tuple[Model, Normal]:
    """`starts` need give only the curve's parameters."""

    def with_spread(rows: Rows, fixed: Mapping[str, float]) -> Iterable[Mapping[str, float]]:
        for start in starts(rows, fixed):
            yield {**start, **spread.start(rows, mean({**start, **fixed}, rows), fixed), **fixed}

    normal = Normal(mean, spread.sd, spread.on_logs)
    least_squares = spread.name in ("normal", "lognormal")
    return normal.model(name, [*parameters, *spread.parameters], with_spread, least_squares), normal
