"""Fits to yearly catches, indices, ages and lengths, of stocks that are simulated without the engine."""

import json
import re

import numpy as np
import pytest
from scipy import optimize, stats

import whitsim
from tests.support.cases import build, run, run_on
from tests.support.stocks import FLEET_CURVE, SURVEY_CURVE, UNFISHED_RECRUITS, simulated
from whitsim import InputError
from whitsim.files.export.findings import finding_json, finding_text
from whitsim.fitting.assessment.data import AssessmentOptions
from whitsim.fitting.assessment.indices import index_series
from whitsim.fitting.assessment.report import assess
from whitsim.model.provenance import NOT_DRAWN
from whitsim.model.replicates.ensemble import run_futures
from whitsim.model.variables import DEPLETION


def assessed(case, *checks, **options):
    return assess(build(case), AssessmentOptions(**options), checks)


def with_index_alone(seed=1, years=20):
    return simulated(seed, years, spread=0, fish_sampled=0)[0]


def depletion(found):
    return found.summary.figures["indicators"]["depletion"]


@pytest.fixture(scope="module")
def noisy():
    return assessed(simulated(1, years=16)[0])


def test_exact_data_give_back_the_stock_its_natural_mortality_and_both_curves():
    case, true = simulated(years=14)
    case["settings"]["natural_mortality"] = 0.25
    found = assessed(case, estimate=["unfished_recruits", "selectivity", "natural_mortality"])
    curves = {row.fleet: (row.rise50, row.rise95) for row in found.fishery.inputs.curves}
    assert (*curves["trawl"], *curves["research"]) == pytest.approx((*FLEET_CURVE, *SURVEY_CURVE), rel=0.02)
    assert found.fishery.settings.natural_mortality == pytest.approx(0.3, rel=0.02)
    assert found.fishery.cells.unfished_recruits == pytest.approx(UNFISHED_RECRUITS, rel=0.03)
    assert depletion(found)["estimate"] == pytest.approx(true, rel=0.01)


def test_the_start_does_not_matter():
    case, sizes = with_index_alone(), []
    for factor in (0.01, 100):
        case["cells"][0]["unfished_recruits"] = factor * UNFISHED_RECRUITS
        sizes.append(assessed(case).fishery.cells.unfished_recruits.item())
    assert sizes[0] == pytest.approx(sizes[1], rel=1e-4)
    assert sizes[0] == pytest.approx(UNFISHED_RECRUITS, rel=0.1)


def test_an_index_has_the_catchability_and_extra_variance_that_a_general_search_finds():
    case, random = with_index_alone(), np.random.default_rng(1)
    for row in case["index"]:
        row["se"] = random.uniform(0.05, 0.3)
    (series,), _ = index_series(build(case))
    logs = np.log(series.values) + 3 + random.normal(0, 0.3, len(series.values))

    def loss(point):
        return -stats.norm(logs + point[0], np.hypot(series.se, point[1])).logpdf(np.log(series.values)).sum()

    best, found = optimize.minimize(loss, [-3, 0.3], method="Nelder-Mead", tol=1e-10), series.fit(logs[:, None])
    assert (*found.log_catchability, *found.extra_variance**0.5, *found.log_likelihood) == pytest.approx(
        (*best.x, -best.fun)
    )
    assert series.fit(np.log(series.values)[:, None]).extra_variance == 0


def test_the_usual_estimates_follow_the_data_and_samples_are_weighted_by_francis(noisy):
    assert noisy.fit.options.estimate == ("unfished_recruits", "deviations", "selectivity")
    ages = noisy.page("age_samples")
    _, _, sizes, seen, fitted = (np.array(each.values) for each in ages.tables[0].columns)
    series, expected = noisy.fit.likelihood.shares(noisy.fit.expected)[0]
    variances = expected @ np.arange(11) ** 2 - fitted**2
    spread = ((seen - fitted) / np.sqrt(variances / sizes)).var(ddof=1)
    assert spread == pytest.approx(1, abs=0.1) or (spread < 1 and sizes == pytest.approx(series.counts.sum(axis=1)))


def test_every_page_can_be_written(noisy):
    assert {"status", "indices", "age_samples", "length_samples"} < set(noisy.pages)
    for page in noisy.in_full().values():
        assert not re.search(r"\b(nan|inf)\b", finding_text(page))
        json.loads(finding_json(page))


