import json
import warnings

import numpy as np
import pandas as pd
import pytest

import whitsim
from tests.support.cases import build, catch_only
from whitsim import InputError
from whitsim.analysis.core.data import DataColumn, categorical
from whitsim.fitting.applying.data import DataUnits, checked_figures, converted, guessed_ages, guessed_units
from whitsim.fitting.applying.destinations import destinations_for, guessed_destinations, named_destinations
from whitsim.fitting.applying.diagnostics import estimate_cautions
from whitsim.fitting.applying.fishery import EstimateUse, apply_estimates, estimates_of, named_use
from whitsim.fitting.applying.report import preview
from whitsim.fitting.core.report import estimate_to_apply
from whitsim.fitting.methods import FITS
from whitsim.model.building import build_fishery
from whitsim.model.provenance import edited_inputs, origins

CURVE = {
    "linf": 48.0,
    "k": 0.5,
    "t0": -0.25,
    "u": 0.0,
    "omega": 0.0,
    "r": 1.0,
    "sd_form": "allometric",
    "s0": 2.5,
    "s1": 0.0,
}


def growth(group=None, length="cm", age="years", ages=(0.6, 7.5), **values):
    return estimate_to_apply("growth", CURVE | values, {"length": length, "age": age}, group, observed=np.array(ages))


def weight(group=None, length="cm", unit="kg", alpha=4e-6):
    return estimate_to_apply(
        "weight", {"alpha": alpha, "beta": 3.1}, {"length": length, "weight": unit}, group, observed=np.array([20, 50])
    )


def use_of(fishery, *offers, reading=None, simulated=False, **where):
    places = named_destinations(offers, fishery, where.get("group"), where.get("regions", ()), where.get("sex"))
    return EstimateUse(offers, places, reading or DataUnits(), "A fit", simulated)


def changed(fishery, *offers, **more):
    return build_fishery(apply_estimates(use_of(fishery, *offers, **more), fishery))


@pytest.mark.parametrize(
    ("ages", "years_at_25_months"),
    # Born in May. The 25th month is the May of the second birthday, and 2-year-olds are 34 months old in February.
    [("exact", 2), ("fishery", 25 / 12), ("whole", 2 - 5.5 / 12), ("may", 2), ("february", 2 - 9 / 12)],
)
@pytest.mark.parametrize(
    "spread", [{"sd_form": "allometric", "s0": 0.4, "s1": 0.5}, {"sd_form": "seasonal", "s0": 20.0, "s1": 0.3}]
)
def test_a_fish_has_the_same_length_and_spread_in_the_fishery_as_in_the_fit(
    four_bays, ages, years_at_25_months, spread
):
    fitted = growth(u=0.6, omega=0.9, r=1.3, **spread)
    curve = changed(four_bays, fitted, reading=DataUnits(ages=ages)).growth[0][0]
    months = np.arange(25, 60)
    years = years_at_25_months + (months - 25) / 12
    season = 0.6 / (2 * np.pi) * (np.sin(2 * np.pi * (years - 0.9)) - np.sin(2 * np.pi * (-0.25 - 0.9)))
    cm = 48 * (1 - np.exp(-0.5 * (years + 0.25 + season))) ** 1.3
    sd = 0.4 * cm**0.5 if spread["sd_form"] == "allometric" else 20 / 12 + 0.3 * (years + season)
    assert curve.mean_length(months) == pytest.approx(10 * cm, rel=1e-6)
    assert curve.length_sd(months) == pytest.approx(10 * sd, rel=1e-6)


@pytest.mark.parametrize(
    ("unit", "ages", "count"),
    [
        ("years", (1, 9), "whole"),
        ("years", (1, 9.5), "exact"),
        ("months", (13, 80), "fishery"),
        ("days", (90, 900), "exact"),
    ],
)
def test_the_way_of_counting_ages_is_guessed_from_them(unit, ages, count):
    assert guessed_ages([growth(age=unit, ages=(1, 2)), growth(age=unit, ages=ages)]) == count


