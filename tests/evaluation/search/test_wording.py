"""Fields, values and goals as people type them."""

import re
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import whitsim
from tests.support.searches import EFFORT, steady, strategy
from whitsim.errors import InputError
from whitsim.evaluation.search.data import SearchProblem
from whitsim.evaluation.search.fields import RULE_FIELDS, field_named, fields_of, value_in, with_values
from whitsim.evaluation.search.goals import Goal, parse_goal
from whitsim.evaluation.search.values import ends_of, even_step, values_of
from whitsim.model.rules import RULE_KINDS

MIXED = strategy(
    {"kind": "effort", "factor": 0.5},
    {"kind": "quota", "tonnes": 100, "gears": "hook"},
    {"kind": "quota", "tonnes": {2005: 10, 2006: 20}, "gears": "net", "mode": "spread"},
    {"kind": "size_limit", "mm": 250},
    {"kind": "maximum_length", "mm": 400},
    {"kind": "gear_shares", "shares": {"hook": 0.5, "net": 0.3, "rod": 0.2}},
    {"kind": "harvest_rule", "trigger": 0.8, "limit": 0.3, "maximum": 1},
    {"kind": "bag_limit", "fish": 5},
    {"kind": "closure", "months": 5},
)


@pytest.fixture(scope="module")
def problem():
    return SearchProblem.of(whitsim.Project(steady(), years=3, replicates=10), EFFORT)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0.5,0.75,1", [0.5, 0.75, 1]),
        ("[1, .75, 0.5, 1]", [0.5, 0.75, 1]),
        ("0,5; 0,75; 1", [0.5, 0.75, 1]),
        ("50% 75 % 100%", [0.5, 0.75, 1]),
        ("0.5:1:0.25", [0.5, 0.75, 1]),
        ("1:0.5:-0.25", [0.5, 0.75, 1]),
        ("from 50 to 100% by 25", [0.5, 0.75, 1]),
        ("0.5..1 step 0.25", [0.5, 0.75, 1]),
        ("0.1:0.3:0.1", [0.1, 0.2, 0.3]),
        ("0:1:0.4", [0, 0.4, 0.8]),
        ("0, 2-3:1", [0, 2, 3]),
        ("50,100,150", [50, 100, 150]),
        ("1e-3", [0.001]),
        ("0.5-1", [0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 1]),
        (np.arange(0.1, 0.35, 0.1), [0.1, 0.2, 0.3]),
        (range(3), [0, 1, 2]),
    ],
)
def test_values_are_read_however_they_are_written(text, expected):
    assert values_of(text, is_share=True) == expected


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("", "no values"),
        ("a lot", "'a' is not a number"),
        ("nan", "not a number"),
        ([1, float("inf")], "inf is not a number"),
        ("1,200", "ambiguous"),
        ("0 to 12,500", "ambiguous"),
        ("10,000,20,000", "ambiguous"),
        ("0:0.1:1", "FIRST:LAST:STEP"),
        ("0:1:0", "above 0"),
        ("0:1e9:1e-9", "limit of 2,500"),
        ("50%", "not a share"),
    ],
)
def test_values_that_cannot_be_read_are_refused(text, said):
    with pytest.raises(InputError, match=said):
        values_of(text, is_share=False)


@given(st.text("0123456789.,;:-–%e tobyx[]", max_size=14))
def test_any_text_gives_rising_values_or_a_message(text):
    with suppress(InputError):
        values = values_of(text, is_share=True)
        assert values == sorted(set(values))
        assert np.isfinite(values).all()
    with suppress(InputError):
        low, high = ends_of(text, is_share=True)
        assert low < high


