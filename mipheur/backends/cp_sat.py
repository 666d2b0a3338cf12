"""CP-SAT as a source of points, from the extra ``mipheur[cpsat]``.

It rounds continuous columns to a grid and clips bounds, so only its integer values are of use, and it proves nothing.
"""

from collections.abc import Callable
from functools import cache
from importlib.util import find_spec

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats
from mipheur.core.model import Model
from mipheur.processes.threads import start_thread

# Its several searches take turns on one thread.
_SETTINGS = "num_workers:1 interleave_search:true catch_sigint_signal:false"
_POLL_SECONDS = 0.05


@cache
def is_installed() -> bool:
    return find_spec("ortools") is not None


def first_point(model: Model, seconds: float, seed: int, is_pointless: Callable[[], bool]) -> Floats | None:
    """Raises ``ImportError`` where the HiGHS inside OR-Tools clashes with that of highspy."""
    import highspy  # noqa: F401  (whichever loads second is the one to fail)
    from ortools.linear_solver.python import model_builder_helper as helper

    loaded, solver = helper.ModelBuilderHelper(), helper.ModelSolverHelper("sat")
    parts = (model.lower, model.upper, model.cost, model.row_lower, model.row_upper)
    loaded.fill_model_from_sparse_data(*map(np.array, parts), sparse.csr_matrix(model.matrix, copy=True))
    for column in np.flatnonzero(model.integer).tolist():
        loaded.set_var_integrality(column, True)
    solver.set_solver_specific_parameters(f"{_SETTINGS} stop_after_first_solution:true random_seed:{seed}")
    solver.set_time_limit_in_seconds(max(seconds, 1e-3))
    search = start_thread(lambda: solver.solve(loaded))
    while search.is_alive():
        search.join(_POLL_SECONDS)
        if is_pointless():
            solver.interrupt_solve()
    return np.array(solver.variable_values()) if solver.has_solution() else None
