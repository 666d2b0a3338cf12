"""``solve(model)`` for linopy, which has no way to register a solver."""

from typing import Any

import numpy as np
from linopy import constants

from mipheur.core.arrays import Floats
from mipheur.core.model import Model
from mipheur.core.status import Status, StopReason
from mipheur.integrations._common import run, start_from, unsupported
from mipheur.integrations._versions import require

__all__ = ["solve"]

require("linopy")

_CONDITIONS = {
    Status.OPTIMAL: "optimal",
    Status.INFEASIBLE: "infeasible",
    Status.UNBOUNDED: "unbounded",
    Status.INFEASIBLE_OR_UNBOUNDED: "infeasible_or_unbounded",
}


def solve(model: Any, *, warm_start: bool = False, verbose: bool = False, **options: Any) -> tuple[str, str]:
    """In place of ``model.solve``: it fills in the solution, and returns the status and termination condition.

    ``options`` are the arguments of ``mipheur.solve``. ``warm_start`` starts from the variables' ``solution``.
    """
    _refuse_nonlinear_parts(model)
    matrices, scale = model.matrices, model.objective.scaling
    start = _start(model, matrices) if warm_start else None
    result = run(_model(model, matrices), {"start": start, **options}, verbose)

    stop = "time_limit" if result.stop_reason is StopReason.TIME_LIMIT else "terminated_by_limit"
    status = constants.Status.from_termination_condition(_CONDITIONS.get(result.status, stop))
    solution = None
    if result.x is not None and result.objective is not None:
        primal = np.full(_labels(model), np.nan)
        primal[matrices.vlabels] = result.x
        solution = constants.Solution(primal=primal, objective=result.objective * scale)
    elif status.is_ok:  # which would promise a solution
        status.status = constants.SolverStatus.warning
    _forget_earlier_solves(model)
    return model.assign_result(constants.Result(status, solution, solver_name="mipheur"))


def _refuse_nonlinear_parts(model: Any) -> None:
    if not model.is_linear:
        raise unsupported("quadratic objectives")
    for names, feature in (
        (model.variables.sos, "SOS constraints, such as that on"),
        (model.indicator_constraints, "indicator constraints, such as"),
        (model.semi_continuous, "semi-continuous variables, such as"),
    ):
        for name in names:
            raise unsupported(f"{feature} {name},")


def _forget_earlier_solves(model: Any) -> None:
    model.reset_solution()
    # That leaves the objective's value, which has no public way back to None, and the last solver's own model.
    model.objective._value = None
    model.solver = None


def _model(model: Any, matrices: Any) -> Model:
    """linopy's matrices are scaled. The objective is scaled back, so that a target means what it says."""
    senses, limits = ([], []) if matrices.A is None else (matrices.sense, matrices.b)
    for kind in {*matrices.vtypes} - {"B", "C", "I"}:
        raise unsupported(f"variables of the type {kind}")
    return Model(
        matrices.c / model.objective.scaling,
        matrices.A,
        row_lower=np.where(np.asarray(senses, str) == "<", -np.inf, limits),
        row_upper=np.where(np.asarray(senses, str) == ">", np.inf, limits),
        lower=matrices.lb,
        upper=matrices.ub,
        integer=matrices.vtypes != "C",
        sense=model.objective.sense,
        offset=float(model.objective.expression.const.sum()),
    )


def _start(model: Any, matrices: Any) -> Floats | None:
    values = np.full(_labels(model), np.nan)
    for _, variable in model.variables.items():
        if "solution" in variable.data:
            values[slice(*variable.range)] = variable.data["solution"].values.ravel()
    return start_from(values[matrices.vlabels] * matrices.var_scaling)


def _labels(model: Any) -> int:
    return max((variable.range[1] for _, variable in model.variables.items()), default=0)
