"""What a worker is asked to do."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

from mipheur.backends import load_backend
from mipheur.backends.own_thread import claim_thread
from mipheur.backends.setup import SolverSetup
from mipheur.core.arrays import Floats, Mask
from mipheur.core.budget import Budget, WorkClock
from mipheur.core.model import Model
from mipheur.core.problem import Problem
from mipheur.core.solution import Solution
from mipheur.jit.gate import Loader, preload
from mipheur.plugins.portable import UserCodeFailed
from mipheur.processes.worker import Channel
from mipheur.reformulations.chain import Reformulation
from mipheur.search.run import Chooser, Message, Run, Shared
from mipheur.search.wrappers import Wrapped, Wrapper


class Task(NamedTuple):
    """What a method puts on one core. ``method`` takes a ``Gap`` or a ``Bmcp`` as it is, and else the run's model."""

    name: str
    method: Callable[[Any, Run], object]
    threads: int = 1  # that its solver may use
    load_kernels: Loader | None = None
    baseline: bool = False  # it is the solver alone: nothing corrects or confirms its answers
    is_outside: bool = False  # it brings a solver of its own, which gets the model as it is
    races: bool = False  # it uses the solver that the user did not choose, with its default options
    must_prove: bool = False  # the run relies on it for a proof
    short_try: Callable[[Model, Run], object] | None = (
        None  # it may solve a small model before any worker starts
    )


@dataclass(frozen=True)
class KernelWarmUp:
    """For a process that waits for its job. To call it, the process must also import what every job needs."""

    load_kernels: Loader | None = None
    solver: str | None = None

    def __call__(self) -> bool:
        if self.solver is not None:
            load_backend(self.solver)
        return self.load_kernels is None or preload(self.load_kernels)


class Finished(NamedTuple):
    """The method has returned."""

    out_of_work: bool = False


@dataclass(frozen=True, kw_only=True)
class Job:
    """A method with its ``wrappers``, the innermost first, and what its run starts from."""

    method: Callable[[Any, Run], object]
    wrappers: tuple[Wrapper, ...]
    solver: SolverSetup
    budget: Budget
    work_limit: float | None
    seed: int
    gap: float
    cores: int = 1
    incumbent: Solution | None = None
    hint: Floats | None = None
    neighbourhoods: Mapping[str, Chooser] = field(default_factory=dict)
    distance_columns: Mask | None = None

    def perform(
        self, channel: Channel[Message, Shared], form: Reformulation, problem: Problem | None
    ) -> Finished | UserCodeFailed:
        run = self._open_run(channel, form)
        channel.listen(run.receive)
        try:
            self._wrapped(problem)(run)
        except UserCodeFailed as failure:
            return failure
        return Finished(run.budget.repeatable and run.budget.remaining == 0)

    def perform_alone(self, channel: Channel[Message, Shared], form: Reformulation) -> None:
        """It hears of no other worker, which leaves its process fit for another job."""
        self._wrapped(None)(self._open_run(channel, form))

    def _open_run(self, channel: Channel[Message, Shared], form: Reformulation) -> Run:
        claim_thread()
        budget = (
            channel.local(self.budget) if self.work_limit is None else Budget(self.work_limit, WorkClock())
        )
        solver = replace(self.solver, threads=channel.threads(self.solver.threads))
        backend = solver.open(form.model, budget, lambda warning: run.warn(warning))
        run: Run = Run(
            form.model,
            budget,
            backend,
            self.seed,
            self.gap,
            self.hint,
            channel.send,
            self.neighbourhoods,
            self.distance_columns,
            links=(form,),
            cores=self.cores if channel.is_local else 1,
        )
        if self.incumbent is not None:
            run.receive(self.incumbent)
        return run

    def _wrapped(self, problem: Problem | None) -> Wrapped:
        def bare(run: Run) -> None:
            self.method(problem or run.model, run)

        method: Wrapped = bare
        for wrapper in self.wrappers:
            method = partial(wrapper, method)
        return method
