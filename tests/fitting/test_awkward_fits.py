"""Data that would give a wrong fit with confidence: weights for numbers, plus groups, and columns in two units."""

import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

from tests.support.fits import REAL, estimates, needs_real_data, said
from whitsim import fit
from whitsim.cli import main
from whitsim.errors import InputError
from whitsim.fitting.core.mixed_units import LENGTH_FACTORS, WEIGHT_FACTORS, find_two_sets

AWKWARD = Path(__file__).parents[1] / "cases" / "awkward"
CURVE = {"linf": 130, "k": 0.3}


@pytest.fixture
def fitted(monkeypatch, capsys, tmp_path):
    """Runs `whitsim fit` on a file, or on a table as CSV. It gives the figures, or the text of a refusal."""

    def run(name, table, flags, as_text=False):
        if isinstance(table, pd.DataFrame):
            table.to_csv(tmp_path / "fish.csv", index=False)
        path = AWKWARD / table if isinstance(table, str) else tmp_path / "fish.csv"
        monkeypatch.setattr(
            sys, "argv", ["whitsim", "fit", name, str(path), *flags.split(), *["--json"] * (not as_text)]
        )
        with pytest.raises(SystemExit) as ended:
            main()
        printed, errors = capsys.readouterr()
        assert ended.value.code in (0, None, 2)
        if ended.value.code or as_text:
            return " ".join((printed + errors).split())
        return json.loads(printed)

    return run


def z_of(figures):
    return figures["parameters"]["z"]["estimate"]


# Weights where numbers are needed


def test_a_catch_by_weight_is_refused_and_its_numbers_are_fitted(fitted):
    flags = "--linf 130 --k 0.3 --length length_cm --catch "
    assert "catch_kg is named as a weight" in fitted("length-catch-curve", "catch-as-weight.csv", flags + "catch_kg")
    figures = fitted("length-catch-curve", "catch-as-weight.csv", flags + "n")
    assert (z_of(figures), figures["warnings"]) == (pytest.approx(0.9, abs=0.005), [])


def named(heading):
    return pd.Series([400, 200, 100, 50, 25, 12], name=heading)


WEIGHTS = (
    "Catch (t)|catch_g|TotalWeight|Landings ('000 t)|tonnes|wt|biomass|CPUE (kg/h)|kg_per_tow|lbs|catch_t_2016|KGs"
)
NUMBERS = "n|catch|Catch ('000)|fish per kg|No./tonne|N_t|n_weighed|weighted catch|pound net catch|landings|Number (t)"


@pytest.mark.parametrize("heading", WEIGHTS.split("|"))
def test_a_weight_is_known_by_its_heading(heading):
    with pytest.raises(InputError, match="named as a weight, but numbers of fish are needed"):
        fit.catch_curve(range(1, 7), named(heading))


@pytest.mark.parametrize("heading", NUMBERS.split("|"))
def test_numbers_are_not_taken_for_weights(heading):
    assert estimates(fit.catch_curve(range(1, 7), named(heading)))["z"] == pytest.approx(np.log(2), rel=0.02)


def test_every_method_that_counts_fish_refuses_weights():
    kg, values, sexes = named("catch_kg"), [1, 2, 3, 4, 5, 6], list("FMFMFM")
    for call in (
        lambda: fit.catch_curve(values, kg, method="chapman-robson"),
        lambda: fit.age_length_key(values, values, count=kg),
        lambda: fit.distributions(values, sexes, count=kg),
        lambda: fit.sex_ratio(sexes, count=kg),
    ):
        with pytest.raises(InputError, match="named as a weight"):
            call()


# A last length class that is a plus group


def steady_catch(width, top, z=0.9, fish=1e5):
    """Return the middles of classes from 32 cm, and their catches. The last starts at `top`, and holds all above."""
    lower = np.arange(32, top + 0.1, width)
    alive = fish * (1 - lower / 130) ** (z / 0.3)
    return pd.Series(lower + width / 2, name="mid"), -np.diff(alive, append=0)


