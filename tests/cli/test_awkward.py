"""Tables that are laid out as agencies keep them give the right value, or a message that names the cause."""

import json
import shlex
import shutil
from pathlib import Path

import pytest

import whitsim
from tests.support.cases import FOUR_BAYS

CASES = Path(__file__).parents[1] / "cases"
AWKWARD, FISHERY = CASES / "awkward", CASES / "four_bays" / "fishery"
CATCH, CATCH_TREND = "stats describe --y catch", "stats regress --y catch"
CATCH_CURVE = "fit catch-curve --age age --catch catch"
TAGS = "fit tags --release release_mm --recapture recapture_mm"


@pytest.fixture
def run(command):
    """Runs a command on one of the awkward files, or else on a file that the test has written."""

    def call(file, line):
        group, name, *flags = shlex.split(line)
        path = file if Path(file).exists() else AWKWARD / file
        return command(group, name, path, *([FISHERY] if group == "import" else []), *flags, "--json")

    return call


@pytest.fixture
def figures(run):
    def call(file, line):
        status, output, errors = run(file, line)
        assert (status, errors) == (0, "")
        return json.loads(output)

    return call


def estimates(found):
    return {name: each["estimate"] for name, each in found["parameters"].items()}


@pytest.mark.parametrize(
    ("file", "line", "right"),
    [
        ("fishing-years-as-date.csv", CATCH_TREND, {"slope": -27.9}),
        ("fishing-years-starred.csv", CATCH_TREND, {"slope": -29.6}),
        ("years-two-digit.csv", CATCH_TREND, {"slope": -27.9}),
        ("years-across.csv", "stats regress --y East", {"slope": -27.9}),
        ("total-then-note.csv", CATCH, {"mean": 732.4, "n": 12}),
        ("total-then-mean.csv", CATCH, {"mean": 732.4, "n": 12}),
        ("total-first.csv", CATCH, {"mean": 732.4, "n": 12}),
        ("total-other-label.csv", CATCH, {"mean": 732.4, "n": 12}),
        ("total-no-label.csv", CATCH, {"mean": 732.4, "n": 12}),
        ("long-preamble.csv", CATCH, {"mean": 15}),
        ("currency.csv", "stats describe --y price", {"mean": 4.7}),
        ("pipes.csv", "stats describe --y kg", {"mean": 28.5}),
        ("pipes-quoted.csv", "stats describe --y kg", {"mean": 28.5}),
        ("spaces.txt", "stats describe --y kg", {"mean": 28.5}),
        ("years-as-headings.csv", "stats describe --y 2012", {"mean": 64}),
        ("missing-en-dash.csv", CATCH, {"mean": 102, "n": 3, "missing": 1}),
    ],
)
def test_a_statistic_has_its_right_value(figures, file, line, right):
    found = figures(file, line)
    assert {name: round(found[name], 1) for name in right} == right


@pytest.mark.parametrize(
    ("file", "flags", "days", "tonnes"),
    [
        ("dates-with-weekday.csv", "", 10, 0.1),
        ("footnotes.csv", "", 60, 0.6),
        ("species-rows.csv", "--where species=whiting", 10, 0.08),
        ("species-columns.csv", "", 10, 0.1),
        ("discards-first.csv", "", 10, 0.1),
        ("unit-thousand-kg.csv", "", 60_000, 600),
        ("unit-thousand-t.csv", "", 1000, 20),
        ("unit-metric-tons.csv", "", 60, 600),
        ("unit-pounds.csv", "", 1000, 2.268),
        ("merged-date.xlsx", "", 30, 0.3),
        ("merged-target.xlsx", "", 30, 0.3),
        ("sheet-each-year.xlsx", "", 60, 0.6),
        ("sheet-notes-first.xlsx", "", 10, 0.1),
    ],
)
def test_a_logbook_has_its_right_days_and_catch(figures, file, flags, days, tonnes):
    used = figures(file, f"import logbook {flags}")["used"]
    assert (used["effort"], round(used["catch_t"], 3)) == (days, tonnes)


def test_a_date_with_its_weekday_is_in_the_right_month(figures):
    assert [each["months"] for each in figures("dates-with-weekday.csv", "import logbook")["replaced"]] == [
        "March 2001"
    ]


