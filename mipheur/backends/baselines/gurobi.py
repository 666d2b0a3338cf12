"""Gurobi, through gurobipy."""

import math
from typing import Any

import numpy as np
from scipy import sparse

from mipheur.backends.base import Ending, Hooks, Report
from mipheur.backends.baselines.base import BaselineSolver, column_types, one_sided, row_terms, switched_rows
from mipheur.backends.protocol import Call
from mipheur.core.budget import Budget
from mipheur.core.model import Model
from mipheur.core.validation import INFINITE

_SENSES = {"E": "=", "G": ">", "L": "<"}


def load() -> None:
    import gurobipy  # noqa: F401


class Gurobi(BaselineSolver):
    takes_products = takes_special_constraints = True

    def optimize(self, model: Model, call: Call, cutoff: float) -> Report:
        budget, hooks = Budget(call.seconds), Hooks()
        import gurobipy

        codes, events = gurobipy.GRB, gurobipy.GRB.Callback

        def listen(solver: Any, event: int) -> None:
            must_stop = False
            if event == events.MIPSOL:
                hooks.guard(call.on_solution, np.array(solver.cbGetSolution(columns)))
            elif event == events.MIP:
                must_stop = hooks.guard(call.on_bound, _finite(solver.cbGet(events.MIP_OBJBND)))
            if must_stop or hooks.error:
                solver.terminate()

        with gurobipy.Env(params={"OutputFlag": 0}) as environment, gurobipy.Model(env=environment) as solver:
            columns = _load_model(solver, model)
            if call.start is not None:
                solver.setAttr("Start", columns, call.start.tolist())
            own = {"TimeLimit": budget.remaining, "MIPGap": call.gap, "Seed": call.seed}
            for name, value in {**own, "Threads": self._threads}.items():
                solver.setParam(name, value)
            for name, text in self._options.items():
                if (about := solver.getParamInfo(name)) is None:
                    raise ValueError(f"Gurobi has no parameter {name}")
                solver.setParam(name, about[1](text))
            solver.optimize(listen)
            hooks.raise_kept()
            if solver.Status == codes.INFEASIBLE:
                return Report(Ending.COMPLETE)
            if solver.Status in (codes.UNBOUNDED, codes.INF_OR_UNBD):
                return Report(Ending.MAYBE_UNBOUNDED)
            is_optimal = solver.Status == codes.OPTIMAL
            x = np.array(solver.getAttr("X", columns)) if solver.SolCount else None
            bound = solver.ObjVal if is_optimal else -math.inf
            if solver.IsMIP:
                bound = _finite(getattr(solver, "ObjBound", -math.inf))
            return Report(Ending.COMPLETE if is_optimal else Ending.LIMIT, x, bound)


def _finite(bound: float) -> float:
    return bound if abs(bound) < INFINITE else -math.inf


def _load_model(solver: Any, model: Model) -> list[Any]:
    from gurobipy import LinExpr

    x = solver.addMVar(model.num_columns, model.lower, model.upper, vtype=np.array(column_types(model)))
    half = None if model.quadratic is None else sparse.csr_matrix(model.quadratic / 2)
    solver.setMObjective(half, np.array(model.cost), model.offset, x, x, x)
    columns, is_switched = x.tolist(), switched_rows(model)
    rows, senses, sides = one_sided(model, ~is_switched)
    if len(rows):
        solver.addMConstr(
            sparse.csr_matrix(model.matrix[rows]), x, np.array([_SENSES[each] for each in senses]), sides
        )
    switches = {each.row: each for each in model.indicators}
    for row, sense, side in zip(*one_sided(model, is_switched), strict=True):
        places, values = row_terms(model, row)
        total = LinExpr(values, [columns[at] for at in places])
        _, column, value = switches[row]
        solver.addGenConstrIndicator(columns[column], bool(value), total, _SENSES[sense], side)
    for kind, members, _ in model.sos:
        solver.addSOS(kind, [columns[at] for at in members], list(range(1, len(members) + 1)))
    return columns
