"""The LP relaxation of the whole model: exact if that is quick enough, and otherwise approximate."""

import math
from typing import NamedTuple

from mipheur.backends.protocol import LpStatus, Relaxation, Relaxed
from mipheur.core.model import Model
from mipheur.core.transform import Block, with_blocks
from mipheur.search.lp.first_order import FirstOrderRelaxation
from mipheur.search.run import Run
from mipheur.search.structure.switches import with_implied_bounds

_APPROXIMATE_ROOT, _APPROXIMATE_SUB_MIP = 0.8, 0.3  # the first-order LP's share of a step's time
_SLOW_PACE = 2e4  # nonzeros a second
_CUT_SLIP = 1e-7  # cuts are relaxed by this times their 1-norm, so that rounding errors reject no solution


class Guide(NamedTuple):
    """A solution of the root LP as workers share it: with the time that an exact one took, and the cuts in that LP."""

    solution: Relaxed
    seconds: float = math.inf
    by_interior_point: bool = False
    cuts: Block | None = None


class RootLp:
    """``solution`` is the strongest that any worker has. ``with_cuts`` is the model with the root cuts added."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self.solution = Relaxed(LpStatus.UNSOLVED)
        self.with_cuts: Model | None = None
        self.seconds, self.by_interior_point = math.inf, False
        self.is_slow = False  # whether simplex has had a step, and has not finished
        self._relaxation: Relaxation | None = None

    @property
    def model(self) -> Model:
        """The one whose LP this is."""
        return with_implied_bounds(self._run.model)

    @property
    def is_settled(self) -> bool:
        return self.solution.status in (LpStatus.OPTIMAL, LpStatus.INFEASIBLE)

    @property
    def expected_seconds(self) -> float:
        """For an exact solve. Until there has been one, it is a cautious guess."""
        return self.seconds if math.isfinite(self.seconds) else self._run.model.num_nonzeros / _SLOW_PACE

    @property
    def relaxation(self) -> Relaxation:
        """The LP in which dives start from the solution."""
        if self._relaxation is None:
            run = self._run
            self._relaxation = (
                run.backend.relax(self.with_cuts or self.model, self.solution.basis)
                if self.is_settled
                else FirstOrderRelaxation(self.model, run.budget)
            )
        return self._relaxation

    def adopt(self, guide: Guide) -> None:
        """Take it if it is stronger: with cuts, or exact, or else the first."""
        is_exact = guide.solution.status is not LpStatus.APPROXIMATE
        if guide.cuts is not None or (not self.is_settled and (is_exact or self.solution.x is None)):
            self.solution, self.seconds, self.by_interior_point, cuts = guide
            self.with_cuts = None if cuts is None else with_blocks(self.model, [cuts])
            self._relaxation = None

    def solve(self, simplex_seconds: float, step_seconds: float) -> None:
        """For a method without a scheduler: by simplex, or else approximately."""
        run, timer = self._run, self._run.budget.part(simplex_seconds)
        solution = run.backend.solve_lp(self.model, lambda _: timer.remaining == 0)
        if solution.status is LpStatus.UNSOLVED:
            self.approximate(step_seconds)
        else:
            run.prove_bound(solution.bound)
            self.adopt(Guide(solution, timer.elapsed))

    def approximate(self, step_seconds: float) -> None:
        """Begin or resume the first-order method."""
        seconds = _APPROXIMATE_ROOT * step_seconds
        self.solution = self.relaxation.solve(min(seconds, self._run.budget.remaining))

    def strengthen(self, cuts: Block, seconds: float) -> Guide | None:
        """Add cuts, if the LP can be solved with them in time."""
        run, slip = self._run, _CUT_SLIP * abs(cuts.matrix).sum(axis=1)
        cuts, timer = Block(cuts.matrix, cuts.lower - slip, cuts.upper + slip), run.budget.part(seconds)
        model = with_blocks(self.model, [cuts])
        solution = run.backend.solve_lp(model, lambda _: timer.remaining == 0, self.by_interior_point)
        if solution.status is not LpStatus.OPTIMAL:
            return None
        self.adopt(guide := Guide(solution, self.seconds, self.by_interior_point, cuts))
        return guide

    def is_quick(self, step_seconds: float) -> bool:
        """Whether simplex can be expected to solve the LPs of a step."""
        return self.solution.status is LpStatus.OPTIMAL and self.seconds < 2 * step_seconds + 0.3

    def solve_sub_mip(self, sub_mip: Model, step_seconds: float) -> Relaxed:
        """Solve a sub-MIP's LP by simplex where that is quick, and otherwise by the first-order method."""
        run = self._run
        if self.is_quick(step_seconds):
            return run.backend.relax(sub_mip).solve(min(step_seconds, run.budget.remaining))
        return FirstOrderRelaxation(sub_mip, run.budget).solve(_APPROXIMATE_SUB_MIP * step_seconds)
