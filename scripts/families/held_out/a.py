"""Multi-activity shift scheduling for one day, with a binary for each employee, period and activity.

An employee works at most one unbroken shift, made of stints of a least length at activities that they are trained for.
Each stint has a cost, and so has each person too few or too many at an activity in a period.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from mipheur import ModelBuilder
from scripts.families.annealing import Progress, cooling, copy, kernel, pick
from scripts.families.modelling import Array, Reference, masked, reference

TINY = {"employees": 3, "periods": 7, "activities": 2}
UNDER, OVER, STINT = 10, 2, 4
OFF = -1


class Day(NamedTuple):
    skills: Array  # the activities of each employee
    window: Array  # when each employee can come, and must have left
    demand: Array  # by period and activity
    shortest: int
    longest: int
    stint: int


def generate(
    rng: Generator, progress: Progress, employees: int = 50, periods: int = 56, activities: int = 8
) -> Reference:
    times, shortest, longest = np.arange(periods), 2 * periods // 7, 4 * periods // 7
    skills = rng.random((employees, activities)).argsort(1)[:, :3].copy()
    barred = rng.integers(-shortest, shortest + 1, employees)  # periods, at one end of the day
    window = np.column_stack([barred.clip(0), periods + barred.clip(max=0)])
    wave = 1 + 0.6 * np.sin(times[:, None] / rng.uniform(2, 7, activities) + rng.uniform(0, 7, activities))
    wave *= (0.5 + np.sin(np.pi * times / periods))[:, None] * rng.uniform(0.8, 1.2, wave.shape)
    demand = np.round(0.92 * employees * longest * wave / wave.sum()).astype(np.int64)
    data = Day(skills, window, demand, shortest, longest, max(2, periods // 14))
    present = (window[:, :1] <= times) & (times < window[:, 1:])
    able = present[..., None] & (skills[..., None] == np.arange(activities)).any(1)[:, None]
    e, t, a = np.nonzero(able)

    mip = ModelBuilder()
    x, begins = masked(mip, "x", able), masked(mip, "begins", able)
    arrives = masked(mip, "arrives", present)
    under, over = (mip.variables(name, periods, activities) for name in ("under", "over"))
    works, comes = x.sum(2), arrives.sum(1)
    mip.minimize(UNDER * under.sum() + OVER * over.sum() + STINT * begins.sum())
    mip.require("cover", x.sum(0) + under - over == demand)
    mip.require("one_activity", works <= 1)
    mip.require("arrival", arrives >= works - works[:, times - 1] * (times > 0))
    mip.require("one_shift", comes <= 1)
    mip.require("shortest", works.sum(1) >= shortest * comes)
    mip.require("longest", works.sum(1) <= longest * comes)
    mip.require("beginning", begins[e, t, a] >= x[e, t, a] - x[e, t - 1, a] * (t > 0))
    for k in range(data.stint):
        mip.require(f"stint_{k}", begins[e, t, a] <= x[e, (t + k) % periods, a] * (t + k < periods))

    roster, price = np.full((employees, periods), OFF), np.zeros(demand.shape)
    best, cost = roster.copy(), np.inf
    for looseness in cooling(progress, 3, 0.15):
        cost = _sweep(data, roster, price, best, cost, looseness, rng)
    on = (best[..., None] == np.arange(activities)).astype(np.int64)
    values = [
        (x, on),
        (begins, np.diff(on, axis=1, prepend=0) > 0),
        (arrives, np.diff(on.sum(2), prepend=0) > 0),
        (under, (demand - on.sum(0)).clip(0)),
        (over, (on.sum(0) - demand).clip(0)),
    ]
    return reference(mip, values, cost, "pricing by dynamic programming")


@kernel
def _sweep(
    data: Day, roster: Array, price: Array, best: Array, least: float, looseness: float, rng: Generator
) -> float:
    """Gives one employee after another their best shift, at noisy prices that rise where staff is short.

    Returns the least cost so far.
    """
    employees, periods = roster.shape
    short, stints = data.demand.copy(), 0
    for line in roster:
        stints += _book(line, short, 1)
    sums, stiffness = np.zeros((periods + 1, data.skills.shape[1])), 1.5 / looseness
    for _ in range(20 * employees):
        e = pick(rng, employees)
        stints -= _book(roster[e], short, -1)
        for t in range(periods):
            for k, a in enumerate(data.skills[e]):
                worth = min(max(price[t, a] + stiffness * (short[t, a] - 0.5), -OVER), UNDER)
                sums[t + 1, k] = sums[t, k] - worth + 2 * (rng.random() - 0.5)
        _best_shift(data, e, sums, roster[e])
        cost = STINT * (stints := stints + _book(roster[e], short, 1))
        for t in range(periods):
            for a in range(short.shape[1]):
                cost += max(UNDER * short[t, a], -OVER * short[t, a])
                price[t, a] = min(max(price[t, a] + 0.3 * short[t, a] / employees, -OVER), UNDER)
        if cost < least:
            least = cost
            copy(roster, best)
    return least


@kernel
def _book(line: Array, short: Array, sign: int) -> int:
    """Counts the line towards the cover, or takes it off again. Returns its number of stints."""
    stints = 0
    for t, a in enumerate(line):
        if a != OFF:
            short[t, a] -= sign
            stints += t == 0 or line[t - 1] != a
    return stints


@kernel
def _best_shift(data: Day, e: int, sums: Array, line: Array) -> None:
    """Writes the cheapest shift into ``line``. ``sums`` has the running cost of each of the employee's skills."""
    periods, skills = len(line), sums.shape[1]
    total, last = np.empty(periods + 1), np.zeros((periods + 1, 2), np.int64)  # a stint's start and skill
    entry, since, least = np.empty(skills), np.zeros(skills, np.int64), 0.0
    line[:] = OFF
    for start in range(data.window[e, 0], data.window[e, 1] - data.shortest + 1):
        total[:], entry[:], end = np.inf, np.inf, start
        total[start] = 0
        for t in range(start + data.stint, min(start + data.longest, data.window[e, 1]) + 1):
            s = t - data.stint
            for k in range(skills):
                if total[s] - sums[s, k] < entry[k]:
                    entry[k], since[k] = total[s] - sums[s, k], s
                if entry[k] + sums[t, k] + STINT < total[t]:
                    total[t], last[t, 0], last[t, 1] = entry[k] + sums[t, k] + STINT, since[k], k
            if t - start >= data.shortest and total[t] < least:
                least, end = total[t], t
        if end > start:
            line[:] = OFF
        while end > start:
            line[last[end, 0] : end] = data.skills[e, last[end, 1]]
            end = last[end, 0]
