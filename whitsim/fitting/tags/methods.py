"""The declarations of the fits of growth to tag returns."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from whitsim.analysis.core.methods import Integer, Number, OneOf, Role, Switch
from whitsim.fitting.core.methods import AGE_UNIT, FIX, INTERVALS, LENGTH_UNIT, SEED, SEX_WORDS, FitMethod, unit_option
from whitsim.fitting.core.units import PER_YEAR
from whitsim.fitting.tags.models import MODELS
from whitsim.fitting.tags.samples import returns, returns_alone
from whitsim.presentation.findings import Finding

_NOT_LENGTHS = ("date", "time", "year", "yr", "day", "days", "age", "cell", "site", "area", "id", "number")
LIBERTY = Role(
    "liberty",
    "Time at liberty",
    words=("liberty", "at large", "dt", "elapsed", "deltat", "delta t", "days", "interval"),
    hint="If the table has dates of release and recapture, the days between them will do.",
    can_be_derived=True,
)
LIBERTY_UNIT = unit_option("liberty_unit", "Unit of time at liberty", PER_YEAR)
LEAST_DAYS = Number("least_days", "Least days at liberty", 0, hint="Leaves out fish that were soon caught again.")
MOST_DAYS = Number("most_days", "Most days at liberty", automatic="No limit")
_ROLES = (
    Role(
        "release",
        "Length at release",
        words=("release", "released", "l 1", "initial", "tagging", "mark"),
        unlike=_NOT_LENGTHS,
    ),
    Role(
        "recapture",
        "Length at recapture",
        words=("recapture", "recaptured", "l 2", "final", "recap"),
        unlike=_NOT_LENGTHS,
    ),
    LIBERTY,
)
_MODEL = OneOf(
    "model",
    "Model",
    "1",
    choices={f"{each.number}": each.label for each in MODELS.values()},
    hint="One of Hampton’s seven models.",
)
_SCREENING = (
    LIBERTY_UNIT,
    LEAST_DAYS,
    MOST_DAYS,
    Number("least_release", "Least length at release", automatic="No limit"),
    Number("most_release", "Most length at release", automatic="No limit"),
    Number(
        "outlier_limit",
        "Leave out residuals over",
        least=2,
        automatic="Keep all",
        hint="In standard deviations of model 1. Hampton used 4.4172.",
    ),
    Number(
        "release_variance",
        "Variance of release error",
        automatic="From early recaptures",
        hint="For models 4 and 7, in the unit of length, squared.",
    ),
    Number("short_days", "Early recaptures: most days", 10, hint="Fish caught again so soon have hardly grown."),
    LENGTH_UNIT,
)


def _tags() -> Callable[..., Finding]:
    from whitsim.fitting.tags.report import tags

    return tags


def _tags_parameters(choices: Mapping[str, Any]) -> Iterable[tuple[str, str]]:
    from whitsim.fitting.tags.models import parameter_labels

    return parameter_labels(choices)


TAGS = FitMethod(
    name="tags",
    menu_text="Growth from &tags",
    purpose="A growth curve from how much tagged fish grew while at liberty.",
    load=_tags,
    roles=[
        *_ROLES,
        Role("by", "Group by", least=0, text=True, hint="Such as sex.", words=SEX_WORDS),
        Role(
            "age",
            "Age of aged fish",
            least=0,
            words=("age",),
            unlike=("release", "tagging"),
            hint="For t0. They may be other fish, in rows of their own.",
        ),
        Role(
            "length",
            "Length of aged fish",
            least=0,
            words=("aged length",),
            hint="If it is not the length at recapture.",
        ),
    ],
    options=[
        _MODEL,
        *_SCREENING,
        Number(
            "t0", "t0 (years)", least=-50, most=50, automatic="From the ages", hint="If it is known from elsewhere."
        ),
        Switch("joint", "Fit tags and ages together", hint="Otherwise the ages give only t0."),
        AGE_UNIT,
        FIX,
        *INTERVALS,
    ],
    simulate_sample=returns,
    sample_options={"model": "3"},
    parameter_labels=_tags_parameters,
    reports_progress=True,
)


def _tag_models() -> Callable[..., Finding]:
    from whitsim.fitting.tags.report_comparison import tag_models

    return tag_models


TAG_MODELS = FitMethod(
    name="tag-models",
    menu_text="Com&pare tag models",
    purpose="Hampton’s seven models of growth increments, ranked and tested.",
    load=_tag_models,
    roles=_ROLES,
    options=_SCREENING,
    simulate_sample=returns_alone,
    sample_options={"least_days": 180},
    slow=True,
    reports_progress=True,
)


def _tag_bias() -> Callable[..., Finding]:
    from whitsim.fitting.tags.report_comparison import tag_bias

    return tag_bias


TAG_BIAS = FitMethod(
    name="tag-bias",
    menu_text="Bia&s of tag models",
    purpose="How far each model errs on returns simulated like yours.",
    load=_tag_bias,
    roles=_ROLES,
    options=[
        replace(_MODEL, label="Simulate from model", default=None, automatic="The fullest"),
        Integer("simulations", "Simulations", 100, least=10, most=10_000),
        Number("correlation", "Correlation of linf and k", 0, least=-1, most=1),
        *_SCREENING,
        SEED,
    ],
    simulate_sample=returns_alone,
    sample_options={"simulations": 30, "least_days": 180},
    slow=True,
    reports_progress=True,
)
