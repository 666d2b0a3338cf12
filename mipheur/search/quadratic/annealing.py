"""``anneal``: the compiled walk, from the incumbent."""

import math
from collections.abc import Iterator
from functools import cached_property

from mipheur.core.objective import improves
from mipheur.jit.gate import NOT_CACHED, KernelGate
from mipheur.reformulations.plain_qp import PlainQp
from mipheur.search.portfolio.scheduler import Bid
from mipheur.search.quadratic.cooling import CoolingCycles, load_kernels
from mipheur.search.quadratic.subsolver import QuadraticSubsolver, has_continuous
from mipheur.search.run import Run

NAME = "anneal"
_WEIGHT, _WEIGHT_IF_MIXED = 30.0, 3.0
_CYCLE_SHARE, _LONGEST_CYCLE = 0.12, 60.0  # the work of a cycle: as a share of the time left, and in seconds
_USUAL_REPEATS = 3  # so many cycles may end at the incumbent's value before the weight falls
_FULL_MOBILITY, _LEAST_PROMISE = 0.15, 0.03


class QuadraticAnnealing(QuadraticSubsolver):
    def __init__(self, run: Run, weight: float, compiles: bool) -> None:
        super().__init__(run)
        self._is_mixed, self._compiles = has_continuous(run.model), compiles
        self._weight = weight * (_WEIGHT_IF_MIXED if self._is_mixed else _WEIGHT)
        self._gate = KernelGate(run.budget)
        self._bursts = self._search()
        self._repeats = 0
        self._mobility = 1.0

    def bid(self) -> Bid | None:
        if self.run.incumbent is None or self._plain.model.num_columns == 0:
            return None
        if not self._gate.may_have(load_kernels):
            if not self._gate.is_lacking:
                return None
            self.run.warn(NOT_CACHED)
            return Bid(NAME, self._weight) if self._compiles else None
        # If cycle after cycle ends at the same value, the time is better spent on a proof.
        promise = 0.5 ** max(self._repeats - _USUAL_REPEATS, 0)
        # And rows that chains seldom mend, such as those of set partitioning, need the LP.
        promise *= min(self._mobility / _FULL_MOBILITY, 1.0) ** 2
        return Bid(NAME, self._weight * max(promise, _LEAST_PROMISE))

    def step(self, seconds: float) -> None:
        if not self._gate.has(load_kernels):
            if self._gate.is_lacking and self._compiles:
                self._gate.compile_next()
            return
        cooling, timer = self._cooling, self.run.budget.part(seconds)
        while timer.remaining > 0:
            before = cooling.work
            next(self._bursts)
            timer.spend(cooling.work - before)
        self._mobility = cooling.mobility
        if improves(cooling.best_value, self.run.incumbent_value):
            self._hand_in()

    @cached_property
    def _plain(self) -> PlainQp:
        return PlainQp(self.model)

    @cached_property
    def _cooling(self) -> CoolingCycles:
        return CoolingCycles(self._plain.model, self.run.rng)

    def _search(self) -> Iterator[None]:
        run, cooling = self.run, self._cooling
        while True:
            assert run.incumbent is not None
            before, longest = run.incumbent_value, min(_CYCLE_SHARE * run.budget.remaining, _LONGEST_CYCLE)
            yield from cooling.cycle(self._plain.project(run.incumbent.x), longest)
            value = cooling.best_value
            if self._is_mixed or improves(value, run.incumbent_value):
                value = self._hand_in()
            if improves(run.incumbent_value, before):
                self._repeats = 0
            elif not improves(before, value):
                self._repeats += 1

    def _hand_in(self) -> float:
        """The walk leaves the continuous values only near their best, so they are refitted."""
        run, x = self.run, self._plain.lift(self._cooling.best)
        refit = run.refit(x, math.inf) if self._is_mixed else None
        solution = run.submit(x if refit is None else refit, NAME)
        return math.inf if solution is None else solution.objective
