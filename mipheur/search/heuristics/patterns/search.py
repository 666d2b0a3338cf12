"""The Python side of ``patterns``."""

import numpy as np

from mipheur.core.arrays import Floats, Indices
from mipheur.core.budget import Budget
from mipheur.search.heuristics.annealing.cycles import Cycles
from mipheur.search.heuristics.annealing.search import AnnealingSearch
from mipheur.search.heuristics.patterns import kernels, market
from mipheur.search.structure.blocks import Blocks
from mipheur.search.structure.counting import NONE
from mipheur.search.structure.decisions import Decisions

_WORK = 1_500_000  # about 10 ms
_SOFT, _STIFF = 0.5, 20.0  # in usual costs


class PatternSearch:
    """In each cycle the prices go from soft, which finds the duals, to stiff, which makes the blocks fit."""

    def __init__(
        self, decisions: Decisions, blocks: Blocks, budget: Budget, rng: np.random.Generator
    ) -> None:
        self._decisions, self._budget, self._columns = decisions, budget, market.Stalls.of(blocks).column
        self._building = market.build(blocks, decisions.model.cost, rng)
        self._market: kernels.Trading | None = None
        self._cycles = Cycles(budget)
        self._evaluator = AnnealingSearch(decisions, budget, rng)
        costs = np.append(np.abs(decisions.model.cost), blocks.price[np.isfinite(blocks.price)])
        self._usual_cost = float(np.quantile(costs[costs > 0], 0.25)) if costs.any() else 1.0
        self.has_given_up = False

    @property
    def is_cold(self) -> bool:
        return self._market is not None and self._cycles.progress >= 1

    @property
    def is_feasible(self) -> bool:
        return self._market is not None and bool(np.isfinite(self._market.progress["value"][0]))

    @property
    def moves(self) -> int:
        return 0 if self._market is None else int(self._market.progress["turn"][0])

    def present_point(self) -> Floats:
        assert self._market is not None
        return self._point(self._market.taken)

    def advance(self, work: int = _WORK) -> Floats | None:
        """Returns the model's point if a new best one was found."""
        if self._market is None:
            self._build()
            return None
        best = self._market.progress["best"][0]
        stiffness = self._usual_cost * _SOFT * (_STIFF / _SOFT) ** min(self._cycles.progress, 1.0)
        kernels.trade(self._market, stiffness, work)
        return self._point(self._market.best_taken) if self._market.progress["best"][0] < best else None

    def reheat(self, start: Floats | None = None, is_gentle: bool = False) -> None:
        """The duals are all that a cycle takes over."""
        self._cycles.begin()

    def _build(self) -> None:
        try:
            self._market = next(self._building)
        except StopIteration:
            self.has_given_up = True
        self._cycles = Cycles(self._budget)
        self._cycles.begin()

    def _point(self, taken: Indices) -> Floats:
        y, columns = np.zeros(self._decisions.model.num_columns), self._columns[taken]
        y[columns[columns != NONE]] = 1.0
        self._evaluator.move_to(self._decisions.lift(y))
        return self._evaluator.present_point()
