"""From what the user asks for to each worker's job. This is the one place where features are put together."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from mipheur.backends.setup import SolverSetup
from mipheur.core.arrays import Floats, Mask
from mipheur.core.duality import is_pure_lp
from mipheur.core.model import num_products
from mipheur.core.solution import Solution
from mipheur.reformulations.chain import Reformulation
from mipheur.run.job import Job, Task
from mipheur.run.scoreboard import Scoreboard
from mipheur.run.settings import Settings
from mipheur.search.run import Chooser, SharedInfo
from mipheur.search.structure.grid import has_indices
from mipheur.search.wrappers import Wrapper
from mipheur.search.wrappers.channels import (
    knowing_names,
    remembering,
    sending_duals,
    stated_as,
    under_lazy_constraints,
    withholding_proofs,
)
from mipheur.search.wrappers.closing_gap import then_closing_gap
from mipheur.search.wrappers.linear_form import on_linear_form, then_without_guesses
from mipheur.search.wrappers.rays import cutting_off_rays, settling_rays
from mipheur.search.wrappers.repairing import after_repairing, after_reusing
from mipheur.search.wrappers.starts import after_completing

_SEED_STRIDE = 1_000_003  # keeps the workers of one seed apart from those of the next
_MOST_TRIED_NONZEROS = 5000
_MOST_NAMES = 300_000


@dataclass(frozen=True, kw_only=True)
class Features:
    """What the user adds to a method."""

    partial_start: Floats | None = None
    several_starts: tuple[Floats, ...] = ()
    to_repair: Floats | None = None  # the previous plan, if it is no longer a solution
    hint: Floats | None = None  # a start that is not feasible
    start_function: Wrapper | None = None
    parents: tuple[Solution, ...] = ()  # the pool of an earlier search
    learnt: tuple[SharedInfo, ...] = ()  # by its workers
    neighbourhoods: Mapping[str, Chooser] = field(default_factory=dict)
    distance_columns: Mask | None = None
    own_method: bool = False
    origin: Reformulation | None = None  # from the columns that the user's own method knows
    lazy: bool = False
    duals: bool = False

    def without_starts(self) -> "Features":
        return replace(self, partial_start=None, several_starts=(), to_repair=None, start_function=None)

    def through(self, link: Reformulation) -> "Features":
        """The same for a model that has more columns at its end. A start leaves those open."""

        def widened(values: Any, filler: float = np.nan) -> Any:
            if values is None:
                return None
            return np.pad(values, (0, link.model.num_columns - len(values)), constant_values=filler)

        return replace(
            self,
            partial_start=widened(self.partial_start),
            several_starts=tuple(map(widened, self.several_starts)),
            to_repair=widened(self.to_repair),
            hint=None if self.hint is None else link.project(self.hint),
            distance_columns=widened(self.distance_columns, False),
            origin=link if self.own_method else None,
            duals=False,  # those of a reformulation are not the user's
        )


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
            risky=bool(self._board.risks),
        )
        return solver.with_other_leading() if task.races else solver

    def next(self, task: Task, solver: SolverSetup) -> Job:
        job = self._job(task, solver, tuple(self._wrappers(task, solver, is_short_try=False)))
        self.made += 1
        return job

    def short_try(self, task: Task) -> Job | None:
        """A job for a warm process, if the model is small and neither options nor users' functions take part."""
        settings, features = self._settings, self._features
        has_functions = features.start_function or features.neighbourhoods or features.lazy
        is_plain = not (has_functions or settings.repeatable or settings.solver_options)
        is_small = (model := self._board.form.model).num_nonzeros + 10 * num_products(
            model
        ) <= _MOST_TRIED_NONZEROS
        has_open_starts = features.partial_start is not None or len(features.several_starts) > 1
        if task.short_try is None or has_open_starts or not (is_plain and is_small):
            return None
        solver = self.solver_for(task)
        wrappers = tuple(self._wrappers(task, solver, is_short_try=True))
        return self._job(task._replace(method=task.short_try), solver, wrappers)

    @cached_property
    def _names(self) -> str:
        model = self._board.model
        names = "\n".join(model.column_names) if model.num_columns <= _MOST_NAMES else ""
        return names if has_indices(names) and names.count("\n") == model.num_columns - 1 else ""

    def _wrappers(self, task: Task, solver: SolverSetup, is_short_try: bool) -> Iterator[Wrapper]:
        """The innermost comes first."""
        features, model = self._features, self._board.form.model
        if model.has_special_constraints and not (task.is_outside or solver.rule.leaves_branching_to_scip):
            yield partial(on_linear_form, solver=solver, must_prove=task.must_prove)
            if not is_short_try:
                yield then_without_guesses
        if features.start_function is not None and self.made == 0:
            yield features.start_function
        if features.partial_start is not None and self.made < self._workers:
            yield partial(after_completing, values=features.partial_start)
        reusers = max(self._workers - 1, 1)  # the last searches at once, since old starts may lead nowhere
        if features.several_starts and self.made < reusers and not is_short_try:
            yield partial(after_reusing, starts=features.several_starts, worker=self.made, workers=reusers)
        if features.to_repair is not None and self.made == self._workers - 1 and not is_short_try:
            yield partial(after_repairing, values=features.to_repair)
        if features.parents or features.learnt:
            yield partial(remembering, parents=features.parents, learnt=features.learnt)
        if not (task.baseline or is_short_try) and self._names:
            yield partial(knowing_names, names=self._names)
        if features.origin is not None:
            yield partial(stated_as, link=features.origin)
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
