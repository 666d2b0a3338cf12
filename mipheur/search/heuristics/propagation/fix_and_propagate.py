"""Fix and propagate as a heuristic of the portfolio, for as long as there is no solution."""

import math
from typing import TYPE_CHECKING

import numpy as np

from mipheur.core.arrays import Floats, Indices
from mipheur.core.budget import Budget
from mipheur.core.model import Model
from mipheur.jit.gate import KernelGate
from mipheur.search.state.search_state import SearchState

if TYPE_CHECKING:
    from mipheur.search.heuristics.propagation.fixer import Fixer


class Propagation:
    name = "propagate"

    def __init__(self, state: SearchState, compile_reserve: float) -> None:
        self._state = state
        self._kernels = KernelGate(state.run, load_kernels, compile_reserve)
        self._fixer: Fixer | None = None
        self._tries = 0
        self._fewest_conflicts = math.inf

    @property
    def ready(self) -> bool:
        return self._state.current is None and self._kernels.worth_trying

    def step(self) -> None:
        from mipheur.search.heuristics.propagation.fixer import Fixer

        if not self._kernels.open():
            return
        state, run = self._state, self._state.run
        fixer = self._fixer = self._fixer or Fixer(state.model)
        budget = run.budget.part(state.effort / 2)
        while budget.remaining > 0 and run.best is None:
            x, conflicts = fixer.fix(*self._plan(fixer), run.budget.part(3 * state.effort))
            if conflicts == 0 and state.offer(x, self.name) is not None:
                return
            if conflicts <= self._fewest_conflicts:
                self._fewest_conflicts = conflicts
                state.near_misses.append(x)

    def _plan(self, fixer: "Fixer") -> tuple[Indices, Floats]:
        """The order of the columns and their targets. Tries take turns in their way, and the troubled go first."""
        state, model, rng = self._state, self._state.model, self._state.rng
        way, noise = self._tries % 5, min(self._tries // 5, 1) * rng.random() * rng.random(model.num_columns)
        self._tries += 1
        lower, upper = (np.where(np.abs(side) < 1e6, side, 0.0) for side in fixer.bounds)
        places = np.arange(model.num_columns) / model.num_columns
        if way in (0, 3) and state.root.x is not None:  # what the LP uses most comes first
            share = (state.root.x - lower) / np.maximum(upper - lower, 1.0)
            rank, target = 0.5 * noise - share, np.ceil(state.root.x - (0.01 if way == 0 else 0.5))
        elif way in (0, 1):  # the way that fewer rows mind, and the most tied first
            tied = np.add(*fixer.locks)
            rank, target = (
                noise - tied / max(tied.max(), 1),
                np.where(fixer.locks[1] < fixer.locks[0], upper, lower),
            )
        elif way == 2:  # binaries at 1 decide the most
            rank, target = places + noise, np.where(model.binary, upper, lower)
        else:
            rank, target = places + noise * (way == 3), np.where(model.cost < 0, upper, lower)
        columns = np.flatnonzero(state.movable)
        rank = rank - fixer.trouble * (self._tries > 5) - model.binary
        fixer.trouble *= 0.98
        return columns[np.argsort(rank[columns], kind="stable")], np.where(model.integer, target, lower)


def load_kernels() -> None:
    from mipheur.search.heuristics.propagation.fixer import Fixer

    Fixer(Model([1.0], [[1.0]], row_upper=1)).fix(np.arange(1), np.zeros(1), Budget(0.0))
