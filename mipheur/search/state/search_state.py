"""What the heuristics of one search share."""

import math
from collections import deque
from functools import cached_property

import numpy as np

from mipheur.backends.protocol import Emphasis, Relaxation, Relaxed, Verdict
from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.model import Model
from mipheur.core.objective import improves
from mipheur.core.solution import Solution
from mipheur.core.transform import Slice, slice_model, with_rows
from mipheur.search.distance import hamming
from mipheur.search.lp.first_order import FirstOrderRelaxation
from mipheur.search.run import Run
from mipheur.search.state.graph import ConstraintGraph

_CONTINUOUS_REACH = 20_000
_SIMPLEX_PACE = 1e6  # nonzeros a second; beyond that simplex would not get through its presolve


def movable(model: Model) -> Mask:
    """The integer columns that their bounds do not fix."""
    return model.integer & (model.lower < model.upper)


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
        # The latest points that are not solutions but may lead to one.
        self.near_misses: deque[Floats] = deque([] if run.hint is None else [run.hint], maxlen=3)
        self.costly_seeds = 0.5  # how often a walk through the graph starts at a column that costs something
        self.movable = movable(model)
        self.emphasis = Emphasis.LEAN
        self.size_lesson = 0.0  # what the neighbourhoods' first steps say about a good first size
        self._followed = math.inf

    @cached_property
    def graph(self) -> ConstraintGraph:
        return ConstraintGraph(self.model)

    @cached_property
    def communities(self) -> Indices:
        return self.graph.communities(self.run.budget.part(self.effort), self.run.seed)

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
        solution = self.run.submit(x, source, refit_seconds=2 * self.effort)
        if solution is not None and not improves(self.value, solution.objective):
            self.current = solution
        return solution

    def solve_root(self, simplex_seconds: float) -> None:
        """Solve the LP relaxation by simplex if that takes no longer, and otherwise approximately."""
        run = self.run
        if self.model.num_nonzeros < _SIMPLEX_PACE * simplex_seconds:
            self.relaxation = run.backend.relax(self.model)
            self.root = self.relaxation.solve(min(simplex_seconds, run.budget.remaining))
        if self.root.verdict is Verdict.NO_SOLUTION:
            self.relaxation = FirstOrderRelaxation(self.model, run.budget)
            self.root = self.relaxation.solve(0.8 * self.effort)
        else:
            run.prove_bound(self.root.bound)

    def slice(self, free: Mask, centre: Floats) -> Slice:
        """The sub-problem in these integer columns and the continuous ones, or in the nearest if those are many."""
        model = self.model
        continuous = ~model.integer & (model.lower < model.upper)
        reach = max(_CONTINUOUS_REACH, 4 * int(free.sum()))
        if continuous.sum() > reach and not free[self.movable].all():
            nearness = np.where(continuous, self.graph.diffuse(np.flatnonzero(free), steps=6), -1.0)
            continuous[np.argpartition(-nearness, reach)[reach:]] = False
        return slice_model(model, free | continuous, centre)

    def local_lp(self, free: Mask, x: Floats, radius: int | None = None) -> Relaxed:
        """The LP with the other columns fixed at ``x``, and within a Hamming radius of it."""
        part = self.slice(free, x)
        model = part.model
        if model.num_columns == 0:
            return Relaxed(Verdict.NO_SOLUTION)
        if radius is not None:
            model = with_rows(model, [hamming(model, x[part.columns]).between(-math.inf, radius)])
        if self.root.verdict is Verdict.OPTIMAL:
            local = self.run.backend.relax(model).solve(min(self.effort, self.run.budget.remaining))
        else:
            local = FirstOrderRelaxation(model, self.run.budget).solve(0.3 * self.effort)
        if local.x is None:
            return local
        reduced_costs = np.full(len(x), np.inf)
        reduced_costs[part.columns] = local.reduced_costs
        return Relaxed(local.verdict, part.lift(local.x), reduced_costs, local.objective)

    def rounded(self, x: Floats) -> Floats:
        return np.clip(np.where(self.model.integer, np.round(x), x), self.model.lower, self.model.upper)
