import numpy as np
import pytest
from scipy import stats

import whitsim
from tests.support.assessed import USUAL, observed, truth
from tests.support.cases import build, run, run_on
from whitsim import InputError
from whitsim.fitting.assessment.data import AssessmentOptions, usable_observations
from whitsim.fitting.assessment.fit import fit_assessment, refit_assessment
from whitsim.fitting.assessment.starts import starting_fishery
from whitsim.model.provenance import origins
from whitsim.model.replicates.blocks import Blocks
from whitsim.model.replicates.ensemble import run_futures
from whitsim.model.variables import BIOMASS


def true_values():
    """In the order of a fit's parameters."""
    case, _ = truth()
    recruits = [row["recruits"] for cell in (1, 2) for row in case["recruitment"] if row["cell"] == cell]
    return np.array([*recruits, 1e-4, 5e-5, *case["settings"]["month_selectivity"][1:], 0.8])


@pytest.fixture(scope="module")
def noisy():
    return fit_assessment(build(observed(seed=1)), AssessmentOptions())


@pytest.mark.parametrize("errors", ["normal", "lognormal"])
def test_exact_data_from_a_second_calculation_give_back_the_truth(errors):
    case = observed()
    case["movement"][0]["share"], case["movement"][1]["share"] = 0.95, 0.05
    found = fit_assessment(
        build(case), AssessmentOptions(routes=[{"age": 30, "from_cell": 1, "to_cell": 2}], catch_errors=errors)
    )
    assert found.converged
    assert found.estimates == pytest.approx([*true_values(), 0.3], rel=0.01)
    assert run(found.fishery).biomass_t == pytest.approx(truth()[1]["biomass_t"], rel=0.01)


def test_with_no_aged_fish_a_wrong_male_selectivity_leaves_catchability_inside_its_interval():
    found = fit_assessment(build(observed(seed=1, noise=0.05) | {"age_samples": []}), AssessmentOptions())
    fleets, (low, high) = found.layout.of_kind("catchability"), found.intervals
    assert ((low < true_values()) & (true_values() < high))[[*fleets, -1]].all()


def test_the_start_is_sound_though_a_fleet_with_no_observed_catch_fishes_harder_than_natural_mortality():
    case = observed()
    case["catch"] = [row for row in case["catch"] if row["fleet"] == "line"]
    case["fleets"][2]["catchability"] = 5e-4
    fishery, options = build(case), AssessmentOptions(estimate=USUAL)
    start = starting_fishery(fishery, options, usable_observations(fishery, options))
    assert 0.3 < start.inputs.fleets[0].catchability / 1e-4 < 3


def test_wide_lognormal_errors_do_not_shrink_the_stock():
    """Were the fit their median, it would land exp(−0.8²/2) = 0.73 of the catch."""
    found = fit_assessment(build(observed(seed=1, noise=0.8)), AssessmentOptions(catch_errors="lognormal"))
    assert run(found.fishery).catch_t.sum() == pytest.approx(truth()[1]["fleet_catch_t"].sum(), rel=0.12)
    sigmas, fitted = found.sigmas[found.observations.series], found.catch_t
    density = stats.lognorm(sigmas, scale=fitted * np.exp(-(sigmas**2) / 2)).logpdf(found.observations.catch_t)
    assert found.likelihood.log_likelihoods(found.expected)["catch"] == pytest.approx(density.sum())
    drawn = np.log(found.observations.catch_t / truth()[1]["fleet_catch_t"][found.observations.entries])
    assert sigmas.mean() == pytest.approx(drawn.std(), rel=0.1)


def test_intervals_cover_the_truth_about_as_often_as_they_should():
    """Errors within one fit go together, so 12 fits tell the rate to about 0.03. A benchmark does 200."""
    covered = []
    for seed in range(12):
        low, high = fit_assessment(build(observed(seed)), AssessmentOptions()).intervals
        covered.append((low < true_values()) & (true_values() < high))
    assert 0.88 < np.mean(covered) < 0.99


def test_the_parts_of_the_likelihood_are_the_normal_multinomial_and_binomial(noisy):
    case, outcome = observed(seed=1), run(noisy.fishery)
    catches = np.array([row["catch_t"] for row in case["catch"]]).reshape(96, 2, 2)
    residuals, means = catches - outcome.fleet_catch_t[:, :, [0, 2]], catches.mean(axis=0)
    sigmas = np.sqrt((((residuals / means) ** 2).sum(axis=0) + 0.25**2) / 97)
    assert [row.sigma for row in noisy.fishery.inputs.catchability] == pytest.approx(sigmas.ravel(), abs=1e-5)
    counts, shares = noisy.observations.counts, np.exp(noisy.expected.ages[..., 0])
    assert noisy.likelihood.log_likelihoods(noisy.expected) == pytest.approx(
        {
            "catch": stats.norm(0, sigmas * means).logpdf(residuals).sum(),
            "ages": stats.multinomial(counts.sum(axis=2), shares).logpmf(counts).sum(),
            "sexes": stats.binom(60, np.exp(noisy.expected.sexes[:, 0, 0])).logpmf(counts[:, 0].sum(axis=1)).sum(),
        }
    )


