"""Models from python-mip."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import mip
import numpy as np

from mipheur.core.arrays import Floats
from mipheur.core.errors import InputError
from mipheur.core.model import Model
from mipheur.core.result import Result
from mipheur.core.status import Status
from mipheur.core.validation import INFINITE
from mipheur.integrations._common import matrix_of, run, unsupported, usable_names, warned
from mipheur.integrations._options import is_lp, with_duals
from mipheur.integrations._versions import require

__all__ = ["solve"]

require("mip")

_STATUSES = {
    Status.OPTIMAL: mip.OptimizationStatus.OPTIMAL,
    Status.FEASIBLE: mip.OptimizationStatus.FEASIBLE,
    Status.INFEASIBLE: mip.OptimizationStatus.INFEASIBLE,
    Status.UNBOUNDED: mip.OptimizationStatus.UNBOUNDED,
    Status.INFEASIBLE_OR_UNBOUNDED: mip.OptimizationStatus.INF_OR_UNBD,
    Status.UNKNOWN: mip.OptimizationStatus.NO_SOLUTION_FOUND,
}
_SLIP = 1e-6  # by which CBC may move a continuous column, since its tolerances differ from ours


def solve(model: Any, *, verbose: bool = False, **options: Any) -> Result:
    """Takes the place of ``model.optimize()``, with its ``max_seconds``, ``max_mip_gap`` and ``start``.

    Afterwards ``x``, ``slack``, ``status``, ``objective_value`` and the like are those of the result, until the model
    is optimised again. ``options`` are the arguments of ``mipheur.solve``.
    """
    if isinstance(model.solver, _Answered):
        model.solver = model.solver.real
    translated = _to_model(model)
    limit = options.pop("max_seconds", model.max_seconds)
    carried = {
        "time_limit": limit if limit < INFINITE else None,
        "gap": model.max_mip_gap,
        "start": _start(model, translated),
    }
    result = run(translated, with_duals(carried | options, is_lp(translated)), verbose)
    if _is_cbc(model) and translated.integer.any():
        result = _clear_of_lazy_rows(model, translated, result)
    _show(model, translated, result)
    return result


def _show(model: Any, translated: Model, result: Result) -> None:
    model.solver, model._status = _Answered(model, translated, result), _STATUSES[result.status]
    model._Model__gap = mip.INF if result.gap is None else result.gap


def _to_model(model: Any) -> Model:
    _refuse_hidden_parts(model)
    variables, rows = list(model.vars), list(model.constrs)
    try:
        expressions = [row.expr for row in rows]
    except ValueError:
        raise unsupported("python-mip's ranged and free rows, which it cannot show,") from None
    senses = np.array([each.sense for each in expressions], dtype=str)
    sides = np.array([-each.const for each in expressions], dtype=np.float64)
    return Model(
        [each.obj for each in variables],
        matrix_of(([(v.idx, a) for v, a in each.expr.items()] for each in expressions), len(variables)),
        row_lower=np.where(senses == mip.LESS_OR_EQUAL, -np.inf, sides),
        row_upper=np.where(senses == mip.GREATER_OR_EQUAL, np.inf, sides),
        lower=[each.lb for each in variables],
        upper=[min(each.ub, 1) if each.var_type == mip.BINARY else each.ub for each in variables],
        integer=[each.var_type != mip.CONTINUOUS for each in variables],
        sense="max" if model.sense == mip.MAXIMIZE else "min",
        offset=model.objective_const,
        column_names=_names(variables),
        row_names=_names(rows),
        name=model.name,
    )


def _names(owners: Sequence[Any]) -> Sequence[str] | None:
    try:
        return usable_names([each.name for each in owners], len(owners))
    except mip.InterfacingError:  # on HiGHS, for one that has none
        return None


def _is_cbc(model: Any) -> bool:
    return type(model.solver).__name__ == "SolverCbc"


def _refuse_hidden_parts(model: Any) -> None:
    """python-mip takes these, but cannot give them back."""
    solver = model.solver
    if model.lazy_constrs_generator is not None:
        raise InputError(
            "python-mip's lazy_constrs_generator is not supported: pass a function as lazy instead"
        )
    if _is_cbc(model):
        has_sets = mip.cbc.cbclib.Cbc_numberSOS(solver._model)
    elif hasattr(solver, "get_int_attr"):  # Gurobi, which also reads files with more than python-mip knows
        solver.update()
        has_sets = solver.get_int_attr("NumSOS")
        if any(map(solver.get_int_attr, ("NumQNZs", "NumQConstrs", "NumGenConstrs", "IsMultiObj"))):
            raise unsupported("quadratic terms, general constraints and several objectives in python-mip")
    else:
        has_sets = False
    if has_sets:
        raise InputError(
            "python-mip's SOS constraints are not supported, since it cannot show them: solve its file"
        )
    with contextlib.suppress(NotImplementedError):
        if abs(model.cutoff) < INFINITE:
            raise InputError(
                f"python-mip's cutoff of {model.cutoff:g} is not supported; state it as a constraint"
            )


def _start(model: Any, translated: Model) -> Floats | None:
    """In python-mip, an integer variable that a start leaves out is 0."""
    if not model.start:
        return None
    start = np.where(translated.integer, 0.0, np.nan)
    start[[variable.idx for variable, _ in model.start]] = [value for _, value in model.start]
    return start


def _clear_of_lazy_rows(model: Any, translated: Model, result: Result) -> Result:
    """CBC keeps the rows of ``add_lazy_constr`` out of sight. But it can say whether a solution meets them."""
    if result.x is None:
        is_ray = result.status is Status.UNBOUNDED
        return warned(result, "any rows from add_lazy_constr were left out") if is_ray else result
    with _held_at(model, result.x, np.where(translated.integer, 0.0, _SLIP)):
        if model.optimize() is mip.OptimizationStatus.OPTIMAL:
            return result
        if model.optimize(relax=True) is not mip.OptimizationStatus.OPTIMAL:
            return warned(
                result, "CBC does not accept the solution, so any rows from add_lazy_constr are unchecked"
            )
    _show(model, translated, replace(result, status=Status.UNKNOWN, x=None, objective=None, gap=None))
    raise InputError(
        "the solution breaks a row from add_lazy_constr, which is not supported, since python-mip cannot show it: "
        "use add_constr"
    )


@contextlib.contextmanager
def _held_at(model: Any, x: Floats, slips: Floats) -> Iterator[None]:
    bounds, verbose = [(each, each.lb, each.ub) for each in model.vars], model.verbose
    try:
        model.verbose = 0
        for (variable, _, _), value, slip in zip(bounds, x.tolist(), slips.tolist(), strict=True):
            variable.lb, variable.ub = value - slip, value + slip
        yield
    finally:
        model.verbose = verbose
        for variable, lower, upper in bounds:
            variable.lb, variable.ub = lower, upper


class _Answered:
    """Stands in for the model's solver, and answers the questions about a solution. The rest goes to the real one."""

    def __init__(self, model: Any, translated: Model, result: Result) -> None:
        self.real, self._owner, self._result = model.solver, model, result
        self._variables, self._rows = list(model.vars), list(model.constrs)
        self._slacks = None
        if result.x is not None:
            level = translated.matrix @ result.x
            self._slacks = np.minimum(translated.row_upper - level, level - translated.row_lower)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.real, name)

    def optimize(self, *arguments: Any) -> Any:
        self._owner.solver = self.real
        return self.real.optimize(*arguments)

    def get_objective_value(self) -> float | None:
        return self._result.objective

    def get_objective_value_i(self, number: int) -> float | None:
        return self._result.objective if number == 0 else None

    def get_objective_bound(self) -> float | None:
        return self._result.bound

    def get_num_solutions(self) -> int:
        return int(self._result.x is not None)

    def var_get_x(self, variable: Any) -> float | None:
        return _value(self._result.x, self._variables, variable)

    def var_get_xi(self, variable: Any, number: int) -> float | None:
        return self.var_get_x(variable) if number == 0 else None

    def var_get_rc(self, variable: Any) -> float | None:
        return _value(self._result.reduced_costs, self._variables, variable)

    def constr_get_pi(self, row: Any) -> float | None:
        return _value(self._result.duals, self._rows, row)

    def constr_get_slack(self, row: Any) -> float | None:
        return _value(self._slacks, self._rows, row)


def _value(values: Floats | None, owners: Sequence[Any], owner: Any) -> float | None:
    """None for a variable or a row that has come or moved since."""
    is_known = 0 <= owner.idx < len(owners) and owners[owner.idx] is owner
    return float(values[owner.idx]) if values is not None and is_known else None
