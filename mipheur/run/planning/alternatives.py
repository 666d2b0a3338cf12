"""The search for alternatives: each is the best solution beyond reversed local branching cuts around the others."""

from mipheur.core.display import percent
from mipheur.core.status import Status, StopReason
from mipheur.run.planning.priorities import CUT_SHORT, OUT_OF_TURN, Priorities, is_used_up, turn_of
from mipheur.run.planning.ranking import Ranking, Scored
from mipheur.run.planning.shortlist import Shortlist
from mipheur.run.planning.stages import Stages

_RETURN_SHARE = 0.5  # of spare time, for the best solution: if it changes, the others need the rest


class AlternativeSearch:
    """The best solution gets twice the time of each other one, and any that those leave over."""

    def __init__(self, stages: Stages, shortlist: Shortlist) -> None:
        self._stages, self._shortlist, self._ranking = stages, shortlist, stages.standings.ranking
        self._for_best = Priorities(stages, self._ranking)
        self._dead_end: list[Scored] = []  # solutions beside which no other was found, with time to spare
        self._is_exhausted = False  # and there is none
        self._doubt: StopReason | None = None  # why one of the others is not proved

    def search(self) -> StopReason:
        stages, whole = self._stages, self._stages.budget.remaining
        reason = best_reason = self._improve_best(2 / (self._shortlist.size + 1))
        while reason not in CUT_SHORT and self._ranking.status is not Status.UNBOUNDED:
            chosen = self._shortlist.chosen(self._ranking)
            wants_more = 0 < len(chosen) < self._shortlist.size and not _same(chosen, self._dead_end)
            if not (wants_more or self._for_best.has_work):
                self._shortlist.is_proved = self._doubt is None
                reason = self._doubt or best_reason
                break
            if is_used_up(stages, stages.budget, whole):
                reason = stages.out_of_budget
                break
            if wants_more:
                reason = self._seek_another(chosen)
            else:
                reason = best_reason = self._improve_best(_RETURN_SHARE)
        self._explain_shortage()
        return reason

    def _improve_best(self, share: float) -> StopReason:
        stages = self._stages
        return self._for_best.pursue(
            turn_of(stages, stages.budget, share, lambda: self._ranking.best is not None)
        )

    def _seek_another(self, chosen: list[Scored]) -> StopReason:
        stages, shortlist = self._stages, self._shortlist
        ranking = stages.runner.in_time(lambda: self._ranking_apart_from(chosen))
        if isinstance(ranking, StopReason):
            return ranking
        share = 1 / (shortlist.size - len(chosen))
        reason = Priorities(stages, ranking).pursue(
            turn_of(stages, stages.budget, share, lambda: ranking.best is not None)
        )
        if ranking.best is not None:
            shortlist.found.append(self._ranking.scored(ranking.best.x))
        if reason not in OUT_OF_TURN and _same(chosen, shortlist.chosen(self._ranking)):
            self._dead_end, self._is_exhausted = chosen, ranking.status is Status.INFEASIBLE
        if reason is not StopReason.PROVED:
            self._doubt = reason
        return reason

    def _ranking_apart_from(self, chosen: list[Scored]) -> Ranking:
        """It begins with all known solutions, so the search has one to move away from."""
        standings, shortlist = self._stages.standings, self._shortlist
        formulation = self._ranking.formulation.apart_from(
            [each.x for each in chosen], shortlist.counted, shortlist.distance, shortlist.worst(self._ranking)
        )
        ranking = Ranking(formulation, standings.settings.gap)
        for x in standings.known_points:
            ranking.add(ranking.scored(x))
        return ranking

    def _explain_shortage(self) -> None:
        shortlist, standings = self._shortlist, self._stages.standings
        chosen = shortlist.chosen(self._ranking)
        if not 0 < len(chosen) < shortlist.size or standings.is_unbounded:
            return
        count = f"only {len(chosen)} of the {shortlist.size} alternatives"
        if self._is_exhausted and _same(chosen, self._dead_end):
            good = "" if shortlist.within is None else f" within {percent(shortlist.within)} of the best"
            far = "differs" if shortlist.distance == 1 else f"is {shortlist.distance} or more changes away"
            standings.warn(f"{count}: no other solution exists{good} that {far} from each of them")
        else:
            standings.warn(f"{count} could be found: there may be more")


def _same(points: list[Scored], others: list[Scored]) -> bool:
    return len(points) == len(others) and all(a.x is b.x for a, b in zip(points, others, strict=True))