def test_a_last_length_class_that_holds_all_larger_fish_is_left_out(fitted):
    flags = "--linf 130 --k 0.3 --length length_cm --catch n"
    figures = fitted("length-catch-curve", "length-plus-group.csv", flags)
    assert (z_of(figures), figures["length_range"][1]) == (pytest.approx(0.9, abs=0.005), 88)
    assert figures["warnings"][0].startswith("The last class is taken as a plus group, of all fish from 88 up")
    kept = fitted("length-catch-curve", "length-plus-group.csv", flags + " --last-length 92")
    assert z_of(kept) == pytest.approx(0.692, abs=5e-4)
    assert "may be a plus group" in kept["warnings"][0]


@pytest.mark.parametrize(("width", "top"), [(1, 70), (2, 100), (4, 112), (8, 80)])
def test_a_plus_group_is_found_even_as_the_highest_point_or_below_the_class_before(width, top):
    middles, catch = steady_catch(width, top)
    found = fit.length_catch_curve(middles, catch, **CURVE)
    assert (estimates(found)["z"], found.figures["length_range"][1]) == (pytest.approx(0.9, rel=0.01), top)
    shorter = fit.length_catch_curve(middles, catch, last_length=top - width, **CURVE)
    assert (estimates(shorter)["z"], shorter.cautions) == (pytest.approx(0.9, rel=0.01), [])


def test_each_group_has_its_own_plus_group():
    (first, capped), (second, whole) = steady_catch(4, 80), steady_catch(4, 100)
    middles, years = pd.concat([first, second[:-1]]), ["2016"] * len(first) + ["2017"] * (len(second) - 1)
    found = fit.length_catch_curve(middles, [*capped, *whole[:-1]], by=years, **CURVE)
    assert list(estimates(found).values()) == pytest.approx([0.9, 0.9], rel=0.01)
    assert [each[:29] for each in found.cautions] == ["2016: The last class is taken"]


def simulated_frequency(random):
    """Return a sample of fish whose growth and year classes vary, in classes that run to the largest."""
    z, width, size = random.uniform(0.4, 1.4), random.choice([2, 4, 5]), random.choice([500, 2000, 20_000])
    ages = random.exponential(1 / z, 50_000)
    lengths = -130 * random.normal(1, 0.07, len(ages)) * np.expm1(-0.3 * ages)
    chances = random.lognormal(0, 0.4, 100)[ages.astype(int)] / (1 + np.exp((30 - lengths) / 2))
    shares, edges = np.histogram(lengths, np.arange(0, 181, width), weights=chances)
    return edges[:-1] + width / 2, random.poisson(size * shares / shares.sum())


def test_plus_groups_are_mostly_found_and_seldom_imagined():
    random, verdicts = np.random.default_rng(1), {"whole": [], "raised": [], "cut short": [], "plus": []}
    for _ in range(100):
        middles, counts = simulated_frequency(random)
        end = np.searchsorted(counts.cumsum(), 0.93 * counts.sum()) + 1
        pooled = np.append(counts[: end - 1], counts[end - 1 :].sum())
        for kind, catch in zip(verdicts, (counts, 137.3 * counts, counts[:end], pooled), strict=True):
            verdicts[kind].append(said(fit.length_catch_curve(middles[: len(catch)], catch, **CURVE)))
    taken = {kind: sum("taken as a plus group" in each for each in told) for kind, told in verdicts.items()}
    named = {kind: sum("a plus group" in each for each in told) for kind, told in verdicts.items()}
    assert taken["whole"] + taken["raised"] + taken["cut short"] <= 3
    assert named["whole"] + named["raised"] + named["cut short"] <= 10
    assert (taken["plus"] >= 70, named["plus"] >= 85) == (True, True)


