import time

import numpy as np
import pytest

from tests.support.cases import build
from tests.support.histories import noisy_index, rise_and_fall, simulated_stocks, stock_case
from whitsim.api.fit import history


@pytest.mark.parametrize(("has_index", "budget"), [(False, 50), (True, 600)])
def test_200_histories_of_a_40_year_stock(within, floor, has_index, budget):
    """The fish live 25 years, in the usual 16 slices, and natural mortality, steepness and recruitment all vary."""
    catches = rise_and_fall(40)
    index = noisy_index(simulated_stocks(catches, 4, 1, (0.3, 0.4))[2, :, 0], 1) if has_index else ()
    case = stock_case(catches, index, oldest=25, slices=16, depletion_range=None if has_index else [0.2, 0.6])
    case["growth"][0] |= {"s0": 0.1, "s1": 1}
    history(build(stock_case(catches[:5])), draws=10, depletion=(0.4, 0.6))
    fishery, beats, cpu = build(case), [time.perf_counter()], time.process_time()
    history(fishery, progress=lambda _: beats.append(time.perf_counter()))
    beats.append(time.perf_counter())
    seconds, cpu = beats[-1] - beats[0], time.process_time() - cpu
    within(seconds / floor, budget, "floors", f"{seconds:.1f} s, {cpu:.1f} s of CPU, floor {1000 * floor:.0f} ms")
    within(np.diff(beats).max(), 1, "s", "the longest wait for Cancel")


def test_the_ranges_cover_the_truth_about_as_often_as_they_should(within):
    """A hundred simulated stocks tell a rate of 0.9 to about 0.03, and one of 0.5 to about 0.05."""
    catches, covered = rise_and_fall(20), []
    past = simulated_stocks(catches, 160, seed=2)
    for stock in range(100):
        case = stock_case(catches, noisy_index(past[2, :, stock], stock))
        found, truth = history(build(case), draws=100, seed=stock).figures["depletion"], past[0, -1, stock]
        covered.append([found["q05"] < truth < found["q95"], found["q25"] < truth < found["q75"]])
    for rate, wanted, allowed in zip(np.mean(covered, axis=0), (0.9, 0.5), (0.07, 0.12), strict=True):
        within(abs(rate - wanted), allowed, "off", f"{rate:.2f} covered by the {wanted:.0%} range")
