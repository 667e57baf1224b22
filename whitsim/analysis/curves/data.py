"""The rows to which a curve is fitted, and the checks that they can bear it."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from whitsim.analysis.core.alignment import AlignedData, complete_cases, require_readable_times
from whitsim.analysis.core.centring import is_constant
from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.core.least_squares import DesignMatrix, standardise
from whitsim.analysis.curves.models import FORMS_IN_LOG_X
from whitsim.arrays import Floats
from whitsim.errors import InputError

_COLLINEAR = 1e-11
"""A variable follows from the others if they leave less than this share of its spread."""


def regression_rows(y: DataColumn, x: Sequence[DataColumn]) -> tuple[AlignedData, float | None]:
    """Return the complete rows of y and each x. With no x, time is added as t, and its origin is returned too.

    t is 1 at the start of the first year, since a power or exponential of 1995 has coefficients that nobody can read.
    """
    if x:
        return complete_cases([y, *x]), None
    require_readable_times([y])
    data = complete_cases([y])
    data.require_rows(3, "a curve")
    origin = float(math.floor(data.positions.min()) - 1) if data.step else 0.0
    t = DataColumn("t", data.positions - origin)
    return replace(data, columns=[y, t], values=np.array([data.values[0], t.values])), origin


def response_and_design(data: AlignedData, form: str, scale: str) -> tuple[Floats, DesignMatrix]:
    """Return the first column on the scale that is fitted, and the design matrix of the others."""
    y, x = data.values[0], data.values[1:]
    data.require_rows(len(x) + 2, "this fit")
    if scale == "log":
        data.require_positive(0, "which has no logarithm; fit on the original scale")
        y = np.log(y)
    if form in FORMS_IN_LOG_X:
        for index in range(1, len(x) + 1):
            data.require_positive(index, f"and a {form} curve takes its logarithm; choose a linear or exponential one")
        x = np.log(x)
    if any(map(is_constant, (y, *x))):
        data.require_variation("there is no curve to fit")
        raise InputError("the values differ too little for their logarithms to; fit a line on the original scale")
    design = standardise(x)
    is_collinear = np.abs(np.diag(np.linalg.qr(design.matrix, mode="r"))) < _COLLINEAR * math.sqrt(len(y))
    if is_collinear.any():
        name = data.columns[int(is_collinear.argmax())].name
        raise InputError(f"{name} follows exactly from the other x variables, so its effect is unknown; leave one out")
    return y, design
