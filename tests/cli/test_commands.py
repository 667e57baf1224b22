import gc
import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import whitsim
from tests.support.cases import FOUR_BAYS, edit


def test_run_prints_the_baseline_and_says_what_it_is(command):
    status, output, errors = command("run")
    assert (status, errors) == (0, "")
    assert "King George whiting, July 1976 to June 1998" in output
    assert "reconstruction" in output.lower()


def test_run_compares_a_strategy_and_saves_its_tables(command):
    status, output, _ = command(
        "run", FOUR_BAYS / "fishery", "--strategy", FOUR_BAYS / "strategies/closure.toml", "--out", "out"
    )
    expected = pd.read_csv(FOUR_BAYS / "expected_yearly.csv").groupby("strategy").catch_t.sum()
    assert status == 0
    assert pd.read_csv("out/monthly.csv").catch_t.sum() == pytest.approx(expected["closure"], rel=1e-3)
    line = next(line for line in output.splitlines() if line.startswith("Total catch"))
    assert line.split()[3:] == [
        f"{expected['none'] / 6:.0f}",
        f"{expected['closure'] / 6:.0f}",
        f"−{1 - expected['closure'] / expected['none']:.1%}",
    ]


@pytest.mark.parametrize("name", ["mine", "mine.xlsx"])
def test_new_writes_the_baseline_to_edit(command, name):
    assert command("new", name)[0] == 0
    assert whitsim.load(name).inputs == whitsim.load().inputs


def test_new_never_writes_over_a_users_work(command, folder):
    status, _, errors = command("new", folder)
    assert status == 2
    assert "exists already" in errors
    assert whitsim.load(folder).name == "Four bays (invented)"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nowhere"], "nowhere: there is no such folder or file"),
        (["fishery", "--strategy", "nothing.toml"], "nothing.toml: "),
        (["fishery", "--strategy", "far.toml", "--out", "x.xlsx"], "far.toml, rule 1, cells: unknown cell 14"),
        (["fishery", "--strategy", "far.toml", "--strategy", "far.toml"], "--strategy: give one strategy"),
        (["fishery", "--out", "x.png"], "x.png: results cannot be saved as .png"),
        (["fishery", "--out", "x.txt", "--save", "no/x.whitsim"], f"{Path('no/x.whitsim')}: there is no folder"),
        (["fishery", "--out", ""], "--out: the name is empty"),
        (["x" * 300], "xxxx"),
        (["fishery", "--out", "fishery"], "fishery: this is the fishery itself"),
    ],
)
def test_bad_input_exits_2_with_one_message_and_no_output(command, folder, tmp_path, arguments, message):
    (tmp_path / "far.toml").write_text('[[rules]]\nkind = "closure"\ncells = [14]')
    status, output, errors = command("run", *arguments)
    assert (status, output) == (2, "")
    assert errors.startswith(message)
    assert errors.count("\n") == 1
    assert sorted(path.name for path in tmp_path.iterdir()) == ["far.toml", "fishery"]


def test_the_window_is_not_opened_on_a_bad_fishery(command, folder):
    edit(folder / "fleets.csv", "4e-05", "-4e-05")
    status, _, errors = command("gui", folder)
    gc.enable()
    assert status == 2
    assert "fleets.csv, row 2, column catchability" in errors


def test_run_loads_neither_qt_nor_pandas(tmp_path):
    arguments = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "whitsim",
        "run",
        FOUR_BAYS / "fishery",
        "--out",
        tmp_path / "x.xlsx",
    ]
    imports = subprocess.run(arguments, capture_output=True, text=True, check=True, errors="replace").stderr
    assert "xlsxwriter" in imports
    assert "PySide6" not in imports
    assert "pandas" not in imports


def test_run_saves_a_project_and_runs_it_again(command):
    strategies = FOUR_BAYS / "strategies"
    first = command("run", FOUR_BAYS / "fishery", "--strategy", strategies / "quota.toml", "--save", "bays.whitsim")
    assert first[1] == f"{command('run', 'bays.whitsim')[1]}\nSaved bays.whitsim\n"
    for _ in range(2):
        command("run", "bays.whitsim", "--strategy", strategies / "closure.toml", "--save", "bays.whitsim")
    assert [each.name for each in whitsim.load_project("bays.whitsim").strategies] == ["quota", "closure"]


def test_a_bad_project_name_is_refused_before_anything_is_written(command, tmp_path):
    status, _, errors = command("run", FOUR_BAYS / "fishery", "--out", "x.txt", "--save", "bays.zip")
    assert (status, errors) == (2, "bays.zip: a project's name must end in .whitsim\n")
    assert not list(tmp_path.iterdir())


def test_results_never_replace_a_fishery_workbook(command, four_bays):
    whitsim.save_fishery(four_bays, "mine.xlsx")
    status, _, errors = command("run", "--out", "mine.xlsx")
    assert status == 2
    assert "this is a fishery workbook" in errors
    assert whitsim.load("mine.xlsx").name == four_bays.name


def test_run_saves_a_map_whose_boundaries_a_script_can_load(command, tmp_path):
    assert command("run", "--out", "map.geojson")[0] == 0
    features = json.loads((tmp_path / "map.geojson").read_text(encoding="utf-8"))["features"]
    assert len(features) == 14 * 22
    one_year = [
        each for each in features if each["geometry"]["type"] != "Point" and each["properties"]["fishing_year"] == 1976
    ]
    (tmp_path / "cells.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": one_year}))
    mapped = whitsim.with_boundaries(whitsim.load(), "cells.geojson", area="name", cell="cell")
    assert "Coffin Bay" in {each["properties"]["area"] for each in json.loads(mapped.inputs.areas)["features"]}


def test_a_projects_report_has_its_notes_and_overlaid_strategies(command, tmp_path):
    assert command("run", FOUR_BAYS.parent / "formats" / "project_format_1.whitsim", "--out", "report.txt")[0] == 0
    report = (tmp_path / "report.txt").read_text(encoding="utf-8")
    assert "For tests." in report
    assert "closure" in report
