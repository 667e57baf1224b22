"""Against Tables 10.1 to 10.3 of Fowler and McGarvey (2000): Gulf St Vincent females, ages 23 to 37 months."""

import numpy as np
import pytest
from scipy import integrate, stats

from tests.support.cases import CURVE
from whitsim.biology.fecundity import eggs_up_to
from whitsim.biology.growth import Growth
from whitsim.biology.slices import Weight, crossing, integral, score_at, slice_edges

LEFT_EDGES_MM = """
280
294.23 280
304.39 290.15 280
310.30 296.05 285.89 280
312.71 298.45 288.29 282.40 280
313.09 298.83 288.68 282.78 280.38 280
313.39 299.13 288.97 283.08 280.68 280.30 280
315.54 301.27 291.11 285.21 282.82 282.43 282.14 280
320.88 306.61 296.44 290.54 288.14 287.75 287.46 285.32 280
329.73 315.44 305.26 299.35 296.94 296.56 296.26 294.12 288.80 280
341.23 326.91 316.71 310.79 308.39 308.00 307.70 305.56 300.23 291.42 280
353.74 339.40 329.18 323.25 320.84 320.45 320.15 318.01 312.66 303.83 292.39 280
365.49 351.11 340.88 334.93 332.52 332.13 331.83 329.68 324.33 315.48 304.02 291.60 280
375.09 360.69 350.44 344.48 342.06 341.68 341.38 339.22 333.86 325.00 313.52 301.08 289.46 280
381.85 367.44 357.17 351.21 348.78 348.40 348.10 345.94 340.57 331.69 320.20 307.74 296.11 286.64 280
"""
WEIGHTS_KG = """
0.145
0.168 0.135
0.187 0.151 0.133
0.198 0.161 0.142 0.130
0.203 0.165 0.146 0.133 0.127
0.204 0.166 0.146 0.134 0.128 0.126
0.204 0.166 0.147 0.135 0.128 0.126 0.126
0.209 0.170 0.150 0.138 0.132 0.130 0.129 0.127
0.220 0.180 0.159 0.146 0.140 0.137 0.137 0.135 0.130
0.239 0.196 0.174 0.161 0.154 0.151 0.151 0.149 0.143 0.132
0.266 0.220 0.196 0.181 0.173 0.171 0.170 0.168 0.162 0.150 0.135
0.297 0.247 0.221 0.205 0.197 0.194 0.193 0.191 0.184 0.171 0.154 0.136
0.329 0.275 0.247 0.229 0.220 0.218 0.217 0.214 0.207 0.193 0.174 0.154 0.135
0.356 0.299 0.270 0.251 0.241 0.238 0.237 0.235 0.226 0.212 0.192 0.170 0.150 0.133
0.377 0.317 0.286 0.267 0.257 0.253 0.253 0.250 0.241 0.226 0.205 0.182 0.161 0.144 0.131
"""
SHARES = [0.074, 0.104, 0.113, 0.078, 0.034, 0.005, 0.004, 0.031, 0.077, 0.125, 0.140, 0.108, 0.059, 0.026, 0.022]
SHARES_OF_SUBLEGALS = [
    0.074,
    0.112,
    0.137,
    0.110,
    0.053,
    0.009,
    0.007,
    0.052,
    0.139,
    0.260,
    0.394,
    0.501,
    0.551,
    0.534,
    1.000,
]

# The tables were not made with the rounded values of Table 9.2; these were fitted back to them.
GROWTH = Growth(
    linf=459.69, k=0.57501, t0=-9.193, u=1, omega=10.0424, r=2.6554, sd_form="seasonal", s0=318.36, s1=0.3286,
    alpha=1.858e-6, beta=3.2,
)  # fmt: skip
OLDEST = 168
CROSSED = crossing(GROWTH, 280, OLDEST)
EDGES = np.unique(CROSSED.legal_share)
AGES = np.arange(23, 38)


def rows_of(table):
    return zip(AGES, [[float(cell) for cell in line.split()] for line in table.strip().splitlines()], strict=True)


def test_slice_edges_match_table_10_1():
    for age, published in rows_of(LEFT_EDGES_MM):
        edges = GROWTH.mean_length(age) + GROWTH.length_sd(age) * score_at(CROSSED.above_limit[23 : age + 1])
        assert edges == pytest.approx(published, abs=0.01)


def test_slice_weights_match_table_10_2():
    for age, published in rows_of(WEIGHTS_KG):
        edges = EDGES[: len(published) + 1]
        grams = np.diff(integral(GROWTH, OLDEST, (Weight(GROWTH),)).up_to(age, edges)) / np.diff(edges)
        if CROSSED.last_slice_from[age] < 1:
            grams[-1] = CROSSED.last_slice_grams
        assert grams / 1000 == pytest.approx(published, abs=0.001)


def test_fixed_slices_are_evenly_spaced_in_length_between_the_outer_two():
    assert score_at(slice_edges(8)[1:-1]) == pytest.approx(np.linspace(2.05, -2.05, 7))
    assert slice_edges(1).tolist() == [0, 1]


def test_slice_shares_match_table_10_3():
    assert np.diff(EDGES) == pytest.approx(SHARES, abs=0.001)
    assert np.diff(EDGES) / (1 - CROSSED.legal_share[AGES - 1]) == pytest.approx(SHARES_OF_SUBLEGALS, abs=0.001)
    assert CROSSED.legal_share[22] == 0
    assert CROSSED.postlegal.argmax() == 38


def test_a_whole_cohort_weighs_the_third_moment_of_its_normal():
    mean = 450 * (1 - np.exp(-0.6 * 3))
    growth = Growth(**CURVE)
    grams = integral(growth, 60, (Weight(growth),)).up_to(36, 1.0)
    assert grams == pytest.approx(1e-5 * (mean**3 + 3 * mean * 25**2), rel=1e-5)


def test_fish_that_never_reach_a_high_limit_stay_sublegal():
    crossed = crossing(Growth(**CURVE), 450, 600)
    assert crossed.legal_share[-1] == pytest.approx(0.5)
    assert not crossed.postlegal.any()


def test_the_legal_share_holds_through_a_season_of_shrinking():
    growth = Growth(**CURVE | {"u": 2.5})
    assert np.diff(growth.mean_length(np.arange(24, 40))).min() < 0
    assert np.diff(crossing(growth, 340, 60).legal_share).min() == 0


@pytest.mark.parametrize("ranks", [(0, 1), (0, 0.1), (0.3, 0.8), (0.9, 1)])
def test_fecundity_is_the_integral_of_a_line_that_stops_at_zero(ranks):
    lengths = stats.norm(450 * (1 - np.exp(-0.6 * 3)), 25)
    total, _ = integrate.quad(lambda rank: max(0, 400 * lengths.isf(rank) - 150_000), *ranks)
    eggs = eggs_up_to(np.array(ranks, dtype=float), lengths.mean(), 25, 400, -150_000)
    assert eggs[1] - eggs[0] == pytest.approx(total, rel=1e-6)
