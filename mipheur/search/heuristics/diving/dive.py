"""``dive``: which LP to dive in, and for how long."""

import math

import numpy as np

from mipheur.backends.protocol import Relaxation, Relaxed
from mipheur.core.arrays import Floats, Mask
from mipheur.core.budget import Budget
from mipheur.core.check import rounded
from mipheur.core.transform import SubMip, sub_mip_of
from mipheur.search.heuristics.diving.diver import MOST_HEAVY, Diver, heavy_columns
from mipheur.search.lp.first_order import FirstOrderRelaxation
from mipheur.search.state.search_state import LateDive, SearchState
from mipheur.search.structure.switches import find_switches
from mipheur.search.subsolver import LongCall

_EXACT_STEPS, _APPROXIMATE_STEPS = 2.0, 2.5  # time for a dive, in steps, by the kind of LP
_ROOT_LPS = 1.3  # an exact dive gets at least this many times the root LP's time
_NONZEROS_A_STEP = 1e5  # an approximate dive gets an extra step for this many nonzeros
_MOST_EXTRA_STEPS = 5.0
_MORE_TIME = 1.5  # factor on the time after a dive that ran out of it
_EXACT_NOISE, _APPROXIMATE_NOISE, _SUB_MIP_NOISE = 0.2, 0.05, 0.1  # log-normal noise on the order of rounding
_SUB_MIP_STEPS = 1.5  # time for a dive in a sub-MIP, in steps
_SUB_MIP_ROOT = 0.2  # the first LP's share of that time
_FIRST_DIVE = 70.0  # the promise of the first dive in an LP
_AMONG_SITES, _LATER = (
    600.0,
    3.0,
)  # that of the first dive that settles sites, and what each later one divides it by
_UNDER_WAY = 3.0  # the factor on that of a dive that has begun, which gives nothing until it ends
_CORE_WIDTH = 2.0  # a core has so many columns for each row, or for each that the LP uses
_EXACT_CORE_WIDTH = 8.0  # in the exact LP, for each that it uses
_LARGEST_CORE = 0.4  # of the columns
_CEILING = 0.03  # above the LP's value, as a share of it
_CEILING_TIME = 3.0  # factor on the time for a dive under a ceiling


