"""Fitting a growth curve to aged fish, explaining a fit that fails, and fitting several models to compare them."""

import math
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import permutations, product
from typing import NamedTuple

import numpy as np

from whitsim.arrays import Floats
from whitsim.errors import InputError, unknown
from whitsim.fitting.core.data import Sample
from whitsim.fitting.core.diagnostics import describe_rows, imprecise_estimates
from whitsim.fitting.core.fit import (
    Fit,
    FitFailure,
    check_sample_size,
    default_starts,
    fit_groups,
    fit_problem,
    separate_parameters,
)
from whitsim.fitting.core.inference import CurveFit, IntervalOptions, confidence_intervals, group_tests, wald_intervals
from whitsim.fitting.core.models import Fixed, Model, Values
from whitsim.fitting.core.optimiser import Optimum, maximise
from whitsim.fitting.core.problem import Problem
from whitsim.fitting.growth.data import (
    AgedFish,
    can_show_season,
    describe_narrow_ages,
    length_rises,
    outliers_without_curve,
)
from whitsim.fitting.growth.fit_starts import SchnuteReparameterisation, starting_values, transfer_ages
from whitsim.fitting.growth.models import SCHNUTE_CASES, SEASONAL, growth_errors, growth_model, schnute_landmarks
from whitsim.presentation.formatting import format_estimate
from whitsim.presentation.wording import counted, listed
from whitsim.progress import Progress, part, pulse_of

MAIN_PARAMETERS = ("linf", "k", "kappa")
"""A curve is poorly determined if one of these is."""

_PROFILE_AGES = 21
_NO_SEASON = (
    "the ages fall at fewer than three times of the year, as whole years do, so they cannot show a season; "
    "give ages with their fractions, or choose a curve with no season"
)


@dataclass(frozen=True)
class GrowthChoice:
    """A curve and an error model, with what is fixed and what the groups share."""

    curve: str
    errors: str
    fixed: Fixed
    shared: Collection[str] = ()
    spread: str | None = None
    """Whether the error model is "shared" by the groups or "separate"."""


class TransferProfile(NamedTuple):
    """The profile log-likelihood of the two-phase curve's age of transference."""

    ages: Floats
    log_likelihoods: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class GrowthFit(CurveFit):
    """A fitted growth curve. Its `sample` is that of `fish`, less any group that could not be fitted."""

    fish: AgedFish
    errors: str
    profiles: Mapping[str, TransferProfile]
    """For the two-phase curve, the profile of each group alone."""

    @property
    def curve(self) -> str:
        return self.fit.problem.model.name

    def length_at(self, age: float, values: Values) -> float:
        return float(self.mean_at(age, values))

    def landmark(self, name: str, values: Values) -> float:
        """Return one of the `schnute_landmarks` of a Schnute curve."""
        every = {**values, **SCHNUTE_CASES[self.curve]}
        return schnute_landmarks(every, self.fish.year, self.fish.reference_ages)[name]

    def asymptote(self, values: Values) -> float:
        """Return the asymptotic length, or NaN if the curve has none."""
        if self.curve in SCHNUTE_CASES:
            return self.landmark("linf", values)
        return float(values["linf2" if self.curve == "two-phase" else "linf"])

    def share_of_asymptote(self, age: float, group: int) -> float:
        values = self.fit.values(group)
        return self.length_at(age, values) / self.asymptote(values)


def fit_growth(fish: AgedFish, choice: GrowthChoice, options: IntervalOptions, progress: Progress | None) -> GrowthFit:
    """Fit one model, test what its groups have in common, and find the intervals that were asked for."""
    fitting, resampling = options.split_progress(progress)
    found = _fit_curve(fish, fish.sample, choice, part(fitting, 0, 0.5))
    tests = group_tests(found.fit, part(fitting, 0.5, 1))
    return replace(found, tests=tests, intervals=confidence_intervals(found.fit, options, resampling))