def test_every_row_of_a_merged_cell_has_its_target(command):
    assert command("import", "logbook", AWKWARD / "merged-target.xlsx", FISHERY, "--out", "new")[0] == 0
    catch = whitsim.simulate(whitsim.load("new")).catch
    in_month = catch[(catch.month.astype(str) == "2001-03") & (catch.fleet == "handline_whiting")]
    assert in_month.effort.tolist()[:3] == [10, 10, 10]


@pytest.mark.parametrize(("file", "fish"), [("ages-count-column.csv", 65), ("ages-column-each.csv", 107)])
def test_aged_fish_are_all_counted(figures, file, fish):
    assert figures(file, "import ages")["used"]["fish"] == fish


@pytest.mark.parametrize(
    ("file", "line", "cause"),
    [
        ("fishing-years-logbook.csv", "import logbook", "a fishing year, and months are needed"),
        ("dates-half-converted.xlsx", "import logbook", "swapped their day and month"),
        ("species-rows.csv", "import logbook", "more than one species"),
        ("unit-minutes.csv", "import logbook", "'effort_minutes', but the fishery counts days"),
        ("unit-kw-days.csv", "import logbook", "'Effort (kW days)', but the fishery counts days"),
        ("missing-confidential.csv", "import logbook", "a withheld figure"),
        (
            "catch-column-each-year.csv",
            "fit length-catch-curve --linf 130 --k 0.3 --length length --catch n2016 --catch n2017",
            "--catch: it is given twice",
        ),
        ("tags-with-dates.csv", f"{TAGS} --liberty-unit years", "--liberty-unit: the time at liberty is in days"),
        ("pipes.csv", "stats describe --y kg --decimal dot", "--decimal: "),
        ("pipes.csv", "stats describe --y kg --column-unit kg", "--column-unit: 'kg' has no ="),
        ("pipes.csv", "stats describe --y kg --where kg", "--where: 'kg' is not a condition"),
    ],
)
def test_a_refusal_names_the_cause(run, file, line, cause):
    status, output, errors = run(file, line)
    assert (status, output, errors.count("\n")) == (2, "", 1)
    assert cause in errors


def test_areas_that_look_like_equal_numbers_are_kept_apart(figures):
    found = estimates(figures("codes-decimal-ages.csv", f"{CATCH_CURVE} --by area"))
    assert found == pytest.approx({"z[27.1]": 0.300, "z[27.10]": 0.887, "z[27.4]": 0.601}, abs=5e-4)
    one = estimates(figures("codes-decimal-ages.csv", f"{CATCH_CURVE} --where area=27.1"))
    assert one == pytest.approx({"z": 0.300}, abs=5e-4)


@pytest.mark.parametrize(
    ("file", "column", "days"),
    [("codes-decimal-trends.csv", "area", [10, 10, 10, 30]), ("subtotals.csv", "region", [100, 100, 200])],
)
def test_each_region_of_a_trend_has_its_own_days(figures, file, column, days):
    found = figures(file, f"stats logbook --catch catch --effort days --region {column}")
    assert sorted(each["effort"]["mean"] for each in found["trends"]) == days


def test_rectangles_are_not_powers_of_ten(figures):
    found = figures("codes-exponent.csv", "stats anova --y length --by rect")
    assert ([each["name"] for each in found["groups"]], found["linearity"]) == (["37E5", "37E6", "38E5"], None)


@pytest.mark.parametrize("flags", ["--liberty recapture_date", ""])
def test_time_at_liberty_comes_from_the_two_dates(figures, flags):
    found = figures("tags-with-dates.csv", f"{TAGS} {flags}")
    assert (round(estimates(found)["linf"], 1), round(estimates(found)["k"], 3)) == (486.3, 0.418)
    assert "The time at liberty is the days from" in " ".join(found["warnings"])


def test_an_unnamed_column_is_passed_over(figures):
    found = estimates(figures("row-numbers.csv", "fit growth --age age --length length"))
    assert (round(found["linf"], 2), round(found["k"], 3)) == (53.24, 0.383)


def test_an_old_encoding_is_found(figures):
    found = figures("mac-roman.csv", "stats frequency --y site")
    assert [each["name"] for each in found["classes"]] == ["Côte Dorée", "Étang"]


def test_minus_nine_is_a_missing_age(figures):
    found = figures("missing-minus-nine.csv", "fit age-length-key --length length --age age")
    assert (found["n"], found["aged"]) == (6, 4)
    assert "−9" in " ".join(found["warnings"])


def run_with_effort(command, file):
    shutil.copytree(FISHERY, "copy")
    shutil.copy(AWKWARD / file, "copy/effort.csv")
    return command("run", "copy")


