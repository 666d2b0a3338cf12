"""Laying out the sequences for the moves."""

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Records, records
from mipheur.core.entries import Entries
from mipheur.search.heuristics.annealing import routes
from mipheur.search.heuristics.annealing.network import NONE
from mipheur.search.heuristics.annealing.routes import NEXT, PREVIOUS, RESOURCES, ROUTE, UNROUTED, Fleet
from mipheur.search.structure.counting import lengths
from mipheur.search.structure.decisions import Decisions
from mipheur.search.structure.resources import Resources
from mipheur.search.structure.sequences import DEPOT, FORBIDDEN, FREE, Sequences

_TIE_BREAK = 1e-3  # of the usual cost of an arc
_ROWS_SHARE = 0.1  # what an arc uses up in long rows counts for less than its lags

_NO_FLEET = Fleet(
    np.zeros((0, 0, 0), routes.ARC),
    np.zeros((0, 0), routes.WINDOW),
    np.zeros(0, routes.NODE),
    np.zeros((0, 0), np.int32),
    np.zeros(0, routes.INSERTION),
    np.zeros(0, np.int32),
    np.zeros(0),
)


def faults_for(sequences: Sequences) -> int:
    """One counts the forbidden arcs in use, and one for each stop says that it is missing."""
    return len(sequences.required)


def cells_for(sequences: Sequences) -> int:
    """The first counts the free arcs in use."""
    return 1 + 3 * (len(sequences.required) + int(sequences.routes.sum()))


def lay_out(decisions: Decisions, matrix: sparse.csr_array, first_fault: int, first_cell: int) -> Fleet:
    """``matrix`` has the network's rows."""
    sequences, resources = decisions.sequences, decisions.resources
    if sequences is None or resources is None:
        return _NO_FLEET
    table, stops = sequences.arcs, len(sequences.required)
    arcs = np.zeros(table.shape, routes.ARC)
    arcs["column"] = np.select([table == FORBIDDEN, table == FREE], [first_fault, first_cell], table)
    arcs["guide"] = _guide(decisions.model.cost, sequences, resources, matrix)
    arcs["lag"], windows = -np.inf, np.zeros(table.shape[:2], routes.WINDOW)
    windows["opens"], windows["closes"] = -np.inf, np.inf
    for field, values in (
        (arcs["lag"], resources.lag),
        (windows["opens"], resources.opens),
        (windows["closes"], resources.closes),
    ):
        field[..., : values.shape[-1]] = values[..., :RESOURCES]

    layers = np.repeat(np.arange(len(table)), sequences.routes)
    count = stops + len(layers)
    nodes = records(routes.NODE, count, first_cell=first_cell + 1 + 3 * np.arange(count), missing=NONE)
    nodes["stop"][:stops], nodes["layer"][stops:] = np.arange(stops), layers
    nodes["partner"][:stops], nodes["follows"][:stops] = sequences.partners, sequences.follows
    required = np.flatnonzero(sequences.required)
    nodes["missing"][required] = first_fault + required
    distance = arcs["guide"].min(axis=0)
    distance = np.minimum(distance, distance.T)
    np.fill_diagonal(distance, -np.inf)
    neighbours = 1 + np.argsort(distance[:, 1:], axis=1).astype(np.int32)
    insertions = np.zeros(count * (20 if sequences.partners.any() else 1), routes.INSERTION)
    return Fleet(arcs, windows, nodes, neighbours, insertions, np.zeros(stops, np.int32), np.zeros(stops))


def _guide(cost: Floats, sequences: Sequences, resources: Resources, matrix: sparse.csr_array) -> Floats:
    table, exists = sequences.arcs, sequences.arcs >= 0
    long_rows = Entries(matrix[lengths(matrix) > len(sequences.required)])
    shares = (
        np.maximum(long_rows.values, 0.0)
        / (long_rows.row_sum(long_rows.sizes) / long_rows.lengths)[long_rows.rows]
    )
    strain = _ROWS_SHARE * np.bincount(long_rows.columns, shares, matrix.shape[1])[table]
    for lag in np.moveaxis(np.maximum(resources.lag, 0.0), -1, 0):
        strain += lag / (lag[exists].mean() or 1.0)
    own = np.where(exists, cost[table], 0.0)
    guide = own + _TIE_BREAK * (own[exists].std() or 1e-3) * strain * exists
    return np.where(table == FORBIDDEN, 1e3 * (1 + np.abs(guide).max()), guide)


def place_stops(fleet: Fleet, values: Floats) -> None:
    """Enter in the cells of ``values`` the routes that its arcs make, and drop any other arcs."""
    if len(fleet.nodes) == 0:
        return
    nodes, columns, stops = fleet.nodes, fleet.arcs["column"], len(fleet.neighbours)
    is_used, cells = values[columns] > 0.5, nodes["first_cell"]
    is_free = columns == cells[0] - 1
    is_used[:, DEPOT] |= is_free[:, DEPOT] & is_used.any(axis=2)
    values[columns], values[cells + ROUTE] = 0.0, UNROUTED
    for route in range(stops, len(nodes)):
        layer, ring, stop = nodes["layer"][route], [route], DEPOT
        while (stop := _next_stop(is_used[layer, stop], values[cells[:stops] + ROUTE])) != DEPOT:
            ring.append(stop)
            values[cells[stop] + ROUTE] = route
        # A stop whose partner is elsewhere is left for the moves to insert.
        partners = nodes["partner"][ring]
        values[cells[ring] + ROUTE] = UNROUTED
        _close(nodes, columns[layer], np.array(ring)[(partners == DEPOT) | np.isin(partners, ring)], values)
    required = np.flatnonzero(nodes["missing"] != NONE)
    values[nodes["missing"][required]] = values[cells[required] + ROUTE] == UNROUTED


def _next_stop(is_used: Records, route: Floats) -> int:
    return int(np.argmax(np.append(False, (is_used & (route == UNROUTED))[1:])))


def _close(nodes: Records, columns: Records, ring: Records, values: Floats) -> None:
    cells, following = nodes["first_cell"][ring], np.roll(ring, -1)
    values[cells + NEXT], values[cells + PREVIOUS], values[cells + ROUTE] = (
        following,
        np.roll(ring, 1),
        ring[0],
    )
    np.add.at(values, columns[nodes["stop"][ring], nodes["stop"][following]], 1.0)
