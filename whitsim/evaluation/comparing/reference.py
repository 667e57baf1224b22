"""A fishery's reference points and its status against them, as a finding."""

from collections.abc import Callable, Sequence
from dataclasses import asdict

import numpy as np

from whitsim.evaluation.areas import hypothetical_eggs, region_label
from whitsim.evaluation.comparing.reference_curves import NEAR_PEAK, Area, curve_plots, times
from whitsim.evaluation.metrics import Reading, terms
from whitsim.evaluation.metrics.reading import NoValueError, Scope
from whitsim.evaluation.metrics.yardsticks import biomass_share, eggs_share, pressure
from whitsim.evaluation.notes.assumptions import recruitment_basis
from whitsim.evaluation.reference_points import reference_points
from whitsim.model.fishery import Fishery
from whitsim.model.outcome import unchanged
from whitsim.model.variables import EGGS, EXPLOITATION_RATE, has_size_limit, spawning_words, spawns_by_weight
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import format_number
from whitsim.presentation.tables import Column, Table, Value
from whitsim.presentation.wording import listed
from whitsim.progress import Progress

FLAT = 2
"""A peak is flat if the most effort that gives nearly MSY is this many times the least."""
NOT_DEFINED, NOT_REACHED = "not defined", "not reached"


def reference_finding(fishery: Fishery, progress: Progress | None = None) -> Finding:
    fishery = fishery.recorded
    reading, years = Reading(unchanged(fishery), progress), terms(fishery)[0].years[-1:]
    areas = [
        Area(region_label(fishery, each.region), each, _now(Scope(reading, years, each.region)))
        for each in reference_points(fishery, progress)
    ]
    year = fishery.calendar.year_in_words(years[0])
    figures = {
        "steepness": fishery.settings.steepness,
        "fishing_year": years[0],
        "effort_factors": areas[0].points.factors.tolist(),
        "fishery": _figures(areas[0]),
        "regions": {each.points.region: _figures(each) for each in areas[1:]},
    }
    tables = [_status(fishery, areas, year), _msy(fishery, areas), _unfished(fishery, areas)]
    meaning, plots = _meaning(fishery, areas, year), curve_plots(areas, spawning_words(fishery))
    return Finding("Reference points", meaning, tables, plots, _cautions(fishery, areas), figures)


def _now(scope: Scope) -> dict[str, float | None]:
    found: dict[str, float | None] = {}
    for name, read in (("eggs", eggs_share), ("biomass", biomass_share), ("pressure", pressure)):
        try:
            found[name] = read(scope).item()
        except NoValueError:
            found[name] = None
    return found


def _meaning(fishery: Fishery, areas: Sequence[Area], year: str) -> str:
    whole, msy = areas[0], areas[0].points.msy
    words, status = spawning_words(fishery), "No fish spawn"
    if (eggs := whole.now["eggs"]) is not None:
        status = f"In {year} {words.eggs} {words.were} {eggs:.1%} of unfished, {whole.status.lower()}"
    for low in ("Under the limit", "Under the target"):
        if whole.status != low and (names := [each.name for each in areas[1:] if each.status == low]):
            status += f"; {low.lower()} in {listed(names, 4)}"
    if msy is None:
        return f"{status}. MSY is {NOT_DEFINED}: the settled catch has no peak, however hard the fleets fish."
    tonnes = f"{format_number(msy.catch_t)} t a year"
    if doubt := whole.points.msy_doubt:
        return f"{status}. MSY is doubtful, and no guide to a safe catch: it comes out at {tonnes}, but {doubt}."
    share = whole.share(msy)
    left = "" if share is None else f", which would leave {share:.0%} of the unfished {words.eggs}"
    return f"{status}. MSY is {tonnes}, at {format_number(msy.factor)} times the {whole.points.effort}{left}."


def _cautions(fishery: Fishery, areas: Sequence[Area]) -> list[str]:
    found = [f"All of this rests on {recruitment_basis(fishery)}, and MSY most of all."]
    found += [f"MSY in {each.name} is doubtful: {doubt}." for each in areas[1:] if (doubt := each.points.msy_doubt)]
    flat = [
        f"{each.points.region or 'the whole fishery'} ({' to '.join(map(_rough, near))} times the {each.points.effort})"
        for each in areas
        if each.sound_msy and (near := each.near_peak) and near[1] >= FLAT * near[0]
    ]
    if flat:
        found.append(
            f"The peak is flat, so the effort at MSY is poorly fixed: the catch is within {1 - NEAR_PEAK:.0%} of it "
            f"in {listed(flat, 4)}."
        )
    return [*fishery.warnings, *found, *filter(None, [fishery.settings.trend_note, fishery.settings.notice])]


def _rough(factor: float) -> str:
    return f"{float(f'{factor:.2g}'):,.12g}"


