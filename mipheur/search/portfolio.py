"""The heuristics of one search, taking steps in the order that their gains earn them."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from mipheur.backends.protocol import Call, Emphasis
from mipheur.core.errors import unknown_name
from mipheur.core.model import Model
from mipheur.core.objective import improves
from mipheur.core.parameters import parameter
from mipheur.search.dive import Dive
from mipheur.search.exact import exact
from mipheur.search.jump.search import Jump
from mipheur.search.lns.neighbourhoods import NEIGHBOURHOODS
from mipheur.search.lns.step import NeighbourhoodSearch
from mipheur.search.repair import Repair
from mipheur.search.run import Run
from mipheur.search.scheduler import Scheduler
from mipheur.search.state import SearchState

HEURISTICS = (*NEIGHBOURHOODS, "jump", "dive", "repair")

_STALLED_AFTER = 10  # steps without gain


@dataclass(frozen=True)
class LnsParameters:
    step_time: float | None = parameter(
        None, "seconds for one sub-problem; by default it starts short and grows while nothing improves", least=0.001
    )
    without: str = parameter("", f"heuristics to leave out, separated by commas: {', '.join(HEURISTICS)}")

    def __post_init__(self) -> None:
        for name in self.left_out:
            if name not in HEURISTICS:
                raise unknown_name("heuristic", name, HEURISTICS)

    @property
    def left_out(self) -> list[str]:
        return self.without.replace(",", " ").split()


class Heuristic(Protocol):
    name: str

    @property
    def ready(self) -> bool: ...

    def step(self) -> None:
        """Work for about the state's ``effort``, offering it what turns up."""


class Portfolio:
    """It opens with the jump search and a dive, in either order, so that two workers can start with one each."""

    def __init__(
        self,
        model: Model,
        run: Run,
        parameters: LnsParameters = LnsParameters(),
        *,
        dive_first: bool = False,
        solver_beside: bool = False,
        compile_reserve: float = 10.0,
    ) -> None:
        self._run = run
        self._fixed_effort = parameters.step_time
        self._least_effort = parameters.step_time or 0.4 * max(1.0, model.num_nonzeros / 1e6)
        self._state = state = SearchState(model, run, self._least_effort)
        self._scheduler = Scheduler(run.rng)
        self._failures = 0

        jump, dive = Jump(state, compile_reserve), Dive(state)
        everything: list[Heuristic] = [jump, dive, Repair(state)]
        everything += [NeighbourhoodSearch(state, name, kind) for name, kind in NEIGHBOURHOODS.items()]
        self._heuristics = [h for h in everything if h.name not in parameters.left_out]
        self._solver = WholeModel(state)
        self._solver_beside = solver_beside
        openers: list[Heuristic] = [_Root(state), dive, jump] if dive_first else [jump, _Root(state), dive]
        self._opening = [h for h in openers if h.name not in parameters.left_out]

    @property
    def stalled(self) -> bool:
        return self._failures >= _STALLED_AFTER

    def step(self) -> None:
        state = self._state
        state.follow_best()
        heuristic = self._next()
        value, best, timer = state.value, self._run.best_value, self._run.budget.part(math.inf)
        heuristic.step()
        seconds = timer.elapsed
        gained = improves(state.value, value)
        self._run.count(heuristic.name, calls=1, seconds=seconds, gains=int(improves(state.value, best)))
        self._scheduler.learn(heuristic.name, value - state.value if gained and value < math.inf else 0.0, seconds)
        self._failures = 0 if gained else self._failures + 1
        if self._fixed_effort is None:
            state.effort = float(np.clip(state.effort * (0.85 if gained else 1.06), self._least_effort, 60.0))

    def warm_up(self, seconds: float) -> None:
        """Search until there is a solution, and then for that long or until the gains stop."""
        budget = self._run.budget.part(seconds)
        while self._run.active and (self._run.best is None or (budget.remaining > 0 and not self.stalled)):
            self.step()

    def _next(self) -> Heuristic:
        while self._opening:
            if (opener := self._opening.pop(0)).ready:
                return opener
        ready = [heuristic for heuristic in self._heuristics if heuristic.ready]
        if not ready or (self._state.current is None and not self._solver_beside):
            ready.append(self._solver)
        return ready[self._scheduler.choose([heuristic.name for heuristic in ready], self._state.effort)]


class _Root:
    """The LP relaxation: by simplex if that is quick, and otherwise approximately."""

    name = "lp"
    ready = True

    def __init__(self, state: SearchState) -> None:
        self._state = state

    def step(self) -> None:
        state = self._state
        if not state.solve_root(max(0.5, state.run.budget.share(0.02, 20.0))):
            state.estimate_root(state.effort)


class WholeModel:
    """The solver's search for any better solution, with twice the time at each try."""

    name = "solver"
    ready = True

    def __init__(self, state: SearchState) -> None:
        self._state = state
        self._seconds = 2.0

    def step(self) -> None:
        state, run = self._state, self._state.run
        call = Call(seconds=self._seconds, better_than=run.best_value, first=True, emphasis=Emphasis.FEASIBILITY)
        self._seconds *= 2
        run.conclude(run.solve(state.model, call), self.name)


def lns(model: Model, run: Run, parameters: LnsParameters = LnsParameters(), **role: bool | float) -> None:
    if not (model.integer & (model.lower < model.upper)).any():
        exact(model, run)
        return
    portfolio = Portfolio(model, run, parameters, **role)
    while run.active:
        portfolio.step()
