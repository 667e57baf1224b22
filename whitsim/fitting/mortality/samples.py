"""Simulated catches and tags of an invented fish, whose total mortality is 0.6 a year, of which 0.25 is natural."""

import numpy as np

from whitsim.analysis.core.data import DataColumn

Z, M = 0.6, 0.25


def catch_at_age() -> list[DataColumn]:
    ages = np.arange(1.0, 13)
    expected = 2500 * np.exp(-Z * ages) / (1 + np.exp(-4 * (ages - 2)))
    return [
        DataColumn("age_years", ages),
        DataColumn("catch", np.random.default_rng(4).poisson(expected).astype(float)),
    ]


def length_frequency() -> list[DataColumn]:
    """The fish grow towards a linf of 52 cm, with a k of 0.25."""
    random = np.random.default_rng(1)
    lengths = -52 * np.expm1(-0.25 * random.exponential(1 / Z, 15_000)) + random.normal(0, 0.5, 15_000)
    caught = lengths[random.random(15_000) < 1 / (1 + np.exp(-(lengths - 20) / 1.2))]
    counts, edges = np.histogram(caught, np.arange(12.0, 53, 2))
    return [DataColumn("mid_length_cm", edges[:-1] + 1), DataColumn("catch", counts.astype(float))]


def recaptures() -> list[DataColumn]:
    return [DataColumn("days_at_liberty", np.ceil(np.random.default_rng(1).exponential(365.25 / Z, 250)))]


def z_and_effort() -> list[DataColumn]:
    random = np.random.default_rng(1)
    effort = random.uniform(500, 6000, 16).round(-1)
    return [
        DataColumn("effort_days", effort),
        DataColumn("z", (M + 1e-4 * effort + random.normal(0, 0.05, 16)).round(3)),
    ]
