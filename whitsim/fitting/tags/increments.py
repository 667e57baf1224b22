"""One model of tag increments, as a finding."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.fitting.core import presenting
from whitsim.fitting.core.cautions import fit_cautions
from whitsim.fitting.core.fit import Fit
from whitsim.fitting.core.intervals import intervals_of
from whitsim.fitting.core.maximising import fit_problem
from whitsim.fitting.core.model import Rows
from whitsim.fitting.core.offers import offer
from whitsim.fitting.core.rows import filtered
from whitsim.fitting.tags import ageing
from whitsim.fitting.tags.doubts import age_doubts, curve_doubts, has_asymptote, shrinking_doubts, suspect_doubts
from whitsim.fitting.tags.fitted import (
    NO_ASYMPTOTE,
    Fitted,
    Study,
    curve_or_limit,
    inside,
    is_constant,
    normal_for,
    problem_of,
    study_of,
)
from whitsim.fitting.tags.models import MODELS, TagModel, increment
from whitsim.fitting.tags.returns import Returns, Screen
from whitsim.fitting.tags.suspects import size_cautions
from whitsim.fitting.tags.views import increment_plots
from whitsim.presentation.findings import Figures, Finding, to_json_types
from whitsim.presentation.formatting import format_estimate, format_quantity
from whitsim.presentation.plots import HeatMap, Plot
from whitsim.presentation.tables import Table
from whitsim.progress import Progress, part


@dataclass(eq=False)
class _Parts:
    figures: Figures
    tables: list[Table]
    plots: list[Plot | HeatMap]
    cautions: list[str]
    sentences: list[str] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Curve:
    finding: Finding
    fit: Fit
    returns: Returns
    grave: str | None
    """Its gravest doubt, as words to follow "But"."""


def tag_curve(
    release: DataColumn,
    recapture: DataColumn,
    liberty: DataColumn,
    age: DataColumn | None,
    length: DataColumn | None,
    model: str,
    t0: float | None,
    joint: bool,
    age_unit: str | None,
    fix: Mapping[str, float],
    intervals: str,
    confidence: float,
    resamples: int,
    seed: int,
    progress: Progress | None = None,
    **screen: Any,
) -> Curve:
    chosen, fix = MODELS[int(model)], dict(fix)
    t0 = fix.pop("t0", t0)
    if age is None and (joint or length):
        raise InputError("choose the column of ages that goes with this", "joint" if joint else "length")
    if age is not None and t0 is not None:
        raise InputError("give either t0, or ages from which to estimate it", "t0")
    columns = [release, recapture, liberty]
    if age is not None:
        is_tag = np.isnan(age.values) | ~np.isnan(release.values) | ~np.isnan(liberty.values)
        columns = [filtered(each, is_tag) for each in columns]
    study = study_of(columns[0], columns[1], columns[2], Screen(**screen), chosen.number == 1)
    returns = study.returns
    # A unit that was chosen for the tagged fish overrules their column's name here too.
    unit = None if length else screen["length_unit"]
    aged, left_out = ageing.aged_rows(age, length or recapture, age_unit, unit, returns) if age else (None, [])

    def fitted(some: Returns, progress: Progress | None) -> Fitted:
        if aged and joint:
            return inside(fit_problem(problem_of(some, chosen, fix, aged), progress)), None
        return curve_or_limit(some, chosen, fix, progress)

    try:
        found = fitted(returns, part(progress, 0, 0.1))
    except InputError as error:
        raise study.blamed(error) from None
    fit = found[0]
    ends = intervals_of(fit, intervals, confidence, resamples, seed, part(progress, 0.1, 0.95))
    parts = _Parts(
        presenting.fit_figures(fit, ends) | {"asymptote": has_asymptote(found)},
        [presenting.parameter_table(fit, ends), presenting.summary_table(fit)],
        [],
        [*returns.cautions, *left_out, *fit_cautions(fit), *ends.cautions],
    )
    _add_increments(parts, fit, chosen, study)
    doubts = suspect_doubts(study, fit, lambda some: fitted(some, part(progress, 0.95, 0.95)))
    if is_constant(fit):
        _add_no_curve(parts, fit, returns)
    else:
        values = fit.values() | ({} if t0 is None else {"t0": t0})
        if aged and not joint:
            values = _add_t0(parts, ageing.t0_alone(returns, aged, chosen, values, part(progress, 0.95, 1)), confidence)
        _add_curve(parts, values, returns, aged)
        doubts += curve_doubts(found, chosen, returns) + (age_doubts(values, aged) if aged else [])
    if grave := next((doubt.grave for doubt in doubts if doubt.grave), None):
        parts.sentences.append(f"But {grave}.")
        parts.figures["use"] = [offer("growth", None, reason=grave)]
    parts.cautions[:0] = [doubt.caution for doubt in doubts + shrinking_doubts(returns, chosen)]
    if is_constant(fit):
        parts.cautions.insert(0, f"{NO_ASYMPTOTE}. The figures are those of that limit. For a curve, fix linf.")
    finding = Finding(
        f"Growth from tags, model {chosen.label}",
        " ".join(parts.sentences),
        parts.tables,
        [*parts.plots, *presenting.correlation_plots(fit)],
        parts.cautions,
        to_json_types(parts.figures),
    )
    return Curve(finding, fit, returns, grave)


def _add_increments(parts: _Parts, fit: Fit, model: TagModel, study: Study) -> None:
    returns, values = study.returns, fit.values()
    normal = normal_for(fit, returns.release_variance_in(model))

    def moments(rows: Rows) -> tuple[Floats, Floats]:
        mean = normal.mean(values, rows)
        return mean, normal.sd(values, rows, mean)

    parts.plots += increment_plots(study, moments)
    parts.cautions += size_cautions(returns, normal.residuals(values, returns.rows))
    if model.has_release_error:
        parts.figures["release_variance"] = returns.var_release
        parts.tables[1] = replace(parts.tables[1], note=returns.release_note)


def _add_no_curve(parts: _Parts, fit: Fit, returns: Returns) -> None:
    rate = format_quantity(fit.estimates["growth_rate"], returns.unit)
    parts.sentences.append(
        f"These tags show no asymptote, so they give no linf or k. The fish grew a steady {rate} a year."
    )
    missing = {name: {"estimate": None, "se": None} for name in ("linf", "k")}
    unusable = offer("growth", None, reason="the tags show no asymptote, so there is no curve")
    # The model asked for has no optimum, and a script must not take its limit for one.
    parts.figures |= {"converged": False, "parameters": missing | parts.figures["parameters"], "use": [unusable]}


def _add_t0(parts: _Parts, fit: Fit, confidence: float) -> dict[str, float]:
    ends = intervals_of(fit, "hessian", confidence)
    own = {name: record for name, record in presenting.parameter_records(fit, ends).items() if name in fit.names}
    rows = [
        {"name": name, "meaning": fit.problem.model.parameter(name).label, **record} for name, record in own.items()
    ]
    note = f"From {fit.n:,} aged fish, with growth held at what the tags gave; so these errors are too small."
    parts.tables.insert(1, presenting.estimates_table("From the ages", rows, ends, note))
    parts.figures["parameters"] |= own
    return fit.values()


def _add_curve(parts: _Parts, values: Mapping[str, float], returns: Returns, aged: Rows | None) -> None:
    linf, middle = values["linf"], np.median(returns.release, keepdims=True)
    yearly = float(increment(values, middle, np.ones(1))[0][0])
    parts.sentences.append(
        f"Fish grow towards a mean length of {format_quantity(linf, returns.unit)}, with k = "
        f"{format_estimate(values['k'], 3)} a year: one of {format_quantity(float(middle[0]), returns.unit)} gains "
        f"{format_quantity(yearly, returns.unit, 3)} in a year."
    )
    records, table, plot = ageing.at_age(values, aged, returns.unit)
    parts.tables.append(table)
    parts.plots.append(plot)
    parts.figures |= {"length_at_age": records, "use": [ageing.growth_offer(values, returns, aged)]}
