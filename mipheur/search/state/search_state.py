"""What the heuristics of one search share."""

import copy
import math
from collections import deque
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mipheur.backends.protocol import LpStatus, Relaxed
from mipheur.core.arrays import Floats, Mask
from mipheur.core.check import is_feasible
from mipheur.core.objective import box_bound, relative_gap, resolution
from mipheur.core.solution import Solution
from mipheur.core.transform import Row, SubMip, movable, sub_mip_of
from mipheur.search.gains import worthwhile_gain
from mipheur.search.lp.root import Guide, RootLp
from mipheur.search.run import Run
from mipheur.search.state.acceptance import Acceptance
from mipheur.search.state.effort import Effort
from mipheur.search.state.exchange import Exchange
from mipheur.search.state.graph import ConstraintGraph
from mipheur.search.state.setup import SetupBandit
from mipheur.search.state.sizes import KnownSizes, Sizes
from mipheur.search.structure.followers import find_followers
from mipheur.search.structure.recovery import RecoveredStructure, recover

# A sub-MIP has at most this many continuous columns, or this many for each integer column if that is more.
_CONTINUOUS_REACH, _CONTINUOUS_PER_INTEGER = 20_000, 4
_REACH_WALK = 6  # steps of the random walk that finds the nearest ones
_REFIT_STEPS = 2  # time, in steps, for the LP that repairs an offered point's continuous columns
_NEAR_MISSES = 3
_FAR = 0.1  # relative gap between the incumbent and the LP
_TELLING_GAP, _UNTELLING = 0.01, 0.1
_USUAL_GAP, _LP_PROMISES = 0.25, (0.4, 3.0)
_SIZES_PAUSE = 2.0  # seconds between a worker's messages with its neighbourhood sizes


class LateDive(NamedTuple):
    """An LP's solution in a dive, once the heavy columns are ``settled``."""

    x: Floats
    reduced_costs: Floats
    settled: Mask


