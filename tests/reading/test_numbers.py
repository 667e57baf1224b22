import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from whitsim.errors import InputError


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("+12", 12), ("−3.5", -3.5), (".5", 0.5), ("0,125", 0.125), ("1234,567", 1234.567),
        ("4E-05", 0.00004), ("1,5e-05", 0.000015), ("1.175e3", 1175),
        ("1,234.5", 1234.5), ("1.234,5", 1234.5), ("3,712,000", 3712000), ("3.712.000", 3712000),
        ("1 234", 1234), ("1\u202f234,5", 1234.5), ("1'234.5", 1234.5), ("12%", 0.12), ("0,7 %", 0.007),
    ],
)  # fmt: skip
def test_a_number_with_one_reading_needs_no_evidence(column_of, text, number):
    assert column_of(text).numbers("value") == [number]


@pytest.mark.parametrize(
    "text",
    ["nan", "inf", "1e999", "1_000", "12 34", "1,23,4", "1.2.3", "1,234 567", "12 boxes", "7g", "<5", "1-2", "e"],
)
def test_what_is_not_a_finite_number_is_refused(table_of, text):
    with pytest.raises(InputError, match=r"row 3, column b: .* a number"):
        table_of(f'a,b\n1,2\n1,"{text}"\n').numbers("b")


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("a,b\n1,1.175\n", 1.175),
        ("a;b\n0,5;1,175\n", 1.175),
        ("a;b\n0,5;1.175\n", 1175),
        ("a;b\n0.5;1,175\n", 1175),
        ("a\tb\n0.5\t1.175\n", 1.175),
        ('a,b\n1,"1,175"\n2,"2,000,000"\n', 1175),
        ('a,b\n"1,2",1.175\nall,2\n', 1.175),
        ("a;b\n09.1995;1,175\n10.1995;2,5\n", 1.175),
    ],
)
def test_the_rest_of_the_file_settles_a_number_with_two_readings(table_of, text, number):
    assert table_of(text, ["a", "b"]).numbers("b")[0] == number


@pytest.mark.parametrize(
    "text",
    [
        'a,b\n1,"1,234"\n',
        "a;b\n1;1,234\n",
        "a\tb\n1\t1.234\n",
        "a;b;c\n0.5;1,234;0,5\n",
        'a,b\n"0,5",1.234\n',
        "a;b\n1,2;1.234\nall;5\n",
        "a;b\n09.1995;1,234\n",
    ],
)
def test_a_number_that_nothing_settles_is_refused_with_the_remedy(table_of, text):
    with pytest.raises(InputError, match=r"row 2, column b: .* is ambiguous.*\(1234\).*\(1[.,]2340\)"):
        table_of(text, ["a", "b"]).numbers("b")


def test_a_column_with_both_decimal_marks_is_refused(column_of):
    with pytest.raises(InputError, match=r"row 3, column value: '12,34' and other numbers .* disagree"):
        column_of("1,234.5", "12,34").numbers("value")


def test_whole_numbers_may_be_written_with_decimals(column_of):
    integers = column_of("1995", "3.0", "1e3").integers("value")
    assert integers == [1995, 3, 1000]
    assert {type(each) for each in integers} == {int}


@pytest.mark.parametrize(("text", "message"), [("3.5", "not a whole number"), ("1e20", "too large")])
def test_a_whole_number_is_never_rounded(column_of, text, message):
    with pytest.raises(InputError, match=message):
        column_of(text).integers("value")


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.floats(allow_nan=False, allow_infinity=False)), st.sampled_from(["", "x,NA\n"]))
def test_a_comma_file_keeps_every_digit(table_of, numbers, last_row):
    table = table_of("a,b\n" + "".join(f"x,{number!r}\n" for number in numbers) + last_row, ["a", "b"])
    assert table.numbers("b")[: len(numbers)] == numbers


@settings(derandomize=True, max_examples=200, deadline=None)
@given(
    wholes=st.lists(st.integers(-(10**7), 10**7), min_size=1, max_size=3),
    decimals=st.integers(0, 4),
    marks=st.sampled_from([(",", "."), (".", ","), (" ", ","), ("'", "."), ("", ","), ("", ".")]),
)
def test_a_number_in_any_locale_is_read_rightly_or_called_ambiguous(column_of, wholes, decimals, marks):
    numbers = [whole / 10**decimals for whole in wholes]
    locale = str.maketrans(dict(zip(",.", marks, strict=True)))
    try:
        outcome = column_of(*(f"{each:,.{decimals}f}".translate(locale) for each in numbers)).numbers("value")
    except InputError as error:
        outcome = error.cause
    assert outcome == numbers or (decimals in (0, 3) and "is ambiguous" in outcome)
