import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.cases import build, plain
from tests.test_docs import page_text
from whitsim.errors import InputError
from whitsim.evaluation import reference_points as reference_points_module
from whitsim.evaluation.metrics.catalogue import metric_named, metrics_of
from whitsim.evaluation.metrics.data import MetricInputs, YearlyResults
from whitsim.evaluation.metrics.evaluate import compare_scores, estimate_score, score
from whitsim.evaluation.metrics.models import METRICS, NOTATION, relative_exploitation
from whitsim.evaluation.periods import Term, term_named, terms
from whitsim.evaluation.reference_points import ReferenceLevels
from whitsim.model.horizon import projected
from whitsim.model.outcome import simulate, unchanged
from whitsim.model.replicates.ensemble import run_futures, unchanged_futures
from whitsim.model.strategy import Strategy
from whitsim.model.variables import CATCH, EGG_WORDS, EGGS

LAST_THREE = Term("all", range(2002, 2005))


def spawning(**settings):
    case = plain(**settings)
    case["cells"][0] |= {"egg_slope": 500, "egg_intercept": 0}
    case["fleets"][0]["price"] = 4
    return build(case)


@pytest.fixture(scope="module")
def bay():
    return spawning()


class Written(YearlyResults):
    """Yearly figures as given, a row for each future from 2001 to 2004, with unfished eggs of 100."""

    def __init__(self, fishery, **figures):
        super().__init__(simulate(fishery, Strategy("written")))
        self.figures = {name: np.pad(np.transpose(each) * 1.0, ((1, 0), (0, 0))) for name, each in figures.items()}
        self.replicates = len(next(iter(figures.values())))

    def yearly(self, variable, region="", sector=""):
        return self.figures[variable.name]

    def unfished_eggs(self, cells):
        return np.full(self.replicates, 100.0)


def scored(run, name, baseline=None, term=LAST_THREE):
    metric = metric_named(run.fishery, name, name not in ("years_under_limit", "years_above_target"))
    return score(run, baseline or run, term, metrics=[metric])[name]


EGG_FUTURES = [[1, 19, 50, 50], [1, 50, 19, 50], [1, 50, 10, 40], [1, 40, 45, 20], [1, 60, 40, 41]]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("eggs", (119 + 119 + 100 + 105 + 141) / 1500),
        ("lowest_eggs", (19 + 19 + 10 + 20 + 40) / 500),
        ("under_limit_ever", 3 / 5),
        ("under_limit_worst_year", 2 / 5),
        ("above_target_every_year", 1 / 5),
        ("above_target_worst_year", 3 / 5),
    ],
)
def test_egg_metrics_match_a_count_by_hand(bay, name, expected):
    assert scored(Written(bay, eggs=EGG_FUTURES), name).value == pytest.approx(expected)


def test_green_needs_both_enough_eggs_and_light_fishing(bay, monkeypatch):
    monkeypatch.setattr(MetricInputs, "reference_levels", lambda _: [ReferenceLevels(200, 0.3)] * 3)
    rates, biomass = [[0, 0.3, 0.31, 0.1], [0, 0.1, 0.1, 0.5]], [[0, 10, 20, 30], [0, 100, 100, 100]]
    run = Written(bay, eggs=[[0, 40, 50, 39], [0, 50, 50, 10]], exploitation_rate=rates, biomass_t=biomass)
    assert scored(run, "kobe_green").value == pytest.approx((1 + 2) / 6)
    assert scored(run, "biomass").value == pytest.approx((0.1 + 0.5) / 2)


def test_catch_metrics_match_sums_by_hand(bay):
    run = Written(bay, catch_t=[[10, 6, 6, 9], [4, 0, 0, 0]], effort=[[1, 100, 200, 400], [1, 10, 10, 10]])
    catch = scored(run, "catch")
    assert (catch.value, catch.error) == pytest.approx((3.5, 3.5))
    assert scored(run, "catch_rate:commercial").value == pytest.approx((21_000 / 700 + 0) / 2)
    assert scored(run, "catch_change").value == pytest.approx(((4 + 0 + 3) / (8 + 6 + 7.5) + 4 / 2) / 2)


def test_a_tie_is_not_better_and_the_error_of_a_change_is_paired(bay):
    levels = np.array([100, 200, 300, 400])[:, None].repeat(4, axis=1)
    gaps = np.array([2, 1e-11, -1, 3])[:, None]
    run, baseline = Written(bay, catch_t=levels + gaps), Written(bay, catch_t=levels)
    assert scored(run, "better_catch", baseline).value == 0.5
    catch = scored(run, "catch", baseline)
    assert (catch.change, catch.change_error) == pytest.approx((1, math.sqrt((1 + 1 + 4 + 4) / 3 / 4)))
    assert (catch.error > 60, catch.direction) == (True, 0)
    assert scored(baseline, "better_catch").value is None


