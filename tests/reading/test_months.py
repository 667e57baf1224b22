import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from whitsim.errors import InputError

SEPTEMBER_1995 = 12 * 1995 + 8


@pytest.mark.parametrize(
    "text",
    [
        "1995-09", "1995/9", "1995–09", "1995M09", "199509", "09/1995", "9.1995", "1995 Sep",
        "Sep-95", "SEP95", "Sept. 1995", "September 1995", "1-Sep-95", "1st September 1995", "Sep 1, 1995",
        "1995-09-30", "19950901", "1995-09-01 00:00:00", "1995-09-01T09:30:00+09:30",
        "15/09/1995", "9/15/95", "15.09.1995", "15-09-95", "9/9/1995", "9/15/1995 12:00 AM", "34943",
    ],
)  # fmt: skip
def test_a_month_has_many_spellings(column_of, text):
    assert column_of(text).months("value") == [SEPTEMBER_1995]


@pytest.mark.parametrize(
    "text",
    ["1995", "9", "1995-13", "1995-96", "1995.1", "1995-02-30", "31/31/1995", "Sep", "01-Sep", "Sap-95",
     "13-07-01", "150901", "34944", "spring"],
)  # fmt: skip
def test_what_is_not_surely_a_month_is_refused(column_of, text):
    with pytest.raises(InputError, match=r"row 2, column value: .* is not a month"):
        column_of(text).months("value")


def test_two_digit_years_run_from_1950_to_2049(column_of):
    assert column_of("Jan-50", "Jan-00", "Jan-49").months("value") == [12 * 1950, 12 * 2000, 12 * 2049]


@pytest.mark.parametrize(
    "dates",
    [("1/09/1995", "1/10/1995"), ("9/1/1995", "10/1/1995"), ("2/9/95", "25/10/95"), ("9/2/95", "10/25/95")],
)
def test_the_column_settles_the_order_of_day_and_month(column_of, dates):
    assert column_of(*dates).months("value") == [SEPTEMBER_1995, SEPTEMBER_1995 + 1]


def test_another_column_of_dates_settles_the_order(table_of):
    assert table_of("released,caught\n2/9/1995,25/3/1996\n").months("released") == [SEPTEMBER_1995]


@pytest.mark.parametrize("others", [(), ("1/09/1996",), ("2/10/1995",)])
def test_an_order_that_nothing_settles_is_refused_with_both_readings(column_of, others):
    with pytest.raises(InputError, match="September 1995 or in January 1995; write the year first"):
        column_of("1/09/1995", *others).months("value")


def test_a_column_with_both_orders_is_refused(column_of):
    with pytest.raises(InputError, match="some dates have the day first and others the month first"):
        column_of("25/09/1995", "09/25/1995").months("value")


@settings(derandomize=True, max_examples=100, deadline=None)
@given(
    dates=st.lists(st.dates(datetime.date(1950, 1, 1), datetime.date(2049, 12, 31)), max_size=5),
    form=st.sampled_from(["%Y-%m", "%Y-%m-%d", "%b-%y", "%d %B %Y", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%y"]),
)
def test_dates_that_show_their_order_are_read_in_any_form(column_of, dates, form):
    dates = [*dates, datetime.date(1995, 9, 25)]
    months = column_of(*(date.strftime(form) for date in dates)).months("value")
    assert months == [12 * date.year + date.month - 1 for date in dates]
