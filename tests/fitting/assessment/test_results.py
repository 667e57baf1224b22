import json
import re

import numpy as np
import pytest
from scipy.signal import lfilter
from scipy.stats import zscore

import whitsim
from tests.support.assessed import USUAL, observed, truth
from tests.support.cases import build, run
from whitsim import InputError
from whitsim.files.export.findings import finding_json, finding_text
from whitsim.fitting.assessment.data import AssessmentOptions, each_cell, reporting_areas
from whitsim.fitting.assessment.diagnostics import residual_patterns
from whitsim.fitting.assessment.fit import fit_assessment
from whitsim.fitting.assessment.report import assess


def column(table, heading):
    return next(each.values for each in table.columns if each.heading.startswith(heading))


def with_catches_times(factors, seed=3):
    """`factors` broadcasts to [month, cell, fleet]."""
    case = observed(seed)
    for row, factor in zip(case["catch"], np.broadcast_to(factors, (96, 2, 2)).ravel().tolist(), strict=True):
        row["catch_t"] *= factor
    return case


@pytest.fixture(scope="module")
def exact():
    return assess(build(observed()), AssessmentOptions(), ["retrospective"])


@pytest.fixture(scope="module")
def noisy():
    return assess(build(observed(1)), AssessmentOptions())


def test_a_cells_indicators_are_those_of_the_second_calculation(exact):
    case, arrays = truth()
    found = exact.page("indicators", each_cell(exact.fit.fishery)[1]).figures
    by_year = {name: arrays[name][:, 1].reshape(8, 12) for name in ("biomass_t", "numbers", "catch_numbers", "eggs")}
    expected = {
        "biomass_t": by_year["biomass_t"].mean(axis=1),
        "numbers": by_year["numbers"].mean(axis=1),
        "eggs": by_year["eggs"].sum(axis=1),
        "exploitation_rate": 1 - (1 - by_year["catch_numbers"] / by_year["numbers"]).prod(axis=1),
        "recruits": [row["recruits"] for row in case["recruitment"] if row["cell"] == 2][1:],
    }
    for name, values in expected.items():
        assert found[name]["estimate"] == pytest.approx(values, rel=0.01)
        assert (np.array(found[name]["low"]) < values).all()
        assert (np.array(found[name]["high"]) > values).all()


def test_catches_and_ages_are_set_beside_what_the_fitted_fishery_gives(noisy):
    case, cell = observed(1), each_cell(noisy.fit.fishery)[0]
    seen, fitted = noisy.page("catches", cell).plots[0].marks
    assert seen.y == pytest.approx(np.array([row["catch_t"] for row in case["catch"]]).reshape(96, 2, 2)[:, 0].sum(1))
    assert fitted.y == pytest.approx(run(noisy.fit.fishery).catch_t[:, 0], rel=1e-5)
    ages = noisy.page("ages", cell)
    males = [row for row in case["age_samples"] if (row["cell"], row["sex"]) == (1, "male")]
    counts = np.bincount([row["age"] for row in males], [row["count"] for row in males])
    assert column(ages.tables[0], "Males aged")[: len(counts)] == counts.tolist()
    assert [plot.title for plot in ages.plots[4:6]] == ["March 2000", "August 2000"]


def test_residuals_of_the_right_model_raise_no_alarm(noisy):
    assert [
        residual_patterns(each)
        for each in (noisy.fit, fit_assessment(build(observed(2)), AssessmentOptions(catch_errors="lognormal")))
    ] == [
        [],
        [],
    ]


def test_a_fleet_that_does_better_in_one_cell_is_named_and_cell_factors_mend_it():
    fishery = build(with_catches_times([[1, 1], [1, 1.4]]))
    assert re.search(
        r"angler in cell 2 lands \d+% more.*cell factors",
        " ".join(residual_patterns(fit_assessment(fishery, AssessmentOptions()))),
    )
    assert residual_patterns(fit_assessment(fishery, AssessmentOptions(estimate=[*USUAL, "cell_factor"]))) == []


_WAVES = np.exp(lfilter([1], [1, -0.8], np.random.default_rng(1).normal(0, 0.12, (96, 2, 2)), axis=0))
_SHARED = np.random.default_rng(1).lognormal(0, 0.3, (96, 2, 1))


