"""The jump search as a heuristic of the portfolio, and as a method of its own."""

import math
from contextlib import nullcontext
from typing import TYPE_CHECKING

from mipheur.core.arrays import Floats
from mipheur.core.model import Model
from mipheur.search.run import Run
from mipheur.search.state import SearchState

if TYPE_CHECKING:
    from mipheur.search.jump.walker import Walker

_RETRY_SECONDS = 3.0


class Jump:
    """On the first run after installing, the kernels take some seconds to compile. That waits until the
    other heuristics have had a turn, and happens only if more than ``compile_reserve`` seconds are left."""

    name = "jump"

    def __init__(self, state: SearchState, compile_reserve: float) -> None:
        self._state = state
        self._compile_reserve = compile_reserve
        self._walker: Walker | None = None
        self._retry_at = 0.0
        self._origin: Floats | None = None

    @property
    def ready(self) -> bool:
        return self._state.run.budget.elapsed >= self._retry_at

    def step(self, seconds: float | None = None) -> None:
        state = self._state
        walker = self._walker or self.load(compiling=self._may_compile)
        if walker is None:
            return
        origin = state.near_miss if state.current is None else state.current.x
        if origin is not None and (origin is not self._origin or state.current is not None):
            walker.move_to(origin, state.value)
        budget = state.run.budget.part(seconds or state.effort / 2)
        while budget.remaining > 0 and state.run.active:
            if walker.advance() and state.offer(walker.kept, self.name) is None:
                walker.move_to(walker.kept, state.value)  # rounding errors had built up
        if state.current is None:
            state.near_miss = self._origin = walker.kept.copy()

    def load(self, compiling: bool) -> "Walker | None":
        from mipheur.search.compiled import NotCompiled, cached_only
        from mipheur.search.jump.walker import Walker

        try:
            with nullcontext() if compiling else cached_only():
                self._walker = Walker(self._state.model, self._state.rng)
        except NotCompiled:
            self._retry_at = self._state.run.budget.elapsed + _RETRY_SECONDS
        return self._walker

    @property
    def _may_compile(self) -> bool:
        return self._retry_at > 0 and self._state.run.budget.remaining > self._compile_reserve


def jump(model: Model, run: Run) -> None:
    """The jump search alone. It proves nothing, beyond what the column bounds show."""
    state = SearchState(model, run, effort=1.0)
    search = Jump(state, compile_reserve=-math.inf)
    search.load(compiling=True)
    while run.active:
        state.follow_best()
        search.step()
