"""Which solution a search works on."""

import math

from mipheur.core.objective import improves
from mipheur.core.solution import Solution
from mipheur.search.run import Run


class Acceptance:
    """``current`` is the run's best solution or one as good, unless a perturbation has led away from that."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._followed = math.inf
        self.current: Solution | None = None

    @property
    def value(self) -> float:
        return math.inf if self.current is None else self.current.objective

    def consider(self, solution: Solution) -> None:
        """Move there if it is no worse."""
        if not improves(self.value, solution.objective):
            self.current = solution

    def force(self, solution: Solution) -> None:
        self.current = solution

    def follow_best(self) -> None:
        """Move to the run's best solution if it is new."""
        if self._run.best_value < self._followed:
            self._followed = self._run.best_value
            self.return_to_best()

    def return_to_best(self) -> None:
        if improves(self._run.best_value, self.value):
            self.current = self._run.best
