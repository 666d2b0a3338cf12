"""Random numbers and sets of indices, for use inside kernels."""

import numpy as np
from numpy.typing import NDArray

from mipheur.core.arrays import Mask
from mipheur.jit.compiling import lean_kernel

Ints = NDArray[np.int32]
RandomState = NDArray[np.uint64]


def random_state(rng: np.random.Generator) -> RandomState:
    return rng.integers(1, 2**63, size=1, dtype=np.uint64)


@lean_kernel
def draw(state: RandomState, below: int) -> int:
    """A random number in ``range(below)``, by xorshift."""
    bits = state[0]
    bits ^= bits << np.uint64(13)
    bits ^= bits >> np.uint64(7)
    bits ^= bits << np.uint64(17)
    state[0] = bits
    return np.int64(((bits >> np.uint64(32)) * np.uint64(below)) >> np.uint64(32))  # type: ignore[return-value]


@lean_kernel
def uniform(state: RandomState) -> float:
    """A random number strictly between 0 and 1."""
    return (draw(state, 1 << 30) + 0.5) / (1 << 30)


@lean_kernel
def mark(members: Ints, item: int, inside: bool) -> None:
    """Add an item to a set or remove it, in constant time.

    A set of items from ``range(n)`` is an array of length 2n + 1: its size, then n slots whose first ones hold the
    members, then for each item its index in the array, or 0 if it is no member.
    """
    positions_start = len(members) // 2 + 1
    position = members[positions_start + item]
    if inside and position == 0:
        members[0] += 1
        members[members[0]] = item
        members[positions_start + item] = members[0]
    elif not inside and position != 0:
        last = members[members[0]]
        members[position] = last
        members[positions_start + last] = position
        members[positions_start + item] = 0
        members[0] -= 1


def index_set(inside: Mask) -> Ints:
    """The set of the indices at which ``inside`` is true, in the layout that ``mark`` describes."""
    items = np.flatnonzero(inside)
    members = np.zeros(2 * len(inside) + 1, np.int32)
    members[0] = len(items)
    members[1 : len(items) + 1] = items
    members[len(inside) + 1 + items] = np.arange(1, len(items) + 1)
    return members
