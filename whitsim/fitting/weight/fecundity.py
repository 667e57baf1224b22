"""Batch fecundity: a straight line of eggs on length."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.fitting.core.curve_results import CurveResult
from whitsim.fitting.core.grouping import groups_verdict
from whitsim.fitting.core.model import Parameter, Rows, Values
from whitsim.fitting.core.offers import offer
from whitsim.fitting.core.rows import Sieve
from whitsim.fitting.core.sample import crossed, sample_of
from whitsim.fitting.core.spreads import curve_model, spread_named
from whitsim.fitting.core.units import MILLIMETRES, chosen_unit, with_unit
from whitsim.fitting.weight.relations import fit_relation
from whitsim.presentation.findings import Figures, Finding
from whitsim.presentation.formatting import format_estimate
from whitsim.presentation.plots import Axis
from whitsim.progress import Progress


def fecundity(
    length: DataColumn,
    eggs: DataColumn,
    by: Sequence[DataColumn],
    length_unit: str | None,
    progress: Progress | None,
    **options: Any,
) -> Finding:
    sieve = Sieve(length, eggs)
    sieve.drop(length.values <= 0, "with a length of 0 or less")
    sieve.drop(eggs.values <= 0, "with no eggs, since a batch is counted only in fish about to spawn")
    unit = chosen_unit(length, length_unit, MILLIMETRES, sieve.cautions)
    sample = sample_of(length, eggs, crossed(by), sieve)
    rise = float(sample.y.max() / (np.ptp(sample.x) or sample.x.max()))
    parameters = [
        Parameter("intercept", "Intercept", "eggs", scale=rise * sample.x.max(), relative=False),
        Parameter("slope", "Slope", f"eggs per {unit}" if unit else "", scale=rise),
    ]
    model, normal = curve_model(
        "line",
        lambda values, rows: values["intercept"] + values["slope"] * rows["x"],
        parameters,
        _starts,
        spread_named("normal", sample.rows, unit or "", "eggs"),
    )
    fit, sample, tests, ends = fit_relation(sample, model, progress=progress, **options)
    axes = Axis(with_unit("Length", unit)), Axis("Eggs in a batch", from_zero=True)
    return _finding(CurveResult(fit, normal, sample, ends, *axes), tests, unit)


def parameter_labels(options: Mapping[str, str]) -> list[tuple[str, str]]:
    return [("intercept", "Intercept"), ("slope", "Slope"), ("sigma", "Standard deviation")]


def _starts(rows: Rows, fixed: Mapping[str, float]) -> Iterator[dict[str, float]]:
    yield {"intercept": float(rows["y"].mean() - fixed.get("slope", 0) * rows["x"].mean()), "slope": 0.0}


def _root(values: Values) -> float:
    return float(-values["intercept"] / np.float64(values["slope"]))


def _finding(result: CurveResult, tests: Sequence[Figures], unit: str | None) -> Finding:
    fit, derived, offers, doubts = result.fit, [], [], list[str]()
    for index, group in enumerate(result.groups):
        values = fit.values(index)
        derived.append(result.derived("l_no_eggs", with_unit("Length at which the line reaches 0", unit), _root, index))
        line = {"egg_slope": values["slope"], "egg_intercept": values["intercept"]}
        reason = None if values["slope"] > 0 else "Eggs do not rise with length in these fish."
        low, high = result.intervals.ends.get(fit.problem.name_of("slope", index), (None, None))
        is_flat = low is not None and high is not None and low <= 0 <= high
        note = f"The data do not show that eggs change with length{f' for {group}' if group else ''}." * is_flat
        doubts += [note] * is_flat
        offers.append(
            offer("eggs", None if reason else line, {"length": unit}, group, reason, note, result.observed(index))
        )
    slopes = sorted((fit.values(index)["slope"], group) for index, group in enumerate(result.groups))
    extremes = dict.fromkeys([slopes[0], slopes[-1]])
    rates = " to ".join(format_estimate(slope, 3) + (f" ({group})" if group else "") for slope, group in extremes)
    meaning = f"From {fit.n:,} fish, a batch changes by {rates} eggs for each {unit or 'unit'} of length."
    return Finding(
        "Batch fecundity at length",
        " ".join([meaning + groups_verdict(tests, result.intervals.confidence), *doubts[:1]]),
        result.tables(tests, derived),
        result.plots("Batch fecundity"),
        result.cautions(doubts[1:], tests),
        result.figures(tests, derived) | {"use": offers},
    )
