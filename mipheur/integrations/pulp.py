"""A solver for PuLP 3 and 4: ``prob.solve(MipHeur(timeLimit=30))``."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pulp

from mipheur.core.arrays import Floats
from mipheur.core.model import Model
from mipheur.core.result import Result
from mipheur.core.status import Status, StopReason
from mipheur.integrations._common import filled, matrix_of, run, start_from, unsupported, usable
from mipheur.integrations._versions import require

__all__ = ["MipHeur"]

require("pulp")

_IS_PULP_4 = hasattr(pulp, "LpSolveStatus")


class MipHeur(pulp.LpSolver):  # type: ignore[misc]
    """Besides PuLP's usual options it takes the arguments of ``mipheur.solve``. ``result`` holds the last run's."""

    name = "MipHeur"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = True,
        timeLimit: float | None = None,
        gapRel: float | None = None,
        threads: int | None = None,
        warmStart: bool = False,
        **options: Any,
    ) -> None:
        super().__init__(
            mip=mip, msg=msg, timeLimit=timeLimit, gapRel=gapRel, threads=threads, warmStart=warmStart
        )
        self.optionsDict |= options
        self.result: Result | None = None

    def available(self) -> bool:
        return True

    def copy(self) -> "MipHeur":
        return MipHeur(self.mip, self.msg, self.timeLimit, **self.optionsDict)

    def actualSolve(self, lp: pulp.LpProblem, **options: Any) -> Any:
        started = pulp.apis.core.clocks() if _IS_PULP_4 else None
        self.result = None
        variables, options = lp.variables(), self.optionsDict | options
        start = start_from(each.varValue for each in variables) if options.pop("warmStart", False) else None
        options = {
            "time_limit": self.timeLimit,
            "gap": options.pop("gapRel", None),
            "start": start,
            **options,
        }
        model = _model(lp, variables, self.mip)
        self.result = result = run(model, options, self.msg)
        _store(lp, variables, model, result.x)
        if _IS_PULP_4:
            return self.buildStats(
                lp, _status_4(result), result.x is not None, start=started, best_bound=result.bound
            )
        lp.assignStatus(*_statuses_3(result))
        return lp.status

    def actualResolve(self, lp: pulp.LpProblem, **options: Any) -> Any:
        return self.actualSolve(lp, **options)


def _model(lp: pulp.LpProblem, variables: Sequence[Any], mip: bool) -> Model:
    if lp.has_sos() if _IS_PULP_4 else lp.sos1 or lp.sos2:
        raise unsupported("SOS constraints")
    for each in variables:
        if each.cat not in (pulp.LpContinuous, pulp.LpInteger, pulp.LpBinary):
            raise unsupported(f"variables of the category {each.cat!r}, such as {each.name},")

    def key(variable: Any) -> int:
        return variable.id if _IS_PULP_4 else id(variable)

    places, rows = {key(variable): at for at, variable in enumerate(variables)}, _constraints(lp)
    objective = [] if lp.objective is None else lp.objective.items()
    matrix = matrix_of(
        (
            ((places[key(variable)], value) for variable, value in terms)
            for terms in (objective, *(row.items() for row in rows))
        ),
        len(variables),
    )
    # PuLP 3 gives a binary its bounds only if it is made as one.
    binary = [each.cat == pulp.LpBinary for each in variables]
    lower = filled((each.lowBound for each in variables), -math.inf)
    upper = filled((each.upBound for each in variables), math.inf)
    return Model(
        matrix[[0]].toarray()[0],
        matrix[1:],
        row_lower=filled((row.getLb() for row in rows), -math.inf),
        row_upper=filled((row.getUb() for row in rows), math.inf),
        lower=np.where(binary, np.maximum(lower, 0), lower),
        upper=np.where(binary, np.minimum(upper, 1), upper),
        integer=[bool(mip) and each.cat != pulp.LpContinuous for each in variables],
        sense="max" if lp.sense == pulp.LpMaximize else "min",
        offset=0.0 if lp.objective is None else lp.objective.constant,
        column_names=usable([each.name for each in variables], len(variables)),
        row_names=usable([row.name or "" for row in rows], len(rows)),
        name=lp.name,
    )


def _store(lp: pulp.LpProblem, variables: Sequence[Any], model: Model, x: Floats | None) -> None:
    """Replace all that an earlier solve left, which would pass for a part of this one's answer."""
    for at, variable in enumerate(variables):
        _set(variable, "varValue", None if x is None else float(x[at]))
        _set(variable, "dj", None)
    activities = None if x is None else (model.matrix @ x).tolist()
    for at, row in enumerate(_constraints(lp)):
        _set(row, "slack", None if activities is None else -row.constant - activities[at])
        _set(row, "pi", None)


def _set(owner: Any, attribute: str, value: float | None) -> None:
    setattr(owner, attribute, value)
    if value is None and getattr(owner, attribute) is not None:  # PuLP 4 may ignore None
        setattr(owner, attribute, math.nan)


def _constraints(lp: pulp.LpProblem) -> list[Any]:
    return list(lp.constraints() if callable(lp.constraints) else lp.constraints.values())


def _statuses_3(result: Result) -> tuple[int, int]:
    """As with its other solvers, PuLP 3 calls any solution optimal, and tells the truth in ``sol_status``."""
    return {
        Status.OPTIMAL: (pulp.LpStatusOptimal, pulp.LpSolutionOptimal),
        Status.FEASIBLE: (pulp.LpStatusOptimal, pulp.LpSolutionIntegerFeasible),
        Status.INFEASIBLE: (pulp.LpStatusInfeasible, pulp.LpSolutionInfeasible),
        Status.UNBOUNDED: (pulp.LpStatusUnbounded, pulp.LpSolutionUnbounded),
        Status.INFEASIBLE_OR_UNBOUNDED: (pulp.LpStatusUndefined, pulp.LpSolutionNoSolutionFound),
        Status.UNKNOWN: (pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound),
    }[result.status]


def _status_4(result: Result) -> Any:
    names: dict[str, str] = {
        Status.OPTIMAL: "Optimal",
        Status.INFEASIBLE: "Infeasible",
        Status.UNBOUNDED: "Unbounded",
        Status.INFEASIBLE_OR_UNBOUNDED: "Undefined",
        StopReason.TIME_LIMIT: "TimeLimit",
        StopReason.WORK_LIMIT: "TimeLimit",
        StopReason.TARGET: "GapLimit",
        StopReason.INTERRUPTED: "Interrupted",
        StopReason.CANCELLED: "Interrupted",
    }
    return pulp.LpSolveStatus[names.get(result.status) or names.get(result.stop_reason, "Stopped")]
