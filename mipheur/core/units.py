"""The units in which a model measures its continuous columns, as far as its data show them."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Indices
from mipheur.core.entries import Entries
from mipheur.core.model import Model

SMALL = 1e-2  # data below this are in small units
LARGE = 1e5
NOISE = 1e-11  # beside a number near 1, this is what some arithmetic has left of a zero


class Units(NamedTuple):
    """``finest`` is the smallest amount that a column must tell from zero, if that is below 1. ``typical`` is the
    size of the data of all the columns that it is tied to by rows. Both are 1 for an integer column."""

    finest: Floats
    typical: Floats


_known: WeakKeyDictionary[Model, Units] = WeakKeyDictionary()


def units(model: Model) -> Units:
    if model not in _known:
        _known[model] = _infer(model)
    return _known[model]


def _infer(model: Model) -> Units:
    ones, continuous = np.ones(model.num_columns), np.flatnonzero(~model.integer)
    if len(continuous) == 0:
        return Units(ones, ones)
    own = _smallest_data(model)[continuous]
    if not (np.isfinite(own) & ((own < SMALL) | (own > LARGE))).any():
        return Units(ones, ones)
    least, median = _least_and_median(own, _groups(model.matrix[:, continuous]))
    finest, typical = ones, ones.copy()
    finest[continuous] = np.minimum(np.minimum(own, median), 1.0)
    # A large number often stands for "no limit", so a group is in large units only if it has no other.
    typical[continuous] = np.where(median < 1, median, np.maximum(least, 1.0))
    return Units(finest, typical)


def _smallest_data(model: Model) -> Floats:
    """For each column the smallest amount that a row or a bound names, or infinity."""
    entries = Entries(model.matrix)
    integer = model.integer[entries.columns]
    on_integers = np.where(integer, entries.values, 0.0)
    up, down = entries.row_max(on_integers), entries.row_max(-on_integers)
    big_m = np.where(up >= down, up, -down)
    data = np.full(len(integer), np.inf)
    for side in (model.row_lower, model.row_upper):
        off, on = np.abs(side), np.abs(side - big_m)
        nearer, farther = (each[entries.rows] for each in (np.minimum(off, on), np.maximum(off, on)))
        is_amount = nearer > NOISE * entries.sizes
        data = np.minimum(
            data, np.where(is_amount, nearer / entries.sizes, _if_below_one(farther / entries.sizes))
        )
    bounds = np.minimum(_if_below_one(np.abs(model.lower)), _if_below_one(np.abs(model.upper)))
    return np.minimum(entries.column_min(data), bounds)


def _if_below_one(limits: Floats) -> Floats:
    """A bound or a capacity shows that units are small, but never that they are large."""
    return np.where((limits > NOISE) & (limits < 1), limits, np.inf)


def _groups(matrix: sparse.csr_array) -> Indices:
    from scipy.sparse.csgraph import connected_components  # which takes a tenth of a second

    labels = connected_components(sparse.block_array([[None, matrix], [matrix.T, None]]), directed=False)[1]
    return labels[matrix.shape[0] :]


def _least_and_median(data: Floats, groups: Indices) -> tuple[Floats, Floats]:
    """For each item those of its group's finite data, or 1 if it has none."""
    order = np.lexsort((data, groups))
    first = np.searchsorted(groups[order], groups)
    count = np.bincount(groups, np.isfinite(data)).astype(np.int64)[groups]
    ranked = np.nan_to_num(data[order], posinf=1.0)
    return ranked[first], ranked[first + np.maximum(count - 1, 0) // 2]
