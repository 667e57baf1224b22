"""The short, medium and long term: the years that a metric is taken over."""

from collections.abc import Sequence
from dataclasses import dataclass

from whitsim.errors import InputError, unknown
from whitsim.evaluation import wording
from whitsim.evaluation.summary import whole_years
from whitsim.model.fishery import Fishery

TERM_NAMES = ("all", "short", "medium", "long")
LONGEST_SHORT_TERM = 5


@dataclass(frozen=True)
class Term:
    name: str
    years: range
    """Fishing years."""

    @property
    def label(self) -> str:
        return "All years" if self.name == "all" else f"{self.name.capitalize()} term"

    def span(self, fishery: Fishery) -> str:
        return wording.span(fishery.calendar, self.years)

    def in_words(self, fishery: Fishery) -> str:
        return f"{self.label}, {self.span(fishery)}"


def terms(fishery: Fishery, first_step: int = 0) -> list[Term]:
    """All the years, then their parts: none for one year, and no medium term for two.

    They are the future years or, with none, the recorded years from that of `first_step`.
    """
    years = whole_years(fishery, fishery.recorded_years if fishery.future_years else first_step // 12)
    short = min(max(len(years) // 3, 1), LONGEST_SHORT_TERM)
    long = short + (len(years) - short) // 2
    parts = [years, years[:short], years[short:long], years[long:]] if len(years) > 1 else [years]
    return [Term(name, part) for name, part in zip(TERM_NAMES, parts, strict=False) if part]


def term_named(among: Sequence[Term], name: str) -> Term:
    """Where there are too few years to have that term, it is all of them."""
    if (key := str(name).strip().lower()) not in TERM_NAMES:
        raise InputError(unknown("term", name, TERM_NAMES), "term")
    return next((term for term in among if term.name == key), among[0])
