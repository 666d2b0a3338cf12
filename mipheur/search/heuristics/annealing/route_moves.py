"""Moves on sequences. Each returns whether it could be made, and leaves settling and undoing to its caller."""

import math

from mipheur.jit.compiling import inner_kernel
from mipheur.jit.primitives import RandomState, draw, uniform
from mipheur.search.heuristics.annealing.insertion import insert, list_places
from mipheur.search.heuristics.annealing.network import NONE, Network, assign, settle
from mipheur.search.heuristics.annealing.routes import (
    NEXT,
    PREVIOUS,
    ROUTE,
    UNROUTED,
    Fleet,
    link,
    put_after,
    schedule,
    take_out,
)

_MOST_STRINGS = 4
_LONGER_IN_TOUR = 3  # a single tour needs longer strings
_MOST_OPTIONAL = 15  # unrouted stops that one move tries
_NEW_ROUTE = 20  # one move in this many opens a route, whatever it costs


@inner_kernel
def ruin_and_recreate(net: Network, fleet: Fleet, longest: int, thorough: bool, rng: RandomState) -> bool:
    """After Christiaens and Vanden Berghe (2020): remove strings of nearby stops, and insert each where it is best."""
    seed = 1 + draw(rng, len(fleet.neighbours) - 1)
    _remove_strings(net, fleet, seed, longest, rng)
    return _recreate(net, fleet, seed, draw(rng, _NEW_ROUTE) == 0, NONE, thorough, rng)


@inner_kernel
def replace_routes(net: Network, fleet: Fleet, rng: RandomState) -> bool:
    """Empty one or two routes, and do without the first. Small steps cannot save a vehicle's fixed cost."""
    seed = 1 + draw(rng, len(fleet.neighbours) - 1)
    closed, other = link(net, fleet, seed, ROUTE), link(net, fleet, _near(fleet, seed, rng), ROUTE)
    for route in (closed, other if draw(rng, 2) else closed):
        while route != UNROUTED and link(net, fleet, route, NEXT) != route:
            take_out(net, fleet, link(net, fleet, route, NEXT))
    _remove_strings(net, fleet, seed, 4, rng)
    return _recreate(net, fleet, seed, draw(rng, 2) == 0, closed, False, rng)


@inner_kernel
def _recreate(
    net: Network, fleet: Fleet, seed: int, opens: bool, closed: int, thorough: bool, rng: RandomState
) -> bool:
    """The first stop ``opens`` some empty route, whatever that costs. No stop may use the ``closed`` one."""
    stops = len(fleet.neighbours)
    if not settle(net):
        return False
    opened, empty = NONE, 0
    for route in range(stops, len(fleet.nodes)):
        schedule(net, fleet, route)
        if opens and route != closed and link(net, fleet, route, NEXT) == route:
            empty += 1
            opened = route if draw(rng, empty) == 0 else opened
    for at in range(_line_up(net, fleet, seed, rng)):
        stop = fleet.waiting[at]
        missing = fleet.nodes[stop].missing
        most = math.inf if at == 0 and (opens or draw(rng, 2) == 0) else 0.0
        if missing != NONE:
            row = net.rows[net.entries[net.columns[missing].first].row]
            most = max(most, row.weight * (1 + row.toll) * (2 if fleet.nodes[stop].partner else 1))
        count = list_places(net, fleet, stop, opened if at == 0 else NONE, closed, rng)
        if not insert(net, fleet, stop, count, most, thorough):
            return False
    for stop in range(1, stops):
        missing, is_out = fleet.nodes[stop].missing, link(net, fleet, stop, ROUTE) == UNROUTED
        if missing != NONE and net.columns[missing].value != is_out:
            assign(net, missing, is_out)
    return True


