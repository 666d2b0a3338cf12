"""Repairing a point that lazy constraints have rejected."""

import numpy as np

from mipheur.backends.protocol import Call, Emphasis, Verdict
from mipheur.core.arrays import Floats, Mask
from mipheur.search.sub_mip import solve_sub_mip
from mipheur.search.subsolver import Subsolver

_FIRST_FREED = 10  # nonzeros
_STEPS, _GROWTH = 3, 1.5
_GAP = 0.01


class Mend(Subsolver):
    """It frees a few of the nonzeros in each broken row, some elsewhere, and every zero."""

    _freed = float(_FIRST_FREED)

    @property
    def ready(self) -> bool:
        run = self.state.run
        return run.lazy.rejected is not None and run.model.objective(run.lazy.rejected) < self.state.value

    def step(self) -> None:
        state, run = self.state, self.state.run
        if (x := run.lazy.take_rejected()) is None:
            return
        timer, solved = run.budget.part(_STEPS * state.seconds), None
        while timer.remaining > 0 and (solved is None or solved.verdict is Verdict.INFEASIBLE):
            call = Call(seconds=timer.remaining, gap=_GAP, emphasis=Emphasis.BARE, proves=False)
            free = self._free(x)
            solved = solve_sub_mip(run, state.sub_mip(free, x), call, lambda y: state.offer(y, self.name))
            self._freed = (
                min(_GROWTH * self._freed, len(x)) if solved.outcome.proved else max(self._freed / 2, 1.0)
            )
            if solved.solution:
                run.lazy.take_rejected()  # points that were rejected on the way need no repair
            if free[state.movable].all():
                return

    def _free(self, x: Floats) -> Mask:
        state = self.state
        kept = state.movable & (x != np.clip(0.0, state.model.lower, state.model.upper))
        matrix = state.run.lazy.rows_broken_by(x)
        for row in range(broken := matrix.shape[0]):
            # If the row has only zeros, some must become nonzero: free the nonzeros that share rows with them.
            columns = matrix.indices[matrix.indptr[row] : matrix.indptr[row + 1]]
            weights = (
                np.isin(np.arange(len(x)), columns)
                if kept[columns].any()
                else state.graph.diffuse(columns, 2)
            )
            candidates = np.flatnonzero(kept & (weights > 0))
            order = np.argsort(state.rng.exponential(size=len(candidates)) / weights[candidates])
            kept[candidates[order[: 1 + int(self._freed / broken)]]] = False
        kept[state.rng.permutation(np.flatnonzero(kept))[: int(self._freed / 2)]] = False
        return state.movable & ~kept
