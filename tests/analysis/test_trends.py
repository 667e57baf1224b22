import numpy as np
import pandas as pd
import pytest
from pytest import approx  # noqa: PT013
from scipy.stats import linregress

import whitsim
from tests.support.cases import build, months_of, plain
from whitsim import InputError, stats

LANDED = {"2000": 2.0, "2001": 3.5, "2002": 3.0, "2003": 5.5, "2004": 6.0}


@pytest.fixture(scope="module")
def recorded():
    """Lines have their catch observed; nets do not."""
    case = plain(effort={"line": 500, "seine": 100})
    case["catch"] = [
        {"month": month, "cell": 1, "fleet": "line", "catch_t": LANDED[month[:4]]} for month in months_of(case)
    ]
    return build(case)


def test_a_run_is_added_up_by_whole_calendar_years():
    results = whitsim.simulate(whitsim.load())
    found = stats.trends(results, gear="Handline")
    west, *_, whole = found.figures["trends"]
    assert (found.figures["first_year"], found.figures["last_year"]) == (1977, 1997)
    rows = results.catch[results.catch.fleet.str.startswith("handline")]
    years = rows.groupby(rows.month.str[:4].astype(int))[["catch_t", "effort"]].sum().loc[1977:1997]
    rates = 1000 * years.catch_t / years.effort
    assert [whole["catch_rate"][key] for key in ("slope", "change")] == approx(
        [linregress(rates.index, rates).slope, rates[1997] / rates[1977] - 1]
    )
    assert (west["region"], west["source"]) == ("West Coast", "simulated")
    assert "the simulated catch rate rose" in found.meaning


def test_observed_catch_is_used_where_there_is_any(recorded):
    found = stats.trends(whitsim.simulate(recorded))
    line, net = found.figures["trends"]
    expected = linregress(range(5), [12_000 * tonnes / 6000 for tonnes in LANDED.values()])
    assert [line["catch_rate"][key] for key in ("slope", "se", "p", "change")] == approx(
        [expected.slope, expected.stderr, expected.pvalue, 2]
    )
    assert found.tables["Catch (t)"]["Catch is"].tolist() == ["observed", "simulated"]
    assert (line["catch"]["p_caution"], net["catch"]["p_caution"]) == (None, "not valid: deterministic run")


def test_what_was_landed_is_not_credited_to_a_strategy(recorded):
    closure = {"kind": "closure", "from": "2004-01"}
    found = stats.trends(whitsim.simulate(recorded, whitsim.Strategy("Shut", [closure])), gear="hook")
    assert [row["catch"] for row in found.figures["years"]] == approx([24, 42, 36, 66, 0])
    assert found.figures["trends"][0]["catch_rate"]["last"] is None
    assert "a catch rate needs effort" in found.tables["Catch rate (kg per day)"].attrs["note"]


def test_a_logbook_gives_the_published_changes_from_the_published_ends():
    """Fowler and McGarvey's Far West Coast: 14,625 days fell to 5,661, which they give as 61.3%."""
    book = pd.DataFrame({"days": np.linspace(14_625, 5_661, 22)}, range(1977, 1999))
    book["kg"] = book.days * np.linspace(9.8, 19.1, 22)
    (found,) = stats.logbook(book.kg, book.days).figures["trends"]
    assert found["effort"]["change"] == approx(-0.613, abs=5e-4)
    assert found["catch_rate"]["slope"] == approx(9.3 / 21)


def test_a_logbook_leaves_out_part_years_and_keeps_gaps():
    months = pd.period_range("1999-10", "2004-12", freq="M")
    book = pd.DataFrame({"kg": months.year - 1990.0, "days": 2.0, "gear": "net"}, months)
    book = book[book.index.year != 2002]
    found = stats.logbook(book.kg, book.days, gear=book.gear)
    assert [row["catch"] for row in found.figures["years"]] == [120, 132, None, 156, 168]
    assert found.figures["trends"][0]["catch"]["slope"] == approx(12)
    assert "Left out, as only part of a calendar year: 1999 (3 rows)." in found.cautions
    assert found.meaning.startswith("By calendar year, from 2000 to 2004")


