"""Tables as agencies keep them: each decoration of a clean table leaves its values as they were."""

import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.workbooks import book_of
from whitsim.errors import InputError
from whitsim.files.observations.columns import column_named, read_columns
from whitsim.reading import ReadOptions, read_table
from whitsim.reading.grid import TextGrid
from whitsim.reading.units import effort_factor, stated_unit
from whitsim.records import validated

ZONES = ("East", "West", "North")
CATCHES = st.integers(2, 3).flatmap(
    lambda zones: st.lists(st.lists(st.integers(11, 899), min_size=zones, max_size=zones), min_size=4, max_size=9)
)
"""[year, zone]"""


def long_rows(catches):
    return [
        [1994 + year, zone, catch] for year, row in enumerate(catches) for zone, catch in zip(ZONES, row, strict=False)
    ]


def text_of(rows, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(rows)
    return text.getvalue()


def table(text, expected=(), **options):
    return read_table(TextGrid("table.csv", text), expected, validated(ReadOptions, options))


def columns(text, *names, grouping=(), **options):
    found = read_columns(TextGrid("table.csv", text), names, options=validated(ReadOptions, options), grouping=grouping)
    return [column_named(found, name, "table.csv") for name in names]


def records(text, **options):
    year, zone, catch = columns(text, "year", "zone", "catch", **options)
    names = [zone.categories[int(code)] for code in zone.values]
    return sorted(map(list, zip(year.times.tolist(), names, catch.values.tolist(), strict=True))), catch.caution


@settings(max_examples=400, report_multiple_bugs=False, phases=["generate"])
@given(
    catches=CATCHES,
    delimiter=st.sampled_from(",;\t|"),
    title=st.sampled_from(
        [[], [["Catch by zone"], []], [["Table 3"], ["Invented figures, for testing"]], [["note"]] * 130]
    ),
    units=st.sampled_from([[], [["", "", "(t)"]], [["-", "-", "tonnes"]]]),
    subtotal=st.sampled_from([None, "Total", "Subtotal", "All zones", "Both", ""]),
    total=st.sampled_from([None, "Total", "GRAND TOTAL:", "All years", "Gesamt", "Entire period", ""]),
    total_first=st.booleans(),
    has_mean=st.booleans(),
    notes=st.sampled_from(
        [
            [],
            [[], ["Source: invented", " 2020"]],
            [["* fewer than five licences"], ["Figures are provisional"]],
            [[], ["Provisional"]],
        ]
    ),
    year_form=st.sampled_from(["{0}", "{0}/{1:02}", "{0}–{1:02}", "{2:02}", "FY {0}/{1:02}"]),
    catch_form=st.sampled_from(["{}", "{} t", "{}*"]),
    has_index=st.booleans(),
)
def test_decorations_never_change_the_records(
    catches, delimiter, title, units, subtotal, total, total_first, has_mean, notes, year_form, catch_form, has_index
):
    clean, rows = long_rows(catches), []
    for year, own in enumerate(catches, 1994):
        name = year_form.format(year, (year + 1) % 100, year % 100)
        rows += [[name, zone, catch_form.format(catch)] for zone, catch in zip(ZONES, own, strict=False)]
        rows += [[name, subtotal, catch_form.format(sum(own))]] * (subtotal is not None)
    every = [row[2] for row in clean]
    if total is not None:
        rows.insert(0 if total_first else len(rows), [total, "", sum(every)])
    rows += [["Mean", "", f"{sum(every) / len(every):.1f}"]] * has_mean
    body = [["year", "zone", "catch"], *units, *rows]
    if has_index and not units:
        body = [[index or "", *row] for index, row in enumerate(body)]
    found, caution = records(text_of([*title, *body, *notes], delimiter))
    assert found == sorted(clean)
    assert ("Left out as not data" in caution) == (subtotal is not None or total is not None or has_mean or bool(notes))


@settings(max_examples=200)
@given(
    catches=CATCHES,
    has_totals=st.booleans(),
    heading=st.sampled_from(["{}", "catch_{}", "Catch {}", "{0}/{1:02}"]),
    delimiter=st.sampled_from(",;\t "),
)
def test_years_across_the_top_give_the_long_table(catches, has_totals, heading, delimiter):
    years = [heading.format(year, (year + 1) % 100) for year in range(1994, 1994 + len(catches))]
    rows = [[zone, *own] for zone, own in zip(ZONES, zip(*catches, strict=True), strict=False)]
    if has_totals:
        rows = [[*row, sum(row[1:])] for row in [*rows, ["Total", *map(sum, catches)]]]
    text = text_of([["zone", *years, *["Total"] * has_totals], *rows], delimiter)
    assert records(text)[0] == sorted(long_rows(catches))
    (west,) = columns(text, "West")
    assert (west.values.tolist(), west.times[0]) == ([row[1] for row in catches], 1994)


@given(catches=CATCHES, has_two_rows=st.booleans())
def test_zones_across_the_top_give_the_long_table(catches, has_two_rows):
    zones = ZONES[: len(catches[0])]
    rows = [[1994 + year, *own] for year, own in enumerate(catches)]
    header = [["year", "Catch", *[""] * (len(zones) - 1)], ["", *zones]] if has_two_rows else [["year", *zones]]
    assert records(text_of([*header, *rows]), across=f"zone=East:{zones[-1]}")[0] == sorted(long_rows(catches))


@settings(max_examples=300)
@given(
    st.lists(
        st.tuples(st.sampled_from(["net", "line", "pot", ""]), st.integers(1, 30), st.integers(0, 900)),
        min_size=2,
        max_size=30,
    )
)
def test_a_row_is_kept_or_listed(rows):
    read = table(text_of([["gear", "days", "kg"], *rows]))
    assert sorted([*read.row_numbers, *read.layout.left_out]) == list(range(2, len(rows) + 2))
    assert bool(read.notes) == bool(read.layout.left_out)


@pytest.mark.parametrize(
    "text",
    [
        "age,n\n1,512\n2,256\n3,128\n4,64\n5,32\n6,16\n7,8\n8,4\n9,2\n10,2\n",
        "n\n1\n2\n3\n6\n",
        "site,kg\nAll Saints Bay,40\nEast,35\nWest,60\n",
        "sex,length\nAll,31\nAll,33\nAll,64\n",
        "day,weather,kg\n1,average,31\n2,poor,33\n3,good,70\n4,average,12\n",
        "measure,value\nTotal length,31\nFork length,29\nGirth,14\n",
        "site,kg\nEast,40\nWest,35\nOuter Bay,\n",
        "site,region,kg\nEast,A,40\nWest,B,35\nOuter Bay Deep Water,Far West,\n",
    ],
)
def test_rows_that_only_resemble_totals_or_notes_are_data(text):
    assert (len(table(text)), table(text).notes) == (text.count("\n") - 1, [])


def test_a_total_with_a_name_of_its_own_is_known_by_its_sum_and_can_be_kept():
    text = "zone,catch,cpue\nEast,412,3.1\nWest,388,2.2\nNorth,97,4\nSouth Australia,897,2.8\n"
    assert table(text).notes == ["Left out as not data: row 5 (a total)."]
    assert table(text, keep_rows="5").numbers("catch") == [412, 388, 97, 897]
    assert table(text, skip_rows="2-3", keep_rows=5).numbers("catch") == [97, 897]


def test_a_total_that_holds_withheld_catches_is_left_out_and_one_that_is_no_sum_is_named():
    assert table("year,zone,t\n2001,A,5\n2001,B,\n2001,Total,7\n2002,A,6\n2002,B,2\n2002,Total,8\n").numbers("t") == [
        5,
        None,
        6,
        2,
    ]
    odd = table("year,closure,t\n2001,Part,50\n2002,Total,2\n2003,Part,60\n2004,None,70\n")
    assert len(odd) == 4
    assert "closure is 'Total' in row 3" in odd.notes[0]


def test_totals_that_are_asked_for_are_data():
    text = "year,zone,t\n2001,A,5\n2001,B,2\n2001,Total,7\n2002,A,6\n2002,B,2\n2002,Total,8\n"
    assert len(table(text, where="zone=total")) == 6


def test_a_header_of_two_rows_gives_each_zone_its_catch_and_days():
    text = "year,East,,West,\n,catch,days,catch,days\n2001,10,1,20,2\n2002,30,3,40,4\n"
    assert table(text).columns == ["year", "east_catch", "east_days", "west_catch", "west_days"]
    zone, catch, days = columns(text, "zone", "catch", "days")
    assert (list(zone.categories), catch.values.tolist(), days.values.tolist()) == (
        ["East", "West"],
        [10, 20, 30, 40],
        [1, 2, 3, 4],
    )


@pytest.mark.parametrize(
    "text",
    [
        "| site | kg |\n|---|---|\n| Port Lincoln | 4.5 |\n| Coffin Bay | 12 |\n",
        "site            kg\n------------  ----\nPort Lincoln   4.5\nCoffin Bay      12\n",
        '"site" "kg"\n"Port Lincoln" 4.5\n"Coffin Bay" 12\n',
        "site,kg\nPort Lincoln,4.5\nsite,kg\nCoffin Bay,12\n",
    ],
)
def test_tables_that_were_printed_are_read(text):
    assert (table(text).texts("site"), table(text).numbers("kg")) == (["Port Lincoln", "Coffin Bay"], [4.5, 12])


@pytest.mark.parametrize(
    "text", ["total length\n31 mm\n33 mm\n", "catch kg\n1 234\n2 345\n", "date caught\n2 March 2001\n3 March 2001\n"]
)
def test_spaces_within_one_value_do_not_part_it(text):
    assert len(table(text).columns) == 1


def test_names_above_blocks_of_rows_become_a_column():
    read = table("year,t\nEast,\n2001,5\n2002,6\nWest,\n2001,7\n2002,9\n")
    assert (read.texts("section"), read.numbers("t")) == (["East", "East", "West", "West"], [5, 6, 7, 9])


def test_a_header_can_be_named_or_absent_and_cells_filled_down():
    assert table("1,2\n3,4\n", header_row=0).numbers("column b") == [2, 4]
    assert table("a,b\nc,d\n3,4\n", header_row=2).columns == ["c", "d"]
    assert table("year,t\n2001,5\n,6\n2002,7\n", fill_down="year").years("year") == [2001, 2001, 2002]


@pytest.mark.parametrize(
    ("heading", "unit", "multiplier"),
    [
        ("Catch ('000 kg)", "kg", 1e3), ("Landings (000s t)", "t", 1e3), ("catch_1000t", "t", 1e3),
        ("Catch, thousand tonnes", "t", 1e3), ("Catch (10^3 t)", "t", 1e3), ("Catch (×10³ lbs)", "lb", 1e3),
        ("Catch (million pounds)", "lb", 1e6), ("Catch (100 kg)", "kg", 100), ("CatchKg", "kg", 1),
        ("catch (kt)", "kt", 1), ("Boxes (25.0 kg)", "kg", 25),
        ("Catch 2000", None, 1), ("Catch in tonnes", "t", 1), ("CPUE (kg/1000 hooks)", "kg", 1),
        ("Catch (1,000,000 g)", "g", 1e6),
    ],
)  # fmt: skip
def test_a_heading_states_its_unit(heading, unit, multiplier):
    assert (stated_unit(heading).name, stated_unit(heading).multiplier) == (unit, multiplier)


@pytest.mark.parametrize(
    ("heading", "unit", "factor"),
    [
        ("Effort", "day", 1), ("Boat days", "day", 1), ("fisherdays", "fisher-day", 1),
        ("Hours (0.125 days)", "day", 0.125), ("Effort ('000 days)", "day", 1000),
        ("minutes", "hour", 1 / 60), ("Hooks", "1000 hook", 0.001), ("Hours", "day", None), ("kWdays", "day", None),
        ("Boat days", "fisher-day", None), ("Hook hours", "hour", None), ("Effort", "1000 hook", 1),
    ],
)  # fmt: skip
def test_effort_is_converted_only_between_like_units(heading, unit, factor):
    assert effort_factor(heading, unit) == factor


def test_units_in_cells_are_converted_or_refused():
    assert table("a,catch (kg)\nx,1.5 t\ny,200 kg\nz,7\n").numbers("catch") == [1500, 200, 7]
    assert table("a,catch\nx,0.5 kg\ny,1000 kg\n").numbers("catch") == [0.5, 1000]
    assert table("a,catch\nx,1000 kg\ny,0.5 kg\n").numbers("catch") == [1000, 0.5]
    assert table("a,catch\n,1000 kg\ny,5\n").heading("catch") == "catch (1000 kg)"
    for cells, cause in (
        ("1.5 t\ny,3 cm", "cannot be converted"),
        ("$1\ny,€2", "mixes"),
        ("1 t\ny,2 kg\nz,3", "no unit"),
    ):
        with pytest.raises(InputError, match=cause):
            table(f"a,b\nx,{cells}\n").numbers("b")


@pytest.mark.parametrize(
    ("choice", "values"), [("missing", [7, None]), ("zero", [7, 0]), ("half", [7, 2.5]), (3, [7, 3])]
)
def test_a_withheld_figure_gets_a_choice(choice, values):
    text = "year,t\n2001,7\n2002,<5\n"
    with pytest.raises(InputError, match=r"row 3, column t: .*withheld figure.*--withheld"):
        table(text).numbers("t")
    read = table(text, withheld=choice)
    assert (read.numbers("t"), read.notes_on(["t"])[0][:21]) == (values, "In t, '<5' is taken a")
    assert columns(text, "t", withheld="drop")[0].values.tolist() == [7]


def test_a_code_for_a_missing_value_gets_a_choice():
    text = "age,anomaly,length\n2,1,31\n-9,-9,999\n"
    age, anomaly, length = columns(text, "age", "anomaly", "length")
    assert (str(age.values[1]), anomaly.values[1], length.values[1]) == ("nan", -9, 999)
    assert "−9 is taken as a code" in age.caution
    assert "--missing 999" in length.caution
    assert columns(text, "age", missing="none")[0].values[1] == -9
    assert str(columns(text, "length", missing=999)[0].values[1]) == "nan"


def test_the_decimal_mark_and_the_order_of_dates_can_be_given():
    assert table("a;b\n1;1,234\n", decimal="comma").numbers("b") == [1.234]
    assert table("a;b\n1;1,234\n", decimal="point").numbers("b") == [1234]
    assert table("a,b\n1,2/3/2001\n", date_order="month-first").months("b") == [12 * 2001 + 1]
    assert table("a,b\n1,2001-09-03\n1,20/03/2001\n", date_order="swapped").months("b") == [12 * 2001 + 2] * 2


@pytest.mark.parametrize("encoding", ["cp1252", "mac_roman", "cp850"])
def test_a_western_code_page_is_recognised(tmp_path, encoding):
    (tmp_path / "a.csv").write_bytes("site,n\nCôte Dorée,1\nÉtang,2\nMüritz,3\n".encode(encoding))
    assert read_table(tmp_path / "a.csv").texts("site") == ["Côte Dorée", "Étang", "Müritz"]


def test_another_encoding_is_doubted_and_can_be_named(tmp_path):
    (tmp_path / "a.csv").write_bytes("site,n\n東京,1\n".encode("cp932"))
    assert "--encoding" in read_table(tmp_path / "a.csv").notes[0]
    assert read_table(tmp_path / "a.csv", options=ReadOptions(encoding="shift-jis")).texts("site") == ["東京"]


def workbook(path, sheets, merged=()):
    book = book_of(sheets)
    for sheet in book:
        for cells in merged:
            sheet.merge_cells(cells)
    book.save(path)
    return path


def test_sheets_with_the_same_columns_are_joined_if_they_are_years_and_otherwise_on_request(tmp_path):
    first, second = [["zone", "t"], ["A", 1]], [["zone", "t"], ["A", 2], ["B", "two"]]
    years = read_table(workbook(tmp_path / "a.xlsx", {"Notes": [["Read me"]], "2001": first, "2002": second}))
    assert years.years("year") == [2001, 2002, 2002]
    with pytest.raises(InputError, match="row 3 of sheet 2002, column t"):
        years.numbers("t")
    path = workbook(tmp_path / "b.xlsx", {"Whiting": first, "Snapper": second})
    assert (len(read_table(path)), read_table(path).notes[0][:45]) == (
        1,
        "Only sheet Whiting is read, and not Snapper. ",
    )
    assert read_table(path, options=ReadOptions(sheet="all")).texts("sheet") == ["Whiting", "Snapper", "Snapper"]
    assert len(read_table(path, options=ReadOptions(sheet="snapper"))) == 2
    with pytest.raises(InputError, match="did you mean 'Snapper'"):
        read_table(path, options=ReadOptions(sheet="Snaper"))


def test_a_merged_name_holds_for_each_row_and_a_merged_amount_counts_once(tmp_path):
    rows = [["gear", "days", "kg"], ["net", 4, 10], [None, None, 25], ["line", 2, 7]]
    read = read_table(workbook(tmp_path / "a.xlsx", {"Log": rows}, ["A2:A3", "B2:B3"]))
    assert (read.texts("gear"), read.amounts("days")) == (["net", "net", "line"], [4, 0, 2])


YEARS = "year,catch\n2001,120\n2002,150\n2003,110\n2004,90\n2005,130\n"
ZONE_ROWS = "zone,catch\nA,120\nB,150\nC,110\nD,90\nE,130\n"


@pytest.mark.parametrize(
    "text",
    [
        YEARS + "合計,600\n平均,120\n",
        YEARS + "TAC 2006,400\n% change,44\n",
        YEARS + "2001-05,120\n",
        YEARS + ",120\n",
        ZONE_ROWS + "Mean,120\nSD,22.4\nMax,150\nn,5\n",
        ZONE_ROWS + "Total (incl. confidential),655\n",
        "zone,catch\nA,120\nB,150\nof which trawl,60\nC,110\nD,90\nE,130\n",
        "zone,catch\nA,120\nB,150\nNorth coast,270\nC,110\nD,90\nE,130\nSouth coast,330\nState,600\n",
        "year,catch\n2001,120 F\n2002,150 (p)\n2003,110\n2004,90\n2005,130\n",
    ],
)
def test_summaries_and_marks_of_other_kinds_leave_the_five_catches(text):
    assert table(text).numbers("catch") == [120, 150, 110, 90, 130]


@pytest.mark.parametrize(
    "text",
    [
        "zone,catch\nNW,410\nNE,220\nSW,350\nSE,975\n",
        "zone,catch\nMean Point,10\nB,20\nC,35\nMax,15\n",
        "date,kg,vessel\n2001-03-02,100,Anna\n2001-04-15,200,Berta\n2001-05-20,300,Total\n",
        "zone,catch\nA,10\nB,20\nC,30\nAll Saints,60\n",
    ],
)
def test_no_row_is_left_out_for_its_name_alone_or_for_a_small_coincidence(text):
    assert len(table(text)) == text.count("\n") - 1


def test_a_name_that_is_the_sum_of_the_others_in_every_year_is_a_subtotal():
    rows = [
        (year, *row) for year in range(2001, 2005) for row in (("E", year % 97), ("W", 55), ("E+W", year % 97 + 55))
    ]
    assert set(table(text_of([("year", "zone", "catch"), *rows])).texts("zone")) == {"E", "W"}


def test_a_copy_or_a_total_of_the_sheets_of_years_is_not_added_to_them(tmp_path):
    sheets = dict.fromkeys(["Log 2001", "Log 2002", "Copy of Log 2001", "All 2001-2002"], (["zone", "t"], ["A", 1]))
    assert read_table(workbook(tmp_path / "a.xlsx", sheets)).layout.sheets == ["Log 2001", "Log 2002"]
    titled = {"2001": [["Catch in kg"], [], *sheets["Log 2001"]], "2002": [["In tonnes"], [], *sheets["Log 2001"]]}
    with pytest.raises(InputError, match="the titles give different units"):
        read_table(workbook(tmp_path / "b.xlsx", titled))
