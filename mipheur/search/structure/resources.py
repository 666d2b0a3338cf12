"""The times and loads that rise along recognised sequences, as tables by stop."""

from typing import NamedTuple

import numpy as np

from mipheur.core.arrays import Floats, Indices
from mipheur.core.entries import Entries, activity_range
from mipheur.core.model import Model
from mipheur.core.transform import one_sided_rows
from mipheur.search.structure.arcs import Gated
from mipheur.search.structure.counting import NONE
from mipheur.search.structure.differences import components
from mipheur.search.structure.sequences import DEPOT, Sequences, stop_of_times

_MOST_RESOURCES = 4


class Resources(NamedTuple):
    """An arc raises a resource by at least ``lag[layer, tail, head, resource]``, and at a stop the resource lies
    between ``opens[layer, stop, resource]`` and ``closes``. It is 0 at the depot. The most restrictive comes first."""

    lag: Floats
    opens: Floats
    closes: Floats


def find_resources(model: Model, sequences: Sequences, gated: Gated) -> Resources:
    layer = np.full(model.num_columns, NONE)
    layer[sequences.arcs[sequences.arcs >= 0]] = np.nonzero(sequences.arcs >= 0)[0]
    both = zip(_of_times(model, sequences, gated, layer), _of_totals(model, sequences, layer), strict=True)
    lags, opens, closes = (np.concatenate(parts, axis=-1) for parts in both)
    opens[:, DEPOT], closes[:, DEPOT] = -np.inf, np.inf
    usual_lag = np.maximum(lags, 0.0).mean(axis=(0, 1, 2)) + 1e-9
    order = np.argsort(np.median(closes - opens, axis=(0, 1)) / usual_lag)
    return Resources(lags[..., order], opens[..., order], closes[..., order])


def _of_times(model: Model, sequences: Sequences, gated: Gated, layer: Indices) -> Resources:
    """Those that have a column at each stop."""
    origin, shape, ends = model.num_columns, sequences.arcs.shape, sequences.ends(model.num_columns)
    stop, tail, head = stop_of_times(ends, gated), ends.tail[gated.arc], ends.head[gated.arc]
    fits = (stop[gated.earlier] == tail) & (stop[gated.later] == head) & (tail != head)
    (arc, earlier, later, lag), tail, head = (part[fits] for part in gated), tail[fits], head[fits]
    is_inner = (tail != DEPOT) & (head != DEPOT)
    kind = components(earlier[is_inner], later[is_inner], origin + 1)[np.where(head == DEPOT, earlier, later)]
    keys, key = np.unique(layer[arc] * (origin + 1) + kind, return_inverse=True)
    resource = (np.arange(len(keys)) - np.searchsorted(keys // (origin + 1), keys // (origin + 1)))[key]
    resource, count = np.minimum(resource, _MOST_RESOURCES), min(resource.max(initial=0) + 1, _MOST_RESOURCES)

    lower, upper = np.append(model.lower, 0.0), np.append(model.upper, 0.0)
    lags, opens = np.full((*shape, count + 1), -np.inf), np.full((*shape[:2], count + 1), -np.inf)
    closes = -opens
    lags[layer[arc], tail, head, resource] = (
        lag + np.where(tail == DEPOT, lower[earlier], 0.0) - np.where(head == DEPOT, upper[later], 0.0)
    )
    for stops, times in ((tail, earlier), (head, later)):
        opens[layer[arc], stops, resource], closes[layer[arc], stops, resource] = lower[times], upper[times]
    return Resources(lags[..., :count], opens[..., :count], closes[..., :count])


def _of_totals(model: Model, sequences: Sequences, layer: Indices) -> Resources:
    """Those that a row limits over the arcs of one layer, such as a vehicle's distance."""
    (matrix, limits), table, is_arc = one_sided_rows(model), sequences.arcs, layer != NONE
    entries, exists = Entries(matrix), table >= 0
    on_arc = is_arc[entries.columns]
    own = entries.row_max(layer[entries.columns], NONE).astype(np.int64)
    is_total = (
        entries.row_sum(on_arc & ((layer[entries.columns] != own[entries.rows]) | (entries.values < 0))) == 0
    )
    is_total &= 2 * entries.row_sum(on_arc) > exists.sum(axis=(1, 2))[own]
    room = limits - activity_range(matrix, model.lower, model.upper)[0]
    rows = np.flatnonzero(is_total & np.isfinite(room))
    rows = rows[np.argsort(own[rows], kind="stable")]
    number = np.arange(len(rows)) - np.searchsorted(own[rows], own[rows])
    count = min(number.max(initial=NONE) + 1, _MOST_RESOURCES)
    lags, closes = np.zeros((*table.shape, count)), np.full((*table.shape[:2], count), np.inf)
    for row, resource in zip(rows[number < count], number[number < count], strict=True):
        lag = lags[own[row], ..., resource]
        lag[:] = np.where(exists[own[row]], matrix[[row]].toarray()[0, table[own[row]]], 0.0)
        lag[:, DEPOT] -= room[row]
        closes[own[row], :, resource] = room[row]
    return Resources(lags, np.zeros(closes.shape), closes)
