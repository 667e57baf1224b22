"""Setting up a fishery from a table of catches. Expected values are from the rules of thumb as they are published."""

import json
import math

import numpy as np
import pytest

import whitsim
from whitsim.errors import InputError
from whitsim.files.observations.catches import read_catches
from whitsim.files.shipped import shipped
from whitsim.fitting.setup.data import SetupAnswers
from whitsim.fitting.setup.fit import FisheryDraft, draft_inputs
from whitsim.model.provenance import origins
from whitsim.reading import ReadOptions
from whitsim.reading.grid import TextGrid

NORTH = [10, 25, 40, 50, 45, 40, 30, 30]
SOUTH = [5, 10, 15, 20, 20, 10, 5, 5]
YEARS = range(2011, 2019)
BY_ZONE = {"Year": YEARS, "North": NORTH, "South": SOUTH}
QUICK = {"linf": 500, "k": 0.4, "longevity": 6, "draws": 10}


def read(text, columns=None, **options):
    return read_catches(TextGrid("catches.csv", text.replace(" / ", "\n")), columns, ReadOptions(**options))


def inputs_of(text="year,catch / 2001,10 / 2002,20", **answers):
    return draft_inputs(FisheryDraft.of(read(text), SetupAnswers(**answers)))


@pytest.mark.parametrize(
    "text",
    [
        "year,zone,catch_t / 2001,North,10 / 2001,South,1 / 2002,North,20 / 2002,South,2",
        "year,place,landings (kg) / 2001,North,10000 / 2001,South,1000 / 2002,north,20000 / 2002,South,2000",
        "Year,North,South / 2001,10,1 / 2002,20,2",
        "Year,North,South,Total catch / 2001,10,1,11 / 2002,20,2,22 / Total,30,3,33",
        "Year,North,South,State,TAC / 2001,10,1,11,50 / 2002,20,2,22,50",
        "Year,North (t),South (kg) / 2001,10,1000 / 2002,20,2000",
        "Year,North catch,North days,South catch,South days / 2001,10,5,1,6 / 2002,20,7,2,8",
        ",North,,South, / Year,catch,days,catch,days / 2001,10,5,1,6 / 2002,20,7,2,8",
        "Zone,2001,2002 / North,10,20 / South,1,2",
        ",2001,2002 / North,10,20 / South,1,2",
        "Season,North,South / 2001/02,10,1 / 2002/03,20,2",
        "Date,North,South / 2001-12-31,10,1 / 2002-12-31,20,2",
        "Period,North,South / 2001,10,1 / 2002,20,2",
    ],
)
def test_tables_of_any_shape_give_the_same_catches(text):
    records = read(text)
    assert (records.periods, records.zones, records.is_monthly) == (range(2001, 2003), ["North", "South"], False)
    assert records.catch_t[:, :, 0].tolist() == [[10, 1], [20, 2]]


def test_columns_are_told_apart_by_their_names():
    assert read("Year,Zone 1,Zone 2 / 2001,10,1 / 2002,20,2").zones == ["Zone 1", "Zone 2"]
    assert read("Year,F,G,T / 2001,10,1,5 / 2002,20,2,4").catch_t.sum() == 42
    assert read("Year,NW,SE / 2001,10,1 / 2002,20,2").zones == ["NW", "SE"]
    assert read("Year,NW,SE,CPUE / 2001,10,1,5 / 2002,20,2,4").zones == ["NW", "SE"]
    assert read("Year,Survey Bay,Long Reef / 2001,10,1 / 2002,20,2", {"index": ""}).zones == ["Survey Bay", "Long Reef"]
    sectors = "Year,Commercial catch,Recreational / 2001,10,1 / 2002,20,2"
    assert [row.sector for row in inputs_of(sectors, linf=500, k=0.2).fleets] == ["commercial", "recreational"]
    sideways = read("what,2001,2002 / Catch (t),10,20 / CPUE,3,2")
    assert (sideways.catch_t.ravel().tolist(), sideways.indices[0].values.tolist()) == ([10, 20], [3, 2])


def test_an_index_is_of_the_whole_stock_unless_it_differs_by_zone():
    (whole,) = read("Year,North,South,CPUE,CV / 2001,10,1,4,0.2 / 2002,20,2,, / 2003,20,2,3,0.3").indices
    assert whole.zone is None
    np.testing.assert_array_equal([whole.values, whole.se], [[4, np.nan, 3], [0.2, np.nan, 0.3]])
    own = read("year,zone,catch,index / 2001,N,10,4 / 2001,S,1,9 / 2002,N,20,3 / 2002,S,2,8").indices
    assert [(each.zone, each.values.tolist()) for each in own] == [("N", [4, 3]), ("S", [9, 8])]