def _fit_curve(
    fish: AgedFish, sample: Sample, choice: GrowthChoice, progress: Progress | None, need_every_group: bool = False
) -> GrowthFit:
    """Fit one model to a sample of the fish, with Wald intervals and no tests."""
    model = _model_with_starts(choice.curve, choice.errors, fish)
    fixed, cautions = _implied_values(choice, sample, fish)
    profiles: dict[str, TransferProfile] = {}

    def fit_alone(problem: Problem, group: str, progress: Progress | None) -> Fit:
        _check_fish(problem, fish)
        try:
            if any(free.name == "t_transfer" for free in problem.free):
                fit, profiles[group] = _fit_two_phase(problem, progress)
            else:
                fit = fit_problem(problem, progress)
            _check_estimates(fit)
        except FitFailure as failure:
            raise _explained(problem, failure, fish.age_unit) from None
        return fit

    separate = separate_parameters(model, sample, choice.shared, choice.spread)
    fit, sample = fit_groups(sample, model, fixed, separate, fit_alone, progress, need_every_group)
    for group, name in enumerate(sample.groups):
        if cause := _divergence(fit.problem.of_group(group), fit.values(group)):
            raise FitFailure(f"for {name}, {cause}")
    kept_profiles = {name: each for name, each in profiles.items() if not name or name in sample.groups}
    sample = replace(sample, cautions=[*sample.cautions, *cautions])
    return GrowthFit(fit, sample, wald_intervals(fit), fish=fish, errors=choice.errors, profiles=kept_profiles)


def _model_with_starts(curve: str, errors: str, fish: AgedFish) -> Model:
    model = growth_model(curve, errors, fish, partial(starting_values, curve, fish))
    if curve not in SEASONAL:
        return model
    in_schnute = SchnuteReparameterisation(model, growth_errors(errors, fish), fish.year)
    return replace(model, reparameterise=in_schnute.search)


def _implied_values(choice: GrowthChoice, sample: Sample, fish: AgedFish) -> tuple[Fixed, list[str]]:
    """Return the fixed values with those that follow from them and from the ages, and any cautions about that."""
    fixed, cautions = dict(choice.fixed), []
    if choice.curve == "two-phase":
        fixed.setdefault("blend", min(fish.year, fish.age_span / 10))
    if choice.curve not in SEASONAL:
        return fixed, []
    if "u" not in fixed and not can_show_season(sample.x, fish.year):
        if choice.curve == "seasonal":
            raise FitFailure(_NO_SEASON)
        fixed["u"] = 0
        cautions.append("The ages fall at too few times of the year to show a season, so u is fixed at 0.")
    if "u" not in fixed and fish.age_span < fish.year:
        cautions.append(
            "The ages span under a year, so a season cannot be told from the bend of the curve, and k, u and omega "
            "mean little. Fix u at 0, or choose a curve with no season."
        )
    if fixed.get("u") == 0:
        fixed.setdefault("omega", 0)
    if fixed.get("u", 0) > fish.most_u:
        raise InputError("u over 1 makes fish shrink; allow shrinking to use it", "fix")
    return fixed, cautions


def _fit_two_phase(problem: Problem, progress: Progress | None) -> tuple[Fit, TransferProfile]:
    """Profile the age of transference, and fit from the highest points of the profile.

    The likelihood has many peaks, so each age is tried afresh and from both of its neighbours.
    """
    ages = transfer_ages(problem.rows["x"], _PROFILE_AGES)
    held = [replace(problem, fixed={**problem.fixed, "t_transfer": age}) for age in ages.tolist()]
    best = [Optimum(np.empty(0), -math.inf, False)] * len(ages)
    up_and_down = [*range(len(ages)), *range(len(ages) - 2, -1, -1)]
    previous = np.empty(0)
    for step, index in enumerate(up_and_down):
        starts = default_starts(held[index])[:1] if step < len(ages) else []
        if previous.size:
            starts.append(previous)
        pulse = pulse_of(progress, 0.8 * step / len(up_and_down))
        optima = [maximise(held[index], start, 24, 1e-3, pulse) for start in starts]
        best[index] = max([best[index], *optima], key=lambda each: each.log_likelihood)
        previous = best[index].point
    profile = np.array([each.log_likelihood for each in best])
    highest = [held[at].values_in(best[at].point) for at in np.argsort(-profile)[:3] if np.isfinite(profile[at])]
    fit = fit_problem(problem, part(progress, 0.8, 1), [[values] * len(problem.group_rows) for values in highest])
    estimate = fit.values()["t_transfer"]
    place = np.searchsorted(ages, estimate)
    return fit, TransferProfile(np.insert(ages, place, estimate), np.insert(profile, place, fit.log_likelihood))


# Why some fish give no curve


