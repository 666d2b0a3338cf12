"""What a run in stages has found and proved, over all its stages."""

import math
from dataclasses import replace

import numpy as np

from mipheur.core.arrays import Floats, Mask
from mipheur.core.budget import Budget
from mipheur.core.check import Violation, missed_soft_rows
from mipheur.core.display import number
from mipheur.core.model import Model
from mipheur.core.objective import relative_gap
from mipheur.core.planning_results import Alternative, LevelResult, named_changes
from mipheur.core.problem import Problem
from mipheur.core.result import Result
from mipheur.core.solution import Solution
from mipheur.core.status import Changes, NearestMiss, Status, StopReason
from mipheur.run.planning.formulation import Formulation
from mipheur.run.planning.ranking import Ranking, Scored
from mipheur.run.planning.shortlist import Shortlist
from mipheur.run.progress import Progress
from mipheur.run.settings import Settings
from mipheur.search.run import SharedInfo

_POOL_SIZE = 10


class Standings(Progress):
    """``model`` is the user's, with its soft rows and fixings. Changes from ``previous`` count in ``counted`` columns.

    The status follows from the ``ranking`` alone: no stage can just declare one.
    """

    def __init__(
        self,
        model: Model,
        problem: Problem | None,
        settings: Settings,
        budget: Budget,
        formulation: Formulation,
        counted: Mask,
        previous: Floats | None = None,
        shortlist: Shortlist | None = None,
    ) -> None:
        super().__init__(model, problem, settings, budget)
        self.counted, self.previous, self.shortlist = counted, previous, shortlist
        self.ranking = Ranking(formulation, settings.gap, seeks_nearest_miss=True)
        self.history: list[tuple[float, ...]] = []  # the values of all aims at each step of the trace
        self.learnt: dict[tuple[int, type], SharedInfo] = {}
        self.earlier_seconds = 0.0  # before a checkpoint
        self._pool: list[Scored] = []
        self._objective_level = formulation.objective_level

    def offer(self, x: Floats, source: str) -> bool:
        x = self.point(x)
        return self.is_solution(x) and self.accept(x, source)

    def accept(self, x: Floats, source: str) -> bool:
        """Take in a point that has passed the check. Returns whether there is a new incumbent."""
        point = self.ranking.scored(x)
        has_new_leader = self.ranking.add(point)
        if self.ranking.admits(point):
            self._add_to_pool(point)
        if not has_new_leader or (leader := self.ranking.leader) is None:
            return False
        if not self.ranking.admits(leader):
            self.nearest_miss = self.miss_at(leader.x)
            return False
        self._add_to_pool(leader)
        self.history.append(leader.values)
        self._announce(leader.x, source)
        return True

    def offer_miss(self, x: Floats) -> bool:
        """No point that breaks a row is as near as a solution with too many changes."""
        return self.ranking.leader is None and super().offer_miss(x)

    def miss_at(self, x: Floats, broken: tuple[Violation, ...] = ()) -> NearestMiss:
        """For a plan that meets every row. It has too many changes, or breaks those fixings."""
        changes, cap = self._changes(x) or {}, self.ranking.aims[0].cap
        if cap is not None and len(changes) > cap:
            broken = (*broken, Violation("row", "max_changes", len(changes), cap))
        return NearestMiss(x, broken, changes=changes)

    def is_beaten_by(self, x: Floats) -> bool:
        point = self.ranking.scored(x)
        return self.ranking.admits(point) and self.ranking.is_beaten_by(point)

    def objective_at(self, x: Floats) -> float:
        return self._objective_of(self.ranking.scored(x))

    def remark(self, step: int) -> str:
        aims = self.ranking.aims
        values = zip(aims, self.history[step], strict=True)
        shown = [f"{aim.name} {number(aim.in_user_terms(value))}" for aim, value in values if aim.cap is None]
        return ", ".join(shown) if len(shown) > 1 else ""

    @property
    def x(self) -> Floats | None:
        return None if (best := self.ranking.best) is None else best.x

    @property
    def pool(self) -> tuple[Solution, ...]:
        return tuple(Solution(each.x, self._objective_of(each)) for each in self._pool)

    @property
    def bound(self) -> float | None:
        return self._level(self._objective_level).bound

    @property
    def gap(self) -> float | None:
        return self._level(self._objective_level).gap

    @property
    def status(self) -> Status:
        return self.ranking.status

    @property
    def seconds(self) -> float:
        return self.earlier_seconds + self.budget.elapsed

    @property
    def is_settled(self) -> bool:
        lacks_alternatives = (
            self.x is not None and self.shortlist is not None and not self.shortlist.is_proved
        )
        return super().is_settled and (self.is_unbounded or not lacks_alternatives)

    @property
    def known_points(self) -> list[Floats]:
        """All the solutions that may still matter, the leader first."""
        leader, found = self.ranking.leader, self.shortlist.found if self.shortlist else []
        points = [*([leader] if leader else []), *self._pool, *self.ranking.points, *found]
        return list({id(each.x): each.x for each in points}.values())

    def _result(self, stop_reason: StopReason) -> Result:
        result, aims = super()._result(stop_reason), self.ranking.aims
        if self.is_unbounded:
            return result
        levels = [level for level, aim in enumerate(aims) if aim.cap is None]
        if len(levels) > 1 or self.model.objectives:
            result = replace(result, levels=tuple(self._traced_level(level) for level in levels))
        if (x := self.x) is None:
            return result
        chosen = self.shortlist.chosen(self.ranking) if self.shortlist else []
        return replace(
            result,
            changes=self._changes(x),
            objectives=self._objectives(x),
            violations=missed_soft_rows(self.model, x),
            alternatives=tuple(self._alternative(each, x) for each in chosen),
        )

    def _level(self, level: int) -> LevelResult:
        aim, best = self.ranking.aims[level], self.ranking.best
        value = math.inf if best is None else best.values[level]
        bound = math.inf if self.status is Status.INFEASIBLE else self.ranking.proof(level).bound
        gap = relative_gap(value, bound)
        return LevelResult(
            aim.name,
            aim.in_user_terms(value),
            aim.in_user_terms(value if gap == 0 else bound),
            gap if math.isfinite(gap) else None,
        )

    def _traced_level(self, level: int) -> LevelResult:
        factor, values = self.ranking.aims[level].factor, [each[level] for each in self.history]
        steps = zip(self.trace, values, [None, *values], strict=False)
        trace = (step._replace(objective=now / factor + 0.0) for step, now, before in steps if now != before)
        return replace(self._level(level), trace=tuple(trace))

    def _alternative(self, point: Scored, best: Floats) -> Alternative:
        changes = named_changes(self.model.column_names, best, point.x, self.counted)
        return Alternative(point.x.copy(), self._objective_of(point), changes, self._objectives(point.x))

    def _objective_of(self, point: Scored) -> float:
        return point.values[self._objective_level] / self.ranking.formulation.objective.factor + 0.0

    def _objectives(self, x: Floats) -> dict[str, float]:
        return {each.name: each.value(x) for each in self.model.objectives}

    def _changes(self, x: Floats) -> Changes | None:
        if self.previous is None:
            return None
        return named_changes(self.model.column_names, self.previous, x, self.counted)

    def _add_to_pool(self, point: Scored) -> None:
        """The incumbent comes first. Of two that make the same decisions, only the better stays."""
        best, pool = self.ranking.best, list[Scored]()
        for each in sorted([point, *self._pool], key=lambda each: (each is not best, each.values)):
            if all(np.any(each.x != other.x, where=self._decisions) for other in pool):
                pool.append(each)
        self._pool = pool[:_POOL_SIZE]
