"""``orders`` as a subsolver."""

import math
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np

from mipheur.core.model import Model
from mipheur.search.structure.recovery import recover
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
    """By a search on four tasks of one machine."""
    from mipheur.search.heuristics.orders.search import OrdersSearch

    tasks, big = np.eye(4, 11), 10.0
    rows, limits = [*(tasks - np.eye(11)[4])], [-1.0] * 4
    for (first, second), before in zip(combinations(tasks, 2), np.eye(11)[5:], strict=True):
        rows += [first - second + big * before, second - first - big * before]
        limits += [big - 1, -1.0]
    is_binary = np.arange(11) > 4
    model = Model(np.eye(11)[4], rows, row_upper=limits, upper=np.where(is_binary, 1, big), integer=is_binary)
    orders = recover.__wrapped__(model).orders
    assert orders is not None
    search = OrdersSearch(orders, np.random.default_rng(0))
    for _ in range(2):
        search.advance(work=0)
