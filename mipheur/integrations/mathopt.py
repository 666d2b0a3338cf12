"""Models from MathOpt, of OR-Tools."""

import dataclasses
import datetime
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from ortools.math_opt.python import mathopt
from scipy import sparse

from mipheur.core.arrays import Floats, Indices
from mipheur.core.errors import InputError
from mipheur.core.model import Model
from mipheur.core.multi_objective import Objective
from mipheur.core.result import Result
from mipheur.core.special_constraints import Indicator
from mipheur.core.status import Status
from mipheur.integrations._common import run, start_from, unsupported, usable_names
from mipheur.integrations._live_settings import KnownSettings
from mipheur.integrations._options import is_continuous, merged, with_duals
from mipheur.integrations._versions import require

__all__ = ["solve", "to_model"]

require("ortools")

_PARTS = """
    name variables objective auxiliary_objectives linear_constraints linear_constraint_matrix indicator_constraints
"""
_CARRIED = {
    "time_limit": "time_limit",
    "threads": "threads",
    "random_seed": "seed",
    "relative_gap_tolerance": "gap",
    "absolute_gap_tolerance": "abs_gap",
    "node_limit": "node_limit",
    "objective_limit": "target",
}
_STEERING = "enable_output lp_algorithm presolve cuts heuristics scaling gscip gurobi glop cp_sat pdlp osqp glpk highs"
_SETTINGS = KnownSettings(
    "MathOpt",
    carried=tuple(_CARRIED),
    limits=("iteration_limit", "best_bound_limit", "solution_limit", "solution_pool_size"),
    steering=tuple(_STEERING.split()),
)
_LIMITS = {
    "time_limit": "TIME",
    "target": "OBJECTIVE",
    "stall": "SLOW_PROGRESS",
    "interrupted": "INTERRUPTED",
}


def to_model(model: Any) -> Model:
    """A copy, with the columns in the order in which the variables were made."""
    stated = model.export_model()
    for field, _ in stated.ListFields():
        if field.name not in _PARTS.split():
            raise unsupported(field.name.replace("_", " "))
    columns, rows, entries = stated.variables, stated.linear_constraints, stated.linear_constraint_matrix
    # MathOpt ignores an indicator constraint whose variable has been deleted.
    switched = [
        each for _, each in sorted(stated.indicator_constraints.items()) if each.HasField("indicator_id")
    ]
    ids = np.array(columns.ids, dtype=np.int64)
    blocks = [_matrix(entries, rows.ids, ids), *(_row(each.expression, ids) for each in switched)]
    names = [*rows.names, *(each.name for each in switched)]
    return Model(
        **_objective(stated, ids),
        matrix=sparse.vstack(blocks),
        row_lower=[*rows.lower_bounds, *(each.lower_bound for each in switched)],
        row_upper=[*rows.upper_bounds, *(each.upper_bound for each in switched)],
        lower=list(columns.lower_bounds),
        upper=list(columns.upper_bounds),
        integer=list(columns.integers),
        sense="max" if stated.objective.maximize else "min",
        column_names=usable_names(list(columns.names), len(ids)),
        row_names=usable_names(names, len(rows.ids) + len(switched)),
        name=stated.name,
        indicators=[
            Indicator(row, int(np.searchsorted(ids, each.indicator_id)), int(not each.activate_on_zero))
            for row, each in enumerate(switched, start=len(rows.ids))
        ],
    )


def solve(model: Any, *, params: Any = None, model_params: Any = None, **options: Any) -> Any:
    """Like ``mathopt.solve``, but without a solver type. Its ``SolveResult`` has our own result as ``mipheur``.

    ``params`` are MathOpt's ``SolveParameters``, or else a method's as in ``mipheur.solve``, whose other arguments are
    the ``options``. The hints and the objectives' tolerances of ``model_params`` are carried over.
    """
    if isinstance(params, Mapping):
        params, options = None, options | {"params": params}
    params, model_params = params or mathopt.SolveParameters(), model_params or mathopt.ModelSolveParameters()
    translated, notes = _with_tolerances(to_model(model), model, model_params)
    notes += _SETTINGS.review(_by_name(params), _by_name(mathopt.SolveParameters()))
    variables = sorted(model.variables(), key=lambda each: each.id)
    carried = {ours: getattr(params, theirs) for theirs, ours in _CARRIED.items()}
    carried["time_limit"] = None if params.time_limit is None else params.time_limit.total_seconds()
    hints = (start_from(map(each.variable_values.get, variables)) for each in model_params.solution_hints)
    carried["start"] = [each for each in hints if each is not None] or None
    verbose = options.pop("verbose", params.enable_output)
    wants_duals = is_continuous(translated) and not translated.objectives
    result = run(translated, with_duals(merged(carried, options), wants_duals), verbose, notes)
    answer = mathopt.SolveResult(
        _termination(result, translated),
        mathopt.SolveStats(datetime.timedelta(seconds=result.seconds)),
        [] if result.x is None else [_solution(result, result.x, model, variables)],
    )
    answer.mipheur = result
    return answer


def _by_name(params: Any) -> dict[str, object]:
    return {field.name: getattr(params, field.name) for field in dataclasses.fields(params)}


