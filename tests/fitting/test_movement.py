import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize

import whitsim
from tests.support import assessed
from tests.support.cases import build, plain
from tests.support.tagging import MORTALITY, SHARES, recaptures, tags_of
from whitsim.api.files import grid_of
from whitsim.files.observations.movement import read_tags
from whitsim.fitting.assessment.data import AssessmentOptions, Route
from whitsim.fitting.assessment.with_tags import fit_with_tags
from whitsim.fitting.movement.data import timing_of
from whitsim.model.building import build_fishery
from whitsim.model.editing.movement import listed_ages, matrix
from whitsim.model.inputs import MovementRow
from whitsim.model.provenance import origins

EVEN = {"cell": [1, 2, 3], "f": [0.5] * 3, "z": [1.0] * 3}
fit = whitsim.fit.movement


def by_route(result, key="share"):
    return {(each["age"], each["from_cell"], each["to_cell"]): each[key] for each in result.figures["movement"]}


def misses(result, key="share"):
    """From each true share above 0, in standard errors."""
    found, errors = by_route(result, key), by_route(result, "se")
    return [
        abs(found[age, source + 1, target + 1] - share) / errors[age, source + 1, target + 1]
        for age, shares in SHARES.items()
        for (source, target), share in np.ndenumerate(shares)
        if share
    ]


def test_uneven_fishing_misleads_raw_proportions_but_not_the_estimates():
    result = fit(recaptures(150_000, seed=1), MORTALITY)
    assert max(filter(None, by_route(result, "se").values())) < 0.03
    assert max(misses(result)) < 3
    assert np.median(misses(result, "raw")) > 6


def test_intervals_cover_the_truth_about_as_often_as_they_should():
    covered = [
        each["low"] <= share <= each["high"]
        for seed in range(20)
        for each in fit(recaptures(9_000, seed, until=70), MORTALITY).figures["movement"]
        if (share := SHARES[each["age"]][each["from_cell"] - 1, each["to_cell"] - 1]) and each["se"]
    ]
    assert len(covered) > 280
    assert 0.91 < np.mean(covered) < 0.99


def test_one_move_has_a_closed_form():
    """The odds of moving are those of the recaptures, over those of being caught six months on."""
    result = fit(tags_of((1, 25, 1, 39, 60), (1, 25, 2, 39, 40)), MORTALITY)
    odds = 40 / 60 * (1.6 * math.exp(-2.0 / 2)) / (0.5 * math.exp(-0.9 / 2))
    share = odds / (1 + odds)
    assert by_route(result)[33, 1, 2] == pytest.approx(share, abs=1e-7)
    assert by_route(result, "se")[33, 1, 1] == pytest.approx(share * (1 - share) * math.sqrt(1 / 60 + 1 / 40), rel=1e-5)
    assert result.figures["log_likelihood"] == pytest.approx(60 * math.log(0.6) + 40 * math.log(0.4))
    assert result.figures["aic"] == pytest.approx(2 - 2 * result.figures["log_likelihood"])


