"""One stage: an ordinary search for one aim, with the aims above it held by rows."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple, Protocol, TypeVar

import numpy as np

from mipheur.core.arrays import Floats
from mipheur.core.budget import Budget
from mipheur.core.check import is_feasible
from mipheur.core.objective import relative_gap
from mipheur.core.problem import Problem
from mipheur.core.solution import Solution
from mipheur.core.status import Status, StopReason
from mipheur.reformulations.chain import ReformulationChain
from mipheur.run.features import Features
from mipheur.run.planning.ranking import Proof, Ranking, are_within
from mipheur.run.planning.standings import Standings
from mipheur.run.scoreboard import Scoreboard
from mipheur.run.settings import Settings
from mipheur.search.portfolio.scheduler import Records
from mipheur.search.run import SharedInfo
from mipheur.search.state.sizes import KnownSizes

_SEED_STRIDE = 7919  # a level that gets a second turn must not repeat its first
_LAST_MOMENT = 0.1  # seconds: a solver may stop this long before its limit
_WORTH_KEEPING = (KnownSizes, Records)

T = TypeVar("T")


class StageRunner(Protocol):
    """What the stages need of a session."""

    def in_time(self, work: Callable[[], T]) -> T | StopReason:
        """What a set-up returns, unless the run is over first."""

    def search(self, board: Scoreboard, features: Features) -> StopReason: ...


class Stage(NamedTuple):
    """A search at one level, for a turn. With ``weights``, its objective also rewards gains at the levels above.

    After ``patience`` seconds, it ends once the latter half of its time has brought no gain.
    """

    ranking: Ranking
    level: int
    turn: Budget
    weights: tuple[float, ...]
    patience: float = math.inf

    @property
    def is_for_objective(self) -> bool:
        return self.level == self.ranking.formulation.objective_level and not any(self.weights)


class Stages:
    """It runs one stage after another. Turns are parts of ``budget``, which counts seconds, or else work.

    The user's starts, in ``features``, go to the first stage only. The workers get a ``native`` problem as it is.
    """

    def __init__(
        self, standings: Standings, features: Features, runner: StageRunner, native: Problem | None = None
    ) -> None:
        self.standings, self._features, self.runner, self._native = standings, features, runner, native
        self._count, self._work_done = 0, 0.0
        work_limit = standings.settings.work_limit
        self.is_timed = work_limit is None
        self.budget = standings.budget if work_limit is None else Budget(work_limit, lambda: self._work_done)

    @property
    def out_of_budget(self) -> StopReason:
        has_time = not self.is_timed and self.standings.budget.remaining > 0
        return StopReason.WORK_LIMIT if has_time else StopReason.TIME_LIMIT

    def search(self, stage: Stage) -> StopReason:
        standings, turn, settings = self.standings, stage.turn, self._settings(stage)
        budget = standings.budget.part(turn.remaining if self.is_timed else math.inf)

        def prepare() -> tuple[StageScoreboard, Features]:
            board = StageScoreboard(standings, stage, settings, budget, self._native)
            return board, self._features_on(board, stage.ranking.formulation.chain)

        if isinstance(prepared := self.runner.in_time(prepare), StopReason):
            return prepared
        board, features = prepared
        reason = self.runner.search(board, features)
        board.record_proof()
        self._count, self._features = self._count + 1, self._features.without_starts()
        if reason is StopReason.WORK_LIMIT:
            self._work_done += turn.remaining
        is_over = self.is_timed and reason is StopReason.FINISHED and turn.remaining < _LAST_MOMENT
        return StopReason.TIME_LIMIT if is_over else reason

    def _settings(self, stage: Stage) -> Settings:
        settings, aim = self.standings.settings, stage.ranking.aims[stage.level]
        return replace(
            settings,
            seed=settings.seed + self._count * _SEED_STRIDE,
            gap=settings.gap if aim.cap is None else 0.0,
            target=settings.target if stage.is_for_objective else None,
            work_limit=None if self.is_timed else stage.turn.remaining,
        )

    def _features_on(self, board: Scoreboard, chain: ReformulationChain) -> Features:
        standings, model = self.standings, board.form.model
        pool = [chain.project(each.x) for each in standings.pool[1:]] if self._count == 0 else []
        return replace(
            self._features.through(chain),
            parents=tuple(Solution(y, model.objective(y)) for y in pool),
            learnt=tuple(standings.learnt.values()),
        )


class StageScoreboard(Scoreboard):
    """It starts from the ranking's leader, and passes on all that it hears: to the ranking, and to the standings."""

    def __init__(
        self,
        standings: Standings,
        stage: Stage,
        settings: Settings,
        budget: Budget,
        native: Problem | None,
    ) -> None:
        ranking, level = stage.ranking, stage.level
        self.stage, self._standings, self._ranking, self._level = stage, standings, ranking, level
        leader, self._chain = ranking.leader, ranking.formulation.chain
        # The leader may pass a limit by a rounding error, and must still be a solution of the stage.
        self._limits = tuple(map(max, ranking.limits(level), leader.values if leader else ()))
        self._known_bound, self._is_outdated = ranking.proof(level).bound, False
        super().__init__(
            native or ranking.formulation.stage_model(self._limits, stage.weights), settings, budget
        )
        self.is_for_objective = stage.is_for_objective
        self.lazy, self.attempts, self.statistics = standings.lazy, standings.attempts, standings.statistics
        if leader is not None and is_feasible(self.model, y := self._chain.project(leader.x)):
            self.incumbent = Solution(y, self.form.model.objective(y))
            self.trace.append(self._step(y, "an earlier stage"))
        if not any(stage.weights):
            self.raise_bound(self._known_bound / ranking.aims[level].factor * self.form.factor)

    def is_solution(self, x: Floats) -> bool:
        return is_feasible(self.model, x) and self._standings.is_solution(self._in_users_columns(x))

    def offer_miss(self, x: Floats) -> bool:
        if is_nearest := super().offer_miss(x):
            self._standings.offer_miss(self._chain.lift(x))
        return is_nearest

    def raise_bound(self, bound: float) -> bool:
        if is_highest := super().raise_bound(bound):
            self.record_proof()
        return is_highest

    def overhear(self, info: SharedInfo) -> None:
        if isinstance(info.content, _WORTH_KEEPING):
            self._standings.learnt[info.form, type(info.content)] = info

    def warn(self, message: str) -> None:
        self._standings.warn(message)

    def record_proof(self) -> None:
        if self.status is Status.INFEASIBLE:
            bound = math.inf
        else:
            bound = -math.inf if self.bound is None else self.bound * self._ranking.aims[self._level].factor
        if is_blended := any(self.stage.weights):  # the higher aims add no more than their limits allow
            bound -= float(np.dot(self.stage.weights, self._limits))
            is_telling = relative_gap(self._ranking.least(self._level), bound) < 1
            bound = max(self._known_bound, bound if is_telling else -math.inf)
        self._ranking.proofs[self._level] = Proof(self._limits, bound, self.has_ray and not is_blended)

    @property
    def stop_reason(self) -> StopReason | None:
        if self._ranking.aims[self._level].cap is not None and self._ranking.is_proved(self._level):
            return StopReason.PROVED
        if self._is_outdated:
            return StopReason.FINISHED
        has_stalled = self.trace and self.seconds > max(self.stage.patience, 2 * self.trace[-1].seconds)
        is_over = has_stalled or self.stage.turn.remaining == 0
        return super().stop_reason or (StopReason.TIME_LIMIT if is_over else None)

    def _announce(self, x: Floats, source: str) -> None:
        self.trace.append(self._step(x, source))
        ranking, x = self._ranking, self._in_users_columns(x)
        point = ranking.scored(x)
        self.record_proof()
        self._standings.accept(x, source)
        if ranking is not self._standings.ranking:
            ranking.add(point)
        # After a gain at a higher level the stage's rows are too wide. That matters once its solutions use the room.
        limits = ranking.limits(self._level)
        self._is_outdated = not (
            are_within(self._limits, limits) or are_within(point.values[: self._level], limits)
        )

    def _in_users_columns(self, x: Floats) -> Floats:
        return self._standings.point(np.array(self._chain.lift(x)))
