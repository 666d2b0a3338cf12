"""A run on the presolved model, which trades solutions with the run on the original."""

from functools import partial

import numpy as np

from mipheur.backends.protocol import Call, Emphasis, Reduction
from mipheur.core.arrays import Floats
from mipheur.core.check import broken_rows
from mipheur.core.objective import attains, improves
from mipheur.core.solution import Solution
from mipheur.core.transform import sub_mip_of
from mipheur.search.reformulated_run import ReformulatedRun
from mipheur.search.run import Run
from mipheur.search.sub_mip import solve_sub_mip

_MAPPING_SECONDS = 0.2  # the time to find a solution's counterpart
_MAPPING_PACE = 1e6  # nonzeros for each further second
_FAILED_LIFTS = 3  # after so many in a row, presolve has used up the tolerances, and its model is given up


class ReducedRun(ReformulatedRun):
    """Finding a solution's counterpart can take a sub-MIP, so it does that only in ``catch_up``."""

    def __init__(self, outer: Run, reduction: Reduction) -> None:
        super().__init__(outer, reduction, outer.backend, int(outer.rng.integers(2**30)))
        self._reduction = reduction
        self._failed_lifts = 0
        self._seen: list[Solution | None] = []
        self._outer_hint: Floats | None = None

    @property
    def lifts(self) -> bool:
        """Whether its solutions still hold in the original."""
        return self._failed_lifts < _FAILED_LIFTS

    @property
    def is_behind(self) -> bool:
        """Whether the original's incumbent has no counterpart here that is as good."""
        outer_value = self._outer.incumbent_value
        return improves(outer_value, self.incumbent_value) and not attains(self.incumbent_value, outer_value)

    def catch_up(self) -> None:
        """Take in what the original's run has found or received."""
        outer = self._outer
        if (hint := outer.hint) is not None and hint is not self._outer_hint:
            self._outer_hint, self.hint = hint, self._reduction.project(hint)
        latest = [outer.last_received, outer.incumbent if self.is_behind else None]
        for solution in latest:
            if solution is not None and all(solution is not seen for seen in self._seen):
                self._seen.append(solution)
                self._take(solution)
        self._seen = latest

    def _take(self, solution: Solution) -> None:
        """Presolve rules out some solutions in favour of others that are as good. The solver can find those."""
        model, x = self.model, self._reduction.project(solution.x)
        broken = broken_rows(model, x)
        seconds = _MAPPING_SECONDS + model.num_nonzeros / _MAPPING_PACE
        adopt = partial(self._adopt, seconds=seconds)
        if len(broken) or improves(solution.objective, model.objective(x)):
            free = self._reduction.merged | ~model.integer
            free[model.matrix[broken].indices] = True
            call = Call(seconds=seconds, start=x[free], emphasis=Emphasis.BARE, proves=False)
            solve_sub_mip(self, sub_mip_of(model, free, x), call, adopt, streams=False)
        else:
            adopt(x)

    def _adopt(self, x: Floats, seconds: float) -> None:
        if (point := self.cleaned(x, seconds)) is not None:
            self.receive(solution := Solution(point, self.model.objective(point)))
            if improves(solution.objective, self._outer.incumbent_value):
                self._hand_in(point, "presolve")

    def _hand_in(self, x: Floats, source: str) -> None:
        point = self._reduction.lift(x)
        solution = self._outer.submit(point, source) if np.isfinite(point).all() else None
        self._failed_lifts = self._failed_lifts + 1 if solution is None else 0
