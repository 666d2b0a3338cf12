"""The heuristics that work on the whole model, and need no solution to start from."""

import numpy as np

from mipheur.backends.protocol import Call, Emphasis, Verdict
from mipheur.search.heuristics.dive import Diver
from mipheur.search.state.search_state import SearchState


class Root:
    """The LP relaxation, which guides the dives and several neighbourhoods."""

    name = "lp"
    ready = True

    def __init__(self, state: SearchState, simplex_seconds: float) -> None:
        self._state = state
        self._simplex_seconds = simplex_seconds

    def step(self) -> None:
        state = self._state
        state.solve_root(self._simplex_seconds)
        if state.root.x is not None and state.run.best is None:
            # Rounding up is enough for most covering and fixed-charge models.
            raised = np.where(state.model.integer, np.ceil(state.root.x - 1e-6), state.root.x)
            state.offer(state.rounded(raised), self.name)


class Dive:
    """A dive from the root: plain the first time, and with noise after that."""

    name = "dive"

    def __init__(self, state: SearchState) -> None:
        self._state = state
        self._noise = 0.0
        self._patience = 1.0

    @property
    def ready(self) -> bool:
        return self._state.root.x is not None

    def step(self) -> None:
        state = self._state
        assert state.relaxation is not None
        exact = state.root.verdict is Verdict.OPTIMAL
        if self._noise and not exact:  # it was left at the end of the last dive
            state.root = state.relaxation.solve(min(state.effort, state.run.budget.remaining))
        if state.root.x is None:
            return
        budget = state.run.budget.part(
            self._patience * state.effort * (2.0 if exact else 2.5 + min(state.model.num_nonzeros / 1e5, 5.0))
        )
        x = Diver(state.model, state.relaxation, state.root, state.rng).dive(budget, self._noise, state.value)
        if budget.remaining == 0:
            self._patience *= 1.5
        self._noise = 0.2 if exact else 0.05
        if x is not None and state.offer(state.rounded(x), self.name) is None:
            state.near_misses.append(state.rounded(x))


class WholeModel:
    """The solver's search for any better solution, with twice the time at each try."""

    name = "solver"
    ready = True

    def __init__(self, state: SearchState) -> None:
        self._state = state
        self._seconds = 0.25

    def step(self) -> None:
        state, run = self._state, self._state.run
        call = Call(
            seconds=self._seconds, better_than=run.best_value, first=True, emphasis=Emphasis.FEASIBILITY
        )
        self._seconds *= 2
        run.conclude(run.solve(state.model, call), self.name)
