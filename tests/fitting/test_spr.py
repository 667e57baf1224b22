"""The spawning potential ratio from lengths, against a closed form, simulated fish and a real stock."""

import numpy as np
import pandas as pd
import pytest
from scipy import special

from tests.support.fits import REAL, estimates, said
from whitsim import InputError, fit
from whitsim.analysis.core.data import DataColumn
from whitsim.biology.curves import Logistic
from whitsim.fitting.spr import samples
from whitsim.fitting.spr.methods import SPR
from whitsim.fitting.spr.models import LifeHistory, PerRecruit

PARROTFISH = REAL.parent / "stocks" / "parrotfish"
FISH = {"linf": 60, "m_over_k": 1.5, "maturity": 33}
LENGTHS = samples.measured_fish()[0].values


def by_age(f_over_m, at50=30, at95=36, m_over_k=1.5):
    """Follow the groups through age, and not length. Return their lengths, catches and eggs [age, group]."""
    deviations, step = np.linspace(-1.98, 1.98, 100), 0.005
    grown = -np.expm1(-np.arange(step / 2, 10, step))[:, None]
    lengths = 60 * (1 + 0.1 * deviations) * grown
    selected = special.expit(np.log(19) * (lengths - at50) / (at95 - at50))
    deaths = m_over_k * (1 + f_over_m * selected) * step
    alive = np.exp(-(deviations**2) / 2 - deaths.cumsum(axis=0) + deaths / 2)
    return lengths, alive * selected, alive * lengths**3 * special.expit(np.log(19) * (60 * grown - 33) / (0.15 * 33))


def true_spr(f_over_m, **more):
    return by_age(f_over_m, **more)[2].sum() / by_age(0, **more)[2].sum()


def classes(f_over_m, **more):
    lengths, catch, _ = by_age(f_over_m, **more)
    shares, edges = np.histogram(lengths, np.arange(0, 75, 2), weights=catch / catch.sum())
    return edges[:-1] + 1, shares


@pytest.mark.parametrize(("m_over_k", "f_over_m"), [(1.5, 1), (0.6, 0.5), (2.5, 3)])
def test_with_every_fish_mature_and_selected_the_spr_is_a_ratio_of_beta_functions(m_over_k, f_over_m):
    stock = PerRecruit(LifeHistory(60, m_over_k, 0.1, -2, -1.9, 3), np.array([0.0, 30]))
    exact = special.beta(4, m_over_k * (1 + f_over_m)) / special.beta(4, m_over_k)
    assert stock.spr(f_over_m, Logistic(-2, -1.9)) == pytest.approx(exact, rel=2e-3)


@pytest.mark.parametrize(("f_over_m", "m_over_k"), [(1, 1.5), (0.3, 0.7), (3, 2)])
def test_a_model_by_age_is_recovered(f_over_m, m_over_k):
    found = fit.spr(*classes(f_over_m, m_over_k=m_over_k), **FISH | {"m_over_k": m_over_k})
    truth = {"spr": true_spr(f_over_m, m_over_k=m_over_k), "f_over_m": f_over_m}
    assert estimates(found) == pytest.approx(truth | {"selectivity50": 30, "selectivity95": 36}, rel=0.01)
    assert not found.cautions


def test_the_sample_gives_back_what_it_was_simulated_from_and_says_what_that_rests_on():
    found = SPR.run(SPR.guess_columns(SPR.sample()), SPR.sample_options)
    for name, truth in {"spr": true_spr(1), "f_over_m": 1, "selectivity50": 30, "selectivity95": 36}.items():
        assert found.figures["parameters"][name]["low"] < truth < found.figures["parameters"][name]["high"]
    assert len(found.cautions) == 1
    assert found.meaning.count("rests on linf and M/K") == 1
    larger = fit.spr(LENGTHS, **FISH | {"linf": 63})
    assert found.figures["sensitivity"]["linf"]["raised"] == pytest.approx(estimates(larger)["spr"], rel=0.02)


def test_intervals_cover_the_truth_even_when_fish_are_caught_in_schools():
    (middles, shares), random, truth = classes(1), np.random.default_rng(1), true_spr(1)
    counts = 5 * random.multinomial(300, shares, 20)
    found = fit.spr(np.tile(middles, 20), counts.ravel(), by=np.repeat(range(20), len(middles)), **FISH)
    groups = found.figures["groups"].values()
    assert sum(each["parameters"]["spr"]["low"] < truth < each["parameters"]["spr"]["high"] for each in groups) >= 17
    assert np.median([each["effective_n"] for each in groups]) == pytest.approx(300, rel=0.3)


