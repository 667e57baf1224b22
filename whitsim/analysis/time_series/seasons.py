"""A series split into its trend, its season and what remains, by the classical moving mean."""

import math
from typing import Any

import numpy as np
from scipy import special
from statsmodels.tsa.seasonal import seasonal_decompose

from whitsim.analysis.core.aligning import Sample, evenly
from whitsim.analysis.core.centring import is_constant
from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Floats, Ints
from whitsim.errors import InputError
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import MONTH_NAMES, format_percent, format_quantity
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.tables import MOST_LISTED, Table, column, records_of, to_json_types
from whitsim.presentation.wording import counted


def decompose(y: DataColumn, model: str = "additive", period: int | None = None) -> Finding:
    if y.step == "year" and not period:
        raise InputError(f"{y.name} is yearly, so it has no season; choose it by month, or give the steps in a cycle")
    period = period or 12
    sample = evenly([y], 2 * period, f"a decomposition with a cycle of {period}")
    sample.need_variation("it has no trend or season")
    sample.need_most("a decomposition")
    multiplies = model == "multiplicative"
    if multiplies:
        sample.need_positive(0, "and a season that multiplies would divide by it; let the season add")
    values, missing = sample.values[0], np.isnan(sample.values[0])
    by_month = sample.step == "month" and period == 12
    phases = sample.times % 12 if by_month else np.arange(len(sample)) % period
    names = list(MONTH_NAMES) if by_month else [f"step {number}" for number in range(1, period + 1)]
    if (counts := np.bincount(phases[~missing], minlength=period)).min() < 2:
        raise InputError(f"too few points: {y.name} needs two values for {names[counts.argmin()]} to show its season")
    parts = _parts(values, phases, period, model)
    trend, season, remainder = parts.trend, parts.seasonal, np.where(missing, np.nan, parts.resid)
    adjusted = values / season if multiplies else values - season
    indices = season[:period][np.argsort(phases[:period])]
    strength, p = _strength(values, season, remainder, period, multiplies)
    cautions = list(sample.cautions)
    if missing.any():
        cautions.append("The trend is carried across gaps from the season and the values either side.")
    if len(sample) < 4 * period:
        cautions.append(
            "With under 4 cycles, the season takes up much of the chance variation and its peaks are rough."
        )
    high, low = int(indices.argmax()), int(indices.argmin())
    sizes = [
        format_percent(abs(each - 1)) if multiplies else format_quantity(abs(each), y.unit)
        for each in indices[[high, low]]
    ]
    meaning = (
        f"{y.name} peaks in {names[high]}, {sizes[0]} above its trend, and is lowest in {names[low]}, {sizes[1]} "
        "below. "
    )
    if math.isnan(strength):
        meaning += "The series is too short to tell a season from chance variation."
    elif p > 0.05 and not y.simulated:
        meaning += "But chance alone could give as much, so no season is shown."
    else:
        meaning += f"The season makes up {format_percent(strength)} of the variation about the trend."
    if math.isnan(p) and not strength:
        meaning = f"{y.name} has no season: it follows its trend."
    effect = "Factor" if multiplies else f"Effect ({y.unit})" if y.unit else "Effect"
    series = {"observed": values, "trend": trend, "season": season, "remainder": remainder, "adjusted": adjusted}
    tables = [Table("Season", [column("Month" if by_month else "Step", names, "text"), column(effect, indices)])]
    if len(sample) <= MOST_LISTED:
        ends = counted(period // 2, sample.noun)
        note = f"The trend is a centred mean of {period}, so the first and last {ends} have no trend or remainder."
        columns = [column(_source(y) if name == "observed" else name.title(), each) for name, each in series.items()]
        tables.append(Table("Components", [column(sample.label_heading, sample.labels, "text"), *columns], note))
    cycle = Plot(
        "Season",
        Axis("", categories=[name[:3] for name in names] if by_month else [name[5:] for name in names]),
        Axis("Against the trend", "percent") if multiplies else Axis(effect),
        [Marks("bars", "", np.arange(period, dtype=float), indices - multiplies)],
    )
    plots = _plots(sample, series, multiplies)
    return Finding(
        f"Seasonal decomposition of {y.name}",
        meaning,
        tables,
        [plots[0], cycle, plots[1]],
        cautions,
        to_json_types(
            {"n": int((~missing).sum()), "missing": int(missing.sum()), "model": model, "period": period}
            | {"strength": strength, "season": records_of(name=names, effect=indices)}
            | {"components": records_of(time=sample.labels, **series)}
        ),
    )


def _source(y: DataColumn) -> str:
    return "Simulated" if y.simulated else "Observed"


def _parts(values: Floats, phases: Ints, period: int, model: str) -> Any:
    """A gap is filled from the season and a line between its neighbours, until the season settles."""
    multiplies, known, steps = model == "multiplicative", ~np.isnan(values), np.arange(len(values))
    season = (np.bincount(phases[known], values[known]) / np.bincount(phases[known]))[phases]
    for _ in range(1 if known.all() else 100):
        level = np.interp(steps, steps[known], (values / season if multiplies else values - season)[known])
        filled = np.where(known, values, level * season if multiplies else level + season)
        parts = seasonal_decompose(filled, model=model, period=period)
        if np.abs(parts.seasonal - season).max() <= 1e-10 * np.ptp(season):
            break
        season = parts.seasonal
    return parts


def _strength(values: Floats, season: Floats, remainder: Floats, period: int, multiplies: bool) -> tuple[float, float]:
    """1 − var(remainder) / var(season + remainder), on logarithms if they multiply, and the p of its F.

    Each variance is over its own degrees of freedom, or two years of noise would be all season.
    """
    known = ~np.isnan(remainder)
    if is_constant(season, 0.0 if multiplies else float(np.nanmax(np.abs(values)))):
        return 0.0, math.nan
    if (df := int(known.sum()) - period) < 1:
        return math.nan, math.nan
    season, remainder = (np.log(each[known]) if multiplies else each[known] for each in (season, remainder))
    left, together = float(remainder.var()), float((season + remainder).var())
    if together <= left:
        return 0.0, 1.0
    f = (together / left - 1) * df / (period - 1) if left else math.inf
    return max(0.0, 1 - left / together * (known.sum() - 1) / df), float(special.fdtrc(period - 1, df, f))


def _plots(sample: Sample, series: dict[str, Floats], multiplies: bool) -> list[Plot]:
    y, times = sample.columns[0], sample.positions
    lines = [
        Marks("line", _source(y), times, series["observed"], colour=None),
        Marks("line", "Season removed", times, series["adjusted"]),
        Marks("line", "Trend", times, series["trend"], colour=1),
    ]
    left, size = [Marks("points", "", times, series["remainder"])], Axis("Factor" if multiplies else y.heading)
    return [
        Plot("Trend", sample.axis, Axis(y.heading), lines),
        Plot("Remainder", sample.axis, size, left, [Guide("y", int(multiplies))]),
    ]
