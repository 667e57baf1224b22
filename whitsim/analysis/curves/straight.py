"""Least squares for a straight line or plane."""

from decimal import Decimal, localcontext

import numpy as np

from whitsim.analysis.core.centring import EXACT, as_written
from whitsim.arrays import Floats

# Decimal arithmetic takes about a microsecond an operation.
MOST_REFINED = 100_000


def refined(y: Floats, x: Floats, centres: Floats, spreads: Floats, root: Floats) -> tuple[Floats, Floats]:
    """The intercept and slopes, and the residuals, as exact arithmetic on the written values would give them.

    `x` is [variable, row], and `root` is R⁻¹ of the standardised design. Floats alone lose twice as many digits as the
    design's condition number has. So the residuals and their gradient are kept as decimals, and floats only work out
    each correction (Björck's corrected seminormal equations).
    """
    with localcontext(EXACT):
        observed, design = as_written(y), np.array([as_written(row) for row in x])
        middles, scales = as_written(centres), as_written(spreads)
        intercept, slopes = observed[0], np.full(len(x), Decimal(0))
        residuals = observed - intercept
        for _ in range(4):
            total = residuals.sum()
            gradient = np.array([total, *((design @ residuals - middles * total) / scales)], dtype=float)
            step = as_written(root @ (root.T @ gradient))
            slopes = slopes + step[1:] / scales
            intercept += step[0] - (step[1:] / scales) @ middles
            residuals = observed - intercept - slopes @ design
        # What is left of an intercept that is exactly 0.
        intercept *= abs(intercept) > abs(observed).max() * Decimal("1e-30")
        return np.array([intercept, *slopes], dtype=float), residuals.astype(float)
