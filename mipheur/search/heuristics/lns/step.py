"""One step of large neighbourhood search, with a neighbourhood that sizes itself."""

import math
from dataclasses import replace

import numpy as np

from mipheur.backends.protocol import Call, Outcome
from mipheur.core.arrays import Floats
from mipheur.core.model import Model
from mipheur.core.objective import cutoff_below
from mipheur.core.solution import Solution
from mipheur.core.transform import Row, slice_model, with_rows
from mipheur.search.distance import hamming
from mipheur.search.heuristics.dive import Diver
from mipheur.search.heuristics.lns.neighbourhoods import (
    FIRST_COLUMNS,
    Neighbourhood,
    Region,
    diffusion,
    related_support,
)
from mipheur.search.lp.first_order import FirstOrderRelaxation
from mipheur.search.state.search_state import SearchState

_WHOLE_MODEL = 7.0  # the size at which a neighbourhood that has stopped growing gives way to the whole model


class NeighbourhoodSearch:
    """``size`` is the logarithm of the odds that a column is free."""

    def __init__(self, state: SearchState, name: str, neighbourhood: Neighbourhood) -> None:
        share = neighbourhood.first_share or min(0.2, FIRST_COLUMNS / max(1, state.movable.sum()))
        self.name = name
        self.size = math.log(share / (1 - share))
        self._state = state
        self._neighbourhood = neighbourhood
        self._calls = 0

    @property
    def ready(self) -> bool:
        return self._state.current is not None and self._neighbourhood.ready(self._state)

    def step(self) -> None:
        rounds = self._neighbourhood.rounds
        for _ in range(rounds):
            self._search(self._state.effort / rounds)
            if not self._state.run.active:
                return

    def _search(self, seconds: float) -> None:
        state = self._state
        assert state.current is not None
        if self._calls == 0 and self._neighbourhood.first_share is None:
            self.size += state.size_lesson
        self._calls += 1
        region = self._neighbourhood.choose(state, state.current.x, 1 / (1 + math.exp(-self.size)))
        value, timer = state.value, state.run.budget.part(math.inf)
        if region.diving:
            dive_region(state, region, self.name)
            if state.value == value:  # a dive is never exhausted, so its size wanders until it pays
                self.size = state.rng.uniform(-2.0, 1.0)
            return
        if self.size > _WHOLE_MODEL:
            region, self.size = Region(state.movable), 0.0
        outcome = search_region(state, region, self.name, seconds)
        self._resize(outcome.proved, state.value < value, timer.elapsed / seconds)

    def _resize(self, exhausted: bool, improved: bool, time_used: float) -> None:
        """Aim at sub-problems that take about half a step. The changes shrink as evidence grows."""
        if exhausted:
            push = min(1.5, 0.1 - math.log(max(time_used, 1e-3)) / 2)
            push *= 0.4 if improved and time_used > 0.15 else 1.0
        else:
            push = (-0.5 if improved else -1.1) * min(max(time_used, 1.0), 3.0)
        self.size = max(-14.0, self.size + push * (0.2 + 0.5 / math.sqrt(self._calls)))
        if self._calls == 1 and self._neighbourhood.first_share is None:
            self._state.size_lesson += 0.3 * push


def search_region(state: SearchState, region: Region, source: str, seconds: float) -> Outcome:
    """Solve the sub-problem for that long, handing in each solution as it comes."""
    run, current = state.run, state.current
    assert current is not None
    centre = current.x if region.centre is None else region.centre
    part = (
        slice_model(state.model, region.free, centre) if region.closed else state.slice(region.free, centre)
    )
    here = Solution(current.x[part.columns], current.objective)

    def offer(x: Floats) -> None:
        if not np.array_equal(x, here.x):
            state.offer(part.lift(x), source)

    sub_model = part.model
    is_whole = region.free[state.movable].all() and not (
        region.closed or region.proximity or region.radius is not None
    )
    call = Call(
        seconds=seconds,
        start=here.x,
        gap=run.gap / 10,
        emphasis=state.emphasis,
        on_solution=offer,
        proves=bool(is_whole),
    )
    if not np.array_equal(part.lift(here.x), current.x):
        call = replace(call, start=None, better_than=current.objective)
    if region.radius is not None:
        sub_model = with_rows(sub_model, [hamming(sub_model, here.x).between(-math.inf, region.radius)])
    if region.proximity:
        sub_model, call = _proximity_model(sub_model, here, run.bound), replace(call, start=None, first=True)

    outcome = run.solve(sub_model, call)
    if outcome.x is not None:
        offer(outcome.x)
    if is_whole:
        run.conclude(replace(outcome, x=None if outcome.x is None else part.lift(outcome.x)), source)
    return outcome


def dive_region(state: SearchState, region: Region, source: str) -> None:
    """Dive in the sub-problem, with an approximate LP."""
    assert state.current is not None
    part = state.slice(region.free, state.current.x)
    if part.model.num_columns == 0:
        return
    budget = state.run.budget.part(1.5 * state.effort)
    relaxation = FirstOrderRelaxation(part.model, state.run.budget)
    root = relaxation.solve(0.2 * budget.seconds)
    if root.x is not None:
        x = Diver(part.model, relaxation, root, state.rng).dive(
            budget.part(math.inf), noise=0.1, cutoff=state.value
        )
        if x is not None:
            state.offer(state.rounded(part.lift(x)), source)


def kick(state: SearchState) -> None:
    """Move to a solution that lacks a few of the current one's nonzeros, even though it is worse."""
    assert state.current is not None
    x, rng = state.current.x, state.rng
    share = min(rng.uniform(0.2, 0.6), 3 * FIRST_COLUMNS / state.movable.sum())
    part = state.slice((related_support if rng.random() < 0.5 else diffusion)(state, x, share).free, x)
    model, here = part.model, x[part.columns]
    used = np.flatnonzero(model.integer & (here > model.lower))
    banned = rng.permutation(used)[: 1 + int(len(used) * rng.uniform(0.0, 0.2))]
    upper = model.upper.copy()
    upper[banned] = here[banned] - 1
    outcome = state.run.solve(
        model.replace(upper=upper),
        Call(seconds=state.effort, gap=1e-3, emphasis=state.emphasis, proves=False),
    )
    if outcome.x is not None:
        state.current = state.run.submit(part.lift(outcome.x), "kick") or state.current


def _proximity_model(model: Model, start: Solution, bound: float) -> Model:
    """Minimise the distance from ``start`` over the solutions that close a part of its gap."""
    wanted = 0.15 * min(start.objective - bound, 0.1 * abs(start.objective))
    cutoff = min(cutoff_below(model, start.objective), start.objective - wanted)
    better = with_rows(model, [Row(model.cost, upper=cutoff - model.offset)])
    return better.replace(cost=hamming(model, start.x).coefficients, offset=0.0)
