"""Weight at length: `alpha × length^beta`."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.fitting.core.curve_results import CurveResult
from whitsim.fitting.core.fit import Fit
from whitsim.fitting.core.grouping import difference, groups_verdict, p_of, variant
from whitsim.fitting.core.maximising import FitFailure
from whitsim.fitting.core.model import Model, Parameter, Rows, labels_of
from whitsim.fitting.core.normal import Normal
from whitsim.fitting.core.offers import offer
from whitsim.fitting.core.rows import Sieve
from whitsim.fitting.core.sample import Sample, crossed, sample_of
from whitsim.fitting.core.spreads import curve_model, root_mean_square, spread_named
from whitsim.fitting.core.units import GRAMS, MILLIMETRES, chosen_unit, with_unit
from whitsim.fitting.weight.relations import fit_relation
from whitsim.presentation.findings import Figures, Finding
from whitsim.presentation.formatting import format_estimate, format_p, format_quantity
from whitsim.presentation.plots import Axis
from whitsim.progress import Progress

_ISOMETRIC = 3.0


def weight_at_length(
    length: DataColumn,
    weight: DataColumn,
    by: Sequence[DataColumn],
    errors: str,
    exponent: float | None,
    length_unit: str | None,
    weight_unit: str | None,
    fix: Mapping[str, float],
    progress: Progress | None,
    **options: Any,
) -> Finding:
    if exponent is not None and "beta" in fix:
        raise InputError("the exponent is beta, which is fixed twice", "exponent")
    sieve = Sieve(length, weight)
    sieve.drop((length.values <= 0) | (weight.values <= 0), "with a length or weight of 0 or less")
    units = {
        "length": chosen_unit(length, length_unit, MILLIMETRES, sieve.cautions),
        "weight": chosen_unit(weight, weight_unit, GRAMS, sieve.cautions),
    }
    sample = sample_of(length, weight, crossed(by), sieve)
    model, normal = _model(sample, errors, units["length"] or "", units["weight"] or "")
    fixed = fix if exponent is None else {**fix, "beta": exponent}
    try:
        fit, sample, tests, ends = fit_relation(sample, model, fixed, progress=progress, **options)
    except FitFailure as failure:
        hint = "; a linear spread can fall to 0 at the smallest fish, which lognormal errors avoid"
        raise FitFailure(failure.cause + hint * (errors == "linear" and bool(failure.stopped))) from None
    tests = [*_exponent_test(fit), *tests]
    axes = Axis(with_unit("Length", units["length"])), Axis(with_unit("Weight", units["weight"]), from_zero=True)
    return _finding(CurveResult(fit, normal, sample, ends, *axes), tests, errors, units)


def parameter_labels(options: Mapping[str, str]) -> list[tuple[str, str]]:
    return labels_of(_model(Sample({"x": np.ones(1), "y": np.ones(1)}), options["errors"], "", "")[0])


def _model(sample: Sample, errors: str, length_unit: str, weight_unit: str) -> tuple[Model, Normal]:
    def starts(rows: Rows, fixed: Mapping[str, float]) -> Iterator[dict[str, float]]:
        x, y = np.log(rows["x"]), np.log(rows["y"])
        fitted = float(np.cov(x, y)[0, 1] / x.var(ddof=1)) if np.ptp(x) else _ISOMETRIC
        for beta in [fixed["beta"]] if "beta" in fixed else [min(max(fitted, -10), 10), _ISOMETRIC]:
            yield {"alpha": math.exp(np.mean(y - beta * x)), "beta": beta}

    def rising(rows: Rows, mean: Floats, fixed: Mapping[str, float]) -> dict[str, float]:
        """Weights scatter so much more in big fish that a level spread is a poor start."""
        if {"s0", "s1"} & set(fixed):
            return level(rows, mean, fixed)
        return {"s0": 0.0, "s1": root_mean_square((rows["y"] - mean) / rows["x"])}

    spread = spread_named(errors, sample.rows, length_unit, weight_unit)
    level = spread.start
    unit = f"{weight_unit} per {length_unit}^beta" if length_unit and weight_unit else ""
    parameters = [Parameter("alpha", "Factor", unit), Parameter("beta", "Exponent", "", -20, 20, 1)]
    return curve_model(
        "power",
        lambda values, rows: values["alpha"] * rows["x"] ** values["beta"],
        parameters,
        starts,
        replace(spread, start=rising) if errors == "linear" else spread,
    )


def _exponent_test(fit: Fit) -> list[Figures]:
    """Of the fixed exponent or, if it is free, of 3."""
    fixed, own = fit.problem.fixed, (fit.log_likelihood, fit.count)
    if "beta" in fixed:
        free = variant(fit, fixed={name: value for name, value in fixed.items() if name != "beta"})
        return [difference(f"beta = {fixed['beta']:g}", own, free, fit)]
    if any(name.startswith("beta[") for name in fixed):
        return []
    return [difference(f"beta = {_ISOMETRIC:g}", variant(fit, fixed={**fixed, "beta": _ISOMETRIC}), own, fit)]


def _finding(result: CurveResult, tests: Sequence[Figures], errors: str, units: Mapping[str, str | None]) -> Finding:
    fit, middle, derived, offers, cautions = result.fit, float(f"{np.median(result.sample.x):.2g}"), [], [], []
    length = format_quantity(middle, units["length"] or "")
    typical = with_unit(f"Weight at {length}", units["weight"])
    for index, group in enumerate(result.groups):
        values = fit.values(index)
        derived += [
            result.derived("ln_alpha", "Natural logarithm of alpha", lambda each: np.log(each["alpha"]), index),
            result.derived("typical_weight", typical, lambda each: each["alpha"] * middle ** each["beta"], index),
        ]
        # Biomass needs the mean weight, and a fit to logarithms gives the median.
        factor = math.exp(values["sigma"] ** 2 / 2) if errors == "lognormal" else 1
        note = f"alpha is raised by {factor - 1:.1%}, from the median weight to the mean." if factor > 1 else ""
        curve = {"alpha": values["alpha"] * factor, "beta": values["beta"]}
        reason = None if values["beta"] > 0 else "Weight does not rise with length."
        offers.append(offer("weight", None if reason else curve, units, group, reason, note, result.observed(index)))
        if not 2 <= values["beta"] <= 4:
            cautions.append(
                f"{result.named('beta', index)} is {format_estimate(values['beta'], 3)}; in most fish it is 2.5 to 3.5."
            )
    if len(result.groups) > 1:
        meaning = f"From {fit.n:,} fish, weight at {length} runs {result.range_at(middle, units['weight'] or '')}."
    else:
        meaning = (
            f"From {fit.n:,} fish, weight is {format_estimate(values['alpha'])} × "
            f"length^{format_estimate(values['beta'])}."
        )
    if tests and tests[0]["test"].startswith("beta") and (p := p_of(tests[0])) is not None:
        verdict = "reject" if p < 1 - result.intervals.confidence else "allow"
        meaning += f" The data {verdict} an exponent of {tests[0]['test'].split()[-1]} ({format_p(p)})."
    figures = result.figures(tests, derived) | {"errors": errors, "typical_length": middle, "use": offers}
    return Finding(
        f"Weight at length: {errors} errors",
        meaning + groups_verdict(tests, result.intervals.confidence),
        result.tables(tests, derived),
        result.plots("Weight at length"),
        result.cautions(cautions, tests),
        figures,
    )
