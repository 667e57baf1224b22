"""Length and weight at age. Lengths are mm, ages months, weights grams."""

from typing import Annotated, Literal

import numpy as np

from whitsim.arrays import Floats, Ints
from whitsim.records import Amount, AnyCase, Number, Positive, Record


class Growth(Record):
    """A seasonal, generalised von Bertalanffy curve, with a normal spread of lengths about it.

    `k` is per year; `t0` and `omega` are months. Weight is `alpha × length^beta`.
    """

    linf: Positive
    k: Positive
    t0: Number
    u: Amount = 0.0
    omega: Number = 0.0
    r: Positive = 1.0
    sd_form: Annotated[Literal["seasonal", "allometric"], AnyCase]
    s0: Number
    s1: Number
    alpha: Positive
    beta: Positive

    def _season(self, ages: Ints) -> Floats:
        """`u/2π × [sin(2π(age − ω)/12) − sin(2π(t0 − ω)/12)]`, in years."""
        turn = 2 * np.pi / 12
        swing = np.sin(turn * (ages - self.omega)) - np.sin(turn * (self.t0 - self.omega))
        return np.asarray(self.u / (2 * np.pi) * swing)

    def mean_length(self, ages: Ints) -> Floats:
        """`linf × (1 − exp(−k × ((age − t0)/12 + season)))^r`, and 0 before growth begins."""
        years = np.maximum((ages - self.t0) / 12 + self._season(ages), 0)
        return np.asarray(self.linf * (-np.expm1(-self.k * years)) ** self.r)

    def length_sd(self, ages: Ints) -> Floats:
        """`s0/12 + s1 × (age/12 + season)`, or `s0 × mean^s1` where the form is allometric."""
        if self.sd_form == "seasonal":
            return self.s0 / 12 + self.s1 * (ages / 12 + self._season(ages))
        mean = self.mean_length(ages)
        return np.asarray(self.s0 * np.power(mean, self.s1, out=np.zeros_like(mean), where=mean > 0))

    def weight(self, lengths: Floats) -> Floats:
        return np.asarray(self.alpha * np.maximum(lengths, 0) ** self.beta)
