import os
import shutil
import tempfile
from pathlib import Path

import numba
import pytest
from hypothesis import HealthCheck, settings

import whitsim
from tests.support.cases import FOUR_BAYS, finely_sliced, plain, run
from whitsim.model.engine.projection import compiled_loop

os.environ["QT_QPA_PLATFORM"] = "offscreen"

settings.register_profile(
    "quick", derandomize=True, max_examples=40, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


@pytest.hookimpl(tryfirst=True)
def pytest_sessionstart():
    """The engine is compiled before any worker starts, and no test hears of it."""
    if not numba.config.DISABLE_JIT:
        run(plain())


@pytest.fixture(autouse=True)
def _one_signature():
    """An array of another type or layout, or a read-only one, would have the user wait for the engine again."""
    compiled = {} if numba.config.DISABLE_JIT else compiled_loop().dispatcher.overloads
    before = len(compiled)
    yield
    assert len(compiled) == before, "the engine was compiled for a second set of argument types"


def pytest_collection_modifyitems(items):
    """The longest goes first, so that no core is left alone with it at the end."""
    items.sort(key=lambda item: item.path.name != "test_wandering.py")


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """The user's own folder, empty, so that no test meets or disturbs real preferences or work."""
    folder = Path(tempfile.mkdtemp(prefix="home", dir=tmp_path_factory.getbasetemp()))
    monkeypatch.setenv("WHITSIM_HOME", str(folder))
    return folder


@pytest.fixture(scope="session")
def four_bays():
    return whitsim.load(FOUR_BAYS / "fishery")


@pytest.fixture(scope="session")
def exact_four_bays(four_bays):
    """Its expected figures are of the report's exact slices."""
    return finely_sliced(four_bays, 128)


@pytest.fixture
def folder(tmp_path):
    """A copy of the four bays fishery, to edit."""
    return shutil.copytree(FOUR_BAYS / "fishery", tmp_path / "fishery")
