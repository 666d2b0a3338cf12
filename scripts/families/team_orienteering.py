"""Team orienteering (Chao, Golden and Wasil 1996): three indices, with the orders of Miller, Tucker and Zemlin.

Tours of limited length leave node 0 and cannot reach every customer. The prizes that they miss are minimised.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from mipheur import ModelBuilder
from scripts.families.annealing import Progress, anneal, cooling, kernel, pick, shift
from scripts.families.modelling import Array, Reference, masked, random_distances, reference


class Region(NamedTuple):
    distance: Array
    prize: Array
    limit: int


def generate(
    rng: Generator, progress: Progress, customers: int = 80, vehicles: int = 4, limit: int = 130
) -> Reference:
    nodes = customers + 1
    data = Region(random_distances(rng, nodes), np.r_[0, rng.integers(5, 51, customers)], limit)
    arcs, served = ~np.eye(nodes, dtype=bool), range(1, nodes)
    i, j = np.nonzero(arcs[1:, 1:])

    mip = ModelBuilder()
    x = masked(mip, "x", np.repeat(arcs[..., None], vehicles, 2))
    visit, missed = mip.binaries("visit", served, vehicles), mip.binaries("missed", served)
    order = mip.variables("order", served, vehicles, lower=1, upper=customers)
    mip.minimize(data.prize[1:] @ missed)
    mip.require("once", visit.sum(1) + missed == 1)
    mip.require("starts", x[0].sum(0) <= 1)
    mip.require("enters", x.sum(0)[1:] == visit)
    mip.require("leaves", x.sum(1)[1:] == visit)
    mip.require("length", (x * data.distance[..., None]).sum((0, 1)) <= limit)
    mip.require("subtour", order[i] - order[j] + customers * x[i + 1, j + 1] <= customers - 1)

    empty = np.zeros((vehicles, nodes + 1), np.int64)
    tours, cost = anneal(_ruin_and_recreate, data, empty, rng, cooling(progress, 30, 3))
    driven, places = np.zeros(x.shape), np.zeros(visit.shape)
    for k, tour in enumerate(tours):
        stops = tour[tour > 0]
        driven[tour[:-1], tour[1:], k], places[stops - 1, k] = 1, 1 + np.arange(len(stops))
    values = [(x, driven), (visit, places > 0), (missed, ~places.any(1)), (order, places.clip(1))]
    return reference(mip, values, int(cost), "annealing")


@kernel
def _ruin_and_recreate(data: Region, tours: Array, rng: Generator) -> float:
    """Takes out customers near one another, and fills the tours again. A row of ``tours`` is padded with node 0.

    The cost is the missed prize, plus a fraction that favours short tours.
    """
    distance, prize, limit = data
    nodes, vehicles = len(prize), len(tours)
    radius, only = (
        5 + 45 * rng.random() ** 2,
        pick(rng, 3 * vehicles),
    )  # a third of the ruins keep to one tour
    centre, visited = pick(rng, nodes), np.zeros(nodes, np.bool_)
    stops, length = np.zeros(vehicles, np.int64), np.zeros(vehicles, np.int64)
    for k, tour in enumerate(tours):
        for at in range(1, np.count_nonzero(tour) + 1):
            node, tour[at] = tour[at], 0
            near = distance[centre, node] < (radius if only >= vehicles else 2 * radius * (only == k))
            if not near and rng.random() > 0.02:
                stops[k] += 1
                tour[stops[k]], visited[node] = node, True
        length[k] = _two_opt(distance, tour, stops[k])

    def cheapest(node: int) -> tuple[int, int, int]:
        """The least detour that fits, or the limit plus 1; and its tour and place."""
        least, vehicle, place = limit + 1, 0, 0
        for k in range(vehicles):
            for at in range(stops[k] + 1):
                a, b = tours[k, at], tours[k, at + 1]
                detour = distance[node, a] + distance[node, b] - distance[a, b]
                if detour < least and length[k] + detour <= limit:
                    least, vehicle, place = detour, k, at + 1
        return least, vehicle, place

    appeal, thrift = np.zeros(nodes), 1.5 * rng.random()
    for node in range(1, nodes):
        detour = limit + 1 if visited[node] else cheapest(node)[0]
        if detour <= limit:
            appeal[node] = prize[node] * (0.2 + rng.random()) / (1 + detour) ** thrift
    for node in np.argsort(-appeal)[: np.count_nonzero(appeal)]:
        detour, k, place = cheapest(node)
        if detour <= limit:
            stops[k], length[k], visited[node] = stops[k] + 1, length[k] + detour, True
            tours[k, stops[k]] = node
            shift(tours[k], stops[k], place)
    return (prize * ~visited).sum() + length.sum() / (vehicles * limit + 1)


@kernel
def _two_opt(distance: Array, tour: Array, stops: int) -> int:
    """One pass of reversals that shorten the tour. Returns its length."""
    length = 0
    for i in range(stops + 1):
        for j in range(i + 2, stops + 1):
            old = distance[tour[i], tour[i + 1]] + distance[tour[j], tour[j + 1]]
            if distance[tour[i], tour[j]] + distance[tour[i + 1], tour[j + 1]] < old:
                for k in range((j - i) // 2):
                    tour[i + 1 + k], tour[j - k] = tour[j - k], tour[i + 1 + k]
        length += distance[tour[i], tour[i + 1]]
    return length
