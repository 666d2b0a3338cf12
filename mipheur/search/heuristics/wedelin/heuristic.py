"""``wedelin``: first on the whole model, and then on parts of the best solution."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.model import Model
from mipheur.core.objective import improves
from mipheur.search.heuristics.covering.form import covering_form
from mipheur.search.heuristics.wedelin.partitioning import Partitioning
from mipheur.search.state.search_state import SearchState
from mipheur.search.subsolver import Subsolver

_MOST_ROWS, _MOST_NONZEROS = 20_000, 10_000_000
_PART_SECONDS, _PART_PACE = 1e-3, 1e8  # what making a part costs, and the nonzeros for each further second
_PACES = (1.5e-4, 1e-3)  # the range of the push's growth in a sweep
_FREED_SHARES, _MOST_COUNTED = (0.3, 0.8), 150  # a part frees such a share of at most so many chosen columns
_PATIENCE = 150  # parts without a gain before it begins anew
_MULTIPLIER_PACE, _MULTIPLIER_DECAY = 0.01, 0.95
_EAGER, _LEAST_PROMISE = 30.0, 0.2  # its promise at first and after each gain, and after a long time without
_SHORTEST_HOPE, _HOPE = 0.7, 1.0  # seconds without a gain that halve it, and what each second of gaining adds


class Wedelin(Subsolver):
    """The ascent sees the other rows only through multipliers, which rise while its results break them."""

    def __init__(self, state: SearchState, name: str) -> None:
        super().__init__(state, name)
        self._seconds = self._gained_at = 0.0
        self._has_gained = False
        self._chosen: Indices | None = None
        self._value = self._value_at_restart = math.inf

    @property
    def ready(self) -> bool:
        return self._problem is not None

    @property
    def promise(self) -> float:
        hope = _SHORTEST_HOPE + _HOPE * self._gained_at
        return _EAGER / (1 + ((self._seconds - self._gained_at) / hope) ** 4) + _LEAST_PROMISE

    def step(self) -> None:
        state = self.state
        budget = state.run.budget.part(state.effort.full_seconds)
        self._has_gained = False
        while budget.remaining > 0 and state.run.active:
            budget.spend(next(self._work))
        self._seconds += budget.elapsed
        if self._has_gained:
            self._gained_at = self._seconds

    @cached_property
    def _problem(self) -> Partitioning | None:
        model = self.state.model
        is_small = model.num_rows <= _MOST_ROWS and model.num_nonzeros <= _MOST_NONZEROS
        form = covering_form(model) if is_small else None
        return None if form is None else Partitioning.of(form)

    @cached_property
    def _work(self) -> Iterator[float]:
        assert self._problem is not None
        return self._search(self._problem)

    def _search(self, problem: Partitioning) -> Iterator[float]:
        rng, multipliers, idle = self.state.rng, _Multipliers(problem), _PATIENCE
        yield from problem.rank_columns(rng)
        while True:
            if idle >= _PATIENCE:
                self._chosen, self._value, idle = None, math.inf, 0
                self._value_at_restart = self.state.run.incumbent_value
            else:
                self._follow_incumbent(problem)
            kept = self._kept(problem)
            pace = math.exp(rng.uniform(*np.log(_PACES)))
            added = yield from problem.solve(problem.part(kept, multipliers.cost), pace, rng)
            chosen = np.append(kept, added)
            is_chosen = np.bincount(chosen, minlength=len(problem.cost)) > 0
            multipliers.learn(is_chosen)
            is_gain = self._consider(problem.form.point(is_chosen), chosen, problem.fine(is_chosen))
            idle = 0 if is_gain else idle + 1
            yield _PART_SECONDS + problem.matrix.nnz / _PART_PACE

    def _follow_incumbent(self, problem: Partitioning) -> None:
        """After a new beginning, only one that has improved since."""
        incumbent = self.state.run.incumbent
        is_new = incumbent and incumbent.objective < min(self._value, self._value_at_restart)
        if incumbent and (is_new or self._chosen is None):
            self._chosen = np.flatnonzero(incumbent.x[problem.form.columns])
            self._value = incumbent.objective

    def _kept(self, problem: Partitioning) -> Indices:
        rng, chosen = self.state.rng, self._chosen
        if chosen is None or len(chosen) == 0:
            return np.zeros(0, np.int64)
        count = math.ceil(rng.uniform(*_FREED_SHARES) * min(len(chosen), _MOST_COUNTED))
        return chosen[~problem.related(chosen, count, rng)]

    def _consider(self, x: Floats, chosen: Indices, fine: float) -> bool:
        """Whether it is a gain. It also moves to a point of equal value, and through those with uncovered rows."""
        state, value = self.state, self.state.model.objective(x) + fine
        if math.isinf(value) or improves(self._value, value):
            return False
        is_gain, self._chosen, self._value = improves(value, self._value), chosen, value
        if is_gain and fine:
            state.near_misses.append(x)
        elif is_gain:
            is_best = improves(value, state.run.incumbent_value)
            self._has_gained |= state.offer(x, self.name) is not None and is_best
        return is_gain


class _Multipliers:
    def __init__(self, problem: Partitioning) -> None:
        form, rows = problem.form, problem.side_rows
        self._matrix, self._plain_cost = form.matrix[rows], problem.cost
        self._lower, self._upper = form.lower[rows], form.upper[rows]
        self._limits = -form.under.price[rows], form.over.price[rows]
        sizes = abs(self._matrix)
        self._steps = _MULTIPLIER_PACE * ((sizes > 0) @ problem.cost) / sizes.sum(axis=1).clip(1e-9)
        self._values = np.zeros(len(rows))

    @property
    def cost(self) -> Floats:
        return self._plain_cost + self._values @ self._matrix

    def learn(self, is_chosen: Mask) -> None:
        activity = self._matrix @ is_chosen
        breach = 1.0 * (activity > self._upper) - (activity < self._lower)
        values = np.where(breach, self._values + self._steps * breach, _MULTIPLIER_DECAY * self._values)
        self._values = values.clip(*self._limits)


def load_kernels() -> None:
    form = covering_form(Model([1.0], [[1.0]], row_lower=1, row_upper=1, upper=1, integer=True))
    assert form is not None
    list(Partitioning(form, np.ones(1, bool)).rank_columns(np.random.default_rng()))
