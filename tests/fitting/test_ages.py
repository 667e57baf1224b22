"""Ages from rings, agreement of readers and tests of samples, against the papers, hand sums and scipy."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from whitsim import fit
from whitsim.errors import InputError

STARGAZER = {"birthday": "1 July", "rule": "margin", "zone_day": "1 November", "uncounted": 1}


def test_manning_and_suttons_example_and_margins():
    caught = ["2003-04-01"] * 3 + ["2003-10-01"] * 3
    found = fit.ages([3] * 6, caught, margin=["Medium", "wide", "N", "m", "W", "narrow"], **STARGAZER)
    assert found.figures["years"] == pytest.approx([3.75, 4.75, 3.75, 4.25, 4.25, 3.25], abs=0.005)


def test_the_rule_in_months_gives_the_reports_ages():
    """Its two-year-olds are in month 30 in October and month 33 in January, and turn 3 in May."""
    found = fit.ages(
        [1, 2, 2, 2], ["1996-10-15", "1997-01-31", "1997-04-01", "1997-05-01"], birthday="May", rule="months"
    )
    assert found.figures["months"] == [30, 33, 36, 37]
    assert found.tables["Ages"]["Age class"].tolist() == [2, 2, 2, 3]


def test_decimal_ages_count_from_the_last_birthday():
    found = fit.ages([4, 4, None, 0], ["1998-10-01", "1998-09-30", "1998-01-01", "2000-04-01"], birthday="October 1st")
    assert found.figures["years"] == pytest.approx([4, 4 + 364 / 365, None, 183 / 366])
    assert "1 row with no rings (row 3)" in found.cautions[0]


@pytest.mark.parametrize(
    "dates",
    [
        ["25/4/2003", "1/5/2003"],
        ["04/25/03", "05/01/03"],
        ["25-Apr-03", "1st May 2003"],
        ["April 25, 2003", "2003/05/01 10:30"],
        ["Fri 25/04/2003", "Thursday, 1 May 2003"],
        [37736.4, 37742.9],
        [20030425, 20030501],
        [37736, 37742],
        [2003 + 114 / 365, 2003 + 120 / 365],
        pd.to_datetime(["2003-04-25", "2003-05-01"]),
    ],
)
def test_dates_are_read_however_they_are_written(dates):
    assert fit.ages([2, 2], dates, birthday="1 Jan").figures["years"] == pytest.approx([2 + 114 / 365, 2 + 120 / 365])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"caught": ["1/5/2003", "2/5/2003"]}, "row 1: '1/5/2003' is ambiguous"),
        ({"caught": ["13/5/2003", "5/13/2003"]}, "some dates"),
        ({"caught": ["2003-02-30", "2003-05-01"]}, "'2003-02-30' is not a date"),
        ({"caught": [2003, 2004]}, "'2003' is not a date"),
        ({"rings": [2, 2.5]}, "2.5 in row 2"),
        ({"rings": [2, 99]}, "if it means no reading"),
        ({"birthday": "1/5"}, "month in words"),
        ({"birthday": "29 February"}, "day of every year"),
        ({"rule": "margin"}, "zone_day"),
        ({**STARGAZER, "margin": [1, 3]}, "narrow, medium or wide"),
    ],
)
def test_what_cannot_be_aged_is_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        fit.ages(**{"rings": [2, 2], "caught": ["2003-04-25"] * 2, "birthday": "1 May", **change})


def test_precision_counts_fish_aged_0_and_reports_missing_readings():
    readings = {"a": [0, 2, 4, 5, None], "b": [0, 2, 5, 7, None], "c": [0, 2, 6, None, 3]}
    found = fit.readers(readings)
    figures, twice = found.figures, found.figures["read_twice_or_more"]
    assert [figures[key] for key in ("n", "percent_agreement", "ape", "cv")] == pytest.approx(
        [3, 200 / 3, 40 / 9, 20 / 3]
    )
    assert (twice["n"], twice["ape"]) == (4, pytest.approx(100 * (2 / 15 + 1 / 6) / 4))
    assert [pair["n"] for pair in figures["pairs"]] == [4, 3, 3]
    assert "2 of 5 fish lack a reading" in found.cautions[0]
    assert "aged 0 in every reading" in found.cautions[1]


def test_symmetry_and_bias_by_hand():
    pairs = [(1, 2)] * 9 + [(2, 1)] + [(2, 3)] * 5 + [(3, 2)] + [(1, 3)] * 4 + [(2, 2)] * 5
    true, read = np.array(pairs).T
    found = fit.readers({"read": read}, reference=true)
    tests = [(found.figures[name]["chi2"], found.figures[name]["df"]) for name in ("mcnemar", "evans_hoenig", "bowker")]
    assert np.ravel(tests) == pytest.approx([16**2 / 20, 1, 12**2 / 16 + 4, 2, 6.4 + 16 / 6 + 4, 3])
    first = found.figures["bias"][0]
    assert (first["low"], first["high"]) == pytest.approx(stats.ttest_1samp(read[true == 1], 1).confidence_interval())
    assert "read averages 0.8 above reference" in found.meaning


def test_readings_that_never_differ_have_nothing_to_test():
    figures = fit.readers([[0, 0, 0], [0, 0, 0]]).figures
    assert (figures["ape"], figures["percent_agreement"], figures["bowker"]["p"]) == (0, 100, None)
    (pair,) = fit.readers([[1, 2, 2, 3, 7, 1, 4]] * 2).figures["pairs"]
    assert (pair["intercept"], pair["slope"]) == (0, pytest.approx(1))


@pytest.mark.parametrize("n", [20, 400])
def test_kolmogorov_smirnov_agrees_with_scipy_from_fish_or_counts(n):
    random = np.random.default_rng(n)
    table = pd.DataFrame({"length": random.normal(300, 30, 2 * n).round(), "sex": ["F", "M"] * n})
    table.loc[table.sex == "F", "length"] += 6
    expected = stats.ks_2samp(*(each.length for _, each in table.groupby("sex")))
    counted = table.value_counts().reset_index()
    for found in (
        fit.distributions(table.length, table.sex),
        fit.distributions(counted.length, counted.sex, count=counted["count"]),
    ):
        assert found.figures["d"] == pytest.approx(expected.statistic)
        assert found.figures["p"] == pytest.approx(
            expected.pvalue if n == 20 else stats.kstwobign.sf(expected.statistic * (n / 2) ** 0.5)
        )


def test_a_code_for_a_missing_length_is_pointed_to():
    assert "has −99, counted as a value" in fit.distributions([30, 31, -99, 35], [*"FFMM"]).cautions[0]


def test_many_pairs_are_adjusted_by_holm():
    from statsmodels.stats.multitest import multipletests

    groups = np.arange(800) % 4
    pairs = fit.distributions(np.random.default_rng(1).normal(0.12 * groups), groups).figures["pairs"]
    assert [each["p_holm"] for each in pairs] == pytest.approx(
        multipletests([each["p"] for each in pairs], method="holm")[1]
    )


def test_sex_ratios_give_the_reports_table():
    """Table 3.2, for Port Vincent and Tapley Shoal."""
    sexes, places = ["F", "m", "female", "Male", "immature"], ["Vincent"] * 2 + ["Tapley"] * 3
    found = fit.sex_ratio(sexes, by=places, count=[669, 560, 97, 57, 12])
    groups = found.figures["groups"]
    assert [groups[name][key] for name in groups for key in ("chi2", "p")] == pytest.approx(
        [9.6672, 0.0019, 10.3896, 0.0013], abs=5e-5
    )
    exact = stats.binomtest(97, 154)
    assert [groups["Tapley"][key] for key in ("exact_p", "low", "high")] == pytest.approx(
        [exact.pvalue, *exact.proportion_ci()]
    )
    between = stats.chi2_contingency([[669, 560], [97, 57]], correction=False)
    assert found.figures["same_ratio"]["p"] == pytest.approx(between.pvalue)
    assert "whose sex is immature" in found.cautions[0]


def test_tests_refuse_shares_and_codes():
    with pytest.raises(InputError, match="not catch rates, shares or scaled numbers"):
        fit.sex_ratio(["F", "M"], count=[0.6, 0.4])
    with pytest.raises(InputError, match="write F and M"):
        fit.sex_ratio([1, 2, 1])


def test_a_mistyped_reading_is_pointed_to():
    first = [1, 2, 3, 4, 30, 6]
    assert "row 6 (read as 6 and 60)" in fit.readers([first, [1, 2, 3, 4, 42, 60]]).cautions[0]
    assert not fit.readers([first, [1, 2, 3, 4, 42, 7]]).cautions
