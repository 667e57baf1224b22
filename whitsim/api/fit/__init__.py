"""Estimates from your own fish: growth, ages, mortality, movement and stock size.

A column is a list, an array or a pandas series, whose name may give its unit; None and NaN are missing values.
A fit that fails raises `InputError`.
"""

from whitsim.api.fit.age_samples import age_length_key, ages, distributions, readers, sex_ratio
from whitsim.api.fit.fisheries import assessment, movement, simulate, use, use_movement
from whitsim.api.fit.growth_curves import fecundity, growth, growth_models, tag_bias, tag_models, tags, weight
from whitsim.api.fit.histories import history
from whitsim.api.fit.mortality import (
    catch_curve,
    effort_mortality,
    length_catch_curve,
    natural_mortality,
    tag_mortality,
)
from whitsim.api.fit.spawning_potential import spr

__all__ = [
    "age_length_key",
    "ages",
    "assessment",
    "catch_curve",
    "distributions",
    "effort_mortality",
    "fecundity",
    "growth",
    "growth_models",
    "history",
    "length_catch_curve",
    "movement",
    "natural_mortality",
    "readers",
    "sex_ratio",
    "simulate",
    "spr",
    "tag_bias",
    "tag_models",
    "tag_mortality",
    "tags",
    "use",
    "use_movement",
    "weight",
]
