"""A run's workers, which make its one search or each of its stages."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from mipheur.core.budget import Budget
from mipheur.core.model import Model, num_products
from mipheur.core.problem import Problem
from mipheur.core.status import StopReason
from mipheur.processes.pool import ProcessPool
from mipheur.processes.warm import WarmProcesses
from mipheur.run.coordinator import Coordinator
from mipheur.run.features import Features, Jobs
from mipheur.run.job import Task
from mipheur.run.observer import Observer
from mipheur.run.scoreboard import Scoreboard
from mipheur.run.waiting import within_limit
from mipheur.search.run import Message, Shared

T = TypeVar("T")

_QUICKLY_PREPARED = 50_000  # nonzeros, products, rows and columns: a smaller model is set up without a thread
_SET_UP_GRACE = 0.6  # seconds past the limit, so that even a limit of 0 checks a start


@dataclass
class Crew:
    """The two hooks are those of a ``Coordinator``. A stage's value is passed as NaN unless it is the objective."""

    problem: Model | Problem
    tasks: list[Task]
    pool: ProcessPool[Message, Shared]
    warm: WarmProcesses | None
    observer: Observer
    budget: Budget
    on_start_completed: Callable[[float | None], object] = lambda value: None
    on_tick: Callable[[], object] = lambda: None

    def in_time(self, work: Callable[[], T]) -> T | StopReason:
        """What a set-up returns. On a large model it is abandoned if the run is over first."""
        problem = self.problem
        if isinstance(problem, Problem):
            size = problem.size
        else:
            size = problem.num_nonzeros + sum(problem.matrix.shape) + num_products(problem)
        if size <= _QUICKLY_PREPARED:
            return work()
        return within_limit(work, self.budget, lambda: self.observer.abort_reason, _SET_UP_GRACE)

    def search(self, board: Scoreboard, features: Features) -> StopReason:
        def on_completed(value: float | None) -> None:
            self.on_start_completed(value if value is None or board.is_for_objective else math.nan)

        jobs = Jobs(board.settings, board, features, len(self.tasks))
        coordinator = Coordinator(board, jobs, self.pool, self.observer, on_completed, self.on_tick)
        return coordinator.search(self.tasks, self.warm)
