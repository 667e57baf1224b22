import dataclasses
import errno
import json
import os
import subprocess
import sys
import zipfile

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import whitsim
from tests.support.cases import FOUR_BAYS, finely_sliced

SAMPLE = FOUR_BAYS.parent / "formats" / "project_format_1.whitsim"
EXPECTED = pd.read_csv(FOUR_BAYS / "expected_yearly.csv").groupby("strategy").catch_t.sum()


def strategy(name):
    return whitsim.load_strategy(FOUR_BAYS / "strategies" / f"{name}.toml")


@pytest.fixture
def project(four_bays):
    return whitsim.Project(four_bays, [strategy("closure"), strategy("quota")], "For the workshop", chosen=1)


@pytest.fixture
def saved(project, tmp_path):
    whitsim.save_project(project, tmp_path / "bays.whitsim")
    return tmp_path / "bays.whitsim"


def rewritten(path, part, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts[part] = change(parts.get(part))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            if content is not None:
                archive.writestr(name, content)
    return path


def test_a_stored_project_of_format_1_opens_whole(four_bays):
    project = whitsim.load_project(SAMPLE)
    assert project.fishery.inputs.effort == four_bays.inputs.effort
    assert whitsim.simulate(project.fishery, project.current).monthly.catch_t.sum() == pytest.approx(
        EXPECTED["quota"], rel=1e-3
    )
    assert [each.name for each in project.strategies] == ["closure", "quota"]
    assert (project.notes, project.strategies[0].notes, project.overlaid) == (
        "Invented.\nFor tests.",
        "Both reefs",
        {"closure"},
    )
    assert project.before_edits.settings.natural_mortality == 0.4
    assert (project.fishery.observed.catch_t[0, 0, 0], project.fishery.observed.age_counts[1, 1, 0, 3]) == (12.5, 40)
    assert json.loads(project.fishery.inputs.areas)["features"][0]["properties"] == {"area": "A", "cell": 1}


def test_a_stored_project_with_futures_opens_whole_and_gives_the_projection_it_gave(tmp_path):
    stored = SAMPLE.with_stem("project_format_1_futures")
    project = whitsim.load_project(stored)
    assert (project.years, project.replicates, project.seed, project.current.name) == (3, 12, 5, "Bag and slot")
    (quota, effort), (bag, slot) = (each.rules for each in project.strategies)
    assert (quota.fleet, quota.maximum, quota.max_change, quota.mode) == ("handline_whiting", 300, 0.15, "spread")
    assert (effort.indicator, bag.fish, bag.dispersion, bag.trips, slot.mm) == ("eggs", 5, 0.7, 1.5, 450)
    given, fleet = project.fishery.settings, project.fishery.inputs.fleets[2]
    assert (given.steepness, given.survey_sd, given.status_basis, given.limit_eggs) == (0.85, 0.2, "msy", 0.25)
    assert (fleet.release_mortality, fleet.smallest_mm, fleet.creep) == (0.1, 220, 0.01)
    whitsim.save_project(project, tmp_path / "again.whitsim")
    again = whitsim.load_project(tmp_path / "again.whitsim")
    assert (again.strategies, again.horizon, again.fishery.settings) == (project.strategies, project.horizon, given)
    with zipfile.ZipFile(stored) as archive, archive.open("results/summary.csv") as part:
        then = pd.read_csv(part)
    now = whitsim.simulate(finely_sliced(again.fishery, 2048), again.current).summary()
    figures = ["baseline", "strategy"]
    assert now[figures].to_numpy() == pytest.approx(then[figures].to_numpy(), rel=1e-4)


@settings(max_examples=10)
@given(notes=st.text(st.characters(exclude_categories=["Cc", "Cs", "Cf", "Cn", "Co"]) | st.just("\n")))
def test_a_saved_project_reads_back_the_same(four_bays, tmp_path, notes):
    project = whitsim.Project(four_bays, [dataclasses.replace(strategy("closure"), notes=notes)], notes)
    whitsim.save_project(project, tmp_path / "bays.whitsim")
    read = whitsim.load_project(tmp_path / "bays.whitsim")
    assert (read.fishery.inputs, read.strategies, read.notes) == (four_bays.inputs, project.strategies, project.notes)


def test_a_project_holds_its_last_results_as_plain_tables(saved):
    with zipfile.ZipFile(saved) as archive:
        assert pd.read_csv(archive.open("results/monthly.csv")).catch_t.sum() == pytest.approx(
            EXPECTED["quota"], rel=1e-3
        )


@pytest.mark.parametrize("name", ["fishery", "fishery.xlsx"])
def test_an_exported_fishery_keeps_its_observations_and_map(tmp_path, name):
    fishery = whitsim.load(SAMPLE)
    whitsim.save_fishery(fishery, tmp_path / name)
    assert whitsim.load(tmp_path / name).inputs == fishery.inputs


def test_strategies_get_names_of_their_own(four_bays):
    project = whitsim.Project(four_bays, [whitsim.Strategy(name) for name in ("Baseline", "Cut", "Cut")])
    assert [each.name for each in project.strategies] == ["Baseline 2", "Cut", "Cut 2"]


def newer(manifest):
    return json.dumps(json.loads(manifest) | {"format": 2, "something_new": 1})


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: path.write_bytes(path.read_bytes()[:-200]), ": the file is damaged or cut short"),
        (
            lambda path: path.write_bytes(path.read_bytes()[:900] + b"0000" + path.read_bytes()[904:]),
            ": the file is damaged",
        ),
        (lambda path: path.write_bytes(b""), ": the file is empty"),
        (lambda path: path.write_text("month,cell"), ": this is not a WhitSim project"),
        (lambda path: rewritten(path, "manifest.json", lambda _: None), ": this is not a WhitSim project"),
        (
            lambda path: rewritten(path, "manifest.json", lambda _: '{"name": "an app"}'),
            ": this is not a WhitSim project",
        ),
        (lambda path: rewritten(path, "manifest.json", newer), ": it is in format 2, from a newer WhitSim"),
        (lambda path: rewritten(path, "strategies/2.toml", lambda _: None), ", strategies/2.toml: "),
        (
            lambda path: rewritten(path, "fishery/fleets.csv", lambda text: text.replace(b"4e-05", b"-4")),
            ", fishery/fleets.csv, row 2, column catchability: must be 0 or more",
        ),
    ],
)
def test_a_cut_foreign_or_newer_project_is_refused_with_the_cause(saved, spoil, message):
    spoil(saved)
    with pytest.raises(whitsim.InputError) as raised:
        whitsim.load_project(saved)
    assert str(raised.value).startswith(f"{saved}{message}")


