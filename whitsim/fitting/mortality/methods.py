"""The declarations of the estimates of total and natural mortality."""

import math
from collections.abc import Callable
from dataclasses import replace

from whitsim.analysis.core.methods import CONFIDENCE, Number, OneOf, Role
from whitsim.fitting.ages.methods import WIDTH
from whitsim.fitting.core.methods import (
    AGE_UNIT,
    LENGTH_UNIT,
    LENGTHS_ARE,
    FitMethod,
)
from whitsim.fitting.mortality.models import CATCH_CURVE_METHODS
from whitsim.fitting.mortality.samples import catch_at_age, length_frequency, recaptures, z_and_effort
from whitsim.fitting.tags.methods import LEAST_DAYS, LIBERTY, LIBERTY_UNIT, MOST_DAYS
from whitsim.presentation.findings import Finding

_TINY = 1e-6
_CATCH = Role(
    "catch",
    "Catch",
    least=0,
    words=("catch", "count", "frequency", "freq", "number", "numbers", "n", "cpue"),
    unlike=("date", "site", "fish", "id", "tag"),
    hint="If a row is not one fish.",
    counts_fish=True,
)
_BY = Role("by", "Groups", least=0, text=True, words=("region", "river", "lake", "stock"))
_FIRST_AGE = Number("first_age", "First age", least=-math.inf, automatic="From the peak")
_LAST_AGE = Number("last_age", "Last age", least=-math.inf, automatic="The oldest")
_M = Number("natural_mortality", "M (per year)", most=100, automatic="None", hint="Gives fishing mortality, as Z − M.")
_LINF = Number(
    "linf", "linf", least=_TINY, required=True, prompt="Needed", hint="Of the growth curve, in the unit of the lengths."
)
_K = Number("k", "k (per year)", least=_TINY, most=100, required=True, prompt="Needed")


def _catch_curve() -> Callable[..., Finding]:
    from whitsim.fitting.mortality.report import catch_curve

    return catch_curve


CATCH_CURVE = FitMethod(
    name="catch-curve",
    menu_text="&Catch curve",
    purpose="Total mortality from how fast numbers fall with age, by regression and by Chapman–Robson.",
    load=_catch_curve,
    roles=[Role("age", "Age", words=("age",)), _CATCH, _BY],
    options=[
        _FIRST_AGE,
        _LAST_AGE,
        OneOf("method", "Method", "regression", choices=CATCH_CURVE_METHODS, hint="The estimate that is put first."),
        _M,
        AGE_UNIT,
        CONFIDENCE,
    ],
    simulate_sample=catch_at_age,
    sample_options={"first_age": 3, "natural_mortality": 0.25},
    leading=4,
    dividers=("first_age", "last_age"),
)


def _length_catch_curve() -> Callable[..., Finding]:
    from whitsim.fitting.mortality.report import length_catch_curve

    return length_catch_curve


LENGTH_CATCH_CURVE = FitMethod(
    name="length-catch-curve",
    menu_text="Length-con&verted catch curve",
    purpose="Total mortality from a length frequency and a growth curve of one phase or two.",
    load=_length_catch_curve,
    roles=[
        Role(
            "length",
            "Length",
            words=("lower", "mid", "midpoint", "length", "len", "tl", "fl", "size"),
            unlike=("upper",),
        ),
        _CATCH,
        Role(
            "upper", "Upper edge", least=0, words=("upper",), hint="For uneven classes; Length is then the lower edge."
        ),
        _BY,
    ],
    options=[
        _LINF,
        _K,
        _FIRST_AGE,
        replace(_LAST_AGE, automatic="Short of linf"),
        _M,
        Number("first_length", "First length", automatic="From the peak", hint="In place of a first age."),
        Number("last_length", "Last length", automatic="Short of linf", hint="In place of a last age."),
        Number("t0", "t0 (years)", 0, least=-50, most=50, hint="It shifts the ages, and does not change Z."),
        WIDTH,
        LENGTHS_ARE,
        Number("transfer_length", "Length of transference", least=_TINY, automatic="One phase"),
        Number("linf2", "Second linf", least=_TINY, automatic="One phase"),
        Number("k2", "Second k (per year)", least=_TINY, most=100, automatic="One phase"),
        CONFIDENCE,
    ],
    simulate_sample=length_frequency,
    sample_options={"linf": 52, "k": 0.25},
    leading=4,
    dividers=("first_age", "last_age"),
)


def _tag_mortality() -> Callable[..., Finding]:
    from whitsim.fitting.mortality.report import tag_mortality

    return tag_mortality


TAG_MORTALITY = FitMethod(
    name="tag-mortality",
    menu_text="M&ortality from tags",
    purpose="Total mortality from how long tagged fish were at liberty.",
    load=_tag_mortality,
    roles=[LIBERTY, _BY],
    options=[LIBERTY_UNIT, LEAST_DAYS, replace(MOST_DAYS, hint="How long every release was followed."), _M, CONFIDENCE],
    simulate_sample=recaptures,
)


def _natural_mortality() -> Callable[..., Finding]:
    from whitsim.fitting.mortality.report_natural import natural_mortality

    return natural_mortality


NATURAL_MORTALITY = FitMethod(
    name="natural-mortality",
    menu_text="&Natural mortality",
    purpose="M from growth and temperature (Pauly), or from the oldest age (Hoenig). It needs no file.",
    load=_natural_mortality,
    options=[
        replace(
            _LINF, required=False, prompt="For Pauly", hint="Of the growth curve; of its second phase if it has two."
        ),
        replace(LENGTH_UNIT, label="Unit of linf", prompt="Choose"),
        replace(_K, required=False, prompt="For Pauly"),
        Number("temperature", "Mean temperature (°C)", least=-math.inf, prompt="For Pauly"),
        Number("oldest_age", "Oldest age (years)", least=0.05, most=500, prompt="For Hoenig"),
        Number(
            "total_mortality", "Z (per year)", least=_TINY, automatic="None", hint="Gives fishing mortality, as Z − M."
        ),
    ],
    sample_options={"linf": 52, "length_unit": "cm", "k": 0.25, "temperature": 14, "oldest_age": 17},
    leading=6,
)


def _effort_mortality() -> Callable[..., Finding]:
    from whitsim.fitting.mortality.report_natural import effort_mortality

    return effort_mortality


EFFORT_MORTALITY = FitMethod(
    name="effort-mortality",
    menu_text="M from &Z against effort",
    purpose="Natural mortality as the total mortality that is left with no fishing.",
    load=_effort_mortality,
    roles=[
        Role("z", "Total mortality Z", words=("z", "mortality")),
        Role("effort", "Effort", words=("effort", "days")),
    ],
    options=[CONFIDENCE],
    simulate_sample=z_and_effort,
    rows_are_fish=False,
)
