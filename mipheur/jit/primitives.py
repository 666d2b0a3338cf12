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
def mark(members: Ints, item: int, inside: bool) -> None:
    """Put an item in or out of a set of up to n items, held in 2n + 1 places: the size, then the members
    from place 1, then for each item its place or 0."""
    places = len(members) // 2 + 1
    place = members[places + item]
    if inside and place == 0:
        members[0] += 1
        members[members[0]] = item
        members[places + item] = members[0]
    elif not inside and place != 0:
        last = members[members[0]]
        members[place] = last
        members[places + last] = place
        members[places + item] = 0
        members[0] -= 1


def index_set(inside: Mask) -> Ints:
    """The set of the places that are true, in the form that ``mark`` keeps."""
    items = np.flatnonzero(inside)
    members = np.zeros(2 * len(inside) + 1, np.int32)
    members[0] = len(items)
    members[1 : len(items) + 1] = items
    members[len(inside) + 1 + items] = np.arange(1, len(items) + 1)
    return members
