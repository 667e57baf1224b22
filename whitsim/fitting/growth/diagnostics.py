"""What limits a growth curve that was fitted: too few or too narrow ages, extrapolation, and rival maxima."""

import numpy as np

from whitsim.fitting.core.diagnostics import LARGE_ERROR, curve_cautions, describe_rows, outlier_cautions
from whitsim.fitting.growth.data import age_outliers, describe_narrow_ages
from whitsim.fitting.growth.fit import GrowthFit
from whitsim.presentation.formatting import format_estimate, format_percent

PROFILE_LIMIT = 1.92
"""The fall in log-likelihood at the end of a 95% interval: half the 95% point of χ² with one degree of freedom."""
_NEAR_ASYMPTOTE = 0.8
"""Fish are nearly fully grown once they reach this share of the asymptote."""


def shows_asymptote(growth: GrowthFit) -> bool:
    """Whether the fish of a fit with no groups show where growth ends, well enough to put that in the headline."""
    ages = growth.sample.x
    linf, se = growth.fit.delta_method(growth.asymptote)
    is_reached = growth.share_of_asymptote(ages.max(), 0) >= _NEAR_ASYMPTOTE
    return bool(is_reached and se <= LARGE_ERROR * linf and not describe_narrow_ages(ages))


def growth_cautions(growth: GrowthFit) -> list[str]:
    """Return every caution on a growth fit, with those that any curve may have."""
    cautions = outlier_cautions(describe_rows(growth.sample.rows, age_outliers(growth.sample.x)))
    for group in range(len(growth.groups)):
        cautions += _age_cautions(growth, group)
        cautions += _size_limit_cautions(growth, group)
        cautions += _asymptote_cautions(growth, group)
    if any(name.partition("[")[0] == "u" and growth.fit.estimates[name] == 1 for name in growth.fit.on_bound):
        cautions.append("u is at its cap of 1, where growth stops once a year. Allow shrinking to lift the cap.")
    return curve_cautions(growth, [*cautions, *_profile_cautions(growth)])


def _whose(growth: GrowthFit, group: int) -> str:
    return f" for {growth.groups[group]}" if growth.groups[group] else ""


def _age_cautions(growth: GrowthFit, group: int) -> list[str]:
    """Caution about fish that are of nearly one age, are few, or are all old."""
    ages, name = growth.observed_x(group), growth.groups[group]
    opening = f"For {name}, " if name else ""
    if narrow := describe_narrow_ages(ages, growth.fish.age_unit):
        return [f"{opening}{narrow}, so the shape of the curve rests on very little."]
    if len(ages) < 10:
        return [f"{opening or 'In all, '}there are only {len(ages)} fish."]
    if (share := growth.share_of_asymptote(ages.min(), group)) >= _NEAR_ASYMPTOTE:
        return [
            f"There are no young fish in the data{_whose(growth, group)}: the youngest are already "
            f"{format_percent(round(share, 2))} of the asymptote. Do not use the curve below the ages sampled."
        ]
    return []


def _size_limit_cautions(growth: GrowthFit, group: int) -> list[str]:
    """Caution about young ages at which nearly every fish is from the upper tail of a truncated distribution."""
    rows = growth.fit.problem.of_group(group).rows
    if "limit" not in rows:
        return []
    is_from_tail = growth.mean_at(rows["x"], growth.fit.values(group)) < rows["limit"]
    oldest = rows["x"][is_from_tail].max(initial=-np.inf)
    if not is_from_tail.any() or is_from_tail[rows["x"] <= oldest].mean() <= 0.9:
        return []
    return [
        f"Up to age {format_estimate(oldest, 3)} the curve{_whose(growth, group)} is under the size limit, and is "
        "inferred from the largest fish alone. A sample taken without a limit would test it."
    ]


def _asymptote_cautions(growth: GrowthFit, group: int) -> list[str]:
    share, whose = growth.share_of_asymptote(growth.observed_x(group).max(), group), _whose(growth, group)
    if np.isnan(share):
        return [f"The curve{whose} has no asymptote. Do not use it beyond the ages sampled."]
    if share >= _NEAR_ASYMPTOTE:
        return []
    return [
        f"There is no asymptote in the data{whose}: the oldest fish reach only {format_percent(round(share, 2))} of "
        "it, so it is an extrapolation. Do not use the curve beyond the ages sampled."
    ]


def _profile_cautions(growth: GrowthFit) -> list[str]:
    """Caution where the ages of transference that fit about as well as the best are not all next to one another."""
    cautions = []
    for name, (ages, log_likelihoods) in growth.profiles.items():
        plausible = np.flatnonzero(log_likelihoods > log_likelihoods.max() - PROFILE_LIMIT)
        if len(plausible) <= np.ptp(plausible):
            cautions.append(
                f"Ages of transference as far apart as {format_estimate(ages[plausible[0]], 2)} and "
                f"{format_estimate(ages[plausible[-1]], 2)} fit {name or 'the fish'} about as well. The standard "
                "errors describe only the best of these peaks."
            )
    return cautions
