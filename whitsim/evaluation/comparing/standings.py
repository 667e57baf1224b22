"""A project's strategies, each scored against the unchanged fishery in the same futures."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from whitsim.errors import InputError
from whitsim.evaluation.areas import region_named
from whitsim.evaluation.comparing.cards import Card, card_of
from whitsim.evaluation.metrics import Metric, Reading, Score, Term, metrics_of, term_named, terms
from whitsim.evaluation.reference_points import reference_points
from whitsim.model.fishery import Fishery
from whitsim.model.project import Project
from whitsim.model.rules import Rule
from whitsim.model.runs import run_in
from whitsim.model.strategy import BASELINE, Strategy, make_plan
from whitsim.progress import Progress

_SPARE_CARDS = 8
"""Of strategies since changed, so that undo is instant."""


@dataclass(frozen=True, eq=False)
class Standings:
    fishery: Fishery
    replicates: int
    """1 for a single run, whatever was asked for."""
    seed: int
    terms: Sequence[Term]
    strategies: Sequence[Strategy]
    """The baseline comes first."""
    cards: Sequence[Card]

    @property
    def names(self) -> list[str]:
        return [strategy.name for strategy in self.strategies]

    def view(self, term: str = "all", region: str | None = None) -> "View":
        return View(self, term_named(self.terms, term), region_named(self.fishery, region))


@dataclass(frozen=True)
class View:
    """The standings over one term, in one region or the whole fishery."""

    standings: Standings
    term: Term
    region: str

    @property
    def fishery(self) -> Fishery:
        return self.standings.fishery

    @property
    def is_uncertain(self) -> bool:
        return self.standings.replicates > 1

    @property
    def metrics(self) -> dict[str, Metric]:
        return {each.name: each for each in metrics_of(self.fishery, self.is_uncertain, self.region)}

    def scores(self, metric: str) -> list[Score]:
        """By strategy."""
        return [card.scores[self.term.name, self.region][metric] for card in self.standings.cards]

    def in_words(self) -> str:
        """As "Whole fishery, long term (2011–12 to 2019–20), 1,000 futures"."""
        runs = "a single run" if self.fishery.past else "a replay of the recorded years"
        runs = f"{self.standings.replicates:,} futures" if self.is_uncertain else runs
        return f"{self.region or 'Whole fishery'}, {self.term.label.lower()} ({self.term.span(self.fishery)}), {runs}"


class Scorebook:
    """Scores only the strategies whose rules it has not met. It holds no strategy's futures but the baseline's.

    Work that is stopped keeps the cards that it finished, and may overlap with the work that replaces it.
    """

    def __init__(self) -> None:
        self._pages: tuple[object, dict[tuple[Rule, ...], Card], list[Reading]] = None, {}, []

    def standings(
        self, project: Project, strategies: Sequence[Strategy] | None = None, progress: Progress | None = None
    ) -> Standings:
        """Of all the project's strategies, unless some are given."""
        fishery, chosen = project.fishery, (BASELINE, *(project.strategies if strategies is None else strategies))
        starts = [] if fishery.past else [make_plan(fishery, each).first_step or 0 for each in chosen if each.rules]
        spans = terms(fishery, min(starts, default=0))
        replicates = project.replicates if project.horizon.is_uncertain else 1
        setting, pages = (fishery, replicates, project.seed, spans), self._pages
        if pages[0] != setting:
            pages = self._pages = setting, {}, []
        _, cards, baseline = pages
        found = {each.rules: card for each in chosen if (card := cards.get(each.rules))}
        waiting = list(dict.fromkeys(each.rules for each in chosen if each.rules not in found))
        for index, rules in enumerate(waiting):
            strategy = next(each for each in chosen if each.rules == rules)
            report = _part(progress, index / len(waiting), (index + 1) / len(waiting))
            found[rules] = cards[rules] = _card(project, strategy, spans, baseline, report)
        for rules in [each for each in list(cards) if each not in found][:-_SPARE_CARDS]:
            cards.pop(rules, None)
        return Standings(fishery, replicates, project.seed, spans, chosen, [found[each.rules] for each in chosen])


def _card(project: Project, strategy: Strategy, spans: list[Term], baseline: list[Reading], progress: Progress) -> Card:
    """The baseline comes first, and leaves its reading in `baseline` for the others."""
    try:
        own = Reading(run_in(project, strategy, _part(progress, 0, 0.6)), _part(progress, 0.6, 0.6))
    except InputError as error:
        raise (error.within(f"strategy {strategy.name!r}") if strategy.rules else error) from None
    card = card_of(own, baseline[0] if strategy.rules else own, spans, _part(progress, 0.6, 1))
    if not strategy.rules:
        # So that showing the standings never waits for them.
        with suppress(InputError):
            reference_points(project.fishery, own.progress)
        own.progress = None
        baseline[:] = [own]
    return card


def _part(progress: Progress | None, start: float, end: float) -> Progress:
    return lambda share: progress(start + share * (end - start)) if progress else None