def test_monthly_catches_begin_the_fishing_year_with_their_first_month():
    rows = " / ".join(f"{2001 + (6 + at) // 12},{(6 + at) % 12 + 1},{at + 1}" for at in range(24))
    inputs = inputs_of(f"year,month,catch / {rows}", linf=500, k=0.2)
    assert (inputs.settings.start, inputs.settings.end, inputs.settings.spawning_month) == ("2001-07", "2003-06", 7)
    assert [(row.month, row.catch_t) for row in inputs.removals[5:7]] == [("2001-12", 6), ("2002-01", 7)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,catch / 2001,10", "a single year"),
        ("year,catch / 2001,10 / 2004,20", "no catch for 2002 and 2003"),
        ("year,catch / 2001,10 / 2002,-9 / 2003,5", "row 3, column catch: -9 is below 0"),
        ("year,catch / 2001,110 / 2002,95 / 2003,120000 / 2004,98000", "in 2003 is 120,000 t.*mix kilograms"),
        ("year,N,S / 2001,110,61000 / 2002,95,72000", "of S usually.*mix kilograms"),
        ("year,species,catch / 2001,a,1 / 2002,b,2", "more than one species"),
        ("year,catch,landings / 2001,1,2 / 2002,3,4", "could each be the catch"),
        ("zone,catch / N,1 / S,2", "no column of years or months"),
    ],
)
def test_a_table_that_would_give_a_wrong_history_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_stated_unit_is_believed_and_holds_for_the_other_columns():
    closed = "year,catch / 2001,110 / 2002,95 / 2003,0.1"
    assert read(closed, units={"catch": "t"}).catch_t.ravel().tolist() == [110, 95, 0.1]
    assert read("Year,N,S / 2001,1000,500 / 2002,2000,0", units={"N": "kg"}).catch_t.sum() == 3.5
    assert read("Year,N,S / 2001,1000,500 / 2002,2000,0", units={"catch": "kg"}).catch_t.sum() == 3.5


@pytest.mark.parametrize(
    ("answers", "message"),
    [
        ({"linf": 950, "maturity": 42}, "maturity: .*for 42 cm give 420"),
        ({"linf": 95, "limit": 380}, "linf: .*for 95 cm give 950"),
        ({"linf": 500, "maturity": 520}, "maturity: .*not below the length to which the fish grow"),
        ({"linf": 500, "k": None}, "k: say how fast"),
        ({"linf": 500, "depletion": (20, 50)}, "depletion: .*write 20% to 50% as 0.2:0.5"),
        ({"linf": 500, "use_cpue": True}, "use_cpue: catch rates need a column of effort"),
    ],
)
def test_answers_that_disagree_are_refused(answers, message):
    with pytest.raises(InputError, match=message):
        whitsim.setup(BY_ZONE, **{"k": 0.2, **answers})


def test_each_rule_of_thumb():
    inputs = inputs_of("year,N,S / 2001,10,5 / 2002,20,5", linf=900, k=0.15, t0=-0.5, longevity=30)
    settings, (growth,), (selection, maturity) = inputs.settings, inputs.growth, inputs.curves
    mature = 10 * 10 ** (0.898 * math.log10(90) - 0.078)
    assert (settings.natural_mortality, settings.natural_mortality_sd) == pytest.approx((5.40 / 30, 0.31))
    assert (maturity.rise50, maturity.rise95, selection.rise50) == pytest.approx((mature, 1.15 * mature, mature))
    assert (growth.t0, growth.s0, growth.s1, growth.alpha, growth.beta) == (-5, 0.1, 1, 1e-5, 3)
    assert (settings.steepness, settings.steepness_sd) == (0.75, 0.1)
    assert (settings.recruitment_sd, settings.recruitment_autocorrelation) == (0.5, 0.4)
    assert (settings.recruit_age, settings.plus_age, settings.birth_month, settings.spawning_month) == (13, 361, 1, 1)
    assert (settings.one_stock, settings.keep_ranks, inputs.movement) == (True, True, ())
    assert inputs.cells[0].unfished_recruits == pytest.approx(3 * inputs.cells[1].unfished_recruits)
    assert inputs_of(linf=900, k=0.15, limit=380).curves[0].rise95 == pytest.approx(1.15 * 380)
    assert inputs_of(linf=900, k=0.2).settings.natural_mortality == pytest.approx(1.5 * 0.2)
    assert inputs_of(linf=150, longevity=1.5).settings.recruit_age == 7
    assert inputs_of(linf=900, k=0.2, t0=1.2).settings.recruit_age == 25


