"""The conflict-driven search as a heuristic on the whole model."""

import math
from typing import TYPE_CHECKING

import numpy as np

from mipheur.core.arrays import Floats
from mipheur.core.budget import Budget
from mipheur.core.model import Model
from mipheur.core.objective import cutoff_below
from mipheur.search.state.search_state import SearchState
from mipheur.search.subsolver import Subsolver

if TYPE_CHECKING:
    from mipheur.search.heuristics.cdcl.search import CdclSearch

_MOST_NONZEROS = 2_000_000  # beyond this, set-up takes seconds and reaching one leaf takes a whole step
_LEAST_GAIN = 1e-3  # the cutoff is this share of the objective value below the incumbent
_GOOD_GAIN = 5e-3  # a gain of this share extends the step
_TIE_BREAK = 1e-6  # scale of random initial activities, relative to one conflict's bump
_NEARLY_UP = 0.49  # so that rounding takes any LP value above 0.01 up
_MISSES = 5  # this many useless leaves in a row show that propagation is too weak for the model


class CdclHeuristic(Subsolver):
    def __init__(self, state: SearchState, name: str) -> None:
        super().__init__(state, name)
        self._search: CdclSearch | None = None
        self._tries = 0
        self._failed_steps = 0

    @property
    def ready(self) -> bool:
        return self.state.model.num_nonzeros <= _MOST_NONZEROS and not (
            self._search and self._search.exhausted
        )

    @property
    def promise(self) -> float:
        return 1 / (1 + self._failed_steps)

    def step(self) -> None:
        """Search for half a step, and as long again after each good gain, up to two steps in all."""
        state, run = self.state, self.state.run
        search = self._search = self._search or self._begin()
        limit = run.budget.part(2 * state.seconds)
        self._set_target(search)
        budget, misses = limit.part(state.seconds / 2), 0
        while run.active and misses < _MISSES and (x := search.next_leaf(budget)) is not None:
            value = run.incumbent_value
            self._complete(x)
            misses = 0 if run.incumbent_value < value else misses + 1
            if misses == 0:
                self._set_target(search)
                if run.incumbent_value < value - _GOOD_GAIN * abs(run.incumbent_value):
                    budget = limit.part(state.seconds / 2)
        self._failed_steps += misses == _MISSES

    def _begin(self) -> "CdclSearch":
        from mipheur.search.heuristics.cdcl.search import CdclSearch

        state = self.state
        search, count = CdclSearch(state.model), state.model.num_columns
        if state.is_varied:
            order = state.model.binary + state.rng.random(count)
            search.set_phases(np.zeros(count), fixed=False, priority=_TIE_BREAK * order)
        return search

    def _complete(self, leaf: Floats) -> None:
        """Offer a leaf, with its continuous columns set by an LP."""
        state = self.state
        point = leaf if state.model.integer.all() else state.run.refit(leaf, state.seconds)
        if point is None or state.offer(point, self.name) is None:
            state.near_misses.append(leaf)

    def _set_target(self, search: "CdclSearch") -> None:
        """Set the cutoff and the phases from the incumbent. Without one, cycle through several choices of phases."""
        state, model, incumbent = self.state, self.state.model, self.state.run.incumbent
        if incumbent is not None:
            value = incumbent.objective
            search.set_cutoff(min(cutoff_below(model, value), value - _LEAST_GAIN * abs(value)))
            search.set_phases(incumbent.x, fixed=True)
            return
        turn, nothing = math.sqrt(self._tries), np.zeros(model.num_columns)
        self._tries += 1
        if not turn.is_integer():  # each choice is kept for longer than the last
            return
        way = int(turn) % 4
        if way == 0:
            search.set_phases(nothing, fixed=False)
        elif way == 1:
            search.set_phases(nothing + model.binary, fixed=False)
        elif way == 2 and state.root.x is not None:
            search.set_phases(state.root.x + _NEARLY_UP, fixed=False, priority=state.root.x.clip(0, 1))
        elif state.near_misses:
            search.set_phases(state.near_misses[-1], fixed=False)


def load_kernels() -> None:
    from mipheur.search.heuristics.cdcl.search import CdclSearch

    search = CdclSearch(Model([1.0], upper=1, integer=True))
    search.set_phases(np.zeros(1), fixed=True)
    search.next_leaf(Budget(math.inf))
    search.reduce_clauses()
