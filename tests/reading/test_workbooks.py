import datetime
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from tests.support.workbooks import book_of
from whitsim.errors import InputError
from whitsim.reading import read_grid, read_sheets, read_table

# Saved by LibreOffice. Each effort workbook holds EFFORT, and each error workbook has =1/0 in cell B2.
SAMPLES = Path(__file__).parent / "samples"
EFFORT = [
    ["Effort by month"],
    [],
    [None, "Month", "Cell", "Effort"],
    [None, datetime.date(1995, 9, 1), 3, 1.175],
    [None, "Oct-95", "4", None],
]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


@pytest.mark.parametrize("ending", ["xlsx", "xls", "ods"])
def test_every_kind_of_workbook_gives_the_same_table(path, ending):
    book_of({"effort": EFFORT}).save(path)
    source = path if ending == "xlsx" else SAMPLES / f"effort.{ending}"
    table = read_table(source, ["month", "cell", "effort"])
    assert table.months("month") == [12 * 1995 + 8, 12 * 1995 + 9]
    assert table.texts("cell") == ["3", "4"]
    assert table.integers("cell") == [3, 4]
    assert table.numbers("effort") == [1.175, None]
    assert table.place(1, "cell") == f"{source}, sheet effort, row 5, column cell"


def test_dates_counted_from_1904_are_the_same_dates(path):
    book = book_of({"effort": EFFORT})
    book.epoch = CALENDAR_MAC_1904
    book.save(path)
    assert read_table(path, ["month"]).month(0, "month") == 12 * 1995 + 8


def test_true_and_dates_are_not_numbers(path):
    book_of({"a": [["flag", "date"], [1, 2], [True, datetime.date(1995, 9, 1)]]}).save(path)
    table = read_table(path, [])
    assert table.flags("flag") == [True, True]
    for column in table.columns:
        with pytest.raises(InputError, match=r"row 3, .* is not a number"):
            table.numbers(column)


def test_sheets_are_found_by_tidied_name_and_empty_ones_left_out(path):
    book_of({"Sheet1": [], "Age Samples": [["a"], [1]], "effort": EFFORT}).save(path)
    assert list(read_sheets(path)) == ["age_samples", "effort"]
    assert read_grid(path).name == f"{path}, sheet Age Samples"


def test_a_hidden_sheet_is_not_the_first(path):
    book = book_of({"old": [["a"], [1]], "effort": EFFORT})
    book["old"].sheet_state = "hidden"
    book.save(path)
    assert read_grid(path).name.endswith("sheet effort")


def test_two_sheets_of_one_name_are_refused(path):
    book_of({"age samples": [["a"]], "Age-Samples": [["a"]]}).save(path)
    with pytest.raises(InputError, match="two sheets are named 'age_samples'"):
        read_sheets(path)


def test_an_empty_workbook_is_refused(path):
    book_of({"Sheet1": []}).save(path)
    with pytest.raises(InputError, match="the workbook is empty"):
        read_grid(path)


@pytest.mark.parametrize(("cell", "message"), [("#DIV/0!", "error #DIV/0!"), ("=1+1", "has no result yet")])
def test_a_failed_formula_is_not_a_missing_value(path, cell, message):
    book_of({"first": [["a"]], "second": [["a", "b"], [1, 2], [None, cell]]}).save(path)
    with pytest.raises(InputError, match=f"sheet second, row 3, column b: .*{message}"):
        read_table(read_sheets(path)["second"], []).numbers("b")


@pytest.mark.parametrize(("ending", "message"), [("xls", "cell B2 .* an error"), ("ods", "row 2, .*#DIV/0!")])
def test_an_error_cell_is_refused_in_other_kinds_of_workbook(ending, message):
    with pytest.raises(InputError, match=message):
        read_table(SAMPLES / f"error.{ending}", []).numbers("b")


def test_an_error_in_an_ods_workbook_is_placed_past_repeated_rows(tmp_path):
    with zipfile.ZipFile(SAMPLES / "error.ods") as old, zipfile.ZipFile(tmp_path / "moved.ods", "w") as new:
        for name in old.namelist():
            content = old.read(name)
            if name == "content.xml":
                before, start, after = content.partition(b'<table:table-cell office:value-type="float"')
                gap = b'</table:table-row><table:table-row table:number-rows-repeated="3"><table:table-cell/>'
                content = before + b"<table:table-cell/>" + gap + b"</table:table-row><table:table-row>" + start + after
            new.writestr(name, content)
    with pytest.raises(InputError, match=r"row 6, column b: .*#DIV/0!"):
        read_table(tmp_path / "moved.ods", []).numbers("b")


def test_a_stray_value_in_the_far_corner_is_refused_before_it_fills_memory(path):
    book = book_of({"effort": EFFORT})
    book["effort"]["XFD1048576"] = 1
    book.save(path)
    with pytest.raises(InputError, match="sheet effort: the table has 1,048,576 rows"):
        read_grid(path)


def test_formatting_in_the_far_corner_does_no_harm(path):
    book = book_of({"effort": EFFORT})
    book["effort"]["XFD1048576"].number_format = "0.00"
    book.save(path)
    assert len(read_table(path, ["month"])) == 2


def test_a_workbook_that_unpacks_past_the_limit_is_refused(path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for part in range(251):
            archive.writestr(f"part{part}", bytes(1_000_000))
    with pytest.raises(InputError, match="unpacks to more than the limit of 250 MB"):
        read_sheets(path)


@pytest.mark.parametrize("ending", ["xls", "ods"])
def test_a_workbook_cut_short_is_refused_with_no_other_output(path, ending, capfd):
    path.write_bytes((SAMPLES / f"effort.{ending}").read_bytes()[:1500])
    with pytest.raises(InputError, match=r"book\.xlsx: the file cannot be opened as a workbook"):
        read_sheets(path)
    assert capfd.readouterr().err == ""


def test_text_under_a_workbook_name_is_a_table_but_has_no_sheets(path):
    path.write_text("a\tb\n1\t2\n")
    assert read_table(path, []).numbers("b") == [2]
    with pytest.raises(InputError, match="cannot be opened as a workbook"):
        read_sheets(path)


def test_importing_the_reader_loads_no_slow_library():
    code = "import sys, whitsim.reading; print({'pandas', 'python_calamine'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
