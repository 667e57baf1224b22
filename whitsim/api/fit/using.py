"""Putting an estimate into a fishery."""

import warnings
from collections.abc import Sequence

from whitsim.api.analysis import Analysis
from whitsim.model.fishery import Fishery


def use(
    result: Analysis,
    fishery: Fishery,
    *,
    group: str | None = None,
    regions: str | Sequence[str] = (),
    sex: str | None = None,
    length_unit: str | None = None,
    weight_unit: str | None = None,
    ages: str | None = None,
) -> Fishery:
    """The fishery with a fit's growth, weight at length, egg line or natural mortality. Nothing is recalibrated.

    Each group goes to the regions and sex that it names; `group`, `regions` and `sex` choose otherwise. `ages` says
    how they were counted: "exact", "fishery", "whole", or the month in which fish aged in whole years were caught.
    Anything doubtful, such as a unit that looks wrong, comes as a warning.
    """
    from whitsim.fitting.applying.fishery import named_use
    from whitsim.fitting.applying.report import preview

    if not isinstance(result, Analysis) or not isinstance(fishery, Fishery):
        raise TypeError("use takes a result from whitsim.fit and a fishery from whitsim.load")
    units = {"length": length_unit, "weight": weight_unit}
    where = [regions] if isinstance(regions, str) else regions
    asked = named_use(result.figures, fishery, result.meaning, group, where, sex, units, ages)
    changed, finding = preview(asked, fishery.recorded)
    for caution in finding.cautions:
        warnings.warn(caution, stacklevel=2)
    return changed
