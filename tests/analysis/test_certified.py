"""NIST's Statistical Reference Datasets, and sets built like its hardest, whose answers are known exactly."""

import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from statsmodels.datasets import longley

from whitsim import stats
from whitsim.files.observations.columns import read_columns

REAL = Path(__file__).parents[3] / "shared" / "cases" / "real"


def digits(expected, count=10):
    return pytest.approx(expected, rel=10.0**-count, abs=0)


@pytest.mark.skipif(not REAL.is_dir(), reason="the NIST sets are not beside the checkout")
@pytest.mark.parametrize(
    ("name", "analyse", "keys"),
    [
        ("univariate_lew", stats.describe, {}),
        ("univariate_numacc4", stats.describe, {}),
        ("anova_sirstv", lambda y, instrument: stats.anova(y, instrument), {"F": "f", "r2": "eta_squared"}),
        (
            "linear_norris",
            stats.regress,
            {
                "B0": "intercept",
                "B1": "slope",
                "se_B0": "se_intercept",
                "se_B1": "se_slope",
                "r2": "r_squared",
                "F": "f",
            },
        ),
        (
            "nonlinear_danwood",
            lambda y, x: stats.regress(y, x, form="power"),
            {"b1": "intercept", "b2": "slope", "se_b1": "se_intercept", "se_b2": "se_slope"},
        ),
    ],
)
def test_nist_sets_agree_with_their_certified_values(name, analyse, keys):
    file = f"nist_{name}.csv"
    certified = json.loads((REAL / "expected.json").read_text(encoding="utf-8"))[file]["certified"]["values"]
    columns = {column.name: column.values for column in read_columns(REAL / file)}
    figures = analyse(columns.pop("y"), *columns.values()).figures
    assert {key: figures[keys.get(key, key)] for key in certified} == digits(certified, 9)


def test_longley_agrees_with_its_certified_values():
    data = longley.load_pandas()
    found = stats.regress(data.endog, data.exog)
    first, second = found.figures["coefficients"][:2]
    assert [first["estimate"], first["se"]] == digits([-3482258.63459582, 890420.383607373], 12)
    assert [second["estimate"], second["se"]] == digits([15.0618722713733, 84.9149257747669], 12)
    assert found.figures["residual_sd"] == digits(304.854073561965, 12)
    assert any("overlap" in caution for caution in found.cautions)


def test_thirteen_leading_digits_cost_nothing():
    """Groups of 21 about .4, .3, .5, .3 and so on, each 0.1 either side: the SmLs sets' design, for which F is 21."""
    middles = [4, *[3, 5] * 4]
    y = [float(f"1000000000000.{middle + off}") for middle in middles for off in (0, *[-1, 1] * 10)]
    figures = stats.anova(y, np.repeat(range(9), 21)).figures
    assert [figures["f"], figures["ss_between"], figures["ss_within"]] == digits([21, 1.68, 1.8], 12)
    figures = stats.describe(y[:21]).figures
    assert [figures["sd"], figures["lag1_autocorrelation"]] == digits([0.1, -19 / 20], 12)


def test_a_fifth_degree_polynomial_survives_enormous_residuals():
    """As in the Wampler sets, the noise is orthogonal to every power, being sixth differences; so each term is 1."""
    x = np.arange(21.0)
    powers = np.array([x**power for power in range(1, 6)]).T
    noise = np.convolve(np.random.default_rng(1).integers(-900_000, 900_000, 15), [1, -6, 15, -20, 15, -6, 1])
    for size in (0, 1):
        figures = stats.regress(1 + powers.sum(axis=1) + size * noise, powers).figures
        assert [row["estimate"] for row in figures["coefficients"]] == digits([1] * 6, 7)
        assert figures["rss"] == digits(size * float(noise @ noise), 12)


def test_a_line_far_from_the_origin_matches_exact_arithmetic():
    x = [Fraction(10**11 + step, 10) for step in (1, 2, 4, 7, 9)]
    y = [Fraction(10**13 + step, 100) for step in (3, 11, 8, 26, 21)]
    dx, dy = ([value - sum(each) / 5 for value in each] for each in (x, y))
    slope = sum(a * b for a, b in zip(dx, dy, strict=True)) / sum(a * a for a in dx)
    figures = stats.regress(list(map(float, y)), list(map(float, x))).figures
    assert [figures["slope"], figures["intercept"]] == digits([float(slope), float((sum(y) - slope * sum(x)) / 5)], 12)


@pytest.mark.parametrize(("a", "b", "unit"), [(240.0, -5.5e-4, 100), (3e-9, 4e-6, 1e6), (-2e12, 900.0, 1e-3)])
def test_an_exponential_needs_no_starting_values_at_any_scale(a, b, unit):
    """The noise is made orthogonal to the curve's derivatives, so that a and b are the least-squares answer."""
    x = unit * np.linspace(0.8, 7.6, 14)
    curve = a * np.exp(b * x)
    basis = np.linalg.qr(np.array([curve, curve * x / unit]).T)[0]
    noise = np.random.default_rng(2).normal(size=14) * 0.01 * np.abs(curve).mean()
    figures = stats.regress(curve + noise - basis @ (basis.T @ noise), x, form="exponential").figures
    assert [figures["intercept"], figures["slope"]] == digits([a, b])
