"""The estimates of mortality, as the window, the commands and Python offer them."""

import math
from dataclasses import replace

from whitsim.analysis.core.declaring import Option
from whitsim.fitting.ages.methods import WIDTH
from whitsim.fitting.core.declaring import AGE_UNIT, CONFIDENCE, LENGTH_UNIT, FitRole, Kind, number
from whitsim.fitting.tags.methods import LEAST_DAYS, LIBERTY, LIBERTY_UNIT, MOST_DAYS

METHODS = {"regression": "Regression", "weighted": "Weighted regression", "chapman-robson": "Chapman–Robson"}

_GROUP = "Mortality"

_TINY = 1e-6

_CATCH = FitRole(
    "catch",
    "Catch",
    least=0,
    words=("catch", "count", "frequency", "freq", "number", "numbers", "n", "cpue"),
    unlike=("date", "site", "fish", "id", "tag"),
    hint="If a row is not one fish.",
)

_BY = FitRole("by", "Groups", least=0, text=True, words=("region", "river", "lake", "stock"))

_FIRST_AGE = number("first_age", "First age", least=-math.inf, automatic="From the peak")

_LAST_AGE = number("last_age", "Last age", least=-math.inf, automatic="The oldest")

_M = number("natural_mortality", "M (per year)", most=100, automatic="None", hint="Gives fishing mortality, as Z − M.")

_LINF = number("linf", "linf", least=_TINY, automatic="Needed", hint="Of the growth curve, in the unit of the lengths.")

_K = number("k", "k (per year)", least=_TINY, most=100, automatic="Needed")

KINDS = (
    Kind(
        "catch-curve",
        _GROUP,
        "&Catch curve",
        "Total mortality from how fast numbers fall with age, by regression and by Chapman–Robson.",
        "whitsim.fitting.mortality.report.catch_curve",
        [FitRole("age", "Age", words=("age",)), _CATCH, _BY],
        [_FIRST_AGE, _LAST_AGE, Option("method", "Method", "choice", "regression", METHODS), _M, AGE_UNIT, CONFIDENCE],
        "whitsim.fitting.mortality.samples.catch_at_age",
        {"first_age": 3, "natural_mortality": 0.25},
        leading=4,
        dividers=("first_age", "last_age"),
    ),
    Kind(
        "length-catch-curve",
        _GROUP,
        "Length-con&verted catch curve",
        "Total mortality from a length frequency and a growth curve of one phase or two.",
        "whitsim.fitting.mortality.report.length_catch_curve",
        [
            FitRole(
                "length",
                "Length",
                words=("lower", "mid", "midpoint", "length", "len", "tl", "fl", "size"),
                unlike=("upper",),
            ),
            _CATCH,
            FitRole(
                "upper",
                "Upper edge",
                least=0,
                words=("upper",),
                hint="For uneven classes; Length is then the lower edge.",
            ),
            _BY,
        ],
        [
            _LINF,
            _K,
            _FIRST_AGE,
            replace(_LAST_AGE, automatic="Short of linf"),
            _M,
            number("first_length", "First length", automatic="From the peak", hint="In place of a first age."),
            number("last_length", "Last length", automatic="Short of linf", hint="In place of a last age."),
            number("t0", "t0 (years)", 0, -50, 50, hint="It shifts the ages, and does not change Z."),
            WIDTH,
            Option(
                "lengths_are",
                "A class is named by its",
                "choice",
                None,
                {"middle": "Middle", "lower": "Lower edge", "upper": "Upper edge"},
                automatic="From the column’s name",
            ),
            number("transfer_length", "Length of transference", least=_TINY, automatic="One phase"),
            number("linf2", "Second linf", least=_TINY, automatic="One phase"),
            number("k2", "Second k (per year)", least=_TINY, most=100, automatic="One phase"),
            CONFIDENCE,
        ],
        "whitsim.fitting.mortality.samples.length_frequency",
        {"linf": 52, "k": 0.25},
        leading=4,
        dividers=("first_age", "last_age"),
    ),
    Kind(
        "tag-mortality",
        _GROUP,
        "M&ortality from tags",
        "Total mortality from how long tagged fish were at liberty.",
        "whitsim.fitting.mortality.report.tag_mortality",
        [LIBERTY, _BY],
        [LIBERTY_UNIT, LEAST_DAYS, replace(MOST_DAYS, hint="How long every release was followed."), _M, CONFIDENCE],
        "whitsim.fitting.mortality.samples.recaptures",
    ),
    Kind(
        "natural-mortality",
        _GROUP,
        "&Natural mortality",
        "M from growth and temperature (Pauly), or from the oldest age (Hoenig). It needs no file.",
        "whitsim.fitting.mortality.report_natural.natural_mortality",
        [],
        [
            replace(_LINF, automatic="For Pauly", hint="Of the growth curve; of its second phase if it has two."),
            replace(LENGTH_UNIT, label="Unit of linf", automatic="Choose"),
            replace(_K, automatic="For Pauly"),
            number("temperature", "Mean temperature (°C)", least=-math.inf, automatic="For Pauly"),
            number("oldest_age", "Oldest age (years)", least=0.05, most=500, automatic="For Hoenig"),
            number(
                "total_mortality",
                "Z (per year)",
                least=_TINY,
                automatic="None",
                hint="Gives fishing mortality, as Z − M.",
            ),
        ],
        sample_options={"linf": 52, "length_unit": "cm", "k": 0.25, "temperature": 14, "oldest_age": 17},
        leading=6,
    ),
    Kind(
        "effort-mortality",
        _GROUP,
        "M from &Z against effort",
        "Natural mortality as the total mortality that is left with no fishing.",
        "whitsim.fitting.mortality.report_natural.effort_mortality",
        [
            FitRole("z", "Total mortality Z", words=("z", "mortality")),
            FitRole("effort", "Effort", words=("effort", "days")),
        ],
        [CONFIDENCE],
        "whitsim.fitting.mortality.samples.z_and_effort",
    ),
)
