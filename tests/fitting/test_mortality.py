"""Mortality against closed forms, the papers' figures, scipy and simulated catches."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from tests.support.fits import estimates, said
from whitsim import fit
from whitsim.errors import InputError
from whitsim.fitting.mortality.fit import chapman_robson

AGES, CATCHES = np.arange(1, 9), np.array([20, 140, 200, 90, 61, 22, 13, 4])


def z(found, name="z"):
    return estimates(found)[name]


def test_a_catch_curve_is_the_line_from_the_peak_whether_of_a_table_or_of_fish():
    line = stats.linregress(AGES[2:], np.log(CATCHES[2:]))
    single = np.repeat(AGES, CATCHES) + np.random.default_rng(1).uniform(0, 0.99, CATCHES.sum())
    months = pd.Series(12 * AGES, name="age_months")
    for found in fit.catch_curve(AGES, CATCHES), fit.catch_curve(single), fit.catch_curve(months, CATCHES):
        assert (z(found), found.figures["parameters"]["z"]["se"]) == pytest.approx((-line.slope, line.stderr))
        assert found.figures["methods"]["chapman-robson"]["s"]["estimate"] == pytest.approx(350 / (390 + 350 - 1))
    fitted = np.exp(line.intercept + line.slope * AGES[2:])
    log_likelihood = stats.lognorm.logpdf(CATCHES[2:], np.log(CATCHES[2:] / fitted).std(), scale=fitted).sum()
    assert found.figures["log_likelihood"] == pytest.approx(log_likelihood)


def test_a_unit_of_age_that_contradicts_the_name_is_cautioned():
    assert "its name says months" in said(fit.catch_curve(pd.Series(AGES, name="months"), CATCHES, age_unit="years"))


def test_dividers_dropped_between_ages_take_the_ages_within():
    found = fit.catch_curve(AGES, CATCHES, first_age=3.4, last_age=6.6, natural_mortality=0.2)
    assert (found.figures["range"], z(found)) == ([4, 6], pytest.approx(np.log(90 / 22) / 2))
    assert found.figures["f"] == pytest.approx(z(found) - 0.2)
    assert "leaves out the oldest 8.9%" in said(found)
    assert fit.catch_curve(AGES, CATCHES, natural_mortality=2).figures["f"] is None


def test_gaps_in_the_ages_are_not_closed_up():
    gapped = fit.catch_curve([2, 3, 4, 7], [50, 20, 10, 1], method="chapman-robson")
    zeros = fit.catch_curve([2, 3, 4, 5, 6, 7], [50, 20, 10, 0, 0, 1], method="chapman-robson")
    assert gapped.figures["methods"] == zeros.figures["methods"]
    assert (gapped.figures["n"], gapped.figures["t"]) == (81, 45)
    assert "No catch at age 5 and 6" in said(gapped)


def test_chapman_robson_is_unbiased_and_its_interval_widens_with_uneven_year_classes():
    random, ages = np.random.default_rng(1), np.arange(25)
    found = []
    for spread in 0, 0.3:
        catches = random.poisson(150 * np.exp(-0.5 * ages + random.normal(0, spread, (2000, 25))))
        found.append(pd.DataFrame([chapman_robson(ages, each, 1, 0.95).z for each in catches]))
    even, uneven = found
    assert (even.estimate.mean(), uneven.estimate.mean()) == pytest.approx((0.5, 0.5), abs=0.005)
    assert ((even.low < 0.5) & (even.high > 0.5)).mean() == pytest.approx(0.95, abs=0.02)
    assert uneven.se.mean() > 1.5 * even.se.mean()


@pytest.mark.parametrize("rates", [pd.Series(CATCHES / 7, name="catch"), pd.Series(CATCHES, name="catch per net")])
def test_catch_rates_serve_a_regression_but_not_the_methods_that_count_fish(rates):
    found = fit.catch_curve(AGES, rates)
    assert (z(found), list(found.figures["methods"])) == (
        pytest.approx(z(fit.catch_curve(AGES, CATCHES))),
        ["regression"],
    )
    for method in "weighted", "chapman-robson":
        with pytest.raises(InputError, match="needs counts of the fish sampled, not catch rates"):
            fit.catch_curve(AGES, rates, method=method)


def test_a_weighted_line_that_is_level_gives_no_z():
    """The plain line expects ln 3 × 6/14, 5/14 and 3/14 at these ages, and under those weights the slope is 0."""
    with pytest.raises(InputError, match="weighted line does not fall"):
        fit.catch_curve([2, 3, 5], [1, 3, 1], first_age=2, method="weighted")


def test_groups_are_tested_for_one_z_and_a_group_that_fails_stops_no_other():
    ages, other = AGES[2:], np.array([300, 90, 20, 9, 2, 1])
    found = fit.catch_curve([*ages, *ages, 3, 4], [*CATCHES[2:], *other, 9, 2], by=[*"aaaaaabbbbbbcc"])
    first, second = (stats.linregress(ages, np.log(each)) for each in (CATCHES[2:], other))
    assert list(found.figures["parameters"]) == ["z[a]", "z[b]"]
    assert found.figures["same_z"]["f"] == pytest.approx(
        (first.slope - second.slope) ** 2 / (first.stderr**2 + second.stderr**2)
    )
    assert "No estimate for c: the range holds 2 ages" in said(found)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"last_age": 3, "first_age": 1}, "does not fall"),
        ({"first_age": 7}, "at least 3"),
        ({"first_age": 6, "last_age": 2}, "after its end"),
        ({"catch": None}, "choose the column of its catch"),
        ({"catch": -CATCHES}, "row 1, and cannot be negative"),
    ],
)
def test_a_curve_that_gives_no_z_is_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        fit.catch_curve(**{"age": AGES, "catch": CATCHES, **arguments})


def steady(edges, ages=None):
    """The numbers between the edges under a Z of 0.8; with no ages, for a linf of 30 and a k of 0.4."""
    return -1e4 * np.diff(np.exp(-0.8 * (-np.log(1 - edges / 30) / 0.4 if ages is None else ages)))


@pytest.mark.parametrize("width", [0.1, 0.5, 1])
def test_length_classes_of_any_width_give_back_z_however_they_are_named(width):
    edges = np.arange(10, 25.01, width).round(1)
    catch, curve = steady(edges), {"linf": 30, "k": 0.4}
    lower, upper = pd.Series(edges[:-1], name="lower_cm"), pd.Series(edges[1:], name="upper_cm")
    for found in (
        fit.length_catch_curve(edges[:-1] + width / 2, catch, **curve),
        fit.length_catch_curve(lower, catch, **curve),
        fit.length_catch_curve(upper, catch, **curve),
        fit.length_catch_curve(edges[:-1], catch, upper=edges[1:], **curve),
        fit.length_catch_curve(edges[:-1], catch, lengths_are="lower", **curve),
    ):
        assert z(found) == pytest.approx(0.8, rel=3e-3)
        assert (found.figures["length_range"], found.cautions) == (pytest.approx([10 + width, 25]), [])
    assert "If it is their lower edge" in said(fit.length_catch_curve(edges[:-1], catch, **curve))


def test_single_fish_are_put_in_classes():
    lengths = 300 * (1 - np.exp(-0.4 * np.random.default_rng(1).exponential(1 / 0.8, 20_000)))
    assert z(fit.length_catch_curve(lengths[lengths > 100].astype(int), linf=300, k=0.4)) == pytest.approx(
        0.8, rel=0.04
    )


def test_empty_classes_and_those_above_linf_are_left_out_by_name():
    middles, catch = np.arange(10.25, 32, 0.5), np.append(steady(np.arange(10, 29.6, 0.5)), [1, 2, 0, 1, 1])
    catch[6] = 0
    ends = {"linf": 30, "k": 0.4, "first_length": 10, "last_length": 25}
    found = fit.length_catch_curve(middles, catch, **ends)
    assert (z(found), found.figures["n"]) == (pytest.approx(0.8, rel=1e-3), 29)
    assert "those about 13.25" in said(found)
    assert "reach linf (30) have no age" in said(found)
    assert z(fit.length_catch_curve(middles[catch > 0], catch[catch > 0], **ends)) == z(found)
    first, last = found.figures["range"]
    assert z(fit.length_catch_curve(middles, catch, linf=30, k=0.4, first_age=first, last_age=last)) == z(found)


def test_two_phases_use_each_ones_rate_of_growth():
    """Tracey and Lyle's Table 3, which puts the transference at 4.4 years."""
    edges = np.arange(300, 801, 10.0)
    turn = 0.03 - np.log(1 - 450.11 / 532.77) / 0.43
    first = 0.03 - np.log(1 - np.minimum(edges, 450.11) / 532.77) / 0.43
    ages = np.where(edges < 450.11, first, turn - np.log((871.59 - edges) / (871.59 - 450.11)) / 0.08)
    curve = {"linf": 532.77, "k": 0.43, "t0": 0.03, "transfer_length": 450.11, "linf2": 871.59, "k2": 0.08}
    found = fit.length_catch_curve(edges[:-1] + 5, steady(edges, ages / 4), first_length=300, **curve)
    assert (z(found), found.figures["n"]) == (pytest.approx(0.2, rel=2e-3), 50)
    second = fit.length_catch_curve(edges[:-1] + 5, steady(edges, ages / 4), first_length=450, **curve)
    assert second.figures["range"][0] == pytest.approx(4.4, abs=0.05)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"linf": 300}, "far above every fish"),
        ({"linf": 3}, "below most of the fish"),
        ({"catch": None}, "choose the column of its catch"),
        ({"upper": np.arange(11, 26)}, "classes do not meet"),
        ({"width": 1.5}, "cannot be made 1.5 wide"),
        ({"k2": 0.1}, "a second phase needs"),
    ],
)
def test_lengths_that_cannot_be_converted_are_refused(arguments, cause):
    table = {"length": np.arange(10.5, 25), "catch": steady(np.arange(10.0, 26)), "linf": 30, "k": 0.4}
    with pytest.raises(InputError, match=cause):
        fit.length_catch_curve(**{**table, **arguments})


