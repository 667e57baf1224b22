import numpy as np
import pandas as pd
import pytest
from pytest import approx  # noqa: PT013
from scipy import stats as reference

from whitsim import InputError, stats

RANDOM = np.random.default_rng(4)
FIRST, SECOND, THIRD = RANDOM.gamma(2, 5, 30), RANDOM.normal(16, 3, 30), RANDOM.normal(size=30)


def yearly(values, first=1990, **attrs):
    series = pd.Series(values, index=pd.RangeIndex(first, first + len(values), name="year"))
    series.attrs.update(attrs)
    return series


def test_every_descriptive_measure():
    values = [2, 4, 4, 4, 5, 5, 7, 9, None, 20, 0]
    found = stats.describe(values)
    present = [value for value in values if value is not None]
    expected = {"n": 10, "missing": 1, "mean": 6, "sum": 60, "variance": 272 / 9, "se_mean": (272 / 90) ** 0.5}
    expected |= {"min": 0, "q1": 4, "median": 4.5, "q3": 6.5, "max": 20, "range": 20, "mode": 4}
    expected |= {"skewness": reference.skew(present, bias=False), "kurtosis": reference.kurtosis(present, bias=False)}
    # The pair 9, 20 lies across the gap, and so is no pair.
    expected["lag1_autocorrelation"] = (8 + 4 + 4 + 2 + 1 - 1 + 3 - 84) / 272
    assert {key: found.figures[key] for key in expected} == approx(expected)
    # The tabled standard errors for a sample of 10.
    assert [found.figures["se_skewness"], found.figures["se_kurtosis"]] == approx([0.687, 1.334], abs=5e-4)
    assert found.figures["mean_low"] == approx(reference.ttest_1samp(present, 0).confidence_interval().low)
    assert "Left out: 1 of 11 rows, where y is missing." in found.cautions


@pytest.mark.parametrize(("values", "blank", "why"), [([0.1] * 7, "skewness", "constant"), ([3], "sd", "too few")])
def test_a_measure_that_does_not_exist_is_blank_with_its_reason(values, blank, why):
    found = stats.describe(values)
    assert (found.figures["mean"], found.figures[blank]) == (values[0], None)
    assert why in found.cautions[0]


def test_a_class_holds_its_lower_edge_and_the_last_its_upper_too():
    rows = stats.frequency([0, 0.1, 0.2, 0.3, 0.3, 0.4, 0.5], classes=5).figures["classes"]
    assert [(row["name"], row["count"]) for row in rows][2:] == [
        ("0.2 to 0.3", 1),
        ("0.3 to 0.4", 2),
        ("0.4 to 0.5", 2),
    ]
    assert rows[-1]["cumulative_share"] == 1


def test_whole_numbers_and_names_are_counted_one_by_one():
    assert [row["count"] for row in stats.frequency([1, 4, 4, 2]).figures["classes"]] == [1, 1, 0, 2]
    assert (
        stats.frequency(["net", "Line", "line ", None]).meaning == "y is most often Line: 2 of 3 observations (66.7%)."
    )


def test_correlations_agree_with_scipy_pair_by_pair():
    gappy = np.where(np.arange(30) % 7 == 0, np.nan, THIRD)
    figures = stats.correlate({"a": FIRST, "b": SECOND, "c": gappy}).figures
    test = reference.pearsonr(FIRST, SECOND)
    assert [figures[key] for key in ("r", "p", "low", "high")] == approx([*test, *test.confidence_interval()])
    assert figures["matrix"] == approx(np.array(pd.DataFrame([FIRST, SECOND, gappy]).T.corr()))
    assert [pair["n"] for pair in figures["pairs"]] == [30, 25, 25]
    ranked = stats.correlate(FIRST.round(), SECOND, method="spearman").figures
    assert [ranked["r"], ranked["p"]] == approx(list(reference.spearmanr(FIRST.round(), SECOND)))


def test_no_column_is_lost_to_another_of_its_name():
    frame = pd.DataFrame(np.transpose([FIRST, SECOND, THIRD]), columns=["Variable (2)", "Variable", "a"])
    assert stats.correlate(frame).tables["Correlation matrix"].shape == (3, 4)


def test_a_constant_is_blank_in_a_matrix_and_refused_in_a_pair():
    found = stats.correlate({"a": FIRST, "b": SECOND, "level": [2] * 30})
    assert found.figures["matrix"][2] == [None] * 3
    assert "level is constant at 2" in found.cautions[0]
    with pytest.raises(InputError, match="constant"):
        stats.correlate(FIRST, [2] * 30)


def test_series_are_matched_by_time_or_label_and_never_by_position():
    found = stats.correlate(yearly(FIRST[:20]), yearly(FIRST[5:], first=1995))
    assert [found.figures["n"], found.figures["r"]] == [15, 1]
    assert stats.correlate(pd.Series(FIRST), pd.Series(FIRST).sort_values()[3:]).figures["r"] == 1
    with pytest.raises(InputError, match="30 rows and y2 has 29"):
        stats.correlate(FIRST, FIRST[1:])


@pytest.mark.parametrize("analyse", [stats.correlate, stats.ttest, stats.paired, stats.regress, stats.crosscorrelation])
def test_different_time_steps_are_refused(analyse):
    monthly = pd.Series(SECOND, pd.period_range("1990-01", periods=30, freq="M"), name="catch")
    with pytest.raises(InputError, match="eggs is yearly and catch is monthly"):
        analyse(yearly(FIRST).rename("eggs"), monthly)


