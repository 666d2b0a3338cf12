"""Recognising sequences: routes of vehicles, or jobs on machines, with a binary for each arc.

A *layer* is one vehicle's arcs, or all arcs where they have no index for a vehicle. A *node* is a stop in one layer:
it has a set of arcs in and a set of arcs out, which a flow balance or two one-hot rows tie together.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Indices, Mask
from mipheur.core.entries import Entries
from mipheur.core.model import Model
from mipheur.search.structure.arcs import MIXED, Ends, Gated, common_label, ends_of_arcs
from mipheur.search.structure.counting import NONE, Counts, counts, lengths, membership, ones_where, set_of
from mipheur.search.structure.differences import Differences, components

DEPOT = 0
FORBIDDEN, FREE = -1, -2  # in place of an arc's column: it may not be used, or the model does not count it
_FEWEST_STOPS, _MOST_LAYERS, _LARGEST_TABLE = 3, 300, 10_000_000


class Sequences(NamedTuple):
    """``arcs[layer, tail, head]`` is an arc's column. A layer has room for so many ``routes``.

    The other tables are by stop. Two ``partners`` share a route, and the one that ``follows`` comes later; a stop
    without one has the DEPOT. Any routes that visit each ``required`` stop satisfy the ``kept_rows``.
    """

    arcs: Indices
    routes: Indices
    required: Mask
    partners: Indices
    follows: Mask
    kept_rows: Indices

    def ends(self, columns: int) -> Ends:
        """Each column's stops, or NONE."""
        found, (layer, tail, head) = Ends(*np.full((2, columns), NONE)), np.nonzero(self.arcs >= 0)
        found.tail[self.arcs[layer, tail, head]], found.head[self.arcs[layer, tail, head]] = tail, head
        return found


class _Nodes(NamedTuple):
    entering: sparse.csr_array
    leaving: sparse.csr_array
    time: Indices
    rows: Indices  # the flow balances, or NONE

    def only(self, kept: Mask) -> "_Nodes":
        return _Nodes(*(part[kept] for part in self))

    @property
    def ends(self) -> Ends:
        return Ends(set_of(self.leaving), set_of(self.entering))

    @property
    def layers(self) -> Indices:
        tail, head = self.ends
        inner = (tail != NONE) & (head != NONE)
        return np.unique(components(tail[inner], head[inner], len(self.time)), return_inverse=True)[1]


def find_sequences(model: Model, rows: Differences, gated: Gated) -> Sequences | None:
    found, timed = counts(model), ends_of_arcs(model, gated)
    nodes = _nodes(found, timed)
    if len(nodes.time) < _FEWEST_STOPS or any(side.sum(axis=0).max() > 1 for side in nodes[:2]):
        return None
    nodes = _without_depots(nodes, timed)
    layer, (visits, visit_rows), coupled = nodes.layers, _visits(found, nodes), _coupled(found, nodes)
    stop = 1 + _stops(nodes, visits, coupled)
    count = stop.max(initial=0) + 1
    if count <= _FEWEST_STOPS or (layer.max() + 1) * count**2 > _LARGEST_TABLE:
        return None
    if layer.max() >= _MOST_LAYERS or len(np.unique(layer * count + stop)) < len(stop):
        return None

    visited = stop[visits.indices[visits.indptr[:-1]]]
    is_demanded, is_whole = found.lower[visit_rows] >= 1, lengths(visits) == np.bincount(stop)[visited]
    required = np.isin(np.arange(count), visited[is_demanded & is_whole])
    arcs = _table(model, nodes, layer, stop)
    routes = _fleet(found, arcs)
    sequences = Sequences(
        arcs,
        routes,
        required,
        np.zeros(count, np.int64),
        np.zeros(count, dtype=bool),
        np.append(nodes.rows[nodes.rows != NONE], found.rows[visit_rows[is_whole | ~is_demanded]]),
    )
    return _with_partners(sequences, stop[coupled], rows, gated) if routes.any() else None


