"""Placing a curve from tags on the axis of age, and what it then says of length at age."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.fitting.core.fit import Fit
from whitsim.fitting.core.maximising import fit_problem
from whitsim.fitting.core.model import Rows
from whitsim.fitting.core.offers import offer
from whitsim.fitting.core.rows import Sieve
from whitsim.fitting.core.tallies import are_whole
from whitsim.fitting.core.units import MILLIMETRES, unit_of, with_unit
from whitsim.fitting.tags.fitted import problem_of
from whitsim.fitting.tags.models import TagModel, length_at_age
from whitsim.fitting.tags.returns import Returns
from whitsim.fitting.tags.times import in_years
from whitsim.presentation.findings import Figures, records_of
from whitsim.presentation.formatting import format_percent
from whitsim.presentation.plots import Axis, Marks, Plot
from whitsim.presentation.tables import Table, column
from whitsim.progress import Progress

_FEWEST_AGED = 3


def aged_rows(
    age: DataColumn, length: DataColumn, age_unit: str | None, length_unit: str | None, returns: Returns
) -> tuple[Rows, list[str]]:
    """The fish that have an age, and cautions."""
    sieve = Sieve(age, among=~np.isnan(age.values))
    sieve.drop(~(length.values > 0) | (age.values < 0), f"with an age but no {length.name}, or a negative value")
    lengths, own = length.values[sieve.kept], length_unit or unit_of(length, MILLIMETRES)
    if own and returns.unit:
        lengths = lengths * MILLIMETRES[own] / MILLIMETRES[returns.unit]
    if len(lengths) < _FEWEST_AGED:
        raise InputError(f"t0 needs at least {_FEWEST_AGED} fish with an age and a length; or give t0 itself", "age")
    if not 0.17 < np.median(lengths) / np.median(returns.recapture) < 5:
        raise InputError(f"{length.name} does not seem to be in the unit of the tagged fish’s lengths", "length")
    years = in_years(age, age_unit, sieve.cautions)[sieve.kept]
    rows = {"y": lengths, "release": np.zeros(len(years)), "years": years, "aged": np.ones(len(years), dtype=bool)}
    return rows, sieve.cautions


def t0_alone(
    returns: Returns, aged: Rows, model: TagModel, values: Mapping[str, float], progress: Progress | None
) -> Fit:
    """The second sum of Eq. 9, with the growth parameters held at what the tags gave."""
    whole = problem_of(returns, model, values, aged)
    start = whole.model.starts(whole.rows, values)
    return fit_problem(replace(whole, model=replace(whole.model, starts=lambda *_: start), rows=aged), progress)


def _ages(values: Mapping[str, float]) -> Floats:
    """Until the mean fish is 95% grown, in round steps."""
    oldest = min(max(values["t0"], 0) + 3 / values["k"], 200)
    step = next(each for each in (1 / 52, 1 / 12, 0.25, 1, 2, 5, 10) if oldest / each <= (40 if each >= 1 else 16))
    first, last = math.floor(max(values["t0"], 0) / step) + 1, math.ceil(oldest / step)
    return np.arange(first, last + 1, dtype=np.float64) * float(step)


def at_age(values: Mapping[str, float], aged: Rows | None, unit: str) -> tuple[list[Figures], Table, Plot]:
    """With no t0, ages count from length 0."""
    heading = "Age (years)" if "t0" in values else "Years from length 0"
    values = {"t0": 0.0, **values}
    ages = _ages(values)
    mean, variance = length_at_age(values, ages)
    records = records_of(age=ages, mean=mean, sd=np.sqrt(variance))
    columns = [
        column(heading, ages),
        column(with_unit("Mean", unit), mean),
        column(with_unit("Standard deviation", unit), np.sqrt(variance)),
    ]
    source = "aged fish" if "var_age_error" in values else "tags"
    along = np.linspace(max(values["t0"], 0), max(ages[-1], aged["years"].max() if aged else 0), 120)
    mean, variance = length_at_age(values, along)
    reach = 1.96 * np.sqrt(variance)
    marks = [
        Marks("band", "95% of fish", along, np.maximum(mean - reach, 0), mean + reach),
        Marks("line", "Mean", along, mean),
    ]
    if aged:
        marks.append(Marks("points", "Aged fish", aged["years"], aged["y"], colour=1))
    return (
        records,
        Table("Length at age", columns, f"The spread is that among fish, with any error term taken from the {source}."),
        Plot("Length at age", Axis(heading), Axis(with_unit("Length", unit), from_zero=True), marks),
    )


def growth_offer(values: Mapping[str, float], returns: Returns, aged: Rows | None) -> Figures:
    """The fishery's curve that is nearest to the model's mean and spread, from a fifth of linf on."""
    if "t0" not in values:
        return offer("growth", None, reason="tags do not say how old a fish is; add some aged fish, or give t0")
    linf, k, t0 = values["linf"], values["k"], values["t0"]
    ages = t0 + np.linspace(0.22, 3, 60) / k
    mean, variance = length_at_age(values, ages)
    if not variance.all():
        return offer("growth", None, reason="the fit gives length at age no spread, which the slices need")
    if values.get("var_k"):
        from scipy.optimize import curve_fit

        linf, k = curve_fit(lambda t, linf, k: -linf * np.expm1(-k * (t - t0)), ages, mean, (linf, k))[0]
    curve, sd = -linf * np.expm1(-k * (ages - t0)), np.sqrt(variance)
    s1, log_s0 = np.polyfit(np.log(curve), np.log(sd), 1)
    off_mean, off_sd = np.abs(curve / mean - 1).max(), np.abs(np.exp(log_s0) * curve**s1 / sd - 1).max()
    note = "From tags, whose curve may differ from one fitted to length at age."
    if off_sd > 1e-3:
        note += (
            f" It is within {format_percent(off_mean)} of the model’s mean and {format_percent(off_sd)} of its spread."
        )
    growth = {"linf": linf, "k": k, "t0": t0, "u": 0.0, "omega": 0.0, "r": 1.0, "sd_form": "allometric"}
    units = {"length": returns.unit or None, "age": "years"}
    offered = offer("growth", growth | {"s0": math.exp(log_s0), "s1": round(s1, 12) + 0.0}, units, note=note)
    if aged and are_whole(aged["years"]):
        # The ages say how t0 is counted. Their range is no limit to a curve that is from the tags.
        offered["observed"] = {"range": None, "whole": True}
    return offered
