"""One of a model's several objectives, and the blend of those that share a priority."""

import dataclasses
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mipheur.core.arrays import Floats
from mipheur.core.errors import InputError
from mipheur.core.parameters import convert
from mipheur.core.validation import INFINITE, as_finite, as_numbers


@dataclasses.dataclass(frozen=True, eq=False, init=False)
class Objective:
    """One of a model's several objectives: ``cost @ x + offset``, in the model's sense.

    A higher ``priority`` goes first. Objectives of equal priority form one level: their sum, each times its
    ``weight``. A negative weight turns an objective round. For the sake of the levels below it, a level may get worse
    than its best value by ``abs_tol``, or by the share ``rel_tol`` of that value, whichever is more.

    Without a ``name`` it is called after its place in the model: ``objective0``, ``objective1``, ...
    """

    cost: Floats = dataclasses.field(repr=False)
    name: str
    priority: int
    weight: float
    abs_tol: float
    rel_tol: float
    offset: float

    def __init__(
        self,
        cost: ArrayLike,
        name: str = "",
        priority: int = 0,
        weight: float = 1.0,
        abs_tol: float = 1e-6,
        rel_tol: float = 0.0,
        offset: float = 0.0,
    ) -> None:
        if not isinstance(name, str):
            raise InputError(f"the name of an objective must be text, not {name!r}")
        whose = f"of the objective {name!r}" if name else "of an objective"
        cost = as_numbers(f"the cost {whose}", cost)
        if cost.ndim != 1:
            raise InputError(f"the cost {whose} must be a vector, not an array of shape {cost.shape}")
        cost.flags.writeable = False
        vars(self).update(
            cost=as_finite(f"the cost {whose}", cost),
            name=name,
            priority=convert(f"the priority {whose}", priority, int),
            weight=_finite(f"the weight {whose}", weight),
            abs_tol=_finite(f"abs_tol {whose}", abs_tol, least=0),
            rel_tol=_finite(f"rel_tol {whose}", rel_tol, least=0),
            offset=_finite(f"the offset {whose}", offset),
        )

    def value(self, x: ArrayLike) -> float:
        """Its own value at a point, without its weight."""
        return float((self.cost * np.asarray(x)).sum()) + self.offset

    def replace(self, **changes: Any) -> "Objective":
        """A copy with some of the constructor's arguments changed."""
        return Objective(**(vars(self) | changes))

    def __reduce__(self) -> tuple[Any, ...]:
        return Objective, tuple(vars(self).values())  # which makes the cost read-only again


def as_objectives(objectives: Iterable[Objective]) -> tuple[Objective, ...]:
    """Each has a name of its own afterwards."""
    given = list(objectives) if isinstance(objectives, Iterable) else [None]
    if not all(isinstance(each, Objective) for each in given):
        raise InputError("objectives must be a list of mipheur.Objective")
    named = tuple(each if each.name else each.replace(name=f"objective{at}") for at, each in enumerate(given))
    for name, count in Counter(each.name for each in named).items():
        if count > 1:
            raise InputError(f"{count} objectives are called {name!r}")
    return named


def by_priority(objectives: Sequence[Objective]) -> list[list[Objective]]:
    """The objectives of each priority, the highest first."""
    priorities = sorted({each.priority for each in objectives}, reverse=True)
    return [[each for each in objectives if each.priority == priority] for priority in priorities]


def blend(objectives: Sequence[Objective]) -> tuple[Floats, float]:
    """The cost and the offset of their weighted sum."""
    cost = sum(each.weight * each.cost for each in objectives)
    offset = sum(each.weight * each.offset for each in objectives)
    whose = f"of priority {objectives[0].priority}"
    return (
        as_finite(f"the weighted cost {whose}", as_numbers("cost", cost)),
        _finite(f"the weighted offset {whose}", offset),
    )


def _finite(what: str, value: object, least: float = -np.inf) -> float:
    number = convert(what, value, float, least)
    if abs(number) >= INFINITE:
        raise InputError(f"{what} must be finite and below {INFINITE:g}, not {value}")
    return number