def _check_fish(problem: Problem, fish: AgedFish) -> None:
    """Refuse fish that could give no curve, whatever the search."""
    ages, needed = problem.rows["x"], len(problem.free_in_mean)
    check_sample_size(problem, "fish")
    if (distinct := len(np.unique(ages))) < needed:
        raise FitFailure(
            f"the fish are of only {counted(distinct, 'age')}, and the curve has {needed} parameters to estimate; "
            "add younger and older fish, or fix some parameters"
        )
    if needed > 1 and not length_rises(ages, problem.rows["y"]):
        if narrow := describe_narrow_ages(ages, fish.age_unit):
            cause = f"{narrow}, too narrow a range to show growth"
        else:
            span = f"from {format_estimate(ages.min())} to {format_estimate(ages.max())} {fish.age_unit}"
            cause = f"length does not clearly rise with age {span}"
        raise FitFailure(f"{cause}; add younger and older fish, or fix all but one of the curve’s parameters")
    if any(free.name == "omega" for free in problem.free) and not can_show_season(ages, fish.year):
        raise FitFailure(_NO_SEASON)


def _check_estimates(fit: Fit) -> None:
    """Refuse a fit that converged, but to estimates that mean nothing."""
    if cause := _divergence(fit.problem, fit.values()):
        raise FitFailure(cause)
    unsure = [name for name, share in imprecise_estimates(fit).items() if share > 1 and name in MAIN_PARAMETERS]
    if unsure and describe_narrow_ages(fit.problem.rows["x"]):
        raise FitFailure(f"the data cannot determine {listed(unsure)}; add younger and older fish")


def _divergence(problem: Problem, values: Values, failed: bool = False) -> str:
    """Return the cause if the search ran off towards a bound, where the parameters mean nothing, and else nothing."""
    free = {each.name: each for each in problem.estimated}
    for linf, k in (("linf", "k"), ("linf2", "k2")):
        is_straight = failed and k in free and values[k] < free[k].high / 9_000
        if linf in free and (values[linf] > free[linf].high / 3 or is_straight):
            return (
                f"there is no asymptote in the data: growth does not slow with age, so {linf} and {k} have no finite "
                f"estimates; fix {linf}, or fit Schnute’s curve, which needs none"
            )
        if k in free and values[k] > free[k].high / 3:
            cause = f"the fish are fully grown at all ages but the youngest, so {k} has no finite estimate"
            return f"{cause}; add younger fish, or fix a parameter"
    if "t0" in free and not free["t0"].low < values["t0"] < free["t0"].high:
        return "growth does not change enough over these ages to estimate t0; add younger fish, or fix t0"
    return ""


def _vanishing_sd(problem: Problem, failure: FitFailure) -> str:
    """Return the cause if a standard deviation fell to 0, which makes a fish impossible or the likelihood endless."""
    rows, likelihood = problem.rows, problem.model.likelihood
    if not failure.stopped_at:
        if problem.fixed.get("t0", -math.inf) < rows["x"].min():
            return ""
        cause = "with t0 fixed at or over the youngest age, those fish have no length, which these errors cannot allow"
        return f"{cause}; free t0, leave those fish out, or choose normal errors"
    with np.errstate(all="ignore"):
        mean = likelihood.mean(failure.stopped_at[0], rows)
        sd = np.atleast_1d(likelihood.sd(failure.stopped_at[0], rows, mean))
    if 0 <= mean.min() < 1e-3 * rows["y"].min():
        cause = "the curve falls to 0 at the youngest fish, so it does not suit them"
        return f"{cause}; choose a curve with an inflection, or normal errors"
    if sd.min() < 1e-3 * sd.max():
        return "the spread falls to 0 at one end of the ages; choose normal or lognormal errors"
    return ""


def _explained(problem: Problem, failure: FitFailure, age_unit: str) -> FitFailure:
    """Return a failure that gives the likeliest cause in the data first."""
    cause = _vanishing_sd(problem, failure)
    if not cause and failure.stopped_at:
        cause = _divergence(problem, failure.stopped_at[0], failed=True)
    cause = cause or failure.cause
    if narrow := describe_narrow_ages(problem.rows["x"], age_unit):
        cause = f"{narrow}, so {cause.partition('; ')[0]}; add younger and older fish"
    if outliers := describe_rows(problem.rows, outliers_without_curve(problem.rows)):
        cause += f"; check first for typing errors in {listed(outliers, 4)}"
    return FitFailure(cause)


# Several models side by side

_CURVES_THAT_CONTAIN = {
    "von-bertalanffy": ("seasonal", "generalised", "richards", "schnute"),
    "seasonal": ("generalised", "richards"),
    "gompertz": ("richards", "schnute"),
    "logistic": ("richards", "schnute"),
    "schnute-2": ("schnute",),
    "schnute-3": ("schnute",),
    "schnute-4": ("schnute", "schnute-2", "schnute-3"),
    "schnute-5": ("schnute",),
}
_ERRORS_THAT_CONTAIN = {"normal": ("allometric", "linear", "seasonal"), "constant-cv": ("allometric",)}


