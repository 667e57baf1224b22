"""Hampton's models against his tables, quadrature, an independent optimiser and simulated returns."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, stats

from tests.support.fits import estimates, said
from whitsim import fit
from whitsim.errors import InputError
from whitsim.fitting.applying.data import in_fishery_units
from whitsim.fitting.tags.models import increment, length_at_age, simulated_increments

NAMES = ("linf", "k", "var_linf", "var_k", "var_error", "t0")
TABLE_1 = {
    1: (201.1, 0.1251, 0, 0, 22.96, -0.6884),
    2: (157.2, 0.1892, 555.8, 0, 0, -0.2506),
    3: (186.9, 0.1401, 218.8, 0, 15.25, -0.5437),
    4: (186.2, 0.1409, 238.2, 0, 10.92, -0.5396),
    5: (175.2, 0.1563, 100.7, 0.1665e-2, 0, -0.4660),
    6: (188.3, 0.1384, 177.8, 0.8824e-4, 15.00, -0.5620),
    7: (188.0, 0.1387, 193.0, 0.1014e-3, 10.56, -0.5601),
}
# The mean and standard deviation at ages 2, 5, 10 and 20.
TABLE_2 = {
    1: (57.4, 4.8, 102.4, 4.8, 148.3, 4.8, 186.0, 4.8),
    2: (54.5, 8.2, 99.0, 14.8, 134.6, 20.2, 153.8, 23.1),
    3: (56.0, 5.9, 100.9, 8.9, 144.2, 12.1, 176.4, 14.5),
    4: (56.0, 5.7, 100.9, 9.0, 144.0, 12.4, 175.9, 14.9),
    5: (55.4, 12.2, 98.8, 17.3, 138.0, 16.8, 165.5, 12.1),
    6: (56.2, 6.4, 101.0, 9.3, 144.4, 11.8, 177.2, 13.3),
    7: (56.1, 6.3, 100.9, 9.5, 144.3, 12.0, 176.9, 13.7),
}


def returns(n=300, seed=1, linf_sd=4.0, k_sd=0.0, error=1.0, measuring=0.0, years=(0.3, 4)):
    """Of fish with a linf of 60 cm and a k of 0.3."""
    random = np.random.default_rng(seed)
    true, time = random.uniform(20, 50, n), random.uniform(*years, n)
    k = random.gamma((0.3 / k_sd) ** 2, k_sd**2 / 0.3, n) if k_sd else 0.3
    after = true + (random.normal(60, linf_sd, n) - true) * (1 - np.exp(-k * time)) + random.normal(0, error, n)
    return pd.DataFrame({"l1_cm": true + random.normal(0, measuring, n), "l2_cm": after, "years": time})


def tags(table, function=fit.tags, **options):
    return function(*(table[name] for name in table.columns[:3]), **options)


def as_printed(values, table, var_release):
    """The log-likelihood of Eqs. 7 and 8, in the paper's own terms."""
    linf, k, var_linf, var_k, var_error = (values.get(name, 0) for name in NAMES[:5])
    once, twice = (
        (1 + m * var_k * table.years / k) ** (-k * k / var_k) if var_k else np.exp(-m * k * table.years) for m in (1, 2)
    )
    room = linf - table.l1_cm
    variance = (1 - 2 * once + twice) * var_linf + (twice - once**2) * room**2 + var_error + var_release * twice
    return stats.norm.logpdf(table.l2_cm, table.l1_cm + room * (1 - once), np.sqrt(variance)).sum()


@pytest.mark.parametrize("model", TABLE_1)
def test_hamptons_estimates_give_his_lengths_at_age(model):
    mean, variance = length_at_age(dict(zip(NAMES, TABLE_1[model], strict=True)), np.array([2.0, 5, 10, 20]))
    assert mean == pytest.approx(TABLE_2[model][::2], abs=0.1)
    assert np.sqrt(variance) == pytest.approx(TABLE_2[model][1::2], abs=0.1)


@pytest.mark.parametrize("var_k", [1e-9, 1e-3, 0.05])
def test_the_moments_are_those_of_a_gamma_distributed_k(var_k):
    rates = stats.gamma(0.09 / var_k, scale=var_k / 0.3)

    def expected(function):
        return integrate.quad(lambda k: function(np.exp(-2 * k)) * rates.pdf(k), *rates.ppf([1e-12, 1 - 1e-12]))[0]

    left = expected(lambda left: left)
    variance = expected(lambda each: 30**2 * (each - left) ** 2)
    found = increment({"linf": 60, "k": 0.3, "var_k": var_k}, np.array([30.0]), np.array([2.0]))
    assert np.ravel(found) == pytest.approx([30 * (1 - left), variance], rel=1e-5)


