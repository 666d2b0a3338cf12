"""The first link of every chain: the model as the methods see it."""

import math

import numpy as np

from mipheur.core.arrays import Floats
from mipheur.core.model import Model, times
from mipheur.core.quadratic import largest_entries
from mipheur.core.units import NOISE, units

_SMALLEST_COST = 1e-4
_LARGEST_COST = 1e15
_SMALL_SQUARE = 1e-3  # continuous columns are often shares of a whole, whose products are far below 1


class Minimisation:
    """It minimises, has no names, and its integer columns have whole bounds. Its points are the original's.

    Tiny costs would drown in the solvers' absolute tolerances, so they are scaled up, by a power of two to keep
    them exact.
    """

    keeps_bounds = True

    def __init__(self, original: Model) -> None:
        scale = _cost_scale(original)
        self.factor = scale if original.sense == "min" else -scale
        self.model = original.replace(
            **times(original, self.factor),
            sense="min",
            lower=np.where(original.integer, np.ceil(original.lower - 1e-6), original.lower),
            upper=np.where(original.integer, np.floor(original.upper + 1e-6), original.upper),
            column_names=None,
            row_names=None,
        )

    def lift(self, y: Floats) -> Floats:
        return y

    def project(self, x: Floats) -> Floats:
        return x


def _cost_scale(model: Model) -> float:
    """It lifts the largest cost of a typical amount to 1, and the smallest out of the tolerances if there is room."""
    amounts = np.minimum(units(model).typical, 1.0)
    costs = np.abs(model.cost) * amounts
    if model.quadratic is not None:
        squares = np.where(model.integer, 1.0, np.minimum(amounts**2, _SMALL_SQUARE))
        costs = np.maximum(costs, largest_entries(model.quadratic) * squares)
    largest = costs.max(initial=0.0)
    if largest == 0:
        return 1.0
    smallest = costs[costs > NOISE * min(largest, 1.0)].min()
    wanted = max(1 / largest, min(_SMALLEST_COST / smallest, _LARGEST_COST / largest), 1.0)
    scale = 2.0 ** math.ceil(math.log2(min(wanted, 1e100)))
    room = _LARGEST_COST / max(abs(model.offset), 1e-85)  # the offset is scaled too
    return max(min(scale, 2.0 ** math.floor(math.log2(room))), 1.0)
