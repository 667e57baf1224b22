"""Simulated fish, to try the growth fits on."""

import numpy as np

from whitsim.analysis.core.data import DataColumn, categorical
from whitsim.fitting.growth.models import von_bertalanffy

TRUTH = {
    "female": {"linf": 520.0, "k": 0.38, "t0": -0.1, "u": 0.7, "omega": 0.7, "s0": 1.5, "s1": 0.5},
    "male": {"linf": 455.0, "k": 0.46, "t0": -0.1, "u": 0.7, "omega": 0.7, "s0": 1.5, "s1": 0.5},
}
_LIMIT_MM = 300.0


def aged_fish() -> list[DataColumn]:
    """Return fish of which about a third are from a survey. The rest were landed, and so are over the size limit."""
    random, count = np.random.default_rng(9), 1000
    is_male, is_landed = random.random(count) < 0.5, random.random(count) < 0.75
    age = np.round(np.minimum(0.8 + random.gamma(1.4, 1.9, count), random.uniform(8, 13, count)), 2)
    values = {name: np.where(is_male, TRUTH["male"][name], value) for name, value in TRUTH["female"].items()}
    mean = von_bertalanffy(values, age, 1)
    length = np.round(random.normal(mean, values["s0"] * mean ** values["s1"]))
    kept = ~is_landed | (length >= _LIMIT_MM)
    return [
        DataColumn("age_years", age[kept]),
        DataColumn("length_mm", length[kept]),
        categorical("sex", ["male" if each else "female" for each in is_male[kept]]),
        DataColumn("limit_mm", np.where(is_landed, _LIMIT_MM, np.nan)[kept]),
    ]
