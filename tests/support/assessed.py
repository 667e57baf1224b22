"""A small fishery with observations, made by the second calculation and so not by the engine."""

from copy import deepcopy
from functools import cache

import numpy as np

from tests.support.cases import months_of, plain
from tests.support.reference import reference_run

COHORTS = range(1998, 2007)
USUAL = ("recruitment", "catchability", "month_selectivity", "male_selectivity")


@cache
def _truth():
    random = np.random.default_rng(7)
    selectivity = [1, 1.1, 1.2, 1.3, 1.2, 1.1, 1, 0.9, 0.8, 0.7, 0.8, 0.9]
    keys = {"male_selectivity": 0.8, "month_selectivity": selectivity, "natural_mortality": 0.7, "end": "2007-12"}
    case = plain(cells=2, effort={"line": 1, "angler": 1}, catch_equation="linear", abundance_exponent=1, **keys)
    case["size_limits"][0]["mm"] = 260
    case["cells"][1] |= {"egg_slope": 500, "egg_intercept": -1e5}
    for row in case["effort"]:
        row["effort"] = float(random.uniform(100, 700))
    case["recruitment"] = [
        {"cohort": cohort, "cell": cell, "recruits": float(mean * random.lognormal(0, 0.4))}
        for cohort in COHORTS
        for cell, mean in ((1, 1e6), (2, 6e5))
    ]
    case["movement"] = [
        {"age": 30, "from_cell": 1, "to_cell": cell, "share": share, "from_year": None}
        for cell, share in ((1, 0.7), (2, 0.3))
    ]
    return case, reference_run(case)


def truth():
    """The case, and its arrays by name."""
    case, arrays = _truth()
    return deepcopy(case), arrays


def observed(seed=None, noise=0.1, fish=60):
    """The case with flat, wrong values, and observations of the truth; with no seed, they are exact."""
    (case, arrays), random = truth(), np.random.default_rng(seed)
    months, fleets = months_of(case), [row["fleet"] for row in case["fleets"]]
    catch = arrays["fleet_catch_t"] * (1 if seed is None else random.lognormal(-(noise**2) / 2, noise, (96, 2, 3)))
    case["catch"] = [
        {
            "month": months[step],
            "cell": int(cell + 1),
            "fleet": fleets[fleet],
            "catch_t": float(catch[step, cell, fleet]),
        }
        for step, cell, fleet in np.argwhere(catch)
    ]
    case["age_samples"] = []
    for step, cell in ((step, cell) for step in range(2, 96, 5) for cell in (0, 1)):
        shares = arrays["ages"][step, cell] / arrays["ages"][step, cell].sum()
        counts = fish * shares if seed is None else random.multinomial(fish, shares.ravel()).reshape(shares.shape)
        case["age_samples"] += [
            {"month": months[step], "cell": cell + 1, "sex": ("female", "male")[sex], "age": int(age)}
            | {"count": float(counts[sex, age])}
            for sex, age in np.argwhere(counts)
        ]
    case["recruitment"] = [{"cohort": 1999, "cell": cell, "recruits": 5e4} for cell in (1, 2)]
    case["fleets"] = [row | {"catchability": 1e-3} for row in case["fleets"]]
    case["settings"] |= {"male_selectivity": 1.5, "month_selectivity": [1] * 12}
    return case


def write_tags(path):
    """Invented recaptures, of fish that were at large as they turned 30 months."""
    rows = ["release_cell,release_age,recapture_cell,recapture_age,count", "1,27,1,33,120", "1,27,2,33,80"]
    path.write_text("\n".join(rows))
    return path