class Dive(LongCall):
    """A dive from the root LP. The first from each LP is deterministic, and later ones are randomised."""

    _dives = 0  # in the present LP
    _last_relaxation: Relaxation | None = None
    _judged_root: Relaxed | None = None
    _sites = _exact_dives = 0
    _was_exact, _patience = False, 1.0

    @property
    def ready(self) -> bool:
        return self.state.root.x is not None

    @property
    def promise(self) -> float:
        is_first = self._last_relaxation is None or (self.state.lp.is_settled and not self._was_exact)
        promise = _FIRST_DIVE * self.state.lp_promise if is_first else 1.0
        if self._has_sites:
            promise = max(promise, _AMONG_SITES * self.state.lp_promise / _LATER**self._exact_dives)
        return promise * _UNDER_WAY if self.in_call else promise

    @property
    def _has_sites(self) -> bool:
        """Whether the exact LP leaves a few heavy columns open, which a dive settles better than any local search."""
        state = self.state
        if state.root is not self._judged_root and state.lp.is_settled and (x := state.root.x) is not None:
            is_open = heavy_columns(state.graph, state.model.integer) & (np.abs(x - x.round()) > 1e-6)
            self._judged_root, self._sites = state.root, int(is_open.sum())
        return 0 < self._sites <= MOST_HEAVY

    def call(self) -> None:
        state = self.state
        relaxation, is_exact = state.lp.relaxation, state.lp.is_settled
        self._dives = self._dives + 1 if relaxation is self._last_relaxation else 1
        if is_exact:
            self._exact_dive()
            self._exact_dives += 1
        else:
            self._offer(self._approximate_dive())
        self._last_relaxation, self._was_exact = relaxation, is_exact

    def _offer(self, x: Floats | None) -> None:
        if x is not None and self.state.offer(x, self.name) is None:
            self.state.near_misses.append(rounded(self.state.model, x))
            self.state.unrounded.append(x)

    def _exact_dive(self) -> None:
        """A column that costs more than the whole LP is a slack. Every second dive backs away from using one."""
        state, lp = self.state, self.state.lp
        seconds = max(_EXACT_STEPS * state.effort.full_seconds, _ROOT_LPS * lp.seconds)
        value = lp.solution.objective
        ceiling = math.inf
        if self._dives % 2 and 0 < value < state.model.cost.max():
            ceiling, seconds = (1 + _CEILING) * value, _CEILING_TIME * seconds
        part, relaxation, root = self._exact_lp()
        if root.x is None:
            return
        diver = Diver(part.model, relaxation, root, state.rng, ceiling)
        x = self._dive(diver, self._budget(seconds), _EXACT_NOISE)
        self._offer(None if x is None else part.lift(x))
        if len(diver.settled):
            state.late_dive.append(self._late_dive(part, diver))

    def _late_dive(self, part: SubMip, diver: Diver) -> LateDive:
        state, late = self.state, diver.late
        assert late.x is not None
        reduced_costs, settled = np.full(len(part.fixed), np.inf), heavy_columns(state.graph, state.movable)
        settled[part.columns] = False  # those outside the core stay as they are too
        reduced_costs[part.columns], settled[part.columns[diver.settled]] = late.reduced_costs, True
        return LateDive(part.lift(late.x), reduced_costs, settled)

    def _exact_lp(self) -> tuple[SubMip, Relaxation, Relaxed]:
        """Every second dive keeps to the core, if that has far fewer rows, as where each flow has a switch."""
        state, lp = self.state, self.state.lp
        assert lp.solution.x is not None
        if self._dives % 2 and (free := self._core(0, _EXACT_CORE_WIDTH)).mean() <= _LARGEST_CORE:
            core = sub_mip_of(lp.model, free, rounded(state.model, lp.solution.x))
            if 0 < core.model.num_rows <= _LARGEST_CORE * lp.model.num_rows:
                relaxation = state.run.backend.relax(core.model)
                return core, relaxation, relaxation.solve(lp.seconds + state.seconds)
        return SubMip.of_all(lp.model, state.model.num_columns), lp.relaxation, lp.solution

    def _approximate_dive(self) -> Floats | None:
        """On a wide model, every second one keeps to the core, whose iterations cost far less."""
        state, lp, step = self.state, self.state.lp, self.state.effort.full_seconds
        if self._dives > 1 or state.is_varied:  # the iterate is at a dive's end, or with another worker
            lp.approximate(step)
        if lp.solution.x is None:
            return None
        extra = min(state.model.num_nonzeros / _NONZEROS_A_STEP, _MOST_EXTRA_STEPS)
        budget = self._budget((_APPROXIMATE_STEPS + extra) * step)
        if (
            self._dives % 2 == 0
            or (free := self._core(state.model.num_rows, _CORE_WIDTH)).mean() > _LARGEST_CORE
        ):
            return self._dive(
                Diver(state.model, lp.relaxation, lp.solution, state.rng), budget, _APPROXIMATE_NOISE
            )
        core = sub_mip_of(state.model, free, rounded(state.model, lp.solution.x))
        diver = _first_order_diver(state, core, _SUB_MIP_ROOT * budget.seconds)
        x = None if diver is None else self._dive(diver, budget.part(math.inf), _APPROXIMATE_NOISE)
        return None if x is None else core.lift(x)

    def _core(self, least: int, width: float) -> Mask:
        """The continuous columns, those that the LP uses, and those of the lowest reduced costs: ``width`` for each
        of the others, or for each of ``least``."""
        model, root = self.state.model, self.state.root
        assert root.x is not None and root.reduced_costs is not None
        free = ~model.integer | (root.x > model.lower + root.precision / 10)
        count = int(width * max(least, free.sum()))
        # A column behind a closed switch looks cheap, since the switch takes its price.
        switches = find_switches(model)
        prices = root.reduced_costs + (switches.flows.T > 0) @ root.reduced_costs[switches.binary].clip(0)
        free[np.argsort(prices)[:count]] = True
        return free

    def _budget(self, seconds: float) -> Budget:
        """Its clock stands still between steps."""
        return Budget(min(self._patience * seconds, self.state.run.budget.remaining), lambda: self.seconds)

    def _dive(self, diver: Diver, budget: Budget, noise: float) -> Floats | None:
        """A dive in the approximate LP gives way to one in the exact LP."""
        state, was_exact = self.state, self.state.lp.is_settled
        noise *= self._dives > 1 or state.is_varied
        x = diver.dive(budget, noise, state.value, lambda: self.poll() or state.lp.is_settled != was_exact)
        self._patience *= _MORE_TIME if budget.remaining == 0 else 1.0
        return x


def dive_sub_mip(state: SearchState, sub_mip: SubMip, source: str) -> None:
    """Dive in a sub-MIP with the first-order LP, and offer the result."""
    budget = state.run.budget.part(_SUB_MIP_STEPS * state.seconds)
    if diver := _first_order_diver(state, sub_mip, _SUB_MIP_ROOT * budget.seconds):
        x = diver.dive(budget.part(math.inf), _SUB_MIP_NOISE, state.value)
        if x is not None:
            state.offer(sub_mip.lift(x), source)


def _first_order_diver(state: SearchState, sub_mip: SubMip, seconds: float) -> Diver | None:
    """``seconds`` are for its first LP."""
    if sub_mip.model.num_columns == 0:
        return None
    relaxation = FirstOrderRelaxation(sub_mip.model, state.run.budget)
    root = relaxation.solve(seconds)
    return None if root.x is None else Diver(sub_mip.model, relaxation, root, state.rng)
