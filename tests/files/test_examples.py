"""Example projects, and fisheries stored as their differences from another."""

import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import whitsim
from tests.support.cases import FOUR_BAYS
from whitsim.evaluation.assumptions import edited_names
from whitsim.files.fishery import write_fishery
from whitsim.files.fishery.folder import read_layers, write_layer
from whitsim.files.project import examples
from whitsim.files.source import read_source


@pytest.mark.parametrize("name", examples.example_titles())
def test_every_shipped_example_runs_and_explains_itself(name):
    project = read_source(Path(f"example:{name}"))
    assert not edited_names(project.fishery, None)
    assert project.notes
    assert project.fishery.settings.notice
    for strategy in (None, *project.strategies):
        assert whitsim.simulate(project.fishery, strategy).yearly.catch_t.sum() > 0


def test_an_example_is_added_by_adding_files(tmp_path, monkeypatch, four_bays):
    monkeypatch.setattr(examples, "shipped", lambda _: tmp_path)
    shutil.copytree(FOUR_BAYS / "fishery", tmp_path / "bays" / "fishery")
    (tmp_path / "bays" / "project.toml").write_text('title = "Bays"')
    (tmp_path / "quota" / "strategies").mkdir(parents=True)
    shutil.copy(FOUR_BAYS / "strategies" / "quota.toml", tmp_path / "quota" / "strategies")
    (tmp_path / "quota" / "project.toml").write_text('title = "A quota"\nbased_on = "bays"\n[run]\nyears = 3')
    (tmp_path / "quota" / "indicators.json").write_text('[{"name": "Twice", "formula": "2 * catch_t"}]')
    assert list(examples.example_titles().items()) == [("quota", "A quota"), ("bays", "Bays")]
    project = examples.read_example("quota")
    assert project.fishery.inputs == four_bays.inputs
    assert (project.years, project.strategies[0].name, project.indicators[0].name) == (3, "quota", "Twice")


@pytest.mark.parametrize("name", ["presnt", "", "../resources", "present.whitsim"])
def test_an_unknown_example_is_refused_with_the_choices(name):
    with pytest.raises(whitsim.InputError, match=r"no such example.*example:present \(.*example:creep \("):
        whitsim.load(f"example:{name}")


def test_a_command_saves_a_copy_of_an_example(tmp_path):
    command = [sys.executable, "-m", "whitsim", "run", "example:creep", "--save", str(tmp_path / "mine.whitsim")]
    done = subprocess.run(command, capture_output=True, text=True, cwd=Path(whitsim.__file__).parents[1])
    assert "2% creep" in done.stdout, done.stderr
    assert "what-if" in whitsim.load_project(tmp_path / "mine.whitsim").notes


def test_a_layer_holds_only_what_differs_and_reads_back_whole(tmp_path, four_bays):
    whole, base, layer = four_bays.inputs, tmp_path / "base", tmp_path / "layer"
    write_fishery(replace(whole, effort=whole.effort[:-5]), base)
    recruits = (
        *whole.recruitment[:4],
        whole.recruitment[4].model_copy(update={"recruits": 1.0}),
        *whole.recruitment[5:],
    )
    renamed = whole.settings.model_copy(update={"name": "Other"})
    for inputs, files in [
        (replace(whole, effort=whole.effort[:-40]), {"effort.csv"}),
        (replace(whole, cells=whole.cells[::-1]), {"cells.csv", "effort.changed.csv"}),
        (
            replace(whole, settings=renamed, recruitment=recruits),
            {"fishery.toml", "recruitment.changed.csv", "effort.changed.csv"},
        ),
    ]:
        write_layer(inputs, layer, base)
        assert {path.name for path in layer.iterdir()} == files
        assert read_layers([base, layer]).inputs == inputs
    assert {line[:7] for line in (layer / "effort.changed.csv").read_text().splitlines()[1:]} == {"2006-06"}
    assert (layer / "fishery.toml").read_text() == 'format = 1\nname = "Other"\n'
