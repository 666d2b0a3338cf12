"""Fix and propagate as a heuristic: it seeks a first solution, and rounds the LP's solution and unfinished dives."""

import math
from typing import TYPE_CHECKING

import numpy as np

from mipheur.backends.protocol import Relaxed
from mipheur.core.arrays import Floats, Indices
from mipheur.core.budget import Budget
from mipheur.core.model import Model
from mipheur.core.objective import improves
from mipheur.search.heuristics.diving.completion import complete
from mipheur.search.state.search_state import SearchState
from mipheur.search.subsolver import Subsolver

if TYPE_CHECKING:
    from mipheur.search.heuristics.propagation.fixer import Fixer


_WAYS = 5  # strategies for ordering the columns and choosing their target values
_LONGEST_TRY = 3  # in steps
_USED = 0.01  # an LP value above this is rounded up
_THRESHOLDS = (0.5, 0.05)  # the same threshold for the two passes of _round_lp
_FAR = 1e6  # a larger bound is not used as a target
_MOST_NONZEROS = 2_000_000  # on a larger model, rounding is not worth the fixer's memory
_AFTER_DIVE = 300.0  # its promise for rounding a dive's last point, which has cost far more
_TROUBLE_MEMORY = 0.98  # decay of the columns' conflict counts after each try


class FixAndPropagate(Subsolver):
    def __init__(self, state: SearchState, name: str) -> None:
        super().__init__(state, name)
        self._fixer: Fixer | None = None
        self._rounded: Relaxed | None = None
        self._tries = 0
        self._fewest_conflicts = math.inf

    @property
    def ready(self) -> bool:
        state = self.state
        may_round = self._is_small and self._rounded is not state.root and state.is_far_from_lp
        return state.incumbent is None or self._has_dive or may_round

    @property
    def _is_small(self) -> bool:
        return self.state.model.num_nonzeros <= _MOST_NONZEROS

    @property
    def promise(self) -> float:
        return _AFTER_DIVE if self._has_dive else 1.0

    @property
    def _has_dive(self) -> bool:
        state = self.state
        return any(improves(state.model.objective(x), state.value) for x in state.unrounded)

    def stop(self) -> None:
        self._fixer = None

    def step(self) -> None:
        from mipheur.search.heuristics.propagation.fixer import Fixer

        state, run = self.state, self.state.run
        if state.unrounded and state.incumbent is not None and not self._is_small:
            complete(state, state.unrounded.pop(), self.name)
            return
        fixer = self._fixer = self._fixer or Fixer(state.model)
        if state.unrounded:
            self._round_lp(fixer, state.unrounded.pop())
        elif state.root.x is not None and self._rounded is not state.root:
            self._rounded = state.root
            self._round_lp(fixer, state.root.x)
        budget = run.budget.part(state.seconds / 2)
        while budget.remaining > 0 and run.incumbent is None:
            x, conflicts = fixer.fix(*self._plan(fixer), run.budget.part(_LONGEST_TRY * state.seconds))
            if conflicts == 0 and state.offer(x, self.name) is not None:
                return
            if conflicts <= self._fewest_conflicts:
                self._fewest_conflicts = conflicts
                state.near_misses.append(x)

    def _round_lp(self, fixer: "Fixer", lp_point: Floats) -> None:
        state, model = self.state, self.state.model
        columns, seconds = np.flatnonzero(state.movable), state.effort.full_seconds
        budget = state.run.budget.part(seconds)
        for threshold in _THRESHOLDS:
            # Columns with a nonzero target go first. The rest go by rising LP value, so that propagation forces up
            # those with the highest.
            target, use = (
                np.where(model.integer, np.ceil(lp_point - threshold), 0.0),
                np.abs(lp_point).clip(max=1),
            )
            order = columns[np.argsort(np.where(target != 0, -use, use)[columns], kind="stable")]
            x, conflicts = fixer.fix(order, target, budget)
            if conflicts == 0:
                refitted = state.run.refit(x, 2 * seconds)
                state.offer(x if refitted is None else refitted, self.name)

    def _plan(self, fixer: "Fixer") -> tuple[Indices, Floats]:
        """The order and the target values for the next try.

        Tries cycle through the strategies. From the second cycle on, columns that have met conflicts move forward.
        """
        state, model, rng = self.state, self.state.model, self.state.rng
        way, noise = (
            self._tries % _WAYS,
            min(self._tries // _WAYS, 1) * rng.random() * rng.random(model.num_columns),
        )
        self._tries += 1
        lower, upper = (np.where(np.abs(side) < _FAR, side, 0.0) for side in fixer.bounds)
        places = np.arange(model.num_columns) / model.num_columns
        if way in (0, 3) and state.root.x is not None:  # the highest LP values first
            share = (state.root.x - lower) / np.maximum(upper - lower, 1.0)
            rank, target = 0.5 * noise - share, np.ceil(state.root.x - (_USED if way == 0 else 0.5))
        elif way in (0, 1):  # the direction with fewer locks, and the most locks first
            tied = np.add(*fixer.locks)
            rank, target = (
                noise - tied / max(tied.max(), 1),
                np.where(fixer.locks[1] < fixer.locks[0], upper, lower),
            )
        elif way == 2:  # binaries go to 1, which propagates most
            rank, target = places + noise, np.where(model.binary, upper, lower)
        else:
            rank, target = places + noise * (way == 3), np.where(model.cost < 0, upper, lower)
        columns = np.flatnonzero(state.movable)
        rank = rank - fixer.trouble * (self._tries > _WAYS) - model.binary
        fixer.trouble *= _TROUBLE_MEMORY
        return columns[np.argsort(rank[columns], kind="stable")], np.where(model.integer, target, lower)


def load_kernels() -> None:
    from mipheur.search.heuristics.propagation.fixer import Fixer

    Fixer(Model([1.0], [[1.0]], row_upper=1)).fix(np.arange(1), np.zeros(1), Budget(0.0))
