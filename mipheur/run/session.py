"""One run, from checked settings to a result. The library, the command and studies all go through it."""

import contextlib
import copy
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, Self, TypeVar

from mipheur.backends import check_backend
from mipheur.core.arrays import Mask
from mipheur.core.budget import Budget
from mipheur.core.errors import InputError
from mipheur.core.model import Model
from mipheur.core.problem import Problem, model_of
from mipheur.core.result import Result
from mipheur.core.selection import Columns, column_mask
from mipheur.core.status import StartReport, StopReason
from mipheur.plugins.functions import after_start_function, run_method, run_neighbourhood
from mipheur.plugins.portable import Portable
from mipheur.processes.pool import ProcessPool
from mipheur.processes.protocol import ProcessSource
from mipheur.processes.signals import stop_signals
from mipheur.processes.warm import WarmProcesses
from mipheur.run.crew import Crew
from mipheur.run.features import Features
from mipheur.run.follow_up import FollowUp
from mipheur.run.job import KernelWarmUp, Task
from mipheur.run.lazy_callback import LazyCallback
from mipheur.run.methods import METHODS, tasks_for
from mipheur.run.observer import Observer
from mipheur.run.planning.planner import Planner, needs_stages, require_one_level
from mipheur.run.progress import Progress, empty_result
from mipheur.run.request import Request
from mipheur.run.scoreboard import Scoreboard
from mipheur.run.settings import Settings
from mipheur.run.start import SeveralStarts, Start
from mipheur.run.waiting import NOT_READ, within_limit
from mipheur.search.run import Chooser, Message, Shared

T = TypeVar("T")

_SOLVER_PREFIX = "solver."


class Plan:
    """Settings and parameters that fit each other. A user's own ``function`` takes the place of the method."""

    def __init__(
        self, settings: Settings, params: Mapping[str, object], function: Callable[..., object] | None = None
    ) -> None:
        self._own = {
            name: value for name, value in params.items() if not str(name).startswith(_SOLVER_PREFIX)
        }
        options = {
            name.removeprefix(_SOLVER_PREFIX): value
            for name, value in params.items()
            if name not in self._own
        }
        check_backend(settings.solver, options)
        self.settings = replace(settings, solver_options=options)
        self._function = None if function is None else Portable(function)
        if function is not None and self._own:
            raise InputError("a method of your own takes no params but solver.OPTION: use functools.partial")

    @property
    def has_own_method(self) -> bool:
        return self._function is not None

    def changed(self, **settings: Any) -> "Plan":
        plan = copy.copy(self)
        plan.settings = replace(self.settings, **settings)
        return plan

    def tasks(self, problem: Model | Problem | None) -> list[Task]:
        """The tasks for the problem; or, while that is still being read, likely ones."""
        settings = self.settings
        if self._function is not None and problem is not None:
            return [Task(settings.method, partial(run_method, self._function, problem))] * settings.threads
        return tasks_for(problem, settings, self._own)


class _Prepared(NamedTuple):
    subject: Planner | Scoreboard  # a run in stages, or one search
    board: Progress
    given: Start
    counted: Mask | None


