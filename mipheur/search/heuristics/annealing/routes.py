"""The state of the sequences. A route is a circular list of nodes, in cells of the network.

The stops are the nodes from 1, and after them each route has a node of its own for the depot.
"""

from typing import NamedTuple

from mipheur.core.arrays import Floats, Records, record
from mipheur.jit.compiling import inner_kernel
from mipheur.jit.primitives import Ints
from mipheur.search.heuristics.annealing.network import Network, add, assign, cell

NEXT, PREVIOUS, ROUTE = range(3)  # a node's cells; a route is known by its depot node, and 0 is none
RESOURCES = 2  # such as time and load; the network checks any others
UNROUTED = 0

# ``guide`` is the arc's cost, with ties broken by what it uses up.
ARC = record(guide="f8", lag=("f4", RESOURCES), column="i4")
WINDOW = record(opens=("f8", RESOURCES), closes=("f8", RESOURCES))
# ``early`` and ``late`` are the resources' ranges on the present route. A required stop has a ``missing`` column.
NODE = record(
    early=("f8", RESOURCES), late=("f8", RESOURCES), first_cell="i4", stop="i4", layer="i4", partner="i4",
    missing="i4", follows="?",
)  # fmt: skip
# Where to insert a stop, and its partner.
INSERTION = record(guide="f8", after="i4", partner_after="i4", route="i4")


class Fleet(NamedTuple):
    arcs: Records  # by layer, tail and head
    windows: Records  # by layer and stop
    nodes: Records
    neighbours: Ints  # of each stop, itself first and then the nearest
    insertions: Records  # work space
    waiting: Ints  # work space, with room for all stops
    keys: Floats  # the same


@inner_kernel
def link(net: Network, fleet: Fleet, node: int, kind: int) -> int:
    return cell(net, fleet.nodes[node].first_cell + kind)


@inner_kernel
def _count(net: Network, fleet: Fleet, route: int, tail: int, head: int, amount: float) -> None:
    nodes = fleet.nodes
    add(net, fleet.arcs[nodes[route].layer, nodes[tail].stop, nodes[head].stop].column, amount)


@inner_kernel
def _join(net: Network, fleet: Fleet, route: int, tail: int, head: int) -> None:
    _count(net, fleet, route, tail, head, 1.0)
    assign(net, fleet.nodes[tail].first_cell + NEXT, head)
    assign(net, fleet.nodes[head].first_cell + PREVIOUS, tail)


@inner_kernel
def take_out(net: Network, fleet: Fleet, stop: int) -> None:
    route = link(net, fleet, stop, ROUTE)
    before, after = link(net, fleet, stop, PREVIOUS), link(net, fleet, stop, NEXT)
    _count(net, fleet, route, before, stop, -1.0)
    _count(net, fleet, route, stop, after, -1.0)
    _join(net, fleet, route, before, after)
    assign(net, fleet.nodes[stop].first_cell + ROUTE, UNROUTED)


@inner_kernel
def put_after(net: Network, fleet: Fleet, stop: int, before: int) -> None:
    route, after = link(net, fleet, before, ROUTE), link(net, fleet, before, NEXT)
    _count(net, fleet, route, before, after, -1.0)
    _join(net, fleet, route, before, stop)
    _join(net, fleet, route, stop, after)
    assign(net, fleet.nodes[stop].first_cell + ROUTE, route)


@inner_kernel
def schedule(net: Network, fleet: Fleet, route: int) -> None:
    """Update ``early`` and ``late`` along a route. Its depot has 0 for both, since its arcs' lags allow for it."""
    nodes, layer = fleet.nodes, fleet.nodes[route].layer
    tail, stop = nodes[route], link(net, fleet, route, NEXT)
    while stop != route:
        arc, window, head = fleet.arcs[layer, tail.stop, stop], fleet.windows[layer, stop], nodes[stop]
        for resource in range(RESOURCES):
            head.early[resource] = max(tail.early[resource] + arc.lag[resource], window.opens[resource])
        tail, stop = head, link(net, fleet, stop, NEXT)
        net.tally[0].work += 2
    head, stop = nodes[route], link(net, fleet, route, PREVIOUS)
    while stop != route:
        arc, window, tail = fleet.arcs[layer, stop, head.stop], fleet.windows[layer, stop], nodes[stop]
        for resource in range(RESOURCES):
            tail.late[resource] = min(head.late[resource] - arc.lag[resource], window.closes[resource])
        head, stop = tail, link(net, fleet, stop, PREVIOUS)
