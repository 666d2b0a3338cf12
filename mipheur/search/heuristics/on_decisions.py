"""``anneal`` and ``patterns`` as subsolvers: the compiled searches on a model's recovered decisions."""

import math
from abc import abstractmethod
from functools import cached_property
from typing import Protocol

import numpy as np

from mipheur.core.arrays import Floats
from mipheur.core.budget import Budget
from mipheur.core.model import Model
from mipheur.core.objective import improves, relative_gap
from mipheur.search.state.search_state import SearchState
from mipheur.search.structure.blocks import find_blocks
from mipheur.search.structure.counting import NONE, counts, lengths, set_of
from mipheur.search.structure.decisions import LARGEST_MODEL, RECOVERY_PACE, Decisions, recover_decisions
from mipheur.search.subsolver import Subsolver

_ADVANCE_SECONDS = 0.01
_UNSTRUCTURED = 0.02  # its first promise where few binaries are in exactly-k rows
_CLOSE = 0.02  # a cycle that ends this near the incumbent may well beat it next time
_AFTER_FAR, _AFTER_CLOSE, _AFTER_GAIN, _AFTER_MISS = 0.25, 0.45, 4.0, 0.7  # factors on its promise
# The nearer the bound is, the more the solver and the LP can do: the gaps at which the promise is whole, and least.
_WIDE_GAP, _NARROW_GAP = 0.15, 0.015


class CyclicSearch(Protocol):
    has_given_up: bool

    @property
    def moves(self) -> int: ...

    @property
    def is_cold(self) -> bool: ...

    @property
    def is_feasible(self) -> bool: ...

    def present_point(self) -> Floats: ...

    def advance(self) -> Floats | None: ...

    def reheat(self, start: Floats | None = None, is_gentle: bool = False) -> None: ...


class OnDecisions(Subsolver):
    """Its gains come at the ends of long cycles, so it judges itself by those, and the scheduler does not."""

    def __init__(self, state: SearchState, name: str) -> None:
        super().__init__(state, name)
        self._search: CyclicSearch | None = None
        self._applies = state.model.num_nonzeros <= LARGEST_MODEL and bool(state.model.integer.any())
        self._standing = 1.0
        self._has_gained = False
        self._best = math.inf

    @abstractmethod
    def _begin(self, decisions: Decisions) -> CyclicSearch | None: ...

    @property
    def ready(self) -> bool:
        return self._applies and not self.state.structure.orders

    @property
    def promise(self) -> float:
        run = self.state.run
        gap = relative_gap(run.incumbent_value, run.leading_bound) if run.incumbent else _WIDE_GAP
        width = np.clip(gap, _NARROW_GAP, _WIDE_GAP) / _WIDE_GAP
        return self._standing * self._first_promise * math.sqrt(width)

    @property
    def least_seconds(self) -> float:
        return 0.0 if self._search else self.state.model.num_nonzeros / RECOVERY_PACE

    @cached_property
    def _first_promise(self) -> float:
        model, found = self.state.model, counts(self.state.model)
        is_choice = found.is_sum & (found.upper == np.maximum(found.lower, 1))
        is_choice |= found.is_balance & (lengths(found.plus) > 2)
        is_structured = 2 * (set_of(found.plus[is_choice]) != NONE).sum() > model.integer.sum()
        return 1.0 if is_structured else _UNSTRUCTURED

    def step(self) -> None:
        state, run = self.state, self.state.run
        if self._search is None:
            run.budget.spend(self.least_seconds)
            decisions = recover_decisions(state.model)
            if decisions.determine_model:
                self._search = self._begin(decisions)
        if (search := self._search) is None:
            self._applies = False
            return
        budget, moves = run.budget.part(state.seconds), search.moves
        while not search.has_given_up and budget.remaining > 0 and run.active:
            budget.spend(_ADVANCE_SECONDS)
            if (x := search.advance()) is not None:
                self._offer(x)
            if search.is_cold:
                self._end_cycle(search)
        run.count(self.name, moves=search.moves - moves)
        self._applies = not search.has_given_up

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

    def _end_cycle(self, search: CyclicSearch) -> None:
        state, incumbent, x = self.state, self.state.run.incumbent, search.present_point()
        if incumbent is None:
            self._standing *= _AFTER_FAR
            state.near_misses.append(x)
            search.reheat()
            return
        is_close = search.is_feasible and relative_gap(state.model.objective(x), incumbent.objective) < _CLOSE
        leads = not improves(incumbent.objective, self._best)
        factor = _AFTER_CLOSE if is_close or leads or self._has_gained else _AFTER_FAR
        if self._has_gained and (leads or is_close):
            factor = _AFTER_GAIN if leads else 1.0
        self._standing = min(factor * self._standing, 1 / self._first_promise)
        self._has_gained = False
        search.reheat(incumbent.x, is_gentle=not (is_close or leads))


class Annealing(OnDecisions):
    def _begin(self, decisions: Decisions) -> CyclicSearch:
        from mipheur.search.heuristics.annealing.search import AnnealingSearch

        state = self.state
        return AnnealingSearch(
            decisions, state.run.budget, state.rng, state.incumbent.x if state.incumbent else None
        )


class Patterns(OnDecisions):
    def _begin(self, decisions: Decisions) -> CyclicSearch | None:
        from mipheur.search.heuristics.patterns.search import PatternSearch

        blocks = find_blocks(decisions)
        return blocks and PatternSearch(decisions, blocks, self.state.run.budget, self.state.rng)


def load_kernels() -> None:
    from mipheur.search.heuristics.annealing.search import AnnealingSearch
    from mipheur.search.heuristics.patterns import kernels

    model = Model([1.0], [[1.0]], row_lower=0.0, upper=1.0, integer=True)
    search = AnnealingSearch(recover_decisions.__wrapped__(model), Budget(1.0), np.random.default_rng(0))
    search.advance(work=0)
    block, node, arc, choice, entry, row, progress = (
        np.zeros(1, getattr(kernels, kind))
        for kind in ("BLOCK", "NODE", "ARC", "CHOICE", "ENTRY", "ROW", "PROGRESS")
    )
    ints, rng = np.zeros(1, np.int32), np.zeros(1, np.uint64)
    kernels.trade(
        kernels.Trading(block, node, arc, choice, entry, row, ints, ints, ints, progress, rng), 0.0, 0
    )
