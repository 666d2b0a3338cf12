"""Asking the solvers about any model, special constraints included, in such a way that their answers hold."""

import math
from dataclasses import replace
from typing import NamedTuple

from mipheur.backends import load_backend, other_solver
from mipheur.backends.metered import MeteredBackend
from mipheur.backends.protocol import Backend, Call, Outcome, Relaxation, Relaxed, Verdict
from mipheur.backends.refit import cleaned
from mipheur.backends.reformulated import solve_through
from mipheur.backends.setup import SolverSetup
from mipheur.core.arrays import Floats
from mipheur.core.budget import Budget
from mipheur.core.errors import SolverError
from mipheur.core.model import Model
from mipheur.reformulations.minimisation import Minimisation

_INTERIOR_POINT_FROM = 20_000  # nonzeros


class Feasibility(NamedTuple):
    """A proof that there is no solution, a checked solution, or neither."""

    infeasible: bool = False
    x: Floats | None = None


class Oracle:
    def __init__(self, solver: str, budget: Budget) -> None:
        self.solver = solver
        self._budget = budget

    def other(self) -> "Oracle":
        return Oracle(other_solver(self.solver), self._budget)

    def ask(self, model: Model, seconds: float) -> Feasibility:
        """Whether a model with no objective has a solution."""
        timer = self._budget.part(seconds)
        outcome = self.solve(model, Call(seconds=timer.remaining))
        if outcome.x is None:
            return Feasibility(outcome.verdict is Verdict.INFEASIBLE and outcome.bound == math.inf)
        return Feasibility(x=cleaned(self._guarded(model), model, outcome.x, timer.remaining))

    def solve(self, model: Model, call: Call) -> Outcome:
        """For a minimisation whose costs cannot fall without end."""
        form, call = Minimisation(model), replace(call, seconds=min(call.seconds, self._budget.remaining))
        try:
            return solve_through(form, self._guarded(form.model), call)
        except SolverError:
            return Outcome(Verdict.NO_SOLUTION, troubled=True)

    def relax(self, model: Model) -> Relaxation:
        """On risky numbers its answers are only hints."""
        backend = load_backend(self.solver)
        return (MeteredBackend(backend, self._budget) if self._budget.repeatable else backend).relax(model)

    def solve_lp(self, model: Model, budget: Budget) -> Relaxed:
        """On a large elastic LP, which is degenerate, the interior point method is faster than simplex."""
        if model.num_nonzeros >= _INTERIOR_POINT_FROM and not self._budget.repeatable:
            lp = load_backend(self.solver).solve_lp(
                model, lambda work: budget.remaining == 0, interior_point=True
            )
            if lp.x is not None or budget.remaining == 0:
                return lp
        return self.relax(model).solve(budget.remaining)

    def _guarded(self, model: Model) -> Backend:
        return SolverSetup.of(self.solver).for_model(model).open(model, self._budget, _ignore)


def _ignore(warning: str) -> None:
    """A test that the solvers fail on stays undecided, and the explanation as a whole reports that."""
