"""Growth curves against their papers, and against fish simulated from known curves."""

import math
from itertools import product

import numpy as np
import pytest
from scipy import optimize, stats

from tests.support.aged_fish import PUBLISHED, plain_fish, published_length, sampled
from tests.support.fits import estimates
from whitsim.api import fit
from whitsim.biology.growth import Growth
from whitsim.errors import InputError
from whitsim.fitting.applying.data import in_fishery_units
from whitsim.fitting.growth.models import schnute_landmarks, transfer_length

NONE = math.nan
SCHNUTE = ("l1", "l2", "kappa", "gamma")


@pytest.mark.parametrize("name", PUBLISHED)
def test_truncation_recovers_length_at_30_months_which_a_plain_fit_overestimates(name):
    curve, counts = PUBLISHED[name]
    age, length, limit = sampled(curve, counts)
    options = {"model": "generalised", "errors": "allometric", "age_unit": "months", "fix": "t0=0", "at": 30}
    truncated, plain = (fit.growth(age, length, limit=each, **options).figures["lengths"][0] for each in (limit, None))
    truth = published_length(curve, 30)
    assert abs(truncated["estimate"] - truth) < 2.5 * truncated["se"] < 0.025 * truth
    assert plain["estimate"] - truth > 4 * plain["se"]


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        # Manning and Sutton: Tables E4 and E5, then E7 and E8.
        ((18.72, 68.65, 0.2160, 0.1351), (72.95, 24.91, -7.2621)),
        ((19.12, 68.31, 0.2443, -0.0872), (71.50, 27.41, NONE)),
        ((18.99, 68.76, 0.2325, 0), (72.41, 26.64, NONE)),
        ((16.76, 69.61, 0.1404, 1), (78.22, 0, -0.7168)),
        ((17.91, 70.26, 0.1208, 1), (82.09, 0, -1.0376)),
        ((18.72, 63.86, 0.2110, 0.2948), (67.55, 20.66, -4.4753)),
        ((19.57, 71.45, 0.3145, -0.6845), (73.34, 34.23, NONE)),
        ((18.42, 63.86, 0.1960, 0.4280), (68.18, 18.49, -3.3204)),
        ((18.68, 72.25, 0.2342, 0), (76.18, 28.03, NONE)),
        ((17.70, 74.02, 0.1204, 1), (86.83, 0, -0.8925)),
    ],
)
def test_schnutes_asymptote_inflection_and_age_at_size_zero(given, expected):
    """Each published value lies within what the rounding of its inputs, and its own, allows."""
    rounding = np.array([5e-3, 5e-3, 5e-5, 0 if given[3] in (0, 1) else 5e-5])
    corners = [given + rounding * signs for signs in product((-1, 1), repeat=4)]
    every = [schnute_landmarks(dict(zip(SCHNUTE, each, strict=True)), 1, (1, 15)) for each in corners]
    for key, published, own in zip(("linf", "l_inflection", "t0"), expected, (5e-3, 5e-3, 5e-5), strict=True):
        found = np.array([each[key] for each in every])
        assert np.isnan(found).all() if math.isnan(published) else found.min() - own <= published <= found.max() + own


def test_tracey_and_lyles_age_of_transference():
    def excess(age):
        return transfer_length({"linf1": 532.77, "k1": 0.43, "t01": 0.03, "t_transfer": age}, 1) - 450.11

    assert round(optimize.brentq(excess, 1, 10), 1) == 4.4


def _share(t, kappa):
    return (1 - np.exp(-kappa * (t - 1))) / (1 - np.exp(-kappa * 9))


def _years(t, t0, u, omega):
    return t - t0 + u / (2 * np.pi) * (np.sin(2 * np.pi * (t - omega)) - np.sin(2 * np.pi * (t0 - omega)))


def _two_phases(t, linf1, k1, t01, linf2, k2, t02, t_transfer):
    first, joint = (linf1 * (1 - np.exp(-k1 * (age - t01))) for age in (t, t_transfer))
    share = stats.norm.cdf(t, t_transfer, 0.9)
    return (1 - share) * first + share * (joint + (linf2 - joint) * (1 - np.exp(-k2 * (t - t02))))


