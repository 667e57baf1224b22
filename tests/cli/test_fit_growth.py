import json
import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.support.aged_fish import PUBLISHED, sampled
from tests.test_docs import example, page_text
from whitsim.api import fit

GROWTH = "fit growth fish.csv --age age --length length"


@pytest.fixture
def typed(command):
    """Runs a line beside a file of simulated fish."""
    months, length, limit = sampled(PUBLISHED["Gulf St Vincent females"][0], (100, 50, 50))
    weight = np.random.default_rng(1).normal(1.858e-6 * length**3.2, 0.03 * length - 1)
    fish = {"age": months / 12, "months": months, "length": length, "limit": limit, "weight": weight}
    pd.DataFrame(fish | {"sex": ["F", "M"] * 100}).to_csv("fish.csv", index=False)
    return lambda line: command(*shlex.split(line))


def test_the_examples_run(typed):
    lines = re.findall(r"^whitsim (fit .*)$", page_text("growth.md"), re.MULTILINE)
    assert {line.split()[1] for line in lines} == {"growth", "growth-models", "weight", "fecundity"}
    for line in lines:
        status, output, errors = typed(line)
        assert (status, errors) == (0, ""), line
        assert ("simulated" in output) == ("example:" in line)
    exec(example("growth.md", "python"), {})
    assert Path("weight.xlsx").exists()


def test_json_has_the_fixed_keys_and_agrees_with_python(typed):
    line = 'fit growth fish.csv --age months --age-unit months --length LENGTH --limit limit --where "age<5" --json'
    figures = json.loads(typed(f"{line} --where sex=F --model schnute --case 5")[1])
    fish = pd.read_csv("fish.csv").query("age < 5 and sex == 'F'")
    known = fit.growth(fish["age"], fish["length"], limit=fish["limit"]).figures
    assert (figures["n"], figures["converged"]) == (len(fish), True)
    assert figures["warnings"][0] == f"The filter keeps {len(fish)} of 200 rows."
    assert (figures["log_likelihood"], figures["aic"]) == pytest.approx((known["log_likelihood"], known["aic"]))
    for key in ("estimate", "se"):
        assert figures["parameters"]["kappa"][key] == pytest.approx(known["parameters"]["k"][key], rel=1e-3)


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("--size-limit 3000", "fish.csv, --size-limit: 100% of the fish are under"),
        ("--where sex=X", "fish.csv, --where: unknown sex 'X'"),
        ("--where weigth>1", "did you mean 'weight'"),
        ("--where age>99", "no row meets the filter"),
        ("--where months=30", "fish.csv: "),
        ("--case 2", "--case: only Schnute"),
        ("--limit sex", "is not a number"),
    ],
)
def test_a_failure_is_one_message_and_no_result(typed, more, message):
    status, output, errors = typed(f"{GROWTH} {more} --json --out result.xlsx")
    assert (status, output, Path("result.xlsx").exists()) == (2, "", False)
    assert message in errors
