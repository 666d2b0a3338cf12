"""``milp``, with the signature and result of ``scipy.optimize.milp``."""

import contextlib
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint, OptimizeResult

from mipheur.core.errors import InputError
from mipheur.core.model import Model
from mipheur.core.result import Result
from mipheur.core.status import Status, StopReason
from mipheur.core.validation import as_numbers
from mipheur.integrations._common import run, unsupported

__all__ = ["milp"]

_CODES = {Status.OPTIMAL: 0, Status.INFEASIBLE: 2, Status.UNBOUNDED: 3, Status.INFEASIBLE_OR_UNBOUNDED: 4}
_SOLVER_OPTIONS = {
    "highs": {"no presolve": {"solver.presolve": "off"}, "nodes": "solver.mip_max_nodes"},
    "scip": {"no presolve": {"solver.presolving/maxrounds": 0}, "nodes": "solver.limits/totalnodes"},
}


def milp(
    c: ArrayLike,
    *,
    integrality: ArrayLike | None = None,
    bounds: Any = None,
    constraints: Any = None,
    options: Mapping[str, Any] | None = None,
) -> OptimizeResult:
    """As in SciPy, ``success`` means proved optimal: a good solution without a proof has ``status`` 1 and ``x`` set.

    ``options`` takes SciPy's, and the arguments of ``mipheur.solve``, such as ``method`` and ``start``.
    The time limit is 60 s unless it is given.
    """
    if sparse.issparse(c):
        raise InputError("c must be a dense array")
    cost = np.atleast_1d(as_numbers("c", c))
    kinds = as_numbers("integrality", 0 if integrality is None else integrality)
    if np.isin(kinds, (2, 3)).any():
        raise unsupported("semi-continuous and semi-integer variables")
    limits = (
        Bounds(0, np.inf) if bounds is None else bounds if isinstance(bounds, Bounds) else Bounds(*bounds)
    )
    blocks = _blocks(constraints)
    if any(block.A.shape[1] != len(cost) for block in blocks):
        raise InputError(f"each constraint's A must have {len(cost)} columns, as c has")
    model = Model(
        cost,
        sparse.vstack([sparse.csr_array(block.A) for block in blocks]) if blocks else None,
        row_lower=np.concatenate([[], *(block.lb for block in blocks)]),
        row_upper=np.concatenate([[], *(block.ub for block in blocks)]),
        lower=np.squeeze(limits.lb),
        upper=np.squeeze(limits.ub),
        integer=np.squeeze(kinds),
    )
    options = dict(options or {})
    verbose = bool(options.pop("disp", False))
    return _answer(run(model, _translated(options), verbose))


def _blocks(constraints: Any) -> list[LinearConstraint]:
    """From one constraint or several, each a ``LinearConstraint`` or its arguments."""
    if constraints is None or isinstance(constraints, LinearConstraint):
        return [] if constraints is None else [constraints]
    parts = constraints if isinstance(constraints, list | tuple) else [constraints]
    if any(isinstance(each, NonlinearConstraint) for each in parts):
        raise unsupported("nonlinear constraints")
    if len(constraints) == 3:  # the arguments of one, or three of them
        with contextlib.suppress(TypeError, ValueError, np.exceptions.VisibleDeprecationWarning):
            return [LinearConstraint(*constraints)]
    try:
        return [
            each if isinstance(each, LinearConstraint) else LinearConstraint(*each) for each in constraints
        ]
    except (TypeError, ValueError) as error:
        raise InputError(f"constraints must be LinearConstraints, or tuples (A, lb, ub): {error}") from None


def _translated(options: dict[str, Any]) -> dict[str, Any]:
    names: dict[str, Any] = _SOLVER_OPTIONS.get(options.get("solver", "highs"), _SOLVER_OPTIONS["highs"])
    if options.pop("presolve", None) is False:
        options |= names["no presolve"]
    return {
        names["nodes"]: options.pop("node_limit", None),
        "gap": options.pop("mip_rel_gap", None),
        **options,
    }


def _answer(result: Result) -> OptimizeResult:
    code = _CODES.get(result.status, 4 if result.stop_reason is StopReason.FAILED and result.x is None else 1)
    bound = -math.inf if result.bound is None else result.bound
    return OptimizeResult(
        status=code,
        success=code == 0,
        message=f"mipheur ended with the status {result.status} and the stop reason {result.stop_reason}.",
        x=result.x,
        fun=result.objective,
        mip_node_count=None,
        mip_dual_bound=None if result.x is None else bound,
        mip_gap=None if result.x is None else math.inf if result.gap is None else result.gap,
        mipheur=result,
    )
