from dataclasses import replace

import numpy as np
import pytest

import whitsim
from tests.support.assessed import truth
from tests.support.cases import FOUR_BAYS, build, catch_only, run
from whitsim.fitting.assessment.data import AssessmentOptions
from whitsim.fitting.assessment.fit import fit_assessment
from whitsim.fitting.assessment.report import assess
from whitsim.model.building import build_fishery
from whitsim.model.calendar import iso_month
from whitsim.model.inputs import RemovalRow
from whitsim.model.provenance import origins


@pytest.fixture(scope="module")
def fishery():
    return build(truth()[0])


def test_the_noise_is_as_asked_about_the_second_calculation(fishery):
    seen, arrays = whitsim.fit.simulate(fishery, catch_noise=0.3, fish=1_000_003, samples=40).observed, truth()[1]
    fished = arrays["fleet_catch_t"] > 0
    factors = seen.catch_t[fished] / arrays["fleet_catch_t"][fished]
    # Three standard errors of 384 draws.
    assert (factors.mean(), factors.std()) == pytest.approx((1, 0.3), abs=0.046)
    sampled = seen.age_counts.any(axis=(2, 3))
    assert (seen.age_counts.sum(), sampled.sum()) == (1_000_003, 40)
    ages = arrays["ages"][sampled] / arrays["ages"][sampled].sum(axis=(1, 2), keepdims=True)
    assert seen.age_counts[sampled] / 25_000 == pytest.approx(ages[..., : seen.age_counts.shape[3]], abs=0.015)


def test_a_flat_fishery_has_the_observations_of_its_truth_and_the_fit_finds_that(fishery):
    true, flat = (whitsim.fit.simulate(fishery, recruitment_sd=0.4, seed=5, flat=each) for each in (False, True))
    assert (flat.inputs.catch, flat.inputs.age_samples) == (true.inputs.catch, true.inputs.age_samples)
    assert whitsim.fit.simulate(fishery, recruitment_sd=0.4, seed=6).inputs.catch != true.inputs.catch
    assert len(np.unique(flat.recruits)) == 1
    assert 0.2 < np.log(true.recruits / fishery.recruits)[1:].std() < 0.6
    found = whitsim.fit.assessment(flat)
    assert run(found.fishery).biomass_t == pytest.approx(run(true).biomass_t, rel=0.15)


def test_being_simulated_is_said_through_a_file_a_fit_and_a_second_fit(fishery, tmp_path):
    whitsim.save_fishery(whitsim.fit.simulate(whitsim.fit.simulate(fishery), fish=2000), tmp_path / "made")
    made = whitsim.load(tmp_path / "made")
    assert made.settings.notice == "Its observations are simulated, not real."
    assert [(each.input, each.status) for each in origins(made.inputs)] == [
        ("catch", "invented"),
        ("age_samples", "invented"),
    ]
    found = whitsim.fit.assessment(whitsim.fit.assessment(made).fishery, start="fishery")
    assert found.fishery.settings.notice.startswith("Fitted to simulated observations")
    assert [each.status for each in origins(found.fishery.inputs, ["fleets"])] == ["estimated"]
    assert found.figures["simulated"]
    for page in (found, *map(found.page, ("indicators", "monthly", "catches", "ages", "residuals", "parameters"))):
        assert page.cautions[0].startswith("The observations are simulated")
    assessed = assess(made, AssessmentOptions())
    for page in ("catches", "ages"):
        assert all(plot.marks[0].name.endswith("simulated") for plot in assessed.page(page).plots)


def test_simulated_observations_are_named_until_the_last_of_them_is_replaced():
    case = truth()[0]
    case["settings"]["notice"] = "A draft."
    made = whitsim.fit.simulate(build(case), fish=10, samples=1)
    rows = [(row.month, row.cell, row.fleet, 1, 10) for row in made.inputs.catch]
    logbook = dict(zip(("date", "cell", "gear", "days", "kg"), map(list, zip(*rows, strict=True)), strict=True))
    mixed, summary = whitsim.with_logbook(made, logbook)
    assert mixed.settings.notice == "Its observations are simulated, not real. A draft."
    assert "still holds simulated observations" in " ".join(summary.cautions)
    sample = made.inputs.age_samples[0]
    real, summary = whitsim.with_aged_fish(
        mixed, {"date": [sample.month], "cell": [sample.cell], "sex": ["F"], "age": [2]}
    )
    assert real.settings.notice == "A draft."
    assert "simulated" not in " ".join(summary.cautions)


def test_a_fishery_that_catches_nothing_is_refused():
    with pytest.raises(whitsim.InputError, match="catches nothing"):
        whitsim.fit.simulate(build(truth()[0] | {"effort": []}))


def test_a_stored_fishery_with_a_covariance_still_opens_and_is_drawn_from():
    stored = whitsim.load(FOUR_BAYS.parent / "formats" / "fishery_format_1_covariance.xlsx")
    first, second = (np.array(row.cholesky.split(), float) for row in stored.inputs.covariance[:2])
    assert stored.covariance.root[:2, :2].tolist() == [[first[0], 0], second.tolist()]
    assert {each.kind for each in stored.covariance.parameters} == {
        "recruitment", "catchability", "cell_factor", "month_selectivity", "male_selectivity",
    }  # fmt: skip
    assert "edited" not in {each.status for each in origins(stored.inputs)}
    assert whitsim.simulate(stored, years=1, replicates=5).replicates("biomass_t").iloc[-1].std() > 0


def test_a_stock_with_known_catches_is_simulated_as_a_logbook_of_the_effort_that_lands_them():
    case = catch_only()
    simulated = whitsim.fit.simulate(build(case), catch_noise=0)
    assert not simulated.inputs.removals
    assert not simulated.has_unfished_recruits
    assert simulated.listed_effort == pytest.approx(build(case).effort, rel=1e-5)
    assert simulated.observed.catch_t == pytest.approx(run(simulated).fleet_catch_t, rel=1e-5)


def test_a_fit_lands_known_catches_and_finds_the_catchability_of_a_logbook_within_them(fishery):
    true = whitsim.fit.simulate(fishery, catch_noise=0)
    name, landed = true.inputs.fleets[0].fleet, run(true).fleet_catch_t[12:, :, 0]
    rows = [
        RemovalRow(month=iso_month(true.calendar.start + 12 + step), cell=cell + 1, fleet=name, catch_t=float(tonnes))
        for (step, cell), tonnes in np.ndenumerate(landed)
    ]
    wrong = [row.model_copy(update={"catchability": 1.5 * row.catchability}) for row in true.inputs.fleets]
    start = build_fishery(replace(true.inputs, removals=tuple(rows), fleets=tuple(wrong)))
    fitted = fit_assessment(start, AssessmentOptions(estimate=("catchability",))).fishery
    assert fitted.fleets.catchability[:, [0, 2]] == pytest.approx(true.fleets.catchability[:, [0, 2]], rel=0.01)
    assert run(fitted).fleet_catch_t[12:, :, 0] == pytest.approx(landed)
