"""The declarations of the fits of length at age."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.core.methods import NameList, Number, NumberList, OneOf, Role, Switch
from whitsim.fitting.core.methods import AGE_UNIT, FIX, INTERVALS, LENGTH_UNIT, SEX_WORDS, SHARED, SPREAD, FitMethod
from whitsim.fitting.growth import CURVES
from whitsim.presentation.findings import Finding

ERRORS = {
    "normal": "Normal",
    "lognormal": "Lognormal",
    "constant-cv": "Constant-CV",
    "allometric": "Allometric",
    "linear": "Linear",
    "seasonal": "Seasonal",
}
LENGTH = Role(
    "length",
    "Length",
    words=("length", "tl", "fl", "sl", "len", "lt", "size", "cl", "cw", "mm", "cm"),
    unlike=("limit", "lml", "mls", "legal", "minimum", "sample", "otolith"),
)
_ROLES = (
    Role("age", "Age", words=("age yr", "age years", "age months", "decimal age", "age", "ages", "annuli", "rings")),
    LENGTH,
    Role("by", "Group by", least=0, most=2, text=True, hint="Such as sex, or region and sex.", words=SEX_WORDS),
    Role(
        "limit",
        "Size limit",
        least=0,
        hint="The smallest length that could have been kept; empty for a fish sampled without a limit.",
        words=("limit", "lml", "mls", "legal"),
    ),
)
_SHARED_OPTIONS = (
    LENGTH_UNIT,
    FIX,
    SHARED,
    SPREAD,
    OneOf(
        "unsexed",
        "Unsexed fish",
        "omit",
        choices={"omit": "Left out", "share": "Shared among the groups"},
        hint="Fish with no group, or whose sex is unknown or immature.",
    ),
    Number("size_limit", "One size limit", automatic="None", hint="For every fish, in the unit of length."),
    Switch("shrinking", "Allow shrinking", hint="Lifts the cap of 1 on u, the strength of the season."),
    NumberList(
        "reference_ages", "Schnute’s ages", most=2, repeatable=False, automatic="Youngest, oldest", hint="Of l1 and l2."
    ),
)


def _aged_fish() -> Sequence[DataColumn]:
    from whitsim.fitting.growth.samples import aged_fish

    return aged_fish()


def _growth() -> Callable[..., Finding]:
    from whitsim.fitting.growth.report import growth

    return growth


def _growth_parameters(choices: Mapping[str, Any]) -> Iterable[tuple[str, str]]:
    from whitsim.fitting.growth.models import parameter_labels

    return parameter_labels(choices)


GROWTH = FitMethod(
    name="growth",
    menu_text="&Length at age",
    purpose="A growth curve, and the spread of lengths about it, from aged fish.",
    load=_growth,
    roles=_ROLES,
    options=[
        OneOf("model", "Curve", "von-bertalanffy", choices=CURVES),
        OneOf("errors", "Errors", "normal", choices=ERRORS, hint="How the spread of lengths changes with age."),
        AGE_UNIT,
        *_SHARED_OPTIONS,
        NumberList("at", "Lengths at ages", most=100, automatic="Round ages", hint="As 2, 2.5, 3."),
        *INTERVALS,
    ],
    simulate_sample=_aged_fish,
    sample_options={"model": "seasonal", "errors": "allometric"},
    parameter_labels=_growth_parameters,
    slow_models=("two-phase",),
    reports_progress=True,
)


def _growth_models() -> Callable[..., Finding]:
    from whitsim.fitting.growth.report import growth_models

    return growth_models


GROWTH_MODELS = FitMethod(
    name="growth-models",
    menu_text="Compare &growth models",
    purpose="Several curves and error models fitted to the same fish, ranked and tested.",
    load=_growth_models,
    roles=_ROLES,
    options=[
        NameList("models", "Curves", choices=CURVES, automatic="The usual ones"),
        NameList("errors", "Errors", "normal, constant-cv", choices=ERRORS),
        AGE_UNIT,
        *_SHARED_OPTIONS,
    ],
    simulate_sample=_aged_fish,
    slow=True,
    reports_progress=True,
)