def test_t0_from_tags_and_ages_in_whole_years_is_counted_as_they_are(four_bays):
    release, age = np.repeat([20.0, 25, 30, 35], 2), np.repeat([1, 2, 3, 4], 2)
    side = np.resize([-2, 2], 8)
    recapture = 47 - (47 - release) * np.exp(-0.5) + side
    length = 47 * (1 - np.exp(-0.5 * (age + 0.5))) + side
    result = whitsim.fit.tags(release, recapture, [1] * 8, age=age, length=length, length_unit="cm")
    assert guessed_ages(checked_figures({"meaning": "", **result.figures})["use"]) == "whole"
    with warnings.catch_warnings(action="error"):
        curve = whitsim.fit.use(result, four_bays).growth[0][0]
    # Fish of age 2 average 30.5 months in the fishery, and have grown for 30.
    assert curve.t0 == pytest.approx(0.5, abs=1e-3)


def test_ages_that_were_months_all_along_rescale_k_unless_seasons_were_fitted():
    reading = DataUnits({"age": "months"}, "fishery")
    values = converted(growth(k=0.04, t0=-3.0), reading, 5)
    assert (values["k"], values["t0"]) == pytest.approx((0.48, -3))
    with pytest.raises(InputError, match="fit again"):
        converted(growth(u=0.5), reading, 5)


def test_alpha_and_the_egg_line_follow_the_units(four_bays):
    heavier = changed(four_bays, weight(length="in", unit="lb", alpha=3e-4))
    assert heavier.growth[1][1].weight(np.array(14 * 25.4)) == pytest.approx(453.59237 * 3e-4 * 14**3.1, rel=1e-6)
    assert heavier.growth[1][1].linf == 415
    eggs = estimate_to_apply("eggs", {"egg_slope": 5000.0, "egg_intercept": -150_000.0}, {"length": "cm"})
    cells = changed(four_bays, eggs, regions=["west"]).inputs.cells
    assert [(row.egg_slope, row.egg_intercept) for row in cells] == [
        (None, None),
        (461.16, -143772.8),
        (None, None),
        (500, -150_000),
    ]


def test_a_missing_unit_is_guessed_for_the_window_and_refused_otherwise(four_bays):
    assert guessed_units(growth(length=None), four_bays) == {"length": "cm", "age": "years"}
    assert guessed_units(growth(length=None, linf=0.5), four_bays)["length"] == "m"
    assert guessed_units(weight(length=None, unit=None), four_bays) == {"length": "cm", "weight": "kg"}
    assert guessed_units(weight(length=None, unit=None, alpha=4e-3), four_bays)["weight"] == "g"
    with pytest.raises(InputError, match="length_unit: the data do not give"):
        changed(four_bays, growth(length=None))


@pytest.mark.parametrize(
    ("groups", "subset", "expected"),
    # East females, East males, West females, West males.
    [
        ([None], "", [0, 0, 0, 0]),
        ([None], "female", [0, None, 0, None]),
        (["male"], "", [None, 0, None, 0]),
        (["M", "F", "unknown"], "", [1, 0, 1, 0]),
        (["male", "female"], "West", [None, None, 1, 0]),
        (["west / female", "East / male"], "", [None, 1, 0, None]),
        (["West", "Altea"], "", [None, None, 0, 0]),
        (["Reef / female", "Bay / female"], "", [None] * 4),
        (["Reef", "Bay"], "", [None] * 4),
    ],
)
def test_groups_go_only_where_their_names_say(four_bays, groups, subset, expected):
    places = destinations_for(four_bays, "growth")
    guess = guessed_destinations([growth(each) for each in groups], places, subset)
    assert [guess.get(each) for each in places] == expected


def test_a_named_group_can_go_anywhere(four_bays):
    offers = growth("female"), growth("male", linf=40.0)
    assert [row.linf for row in changed(four_bays, *offers, group="male").inputs.growth] == [469, 400, 503, 400]
    moved = changed(four_bays, *offers, group="male", sex="female", regions=["East"])
    assert [row.linf for row in moved.inputs.growth] == [400, 411, 503, 415]
    with pytest.raises(InputError, match="choose which to use: Reef or Bay"):
        changed(four_bays, growth("Reef"), growth("Bay"))


def test_the_origin_is_stated_and_what_was_published_is_not_lost():
    def stated(fishery):
        return [(each.part, each.status) for each in origins(fishery.inputs, ["growth", "natural_mortality"])]

    whiting = whitsim.load()
    some = changed(whiting, growth("female"), regions=["West Coast"])
    assert edited_inputs(whiting.inputs, some.inputs) == ["growth"]
    published = [("", "published"), ("all, unless replaced below", "published")]
    assert stated(some) == [*published, ("length at age of West Coast females", "estimated")]
    weighed = changed(some, weight(), simulated=True)
    assert stated(weighed) == [*stated(some), ("weight at length", "invented")]
    assert stated(changed(weighed, growth())) == [
        *published,
        ("weight at length", "invented"),
        ("length at age", "estimated"),
    ]
    assert stated(changed(whiting, estimate_to_apply("mortality", {"natural_mortality": 0.4})))[0] == ("", "estimated")


