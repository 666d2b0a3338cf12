import numpy as np
import pytest

from mipheur import Model
from mipheur.backends.protocol import LpStatus
from mipheur.search.heuristics.diving.dive import Dive
from mipheur.search.heuristics.root_lp import Barrier, FirstOrderLp, Simplex
from mipheur.search.run import SharedInfo
from mipheur.search.state.effort import Effort
from mipheur.search.state.search_state import SearchState
from tests.search.support import repeatable_run, scipy_optimum, set_cover, state_at
from tests.support import SOLVERS

MODEL = set_cover(rows=500, columns=700)
LP_VALUE = scipy_optimum(MODEL, integer=False)


def search(solver="highs"):
    """Its steps are too short for the LP."""
    return SearchState(repeatable_run(MODEL, solver), Effort(0.002))


def pass_on(sender, receiver):
    for message in sender.run.messages:
        if isinstance(message, SharedInfo):
            receiver.run.receive(message)
    receiver.trade_shared_info()


def steps_until_done(subsolver):
    steps = 0
    while subsolver.ready:
        subsolver.step()
        steps += 1
    return steps


@pytest.mark.parametrize("solver", SOLVERS)
def test_simplex_resumes_without_losing_an_iteration(solver):
    state = search(solver)
    assert steps_until_done(Simplex(state, "simplex")) > 1
    assert state.run.bound == pytest.approx(LP_VALUE)
    assert state.root.iterations == search(solver).run.backend.solve_lp(MODEL, lambda _: False).iterations


@pytest.mark.parametrize(("solver", "bound"), [("highs", LP_VALUE), ("scip", 0)])
def test_where_simplex_is_slow_the_others_join_and_the_first_exact_solution_ends_the_race(solver, bound):
    state = search(solver)
    simplex, first_order, barrier = (
        Simplex(state, "simplex"),
        FirstOrderLp(state, "lp"),
        Barrier(state, "barrier"),
    )
    assert (first_order.ready, barrier.ready) == (False, False)
    simplex.step()
    assert steps_until_done(first_order) == 1 and state.root.status is LpStatus.APPROXIMATE
    assert steps_until_done(barrier) > 1
    assert state.root.objective == pytest.approx(LP_VALUE) and state.lp.by_interior_point
    assert state.run.bound == pytest.approx(bound)  # whoever chose SCIP gets no bound from HiGHS
    assert not simplex.ready
    simplex.stop()
    assert not simplex.in_call and state.lp.by_interior_point


@pytest.mark.parametrize("solver", SOLVERS)
def test_another_worker_dives_from_the_shared_basis_and_solves_no_lp_of_its_own(solver):
    maker, other = search(solver), search(solver)
    steps_until_done(Simplex(maker, "simplex"))
    pass_on(maker, other)
    assert not Simplex(other, "simplex").ready
    assert other.lp.relaxation.solve(60).iterations == 0
    other.effort.seconds = 30.0
    Dive(other, "dive").step()
    assert other.value < 2 * LP_VALUE


@pytest.mark.parametrize(
    ("x", "unfixed"), [([0, 0, 1, 0], [0, 1, 2]), ([0, 1, 0, 0], [0, 1]), ([0, 0, 0, 1], [0, 1, 2, 3])]
)
def test_reduced_costs_fix_the_columns_that_no_solution_as_good_can_use(x, unfixed):
    state = state_at(Model([1, 2, 3, 9], [[1, 1, 1, 1]], row_lower=1, upper=2, integer=True), x)
    assert np.flatnonzero(state.unfixed).tolist() == unfixed
    assert state.movable.all()
