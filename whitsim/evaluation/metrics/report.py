"""Writes the values of metrics for people: as text, as the columns of tables, and as shades against the baseline."""

import math
from collections.abc import Iterable, Sequence

from whitsim.evaluation.metrics.evaluate import CLEAR_ERRORS, TIE, Score
from whitsim.evaluation.metrics.models import PerformanceMetric
from whitsim.presentation.formatting import decimals_for, format_fixed, format_number, format_percent
from whitsim.presentation.plots import Axis
from whitsim.presentation.tables import Column, Value

LEAST_SHOWN = 1e-3
"""Figures that differ by this share of the largest, or by this many points of a percentage, never read the same."""
_TRACE = 5e-5
"""Under this share of the largest, a figure is lost in the largest's rounding."""
_FAINTEST = 0.25
"""The least clear change is shaded with this share of the full colour."""


def magnitude_of(metric: PerformanceMetric, values: Iterable[Value]) -> float:
    """Return the size beside which a difference among these values is large or small."""
    return 1 if metric.is_share else max((abs(each) for each in values if not isinstance(each, str | None)), default=0)


def without_trace(value: float, size: float) -> float:
    """Return 0 for a trace, such as a collapsed stock's catch or the variation in a spread quota's landings."""
    return value if abs(value) >= _TRACE * size else 0.0


def format_metric(metric: PerformanceMetric, value: float) -> str:
    return format_percent(value) if metric.is_share else f"{format_number(value)} {metric.unit}"


def margin_of_error(metric: PerformanceMetric, scores: Sequence[Score], of_change: bool = False) -> str | None:
    """Write the widest margin of error of the scores, rounded up to two figures or to the values' fourth figure."""
    errors = [(each.change_error if of_change else each.error, each.value or 0) for each in scores]
    real = [error * (error > TIE * abs(value)) for error, value in errors if error is not None]
    if not real:
        return None
    widest = CLEAR_ERRORS * max(real) * (100 if metric.is_share else 1)
    size = magnitude_of(metric, (each.value for each in scores)) or widest
    most = 2 if metric.is_share else decimals_for(size / 10)
    decimals = min(max(1 - math.floor(math.log10(widest)), 0), most) if widest else 0
    unit = "%" if metric.is_share and not of_change else ""
    return f"± {format_fixed(math.ceil(widest * 10**decimals) / 10**decimals, decimals)}{unit}"


def metric_column(metric: PerformanceMetric, values: Sequence[Value], shades: Sequence[float | None] = ()) -> Column:
    if metric.is_share:
        return Column(metric.heading, values, "percent", shades)
    size = magnitude_of(metric, values)
    kept = [each if isinstance(each, str | None) else without_trace(each, size) for each in values]
    # Left to their range, figures that are nearly equal would get decimals until they differed.
    return Column(metric.heading, kept, shades=shades, spread=size / 100)


def difference_column(
    metric: PerformanceMetric, heading: str, values: Sequence[Value], size: float, shades: Sequence[float | None] = ()
) -> Column:
    """Make a column of differences between figures of this size.

    Differences between percentages are given in points, or they would be read as relative changes.
    """
    scale = 100 if metric.is_share else 1
    kept = [each if isinstance(each, str | None) else scale * without_trace(each, size) for each in values]
    return Column(heading + (" (points)" if metric.is_share else ""), kept, shades=shades, spread=scale * size / 100)


def shown_changes(metric: PerformanceMetric, scores: Sequence[Score]) -> list[float | None]:
    """Return the changes from the baseline, with 0 for one so small that the two values may read the same."""
    least = LEAST_SHOWN * magnitude_of(metric, (each.value for each in scores))
    return [each.change and (each.change if abs(each.change) >= least else 0.0) for each in scores]


def catch_change_remark(metric: PerformanceMetric, values: Iterable[float | None]) -> str:
    """Explain the year-to-year change in catch, if it is so high that it needs explaining."""
    if metric.family != "catch_change" or not any((each or 0) > 1 for each in values):
        return ""
    return "Each change in catch is a share of its two years' mean, so one fall to no catch is 200%, the most there is."


def metric_axis(metric: PerformanceMetric) -> Axis:
    return Axis(metric.heading, "percent" if metric.is_share else "number")


def shade_of(direction: int, size: float) -> float | None:
    """Return the shade of a change whose size runs from 0 to 1, or None if the change is not clear."""
    return 0.5 + direction * (_FAINTEST + (1 - _FAINTEST) * min(size, 1)) / 2 if direction else None
