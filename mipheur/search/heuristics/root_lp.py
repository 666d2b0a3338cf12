"""The subsolvers that race for the root LP, which guides the dives and several neighbourhoods.

The first exact solution, from any worker, ends the others.
"""

from functools import cached_property

import numpy as np

from mipheur.backends.protocol import LpStatus
from mipheur.core.tolerance import FEASIBILITY_TOLERANCE
from mipheur.numerics.risks import is_risky
from mipheur.numerics.safe_bound import safe_bound
from mipheur.search.lp.root import Guide
from mipheur.search.state.search_state import SearchState
from mipheur.search.subsolver import LongCall, Subsolver

_HOPELESS_PACE = 2e4  # nonzeros for each second of the limit, beyond which an exact LP is not tried
_SMALL = 300_000  # nonzeros: it is tried on any model of this size
_SET_UP_PACE = 2e6  # nonzeros a second, before the first iteration
_LONGEST_PATIENCE = 60.0  # seconds


class Simplex(LongCall):
    """Its promise halves once it has had the share ``patience`` of the limit."""

    interior_point, patience = False, 0.18
    _has_failed = False

    @property
    def ready(self) -> bool:
        return self._is_affordable and not (self._has_failed or self.state.lp.is_settled)

    @property
    def _is_affordable(self) -> bool:
        return self.state.model.num_nonzeros < max(_SMALL, _HOPELESS_PACE * self.state.run.budget.seconds)

    @property
    def promise(self) -> float:
        patience = self.state.run.budget.share(self.patience, _LONGEST_PATIENCE)
        return self.state.lp_promise / (1 + (self.seconds / patience) ** 4)

    @property
    def least_seconds(self) -> float:
        return 0.0 if self.in_call else self.state.model.num_nonzeros / _SET_UP_PACE

    def step(self) -> None:
        super().step()
        self.state.lp.is_slow = not self.state.lp.is_settled

    def call(self) -> None:
        state = self.state
        solution = state.run.backend.solve_lp(state.lp.model, lambda _: self.poll(), self.interior_point)
        if solution.status is LpStatus.UNSOLVED:
            self._has_failed = not self.is_stopped
        else:
            state.run.prove_bound(solution.bound)
            _use(state, Guide(solution, self.seconds, self.interior_point))


class Barrier(Simplex):
    """The interior point method, with crossover to a basis. It joins where simplex is slow."""

    interior_point, patience = True, 0.3

    @property
    def ready(self) -> bool:
        return super().ready and self.state.root.status is LpStatus.APPROXIMATE


class SafeBound(Simplex):
    """On risky numbers neither presolve nor an LP's value counts, and the solver's bound is confirmed only at the end.
    So the original model's LP is solved once more, for a bound that is worked out from its duals."""

    patience = 0.03
    _has_run = False

    @property
    def ready(self) -> bool:
        has_cutoff = self.state.run.incumbent is not None
        return has_cutoff and not self._has_run and self._is_affordable and self._is_risky

    @cached_property
    def _is_risky(self) -> bool:
        return is_risky(self.state.run.model)

    def step(self) -> None:
        LongCall.step(self)

    def call(self) -> None:
        run = self.state.run
        duals, self._has_run = run.backend.solve_lp(run.model, lambda _: self.poll()).duals, True
        if duals is not None:
            run.prove_bound(safe_bound(run.model, duals, run.incumbent_value))


class FirstOrderLp(Subsolver):
    """An approximate solution, which stands in while there is no exact one."""

    _has_run = False

    @property
    def ready(self) -> bool:
        state = self.state
        is_wanted = state.lp.is_slow or state.model.num_nonzeros >= _SMALL
        return is_wanted and not self._has_run and state.root.status is LpStatus.UNSOLVED

    def step(self) -> None:
        state, self._has_run = self.state, True
        state.lp.approximate(state.effort.full_seconds)
        _use(state, Guide(state.root))


def _use(state: SearchState, guide: Guide) -> None:
    state.lp.adopt(guide)
    if (x := guide.solution.x) is not None:
        state.exchange.send(guide)
        if state.run.incumbent is None:
            # Rounding up is enough for most covering and fixed-charge models.
            state.offer(np.where(state.model.integer, np.ceil(x - FEASIBILITY_TOLERANCE), x), "lp")