def test_z_from_tags_is_the_reciprocal_of_the_mean_time_with_an_exact_interval():
    days = pd.Series(np.random.default_rng(1).exponential(500, 400), name="days")
    found = fit.tag_mortality(days)
    ends = [found.figures["parameters"]["z"][key] for key in ("estimate", "low", "high")]
    assert ends == pytest.approx(np.array([800, *stats.chi2.ppf([0.025, 0.975], 800)]) * 365.25 / (2 * days.sum()))
    assert found.cautions == []
    assert z(fit.tag_mortality(days, least_days=30)) == pytest.approx(365.25 / (days[days >= 30].mean() - 30))


def test_a_study_that_ended_is_noticed_and_allowed_for():
    years = np.random.default_rng(1).exponential(2, 1000)
    years = years[years < 2]
    assert "Recaptures stop short" in said(fit.tag_mortality(years))
    best = optimize.minimize_scalar(
        lambda rate: -stats.truncexpon.logpdf(years, 2 * rate, scale=1 / rate).sum(), (0.3, 0.7)
    )
    found = fit.tag_mortality(years, most_days=730.5)
    assert (z(found), found.figures["log_likelihood"]) == pytest.approx((best.x, -best.fun), rel=1e-6)
    assert "set times" in said(fit.tag_mortality(np.linspace(1, 1.05, 50)))


