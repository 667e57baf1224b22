"""Data that trip a growth fit: each gives the right result, or a message that names the cause."""

from contextlib import suppress

import numpy as np
import pandas as pd
import pytest

from tests.support.aged_fish import PUBLISHED, plain_fish, sampled
from tests.support.fits import estimates, said
from whitsim.api import fit
from whitsim.errors import InputError
from whitsim.fitting.core.fit import FitFailure
from whitsim.fitting.methods import FITS

AGE, LENGTH = plain_fish(120)
NOISE = np.random.default_rng(0).normal(size=120)


def linf(result, name="linf"):
    return estimates(result)[name]


@pytest.mark.parametrize(
    ("age", "length", "cause"),
    [
        ([3] * 25 + [2, 4, 4], 300 + 20 * NOISE[:28], "25 of the 28 fish are of nearly one age"),
        (np.linspace(0.9, 1.1, 28), np.linspace(270, 330, 28) + 10 * NOISE[:28], "nearly one age"),
        ([3] * 27 + [4], 300 + 20 * NOISE[:28], "only 2 ages"),
        (AGE[:3], LENGTH[:3], "3 fish are too few"),
        (AGE, 30 * AGE + AGE**2 + 50 + NOISE, "no asymptote"),
        (AGE, 600 - LENGTH, "does not clearly rise"),
        (np.r_[2005, AGE[1:]], LENGTH, r"typing errors in row 1 \("),
        (AGE, LENGTH[:-1], "120 values"),
    ],
)
def test_fish_that_give_no_curve_are_refused_with_the_cause(age, length, cause):
    with pytest.raises(InputError, match=cause):
        fit.growth(age, length)


def test_fish_of_one_age_give_the_one_parameter_left_free():
    result = fit.growth([3] * 28, LENGTH[:28], fix={"K": 0.3, "t0": 0})
    assert linf(result) == pytest.approx(LENGTH[:28].mean() / (1 - np.exp(-0.9)))


def test_the_value_fixed_for_one_group_stands_over_the_value_for_all():
    result = fit.growth(AGE, LENGTH, by=["F", "M"] * 60, fix="k=0.3, k[F]=0.5, t0=0")
    for name, rows, k in (("linf[F]", slice(0, None, 2), 0.5), ("linf[M]", slice(1, None, 2), 0.3)):
        shape = 1 - np.exp(-k * AGE[rows])
        assert linf(result, name) == pytest.approx(shape @ LENGTH[rows] / (shape @ shape), rel=1e-5)


def test_a_curve_forced_to_0_at_the_youngest_fish_is_a_failure():
    age, length, limit = sampled(PUBLISHED["West Coast males"][0], (300, 100, 100))
    with pytest.raises(InputError, match="falls to 0 at the youngest"):
        fit.growth(age, length, limit=limit, errors="allometric", age_unit="months")


def test_a_far_asymptote_is_not_claimed():
    result = fit.growth(*plain_fish(300, k=0.1, sd=5, oldest=6))
    assert "no asymptote in the data" in said(result)
    assert "levels off" not in result.meaning


def test_young_fish_with_no_sex_are_left_out_with_a_caution_or_shared():
    sex = pd.Series(np.where(AGE < 1, None, np.where(AGE < 2, "immature", ["F", "M"] * 60)), name="sex")
    without, shared = (fit.growth(AGE, LENGTH, by=sex, unsexed=each) for each in ("omit", "share"))
    assert (without.figures["n"], shared.figures["n"]) == ((AGE >= 2).sum(), 120)
    assert "no known sex are the young ones" in said(without)
    assert shared.figures["parameters"]["t0[F]"]["se"] < without.figures["parameters"]["t0[F]"]["se"]
    backwards = fit.growth(AGE[::-1], LENGTH[::-1], by=sex[::-1], unsexed="share")
    assert linf(backwards, "linf[F]") == pytest.approx(linf(shared, "linf[F]"))


def test_immature_fish_are_no_sex_however_the_sexes_are_spelt():
    found = fit.growth(AGE, LENGTH, by=["Females", "Males", "immature"] * 40)
    assert list(found.figures["groups"]) == ["Females", "Males"]


def test_a_group_of_three_is_named_unless_it_shares_enough():
    group = ["A"] * 117 + ["B"] * 3
    result = fit.growth(AGE, LENGTH, by=group)
    assert "the group B, because 3 fish are too few" in said(result)
    assert linf(result) == pytest.approx(linf(fit.growth(AGE[:117], LENGTH[:117])))
    assert linf(fit.growth(AGE, LENGTH, by=group, shared="k, t0"), "linf[B]") == pytest.approx(500, rel=0.1)
    assert fit.growth_models(AGE, LENGTH, by=group, models="gompertz").figures["n"] == 117


def test_two_columns_group_by_each_combination():
    by = pd.DataFrame({"region": ["N"] * 60 + ["S"] * 60, "sex": ["F", "M"] * 60})
    result = fit.growth(AGE, LENGTH, by=by)
    assert linf(result, "linf[S / M]") == pytest.approx(linf(fit.growth(AGE[61::2], LENGTH[61::2])), rel=1e-6)