BASE, SEASON, ENDS = {"linf": 50, "k": 0.4}, {"u": 0.8, "omega": 0.3}, {"l1": 12, "l2": 48}
CURVES = {
    "von-bertalanffy": (lambda t, linf, k, t0: linf * (1 - np.exp(-k * (t - t0))), BASE | {"t0": -0.2}),
    "seasonal": (lambda t, linf, k, **v: linf * (1 - np.exp(-k * _years(t, **v))), BASE | SEASON | {"t0": 0.2}),
    "generalised": (
        lambda t, linf, k, r, **v: linf * (1 - np.exp(-k * _years(t, **v))) ** r,
        BASE | SEASON | {"t0": -0.6, "r": 2},
    ),
    "richards": (
        lambda t, linf, k, r, **v: linf / (1 + r * np.exp(-k * _years(t, **v))) ** (1 / r),
        BASE | SEASON | {"t0": 2.2, "r": 0.5},
    ),
    "gompertz": (lambda t, linf, k, t0: linf * np.exp(-np.exp(-k * (t - t0))), BASE | {"t0": 2}),
    "logistic": (lambda t, linf, k, t0: linf / (1 + np.exp(-k * (t - t0))), BASE | {"t0": 3}),
    "schnute": (
        lambda t, l1, l2, kappa, gamma: (l1**gamma + (l2**gamma - l1**gamma) * _share(t, kappa)) ** (1 / gamma),
        ENDS | {"kappa": 0.3, "gamma": 0.5},
    ),
    "schnute-2": (lambda t, l1, l2, kappa: l1 * (l2 / l1) ** _share(t, kappa), ENDS | {"kappa": 0.3}),
    "schnute-3": (
        lambda t, l1, l2, gamma: (l1**gamma + (l2**gamma - l1**gamma) * (t - 1) / 9) ** (1 / gamma),
        ENDS | {"gamma": 2},
    ),
    "schnute-4": (lambda t, l1, l2: l1 * (l2 / l1) ** ((t - 1) / 9), ENDS),
    "schnute-5": (lambda t, l1, l2, kappa: l1 + (l2 - l1) * _share(t, kappa), ENDS | {"kappa": -0.1}),
    "two-phase": (
        _two_phases,
        {"linf1": 30, "k1": 0.8, "t01": 0.1, "linf2": 60, "k2": 0.25, "t02": 3.5, "t_transfer": 4.5},
    ),
}


@pytest.mark.parametrize("model", CURVES)
def test_each_curve_finds_with_no_start_what_scipy_finds_from_the_truth(model):
    curve, truth = CURVES[model]
    age = np.linspace(1, 10, 150)
    length = np.random.default_rng(1).normal(curve(age, **truth), 0.1)
    known, covariance = optimize.curve_fit(
        lambda t, *values: curve(t, **dict(zip(truth, values, strict=True))), age, length, list(truth.values())
    )
    found = fit.growth(age, length, model=model).figures["parameters"]
    assert [found[name]["estimate"] for name in truth] == pytest.approx(known, rel=1e-3)
    assert [found[name]["se"] for name in truth] == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-2)