def _nodes(found: Counts, timed: Ends) -> _Nodes:
    """The flow balances whose two sides meet at one time. Where there is none, the one-hot rows in and out of it."""
    (firsts, lasts), balances = timed.dead_ends(), np.flatnonzero(found.is_balance)
    parts = []
    for entering, leaving in ((found.plus, found.minus), (found.minus, found.plus)):
        head, tail = common_label(entering[balances], timed.head), common_label(leaving[balances], timed.tail)
        meets = (head == tail) & (head >= 0)
        meets |= ((head == NONE) & np.isin(tail, firsts)) | ((tail == NONE) & np.isin(head, lasts))
        taken = balances[meets]
        parts.append(
            _Nodes(entering[taken], leaving[taken], np.maximum(head, tail)[meets], found.rows[taken])
        )

    sets = sparse.vstack([found.plus[found.is_one_hot], sparse.csr_array((1, len(timed.tail)))], format="csr")
    head, tail = common_label(sets, timed.head), common_label(sets, timed.tail)
    entering_set, leaving_set = np.full((2, len(timed.tail)), NONE)  # by time; NONE is the empty set
    for chosen, own, other in ((entering_set, head, tail), (leaving_set, tail, head)):
        for taken in (own >= 0, (own >= 0) & (other == MIXED)):  # a set with one timed arc may be either
            chosen[own[taken]] = np.flatnonzero(taken)
    is_node = (entering_set != NONE) & (leaving_set != NONE)
    is_node[firsts], is_node[lasts] = leaving_set[firsts] != NONE, entering_set[lasts] != NONE
    is_node[parts[0].time] = is_node[parts[1].time] = False
    times = np.flatnonzero(is_node)
    parts.append(
        _Nodes(sets[entering_set[times]], sets[leaving_set[times]], times, np.full(len(times), NONE))
    )
    entering, leaving, time, rows = zip(*parts, strict=True)
    stacked = (sparse.vstack(side, format="csr") for side in (entering, leaving))
    return _Nodes(*stacked, np.concatenate(time), np.concatenate(rows))  # type: ignore[call-arg]


def _without_depots(nodes: _Nodes, timed: Ends) -> _Nodes:
    """A layer's only source or sink is its depot, unless other arcs lead outside. If it has no depot at all, then the
    node with the most untimed arcs is one."""
    layer, is_stop = nodes.layers, np.ones(len(nodes.time), dtype=bool)
    for side, far_end in zip((nodes.entering, nodes.leaving), nodes.ends, strict=True):
        is_end, has_depot = lengths(side) == 0, np.bincount(layer, side @ (far_end == NONE)) > 0
        is_stop &= ~(is_end & (nodes.rows == NONE) & ((np.bincount(layer, is_end) == 1) & ~has_depot)[layer])
    nodes = nodes.only(is_stop)
    layer, is_untimed = nodes.layers, timed.tail == NONE
    is_start = (nodes.entering @ (nodes.ends.tail == NONE) > 0) | (lengths(nodes.entering) == 0)
    order = np.lexsort((-((nodes.entering + nodes.leaving) @ is_untimed), layer))
    likeliest = order[np.unique(layer[order], return_index=True)[1]]
    is_stop = np.ones(len(layer), dtype=bool)
    is_stop[likeliest[np.bincount(layer, is_start) == 0]] = False
    return nodes.only(is_stop)


def _visits(found: Counts, nodes: _Nodes) -> tuple[sparse.csr_array, Indices]:
    """The rows that count one stop's visits: each row's nodes, and its number among the counts."""
    rows = np.flatnonzero(found.is_sum & (found.lower <= 1) & (found.upper >= 1))
    rows = rows[(found.lower[rows] == 1) | (found.upper[rows] == 1)]
    sets, layers = found.plus[rows], membership(nodes.layers, len(nodes.time))
    held, covered = [], []
    for side in (nodes.entering, nodes.leaving):
        shared = sparse.csr_array(sets @ side.T)
        held.append(ones_where(shared, shared.data == lengths(side)[shared.indices]))
        covered.append(held[-1] @ lengths(side))
    visits, numbers, is_left = [], [], np.ones(len(rows), dtype=bool)
    # A row may also count the arcs into the stop in one layer, and those out of it in another.
    for own, size in zip([*held, held[0] + held[1]], [*covered, sum(covered)], strict=True):
        is_visit = (
            is_left & (size == lengths(sets)) & (lengths(sparse.csr_array(own @ layers)) == own.sum(axis=1))
        )
        visits.append(own[is_visit])
        numbers.append(rows[is_visit])
        is_left &= ~is_visit
    return sparse.vstack(visits, format="csr"), np.concatenate(numbers)


def _coupled(found: Counts, nodes: _Nodes) -> Indices:
    """Pairs of nodes of which an equation says that both or neither are visited."""
    rows, ends = found.is_balance & ~np.isin(found.rows, nodes.rows), nodes.ends
    pairs = []
    for side in (found.plus[rows], found.minus[rows]):
        # The depot counts as a node here, so that its arcs do not pass for those of a stop.
        tail, head = (common_label(side, np.where(end == NONE, len(nodes.time), end)) for end in ends)
        pairs.append(np.where((tail >= 0) & (tail < len(nodes.time)), tail, head))
    both = np.column_stack(pairs)
    return both[((both >= 0) & (both < len(nodes.time))).all(axis=1) & (both[:, 0] != both[:, 1])]


