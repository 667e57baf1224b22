from collections import Counter

import numpy as np
import pandas as pd
import pytest

import whitsim
from tests.support.cases import build, plain
from whitsim.api.files import with_aged_fish, with_logbook
from whitsim.files.observations.logbooks import read_mappings, write_mappings
from whitsim.model.provenance import origins

COLUMNS = ["date", "cell", "gear", "target", "days", "kg"]
OTHER = {"fleet": "bycatch", "sector": "commercial", "gear": "hook", "target": "crab", "catchability": 1e-5}


@pytest.fixture(scope="module")
def fishery():
    """Three cells in which lines, seines and anglers each fish 100 days a month."""
    case = plain(cells=3, effort={"line": 100, "seine": 100, "angler": 100})
    case["fleets"].append(OTHER)
    case["catch"] = [{"month": "2001-01", "cell": 1, "fleet": name, "catch_t": 5.0} for name in ("line", "angler")]
    case["provenance"] = [{"input": "effort", "status": "assumed"}]
    return build(case)


@pytest.fixture(scope="module")
def baseline():
    return whitsim.load()


def rows(*each, columns=COLUMNS):
    return pd.DataFrame(each, columns=columns)


def effort(fishery, **where):
    found = (row for row in fishery.inputs.effort if all(getattr(row, key) == value for key, value in where.items()))
    return {(row.month, row.cell, row.fleet): row.effort for row in found}


def catch(fishery):
    return {(row.month, row.cell, row.fleet): row.catch_t for row in fishery.inputs.catch}


def reasons(summary):
    return {each["reason"]: each["first_rows"] for each in summary.figures["left_out"]}


def test_random_rows_sum_as_pandas_sums_them_and_every_row_is_accounted_for(fishery):
    random, count = np.random.default_rng(1), 3000
    frame = pd.DataFrame(
        {
            "date": pd.Timestamp("1999-10-01") + pd.to_timedelta(random.integers(2000, size=count), "D"),
            "cell": random.integers(1, 5, count),
            "gear": random.choice(["hook", " NET ", "trap"], count),
            "days": random.integers(-1, 9, count),
            "kg": random.gamma(2, 10, count),
        }
    ).assign(target="fish")
    after, summary = with_logbook(fishery, frame, replace="sector")
    good = frame[frame.date.dt.year.between(2000, 2004) & (frame.cell < 4) & (frame.gear != "trap") & (frame.days >= 0)]
    sums = good.groupby([good.date.dt.strftime("%Y-%m"), "cell", good.gear.map({"hook": "line", " NET ": "seine"})])
    assert effort(after) == effort(fishery, fleet="angler") | sums.days.sum().to_dict()
    assert catch(after) == pytest.approx((sums.kg.sum() / 1000).to_dict() | {("2001-01", 1, "angler"): 5})
    for key in ("rows", "effort", "catch_t"):
        parts = [summary.figures["used"], *summary.figures["left_out"]]
        assert sum(each[key] for each in parts) == pytest.approx(summary.figures["read"][key])
    assert with_logbook(after, frame, replace="sector")[0].inputs == after.inputs


GAPPY = rows(("2001-01-05", 1, "hook", "crab", 3, 30), ("2001-03-05", 2, "hook", "fish", 4, 50))


def test_only_the_gears_cells_and_months_covered_are_replaced(fishery):
    after, summary = with_logbook(fishery, GAPPY)
    gone = {(month, cell, "line") for month in ("2001-01", "2001-03") for cell in (1, 2)}
    kept = {key: days for key, days in effort(fishery).items() if key not in gone}
    assert effort(after) == kept | {("2001-01", 1, "bycatch"): 3, ("2001-03", 2, "line"): 4}
    assert catch(after) == {("2001-01", 1, "angler"): 5, ("2001-01", 1, "bycatch"): 0.03, ("2001-03", 2, "line"): 0.05}
    (record,) = summary.figures["replaced"]
    assert (record["effort_rows"], record["effort"], record["catch_rows"]) == (4, 400, 1)
    assert (record["months"], record["cells"]) == ("January 2001 and March 2001", "1 and 2")
    assert "the recreational sector is untouched" in summary.meaning
    # Three months of three fleets in three cells, with 7 days in place of 400.
    assert summary.meaning.endswith("effort in those months falls by 15%, from 2,700 to 2,307 days.")
    for gap in ("Months with no commercial rows: February 2001", "Cells with no commercial rows: 3", "rows: net"):
        assert any(gap in each and "own effort is kept" in each for each in summary.cautions)
    stated = [(each.part, each.status) for each in origins(after.inputs, ["effort"])]
    assert stated == [("all, where not replaced", "assumed"), ("hook, January 2001 to March 2001", "observed")]


