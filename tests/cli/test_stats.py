import json
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from typer.main import get_command

from tests.support.cases import FOUR_BAYS
from tests.test_docs import page_text
from whitsim import Analysis, stats
from whitsim.cli.commands import app

PAGE = page_text("statistics.md")


@pytest.fixture
def whitsim(command):
    """Runs a line beside two invented files."""
    random = np.random.default_rng(5)
    length = random.uniform(250, 450, 40).round()
    fish = {"length": length, "weight": 4e-6 * length**3 * random.lognormal(0, 0.1, 40), "sex": ["F", "M"] * 20}
    pd.DataFrame(fish | {"age": length // 80, "second_age": length // 75}).to_csv("fish.csv", index=False)
    days = random.uniform(80, 120, 36)
    months = {"month": pd.period_range("2001-01", periods=36, freq="M"), "catch": days * random.uniform(9, 12, 36)}
    pd.DataFrame(months | {"days": days, "gear": "line"}).to_csv("landings.csv", index=False)
    return lambda line: command(*shlex.split(line))


def test_every_command_has_an_example_that_runs(whitsim):
    examples = re.findall(r"^whitsim (stats (\w+) .*)$", PAGE, re.MULTILINE)
    names = set(get_command(app).commands["stats"].commands)
    assert {name for _, name in examples} == names == set(stats.__all__)
    for line, _ in examples:
        status, output, errors = whitsim(line)
        assert (status, errors) == (0, ""), line
        assert len(output.splitlines()) > 8


def test_the_python_example_runs_and_every_name_is_documented(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1], names)
    assert "deterministic" in names["found"].meaning
    assert [name for name in [*stats.__all__, *vars(Analysis)] if name[0] != "_" and f"`{name}" not in PAGE] == []


def test_json_is_one_object_at_full_precision_beside_a_saved_workbook(whitsim):
    status, output, _ = whitsim("stats regress fish.csv --y WEIGHT --x length --json --out fit.xlsx")
    fish = pd.read_csv("fish.csv")
    found = json.loads(output)
    expected = [*np.polyfit(fish.length, fish.weight, 1), fish.length.corr(fish.weight) ** 2]
    assert status == 0
    assert [found["slope"], found["intercept"], found["r_squared"]] == pytest.approx(expected, rel=1e-12)
    cells = [cell for sheet in openpyxl.load_workbook("fit.xlsx") for row in sheet.values for cell in row]
    assert pytest.approx(found["slope"]) in cells


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("describe fish.csv --y lenght", "fish.csv: unknown column 'lenght'; did you mean 'length'?"),
        ("describe fish.csv --y sex", "fish.csv, row 2, column sex: 'F' is not a number"),
        ("describe none.csv --y sex", "none.csv: there is no such file"),
        ("anova fish.csv --y age --y length --by sex", "--y: it is given twice, as 'age' and 'length'"),
        ("forecast landings.csv --y catch --ahead 0", "landings.csv, --ahead: it must be a whole number from 1"),
        ("anova landings.csv --y catch --by gear --out new.xlsx", "landings.csv: gear is constant at line"),
        ("describe fish.csv --y age --out fish.csv", "fish.csv: this holds the data"),
        ("trends --last-year 1998", "--last-year: 1998 is not a whole calendar year"),
    ],
)
def test_bad_input_exits_with_one_message_and_writes_nothing(whitsim, line, message):
    status, output, errors = whitsim(f"stats {line}")
    assert (status, output, errors.count("\n")) == (2, "", 1)
    assert errors.startswith(message)
    assert sorted(path.name for path in Path().iterdir()) == ["fish.csv", "landings.csv"]


def test_the_toolbox_loads_no_heavy_library_until_it_is_used():
    code = "import sys, whitsim.cli.commands; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"pandas", "statsmodels", "scipy.stats", "scipy.optimize", "numba"} & set(loaded)


def test_a_runs_own_files_are_known_to_be_simulated(whitsim):
    assert whitsim(f"run {shlex.quote(str(FOUR_BAYS / 'fishery'))} --out run")[0] == 0
    shutil.copy("run/yearly.csv", "run/survey.csv")
    marks = [
        json.loads(whitsim(f"stats anova run/{name}.csv --y catch_t --by cell --json")[1])["p_caution"]
        for name in ("yearly", "survey")
    ]
    assert [mark == "not valid: deterministic run" for mark in marks] == [True, False]
