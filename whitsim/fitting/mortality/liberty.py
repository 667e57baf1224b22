"""Total mortality from how long tagged fish are at liberty (Gulland, and Chapman)."""

import math

import numpy as np
from scipy import special

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Floats, Ints
from whitsim.errors import InputError
from whitsim.fitting.core.rows import Sieve
from whitsim.fitting.core.tallies import groups_of
from whitsim.fitting.core.units import PER_YEAR
from whitsim.fitting.mortality import totals
from whitsim.fitting.tags.times import years_at_liberty
from whitsim.presentation.findings import Figures, Finding
from whitsim.presentation.formatting import format_estimate
from whitsim.presentation.plots import Axis, Marks, Plot
from whitsim.presentation.tables import Style

_FEWEST = 3
_MORE: list[tuple[str, str, Style]] = [
    ("n", "Recaptures", "count"),
    ("mean_years", "Mean years at liberty", "number"),
    ("unbiased_z", "Z less its bias", "number"),
]
_NOTE = "Z also counts tags that are shed and fish that leave, and assumes that fishing and reporting stayed steady."


def tag_mortality(
    liberty: DataColumn,
    by: DataColumn | None,
    liberty_unit: str | None,
    least_days: float,
    most_days: float | None,
    natural_mortality: float | None,
    confidence: float,
) -> Finding:
    if most_days is not None and most_days <= least_days:
        raise InputError("it must be more than the least time at liberty", "most_days")
    sieve = Sieve(liberty)
    years, cautions = years_at_liberty(liberty, liberty_unit, sieve, least_days, most_days)
    start = least_days / PER_YEAR["days"]
    window = None if most_days is None else most_days / PER_YEAR["days"] - start
    groups = groups_of(by, sieve)

    def estimate(rows: Ints) -> Figures:
        return _estimate(np.maximum(years[rows] - start, 0), window, confidence) | {"mean_years": years[rows].mean()}

    found = totals.each_group(groups, estimate)
    rows, marks = [], []
    for colour, (name, record) in enumerate(found.results.items()):
        rows.append({"group": name, **record, **totals.estimate_row(record["z"], natural_mortality)})
        times, z = np.sort(np.maximum(years[groups[name]] - start, 0)), record["z"]["estimate"]
        along, cut = np.linspace(0, times[-1], 60), 0 if window is None else math.exp(-z * window)
        marks += [
            Marks("points", name or "Recaptures", start + times, 1 - np.arange(len(times)) / len(times), colour=colour),
            Marks(
                "line", "" if name else "Steady Z", start + along, (np.exp(-z * along) - cut) / (1 - cut), colour=colour
            ),
        ]
        cautions += [totals.said_of(name, each) for each in _cautions(times, z, window)]
    share = Axis("Recaptures still to come", "percent", from_zero=True)
    return Finding(
        "Mortality from tags",
        totals.z_meaning(found.results, "the times at liberty", confidence, natural_mortality),
        [totals.z_table(rows, by, confidence, _MORE if window is None else _MORE[:2], _NOTE)],
        [Plot("Times at liberty", Axis("Years at liberty"), share, marks)],
        [*sieve.cautions, *cautions, *found.cautions, *totals.z_cautions(found.results, natural_mortality)],
        totals.z_figures(found, natural_mortality, confidence),
    )


def _estimate(times: Floats, window: float | None, confidence: float) -> Figures:
    """Times to recapture are exponential with rate Z, and cut off at `window` if returns were only followed so long."""
    n, total = len(times), float(times.sum())
    if n < _FEWEST or not total:
        raise InputError(f"Z needs at least {_FEWEST} recaptures with some time at liberty, and there are {n}")
    tails = np.array([1 - confidence, 1 + confidence]) / 2
    if window is None:
        z, kept, more = n / total, 1.0, {"unbiased_z": (n - 1) / total}
        se, ends = z / math.sqrt(n), special.gammaincinv(n, tails) / total
    else:
        z = _cut_off_rate(total / n / window) / window
        kept, more = -math.expm1(-z * window), {}
        se = 1 / math.sqrt(n * (1 / z**2 - window**2 * (1 - kept) / kept**2))
        ends = z + se * special.ndtri(tails)
    height = n * math.log(z / kept) - z * total
    return {
        "z": {"estimate": z, "se": se, "low": ends[0], "high": ends[1]},
        "n": n,
        "log_likelihood": height,
        "count": 1,
    } | more


def _cut_off_rate(mean: float) -> float:
    """The rate of an exponential distribution cut off at 1 that has this mean."""
    from scipy.optimize import brentq

    if mean > 0.499:
        raise InputError("recaptures do not become fewer with time at liberty, so they show no mortality")
    return float(brentq(lambda rate: 1 / rate + math.exp(-rate) / math.expm1(-rate) - mean, 1e-3, 2 / mean))


def _cautions(times: Floats, z: float, window: float | None) -> list[str]:
    """`times` are in order."""
    n = len(times)
    expected = np.expm1(-z * times) / (-1 if window is None else math.expm1(-z * window))
    distance = float(np.abs(expected - (np.arange(n) + 0.5) / n).max()) + 0.5 / n
    cautions = []
    # Stephens' 1% point of Kolmogorov's distance, for an exponential distribution whose rate is estimated.
    if (distance - 0.2 / n) * (math.sqrt(n) + 0.26 + 0.5 / math.sqrt(n)) > 1.308:
        cautions.append(
            "The times do not fall away as a steady Z would make them, so this Z is doubtful. Leave out early "
            "recaptures with a least time; if recaptures were sought at set times, the method does not apply."
        )
    if window is None and n * math.exp(-z * times[-1]) > 4.6:
        cautions.append(
            f"Recaptures stop short at {format_estimate(times[-1], 3)} years. If returns were followed only so long, "
            "Z is too high; give that as the greatest time at liberty."
        )
    return cautions