def test_a_zip_that_would_unpack_past_the_limit_is_refused_unopened(saved, monkeypatch):
    with (
        zipfile.ZipFile(saved, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("fishery/catch.csv", "w") as part,
    ):
        for _ in range(26):
            part.write(bytes(10_000_000))
    monkeypatch.delattr(zipfile.ZipFile, "extractall")
    with pytest.raises(whitsim.InputError, match="it would unpack to more than the limit of 250 MB"):
        whitsim.load_project(saved)


def test_a_save_that_is_killed_midway_leaves_the_old_file_whole(saved):
    before = saved.read_bytes()
    script = """
import os, sys, zipfile, whitsim
write = zipfile.ZipFile.write
zipfile.ZipFile.write = lambda self, path, name: os._exit(9) if name.endswith("growth.csv") else write(self, path, name)
whitsim.save_project(whitsim.Project(whitsim.load(sys.argv[1])), sys.argv[1])
"""
    assert subprocess.run([sys.executable, "-c", script, saved]).returncode == 9
    assert saved.read_bytes() == before


@pytest.mark.parametrize(
    ("owner", "step", "number", "message"),
    [
        (zipfile.ZipFile, "write", errno.ENOSPC, "no space left"),
        (os, "fsync", errno.ENOSPC, "no space left"),
        (zipfile.ZipFile, "__init__", errno.EROFS, "read-only"),
        (os, "replace", errno.EACCES, "open in another program"),
    ],
)
def test_a_full_read_only_or_locked_place_leaves_the_old_file_whole(
    project, saved, monkeypatch, owner, step, number, message
):
    def fail(*_, **__):
        raise OSError(number, os.strerror(number))

    before = saved.read_bytes()
    monkeypatch.setattr(owner, step, fail)
    with pytest.raises(whitsim.InputError, match=message):
        whitsim.save_project(dataclasses.replace(project, notes="New"), saved)
    assert [(path, path.read_bytes()) for path in saved.parent.iterdir()] == [(saved, before)]


@pytest.mark.parametrize(
    ("table", "row", "message"),
    [
        (
            "catch",
            "month,cell,fleet,catch_t\n2000-07,1,trawl,5",
            "catch.csv, row 2, column fleet: unknown fleet 'trawl'",
        ),
        (
            "age_samples",
            "month,cell,sex,age,count\n1999-07,1,F,3,5",
            "age_samples.csv, row 2, column month: July 1999 is outside",
        ),
    ],
)
def test_observations_are_checked_like_any_table(folder, table, row, message):
    (folder / f"{table}.csv").write_text(row)
    with pytest.raises(whitsim.InputError, match=message):
        whitsim.load(folder)


def test_a_read_only_file_is_not_replaced(project, saved, monkeypatch):
    # Simulated, since nothing is read-only to an administrator.
    monkeypatch.setattr(os, "access", lambda *_: False)
    with pytest.raises(whitsim.InputError, match="the file is read-only"):
        whitsim.save_project(project, saved)


def test_notes_pasted_with_control_characters_do_not_lock_the_project(project, saved):
    pasted = "From a PDF: recruit\x02ment\x07\nand\x00 so on\x1a"
    whitsim.save_project(dataclasses.replace(project, notes=pasted), saved)
    assert whitsim.load_project(saved).notes == pasted
