"""The loop that starts the workers, passes solutions between them, and ends the search on time."""

from collections.abc import Callable, Hashable, Sequence

from mipheur.backends.duals import Priced
from mipheur.backends.setup import SolverSetup
from mipheur.core.status import StopReason
from mipheur.plugins.portable import UserCodeFailed
from mipheur.processes.new_processes import NewProcesses
from mipheur.processes.pool import TICK, ProcessPool, Worker
from mipheur.processes.protocol import Died, Ending, Raised, Returned
from mipheur.processes.warm import WarmProcesses
from mipheur.run.features import Jobs
from mipheur.run.job import Finished, KernelWarmUp, Task
from mipheur.run.observer import Observer
from mipheur.run.scoreboard import Scoreboard
from mipheur.search.lazy import Candidate
from mipheur.search.run import (
    Bounded,
    Counted,
    Found,
    Logged,
    Message,
    Missed,
    RayFound,
    Shared,
    SharedInfo,
    StartCompleted,
    Trying,
    Warned,
)

_LONGEST_TRY = 3.0  # seconds, with the start of a process
_BOUND_PAUSE = (
    1.0  # seconds between two bounds that are passed on: the solver raises its own at almost every node
)
_REPLACEMENTS = 3  # for each task


class Coordinator:
    """One search. ``on_start_completed`` hears the value of a completed start, or None if there is none.

    ``on_tick`` is called whenever the board may have changed.
    """

    def __init__(
        self,
        board: Scoreboard,
        jobs: Jobs,
        pool: ProcessPool[Message, Shared],
        observer: Observer,
        on_start_completed: Callable[[float | None], object],
        on_tick: Callable[[], object],
    ) -> None:
        self._board, self._jobs, self._pool, self._observer = board, jobs, pool, observer
        self._on_start_completed, self._on_tick = on_start_completed, on_tick
        self._working: dict[Worker[Shared], tuple[Task, SolverSetup]] = {}
        self._unsent_bound: tuple[Bounded, Worker[Shared]] | None = None
        self._next_bound_at = 0.0
        self._most_jobs = 0
        self._when_all_end = StopReason.FINISHED

    def search(self, tasks: Sequence[Task], warm: WarmProcesses | None) -> StopReason:
        """Run the tasks until there is a reason to stop."""
        board, self._most_jobs = self._board, (1 + _REPLACEMENTS) * len(tasks)
        try:
            if warm is not None:
                self._try_briefly(tasks[0], warm)
            if self._stop_reason() is None:
                for task in tasks:
                    self._launch(task, self._jobs.solver_for(task))
            while (reason := self._stop_reason()) is None:
                self._take_messages(min(TICK, board.budget.remaining))
                self._pass_on_bound()
                self._on_tick()
        except KeyboardInterrupt:  # the caller has a handler of their own that raises it
            reason = StopReason.INTERRUPTED
        self._working.clear()
        self._pool.close()
        self._take_messages(0.0)
        return reason

    def _stop_reason(self) -> StopReason | None:
        has_ended = self._jobs.made and not self._working
        return (
            self._board.stop_reason
            or self._observer.stop_reason
            or (self._when_all_end if has_ended else None)
        )

    def _try_briefly(self, task: Task, warm: WarmProcesses) -> None:
        """A warm process may solve a small model. If it does not, it goes on as the first worker."""
        if (job := self._jobs.short_try(task)) is None or self._stop_reason():
            return
        pool, patience = self._pool, self._board.budget.part(_LONGEST_TRY)
        while True:
            kept = warm.take()
            pool.adopt(kept or NewProcesses().launch())
            worker = pool.submit(job.perform_alone, self._board.form)
            for message in list(pool.follow(worker, lambda: self._stop_reason() or patience.remaining == 0)):
                self._handle(worker, message)
            if kept is None or not isinstance(
                worker.ending, Died
            ):  # a kept one may have ended while it waited
                break
        if self._stop_reason() and (process := pool.release()):
            warm.keep(process)

    def _launch(self, task: Task, solver: SolverSetup) -> None:
        if not self._pool.idle:
            self._pool.reserve(KernelWarmUp(task.load_kernels))
        worker = self._pool.submit(
            self._jobs.next(task, solver).perform, self._board.form, self._board.problem
        )
        self._working[worker] = task, solver
        self._board.attempts[worker] = task.name

    def _take_messages(self, timeout: float) -> None:
        for sender, message in self._pool.receive(timeout):
            if isinstance(message, Ending):
                self._end(sender, message)
            else:
                self._handle(sender, message)

    def _handle(self, sender: Worker[Shared], message: Message) -> None:
        board = self._board
        match message:
            case Found() | Bounded() if board.settings.repeatable and self._is_cut_short:
                pass  # how much more arrives before the worker is killed is a matter of chance
            case Found(solution, source):
                if board.offer(solution.x, source) and (incumbent := board.incumbent):
                    # A Gap or a Bmcp may have improved the solution, and then its sender needs it too.
                    self._pass_on(incumbent, None if incumbent.objective < solution.objective else sender)
            case Logged():
                board.backdate(message)
            case Bounded(bound) if board.raise_bound(bound):
                self._unsent_bound = message, sender
            case Candidate() if sender in self._working and self._stop_reason() is None:
                sender.send(board.reply_to(message))
            case Missed(x) if board.offer_miss(x):
                self._pass_on(message, sender)
            case SharedInfo(form, content):
                board.overhear(message)
                self._pass_on(message, sender, key=(form, type(content).__name__))
            case RayFound():
                board.has_ray = True
            case Priced():
                board.priced = message
            case StartCompleted(value):
                self._on_start_completed(None if value is None else board.in_user_terms(value))
            case Trying(source) if sender in self._working:
                board.attempts[sender] = source
            case Counted(source, amounts, replaces):
                board.count(source, amounts, replaces)
            case Warned(text):
                board.warn(text)

    @property
    def _is_cut_short(self) -> bool:
        return self._stop_reason() not in (None, self._when_all_end)

    def _pass_on_bound(self) -> None:
        if self._unsent_bound and (now := self._board.budget.elapsed) >= self._next_bound_at:
            self._pass_on(*self._unsent_bound)
            self._unsent_bound, self._next_bound_at = None, now + _BOUND_PAUSE

    def _pass_on(self, shared: Shared, sender: Worker[Shared] | None, key: Hashable = None) -> None:
        """Under lazy constraints workers hear only in replies, which bring the rows that go with a solution."""
        if not (self._board.settings.repeatable or self._board.lazy):
            for worker in self._working.keys() - {sender}:
                worker.send(shared, key or type(shared).__name__)

    def _end(self, worker: Worker[Shared], ending: Ending) -> None:
        task, solver = self._working.pop(worker)
        del self._board.attempts[worker]
        match ending:
            case Returned(UserCodeFailed() as failure):
                self._observer.fail(failure.original())
            case Returned(Finished(out_of_work=True)):
                self._when_all_end = StopReason.WORK_LIMIT
            case Raised(reason):
                self._replace(task, solver, f"failed ({reason})")
            case Died(None):
                self._replace(task, solver, "was lost")
            case Died(status):
                self._replace(task, solver, f"died (exit status {status})", ending.crashed)

    def _replace(self, task: Task, solver: SolverSetup, fate: str, has_crashed: bool = False) -> None:
        if self._jobs.made >= self._most_jobs:
            self._board.warn(f"a worker running {task.name} {fate} and was not replaced")
            self._when_all_end = StopReason.FAILED
            return
        solver = solver.after_crash() if has_crashed else solver
        self._board.warn(
            f"a worker running {task.name} {fate} and was replaced{f' by one on {solver}' * has_crashed}"
        )
        self._launch(task, solver)
