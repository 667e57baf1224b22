import pytest

from tests.gui.test_wandering import wandered


@pytest.mark.parametrize("seed", [1, 2])
def test_thousands_of_random_acts_leave_memory_steady(seed, tmp_path):
    # The first half fills caches.
    _, half, _, last = wandered(seed, 2400, tmp_path, "--loaded")
    assert last["widgets"] <= half["widgets"] + 20
    assert last["megabytes"] < half["megabytes"] + 30
