"""The findings of the growth fits: `growth` for one model, and `growth_models` for several side by side."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from whitsim.fitting.core.data import group_colours
from whitsim.fitting.core.diagnostics import correlated_estimates, imprecise_estimates
from whitsim.fitting.core.fit import FitFailure, Quantity
from whitsim.fitting.core.inference import IntervalOptions, ratio_test
from whitsim.fitting.core.models import Fixed
from whitsim.fitting.core.report import (
    curve_figures,
    curve_plots,
    curve_tables,
    derived_record,
    estimate_to_apply,
    groups_verdict,
    range_over_groups,
    ranking,
    ranking_table,
    ratio_test_figures,
    ratio_test_tables,
)
from whitsim.fitting.core.units import with_unit
from whitsim.fitting.growth import CURVES
from whitsim.fitting.growth.data import read_aged_fish
from whitsim.fitting.growth.diagnostics import PROFILE_LIMIT, growth_cautions, shows_asymptote
from whitsim.fitting.growth.fit import (
    MAIN_PARAMETERS,
    GrowthCandidate,
    GrowthChoice,
    GrowthFit,
    fit_candidates,
    fit_growth,
    nested_pairs,
)
from whitsim.fitting.growth.models import SCHNUTE_CASES, as_generalised, transfer_length, with_fishery_errors
from whitsim.presentation.findings import Figures, Finding, to_json_types
from whitsim.presentation.formatting import format_estimate, format_percent, format_quantity, round_significant
from whitsim.presentation.plots import Axis, Guide, HeatMap, Marks, Plot
from whitsim.presentation.tables import Table, columns_of, interval_fields
from whitsim.presentation.wording import listed
from whitsim.progress import Progress

_LANDMARKS = {
    "linf": "Asymptotic length",
    "l_inflection": "Length at the inflection",
    "t_inflection": "Age at the inflection",
    "t0": "Age at length 0",
}
_MOST_AGES = 30
_MOST_CURVES_DRAWN = 6


def growth(
    *,
    model: str,
    errors: str,
    fix: Fixed,
    shared: Sequence[str],
    spread: str | None,
    at: Sequence[float],
    intervals: str,
    confidence: float,
    resamples: int,
    seed: int,
    progress: Progress | None,
    **data: Any,
) -> Finding:
    """Fit one growth curve. `data` holds the columns and options of `read_aged_fish`."""
    choice = GrowthChoice(model, errors, fix, shared, spread)
    options = IntervalOptions(intervals, confidence, resamples, seed)
    return _finding(fit_growth(read_aged_fish(**data), choice, options, progress), at)


def _finding(result: GrowthFit, at: Sequence[float] = ()) -> Finding:
    derived, lengths = _derived_records(result), _length_records(result, at)
    truncated = int(np.isfinite(result.sample.rows.get("limit", [])).sum())
    figures = curve_figures(result, derived) | {
        "errors": result.errors,
        "age_unit": result.fish.age_unit,
        "length_unit": result.fish.length_unit,
        "truncated": truncated,
        "lengths": to_json_types(lengths),
        "use": [_estimate_to_apply(result, group) for group in range(len(result.groups))],
    }
    if result.curve in SCHNUTE_CASES:
        figures["reference_ages"] = list(result.fish.reference_ages)
    if result.profiles:
        figures["profile"] = to_json_types({name or "all": each._asdict() for name, each in result.profiles.items()})
    title = f"Length at age: {CURVES[result.curve]}, {result.errors} errors"
    if truncated:
        title += ", truncated at the size limit"
    is_any_missing = any(math.isnan(each["estimate"]) for each in derived)
    note = "One that is empty does not exist for this curve." if is_any_missing else ""
    return Finding(
        title,
        _meaning(result) + groups_verdict(result.tests, result.intervals.confidence),
        [*curve_tables(result, derived, note), _lengths_table(result, lengths)],
        [*curve_plots(result, "Length at age", *_axes(result)), *_profile_plots(result)],
        growth_cautions(result),
        figures,
    )


def _axes(result: GrowthFit) -> tuple[Axis, Axis]:
    return Axis(f"Age ({result.fish.age_unit})"), Axis(with_unit("Length", result.fish.length_unit), from_zero=True)


def _meaning(result: GrowthFit) -> str:
    unit, fit = result.fish.length_unit or "", result.fit
    age = round_significant(np.median(result.sample.x), 2)
    age_unit = result.fish.age_unit.removesuffix("s") if age == 1 else result.fish.age_unit
    opening = f"From {fit.n:,} fish, length at {format_estimate(age)} {age_unit}"
    if len(result.groups) > 1:
        return f"{opening} runs {range_over_groups(result, age, unit)}."
    opening += f" is {format_quantity(result.length_at(age, fit.values()), unit, 3)}"
    if not shows_asymptote(result):
        return f"{opening}. The data do not show where growth ends."
    linf, se = fit.delta_method(result.asymptote)
    error = f" (standard error {format_estimate(se, 2)})" if se else ""
    return f"{opening}, and it levels off at {format_quantity(linf, unit, 3)}{error}."


def _derived_records(result: GrowthFit) -> list[Figures]:
    fish = result.fish
    quantities: dict[str, tuple[str, Quantity]] = {}
    if result.curve in SCHNUTE_CASES:
        quantities = {name: (label, partial(result.landmark, name)) for name, label in _LANDMARKS.items()}
    elif result.curve == "two-phase":
        quantities["l_transfer"] = "Length of transference", partial(transfer_length, year=fish.year)
    quantities["l0"] = "Length at age 0", partial(result.length_at, 0)
    records = []
    for name, (label, quantity) in quantities.items():
        meaning = with_unit(label, fish.age_unit if name in ("t0", "t_inflection") else fish.length_unit)
        records += [derived_record(result, name, meaning, quantity, group) for group in range(len(result.groups))]
    return records


def _length_records(result: GrowthFit, at: Sequence[float]) -> list[Figures]:
    """Return the lengths at the ages asked for, or else at round ages within each group's own."""
    records = []
    for group, name in enumerate(result.groups):
        for age in at or _round_ages(result, group):
            length = result.intervals.derived(result.fit, partial(result.length_at, age), group)
            smallest, largest = result.range_of_fish(age, group)
            records.append({"group": name, "age": age, **length, "smallest": smallest, "largest": largest})
    return records


