"""``solve``, ``explain`` and ``check``: from a user's arguments to a run or a verdict."""

import contextlib
import math
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from mipheur.api.earlier import Start, read_previous, read_starts
from mipheur.api.workers import KEPT, Workers
from mipheur.core.arrays import Floats
from mipheur.core.budget import Budget
from mipheur.core.check import Check
from mipheur.core.check import check as check_point
from mipheur.core.errors import InputError
from mipheur.core.explanation import Explanation
from mipheur.core.model import Model
from mipheur.core.problem import Problem, model_of
from mipheur.core.result import Result
from mipheur.core.selection import Columns, Rows
from mipheur.core.solution import Incumbent, Solution
from mipheur.formats.starts import start_values
from mipheur.plugins.functions import Search
from mipheur.plugins.portable import name_of
from mipheur.processes.protocol import ProcessSource
from mipheur.run.explaining import Explainer
from mipheur.run.observer import Flag, Observer
from mipheur.run.planning.options import PlanningOptions
from mipheur.run.request import Request
from mipheur.run.session import Plan, Session
from mipheur.run.settings import Settings


def solve(
    problem: Model | Problem,
    *,
    method: str | Callable[[Any, Search], object] = "auto",
    solver: str | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    start: Start | Sequence[Start] | Callable[[Any, np.random.Generator], Any] | None = None,
    params: Mapping[str, object] | None = None,
    gap: float = 1e-4,
    target: float | None = None,
    stall: float | None = None,
    work_limit: float | None = None,
    on_solution: Callable[[Incumbent], object] | None = None,
    cancel: Flag | None = None,
    neighbourhoods: Iterable[Callable[..., Columns]] = (),
    distance_columns: Columns | None = None,
    workers: Workers | None = None,
    scheduler: Any = None,
    lazy: Callable[[Floats], object] | None = None,
    duals: bool = False,
    previous: Start | None = None,
    max_changes: int | None = None,
    change_cost: float | None = None,
    fix: Columns | None = None,
    soft: Mapping[str, float] | None = None,
    alternatives: int | None = None,
    min_distance: int | None = None,
    within: float | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> Result:
    """The best checked solution that can be found in ``time_limit`` seconds.

    Args:
        problem: what ``read`` returns: a ``Model``, a ``Gap`` or a ``Bmcp``.
        method: a name that ``mipheur methods`` lists, or your own ``method(problem, search)``.
        solver: ``highs``, the default, or ``scip``.
        time_limit: seconds of wall time: by default 60, or no limit under a ``work_limit``. The call returns at
            most 1 s after them.
        threads: the cores to keep busy; by default all that the process may use, up to 8.
        seed: seeds the methods and the solver. Without a ``work_limit`` runs still differ: the clock steers them.
        start: a solution file, a ``Result``, a ``Solution``, values by column name, an array with NaN for what is
            open, or a function ``start(problem, rng)`` that returns values. For a ``Gap`` also each task's agent,
            and for a ``Bmcp`` a set of items. Or a list of several, such as earlier days' solutions, oldest first.
        params: the method's parameters, and the solver's options as ``"solver.NAME"``.
        gap: the relative gap within which a solution counts as optimal.
        target: stop at a solution that is at least this good.
        stall: stop after this many seconds without a better solution, once there is one.
        work_limit: makes the run repeatable, on one thread. A unit of work is roughly a second's worth.
        on_solution: called with each ``Incumbent``, in the calling thread. A true answer stops the run.
        cancel: a ``threading.Event`` that stops the run when it is set.
        neighbourhoods: functions ``(problem, x, share, rng)`` that name columns to free, for ``auto`` and ``lns``.
        distance_columns: the integer columns that count in changes, alternatives and distance cuts.
        workers: a ``Workers``, which makes many small solves cheap.
        scheduler: the address of a Dask scheduler, or a ``Client``, whose workers are to search.
        lazy: called with each candidate ``x``, in the calling thread. It returns None to accept it, or
            ``(matrix, lower, upper)``: rows that it breaks, which then hold for the rest of the run.
        duals: also gives ``duals`` and ``reduced_costs``, of the LP with the integer columns fixed. A dual is
            the change of the objective for a unit rise of its row's binding side. Not with ``lazy``.
        previous: the plan to stay close to, in any form of a start. Columns are matched by name. With neither of the
            next two, the fewest changes come first, and the objective second.
        max_changes: the most integer columns that may differ from ``previous``.
        change_cost: the price of each that does, which counts in the objective.
        fix: columns that keep their values in ``previous``. In a name, ``*`` is any text.
        soft: for names of rows, the price of each unit by which they are missed, which counts in the objective.
        alternatives: how many solutions to find, the best included.
        min_distance: the fewest integer columns in which any two of those differ; by default 1.
        within: the share of the best objective by which an alternative may be worse; by default any.
        checkpoint: a folder in which the run keeps its state. The same call goes on from there.

    Ctrl-C ends the search and returns the best solution so far. Bad arguments raise ``InputError``. An exception
    in a function of yours ends the search and is raised here, with the result so far as its ``result``.
    """
    clock = Budget(math.inf)
    _require_problem(problem)
    for name, function in (("on_solution", on_solution), ("lazy", lazy)):
        if function is not None and not callable(function):
            raise InputError(f"{name} must be a function, not {function!r}")
    if duals and lazy is not None:
        raise InputError(
            "duals cannot be had with lazy, whose rows are not the model's: add those rows, and solve again"
        )
    _require_flag(cancel)
    if workers is not None and (scheduler is not None or not hasattr(workers, "launch")):
        raise InputError(
            "workers takes a mipheur.Workers(), and no scheduler; the number of cores is threads"
        )
    with source_for(scheduler, workers or KEPT) as source:
        settings = Settings.choose(
            source.cores,
            time_limit,
            threads,
            work_limit,
            method=name_of(method) if callable(method) else method,
            solver=solver,
            seed=seed,
            gap=gap,
            target=target,
            stall=stall,
        )
        plan = Plan(settings, params or {}, method if callable(method) else None)
        observer = Observer(on_solution=on_solution, cancel=cancel, lazy=lazy)
        planning = PlanningOptions(
            previous=previous,
            max_changes=max_changes,
            change_cost=change_cost,
            fix=fix,
            soft=soft,
            alternatives=alternatives,
            min_distance=min_distance,
            within=within,
            checkpoint=checkpoint,
        )
        request = Request(
            starts=partial(read_starts, None if callable(start) else start, problem),
            previous=partial(read_previous, previous, problem),
            start_function=start if callable(start) else None,
            neighbourhoods=neighbourhoods,
            distance_columns=distance_columns,
            duals=duals,
            planning=planning,
        )
        with Session(
            plan, clock, source, observer, problem, KEPT.warm if source is KEPT else None
        ) as session:
            return session.follow_up(session.search(problem, request))


def explain(
    problem: Model | Problem,
    *,
    solver: str = "highs",
    time_limit: float | None = None,
    cancel: Flag | None = None,
    workers: Workers | None = None,
    protect: Rows | None = None,
    weights: Mapping[str, float] | None = None,
) -> Explanation:
    """Why a problem has no solution: a small set of rows and bounds that conflict, and the least relaxation.

    The relaxation leaves the rows in ``protect`` as they are, and counts each other row's change by its entry in
    ``weights``, or else once. In a name, ``*`` is any text. Soft rows are in neither the conflict nor the relaxation.

    The other arguments are those of ``solve``. At the time limit or on Ctrl-C it returns the smallest conflict so far.
    """
    clock = Budget(math.inf)
    _require_problem(problem)
    _require_flag(cancel)
    if workers is not None and not hasattr(workers, "launch"):
        raise InputError("workers takes a mipheur.Workers()")
    with Explainer(solver, time_limit, clock, workers or KEPT, cancel) as explainer:
        return explainer.run(model_of(problem), protect, weights)


def check(problem: Model | Problem, solution: Any, *, tolerance: float | None = None) -> Check:
    """The objective value of a solution, and the rows, bounds and integrality that it breaks.

    The solution has a value for each column, or has values by name, where what is not named is 0. For a ``Gap``
    it may also be each task's agent, and for a ``Bmcp`` a set of items.

    With a ``tolerance``, a row, a bound or a whole number may be missed by that amount, in place of the usual ones.
    """
    _require_problem(problem)
    values, _ = start_values(solution, problem, _refuse)
    point = np.nan_to_num(values) if isinstance(solution, Mapping | Solution) else values
    return check_point(model_of(problem), point, tolerance)


@contextlib.contextmanager
def source_for(scheduler: Any, local: ProcessSource) -> Iterator[ProcessSource]:
    """Where processes come from: the Dask cluster of the scheduler, if there is one."""
    if scheduler is None:
        yield local
    else:
        from mipheur.processes.cluster import Cluster

        with Cluster(scheduler) as cluster:
            yield cluster


def _refuse(warning: str) -> None:
    raise InputError(warning.replace("the start", "the solution").replace(", which are ignored", ""))


def _require_flag(cancel: object) -> None:
    if cancel is not None and not hasattr(cancel, "is_set"):
        raise InputError(f"cancel must be a threading.Event, not {cancel!r}")


def _require_problem(problem: object) -> None:
    if not isinstance(problem, Model | Problem):
        raise InputError(
            f"expected a Model, a Gap or a Bmcp, not a {type(problem).__name__}; "
            "mipheur.read makes one from a file"
        )
