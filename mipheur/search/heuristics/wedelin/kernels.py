"""Coordinate ascent on the duals, with a push that makes the rows agree on their columns.

Each row picks the cheapest of its columns by reduced cost, and moves its dual to the middle between that and the next.
It also makes the pick look cheaper to the other rows, and the rest dearer. The larger that push, the sooner all agree.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mipheur.core.arrays import Floats, signed
from mipheur.jit.compiling import inline_kernel, lean_kernel
from mipheur.jit.primitives import RandomState, draw

NONE = -1
# Its columns earn ``dual``, and its ``pick`` a ``bonus`` too. The prices are for covering it less or more than once.
ROW = np.dtype(
    [(name, np.float64) for name in ("dual", "bonus", "under_price", "over_price")]
    + [(name, np.int64) for name in ("pick", "start", "end")]
)


class Ascent(NamedTuple):
    """A column's reduced cost is its cost, less the duals of its rows and the bonuses of those that pick it."""

    rows: NDArray[Any]
    columns: NDArray[np.uint32]  # of each row, from its start to its end
    reduced_costs: Floats
    order: NDArray[np.int64]
    random_state: RandomState


@inline_kernel
def revisit(ascent: Ascent, row: Any, push: float, least_push: float) -> bool:
    """Whether the row's pick has changed."""
    reduced_costs, columns = ascent.reduced_costs, ascent.columns
    if row.pick != NONE:
        reduced_costs[row.pick] += row.bonus
    first, second, pick = row.under_price - row.dual, np.inf, NONE  # to stay uncovered is one more choice
    for at in range(np.uint32(row.start), np.uint32(row.end)):
        value = reduced_costs[columns[at]]
        if value < second:
            if value < first:
                first, second, pick = value, first, signed(columns[at])
            else:
                second = value
    margin = push * (second - first) + least_push
    rise, floor = (first + second) / 2 - margin, -row.over_price - row.dual
    row.bonus = 2 * margin
    if rise < floor:  # it does not mind several columns, so it pushes none away
        rise, row.bonus = floor, max(row.bonus + rise - floor, 0.0)
    row.dual += rise
    for at in range(np.uint32(row.start), np.uint32(row.end)):
        reduced_costs[columns[at]] -= rise
    if pick != NONE:
        reduced_costs[pick] -= row.bonus
    has_changed, row.pick = pick != row.pick and row.bonus > 0, pick
    return has_changed


@lean_kernel
def sweep(ascent: Ascent, pushes: Floats, least_push: float) -> int:
    """Visit all rows once for each push, until they agree. Returns the number of sweeps that changed a pick."""
    order = ascent.order
    for made, push in enumerate(pushes):
        changes = 0
        for turn in range(len(order)):
            other = turn + draw(ascent.random_state, len(order) - turn)
            order[turn], order[other] = order[other], order[turn]
            changes += revisit(ascent, ascent.rows[order[turn]], push, least_push)
        if changes == 0:
            return made
    return len(pushes)
