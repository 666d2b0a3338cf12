"""The LP and the solver on the whole model."""

import numpy as np

from mipheur.backends.protocol import Call, Emphasis
from mipheur.core.tolerance import FEASIBILITY_TOLERANCE
from mipheur.core.transform import Slice
from mipheur.search.heuristics.base import Heuristic
from mipheur.search.state.search_state import SearchState
from mipheur.search.subproblem import solve_part


class RootRounding(Heuristic):
    """The LP relaxation, which guides the dives and several neighbourhoods."""

    def __init__(self, state: SearchState, name: str, simplex_seconds: float) -> None:
        super().__init__(state, name)
        self._simplex_seconds = simplex_seconds

    def step(self) -> None:
        state = self.state
        state.lp.solve(self._simplex_seconds, state.seconds)
        if (x := state.root.x) is not None and state.run.best is None:
            # Rounding up is enough for most covering and fixed-charge models.
            state.offer(np.where(state.model.integer, np.ceil(x - FEASIBILITY_TOLERANCE), x), self.name)


class SolverTry(Heuristic):
    """The solver's search for any better solution, with twice the time at each try."""

    _seconds = 0.25

    def step(self) -> None:
        run = self.state.run
        call = Call(
            seconds=self._seconds, better_than=run.best_value, first=True, emphasis=Emphasis.FEASIBILITY
        )
        self._seconds *= 2
        whole = Slice.of_all(run.model, run.model.num_columns)
        run.conclude(solve_part(run, whole, call, self.name, streams=False).outcome, self.name)
