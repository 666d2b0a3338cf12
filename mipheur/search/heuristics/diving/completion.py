"""Completing the point at which a dive ran out of time."""

import numpy as np

from mipheur.backends.protocol import Call, Emphasis
from mipheur.core.arrays import Floats
from mipheur.core.check import broken_rows, rounded
from mipheur.core.objective import improves
from mipheur.search.state.search_state import SearchState
from mipheur.search.sub_mip import solve_sub_mip

_PRECISION = 0.01  # that of the first-order LP
_GAP = 1e-4


def complete(state: SearchState, x: Floats, source: str) -> None:
    """The solver gets the fractional columns, and those of the rows that rounding them would break.

    Unlike propagation, this needs no memory in proportion to the whole model.
    """
    model = state.model
    if not improves(model.objective(x), state.value):
        return
    centre = rounded(model, x)
    free = np.abs(x - centre) > _PRECISION
    free[model.matrix[broken_rows(model, centre)].indices] = True
    if (rest := state.sub_mip(free, centre)).model.num_columns:
        seconds = state.effort.full_seconds
        call = Call(seconds=seconds, better_than=state.value, gap=_GAP, emphasis=Emphasis.LEAN, proves=False)
        solve_sub_mip(state.run, rest, call, lambda y: state.offer(y, source))