def test_the_form_of_the_lengths_does_not_matter():
    expected = estimates(fit.spr(LENGTHS, **FISH))["spr"]
    counts, edges = np.histogram(LENGTHS, np.arange(3.95, 80, 2))
    capped = DataColumn("length", np.minimum(LENGTHS, 52), plus_group=52)
    for found in (
        fit.spr(10 * LENGTHS, linf=600, natural_mortality=0.3, k=0.2, maturity=330),
        fit.spr(LENGTHS.round(), **FISH),
        fit.spr(np.floor(LENGTHS), lengths_are="lower", **FISH),
        fit.spr(edges[:-1], counts / counts.sum(), upper=edges[1:], **FISH),
        SPR.run({"length": [capped]}, FISH),
    ):
        assert estimates(found)["spr"] == pytest.approx(expected, abs=0.008)


@pytest.mark.skipif(not PARROTFISH.is_dir(), reason="the real stocks are not here")
def test_the_parrotfish():
    table = pd.read_csv(PARROTFISH / "lengths.csv")
    given = pd.read_csv(PARROTFISH / "biology.csv", index_col=0).value
    known = pd.read_csv(PARROTFISH / "reference_figures.csv", index_col=0).value
    biology = {"linf": given.Linf, "cv": given.CVLinf, "maturity": given.Lmat50, "maturity95": given.Lmat95}
    found = fit.spr(table.from_mm, table["count"], upper=table.to_mm, m_over_k=known.M / given.K, **biology)
    assert estimates(found)["spr"] == pytest.approx(known.SPR, abs=0.03)
    assert estimates(found)["f_over_m"] == pytest.approx(known.F_over_M, rel=0.03)
    assert not found.cautions


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"linf": 600, "maturity": 330}, "linf: 600 is far above every fish .* one in cm and one in mm"),
        ({"length": 10 * LENGTHS}, "linf: 60 is far below most of the fish .* one in cm and one in mm"),
        ({"length": np.append(LENGTHS, LENGTHS[:200] / 10)}, "far shorter than the rest, as cm are beside mm"),
        ({"maturity": 3.3}, "maturity: 3.3 is far below linf"),
        ({"maturity": 65}, "maturity: 65 is not below linf"),
        ({"maturity95": 30}, "maturity95: it must be above"),
        ({"linf": 36}, "of the fish are longer than 43.2.* linf is too small"),
        ({"m_over_k": None, "k": 0.2}, "give M/K, or both"),
        ({"natural_mortality": 0.3, "k": 0.2}, "but not both"),
        ({"length": LENGTHS[:20]}, "at least 30 fish"),
        ({"length": np.arange(20, 60, 2)}, "count: .* lists each class once"),
        ({"length": np.random.default_rng(1).uniform(10, 65, 500)}, "do not determine F/M"),
    ],
)
def test_what_cannot_be_fitted_is_refused_plainly(changes, message):
    with pytest.raises(InputError, match=message):
        fit.spr(**{"length": LENGTHS, **FISH, **changes})


def test_mistyped_lengths_and_a_thin_year_are_left_out():
    years = [2020] * (len(LENGTHS) - 10) + [2021] * 10
    found = fit.spr([350, 0.4, *LENGTHS], by=[2020, 2020, *years], **FISH)
    assert estimates(found)["spr[2020]"] == pytest.approx(estimates(fit.spr(LENGTHS[:-10], **FISH))["spr"], abs=0.005)
    assert len(found.cautions) == 3
    assert "No estimate for 2021" in found.cautions[0]
    assert "too far above linf" in said(found)
    assert "far shorter" in said(found)


def test_a_result_that_should_not_be_believed_has_one_caution():
    middles, shares = classes(0)
    (caution,) = fit.spr(middles, 2000 * shares, **FISH | {"linf": 56}).cautions
    assert "as many long fish as an unfished stock" in caution
    (caution,) = fit.spr(LENGTHS / 2.54, **FISH).cautions
    assert "if linf were too large" in caution
    pulse = np.random.default_rng(1).normal(24, 1.5, 1500)
    (caution,) = SPR.run({"length": [DataColumn("length", np.append(LENGTHS, pulse))]}, FISH).cautions
    assert "wrong length classes" in caution