def test_the_fishery_lands_its_catches_and_says_what_was_assumed(tmp_path):
    fishery, summary = whitsim.setup(BY_ZONE, **QUICK, maturity=280, depletion=(0.3, 0.5))
    whitsim.save_fishery(fishery, tmp_path / "new")
    fishery = whitsim.load(tmp_path / "new")
    assert fishery.known_catches.landed_t == pytest.approx(np.column_stack([NORTH, SOUTH]).ravel())
    assert len(fishery.histories) == 10
    assert ((fishery.histories.depletion >= 0.3) & (fishery.histories.depletion <= 0.5)).all()
    assert summary.figures["rests_on"] == "belief"
    assert "not a finding" in summary.meaning
    assert "not a finding" in fishery.settings.notice
    stated = {(each.input, each.part): each for each in origins(fishery.inputs)}
    assert not [each for each in stated.values() if each.status == "edited"]
    assert stated["natural_mortality", ""].status == stated["curves", "selectivity"].status == "assumed"
    assert "Hamel and Cope 2022" in stated["natural_mortality", ""].source
    assert stated["curves", "maturity"].status != "assumed"


def test_with_no_belief_none_is_credited_to_the_user():
    _, summary = whitsim.setup(BY_ZONE, **QUICK)
    assert "your belief" not in summary.meaning
    assert summary.figures["inputs"]["depletion"] == {"value": [0.1, 0.9], "assumed": True}
    assert summary.cautions[0].startswith("Find the real length at maturity") or "hardly known" in summary.cautions[0]


def test_effort_keeps_its_unit_and_leaves_the_histories_in_force():
    days = [100, 260, 450, 640, 660, 640, 500, 500]
    table = {"year": YEARS, "catch (t)": NORTH, "boat days": days}
    fishery, summary = whitsim.setup(table, **QUICK, depletion=(0.3, 0.5))
    assert fishery.settings.effort_unit == "boat day"
    assert fishery.effort.sum() == pytest.approx(sum(days), rel=1e-3)
    assert (len(fishery.histories), fishery.warnings, fishery.inputs.index) == (10, (), ())
    assert not [each for each in summary.cautions if "catchability" in each]
    text = " / ".join(f"{year},{catch},{effort}" for year, catch, effort in zip(*table.values(), strict=True))
    index = inputs_of(f"year,catch,days / {text}", linf=500, k=0.4, use_cpue=True).index
    assert [row.value for row in index] == pytest.approx(1000 * np.divide(NORTH, days))


def test_a_catch_that_no_stock_in_the_range_could_land():
    table = {"year": range(2001, 2013), "catch": [5, 5, 5, 9000, 5, 5, 5, 5, 5, 5, 5, 5]}
    with pytest.raises(InputError, match="land"):
        whitsim.setup(table, **QUICK, depletion=(0.01, 0.02), reading={"units": {"catch": "t"}})


def test_zones_take_their_boundaries_from_the_column_that_names_them(tmp_path):
    def area(name, west):
        ring = [[west, -35], [west + 1, -35], [west + 1, -34], [west, -34], [west, -35]]
        shape = {"type": "Polygon", "coordinates": [ring]}
        return {"type": "Feature", "properties": {"id": west, "label": name}, "geometry": shape}

    path = tmp_path / "zones.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": [area("SOUTH", 135), area("North", 136)]}))
    fishery, _ = whitsim.setup(BY_ZONE, **QUICK, boundaries=path)
    assert [each["properties"]["cell"] for each in json.loads(fishery.inputs.areas)["features"]] == ["South", "North"]
    with pytest.raises(InputError, match="none of its columns names the zones"):
        whitsim.setup({"year": YEARS, "East": NORTH, "West": SOUTH}, **QUICK, boundaries=path)


def test_the_example_is_made_this_way_and_is_marked_as_invented():
    fishery = whitsim.load("example:snapper")
    records = read_catches(shipped("projects") / "snapper" / "catches.csv")
    answers = {"linf": 950, "k": 0.12, "t0": -0.3, "maturity": 420, "longevity": 35, "limit": 380}
    made = draft_inputs(FisheryDraft.of(records, SetupAnswers(**answers)))
    assert (fishery.inputs.removals, fishery.inputs.curves) == (made.removals, made.curves)
    assert len(fishery.histories) == 200
    assert "invented" in fishery.name
    assert "invented" in fishery.settings.notice
    assert {each.status for each in origins(fishery.inputs)} == {"invented", "assumed"}
