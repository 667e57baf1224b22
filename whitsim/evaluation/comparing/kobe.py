"""The Kobe plot: eggs against their target, and fishing against what that target allows."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from whitsim.arrays import Floats
from whitsim.evaluation.areas import hypothetical_eggs
from whitsim.evaluation.bands import MEDIAN
from whitsim.evaluation.comparing.cards import Track
from whitsim.evaluation.comparing.cautions import cautions_on
from whitsim.evaluation.comparing.standings import View
from whitsim.evaluation.reference_points import ReferencePoints, reference_points
from whitsim.model.variables import spawning_words
from whitsim.presentation.findings import Finding
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.tables import Column, Table
from whitsim.presentation.wording import listed

_QUADRANTS = (("Green", 2), ("Orange", 1), ("Yellow", 5), ("Red", 4))
"""In the order of a track's shares, each with its place in the palette."""
_KEY = (
    "Green: enough {eggs}, and fishing no harder than the target allows. Orange: enough {eggs}, but fishing too hard. "
    "Yellow: too {few} {eggs}, but fishing light enough to rebuild. Red: too {few} {eggs}, and fishing too hard. "
    "Fishing pressure is the exploitation rate over the rate that holds {eggs} at the target."
)


def kobe(view: View, each_strategy: bool = True, coloured: bool = True) -> Finding:
    """With all the strategies in one plot and then, if asked, each with the futures of its last year.

    A workbook's chart cannot fill the quadrants, and is better without their colours.
    """
    found = [card.tracks[view.term.name, view.region] for card in view.standings.cards]
    rows = list(zip(view.standings.names, found, strict=True))
    tracks = {name: track for name, track in rows if isinstance(track, Track)}
    cautions = [
        f"No Kobe plot for {listed([name for name, track in rows if track == reason], 4, 'or')}: {reason}."
        for reason in dict.fromkeys(track for track in found if isinstance(track, str))
    ]
    if not tracks:
        return Finding("Kobe plot", f"{view.in_words()}.", [], [], cautions, {"strategies": {}})
    points = next(each for each in reference_points(view.fishery) if each.region == view.region)
    colours = {name: index - 1 if index else None for index, name in enumerate(view.standings.names)}
    plots = [_plot(view, points, "All strategies", tracks, colours)]
    if each_strategy and view.is_uncertain:
        plots += [_plot(view, points, name, {name: track}, {name: 0}, dots=True) for name, track in tracks.items()]
    plots = [replace(plot, marks=[*_backing(plot.marks) * coloured, *plot.marks]) for plot in plots]
    cautions = cautions_on(view, *cautions, *_axes_cautions(view, points))
    figures = {
        "target": points.target,
        "limit": points.limit,
        "fishing_years": list(view.term.years),
        "strategies": {name: _figures(view, track) for name, track in tracks.items()},
    }
    return Finding("Kobe plot", _meaning(view, points, tracks), [_table(view, tracks)], plots, cautions, figures)


def _by_msy(view: View, points: ReferencePoints) -> bool:
    return view.fishery.settings.status_basis == "msy" and points.msy is not None and not points.msy_doubt


def _meaning(view: View, points: ReferencePoints, tracks: dict[str, Track]) -> str:
    target = f"{100 * points.target:.3g}% of unfished" + (", as at MSY" if _by_msy(view, points) else ", not MSY")
    green = [name for name, track in tracks.items() if track.quadrants[0, 0] > 0.5]
    who = "Every strategy" if len(green) == len(tracks) > 1 else listed(green, 5) or "No strategy"
    ends = "end" if 1 < len(green) < len(tracks) else "ends"
    usually = " in most futures" * view.is_uncertain
    eggs = spawning_words(view.fishery).eggs
    return f"{view.in_words()}. The target for {eggs} is {target}. {who} {ends} in the green{usually}."


def _axes_cautions(view: View, points: ReferencePoints) -> list[str]:
    found, eggs = [], spawning_words(view.fishery).eggs
    if view.fishery.settings.status_basis == "msy" and not _by_msy(view, points):
        why = f"doubtful here, since {points.msy_doubt}" if points.msy else "not defined here"
        found.append(f"MSY is {why}, so both axes are against the target share of unfished {eggs} instead.")
    if points.at_target is None:
        found.append(
            f"Even the most effort leaves {eggs} above the target, so no exploitation rate "
            "marks it. Fishing pressure is against the rate at that effort instead."
        )
    return found


