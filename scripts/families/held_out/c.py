"""Capacitated location-routing: two indices and a flow of goods, after Karaoglan, Altiparmak, Kara and Dengiz (2012).

Depots and vehicles have capacities and fixed costs, and a route ends where it began. Customers are the first nodes.
"""

from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from mipheur import ModelBuilder
from scripts.families.annealing import Progress, anneal, cooling, kernel, pick, shift
from scripts.families.modelling import Array, Reference, masked, random_distances, reference

TINY = {"customers": 4, "depots": 2, "room": 40}
VEHICLE = 20
_RIVALS = 8  # sets of depots that outlive the first sweep


class Network(NamedTuple):
    distance: Array
    demand: Array  # by node, like the next two
    rent: Array
    capacity: Array
    room: int


def generate(
    rng: Generator, progress: Progress, customers: int = 70, depots: int = 5, room: int = 120
) -> Reference:
    nodes, none = customers + depots, np.zeros(customers, np.int64)
    demand = np.r_[rng.integers(11, 21, customers), np.zeros(depots, np.int64)]
    capacity = np.r_[none, (demand.sum() * rng.uniform(0.35, 0.55, depots)).astype(np.int64) + 20]
    rent = np.r_[none, rng.integers(60, 160, depots)]
    data = Network(random_distances(rng, nodes), demand, rent, capacity, room)
    arcs = ~np.eye(nodes, dtype=bool)
    arcs[customers:, customers:] = False
    (i, j), loaded = np.nonzero(arcs[:customers, :customers]), arcs & (demand > 0)

    mip = ModelBuilder()
    x, flow = masked(mip, "x", arcs), masked(mip, "flow", loaded, binary=False)
    opened, served = mip.binaries("open", depots), mip.binaries("served", customers, depots)
    mip.minimize((x * data.distance).sum() + VEHICLE * x[customers:].sum() + rent[customers:] @ opened)
    mip.require("visit", x.sum(0)[:customers] == 1)
    mip.require("degree", x.sum(0) == x.sum(1))
    mip.require("delivery", (flow.sum(0) - flow.sum(1))[:customers] == demand[:customers])
    mip.require("most", (flow - x * (room - demand[:, None]))[np.nonzero(loaded)] <= 0)
    mip.require("least", (flow - x * demand)[np.nonzero(loaded)] >= 0)
    mip.require("one_depot", served.sum(1) == 1)
    mip.require("capacity", demand[:customers] @ served <= capacity[customers:] * opened)
    mip.require("first", served >= x[customers:, :customers].T)
    mip.require("last", x[:customers, customers:] <= served)
    mip.require("same_depot", x[i, j, None] + served[i] + served[j] @ (1 - np.eye(depots)) <= 2)

    routes, cost = _race(data, depots, progress, rng)
    driven, carried, source = np.zeros(x.shape), np.zeros(x.shape), np.zeros(served.shape)
    for route in routes[routes[:, -1] > 0]:
        path = route[: route[-1] + 2]
        driven[path[:-1], path[1:]] = source[path[1:-1], path[0] - customers] = 1
        carried[path[:-1], path[1:]] = demand[path[:0:-1]].cumsum()[::-1]
    values = [(x, driven), (flow, carried), (served, source), (opened, source.any(0))]
    return reference(mip, values, cost, "annealing")


def _race(data: Network, depots: int, progress: Progress, rng: Generator) -> tuple[Array, float]:
    """Anneals the routes for each set of depots that is large enough, and drops the worse sets as it cools."""
    total, nodes = data.demand.sum(), len(data.demand)
    width = data.room // data.demand[:-depots].min() + 3
    empty = np.zeros((total // data.room + depots + 1, width), np.int64)
    sets = (data.capacity * np.r_[[0] * (nodes - depots), each] for each in product((0, 1), repeat=depots))
    rivals = [(empty, np.inf, data._replace(capacity=each)) for each in sets if each.sum() >= total]
    best, least, hot = empty, np.inf, 12
    for temperature in cooling(progress, hot, 1):
        rivals = [(*anneal(_move, each, routes, rng, [temperature]), each) for routes, _, each in rivals]
        rivals.sort(key=lambda rival: rival[1])
        del rivals[1 + int(_RIVALS * (temperature / hot) ** 2) :]
        if rivals[0][1] < least:
            best, least, _ = rivals[0]
    return best, least


@kernel
def _move(data: Network, routes: Array, rng: Generator) -> float:
    """Takes out customers near one another, and puts each where it costs least.

    A row of ``routes`` is a path from a depot back to it, and has its number of customers in the last column.
    """
    distance, demand, rent, capacity, room = data
    nodes, customers = len(demand), int(np.count_nonzero(demand))
    centre, radius = pick(rng, customers), 8 + 35 * rng.random() ** 2
    load, sent = np.zeros(len(routes), np.int64), np.zeros(nodes, np.int64)
    placed = np.zeros(customers, np.bool_)
    for r, route in enumerate(routes):
        kept, reach = 0, radius * (0.3 + 1.2 * rng.random())
        for at in range(1, route[-1] + 1):
            node = route[at]
            if distance[centre, node] > reach:
                kept += 1
                route[kept], placed[node] = node, True
                load[r] += demand[node]
        route[kept + 1], route[-1] = route[0], kept
        sent[route[0]] += load[r]

    out, subsidy = (
        np.flatnonzero(~placed),
        pick(rng, 2),
    )  # without one, a new route is hardly ever the cheapest
    for left in range(len(out), 0, -1):
        shift(out, pick(rng, left), left - 1)
        node, least, chosen, place, depot = out[left - 1], np.inf, -1, 0, 0
        for r in range(len(routes)):
            home = routes[r, 0]
            if load[r] == 0:
                for home in range(customers, nodes):
                    detour = distance[home, node] if subsidy else 2 * distance[home, node] + VEHICLE
                    if detour < least and sent[home] + demand[node] <= capacity[home]:
                        least, chosen, place, depot = detour, r, 1, home
            elif load[r] + demand[node] <= room and sent[home] + demand[node] <= capacity[home]:
                for at in range(routes[r, -1] + 1):
                    a, b = routes[r, at], routes[r, at + 1]
                    detour = distance[node, a] + distance[node, b] - distance[a, b]
                    if detour < least and rng.random() > 0.02:
                        least, chosen, place, depot = detour, r, at + 1, home
        if chosen < 0:
            return np.inf
        route = routes[chosen]
        route[-1] += 1
        route[0], route[route[-1]], route[route[-1] + 1] = depot, node, depot
        shift(route, route[-1], place)
        load[chosen] += demand[node]
        sent[depot] += demand[node]

    cost = 0.0
    for depot in range(customers, nodes):
        cost += rent[depot] * (sent[depot] > 0)
    for route in routes:
        cost += VEHICLE * (route[-1] > 0)
        for at in range(route[-1] + 1):
            cost += distance[route[at], route[at + 1]]
    return cost
