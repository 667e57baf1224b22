import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from whitsim.presentation.formatting import (
    format_change,
    format_correlation,
    format_exact,
    format_number,
    format_percent,
    round_significant,
)


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (format_number(1243.4), "1,243"),
        (format_number(-45.21), "−45.2"),
        (format_number(5.0), "5"),
        (format_number(100.0), "100"),
        (format_number(99.96), "100"),
        (format_number(0.03124), "0.0312"),
        (format_number(3.1e-7), "3.1e-07"),
        (format_number(-0.0), "0"),
        (format_number(math.nan), "–"),
        (format_exact(1240.5), "1,240.5"),
        (format_percent(0.5), "50%"),
        (format_percent(0.5, 1), "50.0%"),
        (format_percent(1.0), "100%"),
        (format_percent(-0.1234), "−12.3%"),
        (format_percent(0.0001), "< 0.1%"),
        (format_percent(0.9999), "> 99.9%"),
        (format_change(0.03), "+3.0%"),
        (format_change(-0.0004), "−0.04%"),
        (format_change(1e-6), "under 0.01%"),
        (format_change(0.0), "no change"),
        (format_correlation(0.999), "0.99"),
    ],
)
def test_numbers_are_written_as_people_write_them(written, expected):
    assert written == expected


@given(st.floats(-1e20, 1e20, allow_subnormal=False), st.integers(2, 10))
def test_a_written_number_reads_back_to_its_figures(value, figures):
    read = float(format_number(value, figures).replace(",", "").replace("−", "-"))
    assert abs(read - value) <= 0.51 * 10 ** (1 - figures) * abs(value)


def test_rounding_sheds_the_error_of_arithmetic():
    assert round_significant(3 * 1.1) == 3.3
