"""From what the user asks for to each worker's job. This is the one place where features are put together."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial

from mipheur.backends.setup import SolverSetup
from mipheur.core.arrays import Floats, Mask
from mipheur.core.duality import is_pure_lp
from mipheur.run.job import Job, Task
from mipheur.run.scoreboard import Scoreboard
from mipheur.run.settings import Settings
from mipheur.search.run import Chooser
from mipheur.search.wrappers import Wrapper
from mipheur.search.wrappers.channels import sending_duals, under_lazy_constraints, withholding_proofs
from mipheur.search.wrappers.closing_gap import then_closing_gap
from mipheur.search.wrappers.linear_form import on_linear_form, then_without_guesses
from mipheur.search.wrappers.rays import cutting_off_rays, settling_rays
from mipheur.search.wrappers.starts import after_completing

_SEED_STRIDE = 1_000_003  # keeps the workers of one seed apart from those of the next
_MOST_TRIED_NONZEROS = 5000


@dataclass(frozen=True, kw_only=True)
class Features:
    """What the user adds to a method."""

    partial_start: Floats | None = None
    hint: Floats | None = None  # a start that is not feasible
    start_function: Wrapper | None = None
    neighbourhoods: Mapping[str, Chooser] = field(default_factory=dict)
    distance_columns: Mask | None = None
    lazy: bool = False
    duals: bool = False


class Jobs:
    """It makes the jobs of one run: first one for each of its ``workers``, and then those that replace them."""

    def __init__(self, settings: Settings, board: Scoreboard, features: Features, workers: int) -> None:
        self._settings, self._board, self._features, self._workers = settings, board, features, workers
        self.made = 0

    def solver_for(self, task: Task) -> SolverSetup:
        solver = replace(
            SolverSetup.of(self._settings.solver, task.baseline),
            options=self._settings.solver_options,
            threads=task.threads,
            risky=self._board.risky,
        )
        return solver.with_other_leading() if task.races else solver

    def next(self, task: Task, solver: SolverSetup) -> Job:
        job = self._job(task, solver, tuple(self._wrappers(task, solver, settles_guesses=True)))
        self.made += 1
        return job

    def short_try(self, task: Task) -> Job | None:
        """A job for a warm process, if the model is small and neither options nor users' functions take part."""
        settings, features = self._settings, self._features
        has_functions = features.start_function or features.neighbourhoods or features.lazy
        is_plain = not (has_functions or settings.repeatable or settings.solver_options)
        is_small = self._board.form.model.num_nonzeros <= _MOST_TRIED_NONZEROS
        if task.short_try is None or not (is_plain and is_small and features.partial_start is None):
            return None
        solver = self.solver_for(task)
        wrappers = tuple(self._wrappers(task, solver, settles_guesses=False))
        return self._job(task._replace(method=task.short_try), solver, wrappers)

    def _wrappers(self, task: Task, solver: SolverSetup, settles_guesses: bool) -> Iterator[Wrapper]:
        """The innermost comes first."""
        features, model = self._features, self._board.form.model
        if not model.is_linear and not solver.rule.leaves_branching_to_scip:
            yield partial(on_linear_form, solver=solver, must_prove=task.must_prove)
            if settles_guesses:
                yield then_without_guesses
        if features.start_function is not None and self.made == 0:
            yield features.start_function
        if features.partial_start is not None and self.made < self._workers:
            yield partial(after_completing, values=features.partial_start)
        if not task.baseline:
            yield partial(then_closing_gap, source=task.name)
        if features.lazy:
            yield partial(cutting_off_rays, source=task.name)
            yield under_lazy_constraints
        else:
            yield partial(settling_rays, source=task.name)
        if features.duals and is_pure_lp(model):
            yield sending_duals
        if not solver.proves:
            yield withholding_proofs

    def _job(self, task: Task, solver: SolverSetup, wrappers: tuple[Wrapper, ...]) -> Job:
        settings, features = self._settings, self._features
        return Job(
            method=task.method,
            wrappers=wrappers,
            solver=solver,
            budget=self._board.budget,
            work_limit=settings.work_limit,
            seed=(settings.seed + self.made * _SEED_STRIDE) % 2**30,
            gap=settings.gap,
            cores=settings.threads,
            incumbent=self._board.incumbent,
            hint=features.hint,
            neighbourhoods=features.neighbourhoods,
            distance_columns=features.distance_columns,
        )