def _columns(fishery: Fishery, areas: Sequence[Area], readers: dict[str, Callable[[Area], Value]]) -> list[Column]:
    """A heading that ends in % is of shares."""
    readers = {spawning_words(fishery).fill(heading): read for heading, read in readers.items()}
    return [
        Column("Area", [each.name for each in areas], "text"),
        *(
            Column(heading.removesuffix(" %"), list(map(read, areas)), "percent" if heading[-1] == "%" else "number")
            for heading, read in readers.items()
        ),
    ]


def _status(fishery: Fishery, areas: Sequence[Area], year: str) -> Table:
    readers: dict[str, Callable[[Area], Value]] = {
        "Status": lambda area: area.status,
        "{Eggs} against unfished %": lambda area: area.now["eggs"],
        "Target %": lambda area: area.points.target,
        "Limit %": lambda area: area.points.limit,
        f"{_biomass(fishery)} against unfished %": lambda area: area.now["biomass"],
        "Fishing pressure %": lambda area: area.now["pressure"] if area.points.at_target else None,
        "{Eggs} if recent effort goes on %": lambda area: area.share(area.points.usual),
    }
    eggs = spawning_words(fishery).eggs
    note = (
        f"With no strategy. Fishing pressure is the exploitation rate over the rate that holds {eggs} at the target; "
        f"it is missing where no effort brings {eggs} that low. {hypothetical_eggs(fishery, '')}"
    )
    return Table(f"Status in {year}", _columns(fishery, areas, readers), note.strip())


def _biomass(fishery: Fishery) -> str:
    return "Fishable biomass" if has_size_limit(fishery) else "Total biomass"


def _msy_t(area: Area) -> Value:
    if (msy := area.points.msy) is None:
        return NOT_DEFINED
    return msy.catch_t if area.sound_msy else f"doubtful ({format_number(msy.catch_t)})"


def _msy(fishery: Fishery, areas: Sequence[Area]) -> Table:
    whole, rate = areas[0].points, EXPLOITATION_RATE.label_in(fishery)
    readers: dict[str, Callable[[Area], Value]] = {
        "MSY (t)": _msy_t,
        f"Effort at MSY ({times(whole)})": lambda area: msy.factor if (msy := area.sound_msy) else None,
        "{Eggs} at MSY against unfished %": lambda area: area.share(msy) if (msy := area.sound_msy) else None,
        f"{rate} at MSY %": lambda area: msy.exploitation_rate if (msy := area.sound_msy) else None,
        f"Effort at target ({times(whole)})": lambda area: at.factor if (at := area.points.at_target) else NOT_REACHED,
        "Catch at target (t)": lambda area: at.catch_t if (at := area.points.at_target) else None,
        "Catch at recent effort (t)": lambda area: area.points.usual.catch_t,
    }
    limits = " under the last size limits" * has_size_limit(fishery)
    note = f"Yearly figures, once settled{limits}. Recent effort is the last three years' mean."
    note += " Effort is scaled everywhere at once, so the regions' MSYs need not add up." * (len(areas) > 1)
    return Table("MSY and target", _columns(fishery, areas, readers), note)


def _unfished(fishery: Fishery, areas: Sequence[Area]) -> Table:
    usual = areas[0].points.factors.tolist().index(areas[0].points.usual.factor)
    unit, scale = (" (g)", 1e6) if spawns_by_weight(fishery) else ("", 1)
    readers: dict[str, Callable[[Area], Value]] = {
        f"Unfished {{eggs}} ({EGGS.unit_in(fishery)})": lambda area: area.points.unfished.eggs * EGGS.scale_in(fishery),
        f"Unfished {_biomass(fishery).lower()} (t)": lambda area: area.points.unfished.biomass_t,
        "Unfished {eggs} per recruit" + unit: lambda area: _given(scale * area.points.eggs_per_recruit[0]),
        "{Eggs} per recruit at recent effort" + unit: lambda area: _given(scale * area.points.eggs_per_recruit[usual]),
        "Yield per recruit at recent effort (g)": lambda area: _given(area.points.yield_per_recruit_g[usual]),
    }
    fish = "legal fish" if has_size_limit(fishery) else "both sexes and all ages"
    note = f"{_biomass(fishery)} counts {fish}{' in real cells' * bool(fishery.cells.hypothetical.any())}."
    if any(np.isnan(area.points.eggs_per_recruit[0]) for area in areas):
        note += " A figure per recruit is missing where no fish recruit."
    return Table("Unfished", _columns(fishery, areas, readers), note)


def _given(value: float) -> float | None:
    return None if np.isnan(value) else float(value)


def _figures(area: Area) -> dict[str, object]:
    points = area.points
    levels = {"unfished": points.unfished, "recent": points.usual, "msy": points.msy, "at_target": points.at_target}
    return {
        **{name: level and asdict(level) for name, level in levels.items()},
        "msy_doubt": points.msy_doubt or None,
        "target": points.target,
        "limit": points.limit,
        "now": area.now,
        "catch_t": area.curve("catch_t").tolist(),
        "eggs": area.curve("eggs").tolist(),
        "yield_per_recruit_g": list(map(_given, points.yield_per_recruit_g)),
        "eggs_per_recruit": list(map(_given, points.eggs_per_recruit)),
    }
