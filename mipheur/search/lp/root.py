"""The LP relaxation of the whole model: exact if simplex is quick, and otherwise approximate."""

from mipheur.backends.protocol import LpStatus, Relaxation, Relaxed
from mipheur.core.model import Model
from mipheur.search.lp.first_order import FirstOrderRelaxation
from mipheur.search.run import Run

_SIMPLEX_PACE = 1e6  # nonzeros a second; beyond that simplex would not get through its presolve
_APPROXIMATE_ROOT, _APPROXIMATE_PART = 0.8, 0.3  # of a step's time


class RootLp:
    def __init__(self, run: Run) -> None:
        self._run = run
        self.solution = Relaxed(LpStatus.UNSOLVED)
        self.relaxation: Relaxation | None = None

    def solve(self, simplex_seconds: float, step_seconds: float) -> None:
        run = self._run
        self.solve_exactly(simplex_seconds)
        if self.solution.status is LpStatus.UNSOLVED:
            self.relaxation = FirstOrderRelaxation(run.model, run.budget)
            self.resume(_APPROXIMATE_ROOT * step_seconds)

    def solve_exactly(self, seconds: float) -> None:
        """If simplex does not finish in time, nothing changes."""
        run = self._run
        if run.model.num_nonzeros < _SIMPLEX_PACE * seconds:
            relaxation = run.backend.relax(run.model)
            if (
                solution := relaxation.solve(min(seconds, run.budget.remaining))
            ).status is not LpStatus.UNSOLVED:
                self.relaxation, self.solution = relaxation, solution
                run.prove_bound(solution.bound)

    def resume(self, seconds: float) -> None:
        assert self.relaxation is not None
        self.solution = self.relaxation.solve(min(seconds, self._run.budget.remaining))

    def solve_part(self, part: Model, step_seconds: float) -> Relaxed:
        """The LP of a part of the model, by the method that has served for the whole."""
        run = self._run
        if self.solution.status is LpStatus.OPTIMAL:
            return run.backend.relax(part).solve(min(step_seconds, run.budget.remaining))
        return FirstOrderRelaxation(part, run.budget).solve(_APPROXIMATE_PART * step_seconds)
