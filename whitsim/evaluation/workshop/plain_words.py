"""What a proposal costs and gains, in sentences for people who read no plots."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from whitsim.errors import listed
from whitsim.evaluation import wording
from whitsim.evaluation.summary import Figure, summarise
from whitsim.model.fishery import Fishery
from whitsim.model.futures.ensemble import Futures
from whitsim.model.runs import AnyRun
from whitsim.model.variables import BIOMASS, CATCH, EGGS, Variable

_NAMES = {CATCH: "catch", EGGS: "egg production", BIOMASS: "fishable biomass"}
_NONE = 1e-9
_SLIGHT = 5e-4
"""A change under this would be written as 0.0%."""


@dataclass(frozen=True)
class Point:
    sentence: str
    spread: str = ""
    """Over futures."""


@dataclass(frozen=True)
class TradeOff:
    headline: str
    points: Sequence[Point]
    basis: str
    """What is compared with what, and over which years."""
    figures: Sequence[Figure]
    """Catch, its sectors, and the stock. Every run of one fishery has the same ones."""


def name_of(figure: Figure) -> str:
    name = f"{figure.sector} {_NAMES[figure.variable]}".strip()
    return name[0].upper() + name[1:]


def basis_of(run: AnyRun, years: range) -> str:
    kind = "one run, with no uncertainty" if run.fishery.past else "a replay of the recorded years"
    kind = f"medians of {run.replicates:,} futures" if isinstance(run, Futures) else kind
    return f"Against no new rules: {wording.period(run.fishery.calendar, years)}; {kind}."


def trade_off_of(run: AnyRun, years: range) -> TradeOff:
    """Of the whole fishery."""
    fishery = run.fishery
    figures = summarise(run, fishery.cells.chosen(), years)
    totals = {each.variable: each for each in figures if not each.part}
    catch, sectors = totals[CATCH], [each for each in figures if each.variable is CATCH and each.sector]
    stock = [totals[EGGS], totals[BIOMASS]] if totals[EGGS].baseline > 0 else [totals[BIOMASS]]
    points = [_amounts(catch, fishery), *_sectors(sectors), *_first_year(run, years, catch)]
    points += [*(_amounts(each, fishery) for each in stock), *_against_the_total(stock[0], figures)]
    return TradeOff(_headline(catch, stock[0]), points, basis_of(run, years), [catch, *sectors, *stock])


def _way(figure: Figure) -> int:
    if math.isnan(figure.change):
        return int(figure.strategy > 0)
    return (figure.change >= _SLIGHT) - (figure.change <= -_SLIGHT)


def _moves(figure: Figure) -> str:
    if math.isnan(figure.change):
        return "rises from nothing" if _way(figure) else "has no value"
    if not _way(figure):
        return "does not change" if abs(figure.change) < _NONE else "hardly changes"
    return f"{'rises' if _way(figure) > 0 else 'falls'} {abs(figure.change):,.1%}"


def _headline(catch: Figure, stock: Figure) -> str:
    if abs(catch.change) < _NONE and abs(stock.change) < _NONE:
        return f"Catch and {_NAMES[stock.variable]} do not change."
    joiner = "but" if _way(catch) * _way(stock) < 0 else "and"
    return f"Catch {_moves(catch)}, {joiner} {_NAMES[stock.variable]} {_moves(stock)}."


def _amounts(figure: Figure, fishery: Fishery) -> Point:
    variable = figure.variable
    before, after = (wording.number(each * variable.shown_scale) for each in (figure.baseline, figure.strategy))
    unit = variable.unit_over(fishery, "year").replace("billions", "billion").replace(" ", "\N{NO-BREAK SPACE}")
    amounts = f"{after} {unit}, as it was" if before == after else f"{after} {unit}, in place of {before}"
    ends = list(dict.fromkeys(map(wording.change, figure.change_range or ())))
    return Point(f"{name_of(figure)}: {amounts}.", f"In 9 futures of 10: {' to '.join(ends)}." if ends else "")


def _sectors(sectors: Sequence[Figure]) -> list[Point]:
    parts = [f"{each.sector} catch {_moves(each)}" for each in sectors if each.baseline or each.strategy]
    words = "; ".join(parts)
    return [Point(f"{words[0].upper()}{words[1:]}.")] if len(parts) > 1 and any(map(_way, sectors)) else []


def _first_year(run: AnyRun, years: range, average: Figure) -> list[Point]:
    """A rule's cost most often comes before its gain, which an average hides."""
    if len(years) == 1:
        return []
    first = _total(summarise(run, run.fishery.cells.chosen(), years[:1]), CATCH)
    if not abs(first.change - average.change) >= 0.01:
        return []
    return [Point(f"In {run.fishery.calendar.year_in_words(years[0])} alone, catch {_moves(first)}.")]


def _total(figures: Sequence[Figure], variable: Variable) -> Figure:
    return next(each for each in figures if each.variable is variable and not each.part)


def _against_the_total(total: Figure, figures: Sequence[Figure]) -> list[Point]:
    """Regions whose stock falls while the whole fishery's does not."""
    falling = [each.region for each in figures if each.variable is total.variable and each.region and _way(each) < 0]
    return (
        [Point(f"But {_NAMES[total.variable]} falls in {listed(falling, 4)}.")] if falling and _way(total) >= 0 else []
    )
