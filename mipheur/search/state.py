"""What the heuristics of one search share."""

import math
from functools import cached_property

import numpy as np

from mipheur.backends.protocol import Relaxation, Relaxed, Verdict
from mipheur.core.arrays import Floats, Mask
from mipheur.core.model import Model
from mipheur.core.objective import improves
from mipheur.search.first_order import FirstOrderRelaxation
from mipheur.search.graph import ConstraintGraph
from mipheur.search.pool import Solution
from mipheur.search.run import Run


class SearchState:
    """``current`` is the solution that the heuristics work on: the best one, unless the search is on an
    excursion from it. ``effort`` is the time for one step, in seconds."""

    def __init__(self, model: Model, run: Run, effort: float) -> None:
        self.model = model
        self.run = run
        self.rng = run.rng
        self.effort = effort
        self.current: Solution | None = None
        self.root = Relaxed(Verdict.NO_SOLUTION)
        self.relaxation: Relaxation | None = None
        self.near_miss: Floats | None = run.hint  # the latest point that is not a solution but may lead to one
        self.movable: Mask = model.integer & (model.lower < model.upper)
        self._followed = math.inf

    @cached_property
    def graph(self) -> ConstraintGraph:
        return ConstraintGraph(self.model)

    @property
    def value(self) -> float:
        return math.inf if self.current is None else self.current.objective

    def follow_best(self) -> None:
        """Move to the run's best solution if it is new."""
        best = self.run.best
        if best is not None and best.objective < self._followed:
            self._followed = best.objective
            if improves(best.objective, self.value):
                self.current = best

    def offer(self, x: Floats, source: str) -> Solution | None:
        """Hand in a point, and move there if it is a solution that is no worse than the current one."""
        solution = self.run.submit(x, source)
        if solution is not None and not improves(self.value, solution.objective):
            self.current = solution
        return solution

    def solve_root(self, seconds: float) -> bool:
        """Try simplex on the LP relaxation, and say whether it finished."""
        self.relaxation = self.run.backend.relax(self.model)
        self.root = self.relaxation.solve(min(seconds, self.run.budget.remaining))
        if self.root.verdict is not Verdict.NO_SOLUTION:
            self.run.prove_bound(self.root.objective)
        return self.root.verdict is not Verdict.NO_SOLUTION

    def estimate_root(self, seconds: float) -> None:
        self.relaxation = FirstOrderRelaxation(self.model)
        self.root = self.relaxation.solve(min(seconds, self.run.budget.remaining))

    def rounded(self, x: Floats) -> Floats:
        return np.clip(np.where(self.model.integer, np.round(x), x), self.model.lower, self.model.upper)
