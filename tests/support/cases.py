"""Invented fisheries for tests. A case is a plain dict: the settings, and each table as a list of rows."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from whitsim.model.building import build_fishery
from whitsim.model.horizon import projected
from whitsim.model.inputs import TABLES, Inputs, Settings
from whitsim.model.outcome import simulate
from whitsim.model.strategy import Strategy
from whitsim.records import validated

FOUR_BAYS = Path(__file__).parents[1] / "cases" / "four_bays"
TWO_GULFS = FOUR_BAYS.with_name("two_gulfs")

CURVE = {"linf": 450, "k": 0.6, "t0": 0, "u": 0, "omega": 0, "r": 1}
CURVE |= {"sd_form": "allometric", "s0": 25, "s1": 0, "alpha": 1e-5, "beta": 3}
FLEETS = [
    {"fleet": "line", "sector": "commercial", "gear": "hook", "target": "fish", "catchability": 1e-4},
    {"fleet": "seine", "sector": "commercial", "gear": "net", "target": "fish", "catchability": 2e-4},
    {"fleet": "angler", "sector": "recreational", "gear": "rod", "target": "fish", "catchability": 5e-5},
]


def month_number(text):
    return 12 * int(text[:4]) + int(text[5:]) - 1


def month_text(number):
    return f"{number // 12}-{number % 12 + 1:02d}"


def months_of(case):
    first, last = (month_number(case["settings"][key]) for key in ("start", "end"))
    return [month_text(month) for month in range(first, last + 1)]


def build(case):
    tables = {name: tuple(validated(kind, row) for row in case.get(name, [])) for name, kind in TABLES.items()}
    return build_fishery(Inputs(settings=validated(Settings, case["settings"]), **tables))


def finely_sliced(fishery, slices=512):
    """With more slices than a user may ask for, to compare with figures that are of the report's exact slices."""
    settings = fishery.settings.model_copy(update={"slices": slices})
    return projected(build_fishery(replace(fishery.inputs, settings=settings)), fishery.future_years)


def run(case_or_fishery, *rules):
    fishery = build(case_or_fishery) if isinstance(case_or_fishery, dict) else case_or_fishery
    return simulate(fishery, Strategy("test", rules))


def run_on(case_or_fishery, years, *rules):
    fishery = build(case_or_fishery) if isinstance(case_or_fishery, dict) else case_or_fishery
    return run(projected(fishery, years), *rules)


def spawning(**keys):
    """`plain`, in which every female lays 1,000 eggs twice each March."""
    case = plain(**keys)
    case["cells"] = [row | {"egg_slope": 0, "egg_intercept": 1000} for row in case["cells"]]
    return case


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


def plain(cells=1, effort=None, **settings):
    """Calendar years 2000 to 2004 with no size limit, seasons or movement, so that closed forms hold.

    Each January 1,000,000 fish enter each cell. `effort` is by fleet, the same in every month and cell.
    """
    case = {
        "settings": {
            "name": "Plain",
            "start": "2000-01",
            "end": "2004-12",
            "birth_month": 1,
            "recruit_age": 13,
            "plus_age": 49,
            "natural_mortality": 0.6,
            "movement_month": 7,
            "spawning_month": 3,
            "spawnings_per_year": 2,
            **settings,
        },
        "size_limits": [{"from": "2000-01", "mm": 0}],
        "cells": [{"cell": cell, "name": f"Bay {cell}", "region": "Coast"} for cell in range(1, cells + 1)],
        "growth": [{"region": "Coast", "sex": sex, **CURVE} for sex in ("female", "male")],
        "fleets": [dict(fleet) for fleet in FLEETS],
        "recruitment": [{"cohort": 1999, "cell": cell, "recruits": 1e6} for cell in range(1, cells + 1)],
        "movement": [],
    }
    case["effort"] = [
        {"month": month, "cell": cell, "fleet": fleet, "effort": days}
        for month in months_of(case)
        for cell in range(1, cells + 1)
        for fleet, days in ({"line": 500} if effort is None else effort).items()
    ]
    return case


