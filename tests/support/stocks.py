"""A stock with yearly catches, an index, ages and lengths, simulated without the engine.

Its fish are held by age and by 61 grades of growth, where the engine has 16 slices with tables of their means.
"""

import numpy as np
from scipy.stats import norm

FIRST_YEAR, AGES = 1981, np.arange(1, 11)
UNFISHED_RECRUITS, MORTALITY, STEEPNESS = 2e6, 0.3, 0.75
FLEET_CURVE, SURVEY_CURVE = (330, 400), (220, 280)
EDGES = np.arange(160, 641, 30)
_SCORES = np.linspace(-4, 4, 61)
_GRADES = norm.pdf(_SCORES) / norm.pdf(_SCORES).sum()
_LENGTHS = 600 * (1 - np.exp(-0.25 * (AGES + np.arange(12)[:, None] / 12 + 0.5)))[..., None] * (1 + 0.1 * _SCORES)
"""[month, age, grade]"""
_TONNES = 1e-11 * _LENGTHS**3
_CLASSES = np.clip(np.searchsorted(EDGES, _LENGTHS, side="right") - 1, 0, len(EDGES) - 2)


def _logistic(half, full):
    return 1 / (1 + 19 ** ((half - _LENGTHS) / (full - half)))


def _spawners(fish):
    return (fish * _TONNES[0] * _logistic(350, 420)[0]).sum() / 2


def _unfished():
    alive = np.exp(-MORTALITY * (AGES - 1))
    alive[-1] /= 1 - np.exp(-MORTALITY)
    return UNFISHED_RECRUITS * np.outer(alive, _GRADES)


def simulated(seed=None, years=30, spread=0.4, fish_sampled=100, rates=(0.01, 0.45, 0.25)):
    """Return the case, with wrong values for what is to be estimated, and the true depletion by year.

    The yearly catch runs through the `rates`, as shares of the selected stock. With no seed, the data are exact.
    """
    random, fish, selected, surveyed = (
        np.random.default_rng(seed),
        _unfished(),
        _logistic(*FLEET_CURVE),
        _logistic(*SURVEY_CURVE),
    )
    unfished, depletion = _spawners(fish), [1.0]
    rows = {name: [] for name in ("removals", "index", "age_samples", "length_samples")}

    def sample(numbers):
        shares = numbers / numbers.sum()
        return (fish_sampled * shares if seed is None else random.multinomial(fish_sampled, shares)).tolist()

    for year, rate in enumerate(np.interp(np.linspace(0, 3, years), [0, 2, 3], rates), FIRST_YEAR):
        deviation = 1 if seed is None else random.lognormal(-(spread**2) / 2, spread)
        fish[0] = UNFISHED_RECRUITS * _GRADES * deviation * 4 * STEEPNESS * depletion[-1]
        fish[0] /= 1 - STEEPNESS + (5 * STEEPNESS - 1) * depletion[-1]
        depletion.append(_spawners(fish) / unfished)
        catch_t, caught, biomass = rate * (fish * selected[0] * _TONNES[0]).sum(), np.zeros(len(AGES)), 0
        for month in range(12):
            if month == 5 and year % 3 == 0 and fish_sampled:
                counts = sample(np.bincount(_CLASSES[month].ravel(), (fish * surveyed[month]).ravel(), len(EDGES) - 1))
                rows["length_samples"] += [
                    {"month": f"{year}-06", "fleet": "research", "from_mm": low, "to_mm": low + 30, "count": count}
                    for low, count in zip(EDGES.tolist(), counts, strict=False)
                ]
            available = (fish * selected[month] * _TONNES[month]).sum()
            taken = fish * selected[month] * catch_t / 12 / available
            fish, caught, biomass = (
                (fish - taken) * np.exp(-MORTALITY / 12),
                caught + taken.sum(axis=1),
                biomass + available / 12,
            )
        rows["removals"].append({"year": year, "catch_t": float(catch_t)})
        if year % 7:
            error = 1 if seed is None else random.lognormal(0, 0.15)
            rows["index"].append({"year": year, "value": float(1e-3 * biomass * error), "se": 0.1})
        if year % 2 and fish_sampled:
            by_age = zip(AGES.tolist(), sample(caught), strict=True)
            rows["age_samples"] += [
                {"year": year, "fleet": "trawl", "age": age, "count": count} for age, count in by_age
            ]
        fish = np.vstack([0 * fish[0], fish[:-2], fish[-2] + fish[-1]])
    settings = {"name": "Simulated", "start": f"{FIRST_YEAR}-01", "end": f"{FIRST_YEAR + years - 1}-12"}
    settings |= {"birth_month": 1, "spawning_month": 1, "recruit_age": 13, "plus_age": 121, "keep_ranks": True}
    settings |= {"natural_mortality": MORTALITY, "steepness": STEEPNESS, "spawning_output": "biomass"}
    half, full = (280, 380) if fish_sampled else FLEET_CURVE
    case = {
        "settings": settings | {"recruitment_sd": 0 if seed is None else spread},
        "cells": [{"cell": 1, "name": "All", "region": "All", "unfished_recruits": 1e7}],
        "growth": [
            {"linf": 600, "k": 0.25, "t0": -5, "sd_form": "allometric", "s0": 0.1, "s1": 1, "alpha": 1e-5, "beta": 3}
        ],
        "fleets": [
            {"fleet": "trawl", "sector": "commercial", "gear": "trawl"},
            {"fleet": "research", "sector": "survey", "gear": "net"},
        ],
        "curves": [
            {"quantity": "maturity", "by": "length", "rise50": 350, "rise95": 420},
            {"quantity": "selectivity", "by": "length", "fleet": "trawl", "rise50": half, "rise95": full},
        ],
    }
    return case | rows, np.array(depletion[1:])
