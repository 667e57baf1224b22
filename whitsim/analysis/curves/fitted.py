"""One curve fitted by least squares, on the original scale or on logarithms.

    linear       y = a + b x
    exponential  y = a exp(b x)
    power        y = a x^b
    logarithmic  y = a + b ln x

Each has a term for every x. It is fitted to z, the centred and scaled x or ln x, and then carried back to a and b.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import lapack

from whitsim.analysis.core.aligning import Sample, complete, need_times
from whitsim.analysis.core.centring import ROUNDING, centred
from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.curves import bending, straight
from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.presentation.formatting import format_estimate

SCALES = {"original": "the original scale", "log": "logarithms"}
LOGGED_X = ("power", "logarithmic")
PRODUCTS = ("exponential", "power")


@dataclass(frozen=True, eq=False)
class Fit:
    """Residuals and sums of squares are on the scale that was fitted."""

    form: str
    scale: str
    curve: bending.Curve
    parameters: Floats
    centres: Floats
    spreads: Floats
    derivatives: Floats
    """Of the curve by its parameters [row, parameter]."""
    estimates: Floats
    """a, then each b. An a too large or small for a float is NaN."""
    residuals: Floats
    ss_total: float

    @cached_property
    def root(self) -> Floats:
        """The parameters' covariance is `variance × root @ root.T`."""
        return _inverse(np.linalg.qr(self.derivatives).R)

    @property
    def ss_residual(self) -> float:
        return float(self.residuals @ self.residuals)

    @property
    def df(self) -> int:
        return len(self.residuals) - len(self.parameters)

    @property
    def variance(self) -> float:
        return self.ss_residual / self.df

    @property
    def r_squared(self) -> float:
        return max(0.0, 1 - self.ss_residual / self.ss_total)

    def at(self, x: Floats) -> tuple[Floats, Floats]:
        """The curve at x [variable, row], on the scale fitted, and its derivatives by the parameters."""
        terms = np.log(x) if self.form in LOGGED_X else x
        return self.curve(self.parameters, _design((terms.T - self.centres) / self.spreads))

    def unscaled(self, values: Floats) -> Floats:
        return np.exp(np.minimum(values, 700)) if self.scale == "log" else values

    def formula(self, names: Sequence[str]) -> str:
        a, slopes = self.estimates[0], self.estimates[1:]
        if math.isnan(a):
            # Written about the middle of the data, where the curve has a height that can be held.
            a = self.parameters[0] if self.scale == "original" else math.exp(self.parameters[0])
            names = [
                f"({name}/{math.exp(centre):.12g})" if self.form == "power" else f"({name}{_signed(-centre, 12)})"
                for name, centre in zip(names, self.centres, strict=True)
            ]
        terms = list(zip(slopes, names, strict=True))
        if self.form == "power":
            return f"y = {_written(a)}" + "".join(f" × {name}^{_written(b)}" for b, name in terms)
        if self.form == "exponential":
            rest = "".join(f"{_signed(b)} {name}" for b, name in terms[1:])
            return f"y = {_written(a)} × exp({_written(slopes[0])} {names[0]}{rest})"
        logged = self.form == "logarithmic"
        return f"y = {_written(a)}" + "".join(f"{_signed(b)} {f'ln({name})' if logged else name}" for b, name in terms)


def _written(value: float, digits: int = 7) -> str:
    return format_estimate(value, digits).replace(",", "")


def _signed(value: float, digits: int = 7) -> str:
    return f" {'−' if value < 0 else '+'} {_written(abs(value), digits)}"


def _design(z: Floats) -> Floats:
    design = np.ones((len(z), z.shape[1] + 1))
    design[:, 1:] = z
    return design


def _inverse(triangle: Floats) -> Floats:
    return np.asarray(lapack.dtrtri(triangle)[0])


def against(y: DataColumn, x: Sequence[DataColumn]) -> tuple[Sample, float | None]:
    """The complete rows of y, then each x. With no x, time is added as t, and its origin is given too.

    t is 1 at the start of the first year, since a power or exponential of 1995 has coefficients that nobody can read.
    """
    if x:
        return complete([y, *x]), None
    need_times([y])
    sample = complete([y])
    sample.need(3, "a curve")
    origin = float(math.floor(sample.positions.min()) - 1) if sample.step else 0.0
    t = DataColumn("t", sample.positions - origin)
    return replace(sample, columns=[y, t], values=np.array([sample.values[0], t.values])), origin


