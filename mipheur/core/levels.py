"""A model's objectives as levels, which are optimised one after another."""

from typing import NamedTuple

from mipheur.core.arrays import Floats
from mipheur.core.model import Model
from mipheur.core.multi_objective import blend, by_priority


class Level(NamedTuple):
    """The weighted sum of the objectives of one priority, in the model's sense, with their widest tolerances."""

    cost: Floats
    offset: float
    names: tuple[str, ...] = ()
    priority: int = 0
    abs_tol: float = 0.0
    rel_tol: float = 0.0

    def value(self, x: Floats) -> float:
        return float((self.cost * x).sum()) + self.offset

    def allowance(self, best: float) -> float:
        """By how much it may be worse than its ``best`` value, for the sake of the levels below."""
        return max(self.abs_tol, self.rel_tol * abs(best))


def levels(model: Model) -> tuple[Level, ...]:
    """The highest priority first. An ordinary model has one level, without names.

    The prices of soft rows are not in them: ``SoftRows`` moves those into the highest level.
    """
    if not model.objectives:
        return (Level(model.cost, model.offset),)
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
    """The ordinary model that has this level as its only objective."""
    return model.replace(objectives=(), cost=level.cost, offset=level.offset)
