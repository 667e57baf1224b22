"""The command that rebuilds the shipped fisheries, which calibrates three times."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import whitsim
from tests.support.maps import cells_by_area
from whitsim.model.inputs import TABLES
from whitsim.model.provenance import origins

# Another machine's arithmetic may tip a value across a rounding step: its fourth figure, or a tenth of a day.
RELATIVE_TOLERANCE = 0.002
DAYS_TOLERANCE = 0.11


def test_the_command_reproduces_the_shipped_fisheries(tmp_path):
    command = [sys.executable, "-m", "whitsim.whiting", str(tmp_path / "rebuilt")]
    done = subprocess.run(command, capture_output=True, text=True, cwd=Path(whitsim.__file__).parents[1])
    assert done.returncode == 0, done.stderr
    assert all(words in done.stdout for words in ("Table 8.2", "Table 8.3", "Table 8.4", "594", "eggs in cell 14"))
    assert_alike(whitsim.load(tmp_path / "rebuilt"), whitsim.load(), 0)
    assert_alike(whitsim.load(tmp_path / "rebuilt" / "creep"), whitsim.load("example:creep"), 0)
    # Its effort is worked out from the calibration's rounded values, so it moves with any that tips.
    assert_alike(whitsim.load(tmp_path / "rebuilt" / "present"), whitsim.load("example:present"), RELATIVE_TOLERANCE)


def assert_alike(rebuilt, shipped, effort_tolerance):
    assert origins(rebuilt.inputs) == origins(shipped.inputs)
    assert cells_by_area(rebuilt.inputs) == cells_by_area(shipped.inputs)
    np.testing.assert_allclose(rebuilt.effort, shipped.effort, rtol=effort_tolerance, atol=DAYS_TOLERANCE)
    pairs = [(rebuilt.settings, shipped.settings)]
    for table in TABLES.keys() - {"effort", "provenance"}:
        pairs += zip(rebuilt.inputs.rows(table), shipped.inputs.rows(table), strict=True)
    for new, old in pairs:
        for key, value in old.as_written().items():
            numeric = np.asarray(value).dtype == float
            expected = pytest.approx(value, rel=RELATIVE_TOLERANCE, abs=0) if numeric else value
            assert new.as_written()[key] == expected, (key, old)
