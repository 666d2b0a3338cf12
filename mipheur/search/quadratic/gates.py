"""Continuous columns that a binary of their own switches on, as a holding in a portfolio or a regressor in a fit."""

from typing import NamedTuple

import numpy as np

from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.model import Model


class GatedColumns(NamedTuple):
    """Each of the ``columns`` is 0 while its switch is, and else within its ``lower`` and ``upper``.

    ``rows`` are those that say so.
    """

    columns: Indices
    switches: Indices
    lower: Floats
    upper: Floats
    rows: Mask


def find_gates(model: Model) -> GatedColumns:
    rows = np.flatnonzero(np.diff(model.matrix.indptr) == 2)
    members, values = model.matrix[rows].indices.reshape(-1, 2), model.matrix[rows].data.reshape(-1, 2)
    order = np.argsort(model.integer[members], axis=1)
    members, values = np.take_along_axis(members, order, 1), np.take_along_axis(values, order, 1)
    fits = ~model.integer[members[:, 0]] & model.binary[members[:, 1]]
    rows, members, values = rows[fits], members[fits], values[fits]
    pairs, pair_of = np.unique(members, axis=0, return_inverse=True)
    columns, switches, pair_of = *pairs.T, pair_of.ravel()

    def range_at(switch: float) -> tuple[Floats, Floats]:
        sides = np.array([model.row_lower[rows], model.row_upper[rows]]) - switch * values[:, 1]
        least, most = np.sort(sides / values[:, 0], axis=0)
        lower, upper = model.lower[columns], model.upper[columns]
        np.maximum.at(lower, pair_of, least)
        np.minimum.at(upper, pair_of, most)
        return lower, upper

    lower, upper = range_at(1.0)
    is_gate = (
        ~np.any(range_at(0.0), axis=0)
        & (lower <= upper)
        & (np.bincount(pairs.ravel())[pairs] == 1).all(axis=1)
    )
    is_gate_row = np.isin(np.arange(model.num_rows), rows[is_gate[pair_of]])
    return GatedColumns(columns[is_gate], switches[is_gate], lower[is_gate], upper[is_gate], is_gate_row)
