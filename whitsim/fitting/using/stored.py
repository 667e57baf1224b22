"""A fit's figures as read back from JSON, which anyone may have edited."""

from typing import Any, Literal, Self

from pydantic import BaseModel, model_validator

from whitsim.biology.growth import Growth
from whitsim.fitting.using.converting import UNITS
from whitsim.records import Number

_FIELDS = {
    "growth": (set(Growth.model_fields) - {"alpha", "beta"}, {"length", "age"}),
    "weight": ({"alpha", "beta"}, {"length", "weight"}),
    "eggs": ({"egg_slope", "egg_intercept"}, {"length"}),
    "mortality": ({"natural_mortality"}, set()),
}
"""The names of each kind's values, and of its units."""
_LARGEST_POWER = 50


class _Observed(BaseModel):
    range: tuple[Number, Number] | None
    whole: bool


class _Offer(BaseModel):
    kind: Literal["growth", "weight", "eggs", "mortality"]
    group: str | None
    values: dict[str, Number | Literal["seasonal", "allometric"]] | None
    units: dict[str, str | None]
    reason: str | None
    note: str
    observed: _Observed | None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.values is None:
            self.reason = self.reason or "it has no values"
            return self
        powers = [self.values.get(name, 0) for name in ("s1", "beta")]
        if (
            (set(self.values), set(self.units)) != _FIELDS[self.kind]
            or any(isinstance(value, str) != (name == "sd_form") for name, value in self.values.items())
            or self.units.get("age", "years") not in UNITS["age"]
            or (self.values.get("sd_form") != "seasonal" and max(abs(float(each)) for each in powers) > _LARGEST_POWER)
        ):
            raise ValueError("the values are not those of a fit")
        return self


class _Figures(BaseModel):
    meaning: str
    converged: bool = True
    simulated: bool = False
    best: str = ""
    warnings: list[str] = []
    parameters: dict[str, Any] = {}
    use: list[_Offer] = []

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        if len({offer.kind for offer in self.use}) > 1:
            raise ValueError("the values are not those of one fit")
        return self


def checked_figures(read: object) -> dict[str, Any]:
    """Raises `ValueError` for anything else."""
    return _Figures.model_validate(read).model_dump()
