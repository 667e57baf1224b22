"""A run's summary as the rows of a table, and as plain sentences for people who read no plots."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from whitsim.evaluation.assumptions import status_is_belief
from whitsim.evaluation.periods import average_in_words, years_in_words
from whitsim.evaluation.summary.evaluate import SummaryFigure, depletions, is_comparable, summarise
from whitsim.model.fishery import Fishery
from whitsim.model.outcome import Outcome
from whitsim.model.replicates.ensemble import Futures
from whitsim.model.runs import AnyRun
from whitsim.model.variables import BIOMASS, CATCH, EGGS, Variable, biomass_variable, has_size_limit, spawning_words
from whitsim.presentation.formatting import format_change, format_number, format_percent
from whitsim.presentation.wording import capitalised, listed, uncapitalised

_NONE = 1e-9
_SLIGHT = 5e-4
"""A change under this would be rounded to nothing."""
_NOTICEABLE_GAP, _NOTICEABLE_SHARE = 0.002, 0.02
"""Two changes that are closer than this, or than this share of their size, read as one that has been rounded."""


def depletion_in_words(run: AnyRun) -> str:
    """State the depletion of the whole fishery. The text is empty unless it has unfished recruits."""
    sentences: list[str] = []
    for year, figure in depletions(run, run.fishery.cells.chosen()).items():
        baseline, own = format_percent(figure.baseline), format_percent(figure.strategy)
        both = f" with no new rules, and {own} with them" if own != baseline else ""
        if sentences:
            sentences.append(f"In {year} {'it' if isinstance(run, Outcome) else 'the median'} is {baseline}{both}.")
        else:
            stood = spawning_words(run.fishery).fill("{eggs} {were}")
            lead = "Depletion, which is a belief and not a finding" if status_is_belief(run.fishery) else "Depletion"
            sentences.append(f"{lead}: in {year}, {stood} {baseline} of unfished{both}.")
    return " ".join(sentences)


def summary_rows(figures: list[SummaryFigure], run: AnyRun) -> list[tuple[str, SummaryFigure | None]]:
    """Label the figures that a reader is shown. Parts that have no total get a heading with no figure."""
    fishery = run.fishery
    figures = [
        each
        for each in figures
        if is_comparable(each.variable, run) and (each.variable is not BIOMASS or has_size_limit(fishery))
    ]
    rows: list[tuple[str, SummaryFigure | None]] = []
    for index, figure in enumerate(figures):
        heading = figure.variable.heading(fishery)
        if figure.part and (index == 0 or figures[index - 1].variable is not figure.variable):
            rows.append((heading, None))
        rows.append((figure.part or heading, figure))
    return rows


@dataclass(frozen=True)
class Statement:
    sentence: str
    spread: str = ""
    """What is said about the range over the futures, if there are several."""


@dataclass(frozen=True)
class TradeOff:
    """What a proposal costs and gains, in plain words."""

    headline: str
    points: Sequence[Statement]
    basis: str
    """What is compared with what, and over which years."""
    figures: Sequence[SummaryFigure]
    """The catch, its sectors and the stock. Every run of one fishery has the same figures."""


def _noun(variable: Variable, fishery: Fishery) -> str:
    return "catch" if variable is CATCH else uncapitalised(variable.label_in(fishery))


def name_of(figure: SummaryFigure, fishery: Fishery) -> str:
    return capitalised(f"{figure.sector} {_noun(figure.variable, fishery)}".strip())


def basis_of(run: AnyRun, years: range) -> str:
    kind = "one run, with no uncertainty" if run.fishery.past else "a replay of the recorded years"
    kind = f"medians of {run.replicates:,} futures" if isinstance(run, Futures) else kind
    return f"Against no new rules: {average_in_words(run.fishery.calendar, years)}; {kind}."


def trade_off_of(run: AnyRun, years: range) -> TradeOff:
    """Put the cost and gain of a run to the whole fishery in plain words."""
    fishery = run.fishery
    figures = summarise(run, fishery.cells.chosen(), years)
    totals = {each.variable: each for each in figures if not each.part}
    catch, sectors = totals[CATCH], [each for each in figures if each.variable is CATCH and each.sector]
    stock = [*([totals[EGGS]] if totals[EGGS].baseline > 0 else []), totals[biomass_variable(fishery)]]
    points = [_amounts(catch, fishery), *_sectors(sectors), *_first_year(run, years, catch)]
    points += [*(_amounts(each, fishery) for each in stock), *_against_the_total(stock[0], figures, fishery)]
    if depletion := depletion_in_words(run):
        points.append(Statement(depletion))
    points += _other_fish_counted(run, years)
    return TradeOff(_headline(catch, stock[0], fishery), points, basis_of(run, years), [catch, *sectors, *stock])


def _direction(figure: SummaryFigure) -> int:
    if math.isnan(figure.change):
        return int(figure.strategy > 0)
    return (figure.change >= _SLIGHT) - (figure.change <= -_SLIGHT)


def _change_in_words(figure: SummaryFigure) -> str:
    if math.isnan(figure.change):
        return "rises from nothing" if _direction(figure) else "has no value"
    if not _direction(figure):
        return "does not change" if abs(figure.change) < _NONE else "hardly changes"
    return f"{'rises' if _direction(figure) > 0 else 'falls'} {format_percent(abs(figure.change))}"


def _headline(catch: SummaryFigure, stock: SummaryFigure, fishery: Fishery) -> str:
    noun = _noun(stock.variable, fishery)
    if abs(catch.change) < _NONE and abs(stock.change) < _NONE:
        return f"Catch and {noun} do not change."
    joiner = "but" if _direction(catch) * _direction(stock) < 0 else "and"
    return f"Catch {_change_in_words(catch)}, {joiner} {noun} {_change_in_words(stock)}."


def _amounts(figure: SummaryFigure, fishery: Fishery) -> Statement:
    variable = figure.variable
    before, after = (format_number(each * variable.scale_in(fishery)) for each in (figure.baseline, figure.strategy))
    unit = variable.unit_over(fishery, "year")
    unit = (unit.removesuffix("s") if variable is EGGS and unit != "eggs" else unit).replace(" ", "\N{NO-BREAK SPACE}")
    amounts = f"{after} {unit}, in place of {before}"
    if before == after:
        amounts = f"{after} {unit}, {'much ' if abs(figure.change) > _NONE else ''}as it was"
    ends = list(dict.fromkeys(map(format_change, figure.change_range or ())))
    spread = [*_two_medians(figure), *([f"In 9 futures of 10: {' to '.join(ends)}."] if ends else [])]
    name = name_of(figure, fishery) + (" (of legal size)" if variable is BIOMASS else "")
    return Statement(f"{name}: {amounts}.", " ".join(spread))


def _two_medians(figure: SummaryFigure) -> list[str]:
    """The median of the changes is not the change between the medians, which a reader works out from the amounts."""
    between = replace(figure, changes=None).change
    if not abs(between - figure.change) >= max(_NOTICEABLE_GAP, _NOTICEABLE_SHARE * abs(figure.change)):
        return []
    return [
        f"These are the middle amounts ({format_change(between)}); "
        f"compared future by future, the middle change is {format_change(figure.change)}."
    ]


def _other_fish_counted(run: AnyRun, years: range) -> list[Statement]:
    fishery = run.fishery
    first = 12 * (years.start - fishery.calendar.fishing_years.start)
    steps = slice(first, first + 12 * len(years))
    if not has_size_limit(fishery) or (run.plan.size_limits[steps] == fishery.size_limits[steps]).all():
        return []
    return [
        Statement(
            f"Fishable biomass in {years_in_words(fishery.calendar, years)} counts only fish over the new size limit, "
            "so its change is not that of the whole stock.",
            "The scorecard's biomass is a share of the unfished stock over the same limit, and can go the other way.",
        )
    ]


def _sectors(sectors: Sequence[SummaryFigure]) -> list[Statement]:
    parts = [f"{each.sector} catch {_change_in_words(each)}" for each in sectors if each.baseline or each.strategy]
    words = "; ".join(parts)
    return [Statement(f"{capitalised(words)}.")] if len(parts) > 1 and any(map(_direction, sectors)) else []


def _first_year(run: AnyRun, years: range, average: SummaryFigure) -> list[Statement]:
    """A rule's cost most often comes before its gain, which an average hides."""
    if len(years) == 1:
        return []
    first = _total(summarise(run, run.fishery.cells.chosen(), years[:1]), CATCH)
    if not abs(first.change - average.change) >= 0.01:
        return []
    return [Statement(f"In {run.fishery.calendar.year_in_words(years[0])} alone, catch {_change_in_words(first)}.")]


def _total(figures: Sequence[SummaryFigure], variable: Variable) -> SummaryFigure:
    return next(each for each in figures if each.variable is variable and not each.part)


def _against_the_total(total: SummaryFigure, figures: Sequence[SummaryFigure], fishery: Fishery) -> list[Statement]:
    """Name the regions whose stock falls while the whole fishery's does not."""
    falling = [
        each.region for each in figures if each.variable is total.variable and each.region and _direction(each) < 0
    ]
    if not falling or _direction(total) < 0:
        return []
    return [Statement(f"But {_noun(total.variable, fishery)} falls in {listed(falling, 4)}.")]
