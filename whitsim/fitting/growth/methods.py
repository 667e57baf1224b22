"""The fits of length at age."""

from whitsim.analysis.core.declaring import Option
from whitsim.fitting.core.declaring import (
    AGE_UNIT,
    FIX,
    INTERVALS,
    LENGTH_UNIT,
    SEX_WORDS,
    SHARED,
    SPREAD,
    FitRole,
    Kind,
    Numbers,
    Several,
    flag,
    number,
)

CURVES = {
    "von-bertalanffy": "von Bertalanffy",
    "seasonal": "Seasonal von Bertalanffy",
    "generalised": "Generalised seasonal",
    "richards": "Richards",
    "gompertz": "Gompertz",
    "logistic": "Logistic",
    "schnute": "Schnute, case 1",
    **{f"schnute-{case}": f"Schnute, case {case}" for case in range(2, 6)},
    "two-phase": "Two-phase",
}

ERRORS = {
    "normal": "Normal",
    "lognormal": "Lognormal",
    "constant-cv": "Constant-CV",
    "allometric": "Allometric",
    "linear": "Linear",
    "seasonal": "Seasonal",
}

LENGTH = FitRole(
    "length",
    "Length",
    words=("length", "tl", "fl", "sl", "len", "lt", "size", "cl", "cw", "mm", "cm"),
    unlike=("limit", "lml", "mls", "legal", "minimum", "sample", "otolith"),
)

_ROLES = (
    FitRole("age", "Age", words=("age yr", "age years", "age months", "decimal age", "age", "ages", "annuli", "rings")),
    LENGTH,
    FitRole("by", "Group by", 0, 2, True, "Such as sex, or region and sex.", words=SEX_WORDS),
    FitRole(
        "limit",
        "Size limit",
        0,
        hint="The smallest length that could have been kept; empty for a fish sampled without a limit.",
        words=("limit", "lml", "mls", "legal"),
    ),
)

_OTHERS = (
    LENGTH_UNIT,
    FIX,
    SHARED,
    SPREAD,
    Option(
        "unsexed",
        "Unsexed fish",
        "choice",
        "omit",
        {"omit": "Left out", "share": "Shared among the groups"},
        hint="Fish with no group, or whose sex is unknown or immature.",
    ),
    number("size_limit", "One size limit", automatic="None", hint="For every fish, in the unit of length."),
    flag("shrinking", "Allow shrinking", hint="Lifts the cap of 1 on u, the strength of the season."),
    Numbers("reference_ages", "Schnute’s ages", "text", most=2, automatic="Youngest, oldest", hint="Of l1 and l2."),
)

KINDS = (
    Kind(
        "growth",
        "Growth",
        "&Length at age",
        "A growth curve, and the spread of lengths about it, from aged fish.",
        "whitsim.fitting.growth.lengths.growth",
        _ROLES,
        (
            Option("model", "Curve", "choice", "von-bertalanffy", CURVES),
            Option("errors", "Errors", "choice", "normal", ERRORS, hint="How the spread of lengths changes with age."),
            AGE_UNIT,
            *_OTHERS,
            Numbers("at", "Lengths at ages", "text", most=100, automatic="Round ages", hint="As 2, 2.5, 3."),
            *INTERVALS,
        ),
        "whitsim.fitting.growth.samples.aged_fish",
        {"model": "seasonal", "errors": "allometric"},
        parameters_home="whitsim.fitting.growth.curves.parameter_labels",
        slow_models=("two-phase",),
    ),
    Kind(
        "growth-models",
        "Growth",
        "Compare &growth models",
        "Several curves and error models fitted to the same fish, ranked and tested.",
        "whitsim.fitting.growth.competing.growth_models",
        _ROLES,
        (
            Several("models", "Curves", "text", None, CURVES, automatic="The usual ones", hint=", ".join(CURVES)),
            Several("errors", "Errors", "text", "normal, constant-cv", ERRORS, hint=", ".join(ERRORS)),
            AGE_UNIT,
            *_OTHERS,
        ),
        "whitsim.fitting.growth.samples.aged_fish",
        slow=True,
    ),
)
