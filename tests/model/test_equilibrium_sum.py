"""The plus group of an equilibrium, summed as a series, against the same year run over and over."""

import numpy as np

import whitsim
from whitsim.model.engine.equilibrium import equilibrium, one_year
from whitsim.model.engine.projection import Drivers, State, project


def test_the_summed_plus_group_is_the_limit_of_running_on():
    catches = {"year": [2001, 2002, 2003], "North": [20, 30, 25], "South": [5, 2, 9]}
    fishery, _ = whitsim.setup(catches, linf=500, k=0.4, longevity=5, limit=300, depletion=(0.3, 0.4), draws=10)
    year = one_year(fishery, fishery.effort[:12])
    drivers = Drivers(np.array([0.1, 0.8]), np.array([[[3.0], [1.0]]]), effort=np.array([[0.0, 50.0]]))
    history, state = equilibrium(year, drivers)
    empty = State(0 * state.fish, 0 * state.eggs, 0 * state.usual_numbers)
    long_history, long_state = project(year, range(1), empty, drivers, repeats=400)
    np.testing.assert_allclose(state.fish, long_state.fish, rtol=1e-10)
    np.testing.assert_allclose(state.eggs, long_state.eggs, rtol=1e-10)
    np.testing.assert_allclose(history.eggs, long_history.eggs, rtol=1e-10)