def catch_only(catches=(20, 40, 60, 80, 90, 90, 70, 60, 50, 50, 40, 40), **settings):
    """One cell and fleet from 2000, known only by its yearly catches: no effort, size limit or listed recruits."""
    return {
        "settings": {
            "name": "Catch only (invented)",
            "start": "2000-01",
            "end": f"{1999 + len(catches)}-12",
            "birth_month": 1,
            "spawning_month": 1,
            "recruit_age": 13,
            "plus_age": 121,
            "natural_mortality": 0.3,
            "spawning_output": "biomass",
            "keep_ranks": True,
            **settings,
        },
        "cells": [{"cell": 1, "name": "Whole stock", "region": "Coast", "unfished_recruits": 600_000}],
        "growth": [dict(CURVE)],
        "curves": [
            {"quantity": "selectivity", "by": "age", "rise50": 2, "rise95": 3},
            {"quantity": "maturity", "by": "length", "rise50": 340, "rise95": 390},
        ],
        "fleets": [{"fleet": "trawl", "sector": "commercial", "gear": "trawl"}],
        "removals": [{"year": year, "catch_t": tonnes} for year, tonnes in enumerate(catches, 2000)],
    }


def varied(seed, **settings):
    """Four cells in two regions, with every month, age, limit, curve and move drawn at random."""
    random = np.random.default_rng(seed)

    def between(low, high):
        return float(random.uniform(low, high))

    def whole(low, high):
        return int(random.integers(low, high + 1))

    start, recruit_age = 12 * 2000 + whole(0, 11), whole(3, 26)
    plus_age = recruit_age + whole(13, 50)
    case = {
        "settings": {
            "name": "Varied",
            "start": month_text(start),
            "end": month_text(start + whole(36, 54)),
            **{key: whole(1, 12) for key in ("birth_month", "movement_month", "spawning_month")},
            "recruit_age": recruit_age,
            "plus_age": plus_age,
            "natural_mortality": between(0.6, 1.2),
            "spawnings_per_year": 5,
            "male_selectivity": between(0.5, 1.2),
            "month_selectivity": [between(0.6, 1.4) for _ in range(12)],
            "catch_equation": ["linear", "baranov"][whole(0, 1)],
            "abundance_exponent": [1, 1, 0.6, 1.4][whole(0, 3)],
            **settings,
        },
        "size_limits": [
            {"from": month_text(start), "mm": between(200, 340)},
            {"from": month_text(start), "mm": between(200, 340), "cells": [2]},
            {"from": month_text(start + whole(13, 24)), "mm": between(200, 400), "regions": ["North"]},
            {"from": month_text(start + whole(25, 35)), "mm": between(200, 400)},
        ],
        "cells": [
            {"cell": cell, "name": f"Bay {cell}", "region": "North" if cell < 3 else "South"}
            | ({"egg_slope": between(300, 900), "egg_intercept": -between(1e5, 2e5)} if cell % 2 == 0 else {})
            for cell in range(1, 5)
        ],
        "growth": [
            {"region": region, "sex": sex, **CURVE, "linf": between(380, 480), "k": between(0.5, 1.1)}
            | {"t0": between(-6, 0), "u": between(0, 1.3), "omega": between(0, 12), "r": between(1, 2)}
            | [{"sd_form": "seasonal", "s0": between(150, 300), "s1": between(0, 3)}, {"s0": 4, "s1": 0.3}][whole(0, 1)]
            for region in ("North", "South")
            for sex in ("female", "male")
        ],
        "fleets": FLEETS,
        "catchability": [{"cell": 3, "fleet": "seine", "factor": between(0.5, 2)}],
        "recruitment": [
            {"cohort": cohort, "cell": cell, "recruits": between(1e5, 2e6)}
            for cohort in range(1999, 2003)
            for cell in range(1, 5)
        ],
        "movement": [
            {"age": age, "from_cell": source, "to_cell": target, "share": float(share), "from_year": year}
            for age, year, sources in (
                (recruit_age + 5, None, (1, 3)),
                (plus_age, None, (1, 2, 4)),
                (plus_age, 2002, (2,)),
            )
            for source in sources
            for target, share in enumerate(random.dirichlet([1] * 4), 1)
        ],
    }
    case["effort"] = [
        {"month": month, "cell": cell, "fleet": fleet["fleet"], "effort": between(0, 600)}
        for month in months_of(case)
        for cell in range(1, 5)
        for fleet in FLEETS
        if random.random() < 0.9
    ]
    return case
