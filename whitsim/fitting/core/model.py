"""How a model is declared: its parameters, the log-likelihood of each row, and where to start looking."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from whitsim.arrays import Floats
from whitsim.progress import Progress

Values = Mapping[str, Any]
"""Each parameter by name: one number or, where groups differ, an array with a number for each row."""
Rows = Mapping[str, Any]
"""The data by name: arrays whose first axis is the rows."""
Starts = Callable[[Rows, Mapping[str, float]], Iterable[Mapping[str, float]]]
Detour = Callable[[Rows, Floats | None, Mapping[str, float], Sequence[Values], Progress | None], Values | None]

_STEP = 1e-5


@dataclass(frozen=True)
class Parameter:
    name: str
    label: str
    unit: str = ""
    low: float = -math.inf
    high: float = math.inf
    scale: float | None = None
    """The size of a large change, in its unit. None for a positive parameter, which is searched on logarithms."""
    spread: bool = False
    """It describes the scatter, and not the mean."""
    relative: bool = True
    """False where 0 is an ordinary value, as for t0, so that an error as a share of the estimate means nothing."""
    period: float | None = None
    """For a phase, which is reported from 0 up to this."""

    def inner(self, value: Any) -> Any:
        """On the scale of the search, where 1 is a large change."""
        if self.scale is not None:
            return value / self.scale
        with np.errstate(divide="ignore"):
            return np.log(np.maximum(value, 0))

    def outer(self, inner: Any) -> Any:
        return np.exp(inner) if self.scale is None else inner * self.scale

    def beside(self, value: Any) -> tuple[Any, Any, Any]:
        """Values just below and above, within the bounds, and the distance between them on the inner scale."""
        if self.scale is None:
            return value * math.exp(-_STEP), value * math.exp(_STEP), 2 * _STEP
        below, above = np.maximum(value - _STEP * self.scale, self.low), value + _STEP * self.scale
        above = np.minimum(above, self.high)
        return below, above, (above - below) / self.scale


Slopes = tuple[Floats, Floats]
"""On the inner scale: the scores [parameter, row], and roots [part, parameter, row] whose products with themselves
sum to the information."""


@dataclass(frozen=True, eq=False)
class Model:
    name: str
    parameters: Sequence[Parameter]
    log_likelihood: Callable[[Values, Rows], Floats]
    """Of each row, with its constants, on the scale of the data. NaN or −inf where the values are impossible."""
    starts: Starts
    """From the rows and the fixed values: a few sets of values, the likeliest first. Each is climbed from."""
    slopes: Callable[[Values, Rows, Sequence[Parameter]], Slopes] | None = None
    """Quicker or surer than differences of the log-likelihood; `Normal.model` supplies it."""
    least_squares: bool = False
    """The errors are normal with one spread, so standard errors and intervals allow for the degrees of freedom."""
    detour: Detour | None = None
    """For a likelihood that is easier to climb in other parameters. From one group's rows, their counts, the fixed
    values and some starts, it gives a start near the top, or None."""

    def parameter(self, name: str) -> Parameter:
        return next(each for each in self.parameters if each.name == name)

    def slopes_at(self, values: Values, rows: Rows, free: Sequence[Parameter]) -> Slopes:
        if self.slopes:
            return self.slopes(values, rows, free)
        scores = np.array([slope(lambda near: self.log_likelihood(near, rows), values, each) for each in free])
        return scores, scores[None]


def labels_of(model: Model) -> list[tuple[str, str]]:
    return [(each.name, each.label) for each in model.parameters]


def slope(function: Callable[[Values], Any], values: Values, parameter: Parameter) -> Any:
    """A central difference, on the parameter's inner scale."""
    below, above, width = parameter.beside(values[parameter.name])
    return (function({**values, parameter.name: above}) - function({**values, parameter.name: below})) / width


def taken(rows: Rows, which: Any) -> dict[str, Any]:
    return {name: column[which] for name, column in rows.items()}
