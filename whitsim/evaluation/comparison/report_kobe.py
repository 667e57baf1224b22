"""The Kobe plot, which sets eggs against their target and the exploitation rate against the rate at that target."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from whitsim.arrays import Floats
from whitsim.evaluation.areas import hypothetical_eggs
from whitsim.evaluation.bands import MEDIAN
from whitsim.evaluation.comparison.diagnostics import comparison_cautions, comparison_in_words
from whitsim.evaluation.comparison.evaluate import KobeTrajectory, StrategyComparison
from whitsim.evaluation.reference_points import ReferencePoints, reference_points
from whitsim.evaluation.status.diagnostics import why_msy_is_doubtful
from whitsim.model.variables import spawning_words
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import format_percent
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.tables import Column, Table
from whitsim.presentation.wording import listed

_QUADRANTS = (("Green", 2), ("Orange", 1), ("Yellow", 5), ("Red", 4))
"""The name of each quadrant and its place in the palette, in the order of a trajectory's shares."""
_KEY = (
    "Green: enough {eggs}, and fishing no harder than the target allows. Orange: enough {eggs}, but fishing too hard. "
    "Yellow: too {few} {eggs}, but fishing light enough to rebuild. Red: too {few} {eggs}, and fishing too hard. "
    "Fishing pressure is the exploitation rate over the rate that holds {eggs} at the target."
)


def kobe(comparison: StrategyComparison, each_strategy: bool = True, coloured: bool = True) -> Finding:
    """Plot all the strategies together and then, if asked, each alone with the futures of its last year.

    A workbook's chart cannot fill the quadrants, and is better without their colours.
    """
    found = [
        performance.trajectories[comparison.term.name, comparison.region]
        for performance in comparison.table.performances
    ]
    rows = list(zip(comparison.table.names, found, strict=True))
    trajectories = {name: trajectory for name, trajectory in rows if isinstance(trajectory, KobeTrajectory)}
    cautions = [
        f"No Kobe plot for {listed([name for name, trajectory in rows if trajectory == reason], 4, 'or')}: {reason}."
        for reason in dict.fromkeys(trajectory for trajectory in found if isinstance(trajectory, str))
    ]
    if not trajectories:
        return Finding("Kobe plot", f"{comparison_in_words(comparison)}.", [], [], cautions, {"strategies": {}})
    points = next(each for each in reference_points(comparison.fishery) if each.region == comparison.region)
    colours = {name: index - 1 if index else None for index, name in enumerate(comparison.table.names)}
    plots = [_plot(comparison, points, "All strategies", trajectories, colours)]
    if each_strategy and comparison.is_uncertain:
        plots += [
            _plot(comparison, points, name, {name: trajectory}, {name: 0}, dots=True)
            for name, trajectory in trajectories.items()
        ]
    if coloured:
        plots = [replace(plot, marks=[*quadrant_bands(plot.marks), *plot.marks]) for plot in plots]
    cautions = comparison_cautions(comparison, *cautions, *_axes_cautions(comparison, points))
    figures = {
        "target": points.target,
        "limit": points.limit,
        "fishing_years": list(comparison.term.years),
        "strategies": {name: _figures(comparison, trajectory) for name, trajectory in trajectories.items()},
    }
    return Finding(
        "Kobe plot",
        _meaning(comparison, points, trajectories),
        [_table(comparison, trajectories)],
        plots,
        cautions,
        figures,
    )


def _by_msy(comparison: StrategyComparison, points: ReferencePoints) -> bool:
    return comparison.fishery.settings.status_basis == "msy" and points.credible_msy is not None


def _meaning(comparison: StrategyComparison, points: ReferencePoints, trajectories: dict[str, KobeTrajectory]) -> str:
    target = f"{format_percent(points.target)} of unfished" + (
        ", as at MSY" if _by_msy(comparison, points) else ", not MSY"
    )
    green = [name for name, trajectory in trajectories.items() if trajectory.quadrants[0, 0] > 0.5]
    who = "Every strategy" if len(green) == len(trajectories) > 1 else listed(green, 5) or "No strategy"
    ends = "end" if 1 < len(green) < len(trajectories) else "ends"
    usually = " in most futures" if comparison.is_uncertain else ""
    eggs = spawning_words(comparison.fishery).eggs
    return f"{comparison_in_words(comparison)}. The target for {eggs} is {target}. {who} {ends} in the green{usually}."


