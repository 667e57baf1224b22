"""What a proposal costs and gains, in sentences for people who read no plots."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from whitsim.evaluation import wording
from whitsim.evaluation.summary import Figure, depletion_in_words, summarise
from whitsim.model.fishery import Fishery
from whitsim.model.futures.ensemble import Futures
from whitsim.model.runs import AnyRun
from whitsim.model.variables import BIOMASS, CATCH, EGGS, Variable, biomass_variable, has_size_limit
from whitsim.presentation.formatting import format_change, format_number
from whitsim.presentation.wording import capitalised, listed, uncapitalised

_NONE = 1e-9
_SLIGHT = 5e-4
"""A change under this would be written as 0.0%."""
_NOTICEABLE_GAP, _NOTICEABLE_SHARE = 0.002, 0.02
"""Two changes that are closer than this, or than this share of their size, read as one that has been rounded."""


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


def _noun(variable: Variable, fishery: Fishery) -> str:
    return "catch" if variable is CATCH else uncapitalised(variable.label_in(fishery))


def name_of(figure: Figure, fishery: Fishery) -> str:
    return capitalised(f"{figure.sector} {_noun(figure.variable, fishery)}".strip())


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
    stock = [*[totals[EGGS]] * (totals[EGGS].baseline > 0), totals[biomass_variable(fishery)]]
    points = [_amounts(catch, fishery), *_sectors(sectors), *_first_year(run, years, catch)]
    points += [*(_amounts(each, fishery) for each in stock), *_against_the_total(stock[0], figures, fishery)]
    points += [Point(words) for words in [depletion_in_words(run)] if words]
    points += _other_fish_counted(run, years)
    return TradeOff(_headline(catch, stock[0], fishery), points, basis_of(run, years), [catch, *sectors, *stock])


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


def _headline(catch: Figure, stock: Figure, fishery: Fishery) -> str:
    noun = _noun(stock.variable, fishery)
    if abs(catch.change) < _NONE and abs(stock.change) < _NONE:
        return f"Catch and {noun} do not change."
    joiner = "but" if _way(catch) * _way(stock) < 0 else "and"
    return f"Catch {_moves(catch)}, {joiner} {noun} {_moves(stock)}."


def _amounts(figure: Figure, fishery: Fishery) -> Point:
    variable = figure.variable
    before, after = (format_number(each * variable.scale_in(fishery)) for each in (figure.baseline, figure.strategy))
    unit = variable.unit_over(fishery, "year")
    unit = (unit.removesuffix("s") if variable is EGGS and unit != "eggs" else unit).replace(" ", "\N{NO-BREAK SPACE}")
    amounts = f"{after} {unit}, in place of {before}"
    if before == after:
        amounts = f"{after} {unit}, {'much ' * (abs(figure.change) > _NONE)}as it was"
    ends = list(dict.fromkeys(map(format_change, figure.change_range or ())))
    spread = [*_two_medians(figure), *[f"In 9 futures of 10: {' to '.join(ends)}."] * bool(ends)]
    name = name_of(figure, fishery) + " (of legal size)" * (variable is BIOMASS)
    return Point(f"{name}: {amounts}.", " ".join(spread))


def _two_medians(figure: Figure) -> list[str]:
    """The median of the changes is not the change between the medians, which a reader works out from the amounts."""
    between = replace(figure, changes=None).change
    if not abs(between - figure.change) >= max(_NOTICEABLE_GAP, _NOTICEABLE_SHARE * abs(figure.change)):
        return []
    return [
        f"These are the middle amounts ({format_change(between)}); "
        f"compared future by future, the middle change is {format_change(figure.change)}."
    ]


def _other_fish_counted(run: AnyRun, years: range) -> list[Point]:
    fishery = run.fishery
    first = 12 * (years.start - fishery.calendar.fishing_years.start)
    steps = slice(first, first + 12 * len(years))
    if not has_size_limit(fishery) or (run.plan.size_limits[steps] == fishery.size_limits[steps]).all():
        return []
    return [
        Point(
            f"Fishable biomass in {wording.span(fishery.calendar, years)} counts only fish over the new size limit, "
            "so its change is not that of the whole stock.",
            "The scorecard's biomass is a share of the unfished stock over the same limit, and can go the other way.",
        )
    ]


def _sectors(sectors: Sequence[Figure]) -> list[Point]:
    parts = [f"{each.sector} catch {_moves(each)}" for each in sectors if each.baseline or each.strategy]
    words = "; ".join(parts)
    return [Point(f"{capitalised(words)}.")] if len(parts) > 1 and any(map(_way, sectors)) else []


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


def _against_the_total(total: Figure, figures: Sequence[Figure], fishery: Fishery) -> list[Point]:
    """Regions whose stock falls while the whole fishery's does not."""
    falling = [each.region for each in figures if each.variable is total.variable and each.region and _way(each) < 0]
    if not falling or _way(total) < 0:
        return []
    return [Point(f"But {_noun(total.variable, fishery)} falls in {listed(falling, 4)}.")]
