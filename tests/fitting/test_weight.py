"""Weight and fecundity at length, against regressions and likelihoods worked out apart."""

import numpy as np
import pytest
from scipy import optimize, stats

from whitsim.api import fit
from whitsim.errors import InputError
from whitsim.fitting.applying.data import in_fishery_units

RANDOM = np.random.default_rng(1)
LENGTH = RANDOM.uniform(200, 500, 300)
# Gulf St Vincent females, from Fowler and McGarvey's Table 9.3.
WEIGHT = RANDOM.normal(1.858e-6 * LENGTH**3.2, -7.76 + 0.094 * LENGTH)


def test_a_spread_linear_in_length_and_the_test_of_a_fixed_exponent():
    def least(beta=None):
        def depth(v):
            mean = v[0] * (LENGTH / 350) ** (beta or v[3])
            return -stats.norm.logpdf(WEIGHT, mean, np.maximum(v[1] + v[2] * LENGTH / 100, 1e-3)).sum()

        return optimize.minimize(depth, [257, -7.76, 9.4, 3.2])

    free, held = least(), least(3.2)
    figures = fit.weight(LENGTH, WEIGHT, errors="linear", exponent=3.2).figures
    found = [figures["parameters"][name]["estimate"] for name in ("alpha", "s0", "s1")]
    assert found == pytest.approx(held.x[:3] / [350**3.2, 1, 100], rel=1e-3)
    assert figures["tests"]["beta = 3.2"]["chi2"] == pytest.approx(2 * (held.fun - free.fun), abs=1e-4)


def test_the_fit_on_logs_is_a_regression_and_the_fishery_gets_the_mean_in_its_units():
    known = stats.linregress(np.log(LENGTH), np.log(WEIGHT))
    figures = fit.weight(LENGTH / 10, WEIGHT / 1000, length_unit="cm", weight_unit="kg").figures
    beta, sigma = figures["parameters"]["beta"], figures["parameters"]["sigma"]["estimate"]
    assert (beta["estimate"], beta["se"]) == pytest.approx((known.slope, known.stderr), rel=1e-5)
    assert figures["tests"]["beta = 3"]["f"] == pytest.approx(((known.slope - 3) / known.stderr) ** 2, rel=1e-5)
    expected = {"alpha": np.exp(known.intercept + sigma**2 / 2), "beta": known.slope}
    assert in_fishery_units(figures["use"][0]) == pytest.approx(expected, rel=1e-5)


def test_a_bootstrap_interval_is_near_that_of_resampled_regressions():
    rows = np.random.default_rng(2).integers(300, size=(2000, 300))
    slopes = [np.polyfit(np.log(LENGTH[each]), np.log(WEIGHT[each]), 1)[0] for each in rows]
    beta = fit.weight(LENGTH, WEIGHT, intervals="bootstrap", resamples=500).figures["parameters"]["beta"]
    assert (beta["low"], beta["high"]) == pytest.approx(np.quantile(slopes, [0.025, 0.975]), abs=np.std(slopes) / 2)


def test_fecundity_by_group_is_an_analysis_of_covariance():
    length, is_bay = np.random.default_rng(3).uniform(350, 500, 57), np.arange(57) >= 29
    eggs = np.random.default_rng(4).normal(np.where(is_bay, 936 * length - 300_000, 461 * length - 130_000), 9000)

    def rss(*terms):
        return np.linalg.lstsq(np.column_stack([np.ones(57), length, *terms]), eggs)[1][0]

    full, parallel, single = rss(is_bay, is_bay * length), rss(is_bay), rss()
    figures = fit.fecundity(length / 10, eggs, by=np.where(is_bay, "Bay", "Reef"), length_unit="cm").figures
    slopes, levels = figures["tests"]["same slope"], figures["tests"]["same intercept, given the same slope"]
    assert (slopes["f"], slopes["f_df"]) == pytest.approx(((parallel - full) / full * 53, 53))
    assert (levels["f"], levels["f_df"]) == pytest.approx(((single - parallel) / parallel * 54, 54))
    slope, intercept = np.polyfit(length[is_bay], eggs[is_bay], 1)
    assert in_fishery_units(figures["use"][1]) == pytest.approx({"egg_slope": slope, "egg_intercept": intercept})


def test_eggs_that_fall_with_length_are_not_offered_to_the_fishery():
    assert "do not rise" in fit.fecundity(LENGTH, 2000 - WEIGHT).figures["use"][0]["reason"]


def test_fish_of_one_length_need_a_fixed_exponent():
    with pytest.raises(InputError, match="all of one length"):
        fit.weight([10] * 5, [9, 10, 11, 12, 8])
    alpha = fit.weight([10] * 5, [9, 10, 11, 12, 8], exponent=3, errors="normal").figures["parameters"]["alpha"]
    assert alpha["estimate"] == pytest.approx(0.01)


def test_eggs_that_do_not_change_with_length_are_not_said_to():
    length, scatter = np.repeat([300, 350, 400, 450], 2), np.tile([-9_000, 9_000], 4)
    assert "do not show that eggs change" in fit.fecundity(length, 50_000 + 5 * length + scatter).meaning
    assert "do not show" not in fit.fecundity(length, 50_000 + 500 * length + scatter).meaning
