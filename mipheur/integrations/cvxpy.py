"""A solver for CVXPY: ``problem.solve(solver=MipHeur(), time_limit=30)``."""

import inspect
from typing import Any

import numpy as np
from cvxpy import SOC, Problem, SolverError, settings
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers import utilities
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver

from mipheur.core.arrays import Floats
from mipheur.core.errors import InputError
from mipheur.core.model import Model
from mipheur.core.result import Result
from mipheur.core.status import Status
from mipheur.integrations._common import run, start_from
from mipheur.integrations._options import is_continuous, merged, with_duals
from mipheur.integrations._versions import release, require

__all__ = ["MipHeur"]

require("cvxpy")

_STATUSES = {
    Status.OPTIMAL: settings.OPTIMAL,
    Status.FEASIBLE: settings.USER_LIMIT,
    Status.INFEASIBLE: settings.INFEASIBLE,
    Status.UNBOUNDED: settings.UNBOUNDED,
    Status.INFEASIBLE_OR_UNBOUNDED: settings.INFEASIBLE_OR_UNBOUNDED,
    Status.UNKNOWN: settings.SOLVER_ERROR,  # USER_LIMIT would promise a solution
}


class _ConesRefused(InputError, SolverError):  # type: ignore[misc]
    """CVXPY's users catch its own error for a problem that a solver does not take."""


class MipHeur(ConicSolver):  # type: ignore[misc]
    """The arguments of ``mipheur.solve`` go here or to ``problem.solve``; ``solver`` and ``method`` only here.

    CVXPY hands over a minimisation, so for ``Maximize`` a ``target``, and the values in ``result``, are negated.
    """

    MIP_CAPABLE = True
    # Otherwise bounds come as rows. Older releases lose some or all of them on the way to a conic solver.
    BOUNDED_VARIABLES = (release("cvxpy") or ()) >= (1, 9)
    # Cones are let through only so that they can be refused by name.
    SUPPORTED_CONSTRAINTS = MI_SUPPORTED_CONSTRAINTS = (*ConicSolver.SUPPORTED_CONSTRAINTS, SOC)

    def __init__(self, **options: Any) -> None:
        super().__init__()
        self._options = options
        self.result: Result | None = None

    def name(self) -> str:
        return "MIPHEUR"

    def import_solver(self) -> None:
        """There is nothing to import."""

    def cite(self, data: object) -> str:
        return ""

    def supports_quad_obj(self) -> bool:
        return True

    def apply(self, problem: Any) -> tuple[dict[str, Any], Any]:
        if any(isinstance(each, SOC) for each in problem.constraints):
            raise _ConesRefused(
                "quadratic constraints and second-order cones, such as those of a 2-norm, are not supported by "
                "MIPHEUR; squares, sum_squares and quad_form may stand only as terms of the objective"
            )
        data, inverse = super().apply(problem)
        data[settings.BOOL_IDX] = [int(place[0]) for place in problem.x.boolean_idx]
        data[settings.INT_IDX] = [int(place[0]) for place in problem.x.integer_idx]
        data[settings.OFFSET] = float(inverse[settings.OFFSET])
        return data, inverse

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: Any,
        solver_cache: object = None,
    ) -> Result:
        self.result = None
        model = _model(data)
        options = merged({"start": _start(data) if warm_start else None}, self._options, solver_opts)
        options.pop("use_quad_obj", None)  # CVXPY's own
        self.result = run(model, with_duals(options, is_continuous(model)), verbose)
        _forget_earlier_solves(solver_cache)
        return self.result

    def invert(self, result: Result, inverse: Any) -> Any:
        about = {settings.SOLVE_TIME: result.seconds, settings.EXTRA_STATS: result}
        if result.x is None:
            return failure_solution(_STATUSES[result.status], about)
        duals = None
        if result.duals is not None:  # CVXPY's are the multipliers of A x - b in the Lagrangian
            constraints = inverse[self.EQ_CONSTR] + inverse[self.NEQ_CONSTR]
            duals = utilities.get_dual_values(-result.duals, utilities.extract_dual_value, constraints)
        return Solution(
            _STATUSES[result.status], result.objective, {inverse[self.VAR_ID]: result.x}, duals, about
        )


def _forget_earlier_solves(solver_cache: object) -> None:
    """CVXPY keeps old duals where a solver gives none, and old values and status where it raises ``SolverError``.

    It passes a solver only the problem's cache, so the problem to clear is found by searching the call stack.
    """
    frame = inspect.currentframe()
    while frame := frame and frame.f_back:
        problem = frame.f_locals.get("problem")
        if isinstance(problem, Problem) and problem._solver_cache is solver_cache:
            problem._clear_solution()
            return


def _model(data: dict[str, Any]) -> Model:
    """The rows are equations first, and then upper limits."""
    columns, limits = np.arange(len(data[settings.C])), data[settings.B]
    boolean = np.isin(columns, data[settings.BOOL_IDX])
    lower, upper = data.get(settings.LOWER_BOUNDS), data.get(settings.UPPER_BOUNDS)
    return Model(
        data[settings.C],
        data[settings.A],
        row_lower=np.where(np.arange(len(limits)) < data[settings.DIMS].zero, limits, -np.inf),
        row_upper=limits,
        lower=np.maximum(-np.inf if lower is None else lower, np.where(boolean, 0.0, -np.inf)),
        upper=np.minimum(np.inf if upper is None else upper, np.where(boolean, 1.0, np.inf)),
        integer=boolean | np.isin(columns, data[settings.INT_IDX]),
        offset=data[settings.OFFSET],
        quadratic=data.get(settings.P),
    )


def _start(data: dict[str, Any]) -> Floats | None:
    """The values that the variables have: from the user, or from the last solve."""
    problem, values = data[settings.PARAM_PROB], np.full(len(data[settings.C]), np.nan)
    for variable in problem.variables:
        if variable.value is not None:
            first = problem.var_id_to_col[variable.id]
            values[first : first + variable.size] = np.ravel(variable.value, order="F")
    return start_from(values)
