import subprocess
import sys

import numpy as np

from whitsim.model.engine import projection


def test_commands_that_run_no_fishery_do_not_load_numba(tmp_path):
    script = """
import sys
from whitsim.cli import main

for arguments in (["--help"], ["--version"], ["run", "--help"], ["fit", "--help"], ["new", sys.argv[1]]):
    sys.argv[1:] = arguments
    try:
        main()
    except SystemExit as ended:
        assert not ended.code
assert "numba" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script, tmp_path / "new"], check=True, capture_output=True)
    assert (tmp_path / "new").is_dir()


def test_running_out_of_memory_is_one_line(command, monkeypatch):
    monkeypatch.setattr(projection, "aligned", lambda *_: np.empty(2**58))
    status, output, errors = command("run")
    assert (status, output, len(errors.splitlines())) == (2, "", 1)
    assert "ran out of memory" in errors