def test_only_what_is_chosen_is_estimated():
    case = observed() | {"recruitment": truth()[0]["recruitment"]}
    case["settings"] = truth()[0]["settings"]
    found = fit_assessment(build(case), AssessmentOptions(estimate=["catchability"]))
    assert found.estimates == pytest.approx([1e-4, 5e-5], rel=0.002)
    assert (found.fishery.recruits == build(case).recruits).all()


def test_effort_with_no_target_follows_its_gears_fleets_and_cell_factors_can_be_found():
    case = observed()
    for row in (*case["effort"], *case["catch"]):
        row["fleet"] = "hook" if row["fleet"] == "line" and row["month"] < "2002" else row["fleet"]
    for row in case["effort"]:
        row["effort"] /= 2 if (row["cell"], row["fleet"]) == (2, "angler") else 1
    found = fit_assessment(build(case), AssessmentOptions(estimate=[*USUAL, "cell_factor"]))
    expected = np.array([[1e-4, 5e-5, 1e-4], [1e-4, 1e-4, 1e-4]])
    assert found.fishery.fleets.catchability[:, [0, 2, 3]] == pytest.approx(expected, rel=0.01)


def test_the_fitted_fishery_is_marked_and_survives_a_folder_and_a_workbook(noisy, tmp_path):
    statuses = {(each.input, each.status) for each in origins(noisy.fishery.inputs)}
    assert {("recruitment", "estimated"), ("fleets", "estimated"), ("covariance", "estimated")} <= statuses
    for name in ("folder", "book.xlsx"):
        whitsim.save_fishery(noisy.fishery, tmp_path / name)
        root = whitsim.load(tmp_path / name).covariance.root
        assert root @ root.T == pytest.approx(noisy.covariance, abs=2e-5)


def test_futures_drawn_from_the_covariance_spread_as_the_fit_says(noisy):
    cells, fishery = noisy.fishery.cells.chosen(), noisy.fishery
    rules = {"kind": "harvest_rule", "trigger": 1, "limit": 0.2, "maximum": 1}, {"kind": "bag_limit", "fish": 90}
    single = run_on(fishery, 1, *rules[:1])
    # The first future month is the nearest to the fit's last.
    first = BIOMASS.series(run_futures(single, 400, 1).ahead, cells, "month")[0]
    value, low, high = (each[-1] for each in noisy.series(BIOMASS, cells, "month"))
    assert np.log(first).std() == pytest.approx(np.log(high / low) / 3.92, rel=0.25)
    assert np.median(first) == pytest.approx(single.biomass_t[96].sum(), rel=0.02)
    assert low < value < high
    both = run_on(fishery, 2, *rules)
    whole, cut = (run_futures(both, 6, 1, blocks=Blocks(size, 1)).total("catch_t", cells) for size in (6, 2))
    assert cut == pytest.approx(whole, rel=1e-8)


def test_cohorts_that_no_observation_sees_are_held_and_flagged(noisy):
    peeled = refit_assessment(noisy, lambda _: None, steps=72)
    held = [name for name, share in zip(peeled.layout.names, peeled.penalty_share, strict=True) if share > 0.5]
    assert held == [f"Recruits in cell {cell}, cohort {cohort}" for cell in (1, 2) for cohort in (2005, 2006)]
    assert noisy.penalty_share.max() < 0.1


def test_the_true_natural_mortality_fits_best():
    found = fit_assessment(build(observed()), AssessmentOptions())
    assert all(
        refit_assessment(found, lambda _: None, natural_mortality=each).objective > found.objective + 2
        for each in (0.55, 0.85)
    )


def test_gaps_and_strays_are_named():
    case = observed(seed=2)
    stray = {"month": "2003-04", "cell": 2, "fleet": "line"}
    case["effort"] = [row for row in case["effort"] if not stray.items() <= row.items()]
    case["catch"] = [row | {"catch_t": 1500} if stray.items() <= row.items() else row for row in case["catch"][8:]]
    case["age_samples"] = [row for row in case["age_samples"] if row["cell"] == 1]
    case["age_samples"] += [{"month": "2004-05", "cell": 1, "sex": "male", "age": age, "count": 1} for age in (0, 19)]
    found = fit_assessment(build(case), AssessmentOptions())
    assert found.converged
    stray, unrecorded, unsampled = found.observations.notes
    assert stray.startswith("1,500 t in 1 row (line in cell 2, April 2003) has no effort")
    assert unrecorded.startswith("Effort in 8 rows (the first is line in cell 1, January 2000)")
    assert unsampled.startswith("No fish were aged in cell 2")


def test_a_fit_that_has_not_converged_gives_no_fishery():
    found = fit_assessment(build(observed(seed=1)), AssessmentOptions(most_rounds=1))
    assert not found.converged
    with pytest.raises(InputError, match="has not converged"):
        _ = found.fishery


def test_no_catch_or_an_unlisted_route_is_refused():
    with pytest.raises(InputError, match="no observed catch"):
        fit_assessment(build(truth()[0]), AssessmentOptions())
    with pytest.raises(InputError, match="needs a share between 0 and 1 from cell 2 to cell 1"):
        fit_assessment(build(observed()), AssessmentOptions(routes=[{"age": 30, "from_cell": 2, "to_cell": 1}]))
