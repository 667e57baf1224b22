import numpy as np
import pandas as pd
import pytest
from pytest import approx  # noqa: PT013
from scipy.optimize import curve_fit
from statsmodels.regression.linear_model import OLS

from whitsim import InputError, stats
from whitsim.analysis.core.alignment import align
from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.curves.report import curves

RANDOM = np.random.default_rng(11)
X = RANDOM.uniform(1, 9, (2, 40))
Y = 3 * X[0] ** 0.8 * X[1] ** 0.3 * RANDOM.lognormal(0, 0.1, 40)
FORMS = {
    "linear": lambda x, a, *b: a + np.array(b) @ x,
    "exponential": lambda x, a, *b: a * np.exp(np.array(b) @ x),
    "power": lambda x, a, *b: a * np.exp(np.array(b) @ np.log(x)),
    "logarithmic": lambda x, a, *b: a + np.array(b) @ np.log(x),
}


@pytest.mark.parametrize("variables", [1, 2])
@pytest.mark.parametrize("scale", ["original", "log"])
@pytest.mark.parametrize("form", FORMS)
def test_every_form_on_each_scale_agrees_with_a_general_search(form, scale, variables):
    scaled, x = np.log if scale == "log" else np.asarray, X[:variables]
    start = [3, *[0.3] * variables]
    best, covariance = curve_fit(lambda *each: scaled(FORMS[form](*each)), x, scaled(Y), start, ftol=1e-14, xtol=1e-14)
    found = stats.regress(Y, x.T, form=form, scale=scale)
    assert [row["estimate"] for row in found.figures["coefficients"]] == approx(best, rel=1e-6)
    assert [row["se"] for row in found.figures["coefficients"]] == approx(np.sqrt(covariance.diagonal()), rel=1e-5)
    misses = scaled(Y) - scaled(FORMS[form](x, *best))
    assert found.figures["r_squared"] == approx(1 - (misses**2).mean() / scaled(Y).var())
    assert ("on logarithms" if scale == "log" else "on the original scale") in found.meaning


def test_intervals_and_tests_agree_with_statsmodels():
    model = OLS(np.log(Y), np.column_stack([np.ones(40), *np.log(X)])).fit()
    found = stats.regress(Y, X.T, form="power", scale="log", confidence=0.9)
    figures, table = found.figures, found.tables["Fitted values"]
    ends = model.conf_int(0.1)
    assert np.array([[row["low"], row["high"]] for row in figures["coefficients"]]) == approx(
        np.array([np.exp(ends[0]), *ends[1:]])
    )
    assert [row["p"] for row in figures["coefficients"]] == approx(model.pvalues, rel=1e-9, abs=0)
    assert [figures["f"], figures["adjusted_r_squared"]] == approx([model.fvalue, model.rsquared_adj])
    expected = np.exp(model.get_prediction().summary_frame(0.1).drop(columns="mean_se").to_numpy())
    assert table.loc[:, "Fitted":"Prediction, upper"].to_numpy() == approx(expected)


def test_time_keeps_its_gaps_and_starts_at_one():
    years = np.array([1990, 1991, 1995, 1996, 2003])
    found = stats.regress(pd.Series(7 * (years - 1989) ** 1.5, years), form="power")
    assert (found.figures["formula"], found.figures["time_origin"]) == ("y = 7 × t^1.5", 1989)
    assert found.figures["p"] is None
    assert "passes through every point" in found.cautions[0]


def test_durbin_watson_takes_no_difference_across_a_gap():
    """The residuals sum to 0 and are symmetrical in time, so the line is level and they are the values themselves."""
    found = stats.regress(pd.Series([1, -2, 1, 1, -2, 1], [1990, 1991, 1992, 1995, 1996, 1997]))
    assert found.figures["durbin_watson"] == approx(4 * 3**2 / 12)
    found = stats.regress(pd.Series([1, -1, 0, -1, 1], [1990, 1991, 1993, 1995, 1996]))
    assert (found.figures["slope"], found.figures["durbin_watson"]) == (0, approx(2 * 2**2 / 4))


