"""One worker's search: the portfolio on the presolved model where that pays, and else on the original."""

import math
from functools import cached_property

import numpy as np

from mipheur.backends.protocol import PRESOLVE_PACE
from mipheur.core.arrays import Floats
from mipheur.core.model import Model
from mipheur.search.methods.exact import exact
from mipheur.search.portfolio.reduced_run import ReducedRun
from mipheur.search.portfolio.table import LnsParameters, Portfolio, Role
from mipheur.search.run import Run
from mipheur.search.state.search_state import movable

_QUICK = 0.15  # seconds of presolve that are never missed
_WORTH_IT = 0.95  # the presolved model's size against the original's


class Searcher:
    def __init__(
        self, model: Model, run: Run, parameters: LnsParameters = LnsParameters(), role: Role = Role()
    ) -> None:
        self._model = model
        self._run = run
        self._parameters = parameters
        self._role = role
        self._presolve_seconds = model.num_nonzeros / PRESOLVE_PACE
        # A user's neighbourhood speaks of the original columns.
        self._may_presolve = parameters.uses("presolve") and not run.neighbourhoods
        self._reduced: tuple[ReducedRun, Portfolio] | None = None
        self._latest: Portfolio | None = None

    @property
    def opens(self) -> bool:
        """Whether the opening has steps left."""
        return self._latest is None or self._latest.opens

    def step(self) -> None:
        if self._may_presolve and self._presolve_is_due():
            self._may_presolve = False
            self._presolve()
        self._latest = self._choose()
        self._latest.step()

    def warm_up(self, seconds: float) -> None:
        """Search until there is a solution, and then for that long or until the gains stop."""
        run = self._run
        while run.active and run.best is None:
            self.step()
        self.improve(seconds)

    def improve(self, seconds: float) -> None:
        """Take steps for that long, or until several in a row gain nothing."""
        run, budget = self._run, self._run.budget.part(seconds)
        while (
            run.active and run.best and budget.remaining > 0 and not (self._latest and self._latest.stalled)
        ):
            self.step()

    @cached_property
    def _original(self) -> Portfolio:
        return Portfolio(self._model, self._run, self._parameters, self._role)

    def _choose(self) -> Portfolio:
        """While the best solution has no counterpart in the presolved model, the two take turns."""
        if self._reduced is None:
            return self._original
        run, portfolio = self._reduced
        if not run.active:
            self._reduced = None
            return self._original
        run.catch_up()
        return self._original if run.is_behind and self._latest is portfolio else portfolio

    def _presolve_is_due(self) -> bool:
        """A slow presolve waits for a first try of ``jump``, and much longer where it is unlikely to find much."""
        budget, seconds = self._run.budget, self._presolve_seconds
        if seconds > 0.15 * budget.remaining:
            return False
        if seconds < _QUICK:
            return True
        if self._has_short_rows:
            return self._latest is not None or "jump" not in self._role.opening
        return not self.opens and budget.elapsed > seconds * (4 if self._run.best is None else 40)

    @cached_property
    def _has_short_rows(self) -> bool:
        """Most of what presolve removes starts from rows of a few entries."""
        return bool(np.mean(np.diff(self._model.matrix.indptr) <= 3) > 0.1)

    def _presolve(self) -> None:
        run, timer = self._run, self._run.budget.part(math.inf)
        seconds = min(0.5 + 2 * self._presolve_seconds, timer.seconds)
        # With no solver beside it, this search is the only source of a proof.
        reduction = run.backend.presolve(self._model, seconds, must_prove=not self._role.solver_beside)
        run.count("presolve", calls=1, seconds=timer.elapsed)
        if reduction is None:
            return
        model = reduction.model
        if movable(model).any() and np.mean(_sizes(model) / _sizes(self._model)) <= _WORTH_IT:
            reduced = ReducedRun(run, reduction)
            self._reduced = reduced, Portfolio(model, reduced, self._parameters, self._role)


def _sizes(model: Model) -> Floats:
    return 1.0 + np.array([model.num_rows, model.num_columns, model.num_nonzeros])


def lns(model: Model, run: Run, parameters: LnsParameters = LnsParameters(), role: Role = Role()) -> None:
    if not movable(model).any():
        exact(model, run)
        return
    searcher = Searcher(model, run, parameters, role)
    while run.active:
        searcher.step()
