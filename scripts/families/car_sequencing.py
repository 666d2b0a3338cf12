"""Car sequencing: a class of car for each position, with a penalty for each car too many in a station's window.

The station that fits an option can handle ``most`` cars with it among any ``window`` in a row.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from mipheur import ModelBuilder
from scripts.families.annealing import Progress, accepts, cooling, copy, kernel, pick
from scripts.families.modelling import Array, Reference, masked, one_hot, reference

RATIOS = ((1, 2), (2, 3), (1, 3), (2, 5), (1, 5), (1, 4), (3, 5), (2, 6))


class Line(NamedTuple):
    needs: Array  # by option and class
    most: Array
    window: Array


def generate(rng: Generator, progress: Progress, cars: int = 300, classes: int = 40) -> Reference:
    data, orders = _draw(rng, cars, classes)
    positions, lags = np.arange(cars), np.arange(data.window.max())
    whole = positions + data.window[:, None] <= cars  # by option, the windows that start at each position
    reach = np.minimum(positions[:, None] + lags, cars - 1)
    inside = whole[..., None] & (lags < data.window[:, None, None])

    mip = ModelBuilder()
    x, over = mip.binaries("x", cars, len(orders)), masked(mip, "over", whole, binary=False)
    mip.minimize(over.sum())
    mip.require("position", x.sum(1) == 1)
    mip.require("orders", x.sum(0) == orders)
    mip.require("window", ((data.needs @ x.T)[:, reach] * inside).sum(2) - over <= data.most[:, None])

    sequence = rng.permutation(np.repeat(np.arange(len(orders)), orders))
    best, cost = sequence.copy(), np.inf
    for temperature in cooling(progress, 0.25, 0.11):
        cost = _sweep(data, sequence, best, cost, temperature, rng)
    excess = np.maximum(0, (data.needs[:, best[reach]] * inside).sum(2) - data.most[:, None])
    values = [(x, one_hot(best, len(orders))), (over, excess)]
    return reference(mip, values, cost, "annealing with swaps and reversals")


def _draw(rng: Generator, cars: int, classes: int) -> tuple[Line, Array]:
    """The line, and the cars ordered of each class. Each station gets about as much work as it can do, or more."""
    most, window = np.array(RATIOS).T.copy()
    orders = 1 + rng.multinomial(cars - classes, rng.dirichlet(np.full(classes, 3)))
    needs = np.zeros((len(RATIOS), classes), np.int64)
    for row, share in zip(needs, most / window, strict=True):
        order = rng.permutation(classes)
        row[order] = orders[order].cumsum() - orders[order] < share * cars
    needs, merged = np.unique(needs, axis=1, return_inverse=True)
    return Line(needs.copy(), most, window), np.bincount(merged.ravel(), orders).astype(np.int64)


@kernel
def _sweep(
    data: Line, sequence: Array, best: Array, least: float, temperature: float, rng: Generator
) -> float:
    """Swaps two cars, or reverses the stretch between them. Returns the least cost so far, that of ``best``."""
    (needs, most, window), cars = data, len(sequence)

    def excess(option: int, first: int, last: int) -> int:
        """In the windows that start from ``first`` to ``last``."""
        size, total, load = window[option], 0, 0
        first = max(first, 0)
        for at in range(first, min(last + size, cars)):
            load += needs[option, sequence[at]]
            if at >= first + size - 1:
                total += max(0, load - most[option])
                load -= needs[option, sequence[at - size + 1]]
        return total

    def excess_around(i: int, j: int) -> int:
        """In the windows that hold either position. A reversal only mirrors those that lie between."""
        total = 0
        for option, size in enumerate(window):
            total += excess(option, i - size + 1, i) + excess(option, max(i + 1, j - size + 1), j)
        return total

    cost = 0
    for option in range(len(window)):
        cost += excess(option, 0, cars)
    for _ in range(20 * cars):
        i, j = pick(rng, cars), pick(rng, cars)
        i, j = min(i, j), max(i, j)
        pairs = 1 if rng.random() < 0.3 else (j - i + 1) // 2
        before = excess_around(i, j)
        _mirror(sequence, i, j, pairs)
        change = excess_around(i, j) - before
        if accepts(rng, change, temperature):
            cost += change
        else:
            _mirror(sequence, i, j, pairs)
        if cost < least:
            least = cost
            copy(sequence, best)
    return least


@kernel
def _mirror(sequence: Array, i: int, j: int, pairs: int) -> None:
    """Exchanges this many pairs of cars, from the two positions inwards."""
    for k in range(pairs):
        sequence[i + k], sequence[j - k] = sequence[j - k], sequence[i + k]
