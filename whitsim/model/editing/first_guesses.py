"""Values to start a new curve or schedule from, by rules of thumb on the fishery's own growth and size limit."""

from typing import Literal

import numpy as np

from whitsim.arrays import Floats
from whitsim.biology.curves import EggLine, Logistic, Schedule
from whitsim.model.editing.rows import rounded
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import By, Quantity

Form = Literal["logistic", "dome", "points"]
Shape = Logistic | Schedule

_WIDTH = 1.15
"""The length at 95% over the length at 50%."""
_POINTS = 8
_EGGS_PER_GRAM = 100


def first_guess(fishery: Fishery, quantity: Quantity, by: By, form: Form | None) -> tuple[Shape, str]:
    """The shape, and how it was come by. With no form, it is a schedule that changes nothing."""
    at = _points(fishery, by)
    if quantity == "fecundity" and form == "points" and not fishery.curves.has("fecundity"):
        eggs, source = _fecundity(fishery, at if by == "length" else _mean_lengths(fishery, at))
        return _schedule(at, eggs), source
    if form is None:
        return Schedule((0.0,), (1.0,)), ""
    if form == "points" and quantity in ("natural_mortality", "fecundity"):
        return _schedule(at, np.ones_like(at)), "1 throughout, which changes nothing"
    limit = 0.0 if quantity == "maturity" else float(fishery.size_limits[-1].max())
    half, source = (limit, "Half at the size limit") if limit else _length_at_maturity(fishery)
    fall = max(0.9 * _longest(fishery), 1.2 * _WIDTH * half)
    marks = np.array([half, _WIDTH * half, fall, _WIDTH * fall])
    marks = marks if by == "length" else _ages_at(fishery, marks)
    curve = Logistic(*rounded(marks[: 4 if form == "dome" else 2], 3))
    if form != "points":
        return curve, source
    at = np.maximum(curve.rise50 + (curve.rise95 - curve.rise50) * np.arange(-2, 2.1, 0.5), 0)
    at = np.unique(rounded(at, 3) if by == "length" else np.append(np.floor(at), np.ceil(at[-1])))
    return _schedule(at, curve(at).round(2)), source


def _longest(fishery: Fishery) -> float:
    """The mean length of the oldest females."""
    return float(_mean_lengths(fishery, np.array([fishery.ages.oldest // 12]))[0])


def _length_at_maturity(fishery: Fishery) -> tuple[float, str]:
    for row in fishery.inputs.curves:
        if row.quantity == "maturity" and row.rise50 > 0:
            length = row.rise50 if row.by == "length" else _mean_lengths(fishery, np.array([row.rise50]))[0]
            return float(length), "Half at the length of maturity"
    linf_cm = np.mean([females.linf for females, _ in fishery.growth]) / 10
    source = "Half at the length of maturity that Froese and Binohlan's (2000) rule of thumb gives from linf"
    return float(10 * 10 ** (0.898 * np.log10(linf_cm) - 0.078)), source


def _mean_lengths(fishery: Fishery, years: Floats) -> Floats:
    """Of females, over the regions, in the middle of each year of age."""
    months = np.clip(12 * years + 6, fishery.settings.recruit_age, fishery.ages.oldest).astype(np.int64)
    return np.asarray(np.mean([females.mean_length(months) for females, _ in fishery.growth], axis=0))


def _ages_at(fishery: Fishery, lengths: Floats) -> Floats:
    """In years, and each at least half a year after the last, since growth may end short of these lengths."""
    years, apart = fishery.ages_in_years, np.arange(len(lengths)) / 2
    ages = np.interp(lengths, np.maximum.accumulate(_mean_lengths(fishery, years)), years).round(1)
    return np.asarray(np.maximum.accumulate(ages - apart) + apart)


def _points(fishery: Fishery, by: By) -> Floats:
    if by == "length":
        return np.unique(rounded(np.linspace(0, 1.4 * _longest(fishery), _POINTS + 1), 2))
    years = fishery.ages_in_years
    return np.unique(np.geomspace(years[0] + 1, years[-1] + 1, _POINTS).round() - 1)


def _fecundity(fishery: Fishery, lengths: Floats) -> tuple[Floats, str]:
    rows = [row for row in fishery.inputs.cells if row.has_egg_line]
    if rows:
        eggs = np.mean([EggLine(row.egg_slope or 0, row.egg_intercept or 0)(lengths) for row in rows], axis=0)
        return fishery.settings.spawnings_per_year * eggs, "The mean of the cells' egg lines, over a year's spawnings"
    grams = np.mean([females.weight(lengths) for females, _ in fishery.growth], axis=0)
    return _EGGS_PER_GRAM * grams, f"An invented {_EGGS_PER_GRAM} eggs for each gram of a female's weight"


def _schedule(at: Floats, values: Floats) -> Schedule:
    return Schedule(tuple(at.tolist()), tuple(rounded(values, 3)))
