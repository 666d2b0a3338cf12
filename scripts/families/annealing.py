"""The simulated annealing that the families' heuristics share."""

import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

import numba
import numpy as np
from numpy.random import Generator

from scripts.families.modelling import Array

Function = TypeVar("Function", bound=Callable[..., Any])
Move = Callable[[Any, Array, Generator], float]
Progress = Iterable[float]  # for each sweep, the share of the search that is done


def kernel(function: Function) -> Function:
    return numba.njit(cache=True)(function)


def timed(seconds: float) -> Iterator[float]:
    """Progress by processor time. The first sweep is free, since it compiles."""
    yield 0.0
    start = time.process_time()
    while (share := (time.process_time() - start) / seconds) < 1:
        yield share


def cooling(progress: Progress, hot: float, cold: float) -> Iterator[float]:
    return (hot * (cold / hot) ** share for share in progress)


@kernel
def pick(rng: Generator, count: int) -> int:
    """Like ``rng.integers``, which is slow in a kernel."""
    return int(rng.random() * count)


@kernel
def accepts(rng: Generator, change: float, temperature: float) -> bool:
    return change <= 0 or change < temperature * rng.standard_exponential()


@kernel
def shift(sequence: Array, old: int, new: int) -> None:
    """Moves one entry to a new position, and keeps the order of the others."""
    step = 1 if new > old else -1
    for at in range(old, new, step):
        sequence[at], sequence[at + step] = sequence[at + step], sequence[at]


def anneal(
    move: Move, data: Any, start: Array, rng: Generator, temperatures: Iterable[float]
) -> tuple[Array, float]:
    """The best state and its cost. ``move`` is a kernel that changes a state in place and returns its new cost."""
    state, best, cost, least = start.copy(), start.copy(), np.inf, np.inf
    for temperature in temperatures:
        cost, least = _sweep(move, data, state, cost, best, least, temperature, rng)
    return best, least


def _plain_sweep(
    move: Move,
    data: Any,
    state: Array,
    cost: float,
    best: Array,
    least: float,
    temperature: float,
    rng: Generator,
) -> tuple[float, float]:
    for _ in range(10 * state.size):
        trial = state.copy()
        new = move(data, trial, rng)
        if new < np.inf and accepts(rng, new - cost, temperature):
            cost = new
            copy(trial, state)
            if new < least:
                least = new
                copy(trial, best)
    return cost, least


_sweep = numba.njit(_plain_sweep)  # numba cannot cache a kernel that takes another


@kernel
def copy(source: Array, target: Array) -> None:
    """Like ``target[:] = source``, which takes seconds to compile."""
    for at in range(source.size):
        target.flat[at] = source.flat[at]
