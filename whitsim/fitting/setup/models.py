"""The rules of thumb that stand in for what the user does not know, each with its source."""

import math
from dataclasses import dataclass
from typing import Any

from whitsim.fitting.history.data import WIDEST_RANGE
from whitsim.fitting.setup.data import CatchTable, SetupAnswers, indices_of

M_TIMES_LONGEVITY = 5.40
M_LOG_SD = 0.31
"""Both are from Hamel and Cope (2022)."""
M_OVER_K = 1.5
"""From Jensen (1996)."""
M_FROM_K_LOG_SD = 0.5
"""Growth says less about mortality than longevity does, so this is the widest spread that a fishery may have."""
RISE_95_OVER_50 = 1.15
LENGTH_CV = 0.1
WEIGHT_ALPHA, WEIGHT_BETA = 1e-5, 3.0
STEEPNESS, STEEPNESS_SD = 0.75, 0.1
RECRUITMENT_SD, RECRUITMENT_AUTOCORRELATION = 0.5, 0.4
UNKNOWN_DEPLETION = (0.1, 0.9)
UNFISHED = (1.0, 1.0)
_JULY = 7

HAMEL_AND_COPE = "Hamel and Cope 2022"


@dataclass(frozen=True)
class RuleOfThumb:
    value: Any
    reason: str
    """A few plain words to follow the value, such as "from the oldest age"."""
    source: str
    """The rule in full, for the provenance."""


def length_at_maturity(linf: float) -> float:
    """Return the length at 50% maturity. In cm, log10 Lm = 0.898 log10 linf − 0.078 (Froese and Binohlan 2000)."""
    return 10 * 10 ** (0.898 * math.log10(linf / 10) - 0.078)


def recruit_age(longevity: float, t0: float) -> int:
    """Return the age in months at which fish enter: a year old, or a third of the way through a shorter life.

    Fish have no length until `t0`, so if that is later they enter at their next birthday.
    """
    months = min(round(4 * longevity), 12)
    return (months if months > 12 * t0 else 12 * (math.floor(t0) + 1)) + 1


def steepness_sd(steepness: float) -> float:
    """Narrow the usual spread near either end of the range of steepness, which is 0.2 to 1."""
    widest = math.sqrt((steepness - 0.2) * (1 - steepness) / 2)
    return min(STEEPNESS_SD, math.floor(1000 * widest) / 1000)


def rules_of_thumb(answers: SetupAnswers, catches: CatchTable) -> dict[str, RuleOfThumb]:
    """Return a rule for each answer that was left out, by its name, as far as the other answers allow."""
    rules = {
        "first_month": _first_month(catches),
        "t0": RuleOfThumb(0.0, "growth from birth", "Growth is taken to start from nothing at birth"),
        "steepness": RuleOfThumb(STEEPNESS, "typical of many fish", "A rule of thumb, typical of many fish"),
        "limit": RuleOfThumb(0.0, "as none was given", "No size limit was given"),
        "depletion": _depletion(bool(indices_of(catches, answers))),
        "start_depletion": RuleOfThumb(
            UNFISHED, "unfished", "The stock is taken to be unfished when the catches begin"
        ),
        **_rates(answers),
    }
    maturity = answers.maturity
    if answers.linf:
        source = "log10 Lm = 0.898 log10 linf − 0.078, in cm (Froese and Binohlan 2000)"
        rules["maturity"] = RuleOfThumb(length_at_maturity(answers.linf), "from the full length", source)
        maturity = maturity or rules["maturity"].value
    if answers.limit:
        rules["first_caught"] = RuleOfThumb(answers.limit, "at the size limit", "50% are selected at the size limit")
    elif maturity:
        rules["first_caught"] = RuleOfThumb(maturity, "at maturity", "50% are selected at the length at maturity")
    return {name: rule for name, rule in rules.items() if getattr(answers, name) is None}


def _first_month(catches: CatchTable) -> RuleOfThumb:
    if catches.is_monthly:
        source = "Fishing years begin with the first month of the catches"
        return RuleOfThumb(catches.periods[0] % 12 + 1, "as the catches do", source)
    if catches.has_split_years:
        return RuleOfThumb(_JULY, "as years are split", "Years written like 1995–96 are taken to begin in July")
    return RuleOfThumb(1, "as calendar years do", "The years of the catches are taken to be calendar years")


def _depletion(has_index: bool) -> RuleOfThumb:
    if has_index:
        return RuleOfThumb(WIDEST_RANGE, "left to the index", "No range was given, so it is left to the index")
    return RuleOfThumb(UNKNOWN_DEPLETION, "as nothing is known", "No range was given, so almost any level is allowed")


def _rates(answers: SetupAnswers) -> dict[str, RuleOfThumb]:
    """Natural mortality, longevity and k each follow from either of the others."""
    rules, mortality = {}, answers.natural_mortality
    if answers.longevity:
        source = f"5.40 / longevity, of {answers.longevity:g} years ({HAMEL_AND_COPE})"
        rules["natural_mortality"] = RuleOfThumb(M_TIMES_LONGEVITY / answers.longevity, "from the oldest age", source)
    elif answers.k:
        rules["natural_mortality"] = RuleOfThumb(M_OVER_K * answers.k, "from the growth rate", "1.5 × k (Jensen 1996)")
    if not (mortality or rules):
        return {}
    mortality = mortality or rules["natural_mortality"].value
    longevity = min(M_TIMES_LONGEVITY / mortality, 199)
    basis = "from natural deaths" if answers.natural_mortality else rules["natural_mortality"].reason
    rules["longevity"] = RuleOfThumb(longevity, basis, f"5.40 / natural mortality ({HAMEL_AND_COPE})")
    rules["k"] = RuleOfThumb(mortality / M_OVER_K, basis, "Natural mortality / 1.5 (Jensen 1996)")
    return rules