def test_fish_under_the_limit_are_left_out_and_counted():
    legal = LENGTH >= 250
    result = fit.growth(AGE, LENGTH, size_limit=250)
    assert f"{(~legal).sum()} rows under the size limit" in said(result)
    assert linf(result) == pytest.approx(linf(fit.growth(AGE[legal], LENGTH[legal], limit=[250] * legal.sum())))


def test_lengths_in_cm_beside_a_limit_in_mm():
    limit = np.full(120, 250)
    with pytest.raises(InputError, match="lengths in cm and the limits in mm"):
        fit.growth(AGE, LENGTH / 10, limit=limit)
    named = fit.growth(AGE, pd.Series(LENGTH / 10, name="Length (cm)"), limit=pd.Series(limit, name="limit_mm"))
    assert 10 * linf(named) == pytest.approx(linf(fit.growth(AGE, LENGTH, limit=limit)), rel=1e-6)
    assert "Is it in cm" in said(fit.growth(AGE, LENGTH, limit=limit / 10))


def test_an_empty_column_of_limits_is_no_limit():
    assert fit.growth(AGE, LENGTH, limit=[None] * 120).figures == fit.growth(AGE, LENGTH).figures


def test_a_mistyped_length_is_pointed_to():
    assert "typing errors" not in said(fit.growth(AGE, LENGTH))
    assert "a typing error: row 8 (" in said(fit.growth(AGE, LENGTH * np.where(np.arange(120) == 7, 10, 1)))


def test_whole_years_show_no_season():
    with pytest.raises(InputError, match="cannot show a season"):
        fit.growth(np.ceil(AGE), LENGTH, model="seasonal")
    assert "u is fixed at 0" in said(fit.growth(np.ceil(AGE), LENGTH, model="generalised"))


def test_lengths_with_no_scatter_give_their_curve():
    assert linf(fit.growth(AGE, 500 * (1 - np.exp(-0.3 * AGE)))) == pytest.approx(500)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fix": "k=-1"}, "fix: k must be above 0"),
        ({"fix": "0.3"}, "fix: .*write it like"),
        ({"fix": "t0=2", "errors": "lognormal"}, "t0 fixed at or over the youngest age"),
        ({"shared": "k"}, "shared: .*choose a column to group by"),
        ({"model": "gomperts"}, "did you mean 'gompertz'"),
        ({"model": "schnute", "reference_ages": "9, 1"}, "reference_ages: give two ages"),
        ({"by": LENGTH}, "by: .*120 different values"),
    ],
)
def test_a_bad_option_is_named(options, message):
    with pytest.raises(InputError, match=message):
        fit.growth(AGE, LENGTH, **options)


@pytest.mark.parametrize("seed", range(12))
def test_a_handful_of_any_fish_gives_a_whole_result_or_a_message(seed):
    random = np.random.default_rng(seed)
    count, options = random.integers(5, 14), {each.name: each for each in FITS["growth"].options}
    age = random.integers(0, 9, count) + random.random(count) * (seed % 2)
    length = np.sqrt(age + 0.3) * random.lognormal(0, 0.2, count) * 10.0 ** random.integers(-2, 4)
    model, errors = list(options["model"].choices)[seed % 11], random.choice(list(options["errors"].choices))
    with suppress(FitFailure):
        figures = fit.growth(age, length, model=model, errors=errors).figures
        assert np.isfinite([figures["aic"], *(each["estimate"] for each in figures["parameters"].values())]).all()
        assert figures["warnings"]


@pytest.mark.parametrize("name", ["growth", "growth-models", "weight", "fecundity"])
def test_each_sample_is_recognised_fitted_and_marked(name):
    kind, shares = FITS[name], []
    columns = kind.guess_columns(kind.sample())
    assert all(columns.values())
    options = {"models": "von-bertalanffy"} if name == "growth-models" else kind.sample_options
    finding = FITS[name].run(columns, options, shares.append)
    assert "simulated" in finding.cautions[0]
    assert {"Residuals", "Correlations"} < {plot.title for plot in finding.plots}
    assert 0 <= min(shares) < 0.8 < max(shares) <= 1
    if kind.parameter_labels:
        fitted = {name.partition("[")[0] for name in finding.figures["parameters"]}
        assert {name for name, _ in kind.parameters(options)} == fitted


def test_a_limit_in_cm_is_noticed_among_small_research_fish():
    assert "Is it in cm" in said(fit.growth(np.r_[AGE, 0.1], np.r_[LENGTH, 30], size_limit=28))


def test_one_age_is_judged_by_how_many_other_fish_there_are():
    random = np.random.default_rng(3)
    for others, is_narrow in ((4, True), (200, False)):
        age = np.repeat([2, 4, 6], [others, 20 if is_narrow else 1600, others])
        result = fit.growth(age, 500 * (1 - np.exp(-0.4 * age)) + random.normal(0, 10, len(age)))
        assert ("nearly one age" in said(result)) == is_narrow != ("levels off" in result.meaning)


def test_only_old_fish_and_under_a_year_of_ages_are_cautioned():
    age = np.linspace(5, 15, 120)
    assert "no young fish" in said(fit.growth(age, 500 * (1 - np.exp(-0.4 * age)) + 3 * NOISE))
    assert "no young fish" not in said(fit.growth(AGE, LENGTH))
    age = np.linspace(0.05, 0.8, 120)
    assert "span under a year" in said(fit.growth(age, 50 * (1 - np.exp(-4 * age)) + 0.3 * NOISE, model="seasonal"))
