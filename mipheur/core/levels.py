"""A model's objectives as levels, which are optimised one after another."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats
from mipheur.core.model import Model
from mipheur.core.multi_objective import blend, by_priority
from mipheur.core.quadratic import widened


class Level(NamedTuple):
    """The weighted sum of the objectives of one priority, in the model's sense, with their widest tolerances."""

    cost: Floats
    offset: float
    names: tuple[str, ...] = ()
    priority: int = 0
    abs_tol: float = 0.0
    rel_tol: float = 0.0
    quadratic: sparse.csr_array | None = None  # of a single objective, which may lack the last columns

    def value(self, x: Floats) -> float:
        value = float((self.cost * x).sum()) + self.offset
        if self.quadratic is not None:
            own = x[: self.quadratic.shape[0]]
            value += float(own @ (self.quadratic @ own)) / 2
        return value

    def allowance(self, best: float) -> float:
        """By how much it may be worse than its ``best`` value, for the sake of the levels below."""
        return max(self.abs_tol, self.rel_tol * abs(best))


def levels(model: Model) -> tuple[Level, ...]:
    """The highest priority first. An ordinary model has one level, without names.

    The prices of soft rows are not in them: ``SoftRows`` moves those into the highest level.
    """
    if not model.objectives:
        return (Level(model.cost, model.offset, quadratic=model.quadratic),)
    return tuple(
        Level(
            *blend(group),
            names=tuple(each.name for each in group),
            priority=group[0].priority,
            abs_tol=max(each.abs_tol for each in group),
            rel_tol=max(each.rel_tol for each in group),
        )
        for group in by_priority(model.objectives)
    )


def on_level(model: Model, level: Level) -> Model:
    """The ordinary model that has this level as its only objective. The level may lack the last columns."""
    cost = np.pad(level.cost, (0, model.num_columns - len(level.cost)))
    quadratic = None if level.quadratic is None else widened(level.quadratic, model.num_columns)
    return model.replace(objectives=(), cost=cost, offset=level.offset, quadratic=quadratic)