def test_a_multiplier_too_small_to_hold_moves_the_formula():
    found = stats.regress([1, 2, 4, 8, 16], range(2000, 2005), form="exponential", scale="log")
    assert (found.figures["intercept"], found.figures["formula"]) == (None, "y = 4 × exp(0.6931472 (x − 2002))")
    assert any("too extreme" in caution for caution in found.cautions)


@pytest.mark.parametrize(
    ("y", "x", "options", "message"),
    [
        ([1, 0, 3, -1], [1, 2, 3, 4], {"scale": "log"}, r"2 values of zero or less \(the first in data row 2\)"),
        ([1, 2, 3, 5], [0, 1, 2, 3], {"form": "power"}, "x has 1 value of zero or less"),
        ([1, 2, None], [1, 2, 3], {}, "too few points"),
        ([1, 2, 4], [5, 5, 5], {}, "x is constant at 5"),
        ([2, 2, 2], [1, 2, 3], {}, "y is constant at 2"),
        ([0, 0, 0, 0, 5], [1, 2, 3, 4, 5], {"form": "exponential"}, "no curve of this form fits best"),
        (Y, {"a": X[0], "b": X[1], "sum": X[0] + X[1]}, {}, "sum follows exactly"),
    ],
)
def test_what_cannot_be_fitted_gets_a_plain_message(y, x, options, message):
    with pytest.raises(InputError, match=message):
        stats.regress(y, x, **options)


def test_a_value_from_a_file_is_placed_by_its_row_in_the_spreadsheet():
    column = DataColumn("y", np.array([1.0, 0, 3]), row_numbers=np.array([4, 6, 7]))
    with pytest.raises(InputError, match=r"the first in row 6\)"):
        align([column]).require_positive(0, "so it has no logarithm")


def test_each_piece_has_every_statistic_of_its_own_points():
    order = np.argsort(X[0])
    x, y = X[0][order], Y[order]
    pieces = stats.curves(y, x, form="power", scale="log", dividers=[x[30], x[10], x[20]]).figures["pieces"]
    for piece, own_x, own_y in zip(pieces, x.reshape(4, 10), y.reshape(4, 10), strict=True):
        b, log_a = np.polyfit(np.log(own_x), np.log(own_y), 1)
        ssr, sst = ((own_y - np.exp(log_a) * own_x**b) ** 2).sum(), 10 * own_y.var()
        expected = {"n": 10, "from": own_x[0], "intercept": np.exp(log_a), "slope": b, "ssr": ssr, "sst": sst}
        expected |= {"r_squared": np.corrcoef(np.log([own_x, own_y]))[0, 1] ** 2, "r_squared_original": 1 - ssr / sst}
        expected |= {"standard_error": (ssr / 10) ** 0.5, "r": np.corrcoef(own_x, own_y)[0, 1], "mean": own_y.mean()}
        expected |= {"sd": own_y.std(ddof=1), "se_mean": own_y.std(ddof=1) / 10**0.5, "variance": sst / 9}
        assert {key: piece[key] for key in expected} == approx(expected)


def test_a_piece_that_cannot_be_fitted_spoils_no_other():
    values = np.array([2, 4, 8, 16, 0, 0, 0, 5, 0, 7, 1.0])
    series = DataColumn("Catch", values, step="year", times=np.arange(1990, 2001))
    found = curves(series, None, "exponential", "log", [1994, 1997, 2000])
    assert [piece["formula"] for piece in found.figures["pieces"]][1:] == ["y = 0", None, None]
    assert found.figures["pieces"][0]["slope"] == approx(np.log(2))
    for caution, reason in zip(found.cautions, ["constant", "the first in 1998", "too few points"], strict=False):
        assert reason in caution
    _, first, *others = found.plots[0].marks
    assert np.array([first.x, first.y])[:, [0, -1]] == approx(np.array([[1990, 1993], [2, 16]]))
    assert [len(line.x) > 0 for line in others] == [True, False, False]


def test_dividers_at_an_end_or_together_make_no_piece():
    assert len(stats.curves(Y, X[0], dividers=[0, 5, 5]).figures["pieces"]) == 2
