"""``kick``: variable neighbourhood search as a subsolver. It says when to shake, how far, and how long to descend."""

import math
from collections.abc import Callable

from mipheur.core.objective import improves
from mipheur.search.heuristics.lns.neighbourhoods import nonzeros
from mipheur.search.heuristics.lns.step import recombine
from mipheur.search.portfolio.arms import Arm, next_arm
from mipheur.search.portfolio.pace import Pace, closed_share
from mipheur.search.portfolio.scheduler import Scheduler
from mipheur.search.portfolio.shaking import shake
from mipheur.search.state.search_state import SearchState
from mipheur.search.subsolver import Subsolver

# The search has stalled after this many shortest steps, plus this share of the run so far, without a worthwhile gain.
_STALLED_STEPS, _STALLED_SHARE = 12, 0.1
_DESCENT_STEPS = 6  # a descent ends after this many shortest steps without gain
_FIRST_RING, _LAST_RING, _RING_GROWTH = 0.03, 0.4, 1.7  # a shake's radius, as a share of the nonzeros
_SHAKING_STEPS, _MORE_TIME = 2.0, 1.5  # time for a shake, in steps, and its growth after a time-out
_LEAST_RADIUS = 2  # smallest radius of a shake
_MOST_NONZEROS = 500  # the radius is a share of at most this many nonzeros


class ShakeAndDescent(Subsolver):
    """Once the search has stalled, it shakes the incumbent and descends from there, on a search state of its own.

    A descent takes short steps under a tabu cut, by the ``neighbourhoods`` and a ``scheduler`` of its own. Its result
    is recombined with the run's incumbent. The radius of the shakes grows until that brings a gain.
    """

    def __init__(
        self,
        state: SearchState,
        name: str,
        pace: Pace,
        scheduler: Scheduler,
        neighbourhoods: Callable[[SearchState], list[Arm]],
    ) -> None:
        super().__init__(state, name)
        self._pace, self._scheduler, self._neighbourhoods = pace, scheduler, neighbourhoods
        self._ring = _FIRST_RING
        self._shaking_steps = _SHAKING_STEPS
        self._value_to_beat = math.inf
        self._descent: SearchState | None = None
        self._arms: list[Arm] = []
        self._fruitless_seconds = 0.0  # without gain, in the present descent

    @property
    def ready(self) -> bool:
        state = self.state
        patience = _STALLED_STEPS * state.effort.least + _STALLED_SHARE * state.run.budget.elapsed
        return self._descent is not None or (
            state.incumbent is not None and self._pace.stalled_seconds > patience
        )

    def step(self) -> None:
        if (descent := self._descent) is None:
            self._shake()
            return
        before, timer = descent.value, descent.run.budget.part(math.inf)
        if arm := next_arm(self._scheduler, self._arms, descent.seconds, pace=1.0):
            arm.step()
            self._scheduler.charge(arm.name, timer.elapsed)
            self._scheduler.learn(
                arm.name, timer.elapsed, closed_share(before, descent.value, descent.lp_value)
            )
        progress = math.sqrt(max(before - descent.value, 0.0) / descent.worthwhile_gain)
        self._fruitless_seconds = (self._fruitless_seconds + timer.elapsed) * max(1 - progress, 0.0)
        has_won = descent.incumbent is descent.run.incumbent and improves(descent.value, self._value_to_beat)
        if has_won or arm is None or self._fruitless_seconds > _DESCENT_STEPS * descent.seconds:
            self._end_descent(descent)

    def _shake(self) -> None:
        state, timer = self.state, self.state.run.budget.part(math.inf)
        assert state.incumbent is not None
        count = min(int(nonzeros(state, state.incumbent.x).sum()), _MOST_NONZEROS)
        seconds = self._shaking_steps * state.effort.least
        shaken = shake(state, max(_LEAST_RADIUS, round(self._ring * count)), seconds)
        self._ring = self._ring * _RING_GROWTH if self._ring < _LAST_RING else _FIRST_RING
        if shaken is None:
            self._shaking_steps *= _MORE_TIME if timer.elapsed >= seconds else 1.0
        else:
            self._descent = state.for_descent(*shaken)
            self._arms = self._neighbourhoods(self._descent)
            self._value_to_beat, self._fruitless_seconds = state.run.incumbent_value, 0.0

    def _end_descent(self, descent: SearchState) -> None:
        state, end, self._descent = self.state, descent.incumbent, None
        assert end is not None and descent.acceptance.origin is not None
        state.acceptance.follow_incumbent()
        state.exchange.send(end)
        recombine(state, descent.acceptance.origin if state.incumbent is end else end, state.seconds)
        if improves(state.run.incumbent_value, self._value_to_beat):
            self._ring = _FIRST_RING
