"""Goals such as "lowest_eggs >= 40% in 9 of 10": how they are read and written, and whether a run meets one."""

import re
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.evaluation.metrics.data import MetricInputs, YearlyResults
from whitsim.evaluation.metrics.evaluate import TIE, Score, estimate_score
from whitsim.evaluation.metrics.models import PerformanceMetric
from whitsim.evaluation.periods import recent_years, years_in_words
from whitsim.evaluation.search.data import SearchProblem
from whitsim.evaluation.search.values import NUMBER, number_of
from whitsim.model.variables import BIOMASS
from whitsim.presentation.formatting import format_exact, format_percent
from whitsim.presentation.wording import uncapitalised

Against = Literal["", "baseline", "recent"]
SIGNS = {">=": "at least", ">": "above", "<=": "at most", "<": "under"}
_GOAL = re.compile(
    rf"(?P<metric>.+?)\s*(?P<sign>[<>]=?|[≥≤]|\b(?:at least|at most|above|under|below)\b)\s*(?P<level>{NUMBER})?\s*"
    r"(?:(?:of )?(?P<against>baseline|no change|recent|unfished))?\s*"
    rf"(?:in (?P<count>{NUMBER})(?: futures)?(?:(?: out of | of | in |/)(?P<total>\d+))?(?: of)?(?: futures)?)?",
    re.IGNORECASE,
)
_DEFAULT_CHANCE = 0.9
_EXAMPLES = '"lowest_eggs >= 40% in 9 of 10", "biomass >= recent" or "catch >= 90% of baseline"'

_SPELLINGS = {"≥": ">=", "≤": "<=", "below": "<"} | {words: sign for sign, words in SIGNS.items()}


@dataclass(frozen=True)
class BiomassTonnes:
    """The fishable biomass behind a goal that is judged as a share of unfished."""

    mean: float
    """The mean over the term and the futures."""
    against: float | None
    """The same mean in the recent years or under no change, if the goal is against either."""
    medians: tuple[float, float]
    """The medians of the term's first and last years."""


@dataclass(frozen=True)
class GoalResult:
    """What a run reached and what was needed: the metric's mean, or the share of futures that pass."""

    reached: float
    needed: float
    error: float
    """The Monte Carlo standard error of their difference."""
    wants_more: bool
    is_strict: bool = False
    tonnes: BiomassTonnes | None = None

    @property
    def margin(self) -> float:
        return (self.reached - self.needed) * (1 if self.wants_more else -1)

    def is_met(self, errors: float = 0) -> bool:
        """Whether the goal is met with this many standard errors to spare."""
        return bool(_passes(np.array(self.margin - errors * self.error), np.array(self.needed), self.is_strict))