def _matrix(entries: Any, row_ids: Sequence[int] | Indices, column_ids: Indices) -> sparse.csr_array:
    """Ids rise, but deletions leave holes among them."""
    places = (
        np.searchsorted(row_ids, list(entries.row_ids)),
        np.searchsorted(column_ids, list(entries.column_ids)),
    )
    return sparse.csr_array((np.array(entries.coefficients), places), shape=(len(row_ids), len(column_ids)))


def _row(entries: Any, ids: Indices) -> sparse.csr_array:
    columns = np.searchsorted(ids, list(entries.ids))
    return sparse.csr_array((np.array(entries.values), columns, [0, len(columns)]), shape=(1, len(ids)))


def _objective(stated: Any, ids: Indices) -> dict[str, Any]:
    """The arguments of ``Model`` for it. In MathOpt the lowest priority goes first, and each objective has a sense."""
    first, others = stated.objective, [each for _, each in sorted(stated.auxiliary_objectives.items())]
    costs = [_row(each.linear_coefficients, ids).toarray()[0] for each in (first, *others)]
    if not others:
        half = _matrix(first.quadratic_coefficients, ids, ids)
        return {"cost": costs[0], "offset": first.offset, "quadratic": half + half.T}
    if any(each.quadratic_coefficients.coefficients for each in (first, *others)):
        raise InputError("a quadratic objective cannot be one of several")
    if len({each.priority for each in (first, *others)}) <= len(others):
        raise InputError("each of MathOpt's objectives needs a priority of its own")
    objectives = [
        Objective(
            cost, each.name, -each.priority, 1 if each.maximize == first.maximize else -1, offset=each.offset
        )
        for cost, each in zip(costs, (first, *others), strict=True)
    ]
    return {"cost": np.zeros(len(ids)), "objectives": objectives}


def _auxiliary(model: Any) -> list[Any]:
    return sorted(model.auxiliary_objectives(), key=lambda each: each.id)


def _with_tolerances(translated: Model, model: Any, model_params: Any) -> tuple[Model, list[str]]:
    given, objectives = model_params.objective_parameters, []
    for ours, theirs in zip(translated.objectives, [model.objective, *_auxiliary(model)], strict=False):
        allowed = given.get(theirs, mathopt.ObjectiveParameters())
        tolerances = {
            "abs_tol": allowed.objective_degradation_absolute_tolerance,
            "rel_tol": allowed.objective_degradation_relative_tolerance,
        }
        objectives.append(ours.replace(**{name: v for name, v in tolerances.items() if v is not None}))
    has_limits = any(each.time_limit is not None for each in given.values())
    notes = ["MathOpt's time limits for single objectives are not carried over"] * has_limits
    return translated.replace(objectives=objectives) if objectives else translated, notes


def _termination(result: Result, model: Model) -> Any:
    reasons, known = mathopt.TerminationReason, mathopt.FeasibilityStatus
    worst = math.inf if model.sense == "min" else -math.inf
    is_open = result.status in (Status.FEASIBLE, Status.UNKNOWN)
    has_solution = result.x is not None or result.status is Status.UNBOUNDED
    primal = known.INFEASIBLE if result.status is Status.INFEASIBLE else known.UNDETERMINED
    # With several objectives, ours is that of the highest level, which need not be MathOpt's primary one.
    value = worst if result.x is None else _primary_value(model, result.x)
    is_first = all(each.priority <= model.objectives[0].priority for each in model.objectives)
    bound = result.bound if result.bound is not None and is_first else -worst
    return mathopt.Termination(
        reason=reasons.NO_SOLUTION_FOUND if result.status is Status.UNKNOWN else reasons[result.status.name],
        limit=mathopt.Limit[_LIMITS.get(result.stop_reason, "OTHER")] if is_open else None,
        detail=f"mipheur's stop reason is {result.stop_reason}",
        problem_status=mathopt.ProblemStatus(
            known.FEASIBLE if has_solution else primal,
            known.FEASIBLE if math.isfinite(bound) else known.UNDETERMINED,
            result.status is Status.INFEASIBLE_OR_UNBOUNDED,
        ),
        objective_bounds=mathopt.ObjectiveBounds(
            -worst if result.status is Status.UNBOUNDED else value, bound
        ),
    )


def _primary_value(model: Model, x: Floats) -> float:
    return model.objectives[0].value(x) if model.objectives else model.objective(x)


def _solution(result: Result, x: Floats, model: Any, variables: list[Any]) -> Any:
    values, feasible = dict(zip(variables, x.tolist(), strict=True)), mathopt.SolutionStatus.FEASIBLE

    def value_of(objective: Any) -> float:
        return mathopt.evaluate_expression(objective.as_quadratic_expression(), values)

    others = {each: value_of(each) for each in _auxiliary(model)}
    solution = mathopt.Solution(mathopt.PrimalSolution(values, value_of(model.objective), others, feasible))
    if result.duals is not None and result.reduced_costs is not None:
        rows = sorted(model.linear_constraints(), key=lambda each: each.id)
        solution.dual_solution = mathopt.DualSolution(
            dual_values=dict(zip(rows, result.duals.tolist(), strict=False)),
            reduced_costs=dict(zip(variables, result.reduced_costs.tolist(), strict=True)),
            feasibility_status=feasible,
        )
    return solution
