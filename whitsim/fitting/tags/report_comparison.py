"""The findings that set the seven tag models side by side: `tag_models` ranks them, and `tag_bias` finds their bias."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.errors import InputError
from whitsim.fitting.core.diagnostics import estimate_cautions, outlier_cautions
from whitsim.fitting.core.inference import RatioTest, ratio_test, wald_intervals
from whitsim.fitting.core.report import fit_figures, ranking, ranking_table, ratio_test_figures, ratio_test_tables
from whitsim.fitting.core.units import with_unit
from whitsim.fitting.tags.data import Screening, TagColumns, TagReturns
from whitsim.fitting.tags.diagnostics import (
    blaming_outliers,
    curve_diagnostics,
    find_outliers,
    first_headline,
    outlier_diagnostics,
)
from whitsim.fitting.tags.fit import (
    LARGE_BIAS,
    EstimateBias,
    TagFit,
    estimate_bias,
    fit_every_model,
    fit_tags,
    screen_returns,
    simulate_estimates,
)
from whitsim.fitting.tags.models import MODELS, TagModel, increment, length_at_age
from whitsim.fitting.tags.report import release_error_note
from whitsim.presentation.findings import Finding, to_json_types
from whitsim.presentation.formatting import format_estimate, format_quantity
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.tables import Table, columns_of
from whitsim.presentation.wording import listed, naming
from whitsim.progress import Progress, part

_FEWEST_FITTED = 0.5
"""A model's bias is given only if it could be fitted to this share of the simulated samples."""


def tag_models(
    release: DataColumn, recapture: DataColumn, liberty: DataColumn, progress: Progress | None = None, **screening: Any
) -> Finding:
    """Fit the seven models to the same returns, and rank and test them. `screening` holds the fields of `Screening`."""
    returns = screen_returns(TagColumns(release, recapture, liberty), Screening(**screening))
    outliers = find_outliers(returns)
    with blaming_outliers(outliers):
        tried = fit_every_model(returns, progress)
    fits = {model: each for model, each in tried.items() if isinstance(each, TagFit)}
    best = min(fits.values(), key=lambda each: (round(each.fit.aic, 6), each.model.number))
    diagnostics = outlier_diagnostics(best, outliers, lambda some: fit_tags(some, best.model)) + curve_diagnostics(best)
    cautions = [*(each.caution for each in diagnostics), *estimate_cautions(best.fit)]
    ranked = ranking({model.label: each if isinstance(each, str) else each.fit for model, each in tried.items()})
    tests = [_nested_test(fits[a], fits[b]) for b in fits for a in fits if a.is_nested_in(b)]
    tests_note = "A small p favours the fuller model. It allows for a variance that cannot go below 0."
    by_number = {f"{model.number}": fit_figures(each.fit, wald_intervals(each.fit)) for model, each in fits.items()}
    figures = {"models": ranked, "fits": by_number, "tests": [ratio_test_figures(test) for test in tests]}
    return Finding(
        "Tag models compared",
        _comparison_meaning(best, fits, first_headline(diagnostics)),
        [ranking_table(ranked), _estimates_table(fits, returns), *ratio_test_tables(tests, tests_note)],
        _comparison_plots(fits, returns),
        [*returns.cautions, *(f"Model {best.model.number}: {caution}" for caution in cautions)],
        to_json_types(by_number[f"{best.model.number}"] | figures),
    )


def _nested_test(simpler: TagFit, fuller: TagFit) -> RatioTest:
    hypothesis = f"Model {simpler.model.number} is enough, against model {fuller.model.number}"
    test = ratio_test(hypothesis, simpler.fit, fuller.fit, on_bound=True)
    # Where the added variances end at 0, the two fits are one, and differ only by rounding.
    return replace(test, chi2=0.0, p=1.0) if (test.chi2 or 0) < 1e-6 else test


def _comparison_meaning(best: TagFit, fits: Mapping[TagModel, TagFit], headline: str) -> str:
    values = best.fit.values()
    linf, k = format_quantity(values["linf"], best.returns.unit), format_estimate(values["k"], 3)
    meaning = (
        f"Model {best.model.number} ({best.model.title}) has the lowest AIC, with linf = {linf} and k = {k} a year."
    )
    if close := [m.number for m, each in fits.items() if each is not best and each.fit.aic < best.fit.aic + 1.99]:
        meaning += f" About as good: model {listed(close, joiner='or')}."
    return f"{meaning} But {headline}." if headline else meaning


def _estimates_table(fits: Mapping[TagModel, TagFit], returns: TagReturns) -> Table:
    rows = []
    for model, each in fits.items():
        values = each.fit.values()
        upper_linf = values["linf"] + 1.96 * values["var_linf"] ** 0.5 if "var_linf" in values else None
        rows.append({"model": model.label, **values, "upper_linf": upper_linf})
    columns = columns_of(
        rows,
        ("model", "Model", "text"),
        *((name, name, "number") for name in MODELS[7].names),
        ("upper_linf", "97.5% point of linf", "number"),
    )
    longest = format_estimate(returns.recapture.max())
    note = f"The last column should be near the longest fish ever seen; here that is {longest}."
    return Table("Estimates", columns, f"{note} {release_error_note(returns)}".strip())