def _table(view: View, tracks: dict[str, Track]) -> Table:
    eggs, fishing = np.array([track.path[MEDIAN, :, -1] for track in tracks.values()]).T.tolist()
    year = view.fishery.calendar.year_in_words(view.term.years[-1])
    shares = np.array([track.quadrants.ravel() for track in tracks.values()])
    fill = spawning_words(view.fishery).fill
    columns = [Column("Strategy", list(tracks), "text"), Column(fill("{Eggs} against target"), eggs, "percent")]
    columns.append(Column("Fishing pressure", fishing, "percent"))
    if view.is_uncertain:
        columns += [Column(name, shares[:, index].tolist(), "percent") for index, (name, _) in enumerate(_QUADRANTS)]
        how = f"Medians and shares of futures in {year}. A path runs from ring to dot; a cross holds 90% each way."
    else:
        columns.append(Column("Quadrant", [_QUADRANTS[each][0] for each in shares.argmax(axis=1)], "text"))
        how = f"In {year}. A path runs from ring to dot."
    note = " ".join(filter(None, [how, fill(_KEY), hypothetical_eggs(view.fishery, view.region)]))
    return Table("Last year", columns, note)


def _plot(
    view: View,
    points: ReferencePoints,
    title: str,
    tracks: dict[str, Track],
    colours: dict[str, int | None],
    dots: bool = False,
) -> Plot:
    marks = []
    for name, track in tracks.items():
        colour, (x, y), (low, high) = colours[name], track.path[MEDIAN], track.path[[0, -1], :, -1]
        spread = view.is_uncertain and not dots
        if dots:
            legend = f"Last year of {track.dots.shape[1]} futures"
            marks.append(Marks("points", legend, track.dots[0], track.dots[1], colour=None))
        marks.append(Marks("line", "Median path" * dots, x, y, colour=colour))
        if spread:
            marks.append(Marks("dashes", "", np.array([low[0], high[0]]), y[[-1, -1]], colour=colour))
            marks.append(Marks("dashes", "", x[[-1, -1]], np.array([low[1], high[1]]), colour=colour))
        first, last = (view.fishery.calendar.year_in_words(view.term.years[end]) for end in (0, -1))
        if len(x) > 1:
            marks.append(Marks("rings", "", x[:1], y[:1], colour=colour, labels=[first] * dots))
        marks.append(Marks("points", "", x[-1:], y[-1:], colour=colour, labels=[last if dots else name]))
    basis = "MSY" if _by_msy(view, points) else "target"
    x_axis = Axis(spawning_words(view.fishery).fill("{Eggs} against {those} at ") + basis, "percent", from_zero=True)
    y_axis = Axis(
        "Fishing pressure" + ", against the most effort" * (points.at_target is None),
        "percent",
        from_zero=True,
    )
    guides = [Guide("x", 1, "Target"), Guide("y", 1), Guide("x", points.limit / points.target, "Limit")]
    return Plot(title, x_axis, y_axis, marks, guides)


def _backing(marks: Sequence[Marks]) -> list[Marks]:
    def reach(values: list[Floats]) -> float:
        return max(1.03 * float(np.nanmax(np.concatenate(values))), 1.5)

    across = (1, reach([each.x for each in marks])), (0, 1)
    upward = (0, 1), (1, reach([each.y for each in marks]))
    boxes = [(x, y) for x in across for y in upward]
    return [
        Marks("band", "", np.array(x, float), np.full(2, float(y[0])), np.full(2, float(y[1])), colour=colour)
        for (x, y), (_, colour) in zip(boxes, _QUADRANTS, strict=True)
    ]


def _figures(view: View, track: Track) -> dict[str, object]:
    eggs, fishing = track.path[MEDIAN].tolist()
    shares = dict(zip((name.lower() for name, _ in _QUADRANTS), track.quadrants.ravel().tolist(), strict=True))
    return {"eggs_over_target": eggs, "pressure": fishing, "last_year": shares if view.is_uncertain else None}
