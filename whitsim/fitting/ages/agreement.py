"""How closely readings of the same fish agree, and whether one reading runs above another."""

import math

import numpy as np
from scipy import special

from whitsim.arrays import Floats, ratio
from whitsim.presentation.findings import Figures

SYMMETRY_TESTS = {"mcnemar": "McNemar", "evans_hoenig": "Evans–Hoenig", "bowker": "Bowker"}


def precision(readings: Floats) -> Figures:
    """From [reading, fish], in which every fish has at least two. All but `n` are percents.

    APE is Beamish and Fournier's mean of `|reading − mean| / mean`, and the CV is Chang's mean of `sd / mean`.
    A fish that is read as 0 every time is in full agreement, and adds 0 to both.
    """
    means = np.nanmean(readings, axis=0)
    ranges = (np.nanmax(readings, axis=0) - np.nanmin(readings, axis=0)).round(9)
    return {
        "n": readings.shape[1],
        "percent_agreement": 100 * float((ranges == 0).mean()),
        "percent_within_one": 100 * float((ranges <= 1).mean()),
        "ape": 100 * float(ratio(np.nanmean(np.abs(readings - means), axis=0), means).mean()),
        "cv": 100 * float(ratio(np.nanstd(readings, axis=0, ddof=1), means).mean()),
    }


def symmetry(first: Floats, second: Floats) -> Figures:
    """Each test sets disagreements one way against those the other way, with no continuity correction.

    McNemar's pools them all, Evans and Hoenig's pools those of one size, and Bowker's keeps each pair of ages apart.
    """
    differences = (second - first).round(9)
    unequal = differences != 0
    signs = np.sign(differences[unequal])
    pools = {
        "mcnemar": np.zeros((len(signs), 1)),
        "evans_hoenig": np.abs(differences[unequal])[:, None],
        "bowker": np.column_stack([np.minimum(first, second), np.maximum(first, second)])[unequal],
    }
    return {name: _balance(signs, keys) for name, keys in pools.items()}


def _balance(signs: Floats, keys: Floats) -> Figures:
    if not len(signs):
        return {"chi2": math.nan, "df": 0, "p": math.nan}
    pools = np.unique(keys, axis=0, return_inverse=True)[1].ravel()
    counts = np.bincount(pools)
    chi2 = float((np.bincount(pools, signs) ** 2 / counts).sum())
    return {"chi2": chi2, "df": len(counts), "p": float(special.chdtrc(len(counts), chi2))}
