"""Models from a live ``gurobipy.Model``."""

import contextlib
import math
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats
from mipheur.core.errors import InputError, ReadWarning
from mipheur.core.model import Model
from mipheur.core.multi_objective import Objective
from mipheur.core.result import Result
from mipheur.core.special_constraints import Indicator
from mipheur.core.validation import INFINITE
from mipheur.formats.general_constraints import StatedFunction, with_general_constraints
from mipheur.integrations._common import matrix_of, ordered_set, run, unsupported, usable_names, warned
from mipheur.integrations._live_settings import KnownSettings
from mipheur.integrations._versions import require

__all__ = ["solve", "to_model"]

require("gurobipy")

# By Gurobi's attribute that counts them. An older release lacks some.
_REFUSED = {
    "NumQConstrs": "quadratic constraints",
    "NumNLConstrs": "nonlinear constraints",
    "NumPWLObjVars": "piecewise-linear objectives",
    "NumScenarios": "several scenarios",
}
# The kinds of general constraint, in the order of Gurobi's codes.
_KINDS = "MAX MIN ABS AND OR NORM NL INDICATOR PWL POLY EXP EXPA LOG LOGA POW SIN COS TAN LOGISTIC".split()  # noqa: SIM905
_CHANGING = ("Cutoff", "LazyConstraints")
_LIMITS = """
    BestBdStop BestObjStop FeasibilityTol IntFeasTol IterationLimit MemLimit MIPGapAbs NodeLimit PoolSearchMode
    SoftMemLimit SolutionLimit WorkLimit
"""
_SETTINGS = KnownSettings("Gurobi", carried=(), limits=tuple(_LIMITS.split()), steering=())
# Under these, Gurobi takes its start for a solution and stops.
_ONLY_ADOPT = {"OutputFlag": 0, "SolutionLimit": 1, "NodeLimit": 0, "Presolve": 0, "TimeLimit": 5}


def to_model(gurobi: Any) -> Model:
    """A copy, with the columns in the same order. ``max``, ``min`` and ``abs`` add binary columns at the end."""
    gurobi.update()
    for attribute, feature in _REFUSED.items():
        if getattr(gurobi, attribute, 0):
            raise unsupported(feature)
    variables, rows = gurobi.getVars(), gurobi.getConstrs()
    switched, functions = _general_constraints(gurobi)
    if hasattr(gurobi, "getNLObj") and gurobi.getNLObj() is not None:
        raise unsupported("nonlinear objectives")
    kinds = np.array(gurobi.getAttr("VType", variables), dtype=str)
    senses = np.array([*gurobi.getAttr("Sense", rows), *(each[3] for each in switched.values())], dtype=str)
    sides = np.array([*gurobi.getAttr("RHS", rows), *(each[4] for each in switched.values())])
    lower, upper = (np.array(gurobi.getAttr(name, variables)) for name in ("LB", "UB"))
    blocks = [gurobi.getA()] if rows and variables else [sparse.csr_array((len(rows), len(variables)))]
    blocks.append(matrix_of((_terms(each[2]) for each in switched.values()), len(variables)))
    names = [*gurobi.getAttr("ConstrName", rows), *(each.GenConstrName for each in switched)]
    model = Model(
        **_objective(gurobi, variables),
        matrix=sparse.vstack(blocks),
        row_lower=np.where(senses == "<", -np.inf, sides),
        row_upper=np.where(senses == ">", np.inf, sides),
        lower=np.where(kinds == "B", np.maximum(lower, 0), lower),
        upper=np.where(kinds == "B", np.minimum(upper, 1), upper),
        integer=np.isin(kinds, list("BIN")),
        semi=np.isin(kinds, list("SN")),
        sense="max" if gurobi.ModelSense < 0 else "min",
        column_names=usable_names(gurobi.getAttr("VarName", variables), len(variables)),
        row_names=usable_names(names, len(names)),
        name=gurobi.ModelName,
        sos=[
            ordered_set(kind, zip([each.index for each in members], weights, strict=True), "")
            for kind, members, weights in map(gurobi.getSOS, gurobi.getSOSs())
        ],
    )
    indicators = [
        Indicator(row, each[0].index, int(each[1])) for row, each in enumerate(switched.values(), len(rows))
    ]
    return with_general_constraints(_Complaints(), _with_indicators(model, indicators), functions)


