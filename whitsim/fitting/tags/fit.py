"""Fitting the tag models: one alone or with aged fish, all seven, several groups, and simulated returns.

Tags often cannot tell a curve that levels off from growth that does not, so each curve is compared with constant
growth, which is its limit as k goes to 0.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize

from whitsim.errors import InputError
from whitsim.fitting.core.fit import Fit, FitFailure, fit_problem, refit
from whitsim.fitting.core.inference import SAME_CURVE, RatioTest, Variant, group_tests, ratio_test
from whitsim.fitting.core.models import Fixed, Rows, Values
from whitsim.fitting.core.problem import Problem
from whitsim.fitting.tags.data import Screening, TagColumns, TagReturns, read_returns
from whitsim.fitting.tags.models import (
    CONSTANT_GROWTH,
    MODELS,
    TagModel,
    constant_growth_model,
    increment_model,
    length_at_age,
    simulated_increments,
)
from whitsim.presentation.formatting import format_estimate
from whitsim.presentation.wording import listed
from whitsim.progress import Progress, part

NO_ASYMPTOTE = (
    "There is no asymptote in these data: larger fish grew no more slowly, so the fit keeps improving as k goes to 0 "
    "and linf to infinity"
)
LARGE_BIAS = 0.02
"""A bias is large if it is over this share of the true value."""
_LEAST_GAIN = 1e-3
"""A curve must beat the log-likelihood of constant growth by this much, or it is only on its way to that limit."""


@dataclass(frozen=True, eq=False)
class TagFit:
    """One of Hampton's models fitted to some returns."""

    model: TagModel
    returns: TagReturns
    fit: Fit
    """It is a fit of constant growth if no curve beats that."""
    constant_log_likelihood: float | None = None
    """The log-likelihood of constant growth. It is None where a fixed value or aged fish rule that limit out."""

    @property
    def is_constant(self) -> bool:
        return self.fit.problem.model.name == CONSTANT_GROWTH

    @property
    def has_asymptote(self) -> bool:
        """Whether the curve is significantly better than constant growth."""
        limit = self.constant_log_likelihood
        return limit is None or boundary_p(limit, self.fit.log_likelihood) < 0.05


def boundary_p(simpler: float, fuller: float) -> float:
    """Return the p of a test between two log-likelihoods, the simpler of which has one parameter on its bound."""
    p = ratio_test("", Variant(simpler, 0), Variant(fuller, 1), on_bound=True).p
    assert p is not None
    return p


def screen_returns(columns: TagColumns, screening: Screening, model: TagModel | None = None) -> TagReturns:
    """Read the returns for one model, or for them all, and leave out any that are too far from the fit of model 1."""
    returns = read_returns(columns.without_aged_rows(), screening)
    if model != MODELS[1]:
        # Under a model whose only variance comes from growth, such a fish would have none.
        returns = returns.without(returns.years == 0, "with no time at liberty")
    if limit := screening.outlier_limit:
        is_far = np.abs(fit_tags(returns, MODELS[1]).fit.residuals) > limit
        returns = returns.without(is_far, f"over {format_estimate(limit, 5)} standard deviations from model 1")
    return returns


def fit_tags(
    returns: TagReturns,
    model: TagModel,
    fixed: Fixed | None = None,
    aged: Rows | None = None,
    progress: Progress | None = None,
) -> TagFit:
    """Fit one model, or its limit of constant growth. With `aged` fish, the tags and ages are fitted together."""
    problem = _problem(returns, model, fixed or {}, aged)
    if aged or {"linf", "k"} & set(problem.fixed):
        return TagFit(model, returns, _within_bounds(fit_problem(problem, progress)))
    problem.check_fixed()
    if not np.ptp(returns.release) and not np.ptp(returns.years):
        raise InputError("every fish has the same length at release and time at liberty, so there is no curve")
    limit = constant_growth_model(model, returns.rows, returns.release_variance_in(model), returns.unit)
    held = {name: value for name, value in problem.fixed.items() if name == "var_error"}
    constant = fit_problem(Problem(limit, returns.rows, held), part(progress, 0, 0.2))
    to_beat = constant.log_likelihood + _LEAST_GAIN
    try:
        curve = _within_bounds(fit_problem(problem, part(progress, 0.2, 1)))
        if curve.log_likelihood > to_beat:
            return TagFit(model, returns, curve, constant.log_likelihood)
    except FitFailure as failure:
        if not failure.stopped_at or failure.log_likelihood > to_beat:
            raise _explained(failure, returns, model) from None
    if constant.estimates["growth_rate"] <= 0:
        raise _explained(FitFailure("the fish did not grow, on the whole, so there is no curve"), returns, model)
    return TagFit(model, returns, constant, constant.log_likelihood)


