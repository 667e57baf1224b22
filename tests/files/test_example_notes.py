"""Each example's note says what a run of it gives."""

from functools import cache

import numpy as np
import pytest

from whitsim.evaluation.summary.evaluate import summarise, uptakes, years_in_force
from whitsim.files.fishery.folder import read_layers
from whitsim.files.project import examples
from whitsim.files.project.examples import read_example
from whitsim.model.outcome import unchanged
from whitsim.model.provenance import origins
from whitsim.model.runs import run_in
from whitsim.model.variables import CATCH, CATCH_RATE, EFFORT, EGGS

_read_once = cache(read_layers)


@pytest.fixture(autouse=True)
def fisheries_read_once(monkeypatch):
    """Most of the examples have the same one."""
    monkeypatch.setattr(examples, "read_layers", lambda folders: _read_once(tuple(folders)))


class Tried:
    def __init__(self, project, strategy):
        self.run, self.fishery = run_in(project, strategy), project.fishery
        self.figures = summarise(self.run, self.fishery.cells.chosen(), years_in_force(self.run))

    def figure(self, variable, part=""):
        return next(each for each in self.figures if (each.variable, each.part) == (variable, part))

    def rise(self, variable, part=""):
        return self.figure(variable, part).change

    def fall(self, variable, part=""):
        return -self.rise(variable, part)


def tried(name):
    project = read_example(name)
    return project, *(Tried(project, each) for each in project.strategies)


def yearly(run, variable, fleets=None):
    return variable.series(run, run.fishery.cells.chosen(), "year", fleets) * variable.shown_scale


def says(project, *claims):
    assert [claim for claim in claims if claim not in project.notes] == []


def test_the_size_limit():
    project, none, larger = tried("size-limit")
    risen, unrisen = (yearly(run, CATCH) for run in (unchanged(project.fishery), none.run.single))
    says(
        project,
        f"{risen[1995 - 1976]:.0f} t with the rise and {unrisen[1995 - 1976]:.0f} t without",
        f"land {none.rise(CATCH):.1%} more, with {none.fall(EGGS):.1%} fewer eggs",
        f"land {larger.fall(CATCH):.1%} less than the baseline, with {larger.rise(EGGS):.1%} more eggs",
    )
    assert (risen < unrisen)[1995 - 1976 :].all()


def test_the_spawning_closure():
    project, stops, moves = tried("spawning-closure")
    says(
        project,
        f"catch falls {stops.fall(CATCH):.1%} and eggs rise {stops.rise(EGGS):.1%}",
        f"catch falls only {moves.fall(CATCH):.1%}",
        f"from {stops.rise(EGGS, 'Gulf St Vincent'):.1%} to {moves.rise(EGGS, 'Gulf St Vincent'):.1%}",
        f"nearly all of its {stops.rise(EGGS, 'Spencer Gulf'):.1%}",
    )
    assert moves.rise(EGGS, "Spencer Gulf") > 0.95 * stops.rise(EGGS, "Spencer Gulf")
    assert stops.fall(EFFORT, "commercial") < 0.02
    assert moves.rise(EFFORT, "commercial") == pytest.approx(0, abs=1e-9)


def test_the_netting_ban():
    project, leave, lines = tried("netting-ban")
    says(
        project,
        f"commercial catch falls {leave.fall(CATCH, 'commercial'):.0%}",
        f"recreational catch rises {leave.rise(CATCH, 'recreational'):.0%}",
        f"Eggs rise only {leave.rise(EGGS):.1%}",
        f"total catch rises {lines.rise(CATCH):.0%} and eggs fall {lines.fall(EGGS):.0%}",
    )
    assert lines.rise(EFFORT, "commercial") == pytest.approx(0, abs=1e-9)
    by_line, by_net = (
        yearly(unchanged(project.fishery), CATCH_RATE, project.fishery.fleets.chosen(gears))[-1]
        for gears in (["handline"], ["haulnet", "gillnet"])
    )
    assert by_line > by_net


def test_the_effort_cut_and_its_quota():
    project, cut, quota = tried("effort-or-quota")
    commercial = project.fishery.fleets.chosen(sectors=["commercial"])
    catch = np.quantile(yearly(cut.run.ahead, CATCH, commercial), [0.05, 0.95]).round(-1)
    days = np.quantile(yearly(quota.run.ahead, EFFORT, commercial), [0.05, 0.95]).round(-3)
    low_cut, low_quota = (np.quantile(yearly(each.run.ahead, EGGS), 0.05) for each in (cut, quota))
    says(
        project,
        *(f"about {each.figure(CATCH, 'commercial').strategy:.0f} t" for each in (cut, quota)),
        f"Eggs rise {cut.rise(EGGS):.1%} under the cut and {quota.rise(EGGS):.1%} under the quota",
        f"between {catch[0]:.0f} and {catch[1]:.0f} t",
        f"between {days[0]:,.0f} and {days[1]:,.0f}",
        f"{1 - low_quota / low_cut:.0%} lower than under the cut",
    )


def test_the_harvest_rule():
    project, rule, held = tried("poor-recruitment")
    none, poor = unchanged(project.fishery), slice(1985 - 1976, None)
    says(
        project,
        f"eggs fall to {yearly(none, EGGS)[poor].min():.0f} billion",
        f"eggs at {yearly(rule.run, EGGS)[poor].min():,.0f} billion or more, and costs {rule.fall(CATCH):.0%}",
        f"lands {yearly(rule.run, CATCH).min():.0f} t, where no rule lands {yearly(none, CATCH).min():.0f} t",
        f"down to {yearly(held.run, EGGS).min():.0f} billion",
        f"falls short in {sum(bool(each.reason) for each in uptakes(held.run))} years",
    )
    first_drop = 1986 - 1976
    assert yearly(none, CATCH)[first_drop] < 0.8 * yearly(none, CATCH)[first_drop - 1]
    assert yearly(rule.run, EFFORT)[first_drop] == pytest.approx(yearly(none, EFFORT)[first_drop])


def test_the_poor_cohorts_are_all_that_differs_from_the_baseline_and_are_marked():
    poor, baseline = read_example("poor-recruitment").fishery, read_example("size-limit").fishery.recorded
    cohorts = baseline.first_cohort + np.arange(len(baseline.recruits))
    shares = np.where((cohorts >= 1984) & (cohorts <= 1987), 0.4, 1)
    assert poor.recruits == pytest.approx(baseline.recruits * shares[:, None], abs=0.5)
    labels = {"name", "notice", "trend_note"}
    assert poor.settings.model_dump(exclude=labels) == baseline.settings.model_dump(exclude=labels)
    assert [each.status for each in origins(poor.inputs, ["recruitment"])] == ["invented"]
    assert "invented" in poor.settings.notice


def test_the_second_fishery():
    project, limit, closure, _ = tried("bream")
    says(
        project,
        f"raises eggs {limit.rise(EGGS):.0%} and leaves the total catch within 1%",
        f"recreational catch falls {limit.fall(CATCH, 'recreational'):.0%}",
        f"offshore catch rises {limit.rise(CATCH, 'offshore'):.0%}",
        f"raises eggs {closure.rise(EGGS):.0%}",
        f"which loses {closure.fall(CATCH, 'offshore'):.0%}",
    )
    assert abs(limit.rise(CATCH)) < 0.01
    assert min(closure.rise(CATCH, "inshore"), closure.rise(CATCH, "recreational")) > -1e-9
    assert {each.status for each in origins(project.fishery.inputs)} == {"invented"}
    assert not project.fishery.notes
