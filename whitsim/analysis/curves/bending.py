"""Least squares for the two curves that no change of scale makes straight, with no starting values needed.

A design is [row, 1 + variable]: ones, then the standardised variables z.
"""

from collections.abc import Callable

import numpy as np
from scipy import optimize
from scipy.linalg import lapack

from whitsim.arrays import Floats
from whitsim.errors import InputError

# From parameters and a design, the curve's values and their derivatives [row, parameter].
Curve = Callable[[Floats, Floats], tuple[Floats, Floats]]

_RATES = np.sinh(np.linspace(-4.5, 4.5, 45))
_MOST_SCANNED = 2_000


def line(parameters: Floats, design: Floats) -> tuple[Floats, Floats]:
    """θ₀ + θ·z"""
    return design @ parameters, design


def exponential(parameters: Floats, design: Floats) -> tuple[Floats, Floats]:
    """θ₀ exp(θ·z), in which θ₀ may be negative."""
    growth = np.exp(np.minimum(design[:, 1:] @ parameters[1:], 200))
    values = parameters[0] * growth
    derivatives = design * values[:, None]
    derivatives[:, 0] = growth
    return values, derivatives


def log_of_line(parameters: Floats, design: Floats) -> tuple[Floats, Floats]:
    """ln(θ₀ + θ·z). Where the line is not above 0 it is so far out that the search turns back."""
    heights = np.maximum(design @ parameters, 1e-130)
    return np.log(heights), design / heights[:, None]


def exponential_start(y: Floats, design: Floats) -> tuple[Floats, Floats]:
    """The best of a scan of rates, so that the search starts in the deepest valley; and a better origin for z.

    About the middle of the large values, θ₀ hardly depends on the rates, however steep the curve.
    """
    every = max(1, len(y) // _MOST_SCANNED)
    y, design = y[::every], design[::every]
    z, directions = design[:, 1:], [np.ones(1)]
    if z.shape[1] > 1:
        targets = (y, np.log(np.maximum(np.abs(y), 1e-6 * np.abs(y).max() or 1)))
        slopes = (np.linalg.lstsq(design, target)[0][1:] for target in targets)
        directions = [each / ((z @ each).std() or 1) for each in slopes]
    rates = (_RATES[:, None, None] * directions).reshape(-1, z.shape[1])
    powers = rates @ z.T
    shapes = np.exp(powers - powers.max(axis=1, keepdims=True))
    best = int(((shapes @ y) ** 2 / np.einsum("ij,ij->i", shapes, shapes)).argmax())
    weights = shapes[best] ** 2
    origin = weights @ z / weights.sum()
    shape = np.exp((z - origin) @ rates[best])
    return np.array([shape @ y / (shape @ shape), *rates[best]]), origin


def log_of_line_start(y: Floats, design: Floats) -> Floats:
    """The line with the least relative errors, or a level one if that is better or is not above 0 throughout."""
    logs, relative = np.log(y), design / y[:, None]
    level = np.zeros(design.shape[1])
    level[0] = np.exp(logs.sum() / len(y))
    _, sloped, failed = lapack.dposv(relative.T @ relative, relative.sum(axis=0))
    if failed or (heights := design @ sloped).min() <= 0:
        return level
    misses, spread = logs - np.log(heights), logs - np.log(level[0])
    shift = misses.sum() / len(y)
    return np.asarray(sloped * np.exp(shift)) if misses @ misses - len(y) * shift**2 < spread @ spread else level


def solve(curve: Curve, target: Floats, design: Floats, start: Floats) -> Floats:
    """Newton's steps nearly always do, from so good a start. Where they stray, Levenberg–Marquardt goes first."""
    found = _newton(curve, target, design, start)
    if found is None:
        nearer = optimize.leastsq(
            lambda each: curve(each, design)[0] - target,
            start,
            Dfun=lambda each: curve(each, design)[1],
            ftol=1e-12,
            maxfev=100 * len(start),
            full_output=True,
        )[0]
        found = _newton(curve, target, design, nearer)
    if found is None:
        raise InputError(
            "no curve of this form fits best, as when nearly every value is 0 or one dwarfs the rest; "
            "try another form or scale"
        )
    return found


def _newton(curve: Curve, target: Floats, design: Floats, parameters: Floats) -> Floats | None:
    """None unless the steps go downhill and shrink to nothing, which they do only at a true minimum."""
    least, rounding = np.inf, 1e-24 * float(target @ target)
    for _ in range(12):
        values, derivatives = curve(parameters, design)
        residuals = target - values
        if not (squares := float(residuals @ residuals)) <= least * (1 + 1e-9) + rounding:
            return None
        if curve is exponential:
            bends = (design.T * (residuals * derivatives[:, 0])) @ design
            bends[0, 0] = 0
            bends[1:, 1:] *= parameters[0]
            hessian = derivatives.T @ derivatives - bends
        else:
            hessian = (derivatives.T * (1 + residuals)) @ derivatives
        _, step, failed = lapack.dposv(hessian, residuals @ derivatives)
        if failed:
            return None
        least, parameters = squares, parameters + step
        level, *slopes = map(abs, parameters.tolist())
        sizes = [level, *(slope + (1 if curve is exponential else level) for slope in slopes)]
        if all(abs(move) <= 1e-7 * size for move, size in zip(step.tolist(), sizes, strict=True)):
            return parameters
    return None