def test_the_fitted_fishery_reopens_runs_as_fitted_and_gives_its_futures_the_fits_uncertainty(noisy, tmp_path):
    whitsim.save_fishery(noisy.fishery, tmp_path / "fitted")
    fishery, fitted = whitsim.load(tmp_path / "fitted"), depletion(noisy)
    assert (fishery.notes, NOT_DRAWN in fishery.settings.notice) == ((), False)
    assert "not yet been fitted to its index and lengths" in " ".join(noisy.fit.layout.base.notes)
    cells = fishery.cells.chosen()
    assert DEPLETION.series(run(fishery), cells, "year") == pytest.approx(fitted["estimate"], rel=1e-6)
    # The first future year's spawners are nearly all the last recorded year's fish.
    drawn = DEPLETION.series(run_futures(run_on(fishery, 1), 200, 1).ahead, cells, "year")[0]
    assert np.log(drawn).std() == pytest.approx(np.log(fitted["high"][-1] / fitted["low"][-1]) / 3.92, rel=0.4)


def test_profiles_and_a_retrospective_of_an_index():
    found = assessed(with_index_alone(), "profile", "retrospective")
    sizes = found.summary.figures["size_profile"]
    assert sizes["best"] == pytest.approx(found.fishery.cells.unfished_recruits.item(), rel=1e-3)
    assert (np.diff(sizes["depletion"]) > 0).all()
    assert len(found.summary.figures["profile"]["depletion"]) >= 7
    case = with_index_alone()
    case["index"] = [row for row in case["index"] if row["year"] < 1999]
    revision = depletion(assessed(case))["estimate"][17] / depletion(found)["estimate"][17] - 1
    assert found.page("retrospective").tables[0].columns[1].values[1] == pytest.approx(revision, abs=2e-3)


def rising(case):
    catches = {row["year"]: row["catch_t"] for row in case["removals"]}
    case["index"] = [row | {"value": catches[row["year"]]} for row in case["index"]]


def level(case):
    case["index"] = [row | {"value": 1 + 0.1 * (-1) ** row["year"]} for row in case["index"]]


def in_kilograms(case):
    case["removals"][8]["catch_t"] *= 1000


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (rising, "“Index” rises with the catch"),
        (level, "The data do not determine the stock"),
        (in_kilograms, r"The catch of 1989 is [\d,]+ times that of 1988: check that both are in tonnes"),
    ],
)
def test_data_that_give_no_estimate_get_one_message_and_no_number(change, words):
    case = with_index_alone()
    change(case)
    found = assessed(case)
    assert re.match(words, found.summary.meaning)
    assert found.summary.cautions == []
    assert "indicators" not in found.summary.figures
    assert found.fishery.settings.notice.startswith("The fit is doubtful")
    for name in ("status", "indicators"):
        assert (found.page(name).cautions[0], "%" in found.page(name).meaning) == (found.summary.meaning, False)


def test_a_stock_of_given_size_that_cannot_land_its_catches_says_so():
    case = with_index_alone()
    in_kilograms(case)
    assert (
        "cannot land the known catch of 1989"
        in assessed(case, estimate="start_depletion", most_rounds=2).summary.meaning
    )


def in_centimetres(case):
    for row in case["length_samples"][:16]:
        row |= {"from_mm": row["from_mm"] / 10, "to_mm": row["to_mm"] / 10}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (in_centimetres, "lengths of 1983-06 are from .* centimetres"),
        (lambda case: case.update(simulated(years=1)[0]), "a single year"),
        (lambda case: case.update(index=[], length_samples=[], age_samples=case["age_samples"][:10]), "a single year"),
        (lambda case: case.update(index=[], length_samples=[], age_samples=[]), "catches alone cannot tell"),
        (lambda case: case["index"].append(case["index"][0]), "same date; give each index a name"),
        (lambda case: case["index"][2].update(fleet="trawler"), "index, entry 3: .*did you mean 'trawl'"),
        (lambda case: case["length_samples"][0].update(to_mm=220), "overlaps"),
    ],
)
def test_data_that_cannot_be_fitted_are_refused_before_the_search(change, words):
    case = simulated(years=8)[0]
    change(case)
    with pytest.raises(InputError, match=words):
        assess(build(case), AssessmentOptions(), progress=lambda _: pytest.fail("it began to fit"))


def test_what_the_data_cannot_tell_is_refused_by_name():
    with pytest.raises(InputError, match="deviations cannot be estimated here: it needs ages or lengths"):
        assessed(simulated(1, 8, fish_sampled=0)[0], estimate="deviations")