@pytest.mark.parametrize(
    ("figures", "cause"),
    [
        ({"converged": False, "use": [growth()]}, "has not converged"),
        ({"parameters": {"z[Coosa]": {}}}, "Z is total mortality"),
        ({"use": [estimate_to_apply("growth", None, reason="it has two phases")]}, "it has two phases"),
        ({"n": 3}, "no growth curve"),
    ],
)
def test_what_a_fishery_cannot_take_is_refused(figures, cause):
    with pytest.raises(InputError, match=cause):
        estimates_of(figures)


def test_a_curve_with_no_length_at_recruitment_cannot_drive_the_slices(four_bays):
    with pytest.raises(InputError, match=r"cannot drive the slices of East females.*no length at age 13"):
        changed(four_bays, growth(t0=1.5))


@pytest.mark.parametrize(
    ("offered", "words"),
    [
        (growth(), []),
        (weight(), []),
        (growth(length="mm"), ["under half as long", "never reach"]),
        (growth(length="in"), ["over twice as long", "legal as soon as they recruit"]),
        (growth(ages=(3.5, 7)), ["younger than any in the data"]),
        (growth(ages=(0.5, 2.2)), ["still growing fast"]),
        (growth(ages=(12.5, 90)), ["younger than any in the data", "Check the unit of age"]),
        (growth(s0=0.4), ["mean lengths"]),
        (weight(unit="g"), ["under half as heavy"]),
        (estimate_to_apply("eggs", {"egg_slope": 5.0, "egg_intercept": -15_000.0}, {"length": "mm"}), ["no eggs"]),
        (estimate_to_apply("mortality", {"natural_mortality": 1.2}), ["over twice"]),
    ],
)
def test_a_wrong_unit_or_a_stretched_curve_is_doubted(four_bays, offered, words):
    said = estimate_cautions(use_of(four_bays, offered), four_bays, changed(four_bays, offered))
    assert len(said) == len(words)
    assert all(word in doubt for word, doubt in zip(words, said, strict=True))


def test_the_preview_has_the_results_of_both_fisheries(four_bays):
    strategy = whitsim.Strategy("Higher", [{"kind": "size_limit", "mm": 320}])
    after, finding = preview(use_of(four_bays, growth()), four_bays, [strategy])
    for fishery, column in zip((four_bays, after), finding.tables[1].columns[1:], strict=True):
        baseline, higher = (whitsim.simulate(fishery, each).yearly.catch_t.sum() for each in (None, strategy))
        assert float(column.values[0].replace(",", "")) == pytest.approx(baseline / 6, rel=5e-3)
        assert column.values[2] == f"{higher / baseline - 1:+.1%}".replace("-", "−")
    assert "not recalibrated" in finding.meaning
    # 280 mm is reached at −0.25 − ln(1 − 28/48)/0.5 = 1.501 years, just into the 20th month.
    assert finding.tables[0].columns[-1].values[0].endswith("→ 20")


def test_a_group_that_is_not_used_is_the_first_caution_and_the_model_is_named(four_bays):
    refused = growth() | {"group": "female", "values": None, "reason": "This curve has no asymptote."}
    figures = {"use": [refused, growth() | {"group": "male"}], "best": "schnute, normal", "simulated": True}
    whole, males = (named_use(figures, four_bays, "", group, (), None, {}, None) for group in (None, "male"))
    finding = preview(whole, four_bays)[1]
    assert finding.cautions[0] == (
        "Only part of the fit is used: not female. The length at age of females stays as it is. "
        "This curve has no asymptote."
    )
    assert finding.meaning.startswith("The model used is “schnute, normal”")
    assert "Only part" not in " ".join(estimate_cautions(males, four_bays, four_bays))


