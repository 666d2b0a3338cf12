"""Models from a live ``pyscipopt.Model``."""

import functools
import math
from collections.abc import Collection, Iterable, Sequence
from typing import Any

import numpy as np

from mipheur.api.solving import check
from mipheur.core.arrays import Floats
from mipheur.core.errors import InputError
from mipheur.core.model import Model
from mipheur.core.result import Result
from mipheur.core.special_constraints import Indicator, Sos
from mipheur.integrations._common import matrix_of, run, unsupported, usable_names
from mipheur.integrations._live_settings import KnownSettings
from mipheur.integrations._options import named_solver
from mipheur.integrations._scip_objective import Epigraph
from mipheur.integrations._scip_plugins import refuse_plugins

__all__ = ["solve", "to_model"]

_STEERING = """
    branching/ compression/ concurrent/ conflict/ constraints/ cutselection/ decomposition/ display/ estimation/
    expr/ heuristics/ history/ iis/ lp/ memory/ misc/ nlhdlr/ nlp/ nlpi/ nodeselection/ parallel/ presolving/
    pricing/ propagating/ randomization/ reading/ separating/ solvingphases/ table/ timing/ visual/ write/
"""
_SETTINGS = KnownSettings(
    "SCIP",
    carried=("limits/time", "limits/gap", "numerics/infinity"),
    limits=("limits/", "numerics/"),
    steering=tuple(_STEERING.split()),
)
_SETS = {"SOS1": 1, "SOS2": 2}
# Under these, SCIP stops as soon as it has transformed the problem, and keeps none of its solutions.
_ONLY_TRANSFORM = {"limits/time": 0.0, "misc/transsolsorig": False, "display/verblevel": 0}


def to_model(scip: Any, *, ignore_plugins: Collection[str] = ()) -> Model:
    """A copy of its original problem, with the columns in the order in which the variables were made.

    ``ignore_plugins`` names plug-ins of yours that hold no part of the problem, such as one that logs events.
    A free variable that only stands for a quadratic objective makes way for that, and is fixed at 0.
    """
    return _translated(scip, ignore_plugins)[0]


def _translated(scip: Any, ignore_plugins: Collection[str]) -> tuple[Model, Epigraph | None]:
    _refuse_hidden_parts(scip, ignore_plugins)
    variables, constraints = _variables(scip), _constraints(scip)
    places = {variable.ptr(): at for at, variable in enumerate(variables)}
    linear, switched = constraints["linear"], constraints["indicator"]
    rows = [*linear, *switched]
    entries = [zip(_columns(scip, row, places), scip.getConsVals(row), strict=True) for row in linear]
    # SCIP keeps an indicator's row among the linear ones, with a slack variable that the binary forces to 0.
    slacks = [[(places[scip.getSlackVarIndicator(row).ptr()], 1.0)] for row in switched]
    matrix = matrix_of([*entries, *slacks], len(variables))

    def limits(values: Iterable[float]) -> list[float]:
        infinity = scip.infinity()
        return [math.copysign(math.inf, value) if abs(value) >= infinity else value for value in values]

    model = Model(
        [each.getObj() for each in variables],
        matrix,
        row_lower=limits(map(scip.getLhs, linear)) + [-math.inf] * len(switched),
        row_upper=limits(map(scip.getRhs, linear)) + [0.0] * len(switched),
        lower=limits(each.getLbOriginal() for each in variables),
        upper=limits(each.getUbOriginal() for each in variables),
        integer=[each.isIntegral() for each in variables],  # implied integers too
        sense="max" if scip.getObjectiveSense() == "maximize" else "min",
        offset=scip.getObjoffset(original=True),
        column_names=usable_names([each.name for each in variables], len(variables)),
        row_names=usable_names([row.name for row in rows], len(rows)),
        name=scip.getProbName(),
        sos=[  # SCIP keeps the members in the order of their weights
            Sos(kind, _columns(scip, each, places), each.name)
            for handler, kind in _SETS.items()
            for each in constraints[handler]
        ],
        indicators=[
            Indicator(row, *switch)
            for row, switch in enumerate(_switches(scip, switched, variables), start=len(linear))
        ],
    )
    if not constraints["nonlinear"]:
        return model, None
    epigraph = Epigraph.of(scip, constraints["nonlinear"], variables, model)
    return epigraph.substituted(model), epigraph