def test_t_tests_agree_with_scipy():
    figures = stats.ttest(FIRST[:12], SECOND, confidence=0.9).figures
    paired = stats.paired(FIRST, SECOND, confidence=0.9).figures
    for found, test in (
        (figures["pooled"], reference.ttest_ind(FIRST[:12], SECOND)),
        (figures["welch"], reference.ttest_ind(FIRST[:12], SECOND, equal_var=False)),
        (paired, reference.ttest_rel(FIRST, SECOND)),
    ):
        expected = [*test, test.df, *test.confidence_interval(0.9)]
        assert [found[key] for key in ("t", "p", "df", "low", "high")] == approx(expected, rel=1e-9, abs=0)
    grouped = stats.ttest([*FIRST[:12], *SECOND], by=["f"] * 12 + ["m"] * 30).figures
    assert grouped["t"] == approx(figures["welch"]["t"])


def test_runs_that_differ_only_by_rounding_do_not_differ():
    found = stats.paired(FIRST, FIRST * 0.1 * 10)
    assert (found.figures["difference"], found.figures["p"]) == (0, None)
    assert "the same" in found.meaning


def test_anova_splits_the_groups_variation_into_a_line_and_the_rest():
    by = np.repeat([1, 2, 4, 8], [5, 7, 8, 10])
    y = THIRD + np.log(by)
    figures = stats.anova(y, {"dose": by, "side": ["a", "b"] * 15}).figures
    assert [figures["f"], figures["p"]] == approx(list(reference.f_oneway(*(y[by == each] for each in (1, 2, 4, 8)))))
    r, total = reference.pearsonr(by, y)[0], 30 * y.var()
    assert [figures["r"], figures["linearity"]["ss"]] == approx([r, r * r * total])
    rest = figures["deviation_from_linearity"]
    assert rest["ss"] == approx((figures["eta_squared"] - r * r) * total)
    assert rest["p"] == approx(reference.f.sf(rest["ss"] / 2 / figures["ms_within"], 2, 26))
    assert figures["eta"] ** 2 == approx(pd.Series(y).groupby(by).transform("mean").var(ddof=0) / y.var())
    first = {"name": "1", "n": 5, "sum": y[:5].sum(), "mean": y[:5].mean(), "ss": 5 * y[:5].var()}
    assert figures["groups"][0] == approx(first | {"sd": y[:5].std(ddof=1), "variance": y[:5].var(ddof=1)})
    assert figures["groupings"][1]["linearity"] is None


def test_anova_on_a_measured_grouping_asks_for_classes():
    with pytest.raises(InputError, match="cut it into a few classes"):
        stats.anova(FIRST, SECOND)
    groups = stats.anova(FIRST, SECOND, classes=3).figures["groups"]
    assert [group["n"] for group in groups] == np.histogram(SECOND, 3)[0].tolist()


def test_anova_warns_of_unequal_spreads():
    found = stats.anova(THIRD * np.tile([1, 20], 15), ["a", "b"] * 15)
    assert any("differ in spread" in caution for caution in found.cautions)


TESTS = [
    stats.correlate,
    stats.ttest,
    stats.paired,
    stats.regress,
    lambda y, x: stats.anova(y, (x > x.median()).astype(int)),
]


@pytest.mark.parametrize("analyse", TESTS)
def test_significance_is_claimed_only_for_independent_observations(analyse):
    noise, other = np.random.default_rng(7).normal(size=(2, 60))
    x, y = yearly(other), 5 + 3 * other + noise
    sound = analyse(yearly(y), x)
    assert "is significant" in sound.meaning
    assert "Caution on p" not in next(iter(sound.tables.values()))
    for series, reason in (
        (yearly(y, simulated=True), "deterministic"),
        (yearly(y + np.arange(60) / 5), "autocorrelated"),
    ):
        found = analyse(series, x)
        table = next(iter(found.tables.values()))
        assert list(table)[-2:] == ["p", "Caution on p"]
        assert reason in table["Caution on p"][0]
        assert reason in found.figures["p_caution"]
        assert "is significant" not in found.meaning


def test_independent_values_are_seldom_called_autocorrelated():
    samples = np.random.default_rng(0).normal(size=(300, 2, 22))
    assert 5 <= sum(bool(stats.paired(*each).figures["p_caution"]) for each in samples) <= 25


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: stats.describe([]), "y has no values"),
        (lambda: stats.describe([1, np.inf]), "division by zero"),
        (lambda: stats.describe([1, 2, "x"]), "'x' is not a number"),
        (lambda: stats.describe(3), "give a list"),
        (lambda: stats.describe([1, 2], confidence=95), "share from 0.5 to 0.999"),
        (lambda: stats.correlate([1, 2], [3, 5]), "needs at least 3"),
        (lambda: stats.correlate(FIRST), "at least 2 columns"),
        (lambda: stats.ttest(FIRST, by=["a", "b", "c"] * 10), "use ANOVA"),
        (lambda: stats.anova(FIRST, [[1, 2] * 15] * 6), "at most 5 columns"),
        (lambda: stats.regress(FIRST, SECOND, form="pwer"), "did you mean 'power'"),
    ],
)
def test_bad_input_gets_a_plain_message(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_a_survey_every_second_year_can_be_autocorrelated_too():
    found = stats.regress(pd.Series(np.sin(np.arange(20) / 3), range(1960, 2000, 2)))
    assert found.figures["p_caution"] == "not valid: autocorrelated"
