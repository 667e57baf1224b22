"""WhitSim: test quotas, effort cuts, closures and size limits on a spatial fishery.

The names in `__all__` are the public interface. The subpackages are internal, and may change in any release.
"""

from whitsim.api import fit, stats
from whitsim.api.analysis import Analysis
from whitsim.api.comparison import Comparison, compare, reference_points
from whitsim.api.files import (
    load,
    load_project,
    load_strategy,
    save_fishery,
    save_project,
    save_strategy,
    with_aged_fish,
    with_boundaries,
    with_logbook,
)
from whitsim.api.results import Results, simulate
from whitsim.api.search import Search, rank, solve, sweep
from whitsim.api.setup import setup
from whitsim.errors import InputError
from whitsim.model.fishery import Fishery
from whitsim.model.indicators import Indicator
from whitsim.model.project import Project
from whitsim.model.strategy import Strategy
from whitsim.version import __version__

__all__ = [
    "Analysis",
    "Comparison",
    "Fishery",
    "Indicator",
    "InputError",
    "Project",
    "Results",
    "Search",
    "Strategy",
    "__version__",
    "compare",
    "fit",
    "load",
    "load_project",
    "load_strategy",
    "rank",
    "reference_points",
    "save_fishery",
    "save_project",
    "save_strategy",
    "setup",
    "simulate",
    "solve",
    "stats",
    "sweep",
    "with_aged_fish",
    "with_boundaries",
    "with_logbook",
]
