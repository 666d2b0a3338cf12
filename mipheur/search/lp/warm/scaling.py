"""A model in the warm LP's units."""

from typing import NamedTuple

import numpy as np

from mipheur.core.arrays import Floats
from mipheur.core.entries import Entries
from mipheur.core.model import Model

_SCALING_ROUNDS = 4


class Equilibrated(NamedTuple):
    """The entries of ``model`` are near 1. The original's values are its own times ``scale``, which is 1 for an integer
    column, its rows are multiplied by ``row_scale``, and its costs are in multiples of ``unit``."""

    model: Model
    scale: Floats
    row_scale: Floats
    unit: float


def equilibrated(model: Model) -> Equilibrated:
    entries = Entries(model.matrix)
    sizes, powers = np.log2(entries.sizes), np.zeros(model.num_columns)
    lengths = np.maximum(np.bincount(entries.columns, minlength=len(powers)), 1)
    for _ in range(_SCALING_ROUNDS):
        means = entries.row_sum(sizes + powers[entries.columns]) / np.maximum(entries.lengths, 1)
        totals = np.bincount(entries.columns, means[entries.rows] - sizes, len(powers))
        powers = np.where(model.integer, 0.0, np.round(totals / lengths))
    scale, row_scale = 2.0**powers, 2.0 ** -np.round(entries.row_max(sizes + powers[entries.columns]))
    matrix, cost = model.matrix.copy(), model.cost * scale
    matrix.data = entries.values * scale[entries.columns] * row_scale[entries.rows]
    unit = float(np.median(np.abs(cost[cost != 0]))) if cost.any() else 1.0
    scaled = Model(
        np.clip(cost / unit, -1e15, 1e15),
        matrix,
        row_lower=model.row_lower * row_scale,
        row_upper=model.row_upper * row_scale,
        lower=model.lower / scale,
        upper=model.upper / scale,
        integer=model.integer,
    )
    return Equilibrated(scaled, scale, row_scale, unit)
