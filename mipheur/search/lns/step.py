"""One step of large neighbourhood search, with a neighbourhood that sizes itself."""

import math
import os
from dataclasses import replace

import numpy as np

from mipheur.backends.protocol import Call, Emphasis, Outcome
from mipheur.core.arrays import Floats
from mipheur.core.model import Model
from mipheur.core.objective import cutoff_below
from mipheur.core.transform import Row, slice_model, with_rows
from mipheur.search.cuts import hamming
from mipheur.search.lns.neighbourhoods import Neighbourhood, Region
from mipheur.search.pool import Solution
from mipheur.search.state import SearchState

_FIRST_COLUMNS = 1500  # however large the model, a first sub-problem has about this many integer columns


class NeighbourhoodSearch:
    def __init__(self, state: SearchState, name: str, neighbourhood: Neighbourhood) -> None:
        self.name = name
        self.share = min(neighbourhood.first_share, _FIRST_COLUMNS / max(1, state.movable.sum()))
        self._state = state
        self._neighbourhood = neighbourhood
        self._calls = 0

    @property
    def ready(self) -> bool:
        return self._state.current is not None and self._neighbourhood.ready(self._state)

    def step(self) -> None:
        state = self._state
        assert state.current is not None
        budget = state.run.budget.part(state.effort)
        if self.share < 1:
            region = self._neighbourhood.choose(state, state.current.x, self.share)
        else:
            region = Region(state.movable)
        value = state.value
        outcome = search_region(state, region, self.name)
        if os.environ.get("DBG"):
            print(f"{state.run.budget.elapsed:6.2f} {self.name:16} share {self.share:.3f} free {region.free.sum():5} t {budget.elapsed:.2f}/{state.effort:.2f} {outcome.verdict.name:12} {state.value:.8g} {'*' if state.value < value else ''}", file=open(os.environ["DBG"], "a"))
        self._resize(outcome.proved, state.value < value, budget.elapsed / state.effort)

    def _resize(self, exhausted: bool, improved: bool, time_used: float) -> None:
        """Aim at sub-problems that the solver only just finishes. The steps shrink as evidence grows."""
        self._calls += 1
        stride = 0.1 + 0.4 / math.sqrt(self._calls)
        if exhausted:
            push = min(1.5, -math.log(max(time_used, 1e-3)) / 2) * (0.5 if improved else 1.0)
        else:
            push = -0.4 if improved else -1.0
        odds = min(self.share, 0.99) / (1 - min(self.share, 0.99)) * math.exp(1.5 * stride * push)
        self.share = 1.0 if odds > 20 and exhausted else odds / (1 + odds)


def search_region(state: SearchState, region: Region, source: str) -> Outcome:
    """Solve the sub-problem for one step's time, handing in each solution as it comes."""
    model, run, current = state.model, state.run, state.current
    centre = region.centre if region.centre is not None or current is None else current.x
    assert centre is not None
    free = region.free | (~model.integer & (model.lower < model.upper))
    part = slice_model(model, free, centre)

    def offer(x: Floats) -> None:
        if state.current is None or not np.array_equal(x, state.current.x[part.columns]):
            state.offer(part.lift(x), source)

    call = Call(seconds=state.effort, gap=run.gap / 10, emphasis=Emphasis.LEAN, on_solution=offer)
    sub_model = part.model
    if current is not None:
        inside = np.array_equal(current.x[~free], centre[~free])
        start = Solution(current.x[part.columns], current.objective)
        call = replace(call, start=start.x if inside else None, better_than=math.inf if inside else current.objective)
        if region.radius is not None:
            sub_model = with_rows(sub_model, [hamming(sub_model, start.x).between(-math.inf, region.radius)])
        if region.proximity:
            sub_model = _proximity_model(sub_model, start, run.bound)
            call = replace(call, start=None, first=True)

    outcome = run.solve(sub_model, call)
    if outcome.x is not None:
        offer(outcome.x)
    if sub_model is part.model and region.free[state.movable].all():
        run.conclude(replace(outcome, x=None if outcome.x is None else part.lift(outcome.x)), source)
    return outcome


def _proximity_model(model: Model, start: Solution, bound: float) -> Model:
    """Minimise the distance from ``start`` over the solutions that close a twentieth of its gap."""
    wanted = 0.05 * min(start.objective - bound, 0.1 * abs(start.objective))
    cutoff = min(cutoff_below(model, start.objective), start.objective - wanted)
    better = with_rows(model, [Row(model.cost, upper=cutoff - model.offset)])
    return better.replace(cost=hamming(model, start.x).coefficients, offset=0.0)
