"""Pickup and delivery with time windows: the three-index model of Ropke and Cordeau (2009).

Node 0 is the depot, 1 to n are the pickups, n + 1 to 2n their deliveries, and 2n + 1 is the depot again.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from mipheur import ModelBuilder
from scripts.families.annealing import Progress, anneal, cooling, kernel, pick, shift
from scripts.families.modelling import Array, Reference, masked, random_distances, reference

CAPACITY, HORIZON, WINDOW, SERVICE = 20, 720, 120, 5
_UNSERVED = 1000  # more than any detour


class Requests(NamedTuple):
    n: int
    distance: Array
    demand: Array  # negative at a delivery
    opens: Array
    closes: Array


def generate(rng: Generator, progress: Progress, n: int = 25, vehicles: int = 7) -> Reference:
    data = _draw(rng, n)
    _, distance, demand, opens, closes = data
    nodes, end = 2 * n + 2, 2 * n + 1
    pickups, deliveries = np.arange(1, n + 1), np.arange(n + 1, end)
    arcs = ~np.eye(nodes, dtype=bool)
    arcs[:, 0] = arcs[end] = arcs[0, deliveries] = arcs[pickups, end] = arcs[deliveries, pickups] = False
    i, j = np.nonzero(arcs)
    least_load, most_load = np.maximum(0, demand), np.minimum(CAPACITY, CAPACITY + demand)
    takes = distance + SERVICE

    mip = ModelBuilder()
    x = masked(mip, "x", np.repeat(arcs[..., None], vehicles, 2))
    time = mip.variables("time", nodes, vehicles, lower=opens[:, None], upper=closes[:, None])
    load = mip.variables("load", nodes, vehicles, lower=least_load[:, None], upper=most_load[:, None])
    leaves, enters, unused = x.sum(1), x.sum(0), 1 - x[i, j]
    mip.minimize((x * distance[..., None]).sum())
    mip.require("served", leaves[pickups].sum(1) == 1)
    mip.require("paired", leaves[pickups] == leaves[deliveries])
    mip.require("starts", leaves[0] == 1)
    mip.require("flow", enters[1:end] == leaves[1:end])
    mip.require("ends", enters[end] == 1)
    big_m = np.maximum(0, closes[i] + takes[i, j] - opens[j])
    mip.require("travel", time[j] >= time[i] + takes[i, j, None] - big_m[:, None] * unused)
    mip.require("carry", load[j] >= load[i] + demand[j, None] - most_load[i, None] * unused)
    mip.require("precedence", time[deliveries] >= time[pickups] + takes[pickups, deliveries, None])

    empty = np.full((vehicles, nodes), end)
    empty[:, 0] = 0
    routes, cost = anneal(_ruin_and_recreate, data, empty, rng, cooling(progress, 60, 3))
    driven = np.zeros(x.shape)
    times, loads = (np.repeat(each[:, None], vehicles, 1) for each in (opens, least_load))
    for k, route in enumerate(routes):
        stops = route[: route.argmax() + 1]
        driven[stops[:-1], stops[1:], k] = 1
        times[stops, k], _, loads[stops, k] = _schedule(data, route)
    return reference(mip, [(x, driven), (time, times), (load, loads)], cost, "ruin and recreate")


def _draw(rng: Generator, n: int) -> Requests:
    """Each request can be served on its own, at any time in its windows."""
    places, pickups = np.r_[: 2 * n + 1, 0], np.arange(1, n + 1)
    distance = random_distances(rng, 2 * n + 1)[np.ix_(places, places)]
    ride, back = distance[pickups, pickups + n] + SERVICE, distance[pickups + n, 0] + SERVICE
    first = rng.integers(distance[0, pickups] + SERVICE, HORIZON - WINDOW - ride - back)
    sizes, opens = rng.integers(3, 13, n), np.r_[0, first, first + ride, 0]
    closes = np.r_[HORIZON, opens[1:-1] + WINDOW, HORIZON]
    return Requests(n, np.ascontiguousarray(distance), np.r_[0, sizes, -sizes, 0], opens, closes)


@kernel
def _ruin_and_recreate(data: Requests, routes: Array, rng: Generator) -> float:
    """Takes out requests, at random or near one another, and puts each back at its cheapest place.

    A row of ``routes`` is a feasible route, padded with the last node.
    """
    n, end = data.n, 2 * data.n + 1
    centre, noise = 1 + pick(rng, n), 50 if rng.random() < 0.5 else 5000
    remoteness = data.distance[centre, 1 : n + 1] + np.abs(data.opens[1 : n + 1] - data.opens[centre]) / 3
    removed = np.zeros(end + 1, np.bool_)
    for request in np.argsort(remoteness + noise * rng.random(n))[: 2 + pick(rng, n // 2)]:
        removed[1 + request] = removed[1 + request + n] = True
    served = np.zeros(end + 1, np.bool_)
    for route in routes:
        for at in range(route.argmax(), 0, -1):
            served[route[at]] = not removed[route[at]]
            if removed[route[at]]:
                route[at] = end
                shift(route, at, end)

    cost = 0.0
    for pickup in 1 + np.argsort(rng.random(n)):
        if not served[pickup] and not _insert(data, routes, pickup, rng):
            cost += _UNSERVED
    for route in routes:
        for at in range(route.argmax()):
            cost += data.distance[route[at], route[at + 1]]
    return cost


@kernel
def _insert(data: Requests, routes: Array, pickup: int, rng: Generator) -> bool:
    """Inserts both stops where they add least, with a little noise. False if they fit nowhere."""
    n, distance, demand, opens, closes = data
    delivery, room = pickup + n, CAPACITY - demand[pickup]
    least, vehicle, first, second = np.inf, 0, 0, 0
    for k, route in enumerate(routes):
        earliest, latest, load = _schedule(data, route)
        for a in range(len(load) - 1):
            last, time = pickup, max(opens[pickup], earliest[a] + SERVICE + distance[route[a], pickup])
            detour = distance[route[a], pickup] + distance[pickup, route[a + 1]]
            detour -= distance[route[a], route[a + 1]]
            for b in range(a, len(load) - 1):
                if time > closes[last] or load[b] > room:
                    break
                after = route[b + 1]
                arrival = max(opens[delivery], time + SERVICE + distance[last, delivery])
                if arrival <= min(closes[delivery], latest[b + 1] - SERVICE - distance[delivery, after]):
                    added = distance[last, delivery] + distance[delivery, after] - distance[last, after]
                    noisy = detour + added + 10 * rng.random()
                    if noisy < least:
                        least, vehicle, first, second = noisy, k, a + 1, b + 2
                last, time = after, max(opens[after], time + SERVICE + distance[last, after])
    if least < np.inf:
        for stop, at in ((pickup, first), (delivery, second)):
            routes[vehicle, -1] = stop
            shift(routes[vehicle], 2 * n + 1, at)
    return least < np.inf


@kernel
def _schedule(data: Requests, route: Array) -> tuple[Array, Array, Array]:
    """For each stop, the earliest and the latest start of its service, and the load after it."""
    stops = route[: route.argmax() + 1]
    earliest, latest, load = data.opens[stops], data.closes[stops], data.demand[stops]
    for at in range(1, len(stops)):
        back = len(stops) - at
        earliest[at] = max(earliest[at], earliest[at - 1] + SERVICE + data.distance[stops[at - 1], stops[at]])
        leave_by = latest[back] - SERVICE - data.distance[stops[back - 1], stops[back]]
        latest[back - 1] = min(latest[back - 1], leave_by)
        load[at] += load[at - 1]
    return earliest, latest, load
