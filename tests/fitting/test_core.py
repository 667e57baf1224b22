"""The likelihood core, on models whose answers have a closed form."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, special, stats

from whitsim.errors import InputError
from whitsim.fitting.core.diagnostics import estimate_cautions, is_outlier
from whitsim.fitting.core.fit import FitFailure, aic, bic, fit_problem
from whitsim.fitting.core.inference import IntervalOptions, Variant, confidence_intervals, ratio_test
from whitsim.fitting.core.models import Model, NormalLikelihood, Parameter
from whitsim.fitting.core.problem import Problem
from whitsim.fitting.core.report import ranking

COUNTS = np.random.default_rng(1).poisson(4, 60).astype(float)


class PoissonLikelihood:
    """The rate is searched on logarithms, where a count's score is y − rate and its information is the rate."""

    def log_likelihood(self, values, rows):
        return rows["y"] * np.log(values["rate"]) - values["rate"] - special.gammaln(rows["y"] + 1)

    def scores(self, values, rows, parameters):
        rate = np.broadcast_to(values["rate"], rows["y"].shape)
        return (rows["y"] - rate)[None], np.sqrt(rate)[None, None]


def poisson(high=math.inf):
    rate = Parameter("rate", "Rate", high=high)
    return Model("poisson", [rate], PoissonLikelihood(), lambda rows, fixed: [{"rate": 0.01}])


def line(*names, on_logs=False):
    parameters = [*(Parameter(name, name, scale=1) for name in names), Parameter("sigma", "SD", is_dispersion=True)]
    likelihood = NormalLikelihood(
        lambda v, rows: v["a"] + v.get("c", 0) + v.get("b", 0) * rows["x"], lambda v, rows, mean: v["sigma"], on_logs
    )
    return Model("line", parameters, likelihood, lambda rows, fixed: [dict.fromkeys([*names, "sigma"], 1.0)], True)


def intervals_of(fit, method, progress=None, **options):
    return confidence_intervals(fit, IntervalOptions(method, **options), progress)


def test_a_poisson_rate_its_error_and_a_derived_chance():
    fit, mean = fit_problem(Problem(poisson(), {"y": COUNTS})), COUNTS.mean()
    assert (fit.estimates["rate"], fit.standard_errors["rate"]) == pytest.approx((mean, math.sqrt(mean / 60)), rel=1e-5)
    assert fit.log_likelihood == pytest.approx(stats.poisson.logpmf(COUNTS, mean).sum())
    expected = math.exp(-mean) * np.array([1, math.sqrt(mean / 60)])
    assert fit.delta_method(lambda values: np.exp(-values["rate"])) == pytest.approx(expected, rel=1e-5)


def test_rows_with_counts_are_the_rows_repeated():
    values, counts = np.unique(COUNTS, return_counts=True)
    fit = fit_problem(Problem(poisson(), {"y": values}, counts=counts.astype(float)))
    assert (fit.n, fit.standard_errors["rate"]) == pytest.approx((60, math.sqrt(COUNTS.mean() / 60)), rel=1e-5)


def test_a_profile_interval_ends_where_the_likelihood_has_fallen_by_1_92():
    fit = fit_problem(Problem(poisson(), {"y": COUNTS}))
    falls = [
        fit.log_likelihood - stats.poisson.logpmf(COUNTS, end).sum()
        for end in intervals_of(fit, "profile").ends["rate"]
    ]
    assert falls == pytest.approx([stats.chi2.ppf(0.95, 1) / 2] * 2, rel=1e-4)


@pytest.mark.parametrize("method", ["hessian", "profile"])
def test_least_squares_gives_the_intervals_of_a_regression(method):
    x = np.arange(8.0)
    y = np.random.default_rng(2).normal(2 + 3 * x)
    known = stats.linregress(x, y)
    ends = intervals_of(fit_problem(Problem(line("a", "b"), {"x": x, "y": y})), method).ends["b"]
    assert ends == pytest.approx(stats.t.interval(0.95, 6, known.slope, known.stderr), rel=1e-5)


def test_a_bootstrap_of_a_mean_has_its_spread_and_repeats_with_its_seed():
    fit = fit_problem(Problem(poisson(), {"y": COUNTS}))
    ends = intervals_of(fit, "bootstrap", resamples=200)
    assert ends.standard_errors["rate"] == pytest.approx(COUNTS.std() / math.sqrt(60), rel=0.12)
    again, other = (intervals_of(fit, "bootstrap", resamples=20, seed=seed).draws for seed in (1, 2))
    assert np.array_equal(again, ends.draws[:, :20])
    assert not np.array_equal(other, again)


@pytest.mark.parametrize("method", ["bootstrap", "profile"])
def test_progress_can_cancel(method):
    def cancel(share):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        intervals_of(fit_problem(Problem(poisson(), {"y": COUNTS})), method, progress=cancel)


