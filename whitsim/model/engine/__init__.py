"""The one engine: a plan goes in, and arrays with a replicate axis come out."""

from whitsim.model.engine.course import Course
from whitsim.model.engine.history import History, Measure
from whitsim.model.engine.running import Replicates, Run, carry_on, run
from whitsim.model.engine.state import AnyStock, State, Steering

__all__ = [
    "AnyStock",
    "Course",
    "History",
    "Measure",
    "Replicates",
    "Run",
    "State",
    "Steering",
    "carry_on",
    "run",
]
