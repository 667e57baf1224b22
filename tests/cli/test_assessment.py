import json
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import whitsim
from tests.support.assessed import observed, truth, write_tags
from tests.support.cases import build
from tests.test_docs import example


@pytest.fixture
def fit(command):
    whitsim.save_fishery(build(observed(1)), "bays")
    return lambda *arguments: command("fit", *arguments)


def test_the_folder_runs_and_holds_what_was_printed(fit, command):
    status, output, errors = fit("assessment", "bays", "--out=out", "--json", "--route=30:1:2", "--age-weight=1")
    assert (status, errors) == (0, "")
    found, fitted = json.loads(output), whitsim.load("out")
    assert (found["n"], found["converged"], found["options"]["age_weight"]) == (384 + 38 * 60, True, 1)
    assert found["aic"] == pytest.approx(2 * len(found["parameters"]) - 2 * found["log_likelihood"])
    assert all(each["se"] > 0 for each in found["parameters"].values())
    assert found["parameters"]["catchability.line"]["estimate"] == pytest.approx(fitted.inputs.fleets[0].catchability)
    assert found["parameters"]["movement.30.1.2"]["estimate"] == pytest.approx(0.3, abs=0.05)
    assert found["warnings"]
    assert json.loads(Path("out/diagnostics/fit.json").read_text(encoding="utf-8")) == found
    biomass = pd.read_csv("out/diagnostics/indicators/table_1_fishable_biomass.csv")
    assert command("run", "out", "--out=run")[0] == 0
    by_cell = pd.read_csv("run/monthly.csv").query("cell == 2").biomass_t.to_numpy().reshape(8, 12).mean(axis=1)
    assert biomass[biomass.Place.str.contains("cell 2")]["Estimate (t)"].to_numpy() == pytest.approx(by_cell, rel=1e-5)


def test_a_fit_that_has_not_converged_leaves_diagnostics_and_no_fishery(fit):
    status, output, errors = fit("assessment", "bays", "--out=out", "--most-rounds=1", "--profile", "--json")
    assert (status, json.loads(output)["converged"], json.loads(output)["parameters"]) == (1, False, {})
    assert "has not converged, so no fishery was written" in errors
    assert [path.name for path in Path("out").iterdir()] == ["diagnostics"]
    assert {"residuals", "indicators", "profile"} & {path.name for path in Path("out/diagnostics").iterdir()} == {
        "residuals"
    }
    with pytest.warns(UserWarning, match="has not converged"):
        found = whitsim.fit.assessment(whitsim.load("bays"), most_rounds=1)
    for ask in (lambda: found.fishery, lambda: found.page("indicators")):
        with pytest.raises(whitsim.InputError, match="has not converged"):
            ask()
    found.save_folder("again")
    assert Path("again/diagnostics/fit.json").exists()


def test_tags_give_the_movement_in_turn_with_the_assessment(fit):
    tags = write_tags(Path("tags.csv"))
    status, output, _ = fit("assessment", "bays", "--out=out", "--tags", tags, "--retrospective")
    assert status == 0
    assert "settled in" in " ".join(output.split())
    assert Path("out/diagnostics/retrospective/table_1_revisions.csv").exists()
    assert whitsim.load("out").inputs.movement != whitsim.load("bays").inputs.movement


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("assessment bays --out=bays", "bays: it exists already"),
        ("assessment bays --out=out.xlsx", "give a name with no ending"),
        ("assessment bays --out=no/out", "there is no folder no"),
        ("assessment bare --out=out", "bare: there is no observed catch"),
        ("assessment bays --out=out --estimate=recruits", "--estimate: unknown name 'recruits'; did you mean"),
        ("assessment bays --out=out --route=30:1", "--route: '30:1' is not a route"),
        ("assessment bays --out=out --route=30:2:1", "--route: the movement table needs"),
        ("assessment bays --out=out --errors=t", "--errors: must be 'normal' or 'lognormal'"),
        ("assessment bays --out=out --catch-weight=0", "--catch-weight: must be more than 0"),
        ("assessment bays --out=out --tags=none.csv", "none.csv"),
        ("simulate bare --out=out --catch-noise=10", "--catch-noise: must be 2 or less"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(fit, arguments, words):
    whitsim.save_fishery(build(truth()[0]), "bare")
    status, _, errors = fit(*arguments.split())
    assert status == 2
    assert words in errors
    assert {path.name for path in Path().iterdir()} <= {"bays", "bare", "home"}


def test_the_manuals_examples_run(command):
    case = truth()[0]
    case["recruitment"] = [row | {"recruits": 8e5} for row in case["recruitment"]]
    whitsim.save_fishery(build(case), "my_fishery")
    for line in example("assessment.md", "sh").splitlines():
        assert command(*shlex.split(line)[1:])[0] == 0
    assert whitsim.load("fitted").covariance
    exec(example("assessment.md", "python"), names := {})
    assert np.median(names["result"].fishery.recruits / names["truth"].recruits) == pytest.approx(1, abs=0.15)
