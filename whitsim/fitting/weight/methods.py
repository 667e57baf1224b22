"""The declarations of the fits of weight and of fecundity at length."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from whitsim.analysis.core.methods import Number, OneOf, Role
from whitsim.fitting.core.methods import FIX, INTERVALS, LENGTH_UNIT, SEX_WORDS, SHARED, SPREAD, WEIGHT_UNIT, FitMethod
from whitsim.fitting.growth.methods import LENGTH
from whitsim.fitting.weight.samples import spawning_fish, weighed_fish
from whitsim.presentation.findings import Finding

_ERRORS = {
    "lognormal": "Lognormal (a line on logs)",
    "linear": "Spread linear in length",
    "normal": "Normal",
    "constant-cv": "Constant-CV",
    "allometric": "Allometric",
}
_WEIGHT_WORDS = ("total weight", "whole weight", "weight", "wt", "mass", "tw", "w", "kg", "g")


def _weight() -> Callable[..., Finding]:
    from whitsim.fitting.weight.report import weight_at_length

    return weight_at_length


def _weight_parameters(choices: Mapping[str, Any]) -> Iterable[tuple[str, str]]:
    from whitsim.fitting.weight.models import weight_labels

    return weight_labels(choices)


WEIGHT = FitMethod(
    name="weight",
    menu_text="&Weight at length",
    purpose="The power curve of weight on length, with tests of its exponent and between groups.",
    load=_weight,
    roles=[
        LENGTH,
        Role("weight", "Weight", words=_WEIGHT_WORDS, unlike=("otolith", "gonad", "ovary", "liver")),
        Role("by", "Group by", least=0, most=2, text=True, hint="Such as sex, or region and sex.", words=SEX_WORDS),
    ],
    options=[
        OneOf("errors", "Errors", "lognormal", choices=_ERRORS),
        Number("exponent", "Exponent", least=0.1, most=10, automatic="Estimated", hint="Fix beta, and test it."),
        LENGTH_UNIT,
        WEIGHT_UNIT,
        FIX,
        SHARED,
        SPREAD,
        *INTERVALS,
    ],
    simulate_sample=weighed_fish,
    leading=2,
    parameter_labels=_weight_parameters,
    reports_progress=True,
)


def _fecundity() -> Callable[..., Finding]:
    from whitsim.fitting.weight.report import fecundity

    return fecundity


def _fecundity_parameters(choices: Mapping[str, Any]) -> Iterable[tuple[str, str]]:
    from whitsim.fitting.weight.models import fecundity_labels

    return fecundity_labels(choices)


FECUNDITY = FitMethod(
    name="fecundity",
    menu_text="&Batch fecundity",
    purpose="The straight line of eggs in a batch on length, compared between groups.",
    load=_fecundity,
    roles=[
        LENGTH,
        Role("eggs", "Eggs", words=("fecundity", "eggs", "egg", "oocytes", "bf", "batch"), unlike=("diameter",)),
        Role(
            "by",
            "Group by",
            least=0,
            most=2,
            text=True,
            hint="Such as locality.",
            words=("locality", "site", "region", "area"),
        ),
    ],
    options=[LENGTH_UNIT, FIX, SHARED, SPREAD, *INTERVALS],
    simulate_sample=spawning_fish,
    leading=1,
    parameter_labels=_fecundity_parameters,
    reports_progress=True,
)
