"""Running a method on the linear form of a model with SOS, indicator or semi-continuous constraints."""

import math

import numpy as np

from mipheur.backends.protocol import Backend
from mipheur.backends.setup import SolverSetup
from mipheur.core.arrays import Floats
from mipheur.core.check import is_feasible, rounded, snapped
from mipheur.core.objective import attains
from mipheur.core.solution import Solution
from mipheur.core.status import NO_PROOF
from mipheur.core.tolerance import CLEAN_SHARE
from mipheur.reformulations.linear_form import LinearForm
from mipheur.search.methods.exact import exact
from mipheur.search.reformulated_run import ReformulatedRun
from mipheur.search.run import Bounded, Missed, Run, Shared
from mipheur.search.wrappers import Wrapped

_GUESSING_SHARE, _LONGEST_GUESSING = 0.5, 600.0  # of the limit, and in seconds
_LAST_MOMENT = 0.1  # seconds: a solver may stop this long before its limit


def on_linear_form(method: Wrapped, run: Run, solver: SolverSetup, must_prove: bool) -> None:
    """A form with a guessed M proves nothing, so a worker that ``must_prove`` then leaves time for the next wrapper."""
    form = LinearForm(run.model)
    inner = _LinearRun(run, form, solver.for_model(form.model).open(form.model, run.budget, run.warn))
    end = (
        run.budget.share(_GUESSING_SHARE, _LONGEST_GUESSING) if must_prove and not form.is_exact else math.inf
    )
    with inner.until(lambda: end):
        method(inner)


def then_without_guesses(method: Wrapped, run: Run) -> None:
    """After a search with a guessed M, the solver goes on with the special constraints themselves."""
    method(run)
    if run.active and not LinearForm(run.model).is_exact:
        exact(run.model, run)
        if run.active and run.budget.remaining > _LAST_MOMENT:
            run.warn(
                f"{NO_PROOF} columns in SOS, indicator or semi-continuous constraints lack bounds: give them some"
            )


class _LinearRun(ReformulatedRun):
    def __init__(self, outer: Run, form: LinearForm, backend: Backend) -> None:
        super().__init__(outer, form, backend, outer.seed)
        self.lazy = outer.lazy.extended_to(form.model, self._true_point)
        self.neighbourhoods = outer.neighbourhoods
        if (counted := outer.distance_columns) is not None:
            self.distance_columns = np.pad(counted, (0, form.model.num_columns - len(counted)))
        outer.forward = self._follow
        if outer.hint is not None:
            self._follow(Missed(outer.hint))
        if outer.incumbent is not None:
            self._follow(outer.incumbent)

    def _follow(self, shared: Shared) -> None:
        match shared:
            case Solution(x, objective):
                self.receive(Solution(self._link.project(x), objective))
            case Missed(x):
                self.receive(Missed(rounded(self.model, self._link.project(x))))
            case Bounded():
                self.receive(shared)

    def _repaired(self, x: Floats, refit_seconds: float) -> Floats | None:
        """A point can use the tolerances of the big-M rows in a way that the special constraints do not allow."""
        point = super()._repaired(x, refit_seconds)
        if point is None or self._is_clean(point):
            return point
        candidates = (self.refit(point, refit_seconds), point)
        return next((each for each in candidates if each is not None and self._holds(each)), None)

    def _is_clean(self, y: Floats) -> bool:
        keeps_value = attains(self._outer.model.objective(self._true_point(y)), self.model.objective(y))
        return keeps_value and self._holds(y, CLEAN_SHARE)

    def _holds(self, y: Floats, share: float = 1.0) -> bool:
        return is_feasible(self._outer.model, self._true_point(y), share)

    def _true_point(self, y: Floats) -> Floats:
        return snapped(self._outer.model, self._link.lift(y))

    def _hand_in(self, y: Floats, source: str) -> None:
        self._outer.accept(self._true_point(y), source)