def _axes_cautions(comparison: StrategyComparison, points: ReferencePoints) -> list[str]:
    found, eggs = [], spawning_words(comparison.fishery).eggs
    if comparison.fishery.settings.status_basis == "msy" and not _by_msy(comparison, points):
        why = f"doubtful here, since {why_msy_is_doubtful(points)}" if points.msy else "not defined here"
        found.append(f"MSY is {why}, so both axes are against the target share of unfished {eggs} instead.")
    if points.at_target is None:
        found.append(
            f"Even the most effort leaves {eggs} above the target, so no exploitation rate "
            "marks it. Fishing pressure is against the rate at that effort instead."
        )
    return found


def _table(comparison: StrategyComparison, trajectories: dict[str, KobeTrajectory]) -> Table:
    eggs, fishing = np.array([trajectory.path[MEDIAN, :, -1] for trajectory in trajectories.values()]).T.tolist()
    year = comparison.fishery.calendar.year_in_words(comparison.term.years[-1])
    shares = np.array([trajectory.quadrants.ravel() for trajectory in trajectories.values()])
    fill = spawning_words(comparison.fishery).fill
    columns = [Column("Strategy", list(trajectories), "text"), Column(fill("{Eggs} against target"), eggs, "percent")]
    columns.append(Column("Fishing pressure", fishing, "percent"))
    if comparison.is_uncertain:
        columns += [Column(name, shares[:, index].tolist(), "percent") for index, (name, _) in enumerate(_QUADRANTS)]
        how = f"Medians and shares of futures in {year}. A path runs from ring to dot; a cross holds 90% each way."
    else:
        columns.append(Column("Quadrant", [_QUADRANTS[each][0] for each in shares.argmax(axis=1)], "text"))
        how = f"In {year}. A path runs from ring to dot."
    note = " ".join(filter(None, [how, fill(_KEY), hypothetical_eggs(comparison.fishery, comparison.region)]))
    return Table("Last year", columns, note)


def _plot(
    comparison: StrategyComparison,
    points: ReferencePoints,
    title: str,
    trajectories: dict[str, KobeTrajectory],
    colours: dict[str, int | None],
    dots: bool = False,
) -> Plot:
    marks = []
    for name, trajectory in trajectories.items():
        colour, (x, y), (low, high) = colours[name], trajectory.path[MEDIAN], trajectory.path[[0, -1], :, -1]
        spread = comparison.is_uncertain and not dots
        if dots:
            legend = f"Last year of {trajectory.dots.shape[1]} futures"
            marks.append(Marks("points", legend, trajectory.dots[0], trajectory.dots[1], colour=None))
        marks.append(Marks("line", ("Median path" if dots else ""), x, y, colour=colour))
        if spread:
            marks.append(Marks("dashes", "", np.array([low[0], high[0]]), y[[-1, -1]], colour=colour))
            marks.append(Marks("dashes", "", x[[-1, -1]], np.array([low[1], high[1]]), colour=colour))
        first, last = (comparison.fishery.calendar.year_in_words(comparison.term.years[end]) for end in (0, -1))
        if len(x) > 1:
            marks.append(Marks("rings", "", x[:1], y[:1], colour=colour, labels=([first] if dots else [])))
        marks.append(Marks("points", "", x[-1:], y[-1:], colour=colour, labels=[last if dots else name]))
    basis = "MSY" if _by_msy(comparison, points) else "target"
    x_axis = Axis(
        spawning_words(comparison.fishery).fill("{Eggs} against {those} at ") + basis, "percent", from_zero=True
    )
    y_axis = Axis(
        "Fishing pressure" + (", against the most effort" if points.at_target is None else ""),
        "percent",
        from_zero=True,
    )
    guides = [Guide("x", 1, "Target"), Guide("y", 1), Guide("x", points.limit / points.target, "Limit")]
    return Plot(title, x_axis, y_axis, marks, guides)


def quadrant_bands(marks: Sequence[Marks]) -> list[Marks]:
    """Colour the four quadrants, far enough out to lie behind these marks."""

    def reach(values: list[Floats]) -> float:
        return max(1.03 * float(np.nanmax(np.concatenate(values))), 1.5)

    across = (1, reach([each.x for each in marks])), (0, 1)
    upward = (0, 1), (1, reach([each.y for each in marks]))
    boxes = [(x, y) for x in across for y in upward]
    return [
        Marks("band", "", np.array(x, float), np.full(2, float(y[0])), np.full(2, float(y[1])), colour=colour)
        for (x, y), (_, colour) in zip(boxes, _QUADRANTS, strict=True)
    ]


def _figures(comparison: StrategyComparison, trajectory: KobeTrajectory) -> dict[str, object]:
    eggs, fishing = trajectory.path[MEDIAN].tolist()
    shares = dict(zip((name.lower() for name, _ in _QUADRANTS), trajectory.quadrants.ravel().tolist(), strict=True))
    return {"eggs_over_target": eggs, "pressure": fishing, "last_year": shares if comparison.is_uncertain else None}
