"""``cuts``: strengthen the root LP with the solver's cutting planes, so that it guides the other heuristics
better."""

import bisect
import math

from mipheur.backends.protocol import Call, LpStatus
from mipheur.core.objective import relative_gap
from mipheur.search.subsolver import Subsolver

_LEAST_GAP = 0.002  # relative gap between the incumbent and the LP below which cuts are not tried
_FIRST_STEPS = 5  # cuts wait for this many shortest steps, so that easy gains come first
_FAILURES = 3  # and for this many steps without gain
_PAYBACK = 30.0  # seconds that must be left for a stronger LP to repay its cost
_SHARE, _LONGEST = 0.07, 30.0  # time for the rounds: a share of the limit, and at most these seconds
_LEAST_LPS, _LEAST_STEPS = 4, 2  # the rounds last at least this many root LP times, and shortest steps
_TAILING_OFF = 0.1  # stop once the second half of the time so far closed less than this share of the gap
_LEAST_CLOSED = 0.1  # the cuts are kept only if they close this share of the gap
_LIKELY_GAP = 0.04  # cap on the relative gap in both tests, as an early incumbent may be far from optimal


class RootCuts(Subsolver):
    """Runs once. It helps where the plain LP is weak and cuts close much of the gap, as with fixed charges."""

    _is_done = False

    @property
    def ready(self) -> bool:
        state, lp, budget = self.state, self.state.lp, self.state.run.budget
        if self._is_done or state.incumbent is None or lp.solution.status is not LpStatus.OPTIMAL:
            return False
        if budget.remaining < _PAYBACK or lp.with_cuts is not None:
            return False
        is_quick = _LEAST_LPS * lp.seconds < budget.share(_SHARE, _LONGEST)
        is_due = budget.elapsed > _FIRST_STEPS * state.effort.least and state.effort.failures >= _FAILURES
        return is_quick and is_due and relative_gap(state.value, state.lp_value) > _LEAST_GAP

    def step(self) -> None:
        self._is_done = True
        state, run = self.state, self.state.run
        budget = run.budget.part(run.budget.share(_SHARE, _LONGEST))
        least_seconds = max(_LEAST_LPS * state.lp.seconds, _LEAST_STEPS * state.effort.least)
        history = [(0.0, state.lp_value)]

        def gap(bound: float) -> float:
            return min(state.value - bound, _LIKELY_GAP * max(abs(state.value), abs(bound)))

        def tails_off(bound: float) -> bool:
            now, bound = budget.elapsed, max(bound, history[-1][1])
            history.append((now, bound))
            halfway = history[bisect.bisect(history, (now / 2, math.inf)) - 1][1]
            is_slow = bound - halfway < _TAILING_OFF * gap(bound)
            return (now > least_seconds and is_slow) or not run.active

        call = Call(
            seconds=budget.seconds, on_bound=tails_off, on_solution=lambda x: state.offer(x, self.name)
        )
        cuts = run.backend.root_cuts(state.model, call)
        is_telling = history[-1][1] - state.lp_value > _LEAST_CLOSED * gap(state.lp_value)
        if cuts and is_telling and (guide := state.lp.strengthen(cuts, budget.seconds)):
            state.exchange.send(guide)
