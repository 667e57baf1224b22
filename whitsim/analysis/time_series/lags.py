"""How a series resembles its own past, or another's: autocorrelation and cross-correlation."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import signal, special

from whitsim.analysis.core.aligning import Sample, evenly
from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.core.inference import SIMULATED, Doubt, cautions_of, doubt_of, marked, p_columns
from whitsim.analysis.core.patterns import without_pattern
from whitsim.arrays import Floats, ratio
from whitsim.errors import InputError
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import format_correlation, format_p
from whitsim.presentation.plots import Axis, Marks, Plot
from whitsim.presentation.tables import Style, Table, columns_of, records_of, to_json_types
from whitsim.presentation.wording import counted

_REMOVED = {"nothing": "", "trend": "trend", "season": "season", "both": "trend and season"}
_METHODS = {"bartlett": "Standard errors are Bartlett’s.", "independence": "Standard errors assume white noise."}
_Z = float(special.ndtri(0.975))


def autocorrelation(
    y: DataColumn, lags: int | None = None, errors: str = "bartlett", remove: str = "nothing"
) -> Finding:
    """r(k) = Σ d(t) d(t + k) / Σ d(t)², for deviations d from the mean, over the pairs that exist."""
    sample, (deviations,), pairs, cautions = _prepared([y], lags, remove, "an autocorrelation")
    n, most = int(pairs[0]), len(pairs) - 1
    r = np.where(pairs[1:] > 0, _own(deviations, most), 0.0)
    white = pairs[1:] / (n * (n + 2))
    se = np.sqrt((1 + 2 * (np.cumsum(r**2) - r**2)) / n if errors == "bartlett" else white)
    q = np.cumsum(ratio(r**2, white))
    p = special.chdtrc(np.cumsum(white > 0), q)
    r, se, q, p = (np.where(white > 0, each, np.nan) for each in (r, se, q, p))
    doubt = SIMULATED if y.simulated else None
    steps = np.arange(1, most + 1)
    rows = [row | marked(doubt) for row in records_of(lag=steps, pairs=pairs[1:].astype(int), r=r, se=se, q=q, p=p)]
    last = [row for row in rows if row["pairs"]][-1]
    first = next(row for row in rows if row["pairs"])
    meaning = (
        f"Values of {y.name} {counted(first['lag'], sample.noun)} apart correlate at {format_correlation(first['r'])}"
    )
    if cycle := _cycle(r, _Z / math.sqrt(n)):
        meaning += (
            f", and a peak of {format_correlation(r[cycle - 1])} suggests a cycle of {counted(cycle, sample.noun)}"
        )
    if doubt:
        meaning += f". {doubt.verdict}"
    elif last["p"] < 0.05:
        meaning += ". The values are not independent, by the Ljung–Box test at the 5% level."
    else:
        meaning += f". Over {counted(most, 'lag')} together, chance alone could give this ({format_p(last['p'])})."
    rows.insert(0, {"lag": 0, "pairs": n, "r": 1.0, "se": 0.0, "q": None, "p": None, **marked(doubt)})
    columns = columns_of(rows, *_fields(sample, "Autocorrelation"), ("q", "Ljung–Box Q", "number"))
    note = f"{_METHODS[errors]} Q and p test every lag up to that one together.{_removal(remove)}"
    return Finding(
        f"Autocorrelation of {y.name}",
        meaning,
        [Table("Autocorrelation", [*columns, *p_columns(rows)], note)],
        [_plot(f"Autocorrelation of {y.name}", f"Lag ({sample.noun}s)", steps.astype(float), r, se)],
        [*cautions, *cautions_of([doubt])],
        to_json_types(
            {"n": n, "missing": len(sample) - n, "errors": errors, "lag1_autocorrelation": r[0], "cycle": cycle}
            | {"q": last["q"], "p": last["p"], **marked(doubt), "lags": rows}
        ),
    )


def _own(deviations: Floats, most: int) -> Floats:
    """Autocorrelations from lag 1."""
    products: Floats = signal.correlate(deviations, deviations)[len(deviations) :]
    return products[:most] / float(deviations @ deviations)


def _cycle(r: Floats, noise: float) -> int | None:
    """The lag of the highest peak that stands clear both of noise and of the dip before it."""
    before = np.fmin.accumulate(r)
    peaks = [k for k in range(1, len(r) - 1) if r[k - 1] < r[k] >= r[k + 1] and r[k] > 1.5 * noise + max(before[k], 0)]
    return max(peaks, key=lambda k: r[k]) + 1 if peaks else None


def crosscorrelation(
    x: DataColumn, y: DataColumn, lags: int | None = None, errors: str = "bartlett", remove: str = "nothing"
) -> Finding:
    """r(k) is the correlation of x(t) with y(t + k), so that at a positive lag x leads."""
    sample, (first, second), ahead, cautions = _prepared([x, y], lags, remove, "a cross-correlation")
    n, most = int(ahead[0]), len(ahead) - 1
    steps, pairs = np.arange(-most, most + 1), np.concatenate([ahead[:0:-1], ahead])
    products = signal.correlate(second, first)[steps + len(first) - 1]
    r = np.where(pairs > 0, np.clip(products / math.sqrt(first @ first) / math.sqrt(second @ second), -1, 1), np.nan)
    own = [_own(each, max(1, len(each) // 4)) for each in (first, second)]
    inflation = max(1.0, 1 + 2 * float(own[0] @ own[1])) if errors == "bartlett" else 1.0
    se = np.sqrt(ratio(np.full(len(pairs), inflation), pairs, np.nan))
    present = ~np.isnan(sample.values[0])
    doubts = [doubt_of(sample.only(present), each[present], "series") for each in (first, second)]
    # Independence in either series is enough for the standard errors to hold.
    doubt = doubts[0] if all(doubts) else None
    peak = int(np.nanargmax(np.abs(r) - 1e-12 * np.abs(steps)))
    lag = int(steps[peak])
    rows = records_of(lag=steps, pairs=pairs.astype(int), r=r, se=se)
    leader, follower = (x, y) if lag > 0 else (y, x)
    # The peak is the best of many lags, so it is held to Bonferroni's limit.
    clear = bool(abs(r[peak]) > -special.ndtri(0.025 / np.count_nonzero(pairs)) * se[peak])
    order = f"when {leader.name} leads {follower.name} by {counted(abs(lag), sample.noun)}"
    meaning = (
        f"The match is closest {order if lag else 'with no lag, so neither series leads'} "
        f"(r = {format_correlation(r[peak])}{', one being high when the other is low' if r[peak] < 0 else ''}). "
    )
    if remove != "both" and all(each[0] > 0.5 for each in own):
        cautions.append("Both series change slowly. A shared trend or season can make or hide a lead: try removing it.")
    rivals = np.where(steps * lag < 0, np.nan_to_num(np.abs(r)), 0)
    if lag and rivals.max() > 0.9 * abs(r[peak]):
        other = f"{follower.name} leads by {counted(abs(steps[rivals.argmax()]), sample.noun)}"
        meaning += f"But it is nearly as close when {other}, so the order is unclear. "
    if abs(lag) == most:
        cautions.append("The closest match is at the last lag tried, so there may be a closer one beyond it.")
    note = f"At a positive lag, {x.name} leads {y.name}. {_METHODS[errors]}{_removal(remove)}"
    across = f"Lag ({sample.noun}s by which {x.name} leads)"
    return Finding(
        f"Cross-correlation of {x.name} and {y.name}",
        meaning + _strength(clear, bool(lag and abs(r[peak]) < _Z * se[peak]), doubt),
        [Table("Cross-correlation", columns_of(rows, *_fields(sample, "Correlation")), note)],
        [_plot("Cross-correlation", across, steps.astype(float), r, se)],
        [*cautions, *cautions_of([doubt if doubt is SIMULATED or errors != "bartlett" else None])],
        to_json_types(
            {"n": n, "missing": len(sample) - n, "errors": errors, "lag": lag, "r": r[peak], "se": se[peak]}
            | {"leader": leader.name if lag else None, "significant": None if doubt else clear, "lags": rows}
        ),
    )


def _strength(clear: bool, weak_lead: bool, doubt: Doubt | None) -> str:
    if doubt and weak_lead:
        return "Unrelated series like these often match as well, so neither is shown to lead."
    if doubt:
        return doubt.verdict
    if clear:
        return "This is significant at the 5% level, allowing for the number of lags tried."
    return "Chance alone could give this among so many lags, so neither is shown to lead."


def _prepared(
    columns: Sequence[DataColumn], lags: int | None, remove: str, purpose: str
) -> tuple[Sample, list[Floats], Floats, list[str]]:
    """The even series; their deviations, 0 in gaps; the pairs at each lag from 0; and the cautions so far."""
    sample = evenly(columns, 3, purpose)
    sample.need_variation(f"it cannot have {purpose}")
    seasonal = remove in ("season", "both")
    if seasonal and sample.step != "month":
        raise InputError("only a monthly series has a season to remove", "remove")
    if seasonal:
        sample.need(24, "removing a season")
    series = [np.nan_to_num(without_pattern(each, remove in ("trend", "both"), 12**seasonal)) for each in sample.values]
    for data, deviations in zip(columns, series, strict=True):
        if not deviations.any():
            raise InputError(f"nothing is left of {data.name} once its {_REMOVED[remove]} is removed", "remove")
    span, cautions = len(sample), list(sample.cautions)
    most = min(lags or max(3, min(span // 3, 36 if sample.step == "month" else 20)), span - 2)
    if lags and lags > most:
        cautions.append(f"The series has only {counted(span, sample.noun)}, so the lags stop at {most}.")
    if lags and most > span / 3:
        cautions.append("Lags beyond about a third of the series rest on few pairs, and are drawn toward 0.")
    present = np.isfinite(sample.values[0]).astype(float)
    pairs = np.rint(signal.correlate(present, present)[span - 1 : span + most])
    if not pairs[1:].any():
        raise InputError(f"no two values are within {counted(most, sample.noun)} of each other; try more lags", "lags")
    if not pairs.all():
        cautions.append("A lag at which the gaps leave no pair of values is blank.")
    return sample, series, pairs, cautions


def _fields(sample: Sample, heading: str) -> list[tuple[str, str, Style]]:
    return [
        ("lag", f"Lag ({sample.noun}s)", "count"),
        ("pairs", "Pairs", "count"),
        ("r", heading, "number"),
        ("se", "Standard error", "number"),
    ]


def _removal(remove: str) -> str:
    return f" After removing the {_REMOVED[remove]}." if _REMOVED[remove] else ""


def _plot(title: str, across: str, steps: Floats, r: Floats, se: Floats) -> Plot:
    band = Marks("band", "95% limits of chance", steps, -_Z * se, _Z * se, colour=None)
    return Plot(title, Axis(across), Axis("Correlation"), [band, Marks("bars", "", steps, r)])
