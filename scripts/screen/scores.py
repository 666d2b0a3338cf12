"""The measures of a folder's stored runs, by model."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mipheur import InputError
from mipheur.core.arrays import Floats
from mipheur.experiments.analysis import MOMENTS
from mipheur.experiments.design import Instance
from mipheur.experiments.measures import gaps_at, primal_gap, primal_integral
from mipheur.experiments.store import Record, Store

_NO_BOUND = 0.9999  # a distance beyond this is that of the columns' limits alone


class Score(NamedTuple):
    """Lower is better in each. ``bound`` is the distance from the best known value, and 1 without a bound."""

    integral: float = 1.0
    gap: float = 1.0
    bound: float = 1.0
    proof_seconds: float = math.inf
    unsolved: bool = True
    failed: bool = False
    first_seconds: float = math.inf


@dataclass(frozen=True)
class Screening:
    name: str
    scores: dict[str, Score]
    time_limit: float = math.inf
    curves: dict[str, Floats] = field(default_factory=dict)  # the gap at each of the moments


def read_screenings(folders: Sequence[Path]) -> list[Screening]:
    """All are measured against the first one's best known values, since an index may change between screenings.

    Longer runs are cut at the first one's limit, and lose their bounds. That is fair only to a method which does not
    plan for its limit, such as a solver alone.
    """
    stores = [Store.open(folder) for folder in folders]
    instances = {each.name: each for store in reversed(stores) for each in store.study.instances}
    screenings, limit = [], stores[0].study.time_limits[0]
    for store in stores:
        study = store.study
        if len(study.trials) != len(study.instances):
            raise InputError(f"{store.folder} is no screening: it has several methods, limits or seeds")
        if study.time_limits[0] < limit:
            raise InputError(f"{store.folder} has a shorter time limit than {folders[0]}")
        screening = Screening(str(store.folder), {}, limit)
        for trial, record in store.runs().items():
            name, method = trial.instance, study.contenders[0].method
            screening.scores[name], screening.curves[name] = _score(
                record, instances[name], limit, method, is_cut=trial.time_limit > limit
            )
        screenings.append(screening)
    return screenings


def better_of(screenings: Sequence[Screening]) -> Screening:
    """Each measure takes its own best, on the models that all of them have."""
    scores = {
        name: Score._make(map(min, zip(*(each.scores[name] for each in screenings), strict=True)))
        for name in shared_models(screenings)
    }
    return Screening("the better of them on each model", scores)


def shared_models(screenings: Sequence[Screening]) -> list[str]:
    return sorted(set.intersection(*(set(each.scores) for each in screenings)))


def _score(
    record: Record, instance: Instance, limit: float, method: str, is_cut: bool
) -> tuple[Score, Floats]:
    result, best_known, failed = record["result"], instance.best_known, bool(record["failure"])
    if best_known is None:
        raise InputError(f"{instance.name} has no best known value")
    trace = [step for step in result["trace"] if step["seconds"] <= limit] if result else []
    is_whole = result is not None and not (is_cut and result["seconds"] > limit)
    bound = _distance(result["bound"], best_known, instance.sense) if is_whole else 1.0
    if not trace:
        return Score(bound=bound, failed=failed), np.ones(len(MOMENTS))
    times = [step["seconds"] for step in trace]
    gaps = primal_gap([step["objective"] for step in trace], best_known, instance.sense)
    # On risky numbers exact withholds the solver's proof, whose time is still the one to match.
    proved = result["status"] == "optimal" or (method == "exact" and result["stop_reason"] == "finished")
    proof_seconds = result["seconds"] if proved and is_whole else math.inf
    score = Score(
        primal_integral(times, gaps, limit), float(gaps[-1]), bound, proof_seconds, False, failed, times[0]
    )
    return score, gaps_at(MOMENTS * limit, times, gaps)


def _distance(bound: float | None, best_known: float, sense: str) -> float:
    if bound is None:
        return 1.0
    short = max(best_known - bound if sense == "min" else bound - best_known, 0.0)
    distance = short / max(abs(best_known), abs(bound), 1.0)
    return distance if distance < _NO_BOUND else 1.0