def _round_ages(result: GrowthFit, group: int) -> list[float]:
    steps = result.fish.year * np.array([1 / 120, 1 / 12, 1 / 4, 1, 2, 5, 10, 50, 1e3])
    step = steps[min(int(np.searchsorted(steps, result.fish.age_span / _MOST_AGES)), len(steps) - 1)]
    ages = result.observed_x(group)
    multiples = np.arange(math.ceil(ages.min() / step - 1e-9), math.floor(ages.max() / step + 1e-9) + 1)
    return list((step * multiples[: _MOST_AGES + 1]).tolist()) or [ages.min()]


def _lengths_table(result: GrowthFit, records: Sequence[Figures]) -> Table:
    age_axis, length_axis = _axes(result)
    columns = columns_of(
        records,
        ("age", age_axis.label, "number"),
        ("estimate", length_axis.label, "number"),
        ("se", "Standard error", "number"),
        *interval_fields(result.intervals.confidence),
        ("smallest", "95% of fish from", "number"),
        ("largest", "95% of fish to", "number"),
    )
    if result.sample.groups:
        columns = [*columns_of(records, ("group", "Group", "text")), *columns]
    centre = "median" if result.errors == "lognormal" else "mean"
    return Table("Length at age", columns, f"The {centre} of all fish of each age, whatever the size limit.")


