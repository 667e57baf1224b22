"""The fits of weight and fecundity at length."""

from whitsim.analysis.core.declaring import Option
from whitsim.fitting.core.declaring import (
    FIX,
    INTERVALS,
    LENGTH_UNIT,
    SEX_WORDS,
    SHARED,
    SPREAD,
    WEIGHT_UNIT,
    FitRole,
    Kind,
    number,
)
from whitsim.fitting.growth.methods import LENGTH

_ERRORS = {
    "lognormal": "Lognormal (a line on logs)",
    "linear": "Spread linear in length",
    "normal": "Normal",
    "constant-cv": "Constant-CV",
    "allometric": "Allometric",
}

_WEIGHT_WORDS = ("total weight", "whole weight", "weight", "wt", "mass", "tw", "w", "kg", "g")

KINDS = (
    Kind(
        "weight",
        "Growth",
        "&Weight at length",
        "The power curve of weight on length, with tests of its exponent and between groups.",
        "whitsim.fitting.weight.weights.weight_at_length",
        (
            LENGTH,
            FitRole("weight", "Weight", words=_WEIGHT_WORDS, unlike=("otolith", "gonad", "ovary", "liver")),
            FitRole("by", "Group by", 0, 2, True, "Such as sex, or region and sex.", words=SEX_WORDS),
        ),
        (
            Option("errors", "Errors", "choice", "lognormal", _ERRORS),
            number("exponent", "Exponent", least=0.1, most=10, automatic="Estimated", hint="Fix beta, and test it."),
            LENGTH_UNIT,
            WEIGHT_UNIT,
            FIX,
            SHARED,
            SPREAD,
            *INTERVALS,
        ),
        "whitsim.fitting.weight.samples.weighed_fish",
        leading=2,
        parameters_home="whitsim.fitting.weight.weights.parameter_labels",
    ),
    Kind(
        "fecundity",
        "Growth",
        "&Batch fecundity",
        "The straight line of eggs in a batch on length, compared between groups.",
        "whitsim.fitting.weight.fecundity.fecundity",
        (
            LENGTH,
            FitRole("eggs", "Eggs", words=("fecundity", "eggs", "egg", "oocytes", "bf", "batch"), unlike=("diameter",)),
            FitRole("by", "Group by", 0, 2, True, "Such as locality.", words=("locality", "site", "region", "area")),
        ),
        (LENGTH_UNIT, FIX, SHARED, SPREAD, *INTERVALS),
        "whitsim.fitting.weight.samples.spawning_fish",
        leading=1,
        parameters_home="whitsim.fitting.weight.fecundity.parameter_labels",
    ),
)
