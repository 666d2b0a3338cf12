"""``solve`` and ``check``: from a user's arguments to a run or a verdict."""

import os
from collections.abc import Callable, Mapping, Set
from dataclasses import replace
from typing import Any

from mipheur.backends import check_backend
from mipheur.core.budget import Budget
from mipheur.core.check import Check
from mipheur.core.check import check as check_point
from mipheur.core.errors import InputError
from mipheur.core.model import Model
from mipheur.core.problem import Problem, kind_of
from mipheur.core.result import Result
from mipheur.files import read_solution
from mipheur.methods import line_up
from mipheur.runtime.coordinator import Coordinator
from mipheur.runtime.job import Task
from mipheur.runtime.scoreboard import Scoreboard
from mipheur.runtime.settings import Settings, default_threads
from mipheur.runtime.start import StartLike

Start = StartLike | Set[str] | Set[int] | str | os.PathLike[str]

_SOLVER_PREFIX = "solver."


def solve(
    problem: Model | Problem,
    *,
    method: str = "auto",
    solver: str = "highs",
    time_limit: float = 60.0,
    threads: int | None = None,
    seed: int = 0,
    start: Start | None = None,
    params: Mapping[str, object] | None = None,
    gap: float = 1e-4,
    target: float | None = None,
    stall: float | None = None,
) -> Result:
    """The best checked solution that can be found in ``time_limit`` seconds.

    Args:
        problem: what ``read`` returns, a ``Model`` or a ``Bmcp``.
        method: ``auto``, ``exact``, ``lns``, ``locbra``, ``vnsbra``, ``jump``, or one of the problem's own.
        solver: ``highs`` or ``scip``.
        time_limit: seconds of wall time. The call returns at most 1 s after them.
        threads: the cores to keep busy; by default all that the process may use, up to 8.
        seed: seeds the methods and the solver. Runs still differ, since the clock steers them.
        start: a solution file, values by column name, or an array with NaN for what is open.
            For a ``Bmcp``, also a set of items.
        params: the method's parameters, and the solver's options as ``"solver.NAME"``.
        gap: the relative gap within which a solution counts as optimal.
        target: stop at a solution that is at least this good.
        stall: stop after this many seconds without a better solution, once there is one.

    Ctrl-C ends the search and returns the best solution so far. Bad arguments raise ``InputError``.
    """
    _require_problem(problem)
    settings = Settings(
        method=method,
        solver=solver,
        time_limit=time_limit,
        threads=default_threads() if threads is None else threads,
        seed=seed,
        gap=gap,
        target=target,
        stall=stall,
    )
    session = Session(settings, params or {}, kind_of(problem))
    with session.coordinator:
        return session.run(problem, start)


def check(problem: Model | Problem, solution: Any) -> Check:
    """The objective value of a solution, and the rows, bounds and integrality that it breaks.

    The solution has a value for each column. For a ``Bmcp`` it may also be a set of items.
    """
    _require_problem(problem)
    if isinstance(problem, Model):
        return check_point(problem, solution)
    return check_point(problem.model, problem.point(solution))


class Session:
    """Making one starts the clock and checks the method with all its parameters: for the ``kind`` of problem
    if that is known, and otherwise for any."""

    def __init__(
        self, settings: Settings, params: Mapping[str, object], kind: str | None = None, fork: bool = False
    ) -> None:
        budget = Budget(settings.time_limit)
        self._own = {
            name: value for name, value in params.items() if not str(name).startswith(_SOLVER_PREFIX)
        }
        options = {
            name.removeprefix(_SOLVER_PREFIX): value
            for name, value in params.items()
            if name not in self._own
        }
        check_backend(settings.solver, options)
        self._settings = replace(settings, solver_options=options)
        self.coordinator = Coordinator(
            self._settings, line_up(kind, settings.method, self._own, settings.threads), budget, fork
        )

    def tasks_for(self, problem: Model | Problem) -> list[Task]:
        return line_up(kind_of(problem), self._settings.method, self._own, self._settings.threads)

    def run(
        self,
        problem: Model | Problem,
        start: Start | None,
        watch: Callable[[Scoreboard], object] = lambda board: None,
    ) -> Result:
        given: Any = read_solution(start, problem) if isinstance(start, str | os.PathLike) else start
        return self.coordinator.run(problem, self.tasks_for(problem), given, watch)


def _require_problem(problem: object) -> None:
    if not isinstance(problem, Model | Problem):
        raise InputError(
            f"expected a Model or a Bmcp, not a {type(problem).__name__}; mipheur.read makes one from a file"
        )