def _problem(returns: TagReturns, model: TagModel, fixed: Fixed, aged: Rows | None) -> Problem:
    rows = returns.rows
    if aged:
        tags = {**rows, "aged": np.zeros(len(returns), dtype=bool)}
        rows = {name: np.concatenate([tags[name], aged[name]]) for name in tags}
    return Problem(increment_model(model, rows, returns.release_variance_in(model), returns.unit), rows, fixed)


def _within_bounds(fit: Fit) -> Fit:
    """Refuse an estimate on any bound but a variance of 0, since the others only stop a search that would never end."""
    if names := [name for name in fit.on_bound if fit.estimates[name]]:
        raise FitFailure(f"the data set no limit to {listed(names)}", [fit.values()], fit.log_likelihood)
    return fit


def _explained(failure: FitFailure, returns: TagReturns, model: TagModel) -> FitFailure:
    """Return a failure that names its cause in the data, where one can be seen."""
    if "var_error" not in model.variances and (returns.recapture < returns.release).any():
        return FitFailure("this model has no error term to explain negative increments; use one that has")
    if failure.stopped_at and failure.stopped_at[0]["k"] * np.median(returns.years) > 4:
        return FitFailure(
            "under this model, length at recapture does not depend on length at release, so there is no k"
        )
    if failure.stopped_at and failure.stopped_at[0]["linf"] > 3 * returns.recapture.max():
        return FitFailure("there is no asymptote in these data; fix linf, or use model 1")
    return failure


def fit_t0(tags: TagFit, aged: Rows, progress: Progress | None) -> Fit:
    """Fit the aged fish alone (the second sum of Eq. 9), with the growth parameters held at what the tags gave."""
    joint = _problem(tags.returns, tags.model, tags.fit.values(), aged)
    starts = joint.model.starts(joint.rows, joint.fixed)
    model = replace(joint.model, starts=lambda rows, fixed: starts)
    return fit_problem(replace(joint, model=model, rows=aged), progress)


@dataclass(frozen=True)
class FisheryCurve:
    """The von Bertalanffy curve, with a standard deviation of s0 × mean^s1, that is nearest to a tag model."""

    linf: float
    k: float
    s0: float
    s1: float
    mean_error: float
    """The furthest that it is from the model's mean, as a share."""
    sd_error: float


def nearest_fishery_curve(values: Values) -> FisheryCurve | None:
    """Approximate a model's length at age from a fifth of linf on. Return None if that has no variance."""
    linf, k, t0 = values["linf"], values["k"], values["t0"]
    ages = t0 + np.linspace(0.22, 3, 60) / k
    mean, variance = length_at_age(values, ages)
    if not variance.all():
        return None
    if values.get("var_k"):
        linf, k = optimize.curve_fit(lambda t, linf, k: -linf * np.expm1(-k * (t - t0)), ages, mean, (linf, k))[0]
    curve, sd = -linf * np.expm1(-k * (ages - t0)), np.sqrt(variance)
    s1, log_s0 = np.polyfit(np.log(curve), np.log(sd), 1)
    s0 = math.exp(log_s0)
    mean_error, sd_error = np.abs(curve / mean - 1).max(), np.abs(s0 * curve**s1 / sd - 1).max()
    return FisheryCurve(linf, k, s0, round(s1, 12) + 0.0, mean_error, sd_error)


def compare_groups(groups: Mapping[str, TagFit], progress: Progress | None) -> list[RatioTest]:
    """Join the separate fits of some groups into one, and test what they have in common."""
    first, fits = next(iter(groups.values())), [each.fit for each in groups.values()]
    rows = {key: np.concatenate([fit.problem.rows[key] for fit in fits]) for key in first.fit.problem.rows}
    model = increment_model(first.model, rows, first.returns.release_variance_in(first.model), "")
    group_of_row = np.repeat(np.arange(len(fits)), [fit.n for fit in fits])
    separate = [each.name for each in model.parameters]
    problem = Problem(model, rows, first.fit.problem.fixed, list(groups), group_of_row, separate)
    try:
        return group_tests(refit(problem, [fit.values() for fit in fits]), progress)
    except FitFailure:
        return [RatioTest(SAME_CURVE)]


