import contextlib
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.cases import plain, run, varied
from whitsim.errors import InputError
from whitsim.model.indicators import Indicator, check_indicators, definitions, explained_series, variables_with
from whitsim.model.indicators.definitions import formula_variable, with_indicator, without_indicator
from whitsim.model.variables import BIOMASS, CATCH, CATCH_RATE, EGGS, EXPLOITATION_RATE, VARIABLES
from whitsim.records import validated

ALL = np.ones(4, dtype=bool)


@pytest.fixture(scope="module")
def outcome():
    return run(varied(3))


@pytest.fixture(scope="module")
def steady():
    """Effort is 500 days a month in each cell, and cell 1 is closed in 2002."""
    return run(plain(cells=4), {"kind": "closure", "cells": [1], "from": "2002-01", "to": "2002-12"})


def named(**formulas):
    return [Indicator(name=name, formula=formula) for name, formula in formulas.items()]


def series(outcome, formula, by="year", cells=ALL, **others):
    return explained_series(formula, named(**others), outcome, cells, by)


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("1 + 2 * 3 ^ 2", 19),
        ("= (1 + 2) × 3 ÷ 2 − .5", 4),
        ("2 ^ 3 ** 2", 512),
        ("-2^2 + +1e1", 6),
        ("LOG(exp(2)) + log10(1000) + sqrt(16) + abs(-1)", 10),
        ("(-2)^3", -8),
    ],
)
def test_arithmetic(steady, formula, value):
    values, reasons = series(steady, formula)
    assert (values.tolist(), reasons) == (pytest.approx([value] * 5), [])


@pytest.mark.parametrize("by", ["year", "month"])
def test_variables_are_added_up_before_the_formula_is_applied(outcome, by):
    cells, fleets = np.array([True, False, True, True]), np.array([True, True, False])
    rate = formula_variable("1000 * catch_t / effort", ()).series(outcome, cells, by, fleets)
    assert rate == pytest.approx(CATCH_RATE.series(outcome, cells, by, fleets))
    share = formula_variable("catch_t / biomass_t", ()).series(outcome, cells, by, fleets)
    assert share == pytest.approx(CATCH.series(outcome, cells, by, fleets) / BIOMASS.series(outcome, cells, by))


def test_a_formula_takes_the_shown_units_but_a_bare_name_keeps_its_own(steady, outcome):
    rate = EXPLOITATION_RATE.series(steady, ALL, "year")
    assert series(steady, "exploitation_rate + 0")[0] == pytest.approx(100 * rate)
    assert series(steady, "exploitation_rate")[0] == pytest.approx(rate)
    assert series(outcome, "1e9 * eggs")[0] == pytest.approx(EGGS.series(outcome, ALL, "year"), nan_ok=True)


@pytest.mark.parametrize(("by", "steps"), [("year", 1), ("month", 12)])
def test_lags_and_means_count_years_whatever_the_time_step_and_agree_with_pandas(outcome, by, steps):
    catch = pd.Series(CATCH.series(outcome, ALL, by))
    for formula, expected in {
        "lag(catch_t, 2)": catch.shift(2 * steps),
        "lag(catch_t, months=12)": catch.shift(steps),
        "moving_mean(catch_t, years=3)": catch.rolling(3 * steps).mean(),
        "cumulative_sum(lag(catch_t, 1))": catch.shift(steps).cumsum(),
        "moving_mean(catch_t, 100)": catch * np.nan,
    }.items():
        assert series(outcome, formula, by)[0] == pytest.approx(expected.to_numpy(), nan_ok=True)


@pytest.mark.parametrize(
    ("formula", "missing", "reason"),
    [
        ("1 / effort", [2], "1 / effort divides by zero in 2002."),
        ("effort ^ -1", [2], "effort ^ -1 divides by zero in 2002."),
        ("log(effort) ^ 0", [2], "log(effort) takes the log of zero or less in 2002."),
        ("sqrt(effort - 1)", [2], "root of a negative number in 2002."),
        ("(effort - 1) ^ 0.5", [2], "fractional power of a negative number in 2002."),
        ("2 * catch_rate_kg", [2], "catch_rate_kg has no value in 2002."),
        ("cumulative_sum(catch_rate_kg)", [2, 3, 4], "cannot go on past a missing value in 2002, 2003 and 2004."),
        ("lag(effort, 2)", [0, 1], "reaches back before the run in 2000 and 2001."),
        ("lag(effort, months=3)", [0, 1, 2, 3, 4], "counts months"),
        ("9**9**9", [0, 1, 2, 3, 4], "9^9^9 is too large throughout the run."),
    ],
)
def test_every_missing_value_has_its_reason(steady, formula, missing, reason):
    values, reasons = series(steady, formula, cells=np.arange(4) == 0)
    assert np.flatnonzero(np.isnan(values)).tolist() == missing
    assert reason in reasons[-1]


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("cach_t / 2", "did you mean 'catch_t'"),
        ("movingmean(catch_t, 2)", "did you mean 'moving_mean'"),
        ("__import__('os')", "has no meaning"),
        ("exec(catch_t)", "unknown function"),
        ("catch_t.__class__", "is not arithmetic"),
        ("...", "is not arithmetic"),
        ("catch_t // 2", "is not arithmetic"),
        ("catch_t if 1 else 2", "needs an operator"),
        ("2(catch_t)", "needs an operator"),
        ("catch_t ^", r"after the last \^"),
        ("1,000 * catch_t", "comma"),
        ("log(catch_t", "not closed"),
        ("log", "needs brackets"),
        ("lag(catch_t, -1)", "whole number"),
        ("lag(catch_t, 1.5)", "whole number"),
        ("moving_mean(catch_t, 99999999999999)", "at most 100 years"),
        ("1e999", "too large"),
        ("-" * 400 + "1", "deep"),
        ("(" * 240 + "1" + ")" * 240, "deep"),
        ("1+" * 9999 + "1", "longer than"),
        (" ", "empty"),
    ],
    ids=lambda each: each[:20],
)
def test_what_is_not_a_formula_is_refused_with_the_cause(formula, words):
    with pytest.raises(InputError, match=f"indicator 'x', formula: .*{words}"):
        check_indicators(named(x=formula))


