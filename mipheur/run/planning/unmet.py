"""Saying that the cap on changes or the fixings leave no solution, and how near a plan can come."""

from dataclasses import replace

import numpy as np

from mipheur.core.arrays import Floats, Mask
from mipheur.core.check import Violation
from mipheur.core.display import listed
from mipheur.core.model import Model
from mipheur.core.status import Status, StopReason
from mipheur.run.features import Features
from mipheur.run.planning.formulation import Formulation
from mipheur.run.planning.priorities import Priorities
from mipheur.run.planning.stages import StageRunner, Stages
from mipheur.run.planning.standings import Standings


def report_unmet_cap(standings: Standings, has_fixings: bool) -> None:
    """The search for the cap has left the plan with the fewest changes as the nearest miss."""
    ranking = standings.ranking
    cap = f"at most {ranking.aims[0].cap} change(s){' under the fixings' * has_fixings}"
    verdict = (
        f"no plan has {cap}" if standings.status is Status.INFEASIBLE else f"no plan with {cap} was found"
    )
    fewest = "possible" if ranking.is_proved(0) else "found"
    standings.warn(f"max_changes is not met: {verdict}; the fewest {fewest} are {ranking.least(0):.0f}")


def report_unmet_fixings(
    standings: Standings, unfixed: Model, fixed: Mask, features: Features, runner: StageRunner
) -> None:
    """Once they are proved infeasible, the rest of the time goes to a search without them."""
    previous, names = standings.previous, unfixed.column_names
    assert previous is not None
    if standings.status is not Status.INFEASIBLE:
        standings.warn("no plan was found that keeps the fixings")
        return
    freed = runner.in_time(lambda: _without_fixings(standings, unfixed, fixed, previous))
    if not isinstance(freed, StopReason):
        stages = Stages(freed, replace(features.without_starts(), to_repair=previous), runner)
        Priorities(stages, freed.ranking).pursue(stages.budget)
    if isinstance(freed, StopReason) or (x := freed.x) is None:
        standings.warn("no plan keeps the fixings, and none was found without them either")
        return
    moved = np.flatnonzero(fixed & ~np.isclose(x, previous, rtol=1e-12, atol=1e-9)).tolist()
    broken = tuple(Violation("bound", names[j], float(x[j]), float(previous[j])) for j in moved)
    miss = standings.nearest_miss = standings.miss_at(x, broken)
    standings.warn(
        f"fix cannot be met: the nearest plan found moves {len(moved)} fixed column(s), "
        f"{listed([names[j] for j in moved])}, and has {len(miss.changes or ())} change(s) in all"
    )


def _without_fixings(standings: Standings, unfixed: Model, fixed: Mask, previous: Floats) -> Standings:
    """For the plan that moves the fewest fixed columns, and then makes the fewest changes."""
    counted = standings.counted & ~np.isnan(previous)
    formulation = Formulation.of(unfixed).nearest_to(previous, fixed, counted)
    freed = Standings(
        unfixed, None, replace(standings.settings, target=None), standings.budget, formulation, counted
    )
    freed.lazy = standings.lazy
    freed.warnings, freed.statistics = standings.warnings, standings.statistics
    return freed