def test_groups_have_separate_shared_or_fixed_values():
    problem = Problem(poisson(), {"y": COUNTS}, {}, ["a", "b", "c"], np.arange(60) % 3, ["rate"])
    means = {f"rate[{name}]": COUNTS[start::3].mean() for start, name in enumerate("abc")}
    assert fit_problem(problem).estimates == pytest.approx(means)
    assert fit_problem(replace(problem, separate=())).estimates == pytest.approx({"rate": COUNTS.mean()})
    held = fit_problem(replace(problem, fixed={"rate[b]": 9}))
    assert (held.parameter_count, held.values(1)["rate"], held.values(2)["rate"]) == pytest.approx(
        (2, 9, means["rate[c]"])
    )
    with pytest.raises(InputError, match=r"did you mean 'rate'"):
        fit_problem(replace(problem, fixed={"rat": 1}))


def test_an_estimate_on_a_bound_is_named_and_has_no_error():
    fit = fit_problem(Problem(poisson(high=2), {"y": COUNTS}))
    assert math.isnan(fit.standard_errors["rate"])
    assert estimate_cautions(fit)[0].startswith("On a bound: rate = 2.")


def test_parameters_that_the_data_cannot_tell_apart_are_a_failure():
    with pytest.raises(FitFailure, match="cannot determine a and c"):
        fit_problem(Problem(line("a", "c"), {"x": COUNTS, "y": COUNTS}))


@pytest.mark.parametrize("on_logs", [False, True])
def test_a_truncated_fit_agrees_with_scipy_and_its_residuals_are_normal(on_logs):
    drawn = np.random.default_rng(3).normal(3, 0.5, 3000)
    drawn = drawn[drawn > 2.9]
    y, limit = (np.exp(drawn), math.exp(2.9)) if on_logs else (drawn, 2.9)

    def log_likelihood(mean, sd):
        return stats.truncnorm.logpdf(drawn, (2.9 - mean) / sd, np.inf, mean, sd).sum() - on_logs * drawn.sum()

    known = optimize.minimize(lambda v: -log_likelihood(*v), [3, 0.5], method="Nelder-Mead", options={"xatol": 1e-7})
    steps = 1e-4 * np.eye(2)
    corners = [(1, 1), (1, -1), (-1, 1), (-1, -1)]
    second = [
        [sum(i * j * log_likelihood(*(known.x + i * a + j * b)) for i, j in corners) for a in steps] for b in steps
    ]
    model = line("a", on_logs=on_logs)
    rows = {"x": y, "y": y, "limit": np.full(len(y), limit)}
    fit = fit_problem(Problem(model, rows), also_from=[[{"a": y.mean(), "sigma": 1}]])
    assert (fit.log_likelihood, fit.estimates["sigma"]) == pytest.approx((-known.fun, known.x[1]), rel=1e-5)
    assert fit.standard_errors["sigma"] == pytest.approx(
        math.sqrt(np.linalg.inv(-np.array(second) / 4e-8)[1, 1]), rel=1e-3
    )
    assert stats.kstest(fit.residuals, "norm").pvalue > 0.05


@pytest.mark.parametrize(
    ("pooled", "by_sex", "criteria", "chi2"),
    [
        (-6666.22, -6449.13, (13340.45, 13363.01, 12912.26, 12951.75), 434.19),
        (-6599.05, -6451.59, (13206.10, 13228.67, 12917.18, 12956.67), 294.92),
        (-6596.18, -6436.45, (13200.36, 13222.93, 12886.90, 12926.39), 319.46),
    ],
)
def test_manning_and_suttons_tables_11_and_12(pooled, by_sex, criteria, chi2):
    n = 2083
    found = aic(pooled, 4), bic(pooled, 4, n), aic(by_sex, 7), bic(by_sex, 7, n)
    assert found == pytest.approx(criteria, abs=0.02)
    test = ratio_test("same curve", Variant(pooled, 4), Variant(by_sex, 7))
    assert (test.chi2, test.p < 2e-16) == (pytest.approx(chi2, abs=0.02), True)


def test_a_ranking_weighs_by_aic_and_puts_failures_last():
    free = fit_problem(Problem(poisson(), {"y": COUNTS}))
    known = fit_problem(Problem(poisson(), {"y": COUNTS}, {"rate": COUNTS.mean()}))
    records = ranking({"broken": "why", "free": free, "known": known})
    assert [each["model"] for each in records] == ["known", "free", "broken"]
    assert records[0]["aic_weight"] == pytest.approx(1 / (1 + math.exp(-1)))
    assert "aic" not in records[2]


def test_clean_residuals_are_seldom_called_typing_errors():
    random = np.random.default_rng(4)
    assert sum(is_outlier(random.normal(size=size)).any() for size in [8, 30, 300, 3000] * 50) <= 3
    assert np.flatnonzero(is_outlier(np.r_[random.normal(size=30), 12])).tolist() == [30]
