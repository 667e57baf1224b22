"""The catch by age and by length, as tables."""

from collections.abc import Mapping

import numpy as np

from whitsim.arrays import Floats, Ints
from whitsim.evaluation.tables.standard import Columns
from whitsim.model.composition import composition
from whitsim.model.fishery import SEXES, Fishery
from whitsim.model.runs import AnyRun, single


def ages(run: AnyRun) -> Columns:
    """With no uncertainty. The last age holds the plus group."""
    by_age = composition(single(run)).ages
    return _landed(run.fishery, by_age, {"age": np.arange(by_age.shape[3])})


def lengths(run: AnyRun) -> Columns:
    """With no uncertainty."""
    found = composition(single(run))
    return _landed(run.fishery, found.lengths, {"from_mm": found.edges[:-1], "to_mm": found.edges[1:]})


def _landed(fishery: Fishery, numbers: Floats, classes: Mapping[str, Floats | Ints]) -> Columns:
    """From numbers [step, cell, sex, class]. A class with under a thousandth of a fish has no row."""
    by_year = fishery.calendar.sum_by_year(numbers)
    years, cells, sexes, kinds = places = np.nonzero(by_year >= 1e-3)
    return {
        "fishing_year": (years + fishery.calendar.fishing_years.start).tolist(),
        "cell": [fishery.cells.ids.names[cell] for cell in cells],
        "sex": [SEXES[sex] for sex in sexes],
        **{name: values[kinds].tolist() for name, values in classes.items()},
        "catch_numbers": by_year[places].tolist(),
    }