@dataclass(frozen=True)
class GrowthCandidate:
    """One model of a comparison."""

    curve: str
    errors: str
    held: tuple[tuple[str, float], ...] = ()
    """The values that it fixes, beyond those that the user fixes for every model."""
    pooled: bool = False
    """Whether the groups are taken as one."""

    def is_nested_in(self, other: "GrowthCandidate") -> bool:
        """Whether it is a special case of the other, in one respect only."""
        if self.pooled:
            return replace(self, pooled=False) == other
        if other.curve in _CURVES_THAT_CONTAIN.get(self.curve, ()):
            return replace(self, curve=other.curve) == other
        if other.errors in _ERRORS_THAT_CONTAIN.get(self.errors, ()):
            return replace(self, errors=other.errors) == other
        return set(other.held) < set(self.held) and replace(self, held=other.held) == other


def fit_candidates(
    fish: AgedFish,
    curves: Sequence[str],
    errors: Sequence[str],
    fixed: Fixed,
    shared: Sequence[str],
    spread: str | None,
    progress: Progress | None,
) -> dict[GrowthCandidate, GrowthFit | str]:
    """Fit each curve with each error model to the same fish. A text in place of a fit says why it failed."""
    sample = fish.sample
    if len(sample.groups) > 1 and not fixed and not shared:
        # Every model must have the same fish, so a group that no curve could suit is left out of them all.
        with suppress(FitFailure):
            sample = _fit_curve(fish, sample, GrowthChoice("schnute-5", "normal", {}), part(progress, 0, 0.05)).sample
    if not curves:
        seasonal = ["seasonal", "generalised"] if can_show_season(sample.x, fish.year) else []
        curves = ["von-bertalanffy", *seasonal, "gompertz", "logistic", "schnute"]
    names = {
        candidate: [each.name for each in _model_with_starts(candidate.curve, candidate.errors, fish).parameters]
        for candidate in _candidates(curves, errors, fixed, has_groups=len(sample.groups) > 1)
    }
    known = list(dict.fromkeys(name for each in names.values() for name in each))
    for option, given in (("fix", fixed), ("shared", shared)):
        if stray := [name for name in given if name not in known]:
            raise InputError(unknown("parameter", stray[0], known), option)
    fits: dict[GrowthCandidate, GrowthFit | str] = {}
    for index, (candidate, own) in enumerate(names.items()):
        held = {name: value for name, value in fixed.items() if name in own} | dict(candidate.held)
        common = [] if candidate.pooled else [name for name in shared if name in own]
        choice = GrowthChoice(candidate.curve, candidate.errors, held, common, spread)
        stage = part(progress, 0.05 + 0.95 * index / len(names), 0.05 + 0.95 * (index + 1) / len(names))
        try:
            rows = sample.pooled() if candidate.pooled else sample
            fits[candidate] = _fit_curve(fish, rows, choice, stage, need_every_group=True)
        except FitFailure as failure:
            fits[candidate] = failure.cause
    return fits


def _candidates(curves: Sequence[str], errors: Sequence[str], fixed: Fixed, has_groups: bool) -> list[GrowthCandidate]:
    """List the models to compare. The generalised curve is tried with McGarvey and Fowler's reductions too."""
    candidates = []
    for curve, error in product(curves, errors):
        candidates.append(GrowthCandidate(curve, error))
        if curve == "generalised":
            reductions = [("t0", 0.0), ("s1", 0.3)] if error == "allometric" else [("t0", 0.0)]
            reductions = [(name, value) for name, value in reductions if name not in fixed]
            candidates += [GrowthCandidate(curve, error, (each,)) for each in reductions]
            if len(reductions) > 1:
                candidates.append(GrowthCandidate(curve, error, tuple(reductions)))
        if has_groups:
            candidates.append(GrowthCandidate(curve, error, pooled=True))
    return candidates


def nested_pairs(fits: Mapping[GrowthCandidate, GrowthFit]) -> list[tuple[GrowthCandidate, GrowthCandidate]]:
    """Return the pairs of a simpler and a fuller model that a likelihood-ratio test can compare."""
    pairs = []
    for simpler, fuller in permutations(fits, 2):
        first, second = fits[simpler].fit, fits[fuller].fit
        # A fuller model that fits worse has stopped at a bound, and the test would mean nothing.
        is_no_worse = first.log_likelihood < second.log_likelihood + 1e-3
        if simpler.is_nested_in(fuller) and first.parameter_count < second.parameter_count and is_no_worse:
            pairs.append((simpler, fuller))
    return pairs