def solve(
    scip: Any, *, verbose: bool = False, ignore_plugins: Collection[str] = (), **options: Any
) -> Result:
    """Solve on SCIP, within its time limit and gap and from its best solution, and add the best one to its solutions.

    ``options`` are the arguments of ``mipheur.solve``. A model that SCIP has worked on goes back to its original,
    and loses the solutions that fail the check.
    """
    # First, so that a refused model stays as it is, and since freeTransform forgets an objective limit.
    model, epigraph = _translated(scip, ignore_plugins)
    warnings = _SETTINGS.review(scip.getParams(), _defaults(scip))
    scip.freeTransform()
    variables, limit = _variables(scip), scip.getParam("limits/time")
    stored = [np.array([known[each] for each in variables], dtype=np.float64) for known in scip.getSols()]
    stored = [epigraph.with_value(x, 0.0) if epigraph else x for x in stored]
    passed = [x for x in stored if check(model, x).feasible]
    carried = {
        "time_limit": None if limit >= min(scip.infinity(), _defaults(scip)["limits/time"]) else limit,
        "gap": scip.getParam("limits/gap"),
        "start": next(iter(passed or stored), None),
    }
    result = run(model, carried | options | {"solver": named_solver(options) or "scip"}, verbose, warnings)
    found = [] if result.x is None else [result.x]
    if len(passed) < len(stored):  # SCIP stores them unchecked, and would call one of them its best
        _drop_solutions(scip)
        found += passed
    for x in found:
        _add_solution(scip, variables, epigraph.with_value(x) if epigraph else x)
    return result


def _refuse_hidden_parts(scip: Any, ignore_plugins: Collection[str]) -> None:
    """Refuse the parts of the problem that are not among its variables and constraints."""
    refuse_plugins(scip, _defaults(scip).keys(), ignore_plugins)
    if scip.getParams().get("constraints/benders/active"):
        raise unsupported("Benders decompositions")
    sign = -1 if scip.getObjectiveSense() == "maximize" else 1
    if sign * scip.getObjlimit() < scip.infinity():
        raise InputError(
            f"SCIP's objective limit of {scip.getObjlimit():g} is not supported; state it as a constraint"
        )


def _constraints(scip: Any) -> dict[str, list[Any]]:
    """The constraints, by the name of their handler. Other kinds are refused."""
    known: dict[str, list[Any]] = {kind: [] for kind in ("linear", "indicator", "nonlinear", *_SETS)}
    for each in scip.getConss(transformed=False):
        if (kind := each.getConshdlrName()) not in known:
            raise unsupported(f"{kind} constraints, such as {each.name},")
        if not each.isChecked():  # SCIP's solutions may violate it, whereas mipheur would enforce it
            raise unsupported(f"constraints with check=False, such as {each.name},")
        known[kind].append(each)
    return known


def _columns(scip: Any, constraint: Any, places: dict[int, int]) -> tuple[int, ...]:
    columns = tuple(places.get(each.ptr(), -1) for each in scip.getConsVars(constraint))
    if -1 in columns:
        raise unsupported(f"negated variables, as in {constraint.name},")
    return columns


def _switches(scip: Any, indicators: Sequence[Any], variables: Sequence[Any]) -> list[tuple[int, int]]:
    """The column of each indicator's binary, and the value at which it holds.

    PySCIPOpt does not say whose negation a variable is, and names may repeat. So each variable gets its own
    number, from 1, as its value in a scratch solution, where its negation then reads 1 minus that number.
    """
    if not indicators:
        return []
    numbered = scip.createOrigSol()
    try:
        for number, variable in enumerate(variables, start=1):
            scip.setSolVal(numbered, variable, number)
        read = [round(scip.getSolVal(numbered, scip.getConsVars(each)[0])) for each in indicators]
    finally:
        scip.freeSol(numbered)
    return [(number - 1, 1) if number > 0 else (-number, 0) for number in read]


def _variables(scip: Any) -> list[Any]:
    return sorted(scip.getVars(transformed=False), key=lambda variable: variable.getIndex())


def _defaults(scip: Any) -> dict[str, Any]:
    """The parameters of a new model. A user's subclass might bring plug-ins of its own."""
    return _parameters_of(next(each for each in type(scip).__mro__ if each.__module__ == "pyscipopt.scip"))


@functools.cache
def _parameters_of(model_class: type) -> dict[str, Any]:
    return model_class().getParams()


def _add_solution(scip: Any, variables: Sequence[Any], x: Floats) -> None:
    solution = scip.createOrigSol()
    for variable, value in zip(variables, x.tolist(), strict=True):
        scip.setSolVal(solution, variable, value)
    scip.addSol(solution)


def _drop_solutions(scip: Any) -> None:
    """SCIP has no call for this, but it empties its store when it transforms the problem."""
    before = {name: scip.getParam(name) for name in _ONLY_TRANSFORM}
    scip.setParams(_ONLY_TRANSFORM)
    try:
        scip.presolve()
        scip.freeTransform()
    finally:
        scip.setParams(before)
