"""``compound``: the compound-move search as a heuristic. It makes short attempts, each with its own settings."""

import math
from typing import TYPE_CHECKING

import numpy as np

from mipheur.core.arrays import Floats
from mipheur.core.check import rounded
from mipheur.core.model import Model
from mipheur.core.objective import cutoff_below, improves
from mipheur.search.heuristics.jump.chain_settings import ChainSettings
from mipheur.search.heuristics.jump.starts import STARTS, cheap_choices, most_permissive
from mipheur.search.structure.definitions import Substitution, without_definitions
from mipheur.search.subsolver import Subsolver

if TYPE_CHECKING:
    from mipheur.search.heuristics.jump.compound_search import CompoundSearch

_ADVANCE_SECONDS = 0.008
# An attempt ends after this many calls without fewer violated rows: with an incumbent, and before the first one. The
# number is scaled by 1, 2, 1, 4, 1, 2, 1, 8, ... from one attempt to the next.
_PATIENCE, _FIRST_PATIENCE = 2, 8
_MOST_PATIENCE = 64  # cap on that scale
_LONGEST_STEP = 3  # good gains extend a step up to this many times its length
_GOOD_GAIN = 0.01  # as a share of the objective value
_ELSEWHERE = 0.35  # without an incumbent, the chance that an attempt starts from a new point
_FROM_LP = 0.1  # with one, the chance that it starts from the rounded LP solution
_WALKS = 3  # without an incumbent, one attempt in this many takes single moves
_AGEING = 1.1  # growth of the favourite settings' score with each attempt, so that others can replace them
_DEMANDS = (3e-4, 0.3)  # range of the share of the gap that an attempt's cutoff asks for


class Compound(Subsolver):
    _search: "CompoundSearch | None" = None
    _attempts = _patience = 0
    _fewest = _fewest_ever = math.inf  # violated rows: in this attempt, and in any
    _aimed_below = math.inf  # the incumbent's value when the cutoff was set
    _demand = 0.0
    _settings = _favourite = ChainSettings()
    _to_beat = math.inf  # fewest violated rows reached with the favourite settings, aged

    def step(self) -> None:
        from mipheur.search.heuristics.jump.compound_search import CompoundSearch

        state, run = self.state, self.state.run
        if (search := self._search) is None:
            form = without_definitions(state.model, run.budget.part(state.effort.full_seconds))
            search = self._search = CompoundSearch(form, state.rng)
        step = state.effort.full_seconds
        limit = run.budget.part(_LONGEST_STEP * step)
        budget = limit.part(state.seconds)
        while budget.remaining > 0 and run.active:
            if self._patience <= 0 or improves(state.value, self._aimed_below):
                self._restart(search)
            budget.spend(_ADVANCE_SECONDS)
            search.advance()
            self._patience -= 1
            if search.violated == 0:
                value = state.value
                self._hand_in(search)
                if state.value < value - _GOOD_GAIN * abs(state.value):
                    budget = limit.part(step)
            elif search.violated < self._fewest:
                self._fewest, self._patience = search.violated, self._full_patience()
                if state.incumbent is None and self._fewest < self._fewest_ever:
                    self._fewest_ever = self._fewest
                    state.near_misses.append(search.point)

    def _restart(self, search: "CompoundSearch") -> None:
        """Begin an attempt, with a random variation of the settings that have done best."""
        state = self.state
        self._to_beat = _AGEING * self._to_beat + 0.2
        if self._fewest <= self._to_beat:
            self._favourite, self._to_beat = self._settings, self._fewest
        self._settings = self._favourite.varied(state.rng) if self._attempts else self._favourite
        self._attempts += 1
        self._patience, self._fewest = self._full_patience(), math.inf
        self._demand = math.exp(state.rng.uniform(*np.log(_DEMANDS)))
        walks = state.incumbent is None and self._attempts % _WALKS == 0
        search.restart(None if walks else self._settings, self._start(), self._cutoff())

    def _start(self) -> Floats | None:
        """The point at which the next attempt starts, or None to continue from the present one."""
        state, rng = self.state, self.state.rng
        if state.incumbent is not None:
            from_lp = state.is_far_from_lp and rng.random() < _FROM_LP
            return self._lp_point() if from_lp else state.incumbent.x
        if self._attempts == 1:
            return (cheap_choices if state.is_varied else most_permissive)(state.model, rng)
        if rng.random() > _ELSEWHERE:
            return None
        others = [self._lp_point(), *list(state.near_misses)[-1:]]
        place = rng.integers(len(others) + len(STARTS))
        return others[place] if place < len(others) else STARTS[place - len(others)](state.model, rng)

    def _lp_point(self) -> Floats | None:
        x = self.state.root.x
        return None if x is None else rounded(self.state.model, x)

    def _cutoff(self) -> float:
        state = self.state
        self._aimed_below = value = state.value
        if state.incumbent is None:
            return math.inf
        gap = min(value - max(state.run.bound, state.lp_value), max(abs(value), 1.0))
        return min(cutoff_below(state.model, value), value - self._demand * gap)

    def _hand_in(self, search: "CompoundSearch") -> None:
        """Offer the feasible point, and after a gain double the share of the gap that the cutoff asks for.

        An LP re-optimises the continuous columns, which local moves leave far from optimal.
        """
        state, value = self.state, self.state.value
        if solution := state.offer(search.point, self.name):
            refitted = state.run.refit(solution.x, state.effort.full_seconds / 2)
            if refitted is not None:
                state.offer(refitted, self.name)
        if state.incumbent is None or not improves(state.value, value):
            self._patience = 0
        elif value < math.inf:
            self._favourite, self._to_beat = self._settings, 0.0
            self._demand = min(2 * self._demand, _DEMANDS[1])
            self._patience, self._fewest = self._full_patience(), math.inf
            search.set_cutoff(state.incumbent.x, self._cutoff())

    def _full_patience(self) -> int:
        patience = _FIRST_PATIENCE if self.state.incumbent is None else _PATIENCE
        return patience * min(self._attempts & -self._attempts, _MOST_PATIENCE)


def load_kernels() -> None:
    from mipheur.search.heuristics.jump.compound_search import CompoundSearch

    CompoundSearch(Substitution.of_nothing(Model([1.0])), np.random.default_rng()).load_kernels()