def test_simulated_increments_have_the_moments_of_the_model():
    values = {"linf": 60, "k": 0.3, "var_linf": 16, "var_k": 0.004, "var_error": 1}
    release, years = np.full(40_000, 30.0), np.full(40_000, 1.0)
    grown = simulated_increments(values, release, years, 4, 0, np.random.default_rng(1))
    mean, variance = increment(values, release, years, 4)
    assert (grown.mean(), grown.var()) == pytest.approx((mean[0], variance[0]), rel=0.02)
    assert simulated_increments(values, release, years, 4, 0.8, np.random.default_rng(1)).var() > 1.15 * variance[0]


def test_every_model_reaches_the_peak_of_the_papers_likelihood():
    table = returns(k_sd=0.07)
    found = tags(table, fit.tag_models, release_variance=0.3).figures
    assert list(found["fits"]) == list("1234567")
    arrays = table.to_records()
    for model, each in found["fits"].items():
        values, var_release = {name: p["estimate"] for name, p in each["parameters"].items()}, 0.3 * (model in "47")

        def depth(logs, names=tuple(values), var_release=var_release):
            return -as_printed(dict(zip(names, np.exp(logs), strict=True)), arrays, var_release)

        best = optimize.minimize(depth, np.log(list(values.values())) + 0.1, method="BFGS")
        assert each["log_likelihood"] == pytest.approx(as_printed(values, arrays, var_release), abs=1e-7)
        assert each["log_likelihood"] == pytest.approx(-best.fun, abs=1e-4)
    test = next(each for each in found["tests"] if each["test"] == "Model 3 is enough, against model 6")
    gain = found["fits"]["6"]["log_likelihood"] - found["fits"]["3"]["log_likelihood"]
    assert test["p"] == pytest.approx(stats.chi2.sf(2 * gain, 1) / 2)
    assert found["model"] in "67"


def test_fabens_is_least_squares():
    table = returns(60, linf_sd=0)
    x, y = table[["l1_cm", "years"]].to_numpy().T, table.l2_cm - table.l1_cm
    best, covariance = optimize.curve_fit(lambda x, linf, k: (linf - x[0]) * (1 - np.exp(-k * x[1])), x, y, (60, 0.3))
    found = tags(table).figures["parameters"]
    assert [found[name]["estimate"] for name in ("linf", "k")] == pytest.approx(best, rel=1e-6)
    assert [found[name]["se"] for name in ("linf", "k")] == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-4)


def test_release_error_comes_from_early_recaptures_even_if_they_are_screened_out():
    early = returns(40, 2, error=0, measuring=1.5, years=(0, 9 / 365))
    found = tags(pd.concat([returns(), early], ignore_index=True), model=4, least_days=30)
    assert found.figures["release_variance"] == pytest.approx((early.l2_cm - early.l1_cm).var())
    assert found.figures["n"] == 300
    assert "40 rows at liberty for under 30 days" in said(found)
    with pytest.raises(InputError, match=r"release_variance: .* 0 fish at liberty for 10 days or less are too few"):
        tags(returns(), model=7)


def test_screening_by_size_and_residual_is_as_fitting_what_is_left():
    table = returns(linf_sd=0)
    table.loc[table.l1_cm < 23, "l2_cm"] += 2.5
    assert "grew more than the curve predicts" in said(tags(table))
    wild = table.index[table.l1_cm > 30][0]
    table.loc[wild, "l2_cm"] += 9
    found = tags(table, least_release=23, outlier_limit=4.4172)
    assert estimates(found) == pytest.approx(estimates(tags(table[table.l1_cm >= 23].drop(wild))))
    assert f"standard deviations from model 1 (row {wild + 1})" in said(found)


