"""``routes`` and ``orders`` as heuristics: the compiled searches for the structure that a model shows."""

import math
from abc import abstractmethod
from typing import Protocol

import numpy as np

from mipheur.core.arrays import Floats
from mipheur.search.subsolver import Subsolver

_ADVANCE_SECONDS = 0.01
_LONGEST_STEP = 4  # gains extend a step up to this many times its length
_MISSES = 5  # this many infeasible points in a row show that the structure omits rows that matter
_CLEAR_LEAD = 0.02  # as a share of the objective value
_BACK_OFF = 2.0  # how fast its promise falls with the steps that end in misses


class StructuredSearch(Protocol):
    def advance(self) -> Floats | None: ...

    def move_to(self, x: Floats) -> None: ...


class StructuredHeuristic(Subsolver):
    """The search continues from its own state, and moves to the incumbent only if that is clearly better."""

    _search: StructuredSearch | None = None
    _value = math.inf
    _failed_steps = 0

    @abstractmethod
    def _applies(self) -> bool: ...

    @abstractmethod
    def _begin(self) -> StructuredSearch: ...

    @property
    def ready(self) -> bool:
        return self._applies()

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


class RoutesHeuristic(StructuredHeuristic):
    def _applies(self) -> bool:
        return self.state.structure.routes is not None

    def _begin(self) -> StructuredSearch:
        from mipheur.search.heuristics.routes.search import RoutesSearch

        assert self.state.structure.routes is not None
        return RoutesSearch(self.state.model, self.state.structure.routes, self.state.rng)


class OrdersHeuristic(StructuredHeuristic):
    def _applies(self) -> bool:
        return self.state.structure.orders is not None

    def _begin(self) -> StructuredSearch:
        from mipheur.search.heuristics.orders.search import OrdersSearch

        assert self.state.structure.orders is not None
        return OrdersSearch(self.state.structure.orders, self.state.rng)


def load_routes_kernels() -> None:
    from mipheur.search.heuristics.routes import kernels

    floats, ints = (np.zeros((1, 1), kind) for kind in (np.float64, np.int32))
    tables = kernels.RoutesTables(floats, floats[np.newaxis], floats, floats, ints, 0, 0.0)
    state = kernels.RoutesState(ints, ints, ints, floats, floats, ints[0], floats[0], np.zeros(1, np.uint64))
    kernels.anneal(tables, state, 0, 0.0)


def load_orders_kernels() -> None:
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
