"""Large neighbourhood search. A sub-MIP has only the products among its own columns."""

import math
from functools import cached_property

import numpy as np

from mipheur.backends.protocol import Call, Emphasis
from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.model import gradient
from mipheur.core.transform import SubMip, movable, sub_mip_of
from mipheur.reformulations.plain_qp import tidied
from mipheur.search.portfolio.scheduler import Bid
from mipheur.search.quadratic.subsolver import QuadraticSubsolver, has_continuous
from mipheur.search.run import Chooser, Run
from mipheur.search.state.graph import ConstraintGraph
from mipheur.search.sub_mip import solve_sub_mip

NAME = "sub-mip"
_WEIGHT, _WEIGHT_IF_MIXED, _USERS_WEIGHT = 0.7, 1.5, 3.0
_FIRST_SIZE, _LEAST_SIZE, _RESIZING = 20.0, 4.0, 1.3  # integer columns
_MOST_CONTINUOUS = 1000
_WALK = 4  # steps of the random walk that finds the nearest of those
_USUAL_SECONDS = 0.3
_STEPS = 3  # that one sub-MIP may take


class SubMipSearch(QuadraticSubsolver):
    """The neighbourhood grows while its sub-MIPs are solved in time. One that holds the whole model may be a proof.

    A user's ``chooser`` takes the place of the built-in choice.
    """

    def __init__(self, run: Run, weight: float, name: str = NAME, chooser: Chooser | None = None) -> None:
        super().__init__(run)
        usual = _WEIGHT_IF_MIXED if has_continuous(run.model) else _WEIGHT
        self._bid = Bid(name, weight * (_USERS_WEIGHT if chooser else usual), _USUAL_SECONDS)
        self._chooser, self._movable, self._size = chooser, movable(run.model), _FIRST_SIZE

    def bid(self) -> Bid | None:
        return self._bid if self.run.incumbent is not None and self._movable.any() else None

    def step(self, seconds: float) -> None:
        run, model, incumbent = self.run, self.model, self.run.incumbent
        assert incumbent is not None
        free = self._with_continuous(self._choose(incumbent.x))
        is_whole = bool((free | (model.lower == model.upper)).all())
        sub_mip = (
            SubMip.of_all(model, len(free)) if is_whole else tidied(sub_mip_of(model, free, incumbent.x))
        )
        call = Call(
            seconds=_STEPS * seconds,
            better_than=incumbent.objective,
            start=incumbent.x[sub_mip.columns],
            gap=run.gap if is_whole else 0.1 * run.gap,
            emphasis=Emphasis.LEAN,
            proves=is_whole,
        )
        solved = solve_sub_mip(run, sub_mip, call, self._bid.name)
        if is_whole:
            run.conclude(solved.outcome, self._bid.name)
        resized = self._size * (_RESIZING if solved.outcome.proved else 1 / _RESIZING)
        self._size = max(min(resized, float(self._movable.sum())), _LEAST_SIZE)

    @cached_property
    def _graph(self) -> ConstraintGraph:
        return ConstraintGraph(self.model)

    def _choose(self, x: Floats) -> Mask:
        rng, size = self.run.rng, math.ceil(self._size)
        if self._chooser is not None:
            return self._chooser(x, min(size / self._movable.sum(), 1.0), rng)
        columns = np.flatnonzero(self._movable)
        ranks = (
            self._by_rows(columns, size) if self.model.num_rows and rng.random() < 0.5 else self._by_slopes(x)
        )
        free = np.zeros(len(x), dtype=bool)
        free[columns[np.lexsort((rng.random(len(columns)), ranks[columns]))[:size]]] = True
        return free

    def _by_rows(self, columns: Indices, size: int) -> Floats:
        """Columns that share rows."""
        return self._graph.grow(self.run.rng.choice(columns, 1), self._movable, size, self.run.rng)

    def _by_slopes(self, x: Floats) -> Floats:
        """As many columns that are in use as idle ones, each with a bias towards those that would gain by changing."""
        is_idle, slopes, ranks = x <= self.model.lower, gradient(self.model, x), np.zeros(len(x))
        for group, sign in ((is_idle & self._movable, 1), (~is_idle & self._movable, -1)):
            order = np.flatnonzero(group)[np.argsort(sign * slopes[group])]
            ranks[order] = (1 + np.arange(len(order))) * self.run.rng.exponential(size=len(order))
        return ranks

    def _with_continuous(self, free: Mask) -> Mask:
        continuous = ~self.model.integer
        if continuous.sum() > _MOST_CONTINUOUS and not free[self._movable].all():
            nearness = np.where(continuous, self._graph.diffuse(np.flatnonzero(free), _WALK), -1.0)
            continuous[np.argpartition(-nearness, _MOST_CONTINUOUS)[_MOST_CONTINUOUS:]] = False
        return free | continuous
