"""The measures of a run against the best known value, for minimisation."""

import math
from collections.abc import Iterable, Sequence

SHIFT = 0.001


def primal_gap(value: float | None, best_known: float) -> float:
    if value is None:
        return 1.0
    if value <= best_known:
        return 0.0
    if value * best_known < 0:
        return 1.0
    return (value - best_known) / max(abs(value), abs(best_known), 1.0)


def primal_integral(trace: Sequence[tuple[float, float]], best_known: float, time_limit: float) -> float:
    """The primal gap averaged over the time limit. ``trace`` holds (seconds, value) in order of time."""
    area, since, gap = 0.0, 0.0, 1.0
    for seconds, value in trace:
        until = min(seconds, time_limit)
        area += gap * (until - since)
        since, gap = until, primal_gap(value, best_known)
    return (area + gap * (time_limit - since)) / time_limit


def shifted_geometric_mean(values: Iterable[float]) -> float:
    logarithms = [math.log(value + SHIFT) for value in values]
    return math.exp(sum(logarithms) / len(logarithms)) - SHIFT
