import numpy as np
import pytest

from mipheur import check
from mipheur.search.heuristics.lns.step import NeighbourhoodSearch
from mipheur.search.portfolio.table import HEURISTICS
from tests.search.support import scipy_optimum, set_cover, state_at
from tests.support import SOLVERS, brute_force, knapsack

NEIGHBOURHOODS = {
    each.name: each for each in HEURISTICS if getattr(each.make, "func", None) is NeighbourhoodSearch
}


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("name", NEIGHBOURHOODS)
def test_each_neighbourhood_improves_a_poor_solution(name, solver):
    model = set_cover()
    state = state_at(model, np.ones(80), solver, seconds=0.5)
    for column in (78, 79):  # for crossover
        state.run.submit(np.arange(80) != column, "test")
    search = NEIGHBOURHOODS[name].make(state, name)
    for _ in range(3):
        search.step()
    assert state.value < model.cost.sum()
    assert check(model, state.current.x).feasible
    assert state.run.bound <= scipy_optimum(model, integer=True) + 1e-6


def test_a_neighbourhood_grows_until_it_proves_the_optimum():
    model = knapsack()
    state = state_at(model, np.zeros(12))
    search = NEIGHBOURHOODS["mutation"].make(state, "mutation")
    while state.run.active:
        search.step()
    assert state.run.bound == state.value == brute_force(model)
