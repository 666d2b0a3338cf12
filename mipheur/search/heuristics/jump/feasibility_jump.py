"""``jump``: the jump search as a heuristic."""

import math
from typing import TYPE_CHECKING

import numpy as np

from mipheur.core.arrays import Floats
from mipheur.core.budget import Budget
from mipheur.core.check import broken_rows, rounded
from mipheur.core.model import Model
from mipheur.core.objective import improves
from mipheur.search.heuristics.jump.starts import STARTS
from mipheur.search.state.search_state import SearchState
from mipheur.search.subsolver import Subsolver

if TYPE_CHECKING:
    from mipheur.search.heuristics.jump.jump_search import JumpSearch

_STRAYED = 12  # a walk with more violated rows than this has strayed from feasibility
_RETURNS = 0.2  # chance of returning to the incumbent even if the walk has not strayed
_STRETCHES = 4  # stretches in a step; while they gain, it may last this many steps
_GOOD_GAIN = 0.01  # as a share of the objective value
_ADVANCE_SECONDS = 0.015
_HUGE, _FIRST_PACE, _FIRST_SHARE = 1e6, 5e5, 0.15  # nonzeros, those for each second, and a share of the limit


class Jump(Subsolver):
    def __init__(self, state: SearchState, name: str, with_lp: bool = True) -> None:
        super().__init__(state, name)
        self._with_lp = with_lp
        self._search: JumpSearch | None = None
        self._origin: Floats | None = None

    def step(self) -> None:
        """Search in short stretches, for as long as each gains 1% or satisfies many more rows."""
        from mipheur.search.heuristics.jump.jump_search import JumpSearch

        state = self.state
        patience = state.run.budget.part(self._first_seconds if self._search is None else 0.0)
        if (search := self._search) is None:
            search = self._search = JumpSearch(state.model, state.rng)
            if state.is_varied and state.incumbent is None:
                start = STARTS[state.rng.integers(len(STARTS))](state.model, state.rng)
                search.move_to(rounded(state.model, start), math.inf)
        if state.incumbent is not None:
            # A nearly feasible walk is worth continuing, but one that has strayed seldom becomes feasible again.
            if (
                state.incumbent.x is not self._origin
                or search.violated > _STRAYED
                or state.rng.random() < _RETURNS
            ):
                search.move_to(state.incumbent.x, state.value)
        elif state.near_misses and self._is_nearer(state.near_misses[-1], search):
            search.move_to(state.near_misses[-1], math.inf)
        step = state.effort.full_seconds
        limit = state.run.budget.part(max(_STRETCHES * step, patience.remaining))
        while state.run.active and limit.remaining > 0:
            value, violated = state.value, search.violated
            self._walk(search, limit.part(step / _STRETCHES))
            if state.incumbent is None and violated - search.violated < _STRAYED and patience.remaining == 0:
                break
            if state.incumbent is not None and value - state.value <= _GOOD_GAIN * abs(state.value):
                break
        if state.incumbent is None:
            self._origin = search.kept.copy()
            state.near_misses.append(self._origin)
        else:
            self._origin = state.incumbent.x

    @property
    def _first_seconds(self) -> float:
        """On a huge model the first walk breaks ever more rows for a while, and only then mends them."""
        state, nonzeros = self.state, self.state.model.num_nonzeros
        if nonzeros < _HUGE or state.is_varied or state.incumbent is not None:
            return 0.0
        return state.run.budget.share(_FIRST_SHARE, nonzeros / _FIRST_PACE)

    def _is_nearer(self, miss: Floats, search: "JumpSearch") -> bool:
        return miss is not self._origin and len(broken_rows(self.state.model, miss)) <= search.violated

    def _walk(self, search: "JumpSearch", budget: Budget) -> None:
        state = self.state
        value = state.value
        while budget.remaining > 0 and state.run.active:
            budget.spend(_ADVANCE_SECONDS)
            if search.advance() and state.offer(search.kept, self.name) is None:
                # The check rejected the point, so rounding errors have built up: recompute the activities.
                search.move_to(search.kept, state.value)
        # Single moves leave the continuous columns far from optimal, so an LP re-optimises them.
        if self._with_lp and state.incumbent is not None and state.value < value:
            refitted = state.run.refit(state.incumbent.x, state.effort.full_seconds / 2)
            if refitted is not None and improves(state.model.objective(refitted), state.value):
                state.offer(refitted, self.name)
                search.move_to(refitted, state.value)


def load_kernels() -> None:
    from mipheur.search.heuristics.jump.jump_search import JumpSearch

    JumpSearch(Model([1.0]), np.random.default_rng())
