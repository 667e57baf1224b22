"""Hampton's check of bias: every model fitted to returns that were simulated from one of them."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.errors import InputError
from whitsim.fitting.core.fit import Fit
from whitsim.fitting.core.maximising import FitFailure, refit
from whitsim.fitting.tags.comparison import fit_every_model
from whitsim.fitting.tags.fitted import inside, study_of
from whitsim.fitting.tags.models import MODELS, TagModel, simulated_increments
from whitsim.fitting.tags.returns import Screen
from whitsim.presentation.findings import Figures, Finding, to_json_types
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.tables import Table, columns_of
from whitsim.presentation.wording import listed
from whitsim.progress import Progress, part

_FEWEST_FITTED = 0.5
_LARGE_BIAS = 0.02


def tag_bias(
    release: DataColumn,
    recapture: DataColumn,
    liberty: DataColumn,
    model: str | None,
    simulations: int,
    correlation: float,
    seed: int,
    progress: Progress | None = None,
    **screen: Any,
) -> Finding:
    study = study_of(release, recapture, liberty, Screen(**screen), is_fabens=False)
    returns = study.returns
    source = MODELS[int(model or (6 if returns.var_release is None else 7))]
    var_release = returns.release_variance_in(source)
    every = fit_every_model(study, part(progress, 0, 0.1))
    fits = {each: fit for each, fit in every.items() if isinstance(fit, Fit)}
    if source not in fits:
        raise InputError(f"model {source.number} gives nothing to simulate from: {every[source]}", "model")
    truth = fits[source].values()
    # A stream of its own: returns that were themselves simulated from this seed would meet their own random numbers.
    random = np.random.default_rng(seed).spawn(1)[0]
    estimates: dict[TagModel, list[dict[str, float]]] = {each: [] for each in fits}
    for index in range(simulations):
        grown = simulated_increments(truth, returns.release, returns.years, var_release, correlation, random)
        pulse = part(progress, *[0.1 + 0.9 * index / simulations] * 2)
        for each, fit in fits.items():
            with suppress(FitFailure):
                start = [_off_bounds(fit.values(), fit)]
                estimates[each].append(
                    inside(refit(replace(fit.problem, rows={**returns.rows, "y": grown}), start, pulse)).values()
                )
    cautions = [
        *study.cautions,
        *(f"Model {each.number} is left out: {why}." for each, why in every.items() if each not in fits),
    ]
    for each, found in list(estimates.items()):
        if len(found) < simulations:
            enough = len(found) >= _FEWEST_FITTED * simulations
            result = "which may hide some of its bias" if enough else "so it is left out"
            cautions.append(f"Model {each.number} failed on {simulations - len(found):,} of the samples, {result}.")
            if not enough:
                del estimates[each]
    if not estimates:
        raise InputError(
            "most simulated samples could not be fitted by any model, so these tags are too few for a curve"
        )
    if correlation and not (truth.get("var_k") and truth.get("var_linf")):
        cautions.append("The correlation has no effect, since linf and k do not both vary in the model simulated.")
    rows = [_summary(each, name, found, truth) for each, found in estimates.items() for name in each.names]
    return Finding(
        "Bias of the tag models",
        f"In {simulations:,} samples like yours, simulated from model {source.number}, {_verdict(rows)}",
        [_table(rows)],
        [_plot(name, [row for row in rows if row["parameter"] == name], truth[name]) for name in ("linf", "k")],
        cautions,
        to_json_types(
            {"n": len(returns), "model": f"{source.number}", "simulations": simulations, "true": truth, "bias": rows}
        ),
    )


def _verdict(rows: Sequence[Figures]) -> str:
    """It accounts for every model that the table shows over the limit, though chance may have put it there."""

    def models(numbers: set[int]) -> str:
        return f"model{'s' * (len(numbers) > 1)} {listed(sorted(numbers), len(MODELS))}"

    large = [row for row in rows if row["parameter"] in ("linf", "k") and abs(row["bias"]) > _LARGE_BIAS]
    clear = {row["model"] for row in large if row["biased"]}
    unsure = {row["model"] for row in large} - clear
    chance = "but by under three times its error, which could be chance: run more simulations to tell."
    if not clear:
        if unsure:
            return f"linf or k is out by over 2% under {models(unsure)}, {chance}"
        return "no model’s linf or k is out by over 2%."
    others = f" Under {models(unsure)} it is over 2% too, {chance}" if unsure else ""
    return f"linf or k is clearly out by over 2% under {models(clear)}.{others}"


def _off_bounds(values: Mapping[str, float], fit: Fit) -> dict[str, float]:
    """A variance that ended at 0 for the real returns may make a simulated one impossible."""
    return {name: value or 0.01 * (fit.problem.model.parameter(name).scale or 1) for name, value in values.items()}


def _summary(model: TagModel, name: str, found: Sequence[Mapping[str, float]], truth: Mapping[str, float]) -> Figures:
    values, true = np.array([each[name] for each in found]), truth.get(name, 0.0)
    mean, sd = float(values.mean()), float(values.std(ddof=1))
    low, median, high = np.quantile(values, [0.025, 0.5, 0.975])
    bias, error = (mean / true - 1, sd / len(values) ** 0.5 / true) if true else (np.nan, np.nan)
    about = {"model": model.number, "parameter": name, "fitted": len(values), "median": median, "true": true}
    is_biased = bool(abs(bias) > max(_LARGE_BIAS, 3 * error))
    return about | {
        "mean": mean,
        "sd": sd,
        "low": low,
        "high": high,
        "bias": bias,
        "bias_se": error,
        "biased": is_biased,
    }


def _table(rows: Sequence[Figures]) -> Table:
    columns = columns_of(
        rows,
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


def _plot(name: str, rows: Sequence[Figures], true: float) -> Plot:
    means, lows, highs = (np.array([row[key] for row in rows]) for key in ("mean", "low", "high"))
    marks = [
        Marks("points", "Mean and 95% of estimates", np.arange(len(rows), dtype=float), means, errors=(lows, highs))
    ]
    models = Axis("Model", categories=[f"{row['model']}" for row in rows])
    return Plot(f"Estimates of {name}", models, Axis(name), marks, [Guide("y", true, "True value")])
