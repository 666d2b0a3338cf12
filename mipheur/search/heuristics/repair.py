"""A way in when no solution is known: neighbourhood search on the model with penalised slacks."""

import math

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats
from mipheur.core.model import Model
from mipheur.search.heuristics.lns.neighbourhoods import NEIGHBOURHOODS
from mipheur.search.heuristics.lns.step import NeighbourhoodSearch
from mipheur.search.run import Run
from mipheur.search.state.bandit import Scheduler
from mipheur.search.state.search_state import SearchState

_NEIGHBOURHOODS = ("growth", "diffusion", "related-support", "window")
_PATIENCE = 6  # steps without gain before the rows that stay violated get dearer


class Repair:
    name = "repair"

    def __init__(self, state: SearchState) -> None:
        self._state = state
        self._elastic: Elastic | None = None
        self._inner: SearchState | None = None
        self._searches: list[NeighbourhoodSearch] = []
        self._scheduler = Scheduler(state.rng)
        self._failures = 0

    @property
    def ready(self) -> bool:
        return self._state.current is None and len(self._state.near_misses) > 0

    def step(self) -> None:
        """Take one step from the least violated point known."""
        state = self._state
        elastic = self._elastic = self._elastic or Elastic(state.model)
        inner = self._inner
        if inner is None or inner.current is None:
            inner = self._begin(elastic, state.near_misses[-1])
        elif self._failures >= _PATIENCE:
            elastic.raise_penalties(inner.current.x)
            inner = self._begin(elastic, elastic.strip(inner.current.x))
        while state.near_misses:
            inner.offer(elastic.extend(state.rounded(state.near_misses.pop())), self.name)

        violation, timer = inner.value, state.run.budget.part(math.inf)
        if violation > 0:
            search = self._searches[self._scheduler.choose([s.name for s in self._searches], state.effort)]
            search.step()
            self._scheduler.learn(search.name, violation - inner.value, timer.elapsed)
        self._failures = 0 if inner.value < violation else self._failures + 1
        if inner.current is not None:
            state.near_misses.append(elastic.strip(inner.current.x))
            if inner.value < 1e-4:
                state.offer(state.near_misses[-1], self.name)

    def _begin(self, elastic: "Elastic", x: Floats) -> SearchState:
        outer = self._state
        run = Run(elastic.model, outer.run.budget, outer.run.backend, seed=int(outer.rng.integers(2**30)))
        inner = self._inner = SearchState(elastic.model, run, outer.effort)
        inner.costly_seeds = 1.0  # the slacks in use
        inner.offer(elastic.extend(outer.rounded(x)), self.name)
        sizes = {search.name: search.size for search in self._searches}
        self._searches = [NeighbourhoodSearch(inner, name, NEIGHBOURHOODS[name]) for name in _NEIGHBOURHOODS]
        for search in self._searches:
            search.size = sizes.get(search.name, search.size)
        self._failures = 0
        return inner


class Elastic:
    """A model whose rows may be broken at a price, and whose objective is that price."""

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
        slacks = sparse.csr_array(
            (self._signs, (self._rows, np.arange(count))), shape=(model.num_rows, count)
        )
        self.model = Model(
            np.concatenate([np.zeros(model.num_columns), np.ones(count)]),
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
        """Make the slacks that ``x`` uses dearer, so that the violation moves elsewhere."""
        cost = self.model.cost
        self.model = self.model.replace(cost=np.where(x > 1e-6, np.minimum(2 * cost, 1e6), cost))
