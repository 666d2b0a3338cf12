"""``presolve`` as a subsolver, and which form of the model takes the next step."""

from typing import NamedTuple

import numpy as np

from mipheur.backends.protocol import PRESOLVE_PACE
from mipheur.core.arrays import Floats
from mipheur.core.model import Model
from mipheur.core.transform import movable
from mipheur.search.portfolio.reduced_run import ReducedRun
from mipheur.search.run import Run
from mipheur.search.state.search_state import SearchState
from mipheur.search.subsolver import Subsolver

_QUICK, _SLIGHT_SHARE, _LONGEST_SLIGHT = 0.15, 0.01, 10.0  # seconds, of the limit, seconds: it costs little
_MOST_SHARE = 0.15  # of the time left, that presolve may be expected to take
_LATEST = 0.2  # of the limit: then an unlikely presolve would outdate too much, such as the LP
_SHORT_ROW, _MANY_ROWS = 3, 0.1  # most of what presolve removes starts from rows of a few entries
_UNLIKELY, _UNLIKELY_WITHOUT_SOLUTION = 0.001, 0.02  # its promise with few short rows, unless it costs little
_GRACE, _OVERRUN = 0.5, 2  # its time limit is these seconds, plus so many times its expected duration
_WORTH_IT = 0.95  # the presolved model is used only if it is at most this share of the original's size


class LittleRemoved(NamedTuple):
    """Tells the other workers that presolve is not worth their time."""


class Presolving(Subsolver):
    """Each worker that searches the presolved model makes its own, since HiGHS does not hand out the way back.

    A search that ``must_prove`` presolves only where bounds carry back.
    """

    def __init__(self, state: SearchState, name: str, must_prove: bool) -> None:
        super().__init__(state, name)
        run, model = state.run, state.model
        self._must_prove = must_prove
        self._has_short_rows = (
            np.diff(model.matrix.indptr) <= _SHORT_ROW
        ).sum() > _MANY_ROWS * model.num_rows
        # A user's neighbourhoods and lazy constraints refer to the original columns.
        self._is_pending = not run.neighbourhoods and run.knows_all_constraints
        self._reduced: ReducedRun | None = None
        self._latest: Run = run

    @property
    def ready(self) -> bool:
        state = self.state
        # Presolve finds little in a textbook model of orders, and hides the structure that we recognise.
        if self._is_pending and (state.exchange.take(LittleRemoved) is not None or state.structure.is_whole):
            self._is_pending = False
        budget = state.run.budget
        is_late = (
            self.promise < 1 and state.incumbent is not None and budget.elapsed > _LATEST * budget.seconds
        )
        return self._is_pending and not is_late and self.least_seconds <= _MOST_SHARE * budget.remaining

    @property
    def promise(self) -> float:
        slight = max(_QUICK, self.state.run.budget.share(_SLIGHT_SHARE, _LONGEST_SLIGHT))
        if self._has_short_rows or self.least_seconds < slight:
            return 1.0
        return _UNLIKELY if self.state.incumbent else _UNLIKELY_WITHOUT_SOLUTION

    @property
    def least_seconds(self) -> float:
        return self.state.model.num_nonzeros / PRESOLVE_PACE

    def step(self) -> None:
        run, self._is_pending = self.state.run, False
        seconds = min(_GRACE + _OVERRUN * self.least_seconds, run.budget.remaining)
        model = self.state.lp.model  # presolve would hide the switches, and so their implied bounds
        reduction = run.backend.presolve(model, seconds, self._must_prove)
        if reduction is not None and _is_worth_it(reduction.model, model):
            self._reduced = ReducedRun(run, reduction)
        elif reduction is not None or not self._must_prove:
            self.state.exchange.send(LittleRemoved())

    def next_run(self) -> Run:
        """While the incumbent has no counterpart in the presolved model, the two forms take turns."""
        reduced, original = self._reduced, self.state.run
        if reduced and reduced.active and reduced.lifts:
            reduced.catch_up()
            self._latest = original if reduced.is_behind and self._latest is reduced else reduced
        else:
            self._reduced, self._latest = None, original
        return self._latest

    def catch_up(self, run: Run) -> None:
        """The original's run receives other workers' solutions by itself. The presolved model's must fetch them."""
        if self._reduced and run is self._reduced:
            self._reduced.catch_up()


def _is_worth_it(reduced: Model, original: Model) -> bool:
    return bool(movable(reduced).any() and np.mean(_sizes(reduced) / _sizes(original)) <= _WORTH_IT)


def _sizes(model: Model) -> Floats:
    return 1.0 + np.array([model.num_rows, model.num_columns, model.num_nonzeros])