@pytest.mark.parametrize(
    ("name", "rules", "key"),
    [
        ("Factor", [0], "factor"),
        ("1.factor", [0], "factor"),
        ("effort.factor", [0], "factor"),
        ("rules.0.factor", [0], "factor"),
        ("rules[0].factor", [0], "factor"),
        ("rules.1.factor", [0], "factor"),
        ("2.tonnes", [1], "tonnes"),
        ("rule 3.tonnes", [2], "tonnes"),
        ("all.tonnes", [1, 2], "tonnes"),
        ("size-limit.mm", [3], "mm"),
        ("gear_shares.shares.NET", [5], "shares"),
    ],
)
def test_a_field_is_found_by_key_number_or_kind(name, rules, key):
    field = field_named(MIXED, name)
    assert (list(field.rules), field.key) == (rules, key)


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("tonnes", "more than one field; write 2.tonnes, 3.tonnes or all.tonnes"),
        ("quota.tonnes", "more than one field"),
        ("rules.2.tonnes", "more than one field"),
        ("mm", "write 4.mm or 5.mm"),
        ("2.factor", "not in that rule; write factor"),
        ("0.factor", "count from 1"),
        ("facter", "did you mean 'factor'"),
        ("shares", "shares.hook, shares.net or shares.rod"),
    ],
)
def test_a_field_is_never_guessed(name, said):
    with pytest.raises(InputError, match=re.escape(said)):
        field_named(MIXED, name)


def test_every_number_of_every_kind_of_rule_can_be_varied():
    for kind, rule in RULE_KINDS.items():
        numbers = {
            key for key, each in rule.model_fields.items() if re.search(r"\b(float|int)\b", str(each.annotation))
        }
        assert set(RULE_FIELDS[kind]) == numbers - {"cells", "months", "reference_years"}


def test_each_field_is_found_by_its_name_and_is_valid_over_its_usual_range():
    problem = SearchProblem.of(whitsim.Project(steady(), years=3), MIXED)
    for field in fields_of(MIXED):
        assert field_named(MIXED, field.name) == field
        low, high = problem.default_range(field)
        for value in (low, low + even_step(high - low, 10, field.is_whole), high):
            assert value_in(problem.varied({field: value}), field) == value


def test_a_step_is_as_round_as_its_range_allows():
    assert [even_step(180, 5), even_step(180, 10), even_step(1.5, 5)] == [30, 20, 0.25]


def test_one_part_of_a_table_is_set_and_shares_still_make_a_whole():
    changed = with_values(MIXED, {field_named(MIXED, "shares.hook"): 0, field_named(MIXED, "tonnes.2006"): 7})
    assert changed.rules[5].shares == pytest.approx({"hook": 0, "net": 0.6, "rod": 0.4})
    assert changed.rules[2].tonnes == {2005: 10, 2006: 7}
    assert changed.rules[:2] == MIXED.rules[:2]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("lowest_eggs>=0.4 in 90%", Goal("lowest_eggs", ">=", 0.4, "", 0.9)),
        ("lowest_eggs above 40% of unfished in 9 futures of 10", Goal("lowest_eggs", ">", 0.4, "", 0.9)),
        ("Eggs ≥ 40 % in 3/4 of futures", Goal("eggs", ">=", 0.4, "", 0.75)),
        ("under_limit_ever under 10%", Goal("under_limit_ever", "<", 0.1)),
        ("biomass >= recent", Goal("biomass", ">=", 1, "recent")),
        ("catch:commercial at least 90% of no change", Goal("catch:commercial", ">=", 0.9, "baseline")),
        ("catch <= 500", Goal("catch", "<=", 500)),
    ],
)
def test_a_goal_is_read_in_signs_or_words(problem, text, expected):
    assert parse_goal(text, problem) == expected


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("more eggs", "not understood"),
        ("eggs >=", "not understood"),
        ("egs >= 40%", "did you mean 'eggs'"),
        ("eggs >= 40", "write 40% or 0.4"),
        ("catch >= 90%", "90% of baseline"),
        ("catch >= 40% of unfished", "not a share of unfished"),
        ("eggs >= 40% in 90", "1% to 100%"),
        ("eggs >= 40% in 9 of 0", "1% to 100%"),
        ("under_limit_ever <= 10% in 90%", "a chance already"),
    ],
)
def test_a_goal_that_could_mislead_is_refused(problem, text, said):
    with pytest.raises(InputError, match=said):
        parse_goal(text, problem)
