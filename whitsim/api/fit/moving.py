"""Movement from tags."""

import warnings
from collections.abc import Sequence

from whitsim.api.analysis import Analysis
from whitsim.api.tables import AnyTable, grid_of
from whitsim.model.fishery import Fishery
from whitsim.progress import Progress


def movement(
    tags: AnyTable,
    mortality: "AnyTable | None" = None,
    *,
    fishery: Fishery | None = None,
    birth_month: int | str | None = None,
    movement_month: int | str | None = None,
    ages: Sequence[int] | None = None,
    later_moves: bool = False,
    first_year: int | None = None,
    last_year: int | None = None,
    progress: Progress | None = None,
) -> Analysis:
    """The shares of fish that move between cells each year. Each table is a path, a data frame or a mapping.

    `tags` has release_cell, release_age, recapture_cell, recapture_age (in months) and perhaps count; "example:tags" is
    a published sample. `mortality` has cell, f and z. What is left out comes from `fishery`, its mortality being the
    mean from `first_year` to `last_year`; with none, fish are born in May and move in January, at 33 and 45 months.
    """
    from whitsim.files.observations.movement import read_both
    from whitsim.fitting.movement.report import fit_movement

    if not isinstance(fishery, Fishery | None) or isinstance(mortality, Fishery):
        raise TypeError("give a fishery from whitsim.load as fishery=")
    rates = None if mortality is None else grid_of(mortality, "the mortality table")
    options = {"birth_month": birth_month, "movement_month": movement_month, "ages": ages, "later_moves": later_moves}
    years = {"first_year": first_year, "last_year": last_year}
    data = read_both(grid_of(tags, "the table of tags"), rates, fishery is None)
    return Analysis(fit_movement(*data, fishery, options | years, progress)[1])


def use_movement(result: Analysis, fishery: Fishery) -> Fishery:
    """The fishery with the shares of `movement`. What it keeps of its own, and why, comes as a warning."""
    from whitsim.fitting.applying.movement import with_movement

    if not isinstance(result, Analysis) or "movement" not in result.figures or not isinstance(fishery, Fishery):
        raise TypeError("use_movement takes a result from whitsim.fit.movement and a fishery from whitsim.load")
    changed, finding = with_movement(result.figures, fishery)
    for caution in finding.cautions:
        warnings.warn(caution, stacklevel=2)
    return changed
