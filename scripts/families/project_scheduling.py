"""Resource-constrained project scheduling: the time-indexed model of Pritsker, Watters and Wolfe (1969).

Jobs are numbered in an order of precedence. The last one takes no time and follows all: its start is the makespan.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from mipheur import ModelBuilder
from scripts.families.annealing import Progress, anneal, cooling, copy, kernel, pick, shift
from scripts.families.modelling import Array, Reference, masked, one_hot, reference

RESOURCES = 4


class Project(NamedTuple):
    duration: Array
    demand: Array  # by job and resource
    capacity: Array
    precedes: Array
    follows: Array  # its transpose, for scheduling backwards


def generate(rng: Generator, progress: Progress, jobs: int = 60) -> Reference:
    data = _draw(rng, jobs)
    duration, demand, capacity, precedes, follows = data
    order, times = np.arange(jobs + 1), np.arange(duration.sum() + 1)
    unlimited = data._replace(capacity=demand.sum(0))
    earliest = _serial_schedule(unlimited, follows, order)
    latest = times[-1] - duration - _serial_schedule(unlimited, precedes, order[::-1].copy())
    i, j = np.nonzero(precedes)

    mip = ModelBuilder()
    x = masked(mip, "start", (earliest[:, None] <= times) & (times <= latest[:, None]))
    start, lags = x @ times, np.arange(duration.max())
    began = times[:, None] - lags
    running = (x[:, began.clip(0)] * ((began >= 0) & (lags < duration[:, None, None]))).sum(2)
    mip.minimize(start[-1])
    mip.require("once", x.sum(1) == 1)
    mip.require("precedence", start[j] >= start[i] + duration[i])
    mip.require("resource", demand.T @ running <= capacity[:, None])

    first = _serial_schedule(data, follows, order)
    starts, cost = anneal(_shift_and_justify, data, first, rng, cooling(progress, 0.8, 0.2))
    source = "annealing on activity lists with justification"
    return reference(mip, [(x, one_hot(starts, len(times)))], cost, source)


def _draw(rng: Generator, jobs: int) -> Project:
    """Like the hard end of PSPLIB: few arcs, jobs that need most resources, and room for about four at a time."""
    precedes = np.zeros((jobs + 1, jobs + 1), bool)
    for job in range(3, jobs):
        precedes[rng.integers(max(0, job - 20), job, rng.integers(1, 3)), job] = True
    precedes[:jobs, jobs] = ~precedes[:jobs].any(1)
    demand = rng.integers(1, 11, (jobs + 1, RESOURCES)) * (rng.random((jobs + 1, RESOURCES)) < 0.9)
    demand[jobs] = 0
    duration, capacity = np.r_[rng.integers(1, 11, jobs), 0], rng.integers(16, 22, RESOURCES)
    return Project(duration, demand, capacity, precedes, precedes.T.copy())


@kernel
def _shift_and_justify(data: Project, starts: Array, rng: Generator) -> float:
    """Moves a few jobs in the activity list, then packs the schedule to the right and to the left."""
    order = _by(starts, rng)
    for _ in range(1 + pick(rng, 3)):
        low = high = at = pick(rng, len(order))
        while low > 0 and not data.precedes[order[low - 1], order[at]]:
            low -= 1
        while high + 1 < len(order) and not data.precedes[order[at], order[high + 1]]:
            high += 1
        shift(order, at, low + pick(rng, high - low + 1))
    new = _serial_schedule(data, data.follows, order)
    for waits_for in (data.precedes, data.follows):
        # The last job takes no time, so going backwards it must come before those that end with it.
        keys = -2 * (new + data.duration)
        keys[-1] -= 1
        new = _serial_schedule(data, waits_for, _by(keys, rng))
    copy(new, starts)
    return float(starts[-1])


@kernel
def _by(keys: Array, rng: Generator) -> Array:
    """The order of whole numbers, with ties broken at random."""
    return np.argsort(keys + rng.random(len(keys)))


@kernel
def _serial_schedule(data: Project, waits_for: Array, order: Array) -> Array:
    """Starts each job in turn as early as the resources and the jobs that it waits for allow."""
    duration, demand, capacity = data.duration, data.demand, data.capacity
    starts, used = np.zeros_like(duration), np.zeros((duration.sum(), RESOURCES), np.int64)
    for job in order:
        start = 0
        for other in range(len(order)):
            start = max(start, waits_for[job, other] * (starts[other] + duration[other]))
        time = start
        while time < start + duration[job]:
            for k in range(RESOURCES):
                if used[time, k] + demand[job, k] > capacity[k]:
                    start = time + 1
            time += 1
        for time in range(start, start + duration[job]):
            for k in range(RESOURCES):
                used[time, k] += demand[job, k]
        starts[job] = start
    return starts