def test_a_whole_sector_may_be_replaced_or_nothing(fishery):
    whole, summary = with_logbook(fishery, GAPPY, replace="sector")
    assert effort(whole, month="2001-02") == effort(fishery, month="2001-02", fleet="angler")
    assert effort(whole, month="2001-04") == effort(fishery, month="2001-04")
    assert "Months with no commercial rows: February 2001. Their effort is now 0." in summary.cautions
    added = with_logbook(fishery, GAPPY, replace="nothing")[0]
    assert effort(added) == effort(fishery) | {("2001-01", 1, "bycatch"): 3, ("2001-03", 2, "line"): 104}


def test_adding_to_effort_that_has_no_catch_is_warned_of(fishery):
    def said(month):
        return " ".join(with_logbook(fishery, rows((month, 1, "hook", "fish", 4, 50)), replace="nothing")[1].cautions)

    assert "added to 100 days of effort that has no observed catch" in said("2001-02")
    assert "no observed catch" not in said("2001-01")


@pytest.mark.parametrize(("heading", "tonnes"), [("Catch (tonne)", 50), ("Kilograms", 0.05), ("Weight (gram)", 5e-5)])
def test_a_unit_may_be_spelt_out(fishery, heading, tonnes):
    after, summary = with_logbook(fishery, GAPPY.rename(columns={"kg": heading}))
    assert catch(after)["2001-03", 2, "line"] == tonnes
    assert "gives no unit" not in " ".join(summary.cautions)


def test_each_doubtful_row_is_named(fishery):
    good = ("2001-01-05", 1, "hook", "fish", 2, 30)
    faults = [(0, "1990-01-01"), (0, None), (1, 9), (2, "hok"), (3, "eel"), (4, -2), (4, 0), (5, None)]
    frame = rows(good, good, *((*good[:at], value, *good[at + 1 :]) for at, value in faults))
    frame.loc[len(frame)] = ("2001-01-05", 2, "net", "crab", 1, 1)
    frame.loc[len(frame)] = ("2001-01-05", 2, "net", "fish", None, 7)
    after, summary = with_logbook(fishery, frame)
    assert reasons(summary) == {
        "dated before the run, in January 1990": [4],
        "with no date": [5],
        "with an unknown cell, '9'": [6],
        "with an unknown gear, 'hok'": [7],
        "with an unknown target, 'eel'": [8],
        "with negative effort or catch": [9],
        "of net with target crab, for which there is no fleet": [12],
    }
    said = "\n".join(summary.cautions)
    for words in (
        "duplicates: 1 row",
        "2 rows with catch and no effort",
        "a blank catch",
        "no effort at all in its month",
    ):
        assert words in said
    assert (effort(after)["2001-01", 1, "line"], catch(after)["2001-01", 1, "line"]) == (6, 0.09)
    assert effort(with_logbook(fishery, frame, duplicates="drop")[0])["2001-01", 1, "line"] == 4


def test_untargeted_days_come_from_their_catch(fishery):
    frame = rows(
        ("2001-01", 1, "hook", "fish", 10, 200),
        ("2001-01", 1, "hook", "crab", 50, 40),
        ("2001-01", 2, "hook", "fish", 20, 100),
        ("2001-01", 3, "hook", None, 7, 30),
        ("2001-02", 1, "hook", "crab", 6, 10),
    )
    after, summary = with_logbook(fishery, frame, untargeted="hook")
    expected = {1: 10 + 10 * 40 / 200, 2: 20, 3: 30 * 30 / 300}
    assert effort(after, month="2001-01", fleet="line") == {
        ("2001-01", cell, "line"): days for cell, days in expected.items()
    }
    assert effort(after, fleet="bycatch") == {("2001-02", 1, "bycatch"): 6}
    assert catch(after)["2001-01", 1, "line"] == 0.24
    assert any("count as 5 targeted days in place of 57" in each for each in summary.cautions)
    assert any(each.startswith("Kept as recorded, without the rule: 1 row") for each in summary.cautions)


def test_areas_go_by_the_map_and_are_never_taken_for_cells(baseline):
    frame = rows(
        *(("1995-03", area, "Haul net", None, 1, 1) for area in ("021", "1E+00", 777, 778)),
        columns=["Date", "MFA", *COLUMNS[2:]],
    )
    after, summary = with_logbook(baseline, frame, names={"area": {778: 4}})
    assert set(catch(after)) == {("1995-03", cell, "haulnet") for cell in (6, 13, 4)}
    assert summary.figures["unknown"] == [{"kind": "area", "word": "777", "rows": 1}]
    assert any("map is schematic" in each for each in summary.cautions)


def test_a_gear_with_no_target_stays_a_fleet_when_all_its_rows_are_replaced(baseline):
    frame = rows(*((month, 1, "handline", "whiting", 9, 9) for month in ("1976-07", "1990-01")))
    after = with_logbook(baseline, frame, replace="sector")[0]
    assert sorted(after.fleets.names.names) == sorted(baseline.fleets.names.names)
    assert list(effort(after, fleet="handline").values()) == [0]


