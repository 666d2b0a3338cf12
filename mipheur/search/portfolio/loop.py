"""The main loop of a worker's search."""

import math
from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

from mipheur.core.arrays import Floats
from mipheur.core.objective import improves
from mipheur.jit.gate import NOT_CACHED, KernelGate
from mipheur.search.heuristics.lns.step import NeighbourhoodSearch
from mipheur.search.portfolio import table
from mipheur.search.portfolio.arms import Arm, next_arm
from mipheur.search.portfolio.compiling import Compiling
from mipheur.search.portfolio.lending import Lending
from mipheur.search.portfolio.merging import merge
from mipheur.search.portfolio.pace import Pace, closed_share
from mipheur.search.portfolio.presolving import Presolving
from mipheur.search.portfolio.roles import ALONE, Role
from mipheur.search.portfolio.scheduler import Bid, Records, Scheduler
from mipheur.search.portfolio.shake_and_descent import ShakeAndDescent
from mipheur.search.portfolio.solver_tree import SolverTree
from mipheur.search.portfolio.table import Entry, LnsParameters
from mipheur.search.portfolio.tuning import Tuning
from mipheur.search.run import Missed, Run, Trying
from mipheur.search.state.effort import Effort
from mipheur.search.state.search_state import SearchState
from mipheur.search.subsolver import LongCall

_RECORDS_PAUSE = 0.3  # seconds between a worker's messages with its records


class FormSearch(NamedTuple):
    """The search on one form of the model: the original, or the presolved one."""

    state: SearchState
    arms: list[Arm]


