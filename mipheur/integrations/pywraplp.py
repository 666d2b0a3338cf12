"""Models from a ``pywraplp.Solver`` of OR-Tools."""

from typing import Any

import numpy as np
from ortools.linear_solver import linear_solver_pb2 as messages

from mipheur.core.errors import SolverError
from mipheur.core.model import Model
from mipheur.core.result import Result
from mipheur.core.special_constraints import Indicator
from mipheur.core.status import Status
from mipheur.integrations._common import matrix_of, run, start_from, unsupported, usable_names
from mipheur.integrations._options import is_lp, with_duals
from mipheur.integrations._versions import require

__all__ = ["solve", "to_model"]

require("ortools")


def to_model(solver: Any) -> Model:
    """A copy, with the columns in the order in which the variables were made."""
    return _translated(_exported(solver))


def solve(solver: Any, *, verbose: bool = False, **options: Any) -> Result:
    """Solve from its hint, and load the best solution, so that ``solution_value()`` gives it.

    ``options`` are the arguments of ``mipheur.solve``. A ``Solver`` does not tell its time limit, so pass that too.
    """
    stated = _exported(solver)
    model, hint = _translated(stated), stated.solution_hint
    hinted = dict(zip(hint.var_index, hint.var_value, strict=True))
    carried = {"start": start_from(map(hinted.get, range(model.num_columns)))}
    result = run(model, with_duals(carried | options, is_lp(model) and not solver.IsMip()), verbose)
    solver.Objective().SetOffset(model.offset)  # any change makes it drop its old solution
    if result.x is None:
        return result
    response = messages.MPSolutionResponse(
        status=messages.MPSOLVER_OPTIMAL if result.status is Status.OPTIMAL else messages.MPSOLVER_FEASIBLE,
        objective_value=model.objective(result.x),
        best_objective_bound=(np.inf if model.sense == "max" else -np.inf)
        if result.bound is None
        else result.bound,
        variable_value=result.x.tolist(),
        dual_value=None if result.duals is None else result.duals.tolist(),
        reduced_cost=None if result.reduced_costs is None else result.reduced_costs.tolist(),
    )
    if not solver.LoadSolutionFromProto(response, np.inf):
        raise SolverError("OR-Tools did not load the solution")
    return result


def _exported(solver: Any) -> Any:
    stated = messages.MPModelProto()
    solver.ExportModelToProto(stated)
    return stated


def _translated(stated: Any) -> Model:
    for each in stated.general_constraint:
        if (kind := each.WhichOneof("general_constraint")) != "indicator_constraint":
            raise unsupported(f"{kind.replace('_', ' ')}s, such as {each.name},")
    switched = [each.indicator_constraint for each in stated.general_constraint]
    columns, rows = stated.variable, [*stated.constraint, *(each.constraint for each in switched)]
    names = [each.name for each in (*stated.constraint, *stated.general_constraint)]
    # A solver for LPs ignores which variables are integer, but their owner has said so.
    return Model(
        [each.objective_coefficient for each in columns],
        matrix_of((zip(row.var_index, row.coefficient, strict=True) for row in rows), len(columns)),
        row_lower=[row.lower_bound for row in rows],
        row_upper=[row.upper_bound for row in rows],
        lower=[each.lower_bound for each in columns],
        upper=[each.upper_bound for each in columns],
        integer=[each.is_integer for each in columns],
        sense="max" if stated.maximize else "min",
        offset=stated.objective_offset,
        column_names=usable_names([each.name for each in columns], len(columns)),
        row_names=usable_names(names, len(rows)),
        name=stated.name,
        indicators=[
            Indicator(row, each.var_index, each.var_value)
            for row, each in enumerate(switched, start=len(stated.constraint))
        ],
    )