def two_areas():
    rows = [{"year": year, "area": area, "days": 10.0, "kg": 50.0} for year in range(2000, 2004) for area in "AB"]
    return pd.DataFrame(rows).set_index("year")


def test_a_blank_in_a_logbook_takes_nothing_else_of_its_row_and_is_said_beside_the_change():
    book = two_areas()
    book["kg"] = [50, 50, 50, 50, 50, 50, 80, np.nan]
    book["days"] = [10, 10, np.nan, 10, 10, 10, 10, 30]
    book["area"] = [*"ABABA", None, *"AB"]
    found = stats.logbook(book.kg, book.days, region=book.area)
    whole = [row for row in found.figures["years"] if row["region"] == "All regions"]
    totals = [(row["effort"], row["catch"], row["catch_rate"]) for row in whole]
    assert totals == [(20, 100, 5), (10, 100, 5), (20, 100, 5), (40, 80, 8)]
    assert found.meaning.endswith("The catch is blank in 1 of the 2 rows of 2003 (50%), so its total is too low.")
    assert "calendar" not in found.meaning
    said = " ".join(found.cautions)
    assert "effort is blank in 1 of the 2 rows of 2001 (50%)" in said
    assert "region is blank in 1 of the 2 rows of 2002 (50%)" in said


def test_a_region_or_gear_with_rows_in_only_some_years_is_named():
    book = two_areas()
    assert "no rows" not in " ".join(stats.logbook(book.kg, book.days, region=book.area).cautions)
    book = book[(book.area == "A") | (book.index > 2001)]
    found = stats.logbook(book.kg, book.days, region=book.area)
    assert "no rows for region B in 2000 to 2001." in found.cautions[0]
    assert found.meaning.endswith("Unlike 2003, 2000 has no rows for region B.")
    assert "no rows for gear B in 2000 to 2001." in stats.logbook(book.kg, book.days, gear=book.area).cautions[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"gear": "hok"}, "did you mean 'hook'"),
        ({"gear": "rod"}, "no catch or effort"),
        ({"first_year": 2003}, "at least 3 whole years"),
        ({"last_year": 2010}, "2010 is not a whole calendar year of the run"),
    ],
)
def test_a_choice_that_gives_no_trend_gets_a_plain_message(recorded, options, message):
    with pytest.raises(InputError, match=message):
        stats.trends(whitsim.simulate(recorded), **options)


def test_one_region_is_split_into_its_cells():
    results = whitsim.simulate(whitsim.load())
    *cells, whole = stats.trends(results, gear="handline", region="Spencer Gulf").figures["trends"]
    rows = results.catch[results.catch.fleet.str.startswith("handline") & results.catch.month.str.startswith("1977")]
    days = rows.groupby(rows.cell.astype(int)).effort.sum()[[4, 5, 6]]
    assert [each["effort"]["first"] for each in (*cells, whole)] == approx([*days, days.sum()])
    assert (cells[2]["region"], whole["region"]) == ("Northern Spencer Gulf (cell 6)", "Spencer Gulf")


def test_a_change_between_the_ends_that_belies_the_trend_is_pointed_out():
    book = pd.DataFrame({"kg": [50, 10, 20, 30, 40, 50, 60, 45], "days": 1}, range(2000, 2008))
    meaning = stats.logbook(book.kg, book.days).meaning
    assert "the catch fell by 10%. But" in meaning
    assert linregress(book.index, book.kg).pvalue > 0.05
    assert meaning.endswith("single years: there is no clear trend in catch rate or catch.")
    book = pd.DataFrame({"kg": [50, *range(10, 100, 5), 45], "days": 1}, range(2000, 2020))
    assert linregress(book.index, book.kg).pvalue < 0.05
    assert stats.logbook(book.kg, book.days).meaning.endswith("the trend in catch rate and catch runs the other way.")


def test_a_negative_catch_is_refused_with_its_row():
    book = pd.DataFrame({"kg": [5, 6, -7, 8], "days": 1}, [2003, 2002, 2001, 2000])
    with pytest.raises(InputError, match=r"kg is negative in data row 3 \(−7 in 2001\)"):
        stats.logbook(book.kg, book.days)
