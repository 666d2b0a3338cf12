"""``finish``: once a dive has settled the sites, a search does better than rounding on what is left."""

import math

import numpy as np

from mipheur.backends.protocol import Call, Emphasis
from mipheur.core.arrays import Floats, Mask
from mipheur.core.check import rounded
from mipheur.core.objective import improves
from mipheur.core.transform import SubMip, sub_mip_of
from mipheur.numerics.bounds import propagated_box
from mipheur.search.state.search_state import LateDive
from mipheur.search.structure.decisions import recover_decisions
from mipheur.search.sub_mip import solve_sub_mip
from mipheur.search.subsolver import Subsolver

_COLUMNS = 1500  # of the lowest reduced costs, that are freed beside the fractional ones
_STEPS = 3.0  # the time for each of its two searches
_AFTER_FAILURE = 0.1  # the factor on its promise
_GAP = 5e-4
_ADVANCE_SECONDS = 0.01


class Finish(Subsolver):
    """What is left is annealed if it is a set of choices. Then the solver gets the columns that are in doubt."""

    _standing = 1.0

    @property
    def ready(self) -> bool:
        late = self.state.late_dive
        return bool(late) and improves(self.state.model.objective(late[0].x), self.state.value)

    @property
    def promise(self) -> float:
        return self._standing * self.state.lp_promise

    @property
    def least_seconds(self) -> float:
        return _STEPS * self.state.effort.full_seconds

    def step(self) -> None:
        value = self.state.value
        self._finish(self.state.late_dive.pop())
        self._standing = 1.0 if improves(self.state.value, value) else _AFTER_FAILURE * self._standing

    def _finish(self, late: LateDive) -> None:
        state, model = self.state, self.state.lp.model
        centre = rounded(model, late.x)
        lower, upper = np.where(late.settled, centre, [model.lower, model.upper])
        if (box := propagated_box(model.replace(lower=lower, upper=upper), math.inf)) is None:
            return
        is_open = model.integer & (box.lower < box.upper)
        if model.integer.all():
            centre = self._anneal(sub_mip_of(model, is_open, centre), centre)
        rest = sub_mip_of(model, _doubtful(late, centre, is_open) | ~model.integer, centre)
        call = Call(
            seconds=self.least_seconds,
            better_than=state.value,
            gap=_GAP,
            emphasis=Emphasis.LEAN,
            proves=False,
        )
        if rest.model.num_columns:
            solve_sub_mip(state.run, rest, call, lambda x: state.offer(x, self.name))

    def _anneal(self, rest: SubMip, centre: Floats) -> Floats:
        """Its best solution, or else the centre."""
        from mipheur.search.heuristics.annealing.search import AnnealingSearch

        state, best = self.state, None
        if (
            rest.model.num_columns == 0
            or not (decisions := recover_decisions.__wrapped__(rest.model)).determine_model
        ):
            return centre
        budget = state.run.budget.part(self.least_seconds)
        search = AnnealingSearch(decisions, budget, state.rng, centre[rest.columns])
        while budget.remaining > 0 and not search.has_given_up:
            budget.spend(_ADVANCE_SECONDS)
            best = best if (x := search.advance()) is None else x
            if search.is_cold:
                search.reheat(best)
        solution = None if best is None else state.offer(rest.lift(best), self.name)
        return centre if solution is None else solution.x


def _doubtful(late: LateDive, centre: Floats, is_open: Mask) -> Mask:
    free = is_open & (np.abs(centre - late.x) > 1e-6)
    others = np.flatnonzero(is_open & ~free)
    free[others[np.argsort(np.abs(late.reduced_costs[others]))[:_COLUMNS]]] = True
    return free
