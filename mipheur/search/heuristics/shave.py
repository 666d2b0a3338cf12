"""``shave``: cap the objective just above the bound, and ask the solver for any solution."""

import math
from functools import cached_property

from mipheur.backends.protocol import Call, Emphasis, Verdict
from mipheur.core.objective import granularity, relative_gap
from mipheur.core.transform import Row, SubMip
from mipheur.search.sub_mip import solve_sub_mip
from mipheur.search.subsolver import Subsolver

_WIDE_GAP = 0.5
_SET_UP_PACE = 2e5  # nonzeros a second
_SHARES = (-3.0, -0.5)  # range of log10 of the share of the gap between the bound and the cap
_FIRST_STEPS, _MORE_TIME = 2.0, 1.3  # time for a try, in steps, and its growth after a time-out


class Shave(Subsolver):
    """A tight cap lets presolve fix many columns. If the capped model is infeasible, the cap is a valid bound."""

    _steps = _FIRST_STEPS

    @cached_property
    def _granularity(self) -> float:
        return granularity(self.state.model)

    @property
    def ready(self) -> bool:
        """It suits whole-numbered objectives with a wide gap, such as a timetable's penalties, whose optimum may be
        near the bound."""
        run = self.state.run
        return (
            self._granularity > 0
            and _WIDE_GAP < relative_gap(run.incumbent_value, run.leading_bound) < math.inf
        )

    @property
    def least_seconds(self) -> float:
        return self._steps * self.state.seconds + self.state.model.num_nonzeros / _SET_UP_PACE

    def step(self) -> None:
        state, run, model = self.state, self.state.run, self.state.model
        floor = max(run.leading_bound, state.lp_value)
        share = 10 ** state.rng.uniform(*_SHARES)
        cap = floor + max(share * (run.incumbent_value - floor), self._granularity)
        whole = SubMip.of_all(model.replace(cost=0 * model.cost), model.num_columns)
        capped = whole.with_row(Row(model.cost, upper=cap - model.offset))
        call = Call(seconds=self._steps * state.seconds, first=True, emphasis=Emphasis.FEASIBILITY)
        outcome = solve_sub_mip(run, capped, call, lambda x: state.offer(x, self.name), streams=False).outcome
        if outcome.verdict is Verdict.INFEASIBLE:
            run.prove_bound(min(cap, run.incumbent_value))
        self._steps *= 1.0 if outcome.proved else _MORE_TIME
