"""Compiling and caching, tried on a small function so that it takes a moment; and the loop as plain Python."""

import errno
import importlib.util
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numba
import pytest
from numba.core import caching

from tests.support.cases import catch_only, run
from whitsim.evaluation.search.executors import Processes
from whitsim.model.engine import loading
from whitsim.model.engine.projection import compiled_loop

ROOT = Path(__file__).parents[2]
SMALL = """
from whitsim.model.engine.compiling import compiled_and_cached

@compiled_and_cached
def double(number):
    return 2 * number
"""
pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Gives the small function as a new start of the program would have it."""
    monkeypatch.setattr(loading, "is_kept", True)
    (tmp_path / "small.py").write_text(SMALL)

    def start():
        spec = importlib.util.spec_from_file_location("small", tmp_path / "small.py")
        module = importlib.util.module_from_spec(spec)
        monkeypatch.setitem(sys.modules, "small", module)
        spec.loader.exec_module(module)
        return module.double

    return start


def said_by(double, capsys):
    assert double(21) == 42
    output, errors = capsys.readouterr()
    assert output == ""
    return errors.splitlines()


def cache_files(double):
    return sorted(Path(double.dispatcher.stats.cache_path).glob("small.double_*"))


def test_it_is_compiled_once_with_one_line_on_standard_error(start, capsys):
    (line,) = said_by(start(), capsys)
    assert "only once" in line
    assert said_by(start(), capsys) == []


def test_threads_compile_it_once(start, capsys):
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(start(), range(4))) == [0, 2, 4, 6]
    assert len(capsys.readouterr().err.splitlines()) == 1


def test_processes_compile_it_once(start, tmp_path):
    command = [sys.executable, "-c", "import small; print(small.double(21))"]
    settings = os.environ | {"PYTHONPATH": os.pathsep.join([str(ROOT), str(tmp_path)])}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    processes = [subprocess.Popen(command, env=settings, **pipes) for _ in range(2)]
    outputs, errors = zip(*(process.communicate() for process in processes), strict=True)
    assert outputs == ("42\n", "42\n")
    assert "".join(errors).count("can take a minute") == 1


def test_changed_source_is_compiled_again_and_its_old_files_go(start, capsys, monkeypatch):
    said_by(double := start(), capsys)
    old = cache_files(double)
    monkeypatch.setattr(loading, "fingerprint", lambda: "changed")
    double = start()
    assert len(said_by(double, capsys)) == 1
    assert len(cache_files(double)) == len(old)
    assert not set(cache_files(double)) & set(old)


def test_every_function_that_is_compiled_is_in_the_fingerprint(monkeypatch):
    compiled_loop()
    engine = [module for name, module in sys.modules.items() if name.startswith("whitsim.model.engine.")]
    functions = [each.py_func for module in engine for each in vars(module).values() if hasattr(each, "py_func")]
    read = set()
    monkeypatch.setattr(Path, "read_bytes", lambda path: read.add(path) or b"")
    loading.fingerprint()
    assert functions
    assert {Path(each.__code__.co_filename) for each in functions} <= read


@pytest.mark.parametrize("ending", [".nbi", ".nbc"])
@pytest.mark.parametrize("damage", [lambda old: old[:40], lambda old: old[:900] + b"\xcc" * 64 + old[964:]])
def test_a_damaged_file_is_replaced(start, capsys, ending, damage):
    said_by(double := start(), capsys)
    (path,) = (each for each in cache_files(double) if each.suffix == ending)
    path.write_bytes(damage(path.read_bytes()))
    assert len(said_by(start(), capsys)) == 1
    assert said_by(start(), capsys) == []


def test_a_full_folder_is_explained_and_the_function_still_runs(start, capsys, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(caching.IndexDataCacheFile, "_save_data", refuse)
        assert "(no space left on device)" in said_by(start(), capsys)[1]
    assert [len(said_by(start(), capsys)) for _ in range(2)] == [1, 0]


def test_with_nowhere_to_write_it_says_so_and_a_search_starts_no_processes(start, capsys, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError(errno.EACCES, "Permission denied")

    # Permissions would not stop root, nor anyone on Windows.
    monkeypatch.setattr(os, "makedirs", refuse)
    (line,) = said_by(start(), capsys)
    assert "at every start" in line
    with Processes(1) as processes:
        assert processes.started == []


def tiny_run():
    quota, limit = {"kind": "quota", "tonnes": 30, "mode": "spread"}, {"kind": "size_limit", "mm": 330}
    outcome = run(catch_only((20, 60, 50), natural_mortality=1.2, plus_age=49, slices=8), quota, limit)
    return [*outcome.catch_t.ravel(), *outcome.spawning_biomass_t.ravel()]


def test_the_loop_as_plain_python_gives_the_same():
    script = "from tests.model.test_compiling import *; print(json.dumps([tiny_run(), repr(compiled_loop())]))"
    settings = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    figures, loop = json.loads(subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, env=settings))
    assert loop.startswith("<function run_years")
    assert min(figures) > 0
    assert figures == pytest.approx(tiny_run(), rel=1e-9)