def _comparison_plots(fits: Mapping[TagModel, TagFit], returns: TagReturns) -> list[Plot]:
    def length_axis(label: str) -> Axis:
        return Axis(with_unit(label, returns.unit))

    release, years = np.linspace(returns.release.min(), returns.release.max(), 60), np.full(60, returns.usual_years)
    ages = np.linspace(0, 3 / np.median([each.fit.estimates["k"] for each in fits.values()]), 80)
    means, sds, increments = [], [], []
    for model, each in fits.items():
        name, colour, values = f"Model {model.number}", model.number - 1, each.fit.values()
        mean, variance = length_at_age({**values, "t0": 0.0}, ages)
        means.append(Marks("line", name, ages, mean, colour=colour))
        sds.append(Marks("line", name, ages, np.sqrt(variance), colour=colour))
        increments.append(Marks("line", name, release, increment(values, release, years)[0], colour=colour))
    age_axis = Axis("Years from length 0")
    increment_axis = length_axis(f"Increment in {format_estimate(returns.usual_years, 3)} years")
    return [
        Plot("Mean length", age_axis, length_axis("Mean length"), means),
        Plot("Spread of length", age_axis, length_axis("Standard deviation"), sds),
        Plot("Growth", length_axis("Length at release"), increment_axis, increments),
    ]


def tag_bias(
    release: DataColumn,
    recapture: DataColumn,
    liberty: DataColumn,
    model: str | None,
    simulations: int,
    correlation: float,
    seed: int,
    progress: Progress | None = None,
    **screening: Any,
) -> Finding:
    """Find how far each model errs on returns that are simulated from one of them, by default the fullest."""
    returns = screen_returns(TagColumns(release, recapture, liberty), Screening(**screening))
    outliers = find_outliers(returns)
    source_model = MODELS[int(model or (6 if returns.var_release is None else 7))]
    returns.release_variance_in(source_model)  # This asks for the variance at once, if it is needed and unknown.
    with blaming_outliers(outliers):
        tried = fit_every_model(returns, part(progress, 0, 0.1))
    source = tried[source_model]
    if isinstance(source, str):
        raise InputError(f"model {source_model.number} gives nothing to simulate from: {source}", "model")
    fits = {key: each for key, each in tried.items() if isinstance(each, TagFit)}
    estimates = simulate_estimates(source, fits, simulations, correlation, seed, part(progress, 0.1, 1))
    truth, biases = source.fit.values(), []
    cautions = [*returns.cautions, *outlier_cautions(outliers.descriptions)]
    cautions += [f"Model {key.number} is left out: {why}." for key, why in tried.items() if isinstance(why, str)]
    for key, found in estimates.items():
        is_enough = len(found) >= _FEWEST_FITTED * simulations
        if is_enough:
            biases += [estimate_bias(key, name, found, truth) for name in key.names]
        if len(found) < simulations:
            result = "which may hide some of its bias" if is_enough else "so it is left out"
            cautions.append(f"Model {key.number} failed on {simulations - len(found):,} of the samples, {result}.")
    if not biases:
        raise InputError(
            "most simulated samples could not be fitted by any model, so these tags are too few for a curve"
        )
    if correlation and not (truth.get("var_k") and truth.get("var_linf")):
        cautions.append("The correlation has no effect, since linf and k do not both vary in the model simulated.")
    figures = {"n": len(returns), "model": f"{source_model.number}", "simulations": simulations, "true": truth}
    return Finding(
        "Bias of the tag models",
        f"In {simulations:,} samples like yours, simulated from model {source_model.number}, {_bias_verdict(biases)}",
        [_bias_table(biases)],
        [_bias_plot(name, [each for each in biases if each.parameter == name]) for name in ("linf", "k")],
        cautions,
        to_json_types(figures | {"bias": [asdict(each) for each in biases]}),
    )


def _bias_verdict(biases: Sequence[EstimateBias]) -> str:
    """Account for every model that the table shows over the limit, though chance may have put it there."""

    def models(numbers: set[int]) -> str:
        return naming("model", sorted(numbers), len(MODELS))

    large = [each for each in biases if each.parameter in ("linf", "k") and abs(each.bias) > LARGE_BIAS]
    clear = {each.model for each in large if each.biased}
    unsure = {each.model for each in large} - clear
    chance = "but by under three times its error, which could be chance: run more simulations to tell."
    if not large:
        return "no model’s linf or k is out by over 2%."
    if not clear:
        return f"linf or k is out by over 2% under {models(unsure)}, {chance}"
    others = f" Under {models(unsure)} it is over 2% too, {chance}" if unsure else ""
    return f"linf or k is clearly out by over 2% under {models(clear)}.{others}"


def _bias_table(biases: Sequence[EstimateBias]) -> Table:
    columns = columns_of(
        [asdict(each) for each in biases],
        ("model", "Model", "count"),
        ("parameter", "Parameter", "text"),
        ("true", "True value", "number"),
        ("mean", "Mean estimate", "number"),
        ("bias", "Bias", "percent"),
        ("bias_se", "Error of the bias", "percent"),
        ("sd", "Standard deviation", "number"),
        ("low", "2.5% point", "number"),
        ("median", "Median", "number"),
        ("high", "97.5% point", "number"),
    )
    return Table("Simulated estimates", columns, "A true value of 0 has no bias as a share.")


def _bias_plot(name: str, biases: Sequence[EstimateBias]) -> Plot:
    means, lows, highs = np.array([(each.mean, each.low, each.high) for each in biases]).T
    marks = Marks(
        "points", "Mean and 95% of estimates", np.arange(len(biases), dtype=float), means, errors=(lows, highs)
    )
    models = Axis("Model", categories=[f"{each.model}" for each in biases])
    return Plot(f"Estimates of {name}", models, Axis(name), [marks], [Guide("y", biases[0].true, "True value")])
