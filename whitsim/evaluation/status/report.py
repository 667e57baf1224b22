"""A fishery's reference points and its status against them, as a finding with tables and equilibrium curves."""

from collections.abc import Callable, Sequence
from dataclasses import asdict

import numpy as np

from whitsim.arrays import Floats, ratio
from whitsim.evaluation.areas import hypothetical_eggs
from whitsim.evaluation.assumptions import status_is_belief
from whitsim.evaluation.reference_points import EquilibriumYear, ReferencePoints
from whitsim.evaluation.status.diagnostics import effort_in_words, reference_cautions, why_msy_is_doubtful
from whitsim.evaluation.status.evaluate import StockStatus, stock_status
from whitsim.model.fishery import Fishery
from whitsim.model.variables import EGGS, EXPLOITATION_RATE, has_size_limit, spawning_words, spawns_by_weight
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import format_number, format_percent
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.tables import Column, Table, Value
from whitsim.presentation.wording import listed
from whitsim.progress import Progress

NOT_DEFINED, NOT_REACHED = "not defined", "not reached"


def reference_finding(fishery: Fishery, progress: Progress | None = None) -> Finding:
    fishery = fishery.recorded
    areas = stock_status(fishery, progress)
    whole, *regions = areas
    year = fishery.calendar.year_in_words(whole.fishing_year)
    figures = {
        "steepness": fishery.settings.steepness,
        "fishing_year": whole.fishing_year,
        "effort_factors": whole.points.factors.tolist(),
        "fishery": _figures(whole),
        "regions": {each.points.region: _figures(each) for each in regions},
    }
    tables = [_status_table(fishery, areas, year), _msy_table(fishery, areas), _unfished_table(fishery, areas)]
    meaning, plots = _meaning(fishery, areas, year), _curve_plots(fishery, areas)
    if status_is_belief(fishery):
        meaning = f"This status follows from your belief about the stock, and is not a finding. {meaning}"
    return Finding("Reference points", meaning, tables, plots, reference_cautions(fishery, areas), figures)


def _status_in_words(area: StockStatus) -> str:
    if area.relative_eggs is None:
        return "No spawning"
    if area.relative_eggs < area.points.limit:
        return "Under the limit"
    return "Under the target" if area.relative_eggs < area.points.target else "Above the target"


def _meaning(fishery: Fishery, areas: Sequence[StockStatus], year: str) -> str:
    whole, msy = areas[0], areas[0].points.msy
    words, status = spawning_words(fishery), "No fish spawn"
    if (eggs := whole.relative_eggs) is not None:
        status = f"In {year} {words.eggs} {words.were} {format_percent(eggs)} of unfished, "
        status += _status_in_words(whole).lower()
    for low in ("Under the limit", "Under the target"):
        names = [each.name for each in areas[1:] if _status_in_words(each) == low]
        if names and _status_in_words(whole) != low:
            status += f"; {low.lower()} in {listed(names, 4)}"
    if msy is None:
        return f"{status}. MSY is {NOT_DEFINED}: the settled catch has no peak, however hard the fleets fish."
    tonnes = f"{format_number(msy.catch_t)} t a year"
    if why := why_msy_is_doubtful(whole.points):
        return f"{status}. MSY is doubtful, and no guide to a safe catch: it comes out at {tonnes}, but {why}."
    share = whole.points.depletion_at(msy)
    left = "" if share is None else f", which would leave {format_percent(share, 0)} of the unfished {words.eggs}"
    effort = effort_in_words(fishery, whole.points)
    return f"{status}. MSY is {tonnes}, at {format_number(msy.factor)} times the {effort}{left}."


def _columns(
    fishery: Fishery, areas: Sequence[StockStatus], readers: dict[str, Callable[[StockStatus], Value]]
) -> list[Column]:
    """Make a column from each heading and its reader. A heading that ends in " %" is that of a column of shares."""
    readers = {spawning_words(fishery).fill(heading): read for heading, read in readers.items()}
    return [
        Column("Area", [each.name for each in areas], "text"),
        *(
            Column(heading.removesuffix(" %"), list(map(read, areas)), "percent" if heading[-1] == "%" else "number")
            for heading, read in readers.items()
        ),
    ]