@pytest.mark.parametrize("count", [0, 7, 50])
def test_a_chance_has_agresti_and_coulls_error_even_at_0_and_1(count):
    adjusted = (count + 2) / 54
    found = estimate_score(1.0 * (np.arange(50) < count), None, is_chance=True)
    assert (found.value, found.error) == pytest.approx((count / 50, math.sqrt(adjusted * (1 - adjusted) / 54)))


def test_two_chances_differ_by_bonett_and_prices_error():
    own, baseline = np.zeros((2, 50))
    own[:10], baseline[4:12] = 1, 1
    only_own, only_baseline = (4 + 1) / 52, (2 + 1) / 52
    expected = math.sqrt((only_own + only_baseline - (only_own - only_baseline) ** 2) / 52)
    assert estimate_score(own, baseline, is_chance=True).change_error == pytest.approx(expected)


def test_batches_tell_a_small_steady_lead_from_noise():
    random = np.random.default_rng(1)
    luck, noise = random.normal(100, 20, 1003), random.normal(0, 1, 1003)
    plain_one, ahead, noisy = (
        estimate_score(each, None, False) for each in (luck, luck + 0.2 + noise, luck + 0.01 + noise - noise.mean())
    )
    assert [compare_scores(ahead, plain_one, False), compare_scores(plain_one, ahead, False)] == [1, -1]
    assert compare_scores(noisy, plain_one, False) == 0


def test_one_run_gives_no_chance_and_no_error(bay):
    run = Written(bay, eggs=EGG_FUTURES[2:3])
    assert scored(run, "years_under_limit").value == pytest.approx(1 / 3)
    assert scored(run, "years_above_target").value == pytest.approx(2 / 3)
    assert scored(run, "eggs").error is None
    assert "more than one replicate" in scored(run, "under_limit_ever").reason
    assert not any(each.is_chance for each in metrics_of(bay, is_uncertain=False))
    with pytest.raises(InputError, match="is a chance"):
        metric_named(bay, "kobe_green", is_uncertain=False)
    with pytest.raises(InputError, match="did you mean 'catch'"):
        metric_named(bay, "cach")


def test_the_stated_error_is_the_spread_over_seeds(bay):
    fishery = projected(bay, 6)
    cut = simulate(fishery, Strategy("cut", [{"kind": "effort", "factor": 0.5, "from": "2005-01"}]))
    metrics, term = [metric_named(fishery, "catch")], terms(fishery)[0]
    found = [
        score(run_futures(cut, 40, seed), unchanged_futures(fishery, 40, seed), term, metrics=metrics)["catch"]
        for seed in range(60)
    ]
    # The standard deviation of 60 values is itself good to about 9%.
    for value, error in (("value", "error"), ("change", "change_error")):
        spread = np.std([getattr(each, value) for each in found], ddof=1)
        assert np.mean([getattr(each, error) for each in found]) == pytest.approx(spread, rel=0.25)


def test_a_steady_fishery_has_the_closed_forms():
    """Every fish weighs and spawns the same, so each figure is a geometric series."""
    case = plain(catch_equation="baranov", steepness=1)
    case["cells"][0] |= {"egg_slope": 0, "egg_intercept": 1000}
    case["fleets"][0]["price"] = 4
    for row in case["growth"]:
        row |= {"alpha": 500, "beta": 1e-12}
    fishery = build(case)
    found = {name: each.value for name, each in score(*[unchanged(fishery)] * 2, terms(fishery)[0]).items()}
    fishing = natural = 0.6
    total = fishing + natural
    tonnes = 500 * fishing / total
    assert found["catch"] == found["catch:commercial"] == pytest.approx(tonnes, rel=1e-6)
    assert found["value"] == pytest.approx(4 * tonnes, rel=1e-6)
    assert found["catch_rate:commercial"] == pytest.approx(1000 * tonnes / 6000, rel=1e-6)
    assert found["catch_rate:recreational"] is None
    assert found["catch_change"] == pytest.approx(0, abs=1e-6)
    assert found["biomass"] == pytest.approx(math.expm1(-natural / 12) / math.expm1(-total / 12), rel=1e-4)


