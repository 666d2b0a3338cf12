"""What a worker is asked to do."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from mipheur.backends import load_backend
from mipheur.backends.protocol import Call, ImprovingRay, Verdict
from mipheur.core.arrays import Floats
from mipheur.core.budget import Budget
from mipheur.core.model import Model
from mipheur.core.problem import Problem
from mipheur.search.pool import Solution
from mipheur.search.run import News, Run
from mipheur.search.start import complete_start


class Task(NamedTuple):
    """One place in a line-up. ``method`` takes the problem if it has a structure, and else the model.

    ``threads`` is what its solver may use. ``warm_up`` runs while the problem is still being read.
    """

    name: str
    method: Callable[[Any, Run], object]
    threads: int = 1
    warm_up: Callable[[], object] | None = None


class RayFound(NamedTuple):
    """The model has an improving ray. With any solution, that makes it unbounded."""


@dataclass(frozen=True, kw_only=True)
class Job:
    task: Task
    model: Model
    factor: float
    problem: Problem | None
    budget: Budget
    solver: str
    solver_options: Mapping[str, object]
    seed: int
    gap: float
    best: Solution | None = None
    partial_start: Floats | None = None
    hint: Floats | None = None

    def prepare(self, tell: Callable[[News], object]) -> Run:
        backend = load_backend(self.solver, self.task.threads, self.solver_options)
        run = Run(self.model, self.budget, backend, self.seed, self.gap, self.hint, self.factor, tell)
        if self.best is not None:
            run.receive(self.best)
        return run

    def perform(self, run: Run, tell: Callable[[RayFound], object]) -> None:
        try:
            if self.partial_start is not None:
                complete_start(self.model, run, self.partial_start)
            self.task.method(self.problem or self.model, run)
        except ImprovingRay:
            tell(RayFound())
            if run.best is None:
                self._settle_feasibility(run)

    def _settle_feasibility(self, run: Run) -> None:
        outcome = run.solve(self.model.replace(cost=0 * self.model.cost), Call(first=True))
        if outcome.x is not None:
            run.submit(outcome.x, self.task.name)
        elif outcome.verdict is Verdict.INFEASIBLE:
            run.prove_bound(outcome.bound)
