import dataclasses
import itertools
import timeit
import tracemalloc

import pytest

import whitsim
from tests.support.cases import month_number, month_text
from whitsim.model.building import build_fishery

# Each takes a count that differs from run to run, so that no edit finds its work already done.
EDITS = {
    "closure": lambda n: {"kind": "closure", "cells": [5, 7], "months": [5], "displacement": 0.5 + n / 1e4},
    "effort": lambda n: {"kind": "effort", "factor": 0.8 + n / 1e4},
    "gear shares": lambda n: {
        "kind": "gear_shares",
        "shares": {"handline": 0.7 + n / 1e5, "haulnet": 0.3},
        "sectors": ["commercial"],
    },
    "limit 290 mm": lambda n: {"kind": "size_limit", "mm": 290 + n / 100},
    "limit 320 mm": lambda n: {"kind": "size_limit", "mm": 320 + n / 100},
    "limit 400 mm": lambda n: {"kind": "size_limit", "mm": 400 + n / 100},
    "limit 320 mm from 1997": lambda n: {"kind": "size_limit", "mm": 320 + n / 100, "from": "1997-01"},
    "race quota": lambda n: {"kind": "quota", "tonnes": 400 + n / 10, "sectors": ["commercial"]},
    "spread quota": lambda n: {"kind": "quota", "tonnes": 400 + n / 10, "sectors": ["commercial"], "mode": "spread"},
}


@pytest.mark.parametrize("edit", EDITS)
def test_one_run_after_an_edit(benchmark, baseline, within_floors, edit):
    counts = itertools.count()

    def run():
        whitsim.simulate(baseline, whitsim.Strategy("Edited", [EDITS[edit](next(counts))]))

    benchmark.pedantic(run, rounds=40, warmup_rounds=2)
    within_floors(benchmark.stats["median"], 0.25)


def ten_times_the_cells(inputs):
    def copies(rows, *keys):
        return tuple(
            row.model_copy(update={key: getattr(row, key) + 100 * copy for key in keys})
            for copy in range(10)
            for row in rows
        )

    tables = {name: copies(inputs.rows(name), "cell") for name in ("cells", "catchability", "effort", "recruitment")}
    return dataclasses.replace(inputs, **tables, movement=copies(inputs.movement, "from_cell", "to_cell"))


def ten_times_the_years(inputs):
    def later(month, copy):
        return month_text(month_number(month) + 264 * copy)

    effort = tuple(
        row.model_copy(update={"month": later(row.month, copy)}) for copy in range(10) for row in inputs.effort
    )
    return dataclasses.replace(
        inputs, settings=inputs.settings.model_copy(update={"end": later(inputs.settings.end, 9)}), effort=effort
    )


def cost(fishery, edit):
    """The least seconds for a run after an edit, and the most memory that one allocates."""
    counts = itertools.count()

    def run():
        whitsim.simulate(fishery, whitsim.Strategy("Edited", [EDITS[edit](next(counts))]))

    seconds = min(timeit.repeat(run, number=1, repeat=12))
    tracemalloc.start()
    run()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak


@pytest.mark.parametrize("edit", ["closure", "limit 320 mm", "race quota"])
@pytest.mark.parametrize("enlarge", [ten_times_the_cells, ten_times_the_years])
def test_scaling(baseline, within, enlarge, edit):
    large, small = cost(build_fishery(enlarge(baseline.inputs)), edit), cost(baseline, edit)
    within(large[0] / small[0], 12, "times", "the time")
    within(large[1] / small[1], 12, "times", "the memory")
