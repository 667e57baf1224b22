import json
import subprocess
import sys
from pathlib import Path

import pytest

from whitsim.gui.shell.application import show_fault

ROOT = Path(__file__).parents[2]


def wandered(seed, steps, folder, *flags):
    """The memory and widgets after each quarter of a run that must end with no fault and status 0."""
    command = [sys.executable, "-m", "tests.support.wandering", str(seed), str(steps), str(folder), *flags]
    ended = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert ended.returncode == 0, ended.stderr[-4000:]
    return json.loads(ended.stdout)


def test_random_acts_end_with_no_fault_and_no_widget_left_behind(tmp_path):
    """`tests/long` makes thousands."""
    first, *_, last = wandered(3, 400, tmp_path)
    assert last["widgets"] <= first["widgets"] + 20


def test_a_fault_is_shown_and_logged_and_the_project_can_still_be_saved(user, home, tmp_path, choose_file):
    user.menu("Strategy", "New")
    said = user.will_answer("OK")
    with pytest.raises(ZeroDivisionError) as caught:
        _ = 1 / 0
    show_fault(caught.type, caught.value, caught.tb)
    assert "fault of its own" in said[0]
    assert "ZeroDivisionError" in (home / "faults.log").read_text()
    choose_file(tmp_path / "after.whitsim")
    user.menu("File", "Save Project")
    assert (tmp_path / "after.whitsim").exists()
    assert not user.window.document.modified
