import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import whitsim
from tests.test_docs import example


@pytest.fixture
def fitted(command):
    """Runs the manual's fit on invented fish, and gives its line that uses the fit."""
    age, side = np.repeat(np.arange(1.25, 8), 4), np.resize([-2, -2, 2, 2], 28)
    fish = {"age": age, "length_cm": np.resize([47, 42], 28) * (1 - np.exp(-0.5 * age)) + side, "sex": ["F", "M"] * 14}
    pd.DataFrame(fish).to_csv("fish.csv", index=False)
    fit, use = (shlex.split(line)[1:] for line in example("estimates.md", "sh").splitlines())
    Path(fit[-1]).write_text(command(*fit[:-2])[1], encoding="utf-8")
    return use


def test_the_command_and_python_set_the_same_growth_in_one_region(command, fitted):
    status, output, _ = command(*fitted)
    assert status == 0
    assert re.search(r"Spencer Gulf females +459 → 470", output)
    exec(example("estimates.md", "python"), made := {})
    for fishery in (whitsim.load("my_fishery"), made["fishery"]):
        assert [row.linf for row in fishery.inputs.growth] == pytest.approx(
            [457.3, 408.8, 470, 420, 428.9, 383.7], 1e-4
        )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["growth.json", "--out", "new", "--group", "mael"], "--group: unknown group 'mael'; did you mean 'male'"),
        (["growth.json", "--out", "fish.csv"], "it exists already"),
        (["fish.csv", "--out", "new"], "this is not a fit’s result"),
    ],
)
def test_a_refusal_names_its_cause_and_writes_nothing(command, fitted, arguments, message):
    status, _, errors = command("fit", "use", *arguments)
    assert status == 2
    assert message in errors
    assert not Path("new").exists()
