import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from whitsim.errors import InputError

EXPECTED = ["from_cell", "name", "share"]
LAYOUTS = {
    "commas": "from_cell,name,share\n1,East reef,0.6\n2,West,0.4\n",
    "semicolons": "from_cell;name;share\n1;East reef;0,6\n2;West;0,4",
    "tabs": "from_cell\tname\tshare\n1\tEast reef\t0.6\n2\tWest\t0.4\n",
    "declared delimiter": "sep=|\nfrom_cell|name|share\n1|East reef|0.6\n2|West|0.4\n",
    "quoted": '"from_cell" , "name" , "share"\n"1" , "East\nreef" , "0,6"\n"2","West","0,4"\n',
    "untidy": " From Cell ,NAME,Share\u200b\n 1 ,East \u00a0reef ,0.6\n2, West,0.4 \n",
    "title": "Movement, by cell; draft\n\nfrom-cell,name,share\n1,East reef,0.6\n2,West,0.4\n",
    "title that is a name": "Share;;\nfrom_cell;name;share\n1;East reef;0,6\n2;West;0,4\n",
    "comment": "# one, two, three, four\nfrom_cell,name,share\n1,East reef,0.6\n2,West,0.4\n",
    "empty rows and columns": ",,,,\n,from_cell,,name,share\n,1,,East reef,0.6\n , ,\n\n,2,,West,0.4\n,,,,\n",
    "trailing commas": "from_cell,name,share\n1,East reef,0.6,\n2,West,0.4,\n",
}


@pytest.mark.parametrize("expected", [EXPECTED, ["share"], []], ids=["all known", "one known", "none known"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_table(table_of, layout, expected):
    table = table_of(LAYOUTS[layout], expected)
    assert table.columns == EXPECTED
    assert len(table) == 2
    assert table.integers("from_cell") == [1, 2]
    assert table.texts("name") == ["East reef", "West"]
    assert table.numbers("share") == [0.6, 0.4]


@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    rows=st.lists(st.tuples(st.from_regex(r'[xé][xé,;"]{0,5}', fullmatch=True), st.integers(-9999, 9999))),
    delimiter=st.sampled_from(",;\t"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    title=st.sampled_from([[], [["Catch, by name"], []]]),
)
def test_what_a_csv_writer_saves_is_read_back(table_of, rows, delimiter, encoding, title):
    rows = [(name.replace("éé", "é"), count) for name, count in rows]
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows([*title, ["name", "count"], *rows])
    table = table_of(text.getvalue(), ["name", "count"], encoding)
    assert list(zip(table.texts("name"), table.integers("count"), strict=True)) == rows


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.text('ab10,;\t"\n .-/#%e', max_size=40))
def test_any_text_is_read_whole_or_refused_by_name(table_of, text):
    try:
        table = table_of(text, ["a"])
        lengths = {len(get(name)) for name in table.columns for get in (table.texts, table.numbers)}
        outcome = lengths == {len(table)}
    except InputError as error:
        outcome = "table.csv" in error.place
    assert outcome


def test_places_count_the_rows_that_the_user_sees(table_of):
    table = table_of("sep=;\nTitle\n\na;b\n1;2\n\n3;x\n4;x\n", ["a", "b"])
    assert table.place(0).endswith("table.csv, row 5")
    with pytest.raises(InputError, match=r"table\.csv, row 7, column b: 'x' is not a number"):
        table.numbers("b")


def test_a_header_alone_is_an_empty_table(table_of):
    table = table_of("a,b\n", ["a", "b"])
    assert (table.columns, len(table), table.numbers("a"), table.months("b")) == (["a", "b"], 0, [], [])


def test_a_short_row_ends_in_missing_values(table_of):
    assert table_of("a,b,c\n1,2\n3,4,5\n").numbers("c") == [None, 5]


def test_a_lone_column_keeps_its_decimal_commas(table_of):
    assert table_of("length\n31,5\n28\n30,25\n", ["length"]).numbers("length") == [31.5, 28, 30.25]


def test_a_header_may_start_like_a_comment(table_of):
    assert table_of("# of fish,sex\n3,F\n").columns == ["#_of_fish", "sex"]


def test_a_year_in_the_title_is_not_taken_for_a_value(table_of):
    assert table_of("Survey, 1995\nage,length\n2,310\n", ["age"]).numbers("length") == [310]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the table is empty"),
        (" \n\n", "the table is empty"),
        ("1,2\n3,4\n", "the columns have no names"),
        ("a,b,A \n1,2,3\n", "row 1: two columns are named 'a'"),
        ("a,b\n1,2\n1,0,6\n", "row 3: '6' is in column C, which has no name; .* write 1,5 as 1.5"),
        ("a,b,c\n1,2,\n1,0,6,\n", "row 3: the row has more commas"),
        ("a;;b\n1;0;2\n", "row 2: '0' is in column B, which has no name"),
        ('a,b\n1,2\n3,"East\n4,West\n', "row 3: a quotation mark"),
        ("1,x\n2,y\na,b\n", "row 1: there are values above the column names in row 3"),
        ("ant,1\na,b\ncod,2\n", "row 1: there are values above the column names in row 2"),
    ],
)
def test_a_broken_layout_is_refused_with_its_cause(table_of, text, message):
    with pytest.raises(InputError, match=message):
        table_of(text, ["a", "b"])


def test_a_row_of_values_is_not_taken_for_a_header_that_lacks_a_name(table_of):
    table = table_of(",sex,length\n1,F,310\n2,M,295\n")
    assert (table.columns, table.numbers("length")) == (["row", "sex", "length"], [310, 295])


@pytest.mark.parametrize(
    ("first", "rest", "count", "message"),
    [
        ("a\n", "1\n", 1_000_000, "1,000,001 rows, over the limit of 1,000,000"),
        ("a", ",b", 1_000, "1,001 columns, over the limit of 1,000"),
        ("a" + ",b" * 999 + "\n", "1\n", 10_000, "cells, over the limit of 10,000,000"),
    ],
    ids=["rows", "columns", "cells"],
)
def test_a_table_over_a_limit_is_refused(table_of, first, rest, count, message):
    with pytest.raises(InputError, match=message):
        table_of(first + rest * count, ["a"])


def test_empty_rows_at_the_end_do_not_count_towards_the_limit(table_of):
    assert len(table_of("a,b\n1,2\n" + ",\n" * 1_048_574)) == 1
