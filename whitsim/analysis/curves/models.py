"""The four forms of curve, and the equations by which they are fitted.

    linear       y = a + b x
    exponential  y = a exp(b x)
    power        y = a x^b
    logarithmic  y = a + b ln x

Each has a term for every x, and is fitted either to y or to ln y. The fit is in z, which is x or ln x centred and
scaled, and its parameters θ are then carried back to a and b. In z, the eight cases come to three equations:

                         fitted to y       fitted to ln y
    linear, logarithmic  θ₀ + θ·z          ln(θ₀ + θ·z)
    exponential, power   θ₀ exp(θ·z)       θ₀ + θ·z

A design matrix is [row, term]: a column of ones, and then each z.
"""

from collections.abc import Callable

import numpy as np

from whitsim.arrays import Floats

MOST_PIECES = 4
"""A series can be divided into this many pieces, each with a curve of its own."""
FORMS_IN_LOG_X = ("power", "logarithmic")
MULTIPLICATIVE_FORMS = ("exponential", "power")

Equation = Callable[[Floats, Floats], tuple[Floats, Floats]]
"""From the parameters and a design matrix, it gives the curve's values and their Jacobian [row, parameter]."""

_TRIAL_RATES = np.sinh(np.linspace(-4.5, 4.5, 45))
_MOST_ROWS_SCANNED = 2_000


def linear_equation(parameters: Floats, design: Floats) -> tuple[Floats, Floats]:
    """Evaluate θ₀ + θ·z."""
    return design @ parameters, design


def exponential_equation(parameters: Floats, design: Floats) -> tuple[Floats, Floats]:
    """Evaluate θ₀ exp(θ·z), in which θ₀ may be negative."""
    growth = np.exp(np.minimum(design[:, 1:] @ parameters[1:], 200))
    values = parameters[0] * growth
    jacobian = design * values[:, None]
    jacobian[:, 0] = growth
    return values, jacobian


def log_of_linear_equation(parameters: Floats, design: Floats) -> tuple[Floats, Floats]:
    """Evaluate ln(θ₀ + θ·z). Where the line is not above 0, the value is so far out that the optimiser turns back."""
    line = np.maximum(design @ parameters, 1e-130)
    return np.log(line), design / line[:, None]


def equation_for(form: str, scale: str) -> Equation:
    if form in MULTIPLICATIVE_FORMS:
        return linear_equation if scale == "log" else exponential_equation
    return log_of_linear_equation if scale == "log" else linear_equation


def exponential_start(y: Floats, design: Floats) -> tuple[Floats, Floats]:
    """Return starting values for the exponential equation, and the origin of z to which they refer.

    They are the best of a scan of rates, so that the optimiser starts near the global minimum. The origin is amid the
    large values, where θ₀ hardly depends on the rates, however steep the curve.
    """
    stride = max(1, len(y) // _MOST_ROWS_SCANNED)
    y, design = y[::stride], design[::stride]
    z, directions = design[:, 1:], [np.ones(1)]
    if z.shape[1] > 1:
        # With several variables, the scan follows the slopes of y and those of its logarithm.
        targets = (y, np.log(np.maximum(np.abs(y), 1e-6 * np.abs(y).max() or 1)))
        slopes = (np.linalg.lstsq(design, target)[0][1:] for target in targets)
        directions = [each / ((z @ each).std() or 1) for each in slopes]
    rates = (_TRIAL_RATES[:, None, None] * directions).reshape(-1, z.shape[1])
    exponents = rates @ z.T
    shapes = np.exp(exponents - exponents.max(axis=1, keepdims=True))
    explained = (shapes @ y) ** 2 / np.einsum("ij,ij->i", shapes, shapes)
    best = int(explained.argmax())
    weights = shapes[best] ** 2
    origin = weights @ z / weights.sum()
    shape = np.exp((z - origin) @ rates[best])
    return np.array([shape @ y / (shape @ shape), *rates[best]]), origin


def log_of_linear_start(y: Floats, design: Floats) -> Floats:
    """Start from the line with the least relative errors, unless a level line is better or that one reaches 0."""
    logs = np.log(y)
    level = np.zeros(design.shape[1])
    level[0] = np.exp(logs.mean())
    sloped = np.linalg.lstsq(design / y[:, None], np.ones(len(y)))[0]
    line = design @ sloped
    if line.min() <= 0:
        return level
    residuals = logs - np.log(line)
    return np.asarray(sloped * np.exp(residuals.mean())) if residuals.var() < logs.var() else level