@pytest.mark.parametrize("joint", [False, True])
def test_added_ages_give_t0_and_a_curve_for_the_fishery(joint):
    random = np.random.default_rng(3)
    ages = random.uniform(0.5, 8, 150)
    lengths = random.normal(600, 40, 150) * (1 - np.exp(-0.3 * (ages + 0.4))) + random.normal(0, 15, 150)
    table = returns().join(pd.DataFrame({"age_months": 12 * ages, "mm": lengths}, index=range(300, 450)), how="outer")
    found = tags(table, model=3, age=table.age_months, length=table.mm, joint=joint)
    values = estimates(found)
    assert (values["t0"], values["linf"]) == (pytest.approx(-0.4, abs=0.1), pytest.approx(60, abs=1.5))
    assert found.figures["n"] == (450 if joint else 300)
    assert "Left out" not in said(found)
    share = 1 - np.exp(-values["k"] * (ages - values["t0"]))
    sd = np.sqrt(values["var_linf"] * share**2 + values["var_age_error"])
    of_ages = stats.norm.logpdf(lengths / 10, values["linf"] * share, sd).sum()
    assert found.figures["log_likelihood"] == pytest.approx(as_printed(values, table[:300], 0) + joint * of_ages)
    growth = in_fishery_units(found.figures["use"][0])
    assert (growth["linf"], growth["t0"]) == pytest.approx((10 * values["linf"], 12 * values["t0"]))
    at_five = next(each for each in found.figures["length_at_age"] if each["age"] == 5)
    assert growth["s0"] * (10 * at_five["mean"]) ** growth["s1"] == pytest.approx(10 * at_five["sd"], rel=0.03)


def test_ages_in_the_wrong_unit_give_no_curve_for_the_fishery():
    table = returns()
    months = 12 * (table.years - np.log(1 - table.l1_cm / 60) / 0.3)
    found = tags(table, age=months.rename("age"))
    assert "Check the units of their ages" in said(found)
    assert found.figures["use"][0]["values"] is None


def test_with_no_t0_nothing_is_offered_to_the_fishery():
    assert "give t0" in tags(returns()).figures["use"][0]["reason"]
    found = tags(returns(), t0=-0.5)
    growth = found.figures["use"][0]["values"]
    assert (growth["t0"], growth["s1"], growth["s0"] ** 2) == pytest.approx((-0.5, 0, estimates(found)["var_error"]))


@pytest.mark.parametrize("model", [1, 3])
def test_growth_that_does_not_slow_is_given_as_a_rate_and_no_curve(model):
    table = returns(80)
    table["l2_cm"] = table.l1_cm + (2 + 0.05 * table.l1_cm) * table.years + np.random.default_rng(1).normal(0, 1, 80)
    found = tags(table, model=model, t0=0)
    values, grown = estimates(found), table.l2_cm - table.l1_cm
    assert (values["linf"], values["k"], found.figures["use"][0]["values"]) == (None, None, None)
    assert "no asymptote" in found.cautions[0]
    assert found.figures["converged"] is False
    assert values["growth_rate"] == pytest.approx(grown @ table.years / (table.years @ table.years), rel=0.02)
    assert estimates(tags(table, model=model, fix={"linf": 150}))["k"] > 0


def test_negative_increments_stay_in_and_a_model_with_no_error_is_not_trusted():
    table = returns(measuring=0.7, years=(0.1, 3))
    shrunk = (table.l2_cm < table.l1_cm).sum()
    found = tags(table, model=3)
    assert found.figures["n"] == 300
    assert f"{shrunk} negative increments" in said(found)
    assert "model 3 fits far better" in tags(table, model=2).meaning


@pytest.mark.parametrize(("column", "factor"), [("years", 10), ("l1_cm", 10), ("l2_cm", 0.1), ("l2_cm", 10)])
def test_a_slipped_decimal_point_is_named_with_its_row(column, factor):
    table = returns(100, years=(1, 1.1))
    table.loc[6] = 30, 38, 1.062
    assert "typing" not in said(tags(table))
    table.loc[6, column] *= factor
    try:
        found = tags(table, t0=0)
        words = found.meaning
        assert found.figures["use"][0]["values"] is None
    except InputError as error:
        words = str(error)
    assert f"row 7 ({column} {table.loc[6, column]:g}, where {table.loc[6, column] / factor:g} would fit)" in words


def test_units_come_from_the_names_of_columns():
    table = returns()
    other = pd.DataFrame({"l1_cm": table.l1_cm, "l2_mm": 10 * table.l2_cm, "days out": 365.25 * table.years})
    assert estimates(tags(other)) == pytest.approx(estimates(tags(table)), rel=1e-6)


