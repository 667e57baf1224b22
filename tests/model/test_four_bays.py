import pandas as pd
import pytest

import whitsim
from tests.support.cases import FOUR_BAYS

STRATEGIES = ["none", "closure", "effort_cut", "effort_tenfold", "quota", "size_limit"]


def results_of(fishery, name):
    return whitsim.simulate(
        fishery, None if name == "none" else whitsim.load_strategy(FOUR_BAYS / "strategies" / f"{name}.toml")
    )


def assert_agrees(table, file, strategy=None):
    expected = pd.read_csv(FOUR_BAYS / file)
    if strategy:
        expected = expected[expected.strategy == strategy].drop(columns="strategy").reset_index(drop=True)
    pd.testing.assert_frame_equal(table[expected.columns], expected, rtol=1e-3, atol=0, check_dtype=False)


def test_every_month_and_cell_agrees_with_no_strategy(exact_four_bays):
    assert_agrees(results_of(exact_four_bays, "none").monthly, "expected_monthly.csv")


@pytest.mark.parametrize("name", STRATEGIES)
def test_every_year_and_cell_agrees(exact_four_bays, name):
    results = results_of(exact_four_bays, name)
    assert_agrees(results.yearly, "expected_yearly.csv", name)
    assert_agrees(results.eggs, "expected_eggs.csv", name)
