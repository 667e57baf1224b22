"""Public data sets with known results, where they lie beside the checkout."""

import json

import numpy as np
import pandas as pd
import pytest

from tests.support.fits import REAL, needs_real_data
from whitsim.api import fit

pytestmark = needs_real_data
KNOWN = json.loads((REAL / "expected.json").read_text()) if REAL.is_dir() else {}
NAMES = {"linf": "Linf", "k": "K", "u": "C", "omega": "ts", "l0": "L0", "ln_alpha": "ln_a", "beta": "b"}
COMPUTED = [
    (file, name)
    for file, analyses in KNOWN.items()
    for name, analysis in analyses.items()
    if name.startswith(("vb_", "seasonal_")) and "published" not in name
]


def rows_of(file, name):
    rows = KNOWN[file][name].get("rows", "age_yr >= 0")
    words = {"F": "F", "M": "M", "male": "male"}
    return pd.read_csv(REAL / file).query(rows, resolvers=[words])


def flat(result):
    """The figures, under the names that the known results have."""
    figures = result.figures
    found = {key: figures.get(key) for key in ("n", "aic", "rss", "residual_se")}
    found |= {"loglik": figures["log_likelihood"], "r2": figures.get("r_squared")}
    for full, each in (figures["derived"] | figures["parameters"]).items():
        name, _, group = full.removesuffix("]").partition("[")
        key = NAMES.get(name, name) + (group and f"_{group}")
        found |= {key: each["estimate"], f"se_{key}": each["se"]}
    return found


def grown(file, name, by=None, **options):
    fish = rows_of(file, name)
    return fit.growth(fish["age_yr"], fish.filter(like="length").iloc[:, 0], by=by and fish[by], **options)


def assert_as_printed(found, file, name):
    """To a unit of the last digit printed."""
    analysis = KNOWN[file][name]
    for key, value in analysis["values"].items():
        better = analysis.get("recomputed_where_it_differs", {}).get(key)
        digits = len(str(value).partition(".")[2])
        assert found[key] == (pytest.approx(better, rel=1e-4) if better else pytest.approx(value, abs=10**-digits)), key


@pytest.mark.parametrize(("file", "name"), COMPUTED)
def test_von_bertalanffy_and_seasonal_curves(file, name):
    found = flat(grown(file, name, **({"model": "seasonal", "shrinking": True} if "seasonal" in name else {})))
    known = KNOWN[file][name]["values"]
    assert {key: found[key] for key in known} == pytest.approx(known, rel=2e-4)
    assert found["loglik"] == pytest.approx(known["loglik"], rel=1e-6)


@pytest.mark.parametrize(
    ("fish", "name", "options"),
    [
        ("pacific_hake", "vb_same_Linf_published", {"by": "sex", "shared": "linf"}),
        ("pacific_hake", "vb_same_K_published", {"by": "sex", "shared": "k"}),
        ("atlantic_croaker", "vb_M_lognormal_published", {"errors": "lognormal"}),
        ("blacktip_shark", "vb_L0_published", {}),
        ("blacktip_shark", "gompertz_published", {"model": "gompertz"}),
        ("blacktip_shark", "logistic_published", {"model": "logistic"}),
    ],
)
def test_published_curves(fish, name, options):
    file = f"length_age_{fish}.csv"
    assert_as_printed(flat(grown(file, name, **options)), file, name)


def test_other_curve_of_black_drum():
    file, name = "length_age_black_drum.csv", "other_curves_males_published"
    found = {f"loglik_{each}": flat(grown(file, name, model=each))["loglik"] for each in ("gompertz", "logistic")}
    assert_as_printed(found, file, name)


def test_kimuras_tests_of_croaker():
    file = "length_age_atlantic_croaker.csv"
    figures, known = grown(file, "sex_comparison", by="sex").figures, KNOWN[file]["sex_comparison"]["values"]
    assert figures["rss"] == pytest.approx(known["rss_all_separate"])
    for ours, theirs in {"linf": "same_Linf", "k": "same_K", "t0": "same_t0", "curve": "all_same"}.items():
        assert {key: figures["tests"][f"same {ours}"][key] for key in known[theirs]} == pytest.approx(
            known[theirs], 1e-5
        )


def test_ruffe_on_logs():
    file = "weight_length_ruffe.csv"
    fish = pd.read_csv(REAL / file)
    assert_as_printed(flat(fit.weight(fish["length_mm"], fish["weight_g"])), file, "log_log_all")
    fish = fish[np.log(fish["weight_g"]) >= -0.5]
    assert_as_printed(flat(fit.weight(fish["length_mm"], fish["weight_g"])), file, "log_log_published")


def test_the_certified_power_curve():
    file = "nist_nonlinear_danwood.csv"
    data, known = pd.read_csv(REAL / file), KNOWN[file]["certified"]["values"]
    found = flat(fit.weight(data["x"], data["y"], errors="normal"))
    ours = [found[key] for key in ("alpha", "se_alpha", "b", "se_b", "rss")]
    assert ours == pytest.approx([known[key] for key in ("b1", "se_b1", "b2", "se_b2", "rss")], rel=1e-6)
