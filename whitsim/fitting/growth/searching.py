"""One curve and error model fitted to a sample of fish."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.fitting.core.cautions import imprecise
from whitsim.fitting.core.fit import Fit
from whitsim.fitting.core.grouping import fit_groups, separate_parameters
from whitsim.fitting.core.maximising import FitFailure, fit_problem, own_starts
from whitsim.fitting.core.normal import Normal
from whitsim.fitting.core.optimiser import Optimum, maximise
from whitsim.fitting.core.problem import Problem
from whitsim.fitting.core.sample import Sample
from whitsim.fitting.growth import diagnosis
from whitsim.fitting.growth.curves import SEASONAL, Setting, growth_model
from whitsim.fitting.growth.starts import transfer_ages
from whitsim.presentation.wording import listed
from whitsim.progress import Progress, part, pulse_of

_PROFILE_AGES = 21
Profile = tuple[Floats, Floats]
"""Ages of transference, and the greatest log-likelihood at each."""


@dataclass(frozen=True, eq=False)
class Grown:
    fit: Fit
    normal: Normal
    sample: Sample
    setting: Setting
    errors: str
    profiles: Mapping[str, Profile] = field(default_factory=dict)
    """For the two-phase curve, of each group alone."""

    @property
    def curve(self) -> str:
        return self.fit.problem.model.name


def grow(
    sample: Sample,
    setting: Setting,
    curve: str,
    errors: str,
    fix: Mapping[str, float],
    shared: Collection[str] = (),
    spread: str | None = None,
    progress: Progress | None = None,
    strict: bool = False,
) -> Grown:
    model, normal = growth_model(curve, errors, setting)
    fixed, cautions = _implied(curve, fix, sample, setting)
    profiles: dict[str, Profile] = {}

    def alone(problem: Problem, name: str, progress: Progress | None) -> Fit:
        diagnosis.check_enough(problem, setting.age_unit)
        if any(slot.name == "omega" for slot in problem.slots) and not diagnosis.has_seasons(
            problem.rows["x"], setting.year
        ):
            raise FitFailure(_NO_SEASON)
        try:
            if any(slot.name == "t_transfer" for slot in problem.slots):
                profiles[name], starts = _transfer_profile(problem, part(progress, 0, 0.8))
                fit = fit_problem(problem, part(progress, 0.8, 1), [[each] * len(problem.members) for each in starts])
                ages, heights = profiles[name]
                place = np.searchsorted(ages, best := fit.values()["t_transfer"])
                profiles[name] = np.insert(ages, place, best), np.insert(heights, place, fit.log_likelihood)
            else:
                fit = fit_problem(problem, progress)
            if cause := diagnosis.runaway(problem, fit.values()):
                raise FitFailure(cause)
            unknown = [name for name, share in imprecise(fit).items() if share > 1 and name in ("linf", "k", "kappa")]
            if unknown and diagnosis.narrow_ages(problem.rows["x"], ""):
                raise FitFailure(f"the data cannot determine {listed(unknown)}; add younger and older fish")
        except FitFailure as failure:
            raise diagnosis.explained(problem, _of_the_spread(failure, normal, problem), setting.age_unit) from None
        return fit

    separate = separate_parameters(model, sample, shared, spread)
    fit, sample = fit_groups(sample, model, fixed, separate, alone, progress, strict)
    for group, name in enumerate(sample.groups):
        if cause := diagnosis.runaway(fit.problem.of_group(group), fit.values(group)):
            raise FitFailure(f"for {name}, {cause}")
    profiles = {name: each for name, each in profiles.items() if not name or name in sample.groups}
    return Grown(fit, normal, replace(sample, cautions=[*sample.cautions, *cautions]), setting, errors, profiles)


_NO_SEASON = (
    "the ages fall at fewer than three times of the year, as whole years do, so they cannot show a season; "
    "give ages with their fractions, or choose a curve with no season"
)


def _implied(
    curve: str, fix: Mapping[str, float], sample: Sample, setting: Setting
) -> tuple[dict[str, float], list[str]]:
    """The fixed values, with those that follow from them and from the data."""
    fixed, cautions = dict(fix), []
    if curve in SEASONAL and "u" not in fixed and not diagnosis.has_seasons(sample.x, setting.year):
        if curve == "seasonal":
            raise FitFailure(_NO_SEASON)
        fixed["u"] = 0
        cautions.append("The ages fall at too few times of the year to show a season, so u is fixed at 0.")
    if curve in SEASONAL and "u" not in fixed and setting.span < setting.year:
        cautions.append(
            "The ages span under a year, so a season cannot be told from the bend of the curve, and k, u and omega "
            "mean little. Fix u at 0, or choose a curve with no season."
        )
    if curve in SEASONAL and fixed.get("u") == 0:
        fixed.setdefault("omega", 0)
    if curve in SEASONAL and fixed.get("u", 0) > setting.most_u:
        raise InputError("u over 1 makes fish shrink; allow shrinking to use it", "fix")
    if curve == "two-phase":
        fixed.setdefault("blend", min(setting.year, setting.span / 10))
    return fixed, cautions


def _of_the_spread(failure: FitFailure, normal: Normal, problem: Problem) -> FitFailure:
    """A spread of 0 makes a fish impossible or, if the curve can meet it, the likelihood endless."""
    if problem.fixed.get("t0", -math.inf) >= problem.rows["x"].min() and not failure.stopped:
        cause = "with t0 fixed at or over the youngest age, those fish have no length, which these errors cannot allow"
        return FitFailure(f"{cause}; free t0, leave those fish out, or choose normal errors")
    for values in failure.stopped[:1]:
        with np.errstate(all="ignore"):
            mean = normal.mean(values, problem.rows)
            spread = np.atleast_1d(normal.sd(values, problem.rows, mean))
        if 0 <= mean.min() < 1e-3 * problem.rows["y"].min():
            cause = "the curve falls to 0 at the youngest fish, so it does not suit them"
            return FitFailure(f"{cause}; choose a curve with an inflection, or normal errors")
        if spread.min() < 1e-3 * spread.max():
            return FitFailure("the spread falls to 0 at one end of the ages; choose normal or lognormal errors")
    return failure


def _transfer_profile(problem: Problem, progress: Progress | None) -> tuple[Profile, list[dict[str, float]]]:
    """With the values at its highest points. Each age is tried afresh and from both neighbours, as peaks are many."""
    ages = transfer_ages(problem.rows["x"], _PROFILE_AGES)
    held = [replace(problem, fixed={**problem.fixed, "t_transfer": age}) for age in ages.tolist()]
    best = [Optimum(np.empty(0), -math.inf, False)] * len(ages)
    order = [*range(len(ages)), *range(len(ages) - 2, -1, -1)]
    for step, index in enumerate(order):
        starts = own_starts(held[index])[:1] if step < len(ages) else []
        starts += [best[order[step - 1]].point] if step and best[order[step - 1]].point.size else []
        summits = [maximise(held[index], each, 24, 1e-3, pulse_of(progress, step / len(order))) for each in starts]
        best[index] = max([best[index], *summits], key=lambda each: each.log_likelihood)
    heights = np.array([each.log_likelihood for each in best])
    tops = [index for index in np.argsort(-heights)[:3] if np.isfinite(heights[index])]
    return (ages, heights), [held[index].values_in(best[index].point) for index in tops]
