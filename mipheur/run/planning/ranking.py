"""Which of several solutions is the best in priority order, and what is proved of each aim."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from mipheur.core.arrays import Floats
from mipheur.core.objective import improves, relative_gap
from mipheur.core.status import Status
from mipheur.run.planning.formulation import Aim, Formulation
from mipheur.run.scoreboard import is_refuted

_MOST_RIVALS = 20  # points that are kept since a gain at a higher level may yet make them the best


class Scored(NamedTuple):
    """A solution of the user's model, and its value for each aim. All values up to a cap count as the cap."""

    x: Floats
    values: tuple[float, ...]


class Proof(NamedTuple):
    """No point that keeps the higher aims within these ``limits`` is below the ``bound``. Or a ray leads down."""

    limits: tuple[float, ...]
    bound: float
    has_ray: bool = False


class Ranking:
    """Each aim in turn keeps the points that are within its tolerance of the least value among those left.

    So a gain at any level is taken whenever it comes, and the limits of the levels below follow it. If a cap cannot
    be met, a ranking that ``seeks_nearest_miss`` still has a use for a lower value.
    """

    def __init__(self, formulation: Formulation, gap: float, seeks_nearest_miss: bool = False) -> None:
        self._seeks_nearest_miss = seeks_nearest_miss
        self.formulation, self.aims, self._gap = formulation, formulation.aims, gap
        self.leader: Scored | None = None  # it may be above a cap
        self.points: list[Scored] = []
        self.proofs: dict[int, Proof] = {}
        self._least: list[float] = []
        self._box_bounds = [formulation.box_bound(aim) for aim in self.aims]

    @property
    def best(self) -> Scored | None:
        """The leader, if it is within every cap."""
        return self.leader if self.leader and self.admits(self.leader) else None

    def admits(self, point: Scored) -> bool:
        return not any(_is_above_cap(*pair) for pair in zip(self.aims, point.values, strict=True))

    def scored(self, x: Floats) -> Scored:
        y = self.formulation.chain.project(x)
        return Scored(
            x, tuple(max(aim.value(y), -math.inf if aim.cap is None else aim.cap) for aim in self.aims)
        )

    def is_beaten_by(self, point: Scored) -> bool:
        return self._is_new(point) and self._leaders([*self.points, point])[-1] is point

    def add(self, point: Scored) -> bool:
        """Whether there is a new leader, which need not be this point."""
        if not self._is_new(point):
            return False
        before, points = self.leader, [*self.points, point]
        leaders = self._leaders(points)
        self.leader = leaders[-1]
        self._least = [leader.values[level] for level, leader in enumerate(leaders)]
        older = [each for each in points[:-_MOST_RIVALS] if any(each is leader for leader in leaders)]
        self.points = [*older, *points[-_MOST_RIVALS:]]
        return self.leader is not before

    def limits(self, level: int) -> tuple[float, ...]:
        """Those of the aims above that level. Without a solution there are none."""
        return tuple(aim.limit(least) for aim, least in zip(self.aims[:level], self._least, strict=False))

    def proof(self, level: int) -> Proof:
        """What is known under the present limits. A proof under wider ones still holds."""
        limits, proof = self.limits(level), self.proofs.get(level)
        if (
            proof is None
            or not are_within(limits, proof.limits)
            or is_refuted(proof.bound, self.least(level))
        ):
            return Proof(limits, self._box_bounds[level])
        has_ray = proof.has_ray and are_within(proof.limits, limits)
        return Proof(limits, max(proof.bound, self._box_bounds[level]), has_ray)

    def least(self, level: int) -> float:
        return self._least[level] if self._least else math.inf

    def is_proved(self, level: int) -> bool:
        """Whether no search can gain anything at that level, as long as those above stay as they are."""
        aim, least, bound = self.aims[level], self.least(level), self.proof(level).bound
        if aim.cap is None:
            return relative_gap(least, bound) <= self._gap
        is_hopeless = _is_above_cap(aim, bound) and not self._seeks_nearest_miss
        return is_hopeless or not _is_above_cap(aim, least) or relative_gap(least, bound) == 0

    @property
    def status(self) -> Status:
        for level, aim in enumerate(self.aims):
            proof = self.proof(level)
            if proof.bound == math.inf or _is_above_cap(aim, proof.bound):
                return Status.INFEASIBLE
            if proof.has_ray:
                return Status.UNBOUNDED if self.best else Status.INFEASIBLE_OR_UNBOUNDED
            if not self.is_proved(level):
                break
        else:
            return Status.OPTIMAL if self.best else Status.UNKNOWN
        return Status.FEASIBLE if self.best else Status.UNKNOWN

    def _is_new(self, point: Scored) -> bool:
        """Whether no known point is as good in every aim."""
        return not any(are_within(each.values, point.values) for each in self.points)

    def _leaders(self, points: list[Scored]) -> list[Scored]:
        """For each level, the point that has its least value."""
        leaders = []
        for level, aim in enumerate(self.aims):
            leaders.append(leader := _lowest(points, level))
            limit = aim.limit(leader.values[level])
            points = [each for each in points if not improves(limit, each.values[level])]
        return leaders


def are_within(values: Sequence[float], limits: Sequence[float]) -> bool:
    """Up to noise."""
    return len(values) == len(limits) and not any(map(improves, limits, values))


def _lowest(points: list[Scored], level: int) -> Scored:
    """Of those that are level there, the one that is best at the levels above."""
    least = min(each.values[level] for each in points)
    return min(
        (each for each in points if not improves(least, each.values[level])), key=lambda each: each.values
    )


def _is_above_cap(aim: Aim, value: float) -> bool:
    return aim.cap is not None and improves(aim.cap, value)
