"""``cover``: the covering search as a subsolver."""

import math
from functools import cached_property
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np

from mipheur.core.arrays import Floats
from mipheur.core.model import Model
from mipheur.core.objective import improves, relative_gap
from mipheur.search.heuristics.covering.form import covering_form
from mipheur.search.lp.first_order import FirstOrderRelaxation
from mipheur.search.state.search_state import SearchState
from mipheur.search.structure.slack_form import SlackForm
from mipheur.search.subsolver import Subsolver

if TYPE_CHECKING:
    from mipheur.search.heuristics.covering.search import CoveringSearch

# Each move reads all the chosen columns, and some hundred others.
_MOST_ROWS, _MOST_NONZEROS, _LONGEST_COLUMNS = 20_000, 3_000_000, 100
_ADVANCE_SECONDS = 0.015
_LP_SECONDS, _LP_PACE = 0.05, 1e6  # the LP's time before each walk, and the nonzeros for each further second
_PATIENCE = 40  # advances without a gain that a walk gets, besides as many as it took until its last gain
_STYLES = ((10.0, 0.03, 0.003), (3.0, 0.003, 0.001), (3.0, 0.01, 0.001), (1.0, 0.005, 0.001))
_EAGER, _LEAST_PROMISE = 30.0, 0.2  # its promise at first and after each gain, and after a long time without
_SHORTEST_HOPE = (
    0.5  # seconds without a gain that halve the promise, if the incumbent is close to the LP's value
)
_HOPE_SHARE, _LONGEST_HOPE = 0.3, 60.0  # of the limit, and in seconds: what is added to them if the gap is 1


class Covering(Subsolver):
    """Each walk starts from an approximate LP of its own, so it need not wait for the exact one."""

    def __init__(self, state: SearchState, name: str) -> None:
        super().__init__(state, name)
        self._styles = cycle(_STYLES[state.is_varied :] + _STYLES[: state.is_varied])
        self._search: CoveringSearch | None = None
        self._best: Floats | None = None  # of this walk
        self._advances = self._gained_at = 0
        self._lp_value = -math.inf
        self._idle_seconds = 0.0

    @property
    def ready(self) -> bool:
        return self._form is not None

    @property
    def promise(self) -> float:
        """A walk gives nothing until its weights have settled, which takes longest where slacks are hard to avoid."""
        if math.isinf(self._lp_value):
            return 1.0  # the jump search is sooner with a first solution
        run = self.state.run
        gap = min(relative_gap(run.incumbent_value, self._lp_value), 1.0)
        hope = _SHORTEST_HOPE + gap * run.budget.share(_HOPE_SHARE, _LONGEST_HOPE)
        return _EAGER / (1 + (self._idle_seconds / hope) ** 4) + _LEAST_PROMISE

    @cached_property
    def _form(self) -> SlackForm | None:
        model = self.state.model
        most_nonzeros = min(_MOST_NONZEROS, _LONGEST_COLUMNS * model.num_columns)
        is_small = model.num_rows <= _MOST_ROWS and model.num_nonzeros <= most_nonzeros
        return covering_form(model) if is_small else None

    @cached_property
    def _lp(self) -> FirstOrderRelaxation:
        return FirstOrderRelaxation(self.state.model, self.state.run.budget)

    def step(self) -> None:
        state, run = self.state, self.state.run
        if (search := self._search or self._begin()) is None:
            return
        budget, value = run.budget.part(state.effort.full_seconds), state.value
        while self._search and budget.remaining > 0 and run.active:
            budget.spend(_ADVANCE_SECONDS)
            self._advance(search)
        self._idle_seconds = 0.0 if improves(state.value, value) else self._idle_seconds + budget.elapsed

    def _advance(self, search: "CoveringSearch") -> None:
        state = self.state
        self._advances += 1
        if (x := search.advance()) is not None:
            self._best, self._gained_at = x, self._advances
            if improves(state.model.objective(x), state.run.incumbent_value):
                state.offer(x, self.name)
        elif self._best is not None and self._advances > 2 * self._gained_at + _PATIENCE:
            state.offer(self._best, self.name)  # as a parent for crossover
            self._search = None

    def _begin(self) -> "CoveringSearch | None":
        from mipheur.search.heuristics.covering.search import CoveringSearch, Style

        state, form = self.state, self._form
        lp = self._lp.solve(_LP_SECONDS + state.model.num_nonzeros / _LP_PACE)
        if form is None or lp.x is None or lp.reduced_costs is None:
            self._form = None
            return None
        self._search = CoveringSearch(form, lp.x, lp.reduced_costs, Style(*next(self._styles)), state.rng)
        self._best, self._advances, self._gained_at, self._lp_value = None, 0, 0, lp.objective
        return self._search


def load_kernels() -> None:
    from mipheur.search.heuristics.covering.search import CoveringSearch, Style

    model = Model([1.0], [[1.0]], row_lower=1, upper=1, integer=True)
    FirstOrderRelaxation(model)
    form = covering_form(model)
    assert form is not None
    CoveringSearch(form, np.ones(1), np.ones(1), Style(*_STYLES[0]), np.random.default_rng()).advance(0)
