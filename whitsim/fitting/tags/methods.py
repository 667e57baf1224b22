"""The fits of tag increments, as the window, the commands and Python offer them."""

from dataclasses import replace

from whitsim.analysis.core.declaring import Option
from whitsim.fitting.core.declaring import (
    AGE_UNIT,
    FIX,
    INTERVALS,
    LENGTH_UNIT,
    SEED,
    SEX_WORDS,
    FitRole,
    Kind,
    flag,
    number,
    unit_option,
)
from whitsim.fitting.core.units import PER_YEAR
from whitsim.fitting.tags.models import MODELS

_GROUP = "Tags"

_NOT_LENGTHS = ("date", "time", "year", "yr", "day", "days", "age", "cell", "site", "area", "id", "number")

LIBERTY = FitRole(
    "liberty",
    "Time at liberty",
    words=("liberty", "at large", "dt", "elapsed", "deltat", "delta t", "days", "interval"),
)

LIBERTY_UNIT = unit_option("liberty_unit", "Unit of time at liberty", PER_YEAR)

LEAST_DAYS = number("least_days", "Least days at liberty", 0, hint="Leaves out fish that were soon caught again.")

MOST_DAYS = number("most_days", "Most days at liberty", automatic="No limit")

_ROLES = (
    FitRole(
        "release",
        "Length at release",
        words=("release", "released", "l 1", "initial", "tagging", "mark"),
        unlike=_NOT_LENGTHS,
    ),
    FitRole(
        "recapture",
        "Length at recapture",
        words=("recapture", "recaptured", "l 2", "final", "recap"),
        unlike=_NOT_LENGTHS,
    ),
    LIBERTY,
)

_MODEL = Option("model", "Model", "choice", "1", {f"{each.number}": each.label for each in MODELS.values()})

_SCREEN = (
    LIBERTY_UNIT,
    LEAST_DAYS,
    MOST_DAYS,
    number("least_release", "Least length at release", automatic="No limit"),
    number("most_release", "Most length at release", automatic="No limit"),
    number(
        "outlier_limit",
        "Leave out residuals over",
        least=2,
        automatic="Keep all",
        hint="In standard deviations of model 1. Hampton used 4.4172.",
    ),
    number(
        "release_variance",
        "Variance of release error",
        automatic="From early recaptures",
        hint="For models 4 and 7, in the unit of length, squared.",
    ),
    number("short_days", "Early recaptures: most days", 10, hint="Fish caught again so soon have hardly grown."),
    LENGTH_UNIT,
)

KINDS = (
    Kind(
        "tags",
        _GROUP,
        "Growth from &tags",
        "A growth curve from how much tagged fish grew while at liberty.",
        "whitsim.fitting.tags.groups.tags",
        [
            *_ROLES,
            FitRole("by", "Group by", least=0, text=True, hint="Such as sex.", words=SEX_WORDS),
            FitRole(
                "age",
                "Age of aged fish",
                least=0,
                words=("age",),
                unlike=("release", "tagging"),
                hint="For t0. They may be other fish, in rows of their own.",
            ),
            FitRole(
                "length",
                "Length of aged fish",
                least=0,
                words=("aged length",),
                hint="If it is not the length at recapture.",
            ),
        ],
        [
            _MODEL,
            *_SCREEN,
            number(
                "t0", "t0 (years)", least=-50, most=50, automatic="From the ages", hint="If it is known from elsewhere."
            ),
            flag("joint", "Fit tags and ages together", hint="Otherwise the ages give only t0."),
            AGE_UNIT,
            FIX,
            *INTERVALS,
        ],
        "whitsim.fitting.tags.samples.returns",
        {"model": "3"},
        parameters_home="whitsim.fitting.tags.models.parameter_labels",
    ),
    Kind(
        "tag-models",
        _GROUP,
        "Com&pare tag models",
        "Hampton’s seven models of growth increments, ranked and tested.",
        "whitsim.fitting.tags.comparison.tag_models",
        _ROLES,
        _SCREEN,
        "whitsim.fitting.tags.samples.returns_alone",
        {"least_days": 180},
        slow=True,
    ),
    Kind(
        "tag-bias",
        _GROUP,
        "Bia&s of tag models",
        "How far each model errs on returns simulated like yours.",
        "whitsim.fitting.tags.bias.tag_bias",
        _ROLES,
        [
            replace(_MODEL, label="Simulate from model", default=None, automatic="The fullest"),
            Option("simulations", "Simulations", "integer", 100, least=10, most=10_000),
            number("correlation", "Correlation of linf and k", 0, -1, 1),
            *_SCREEN,
            SEED,
        ],
        "whitsim.fitting.tags.samples.returns_alone",
        {"simulations": 30, "least_days": 180},
        slow=True,
    ),
)
