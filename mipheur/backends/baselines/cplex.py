"""CPLEX, through its package ``cplex``."""

import math
import threading
from functools import reduce
from typing import Any

import numpy as np

from mipheur.backends.base import Ending, Hooks, Report
from mipheur.backends.baselines.base import BaselineSolver, column_types, one_sided, row_terms, switched_rows
from mipheur.backends.protocol import Call
from mipheur.core.budget import Budget
from mipheur.core.model import Model
from mipheur.core.validation import INFINITE
from mipheur.numerics.convexity import concavity

# By CPLEX's codes of status, for continuous models and for the others.
_LP_OPTIMAL = 1
_OPTIMAL, _INFEASIBLE, _MAYBE_UNBOUNDED = (_LP_OPTIMAL, 101, 102), (3, 103), (2, 4, 118, 119)
_GLOBAL_OPTIMUM = 3


def load() -> None:
    import cplex  # noqa: F401


class Cplex(BaselineSolver):
    takes_products = takes_special_constraints = True

    def optimize(self, model: Model, call: Call, cutoff: float) -> Report:
        budget, listener = Budget(call.seconds), _Listener(call)
        import cplex

        with cplex.Cplex() as solver:
            for stream in ("log", "results", "warning", "error"):
                getattr(solver, f"set_{stream}_stream")(None)
            _load_model(solver, model)
            is_mip = model.integer.any() or model.has_special_constraints
            if is_mip:
                solver.set_callback(listener, cplex.callbacks.Context.id.global_progress)
                if call.start is not None:
                    solver.MIP_starts.add([list(range(model.num_columns)), call.start.tolist()], 0)
            seconds = min(budget.remaining, INFINITE)
            own = {"timelimit": seconds, "mip.tolerances.mipgap": call.gap, "randomseed": call.seed}
            if model.quadratic is not None and concavity(model.quadratic) > 0:
                own["optimalitytarget"] = _GLOBAL_OPTIMUM
            for name, value in {**own, "threads": self._threads, **self._options}.items():
                parameter = reduce(getattr, name.split("."), solver.parameters)
                parameter.set(type(parameter.default())(value))
            solver.solve()
            listener.hooks.raise_kept()
            return _report(solver.solution)


def _report(solution: Any) -> Report:
    status = solution.get_status()
    if status in _INFEASIBLE + _MAYBE_UNBOUNDED:
        return Report(Ending.COMPLETE if status in _INFEASIBLE else Ending.MAYBE_UNBOUNDED)
    x = np.array(solution.get_values()) if solution.is_primal_feasible() else None
    if status not in _OPTIMAL:
        return Report(Ending.LIMIT, x)  # the listener has passed the bound on
    bound = solution.get_objective_value() if status == _LP_OPTIMAL else solution.MIP.get_best_objective()
    return Report(Ending.COMPLETE, x, bound)


class _Listener:
    """CPLEX calls it from all of its threads."""

    def __init__(self, call: Call) -> None:
        self.hooks = Hooks()
        self._call, self._value, self._lock = call, math.inf, threading.Lock()

    def invoke(self, context: Any) -> None:
        with self._lock:
            if (
                context.get_int_info(context.info.feasible)
                and context.get_incumbent_objective() < self._value
            ):
                self._value = context.get_incumbent_objective()
                self.hooks.guard(self._call.on_solution, np.array(context.get_incumbent()))
            bound = context.get_double_info(context.info.best_bound)
            must_stop = self.hooks.guard(self._call.on_bound, bound if abs(bound) < INFINITE else -math.inf)
            if must_stop or self.hooks.error:
                context.abort()


def _load_model(solver: Any, model: Model) -> None:
    types = "".join(column_types(model))
    is_continuous = not types.strip("C") and not model.sos  # CPLEX takes any types for the sign of a MIP
    limits = (np.clip(each, -1e20, 1e20).tolist() for each in (model.lower, model.upper))
    solver.variables.add(model.cost.tolist(), *limits, "" if is_continuous else types)
    solver.objective.set_offset(model.offset)
    is_switched = switched_rows(model)
    rows, senses, sides = one_sided(model, ~is_switched)
    solver.linear_constraints.add([row_terms(model, row) for row in rows], senses, sides.tolist())
    switches = {each.row: each for each in model.indicators}
    for row, sense, side in zip(*one_sided(model, is_switched), strict=True):
        _, column, value = switches[row]
        solver.indicator_constraints.add(row_terms(model, row), sense, float(side), column, 1 - value)
    for kind, members, _ in model.sos:
        solver.SOS.add(str(kind), [list(members), [float(at) for at in range(len(members))]])
    if (quadratic := model.quadratic) is not None:
        pieces = (np.split(each, quadratic.indptr[1:-1]) for each in (quadratic.indices, quadratic.data))
        solver.objective.set_quadratic([[a.tolist(), b.tolist()] for a, b in zip(*pieces, strict=True)])
