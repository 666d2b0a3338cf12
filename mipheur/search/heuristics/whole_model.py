"""Heuristics that give the whole model to a solver."""

from mipheur.backends import cp_sat
from mipheur.backends.protocol import Call, Emphasis
from mipheur.core.transform import SubMip
from mipheur.search.sub_mip import solve_sub_mip
from mipheur.search.subsolver import LongCall, Subsolver
from mipheur.search.tree_search import search_tree

_FIRST_CP_SAT_SECONDS = 8.0  # CP-SAT's presolve alone takes seconds
_FIRST_LP_SHARE, _LONGEST_FIRST_LP = 0.15, 30.0  # of the limit, and in seconds
_FIRST_TRY = 20.0
_SET_UP_PACE = 2e5  # nonzeros a second


class WholeModelCall(LongCall):
    """A call to the solver that gives up if its first LP is slow."""

    @property
    def least_seconds(self) -> float:
        state = self.state
        if self.in_call:
            return 0.0
        return state.model.num_nonzeros / _SET_UP_PACE + min(
            state.lp.expected_seconds, self._first_lp_seconds
        )

    @property
    def _first_lp_seconds(self) -> float:
        return self.state.run.budget.share(_FIRST_LP_SHARE, _LONGEST_FIRST_LP)


class AnySolution(WholeModelCall):
    """The solver without the objective. Its presolve then removes much more, and its LPs end at any feasible point."""

    _has_ended = False

    @property
    def ready(self) -> bool:
        return not self._has_ended and self.state.run.incumbent is None

    @property
    def promise(self) -> float:
        return 1 / (1 + self.seconds / self._first_lp_seconds)

    def call(self) -> None:
        run = self.state.run
        whole = SubMip.of_all(run.model.replace(cost=0 * run.model.cost), run.model.num_columns)
        call = Call(
            first=True,
            emphasis=Emphasis.LEAN,
            proves=False,
            first_lp_seconds=self._first_lp_seconds,
            on_bound=lambda _: self.poll() or run.incumbent is not None,
        )
        solve_sub_mip(run, whole, call, self.name, streams=False)
        self._has_ended = not self.is_stopped


class SolverTry(WholeModelCall):
    """The solver's tree with an emphasis on solutions, for a search that has no solver beside it."""

    _patience = 1.0

    @property
    def promise(self) -> float:
        """Its presolve alone may show that the model is infeasible."""
        return _FIRST_TRY if self.seconds == 0 and self.state.incumbent is None else 1.0

    @property
    def least_seconds(self) -> float:
        return self._patience * super().least_seconds

    def call(self) -> None:
        call = Call(emphasis=Emphasis.FEASIBILITY, first_lp_seconds=self._patience * self._first_lp_seconds)
        search_tree(self.state.run, self.name, call, self.poll)
        self._patience *= 2


class CpSatTry(Subsolver):
    """CP-SAT's search for a first solution, where it is installed, with twice the time at each try."""

    _seconds = _FIRST_CP_SAT_SECONDS
    _is_broken = False

    @property
    def ready(self) -> bool:
        run = self.state.run
        return (
            run.incumbent is None and not (self._is_broken or run.budget.repeatable) and cp_sat.is_installed()
        )

    @property
    def least_seconds(self) -> float:
        return self._seconds

    def step(self) -> None:
        state, run = self.state, self.state.run
        seconds, self._seconds = min(self._seconds, run.budget.remaining), 2 * self._seconds
        try:
            x = cp_sat.first_point(
                state.model, seconds, int(state.rng.integers(2**30)), lambda: run.incumbent is not None
            )
        except ImportError as error:
            self._is_broken = True
            run.warn(f"OR-Tools is installed, but CP-SAT is not used since it does not load: {error}")
            return
        if x is not None and state.offer(x, self.name) is None:
            state.near_misses.append(x)
