"""A goal, such as "lowest_eggs >= 40% in 9 of 10", and whether a run meets it."""

import re
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.evaluation import wording
from whitsim.evaluation.metrics import Metric, Score
from whitsim.evaluation.metrics.estimates import TIE, estimated
from whitsim.evaluation.metrics.reading import Reading, Scope
from whitsim.evaluation.search.question import Question
from whitsim.evaluation.search.values import NUMBER, number_of
from whitsim.model.fishery import Fishery
from whitsim.model.futures.horizon import YEARS_REPEATED
from whitsim.model.variables import BIOMASS
from whitsim.presentation.formatting import format_exact
from whitsim.presentation.wording import uncapitalised

Against = Literal["", "baseline", "recent"]
SIGNS = {">=": "at least", ">": "above", "<=": "at most", "<": "under"}
_SPELLINGS = {"≥": ">=", "≤": "<=", "below": "<"} | {words: sign for sign, words in SIGNS.items()}
_GOAL = re.compile(
    rf"(?P<metric>.+?)\s*(?P<sign>[<>]=?|[≥≤]|\b(?:at least|at most|above|under|below)\b)\s*(?P<level>{NUMBER})?\s*"
    r"(?:(?:of )?(?P<against>baseline|no change|recent|unfished))?\s*"
    rf"(?:in (?P<count>{NUMBER})(?: futures)?(?:(?: out of | of | in |/)(?P<total>\d+))?(?: of)?(?: futures)?)?",
    re.IGNORECASE,
)
_USUAL_CHANCE = 0.9
_EXAMPLES = '"lowest_eggs >= 40% in 9 of 10", "biomass >= recent" or "catch >= 90% of baseline"'


@dataclass(frozen=True)
class Tonnes:
    """The fishable biomass behind a goal that is judged as a share of unfished."""

    mean: float
    """Over the term and the futures."""
    against: float | None
    """The same in the recent years or under no change, if the goal is against either."""
    medians: tuple[float, float]
    """In the term's first and last years."""


@dataclass(frozen=True)
class Verdict:
    """What a run reached and what was needed: the metric's mean, or the share of futures that pass."""

    reached: float
    needed: float
    error: float
    """The Monte Carlo standard error of their difference."""
    wants_more: bool
    is_strict: bool = False
    tonnes: Tonnes | None = None

    @property
    def margin(self) -> float:
        return (self.reached - self.needed) * (1 if self.wants_more else -1)

    def is_met(self, errors: float = 0) -> bool:
        """With so many standard errors to spare."""
        return bool(_passes(np.array(self.margin - errors * self.error), np.array(self.needed), self.is_strict))


