"""``solve(model)`` for linopy, which has no way to register a solver."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from linopy import constants
from scipy import sparse

from mipheur.core.arrays import Floats
from mipheur.core.model import Model
from mipheur.core.result import Result
from mipheur.core.special_constraints import Indicator, Sos
from mipheur.core.status import Status, StopReason
from mipheur.integrations._common import run, start_from, unsupported, usable_names
from mipheur.integrations._options import is_continuous, with_duals
from mipheur.integrations._versions import require

__all__ = ["Answer", "solve"]

require("linopy")

_TERMINATIONS = {
    Status.OPTIMAL: "optimal",
    Status.INFEASIBLE: "infeasible",
    Status.UNBOUNDED: "unbounded",
    Status.INFEASIBLE_OR_UNBOUNDED: "infeasible_or_unbounded",
}


class Answer(tuple[str, str]):
    """linopy's pair of a status and a termination condition, with the whole ``Result`` as ``result``."""

    result: Result


def solve(model: Any, *, warm_start: bool = False, verbose: bool = False, **options: Any) -> Answer:
    """In place of ``model.solve``: it fills in the solution, and returns the status and termination condition.

    ``options`` are the arguments of ``mipheur.solve``. ``warm_start`` starts from the variables' ``solution``.
    """
    matrices, scale = model.matrices, model.objective.scaling
    start = _start(model, matrices) if warm_start else None
    translated = _model(model, matrices)
    options = with_duals({"start": start, **options}, is_continuous(translated))
    result = run(translated, options, verbose, own=("warm_start", "verbose"))

    stop = "time_limit" if result.stop_reason is StopReason.TIME_LIMIT else "terminated_by_limit"
    status = constants.Status.from_termination_condition(_TERMINATIONS.get(result.status, stop))
    solution = None
    if result.x is not None and result.objective is not None:
        primal = _by_label(model.variables, matrices.vlabels, result.x * matrices.var_scaling)
        solution = constants.Solution(primal=primal, objective=result.objective * scale)
        if result.duals is not None:
            duals = result.duals[: len(matrices.clabels)] * scale  # linopy has none for an indicator's row
            solution.dual = _by_label(model.constraints, matrices.clabels, duals)
    elif status.is_ok:  # "ok" would promise a solution
        status.status = constants.SolverStatus.warning
    _forget_earlier_solves(model)
    answer = Answer(model.assign_result(constants.Result(status, solution, solver_name="mipheur")))
    answer.result = result
    return answer


def _forget_earlier_solves(model: Any) -> None:
    model.reset_solution()
    # That leaves the objective's value, which has no public way back to None, and the last solver's own model.
    model.objective._value = None
    model.solver = None


def _model(model: Any, matrices: Any) -> Model:
    """linopy's matrices are scaled. Columns and objective are scaled back, so that values mean what they say."""
    for kind in {*matrices.vtypes} - {"B", "C", "I", "S"}:
        raise unsupported(f"variables of the type {kind}")
    scales, quadratic = matrices.var_scaling, matrices.Q
    unscaling = sparse.diags_array(scales)
    blocks = [block for block in (matrices.A, matrices.indicator_A) if block is not None]
    senses = np.concatenate([matrices.sense, matrices.indicator_sense]).astype(str)
    limits = np.concatenate([matrices.b, matrices.indicator_b])
    switches = zip(matrices.indicator_binvar.tolist(), matrices.indicator_binval.tolist(), strict=True)
    constraints = sorted(model.constraints.items(), key=lambda item: item[1].is_indicator)
    row_lower, row_upper = np.where(senses == "<", -np.inf, limits), np.where(senses == ">", np.inf, limits)
    matrix = None
    if blocks:
        matrix = sparse.csr_array(sparse.vstack(blocks) @ unscaling)
        # linopy drops a row that has no finite side, so its coefficients may be infinite too.
        is_free = np.isneginf(row_lower) & np.isposinf(row_upper)
        matrix.data[np.repeat(is_free, np.diff(matrix.indptr))] = 0.0
    return Model(
        matrices.c * scales / model.objective.scaling,
        matrix,
        row_lower=row_lower,
        row_upper=row_upper,
        lower=matrices.lb / scales,
        upper=matrices.ub / scales,
        integer=np.isin(matrices.vtypes, ("B", "I")),
        semi=matrices.vtypes == "S",
        sos=_sos_constraints(model),
        indicators=[Indicator(row, *switch) for row, switch in enumerate(switches, start=len(matrices.b))],
        quadratic=None if quadratic is None else unscaling @ quadratic @ unscaling / model.objective.scaling,
        sense=model.objective.sense,
        offset=float(model.objective.expression.const.sum()),
        column_names=_names(list(model.variables.items()), len(scales)),
        row_names=_names(constraints, len(limits)),
    )


def _sos_constraints(model: Any) -> Iterator[Sos]:
    """One set for each line along a variable's SOS dimension. linopy weights the members by their position."""
    columns = model.variables.label_index.label_to_pos
    for name in model.variables.sos:
        variable = model.variables[name]
        kind, along = variable.attrs[constants.SOS_TYPE_ATTR], variable.attrs[constants.SOS_DIM_ATTR]
        labels = variable.labels.transpose(..., along).values
        for at, index in enumerate(np.ndindex(labels.shape[:-1])):
            line = labels[index]
            yield Sos(int(kind), tuple(columns[line[line != -1]].tolist()), f"{name}_sos{at}")


def _names(groups: Sequence[tuple[str, Any]], count: int) -> Sequence[str] | None:
    """Names such as ``made[chairs,2030]``, for the entries that are not masked."""
    names: list[str] = []
    for name, group in groups:
        labels = group.labels
        axes = ([str(each).replace(" ", "_") for each in labels.get_index(dim)] for dim in labels.dims)
        places = itertools.compress(itertools.product(*axes), (labels.values.ravel() != -1).tolist())
        names += (f"{name}[{','.join(place)}]" if place else str(name) for place in places)
    return usable_names(names, count)


def _start(model: Any, matrices: Any) -> Floats | None:
    values = _all_nan(model.variables)
    for _, variable in model.variables.items():
        if "solution" in variable.data:
            values[slice(*variable.range)] = variable.data["solution"].values.ravel()
    return start_from(values[matrices.vlabels])


def _by_label(groups: Any, labels: Any, values: Floats) -> Floats:
    spread = _all_nan(groups)
    spread[labels] = values
    return spread


def _all_nan(groups: Any) -> Floats:
    """NaN for each label of the variables or the constraints."""
    return np.full(max((group.range[1] for _, group in groups.items()), default=0), np.nan)
