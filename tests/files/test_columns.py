import numpy as np
import pytest

from whitsim.analysis.methods import ANALYSES
from whitsim.errors import InputError
from whitsim.files.observations.columns import column_named, read_columns
from whitsim.model.calendar import month_of
from whitsim.reading.clipboard import pasted_grid, pasted_options


def paste_columns(text):
    return read_columns(pasted_grid(text), options=pasted_options(text))


def test_a_file_gives_numbers_names_and_times(tmp_path):
    text = "Landings\n\nYear;Catch (t);Sex\n1995;1,5;F\n1996;NA;female\n1998;2,25;m\n"
    (tmp_path / "landings.csv").write_text(text, encoding="utf-16")
    columns = read_columns(tmp_path / "landings.csv")
    catch, sex = (column_named(columns, name, "") for name in ("CATCH", "sex"))
    np.testing.assert_array_equal(catch.values, [1.5, np.nan, 2.25])
    assert (catch.name, catch.step, catch.times.tolist()) == ("Catch (t)", "year", [1995, 1996, 1998])
    assert (sex.categories, sex.values.tolist()) == (("female", "male"), [0, 0, 1])


@pytest.mark.parametrize(
    ("text", "step", "times"),
    [
        ("month,y\nSep-95,1\n1995-11,2", "month", [month_of(1995, 9), month_of(1995, 11)]),
        ("year,month,y\n1995,9,1\n1995,Nov,2", "month", [month_of(1995, 9), month_of(1995, 11)]),
        ("when,y\n30/09/1995,1\n1/11/1995,2", "month", [month_of(1995, 9), month_of(1995, 11)]),
        ("date,y\n1995-07-01,1\n1997-07-01,2", "year", [1995, 1997]),
        ("season,y\n2000-01,1\n2001/02,2", "year", [2000, 2001]),
        ("month,y\n1,1\n2,2", None, None),
    ],
)
def test_times_are_found_however_they_are_written(text, step, times):
    y = paste_columns(text)[-1]
    assert (y.step, None if y.times is None else y.times.tolist()) == (step, times)


def test_a_fault_stops_only_an_analysis_that_needs_its_column():
    _, good, bad = paste_columns("year\tgood\tbad\n1995\t1\t4\n\t2\t1o\n1997\t6\t5\n")
    assert ANALYSES["describe"].run({"y": [good]}).figures["mean"] == 3
    with pytest.raises(InputError, match="row 3, column bad: '1o' is not a number"):
        ANALYSES["describe"].run({"y": [bad]})
    assert "bad is taken as text" in ANALYSES["frequency"].run({"y": [bad]}).cautions[0]
    with pytest.raises(InputError, match="row 3, column year: the time is missing"):
        ANALYSES["autocorrelation"].run({"y": [good]})


@pytest.mark.parametrize(
    "text", ["4\r\n5\r\n", "1\t4\n2\t5\n", "1,4\t4\n2\t5", "net\t4\nline\t5\n", "1995-01\t4\n1995-02\t5"]
)
def test_cells_pasted_without_names_lose_no_row(text):
    assert paste_columns(text)[-1].values.tolist() == [4, 5]


def test_a_pasted_column_keeps_its_decimal_commas_and_its_empty_cells():
    (column,) = paste_columns("1,5\n\n2,5\n")
    np.testing.assert_array_equal(column.values, [1.5, np.nan, 2.5])


def test_nan_is_missing_and_names_that_look_alike_are_pointed_out():
    gear, catch = paste_columns("gear,catch\nnet,NaN\nNet.,2\n")
    assert np.isnan(catch.values).tolist() == [True, False]
    assert "both 'net' and 'Net.'" in gear.caution


def test_doubts_about_the_reading_reach_the_finding():
    assert "Empty rows (1)" in ANALYSES["describe"].run({"y": paste_columns("y\n1\n\n2\n")}).cautions[0]
    assert "taken as the column names" in paste_columns("net,4\nline,5\nrod,6")[1].caution