@pytest.mark.parametrize(("linf", "unit"), [(773.27, "mm"), (77.327, "cm")])
def test_pauly_takes_centimetres_whatever_is_given(linf, unit):
    found = fit.natural_mortality(
        linf=linf, length_unit=unit, k=0.15, temperature=14, oldest_age=43, total_mortality=0.253
    )
    assert (z(found, "m_pauly"), z(found, "m_hoenig")) == pytest.approx((0.287, 0.096), abs=5e-4)
    assert (found.figures["f_hoenig"], found.figures["f_pauly"]) == (pytest.approx(0.157, abs=5e-4), None)
    assert [each["values"]["natural_mortality"] for each in found.figures["use"]] == [
        z(found, "m_pauly"),
        z(found, "m_hoenig"),
    ]
    with pytest.raises(InputError, match="length_unit: give the unit"):
        fit.natural_mortality(linf=linf, k=0.15, temperature=14)
    with pytest.raises(InputError, match="°C"):
        fit.natural_mortality(linf=linf, length_unit=unit, k=0.15, temperature=57)


def test_m_is_the_intercept_of_z_against_effort_if_there_is_one():
    effort, total = np.array([100, 300, 400, 700, 900]), np.array([0.42, 0.58, 0.73, 0.96, 1.22])
    line, found = stats.linregress(effort, total), fit.effort_mortality(total, effort).figures
    figures = [found["parameters"][name][key] for name in "mq" for key in ("estimate", "se")]
    assert figures == pytest.approx([line.intercept, line.intercept_stderr, line.slope, line.stderr])
    assert found["use"][0]["values"] == {"natural_mortality": pytest.approx(line.intercept)}
    assert fit.effort_mortality([0.5, 0.9, 0.4, 0.6, 0.8], effort).figures["use"][0]["values"] is None
    with pytest.raises(InputError, match="does not rise with effort"):
        fit.effort_mortality(total[::-1], effort)
    with pytest.raises(InputError, match="falls to 0 before effort does"):
        fit.effort_mortality(total, effort + 500)
