import re
from math import nan

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from whitsim.errors import InputError
from whitsim.reading import read_block, read_typed, write_number


@pytest.mark.parametrize(
    "text",
    [
        "1.5\t1200\n\t0.25\n",
        "1,5\t1.200\r\nNA\t0,25\r\n",
        "\ufeff1.5\t1,200\r-\t25%",
        "1,5;1\u00a0200\nn/a;0,25",
        '1.5,"1,200"\n,0.25',
        " 1.5 \t1.2E+03\n \t.25\n",
    ],
)
def test_a_block_reads_the_same_however_it_is_written(text):
    np.testing.assert_array_equal(read_block(text), [[1.5, 1200], [nan, 0.25]])


def test_a_lone_column_has_decimal_commas_and_keeps_its_empty_rows():
    np.testing.assert_array_equal(read_block("\n1,5\n\n2\n\n"), [[nan], [1.5], [nan], [2], [nan]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("7\t1,234", "row 1, column 2: '1,234' is ambiguous"),
        ("1.234", "'1.234' is ambiguous"),
        ("1,5\t2.5", "disagree on whether a comma or a point"),
        ("1\n#DIV/0!", "row 2, column 1: the cell shows the spreadsheet error"),
        ("1\t2\n3", "row 2: it has 1 of the 2 values"),
        ("July\n3", "'July' is not a number"),
        ('"1\t2', "quotation mark"),
        ("1e999", "too large"),
        ("", "no text to paste"),
        ("1\t" * 2000, "over the limit"),
    ],
    ids=lambda text: text[:20],
)
def test_a_doubtful_block_is_refused_with_its_cause(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read_block(text)


def test_a_typed_point_marks_decimals():
    assert (read_typed("1.234"), read_typed("1,234,567"), read_typed(" 0,5 ")) == (1.234, 1_234_567, 0.5)


@given(st.floats(allow_nan=False, allow_infinity=False))
@example(-123.456)
def test_a_written_number_reads_back_exactly(value):
    assert read_block(write_number(value))[0, 0] == value
