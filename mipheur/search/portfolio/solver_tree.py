"""The solver's tree as a subsolver. It is paused between nodes, so that its core can be lent and nothing is lost."""

import bisect
import math
from collections.abc import Callable

from mipheur.backends.protocol import Call
from mipheur.search.lp.root import RootLp
from mipheur.search.portfolio.lending import Borrower
from mipheur.search.portfolio.pace import Pace
from mipheur.search.portfolio.roles import Role
from mipheur.search.portfolio.tuning import Tuning
from mipheur.search.state.search_state import SearchState
from mipheur.search.subsolver import LongCall
from mipheur.search.tree_search import search_tree

_SET_UP_PACE, _BEST_SET_UP_PACE = 1e5, 2.5e5  # nonzeros a second: the solver's own presolve and set-up
# At best, its first LP takes these seconds for a million nonzeros, and grows with this power of them.
_LEAST_LP_SECONDS, _LP_GROWTH = 3.5, 1.5
_ROOT_LPS = 2  # the solver's first LP is expected to take as long as this many of ours
_LEAST_PATIENCE = 1.5  # seconds
_LONGEST_ROOT = 30.0  # seconds after which its root loses its precedence, however long the run is
_LPS_TO_PAY = 5  # it begins again only if the time left is that of so many LPs
_SHORTEST_STALL = 1.5  # seconds
_HISTORY_STEP = 1.02  # the bound is recorded each time that the solver's time has grown by this factor
_PACE_SINCE = 2 / 3  # the bound's pace is measured from this share of the solver's time
_SOON = 2  # a proof is near if it is due within this many times the solver's time so far


class SolverTree(LongCall):
    """``root_lp`` gives the portfolio's LP.

    The solver cannot pause within an LP. So it gives up a first LP that is hopeless, and begins again only if the
    portfolio solves that LP in good time.
    """

    def __init__(
        self,
        state: SearchState,
        name: str,
        tuning: Tuning,
        role: Role,
        pace: Pace,
        root_lp: Callable[[], RootLp],
    ) -> None:
        super().__init__(state, name)
        self._tuning, self._root, self._pace, self._root_lp = tuning, role.root, pace, root_lp
        run = state.run
        # Under lazy constraints workers get no messages from each other.
        lenders = min(role.lenders, run.cores - 1) * run.knows_all_constraints
        self._borrower = Borrower(run, lenders, self._wants_cores) if lenders else None
        self._has_own_core = role.lenders > 0  # on which its root would keep all heuristics waiting
        self._tries = 0
        self._is_over = False
        self._nodes: int | None = None  # until its first LP is solved
        self._bounds: list[tuple[float, float]] = []  # the solver's seconds, and its bound

    @property
    def ready(self) -> bool:
        if self.in_call or self._is_over:
            return self.in_call
        if math.isfinite(lp_seconds := self._root_lp().seconds):
            return self._tries == 0 or _LPS_TO_PAY * lp_seconds < self.state.run.budget.remaining
        nonzeros = self.state.model.num_nonzeros
        at_best = nonzeros / _BEST_SET_UP_PACE + _LEAST_LP_SECONDS * (nonzeros / 1e6) ** _LP_GROWTH
        return self._tries == 0 and at_best < self._patience

    @property
    def promise(self) -> float:
        # Under lazy constraints the solver's optima are what uncovers the important ones.
        if not self.state.run.knows_all_constraints or not (self._nodes or self._has_own_core):
            return self._root
        if not self._nodes:
            patience = self.state.run.budget.share(self._tuning.root_share, _LONGEST_ROOT)
            root = self._root if self._tries <= self.in_call or self.state.incumbent is None else 1.0
            return max(min(root, 1.0), root / (1 + (self.seconds / patience) ** 6))
        return self._tuning.near_proof if self._is_proof_due(_SOON * self.seconds) else 1.0

    @property
    def least_seconds(self) -> float:
        if self._nodes is not None or self.promise >= self._tuning.near_proof:
            return 0.0
        set_up = self.state.model.num_nonzeros / _SET_UP_PACE
        return set_up + _ROOT_LPS * min(self._root_lp().expected_seconds, self._patience)

    def call(self) -> None:
        run, lp, patiences = self.state.run, self._root_lp(), [self._patience]
        self._tries += 1

        def patience() -> float:
            patiences.append(self._patience)
            return patiences[-1]

        call = Call(
            first_lp_seconds=patience,
            interior_point=lp.by_interior_point,
            spare_cores=self._borrower,
            on_nodes=self._note_nodes,
        )
        search_tree(run, self.name, call, self._poll)
        if self._borrower:
            self._borrower.give_back()
        has_given_up = self._nodes is None and self.seconds >= patiences[-1] and self._tries == 1
        self._is_over = not has_given_up

    @property
    def _patience(self) -> float:
        """The time for its first LP, which is all that is left once the portfolio has solved that LP."""
        run, tuning, remaining = self.state.run, self._tuning, self.state.run.budget.remaining
        if math.isfinite(self._root_lp().seconds):
            return remaining
        share = tuning.later_lp_share if self._has_own_core and run.incumbent else tuning.first_lp_share
        return max(share * remaining, _LEAST_PATIENCE)

    def _note_nodes(self, nodes: int) -> None:
        self._nodes, seconds = max(nodes, self._nodes or 0), self.seconds
        if not self._bounds or seconds > _HISTORY_STEP * self._bounds[-1][0]:
            self._bounds.append((seconds, self.state.run.bound))

    def _poll(self) -> bool:
        """A tree that wants more cores does not lend its own."""
        if self._borrower is not None:
            if self._wants_cores():
                return self.is_stopped
            self._borrower.give_back()
        return self.poll()

    def _wants_cores(self) -> bool:
        """Whether the search has stalled, and a proof is in reach."""
        run = self.state.run
        if not self._nodes:
            return False
        self._pace.observe(run.incumbent_value, run.leading_bound)
        has_stalled = self._pace.stalled_seconds > max(
            _SHORTEST_STALL, self._tuning.stall_before_lending * run.budget.elapsed
        )
        return has_stalled and self._is_proof_due(math.inf)

    def _is_proof_due(self, seconds: float) -> bool:
        """Whether the bound, at its recent pace, closes the gap within these seconds and the time left."""
        run, now = self.state.run, self.seconds
        then, bound_then = self._bounds[max(0, bisect.bisect(self._bounds, (now * _PACE_SINCE,)) - 1)]
        if math.isinf(bound_then) or then >= now:
            return False
        pace = (run.bound - bound_then) / (now - then)
        return pace > 0 and pace * min(run.budget.remaining, seconds) >= run.incumbent_value - run.bound
