"""Users' own methods, neighbourhoods and start heuristics. They see the problem as the user stated it."""

import math
from typing import Any

import numpy as np

from mipheur.backends.protocol import Call, Emphasis, ImprovingRay
from mipheur.core.arrays import Floats, Mask
from mipheur.core.errors import InputError
from mipheur.core.model import Model
from mipheur.core.problem import Problem, model_of
from mipheur.core.selection import Columns, column_mask
from mipheur.core.solution import Solution
from mipheur.core.transform import SubMip, sub_mip_of
from mipheur.formats.starts import start_values
from mipheur.plugins.portable import Portable, user_code
from mipheur.search.run import Run, StartCompleted
from mipheur.search.sub_mip import solve_sub_mip
from mipheur.search.wrappers import Wrapped
from mipheur.search.wrappers.starts import complete_start, submit_start


class Search:
    """What a user's method works with. Objective values have the user's sign and scale."""

    def __init__(self, problem: Model | Problem, run: Run, source: str) -> None:
        self.rng = run.rng
        self._problem = problem
        self._run = run
        self._source = source

    @property
    def active(self) -> bool:
        """Whether there is time left and something left to find."""
        self._run.budget.spend(0.001)
        return self._run.active

    @property
    def seconds_left(self) -> float:
        return self._run.budget.remaining

    @property
    def best(self) -> Solution | None:
        """The best solution so far, of this worker or another."""
        return self._shown(self._run.incumbent)

    def submit(self, solution: Any) -> Solution | None:
        """Hand in a solution, in any form that a start may have; what it leaves open counts as 0.

        It comes back if it is feasible, whether or not it is the best.
        """
        values, _ = start_values(solution, self._problem, self._run.warn)
        return self._shown(self._run.submit(self._run.origin.project(np.nan_to_num(values)), self._source))

    def solve(self, free: Columns | None = None, seconds: float = math.inf) -> Solution | None:
        """Let the solver search, with the integer columns outside ``free`` fixed as in the best solution.

        What it finds is handed in, and the best of it comes back.
        """
        run, model, best = self._run, self._run.model, self._run.incumbent
        if free is None:
            call = Call(seconds=seconds, start=None if best is None else best.x, gap=run.gap)
            outcome = solve_sub_mip(run, SubMip.of_all(model, model.num_columns), call, self._source).outcome
            return self._shown(run.conclude(outcome, self._source))
        if best is None:
            raise InputError("there is no solution yet to fix columns at: submit one, or solve with all free")
        sub_mip = sub_mip_of(
            model,
            _padded(column_mask(model_of(self._problem), free, "free"), best.x) | ~model.integer,
            best.x,
        )
        call = Call(seconds=seconds, start=best.x[sub_mip.columns], emphasis=Emphasis.LEAN, proves=False)
        return self._shown(solve_sub_mip(run, sub_mip, call, self._source).solution)

    def _shown(self, solution: Solution | None) -> Solution | None:
        return solution and Solution(
            self._run.origin.lift(solution.x).copy(), solution.objective / self._run.factor + 0.0
        )


def run_method(function: Portable, problem: Model | Problem, form: object, run: Run) -> None:
    with user_code(ImprovingRay):
        function(problem, Search(problem, run, function.name))


def run_neighbourhood(
    function: Portable, problem: Model | Problem, x: Floats, share: float, rng: np.random.Generator
) -> Mask:
    with user_code():
        model = model_of(problem)
        columns = function(problem, x[: model.num_columns].copy(), share, rng)
        return _padded(column_mask(model, columns, f"what {function.name} returns"), x)


def _padded(free: Mask, x: Floats) -> Mask:
    """The columns that a reformulation has added are always free."""
    return np.pad(free, (0, len(x) - len(free)), constant_values=True)


def after_start_function(function: Portable, problem: Model | Problem, method: Wrapped, run: Run) -> None:
    """A wrapper, given its first two arguments. Like any start, the function's may be partial or infeasible."""
    with user_code():
        start = function(problem, run.rng)
        values = None if start is None else start_values(start, problem, run.warn)[0]
    if values is None:
        run.send(StartCompleted(None))
    else:
        values = np.pad(values, (0, run.model.num_columns - len(values)), constant_values=np.nan)
        is_solution = not np.isnan(values).any() and submit_start(run, values)
        if not (is_solution or complete_start(run, values)):
            run.hint = np.nan_to_num(values)
    method(run)
