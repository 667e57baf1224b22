"""Simulated tag returns of an invented fish."""

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.fitting.core.units import PER_YEAR
from whitsim.fitting.tags.models import length_at_age, simulated_increments

TRUTH = {"linf": 520.0, "k": 0.35, "t0": -0.2, "var_linf": 1200.0, "var_error": 25.0}
VAR_RELEASE = 16.0


def returns() -> list[DataColumn]:
    """Return 400 tag returns, 25 of them within days of release, and then 60 other fish that were aged."""
    random = np.random.default_rng(1)
    release = random.uniform(200, 440, 400).round()
    days = np.concatenate([random.integers(1, 11, 25), 30 + random.exponential(450, 375).round()], dtype=float)
    grown = simulated_increments(TRUTH, release, days / PER_YEAR["days"], VAR_RELEASE, 0, random)
    ages = random.uniform(1, 8, 60).round(1)
    mean, variance = length_at_age(TRUTH, ages)
    tagged = {"release_length_mm": release, "recapture_length_mm": (release + grown).round(), "days_at_liberty": days}
    aged = {"age_years": ages, "aged_length_mm": random.normal(mean, np.sqrt(variance)).round()}
    return [DataColumn(name, np.append(values, np.full(60, np.nan))) for name, values in tagged.items()] + [
        DataColumn(name, np.append(np.full(400, np.nan), values)) for name, values in aged.items()
    ]


def returns_alone() -> list[DataColumn]:
    return [DataColumn(column.name, column.values[:400]) for column in returns()[:3]]
