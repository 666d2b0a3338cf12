"""An augmented Lagrangian search. Agents pack their knapsacks exactly and may clash over tasks; prices move
against the clashes, and a slowly rising pressure ends them.

Moving single tasks cannot fill knapsacks to the brim with cheap pairs, which is what hard instances need.
"""

import math
from typing import NamedTuple

import numpy as np

from mipheur.core.arrays import Indices
from mipheur.core.budget import Budget
from mipheur.jit.primitives import random_state
from mipheur.problems.gap import auction_kernels as kernels
from mipheur.problems.gap.data import GapSearch
from mipheur.problems.gap.knapsack import workspace
from mipheur.problems.gap.prices import Core, Prices, core_of
from mipheur.problems.rounding import rounding_error

_STATES = 1024
_PRICING_STEPS = 150
_PAIRS_A_CALL = 200_000  # about 10 ms
_GIVING_UP = 30.0  # times the pressure at which cycles usually end


class Cycle(NamedTuple):
    assignment: Indices  # tasks that nobody holds have agent -1
    clashed: bool  # it ended with no solution
    seconds: float


class Auction:
    def __init__(self, search: GapSearch, prices: Prices, core: Core) -> None:
        agents, tasks = search.cost.shape
        self._search = search
        self._core = core
        self._capacity_prices = prices
        self._owners = np.repeat(np.arange(agents), np.diff(core.starts))
        self._space = workspace(tasks, _STATES)
        nearest = np.sort(prices.reduced, axis=0)[:3]
        steps = nearest[1:][np.isfinite(nearest[1:])]
        self._scale = float(np.minimum(steps, np.quantile(steps, 0.95)).mean()) if len(steps) else 0.0
        self._scale = self._scale or 1e-3 * float(np.abs(prices.on_tasks).mean()) or 1.0
        self.prices = prices.on_tasks + np.minimum(nearest[min(1, agents - 1)], 2 * self._scale) / 2
        self._market = kernels.Market(
            prices=self.prices.copy(),
            held=np.zeros(len(core.tasks), dtype=bool),
            holders=np.zeros(tasks, np.int64),
            stirred=np.ones(agents, dtype=bool),
            turns=np.arange(agents),
            profits=np.zeros(tasks),
            chosen=np.zeros(tasks, dtype=bool),
            random_state=random_state(search.run.rng),
        )
        self._usual_pressure = 0.3 * self._scale
        self._cycles = 0
        self._slowness = 1.0

    def settle_prices(self, budget: Budget) -> None:
        """Subgradient steps towards the prices with the best Lagrangian bound."""
        prices, shortage = self.prices.copy(), np.zeros(len(self.prices))
        best, direction, progress = -np.inf, np.zeros(len(prices)), 0.0
        while progress < 1:
            budget.spend(5e-8 * len(self._core.tasks))
            if (bound := kernels.relax(self._core, prices, shortage, self._market, self._space)) > best:
                best, self.prices = bound, prices.copy()
            direction = 0.6 * direction + 0.4 * shortage
            prices += 0.3 * self._scale * 0.005**progress * direction
            progress = max(progress + 1 / _PRICING_STEPS, budget.elapsed / max(budget.seconds, 1e-9))
        self._market.prices[:] = self.prices

    def bound(self) -> float:
        """A bound for the whole instance: the core's own would miss the pairs outside it."""
        whole = core_of(self._search, self._capacity_prices, len(self._core.capacities))
        bound = kernels.relax(whole, self.prices, np.zeros(len(self.prices)), self._market, self._space)
        knapsacks = float(self.prices.sum()) - bound
        return bound - rounding_error(float(np.abs(self.prices).sum()) + knapsacks, len(self.prices))

    def cycle(self) -> Cycle:
        """Raise the pressure from almost none until the clashes end.

        Cycles start short and lengthen. Their settings are drawn at random, since instances differ in what suits.
        """
        core, market, run = self._core, self._market, self._search.run
        self._cycles += 1
        if run.rng.random() < 0.3:
            market.prices[:] = self.prices
        pressure = self._usual_pressure * run.rng.uniform(0.1, 0.4)
        growth = 1 + 0.04 / min(self._cycles, 30) ** run.rng.uniform(0.5, 1.0) / self._slowness
        step = 0.03 * 5 ** run.rng.random() * (1 + 1 / self._cycles)
        market.stirred[:] = True
        timer = run.budget.part(math.inf)
        conflicts, rounds = 1, max(1, min(20, _PAIRS_A_CALL // len(core.tasks)))
        while conflicts and pressure < _GIVING_UP * self._usual_pressure and run.active:
            run.budget.spend(5e-8 * rounds * len(core.tasks))
            conflicts, pressure = kernels.trade(core, market, self._space, pressure, growth, step, rounds)
        seconds = timer.elapsed
        self._learn(conflicts, pressure, seconds)
        assignment = np.full(len(self.prices), -1)
        assignment[core.tasks[market.held]] = self._owners[market.held]
        return Cycle(assignment, conflicts > 0, seconds)

    def _learn(self, conflicts: int, pressure: float, seconds: float) -> None:
        """Many clashes at the end call for more pressure. A few that no pressure ends call for more time."""
        if conflicts == 0 or conflicts > len(self.prices) / 20:
            usual = self._usual_pressure * float(np.clip(pressure / self._usual_pressure, 0.5, 2.0)) ** 0.4
            self._usual_pressure = float(np.clip(usual, 1e-3 * self._scale, 1e3 * self._scale))
        if conflicts:
            self._market.prices[:] = self.prices
        affordable = seconds < self._search.run.budget.share(0.02, 10.0)
        self._slowness = 1.5 * self._slowness if conflicts and affordable else max(1.0, self._slowness / 1.2)
