"""Examination timetabling, with the proximity cost of Carter, Laporte and Lee (1996) and limited seats.

No student sits two exams at once. Two that are 1 to 5 periods apart cost 16, 8, 4, 2 or 1 for each student.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from mipheur import ModelBuilder
from scripts.families.annealing import Progress, accepts, cooling, copy, kernel, pick
from scripts.families.modelling import Array, Reference, one_hot, reference

PROXIMITY = np.array([16, 8, 4, 2, 1])
_UNSEATED = 50  # in the search only


class Session(NamedTuple):
    shared: Array  # students, by two exams
    size: Array
    seats: int
    penalty: Array  # by two periods


def generate(
    rng: Generator, progress: Progress, exams: int = 130, students: int = 900, sitting: int = 4
) -> Reference:
    sits = np.zeros((students, exams), np.int64)
    for row in sits:  # mostly within a subject, whose exams have close numbers
        row[(rng.integers(exams) + rng.choice(min(exams, 10), sitting, replace=False)) % exams] = 1
        row[rng.integers(exams)] |= rng.random() < 0.15
    size, shared = sits.sum(0), sits.T @ sits * (1 - np.eye(exams, dtype=np.int64))
    period = _greedy_colouring(shared > 0)
    periods = np.arange(period.max() + 3)
    apart = abs(periods[:, None] - periods) == np.arange(1, len(PROXIMITY) + 1)[:, None, None]
    seats = int(max(size.max(), 1.2 * size.sum() / len(periods)))
    data = Session(shared, size, seats, np.tensordot(PROXIMITY, apart, 1))
    e, f = np.nonzero(np.triu(shared))

    mip = ModelBuilder()
    x = mip.binaries("x", exams, periods)
    close = mip.binaries("close", map("{}_{}".format, e, f), range(1, len(PROXIMITY) + 1))
    mip.minimize(shared[e, f] @ close @ PROXIMITY)
    mip.require("once", x.sum(1) == 1)
    mip.require("seats", size @ x <= seats)
    mip.require("clash", x[e] + x[f] <= 1)
    for gap, near in enumerate(apart):
        mip.require(f"gap_{gap + 1}", x[e] + (x @ near)[f] - close[:, gap, None] <= 1)

    best, cost = period.copy(), np.inf
    for temperature in cooling(progress, 150, 3):
        cost = _sweep(data, period, best, cost, temperature, rng)
    values = [(x, one_hot(best, len(periods))), (close, apart[:, best[e], best[f]].T)]
    return reference(mip, values, cost, "annealing")


def _greedy_colouring(conflict: Array) -> Array:
    colour = np.full(len(conflict), -1)
    for exam in np.argsort(-conflict.sum(1), kind="stable"):
        colour[exam] = min(set(range(len(conflict))) - set(colour[conflict[exam]]))
    return colour


@kernel
def _sweep(
    data: Session, period: Array, best: Array, least: float, temperature: float, rng: Generator
) -> float:
    """Exchanges Kempe chains between two periods, which makes no clash. Returns the least cost so far."""
    shared, size, seats, penalty = data
    exams, periods = len(period), len(penalty)
    load, met = np.zeros(periods, np.int64), np.zeros((exams, periods), np.int64)
    chain, reached, cost = np.zeros(exams, np.int64), np.full(exams, -1), 0
    for e in range(exams):
        load[period[e]] += size[e]
        for f in range(exams):
            met[e, period[f]] += shared[e, f]  # its students who sit another exam then
            cost += (e < f) * shared[e, f] * penalty[period[e], period[f]]

    for step in range(50 * exams):
        chain[0] = pick(rng, exams)
        p, q = period[chain[0]], pick(rng, periods)
        if p == q:
            continue
        reached[chain[0]], length, done, change, moved = step, 1, 0, 0, 0
        while done < length:
            e, done = chain[done], done + 1
            old, new = period[e], p + q - period[e]
            moved += size[e] if old == p else -size[e]
            for t in range(periods):
                if t != new:  # the exams there are in the chain, and stay as far away
                    change += met[e, t] * (penalty[new, t] - penalty[old, t])
            if met[e, new]:
                for f in range(exams):
                    if (period[f] == new) & (shared[e, f] > 0) & (reached[f] != step):
                        chain[length], reached[f], length = f, step, length + 1
        unseated = max(seats, load[p] - moved) + max(seats, load[q] + moved)
        unseated -= max(seats, load[p]) + max(seats, load[q])
        if accepts(rng, change + _UNSEATED * unseated, temperature):
            cost, load[p], load[q] = cost + change, load[p] - moved, load[q] + moved
            for e in chain[:length]:
                old, period[e] = period[e], p + q - period[e]
                for f in range(exams):
                    met[f, old] -= shared[e, f]
                    met[f, period[e]] += shared[e, f]
            if cost < least and load.max() <= seats:
                least = cost
                copy(period, best)
    return least
