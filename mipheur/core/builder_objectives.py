"""The objectives that a builder has been given so far."""

from typing import Any

import numpy as np

from mipheur.core.errors import InputError, unknown_name
from mipheur.core.linear import Linear, Quadratic
from mipheur.core.model import Sense
from mipheur.core.multi_objective import Objective
from mipheur.core.quadratic import QUADRATIC_AMONG_SEVERAL

_SETTINGS = ("name", "priority", "weight", "abs_tol", "rel_tol")


class BuilderObjectives:
    """One plain objective, or several once any has come with settings such as a priority."""

    def __init__(self) -> None:
        self._given: list[tuple[Sense, Objective]] = []  # each cost covers the columns that there were then
        self._are_several = False
        self._quadratic: Quadratic | None = None

    def add(self, sense: Sense, expression: Linear | Quadratic, settings: dict[str, Any]) -> None:
        if unknown := [setting for setting in settings if setting not in _SETTINGS]:
            raise unknown_name("setting of an objective", unknown[0], _SETTINGS)
        if self._are_several and not settings:
            raise InputError("this model has several objectives, so give this one a name or a priority too")
        quadratic = expression if isinstance(expression, Quadratic) else None
        if settings and (quadratic or self._quadratic):
            raise InputError(QUADRATIC_AMONG_SEVERAL)
        linear = expression.linear if isinstance(expression, Quadratic) else expression
        cost = linear.terms(len(linear.owner)).toarray()[0]
        objective = Objective(cost, offset=linear.constant.item(), **settings)
        kept = [(way, each) for way, each in self._given if not each.name or each.name != objective.name]
        self._given = [*(kept if settings else ()), (sense, objective)]
        self._are_several, self._quadratic = bool(settings), quadratic

    def arguments(self, columns: int) -> dict[str, Any]:
        """The arguments of ``Model`` for them."""
        if not self._given:
            return {"cost": np.zeros(columns)}
        sense, _ = max(self._given, key=lambda given: given[1].priority)
        objectives = [
            each.replace(
                cost=np.pad(each.cost, (0, columns - len(each.cost))),
                weight=each.weight if own_sense == sense else -each.weight,
            )
            for own_sense, each in self._given
        ]
        if self._are_several:
            return {"cost": np.zeros(columns), "objectives": objectives, "sense": sense}
        quadratic = self._quadratic and self._quadratic.matrix(columns)
        return {
            "cost": objectives[0].cost,
            "offset": objectives[0].offset,
            "sense": sense,
            "quadratic": quadratic,
        }
