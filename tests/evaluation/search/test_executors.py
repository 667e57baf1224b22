"""The same numbers wherever the runs are done. Every cluster and socket here is the test's own, on loopback."""

import pickle
import socket
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import distributed
import pytest
from typer.testing import CliRunner

import whitsim
from tests.support.searches import EFFORT, steady, strategy
from whitsim import rank, solve, sweep
from whitsim.cli.commands import app
from whitsim.errors import InputError
from whitsim.evaluation.search import executors, workers
from whitsim.evaluation.search.data import SearchProblem, cheap_metrics
from whitsim.evaluation.search.executors import Processes
from whitsim.evaluation.search.workers import RunTask, run_task

FISHERY = steady()
QUESTION = SearchProblem.of(whitsim.Project(FISHERY, years=2, replicates=30), EFFORT)
TASKS = [
    replace(RunTask.of(QUESTION, ["catch"]), strategy=strategy({"kind": "effort", "factor": each})) for each in range(6)
]


def searched(executor):
    quota, how = strategy({"kind": "quota", "tonnes": 50}), {"years": 2, "replicates": 30, "executor": executor}
    return [
        sweep(FISHERY, quota, {"tonnes": [20, 60]}, **how).figures,
        solve(FISHERY, strategy({"kind": "bag_limit", "fish": 1}), "fish=0:2", "eggs >= 35% in 80%", **how).figures,
        rank(FISHERY, EFFORT, "catchability", **how).figures,
    ]


@pytest.fixture(scope="module")
def expected():
    return searched(None)


@pytest.fixture(scope="module")
def local_cluster():
    private = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        processes=False,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address=None,
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs=private,
    ) as made:
        yield made


def test_threads_give_the_same_numbers(expected):
    with ThreadPoolExecutor(3) as executor:
        assert searched(executor) == expected


def test_a_dask_cluster_gives_the_same_numbers(local_cluster, expected):
    with executors.cluster(local_cluster.scheduler_address) as executor:
        assert searched(executor) == expected
    assert local_cluster.scheduler.n_tasks >= sum(len(each.get("points", ())) for each in expected)


def test_the_command_sweeps_on_the_scheduler(local_cluster, tmp_path):
    whitsim.save_project(whitsim.Project(FISHERY, [EFFORT], years=2, replicates=30, chosen=0), tmp_path / "a.whitsim")
    before, line = (
        local_cluster.scheduler.n_tasks,
        ["sweep", str(tmp_path / "a.whitsim"), "--vary", "factor=0.5,1", "--json"],
    )
    here, there = (
        CliRunner().invoke(app, [*line, *more]).stdout
        for more in ([], ["--scheduler", local_cluster.scheduler_address])
    )
    assert '"factor": 0.5' in here
    assert here == there
    assert local_cluster.scheduler.n_tasks > before


def test_a_cluster_with_another_version_is_refused(local_cluster, monkeypatch):
    monkeypatch.setattr(executors, "__version__", "0.0")
    with pytest.raises(InputError, match=r"need WhitSim 0\.0"), executors.cluster(local_cluster.scheduler_address):
        pass


def test_a_worker_s_address_is_refused(local_cluster):
    with pytest.raises(InputError, match="not the scheduler"), executors.cluster(local_cluster.workers[0].address):
        pass


def test_a_scheduler_that_does_not_answer_is_reported(monkeypatch):
    monkeypatch.setattr(executors, "PATIENCE_SECONDS", 0.2)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        with pytest.raises(InputError, match="no Dask scheduler answered"), executors.cluster(address):
            pass


def test_a_missing_dask_says_how_to_install_it(local_cluster, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"whitsim\[dask\]"), executors.cluster(local_cluster.scheduler_address):
        pass


def test_tasks_and_results_are_small_and_a_worker_builds_the_fishery_once():
    task = RunTask.of(QUESTION, [each.name for each in cheap_metrics(QUESTION)])
    first, second = (pickle.loads(pickle.dumps(each)) for each in (task, TASKS[1]))
    assert first.packed.unpack() is second.packed.unpack() is not QUESTION.fishery
    assert max(len(pickle.dumps(each)) for each in (task, run_task(first))) < 6_000


@pytest.fixture
def pools(monkeypatch):
    """The pools of processes that searches start, which they do at once and with one process."""
    made = []

    class Watched(Processes):
        def __init__(self, count):
            super().__init__(count)
            self.futures = []
            made.append(self)

        def submit(self, *arguments):
            self.futures.append(super().submit(*arguments))
            return self.futures[-1]

    monkeypatch.setattr(workers, "Processes", Watched)
    monkeypatch.setattr(workers, "WORTH_PROCESSES", 0)
    monkeypatch.setattr(workers, "usable_cores", lambda: 2)
    return made


def test_a_process_joins_in_and_the_work_of_one_that_dies_is_done_again(pools):
    def progress(_):
        # The first task readies the process, and the second is its own; it dies before the third.
        for pool in pools:
            while not pool.futures[-1].done():
                time.sleep(0.01)
            if len(pool.futures) == 2:
                pool.started[0].kill()

    with workers.Workers(QUESTION, None, progress) as team:
        assert team.run(TASKS) == list(map(run_task, TASKS))
    assert [future.exception() is None for future in pools[0].futures] == [True, True, False]


def test_cancelling_stops_the_processes(pools):
    def cancel(_):
        if pools:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), workers.Workers(QUESTION, None, cancel) as team:
        team.run(TASKS)
    assert pools[0].started[0].returncode not in (None, 0)