# All seven models


def fit_every_model(returns: TagReturns, progress: Progress | None) -> dict[TagModel, TagFit | str]:
    """Fit the seven models. A text in place of a fit says why there is no curve."""
    fits: dict[TagModel, TagFit | str] = {}
    for index, model in enumerate(MODELS.values()):
        try:
            found = fit_tags(returns, model, progress=part(progress, index / len(MODELS), (index + 1) / len(MODELS)))
            fits[model] = "no asymptote in the data" if found.is_constant else _no_worse_than_nested(found, fits)
        except InputError as error:
            fits[model] = "needs the variance of release length" if error.place == "release_variance" else error.cause
    if not any(isinstance(fits[MODELS[number]], TagFit) for number in (1, 3, 6)):
        why = str(fits[MODELS[1]])
        if "asymptote" in why:
            why = f"{NO_ASYMPTOTE}. Model 1 alone gives their growth rate"
        raise FitFailure(f"the models cannot be compared. {why}")
    return fits


def _no_worse_than_nested(found: TagFit, earlier: Mapping[TagModel, TagFit | str]) -> TagFit:
    """A model that does worse than one nested in it has stopped at a local maximum, so fit it again from that one."""
    fit = found.fit
    for simpler, other in earlier.items():
        if isinstance(other, str) or not simpler.is_nested_in(found.model):
            continue
        if other.fit.log_likelihood > fit.log_likelihood:
            with suppress(FitFailure):
                fit = refit(fit.problem, [dict.fromkeys(found.model.names, 0.0) | other.fit.values()])
    return replace(found, fit=fit)


@dataclass(frozen=True)
class EstimateBias:
    """How one model's estimates of one parameter fell, over simulated returns. The fields are keys of `figures`."""

    model: int
    parameter: str
    fitted: int
    median: float
    true: float
    mean: float
    sd: float
    low: float
    """The 2.5% point of the estimates. `high` is the 97.5% point."""
    high: float
    bias: float
    """The mean's error as a share of the true value, or NaN if that is 0."""
    bias_se: float
    biased: bool
    """Whether the bias is large, and over three times its standard error."""


def simulate_estimates(
    source: TagFit,
    fits: Mapping[TagModel, TagFit],
    simulations: int,
    correlation: float,
    seed: int,
    progress: Progress | None,
) -> dict[TagModel, list[dict[str, float]]]:
    """Fit every model to returns that are simulated from one, as Hampton did. A fit that fails gives no estimates."""
    returns, truth = source.returns, source.fit.values()
    var_release = returns.release_variance_in(source.model)
    # The stream is spawned, or returns that were themselves simulated from this seed would meet their own numbers.
    random = np.random.default_rng(seed).spawn(1)[0]
    estimates: dict[TagModel, list[dict[str, float]]] = {model: [] for model in fits}
    for index in range(simulations):
        grown = simulated_increments(truth, returns.release, returns.years, var_release, correlation, random)
        stage = part(progress, index / simulations, index / simulations)
        for model, real in fits.items():
            problem = replace(real.fit.problem, rows={**returns.rows, "y": grown})
            with suppress(FitFailure):
                estimates[model].append(_within_bounds(refit(problem, [_off_zero(real.fit)], stage)).values())
    return estimates


def _off_zero(fit: Fit) -> dict[str, float]:
    """Return the estimates with any variance of 0 raised, since that may make a simulated return impossible."""
    model = fit.problem.model
    return {name: value or 0.01 * (model.parameter(name).scale or 1) for name, value in fit.values().items()}


def estimate_bias(model: TagModel, name: str, estimates: list[dict[str, float]], truth: Values) -> EstimateBias:
    values, true = np.array([each[name] for each in estimates]), truth.get(name, 0.0)
    mean, sd = float(values.mean()), float(values.std(ddof=1))
    low, median, high = np.quantile(values, [0.025, 0.5, 0.975])
    bias, se = (mean / true - 1, sd / len(values) ** 0.5 / true) if true else (math.nan, math.nan)
    is_biased = bool(abs(bias) > max(LARGE_BIAS, 3 * se))
    return EstimateBias(model.number, name, len(values), median, true, mean, sd, low, high, bias, se, is_biased)