def _profile_plots(result: GrowthFit) -> list[Plot]:
    groups, marks = result.sample.groups, []
    for name, (ages, log_likelihoods) in result.profiles.items():
        colour = group_colours(groups)[groups.index(name)] if name else 0
        falls = np.where(np.isfinite(log_likelihoods), log_likelihoods.max() - log_likelihoods, np.nan)
        marks += [Marks("line", name, ages, falls, colour=colour), Marks("points", "", ages, falls, colour=colour)]
    x, y = Axis(f"Age of transference ({result.fish.age_unit})"), Axis("Fall in log-likelihood", from_zero=True)
    return [Plot("Age of transference", x, y, marks, [Guide("y", PROFILE_LIMIT, "95% limit")])] if marks else []


def _estimate_to_apply(result: GrowthFit, group: int) -> Figures:
    """Give a group's curve as the fishery holds growth, or the reason why it cannot hold this one."""
    name, values = result.groups[group], result.fit.values(group)
    units = {"length": result.fish.length_unit, "age": result.fish.age_unit}
    curve = as_generalised(result.curve, values, result.fish)
    if curve is None:
        reason = (
            "The fishery’s slices need a von Bertalanffy, seasonal or generalised curve, and this curve cannot be "
            "written as one. Fit the generalised curve, which can come close to it."
        )
        return estimate_to_apply("growth", None, units, name, reason)
    if curve["u"] > 1:
        reason = "With u over 1 fish shrink each year, and the fishery’s slices need fish that do not. Cap u at 1."
        return estimate_to_apply("growth", None, units, name, reason)
    notes, imprecise = [], imprecise_estimates(result.fit)
    if any(result.fit.problem.name_of(each, group) in imprecise for each in MAIN_PARAMETERS):
        notes.append("The data determine this curve poorly, above all beyond the ages sampled.")
    if result.errors == "lognormal":
        notes.append("The fishery’s lengths are normal, so they take this lognormal fit’s mean and standard deviation.")
    elif result.errors == "linear" and curve["u"]:
        notes.append("In the fishery the spread rises with the season, about the straight line fitted.")
    fields = with_fishery_errors(curve, result.errors, values, result.fish.year)
    return estimate_to_apply("growth", fields, units, name, note=" ".join(notes), observed=result.observed_x(group))


# Several models side by side


def growth_models(
    *,
    models: Sequence[str],
    errors: Sequence[str],
    fix: Fixed,
    shared: Sequence[str],
    spread: str | None,
    progress: Progress | None,
    **data: Any,
) -> Finding:
    """Fit several models to the same fish, and rank and test them. `data` is as for `growth`."""
    tried = fit_candidates(read_aged_fish(**data), models, errors, fix, shared, spread, progress)
    fitted = {candidate: each for candidate, each in tried.items() if isinstance(each, GrowthFit)}
    if not fitted:
        raise FitFailure(f"no model could be fitted: {next(iter(tried.values()))}")
    by_name = {_name_of(candidate): each for candidate, each in fitted.items()}
    records = ranking({_name_of(key): each if isinstance(each, str) else each.fit for key, each in tried.items()})
    ranked = [record for record in records if record["converged"]]
    for record in ranked:
        record |= _parameter_checks(by_name[record["model"]])
    tests, test_records = [], []
    for simpler, fuller in nested_pairs(fitted):
        hypothesis = f"{_name_of(simpler)} is as good as {_name_of(fuller)}"
        tests.append(ratio_test(hypothesis, fitted[simpler].fit, fitted[fuller].fit))
        test_records.append(ratio_test_figures(tests[-1]) | {"simpler": _name_of(simpler), "fuller": _name_of(fuller)})
    best = _finding(by_name[ranked[0]["model"]])
    cautions = list(best.cautions)
    if failed := [record["model"] for record in records if not record["converged"]]:
        cautions.append(f"Could not be fitted: {'; '.join(failed)}. The table says why.")
    best_table, best_plot = replace(best.tables[0], title="Best model"), replace(best.plots[0], title="Best model")
    curves = _curves_plot({record["model"]: by_name[record["model"]] for record in ranked}, best_plot)
    return Finding(
        "Growth models compared",
        _comparison_meaning(ranked),
        [ranking_table(records), *ratio_test_tables(tests), _checks_table(ranked), best_table],
        [curves, best_plot, *best.plots[1:]],
        cautions,
        {**best.figures, **to_json_types({"best": ranked[0]["model"], "models": records, "tests": test_records})},
    )


