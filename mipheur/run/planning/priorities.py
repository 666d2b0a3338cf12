"""Sharing a run's time between its levels of priority."""

import math
from collections.abc import Callable, Iterator

from mipheur.core.budget import Budget
from mipheur.core.status import NO_PROOF, Status, StopReason
from mipheur.run.planning.ranking import Ranking, are_within
from mipheur.run.planning.stages import Stage, Stages

CUT_SHORT = (StopReason.INTERRUPTED, StopReason.CANCELLED, StopReason.FAILED)
OUT_OF_TURN = (StopReason.TIME_LIMIT, StopReason.WORK_LIMIT)

_MOST_SHARE = 0.8  # of the time that is left, for a level that has others below it
_PATIENCE = 0.6  # of an equal share
_REMNANT = 0.02  # of a budget: too little to begin another round


class Priorities:
    """Each level that is not proved gets a turn, from the highest down, and again while there is time.

    A level keeps its turn for as long as it gains, up to most of the time. If that ends without a proof, it stays in
    the objective of the levels below, with a weight. So it goes on gaining while they have their turns.
    """

    def __init__(self, stages: Stages, ranking: Ranking) -> None:
        self._stages, self._ranking = stages, ranking
        # Why a level's search has ended by itself, and under which limits. It gets no further turn under those.
        self._ended: dict[int, tuple[StopReason, tuple[float, ...]]] = {}
        self._may_blend = True

    @property
    def has_work(self) -> bool:
        return any(map(self._is_open, self._levels()))

    def pursue(self, budget: Budget) -> StopReason:
        is_first_round, whole = True, budget.remaining
        while self.has_work:
            if is_used_up(self._stages, budget, 0.0 if is_first_round else whole):
                return self._stages.out_of_budget
            for level in self._levels():
                if reason := self._take_turn(level, *self._turn(level, budget, is_first_round)):
                    return reason
            is_first_round = False
        return self._why_ended()

    def _levels(self) -> Iterator[int]:
        """Down to the first that leaves nothing to do below it. Each is looked at after the turn of the one above."""
        ranking = self._ranking
        for level, aim in enumerate(ranking.aims):
            yield level
            is_unmet = aim.cap is not None and not are_within([ranking.least(level)], [aim.cap])
            if ranking.leader is None or is_unmet or ranking.proof(level).has_ray:
                return

    def _is_open(self, level: int) -> bool:
        ranking, proof = self._ranking, self._ranking.proof(level)
        if proof.bound == math.inf or ranking.is_proved(level):
            return False
        before = self._ended[level][1] if level in self._ended else None
        return before is None or not (are_within(before, proof.limits) and are_within(proof.limits, before))

    def _turn(self, level: int, budget: Budget, is_first_round: bool) -> tuple[Budget, float]:
        """The most time that the level may have, and the least before it gives way for want of gains.

        A cap must be met before anything else is of use, so it may take all the time.
        """
        stages, ranking, levels_left = self._stages, self._ranking, len(self._ranking.aims) - level
        if ranking.aims[level].cap is not None or levels_left == 1:
            return budget, math.inf
        share = _MOST_SHARE if stages.is_timed else 1 / levels_left
        may_give_way = stages.is_timed and is_first_round  # later, the levels below have had their turn
        patience = _PATIENCE * budget.remaining / levels_left if may_give_way else math.inf
        return turn_of(stages, budget, share, lambda: ranking.leader is not None), patience

    def _take_turn(self, level: int, turn: Budget, patience: float) -> StopReason | None:
        """Why the whole run must end, if it must."""
        while self._is_open(level) and not is_used_up(self._stages, turn):
            limits, weights = self._ranking.limits(level), self._weights(level)
            reason = self._stages.search(Stage(self._ranking, level, turn, weights, patience))
            if reason in CUT_SHORT:
                return reason
            if reason in OUT_OF_TURN:
                break
            if reason is StopReason.PROVED and any(weights):
                self._may_blend = False  # the model is within reach, and a blend's optimum proves no level
            else:
                self._ended[level] = reason, limits
        return None

    def _weights(self, level: int) -> tuple[float, ...]:
        """A level with a tolerance gets none: those below are meant to use that room. Nor can a blend have a target."""
        ranking, has_target = self._ranking, self._stages.standings.settings.target is not None
        may_blend = self._may_blend and not (has_target and level == ranking.formulation.objective_level)
        limits = enumerate(ranking.limits(level))
        return ranking.formulation.blend(
            [may_blend and self._is_open(above) and limit == ranking.least(above) for above, limit in limits]
        )

    def _why_ended(self) -> StopReason:
        if self._ranking.status in (Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED):
            return StopReason.PROVED
        reasons = (
            reason for level, (reason, _) in sorted(self._ended.items()) if not self._ranking.is_proved(level)
        )
        reason = next(reasons, StopReason.PROVED)
        if reason is not StopReason.PROVED:
            return reason
        self._stages.standings.warn(
            f"{NO_PROOF} the solver's optimum relies on its tolerances: the model may be badly scaled"
        )
        return StopReason.FINISHED


def turn_of(stages: Stages, budget: Budget, share: float, has_solution: Callable[[], bool]) -> Budget:
    """A share of what is left once there is a solution. Until then, the turn may take it all.

    Workers are told their work in advance, so under a work limit it is the share from the start.
    """
    end: float | None = None

    def ends_at() -> float:
        nonlocal end
        if end is None and (has_solution() or not stages.is_timed):
            end = budget.elapsed + share * budget.remaining
        return min(math.inf if end is None else end, budget.elapsed + budget.remaining)

    return budget.until(ends_at)


def is_used_up(stages: Stages, budget: Budget, whole: float = 0.0) -> bool:
    """Whether nothing is left, or only a remnant of the ``whole`` that there was."""
    remnant = _REMNANT * whole if math.isfinite(whole) else 0.0
    return budget.remaining <= remnant + 1e-6 or stages.standings.budget.remaining == 0