class Portfolio:
    """Every subsolver of one worker, under one scheduler."""

    def __init__(self, run: Run, parameters: LnsParameters = LnsParameters(), role: Role = ALONE) -> None:
        self._run, self._parameters, self._role = run, parameters, role
        self._tuning = tuning = Tuning.in_use()
        self._scheduler = Scheduler(tuning)
        self._pace = Pace(run.budget, tuning)
        self._gate = KernelGate(run.budget)
        self._timer = run.budget.part(math.inf)
        self._effort = Effort(
            parameters.step_time or self._shortest_step(), parameters.step_time is not None, tuning.full_step
        )
        self._searches: dict[Run, FormSearch] = {}
        self._original = self._latest = self._begin(run)
        self._presolving = Presolving(self._original.state, "presolve", must_prove=not role.solver_beside)
        tree = partial(
            SolverTree, tuning=tuning, role=role, pace=self._pace, root_lp=lambda: self._latest.state.lp
        )
        self._common_arms = self._arms(
            self._original.state,
            [
                table.EXACT._replace(make=tree),
                table.PRESOLVE._replace(make=lambda *_: self._presolving),
                *table.ON_ORIGINAL,
                table.COMPILE._replace(make=partial(Compiling, gate=self._gate)),
                *[table.LEND._replace(make=partial(Lending, number=role.lender))] * bool(role.lender),
            ],
        )
        self._last_resort = Arm(table.SOLVER, self._original.state, self._gate)
        self._told: Floats | None = None
        self._records_sent_at = 0.0

    def search(self) -> None:
        """Take steps until the run is over."""
        try:
            while self._run.active:
                self.step()
        finally:
            self._stop_form_searches()
            for arm in (*self._common_arms, self._last_resort):
                arm.subsolver.stop()

    def improve(self, seconds: float) -> None:
        """Improve the incumbent for that long, or until several steps in a row gain nothing."""
        run, budget = self._run, self._run.budget.part(seconds)
        while run.active and run.incumbent and budget.remaining > 0 and not self._effort.stalled:
            self.step()

    def step(self, guest: Bid | None = None) -> bool:
        """Give one step to the subsolver whose turn it is. False says that it is the turn of the caller's ``guest``."""
        arms = self._catch_up()
        arm = next_arm(self._scheduler, arms, self._effort.seconds, self._pace.level, guest)
        if arm is None and guest:
            return False
        self._run_arm(arm or self._last_resort)
        return True

    def account(self, name: str, seconds: float, before: float, after: float) -> None:
        """Tell the scheduler of a step that took the incumbent's value from ``before`` to ``after``."""
        self._scheduler.charge(name, seconds)
        if math.isfinite(before):
            after = after if improves(after, before) else before
            self._scheduler.learn(name, seconds, closed_share(before, after, self._bound))

    @property
    def _bound(self) -> float:
        """It steers the search, and may be wrong."""
        return max(self._latest.state.lp_value, self._run.leading_bound)

    def _catch_up(self) -> list[Arm]:
        """Take in what has changed since the last step, and return the arms for the next."""
        run, form = self._run, self._presolving.next_run()
        self._latest = self._searches.get(form) or self._begin(form)
        for state in dict.fromkeys([self._original.state, self._latest.state]):
            state.acceptance.follow_incumbent()
            state.take_hint()
            state.trade_shared_info()
        self._trade_records()
        self._pace.observe(run.incumbent_value, self._bound)
        self._effort.raise_least(self._shortest_step())
        if self._gate.is_lacking:
            run.warn(NOT_CACHED)
        return [*self._common_arms, *self._latest.arms]

    def _run_arm(self, arm: Arm) -> None:
        state, run = arm.state, arm.state.run
        if run.incumbent is None:
            run.send(Trying(arm.name))
        before, value, received = state.incumbent, state.value, run.last_received
        timer = run.budget.part(math.inf)
        arm.step()
        seconds = timer.elapsed

        if run.incumbent is not run.last_received:
            state.acceptance.follow_incumbent()  # some subsolvers hand their solutions straight to the run
        after, gained = state.incumbent, improves(state.value, value)
        run.count(arm.name, calls=1, seconds=seconds, gains=int(gained))
        self.account(arm.name, seconds, value, state.value)
        if arm not in self._common_arms and not isinstance(arm.subsolver, LongCall):
            progress = math.sqrt((value - state.value) / state.worthwhile_gain) if gained else 0.0
            self._effort.learn(progress, seconds, has_solution=after is not None)

        if after is None and state.near_misses and state.near_misses[-1] is not self._told:
            self._told = state.near_misses[-1]
            run.send(Missed(self._told))
        self._presolving.catch_up(run)
        theirs = None if run.last_received is received else run.last_received
        if gained and before and after and theirs and arm not in self._common_arms:
            merge(state, before, after, theirs)

    def _trade_records(self) -> None:
        exchange, scheduler, now = self._original.state.exchange, self._scheduler, self._timer.elapsed
        if (theirs := exchange.take(Records)) is not None:
            scheduler.theirs = theirs
        if scheduler.records and now > self._records_sent_at + _RECORDS_PAUSE:
            self._records_sent_at = now
            exchange.send(scheduler.records)

    def _shortest_step(self) -> float:
        tuning, nonzeros = self._tuning, self._run.model.num_nonzeros
        first = tuning.first_step + tuning.step_for_size * nonzeros
        grown = min(first + tuning.step_growth * self._timer.elapsed, tuning.usual_step)
        return self._role.stride * max(grown, tuning.usual_step * nonzeros / 1e6)

    def _begin(self, run: Run) -> FormSearch:
        """The search on a new form takes over from that on the last, whose long calls have lost their point."""
        self._stop_form_searches()
        state = SearchState(run, self._effort, is_varied=self._role.is_varied)

        def neighbourhoods(descent: SearchState) -> list[Arm]:
            """Only they obey a tabu cut."""
            arms = [*self._arms(descent, table.HEURISTICS), *self._users_arms(descent)]
            return [arm for arm in arms if isinstance(arm.subsolver, NeighbourhoodSearch)]

        shaking = partial(
            ShakeAndDescent, pace=self._pace, scheduler=Scheduler(self._tuning), neighbourhoods=neighbourhoods
        )
        arms = [
            *self._arms(state, [*table.HEURISTICS, table.KICK._replace(make=shaking)]),
            *self._users_arms(state),
        ]
        search = self._searches[run] = FormSearch(state, arms)
        return search

    def _stop_form_searches(self) -> None:
        for search in self._searches.values():
            for arm in search.arms:
                arm.subsolver.stop()

    def _arms(self, state: SearchState, entries: Iterable[Entry]) -> list[Arm]:
        """Those that the user, the role and the run allow."""
        return [
            Arm(self._in_role(entry), state, self._gate, factor, self._first_weight(entry))
            for entry in entries
            if (factor := self._role.factor(entry.name) * self._tuning.weights.get(entry.name, 1.0))
            and self._parameters.uses(entry.name)
            and (entry.heeds_lazy_constraints or state.run.knows_all_constraints)
        ]

    def _in_role(self, entry: Entry) -> Entry:
        return entry._replace(improving=entry.improving * dict(self._role.later).get(entry.name, 1.0))

    def _first_weight(self, entry: Entry) -> float:
        return max(self._role.first * entry.first, self._tuning.untried * entry.improving * entry.seeks_gains)

    def _users_arms(self, state: SearchState) -> list[Arm]:
        entries = (table.users_neighbourhood(*each) for each in state.run.neighbourhoods.items())
        return [Arm(entry, state, self._gate, self._role.others, entry.first) for entry in entries]
