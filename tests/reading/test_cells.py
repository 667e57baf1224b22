import pytest

from whitsim.errors import InputError

GETTERS = ["texts", "numbers", "integers", "months", "flags", "sexes"]


@pytest.mark.parametrize("getter", GETTERS)
def test_missing_values_are_none(column_of, getter):
    assert getattr(column_of("", " ", "NA", "n/a", "N/A", "-"), getter)("value") == [None] * 6


@pytest.mark.parametrize("getter", GETTERS)
@pytest.mark.parametrize("error", ["#N/A", "#DIV/0!", "#REF!", "#NAME?", "#####", "Err:502"])
def test_a_spreadsheet_error_is_never_a_value(column_of, getter, error):
    with pytest.raises(InputError, match="row 2, column value: the cell shows the spreadsheet error"):
        getattr(column_of(error), getter)("value")


def test_text_stays_as_written(column_of):
    names = ["None", "nan", "007", "=A1", "<b>Bay</b>", "#3"]
    assert column_of(*names).texts("value") == names


def test_an_accent_is_the_same_however_it_was_typed(column_of):
    assert column_of("Baie\u0301", "Bai\u00e9").texts("value") == ["Baié", "Baié"]


def test_flags_have_many_spellings(column_of):
    assert column_of("TRUE", "Yes", "y", "1", "x").flags("value") == [True] * 5
    assert column_of("False", "NO", "n", "0").flags("value") == [False] * 4
    with pytest.raises(InputError, match="'maybe' is neither yes nor no"):
        column_of("maybe").flags("value")


def test_sexes_have_many_spellings(column_of):
    assert column_of("F", "f", "Female", "M", " MALE").sexes("value") == ["female"] * 3 + ["male"] * 2
    with pytest.raises(InputError, match="'1' is not a sex"):
        column_of("1").sexes("value")


def test_a_column_of_mixed_types_is_read_cell_by_cell(column_of):
    table = column_of("Four bays", "Jul-00", "0,45", "12", "yes", "")
    assert table.text(0, "value") == "Four bays"
    assert table.month(1, "value") == 12 * 2000 + 6
    assert table.number(2, "value") == 0.45
    assert table.integer(3, "value") == 12
    assert table.flag(4, "value") is True
    assert table.number(5, "value") is None
    with pytest.raises(InputError, match="row 2, column value: 'Four bays' is not a number"):
        table.number(0, "value")


def test_a_column_that_is_not_there_suggests_the_nearest(column_of):
    with pytest.raises(InputError, match="unknown column 'valeu'; did you mean 'value'"):
        column_of("1").numbers("valeu")
