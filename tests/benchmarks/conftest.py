"""Benchmarks, run on request: `python start.py test tests/benchmarks`. Each fails if it is over its budget."""

import statistics
import timeit

import numpy as np
import psutil
import pytest

import whitsim

_figures = []


@pytest.fixture
def floor():
    """Seconds for an in-place multiply of 14 × 2 × 48 numbers, for 264 months of 1,000 replicates in blocks of 50."""
    # The time varies by a third with where numpy happens to put the block, so take each of its four alignments.
    size = 14 * 2 * 48 * 50
    memory = np.ones(size + 6)
    blocks = [memory[offset : offset + size].reshape(14, 2, 48, 50) for offset in (0, 2, 4, 6)]

    def multiply():
        for block in blocks * 5:
            for _ in range(264):
                np.multiply(block, 0.99999, out=block)

    return statistics.median(timeit.repeat(multiply, number=1, repeat=5))


@pytest.fixture(scope="session")
def baseline():
    return whitsim.load()


@pytest.fixture
def within(request):
    """Records a figure for the closing table, and checks it against its budget."""
    before = psutil.cpu_times()

    def check(figure, budget, unit, remark=""):
        now = psutil.cpu_times()
        # A virtual machine's host can take its cores for others, which slows a long test more than it does a floor.
        stolen, used = (getattr(now, key, 0) - getattr(before, key, 0) for key in ("steal", "user"))
        if stolen > 0.05 * used:
            remark += f", {stolen / (stolen + used):.0%} of the time stolen"
        _figures.append(f"{request.node.name:<62} {figure:8.2f} {unit:<7} (at most {budget}) {remark}")
        assert figure <= budget

    return check


@pytest.fixture
def within_floors(within, floor):
    return lambda seconds, budget: within(
        seconds / floor, budget, "floors", f"{1000 * seconds:.1f} ms, floor {1000 * floor:.0f} ms"
    )


def pytest_terminal_summary(terminalreporter):
    for line in _figures:
        terminalreporter.write_line(line)
