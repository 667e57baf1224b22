import json
import zipfile
from dataclasses import replace

import pytest

import whitsim
from tests.support.cases import FOUR_BAYS
from tests.support.selections import analysed_project
from whitsim.analysis.project.report import reported_findings
from whitsim.files.project.archive import check_storable
from whitsim.model.selections import OwnColumn


@pytest.fixture
def project(four_bays):
    return analysed_project(four_bays)


@pytest.fixture
def saved(project, tmp_path):
    whitsim.save_project(project, tmp_path / "bays.whitsim")
    return tmp_path / "bays.whitsim"


def parts_of(project):
    return project.indicators, project.selections, project.analyses


def test_indicators_selections_and_analyses_read_back_the_same(project, saved):
    assert all(parts_of(project))
    assert parts_of(whitsim.load_project(saved)) == parts_of(project)


def test_a_stored_project_with_these_parts_opens_and_reports(project):
    stored = whitsim.load_project(FOUR_BAYS.parent / "formats" / "project_format_1_analyses.whitsim")
    assert parts_of(stored) == parts_of(project)
    assert [bool(each.tables) for each in reported_findings(stored)] == [True] * 4


def test_more_data_than_could_be_opened_again_is_refused():
    with pytest.raises(whitsim.InputError, match="25 MB"):
        check_storable([OwnColumn(name="Long", categories=["x" * 26_000_000], values=[0])])


def test_selections_that_no_longer_fit_are_saved_and_opened(project, tmp_path):
    orphaned = replace(project, fishery=whitsim.load(), strategies=(), indicators=(), chosen=None)
    whitsim.save_project(orphaned, tmp_path / "other.whitsim")
    assert parts_of(whitsim.load_project(tmp_path / "other.whitsim")) == ((), project.selections, project.analyses)


COLUMN = {"kind": "column", "name": "A", "values": [1]}


@pytest.mark.parametrize(
    ("part", "content", "message"),
    [
        ("selections.json", "{", "selections.json: it must be a list"),
        ("selections.json", [3], "selections.json, entry 1: must be a table"),
        ("selections.json", [{"kind": "colum"}], "did you mean 'column'"),
        ("selections.json", [COLUMN, COLUMN], "another selection is named 'A'"),
        ("selections.json", [COLUMN | {"by": "year", "times": [1990, 1991]}], "a time for each value"),
        ("selections.json", [COLUMN | {"categories": ["a"]}], "one of its categories"),
        ("selections.json", [COLUMN | {"values": [float("inf")]}], "values: must be a number"),
        ("analyses.json", [{"analysis": "describe", "data": [{"role": "y"}]}], "give one of selection"),
        ("indicators.json", [{"name": "a", "formula": "a + 1"}], "indicators.json"),
    ],
)
def test_a_damaged_part_is_named(saved, tmp_path, part, content, message):
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(tmp_path / "new.whitsim", "w") as new:
        for name in set(old.namelist()) - {part}:
            new.writestr(name, old.read(name))
        new.writestr(part, content if isinstance(content, str) else json.dumps(content))
    with pytest.raises(whitsim.InputError, match=message):
        whitsim.load_project(tmp_path / "new.whitsim")