@pytest.mark.parametrize("errors", ["normal", "lognormal", "constant-cv", "allometric", "linear", "seasonal"])
def test_each_error_model_has_its_likelihood_and_gives_the_fishery_its_fish(errors):
    months, mm, limit = sampled(PUBLISHED["Gulf St Vincent females"][0], (200, 100, 100))
    age, cm = months / 12, mm / 10
    result = fit.growth(age, cm, limit=limit / 10, model="seasonal", errors=errors, length_unit="cm")
    v = estimates(result)
    years = _years(age, v["t0"], v["u"], v["omega"])
    mean = v["linf"] * (1 - np.exp(-v["k"] * years))
    if errors == "lognormal":
        spread = stats.lognorm(v["sigma"], scale=mean)
    else:
        sd = {
            "normal": lambda: v["sigma"] + 0 * mean,
            "constant-cv": lambda: v["cv"] * mean,
            "allometric": lambda: v["s0"] * mean ** v["s1"],
            "linear": lambda: v["s0"] + v["s1"] * age,
            "seasonal": lambda: v["s0"] / 12 + v["s1"] * (years + v["t0"]),
        }
        spread = stats.norm(mean, sd[errors]())
    expected = (spread.logpdf(cm) - np.nan_to_num(spread.logsf(limit / 10))).sum()
    assert result.figures["log_likelihood"] == pytest.approx(expected)
    growth = Growth(**in_fishery_units(result.figures["use"][0]), alpha=1, beta=3)
    assert growth.mean_length(months) == pytest.approx(10 * spread.mean())
    # A straight spread becomes the fishery's seasonal one, which swings about it.
    assert growth.length_sd(months) == pytest.approx(10 * spread.std(), rel=0.02 if errors == "linear" else 1e-6)


@pytest.mark.parametrize(("unit", "per_year", "scale"), [("months", 12, 1e-3), ("days", 365.25, 1e3)])
def test_units_change_only_what_they_should(unit, per_year, scale):
    age, length = plain_fish(80)
    plain, scaled = (
        estimates(fit.growth(age, length)),
        estimates(fit.growth(age * per_year, length * scale, age_unit=unit)),
    )
    factors = {"linf": scale, "k": 1, "t0": per_year, "sigma": scale}
    assert scaled == pytest.approx({name: value * factors[name] for name, value in plain.items()}, rel=1e-5)


def test_schnutes_curve_drives_the_fishery_and_gompertzs_says_why_not():
    age, length = plain_fish(100)
    result = fit.growth(age, length, model="schnute", length_unit="mm", at=[2, 7], reference_ages=[2, 7])
    growth = Growth(**in_fishery_units(result.figures["use"][0]), alpha=1, beta=3)
    assert growth.mean_length(np.array([24, 84])) == pytest.approx([estimates(result)[name] for name in ("l1", "l2")])
    with pytest.raises(InputError, match="slices need"):
        in_fishery_units(fit.growth(age, length, model="gompertz").figures["use"][0])
    with pytest.raises(InputError, match="unit of length"):
        in_fishery_units(fit.growth(age, length).figures["use"][0])


def test_the_table_of_models_finds_the_true_one_and_tries_the_reductions():
    age, length, limit = sampled(PUBLISHED["Spencer Gulf females"][0], (300, 100, 100))
    models = ["von-bertalanffy", "generalised"]
    found = fit.growth_models(age, length, limit=limit, models=models, errors="allometric", age_unit="months")
    figures = found.figures
    table = {each["model"]: each for each in figures["models"]}
    supported = {name for name, each in table.items() if each["delta_aic"] < 2 or each["delta_bic"] == 0}
    assert {name for name in table if f"“{name}”" in found.meaning} == supported
    simple, full, reduced = "von-bertalanffy, allometric", "generalised, allometric", "generalised, allometric, t0 = 0"
    assert figures["best"].startswith("generalised")
    assert f"{reduced}, s1 = 0.3" in table
    assert ["t0", "r"] in table[full]["correlated"]
    assert len(table[reduced]["correlated"]) < len(table[full]["correlated"])
    tests = {(each["simpler"], each["fuller"]): each for each in figures["tests"]}
    assert (tests[simple, full]["df"], tests[reduced, full]["df"]) == (3, 1)
    assert tests[simple, full]["p"] < 1e-6


def test_a_model_that_fails_is_listed_with_no_figures():
    age, length = plain_fish(60)
    figures = fit.growth_models(np.ceil(age), length, models="seasonal, gompertz", errors="normal").figures
    assert (figures["best"], figures["models"][1]["converged"]) == ("gompertz, normal", False)
    assert "cannot show a season" in figures["models"][1]["remark"]
    assert "aic" not in figures["models"][1]
