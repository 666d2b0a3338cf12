"""``orders`` as a subsolver."""

import math
from typing import TYPE_CHECKING

import numpy as np

from mipheur.search.subsolver import Subsolver

if TYPE_CHECKING:
    from mipheur.search.heuristics.orders.search import OrdersSearch

_ADVANCE_SECONDS = 0.01
_LONGEST_STEP = 4  # gains extend a step up to this many times its length
_MISSES = 5  # this many infeasible points in a row show that the structure omits rows that matter
_CLEAR_LEAD = 0.02  # as a share of the objective value
_BACK_OFF = 2.0  # how fast its promise falls with the steps that end in misses


class OrdersHeuristic(Subsolver):
    """The search continues from its own state, and moves to the incumbent only if that is clearly better."""

    _search: "OrdersSearch | None" = None
    _value = math.inf
    _failed_steps = 0

    @property
    def ready(self) -> bool:
        return self.state.structure.orders is not None

    @property
    def promise(self) -> float:
        return 1 / (1 + _BACK_OFF * self._failed_steps) ** 2

    def step(self) -> None:
        state, run = self.state, self.state.run
        search = self._search = self._search or self._begin()
        if run.incumbent and run.incumbent_value + _CLEAR_LEAD * abs(run.incumbent_value) < self._value:
            search.move_to(run.incumbent.x)
            self._value = run.incumbent_value
        limit = run.budget.part(_LONGEST_STEP * state.seconds)
        budget, misses = limit.part(state.seconds), 0
        while budget.remaining > 0 and run.active and misses < _MISSES:
            budget.spend(_ADVANCE_SECONDS)
            if (x := search.advance()) is None:
                continue
            incumbent_value = run.incumbent_value
            if solution := state.offer(x, self.name):
                self._value, misses = min(self._value, solution.objective), 0
            elif not state.structure.is_whole:
                misses += 1
            if run.incumbent is None:
                state.near_misses.append(x)
            elif run.incumbent_value < incumbent_value:
                budget = limit.part(state.seconds)
        self._failed_steps += misses == _MISSES

    def _begin(self) -> "OrdersSearch":
        from mipheur.search.heuristics.orders.search import OrdersSearch

        assert self.state.structure.orders is not None
        return OrdersSearch(self.state.structure.orders, self.state.rng)


def load_kernels() -> None:
    from mipheur.search.heuristics.orders import kernels

    table, ints, floats = np.zeros((1, 1), np.int32), np.zeros(1, np.int32), np.zeros(1)
    tables = kernels.OrdersTables(
        table, ints, floats, ints, table, ints, table, ints, ints, ints, floats, ints, 0, 0.0
    )
    state = kernels.OrdersState(
        ints,
        ints,
        floats,
        floats,
        floats[np.newaxis],
        ints,
        ints,
        floats,
        ints,
        floats,
        floats,
        np.zeros(1, np.uint64),
    )
    kernels.climb(tables, state, 0)
