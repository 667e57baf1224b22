import tracemalloc

import numpy as np
import psutil
import pytest

from tests.support.cases import run_on, spawning
from whitsim import InputError
from whitsim.model import engine
from whitsim.model.replicates import ensemble
from whitsim.model.replicates.ensemble import run_futures
from whitsim.model.variables import CATCH, EXPLOITATION_RATE

QUOTA = {"kind": "quota", "tonnes": 900}


@pytest.fixture(scope="module")
def single():
    return run_on(spawning(cells=8), 10, QUOTA)


@pytest.mark.parametrize("rules", [[], [QUOTA]])
def test_futures_that_will_not_fit_are_refused_before_any_is_run(rules, monkeypatch):
    single = run_on(spawning(cells=8), 10, *rules)
    monkeypatch.setattr(ensemble, "free_memory", lambda: 300_000_000)
    monkeypatch.setattr(engine, "project", None)
    with pytest.raises(
        InputError, match=r"100,000 futures need about .* GB of memory, and 0.3 GB is free; ask for at most"
    ):
        run_futures(single, 100_000, 1)


def test_running_out_all_the_same_is_one_message(single, monkeypatch):
    def run_out(*_, **__):
        raise MemoryError

    monkeypatch.setattr(engine, "project", run_out)
    with pytest.raises(InputError, match="it ran out; ask for fewer futures"):
        run_futures(single, 10, 1)


def test_many_futures_are_kept_to_seven_figures_in_the_room_that_was_estimated(single):
    tracemalloc.start()
    many = run_futures(single, 1500, 1)
    kept = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert 0.8 < kept / (1500 * ensemble.bytes_per_future(single.history.model, 1500, False)) < 1
    assert kept < 1500 * 120 * 8 * 28
    few, cells = run_futures(single, 5, 1), single.fishery.cells.chosen()
    for variable in (CATCH, EXPLOITATION_RATE):
        np.testing.assert_allclose(
            variable.series(many, cells, "year")[:, :5], variable.series(few, cells, "year"), 1e-6
        )


def test_the_free_memory_is_at_most_the_computers():
    assert 0 < ensemble.free_memory() <= psutil.virtual_memory().total