@pytest.mark.parametrize("replicates", [3, 80])
def test_futures_are_read_as_their_variables_give_them(four_bays, replicates):
    """80 futures of this strategy are sums of columns, and 3 are not."""
    fishery = projected(four_bays, 6)
    futures = run_futures(simulate(fishery, Strategy("cut", [{"kind": "effort", "factor": 0.7}])), replicates, 1)
    assert (futures.ahead.weights is not None) == (replicates == 80)
    term, east = term_named(terms(fishery), "long"), fishery.cells.chosen(regions=["East"])
    quick = [each for each in metrics_of(fishery) if not each.is_slow]
    found = score(futures, unchanged_futures(fishery, replicates, 1), term, "East", quick)
    anglers = fishery.fleets.chosen(sectors=["recreational"])
    assert found["catch:recreational"].value == pytest.approx(CATCH.averages(futures, east, term.years, anglers).mean())
    eggs = EGGS.averages(futures, east, term.years) / futures.unfished_eggs(east)
    assert found["eggs"].value == found["eggs:East"].value == pytest.approx(eggs.mean())


def test_only_the_slow_metrics_work_out_reference_points(monkeypatch):
    monkeypatch.setattr(reference_points_module, "reference_points", lambda *_: pytest.fail("too eager"))
    fishery = projected(spawning(), 3)
    futures, quick = unchanged_futures(fishery, 5, 1), [each for each in metrics_of(fishery) if not each.is_slow]
    assert score(futures, futures, terms(fishery)[0], metrics=quick)["eggs"].value > 0


@pytest.mark.parametrize("replicates", [1, 4])
def test_quota_uptake_is_landings_over_quota(bay, replicates):
    fishery = projected(bay, 3)
    rules = [
        {"kind": "quota", "tonnes": 5, "from": "2005-01", "to": "2005-12"},
        {"kind": "quota", "tonnes": 15, "from": "2006-01", "to": "2006-12"},
        {"kind": "closure", "from": "2006-01"},
    ]
    run, baseline = (
        run_futures(each, replicates, 1) for each in (simulate(fishery, Strategy("q", rules)), unchanged(fishery))
    )
    assert scored(run, "quota_uptake", baseline, terms(fishery)[0]).value == pytest.approx(5 / 20)
    assert "no quota" in scored(run, "quota_uptake", baseline, term_named(terms(fishery), "long")).reason


def test_biomass_and_pressure_are_judged_under_the_strategys_own_size_limit():
    fishery = projected(spawning(effort={"line": 1500}), 45)
    last, limit = Term("long", range(2049, 2050)), {"kind": "size_limit", "mm": 300, "from": "2005-01"}

    def settled(factor):
        run = simulate(fishery, Strategy("s", [limit, {"kind": "effort", "factor": factor, "from": "2005-01"}]))
        return YearlyResults(run)

    assert scored(settled(0), "biomass", term=last).value == pytest.approx(1, abs=1e-3)
    light, hard = 0.0, 10.0
    for _ in range(12):
        run = settled(middle := (light + hard) / 2)
        light, hard = (middle, hard) if scored(run, "eggs", term=last).value > 0.4 else (light, middle)
    assert relative_exploitation(MetricInputs(run, last.years)).item() == pytest.approx(1, abs=0.01)


def test_a_fishery_with_no_eggs_says_so():
    fishery = build(plain())
    found = score(*[unchanged(fishery)] * 2, terms(fishery)[0])
    assert found["eggs"].reason == found["years_kobe_green"].reason == "no fish spawn here"
    assert found["catch"].value > 0


@given(st.integers(1, 60), st.sampled_from(["2004-12", "2004-05"]))
def test_the_terms_share_out_the_whole_future_years(years, end):
    everything, *parts = terms(projected(build(plain(effort={}, end=end)), years))
    whole = years if end == "2004-12" else max(years - 1, 1)
    assert everything.years == range(2005, 2005 + whole)
    assert [year for part in parts for year in part.years] == (list(everything.years) if whole > 1 else [])
    assert [len(part.years) for part in parts] == sorted(len(part.years) for part in parts)


def test_the_terms_of_twenty_years_and_of_one(bay):
    assert [len(each.years) for each in terms(projected(bay, 20))] == [20, 5, 7, 8]
    assert term_named(terms(projected(bay, 1)), "long").years == range(2005, 2006)
    assert terms(bay, first_step=30)[0].years == range(2002, 2005)


def test_the_help_page_has_each_metric_as_it_is_declared():
    page = page_text("metrics.md")
    section = page.split("## The metrics")[1].split("\n## ")[0]
    rows = re.findall(r"^\| (.+) \| `(\w+)` \| (More|Less) \| `(.+)` \| (.+) \|$", section, re.MULTILINE)
    better = {True: "More", False: "Less"}
    fill = EGG_WORDS.fill
    assert rows == [
        (fill(each.label), each.name, better[each.more_is_better], each.formula, fill(each.meaning))
        for each in METRICS.values()
    ]
    assert fill(NOTATION) in " ".join(section.replace("\\*", "*").split())
