import math

import numpy as np
import pytest

from mipheur import Model, check
from mipheur.backends import load_backend
from mipheur.core.budget import Budget
from mipheur.search.heuristics.diving import dive
from mipheur.search.heuristics.diving.diver import Diver
from mipheur.search.heuristics.diving.finish import Finish
from mipheur.search.heuristics.propagation import fix_and_propagate
from mipheur.search.heuristics.propagation.fix_and_propagate import FixAndPropagate
from mipheur.search.state.effort import Effort
from mipheur.search.state.search_state import SearchState
from tests.search.plans import depots
from tests.search.support import repeatable_run, scipy_optimum, set_cover
from tests.support import SOLVERS


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_dive_rounds_down_where_up_is_infeasible_and_restores_the_bounds(solver):
    # The LP meets the odd cycle with halves, but the only solution is the dear last column.
    cycle = [[1, 1, 0, 1], [0, 1, 1, 1], [1, 0, 1, 1]]
    model = Model([1, 1, 1, 5], cycle, row_lower=1, row_upper=1, upper=1, integer=True)
    relaxation = load_backend(solver).relax(model)
    root = relaxation.solve(10)
    x = Diver(model, relaxation, root, np.random.default_rng(0)).dive(Budget(30), noise=0.0, cutoff=math.inf)
    assert check(model, x).feasible
    assert relaxation.solve(10).objective == pytest.approx(root.objective)


def test_a_dive_under_a_ceiling_backs_away_from_a_costly_slack():
    """The LP has half of each pair. With any pair, the third row is left to a slack."""
    pairs, triple, slacks = [[1, 0, 1], [1, 1, 0], [0, 1, 1]], np.ones((3, 1)), np.eye(3)
    matrix, integer = np.hstack([pairs, triple, slacks]), np.arange(7) < 4
    model = Model(
        [66, 66, 66, 100, 1e5, 1e5, 1e5], matrix, row_lower=1, row_upper=1, upper=1, integer=integer
    )
    relaxation, values = load_backend("highs").relax(model), []
    for ceiling in (math.inf, 102):
        diver = Diver(model, relaxation, relaxation.solve(10), np.random.default_rng(0), ceiling)
        values.append(model.objective(diver.dive(Budget(30), noise=0.0, cutoff=math.inf)))
    assert values == pytest.approx([1e5 + 66, 100])


def test_on_a_wide_model_approximate_dives_alternate_between_the_core_and_the_whole(monkeypatch):
    model, widths = set_cover(rows=30, columns=1500), []
    monkeypatch.setattr(
        dive, "Diver", lambda model, *rest: widths.append(model.num_columns) or Diver(model, *rest)
    )
    state = SearchState(repeatable_run(model), Effort(0.05))
    state.lp.approximate(0.05)
    subsolver = dive.Dive(state, "dive")
    while not widths or subsolver.in_call:
        subsolver.step()
    assert state.value <= 1.3 * scipy_optimum(model, integer=True)
    subsolver.step()
    subsolver.stop()
    assert widths[0] < 600 and widths[1] == 1500


def test_a_dive_settles_the_sites_first_and_a_search_finishes_it():
    model = depots(1)
    state = SearchState(repeatable_run(model), Effort(0.1))
    state.lp.solve(5.0, 5.0)
    subsolver = dive.Dive(state, "dive")
    at_first = subsolver.promise / state.lp_promise
    subsolver.step()
    while subsolver.in_call:
        subsolver.step()
    assert at_first > subsolver.promise / state.lp_promise > 100  # where an ordinary dive has 70, and then 1
    late, is_site = state.late_dive[0], model.cost >= 300
    assert np.array_equal(late.settled, is_site) and late.x[is_site] == pytest.approx(late.x[is_site].round())

    fresh = SearchState(repeatable_run(model), Effort(0.1))
    fresh.late_dive.append(late)
    finish = Finish(fresh, "finish")
    assert finish.ready
    finish.step()
    assert fresh.incumbent.x[is_site] == pytest.approx(late.x[is_site])
    assert fresh.value < 1.02 * model.objective(late.x) and not finish.ready


def test_the_point_at_which_a_dive_ran_out_of_time_is_rounded_by_propagation():
    model = Model([1, 2, 9], [[1, 1, 1]], row_lower=1, row_upper=1, upper=1, integer=True)
    state = SearchState(repeatable_run(model), Effort(0.1))
    state.offer(np.array([0.0, 0, 1]), "start")
    propagate = FixAndPropagate(state, "propagate")
    assert not propagate.ready
    dive.Dive(state, "dive")._offer(np.array([0.4, 0.3, 0.3]))
    assert propagate.ready
    propagate.step()
    assert state.value == 1 and not propagate.ready


@pytest.mark.parametrize(
    "last_point", [[1, 0.4, 0.3, 0.3, 0], [1, 0, 0, 0, 0]], ids=["fractional", "uncovered"]
)
def test_on_a_huge_model_the_solver_completes_that_point_and_keeps_the_rest(monkeypatch, last_point):
    monkeypatch.setattr(fix_and_propagate, "_MOST_NONZEROS", 0)
    # The last column is the cheaper one for the first row, but the dive has settled that row.
    model = Model([4, 3, 2, 9, 1], [[1, 0, 0, 0, 1], [0, 1, 1, 1, 0]], row_lower=1, upper=1, integer=True)
    state = SearchState(repeatable_run(model), Effort(1.0))
    state.offer(np.array([1.0, 0, 0, 1, 0]), "start")
    propagate = FixAndPropagate(state, "propagate")
    dive.Dive(state, "dive")._offer(np.array(last_point, float))
    assert propagate.ready
    propagate.step()
    assert state.incumbent.x.tolist() == [1, 0, 1, 0, 0] and not propagate.ready
