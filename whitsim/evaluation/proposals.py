"""A workshop's proposals, each run and put in plain words over the same years."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from whitsim.arrays import Floats
from whitsim.errors import within
from whitsim.evaluation.summary.diagnostics import notes
from whitsim.evaluation.summary.evaluate import years_in_force
from whitsim.evaluation.summary.report import TradeOff, trade_off_of
from whitsim.model.fishery import Fishery
from whitsim.model.outcome import Outcome, simulate
from whitsim.model.project import Project
from whitsim.model.rules import Rule, SizeLimit
from whitsim.model.rules.effort import Effort
from whitsim.model.runs import run_in
from whitsim.model.strategy import Strategy, make_plan
from whitsim.progress import Progress


@dataclass(frozen=True)
class EvaluatedProposal:
    outcome: Outcome
    years: range
    trade_off: TradeOff
    notes: Sequence[str]
    """The notes number the rules as `without_idle_rules` leaves them."""


def proposals_of(project: Project) -> list[Strategy]:
    return [each for each in project.strategies if each.rules]


def without_idle_rules(strategy: Strategy, fishery: Fishery) -> Strategy:
    """Drop the rules whose sliders were left at no change: effort as it is, or the present size limit."""

    def limits(rules: Sequence[Rule]) -> Floats:
        return make_plan(fishery, replace(strategy, rules=tuple(rules))).size_limits

    rules = [rule for rule in strategy.rules if not (isinstance(rule, Effort) and rule.factor == 1)]
    for index in reversed(range(len(rules))):
        others = rules[:index] + rules[index + 1 :]
        if isinstance(rules[index], SizeLimit) and (limits(others) == limits(rules)).all():
            rules = others
    return replace(strategy, rules=tuple(rules))


def found_among(known: Sequence[EvaluatedProposal], strategy: Strategy) -> EvaluatedProposal | None:
    return next((each for each in known if each.outcome.strategy.rules == strategy.rules), None)


def evaluate_proposals(
    project: Project, progress: Progress, known: Sequence[EvaluatedProposal] = ()
) -> list[EvaluatedProposal]:
    """Evaluate every proposal from the first year that any of them covers.

    `known` holds earlier results for the same fishery and futures, which are not worked out again.
    """
    strategies = proposals_of(project)

    def single(strategy: Strategy) -> Outcome:
        progress(0)
        earlier = found_among(known, strategy)
        with within(strategy.name):
            return replace(earlier.outcome, strategy=strategy) if earlier else simulate(project.fishery, strategy)

    outcomes = list(map(single, strategies))
    years = min(map(years_in_force, outcomes), key=lambda each: each.start, default=range(0))

    def evaluated(done: int, outcome: Outcome) -> EvaluatedProposal:
        if (earlier := found_among(known, outcome.strategy)) and earlier.years == years:
            return replace(earlier, outcome=outcome)
        acting = without_idle_rules(outcome.strategy, project.fishery)
        run = run_in(project, acting, lambda share: progress((done + share) / len(strategies)))
        return EvaluatedProposal(outcome, years, trade_off_of(run, years), notes(run))

    return [evaluated(*each) for each in enumerate(outcomes)]
