"""What every search is about: a strategy in a fishery's futures, judged over one term and area."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from whitsim.errors import InputError
from whitsim.evaluation.areas import cells_of
from whitsim.evaluation.comparing.cautions import few_futures
from whitsim.evaluation.metrics import Metric, Term, metric_named, term_named, terms
from whitsim.evaluation.notes.assumptions import recruitment_basis
from whitsim.evaluation.notes.run import fishery_cautions
from whitsim.evaluation.search.fields import Field, with_values
from whitsim.model.calendar import month_in_words
from whitsim.model.fishery import Fishery
from whitsim.model.project import Project
from whitsim.model.strategy import Strategy, make_plan
from whitsim.model.variables import recruits_follow_spawning, spawning_words


@dataclass(frozen=True)
class Question:
    fishery: Fishery
    """With its future years."""
    strategy: Strategy
    replicates: int
    """1 where there are no future years."""
    seed: int
    term: Term
    region: str = ""

    @classmethod
    def of(cls, project: Project, strategy: Strategy, term: str = "all", region: str = "") -> "Question":
        fishery = project.fishery
        years = term_named(terms(fishery, make_plan(fishery, strategy).first_step or 0), term)
        regions = fishery.cells.regions
        region = regions.names[regions.position(region, "region")] if region else ""
        replicates = project.horizon.replicates if project.horizon.is_uncertain else 1
        return cls(fishery, strategy, replicates, project.horizon.seed, years, region)

    @property
    def is_uncertain(self) -> bool:
        return self.replicates > 1

    def metric(self, name: str) -> Metric:
        return metric_named(self.fishery, name, self.is_uncertain)

    def varied(self, values: Mapping[Field, float]) -> Strategy:
        """Raises an `InputError` that names the values if they make no valid strategy."""
        try:
            strategy = with_values(self.strategy, values)
            make_plan(self.fishery, strategy)
        except InputError as error:
            at = ", ".join(f"{field.name}={value:.10g}" for field, value in values.items())
            raise InputError(f"at {at} the strategy is not valid ({error})") from None
        return strategy

    def title(self, what: str) -> str:
        """For a plot, which may be seen with nothing beside it."""
        return ", ".join(filter(None, [what, self.region, self.term.span(self.fishery)]))

    def in_words(self) -> str:
        if self.is_uncertain:
            runs = f"Means of {self.replicates:,} futures (seed {self.seed}), the same in every run"
        else:
            runs = "Single runs, with no uncertainty" if self.fishery.future_years else "A replay of the recorded years"
        return f"{self.region or 'Whole fishery'}. {self.term.in_words(self.fishery)}. {runs}."

    def cautions(self, *own: str) -> list[str]:
        """Likely mistakes in the inputs, then a search's own cautions, then those that hold whatever is found."""
        fishery, plan, found = self.fishery, make_plan(self.fishery, self.strategy), [*self.fishery.warnings, *own]
        records = fishery.recorded.calendar
        if fishery.past and plan.first_step is not None and plan.first_step < records.steps:
            found.append(
                "The strategy also acts on the recorded years, so its future starts from another stock. "
                f"To ask what to do from now on, begin each rule in {month_in_words(records.end + 1)}."
            )
        found += few_futures(self.replicates)
        if not fishery.past and not recruits_follow_spawning(fishery):
            fixed = "This replays the recorded years, in which more {eggs} bring{s} no more recruits."
            found.append(spawning_words(fishery).fill(fixed))
        spreads = " and assumed spreads, which the Monte Carlo error does not cover" * self.is_uncertain
        rests = "All of this rests" if fishery.has_unfished_recruits else "Unfished levels and any future rest"
        found.append(f"{rests} on {recruitment_basis(fishery)}{spreads}.")
        notice = filter(None, [fishery.settings.notice])
        return [*found, *notice, *plan.notes, *fishery_cautions(fishery, cells_of(fishery, self.region))]

    def figures(self) -> dict[str, Any]:
        return {
            "years": self.fishery.future_years,
            "replicates": self.replicates,
            "seed": self.seed,
            "term": self.term.name,
            "first_year": self.term.years[0],
            "last_year": self.term.years[-1],
            "region": self.region or None,
        }
