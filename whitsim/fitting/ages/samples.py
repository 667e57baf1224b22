"""Simulated otoliths, readings and a survey of an invented fish."""

from datetime import date, timedelta

import numpy as np

from whitsim.analysis.core.data import DataColumn, categorical
from whitsim.arrays import Floats


def _lengths(ages: Floats, is_female: Floats, random: np.random.Generator) -> Floats:
    mean = (48 + 7 * is_female) * -np.expm1(-0.35 * (ages + 0.2))
    return np.asarray((mean * random.normal(1, 0.07, len(ages))).round())


def otoliths() -> list[DataColumn]:
    """The fish are born on 1 October, and have a ring for each birthday."""
    random = np.random.default_rng(1)
    rings, days = random.geometric(0.35, 200).astype(float), random.integers(0, 365, 200)
    caught = [(date(2021, 10, 1) + timedelta(int(each))).isoformat() for each in days]
    lengths = _lengths(rings + days / 365, np.full(200, 0.5), random)
    return [DataColumn("rings", rings), categorical("date_caught", caught), DataColumn("length_cm", lengths)]


def readings() -> list[DataColumn]:
    """The third reader misses rings in old fish, and some otoliths could not be read."""
    random = np.random.default_rng(2)
    ages = random.geometric(0.2, 150) - 1.0
    read = np.maximum(ages + (random.normal(0, 1, (3, 150)) * (0.2 + 0.06 * ages)).round(), 0)
    read[2] = np.maximum(read[2] - random.binomial(np.maximum(ages - 3, 0).astype(int), 0.25), 0)
    read[random.random((3, 150)) < 0.03] = np.nan
    return [DataColumn(f"reader_{number}", values) for number, values in enumerate(read, 1)]


def survey() -> list[DataColumn]:
    """There are three strata of eight stations, with older fish further out. A fifth of the measured fish are aged."""
    random, stations = np.random.default_rng(3), []
    for station in range(24):
        stratum, caught = station // 8, random.negative_binomial(2, 2 / 152) + 1
        n = min(caught, 60)
        ages = random.geometric(0.55 - 0.12 * stratum, n).astype(float)
        is_female = (random.random(n) < 0.54).astype(float)
        scale, swept, area = round(caught / n, 3), round(random.uniform(0.09, 0.12), 3), (400, 900, 650)[stratum]
        ages_read = np.where(random.random(n) < 0.2, ages, np.nan)
        design = np.outer([stratum, station + 1, scale, swept, area], np.ones(n))
        stations.append(np.vstack([design, is_female, _lengths(ages + 0.5, is_female, random), ages_read]))
    strata, *design_values, is_female, lengths, ages = np.hstack(stations)
    return [
        DataColumn("stratum", strata, categories=("inshore", "shelf", "slope")),
        *map(DataColumn, ("station", "scale", "swept_km2", "stratum_area_km2"), design_values),
        categorical("sex", ["female" if each else "male" for each in is_female]),
        DataColumn("length_cm", lengths),
        DataColumn("age_years", ages),
    ]


def measured() -> list[DataColumn]:
    return [column for column in survey() if column.name in ("stratum", "sex", "length_cm")]
