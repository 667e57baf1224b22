"""The years, replicates and seed that every kind of run takes."""

import warnings
from collections.abc import Sequence

from whitsim.model.fishery import Fishery
from whitsim.model.futures.horizon import IDLE_REPLICATES
from whitsim.model.project import Project
from whitsim.model.strategy import Strategy


def project_of(
    fishery: Fishery, years: int | None, replicates: int, seed: int, strategies: Sequence[Strategy] = (), depth: int = 1
) -> Project:
    """With no years, a project's fishery keeps its own. `depth` is how far the caller is from the user's code."""
    years = fishery.future_years if years is None else years
    project = Project(fishery, strategies, years=years, replicates=replicates, seed=seed)
    if project.horizon.is_idle:
        warnings.warn(IDLE_REPLICATES, stacklevel=2 + depth)
    return project
