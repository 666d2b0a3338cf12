"""``repair``: seek a first solution by large neighbourhood search on the model with penalised slacks."""

import math

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats
from mipheur.core.check import rounded
from mipheur.core.entries import Entries
from mipheur.core.model import Model
from mipheur.search.heuristics.lns.neighbourhoods import diffusion, growth, related_support, window
from mipheur.search.heuristics.lns.step import NeighbourhoodSearch
from mipheur.search.run import Run
from mipheur.search.state.bandit import Bandit
from mipheur.search.state.effort import Effort
from mipheur.search.state.search_state import SearchState
from mipheur.search.subsolver import Subsolver

_NEIGHBOURHOODS = (growth, diffusion, related_support, window)
_PATIENCE = 6  # steps without gain before the penalties of the violated rows are doubled
_NEARLY_FEASIBLE = 1e-4
_DEAREST_START = 1e4  # cap on the initial penalties, of which the lowest is at least 1
_HIGHEST_PENALTY = 1e8


class Repair(Subsolver):
    def __init__(self, state: SearchState, name: str) -> None:
        super().__init__(state, name)
        self._elastic: PenaltyModel | None = None
        self._inner: SearchState | None = None
        self._searches: list[NeighbourhoodSearch] = []
        self._bandit = Bandit(state.rng)
        self._failures = 0

    @property
    def ready(self) -> bool:
        return self.state.incumbent is None and len(self.state.near_misses) > 0

    def step(self) -> None:
        """Take one step from the least violated point known."""
        state = self.state
        elastic = self._elastic = self._elastic or PenaltyModel(state.model)
        inner = self._inner
        if inner is None or inner.incumbent is None:
            inner = self._begin(elastic, state.near_misses[-1])
        elif self._failures >= _PATIENCE:
            elastic.raise_penalties(inner.incumbent.x)
            inner = self._begin(elastic, elastic.strip(inner.incumbent.x))
        while state.near_misses:
            inner.offer(elastic.extend(rounded(state.model, state.near_misses.pop())), self.name)

        violation, timer = inner.value, state.run.budget.part(math.inf)
        if violation > 0:
            search = self._searches[self._bandit.choose([s.name for s in self._searches], state.seconds)]
            search.step()
            self._bandit.learn(search.name, violation - inner.value, timer.elapsed)
        self._failures = 0 if inner.value < violation else self._failures + 1
        if inner.incumbent is not None:
            state.near_misses.append(elastic.strip(inner.incumbent.x))
            if inner.value < _NEARLY_FEASIBLE:
                state.offer(state.near_misses[-1], self.name)

    def _begin(self, elastic: "PenaltyModel", x: Floats) -> SearchState:
        outer = self.state
        run = Run(elastic.model, outer.run.budget, outer.run.backend, seed=int(outer.rng.integers(2**30)))
        # Only slacks have costs, so every walk starts at a violated row.
        inner = self._inner = SearchState(run, Effort(outer.seconds), costly_seeds=1.0)
        inner.offer(elastic.extend(rounded(outer.model, x)), self.name)
        if self._searches:
            inner.sizes.adopt(self._searches[0].state.sizes.known)
        self._searches = [NeighbourhoodSearch(inner, kind.__name__, kind) for kind in _NEIGHBOURHOODS]
        self._failures = 0
        return inner


class PenaltyModel:
    """The model with a slack on each side of each row, and the penalties of the slacks as its objective."""

    def __init__(self, model: Model) -> None:
        self._original = model
        short, over = (
            np.flatnonzero(np.isfinite(model.row_lower)),
            np.flatnonzero(np.isfinite(model.row_upper)),
        )
        self._rows = np.concatenate([short, over])
        self._signs = np.repeat([1.0, -1.0], [len(short), len(over)])
        self._limits = np.concatenate([model.row_lower[short], model.row_upper[over]])
        count = len(self._rows)
        # Scale each penalty by the row's largest coefficient, or big-M rows would dominate.
        entries = Entries(model.matrix)
        largest = entries.row_max(entries.sizes, empty=1.0)
        prices = (largest.max(initial=1.0) / largest[self._rows]).clip(max=_DEAREST_START)
        slacks = sparse.csr_array(
            (self._signs, (self._rows, np.arange(count))), shape=(model.num_rows, count)
        )
        self.model = Model(
            np.concatenate([np.zeros(model.num_columns), prices]),
            sparse.hstack([model.matrix, slacks], format="csr"),
            row_lower=model.row_lower,
            row_upper=model.row_upper,
            lower=np.concatenate([model.lower, np.zeros(count)]),
            upper=np.concatenate([model.upper, np.full(count, np.inf)]),
            integer=np.concatenate([model.integer, np.zeros(count, dtype=bool)]),
        )

    def extend(self, x: Floats) -> Floats:
        """A point with the slacks that make it feasible."""
        missing = self._signs * (self._limits - (self._original.matrix @ x)[self._rows])
        return np.concatenate([x, np.where(missing > 1e-9, missing, 0.0)])

    def strip(self, x: Floats) -> Floats:
        return x[: self._original.num_columns]

    def raise_penalties(self, x: Floats) -> None:
        """Double the penalties of the slacks that ``x`` uses, so that the violation moves elsewhere."""
        cost = self.model.cost
        self.model = self.model.replace(cost=np.where(x > 1e-6, np.minimum(2 * cost, _HIGHEST_PENALTY), cost))
