"""Sweeps of the baseline's futures, and how far they gain from more cores."""

import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import whitsim
from whitsim import sweep
from whitsim.evaluation.search.executors import usable_cores


def seconds(baseline, rule, vary, replicates, executor=None):
    strategy, began = whitsim.Strategy("Swept", [{"from": "1998-07", **rule}]), time.perf_counter()
    sweep(baseline, strategy, vary, years=22, replicates=replicates, executor=executor)
    return time.perf_counter() - began


def test_a_point_of_an_effort_sweep_with_1000_futures(baseline, within_floors):
    within_floors(seconds(baseline, {"kind": "effort", "factor": 1}, {"factor": "0.5:1.5:0.1"}, 1000) / 12, 8)


@pytest.mark.skipif(usable_cores() < 2, reason="there is only one core")
def test_a_quota_sweep_on_the_local_cores_against_one(baseline, within):
    asked = baseline, {"kind": "quota", "tonnes": 600}, {"tonnes": "400:850:30"}, 500
    with ThreadPoolExecutor(1) as one, ThreadPoolExecutor(usable_cores()) as many:
        alone, threads, local = (seconds(*asked, executor) for executor in (one, many, None))
    within(local / alone, 0.9, "times", f"one core {alone:.1f} s, threads {threads:.1f} s, local {local:.1f} s")
