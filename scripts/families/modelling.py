"""What the families' models share, and the check of a reference point."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike, NDArray

import mipheur
from mipheur import Model, ModelBuilder
from mipheur.core.linear import Linear

Array = NDArray[Any]


class Reference(NamedTuple):
    """A model, a good point of it, and the method that found the point."""

    model: Model
    point: Array
    source: str

    def checked_value(self) -> float:
        check = mipheur.check(self.model, self.point)
        if not check.feasible:
            raise ValueError(f"the point of {self.source} is infeasible: {check.violations[0]}")
        return check.objective


def reference(
    builder: ModelBuilder, values: Iterable[tuple[Linear, ArrayLike]], cost: float, source: str
) -> Reference:
    """The builder's model, and the point that gives its blocks these values.

    ``cost`` is the heuristic's own value of the point. If the model disagrees, the two solve different problems.
    """
    model = builder.build()
    point = np.zeros(model.num_columns)
    for block, value in values:
        point += np.ravel(value) @ block.terms(model.num_columns)
    if not math.isclose(value := Reference(model, point, source).checked_value(), cost):
        raise ValueError(f"the point of {source} costs {value} in the model, not {cost}")
    rows = np.flatnonzero(np.diff(model.matrix.indptr))  # masked blocks leave some rows empty
    return Reference(with_rows(model, rows), point, source)


def with_rows(model: Model, rows: Array) -> Model:
    return model.replace(
        matrix=model.matrix[rows],
        row_lower=model.row_lower[rows],
        row_upper=model.row_upper[rows],
        row_names=[model.row_names[i] for i in rows],
    )


def masked(builder: ModelBuilder, name: str, mask: Array, *, binary: bool = True) -> Linear:
    """A block in the shape of ``mask``, which has a column where that is true and is 0 elsewhere."""
    labels = ["_".join(map(str, place)) for place in np.argwhere(mask).tolist()]
    block = builder.binaries(name, labels) if binary else builder.variables(name, labels)
    return block[np.maximum(mask.cumsum() - 1, 0).reshape(mask.shape)] * mask


def one_hot(choices: Array, options: int) -> Array:
    return np.eye(options, dtype=np.int64)[choices]


def random_distances(rng: Generator, places: int) -> Array:
    """Between points of a square of side 100, the first at its centre. Rounding up keeps the triangle inequality."""
    points = np.vstack([(50, 50), rng.uniform(0, 100, (places - 1, 2))])
    return np.ceil(np.linalg.norm(points[:, None] - points, axis=2)).astype(np.int64)
