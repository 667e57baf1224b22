"""The formulas of mortality. Rates are instantaneous, and are per year unless a formula says otherwise."""

import math
from dataclasses import dataclass

import numpy as np

from whitsim.arrays import Floats
from whitsim.errors import InputError

CATCH_CURVE_METHODS = {
    "regression": "Regression",
    "weighted": "Weighted regression",
    "chapman-robson": "Chapman–Robson",
}
NEAR_ASYMPTOTE = 0.95
"""Above this share of linf, a fish's length says little of its age."""


def pauly(linf_cm: float, k: float, celsius: float) -> float:
    """Return Pauly's M: log M = −0.0066 − 0.279 log linf + 0.6543 log k + 0.4634 log T, in logarithms to base 10."""
    return float(10**-0.0066 * linf_cm**-0.279 * k**0.6543 * celsius**0.4634)


def hoenig(oldest_years: float) -> float:
    """Return Hoenig's mortality of fish: ln Z = 1.46 − 1.01 ln(oldest age)."""
    return math.exp(1.46 - 1.01 * math.log(oldest_years))


def fishing_mortality(z: float, m: float) -> float | None:
    """Return F = Z − M. There is none where M is above Z."""
    return z - m if z >= m else None


def chapman_robson_survival(n: float, total: float) -> tuple[float, float]:
    """Return Chapman and Robson's survival S = T / (n + T − 1) from one age class to the next, and its standard error.

    T is the `total` of the ages of the n fish, counted in classes from the first that is fully recruited.
    """
    survival = total / (n + total - 1)
    return survival, math.sqrt(survival * (survival - (total - 1) / (n + total - 2)))


def chapman_robson_z(n: float, total: float) -> tuple[float, float]:
    """Return Z for one age class, which is −ln S less its bias, and its standard error."""
    survival = chapman_robson_survival(n, total)[0]
    bias = (n - 1) * (n - 2) / (n * (total + 1) * (n + total - 1))
    return -math.log(survival) - bias, (1 - survival) / math.sqrt(n * survival)


def pooled_survival(n: float, total: float, pooled: float, plus_class: float) -> tuple[float, float]:
    """Return the survival S = T / (n − m + T) where m fish are `pooled` in a plus group, and its standard error.

    This maximises the likelihood. T counts each of those fish at the `plus_class`, which is the least age it can have.
    """
    survival = total / (n - pooled + total)
    return survival, (1 - survival) * math.sqrt(survival / (n * (1 - survival**plus_class)))


def geometric_log_likelihood(n: float, total: float) -> float:
    """Return the greatest log-likelihood of the ages under steady survival. The n fish are those in no plus group."""
    survival = total / (n + total)
    return n * math.log1p(-survival) + total * math.log(survival)


def plus_group_excess(z: float, years_in_class: float) -> float:
    """Return the logarithm of how many times a class's own fish it would hold, if it held all older fish too."""
    return -math.log(-math.expm1(-z * years_in_class))


def recapture_cdf(years: Floats, z: float, window: float | None) -> Floats:
    """Return the share of all recaptures that are made by each time (Gulland, and Chapman).

    Times at liberty are exponential with rate Z. They are truncated at `window` if returns were followed only so long.
    """
    return np.asarray(-np.expm1(-z * years) / _share_within(z, window))


def recapture_log_likelihood(years: Floats, z: float, window: float | None) -> float:
    return len(years) * math.log(z / _share_within(z, window)) - z * float(years.sum())


def recapture_information(z: float, window: float | None) -> float:
    """Return the Fisher information about Z in one time at liberty."""
    share = _share_within(z, window)
    return 1 / z**2 - (window or 0) ** 2 * (1 - share) / share**2


def truncated_exponential_mean(rate: float) -> float:
    """Return the mean of an exponential distribution that is truncated at 1."""
    return 1 / rate + math.exp(-rate) / math.expm1(-rate)


def _share_within(z: float, window: float | None) -> float:
    return 1.0 if window is None else -math.expm1(-z * window)


@dataclass(frozen=True)
class LengthToAge:
    """The inverse of a von Bertalanffy curve, which at `transfer_length` may turn towards `linf2` at the rate `k2`."""

    linf: float
    k: float
    t0: float
    transfer_length: float | None
    linf2: float | None
    k2: float | None

    def __post_init__(self) -> None:
        second_phase = {"transfer_length": self.transfer_length, "linf2": self.linf2, "k2": self.k2}
        missing = [name for name, value in second_phase.items() if value is None]
        if 0 < len(missing) < len(second_phase):
            raise InputError("a second phase needs the length of transference, and its own linf and k", missing[0])
        if self.transfer_length and self.transfer_length >= min(self.linf, self.asymptote):
            raise InputError("it must be below the linf of both phases", "transfer_length")

    @property
    def asymptote(self) -> float:
        return self.linf2 or self.linf

    def ages(self, lengths: Floats) -> Floats:
        """Return t0 − ln(1 − L/linf) / k, or NaN from the asymptote on. A second phase carries on from the first."""
        lengths = np.where(lengths < self.asymptote * (1 - 1e-12), lengths, np.nan)
        if not (self.transfer_length and self.k2):
            return self.t0 - np.log1p(-lengths / self.linf) / self.k
        first_phase = self.t0 - np.log1p(-np.minimum(lengths, self.transfer_length) / self.linf) / self.k
        share_beyond = np.maximum(lengths - self.transfer_length, 0) / (self.asymptote - self.transfer_length)
        return np.asarray(first_phase - np.log1p(-share_beyond) / self.k2)
