"""Simulated fish, to try the weight and fecundity fits on."""

import numpy as np

from whitsim.analysis.core.data import DataColumn, categorical


def weighed_fish() -> list[DataColumn]:
    """Weight is 4e-6 × length^3.1 in females, and 3% less in males."""
    random, count = np.random.default_rng(10), 400
    length, is_male = np.round(random.triangular(160, 320, 560, count)), random.random(count) < 0.5
    weight = np.where(is_male, 0.97, 1) * 4e-6 * length**3.1 * random.lognormal(0, 0.07, count)
    sex = categorical("sex", ["male" if each else "female" for each in is_male])
    return [DataColumn("length_mm", length), DataColumn("weight_g", np.round(weight, 1)), sex]


def spawning_fish() -> list[DataColumn]:
    """A batch gains 500 eggs for each mm over 290 on the reef, and 800 in the bay."""
    random, count = np.random.default_rng(11), 80
    length, in_bay = np.round(random.uniform(350, 520, count)), np.arange(count) >= count / 2
    eggs = random.normal(np.where(in_bay, 800, 500) * (length - 290), 11_000)
    locality = categorical("locality", ["Bay" if each else "Reef" for each in in_bay])
    return [DataColumn("length_mm", length), DataColumn("batch_eggs", np.round(eggs, -1)), locality]
