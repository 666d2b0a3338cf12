"""Aircraft landings on several runways: the model of Beasley, Krishnamoorthy, Sharaiha and Abramson (2000).

Each second before or after a plane's target time has a cost. Planes on one runway keep a wake separation.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from mipheur import ModelBuilder
from scripts.families.annealing import Progress, anneal, cooling, kernel, pick, shift
from scripts.families.modelling import Array, Reference, masked, one_hot, reference

# Seconds, for a heavy, large or small plane ahead of another. They keep the triangle inequality.
WAKE = np.array([[96, 157, 196], [60, 69, 131], [60, 69, 82]])
EARLY, LATE, RUNWAYS = 300, 1800, 2
_TOO_EARLY = 10**6  # a cost per second that no saving outweighs


class Arrivals(NamedTuple):
    target: Array
    early_cost: Array
    late_cost: Array
    separation: Array


def generate(rng: Generator, progress: Progress, planes: int = 100) -> Reference:
    kind = rng.choice(3, planes, p=[0.3, 0.4, 0.3])
    target = EARLY + np.sort(rng.integers(0, 90 * planes // RUNWAYS, planes))
    early_cost, late_cost = rng.integers(1, 4, planes), rng.integers(2, 5, planes) + 2 - kind
    data = Arrivals(target, early_cost, late_cost, WAKE[kind[:, None], kind])
    others = ~np.eye(planes, dtype=bool)
    (i, j), (first, second) = np.nonzero(others), np.nonzero(np.triu(others))

    mip = ModelBuilder()
    time = mip.variables("time", planes, lower=target - EARLY, upper=target + LATE)
    early, late = mip.variables("early", planes, upper=EARLY), mip.variables("late", planes, upper=LATE)
    on = mip.binaries("on", planes, RUNWAYS)
    before, same = masked(mip, "before", others), masked(mip, "same", np.triu(others))
    mip.minimize(early_cost @ early + late_cost @ late)
    mip.require("deviation", time + early - late == target)
    mip.require("runway", on.sum(1) == 1)
    mip.require("order", before[first, second] + before[second, first] == 1)
    mip.require("together", same[first, second, None] >= on[first] + on[second] - 1)
    gap = data.separation[i, j]
    big_m = np.maximum(0, target[i] + LATE + gap - (target[j] - EARLY))
    mip.require("separation", time[j] >= time[i] + gap * (same + same.T)[i, j] - big_m * before[j, i])

    start = np.array([np.arange(planes), np.arange(planes) % RUNWAYS])
    plan, cost = anneal(_move, data, start, rng, cooling(progress, 200, 8))
    times, runway = _landing_times(data, plan), plan[1, np.argsort(plan[0])]
    rank = np.argsort(np.argsort(times))
    values = [
        (time, times),
        (early, np.maximum(0, target - times)),
        (late, np.maximum(0, times - target)),
        (on, one_hot(runway, RUNWAYS)),
        (before, rank[:, None] < rank),
        (same, runway[:, None] == runway),
    ]
    return reference(mip, values, cost, "annealing")


@kernel
def _move(data: Arrivals, plan: Array, rng: Generator) -> float:
    """Shifts a plane, swaps two, or exchanges the runways of a stretch. ``plan`` is an order above its runways."""
    order, runway, planes = plan[0], plan[1], plan.shape[1]
    i, kind = pick(rng, planes), rng.random()
    j = min(max(i + pick(rng, 17) - 8, 0), planes - 1)
    if kind < 0.5:
        runway[i] = pick(rng, RUNWAYS)
        shift(order, i, j)
        shift(runway, i, j)
    elif kind < 0.8:
        order[i], order[j] = order[j], order[i]
    else:
        for at in range(i, max(i + 1, j) if kind < 0.9 else planes):
            runway[at] = (runway[at] + 1) % RUNWAYS
    times, cost = _landing_times(data, plan), 0.0
    for plane in range(planes):
        delay = times[plane] - data.target[plane]
        if delay > LATE:
            return np.inf
        cost += max(data.late_cost[plane] * delay, -data.early_cost[plane] * delay)
    # Sorting by time keeps each runway's order, and makes neighbours in the plan neighbours in time.
    for at in range(1, planes):
        while at and times[order[at - 1]] > times[order[at]]:
            order[at - 1], order[at] = order[at], order[at - 1]
            runway[at - 1], runway[at] = runway[at], runway[at - 1]
            at -= 1
    return cost


@kernel
def _landing_times(data: Arrivals, plan: Array) -> Array:
    """The cheapest times for the plan, if the latest times are ignored.

    Less the separations so far, the times on a runway only have to rise. The cost of the planes so far is convex in
    the last such time, and is kept as the sorted kinks of its falling part, with the change of slope at each.
    """
    target, early_cost, late_cost, separation = data
    planes = plan.shape[1]
    times, offset, line = np.empty(planes, np.int64), np.empty(planes, np.int64), np.empty(planes, np.int64)
    kinks, slopes = np.empty(2 * planes, np.int64), np.empty(2 * planes, np.int64)
    for runway in range(RUNWAYS):
        landed = count = 0
        for place in range(planes):
            if plan[1, place] != runway:
                continue
            plane = line[landed] = plan[0, place]
            offset[plane] = offset[line[landed - 1]] + separation[line[landed - 1], plane] if landed else 0
            landed, aim = landed + 1, target[plane] - offset[plane]
            for kink, slope in ((aim - EARLY, _TOO_EARLY), (aim, early_cost[plane] + late_cost[plane])):
                at, count = count, count + 1
                while at and kinks[at - 1] > kink:
                    kinks[at], slopes[at], at = kinks[at - 1], slopes[at - 1], at - 1
                kinks[at], slopes[at] = kink, slope
            rise = late_cost[plane]
            while slopes[count - 1] <= rise:
                rise, count = rise - slopes[count - 1], count - 1
            slopes[count - 1] -= rise
            times[plane] = kinks[count - 1]
        limit = np.iinfo(np.int64).max
        for plane in line[:landed][::-1]:
            limit = min(limit, times[plane])
            times[plane] = limit + offset[plane]
    return times