def _status_table(fishery: Fishery, areas: Sequence[StockStatus], year: str) -> Table:
    readers: dict[str, Callable[[StockStatus], Value]] = {
        "Status": _status_in_words,
        "{Eggs} against unfished %": lambda area: area.relative_eggs,
        "Target %": lambda area: area.points.target,
        "Limit %": lambda area: area.points.limit,
        f"{_biomass(fishery)} against unfished %": lambda area: area.relative_biomass,
        "Fishing pressure %": lambda area: area.relative_exploitation if area.points.at_target else None,
        "{Eggs} if recent effort goes on %": lambda area: area.points.depletion_at(area.points.recent),
    }
    eggs = spawning_words(fishery).eggs
    note = (
        f"With no strategy. Fishing pressure is the exploitation rate over the rate that holds {eggs} at the target; "
        f"it is missing where no effort brings {eggs} that low. {hypothetical_eggs(fishery, '')}"
    )
    return Table(f"Status in {year}", _columns(fishery, areas, readers), note.strip())


def _biomass(fishery: Fishery) -> str:
    return "Fishable biomass" if has_size_limit(fishery) else "Total biomass"


def _msy_t(area: StockStatus) -> Value:
    if (msy := area.points.msy) is None:
        return NOT_DEFINED
    return msy.catch_t if area.points.credible_msy else f"doubtful ({format_number(msy.catch_t)})"


def _msy_table(fishery: Fishery, areas: Sequence[StockStatus]) -> Table:
    unit, rate = _effort_unit(fishery, areas[0].points), EXPLOITATION_RATE.label_in(fishery)
    readers: dict[str, Callable[[StockStatus], Value]] = {
        "MSY (t)": _msy_t,
        f"Effort at MSY ({unit})": lambda area: msy.factor if (msy := area.points.credible_msy) else None,
        "{Eggs} at MSY against unfished %": lambda area: (
            area.points.depletion_at(msy) if (msy := area.points.credible_msy) else None
        ),
        f"{rate} at MSY %": lambda area: msy.exploitation_rate if (msy := area.points.credible_msy) else None,
        f"Effort at target ({unit})": lambda area: at.factor if (at := area.points.at_target) else NOT_REACHED,
        "Catch at target (t)": lambda area: at.catch_t if (at := area.points.at_target) else None,
        "Catch at recent effort (t)": lambda area: area.points.recent.catch_t,
    }
    limits = " under the last size limits" if has_size_limit(fishery) else ""
    note = f"Yearly figures, once settled{limits}. Recent effort is the last three years' mean."
    note += " Effort is scaled everywhere at once, so the regions' MSYs need not add up." if len(areas) > 1 else ""
    return Table("MSY and target", _columns(fishery, areas, readers), note)


def _unfished_table(fishery: Fishery, areas: Sequence[StockStatus]) -> Table:
    recent = areas[0].points.factors.tolist().index(areas[0].points.recent.factor)
    unit, scale = (" (g)", 1e6) if spawns_by_weight(fishery) else ("", 1)
    readers: dict[str, Callable[[StockStatus], Value]] = {
        f"Unfished {{eggs}} ({EGGS.unit_in(fishery)})": lambda area: area.points.unfished.eggs * EGGS.scale_in(fishery),
        f"Unfished {_biomass(fishery).lower()} (t)": lambda area: area.points.unfished.biomass_t,
        "Unfished {eggs} per recruit" + unit: lambda area: _none_if_nan(scale * area.points.eggs_per_recruit[0]),
        "{Eggs} per recruit at recent effort" + unit: lambda area: _none_if_nan(
            scale * area.points.eggs_per_recruit[recent]
        ),
        "Yield per recruit at recent effort (g)": lambda area: _none_if_nan(area.points.yield_per_recruit_g[recent]),
    }
    fish = "legal fish" if has_size_limit(fishery) else "both sexes and all ages"
    note = f"{_biomass(fishery)} counts {fish}{' in real cells' if fishery.cells.hypothetical.any() else ''}."
    if any(np.isnan(area.points.eggs_per_recruit[0]) for area in areas):
        note += " A figure per recruit is missing where no fish recruit."
    return Table("Unfished", _columns(fishery, areas, readers), note)


