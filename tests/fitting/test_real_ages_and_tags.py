"""Public data sets with known results, which are kept beside the checkout and not in it."""

import json

import pandas as pd
import pytest

from tests.support.fits import REAL, needs_real_data
from whitsim import fit

pytestmark = needs_real_data


def check(file, analysis, found):
    """Every expected value, to its last printed digit or to the 7 that were kept."""
    for name, expected in json.loads((REAL / "expected.json").read_text())[file][analysis]["values"].items():
        decimals = len(repr(expected).partition(".")[2])
        last_digit = (
            0 if "e" in repr(expected) else 0.5 * 10.0 ** -max(decimals, 4 * name.startswith(("se_age", "prop")))
        )
        assert found[name] == pytest.approx(expected, abs=last_digit, rel=2e-6), name


def test_abalone():
    figures = fit.tags(*pd.read_csv(REAL / "tags_blacklip_abalone.csv").T.to_numpy()).figures
    linf, k, variance = figures["parameters"].values()
    found = {"Linf": linf["estimate"], "se_Linf": linf["se"], "K": k["estimate"], "se_K": k["se"], **figures}
    found |= {
        "loglik": figures["log_likelihood"],
        "sigma": variance["estimate"] ** 0.5,
        "rss": 108 * variance["estimate"],
    }
    for analysis in "fabens", "fabens_published":
        check("tags_blacklip_abalone.csv", analysis, found | {"residual_se": (found["rss"] / 106) ** 0.5})
    assert figures["warnings"] == []


def test_bonito_have_no_asymptote():
    table = pd.read_csv(REAL / "tags_pacific_bonito.csv")
    columns = table.release_length_cm, table.recapture_length_cm, table.years_at_liberty
    figures = fit.tags(*columns).figures
    linf, k, rate, variance = (each["estimate"] for each in figures["parameters"].values())
    limit = {
        "growth_cm_per_yr": rate,
        "rss": 138 * variance,
        "sigma": variance**0.5,
        "loglik": figures["log_likelihood"],
    }
    check(
        "tags_pacific_bonito.csv",
        "fabens_no_finite_optimum",
        figures | {f"limit_{key}": each for key, each in limit.items()},
    )
    assert (linf, k) == (None, None)
    assert "no clear asymptote" in fit.tags(*columns, model=4).meaning


@pytest.mark.parametrize(
    ("species", "analysis", "columns"),
    [
        ("american_shad", "precision_A1_A2_published", "reader_A1 reader_A2"),
        ("american_shad", "precision_A1_B1_C1_published", "reader_A1 reader_B1 reader_C1"),
        ("american_shad", "precision_A1_C1", "reader_A1 reader_C1"),
        ("american_shad", "symmetry_A1_true_published", "true_age reader_A1"),
        ("american_shad", "symmetry_C1_true_published", "true_age reader_C1"),
        *(("alewife", each, "otolith_age scale_age") for each in ("precision", "precision_published", "symmetry")),
    ],
)
def test_readings(species, analysis, columns):
    file = f"age_readings_{species}.csv"
    figures = fit.readers(pd.read_csv(REAL / file)[columns.split()]).figures
    tests = {
        f"{test}_{key}": each
        for test in ("mcnemar", "evans_hoenig", "bowker")
        for key, each in figures.get(test, {}).items()
    }
    check(file, analysis, {**figures, **tests, "APE": figures["ape"], "ACV": figures["cv"]})


def named(record):
    z, survival = record.get("z") or record["parameters"]["z"], record.get("s", {})
    names = {"Z": z["estimate"], "se_Z": z["se"], "Z_lower95": z["low"], "Z_upper95": z["high"], "n": record["n"]}
    return names | {
        "r2": record.get("r_squared"),
        "T": record.get("t"),
        "S": survival.get("estimate"),
        "se_S": survival.get("se"),
    }


def test_brook_trout():
    file = "catch_at_age_brook_trout.csv"
    methods = fit.catch_curve(*pd.read_csv(REAL / file).T.to_numpy()).figures["methods"]
    for analysis, record in zip(
        ("catch_curve", "weighted_catch_curve", "chapman_robson"), methods.values(), strict=True
    ):
        check(file, f"{analysis}_published", named(record))


def test_catfish():
    file = "catch_at_age_flathead_catfish.csv"
    table = pd.read_csv(REAL / file)
    groups = fit.catch_curve(table.age_yr, table.catch, by=table.river, first_age=2).figures["groups"]
    for river in "Coosa", "Ocmulgee", "Satilla":
        check(file, f"catch_curve_{river}_published", named(groups[river]["methods"]["regression"]))
        check(file, f"chapman_robson_{river}_published", named(groups[river]["methods"]["chapman-robson"]))


@pytest.mark.parametrize(("last", "ends"), [(20, {"first_length": 13, "last_length": 20}), (21, {})])
def test_goatfish(last, ends):
    table = pd.read_csv(REAL / "length_frequency_goatfish.csv")
    for column in "mid_cm", "lower_cm":
        figures = fit.length_catch_curve(table[column], table.catch, linf=23.1, k=0.59, **ends).figures
        check(
            "length_frequency_goatfish.csv",
            f"length_converted_13_to_{last}cm",
            named(figures) | {"Linf": 23.1, "K": 0.59},
        )


def test_snapper():
    ages = fit.age_length_key(*pd.read_csv(REAL / "age_length_key_snapper.csv").T.to_numpy()).figures["ages"]
    found = {f"{key}_age_{each['age']:g}": each[key] for each in ages for key in ("proportion", "se")}
    check("age_length_key_snapper.csv", "age_composition_published", found)