@pytest.mark.parametrize(
    ("factors", "words"),
    [
        (np.array([1.06, 1]) ** (np.arange(96)[:, None, None] // 12), r"drifts away .*(line \(\+|angler \(−)"),
        (_SHARED, "good and bad months together"),
    ],
)
def test_a_trend_or_a_correlation_in_the_residuals_is_a_caution(factors, words):
    assert re.search(words, " ".join(assess(build(with_catches_times(factors)), AssessmentOptions()).summary.cautions))


def test_uneven_cohorts_before_the_start_are_named():
    case, (true, _) = observed(), truth()
    assert "first two years" not in " ".join(residual_patterns(fit_assessment(build(observed(1)), AssessmentOptions())))
    for row in true["recruitment"]:
        row["recruits"] *= {2001: 0.5, 2002: 2}.get(row["cohort"], 1)
    case["catch"] = [row.model_dump() for row in whitsim.fit.simulate(build(true), fish=0).inputs.catch]
    case |= {name: [row for row in case[name] if row["month"] >= "2003-02"] for name in ("catch", "effort")}
    case["settings"]["start"], case["age_samples"] = "2003-02", []
    assert "first two years’ catches fit worse" in " ".join(
        residual_patterns(fit_assessment(build(case), AssessmentOptions()))
    )


def test_autocorrelated_residuals_are_measured():
    case = with_catches_times(_WAVES)
    found = fit_assessment(build(case), AssessmentOptions())
    catches = np.array([row["catch_t"] for row in case["catch"]]).reshape(96, 4)
    residuals = zscore(catches - run(found.fishery).fleet_catch_t[:, :, [0, 2]].reshape(96, 4))
    said = re.search(
        r"autocorrelated \((0\.\d+) from month to month\), so the intervals", " ".join(residual_patterns(found))
    )
    assert float(said[1]) == pytest.approx(np.corrcoef(residuals[:-1].ravel(), residuals[1:].ravel())[0, 1], abs=0.01)


def test_samples_that_vary_more_than_random_ones_are_a_caution():
    case = observed(1)
    case["age_samples"] = [row | {"count": 4 * row["count"]} for row in case["age_samples"]]
    said = re.search(
        r"ages stray from the fit (\S+) times",
        " ".join(residual_patterns(fit_assessment(build(case), AssessmentOptions()))),
    )
    assert float(said[1]) == pytest.approx(4, rel=0.25)


def test_a_catch_held_at_its_cap_is_a_caution():
    case = observed(1)
    next(row for row in case["effort"] if (row["month"], row["cell"]) == ("2003-04", 2))["effort"] = 1e6
    assert re.search(
        r"held at its cap.*cell 2 in April 2003",
        " ".join(residual_patterns(fit_assessment(build(case), AssessmentOptions()))),
    )


def test_a_catch_in_the_wrong_unit_and_a_cell_with_no_recruits_are_named():
    case = observed(1)
    case["catch"][100]["catch_t"] *= 1000
    (caution,) = residual_patterns(fit_assessment(build(case), AssessmentOptions()))
    assert "times the fit in 1 row (line in cell 1, February 2002)" in caution
    case["recruitment"][1]["recruits"] = 0
    assert "Recruitment is 0 in cell 2 and stays 0" in " ".join(
        residual_patterns(fit_assessment(build(case), AssessmentOptions()))
    )


def test_a_converged_fit_that_is_far_from_the_catches_quotes_no_biomass():
    found = assess(build(observed(1)), AssessmentOptions(estimate="catchability"))
    assert ("It fits badly" in found.summary.meaning, "biomass" in found.summary.meaning) == (True, False)
    assert found.fishery.settings.notice.startswith("The fit is doubtful: it is far from the observed catch")
    assert "doubtful" not in assess(found.fishery, AssessmentOptions()).fishery.settings.notice


def test_a_fleet_with_no_observed_catch_is_named_with_its_share_and_is_a_doubt_if_it_rules():
    case, (true, arrays) = observed(), truth()
    case["catch"] = [row for row in case["catch"] if row["fleet"] == "line"]
    case["fleets"][2] = true["fleets"][2]
    found, landed = assess(build(case), AssessmentOptions()), arrays["fleet_catch_t"].sum(axis=(0, 1))
    said = re.search(r"No catch was observed for angler.* (\d+)% of the whole", " ".join(found.summary.cautions))
    assert (int(said[1]), found.faults) == (pytest.approx(100 * landed[2] / landed.sum(), abs=1), [])
    case["fleets"][2]["catchability"] *= 10
    assert "by fleets with none observed" in assess(build(case), AssessmentOptions()).fishery.settings.notice


def test_cohorts_beyond_the_data_and_months_left_out_are_named():
    case = observed(1)
    case |= {name: [row for row in case[name] if row["month"] < "2006"] for name in ("catch", "age_samples")}
    found = assess(build(case), AssessmentOptions())
    cautions = " ".join(found.summary.cautions)
    assert "In 2005, fishable biomass" in found.summary.meaning
    for words in ("hardly bear on 4 of the 32", "enter in 2006 and 2007", "Effort in 96 rows", "(0.7 a year), growth"):
        assert words in cautions
    weak = next(table for table in found.page("parameters").tables if table.title == "Poorly determined")
    assert {name[-4:] for name in column(weak, "Parameter")[:4]} == {"2005", "2006"}


def test_the_profile_finds_the_true_natural_mortality_from_a_wrong_one():
    case = observed()
    case["settings"]["natural_mortality"] = 0.6
    found = assess(build(case), AssessmentOptions(), ["profile"]).page("profile")
    assert found.figures["best"] == pytest.approx(0.7, abs=0.02)
    assert "clearly worse at the 0.6 assumed" in found.meaning
    parts = np.sum([found.figures[name] for name in ("catches", "ages", "sexes", "penalties")], axis=0)
    assert parts - parts.min() == pytest.approx(found.figures["total"])


def test_mohns_rho_is_near_0_for_the_right_model_and_is_the_mean_revision(exact):
    assert abs(exact.summary.figures["retrospective"]["mohns_rho"]["biomass_t"]) < 0.01
    case = with_catches_times(np.where(np.arange(96) < 60, 1, 0.3)[:, None, None])
    found = assess(build(case), AssessmentOptions(), ["retrospective"])
    revisions = column(found.page("retrospective").tables[0], "Fishable biomass")
    case |= {name: [row for row in case[name] if row["month"] < "2006"] for name in ("catch", "age_samples")}
    fewer, every = (
        run(each.fishery).biomass_t[60:72].sum()
        for each in (fit_assessment(build(case), AssessmentOptions()), found.fit)
    )
    assert revisions[1] == pytest.approx(fewer / every - 1, abs=0.01)
    assert revisions[5] == pytest.approx(np.mean(revisions[:5]))
    assert "Mohn’s rho is beyond" in " ".join(found.summary.cautions)


def test_too_few_years_for_a_retrospective_are_refused_before_the_fit():
    case = observed(1)
    case["catch"] = [row for row in case["catch"] if row["month"] >= "2005"]
    with pytest.raises(InputError, match="at least 4 fishing years"):
        assess(build(case), AssessmentOptions(), ["retrospective"], lambda _: pytest.fail("it began to fit"))


def test_every_page_of_every_place_can_be_written_though_a_cell_has_no_data():
    case = observed(1)
    case |= {"catch": [row for row in case["catch"] if row["cell"] == 1], "age_samples": []}
    found = assess(build(case), AssessmentOptions(), ["retrospective"])
    assert found.pages == [
        "summary",
        "indicators",
        "monthly",
        "catches",
        "ages",
        "residuals",
        "parameters",
        "retrospective",
    ]
    for name in found.pages:
        for place in reporting_areas(found.fit.fishery):
            assert not re.search(r"\b(nan|inf)\b", finding_text(found.page(name, place)))
            json.loads(finding_json(found.page(name, place)))
    assert "from observed catches alone" in found.fit.fishery.settings.notice
    assert all("catches alone" in row.source for row in found.fishery.inputs.provenance)


def test_a_reconstructions_notice_gives_way_but_a_users_own_words_and_assumed_effort_stay():
    case = observed(1) | {"provenance": [{"input": "effort", "status": "assumed"}]}
    case["settings"]["notice"] = f"{whitsim.load().settings.notice} Draft assessment: do not cite."
    found = assess(build(case), AssessmentOptions())
    notice = found.fishery.settings.notice
    assert re.fullmatch(r"An assessment of [^.]*partly assumed[^.]*\. Draft assessment: do not cite\.", notice)
    assert assess(found.fishery, AssessmentOptions(start="fishery")).fishery.settings.notice == notice
    assert "not recorded but assumed" in found.summary.cautions[0]
