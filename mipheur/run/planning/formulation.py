"""One ordinary model for all that a run is asked, and the aims to pursue on it, one after another."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Mask
from mipheur.core.levels import Level, levels, on_level
from mipheur.core.model import Model, Sense, times
from mipheur.core.objective import box_bound, granularity
from mipheur.core.tolerance import FEASIBILITY_TOLERANCE
from mipheur.core.transform import Block, with_blocks
from mipheur.reformulations.chain import Reformulation, ReformulationChain
from mipheur.reformulations.changes import ChangeCount, Separation
from mipheur.reformulations.minimisation import Minimisation
from mipheur.reformulations.soft_rows import SoftRows

CHANGES = "changes"

_OUTWEIGHING = 3.0  # a step of a higher aim is worth this many of the dearest column below it
_WIDEST_SPREAD = 1e7


@dataclass(frozen=True, eq=False)
class Aim:
    """A level, in the user's terms. Values outside it are ``factor`` times those, so that lower is better.

    An aim with a ``cap`` is a constraint that the search approaches from outside: all values up to the cap are equally
    good, and a point above it is no solution. That makes a first solution a matter of improving, where heuristics are
    strong, and leaves the nearest miss if there is none.
    """

    name: str
    level: Level
    factor: float = 1.0
    cap: float | None = None

    @property
    def sense(self) -> Sense:
        return "min" if self.factor > 0 else "max"

    def value(self, y: Floats) -> float:
        return self.factor * self.level.value(y[: len(self.level.cost)])

    def limit(self, least: float) -> float:
        """The most that it may be while lower aims are pursued, if the ``least`` is the best value that it has."""
        if self.cap is not None:
            return max(least, self.cap)
        room = abs(self.factor) * self.level.allowance(least / self.factor)
        # Every row has that much room already. More of it would only turn a value of 5 into 5.000001.
        return least + room if room > FEASIBILITY_TOLERANCE else least

    def in_user_terms(self, value: float) -> float | None:
        return value / self.factor + 0.0 if math.isfinite(value) else None

    def on(self, model: Model) -> Model:
        """The model with this aim as its objective."""
        return on_level(model, self.level).replace(sense=self.sense)


@dataclass(frozen=True)
class Formulation:
    """``links`` lead from the user's model to one with the same columns first, whose rows are all hard.

    ``objective`` is the aim whose value a result calls its objective.
    """

    links: tuple[Reformulation, ...]
    aims: tuple[Aim, ...]
    objective: Aim

    @classmethod
    def of(cls, model: Model) -> Self:
        link = _Ordinary(model)
        aims = [_scaled("+".join(level.names) or "objective", level, link.model) for level in link.levels]
        return cls((link,), tuple(aims), aims[0])

    @property
    def model(self) -> Model:
        return self.links[-1].model

    @property
    def objective_level(self) -> int:
        return self.aims.index(self.objective)

    @property
    def chain(self) -> ReformulationChain:
        return ReformulationChain(self.model, *self.links)

    def counting_changes(self, previous: Floats, counted: Mask, cap: int | None, price: float | None) -> Self:
        """With neither a cap nor a price, the fewest changes come before all else."""
        link = self._change_count(previous, counted)
        objective, *lower = self.aims
        if price:
            level, price = objective.level, math.copysign(price, objective.factor)
            cost = _widened(level.cost, link.model) + price * link.level.cost
            level = level._replace(cost=cost, offset=level.offset + price * link.level.offset)
            objective = _scaled(objective.name, level, link.model)
        higher = [Aim(CHANGES, link.level, cap=cap)] if cap is not None or price is None else []
        return replace(
            self, links=(*self.links, link), aims=(*higher, objective, *lower), objective=objective
        )

    def nearest_to(self, previous: Floats, *groups: Mask) -> Self:
        """Its only aims are the fewest changes in each of these groups of columns in turn."""
        nearest = replace(self, aims=())
        for group in groups:
            link = nearest._change_count(previous, group)
            nearest = replace(
                self, links=(*nearest.links, link), aims=(*nearest.aims, Aim(CHANGES, link.level))
            )
        return replace(nearest, objective=nearest.aims[0])

    def apart_from(self, others: Sequence[Floats], counted: Mask, distance: int, worst: float) -> Self:
        """Its solutions are that many changes from each of the ``others``, and have at ``worst`` that objective.

        No row can hold a quadratic objective, so that may be worse, which the caller must check.
        """
        references = [self.chain.project(x) for x in others]
        link = Separation(self.model, references, _widened(counted, self.model), distance)
        caps = [aim for aim in self.aims if aim.cap is not None]
        is_held = math.isfinite(worst) and self.objective.level.quadratic is None
        within = [replace(self.objective, cap=worst)] if is_held else []
        aims = (*caps, *within, Aim("distance", link.level, cap=0.0), *self.aims[len(caps) :])
        return replace(self, links=(*self.links, link), aims=aims)

    def stage_model(self, limits: Sequence[float], weights: Sequence[float]) -> Model:
        """The first aims are held to these limits by rows. The objective is the next, and those by their weights."""
        aim, held = self.aims[len(limits)], self.aims[: len(limits)]
        cost, offset = _widened(aim.level.cost, self.model), aim.level.offset
        for higher, weight in zip(held, weights, strict=True):
            share = weight * higher.factor / aim.factor
            cost, offset = (
                cost + share * _widened(higher.level.cost, self.model),
                offset + share * higher.level.offset,
            )
        assert all(each.level.quadratic is None for each in held), "no row can hold it"
        model = aim.on(self.model).replace(cost=cost, offset=offset)
        if not held:
            return model
        matrix = sparse.csr_array(np.array([aim.factor * _widened(aim.level.cost, model) for aim in held]))
        upper = np.array(limits) - [aim.factor * aim.level.offset for aim in held]
        return with_blocks(model, [Block(matrix, np.full(len(held), -np.inf), upper)])

    def blend(self, is_wanted: Sequence[bool]) -> tuple[float, ...]:
        """Weights for the first aims, by which a step in each that is wanted outweighs one in the aims below.

        An aim gets none if it would spread the costs so far that the solvers go wrong.
        """
        *higher, lowest = (
            aim.factor * _widened(aim.level.cost, self.model) for aim in self.aims[: len(is_wanted) + 1]
        )
        weights = [0.0] * len(higher)
        for level in reversed(np.flatnonzero(is_wanted).tolist()):
            cost = higher[level]
            step = granularity(self.model.replace(cost=cost)) or np.abs(cost[cost != 0]).min(initial=math.inf)
            weight = float(_OUTWEIGHING * np.abs(lowest).max(initial=0.0) / step)
            sizes = np.abs(blended := lowest + weight * cost)
            if sizes.max(initial=0.0) <= _WIDEST_SPREAD * sizes[sizes > 0].min(initial=math.inf):
                weights[level], lowest = weight, blended
        return tuple(weights)

    def box_bound(self, aim: Aim) -> float:
        return abs(aim.factor) * box_bound(_minimised(aim.on(self.model)))

    def _change_count(self, previous: Floats, counted: Mask) -> ChangeCount:
        return ChangeCount(self.model, _widened(previous, self.model), _widened(counted, self.model))


class _Ordinary(SoftRows):
    """The first link. Its model also lacks the names, and the objectives, which are in ``levels``."""

    def __init__(self, original: Model) -> None:
        super().__init__(original)
        names = levels(original)[0].names  # without that of the prices
        highest, *lower = levels(self.model)
        self.levels = (highest._replace(names=names), *lower)
        self.model = self.model.replace(objectives=(), quadratic=None, column_names=None, row_names=None)


def _scaled(name: str, level: Level, model: Model) -> Aim:
    """In the units in which the workers would minimise it, for the same values to count as equal."""
    return Aim(name, level, Minimisation(on_level(model, level)).factor)


def _minimised(model: Model) -> Model:
    return model if model.sense == "min" else model.replace(**times(model, -1.0), sense="min")


def _widened(values: np.ndarray, model: Model) -> np.ndarray:
    return np.pad(values, (0, model.num_columns - len(values)))