def test_a_chosen_unit_overrules_a_name_in_every_use_of_its_column_and_says_so():
    table = returns(60)
    age = (table.years - np.log(1 - table.l1_cm / 60) / 0.3).rename("age")
    misnamed = table.set_axis(["l1_in", "l2_in", "days"], axis=1)
    found = tags(misnamed, age=age, length_unit="cm", liberty_unit="years")
    assert estimates(found) == pytest.approx(estimates(tags(table, age=age)))
    assert "l2_in is taken to be in cm, as chosen" in said(found)
    assert "days is taken to be in years, as chosen" in said(found)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda t: (t.l1_cm, t.l2_cm, 365 * t.years), "too long for years"),
        (lambda t: (t.l1_cm, 10 * t.l2_cm, t.years), "one in cm and one in mm"),
        (lambda t: (t.l2_cm, t.l1_cm, t.years), "swapped"),
        (lambda t: (t.l1_cm, t.l2_cm - t.l1_cm, t.years), "whole length"),
        (lambda t: (t.l1_cm[:4], t.l2_cm[:4], t.years[:4]), "4 tag returns"),
        (lambda t: (0 * t.l1_cm + 30, t.l2_cm, 0 * t.years + 1), "same length at release"),
        (lambda t: (t.l1_cm, 75 - t.l1_cm / 4, 0 * t.years + 1), "does not depend on length at release"),
    ],
)
def test_returns_that_give_no_curve_are_refused_with_the_cause(change, cause):
    with pytest.raises(InputError, match=cause):
        fit.tags(*(np.array(each) for each in change(returns(60))))


def test_the_simulation_finds_the_bias_of_a_model_with_no_error():
    table = returns(200, error=2, years=(0.7, 3))
    found = tags(table, fit.tag_bias, model=3, simulations=10)
    rows = {(row["model"], row["parameter"]): row for row in found.figures["bias"]}
    over = {model for (model, name), row in rows.items() if name in ("linf", "k") and abs(row["bias"]) > 0.02}
    named = "".join(re.findall(r"nder models? ([\d, and]+)", found.meaning))
    assert set(map(int, re.findall(r"\d", named))) == over != set()
    assert rows[3, "linf"]["true"] == pytest.approx(estimates(tags(table, model=3))["linf"])
    assert (rows[2, "var_linf"]["biased"], rows[3, "var_linf"]["biased"], rows[3, "k"]["biased"]) == (
        True,
        False,
        False,
    )


def test_a_bootstrap_can_be_cancelled():
    table = returns(50)

    def cancel(share):
        if share > 0.12:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        tags(table, model=3, intervals="bootstrap", progress=cancel)


def two_sexes(growth_of_males=1.0):
    females, males = returns(150, seed=2), returns(150, seed=3)
    males["l2_cm"] = males.l1_cm + (males.l2_cm - males.l1_cm) * growth_of_males
    return pd.concat([females.assign(sex="F"), males.assign(sex="M")], ignore_index=True)


@pytest.mark.parametrize(("growth_of_males", "verdict"), [(1, "do not clearly differ"), (0.8, "The groups differ")])
def test_groups_have_their_own_curves_and_a_likelihood_ratio_test(growth_of_males, verdict):
    table = two_sexes(growth_of_males)
    found, groups = tags(table, by=table.sex, t0=0), [each for _, each in table.groupby("sex")]

    def log_likelihood(curve, some):
        misses = some.l2_cm - some.l1_cm - (curve[0] - some.l1_cm) * (1 - np.exp(-curve[1] * some.years))
        return stats.norm.logpdf(misses, 0, np.sqrt(np.mean(misses**2))).sum()

    def peak(*some):
        return optimize.minimize(
            lambda at: -sum(log_likelihood(at, each) for each in some), (60, 0.3), method="Nelder-Mead"
        )

    females, males = (peak(each) for each in groups)
    assert [estimates(found)[name] for name in ("linf[M]", "k[M]")] == pytest.approx(males.x, rel=1e-3)
    assert found.figures["log_likelihood"] == pytest.approx(-females.fun - males.fun, abs=1e-3)
    test = found.figures["tests"]["same curve"]
    assert (test["chi2"], test["df"]) == (pytest.approx(2 * (peak(*groups).fun - females.fun - males.fun), abs=0.01), 2)
    assert verdict in found.meaning
    assert [(each["group"], each["values"]["k"]) for each in found.figures["use"]] == [
        (name, estimates(found)[f"k[{name}]"]) for name in "FM"
    ]


def test_a_group_of_three_tags_is_named_and_one_group_can_be_held():
    table = two_sexes()
    table.loc[:2, "sex"], table.loc[3, "sex"] = "X", None
    found = tags(table, by=table.sex, fix={"k[M]": 0.25})
    assert (found.figures["n"], estimates(found)["k[M]"]) == (296, 0.25)
    assert estimates(found)["k[F]"] == pytest.approx(0.3, abs=0.04)
    assert "the group X, because 3 tag returns" in said(found)
    assert "1 row with no sex (row 4)" in said(found)
    with pytest.raises(InputError, match="unknown group"):
        tags(table, by=table.sex, fix={"k[male]": 0.25})
