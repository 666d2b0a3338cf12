import numpy as np
import pytest

from mipheur import Model
from mipheur.search.heuristics.shave import Shave
from mipheur.search.heuristics.whole_model import AnySolution, SolverTry
from mipheur.search.state.effort import Effort
from mipheur.search.state.search_state import SearchState
from tests.search.support import repeatable_run, repeatable_state, scipy_optimum, set_cover
from tests.support import knapsack


def test_shaving_raises_the_bound_no_further_than_the_optimum_and_finds_that():
    """Of ten binaries, no two may be 0. The LP has half of each."""
    pairs = [np.eye(10)[a] + np.eye(10)[b] for a in range(10) for b in range(a)]
    state = repeatable_state(
        Model(np.ones(10), pairs, row_lower=1, upper=1, integer=True, offset=-4), np.ones(10)
    )
    shave = Shave(state, "shave")
    assert shave.ready and state.run.bound == pytest.approx(1)
    for _ in range(4):
        shave.step()
        assert state.run.bound <= 5 + 1e-6
    assert state.run.bound > 3 and state.value == 5


def test_the_search_for_any_solution_claims_no_bound():
    state = SearchState(repeatable_run(set_cover().replace(offset=-1000)), Effort(1.0))
    AnySolution(state, "feasibility").step()
    assert state.run.incumbent is not None and state.run.bound == -1000


def test_the_solvers_try_resumes_its_tree_until_it_has_a_proof():
    model = knapsack(30, 5)
    state = SearchState(repeatable_run(model), Effort(0.005))
    solver, steps = SolverTry(state, "solver"), 0
    while state.run.active:
        solver.step()
        steps += 1
    assert steps > 3 and solver.seconds == pytest.approx(state.run.budget.elapsed, rel=0.1)
    assert state.run.bound == pytest.approx(scipy_optimum(state.model, integer=True))
