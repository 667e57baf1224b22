"""What the default of 16 fixed slices costs, against the report's exact slices.

The expected figures are every third year of the baseline as the first release ran it, on exact slices.
"""

import pandas as pd
import pytest

import whitsim
from tests.support.cases import FOUR_BAYS

EXACT = pd.read_csv(FOUR_BAYS.parent / "formats" / "baseline_exact_slices.csv")
FIGURES = ["catch_t", "biomass_t", "eggs"]


def errors(found, exact):
    return (found / exact - 1).abs().max(axis=None)


@pytest.mark.parametrize(
    ("limit", "in_total", "by_cell"),
    [(0, 0.0005, 0.001), (320, 0.001, 0.002), (340, 0.002, 0.005), (400, 0.0065, 0.015)],
)
def test_the_baseline_gives_what_it_gave(limit, in_total, by_cell):
    strategy = whitsim.Strategy("Limit", [{"kind": "size_limit", "mm": limit}] * bool(limit))
    results = whitsim.simulate(whitsim.load(), strategy, years=6)
    exact = EXACT[EXACT.size_limit == limit].set_index(["fishing_year", "cell"])[FIGURES]
    by_name = {name: pd.concat({cell: results.series(name, cells=cell) for cell in range(1, 15)}) for name in FIGURES}
    found = pd.DataFrame(by_name).swaplevel().rename_axis(exact.index.names).loc[exact.index]
    assert errors(found.groupby("fishing_year").sum(), exact.groupby("fishing_year").sum()) < in_total
    assert errors(found, exact) < by_cell


@pytest.mark.parametrize("name", ["none", "closure", "effort_cut", "quota", "size_limit"])
def test_four_bays_is_within_a_fifth_of_a_percent_in_total_and_a_little_more_by_cell(four_bays, name):
    strategy = None if name == "none" else whitsim.load_strategy(FOUR_BAYS / "strategies" / f"{name}.toml")
    exact, keys = pd.read_csv(FOUR_BAYS / "expected_yearly.csv").query("strategy == @name"), ["fishing_year", "cell"]
    found, exact = (each.set_index(keys)[FIGURES[:2]] for each in (whitsim.simulate(four_bays, strategy).yearly, exact))
    assert errors(found.groupby("fishing_year").sum(), exact.groupby("fishing_year").sum()) < 0.002
    assert errors(found, exact) < 0.003