def test_columns_and_units_are_guessed_and_may_be_corrected(fishery, tmp_path):
    path = tmp_path / "returns.csv"
    path.write_text("Returns\n\nYear;Month;Cell;Method;Hours;Crew days;Catch (t)\n2001;Feb;Bay 2;rod;8;2;0,5\n")
    after, summary = with_logbook(fishery, path, columns={"days": "crew days"})
    assert (effort(after)["2001-02", 2, "angler"], catch(after)["2001-02", 2, "angler"]) == (2, 0.5)
    assert any(
        "headed 'Hours', but the fishery counts days" in each
        for each in with_logbook(fishery, path, columns={"days": "hours"})[1].cautions
    )
    assert with_logbook(fishery, path)[1].figures["columns"]["days"] == "Crew days"
    assert summary.figures["columns"]["kg"] == "Catch (t)"
    path.write_text("Date,Cell,Gear,Kg per day,Days,Catch\n2001-02,2,rod,25,2,50\n")
    assert catch(with_logbook(fishery, path)[0])["2001-02", 2, "angler"] == 0.05


@pytest.mark.parametrize(
    ("frame", "options", "words"),
    [
        (GAPPY.assign(kg=["3", "lots"]), {}, "row 3, column kg: 'lots' is not a number"),
        (GAPPY.assign(date=[1, 2]), {}, "months with no year"),
        (GAPPY.drop(columns="days"), {}, "no column for days"),
        (GAPPY.assign(gear="trap"), {}, r"every row is left out \(2 with an unknown gear, 'trap'\)"),
        (GAPPY, {"names": {"gear": {"HL": "hooks"}}}, "did you mean 'hook'"),
        (GAPPY, {"untargeted": "net", "own_target": "crab"}, "no fleet of gear net has the target crab"),
        (GAPPY, {"replace": "all"}, "replace: must be"),
    ],
)
def test_what_cannot_be_imported_is_refused(fishery, frame, options, words):
    with pytest.raises(whitsim.InputError, match=words):
        with_logbook(fishery, frame, **options)


def test_names_survive_a_file(tmp_path):
    names = {"gear": {"=HL": "hook"}, "target": {"*": "none", "000": "crab"}}
    write_mappings(names, tmp_path / "names.csv")
    assert read_mappings(tmp_path / "names.csv") == names
    (tmp_path / "areas.csv").write_text("area,cell\n7,1\n07,2\n")
    with pytest.raises(whitsim.InputError, match="row 3: an earlier row maps '07'"):
        read_mappings(tmp_path / "areas.csv")


def aged(fishery):
    counts = Counter()
    for row in fishery.inputs.age_samples:
        counts[row.month, row.cell, row.sex, row.age] += row.count
    return counts


FISH = rows(
    *[("2001-01-09", 1, "F", 2)] * 3,
    ("2001-01-09", 1, "m", 2.7),
    ("2001-01-20", 1, "U", 2),
    ("2001-01-20", 1, None, 3),
    ("2001-02-01", 2, "U", 3),
    ("2001-02-01", 2, "F", -1),
    ("2001-02-01", 2, "2", 1),
    columns=["date", "cell", "sex", "age"],
)


def test_fish_are_counted_and_the_unsexed_left_out_or_shared(fishery):
    after, summary = with_aged_fish(fishery, FISH)
    assert aged(after) == {("2001-01", 1, "female", 2): 3, ("2001-01", 1, "male", 2): 1}
    assert reasons(summary) == {
        "with an unknown sex, '2'": [10],
        "with a negative age or count": [9],
        "of unsexed fish": [6, 7, 8],
    }
    assert "Fished cells with no aged fish at all: 2 and 3." in summary.cautions
    twice = with_aged_fish(fishery, pd.concat([FISH, FISH[FISH.sex == "U"]], ignore_index=True))[1]
    assert "often alike: 2 rows the same as an earlier one in every column (2 fish; rows 3, 4)" in twice.cautions[-2]
    shared = aged(with_aged_fish(fishery, FISH, unsexed="share")[0])
    assert {key[2:]: fish for key, fish in shared.items()} == {
        ("female", 2): 3.75,
        ("male", 2): 1.25,
        ("female", 3): 0.75,
        ("male", 3): 0.25,
    }


def test_samples_replace_those_of_their_month_and_cell(fishery):
    first = with_aged_fish(fishery, FISH, names={"sex": {2: "male"}})[0]
    more = rows(
        ("2001-01", 1, "F", 24, 5, 71),
        ("2001-01", 1, "F", 25, 6, 72),
        columns=["month", "cell", "sex", "Age (months)", "n", "Fish number"],
    )
    after, summary = with_aged_fish(first, more)
    assert aged(after) == {("2001-01", 1, "female", 1): 5, ("2001-01", 1, "female", 2): 6, ("2001-02", 2, "male", 1): 1}
    assert "replace 2 rows of age samples, and 1 " in summary.meaning
    assert aged(with_aged_fish(first, more.drop(columns="n"), replace="nothing")[0])["2001-01", 1, "female", 2] == 4
