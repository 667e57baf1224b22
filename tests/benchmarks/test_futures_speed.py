"""Futures of 22 years on the baseline: the run, and then the yearly bands of the four standard series."""

import subprocess
import sys
import timeit

import pytest

from whitsim import Strategy
from whitsim.evaluation.bands import bands
from whitsim.model.horizon import projected
from whitsim.model.outcome import simulate
from whitsim.model.replicates.ensemble import run_futures
from whitsim.model.variables import standard_series

FUTURE = {"from": "1998-07"}
HARVEST_RULE = {"kind": "harvest_rule", "trigger": 1.2, "limit": 0.4}
RACE = {"kind": "quota", "tonnes": 450, "sectors": ["commercial"], **FUTURE}
SPREAD = {"kind": "quota", "tonnes": 700, "mode": "spread", **FUTURE}
BAG = {"kind": "bag_limit", "fish": 10, **FUTURE}


def limit(mm):
    return {"kind": "size_limit", "mm": mm, **FUTURE}


STRATEGIES = {
    "no change": ([], 3),
    "a closure": ([{"kind": "closure", "cells": [5, 7], "months": [5], "displacement": 0.5, **FUTURE}], 3),
    "320 mm": ([limit(320)], 3),
    "400 mm": ([limit(400)], 3),
    "a race quota": ([RACE], 12),
    "a spread quota": ([SPREAD], 20),
    "a harvest rule on effort": ([HARVEST_RULE | {"maximum": 1}], 16),
    "a harvest rule on quota": ([HARVEST_RULE | {"control": "quota", "maximum": 800}], 16),
    "a bag, 320 mm and a race quota": ([BAG, limit(320), RACE], 20),
    "a bag, 360 mm and a race quota": ([BAG, limit(360), RACE | {"tonnes": 300}], 20),
    "a bag, 360 mm and a spread quota": ([BAG, limit(360), SPREAD | {"tonnes": 450}], 20),
}


def seconds(baseline, rules, replicates, repeat):
    fishery = projected(baseline, 22)

    def work():
        futures = run_futures(simulate(fishery, Strategy("test", rules)), replicates, seed=1)
        return [bands(futures, variable, fishery.cells.chosen(), "year") for variable in standard_series(fishery)]

    return min(timeit.repeat(work, number=1, repeat=repeat))


@pytest.mark.parametrize("name", STRATEGIES)
def test_a_thousand_futures(baseline, within_floors, name):
    rules, budget = STRATEGIES[name]
    within_floors(seconds(baseline, rules, 1000, repeat=4), budget)


@pytest.mark.parametrize("name", ["no change", "a race quota"])
def test_ten_times_the_futures(baseline, within, name):
    few, many = (seconds(baseline, STRATEGIES[name][0], replicates, repeat=3) for replicates in (1000, 10_000))
    within(many / few, 11, "times", f"{few:.2f} s to {many:.2f} s")


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory as Linux gives it")
@pytest.mark.parametrize(("replicates", "budget"), [(1000, 500), (10_000, 1500)])
@pytest.mark.parametrize("name", ["no change", "a race quota"])
def test_peak_memory(within, name, replicates, budget):
    """Of a whole process that runs the futures and builds the monthly table."""
    script = (
        f"import whitsim; strategy = whitsim.Strategy('test', {STRATEGIES[name][0]});"
        f"whitsim.simulate(whitsim.load(), strategy, years=22, replicates={replicates}).monthly;"
        "print(next(line.split()[1] for line in open('/proc/self/status') if line.startswith('VmHWM')))"
    )
    kibibytes = int(subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout)
    within(kibibytes * 1024 / 1e6, budget, "MB")
