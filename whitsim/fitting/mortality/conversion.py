"""The age at which the mean fish reaches a length, on a growth curve of one phase or two."""

from dataclasses import dataclass

import numpy as np

from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.presentation.formatting import format_estimate

_MOST_ABOVE = 0.5
_FARTHEST_BELOW = 5


@dataclass(frozen=True)
class Conversion:
    """A von Bertalanffy curve, which at `transfer_length` may turn towards `linf2` at the rate `k2`."""

    linf: float
    k: float
    t0: float
    transfer_length: float | None
    linf2: float | None
    k2: float | None

    def __post_init__(self) -> None:
        second = {"transfer_length": self.transfer_length, "linf2": self.linf2, "k2": self.k2}
        if (missing := [name for name, value in second.items() if value is None]) and len(missing) < len(second):
            raise InputError("a second phase needs the length of transference, and its own linf and k", missing[0])
        if self.transfer_length and self.transfer_length >= min(self.linf, self.asymptote):
            raise InputError("it must be below the linf of both phases", "transfer_length")

    @property
    def asymptote(self) -> float:
        return self.linf2 or self.linf

    def ages(self, lengths: Floats) -> Floats:
        """`t0 − ln(1 − L/linf) / k`; a second phase carries on from the first. NaN from the asymptote on."""
        lengths = np.where(lengths < self.asymptote * (1 - 1e-12), lengths, np.nan)
        if not (self.transfer_length and self.k2):
            return self.t0 - np.log1p(-lengths / self.linf) / self.k
        beyond = np.maximum(lengths - self.transfer_length, 0) / (self.asymptote - self.transfer_length)
        first = self.t0 - np.log1p(-np.minimum(lengths, self.transfer_length) / self.linf) / self.k
        return np.asarray(first - np.log1p(-beyond) / self.k2)

    def check_unit(self, lengths: Floats, catches: Floats, name: str) -> None:
        """Refuse lengths that cannot be in the unit of the curve."""
        longest, option = float(lengths[catches > 0].max()), "linf2" if self.linf2 else "linf"
        above = catches[lengths >= self.asymptote].sum() / catches.sum()
        if above > _MOST_ABOVE or self.asymptote > _FARTHEST_BELOW * longest:
            how = "below most of the fish" if above > _MOST_ABOVE else "far above every fish"
            raise InputError(
                f"{format_estimate(self.asymptote)} is {how} ({name} runs to {format_estimate(longest)}); give both "
                "in the same unit, not one in cm and one in mm",
                option,
            )