def _none_if_nan(value: float) -> float | None:
    return None if np.isnan(value) else float(value)


def _figures(area: StockStatus) -> dict[str, object]:
    points = area.points
    levels = {"unfished": points.unfished, "recent": points.recent, "msy": points.msy, "at_target": points.at_target}
    return {
        **{name: level and asdict(level) for name, level in levels.items()},
        "msy_doubt": why_msy_is_doubtful(points) or None,
        "target": points.target,
        "limit": points.limit,
        "now": {"eggs": area.relative_eggs, "biomass": area.relative_biomass, "pressure": area.relative_exploitation},
        "catch_t": area.curve("catch_t").tolist(),
        "eggs": area.curve("eggs").tolist(),
        "yield_per_recruit_g": list(map(_none_if_nan, points.yield_per_recruit_g)),
        "eggs_per_recruit": list(map(_none_if_nan, points.eggs_per_recruit)),
    }


def _effort_unit(fishery: Fishery, points: ReferencePoints) -> str:
    """Write the unit of a factor on effort, such as "× recent"."""
    return f"× {effort_in_words(fishery, points).removesuffix(' effort')}"


def _curve_plots(fishery: Fishery, areas: Sequence[StockStatus]) -> list[Plot]:
    # Long after a collapse or the last peak there is nothing to see, and it would squeeze the rest.
    whole, catch = areas[0].points, areas[0].curve("catch_t")
    factors = whole.factors
    furthest = 4 * max((each.points.msy.factor for each in areas if each.points.msy), default=factors[-1])
    last = min(np.flatnonzero(catch >= 1e-3 * catch.max())[-1] + 1, factors.searchsorted(furthest))
    shown = slice(max(last, factors.searchsorted(1.5 * whole.recent.factor)) + 1)

    def lines(read: Callable[[StockStatus], Floats]) -> list[Marks]:
        return [Marks("line", area.name, factors[shown], read(area)[shown], colour=at) for at, area in enumerate(areas)]

    def of_first(values: Floats) -> Floats:
        return ratio(values, values[:1], np.nan)

    def peak(index: int, msy: EquilibriumYear) -> Marks:
        x, y = np.array([msy.factor]), np.array([msy.catch_t])
        if areas[index].points.credible_msy:
            return Marks("points", "", x, y, colour=index, labels=(["MSY"] if not index else []))
        return Marks("rings", "", x, y, colour=index, labels=["Doubtful MSY"])

    peaks = [peak(index, msy) for index, each in enumerate(areas) if (msy := each.points.msy)]
    recent = Guide("x", whole.recent.factor, "Recent")
    effort = Axis(f"Effort ({_effort_unit(fishery, whole)})", from_zero=True)
    levels = [recent, Guide("y", whole.target, "Target"), Guide("y", whole.limit, "Limit")]
    charts = (
        ("Yield", "Settled catch (t a year)", [*lines(lambda area: area.curve("catch_t")), *peaks], [recent]),
        ("{Eggs}", "Settled, against unfished", lines(lambda area: of_first(area.curve("eggs"))), levels),
        ("Yield per recruit", "Yield per recruit (g)", lines(lambda area: area.points.yield_per_recruit_g), [recent]),
        (
            "{Eggs} per recruit",
            "Against unfished",
            lines(lambda area: of_first(area.points.eggs_per_recruit)),
            [recent],
        ),
    )
    return [
        Plot(
            spawning_words(fishery).fill(title),
            effort,
            Axis(label, "percent" if "{Eggs}" in title else "number", from_zero=True),
            marks,
            guides,
        )
        for title, label, marks, guides in charts
    ]
