"""Models from a live ``highspy.Highs``."""

import math
from typing import Any

import numpy as np
from scipy import sparse

from mipheur.core.errors import InputError
from mipheur.core.model import Model
from mipheur.core.multi_objective import Objective
from mipheur.core.result import Result
from mipheur.integrations._common import run, unsupported, usable_names
from mipheur.integrations._live_settings import KnownSettings

__all__ = ["solve", "to_model"]

_INTEGER = {"kInteger", "kImplicitInteger", "kSemiInteger"}
_SEMI = {"kSemiContinuous", "kSemiInteger"}
_KINDS = {"kContinuous", *_INTEGER, *_SEMI}
# These callbacks only watch or stop a run, or offer it solutions.
_HARMLESS_CALLBACKS = ("Min", "Logging", "Interrupt", "Solution", "GetCutPool", "FirstFeasiblePoint")
_STEERING = """
    allow_unbounded allowed_matrix dual_ glpsol_ highs_ hipo_ iis_ infinite_ ipm_ ipx_ large_matrix log_
    mip_ optimality_ output_flag parallel pdlp_ presolve primal_residual qp_ random_seed ranging read_basis
    run_crossover simplex_ small_matrix solution_file solver threads timeless_log user_ write_
"""
_SETTINGS = KnownSettings(
    "HiGHS",
    carried=("time_limit", "mip_rel_gap", "blend_multi_objectives"),
    limits=(
        *("mip_max_", "mip_abs_gap", "objective_target", "read_solution_file"),
        *("kkt_tolerance", "mip_feasibility_tolerance", "primal_feasibility_tolerance"),
    ),
    steering=tuple(_STEERING.split()),
)


def to_model(highs: Any) -> Model:
    """A copy of the model in ``highs``, with the columns in the same order."""
    lp = highs.getLp()
    kinds = [kind.name for kind in lp.integrality_]
    _refuse_hidden_parts(highs)
    for column, kind in enumerate(kinds):
        if kind not in _KINDS:
            raise unsupported(f"{kind} variables, such as column {column},")
    stored = lp.a_matrix_
    layout = sparse.csc_array if stored.format_.name == "kColwise" else sparse.csr_array
    model = Model(
        lp.col_cost_,
        layout((stored.value_, stored.index_, stored.start_), shape=(lp.num_row_, lp.num_col_)),
        row_lower=lp.row_lower_,
        row_upper=lp.row_upper_,
        lower=lp.col_lower_,
        upper=lp.col_upper_,
        integer=[kind in _INTEGER for kind in kinds] or False,
        semi=[kind in _SEMI for kind in kinds] or False,
        sense="max" if lp.sense_.name == "kMaximize" else "min",
        offset=lp.offset_,
        column_names=usable_names(lp.col_names_, lp.num_col_),
        row_names=usable_names(lp.row_names_, lp.num_row_),
        name=lp.model_name_,
        quadratic=_hessian(highs, lp.num_col_),
    )
    # HiGHS ignores the cost and the sense of a model that has linear objectives.
    objectives = _linear_objectives(highs)
    return model.replace(objectives=objectives, sense="min") if objectives else model


def solve(highs: Any, *, verbose: bool = False, **options: Any) -> Result:
    """Solve within its time limit and gap, from the solution that it has, and set the best one as its solution.

    ``options`` are the arguments of ``mipheur.solve``.
    """
    model, solution, limit = to_model(highs), highs.getSolution(), highs.getOptionValue("time_limit")[1]
    options_now = highs.getOptions()
    warnings = _SETTINGS.review(_by_name(options_now), _by_name(type(options_now)()))
    values = np.array(solution.col_value)
    has_start = solution.value_valid and len(values) == model.num_columns
    carried = {
        "time_limit": limit if math.isfinite(limit) else None,
        "gap": highs.getOptionValue("mip_rel_gap")[1],
        "start": np.where(np.isfinite(values), values, np.nan) if has_start else None,
    }
    result = run(model, carried | options, verbose, warnings)
    _forget_solution(highs)
    if result.x is not None:
        solution = type(solution)()
        solution.col_value = result.x
        highs.setSolution(solution)
    return result


def _refuse_hidden_parts(highs: Any) -> None:
    """Refuse the parts of the problem that ``getLp`` does not show."""
    for event in getattr(highs, "callbacks", ()):
        if event.callbacks and not event.callback_type.name.endswith(_HARMLESS_CALLBACKS):
            raise unsupported(f"callbacks for {event.callback_type.name.removeprefix('kCallback')}")


def _hessian(highs: Any, columns: int) -> sparse.csc_array | None:
    if not highs.getHessianNumNz():
        return None
    stored = highs.getModel().hessian_
    matrix = sparse.csc_array((stored.value_, stored.index_, stored.start_), shape=(stored.dim_, stored.dim_))
    matrix.resize(columns, columns)
    return matrix + sparse.tril(matrix, -1).T if stored.format_.name == "kTriangular" else matrix


def _linear_objectives(highs: Any) -> list[Objective]:
    """Either they are all blended, or each is a level, of whose weight only the sign counts."""
    stated = [highs.getLinearObjective(at) for at in range(highs.getNumLinearObjectives())]
    if highs.getOptionValue("blend_multi_objectives")[1]:
        return [Objective(each.coefficients, weight=each.weight, offset=each.offset) for each in stated]
    priorities, objectives = [each.priority for each in stated], []
    for at, each in enumerate(stated):
        title = f"HiGHS's linear objective {at}"
        if priorities.count(each.priority) > 1 or not each.weight:
            raise InputError(
                f"{title} needs a priority of its own and a nonzero weight, unless they are blended"
            )
        objective = Objective(
            each.coefficients, "", each.priority, math.copysign(1, each.weight), offset=each.offset
        )
        is_last = each.priority == min(priorities)
        objectives.append(objective if is_last else objective.replace(**_tolerances(each, title)))
    return objectives


def _tolerances(stated: Any, title: str) -> dict[str, float]:
    """HiGHS allows the smaller of the two, and leaves out a negative one. An ``Objective`` allows the larger."""
    absolute, relative = (
        each if each >= 0 else math.inf for each in (stated.abs_tolerance, stated.rel_tolerance)
    )
    if min(absolute, relative) == 0:
        return {"abs_tol": 0.0, "rel_tol": 0.0}
    if math.isinf(absolute) and math.isinf(relative):
        raise InputError(
            f"{title} has no tolerance, so lower priorities may undo it; set its abs_tolerance to 0"
        )
    if math.isfinite(absolute) and math.isfinite(relative):
        raise InputError(
            f"{title} has a positive abs_tolerance and rel_tolerance, which together are not supported; set one to -1"
        )
    return {"abs_tol": absolute} if math.isfinite(absolute) else {"abs_tol": 0.0, "rel_tol": relative}


def _by_name(options: Any) -> dict[str, object]:
    return {name: getattr(options, name) for name in dir(options) if not name.startswith("_")}


def _forget_solution(highs: Any) -> None:
    """HiGHS only marks old values and duals as invalid, and ``val`` and ``constrDual`` still return them."""
    blank = type(highs.getSolution())()
    blank.col_value, blank.row_dual = [math.nan] * highs.getNumCol(), [math.nan] * highs.getNumRow()
    highs.setSolution(blank)
    highs.clearSolver()