@inner_kernel
def _remove_strings(net: Network, fleet: Fleet, seed: int, longest: int, rng: RandomState) -> None:
    is_tour = len(fleet.nodes) == len(fleet.neighbours) + 1
    longest *= _LONGER_IN_TOUR if is_tour else 1
    strings, last_route, is_scattered = 1 + draw(rng, _MOST_STRINGS), UNROUTED, draw(rng, 4) == 0
    for near in fleet.neighbours[seed]:
        node = 1 + draw(rng, len(fleet.neighbours) - 1) if is_scattered else near
        route = link(net, fleet, node, ROUTE)
        if route == UNROUTED or (route == last_route and draw(rng, 4) > 0):
            continue
        length = 1 + draw(rng, 1 + draw(rng, 2 * longest) // 2)
        for _ in range(draw(rng, length)):
            if link(net, fleet, node, PREVIOUS) != route:
                node = link(net, fleet, node, PREVIOUS)
        before = link(net, fleet, node, PREVIOUS)
        while length > 0 and node != route:
            take_out(net, fleet, node)
            partner = fleet.nodes[node].partner
            if partner:
                before = link(net, fleet, before, PREVIOUS) if before == partner else before
                take_out(net, fleet, partner)
            node, length = link(net, fleet, before, NEXT), length - 1
        strings, last_route = strings - 1, route
        if strings == 0:
            return


@inner_kernel
def _line_up(net: Network, fleet: Fleet, seed: int, rng: RandomState) -> int:
    """List the stops to insert: at random, or by their distance from the depot. Of two partners, list the earlier."""
    waiting, keys, count, optional = fleet.waiting, fleet.keys, 0, 0
    pull = (0, 0, 0, -1, -1, 1)[draw(rng, 6)]
    for stop in fleet.neighbours[seed]:
        node = fleet.nodes[stop]
        if link(net, fleet, stop, ROUTE) != UNROUTED or node.follows:
            continue
        is_either_way = node.partner and not fleet.nodes[node.partner].follows
        if is_either_way and (stop < node.partner) == (seed % 2 == 0):
            continue
        optional += node.missing == NONE
        if node.missing == NONE and optional > _MOST_OPTIONAL:
            continue
        key, at = pull * fleet.arcs[0, 0, stop].guide if pull else uniform(rng), count
        while at > 0 and keys[at - 1] > key:
            waiting[at], keys[at], at = waiting[at - 1], keys[at - 1], at - 1
        waiting[at], keys[at], count = stop, key, count + 1
    net.tally[0].work += 2 * len(waiting)
    return count


@inner_kernel
def exchange_segments(net: Network, fleet: Fleet, rng: RandomState) -> bool:
    """Join a stop to a near one by swapping what follows them: a few stops or none, or the rest of their routes."""
    stop = 1 + draw(rng, len(fleet.neighbours) - 1)
    near = _near(fleet, stop, rng)
    route, other_route = link(net, fleet, stop, ROUTE), link(net, fleet, near, ROUTE)
    if route == UNROUTED or other_route == UNROUTED:
        return False
    before = link(net, fleet, near, PREVIOUS)
    if route != other_route and draw(rng, 3) == 0:
        return _swap_after(net, fleet, stop, len(fleet.nodes), before, len(fleet.nodes))
    return _swap_after(net, fleet, stop, draw(rng, 4), before, 1 + draw(rng, 3))


@inner_kernel
def exchange_routes(net: Network, fleet: Fleet, rng: RandomState) -> bool:
    """Two vehicles swap their routes."""
    stops, nodes = len(fleet.neighbours), fleet.nodes
    first, second = stops + draw(rng, len(nodes) - stops), stops + draw(rng, len(nodes) - stops)
    return nodes[first].layer != nodes[second].layer and _swap_after(net, fleet, first, stops, second, stops)


@inner_kernel
def _swap_after(net: Network, fleet: Fleet, first: int, count: int, second: int, others: int) -> bool:
    """Swap up to ``count`` stops after the ``first`` node with up to ``others`` after the ``second``."""
    taken, middle = 0, 0
    for node, other, most in ((first, second, count), (second, first, others)):
        middle = taken
        for _ in range(most):
            stop = link(net, fleet, node, NEXT)
            if stop >= len(fleet.neighbours) or stop == other:
                break
            take_out(net, fleet, stop)
            fleet.waiting[taken], taken = stop, taken + 1
    for node, start, end in ((second, 0, middle), (first, middle, taken)):
        for at in range(start, end):
            put_after(net, fleet, fleet.waiting[at], node if at == start else fleet.waiting[at - 1])
    for stop in fleet.waiting[:taken]:
        partner = fleet.nodes[stop].partner
        if partner and link(net, fleet, partner, ROUTE) != link(net, fleet, stop, ROUTE):
            return False
    return first != second


@inner_kernel
def reverse_segment(net: Network, fleet: Fleet, rng: RandomState) -> bool:
    """Join a stop to a near one later on its route, by reversing what lies between."""
    stop = 1 + draw(rng, len(fleet.neighbours) - 1)
    near, route = _near(fleet, stop, rng), link(net, fleet, stop, ROUTE)
    if route == UNROUTED or link(net, fleet, near, ROUTE) != route:
        return False
    node = stop
    while node != near and node != route:
        node = link(net, fleet, node, NEXT)
    if node == route:
        return False
    while link(net, fleet, stop, NEXT) != near:
        node = link(net, fleet, stop, NEXT)
        take_out(net, fleet, node)
        put_after(net, fleet, node, near)
    return True


@inner_kernel
def _near(fleet: Fleet, stop: int, rng: RandomState) -> int:
    return fleet.neighbours[stop, int((len(fleet.neighbours) - 1.0) ** uniform(rng))]
