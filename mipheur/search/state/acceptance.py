"""Which solution a search works on."""

import math

from mipheur.core.objective import improves
from mipheur.core.solution import Solution
from mipheur.core.transform import Row
from mipheur.search.run import Run


class Acceptance:
    """``incumbent`` is the run's incumbent or a solution as good, except in the descent after a shake.

    There it is the descent's own incumbent, ``origin`` is the solution that was shaken, and ``tabu`` is the cut that
    keeps the descent from returning to it.
    """

    def __init__(
        self,
        run: Run,
        incumbent: Solution | None = None,
        origin: Solution | None = None,
        tabu: Row | None = None,
    ) -> None:
        self._run = run
        self.incumbent, self.origin, self.tabu = incumbent, origin, tabu

    @property
    def value(self) -> float:
        return math.inf if self.incumbent is None else self.incumbent.objective

    @property
    def in_descent(self) -> bool:
        return self.origin is not None

    def consider(self, solution: Solution) -> None:
        """Accept a solution if it is no worse."""
        if not improves(self.value, solution.objective):
            self.incumbent = solution

    def follow_incumbent(self) -> None:
        """Move to the run's incumbent if that is better, except during a descent."""
        if not self.in_descent and improves(self._run.incumbent_value, self.value):
            self.incumbent = self._run.incumbent