# Ages and lengths that are written with a plus sign


def test_an_age_with_a_plus_sign_is_no_point_on_the_catch_curve(fitted):
    figures = fitted("catch-curve", "age-plus-sign.csv", "--age age --catch n")
    assert (z_of(figures), figures["range"]) == (pytest.approx(0.301, abs=5e-4), [1, 7])
    assert [each.count("plus group") for each in figures["warnings"]] == [1]
    assert fitted("catch-curve", "age-plus-sign.csv", "--age age --catch n --last-age 8") == figures
    assert "ages 1 to 7, without the plus group 8+" in fitted(
        "catch-curve", "age-plus-sign.csv", "--age age --catch n", as_text=True
    )


def test_chapman_robson_counts_a_plus_group_as_that_old_or_older(fitted):
    counts = np.array([741, 549, 407, 301, 223, 165, 122, 350])

    def minus_log_likelihood(z):
        return -counts @ np.log(-np.diff(np.exp(-z * np.arange(8)), append=0))

    best, step = optimize.minimize_scalar(minus_log_likelihood, bounds=(0.1, 1), options={"xatol": 1e-9}), 1e-4
    curvature = (minus_log_likelihood(best.x + step) + minus_log_likelihood(best.x - step) - 2 * best.fun) / step**2
    figures = fitted("catch-curve", "age-plus-sign.csv", "--age age --catch n --method chapman-robson")
    assert (z_of(figures), figures["n"]) == (pytest.approx(best.x), counts.sum())
    assert figures["parameters"]["z"]["se"] == pytest.approx(curvature**-0.5, rel=1e-3)
    assert figures["log_likelihood"] == pytest.approx(-best.fun)


def test_a_plus_group_may_be_the_largest_catch_and_differ_between_years(fitted):
    def year(name, top):
        alive = 1e4 * np.exp(-0.15 * np.arange(top))
        ages = [*map(str, range(1, top)), f"{top}+"]
        return pd.DataFrame({"year": name, "age": ages, "n": -np.diff(alive, append=0).round()})

    figures = fitted("catch-curve", pd.concat([year(2016, 8), year(2017, 6)]), "--age age --catch n --by year")
    for group in figures["groups"].values():
        assert [each["z"]["estimate"] for each in group["methods"].values()] == pytest.approx([0.15] * 3, abs=1e-3)


def test_ages_that_all_have_plus_signs_are_single_ages(fitted):
    table = pd.DataFrame({"age": ["0+", "1+", "2+", "3+", "4+"], "n": [160, 80, 40, 20, 10]})
    figures = fitted("catch-curve", table, "--age age --catch n")
    assert (z_of(figures), figures["range"]) == (pytest.approx(np.log(2)), [0, 4])


@pytest.mark.parametrize("label", ["88+", "90+"])
def test_a_length_with_a_plus_sign_is_left_out(fitted, label):
    table = pd.read_csv(AWKWARD / "length-plus-group.csv", dtype=str).replace({"length_cm": {"90": label}})
    figures = fitted("length-catch-curve", table, "--linf 130 --k 0.3 --length length_cm --catch n --last-length 100")
    assert (z_of(figures), figures["length_range"][1]) == (pytest.approx(0.9, abs=0.005), 88)
    assert [each.count("plus group") for each in figures["warnings"]] == [1]


def test_a_key_keeps_the_plus_group_of_its_ages(fitted):
    table = pd.DataFrame({"length": [20, 20, 30, 40, 50, 50, 50], "age": ["1", "1", "2", "3", "4+", "4+", "6"]})
    flags = "--length length --age age --resamples 50"
    figures = fitted("age-length-key", table, flags + " --plus-age 9")
    assert {each["age"]: each["number"] for each in figures["ages"]} == {1: 2, 2: 1, 3: 1, 4: 3}
    assert "starts at 4 and not 9" in " ".join(figures["warnings"])
    printed = fitted("age-length-key", table, flags, as_text=True)
    assert all(each in printed for each in ("age 4+ is the commonest", "mean age is at least", "includes all older"))