def test_a_saved_fit_to_filtered_rows_is_doubted_where_it_goes_to_both_sexes(four_bays):
    kind = FITS["growth"]
    columns = kind.guess_columns(kind.sample()) | {"by": []}
    found = FITS["growth"].run(columns, keep=np.arange(len(columns["age"][0].values)) % 2 == 0)
    figures = checked_figures({**found.figures, "meaning": ""})

    def said(sex):
        use = named_use(figures, four_bays, "", None, ["West"], sex, {}, None)
        return " ".join(estimate_cautions(use, four_bays, four_bays))

    assert "rows that met --where, but it goes to both sexes." in said(None)
    assert "--where" not in said("female")


def test_the_sexes_keep_their_colours_from_the_fit_to_the_fishery(four_bays):
    age = np.tile(np.repeat(np.arange(1.25, 8), 2), 2)
    length = np.repeat([420, 470], 14) * (1 - np.exp(-0.5 * age)) + np.resize([-20, 20], 28)
    sexes = categorical("sex", ["male"] * 14 + ["female"] * 14)
    found = FITS["growth"].run(
        {"age": [DataColumn("age", age)], "length": [DataColumn("length_mm", length)], "by": [sexes]}
    )
    used = preview(named_use(found.figures, four_bays, "", None, (), None, {}, None), four_bays)[1]
    assert {"95% of fish", "95% interval of the curve"} <= {each.name for each in found.plots[0].marks}
    marks = [each for plot in (*found.plots[:3], *used.plots) for each in plot.marks if "male" in each.name]
    assert {("female" in each.name, each.colour) for each in marks} == {(True, 0), (False, 1)}


def test_python_puts_a_fit_into_a_fishery(four_bays):
    age = np.repeat(np.arange(1.25, 8), 2)
    length = pd.Series(47 * (1 - np.exp(-0.5 * age)) + np.resize([-2, 2], len(age)), name="length_cm")
    result = whitsim.fit.growth(age, length)
    with warnings.catch_warnings(action="error"):
        curve = whitsim.fit.use(result, four_bays, regions="West", sex="male").growth[1][1]
    assert (curve.linf, curve.k, curve.t0, curve.s0) == pytest.approx((470, 0.5, 1, 20), rel=1e-4)
    with pytest.warns(UserWarning, match=".") as said:
        whitsim.fit.use(result, four_bays, length_unit="mm")
    assert "under half as long" in str(said[0].message)
    with pytest.raises(InputError, match="weight_unit: this does not apply"):
        whitsim.fit.use(result, four_bays, weight_unit="kg")


@pytest.mark.parametrize(
    "damage", [{"values": {"linf": 1.0}}, {"values": CURVE | {"k": "seasonal"}}, {"units": {}}, {"kind": "x"}]
)
def test_stored_figures_that_no_fit_gave_are_refused(damage):
    assert checked_figures(json.loads(json.dumps({"meaning": "", "use": [growth()]})))["use"][0]["values"] == CURVE
    with pytest.raises(ValueError, match="validation error"):
        checked_figures({"meaning": "", "use": [growth() | damage]})


def test_a_stock_with_only_catches_takes_growth_and_weight_with_no_word_of_a_limit_or_of_eggs():
    stock = build(catch_only())
    for offered in (growth(), weight()):
        after, finding = preview(use_of(stock, offered), stock)
        assert after.known_catches.landed_t == pytest.approx(stock.known_catches.catch_t)
        headings = [column.heading for table in finding.tables for column in table.columns]
        said = " ".join([finding.meaning, *finding.cautions, *headings, *finding.tables[-1].columns[0].values])
        assert "catch unchanged, spawning biomass" in said
        assert not any(word in said for word in ("limit", "legal", "eggs"))
    with pytest.raises(InputError, match="counts spawning biomass, so an egg line would not be used"):
        changed(stock, estimate_to_apply("eggs", {"egg_slope": 500.0, "egg_intercept": 0.0}, {"length": "mm"}))


def test_an_estimate_that_leaves_too_few_fish_for_the_known_catches_says_so_first():
    case = catch_only()
    case["schedules"] = [{"quantity": "natural_mortality", "by": "age", "at": 0, "value": 2}]
    stock = build(case)
    finding = preview(use_of(stock, estimate_to_apply("mortality", {"natural_mortality": 1.5}, {})), stock)[1]
    assert finding.cautions[0].startswith("The stock would be too small to land")
    assert "multiplies M" in finding.cautions[-1]
    assert finding.plots[0].marks[-1].y[12] == pytest.approx(np.exp(-3))
