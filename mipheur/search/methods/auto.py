"""The solver's side of ``auto``: it lends its core to the heuristics while they use it better."""

import bisect
import math

from mipheur.backends.protocol import Call
from mipheur.core.model import Model
from mipheur.core.objective import improves
from mipheur.search.methods.exact import exact
from mipheur.search.portfolio.presolving import Searcher
from mipheur.search.portfolio.table import DIVER, LnsParameters, Role
from mipheur.search.run import Run
from mipheur.search.state.search_state import movable

_TINY = 1500


def exact_with_turns(model: Model, run: Run, parameters: LnsParameters, alone: bool) -> None:
    """Run the solver, pausing it between nodes for steps of the portfolio. Its tree is never lost.

    ``alone`` says that no other worker searches.
    """
    if not movable(model).any():
        exact(model, run)
        return
    if model.num_nonzeros <= _TINY:  # many such models are solved before a heuristic has had its first step
        start = None if run.best is None else run.best.x
        run.conclude(run.solve(model, Call(seconds=0.08, start=start, gap=run.gap)), "exact")
        if not run.active:
            return
    searcher = Searcher(model, run, parameters, Role(solver_beside=True) if alone else DIVER)
    # The solver may not pause during its first LP, which can take the whole run: so the portfolio goes first.
    while run.active and searcher.opens:
        searcher.step()
    if alone:
        searcher.improve(run.budget.share(0.4, 120.0))
    if run.active:
        exact(model, run, between_nodes=Turns(run, searcher, alone).take)
    while run.active:  # the solver gave up, or met a limit from the user's options
        searcher.step()


class Turns:
    def __init__(self, run: Run, searcher: Searcher, alone: bool) -> None:
        self._run = run
        self._searcher = searcher
        self._alone = alone
        self._grace = run.budget.share(0.04, 30.0)  # easy models are proved within it
        self._resumed_at = self._improved_at = run.budget.elapsed
        self._best_value = run.best_value
        self._solver_seconds = 0.0
        self._owed = 0.0
        self._bounds: list[tuple[float, float]] = []  # by the solver's own seconds

    def take(self) -> None:
        """Give the portfolio the time that it is owed for the solver's last stretch."""
        run = self._run
        stretch = run.budget.elapsed - self._resumed_at
        self._solver_seconds += stretch
        if not self._bounds or self._solver_seconds > 1.02 * self._bounds[-1][0]:
            self._bounds.append((self._solver_seconds, run.bound))
        share = self._portfolio_share()
        self._owed += stretch * share / (1 - share)
        while self._owed > 0 and run.active:
            started = run.budget.elapsed
            self._searcher.step()
            self._owed -= run.budget.elapsed - started
            if self._portfolio_share() < share:
                self._owed = min(self._owed, 0.0)
        self._resumed_at = run.budget.elapsed

    def _portfolio_share(self) -> float:
        run, now = self._run, self._run.budget.elapsed
        if improves(run.best_value, self._best_value):
            self._best_value, self._improved_at = run.best_value, now
        gains_go_on = run.best is not None and now - self._improved_at < 0.4 * now
        if self._solver_seconds < self._grace or self._proof_in_sight() or not gains_go_on:
            return 0.3 if self._alone else 0.0
        return 0.9

    def _proof_in_sight(self) -> bool:
        """Whether the bound, at its pace over the last third of the solver's time, closes the gap soon."""
        run = self._run
        then, bound_then = self._bounds[
            max(0, bisect.bisect(self._bounds, (self._solver_seconds * 2 / 3,)) - 1)
        ]
        if math.isinf(bound_then) or then == self._solver_seconds:
            return False
        pace = (run.bound - bound_then) / (self._solver_seconds - then)
        return pace * min(run.budget.remaining, 2 * self._solver_seconds) >= run.best_value - run.bound
