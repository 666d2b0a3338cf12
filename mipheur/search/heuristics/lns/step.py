"""One step of large neighbourhood search, with a size that adapts to what the solver can finish."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mipheur.backends.protocol import Call, Outcome
from mipheur.core.arrays import Floats
from mipheur.core.objective import improves
from mipheur.core.solution import Solution
from mipheur.core.transform import SubMip
from mipheur.search.heuristics.cdcl.in_sub_mip import cdcl_sub_mip
from mipheur.search.heuristics.diving.dive import dive_sub_mip
from mipheur.search.heuristics.lns.neighbourhoods import FIRST_COLUMNS, Choose, Region
from mipheur.search.state.search_state import SearchState
from mipheur.search.state.setup import Setup
from mipheur.search.state.sizes import LARGEST
from mipheur.search.sub_mip import solve_sub_mip
from mipheur.search.subsolver import Subsolver

_LARGEST_FIRST_SHARE = 0.2
_DIVE_SIZES = (-2.0, 1.0)  # range of the log-odds drawn after a dive without gain
_MOST_SPLIT_ROUNDS = 4  # so that a long step does not stay with one neighbourhood
_OVERTIME = 1.5  # no further sub-MIP begins after this many times a step's length
_GAP_SHARE = 0.1  # a sub-MIP's relative gap, as a share of the run's


class NeighbourhoodSearch(Subsolver):
    """Solves sub-MIPs from the neighbourhood ``choose``, whenever ``needs`` holds.

    The share to free starts at ``first_share``, or at a guess from the model's size. A step's time is divided among
    ``rounds`` sub-MIPs, or as ``state.setup`` has chosen.
    """

    def __init__(
        self,
        state: SearchState,
        name: str,
        choose: Choose,
        needs: Callable[[SearchState], bool] = lambda state: True,
        first_share: float | None = None,
        rounds: int | None = None,
        size_name: str | None = None,
    ) -> None:
        super().__init__(state, name)
        self._choose, self._needs, self._first_share, self._rounds = choose, needs, first_share, rounds
        self._size_name = size_name or name

    @property
    def ready(self) -> bool:
        return self.state.incumbent is not None and self._needs(self.state)

    def step(self) -> None:
        state, value = self.state, self.state.value
        # A neighbourhood's first step is not left to chance, and a descent takes short steps.
        elapsed = 0.0 if state.acceptance.in_descent else state.run.budget.elapsed
        is_known = self._size_name in state.sizes.known
        setup = state.setup.choose(elapsed, has_cuts=state.lp.with_cuts is not None) if is_known else Setup()
        guess = min(_LARGEST_FIRST_SHARE, FIRST_COLUMNS / max(1, state.unfixed.sum()))
        state.sizes.begin(
            self._size_name,
            state.effort.least,
            self._first_share or guess,
            is_guess=self._first_share is None,
        )
        budget = state.run.budget.part(_OVERTIME * state.seconds)
        used_solver = False
        for _ in range(self._rounds or min(math.ceil(setup.split), _MOST_SPLIT_ROUNDS)):
            if (incumbent := state.incumbent) and state.run.active and budget.remaining > 0:
                used_solver = self._search(incumbent, state.seconds / (self._rounds or setup.split), setup)
        if used_solver:
            state.setup.learn_strength(setup, value - state.value, budget.elapsed)
            if self._rounds is None:
                state.setup.learn_split(setup, value - state.value, budget.elapsed)

    def _search(self, incumbent: Solution, seconds: float, setup: Setup) -> bool:
        """Search one region, and say whether the solver did."""
        state, sizes, name, source = self.state, self.state.sizes, self._size_name, self.name
        size = sizes.log_odds(name, seconds)
        region = self._choose(state, incumbent.x, 1 / (1 + math.exp(-size)))
        timer = state.run.budget.part(math.inf)
        if region.diving:
            dive_sub_mip(state, state.sub_mip(region.free, incumbent.x), source)
            # A dive gives no sign of being too large or too small, so draw a new size until one gains.
            if state.value == incumbent.objective:
                sizes.reset(name, seconds, state.rng.uniform(*_DIVE_SIZES))
            return False
        if region.by_cdcl:
            sizes.reset(name, seconds, min(size, LARGEST))
            exhausted = cdcl_sub_mip(
                state, state.sub_mip(region.free, incumbent.x), incumbent, seconds, source
            )
        else:
            if size > LARGEST:  # nearly every column would be free, so solve the whole model
                region = Region(state.movable)
                sizes.reset(name, seconds, 0.0)
            exhausted = _solve_region(state, incumbent, region, source, seconds, setup).proved
        sizes.learn(name, seconds, timer.elapsed / seconds, exhausted, state.value < incumbent.objective)
        return not region.by_cdcl


def recombine(state: SearchState, other: Solution, seconds: float) -> None:
    """Solve the sub-MIP of the columns in which the incumbent and another solution differ."""
    run, incumbent, timer = state.run, state.incumbent, state.run.budget.part(math.inf)
    if incumbent and run.active and (differs := state.movable & (incumbent.x != other.x)).any():
        incumbent_value = run.incumbent_value
        _solve_region(state, incumbent, Region(differs), "recombine", seconds)
        run.count(
            "recombine", calls=1, seconds=timer.elapsed, gains=int(run.incumbent_value < incumbent_value)
        )


def _solve_region(
    state: SearchState,
    incumbent: Solution,
    region: Region,
    source: str,
    seconds: float,
    setup: Setup = Setup(),
) -> Outcome:
    """Solve a region's sub-MIP. Its bound counts for the run only if nothing was fixed or restricted."""
    run, centre = state.run, incumbent.x if region.centre is None else region.centre
    in_descent = state.acceptance.in_descent
    is_narrowed = region.closed or region.reach or in_descent
    is_whole = bool(region.free[state.movable].all()) and not is_narrowed
    make_sub_mip = state.closed_sub_mip if region.closed else state.sub_mip
    sub_mip = make_sub_mip(region.free, centre, with_cuts=setup.with_cuts and not is_whole)
    here = incumbent.x[sub_mip.columns]

    def is_pointless(bound: float) -> bool:
        """Whether the run is over, or another worker has a solution at least as good as this sub-MIP's bound."""
        is_overtaken = improves(run.leading_value, state.value) and not in_descent
        return (is_overtaken and bound >= run.leading_value) or not run.active

    call = Call(
        seconds=seconds,
        start=here,
        gap=_GAP_SHARE * run.gap,
        emphasis=setup.emphasis,
        proves=is_whole,
        on_bound=is_pointless,
    )
    if not np.array_equal(sub_mip.lift(here), incumbent.x):
        call = replace(call, start=None, better_than=incumbent.objective)
    if region.reach:
        sub_mip = _narrowed(sub_mip, here, region.reach)

    def offer(x: Floats) -> Solution | None:
        return incumbent if np.array_equal(x, incumbent.x) else state.offer(x, source)

    outcome = solve_sub_mip(run, sub_mip, call, offer).outcome
    if is_whole:
        run.conclude(outcome, source)
    return outcome


def _narrowed(sub_mip: SubMip, centre: Floats, reach: int) -> SubMip:
    model = sub_mip.model
    lower, upper = (np.where(model.integer, centre + side * reach, side * np.inf) for side in (-1, 1))
    return sub_mip._replace(
        model=model.replace(lower=np.maximum(model.lower, lower), upper=np.minimum(model.upper, upper))
    )
