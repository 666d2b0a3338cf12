"""A model's LP relaxation in HiGHS."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import highspy
import numpy as np
from highspy import HighsBasisStatus, HighsModelStatus

from mipheur.backends.base import Hooks
from mipheur.backends.highs_loading import load, set_options
from mipheur.backends.protocol import ANY_NUMBER, Basis, LpStatus, Relaxed
from mipheur.core.arrays import Floats, Indices
from mipheur.core.model import Model

_SIMPLEX_POLL, _INTERIOR_POLL = 100, 2  # the work between two callbacks, in iterations of simplex
_DEVEX = 1
_STATUSES = (
    HighsBasisStatus.kLower,
    HighsBasisStatus.kBasic,
    HighsBasisStatus.kUpper,
    HighsBasisStatus.kZero,
)


class HighsRelaxation:
    def __init__(self, model: Model, threads: int, basis: Basis | None = None) -> None:
        self._highs = load(model.replace(integer=False), threads)
        if basis is not None:
            start = highspy.HighsBasis()
            start.col_status, start.row_status = (
                [_STATUSES[each] for each in side.tolist()] for side in basis
            )
            start.valid, start.alien = True, False
            self._highs.setBasis(start)
            # The usual weights would take a solve with the basis for each row, before the first iteration.
            set_options(self._highs, {"simplex_dual_edge_weight_strategy": _DEVEX})

    def set_bounds(self, columns: Indices, lower: Floats, upper: Floats) -> None:
        self._highs.changeColsBounds(len(columns), columns.astype(np.int32), lower, upper)

    def solve(self, seconds: float, iterations: int = ANY_NUMBER) -> Relaxed:
        highs = self._highs
        # An LP's time limit is compared with all the time that the object has run.
        set_options(
            highs, {"time_limit": highs.getRunTime() + seconds, "simplex_iteration_limit": iterations}
        )
        highs.run()
        status, done = highs.getModelStatus(), max(0, highs.getInfoValue("simplex_iteration_count")[1])
        if status != HighsModelStatus.kOptimal:
            return Relaxed.without_point(status == HighsModelStatus.kInfeasible, done)
        solution = highs.getSolution()
        x, reduced_costs = np.array(solution.col_value), np.array(solution.col_dual)
        value = highs.getObjectiveValue()
        return Relaxed(LpStatus.OPTIMAL, x, reduced_costs, value, done, value, np.array(solution.row_dual))

    def solve_polling(self, poll: Callable[[int], bool], interior_point: bool) -> Relaxed:
        """See ``Backend.solve_lp``."""
        highs, hooks = self._highs, Hooks()

        def on_poll(event: Any, iterations: int) -> None:
            event.interrupt(bool(hooks.guard(poll, iterations)) or hooks.error is not None)

        highs.cbSimplexInterrupt.subscribe(partial(on_poll, iterations=_SIMPLEX_POLL))
        highs.cbIpmInterrupt.subscribe(partial(on_poll, iterations=_INTERIOR_POLL))
        set_options(highs, {"solver": "ipx" if interior_point else "simplex"})
        relaxed = self.solve(math.inf)
        highs.clearCallbacks()
        hooks.raise_kept()
        if relaxed.status is LpStatus.OPTIMAL and (basis := highs.getBasis()).valid:
            sides = (
                np.fromiter(map(int, side), np.int8) % len(_STATUSES)
                for side in (basis.col_status, basis.row_status)
            )
            return replace(relaxed, basis=Basis(*sides))
        # Without a basis, a verdict of the interior point method rests on its tolerances alone.
        return Relaxed(LpStatus.UNSOLVED) if interior_point else relaxed

    def basis(self) -> Indices:
        basis = self._highs.getBasis()
        return np.flatnonzero([status.name == "kBasic" for status in basis.col_status + basis.row_status])
