"""Job sequencing and tool switching: the model of Tang and Denardo (1988), which gives each job a position.

A machine's magazine holds only some of the tools. Each tool that is put in counts, those for the first job too.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from mipheur import ModelBuilder
from scripts.families.annealing import Progress, anneal, cooling, kernel, pick, shift
from scripts.families.modelling import Array, Reference, one_hot, reference

TINY = {"jobs": 5, "tools": 7, "slots": 3}


class Machine(NamedTuple):
    needs: Array  # for each job, a bit for each of at most 63 tools
    slots: int


def generate(
    rng: Generator, progress: Progress, jobs: int = 50, tools: int = 60, slots: int = 22
) -> Reference:
    counts = rng.integers(slots // 3 + 1, slots, jobs)
    needs = rng.random((jobs, tools)).argsort(1) < counts[:, None]
    data, positions = Machine(needs @ (1 << np.arange(tools)), slots), np.arange(jobs)

    mip = ModelBuilder()
    x = mip.binaries("x", jobs, jobs)  # by position and job
    held, added = mip.binaries("held", jobs, tools), mip.binaries("added", jobs, tools)
    mip.minimize(added.sum())
    mip.require("job", x.sum(0) == 1)
    mip.require("position", x.sum(1) == 1)
    mip.require("needed", x @ needs.astype(np.int64) <= held)
    mip.require("magazine", held.sum(1) <= slots)
    mip.require("switch", added >= held - held[positions - 1] * (positions > 0)[:, None])

    order, cost = anneal(_move, data, positions, rng, cooling(progress, 1.5, 0.2))
    inside = _magazines(data, order)[:, None] >> np.arange(tools) & 1
    values = [(x, one_hot(order, jobs)), (held, inside), (added, np.diff(inside, axis=0, prepend=0) > 0)]
    return reference(mip, values, cost, "annealing")


@kernel
def _move(data: Machine, order: Array, rng: Generator) -> float:
    """Reverses a stretch of jobs, shifts one or swaps two."""
    i, j, kind = pick(rng, len(order)), pick(rng, len(order)), rng.random()
    if kind < 0.5:
        i, j = min(i, j), max(i, j)
        for k in range((j - i + 1) // 2):
            order[i + k], order[j - k] = order[j - k], order[i + k]
    elif kind < 0.8:
        shift(order, i, j)
    else:
        order[i], order[j] = order[j], order[i]
    cost = previous = 0
    for held in _magazines(data, order):
        cost, previous = cost + _count(held & ~previous), held
    return float(cost)


@kernel
def _magazines(data: Machine, order: Array) -> Array:
    """The tools held at each position. Keeping those that are needed soonest is optimal for the order."""
    needs, slots = data
    magazines, previous = np.empty(len(order), np.int64), 0
    for at, job in enumerate(order):
        held, free = needs[job], slots - _count(needs[job])
        for later in range(at + 1, len(order)):
            wanted = previous & ~held & needs[order[later]]
            excess = _count(wanted) - free
            for _ in range(excess):
                wanted &= wanted - 1
            held, free = held | wanted, -excess
            if free <= 0 or not previous & ~held:
                break
        magazines[at] = previous = held
    return magazines


@kernel
def _count(bits: int) -> int:
    count = 0
    while bits:
        bits, count = bits & (bits - 1), count + 1
    return count
