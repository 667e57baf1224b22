"""Every table of results, by name."""

from collections.abc import Callable

from whitsim.evaluation.tables import standard
from whitsim.evaluation.tables.bands import monthly_bands, yearly_bands
from whitsim.evaluation.tables.composition import ages, lengths
from whitsim.evaluation.tables.standard import Columns
from whitsim.model.fishery import Fishery
from whitsim.model.runs import AnyRun
from whitsim.model.variables import spawning_words

RESULT_TABLES: dict[str, tuple[str, Callable[[AnyRun], Columns]]] = {
    "summary": ("Summary against the baseline", standard.summary),
    "yearly": ("Stock and catch by year and cell", standard.yearly),
    "monthly": ("Stock and catch by month and cell", standard.monthly),
    "catch": ("Effort and catch by month, cell and fleet", standard.catch),
    "by_fleet": ("Effort, catch and value by year and fleet", standard.fleets),
    "eggs": ("{Eggs} by year and cell", standard.eggs),
    "recruits": ("Recruits by year and cell", standard.recruitment),
    "ages": ("Catch by age", ages),
    "lengths": ("Catch by length", lengths),
    "quotas": ("Quota uptake", standard.quotas),
    "removals": ("Known catches, and what the baseline lands", standard.removals),
    "capped": ("Months in which the catch was capped", standard.capped),
    "yearly_bands": ("Bands of the futures by year", yearly_bands),
    "monthly_bands": ("Bands of the futures by month", monthly_bands),
}
"""By the name of its CSV file, each table's title and what makes it."""


def tables_of(fishery: Fishery, is_uncertain: bool) -> list[str]:
    absent = [*["yearly_bands", "monthly_bands"] * (not is_uncertain), *["removals"] * (not fishery.known_catches)]
    return [name for name in RESULT_TABLES if name not in absent]


def title_of(table: str, fishery: Fishery) -> str:
    return spawning_words(fishery).fill(RESULT_TABLES[table][0])
