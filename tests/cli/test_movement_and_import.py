import json
import shlex
import sys
from pathlib import Path

import pandas as pd
import pytest

import whitsim
from tests.support.tagging import tags_of
from tests.test_docs import example
from whitsim.cli import main

LOGBOOK = "date,cell,gear,target,days,kg\n2001-03-02,1,HL,whiting,2,40\n2001-03-09,1,HL,snapper,3,10\n"


@pytest.fixture
def command(monkeypatch, capsys, tmp_path, four_bays):
    """Runs a line beside the files that the pages name, and gives its exit status, output and errors."""
    monkeypatch.chdir(tmp_path)
    whitsim.save_fishery(four_bays, "my_fishery")
    tags_of((1, 25, 1, 39, 30), (1, 25, 2, 39, 10)).to_csv("tags.csv", index=False)
    Path("mortality.csv").write_text("cell,f,z\n1,0.6,1\n2,0.2,1\n")
    Path("logbook.csv").write_text(LOGBOOK)
    Path("fish.csv").write_text("date,cell,sex,age\n2001-03-02,1,F,2\n2001-03-02,1,U,2\n")

    def call(line):
        monkeypatch.setattr(sys, "argv", shlex.split(line))
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, *capsys.readouterr()

    return call


def test_the_movement_commands_of_the_manual_run(command):
    results = [command(line) for line in example("movement.md", "sh").splitlines()]
    assert [(status, errors) for status, _, errors in results] == [(0, "")] * 3
    figures = json.loads(results[0][1])
    assert {"n", "log_likelihood", "aic", "converged", "warnings", "parameters"} <= set(figures)
    move = {key: figures["movement"][1][key] for key in ("age", "from_cell", "to_cell", "share", "se")}
    assert move == pytest.approx(
        {"age": 33, "from_cell": 1, "to_cell": 2, "share": 0.5, "se": (1 / 30 + 1 / 10) ** 0.5 / 4}
    )
    assert "Table 11.3" in results[1][1]
    assert Path("movement.xlsx").exists()
    assert pd.read_csv("with_tags/provenance.csv").status.tolist() == ["estimated"]


def test_the_import_commands_of_the_manual_run(command):
    assert [command(line)[::2] for line in example("logbooks.md", "sh").splitlines()] == [(0, "")] * 2
    assert pd.read_csv("with_ages/catch.csv").to_numpy().tolist() == [["2001-03", 1, "handline_whiting", 0.05]]
    assert pd.read_csv("with_ages/age_samples.csv").to_numpy().tolist() == [["2001-03", 1, "female", 2, 2]]
    assert Path("ages.xlsx").exists()


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_python_examples_run():
    moved, logged = {}, {}
    exec(example("movement.md", "python"), moved)
    exec(example("logbooks.md", "python"), logged)
    assert moved["result"].figures["n"] == 453
    assert logged["summary"].figures["replaced"][0]["new_effort"] == 3 + 3 * 10 / 60
    assert logged["fishery"].observed.age_counts.sum() == 3


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("fit movement tags.csv", "--mortality: give each cell's mortality"),
        ("fit movement tags.csv --mortality tags.csv", "tags.csv: there is no column for f and z"),
        ("fit movement tags.csv --mortality mortality.csv --ages 33,40", "--ages: fish move once a year"),
        ("fit movement tags.csv --fishery my_fishery --first-year 1950", "--first-year: 1950 is not among"),
        ("fit movement example:tags --save new", "--save: give --fishery"),
        (
            "import logbook logbook.csv my_fishery --out new",
            "logbook.csv: every row is left out (2 with an unknown gear",
        ),
        ("import logbook logbook.csv my_fishery --out my_fishery", "my_fishery: it exists already"),
        ("import logbook logbook.csv my_fishery --name HL=handline", "--name: 'HL=handline' does not say"),
        ("import ages fish.csv my_fishery --unsexed guess --out new", "--unsexed: must be"),
    ],
)
def test_bad_input_gets_one_message_and_writes_nothing(command, line, words):
    status, output, errors = command(f"whitsim {line}")
    assert (status, output) == (2, "")
    assert errors.startswith(words)
    assert not Path("new").exists()