@dataclass(frozen=True)
class Goal:
    """A management objective, which sets a level that a performance metric must reach or stay under."""

    metric: str
    sign: str
    level: float
    """This is in the metric's unit, or is a share of what the goal is `against`."""
    against: Against = ""
    chance: float | None = None
    """The share of futures that must pass. If it is None, their mean must pass."""

    def check(self, problem: SearchProblem) -> None:
        metric = problem.metric(self.metric)
        is_single = self.chance is not None and not problem.is_uncertain
        for is_wrong, cause in (
            (self.level < 0, "no metric is negative"),
            (metric.kind == "better" and self.against, f"{metric.name} compares with no change already"),
            (metric.is_chance and self.chance is not None, f"{metric.name} is a chance already"),
            (metric.is_chance and self.against == "recent", "the recorded years have no chances"),
            (self.chance is not None and not 0 < self.chance <= 1, "the share of futures must be from 1% to 100%"),
            (is_single, "a share of futures needs future years and replicates"),
            (self.against == "recent" and not problem.fishery.future_years, "the recent level needs future years"),
            (
                not self.against and metric.is_share and self.level > (2 if metric.kind == "amount" else 1),
                f"{metric.name} is a share, and {format_exact(self.level)} is {format_percent(self.level, 0)}; write "
                "40% or 0.4",
            ),
        ):
            if is_wrong:
                raise InputError(cause, "goal")

    def in_words(self, problem: SearchProblem) -> str:
        """Write the goal, as in "catch at least 500 t a year in 90% of futures"."""
        metric, share = problem.metric(self.metric), f"{format_exact(round(100 * self.level, 8))}%"
        if self.against:
            level = f"its level {self.reference_in_words(problem)}"
            if self.level != 1:
                level = f"{share} of {level}"
        else:
            level = share if metric.is_share else f"{format_exact(self.level)} {metric.unit}"
        futures = ", on average" if problem.is_uncertain and not metric.is_chance else ""
        if self.chance is not None:
            futures = f" in {format_exact(round(100 * self.chance, 2))}% of futures"
        return f"{uncapitalised(metric.label)} {SIGNS[self.sign]} {level}{futures}"

    def reference_in_words(self, problem: SearchProblem) -> str:
        """Say what the goal is `against`, as in "in 1995–96 to 1997–98"."""
        if self.against == "recent":
            return f"in {years_in_words(problem.fishery.calendar, recent_years(problem.fishery))}"
        return "under no change"

    def judge(
        self, metric: PerformanceMetric, score: Score, inputs: MetricInputs, baseline: YearlyResults
    ) -> GoalResult:
        """Judge a score that has a value. This raises `NoValueError` if what the goal is `against` has none."""
        years = recent_years(inputs.fishery) if self.against == "recent" else inputs.years
        other = replace(inputs, results=baseline, years=years)
        found = self._judged(metric, score, inputs, other)
        if metric.family != "biomass":
            return found
        own, against = inputs.yearly(BIOMASS), float(other.yearly(BIOMASS).mean()) if self.against else None
        first, last = np.median(own[[0, -1]], axis=1).tolist()
        return replace(found, tonnes=BiomassTonnes(float(own.mean()), against, (first, last)))

    def _judged(self, metric: PerformanceMetric, score: Score, inputs: MetricInputs, other: MetricInputs) -> GoalResult:
        wants_more, is_strict = ">" in self.sign, "=" not in self.sign
        if self.chance is None and not self.against:
            return GoalResult(score.value or 0.0, self.level, score.error or 0.0, wants_more, is_strict)
        each = metric.measure(inputs)
        needed = np.full_like(each, self.level)
        if self.against:
            needed *= metric.measure(other)
        if self.chance is None:
            error = estimate_score(each, needed, metric.is_chance).change_error
            return GoalResult(float(each.mean()), float(needed.mean()), error or 0.0, wants_more, is_strict)
        passed = _passes((each - needed) * (1 if wants_more else -1), needed, is_strict)
        return GoalResult(float(passed.mean()), self.chance, estimate_score(passed, None, True).error or 0.0, True)


def default_goal(problem: SearchProblem, metric: PerformanceMetric) -> Goal:
    """Suggest a goal to start from. Its level is always a share."""
    sign = ">=" if metric.more_is_better else "<="
    if metric.family in ("eggs", "lowest_eggs"):
        return Goal(metric.name, sign, problem.fishery.settings.target_eggs, chance=_DEFAULT_CHANCE)
    if metric.kind != "amount" or metric.family == "quota_uptake":
        return Goal(metric.name, sign, _DEFAULT_CHANCE if metric.more_is_better else 1 - _DEFAULT_CHANCE)
    return Goal(metric.name, sign, 1, "recent" if metric.family == "biomass" and problem.fishery.past else "baseline")


def parse_goal(text: str, problem: SearchProblem) -> Goal:
    found = _GOAL.fullmatch(" ".join(text.split()).replace(" %", "%"))
    against = (found["against"] or "").lower() if found else ""
    if not found or not (found["level"] or against not in ("", "unfished")):
        raise InputError(f"{text!r} is not understood; write it like {_EXAMPLES}", "goal")
    try:
        metric = problem.metric(found["metric"])
    except InputError as error:
        raise InputError(error.cause, "goal") from None
    if against == "unfished" and "unfished" not in metric.label:
        raise InputError(f"{metric.name} is not a share of unfished", "goal")
    references: dict[str, Against] = {"baseline": "baseline", "no change": "baseline", "recent": "recent"}
    level, chance = found["level"] or "1", None
    if level.endswith("%") and not (against or metric.is_share):
        raise InputError(f"{metric.name} is in {metric.unit}; for a share, write {level} of baseline", "goal")
    if found["count"]:
        total = int(found["total"] or 1)
        chance = float(number_of(found["count"]) / total) if total else 0.0
    sign = _SPELLINGS.get(found["sign"].lower(), found["sign"])
    goal = Goal(metric.name, sign, float(number_of(level)), references.get(against, ""), chance)
    goal.check(problem)
    return goal


def _passes(margin: Floats, needed: Floats, is_strict: bool) -> Floats:
    """Figures that differ only by rounding are equal."""
    tie = TIE * np.abs(needed)
    return np.asarray(margin > tie if is_strict else margin >= -tie, dtype=float)
