"""What a result offers to a fishery: the list `figures["use"]`, whose values are in the data's units."""

from collections.abc import Mapping
from typing import Any, Literal

from whitsim.arrays import Floats
from whitsim.presentation.findings import Figures, to_json_types


def offer(
    kind: Literal["growth", "weight", "eggs", "mortality"],
    values: Mapping[str, Any] | None,
    units: Mapping[str, str | None] | None = None,
    group: str | None = None,
    reason: str | None = None,
    note: str = "",
    observed: Floats | None = None,
) -> Figures:
    """With no values, `reason` says why the fishery cannot use the result. A unit is None if the data do not say.

    growth: the fields of `Growth` but alpha and beta; units of length and age.
    weight: alpha and beta; units of length and weight.
    eggs: egg_slope and egg_intercept; a unit of length.
    mortality: natural_mortality, per year.

    `observed` are the ages of a growth curve's fish, or else their lengths.
    """
    record = {"kind": kind, "group": group, "values": values and dict(values), "units": dict(units or {})}
    seen = None if observed is None else {"range": [observed.min(), observed.max()], "whole": not (observed % 1).any()}
    result: Figures = to_json_types({**record, "reason": reason, "note": note, "observed": seen})
    return result