def _stops(nodes: _Nodes, visits: sparse.csr_array, coupled: Indices) -> Indices:
    """Nodes are the same stop if they share a time or a visit row, or are coupled to the same stop."""
    count, held = len(nodes.time), visits.tocoo()
    time = np.unique(nodes.time, return_inverse=True)[1]
    first, second = np.append(np.arange(count), held.col), np.append(count + time, 2 * count + held.row)
    stop = components(first, second, 2 * count + visits.shape[0])[:count]
    is_alone = np.bincount(stop)[stop] == 1
    for own, other in (coupled.T, coupled.T[::-1]):
        taken = is_alone[own] & ~is_alone[other]
        stop[own[taken]] = count + stop[other[taken]]
    return np.unique(stop, return_inverse=True)[1]


def _table(model: Model, nodes: _Nodes, layer: Indices, stop: Indices) -> Indices:
    arcs = np.full((layer.max() + 1, stop.max() + 1, stop.max() + 1), FORBIDDEN, np.int32)
    tail, head = nodes.ends
    columns = np.flatnonzero(tail != head)
    columns = columns[np.argsort(-model.cost[columns])]  # of parallel arcs, the cheapest is written last
    tail, head, stop_or_depot = tail[columns], head[columns], np.append(stop, DEPOT)
    arcs[layer[np.maximum(tail, head)], stop_or_depot[tail], stop_or_depot[head]] = columns
    is_first, is_last = lengths(nodes.entering) == 0, lengths(nodes.leaving) == 0
    arcs[layer[is_first], DEPOT, stop[is_first]] = arcs[layer[is_last], stop[is_last], DEPOT] = FREE
    arcs[:, DEPOT, DEPOT] = FREE
    return arcs


def _fleet(found: Counts, arcs: Indices) -> Indices:
    """How many routes each layer may have. It also enters in ``arcs`` the binaries that stand for an empty route."""
    routes = np.full(len(arcs), arcs.shape[1] - 1.0)
    is_arc = np.isin(np.arange(found.plus.shape[1]), arcs)
    for layer, table in enumerate(arcs):
        for ends in (table[DEPOT, 1:], table[1:, DEPOT]):
            is_end = np.isin(np.arange(len(is_arc)), ends)
            is_fleet = (found.plus @ is_end == is_end.sum()) & is_end.any()
            most = (found.upper + lengths(found.minus))[is_fleet].min(initial=np.inf)
            routes[layer] = min(routes[layer], most + (ends == FREE).sum())
            for row in np.flatnonzero(
                is_fleet & found.is_one_hot & (lengths(found.plus) == is_end.sum() + 1)
            ):
                members = found.plus[[row]].indices
                table[DEPOT, DEPOT] = members[~is_arc[members]].max(initial=table[DEPOT, DEPOT])
    return routes.clip(0).astype(np.int64)


def stop_of_times(ends: Ends, gated: Gated) -> Indices:
    """For each time that rises along the arcs, its stop. Other columns, and the origin, have the DEPOT."""
    stop, joins = np.full(len(ends.tail) + 1, DEPOT), gated.earlier != len(ends.tail)
    arc, earlier, later, _ = (part[joins & (ends.tail[gated.arc] != NONE)] for part in gated)
    times, stops = np.append(earlier, later), np.append(ends.tail[arc], ends.head[arc])
    pairs, votes = np.unique(times * len(stop) + stops, return_counts=True)
    times, stops = np.divmod(pairs[np.argsort(votes, kind="stable")], len(stop))
    stop[times] = stops
    return stop


def _with_partners(sequences: Sequences, coupled: Indices, rows: Differences, gated: Gated) -> Sequences:
    """Partners are coupled stops, or else stops that a precedence ties to each other alone."""
    stop = stop_of_times(sequences.ends(rows.origin), gated)
    is_precedence = (rows.lag >= 0) & (Entries(rows.terms).row_min(rows.terms.data) >= 0)
    is_precedence &= (rows.lag > 0) | (lengths(rows.terms) == 0)
    ordered = np.column_stack([stop[rows.earlier], stop[rows.later]])
    is_precedence &= (ordered != DEPOT).all(axis=1) & (ordered[:, 0] != ordered[:, 1])
    pairs = np.unique(np.sort(coupled if len(coupled) else ordered[is_precedence], axis=1), axis=0)
    pairs = pairs[(np.bincount(pairs.ravel(), minlength=1)[pairs] == 1).all(axis=1)]
    partners, follows = sequences.partners.copy(), sequences.follows.copy()
    partners[pairs] = pairs[:, ::-1]
    earlier, later = ordered[is_precedence & (rows.lag > 0)].T
    follows[later[partners[later] == earlier]] = True
    required = sequences.required | sequences.required[partners]
    return sequences._replace(required=required, partners=partners, follows=follows & ~follows[partners])
