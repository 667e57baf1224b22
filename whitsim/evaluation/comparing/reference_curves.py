"""Each area's settled levels along the range of effort, and their plots."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from whitsim.arrays import Floats, ratio
from whitsim.evaluation.reference_points import Level, ReferencePoints
from whitsim.model.variables import SpawningWords
from whitsim.presentation.plots import Axis, Guide, Marks, Plot

NEAR_PEAK = 0.95
"""Of MSY."""


@dataclass(frozen=True)
class Area:
    name: str
    points: ReferencePoints
    now: dict[str, float | None]
    """In the last whole recorded year: eggs and biomass as shares of unfished, and fishing pressure."""

    def share(self, level: Level) -> float | None:
        return level.eggs / self.points.unfished.eggs if self.points.unfished.eggs else None

    def curve(self, field: str) -> Floats:
        return np.array([getattr(level, field) for level in self.points.levels])

    @property
    def sound_msy(self) -> Level | None:
        """None where it is doubtful, too."""
        return None if self.points.msy_doubt else self.points.msy

    @property
    def status(self) -> str:
        if (eggs := self.now["eggs"]) is None:
            return "No spawning"
        if eggs < self.points.limit:
            return "Under the limit"
        return "Under the target" if eggs < self.points.target else "Above the target"

    @property
    def near_peak(self) -> tuple[float, float] | None:
        """The least and the most effort that give nearly MSY."""
        if self.points.msy is None:
            return None
        tried = self.points.factors
        factors = np.union1d(np.geomspace(tried[1], tried[-1], 2001), tried)
        catch = np.interp(factors, tried, self.curve("catch_t"))
        near = factors[catch >= min(NEAR_PEAK * self.points.msy.catch_t, catch.max())]
        return float(near[0]), float(near[-1])


def times(points: ReferencePoints) -> str:
    """The unit of a factor on effort, as "× recent"."""
    return f"× {points.effort.removesuffix(' effort')}"


def curve_plots(areas: Sequence[Area], words: SpawningWords) -> list[Plot]:
    # Long after a collapse or the last peak there is nothing to see, and it would squeeze the rest.
    whole, catch = areas[0].points, areas[0].curve("catch_t")
    factors = whole.factors
    furthest = 4 * max((each.points.msy.factor for each in areas if each.points.msy), default=factors[-1])
    last = min(np.flatnonzero(catch >= 1e-3 * catch.max())[-1] + 1, factors.searchsorted(furthest))
    shown = slice(max(last, factors.searchsorted(1.5 * whole.usual.factor)) + 1)

    def lines(read: Callable[[Area], Floats]) -> list[Marks]:
        return [Marks("line", area.name, factors[shown], read(area)[shown], colour=at) for at, area in enumerate(areas)]

    def of_first(values: Floats) -> Floats:
        return ratio(values, values[:1], np.nan)

    def peak(index: int, msy: Level) -> Marks:
        x, y = np.array([msy.factor]), np.array([msy.catch_t])
        if areas[index].sound_msy:
            return Marks("points", "", x, y, colour=index, labels=["MSY"] * (not index))
        return Marks("rings", "", x, y, colour=index, labels=["Doubtful MSY"])

    peaks = [peak(index, msy) for index, each in enumerate(areas) if (msy := each.points.msy)]
    recent, effort = Guide("x", whole.usual.factor, "Recent"), Axis(f"Effort ({times(whole)})", from_zero=True)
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
            words.fill(title),
            effort,
            Axis(label, "percent" if "{Eggs}" in title else "number", from_zero=True),
            marks,
            guides,
        )
        for title, label, marks, guides in charts
    ]
