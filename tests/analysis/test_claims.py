"""A sentence claims no more than its numbers support: on noise, a test at 5% speaks about 1 time in 20."""

import re

import numpy as np
import pandas as pd
import pytest

from whitsim import stats


def monthly(values):
    return pd.Series(values, pd.period_range("1990-01", periods=len(values), freq="M"))


def share_saying(words, analyse, trials):
    random = np.random.default_rng(1)
    return np.mean([words in analyse(random).meaning for _ in range(trials)])


def test_noise_is_not_called_a_season():
    assert share_saying("makes up", lambda random: stats.decompose(monthly(random.normal(size=36))), 80) < 0.13
    found = stats.decompose(monthly(np.random.default_rng(1).normal(size=24)))
    assert found.figures["strength"] is None
    assert "too short to tell" in found.meaning


def test_a_season_is_given_the_share_that_it_has():
    season = np.tile([1.0, -1.0], 600)
    found = stats.decompose(monthly(season + np.random.default_rng(1).normal(size=1200)))
    assert found.figures["strength"] == pytest.approx(0.5, abs=0.05)
    assert "The season makes up" in found.meaning


def test_the_best_of_five_groupings_is_allowed_for():
    def analyse(random):
        return stats.anova(random.normal(size=30), {name: random.integers(3, size=30) for name in "pqrst"})

    assert share_saying("is significant", analyse, 80) < 0.12


def test_small_groups_listed_in_order_are_not_called_autocorrelated():
    groups = np.repeat(np.arange(20), 3)
    assert share_saying("autocorrelated", lambda random: stats.anova(random.normal(size=60), groups), 100) < 0.12


def test_a_trend_that_rests_on_independence_says_so():
    def analyse(random):
        shocks = random.normal(size=30)
        return stats.regress(pd.Series(np.convolve(shocks, 0.5 ** np.arange(9), "valid"), range(1990, 2012)))

    assert share_saying("But it would not be", analyse, 150) > 0.02
    steep = pd.Series(np.arange(22) + np.random.default_rng(1).normal(size=22), range(1990, 2012))
    assert stats.regress(steep).meaning.endswith("(p < 0.001).")


def test_the_sentence_says_whether_group_means_lie_on_a_line():
    ages = np.tile([1, 2, 3, 4], 10)
    noise = np.random.default_rng(2).normal(0, 0.1, 40)
    assert "A rising line" in stats.anova(ages**2 + noise, ages).meaning
    assert [("depart from it" in stats.anova(y + noise, ages).meaning) for y in (ages**2, ages)] == [True, False]


X = np.arange(100.0, 600, 100)


@pytest.mark.parametrize(
    ("y", "form", "words"),
    [
        (900 - 0.5 * X, "linear", "falls by 50 with each rise of 100 in x"),
        (2 * 1.2 ** (X / 100), "exponential", "rises by 20% with each rise of 100 in x"),
        (X**3, "power", "rises by 33.1% with each 10% rise in x"),
        (np.log(X) / np.log(1.1), "logarithmic", "rises by 1 with each 10% rise in x"),
    ],
)
def test_a_slope_is_put_in_words(y, form, words):
    assert words in stats.regress(y, X, form=form).meaning


def test_a_trend_says_what_t_is_and_an_exact_zero_is_written_so():
    found = stats.regress(pd.Series([3.3, 6.6, 9.9, 13.2], range(1990, 1994)))
    assert re.match(r"y = 0 \+ 3.3 t, where .*t is the year less 1989", found.tables["Coefficients"].attrs["note"])
    assert "the linear trend explains 100%" in found.meaning
    assert "rises by 3.3 with each year" in found.meaning


def test_a_code_for_a_missing_value_is_pointed_out():
    assert "y has −999, counted as a value" in stats.describe([5, 7, -999, 6, 9]).cautions[0]
    assert stats.describe([5, -7, -999, 6, 9]).cautions == []


def test_a_small_spread_about_a_large_mean_can_be_read():
    text = str(stats.describe([10_000_000.1, 10_000_000.3, 10_000_000.2, 10_000_000.2]))
    assert "10,000,000.100" in next(line for line in text.splitlines() if line.startswith("Minimum"))


def test_a_weak_match_between_slow_series_is_not_called_a_lead():
    def analyse(random):
        return stats.crosscorrelation(*random.normal(size=(2, 25)).cumsum(axis=1))

    assert share_saying("neither", analyse, 60) > 0.75
    walk = np.random.default_rng(1).normal(size=200).cumsum() % 5
    assert "neither" not in stats.crosscorrelation(walk[3:], walk[:-3]).meaning