def test_two_moves_agree_with_the_equations_written_out():
    rows = [(1, 25, 1, 36, 30), (1, 25, 2, 41, 12), (2, 25, 2, 35, 20), (2, 25, 1, 38, 3), (1, 40, 1, 47, 9)]
    rows += [(1, 40, 2, 52, 8), (2, 40, 2, 50, 14), (2, 35, 1, 46, 2), (1, 22, 2, 55, 11), (2, 28, 1, 48, 4)]
    f, z = MORTALITY["f"], MORTALITY["z"]

    def depth(leaving):
        first, second = ([[1 - a, a], [b, 1 - b]] for a, b in np.reshape(leaving, (2, 2)))
        total = 0
        for source, released, target, caught, count in rows:
            if caught < 45 or released > 30:
                paths = (first if caught < 45 else second)[source - 1]
            else:
                paths = [sum(first[source - 1][k] * math.exp(-z[k]) * second[k][j] for k in (0, 1)) for j in (0, 1)]
            chances = [paths[j] * math.exp(-z[j] * (caught - (33 if caught < 45 else 45)) / 12) * f[j] for j in (0, 1)]
            total -= count * math.log(chances[target - 1] / sum(chances))
        return total

    best = optimize.minimize(depth, [0.3] * 4, method="SLSQP", bounds=[(1e-6, 1 - 1e-6)] * 4, tol=1e-13)
    result, routes = fit(tags_of(*rows), MORTALITY), [(33, 1, 2), (33, 2, 1), (45, 1, 2), (45, 2, 1)]
    steps = 1e-4 * np.eye(4)
    curvature = [
        [
            (depth(best.x + a + b) - depth(best.x + a - b) - depth(best.x - a + b) + depth(best.x - a - b)) / 4e-8
            for a in steps
        ]
        for b in steps
    ]
    assert result.figures["log_likelihood"] == pytest.approx(-best.fun)
    assert [by_route(result)[each] for each in routes] == pytest.approx(best.x, abs=1e-5)
    assert [by_route(result, "se")[each] for each in routes] == pytest.approx(
        np.diag(np.linalg.inv(curvature)) ** 0.5, rel=1e-3
    )


def test_tags_are_classed_at_the_edges_of_table_11_1():
    used = [(1, 30, 1, 33, 1), (1, 1, 1, 44, 2), (1, 31, 1, 45, 4), (1, 42, 1, 90, 8), (1, 30, 1, 45, 16)]
    unused = [
        (1, 31, 2, 44, 100),
        (1, 20, 2, 32, 200),
        (1, 43, 2, 60, 400),
        (1, 40, 2, 30, 800),
        (1, None, 2, 40, 1600),
    ]
    result = fit(tags_of(*used, *unused), EVEN)
    assert result.figures["classes"] == [{"ages": [33], "n": 3}, {"ages": [45], "n": 12}, {"ages": [33, 45], "n": 16}]
    assert [each["n"] for each in result.figures["left_out"]] == [1600, 800, 400, 300]
    assert "Left out: 800 tags that are younger at recapture than at release (row 10)." in result.cautions
    assert any(each.startswith("Taken to have moved already: 4 tags") for each in result.cautions)
    assert any(each.startswith("8 tags came back a year or more after") for each in result.cautions)


def test_later_moves_are_followed_on_request():
    tags = recaptures(150_000, 2, SHARES | dict.fromkeys((57, 69, 81), SHARES[45]), released=(20, 55))
    followed, cut_short = (fit(tags, MORTALITY, later_moves=each) for each in (True, False))
    assert max(misses(followed)) < 3 < max(misses(cut_short))
    assert followed.figures["n"] > cut_short.figures["n"]


def test_the_sample_comes_near_table_11_3_and_says_what_is_assumed():
    result = fit("example:tags")
    shares = result.tables["Shares"].dropna(subset="Share")
    assert [each["n"] for each in result.figures["classes"]] == [329, 101, 23]
    assert (shares["Share"] - shares["Table 11.3"]).abs().max() < 0.003
    assert by_route(result)[45, 10, 8] == pytest.approx(0.540, abs=0.001)
    assert shares.groupby(["Age (months)", "From cell"])["Share"].sum().tolist() == pytest.approx([1] * 19)
    assert "assumed" in result.cautions[0]
    assert [tuple(each.values()) for each in result.figures["not_estimated"]] == [
        (33, 7),
        (33, 12),
        (45, 3),
        (45, 7),
        (45, 12),
    ]
    assert (by_route(result)[45, 3, 3], by_route(result, "se")[45, 3, 3]) == (1, None)


