"""The times and loads that rise along recognised sequences, as tables by stop."""

from typing import NamedTuple

import numpy as np

from mipheur.core.arrays import Floats
from mipheur.core.model import Model
from mipheur.search.structure.arcs import Gated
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
    origin, shape = model.num_columns, sequences.arcs.shape
    ends, layer = sequences.ends(origin), np.zeros(origin, np.int64)
    layer[sequences.arcs[sequences.arcs >= 0]] = np.nonzero(sequences.arcs >= 0)[0]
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
    opens[:, DEPOT], closes[:, DEPOT] = -np.inf, np.inf
    usual_lag = np.maximum(lags, 0.0).mean(axis=(0, 1, 2)) + 1e-9
    order = np.argsort((np.median(closes - opens, axis=(0, 1)) / usual_lag)[:count])
    return Resources(lags[..., order], opens[..., order], closes[..., order])
