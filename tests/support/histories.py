"""An invented stock with little data, and a calculation of its past that shares no code with the program."""

import numpy as np

FIRST_YEAR, OLDEST = 1990, 12
LINF, K, MORTALITY, STEEPNESS = 600, 0.25, 0.25, 0.75
SPREADS = {"natural_mortality_sd": 0.25, "steepness_sd": 0.1, "recruitment_sd": 0.4, "recruitment_autocorrelation": 0.4}


def rise_and_fall(years):
    """Yearly tonnes that climb to 500 and then ease."""
    return np.interp(np.arange(years), [0, 0.6 * years, years - 1], [100, 500, 300]).round()


def stock_case(catches, index=(), se=0.15, oldest=OLDEST, **settings):
    """One cell of fish that mature at age 4 and are caught from age 3. All of an age are the same length."""
    own = {"name": "Invented", "start": f"{FIRST_YEAR}-01", "end": f"{FIRST_YEAR + len(catches) - 1}-12"}
    own |= {"birth_month": 1, "spawning_month": 1, "recruit_age": 13, "plus_age": 12 * oldest + 1, "slices": 1}
    own |= {"natural_mortality": MORTALITY, "steepness": STEEPNESS, "spawning_output": "biomass", "keep_ranks": True}
    growth = {"linf": LINF, "k": K, "t0": 0, "sd_form": "allometric", "s0": 1e-3, "s1": 0, "alpha": 1e-5, "beta": 3}
    return {
        "settings": own | SPREADS | settings,
        "cells": [{"cell": 1, "name": "Bay", "region": "All", "unfished_recruits": 1000}],
        "growth": [growth],
        "curves": [
            {"quantity": "maturity", "by": "age", "rise50": 4, "rise95": 5},
            {"quantity": "selectivity", "by": "age", "rise50": 3, "rise95": 4},
        ],
        "fleets": [{"fleet": "line", "sector": "commercial", "gear": "hook"}],
        "removals": [{"year": FIRST_YEAR + year, "catch_t": float(each)} for year, each in enumerate(catches)],
        "index": [{"year": FIRST_YEAR + year, "value": float(each), "se": se} for year, each in enumerate(index)],
    }


def past_by_hand(catches, unfished_recruits, mortality, steepness, deviations):
    """Fish stocks from unfished, month by month. The parameters are [stock], and the deviations [year, stock].

    Returns the depletion, the tonnes landed and the mean tonnes that the gear selects, each [year, stock].
    """
    ages = np.arange(1, OLDEST + 1)[:, None]
    tonnes = [1e-11 * (LINF * (1 - np.exp(-K * (ages + (month + 1) / 12)))) ** 3 for month in range(12)]
    mature, selected = (1 / (1 + 19.0 ** (half - ages)) for half in (4, 3))
    fish = unfished_recruits * np.exp(-mortality * (ages - 1))
    fish[-1] /= 1 - np.exp(-mortality)
    unfished, found = (fish * mature * tonnes[0]).sum(axis=0), np.zeros((3, *deviations.shape))
    left = 1.0
    for year, catch in enumerate(catches):
        fish[0] = (
            unfished_recruits * deviations[year] * 4 * steepness * left / (1 - steepness + (5 * steepness - 1) * left)
        )
        found[0, year] = left = (fish * mature * tonnes[0]).sum(axis=0) / unfished
        for month in range(12):
            available = (fish * selected * tonnes[month]).sum(axis=0)
            share = np.minimum((catch * (month + 1) / 12 - found[1, year]) / available, 0.95)
            found[1, year] += share * available
            found[2, year] += available / 12
            fish = fish * (1 - share * selected) * np.exp(-mortality / 12)
        fish = np.vstack([fish[:1], fish[:-2], fish[-2:].sum(axis=0)])
    return found


def solved_by_hand(catches, depletion, mortality, steepness, deviations):
    """Bisect for the unfished recruits that end at each depletion. Returns their past, and which could be solved."""
    low, high = np.full((2, len(depletion)), np.log([[1e4], [1e10]]))
    for _ in range(22):
        middle = (low + high) / 2
        is_over = past_by_hand(catches, np.exp(middle), mortality, steepness, deviations)[0, -1] > depletion
        low, high = np.where(is_over, low, middle), np.where(is_over, middle, high)
    past = past_by_hand(catches, np.exp(high), mortality, steepness, deviations)
    return past, (np.abs(past[0, -1] - depletion) < 1e-3) & (past[1].sum(axis=0) > sum(catches) - 1e-6)


def simulated_stocks(catches, count, seed, depletion_range=(0.05, 1)):
    """Draw stocks as `SPREADS` describes them. Returns the past of those that can be solved [3, year, stock]."""
    random, spread, lasting = (
        np.random.default_rng(seed),
        SPREADS["recruitment_sd"],
        SPREADS["recruitment_autocorrelation"],
    )
    scores = random.standard_normal((len(catches), count))
    for year in range(1, len(catches)):
        scores[year] = lasting * scores[year - 1] + np.sqrt(1 - lasting**2) * scores[year]
    mortality = MORTALITY * random.lognormal(-(0.25**2) / 2, 0.25, count)
    # This beta distribution from 0.2 to 1 has a mean of 0.75 and a standard deviation of 0.1.
    steepness = 0.2 + 0.8 * random.beta(8.765625, 3.984375, count)
    deviations = np.exp(spread * scores - spread**2 / 2)
    past, is_solved = solved_by_hand(catches, random.uniform(*depletion_range, count), mortality, steepness, deviations)
    return past[..., is_solved]


def noisy_index(selected_t, seed, se=0.15):
    return selected_t / 1000 * np.random.default_rng(seed).lognormal(0, se, len(selected_t))