@pytest.mark.parametrize("file", ["effort-unit-in-heading.csv", "effort-year-and-month.csv"])
def test_a_fishery_runs_the_same_with_its_effort_written_another_way(command, file):
    status, output, _ = run_with_effort(command, file)
    assert status == 0
    assert " 506" in output


def test_effort_by_fishing_year_is_refused(command):
    status, _, errors = run_with_effort(command, "effort-fishing-years.csv")
    assert status == 2
    assert "fishing year" in errors


def test_an_early_plus_age_is_noted(command):
    assert "plus_age" in command("run", AWKWARD / "early-plus-age.xlsx")[1]


def test_a_statistic_says_when_it_mixes_species_and_can_be_filtered(figures):
    Path("fish.csv").write_text("species,length\nbream,20\nbream,22\nbream,27\nsnapper,60\n", encoding="utf-8")
    mixed, one = (figures("fish.csv", f"stats describe --y length {flags}") for flags in ("", "--where species=bream"))
    assert "bream and snapper" in mixed["warnings"][0]
    assert (one["mean"], one["warnings"][0]) == (23, "The filter keeps 3 of 4 rows.")
    assert "species" not in " ".join(figures("fish.csv", "stats frequency --y species")["warnings"])


def test_a_fit_says_when_an_unused_column_could_count_fish(figures):
    Path("fish.csv").write_text("sex,count\nF,60\nM,40\n", encoding="utf-8")
    by_row, counted = (figures("fish.csv", f"fit sex-ratio --sex sex {flags}") for flags in ("", "--count count"))
    assert "If the column count counts fish" in by_row["warnings"][0]
    assert (counted["share_female"], counted["warnings"]) == (0.6, [])


def test_the_flags_for_reading_correct_a_table(figures):
    Path("fish.csv").write_text("site;kg\na;1,5\nb;77\nc;conf\nd;4,5\ne;1000\n", encoding="utf-8")
    found = figures("fish.csv", "stats describe --y kg --decimal comma --missing 77 --withheld zero --skip-rows 6")
    assert (found["n"], found["mean"]) == (3, 2)


@pytest.mark.parametrize(
    ("line", "status"),
    [("run --years 1 --years=2", 2), ("fit natural-mortality --oldest-age 9 --oldest-age=9", 0)],
)
def test_any_command_refuses_a_second_value_that_differs(command, line, status):
    assert command(*line.split())[0] == status


def test_python_takes_the_options_for_reading():
    fishery, file = whitsim.load(FISHERY), AWKWARD / "species-rows.csv"
    for how in ({"where": "species=whiting"}, {"reading": {"where": ["species=whiting"]}}):
        assert whitsim.with_logbook(fishery, file, **how)[1].figures["used"]["catch_t"] == pytest.approx(0.08)
    _, summary = whitsim.with_logbook(fishery, AWKWARD / "sheet-each-year.xlsx", sheet="2002")
    assert summary.figures["used"]["effort"] == 20
    with pytest.raises(whitsim.InputError, match="did you mean 'decimal'"):
        whitsim.with_aged_fish(fishery, file, reading={"decimals": "comma"})


def test_length_classes_are_read_as_their_middles(command, tmp_path):
    (tmp_path / "a.csv").write_text("length,n\n20-29.9,1\n30-39.9,1\n50-59.9,1\n")
    status, output, _ = command("stats", "describe", "a.csv", "--y", "length")
    assert (status, "length averages 38.33 over 3" in output) == (0, True)


@pytest.mark.parametrize(
    ("heading", "cells", "status", "words"),
    [
        ("grade", ("large", "small"), 0, "its effort is counted more than once"),
        ("FAO_code", ("WHG", "COD"), 2, "more than one species"),
        ("effort_unit", ("days", "hours"), 2, "effort is in hours"),
    ],
)
def test_another_column_that_changes_what_a_row_means_is_named(command, tmp_path, heading, cells, status, words):
    rows = [f"2001-03-02,1,handline,whiting,10,{kg},{cell}" for kg, cell in zip((100, 200), cells, strict=True)]
    (tmp_path / "a.csv").write_text("\n".join([f"date,cell,gear,target,days,kg,{heading}", *rows]))
    found = command("import", "logbook", "a.csv", FOUR_BAYS / "fishery")
    assert (found[0], words in " ".join((found[1] + found[2]).split())) == (status, True)