def solve(gurobi: Any, *, verbose: bool = False, **options: Any) -> Result:
    """Solve within its ``TimeLimit`` and ``MIPGap``, from its ``Start``, and make the best solution its ``Start``.

    Gurobi is then asked to adopt that, so that the variables have it as ``X`` too. The status and the bound are
    in the result, not in Gurobi's attributes. ``options`` are the arguments of ``mipheur.solve``.
    """
    model, variables = to_model(gurobi), gurobi.getVars()
    changing = [name for name in _CHANGING if name != "LazyConstraints" or options.get("lazy") is None]
    about = {name: gurobi.getParamInfo(name) for name in (*changing, *_SETTINGS.limits)}
    notes = _SETTINGS.review(*({name: each[at] for name, each in about.items()} for at in (2, 5)))
    start = np.full(model.num_columns, np.nan)
    start[: len(variables)] = [v if abs(v) < INFINITE else np.nan for v in gurobi.getAttr("Start", variables)]
    carried = {
        "time_limit": limit if (limit := gurobi.Params.TimeLimit) < INFINITE else None,
        "gap": gurobi.Params.MIPGap,
        "start": None if np.isnan(start).all() else start,
    }
    result = run(model, carried | options, verbose, notes)
    with _parameters(gurobi, OutputFlag=0):
        gurobi.reset()
        if result.x is not None and (cause := _adopt(gurobi, result.x[: len(variables)])):
            gurobi.reset()
            return warned(result, f"the solution is in each variable's Start, but not in its X: {cause}")
    return result


def _adopt(gurobi: Any, x: Floats) -> str | None:
    """Why Gurobi does not hold it as its solution, if it does not."""
    variables = gurobi.getVars()
    gurobi.setAttr("Start", variables, x.tolist())
    gurobi.update()
    if not gurobi.IsMIP:
        return "Gurobi takes no start for a continuous model"
    with _parameters(gurobi, **_ONLY_ADOPT):
        try:
            gurobi.optimize()
        except Exception as error:  # such as a licence for smaller models
            return str(error)
    is_same = gurobi.SolCount and np.allclose(gurobi.getAttr("X", variables), x, rtol=1e-9, atol=1e-9)
    return None if is_same else "Gurobi did not adopt it as it is"


@contextlib.contextmanager
def _parameters(gurobi: Any, **values: float) -> Iterator[None]:
    before = {name: gurobi.getParamInfo(name)[2] for name in values}
    try:
        for name, value in values.items():
            gurobi.setParam(name, value)
        yield
    finally:
        for name, value in reversed(before.items()):
            gurobi.setParam(name, value)


def _terms(expression: Any) -> list[tuple[int, float]]:
    return [(expression.getVar(at).index, expression.getCoeff(at)) for at in range(expression.size())]


def _objective(gurobi: Any, variables: list[Any]) -> dict[str, Any]:
    """The arguments of ``Model`` for it."""
    if not gurobi.IsMultiObj:
        half = gurobi.getQ() if gurobi.NumQNZs else None
        quadratic = None if half is None else half + half.T
        return {"cost": gurobi.getAttr("Obj", variables), "offset": gurobi.ObjCon, "quadratic": quadratic}
    objectives = []
    for number in range(gurobi.NumObj):
        with _parameters(gurobi, OutputFlag=0, ObjNumber=number):
            stated = (f"ObjN{each}" for each in ("Name", "Priority", "Weight", "AbsTol", "RelTol", "Con"))
            objectives.append(Objective(gurobi.getAttr("ObjN", variables), *map(gurobi.getAttr, stated)))
    return {"cost": np.zeros(len(variables)), "objectives": objectives}


def _general_constraints(gurobi: Any) -> tuple[dict[Any, Any], list[StatedFunction]]:
    """What Gurobi says of each indicator constraint, and the others."""
    switched, functions = {}, []
    for each in gurobi.getGenConstrs():
        kind = _KINDS[each.GenConstrType] if each.GenConstrType < len(_KINDS) else "other"
        if kind == "INDICATOR":
            switched[each] = gurobi.getGenConstrIndicator(each)
        elif kind in ("MAX", "MIN", "ABS", "AND", "OR"):
            result, operands, *constants = getattr(gurobi, f"getGenConstr{kind.title()}")(each)
            columns = [member.index for member in (result, *([operands] if kind == "ABS" else operands))]
            constants = [value for value in constants if value is not None and not math.isnan(value)]
            functions.append(StatedFunction(kind.encode(), each.GenConstrName, 0, columns, constants))
        else:
            raise unsupported(f"{kind} constraints, such as {each.GenConstrName},")
    return switched, functions


def _with_indicators(model: Model, indicators: list[Indicator]) -> Model:
    """Gurobi takes the variable of an indicator for binary, whatever its type."""
    is_switch = np.isin(np.arange(model.num_columns), [each.column for each in indicators])
    return model.replace(
        lower=np.where(is_switch, np.maximum(model.lower, 0), model.lower),
        upper=np.where(is_switch, np.minimum(model.upper, 1), model.upper),
        integer=model.integer | is_switch,
        indicators=indicators,
    )


class _Complaints:
    def error(self, line: int, cause: str) -> InputError:
        return InputError(cause)

    def warn(self, line: int, convention: str) -> None:
        warnings.warn(convention, ReadWarning, stacklevel=2)