def time_in_words(sample: Sample, origin: float) -> str:
    months = ", with each month a twelfth" if sample.step == "month" else ""
    return f"t is the year less {origin:.0f}{months}" if sample.step else "t is the row number"


def fit(sample: Sample, form: str, scale: str, refine: bool = False) -> Fit:
    """The first column on the others. `refine` spends some milliseconds on the last digits of a straight line."""
    y, x = sample.values[0], sample.values[1:]
    sample.need(len(x) + 2, "this fit")
    if scale == "log":
        sample.need_positive(0, "which has no logarithm; fit on the original scale")
    for position in range(1, len(x) + 1) if form in LOGGED_X else ():
        sample.need_positive(position, f"and a {form} curve takes its logarithm; choose a linear or exponential one")
    means, deviations = zip(*map(centred, np.log(x) if form in LOGGED_X else x), strict=True)
    centres, spreads = np.array(means), np.array([math.sqrt(each @ each / len(y)) or 1.0 for each in deviations])
    design = _design(np.transpose(deviations) / spreads)
    target = np.log(y) if scale == "log" else y
    mean, about_mean = centred(target)
    if not all(np.count_nonzero(each) for each in (about_mean, *deviations)):
        sample.need_variation("there is no curve to fit")
        raise InputError("the values differ too little for their logarithms to; fit a line on the original scale")
    basis, root = _orthogonal(sample, design)

    curve: bending.Curve = bending.line
    derivatives = design
    if (form in PRODUCTS) == (scale == "log"):
        parameters = root @ (about_mean @ basis)
        residuals = about_mean - design @ parameters
        parameters[0] += mean
    else:
        if form in PRODUCTS:
            curve, (start, origin) = bending.exponential, bending.exponential_start(y, design)
            design[:, 1:] -= origin
            centres = centres + origin * spreads
        else:
            curve, start = bending.log_of_line, bending.log_of_line_start(y, design)
        # A trial step may overflow; the search then turns back, and its result is checked.
        with np.errstate(all="ignore"):
            parameters = bending.solve(curve, target, design, start)
        values, derivatives = curve(parameters, design)
        residuals = target - values
    estimates = _estimates(parameters, centres, spreads, form, scale)
    if refine and (form, scale) == ("linear", "original") and design.size <= straight.MOST_REFINED:
        estimates, residuals = straight.refined(y, x, centres, spreads, root)
    if np.abs(residuals).max() <= ROUNDING * (np.abs(target).max() + (scale == "log")):
        residuals = np.zeros(len(y))
    total = float(about_mean @ about_mean)
    return Fit(form, scale, curve, parameters, centres, spreads, derivatives, estimates, residuals, total)


def _orthogonal(sample: Sample, design: Floats) -> tuple[Floats, Floats]:
    """Q and R⁻¹ of the design. With one x, centring has made it orthogonal already."""
    if design.shape[1] == 2:
        return design / math.sqrt(len(design)), np.eye(2) / math.sqrt(len(design))
    basis, triangle = np.linalg.qr(design)
    left = np.abs(triangle.diagonal()) / math.sqrt(len(sample))
    if left.min() < 1e-11:
        name = sample.columns[int((left < 1e-11).argmax())].name
        raise InputError(f"{name} follows exactly from the other x variables, so its effect is unknown; leave one out")
    return basis, _inverse(triangle)


def _estimates(parameters: Floats, centres: Floats, spreads: Floats, form: str, scale: str) -> Floats:
    slopes = parameters[1:] / spreads
    shift = float(slopes @ centres)
    if form not in PRODUCTS:
        return np.array([parameters[0] - shift, *slopes])
    sign, size = (1.0, parameters[0]) if scale == "log" else (np.sign(parameters[0]), math.log(abs(parameters[0])))
    return np.array([sign * math.exp(size - shift) if abs(size - shift) < 600 else math.nan, *slopes])
