"""Fitting one tag model, and telling a curve that levels off from growth that does not."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.errors import InputError
from whitsim.fitting.core.cautions import typing_caution
from whitsim.fitting.core.fit import Fit
from whitsim.fitting.core.maximising import FitFailure, fit_problem
from whitsim.fitting.core.model import Rows
from whitsim.fitting.core.normal import Normal
from whitsim.fitting.core.problem import Problem
from whitsim.fitting.tags.likelihood import CONSTANT_GROWTH, constant_model, constant_normal, normal_of, tag_model
from whitsim.fitting.tags.models import MODELS, TagModel
from whitsim.fitting.tags.returns import Returns, Screen, tag_returns
from whitsim.fitting.tags.suspects import Suspects, suspects_of
from whitsim.presentation.formatting import format_estimate
from whitsim.presentation.wording import listed
from whitsim.progress import Progress, part

NO_ASYMPTOTE = (
    "There is no asymptote in these data: larger fish grew no more slowly, so the fit keeps improving as k goes to 0 "
    "and linf to infinity"
)
_NO_GAIN = 1e-3

Fitted = tuple[Fit, float | None]
"""A fit, and the log-likelihood of constant growth where that was a rival to it."""


@dataclass(frozen=True, eq=False)
class Study:
    """The returns that passed screening, and those of them that look mistyped."""

    returns: Returns
    suspects: Suspects

    @property
    def cautions(self) -> list[str]:
        return [*self.returns.cautions, *typing_caution(self.suspects.descriptions)]

    def blamed(self, error: InputError) -> InputError:
        """A mistyped return is the likeliest cause of a failure."""
        if not (self.suspects.descriptions and isinstance(error, FitFailure)):
            return error
        return InputError(
            f"{error.cause}. First check what look like typing errors: {listed(self.suspects.descriptions, 4)}"
        )


def study_of(release: DataColumn, recapture: DataColumn, liberty: DataColumn, screen: Screen, is_fabens: bool) -> Study:
    returns = tag_returns(release, recapture, liberty, screen)
    if not is_fabens:
        # Under a model whose only variance comes from growth, such a fish would have none.
        returns = returns.without(returns.years == 0, "with no time at liberty")
    if screen.outlier_limit:
        fit = curve_or_limit(returns, MODELS[1])[0]
        wild = np.abs(normal_for(fit, 0).residuals(fit.values(), returns.rows)) > screen.outlier_limit
        returns = returns.without(
            wild, f"over {format_estimate(screen.outlier_limit, 5)} standard deviations from model 1"
        )
    return Study(returns, suspects_of(returns))


def problem_of(returns: Returns, model: TagModel, fixed: Mapping[str, float], aged: Rows | None = None) -> Problem:
    """With `aged` fish it is Eq. 9: the tags and the ages together."""
    rows = returns.rows
    if aged:
        tags = {**rows, "aged": np.zeros(len(returns), dtype=bool)}
        rows = {name: np.concatenate([tags[name], aged[name]]) for name in tags}
    return Problem(tag_model(model, rows, returns.release_variance_in(model), returns.unit), rows, fixed)


def is_constant(fit: Fit) -> bool:
    return fit.problem.model.name == CONSTANT_GROWTH


def normal_for(fit: Fit, var_release: float) -> Normal:
    return (constant_normal if is_constant(fit) else normal_of)(var_release)


def curve_or_limit(
    returns: Returns, model: TagModel, fixed: Mapping[str, float] | None = None, progress: Progress | None = None
) -> Fitted:
    """The fit is of constant growth if no curve beats that."""
    problem = problem_of(returns, model, fixed or {})
    if {"linf", "k"} & set(problem.fixed):
        return inside(fit_problem(problem, progress)), None
    problem.check()
    if not np.ptp(returns.release) and not np.ptp(returns.years):
        raise InputError("every fish has the same length at release and time at liberty, so there is no curve")
    straight = constant_model(model, returns.rows, returns.release_variance_in(model), returns.unit)
    held = {name: value for name, value in problem.fixed.items() if name == "var_error"}
    limit = fit_problem(Problem(straight, returns.rows, held), part(progress, 0, 0.2))
    try:
        fit = inside(fit_problem(problem, part(progress, 0.2, 1)))
        if fit.log_likelihood > limit.log_likelihood + _NO_GAIN:
            return fit, limit.log_likelihood
    except FitFailure as failure:
        if not failure.stopped or failure.height > limit.log_likelihood + _NO_GAIN:
            raise _explained(failure, returns, model) from None
    if limit.estimates["growth_rate"] <= 0:
        raise _explained(FitFailure("the fish did not grow, on the whole, so there is no curve"), returns, model)
    return limit, limit.log_likelihood


def inside(fit: Fit) -> Fit:
    """Every bound but a variance of 0 only stops a search that would never end, so an estimate on one is no result."""
    if names := [name for name in fit.on_bound if fit.estimates[name]]:
        raise FitFailure(f"the data set no limit to {listed(names)}", [fit.values()], fit.log_likelihood)
    return fit


def _explained(failure: FitFailure, returns: Returns, model: TagModel) -> FitFailure:
    if "var_error" not in model.variances and (returns.recapture < returns.release).any():
        return FitFailure("this model has no error term to explain negative increments; use one that has")
    if failure.stopped and failure.stopped[0]["k"] * np.median(returns.years) > 4:
        return FitFailure(
            "under this model, length at recapture does not depend on length at release, so there is no k"
        )
    if failure.stopped and failure.stopped[0]["linf"] > 3 * returns.recapture.max():
        return FitFailure("there is no asymptote in these data; fix linf, or use model 1")
    return failure