def test_fish_of_a_plus_group_are_left_out_of_a_growth_curve(fitted, fish):
    young = fish[fish.age < 8]
    figures = fitted("growth", fish.assign(age=fish.age.astype(str).where(fish.age < 8, "8+")), FLAGS["growth"])
    assert figures["parameters"]["linf"]["estimate"] == pytest.approx(
        estimates(fit.growth(young.age, young.length))["linf"]
    )
    assert f"Left out: {120 - len(young)} rows aged 8+" in " ".join(figures["warnings"])


# Dates of capture


@pytest.mark.parametrize(
    ("dates", "order", "days"),
    [
        (["Sat 1/2/2003", "Tue 4/3/2003"], "--date-order day-first", [31, 62]),
        (["Thu 1/2/2003", "Thu 4/3/2003"], "--date-order month-first", [1, 92]),
        (["2003-01-02", "25/2/2003"], "--date-order swapped", [31, 55]),
        (["Saturday, 1 February 2003", "March 2003"], "", [31, 73]),
    ],
)
def test_dates_of_capture_are_read_as_those_of_any_table(fitted, dates, order, days):
    table = pd.DataFrame({"rings": 2, "date": dates})
    figures = fitted("ages", table, f"--rings rings --caught date --birthday January {order}")
    assert figures["years"] == pytest.approx(2 + np.array(days) / 365)


# Two units in one column


def test_lengths_in_mm_and_cm_are_refused_with_the_column_that_parts_them(fitted):
    table = pd.read_csv(AWKWARD / "lengths-mm-and-cm.csv")
    refusal = fitted("growth", "lengths-mm-and-cm.csv", "--age age --length length")
    assert "two sets of values, about 10 times apart in like fish, as mm and cm would be" in refusal
    assert f"The larger are in {(table.code == 'A').sum()} of the 200 rows, where code is A" in refusal
    table["length"] = table.length / np.where(table.code == "A", 10, 1)
    found = estimates(fit.growth(table.age, table.length))
    assert (found["linf"], found["k"]) == pytest.approx((102.7, 0.295), rel=2e-3)


def test_groups_in_different_units_are_fitted_with_that_caution_first(fitted):
    first = fitted("growth", "lengths-mm-and-cm.csv", "--age age --length length --by code")["warnings"][0]
    assert "where code is" in first
    assert "in its own unit" in first


@pytest.fixture
def fish():
    """These are 120 fish in cm and g, each of which was also tagged. The last 40 are of the year 2019."""
    random = np.random.default_rng(1)
    age, years = random.integers(1, 11, 120), random.uniform(0.2, 2, 120)
    length = -60 * np.expm1(-0.3 * (age + 0.5)) * random.lognormal(0, 0.07, 120)
    return pd.DataFrame(
        {
            "year": np.repeat([2017, 2018, 2019], 40),
            "age": age,
            "length": length,
            "weight": 0.01 * length**3 * random.lognormal(0, 0.1, 120),
            "eggs": 900 * (length - 12) * random.lognormal(0, 0.15, 120),
            "years": years,
            "recapture": length - (68 - length) * np.expm1(-0.3 * years) + random.normal(0, 0.7, 120),
        }
    )


FLAGS = {
    "growth": "--age age --length length",
    "growth-models": "--age age --length length",
    "weight": "--length length --weight weight",
    "fecundity": "--length length --eggs eggs",
    "tags": "--release length --recapture recapture --liberty years",
}