@pytest.mark.parametrize("stayers", [0, 20])
def test_a_move_that_cannot_be_timed_is_not_guessed(stayers):
    result = fit(tags_of((1, 25, 2, 50, 30), (1, 25, 1, 50, stayers), (2, 25, 2, 40, 10)), EVEN)
    assert {"age": 33, "from_cell": 1} in result.figures["not_estimated"]
    assert result.figures["n"] == 10


def test_a_row_that_no_fish_reaches_is_not_estimated():
    """Every fish has left cell 1 by 45 months."""
    result = fit(tags_of((1, 25, 2, 40, 30), (1, 25, 2, 50, 10), (2, 40, 2, 50, 10)), EVEN)
    assert {"age": 45, "from_cell": 1} in result.figures["not_estimated"]


@pytest.mark.parametrize(
    ("options", "ages"),
    [
        ({"birth_month": "january", "movement_month": 7}, (31, 43)),
        ({"ages": [18, 42]}, (18, 42)),
        ({"ages": "24, 36", "birth_month": 5}, (33, 45)),
    ],
)
def test_the_ages_follow_the_months(options, ages):
    assert timing_of(options).ages == ages


@pytest.mark.parametrize(
    ("rows", "mortality", "words"),
    [
        ([(1, 25, 9, 40, 1)], EVEN, "row 2, column recapture_cell: there is no mortality for it"),
        ([(1, 25, 2, 40, 1)], EVEN | {"f": [1, 0, 1]}, "recaptured in cell 2, which has no fishing"),
        ([(1, 25, 2, 40, -1)], EVEN, "row 2, column count"),
        ([(1, 2, 2, 3, 5)], EVEN, "no tag can show the move at 33 or 45 months.*Ages are in months"),
        ([(1, 25, 2, 40, 1)], EVEN | {"z": [1, 0.1, 1]}, "row 3, column z: total mortality z cannot be less"),
        ([(1, 25, 2, 40, 1)], EVEN | {"cell": [1, 2, "02"]}, "row 4, column cell: an earlier row"),
        ([(1, 25, 2, 40, 1)], None, "give each cell's mortality"),
    ],
)
def test_bad_input_is_named(rows, mortality, words):
    with pytest.raises(whitsim.InputError, match=words):
        fit(tags_of(*rows), mortality)


@pytest.mark.parametrize(("equation", "rate"), [("baranov", 1.2), ("linear", -12 * math.log(0.9))])
def test_a_fishery_gives_its_own_mortality(equation, rate):
    fishery = build(plain(cells=2, effort={"line": 1000}, catch_equation=equation))
    figures = fit(tags_of((1, 20, 2, 35, 5)), fishery=fishery, first_year=2001).figures
    assert figures["mortality"][1] == pytest.approx({"cell": 2, "f": rate, "z": rate + 0.6})
    assert figures["ages"] == [31, 43]


def test_use_keeps_the_shares_that_tags_cannot_see_and_states_the_origin():
    baseline = whitsim.load()
    result = fit(tags_of((1, 40, 1, 50, 30), (1, 40, 2, 50, 10)), EVEN)
    with pytest.warns(UserWarning, match="refitted|cell 14|are kept"):
        after = whitsim.fit.use_movement(result, baseline)
    shares = matrix(after, 45, None)
    assert shares[0, [0, 1, 13]] == pytest.approx([0.75 * 0.2953, 0.25 * 0.2953, 0.7047])
    assert np.array_equal(shares[1:], matrix(baseline, 45, None)[1:])
    assert np.array_equal(matrix(after, 33, None), matrix(baseline, 33, None))
    assert [each.status for each in origins(after.inputs, ["movement"])] == [
        "published",
        "assumed",
        "calibrated",
        "estimated",
    ]


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_new_age_leaves_other_cells_and_later_years_as_they_were(four_bays):
    later = MovementRow(age=33, from_cell=3, to_cell=3, share=1, from_year=2004)
    rows = (*(row for row in four_bays.inputs.movement if row.age == 33), later)
    before = build_fishery(replace(four_bays.inputs, movement=rows))
    after = whitsim.fit.use_movement(fit(tags_of((1, 25, 1, 40, 9), (1, 40, 2, 50, 9)), EVEN), before)
    assert listed_ages(after) == [33, 45]
    assert (matrix(after, 33, None)[0, 0], matrix(after, 45, None)[0, 1]) == (1, 1)
    assert [matrix(after, 45, year)[2, 2] for year in (None, 2004)] == [0.7, 1]
    with pytest.raises(whitsim.InputError, match="do not move at 30 months"):
        whitsim.fit.use_movement(fit(tags_of((1, 20, 1, 40, 9)), EVEN, ages=[30]), before)


