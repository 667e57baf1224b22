"""Tag returns in plots."""

from collections.abc import Callable

import numpy as np

from whitsim.arrays import Floats
from whitsim.fitting.core.model import Rows
from whitsim.fitting.core.units import with_unit
from whitsim.fitting.tags.fitted import Study
from whitsim.fitting.tags.returns import Returns
from whitsim.presentation.formatting import format_estimate
from whitsim.presentation.plots import Axis, Guide, Marks, Plot

Moments = Callable[[Rows], tuple[Floats, Floats]]
"""The mean and standard deviation of increments."""


def length_axis(label: str, returns: Returns) -> Axis:
    return Axis(with_unit(label, returns.unit))


def usual_liberty(returns: Returns) -> tuple[Rows, str]:
    """Fish of every release length that are at liberty for the median time, and that time in words."""
    years = float(np.median(returns.years[returns.years > 0]))
    release = np.linspace(returns.release.min(), returns.release.max(), 60)
    return {"release": release, "years": np.full(60, years)}, f"{format_estimate(years, 3)} years"


def increment_plots(study: Study, moments: Moments) -> list[Plot]:
    returns = study.returns
    rows, (usual, time) = returns.rows, usual_liberty(returns)
    (expected, sd), (curve, spread) = moments(rows), moments(usual)
    residuals = (rows["y"] - expected) / sd
    # Fish are out for different times, so each is put as far from the one curve as it lies from its own.
    own, own_sd = moments({**rows, "years": np.full(len(returns), usual["years"][0])})

    def points(x: Floats, y: Floats) -> list[Marks]:
        odd = study.suspects.rows
        labels = [f"row {number}" for number in returns.numbers[odd]] if odd.sum() <= 6 else []
        flagged = [Marks("rings", "Check", x[odd], y[odd], colour=1, labels=labels)] if odd.any() else []
        return [Marks("points", "", x[~odd], y[~odd]), *flagged]

    release, scale = length_axis("Length at release", returns), Axis("Residual (standard deviations)")
    band = Marks("band", "95% of fish", usual["release"], curve - 1.96 * spread, curve + 1.96 * spread)
    fitted = [band, Marks("line", "Mean", usual["release"], curve), *points(returns.release, own + residuals * own_sd)]
    ends = np.array([expected.min(), expected.max()])
    return [
        Plot("Growth", release, length_axis(f"Increment, adjusted to {time}", returns), fitted),
        Plot(
            "Observed and expected",
            length_axis("Expected increment", returns),
            length_axis("Observed increment", returns),
            [Marks("dashes", "", ends, ends, colour=None), *points(expected, rows["y"])],
        ),
        Plot("Residuals by size", release, scale, points(returns.release, residuals), [Guide("y", 0)]),
        Plot("Residuals by time", Axis("Years at liberty"), scale, points(returns.years, residuals), [Guide("y", 0)]),
    ]
