"""``anneal`` as a subsolver."""

import math
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from mipheur.core.arrays import Floats
from mipheur.core.model import Model
from mipheur.core.objective import improves, relative_gap
from mipheur.search.state.search_state import SearchState
from mipheur.search.structure.counting import counts, set_of
from mipheur.search.structure.decisions import LARGEST_MODEL, RECOVERY_PACE, recover_decisions
from mipheur.search.subsolver import Subsolver

if TYPE_CHECKING:
    from mipheur.search.heuristics.annealing.search import AnnealingSearch

_ADVANCE_SECONDS = 0.01
_MOST_REST = 0.05  # continuous columns that nothing determines, for each decision
_UNSTRUCTURED = 0.02  # its first promise where few binaries are in exactly-k rows
_CLOSE = 0.02  # a cycle that ends this near the incumbent may well beat it next time
_AFTER_CLOSE, _AFTER_FAR, _AFTER_GAIN, _AFTER_MISS = 0.7, 0.25, 4.0, 0.7  # factors on its promise


class Annealing(Subsolver):
    """Its gains come at the ends of long cycles, so it judges itself by them, and the scheduler does not."""

    def __init__(self, state: SearchState, name: str) -> None:
        super().__init__(state, name)
        self._search: AnnealingSearch | None = None
        self._applies = state.model.num_nonzeros <= LARGEST_MODEL and bool(state.model.integer.any())
        self._standing = 1.0
        self._has_gained = False
        self._best = math.inf

    @property
    def ready(self) -> bool:
        return self._applies and not (self.state.structure.orders and self.state.structure.is_whole)

    @property
    def promise(self) -> float:
        return self._standing * self._first_promise

    @property
    def least_seconds(self) -> float:
        return 0.0 if self._search else self.state.model.num_nonzeros / RECOVERY_PACE

    @cached_property
    def _first_promise(self) -> float:
        model, found = self.state.model, counts(self.state.model)
        is_counted = (
            set_of(
                found.plus[found.is_sum & (found.upper >= 1) & (found.upper == np.maximum(found.lower, 1))]
            )
            >= 0
        )
        return 1.0 if 2 * is_counted.sum() > model.integer.sum() else _UNSTRUCTURED

    def step(self) -> None:
        state, run = self.state, self.state.run
        if (search := self._search or self._begin()) is None:
            return
        budget = run.budget.part(state.seconds)
        while budget.remaining > 0 and run.active:
            budget.spend(_ADVANCE_SECONDS)
            if (x := search.advance()) is not None:
                self._offer(x)
            if search.is_cold:
                self._end_cycle(search)

    def _begin(self) -> "AnnealingSearch | None":
        from mipheur.search.heuristics.annealing.search import AnnealingSearch

        state, budget = self.state, self.state.run.budget
        budget.spend(self.least_seconds)
        decisions = recover_decisions(state.model)
        self._applies = decisions.continuous_rest < _MOST_REST * decisions.columns.sum()
        if self._applies:
            self._search = AnnealingSearch(
                decisions, budget, state.rng, state.incumbent and state.incumbent.x
            )
        return self._search

    def _offer(self, x: Floats) -> None:
        state = self.state
        self._best = min(self._best, value := state.model.objective(x))
        if not improves(value, state.run.incumbent_value):
            return
        if state.offer(x, self.name):
            self._has_gained = True
        else:  # the recovered structure leaves something out
            self._standing *= _AFTER_MISS
            state.near_misses.append(x)

    def _end_cycle(self, search: "AnnealingSearch") -> None:
        state, incumbent, x = self.state, self.state.run.incumbent, search.present_point()
        if incumbent is None:
            self._standing *= _AFTER_CLOSE
            state.near_misses.append(x)
            search.reheat()
            return
        is_close = search.is_feasible and relative_gap(state.model.objective(x), incumbent.objective) < _CLOSE
        is_leading = not improves(incumbent.objective, self._best)
        factor = _AFTER_GAIN if self._has_gained else _AFTER_CLOSE if is_close or is_leading else _AFTER_FAR
        self._standing, self._has_gained = min(factor * self._standing, 1 / self._first_promise), False
        search.reheat(incumbent.x, is_gentle=not (is_close or is_leading))


def load_kernels() -> None:
    from mipheur.core.budget import Budget
    from mipheur.search.heuristics.annealing.search import AnnealingSearch

    model = Model([1.0], [[1.0]], row_lower=0.0, upper=1.0, integer=True)
    AnnealingSearch(recover_decisions.__wrapped__(model), Budget(1.0), np.random.default_rng(0)).advance(
        work=0
    )
