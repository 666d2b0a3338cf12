"""The flexible job shop, with a binary for each machine that an operation can use and for the order of two.

Operations are numbered job by job, and each job has the same number of steps. The makespan is minimised.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from mipheur import ModelBuilder
from scripts.families.annealing import Progress, anneal, cooling, kernel, pick, shift
from scripts.families.modelling import Array, Reference, masked, one_hot, reference

CHOICES = 3


class Shop(NamedTuple):
    steps: int
    options: Array  # the machines of each operation
    duration: Array  # by operation and machine; 0 where it cannot run


def generate(
    rng: Generator, progress: Progress, jobs: int = 15, steps: int = 8, machines: int = 8
) -> Reference:
    each = np.arange(jobs * steps)
    options = rng.random((len(each), machines)).argsort(1)[:, :CHOICES].copy()
    able = one_hot(options, machines).sum(1) > 0
    duration = able * (rng.integers(10, 60, (len(each), 1)) + rng.integers(0, 30, able.shape))
    data, horizon, job = Shop(steps, options, duration), duration.max(1).sum(), each // steps
    contested = (job[:, None] < job)[..., None] & able[:, None] & able
    (i, j, k), later, last = np.nonzero(contested), each[each % steps > 0], each[steps - 1 :: steps]

    mip = ModelBuilder()
    on, before = masked(mip, "on", able), masked(mip, "before", contested.sum(2) > 0)
    start, makespan = mip.variables("start", len(each), upper=horizon), mip.variables("makespan", 1)
    end, apart = start + (on * duration).sum(1), 2 - on[i, k] - on[j, k]
    mip.minimize(makespan.sum())
    mip.require("machine", on.sum(1) == 1)
    mip.require("step", start[later] >= end[later - 1])
    mip.require("first", start[j] >= start[i] + duration[i, k] - horizon * (apart + 1 - before[i, j]))
    mip.require("second", start[i] >= start[j] + duration[j, k] - horizon * (apart + before[i, j]))
    mip.require("finish", makespan >= end[last])

    first = np.array([each % jobs, options[each, duration[each[:, None], options].argmin(1)]])
    plan, cost = anneal(_move, data, first, rng, cooling(progress, 2.5, 0.4))
    starts, _ = _schedule(data, plan)
    values = [
        (on, one_hot(plan[1], machines)),
        (before, starts[:, None] < starts),
        (start, starts),
        (makespan, np.floor(cost)),
    ]
    return reference(mip, values, int(cost), "annealing")


@kernel
def _move(data: Shop, plan: Array, rng: Generator) -> float:
    """Shifts an operation in the list or gives one another machine. Returns the makespan, and less than 1 more.

    ``plan`` is a list that names a job once for each of its steps, above the machine of each operation.
    """
    operations = plan.shape[1]
    at = pick(rng, operations)
    if rng.random() < 0.5:
        step = np.count_nonzero(plan[0, :at] == plan[0, at])
        operation = plan[0, at] * data.steps + step
        plan[1, operation] = data.options[operation, pick(rng, CHOICES)]
    shift(plan[0], at, min(max(at + pick(rng, 31) - 15, 0), operations - 1))
    _, free = _schedule(data, plan)
    return free.max() + free.mean() / (free.max() + 1)


@kernel
def _schedule(data: Shop, plan: Array) -> tuple[Array, Array]:
    """The earliest start of each operation in the order of the list, and when each machine is done."""
    steps, _, duration = data
    operations, machines = duration.shape
    starts, free = np.empty(operations, np.int64), np.zeros(machines, np.int64)
    done, ready = np.zeros(operations // steps, np.int64), np.zeros(operations // steps, np.int64)
    for job in plan[0]:
        operation = job * steps + done[job]
        machine = plan[1, operation]
        starts[operation] = max(ready[job], free[machine])
        ready[job] = free[machine] = starts[operation] + duration[operation, machine]
        done[job] += 1
    return starts, free