class SearchState:
    """No field is set from outside: each changes through the methods of the object that owns it.

    ``costly_seeds`` is the chance that a walk on the constraint graph starts at a column that is not at its cheapest
    bound. ``is_varied`` asks for randomisation where a heuristic would otherwise do the same in every worker.
    """

    def __init__(self, run: Run, effort: Effort, costly_seeds: float = 0.5, is_varied: bool = False) -> None:
        assert run.model.quadratic is None, "the linear heuristics would ignore it"
        self.run, self.model, self.rng = run, run.model, run.rng
        self.movable = movable(run.model)
        self.costly_seeds, self.is_varied = costly_seeds, is_varied
        self.effort = effort
        self.acceptance = Acceptance(run)
        self.setup = SetupBandit(run.rng, effort)
        self.sizes = Sizes()
        self.lp = RootLp(run)
        self.exchange = Exchange(run)
        self._sizes_sent_at = 0.0
        # Near misses: the latest infeasible points that may be repaired into solutions.
        self.near_misses: deque[Floats] = deque(maxlen=_NEAR_MISSES)
        self.late_dive: deque[LateDive] = deque(maxlen=1)
        self.unrounded: deque[Floats] = deque(maxlen=1)  # the point at which a dive ran out of time
        self._hint: Floats | None = None
        self._fixed_for: tuple[Relaxed | None, Solution | None] = None, None
        self._unfixed = self.movable
        self._box_bound = box_bound(run.model)
        self.take_hint()

    @property
    def incumbent(self) -> Solution | None:
        return self.acceptance.incumbent

    @property
    def value(self) -> float:
        return self.acceptance.value

    @property
    def seconds(self) -> float:
        """The time for one step."""
        return self.effort.seconds

    @property
    def root(self) -> Relaxed:
        return self.lp.solution

    @property
    def lp_value(self) -> float:
        """The root LP's objective. It may be approximate, and so is not a valid bound."""
        return -math.inf if self.root.x is None else min(self.root.objective, self.value)

    @property
    def worthwhile_gain(self) -> float:
        return worthwhile_gain(self.value, max(self.lp_value, self.run.leading_bound))

    @property
    def is_far_from_lp(self) -> bool:
        """Whether the gap to the LP is wide, so that a point built from the LP may beat small changes to the
        incumbent."""
        return self.root.x is not None and relative_gap(self.value, self.lp_value) > _FAR

    @property
    def lp_promise(self) -> float:
        """What more work on the LP is worth: about 1, and more the further the incumbent is from its value.

        A very wide gap is typical of costly slacks, whose duals only an exact LP finds. An LP whose value the column
        bounds alone imply is a poor guide.
        """
        if self.root.x is None or self.incumbent is None:
            return 1.0
        if relative_gap(self.lp_value, self._box_bound) <= _TELLING_GAP:
            return _UNTELLING
        return min(
            max(relative_gap(self.value, self.lp_value) / _USUAL_GAP, _LP_PROMISES[0]), _LP_PROMISES[1]
        )

    @property
    def unfixed(self) -> Mask:
        """The movable columns, less those that their reduced costs fix at the incumbent's value.

        Every worker has the same LP and incumbent, and so the same fixings. They only steer: no proof rests on them.
        """
        root, incumbent = self.root, self.incumbent
        if incumbent is None or root.status is not LpStatus.OPTIMAL:
            return self.movable
        if self._fixed_for[0] is not root or self._fixed_for[1] is not incumbent:
            assert root.x is not None and root.reduced_costs is not None
            room = max(self.value - root.objective, 0.0) + resolution(self.value)
            is_fixed = (np.abs(root.reduced_costs) > room) & (np.abs(incumbent.x - root.x) <= root.precision)
            unfixed = self.movable & ~is_fixed
            self._fixed_for, self._unfixed = (root, incumbent), unfixed if unfixed.any() else self.movable
        return self._unfixed

    @cached_property
    def structure(self) -> RecoveredStructure:
        return recover(self.model)

    @cached_property
    def graph(self) -> ConstraintGraph:
        return ConstraintGraph(self.model)

    def for_descent(self, shaken: Solution, tabu: Row) -> "SearchState":
        """A search from a shaken solution, in short steps. It shares the LP and the neighbourhoods' sizes."""
        descent = copy.copy(self)
        descent.acceptance = Acceptance(self.run, shaken, self.incumbent, tabu)
        descent.effort = Effort(self.effort.least, self.effort.fixed)
        descent.setup = self.setup.with_effort(descent.effort)
        return descent

    def take_hint(self) -> None:
        """Adopt the run's hint, an infeasible start or another worker's near miss, as a near miss."""
        if self.run.hint is not None and self.run.hint is not self._hint:
            self._hint = self.run.hint
            self.near_misses.append(self._hint)

    def trade_shared_info(self) -> None:
        """Adopt what other workers have shared, and now and then send them the neighbourhood sizes."""
        exchange, now = self.exchange, self.run.budget.elapsed
        if guide := exchange.take(Guide):
            self.lp.adopt(guide)
        if parent := exchange.take(Solution):
            self.run.add_to_pool(parent)
        if sizes := exchange.take(KnownSizes):
            self.sizes.adopt(sizes)
        if self.sizes.known and now > self._sizes_sent_at + _SIZES_PAUSE:
            self._sizes_sent_at = now
            exchange.send(self.sizes.known)

    def offer(self, x: Floats, source: str) -> Solution | None:
        """Submit a point to the run. If it is feasible it is returned, and becomes the incumbent unless it is
        worse."""
        if solution := self.run.submit(x, source, refit_seconds=_REFIT_STEPS * self.seconds):
            self.acceptance.consider(solution)
        return solution

    def sub_mip(self, free: Mask, centre: Floats, with_cuts: bool = False) -> SubMip:
        """The sub-MIP of the ``free`` columns, their followers and the continuous columns, or only the nearest of
        those if they are many."""
        model = self.model
        if followers := find_followers(model):
            free = free | followers.of(free)
        continuous = ~model.integer & (model.lower < model.upper)
        reach = max(_CONTINUOUS_REACH, _CONTINUOUS_PER_INTEGER * int(free.sum()))
        if continuous.sum() > reach and not free[self.movable].all():
            nearness = np.where(continuous, self.graph.diffuse(np.flatnonzero(free), _REACH_WALK), -1.0)
            continuous[np.argpartition(-nearness, reach)[reach:]] = False
        return self.closed_sub_mip(free | continuous, centre, with_cuts)

    def closed_sub_mip(self, free: Mask, centre: Floats, with_cuts: bool = False) -> SubMip:
        """The sub-MIP of exactly the ``free`` columns, with the others fixed at ``centre``, under a descent's tabu
        cut.

        ``with_cuts`` adds the root cuts, provided that the incumbent satisfies them.
        """
        model, cut, incumbent = self.lp.model, self.lp.with_cuts, self.incumbent
        if with_cuts and cut and incumbent and is_feasible(cut, incumbent.x):
            model = cut
        sub_mip, tabu = sub_mip_of(model, free, centre), self.acceptance.tabu
        return sub_mip.under(tabu) if tabu else sub_mip

    def local_lp(self, free: Mask, x: Floats) -> Relaxed:
        """The LP with the other columns fixed at ``x``."""
        sub_mip = self.sub_mip(free, x, with_cuts=True)
        if sub_mip.model.num_columns == 0:
            return Relaxed(LpStatus.UNSOLVED)
        local = self.lp.solve_sub_mip(sub_mip.model, self.seconds)
        if local.x is None:
            return local
        reduced_costs = np.full(len(x), np.inf)
        reduced_costs[sub_mip.columns] = local.reduced_costs
        return replace(local, x=sub_mip.lift(local.x), reduced_costs=reduced_costs)