@pytest.mark.parametrize(
    ("name", "columns", "factor", "words"),
    [
        ("growth", ["length"], 10, "mm and cm"),
        ("growth", ["length"], 1 / 2.54, "cm and inches"),
        ("growth", ["length"], 1 / 25.4, "mm and inches"),
        ("growth-models", ["length"], 10, "mm and cm"),
        ("weight", ["length"], 10, "mm and cm"),
        ("weight", ["length"], 0.1, "mm and cm"),
        ("weight", ["length"], 1 / 2.54, "cm and inches"),
        ("weight", ["weight"], 0.001, "g and kg"),
        ("weight", ["weight"], 1000, "g and kg"),
        ("fecundity", ["length"], 10, "mm and cm"),
        ("fecundity", ["eggs"], 0.001, "eggs and thousands of eggs"),
        ("tags", ["length"], 10, "mm and cm"),
        ("tags", ["length"], 0.1, "mm and cm"),
        ("tags", ["recapture"], 10, "mm and cm"),
        ("tags", ["recapture"], 0.1, "mm and cm"),
        ("tags", ["length", "recapture"], 10, "mm and cm"),
        ("tags", ["length", "recapture"], 1 / 2.54, "cm and inches"),
    ],
)
def test_every_fit_names_two_units_first(fitted, fish, name, columns, factor, words):
    fish.loc[fish.year == 2019, columns] *= factor
    told = fitted(name, fish, FLAGS[name])
    first = told if isinstance(told, str) else told["warnings"][0]
    assert f"{columns[0]} has two sets of values" in first
    side = "larger" if factor > 1 else "smaller"
    assert f"{words} would be. The {side} are in 40 of the 120 rows, where year is 2019 (rows 82, 83," in first


def test_tags_in_groups_of_different_units_are_cautioned(fitted, fish):
    fish.loc[fish.year == 2019, ["length", "recapture"]] *= 10
    assert "in its own unit" in fitted("tags", fish, FLAGS["tags"] + " --by year")["warnings"][0]


def test_young_fish_in_mm_are_found_though_no_older_fish_is_of_their_age(fish):
    with pytest.raises(InputError, match=rf"mm and cm would be. The larger are in {(fish.age < 3).sum()} of the 120"):
        fit.growth(fish.age, fish.length * np.where(fish.age < 3, 10, 1))


@pytest.mark.parametrize("ages_are_whole", [False, True])
def test_larvae_and_adults_are_not_two_units(ages_are_whole):
    random = np.random.default_rng(1)
    for _ in range(200):
        larvae, older = random.integers(5, 150, 2)
        ages = np.append(random.uniform(0.02, 0.15, larvae), random.uniform(0.5, random.uniform(3, 15), older))
        lengths = 4 - 500 * np.expm1(-random.uniform(0.15, 0.8) * ages)
        lengths *= random.lognormal(0, random.uniform(0.04, 0.25), len(ages))
        weights = lengths**3 * random.lognormal(0, 0.15, len(ages))
        assert find_two_sets(lengths, np.floor(ages) if ages_are_whole else ages, LENGTH_FACTORS) is None
        assert find_two_sets(lengths, weights, LENGTH_FACTORS) is None
        assert find_two_sets(weights, lengths, WEIGHT_FACTORS) is None


@needs_real_data
@pytest.mark.parametrize(
    "species", ["atlantic_croaker", "black_drum", "blacktip_shark", "mosquitofish", "pacific_hake"]
)
def test_real_lengths_are_in_one_unit_until_half_are_made_ten_times_as_long(species):
    table = pd.read_csv(REAL / f"length_age_{species}.csv").filter(regex="^age_yr|^length").dropna()
    ages, lengths = table.to_numpy(dtype=float).T[:: 1 if table.columns[0] == "age_yr" else -1]
    assert find_two_sets(lengths, ages, LENGTH_FACTORS) is None
    is_changed = np.arange(len(ages)) % 2 == 0
    sets = find_two_sets(np.where(is_changed, 10, 1) * lengths, ages, LENGTH_FACTORS)
    assert (sets.factor, (sets.is_high == is_changed).mean()) == (10, pytest.approx(1, abs=0.005))
