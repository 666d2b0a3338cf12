"""Berth scheduling on a continuous quay, after Kim and Moon (2003): rectangles in space and time that do not overlap.

A vessel pays for each hour that it leaves late, and for its distance from the place nearest to its containers.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from mipheur import ModelBuilder
from scripts.families.annealing import Progress, anneal, cooling, kernel, pick, shift
from scripts.families.modelling import Array, Reference, masked, reference

TINY = {"vessels": 5, "quay": 60}


class Port(NamedTuple):
    quay: int
    length: Array
    stay: Array
    arrival: Array
    due: Array
    home: Array
    late_cost: Array
    away_cost: Array


def generate(rng: Generator, progress: Progress, vessels: int = 40, quay: int = 120) -> Reference:
    length = rng.integers(15, 36, vessels)
    stay = length // 3 + rng.integers(2, 13, vessels)
    arrival = np.sort(rng.integers(0, int(length @ stay / quay / 0.8), vessels))
    due, home = arrival + stay + rng.integers(0, 5, vessels), rng.integers(0, quay - length + 1)
    data = Port(quay, length, stay, arrival, due, home, length // 2, rng.integers(1, 3, vessels))
    horizon, others = arrival.max() + stay.sum(), ~np.eye(vessels, dtype=bool)
    (i, j), (first, second) = np.nonzero(others), np.nonzero(np.triu(others))

    mip = ModelBuilder()
    place = mip.variables("place", vessels, upper=quay - length)
    start = mip.variables("start", vessels, lower=arrival, upper=horizon - stay)
    late, above, below = (mip.variables(name, vessels) for name in ("late", "above", "below"))
    left, before = masked(mip, "left", others), masked(mip, "before", others)
    mip.minimize(data.late_cost @ late + data.away_cost @ (above + below))
    mip.require("deviation", place - above + below == home)
    mip.require("departure", start + stay - late <= due)
    mip.require("space", place[i] + length[i] <= place[j] + quay * (1 - left[i, j]))
    mip.require("time", start[i] + stay[i] <= start[j] + horizon * (1 - before[i, j]))
    mip.require("apart", (left + left.T + before + before.T)[first, second] >= 1)

    plan = np.array([np.arange(vessels), home, arrival])
    (_, places, starts), cost = anneal(_move, data, plan, rng, cooling(progress, 130, 6))
    values = [
        (place, places),
        (start, starts),
        (late, (starts + stay - due).clip(0)),
        (above, (places - home).clip(0)),
        (below, (home - places).clip(0)),
        (left, (places + length)[:, None] <= places),
        (before, (starts + stay)[:, None] <= starts),
    ]
    return reference(mip, values, cost, "annealing")


@kernel
def _move(data: Port, plan: Array, rng: Generator) -> float:
    """Moves a vessel along the quay or in the order, or swaps two. ``plan`` is the order, the places and the starts."""
    order, place, length, vessels = plan[0], plan[1], data.length, plan.shape[1]
    i, kind = pick(rng, vessels), rng.random()
    j = min(max(i + pick(rng, 13) - 6, 0), vessels - 1)
    v, w = order[i], order[j]
    if kind < 0.25:
        place[v] += pick(rng, 9) - 4
    elif kind < 0.35:
        place[v] = data.home[v]
    elif kind < 0.45:
        place[v] = pick(rng, data.quay + length[v]) - length[v]
    elif kind < 0.7:
        place[v] = place[w] + length[w] if rng.random() < 0.5 else place[w] - length[v]
    elif kind < 0.9:
        flush = pick(rng, 2) * (length[w] - length[v])  # which of their ends keep their places
        place[v], place[w] = place[w] + flush, place[v] - flush
        if rng.random() < 0.5:
            order[i], order[j] = w, v
    if kind >= 0.9 or (kind >= 0.25 and rng.random() < 0.3):
        shift(order, i, j)
    for u in (v, w):
        place[u] = min(max(place[u], 0), data.quay - length[u])
    if kind < 0.25 or rng.random() < 0.5:
        _make_room(data, plan, v, 1)
        _make_room(data, plan, v, -1)
    return _schedule(data, plan)


@kernel
def _make_room(data: Port, plan: Array, moved: int, way: int) -> None:
    """Pushes aside the vessels that are in port with the moved one, in one direction, as far as the quay goes."""
    place, start, length, stay = plan[1], plan[2], data.length, data.stay
    waiting = [moved]
    while waiting:
        v = waiting.pop()
        for w in range(len(place)):
            together = (start[w] < start[v] + stay[v]) & (start[v] < start[w] + stay[w])
            if together and way * (2 * (place[w] - place[v]) + length[w] - length[v]) > 0:
                clear = place[v] + length[v] if way > 0 else place[v] - length[w]
                clear = min(max(clear, 0), data.quay - length[w])
                if way * (clear - place[w]) > 0:
                    place[w] = clear
                    waiting.append(w)


@kernel
def _schedule(data: Port, plan: Array) -> float:
    """Starts each vessel in turn as early as its place is free. Returns the cost."""
    order, place, start = plan[0], plan[1], plan[2]
    free, cost = np.zeros(data.quay, np.int64), 0.0
    for v in order:
        berth, time = free[place[v] : place[v] + data.length[v]], data.arrival[v]
        for k in range(len(berth)):
            time = max(time, berth[k])
        start[v], berth[:] = time, time + data.stay[v]
        cost += data.late_cost[v] * max(0, time + data.stay[v] - data.due[v])
        cost += data.away_cost[v] * abs(place[v] - data.home[v])
    # Sorting by start keeps the schedule, and makes neighbours in the order neighbours in time.
    for at in range(1, len(order)):
        while at and start[order[at - 1]] > start[order[at]]:
            order[at - 1], order[at] = order[at], order[at - 1]
            at -= 1
    return cost
