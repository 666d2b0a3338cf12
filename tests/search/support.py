"""Models, searches in a given state, and runs that give the same result however busy the machine is."""

import numpy as np
from scipy.optimize import LinearConstraint, milp

from mipheur import Model
from mipheur.backends.metered import MeteredBackend
from mipheur.backends.protocol import Call
from mipheur.core.budget import WorkClock
from mipheur.search.state.effort import Effort
from mipheur.search.state.search_state import SearchState
from tests.support import RecordedRun


def set_cover(rows=40, columns=80, seed=0):
    rng = np.random.default_rng(seed)
    matrix = (rng.random((rows, columns)) < 0.08) | np.eye(rows, columns, dtype=bool)
    return Model(rng.integers(1, 9, columns), matrix, row_lower=1, upper=1, integer=True)


def optimum(model):
    run = RecordedRun(model)
    return run.backend.solve(run.model, Call())


def scipy_optimum(model, integer):
    rows = LinearConstraint(model.matrix, model.row_lower, model.row_upper)
    return milp(model.cost, constraints=rows, bounds=(model.lower, model.upper), integrality=1 * integer).fun


def state_at(model, x, solver="highs", seconds=5.0):
    run = RecordedRun(model, solver)
    state = SearchState(run, Effort(seconds))
    state.offer(np.asarray(x, dtype=float), "test")
    state.lp.solve(5.0, 5.0)
    return state


def repeatable_run(model, backend="highs", **fields):
    """A run whose limits count work, the solver's included, as under ``work_limit``."""
    run = RecordedRun(model, backend, clock=WorkClock(), **fields)
    run.backend = MeteredBackend(run.backend, run.budget)
    return run


def repeatable_state(model, x, backend="highs", seconds=5.0):
    """A search on such a run, with ``x`` as its incumbent and its root LP solved."""
    state = SearchState(repeatable_run(model, backend), Effort(seconds))
    state.offer(np.asarray(x, dtype=float), "test")
    state.lp.solve(5.0, 5.0)
    return state
