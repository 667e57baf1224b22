"""Simulated catches and tags of an invented fish, whose total mortality is 0.6 a year, of which 0.25 is natural."""

import numpy as np

from whitsim.analysis.core.data import Data

Z, M = 0.6, 0.25


def catch_at_age() -> list[Data]:
    ages = np.arange(1.0, 13)
    expected = 2500 * np.exp(-Z * ages) / (1 + np.exp(-4 * (ages - 2)))
    return [Data("age_years", ages), Data("catch", np.random.default_rng(4).poisson(expected).astype(float))]


def length_frequency() -> list[Data]:
    """With a linf of 52 cm and a k of 0.25."""
    random = np.random.default_rng(1)
    lengths = -52 * np.expm1(-0.25 * random.exponential(1 / Z, 15_000)) + random.normal(0, 0.5, 15_000)
    caught = lengths[random.random(15_000) < 1 / (1 + np.exp(-(lengths - 20) / 1.2))]
    counts, edges = np.histogram(caught, np.arange(12.0, 53, 2))
    return [Data("mid_length_cm", edges[:-1] + 1), Data("catch", counts.astype(float))]


def recaptures() -> list[Data]:
    return [Data("days_at_liberty", np.ceil(np.random.default_rng(1).exponential(365.25 / Z, 250)))]


def z_and_effort() -> list[Data]:
    random = np.random.default_rng(1)
    effort = random.uniform(500, 6000, 16).round(-1)
    return [Data("effort_days", effort), Data("z", (M + 1e-4 * effort + random.normal(0, 0.05, 16)).round(3))]
