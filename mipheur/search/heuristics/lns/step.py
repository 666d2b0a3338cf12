"""One step of large neighbourhood search, with a neighbourhood that sizes itself."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mipheur.backends.protocol import Call, Outcome
from mipheur.core.arrays import Floats
from mipheur.core.solution import Solution
from mipheur.core.transform import Slice, slice_model
from mipheur.search.distance import hamming
from mipheur.search.heuristics.base import Heuristic
from mipheur.search.heuristics.dive import dive_part
from mipheur.search.heuristics.learning.in_part import learn_part
from mipheur.search.heuristics.lns.neighbourhoods import FIRST_COLUMNS, Choose, Region
from mipheur.search.state.search_state import SearchState
from mipheur.search.subproblem import solve_part

_LARGEST_FIRST_SHARE = 0.2
_SMALLEST, _WHOLE_MODEL = -14.0, 7.0  # sizes; beyond the second a neighbourhood gives way to the whole model
_DIVE_SIZES = (-2.0, 1.0)
_LEAST_GROWTH, _MOST_GROWTH = 0.1, 1.5  # after a sub-problem that was solved
_WORTHWHILE, _GROWTH_AFTER_GAIN = 0.15, 0.4  # one that gained in this share of its time grows only this much
_SHRINK_AFTER_GAIN, _SHRINK, _MOST_OVERRUN = 0.5, 1.1, 3.0  # after one that ran out of time
_LASTING_RATE, _EARLY_RATE = 0.2, 0.5  # of such changes; the second fades as evidence grows
_SHARED_RATE = 0.3  # for the first sizes of the other neighbourhoods
_OVERTIME = 1.5  # steps; after that no further round begins
_GAP_SHARE = 0.1  # of the run's gap, for a sub-problem


class NeighbourhoodSearch(Heuristic):
    """``size`` is the logarithm of the odds that a column is free. It starts at ``first_share``, or else by the
    size of the model. The time of a step is shared by ``rounds`` sub-problems."""

    def __init__(
        self,
        state: SearchState,
        name: str,
        choose: Choose,
        needs: Callable[[SearchState], bool] = lambda state: True,
        first_share: float | None = None,
        rounds: int = 1,
    ) -> None:
        super().__init__(state, name)
        share = first_share or min(_LARGEST_FIRST_SHARE, FIRST_COLUMNS / max(1, state.movable.sum()))
        self.size = math.log(share / (1 - share))
        self._choose, self._needs, self._rounds = choose, needs, rounds
        self._sized_by_model = first_share is None
        self._calls = 0

    @property
    def ready(self) -> bool:
        return self.state.current is not None and self._needs(self.state)

    def step(self) -> None:
        budget = self.state.run.budget.part(_OVERTIME * self.state.seconds)
        for _ in range(self._rounds):
            if (current := self.state.current) and self.state.run.active and budget.remaining > 0:
                self._search(current, self.state.seconds / self._rounds)

    def _search(self, current: Solution, seconds: float) -> None:
        state = self.state
        if self._calls == 0 and self._sized_by_model:
            self.size += sum(state.size_corrections)
        self._calls += 1
        region = self._choose(state, current.x, 1 / (1 + math.exp(-self.size)))
        timer = state.run.budget.part(math.inf)
        if region.diving:
            dive_part(state, state.slice(region.free, current.x), self.name)
            if (
                state.value == current.objective
            ):  # a dive is never exhausted, so its size wanders until it pays
                self.size = state.rng.uniform(*_DIVE_SIZES)
            return
        if region.learning:
            exhausted = learn_part(state, state.slice(region.free, current.x), current, seconds, self.name)
            self._resize(exhausted, state.value < current.objective, timer.elapsed / seconds)
            self.size = min(self.size, _WHOLE_MODEL)
            return
        if self.size > _WHOLE_MODEL:
            region, self.size = Region(state.movable), 0.0
        outcome = _solve_region(state, current, region, self.name, seconds)
        self._resize(outcome.proved, state.value < current.objective, timer.elapsed / seconds)

    def _resize(self, exhausted: bool, improved: bool, time_used: float) -> None:
        """Aim at sub-problems that take about half a step."""
        if exhausted:
            push = min(_MOST_GROWTH, _LEAST_GROWTH - math.log(max(time_used, 1e-3)) / 2)
            push *= _GROWTH_AFTER_GAIN if improved and time_used > _WORTHWHILE else 1.0
        else:
            push = -(_SHRINK_AFTER_GAIN if improved else _SHRINK) * min(max(time_used, 1.0), _MOST_OVERRUN)
        self.size = max(_SMALLEST, self.size + push * (_LASTING_RATE + _EARLY_RATE / math.sqrt(self._calls)))
        if self._calls == 1 and self._sized_by_model:
            self.state.size_corrections.append(_SHARED_RATE * push)


def _solve_region(
    state: SearchState, current: Solution, region: Region, source: str, seconds: float
) -> Outcome:
    run, centre = state.run, current.x if region.centre is None else region.centre
    part = (
        slice_model(state.model, region.free, centre) if region.closed else state.slice(region.free, centre)
    )
    here = current.x[part.columns]
    is_whole = bool(region.free[state.movable].all()) and not (region.closed or region.radius or region.reach)
    call = Call(
        seconds=seconds, start=here, gap=_GAP_SHARE * run.gap, emphasis=state.emphasis.chosen, proves=is_whole
    )
    if not np.array_equal(part.lift(here), current.x):
        call = replace(call, start=None, better_than=current.objective)
    if region.radius:
        part = part.with_row(hamming(part.model, here).between(-math.inf, region.radius))
    if region.reach:
        part = _narrowed(part, here, region.reach)

    def offer(x: Floats) -> Solution | None:
        return current if np.array_equal(x, current.x) else state.offer(x, source)

    outcome = solve_part(run, part, call, offer).outcome
    if is_whole:
        run.conclude(outcome, source)
    return outcome


def _narrowed(part: Slice, centre: Floats, reach: int) -> Slice:
    model = part.model
    lower, upper = (np.where(model.integer, centre + side * reach, side * np.inf) for side in (-1, 1))
    return part._replace(
        model=model.replace(lower=np.maximum(model.lower, lower), upper=np.minimum(model.upper, upper))
    )
