"""The main loop of a worker's search on a quadratic model."""

import math

import numpy as np

from mipheur.backends.protocol import Call
from mipheur.core.objective import improves
from mipheur.search.portfolio.loop import Portfolio
from mipheur.search.portfolio.pace import closed_share
from mipheur.search.portfolio.roles import ALONE, Role
from mipheur.search.portfolio.scheduler import Bid, Scheduler
from mipheur.search.portfolio.table import LnsParameters
from mipheur.search.portfolio.tuning import Tuning
from mipheur.search.quadratic import annealing
from mipheur.search.quadratic.linear_search import LinearSearch
from mipheur.search.quadratic.sub_mips import SubMipSearch
from mipheur.search.quadratic.subsolver import QuadraticSubsolver
from mipheur.search.quadratic.swaps import SwapSearch
from mipheur.search.quadratic.whole_model import QuadraticTree
from mipheur.search.run import Run
from mipheur.search.tree_search import search_tree

_FIRST_STEP, _USUAL_STEP, _STEP_GROWTH = 0.03, 0.3, 0.03  # seconds, and what each second of the search adds
_PROVERS_WEIGHT = 10.0  # a factor for the trees, in the worker that leaves exploring to others
_STALL_SHARE = 0.5  # of the time so far


class QuadraticPortfolio:
    """The counterpart of ``Portfolio``, with the same methods and the same scheduler."""

    def __init__(self, run: Run, parameters: LnsParameters = LnsParameters(), role: Role = ALONE) -> None:
        self._run, self._step_time = run, parameters.step_time
        self._scheduler, self._timer = Scheduler(Tuning.in_use()), run.budget.part(math.inf)
        has_tree = role.factor("exact") > 0
        proving = _PROVERS_WEIGHT if has_tree and role.others < 1 else 1.0
        linear = LinearSearch(run, parameters, role, proving)
        self._subsolvers: list[QuadraticSubsolver] = [linear, SubMipSearch(run, role.others)]
        self._subsolvers += [SubMipSearch(run, role.others, *each) for each in run.neighbourhoods.items()]
        if has_tree:
            self._subsolvers.append(QuadraticTree(run, proving, linear))
        if parameters.uses(annealing.NAME) and run.knows_all_constraints:
            self._subsolvers.append(
                annealing.QuadraticAnnealing(run, role.others, role.factor("compile") > 0)
            )
        if run.knows_all_constraints:
            self._subsolvers.append(SwapSearch(run, role.others))
        self._has_begun = self._is_over = False

    def search(self) -> None:
        """Take steps until the run is over."""
        try:
            while self._run.active and not self._is_over:
                self.step()
        finally:
            for subsolver in self._subsolvers:
                subsolver.stop()

    def improve(self, seconds: float) -> None:
        """Improve the incumbent for that long, or until it has long stood still."""
        run, budget = self._run, self._run.budget.part(seconds)
        while run.active and run.incumbent and budget.remaining > 0 and not self._is_over:
            if run.budget.elapsed - run.improved_at > max(_STALL_SHARE * budget.seconds, _USUAL_STEP):
                return
            self.step()

    def step(self, guest: Bid | None = None) -> bool:
        """Give one step to the subsolver whose turn it is. False says that it is the turn of the caller's ``guest``."""
        run = self._run
        if not self._has_begun:
            self._begin()
            return True
        seconds = self._step_time or min(_FIRST_STEP + _STEP_GROWTH * self._timer.elapsed, _USUAL_STEP)
        bidders = [(subsolver, bid) for subsolver in self._subsolvers if (bid := subsolver.bid())]
        bids = [bid for _, bid in bidders] + ([guest] if guest else [])
        if not bids:
            search_tree(run, "exact", Call())
            self._is_over = True
            return True
        if (chosen := self._scheduler.choose(bids, seconds, pace=0.0)) == len(bidders):
            return False
        (subsolver, bid), before, timer = bidders[chosen], run.incumbent_value, run.budget.part(math.inf)
        subsolver.step(seconds)
        after = before if run.incumbent is run.last_received else run.incumbent_value
        run.count(bid.name, calls=1, seconds=timer.elapsed, gains=int(improves(after, before)))
        self.account(bid.name, timer.elapsed, before, after)
        return True

    def account(self, name: str, seconds: float, before: float, after: float) -> None:
        """Tell the scheduler of a step that took the incumbent's value from ``before`` to ``after``."""
        self._scheduler.charge(name, seconds)
        if math.isfinite(before):
            after = after if improves(after, before) else before
            self._scheduler.learn(name, seconds, closed_share(before, after, self._run.leading_bound))

    def _begin(self) -> None:
        """Try the point nearest to 0, and refit the start. That alone solves a convex model without integers."""
        run, model, self._has_begun = self._run, self._run.model, True
        x = np.clip(0.0, model.lower, model.upper) if run.incumbent is None else run.incumbent.x
        if run.incumbent is None:
            run.submit(x, "zero", refit_seconds=0.0)
        if (run.incumbent or not model.integer.any()) and (refit := run.refit(x, math.inf)) is not None:
            run.submit(refit, "refit")


def portfolio_for(
    run: Run, parameters: LnsParameters = LnsParameters(), role: Role = ALONE
) -> Portfolio | QuadraticPortfolio:
    return (Portfolio if run.model.quadratic is None else QuadraticPortfolio)(run, parameters, role)