PIECES = ["effort", "catch_rate_kg", "0", "1", "9e99", ".5", "log(", "lag(", "exp(", ",2)", "months=", *"+-*/^(),. "]
FORMULAS = st.recursive(
    st.sampled_from(PIECES[:6]),
    lambda inner: (
        st.builds("({}{}{})".format, inner, st.sampled_from("+-*/^"), inner)
        | st.builds(str.format, st.sampled_from(["log({})", "-{}", "moving_mean({},2)", "cumulative_sum({})"]), inner)
    ),
)


@given(FORMULAS | st.lists(st.sampled_from(PIECES)).map("".join) | st.text())
def test_any_text_is_refused_or_gives_finite_values_and_reasons(steady, formula):
    with contextlib.suppress(InputError):
        values, reasons = formula_variable(formula, ()).explained(steady, np.arange(4) == 0, "year")
        assert reasons or np.isfinite(values).all()
        assert not np.isinf(values).any()


def test_nested_indicators_are_each_worked_out_once(steady):
    doubling = {f"x{n}": f"x{n - 1} + X{n - 1}" for n in range(99, 0, -1)}
    assert series(steady, "x99", **doubling, x0="1")[0].tolist() == [2.0**99] * 5


def test_the_work_that_a_project_can_ask_for_is_bounded():
    with pytest.raises(InputError, match="at most 1,000 operations"):
        check_indicators(named(**{f"x{n}": "1" + "+1" * 50 for n in range(21)}))


def test_a_replicate_axis_passes_through(outcome):
    variable, scales = formula_variable("cumulative_sum(moving_mean(lag(catch_t, 1), 2)) / 2", ()), np.arange(1.0, 4)
    values, _ = variable.explain(
        lambda each: each.series(outcome, ALL, "month")[:, None] * scales, outcome.fishery, "month"
    )
    assert values == pytest.approx(variable.series(outcome, ALL, "month")[:, None] * scales, nan_ok=True)


def test_an_indicator_is_a_variable_whose_average_needs_every_year(steady):
    days = Indicator(name="yield per day", formula="lag(effort, 1) / 1000", unit="kilodays")
    variable = variables_with([days])["yield_per_day"]
    assert variable.heading(steady.fishery) == "yield_per_day (kilodays)"
    assert variable.average(steady, ALL, range(2002, 2004)) == (24 + 18) / 2
    assert np.isnan(variable.average(steady, ALL, range(2000, 2004)))
    assert series(steady, "yield + 1", **{"yield": "2"})[0][0] == 3


def test_circles_clashes_and_changes_that_would_break_another_are_refused():
    with pytest.raises(InputError, match="circle: a uses b, which uses c, which uses a"):
        check_indicators(named(a="b", b="c", c="2 * a"))
    for name in ("Catch_t", "log", "A"):
        with pytest.raises(InputError, match="is already the name of"):
            check_indicators(named(a="1", **{name: "1"}))
    with pytest.raises(InputError, match="must start with a letter"):
        validated(Indicator, {"name": "2x", "formula": "1"})
    indicators = named(a="1", b="A + 1")
    with pytest.raises(InputError, match="a cannot be deleted while it is used by b"):
        without_indicator(indicators, 0)
    with pytest.raises(InputError, match="a cannot be renamed while it is used by b"):
        with_indicator(indicators, *named(c="1"), 0)
    assert without_indicator(indicators, 1) == (indicators[0],)


def test_an_indicator_keeps_its_meaning_when_a_later_release_takes_its_name(steady, monkeypatch):
    monkeypatch.setitem(VARIABLES, "profit", replace(CATCH, name="profit"))
    functions = (*definitions.FUNCTIONS, "largest")
    for module in ("formula", "definitions"):
        monkeypatch.setattr(f"whitsim.model.indicators.{module}.FUNCTIONS", functions)
    stored = named(profit="effort / 1000", largest="profit + 1", both="largest * profit")
    check_indicators(stored)
    assert [explained_series(name, stored, steady, ALL, "year")[0][0] for name in ("profit", "both")] == [24, 600]
    assert variables_with(stored)["both"].inputs == (VARIABLES["effort"],)
    assert with_indicator(stored, Indicator(name="profit", formula="1"), 0)[0].formula == "1"
    with pytest.raises(InputError, match="profit is already the name of a variable"):
        with_indicator((), stored[0], None)
