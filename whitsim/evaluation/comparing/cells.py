"""Scores as the cells of a table: their words, their errors and their shades."""

import math
from collections.abc import Iterable, Sequence

from whitsim.evaluation.comparing.standings import View
from whitsim.evaluation.metrics import Metric, Score
from whitsim.evaluation.metrics.estimates import CLEAR, TIE, sign_of
from whitsim.model.rules import SizeLimit
from whitsim.presentation.formatting import decimals_for, format_number
from whitsim.presentation.plots import Axis
from whitsim.presentation.tables import Column, Value
from whitsim.presentation.wording import listed

_FULL_SHADE, _FAINTEST = 0.2, 0.25
"""A change takes the full colour only from this share of the baseline, or this many points of a percentage."""
LEAST_SHOWN = 1e-3
"""Figures that differ by this share of the largest, or by this many points of a percentage, never read the same."""
_TRACE = 5e-5
"""Under this share of the largest, a figure is lost in the largest's rounding."""


def size_of(metric: Metric, values: Iterable[Value]) -> float:
    """What a difference among them is large or small beside."""
    return 1 if metric.is_share else max((abs(each) for each in values if not isinstance(each, str | None)), default=0)


def trimmed(value: float, size: float) -> float:
    """0 for a trace, such as a collapsed stock's catch or what a spread quota's landings vary by."""
    return value if abs(value) >= _TRACE * size else 0.0


def amount(metric: Metric, value: float) -> str:
    return f"{value:.1%}" if metric.is_share else f"{format_number(value)} {metric.unit}"


def margin(metric: Metric, scores: Sequence[Score], of_change: bool = False) -> str | None:
    """The widest of their margins of error, rounded up to two figures, or to the fourth figure of the values."""
    errors = [(each.change_error if of_change else each.error, each.value or 0) for each in scores]
    real = [error * (error > TIE * abs(value)) for error, value in errors if error is not None]
    if not real:
        return None
    widest = CLEAR * max(real) * (100 if metric.is_share else 1)
    size = size_of(metric, (each.value for each in scores)) or widest
    most = 2 if metric.is_share else decimals_for(size / 10)
    decimals = min(max(1 - math.floor(math.log10(widest)), 0), most) if widest else 0
    unit = "%" * (metric.is_share and not of_change)
    return f"± {math.ceil(widest * 10**decimals) / 10**decimals:,.{decimals}f}{unit}"


def column_of(metric: Metric, values: Sequence[Value], shades: Sequence[float | None] = ()) -> Column:
    if metric.is_share:
        return Column(metric.heading, values, "percent", shades)
    size = size_of(metric, values)
    kept = [each if isinstance(each, str | None) else trimmed(each, size) for each in values]
    # Left to their range, figures that are nearly equal would get decimals until they differed.
    return Column(metric.heading, kept, shades=shades, spread=size / 100)


def differences(
    metric: Metric, heading: str, values: Sequence[Value], size: float, shades: Sequence[float | None] = ()
) -> Column:
    """Between figures of this size. Those of a percentage are in points, or they would be read as relative changes."""
    scale = 100 if metric.is_share else 1
    kept = [each if isinstance(each, str | None) else scale * trimmed(each, size) for each in values]
    return Column(heading + " (points)" * metric.is_share, kept, shades=shades, spread=scale * size / 100)


def shown_changes(metric: Metric, scores: Sequence[Score]) -> list[float | None]:
    """From the baseline; 0 for one so small that the two values may read the same."""
    least = LEAST_SHOWN * size_of(metric, (each.value for each in scores))
    return [each.change and (each.change if abs(each.change) >= least else 0.0) for each in scores]


def on_stopping(metric: Metric, values: Iterable[float | None]) -> str:
    """Where the year-to-year change in catch is so high that it needs explaining."""
    if metric.family != "catch_change" or not any((each or 0) > 1 for each in values):
        return ""
    return "Each change in catch is a share of its two years' mean, so one fall to no catch is 200%, the most there is."


def remarks(view: View, metric: Metric) -> str:
    """What its figures could be mistaken for."""
    limited = [
        each.name for each in view.standings.strategies if any(isinstance(rule, SizeLimit) for rule in each.rules)
    ]
    if metric.family == "biomass" and limited:
        return (
            "Fishable biomass counts legal fish only, against the unfished under the same size limit. "
            f"So with {listed(limited, 3, 'or')}, this share can rise while the tonnes fall."
        )
    return on_stopping(metric, (each.value for each in view.scores(metric.name)))


def axis_of(metric: Metric) -> Axis:
    return Axis(metric.heading, metric.style)


def shade_of(direction: int, size: float) -> float | None:
    """None for no clear change; `size` runs from 0 to 1."""
    return 0.5 + direction * (_FAINTEST + (1 - _FAINTEST) * min(size, 1)) / 2 if direction else None


def shades(view: View, metric: Metric) -> list[float | None]:
    """Better or worse than the baseline, by strategy. None within the error, or if too small to show."""
    scores = view.scores(metric.name)
    if metric.kind == "better":
        return list(map(_odds_shade, scores, _directions(view, metric.name.removeprefix("better_"))))
    least = _FULL_SHADE * (1 if metric.is_share else abs(scores[0].value or 0))
    scale = max(least, *(abs(each.change or 0) for each in scores)) or 1
    pairs = zip(_directions(view, metric.name), scores, strict=True)
    return [shade_of(metric.sense * direction, abs(each.change or 0) / scale) for direction, each in pairs]


def _directions(view: View, metric: str) -> list[int]:
    scores = view.scores(metric)
    changes = shown_changes(view.metrics[metric], scores)
    return [each.direction * bool(change) for each, change in zip(scores, changes, strict=True)]


def _odds_shade(chance: Score, underlying: int) -> float | None:
    """A strategy that only ties is never better, but neither is it worse."""
    gap = (chance.value or 0) - 0.5
    direction = sign_of(gap, chance.error or 0, 1)
    return shade_of(direction * (direction == underlying), 2 * abs(gap))