@dataclass(frozen=True)
class Goal:
    metric: str
    sign: str
    level: float
    """In the metric's unit, or a share of what it is `against`."""
    against: Against = ""
    chance: float | None = None
    """The share of futures that must pass; with none, their mean must."""

    def check(self, question: Question) -> None:
        metric = question.metric(self.metric)
        is_single = self.chance is not None and not question.is_uncertain
        for is_wrong, cause in (
            (self.level < 0, "no metric is negative"),
            (metric.kind == "better" and self.against, f"{metric.name} compares with no change already"),
            (metric.is_chance and self.chance is not None, f"{metric.name} is a chance already"),
            (metric.is_chance and self.against == "recent", "the recorded years have no chances"),
            (self.chance is not None and not 0 < self.chance <= 1, "the share of futures must be from 1% to 100%"),
            (is_single, "a share of futures needs future years and replicates"),
            (self.against == "recent" and not question.fishery.future_years, "the recent level needs future years"),
            (
                not self.against and metric.is_share and self.level > (2 if metric.kind == "amount" else 1),
                f"{metric.name} is a share, and {format_exact(self.level)} is {self.level:,.0%}; write 40% or 0.4",
            ),
        ):
            if is_wrong:
                raise InputError(cause, "goal")

    def in_words(self, question: Question) -> str:
        """As "catch at least 500 t a year in 90% of futures"."""
        metric, share = question.metric(self.metric), f"{format_exact(round(100 * self.level, 8))}%"
        if self.against:
            level = f"{f'{share} of ' * (self.level != 1)}its level {self.yardstick(question)}"
        else:
            level = share if metric.is_share else f"{format_exact(self.level)} {metric.unit}"
        futures = ", on average" * (question.is_uncertain and not metric.is_chance)
        if self.chance is not None:
            futures = f" in {format_exact(round(100 * self.chance, 2))}% of futures"
        return f"{uncapitalised(metric.label)} {SIGNS[self.sign]} {level}{futures}"

    def yardstick(self, question: Question) -> str:
        """What it is `against`, as "in 1995–96 to 1997–98"."""
        if self.against == "recent":
            return f"in {wording.span(question.fishery.calendar, recent(question.fishery))}"
        return "under no change"

    def verdict(self, metric: Metric, score: Score, scope: Scope, baseline: Reading) -> Verdict:
        """For a score that has a value. Raises `NoValueError` where what it is `against` has none."""
        years = recent(scope.fishery) if self.against == "recent" else scope.years
        other = replace(scope, reading=baseline, years=years)
        found = self._judged(metric, score, scope, other)
        if metric.family != "biomass":
            return found
        own, against = scope.yearly(BIOMASS), float(other.yearly(BIOMASS).mean()) if self.against else None
        first, last = np.median(own[[0, -1]], axis=1).tolist()
        return replace(found, tonnes=Tonnes(float(own.mean()), against, (first, last)))

    def _judged(self, metric: Metric, score: Score, scope: Scope, other: Scope) -> Verdict:
        wants_more, is_strict = ">" in self.sign, "=" not in self.sign
        if self.chance is None and not self.against:
            return Verdict(score.value or 0.0, self.level, score.error or 0.0, wants_more, is_strict)
        each = metric.measure(scope)
        needed = np.full_like(each, self.level)
        if self.against:
            needed *= metric.measure(other)
        if self.chance is None:
            error = estimated(each, needed, metric.is_chance).change_error
            return Verdict(float(each.mean()), float(needed.mean()), error or 0.0, wants_more, is_strict)
        passed = _passes((each - needed) * (1 if wants_more else -1), needed, is_strict)
        return Verdict(float(passed.mean()), self.chance, estimated(passed, None, True).error or 0.0, True)


def recent(fishery: Fishery) -> range:
    """The last whole recorded fishing years."""
    calendar = fishery.recorded.calendar
    return calendar.fishing_years[: calendar.steps // 12][-YEARS_REPEATED:]


def usual_goal(question: Question, metric: Metric) -> Goal:
    """One to start from. Its level is always a share."""
    sign = ">=" if metric.more_is_better else "<="
    if metric.family in ("eggs", "lowest_eggs"):
        return Goal(metric.name, sign, question.fishery.settings.target_eggs, chance=_USUAL_CHANCE)
    if metric.kind != "amount" or metric.family == "quota_uptake":
        return Goal(metric.name, sign, _USUAL_CHANCE if metric.more_is_better else 1 - _USUAL_CHANCE)
    return Goal(metric.name, sign, 1, "recent" if metric.family == "biomass" and question.fishery.past else "baseline")


def parse_goal(text: str, question: Question) -> Goal:
    found = _GOAL.fullmatch(" ".join(text.split()).replace(" %", "%"))
    against = (found["against"] or "").lower() if found else ""
    if not found or not (found["level"] or against not in ("", "unfished")):
        raise InputError(f"{text!r} is not understood; write it like {_EXAMPLES}", "goal")
    try:
        metric = question.metric(found["metric"])
    except InputError as error:
        raise InputError(error.cause, "goal") from None
    if against == "unfished" and "unfished" not in metric.label:
        raise InputError(f"{metric.name} is not a share of unfished", "goal")
    yardsticks: dict[str, Against] = {"baseline": "baseline", "no change": "baseline", "recent": "recent"}
    level, chance = found["level"] or "1", None
    if level.endswith("%") and not (against or metric.is_share):
        raise InputError(f"{metric.name} is in {metric.unit}; for a share, write {level} of baseline", "goal")
    if found["count"]:
        total = int(found["total"] or 1)
        chance = float(number_of(found["count"]) / total) if total else 0.0
    sign = _SPELLINGS.get(found["sign"].lower(), found["sign"])
    goal = Goal(metric.name, sign, float(number_of(level)), yardsticks.get(against, ""), chance)
    goal.check(question)
    return goal


def _passes(margin: Floats, needed: Floats, is_strict: bool) -> Floats:
    """Figures that differ only by rounding are equal."""
    tie = TIE * np.abs(needed)
    return np.asarray(margin > tie if is_strict else margin >= -tie, dtype=float)
