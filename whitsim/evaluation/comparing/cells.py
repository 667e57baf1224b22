"""Scores as the cells of a table: their words, their errors and their shades."""

import math
from collections.abc import Sequence

from whitsim.evaluation import wording
from whitsim.evaluation.comparing.standings import View
from whitsim.evaluation.metrics import Metric, Score
from whitsim.evaluation.metrics.estimates import CLEAR, TIE, sign_of
from whitsim.findings import Axis, Column, Value

_FULL_SHADE, _FAINTEST = 0.2, 0.25
"""A change takes the full colour only from this share of the baseline, or this many points of a percentage."""


def amount(metric: Metric, value: float) -> str:
    return f"{value:.1%}" if metric.is_share else f"{wording.number(value)} {metric.unit}"


def margin(metric: Metric, scores: Sequence[Score], of_change: bool = False) -> str | None:
    """The widest of their margins of error, rounded up to two figures."""
    errors = [(each.change_error if of_change else each.error, each.value or 0) for each in scores]
    real = [error * (error > TIE * abs(value)) for error, value in errors if error is not None]
    if not real:
        return None
    widest = CLEAR * max(real) * (100 if metric.is_share else 1)
    decimals = min(max(1 - math.floor(math.log10(widest)), 0), 2 if metric.is_share else 6) if widest else 0
    return f"± {math.ceil(widest * 10**decimals) / 10**decimals:,.{decimals}f}{'%' * metric.is_share}"


def column_of(metric: Metric, values: Sequence[Value], shades: Sequence[float | None] = ()) -> Column:
    return Column(metric.heading, values, metric.style, shades)


def axis_of(metric: Metric) -> Axis:
    return Axis(metric.heading, metric.style)


def shade_of(direction: int, size: float) -> float | None:
    """None for no clear change; `size` runs from 0 to 1."""
    return 0.5 + direction * (_FAINTEST + (1 - _FAINTEST) * min(size, 1)) / 2 if direction else None


def shades(view: View, metric: Metric) -> list[float | None]:
    """Better or worse than the baseline, by strategy. A difference within its error has no shade."""
    scores = view.scores(metric.name)
    if metric.kind == "better":
        return list(map(_odds_shade, scores, view.scores(metric.name.removeprefix("better_"))))
    least = _FULL_SHADE * (1 if metric.is_share else abs(scores[0].value or 0))
    scale = max(least, *(abs(each.change or 0) for each in scores)) or 1
    return [shade_of(metric.sense * each.direction, abs(each.change or 0) / scale) for each in scores]


def _odds_shade(chance: Score, underlying: Score) -> float | None:
    """A strategy that only ties is never better, but neither is it worse."""
    gap = (chance.value or 0) - 0.5
    direction = sign_of(gap, chance.error or 0, 1)
    return shade_of(direction * (direction == underlying.direction), 2 * abs(gap))
