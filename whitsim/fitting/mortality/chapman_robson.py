"""Survival from the mean age of the fish that are fully recruited (Chapman and Robson)."""

import math

import numpy as np
from scipy import special

from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.presentation.findings import Figures


def chapman_robson(steps: Floats, counts: Floats, per_year: float, confidence: float) -> Figures:
    """`steps` are each age less the first, in age classes, of which there are `per_year`. A gap is an age with no fish.

    With n fish whose steps sum to T, `S = T / (n + T − 1)`, and Z is `−ln S` less its bias.
    """
    n, total = float(counts.sum()), float(steps @ counts)
    if n < 3 or not total:
        raise InputError("Chapman–Robson needs at least 3 fish, and some above the first age of the range")
    survival = total / (n + total - 1)
    z = -math.log(survival) - (n - 1) * (n - 2) / (n * (total + 1) * (n + total - 1))
    dispersion = _dispersion(steps, counts, survival)
    se = (1 - survival) / math.sqrt(n * survival) * math.sqrt(max(dispersion, 1))
    ends = z + np.array([-se, se]) * special.ndtri((1 + confidence) / 2)
    likeliest = total / (n + total)
    return {
        "z": dict(zip(("estimate", "se", "low", "high"), np.array([z, se, *ends]) * per_year, strict=True)),
        "n": int(n),
        "t": int(total),
        "s": {"estimate": survival, "se": math.sqrt(survival * (survival - (total - 1) / (n + total - 2)))},
        "dispersion": dispersion,
        "log_likelihood": n * math.log1p(-likeliest) + total * math.log(likeliest),
        "count": 1,
    }


def _dispersion(steps: Floats, counts: Floats, survival: float) -> float:
    """Pearson's χ² for each degree of freedom, over the ages that expect a fish, and one class for all the rest.

    Year classes differ in strength and fish are caught in schools, so counts scatter more than the formula allows.
    """
    n = counts.sum()
    classes = min(int(math.log(n * (1 - survival)) / -math.log(survival)) + 1, 10_000)
    if classes < 2:
        return 1.0
    seen = np.bincount(np.minimum(steps, classes).astype(int), counts, classes + 1)
    expected = n * survival ** np.arange(classes + 1.0) * np.append(np.full(classes, 1 - survival), 1)
    return float(((seen - expected) ** 2 / expected).sum() / (classes - 1))
