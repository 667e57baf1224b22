"""The one engine: a plan goes in, and arrays with a replicate axis come out. Start reading at `month.py`."""

from whitsim.model.engine.equilibrium import equilibrium, one_year, per_recruit, starting_state
from whitsim.model.engine.history import History, Measure
from whitsim.model.engine.model_arrays import ModelArrays
from whitsim.model.engine.projection import Drivers, EngineRun, State, project, run

__all__ = [
    "Drivers",
    "EngineRun",
    "History",
    "Measure",
    "ModelArrays",
    "State",
    "equilibrium",
    "one_year",
    "per_recruit",
    "project",
    "run",
    "starting_state",
]
