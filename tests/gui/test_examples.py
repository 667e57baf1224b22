"""Example projects, and the File menu's commands on a project that has future years."""

import pytest

import whitsim
from whitsim.files.shipped import shipped
from whitsim.model import horizon
from whitsim.model.building import build_fishery
from whitsim.model.editing.rows import with_settings


@pytest.fixture
def ahead(user):
    user.window.document.change("Futures", years=5)
    user.wait()
    return user


def test_an_example_opens_as_a_copy_that_is_saved_elsewhere(user, choose_file, tmp_path):
    def files():
        return {path: path.stat().st_mtime_ns for path in shipped("projects").rglob("*")}

    before, document = files(), user.window.document
    user.menu("File", "Open Example", "Whiting Projected")
    assert (document.path, document.project.replicates) == (None, 1000)
    assert "June 2024, projected to June 2044" in user.window.notice.text()
    assert "not observations or an assessment" in user.window.notice.text()
    choose_file(tmp_path / "mine")
    user.menu("File", "Save Project")
    assert document.path == tmp_path / "mine.whitsim"
    assert files() == before


def test_an_example_asks_before_it_replaces_unsaved_work(ahead):
    said = ahead.will_answer("Cancel")
    ahead.menu("File", "Open Example", "Whiting with 2%")
    assert "Save the changes" in said[0]
    assert ahead.window.document.fishery.name == "Four bays (invented)"


def test_the_users_baseline_is_stored_without_future_years(ahead, home, four_bays):
    document = ahead.window.document
    ahead.will_answer("Yes")
    ahead.menu("File", "Save As Baseline")
    assert whitsim.load_project(home / "baseline.whitsim").fishery.calendar == four_bays.calendar
    ahead.menu("File", "Load Baseline")
    assert (document.fishery.future_years, document.fishery.recorded.calendar) == (5, four_bays.calendar)
    ahead.will_answer("Don't save")
    ahead.menu("File", "New Project")
    assert (document.project.years, document.fishery.calendar) == (0, four_bays.calendar)


@pytest.mark.parametrize(("form", "name"), [("Folder", "mine"), ("Workbook", "mine.xlsx")])
def test_a_fishery_goes_out_without_future_years_and_comes_back_into_them(
    ahead, choose_file, tmp_path, four_bays, form, name
):
    document = ahead.window.document
    first_future_year = f"{four_bays.calendar.end // 12 + 1}-12"
    document.add_strategy(whitsim.Strategy("Later", [{"kind": "closure", "from": first_future_year}]))
    choose_file(tmp_path / name)
    ahead.menu("File", "Export Fishery", form)
    assert whitsim.load(tmp_path / name).inputs == four_bays.inputs
    ahead.menu("File", "Import Fishery", form)
    assert document.fishery.recorded is not four_bays
    assert (document.fishery.future_years, ahead.strategies()) == (5, ["Baseline", "Later"])


def test_a_project_whose_futures_cannot_run_still_opens(user, choose_file, tmp_path, four_bays):
    project = whitsim.Project(build_fishery(with_settings(four_bays.inputs, steepness=0.201)), years=5)
    with pytest.raises(whitsim.InputError, match="steepness must be above"):
        whitsim.simulate(project.fishery)
    whitsim.save_project(project, tmp_path / "flat.whitsim")
    choose_file(tmp_path / "flat.whitsim")
    user.menu("File", "Open Project")
    assert user.window.document.path == tmp_path / "flat.whitsim"


def test_a_fishery_too_large_for_the_projects_futures_is_refused(ahead, monkeypatch):
    document = ahead.window.document
    monkeypatch.setattr(horizon, "MOST_RESULTS", 5 * 12 * 4)
    ahead.menu("File", "Load Baseline")
    assert "more than the limit" in ahead.read_message()
    assert document.fishery.name == "Four bays (invented)"
