"""Finding the best place for a stop: the windows rule places out, the guide ranks the rest, and the network prices the
first few."""

import math
from typing import Any

from mipheur.jit.compiling import inline_kernel, inner_kernel
from mipheur.jit.primitives import RandomState, draw
from mipheur.search.heuristics.annealing.network import NONE, Network, checkpoint, greedy_energy, settle, undo
from mipheur.search.heuristics.annealing.routes import (
    NEXT,
    ROUTE,
    UNROUTED,
    Fleet,
    link,
    put_after,
    schedule,
)

_BLINK = 100  # one place in this many is skipped at random
_SLIP = 1e-4  # lags have single precision
_MOST_PRICED = 30

Levels = tuple[float, float]


@inner_kernel
def insert(net: Network, fleet: Fleet, stop: int, count: int, most: float, thorough: bool) -> bool:
    """Put a stop and its partner in the best of the ``count`` places listed, if that adds less energy than ``most``,
    or if the stop is required and breaks nothing there.
    Unless it is ``thorough``, each route's first place that breaks nothing is its last try.

    The network must be settled. False says that the move must be undone.
    """
    tally = net.tally[0]
    before, base, places = checkpoint(net), greedy_energy(net), fleet.insertions
    is_required, broken = fleet.nodes[stop].missing != NONE, tally.broken
    best, least = (NONE, NONE), math.inf if is_required else most
    for _ in range(_MOST_PRICED):
        first = 0
        for at in range(count):
            first = at if places[at].guide < places[first].guide else first
        tally.work += count // 2
        if count == 0 or places[first].guide >= least:
            break
        place = places[first]
        _put(net, fleet, stop, place.after, place.partner_after)
        added = greedy_energy(net) - base if settle(net) else math.inf
        if added <= place.guide:  # nothing beyond the arcs' costs, so no later place is cheaper
            schedule(net, fleet, place.route)
            return True
        if added < least and (added < most or tally.broken <= broken):
            best, least = (place.after, place.partner_after), added
        place.guide, route = math.inf, place.route
        if not thorough and tally.broken <= broken:
            for at in range(count):
                places[at].guide = math.inf if places[at].route == route else places[at].guide
        undo(net, before)
    if best[0] != NONE:
        _put(net, fleet, stop, *best)
        schedule(net, fleet, link(net, fleet, stop, ROUTE))
    return settle(net)


@inner_kernel
def _put(net: Network, fleet: Fleet, stop: int, after: int, partner_after: int) -> None:
    put_after(net, fleet, stop, after)
    if partner_after != NONE:
        put_after(net, fleet, fleet.nodes[stop].partner, partner_after)


@inner_kernel
def list_places(net: Network, fleet: Fleet, stop: int, only: int, closed: int, rng: RandomState) -> int:
    """List the places that the windows allow, outside the ``closed`` route; in ``only`` one, unless that is NONE."""
    nodes, count, stops, empty_layer = fleet.nodes, 0, len(fleet.neighbours), NONE
    for after in range(1, len(nodes)):
        route = link(net, fleet, after, ROUTE)
        if route == UNROUTED or route == closed or (only != NONE and route != only):  # noqa: SIM109
            continue
        layer, following = nodes[route].layer, link(net, fleet, after, NEXT)
        if after >= stops and following == after:
            if layer == empty_layer:  # its empty routes are all alike
                continue
            empty_layer = layer
        tail, head, arcs = nodes[after], nodes[following], fleet.arcs[layer]
        levels = _reach(fleet, layer, (tail.early[0], tail.early[1]), tail.stop, stop)
        if not _is_within(levels, fleet.windows[layer, stop].closes):
            continue
        guide = arcs[tail.stop, stop].guide - arcs[tail.stop, head.stop].guide
        if nodes[stop].partner:
            count = _list_partners_places(net, fleet, stop, after, levels, guide, count, rng)
        elif _is_within(_reach(fleet, layer, levels, stop, head.stop), head.late):
            count = _note(fleet, count, guide + arcs[stop, head.stop].guide, after, NONE, route, rng)
    net.tally[0].work += 2 * len(nodes)
    return count


@inner_kernel
def _list_partners_places(
    net: Network,
    fleet: Fleet,
    stop: int,
    after: int,
    levels: Levels,
    guide: float,
    count: int,
    rng: RandomState,
) -> int:
    """With the stop in its place at these ``levels``, walk on along the route. ``guide`` lacks the arc out of it."""
    nodes, partner, route = fleet.nodes, fleet.nodes[stop].partner, link(net, fleet, after, ROUTE)
    layer, tail, following = nodes[route].layer, stop, link(net, fleet, after, NEXT)
    arcs, windows = fleet.arcs[layer], fleet.windows[layer]
    while True:
        head, there = nodes[following], _reach(fleet, layer, levels, tail, partner)
        if _is_within(there, windows[partner].closes) and _is_within(
            _reach(fleet, layer, there, partner, head.stop), head.late
        ):
            detour = arcs[tail, partner].guide + arcs[partner, head.stop].guide
            detour -= 0.0 if tail == stop else arcs[tail, head.stop].guide
            count = _note(fleet, count, guide + detour, after, tail, route, rng)
        levels = _reach(fleet, layer, levels, tail, head.stop)
        net.tally[0].work += 4
        if following == route or not _is_within(levels, windows[following].closes):
            return count
        guide += arcs[stop, following].guide if tail == stop else 0.0
        tail, following = following, link(net, fleet, following, NEXT)


@inline_kernel
def _note(
    fleet: Fleet, count: int, guide: float, after: int, partner_after: int, route: int, rng: RandomState
) -> int:
    if count == len(fleet.insertions) or draw(rng, _BLINK) == 0:
        return count
    place = fleet.insertions[count]
    place.guide, place.after, place.partner_after, place.route = guide, after, partner_after, route
    return count + 1


@inline_kernel
def _reach(fleet: Fleet, layer: int, levels: Levels, tail: int, head: int) -> Levels:
    lag, opens = fleet.arcs[layer, tail, head].lag, fleet.windows[layer, head].opens
    return max(levels[0] + lag[0], opens[0]), max(levels[1] + lag[1], opens[1])


@inline_kernel
def _is_within(levels: Levels, limits: Any) -> bool:
    return levels[0] <= limits[0] + _SLIP and levels[1] <= limits[1] + _SLIP
