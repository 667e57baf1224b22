"""Every kind of fit to a table of fish. Each subject declares its own, in its `methods.py`."""

from whitsim.fitting.ages.methods import AGE_LENGTH_KEY, AGES, DISTRIBUTIONS, READERS, SEX_RATIO
from whitsim.fitting.growth.methods import GROWTH, GROWTH_MODELS
from whitsim.fitting.mortality.methods import (
    CATCH_CURVE,
    EFFORT_MORTALITY,
    LENGTH_CATCH_CURVE,
    NATURAL_MORTALITY,
    TAG_MORTALITY,
)
from whitsim.fitting.spr.methods import SPR
from whitsim.fitting.tags.methods import TAG_BIAS, TAG_MODELS, TAGS
from whitsim.fitting.weight.methods import FECUNDITY, WEIGHT

FIT_GROUPS = (
    (GROWTH, GROWTH_MODELS, WEIGHT, FECUNDITY),
    (TAGS, TAG_MODELS, TAG_BIAS),
    (AGES, READERS, AGE_LENGTH_KEY, DISTRIBUTIONS, SEX_RATIO),
    (CATCH_CURVE, LENGTH_CATCH_CURVE, TAG_MORTALITY, NATURAL_MORTALITY, EFFORT_MORTALITY),
    (SPR,),
)
"""The fits as the Estimate menu groups them. A fit that is listed here has a window and a command."""

FITS = {method.name: method for group in FIT_GROUPS for method in group}
