import json
import re
import shlex
import sys
from pathlib import Path

import pandas as pd
import pytest

import whitsim
from tests.support.searches import EFFORT, eggs_share, steady
from tests.test_docs import example, page_text
from whitsim.evaluation.search.parameters import PARAMETERS

PAGE = page_text("search.md")
GIVEN = "steady --strategy effort.toml"


@pytest.fixture
def search(command, tmp_path):
    """Runs a command line beside a small fishery and a strategy, and gives its exit status, output and errors."""
    whitsim.save_fishery(steady(), tmp_path / "steady")
    whitsim.save_strategy(EFFORT, tmp_path / "effort.toml")
    return lambda line: command(*shlex.split(line))


def test_sweep_saves_a_row_for_each_point_with_every_cheap_metric(search):
    status, output, errors = search(f"sweep {GIVEN} --vary factor=0.5,1 --years 3 --replicates 5 --out out")
    table = pd.read_csv("out/sweep.csv")
    assert (status, errors) == (0, "")
    assert "Saved out" in output
    assert table.factor.tolist() == [0.5, 1]
    assert {"catch", "catch.se", "catch.change", "catch_change", "under_limit_ever"} <= set(table)
    assert table.catch_change.between(0, 1).all()


def test_solve_saves_what_it_finds_and_no_earlier_answer_is_left_behind(search):
    line = f"solve {GIVEN} --vary factor=0.9:1 --years 36 --term long --out out --save found.whitsim --json --goal"
    figures = json.loads(search(f"{line} 'eggs >= 40%'")[1])
    found = whitsim.load_strategy("out/found.toml")
    assert eggs_share(found.rules[0].factor) == pytest.approx(0.4, abs=1e-3)
    assert figures["value"] == found.rules[0].factor
    assert whitsim.load_project("found.whitsim").strategies == (EFFORT, found)
    again = line.replace("effort.toml", "out/found.toml").replace("--years 36", "--years 1")
    assert search(f"{again} 'eggs > 120%'")[0] == 0
    assert not Path("out/found.toml").exists()
    assert whitsim.load_strategy("out/found_earlier_1.toml") == found


def test_progress_is_drawn_only_on_a_terminal(search, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    assert "Ranking" in search("rank steady --vary catchability")[2]


@pytest.mark.parametrize(
    ("line", "said"),
    [
        (f"sweep {GIVEN} --years 1 --vary factor=1,11", "--vary: at factor=11 the strategy is not valid"),
        (f"sweep {GIVEN} --years 1 --vary factor=much", "--vary factor: 'much' is not a number"),
        (f"sweep {GIVEN} --years 1 --vary factor --metric kobe_green", "--metric: 'kobe_green' is a chance"),
        (f"sweep {GIVEN} --years 1 --vary factor --region Cost", "--region: unknown region 'Cost'"),
        (f"sweep {GIVEN} --years 1 --vary factor --out map.gpkg", "map.gpkg: end the name in"),
        ("sweep steady --vary factor", "--strategy: give a strategy"),
        (f"solve {GIVEN} --years 1 --vary factor --goal 'eggs >= 40% in 90%'", "--goal: a share of futures needs"),
        (f"solve {GIVEN} --years 1 --vary factor=0:1 --goal 'quota_uptake >= 1'", "--goal: quota_uptake cannot be"),
        ("rank steady --vary natural_mortality=0:1", "--vary natural_mortality: at 0 the fishery is not valid"),
    ],
)
def test_bad_input_names_its_option(search, line, said):
    status, output, errors = search(line)
    assert (status, output) == (2, "")
    assert errors.startswith(said)


def test_the_examples_of_the_manual_run(search):
    # On the small fishery and over fewer years, to be quick.
    def quick(text):
        return (
            re.sub(r"(years[ =])20", r"\g<1>3", text).replace("1998-07", "2005-01").replace("load()", "load('steady')")
        )

    Path("cut.toml").write_text(quick(example("search.md", "toml")))
    for line in example("search.md", "sh").splitlines():
        assert search(f"{quick(line).removeprefix('whitsim')} steady")[::2] == (0, "")
    assert all(Path(name).exists() for name in ("sweep/sweep.csv", "found.whitsim", "rank.xlsx"))
    names = {}
    exec(quick(example("search.md", "python")), names)
    assert names["swept"].table.catch.tolist() == pytest.approx(pd.read_csv("sweep/sweep.csv").catch[::2].tolist())
    assert [each.name for each in PARAMETERS if f"`{each.name}`" not in PAGE] == []
