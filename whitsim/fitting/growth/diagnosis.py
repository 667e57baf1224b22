"""Why some fish cannot give a growth curve, and what limits one that they do give."""

from collections.abc import Mapping

import numpy as np
from scipy import special

from whitsim.arrays import Floats
from whitsim.fitting.core.cautions import outlying
from whitsim.fitting.core.curve_results import described
from whitsim.fitting.core.maximising import FitFailure, check_size
from whitsim.fitting.core.model import Rows
from whitsim.fitting.core.problem import Problem
from whitsim.presentation.formatting import format_estimate, format_percent
from whitsim.presentation.wording import counted, listed

NEAR_ASYMPTOTE = 0.8
_ASYMPTOTES = {"linf": "k", "linf2": "k2"}


def has_seasons(ages: Floats, year: float) -> bool:
    """A sine needs at least three times of the year."""
    months = np.round(24 * ages / year).astype(int) % 24
    return len(np.unique(months)) >= 3


def narrow_ages(ages: Floats, unit: str) -> str:
    """Words for a sample of nearly one age, or none."""
    middle = float(np.median(ages))
    near = np.abs(ages - middle) <= 0.12 * middle
    # A large sample may be mostly of one age and still have plenty of others.
    if (~near).sum() > min(0.4 * len(ages), 2.2 * np.sqrt(len(ages))):
        return ""
    low, high = format_estimate(ages[near].min()), format_estimate(ages[near].max())
    span = low if low == high else f"{low} to {high}"
    unit = unit.removesuffix("s") if span == "1" else unit
    return f"{near.sum():,} of the {len(ages):,} fish are of nearly one age ({span} {unit})"


def check_enough(problem: Problem, unit: str) -> None:
    """Refuse fish that could give no curve, whatever the search."""
    ages, lengths = problem.rows["x"], problem.rows["y"]
    needed = problem.mean_count
    check_size(problem, "fish")
    if (distinct := len(np.unique(ages))) < needed:
        raise FitFailure(
            f"the fish are of only {counted(distinct, 'age')}, and the curve has {needed} parameters to estimate; "
            "add younger and older fish, or fix some parameters"
        )
    if needed > 1 and not _rises(ages, lengths):
        narrow = narrow_ages(ages, unit)
        span = f"from {format_estimate(ages.min())} to {format_estimate(ages.max())} {unit}"
        cause = (
            f"{narrow}, too narrow a range to show growth"
            if narrow
            else f"length does not clearly rise with age {span}"
        )
        raise FitFailure(f"{cause}; add younger and older fish, or fix all but one of the curve’s parameters")


def _rises(ages: Floats, lengths: Floats) -> bool:
    """By ranks, which a mistyped value cannot upset; or else the youngest stand apart, as in a long-lived species."""
    if np.ptp(lengths) == 0:
        return False
    order = [
        np.searchsorted(np.sort(each), each) + np.searchsorted(np.sort(each), each, "right") for each in (ages, lengths)
    ]
    r = max(np.corrcoef(order[0], order[1])[0, 1], np.corrcoef(np.log(ages + np.ptp(ages) / 20), np.log(lengths))[0, 1])
    return bool(r > 0.7 or special.stdtr(len(ages) - 2, r * np.sqrt((len(ages) - 2) / max(1 - r * r, 1e-12))) > 0.975)


def runaway(problem: Problem, values: Mapping[str, float], failed: bool = False) -> str:
    """The cause, if the search ran off to where the curve's parameters mean nothing."""
    free = {each.name: each for each in problem.free}
    for top, rate in _ASYMPTOTES.items():
        is_straight = failed and rate in free and values[rate] < free[rate].high / 9_000
        if top in free and (values[top] > free[top].high / 3 or is_straight):
            return (
                f"there is no asymptote in the data: growth does not slow with age, so {top} and {rate} have no finite "
                f"estimates; fix {top}, or fit Schnute’s curve, which needs none"
            )
        if rate in free and values[rate] > free[rate].high / 3:
            cause = f"the fish are fully grown at all ages but the youngest, so {rate} has no finite estimate"
            return f"{cause}; add younger fish, or fix a parameter"
    if "t0" in free and not free["t0"].low < values["t0"] < free["t0"].high:
        return "growth does not change enough over these ages to estimate t0; add younger fish, or fix t0"
    return ""


def explained(problem: Problem, failure: FitFailure, unit: str) -> FitFailure:
    """With the likeliest cause in the data put first."""
    cause = (failure.stopped and runaway(problem, failure.stopped[0], failed=True)) or failure.cause
    if narrow := narrow_ages(problem.rows["x"], unit):
        cause = f"{narrow}, so {cause.partition('; ')[0]}; add younger and older fish"
    if strays := described(problem.rows, _strays(problem.rows)):
        cause += f"; check first for typing errors in {listed(strays, 4)}"
    return FitFailure(cause, failure.stopped, failure.height)


def _strays(rows: Rows) -> list[int]:
    """Fish far from their neighbours in age, with no curve to go by."""
    order = np.argsort(rows["x"], kind="stable")
    if len(order) < 10:
        return []
    logs = np.log(rows["y"][order])
    around = np.median(np.lib.stride_tricks.sliding_window_view(np.pad(logs, 3, "reflect"), 7), axis=1)
    far = order[outlying(logs - around) & (np.abs(logs - around) > 1)]
    return list(dict.fromkeys([*far.tolist(), *lone_ages(rows["x"])]))


def lone_ages(ages: Floats) -> list[int]:
    """The one or two fish that are over three times as old as all others. They bend a curve to fit themselves."""
    order = np.argsort(-ages)
    for count in (2, 1):
        if len(ages) >= 15 and ages[order[count - 1]] > 3 * ages[order[count]] > 0:
            return [int(each) for each in order[:count]]
    return []


def asymptote_caution(reached: float, group: str | None) -> list[str]:
    """`reached` is the curve's length at the oldest age, as a share of its asymptote; NaN if it has none."""
    whose = f" for {group}" if group else ""
    if np.isnan(reached):
        return [f"The curve{whose} has no asymptote. Do not use it beyond the ages sampled."]
    if reached >= NEAR_ASYMPTOTE:
        return []
    return [
        f"There is no asymptote in the data{whose}: the oldest fish reach only {format_percent(round(reached, 2))} of "
        "it, so it is an extrapolation. Do not use the curve beyond the ages sampled."
    ]


def youth_caution(reached: float, group: str | None) -> list[str]:
    """`reached` is the curve's length at the youngest age, as a share of its asymptote."""
    if not reached >= NEAR_ASYMPTOTE:
        return []
    whose = f" for {group}" if group else ""
    return [
        f"There are no young fish in the data{whose}: the youngest are already {format_percent(round(reached, 2))} of "
        "the asymptote. Do not use the curve below the ages sampled."
    ]