@pytest.fixture(scope="module")
def uneven():
    """A fishery whose second cell is fished a fifth as hard, with exact observations, wrong movement, and tags."""
    case = assessed.truth()[0]
    for row in case["effort"]:
        row["effort"] /= 5 if row["cell"] == 2 else 1
    arrays = assessed.reference_run(case)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(assessed, "_truth", lambda: (case, arrays))
        seen = assessed.observed()
    seen["movement"] = [row | {"share": 0.5} for row in seen["movement"]]
    fishing = -12 * np.log1p(-arrays["catch_numbers"] / arrays["numbers"]).mean(axis=0)
    tags = recaptures(200_000, 3, {31: np.array([[0.7, 0.3], [0, 1]])}, fishing, 0.7, (24, 29), 43)
    return build(seen), read_tags(grid_of(tags, "tags"))


def test_alternation_settles_on_the_true_movement_and_catchability(uneven):
    shares = []
    found, finding = fit_with_tags(uneven[0], AssessmentOptions(), uneven[1], shares.append)
    raw = finding.figures["movement"][1]["raw"]
    assert raw < 0.12
    assert matrix(found.fishery, 30, None)[0, 1] == pytest.approx(0.3, abs=0.02)
    assert found.fishery.inputs.fleets[0].catchability == pytest.approx(1e-4, rel=0.1)
    assert f"settled in {len(finding.figures['rounds'])} rounds" in finding.meaning
    assert [each.status for each in origins(found.fishery.inputs, ["movement"])] == ["estimated"]
    assert 0 <= min(shares) < max(shares) <= 1


def test_alternation_that_has_not_settled_says_so_and_is_not_offered(uneven):
    found, finding = fit_with_tags(uneven[0], AssessmentOptions(), uneven[1], most_rounds=1)
    assert "have not settled after 1 round" in finding.meaning
    assert not finding.figures["converged"]
    with pytest.raises(whitsim.InputError, match="not converged"):
        _ = found.fishery
    with pytest.raises(whitsim.InputError, match="the tags give the share"):
        fit_with_tags(uneven[0], AssessmentOptions(routes=(Route(age=30, from_cell=1, to_cell=2),)), uneven[1])


def test_the_assessment_estimates_a_move_that_tags_cannot_see(four_bays):
    """Nobody fishes cell 4, to which 60% of cell 3's fish go at 45 months."""
    effort = tuple(row for row in four_bays.inputs.effort if row.cell != 4)
    true = build_fishery(replace(four_bays.inputs, effort=effort))
    seen = whitsim.fit.simulate(true, samples=60).inputs
    wrong = tuple(
        row.model_copy(update={"share": 0.5}) if (row.age, row.from_cell) == (45, 3) else row for row in seen.movement
    )
    tags = read_tags(grid_of(tags_of((3, 40, 3, 50, 20)), "tags"))
    options = AssessmentOptions(routes=(Route(age=45, from_cell=3, to_cell=4),))
    found = fit_with_tags(build_fishery(replace(seen, movement=wrong)), options, tags)[0].fishery
    assert matrix(found, 45, None)[2, 3] == pytest.approx(0.6, abs=0.05)
    assert {each.status for each in origins(found.inputs, ["movement"])} == {"estimated"}
