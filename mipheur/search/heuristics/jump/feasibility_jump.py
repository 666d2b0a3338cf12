"""The jump search as a heuristic of the portfolio, and as a method of its own."""

import math
from typing import TYPE_CHECKING

import numpy as np

from mipheur.core.arrays import Floats
from mipheur.core.budget import Budget
from mipheur.core.check import broken_rows
from mipheur.core.model import Model
from mipheur.core.objective import improves
from mipheur.jit.gate import KernelGate
from mipheur.search.methods.exact import exact
from mipheur.search.run import Run
from mipheur.search.state.search_state import SearchState, movable

if TYPE_CHECKING:
    from mipheur.search.heuristics.jump.walker import Walker

_STRAYED = 12  # violated rows


class Jump:
    name = "jump"

    def __init__(self, state: SearchState, compile_reserve: float, with_lp: bool = True) -> None:
        self._state = state
        self._kernels = KernelGate(state.run, load_kernels, compile_reserve)
        self._with_lp = with_lp
        self._walker: Walker | None = None
        self._origin: Floats | None = None

    @property
    def ready(self) -> bool:
        return self._kernels.worth_trying

    def step(self) -> None:
        """Walk in short stretches, for as long as each gains a percent, or mends many rows."""
        from mipheur.search.heuristics.jump.walker import Walker

        if not self._kernels.open():
            return
        state = self._state
        walker = self._walker = self._walker or Walker(state.model, state.rng)
        if state.current is not None:
            # A walk that stays close to feasible gains from going on; one that has strayed seldom comes back.
            if state.current.x is not self._origin or walker.violated > _STRAYED or state.rng.random() < 0.2:
                walker.move_to(state.current.x, state.value)
        elif state.near_misses and self._is_nearer(state.near_misses[-1], walker):
            walker.move_to(state.near_misses[-1], math.inf)
        limit = state.run.budget.part(4 * state.effort)
        while state.run.active and limit.remaining > 0:
            value, violated = state.value, walker.violated
            self._walk(walker, limit.part(state.effort / 4))
            if state.current is None and violated - walker.violated < _STRAYED:
                break
            if state.current is not None and value - state.value <= 0.01 * abs(state.value):
                break
        if state.current is None:
            self._origin = walker.kept.copy()
            state.near_misses.append(self._origin)
        else:
            self._origin = state.current.x

    def _is_nearer(self, miss: Floats, walker: "Walker") -> bool:
        return miss is not self._origin and len(broken_rows(self._state.model, miss)) <= walker.violated

    def _walk(self, walker: "Walker", budget: Budget) -> None:
        state = self._state
        value = state.value
        while budget.remaining > 0 and state.run.active:
            budget.spend(0.015)
            if walker.advance() and state.offer(walker.kept, self.name) is None:
                walker.move_to(walker.kept, state.value)  # rounding errors had built up
        # Moving one column at a time leaves the continuous ones far from their best.
        if self._with_lp and state.current is not None and state.value < value:
            refitted = state.run.refit(state.current.x, state.effort / 2)
            if refitted is not None and improves(state.model.objective(refitted), state.value):
                state.offer(refitted, self.name)
                walker.move_to(refitted, state.value)


def load_kernels() -> None:
    from mipheur.search.heuristics.jump.walker import Walker

    Walker(Model([1.0]), np.random.default_rng())


def jump(model: Model, run: Run) -> None:
    """The jump search alone. It proves nothing, beyond what the column bounds show."""
    if not movable(model).any():
        run.warn("jump needs integer columns and the model has none, so the solver ran alone")
        exact(model, run)
        return
    load_kernels()
    state = SearchState(model, run, effort=1.0)
    search = Jump(state, compile_reserve=-math.inf, with_lp=False)
    while run.active:
        state.follow_best()
        search.step()