class Session:
    """Entering it takes over Ctrl-C and starts the workers' processes, which get ready while the problem is read.

    The time counts from the start of ``clock``. With ``warm`` processes, a small model may need no others.
    """

    def __init__(
        self,
        plan: Plan,
        clock: Budget,
        source: ProcessSource,
        observer: Observer | None = None,
        problem: Model | Problem | None = None,
        warm: WarmProcesses | None = None,
    ) -> None:
        self._plan, self._source, self._warm = plan, source, warm
        self._likely_tasks = plan.tasks(problem)
        self._budget = clock.with_limit(plan.settings.time_limit)
        self._pool = ProcessPool[Message, Shared](source)
        self._follow_up: FollowUp | None = None
        self.observer = observer or Observer()

    def __enter__(self) -> Self:
        with contextlib.ExitStack() as exits:
            exits.enter_context(stop_signals(self.observer.interrupt))
            exits.enter_context(self._pool)
            for task in self._likely_tasks if self._warm is None else ():
                self._pool.reserve(KernelWarmUp(task.load_kernels, self._plan.settings.solver))
            self._exits = exits.pop_all()
        return self

    def __exit__(self, *exception: object) -> None:
        self._exits.close()

    def load(self, read: Callable[[], T]) -> T | Result:
        """What ``read`` returns, or the result of a run that was over before it did."""
        loaded = within_limit(read, self._budget, lambda: self.observer.abort_reason)
        return self._cut_short(loaded, NOT_READ) if isinstance(loaded, StopReason) else loaded

    def search(self, problem: Model | Problem, request: Request | None = None) -> Result:
        """The search alone: ``follow_up`` then adds the duals, or a nearest miss.

        An exception from the user's own code ends the search, and passes on with the result so far as ``result``.
        """
        request, observer = request or Request(), self.observer
        crew = Crew(problem, self.tasks_for(problem, request), self._pool, self._warm, observer, self._budget)
        features = self._features(problem, request)
        prepared = crew.in_time(partial(self._prepare, problem, request))
        if isinstance(prepared, StopReason):
            result = self._cut_short(prepared, "the run was over before the search began")
            return problem.explain(result) if isinstance(problem, Problem) else result
        subject, board, given, counted = prepared
        board.on_incumbent = observer.hear if observer.on_solution else None
        if isinstance(subject, Planner):
            subject.resume()
        given.offer()
        if request.jumped_to is not None:
            board.offer(request.jumped_to, "jump")
        observer.watch(board)
        self._follow_up = self._exits.enter_context(FollowUp(board, observer, self._source, request.duals))
        features = replace(
            features,
            partial_start=given.partial,
            several_starts=given.several,
            hint=given.hint,
            distance_columns=counted,
        )

        def on_tick() -> None:
            if isinstance(subject, Planner):
                subject.keep_checkpoint()
            observer.watch(board)

        crew.on_start_completed, crew.on_tick = given.on_completed, on_tick
        reason = (
            subject.search(features, crew) if isinstance(subject, Planner) else crew.search(subject, features)
        )

        if board.start is None and given.several:
            board.start = StartReport(
                "rejected", "starts rejected: none is feasible, or was completed in time"
            )
        if board.start is None and (request.start_function or given.partial is not None):
            board.start = StartReport("rejected", "start not used: the run ended before it was completed")
        observer.watch(board)
        result = board.result(StopReason.PROVED if board.is_settled else reason)
        observer.raise_error(result)
        return result

    def follow_up(self, result: Result) -> Result:
        return result if self._follow_up is None else self._follow_up.complete(result)

    def tasks_for(self, problem: Model | Problem, request: Request) -> list[Task]:
        """It raises if the method does not take this kind of problem."""
        if isinstance(problem, Model) or not request.planning.changes_model or self._plan.has_own_method:
            return self._plan.tasks(problem)
        if (method := self._plan.settings.method) not in METHODS["MIP"]:
            raise InputError(
                f"{method} knows no previous, soft or alternatives: use auto, or another method for MIPs"
            )
        return self._plan.tasks(problem.model)

    def _features(self, problem: Model | Problem, request: Request) -> Features:
        if self.observer.lazy is not None and isinstance(problem, Problem):
            raise InputError(
                "the methods of a Gap or a Bmcp know no lazy constraints: solve its .model instead"
            )
        if request.duals:
            require_one_level(problem, "duals")
        return Features(
            start_function=request.start_function
            and partial(after_start_function, Portable(request.start_function), problem),
            neighbourhoods=_choosers(request.neighbourhoods, problem),
            own_method=self._plan.has_own_method,
            lazy=self.observer.lazy is not None,
            duals=request.duals,
        )

    def _prepare(self, problem: Model | Problem, request: Request) -> _Prepared:
        settings, observer = self._plan.settings, self.observer
        counted = _counted_columns(model_of(problem), request.distance_columns)
        subject: Planner | Scoreboard
        if needs_stages(problem, request.planning):
            subject = Planner(problem, request.planning, request.previous(), counted, settings, self._budget)
        else:
            subject = Scoreboard(problem, settings, self._budget)
        board = subject.standings if isinstance(subject, Planner) else subject
        if subject.risks:
            board.warn(
                f"the model has numbers that solvers can get wrong: {'; '.join(map(str, subject.risks))}"
            )
        board.lazy = observer.lazy and LazyCallback(observer.lazy, board.form.model, observer.fail)
        starts = request.starts()
        given = SeveralStarts(starts, board) if len(starts) > 1 else Start(next(iter(starts), None), board)
        return _Prepared(subject, board, given, counted)

    def _cut_short(self, reason: StopReason, warning: str) -> Result:
        return replace(empty_result(self._plan.settings, self._budget.elapsed, reason), warnings=(warning,))


def _counted_columns(model: Model, distance_columns: Columns | None) -> Mask | None:
    if distance_columns is None:
        return None
    counted = column_mask(model, distance_columns, "the distance columns") & model.integer
    if not counted.any():
        raise InputError("the distance columns must include an integer column")
    return counted


def _choosers(functions: Iterable[Callable[..., Columns]], problem: Model | Problem) -> dict[str, Chooser]:
    choosers: dict[str, Chooser] = {}
    for function in [functions] if callable(functions) else functions:
        if not callable(function):
            raise InputError(f"a neighbourhood must be a function, not {function!r}")
        portable = Portable(function)
        name = f"{portable.name} {len(choosers) + 1}" if portable.name in choosers else portable.name
        choosers[name] = partial(run_neighbourhood, portable, problem)
    return choosers