def _name_of(candidate: GrowthCandidate) -> str:
    held = [f"{name} = {value:g}" for name, value in candidate.held]
    return ", ".join([candidate.curve, candidate.errors, *held, *(["groups alike"] if candidate.pooled else [])])


def _parameter_checks(result: GrowthFit) -> Figures:
    """Return the estimates, with McGarvey and Fowler's three signs that a model has too many parameters."""
    fit = result.fit
    return {
        "parameters": {name: {"estimate": fit.estimates[name], "se": fit.standard_errors[name]} for name in fit.names},
        "on_bound": fit.on_bound,
        "imprecise": list(imprecise_estimates(fit)),
        "correlated": [[first, second] for first, second, _ in correlated_estimates(fit)],
    }


def _comparison_meaning(ranked: Sequence[Figures]) -> str:
    best = ranked[0]
    if len(ranked) == 1:
        return f"Only one model was fitted: {best['model']}."
    sentences = [f"The best by AIC is “{best['model']}”, with {format_percent(best['aic_weight'])} of the weight."]
    # The names are quoted because they have commas of their own.
    if close := [f"“{each['model']}”" for each in ranked[1:] if each["delta_aic"] < 2]:
        sentences.append(f"About as good, within 2 of it: {listed(close, 4)}.")
    else:
        sentences.append(f"The next is {format_estimate(ranked[1]['delta_aic'], 3)} behind.")
    by_bic = min(ranked, key=lambda each: round(each["bic"], 6))
    if by_bic is best:
        sentences.append("BIC agrees.")
    else:
        sentences.append(f"BIC, which asks more of each parameter, prefers “{by_bic['model']}”.")
    return " ".join(sentences)


def _checks_table(ranked: Sequence[Figures]) -> Table:
    rows = [
        {
            "model": record["model"],
            "bound": listed(record["on_bound"], 6) or "none",
            "errors": listed(record["imprecise"], 6) or "none",
            "pairs": listed(["–".join(pair) for pair in record["correlated"]], 4) or "none",
        }
        for record in ranked
    ]
    columns = columns_of(
        rows,
        ("model", "Model", "text"),
        ("bound", "On a bound", "text"),
        ("errors", "Standard error over 20%", "text"),
        ("pairs", "Correlation over 0.9", "text"),
    )
    note = "A parameter named often is one too many. Fix it at a likely value, and keep that model if its test allows."
    return Table("Over-parameterisation", columns, note)


def _curves_plot(ranked: Mapping[str, GrowthFit], best_plot: Plot | HeatMap) -> Plot:
    """Draw the best model of each kind of curve, on the axes of the best model's plot."""
    assert isinstance(best_plot, Plot)
    sample = next(iter(ranked.values())).sample
    marks = [Marks("points", "", sample.x, sample.y, colour=None)]
    best_of_curve: dict[str, str] = {}
    for name, result in ranked.items():
        best_of_curve.setdefault(result.curve, name)
    for colour, name in enumerate(list(best_of_curve.values())[:_MOST_CURVES_DRAWN]):
        result = ranked[name]
        for group, values in enumerate(result.fit.values_by_group()):
            ages = result.observed_x(group)
            x = np.linspace(ages.min(), ages.max(), 300)
            marks.append(Marks("line", "" if group else name, x, result.mean_at(x, values), colour=colour))
    return replace(best_plot, title="Curves", marks=marks)
