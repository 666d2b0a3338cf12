"""How fast the incumbent improves, judged against the gap and the time left."""

import math

from mipheur.core.budget import Budget
from mipheur.search.gains import worthwhile_gain
from mipheur.search.portfolio.tuning import Tuning

_WIDEST_GAP = 0.5  # of the value: a wider gap is mostly the fault of the bound
_SHORTEST_MEMORY = 1.0  # seconds
_HORIZONS = (0.5, 10.0)  # the time left counts within these multiples of the time so far


def closed_share(before: float, after: float, bound: float) -> float:
    """The share of the gap that a step from the value ``before`` has closed."""
    gap = min(before - bound, _WIDEST_GAP * max(abs(before), abs(after)))
    return 0.0 if after >= before else (before - after) / max(gap, before - after)


class Pace:
    """``level`` is 1 if the recent gains, by any worker, would close much of the gap in the time left, and fades to 0
    without gains. ``stalled_seconds`` have passed since the last worthwhile gain."""

    def __init__(self, budget: Budget, tuning: Tuning) -> None:
        self.level = self.stalled_seconds = 0.0
        self._budget, self._tuning = budget, tuning
        self._value = self._value_to_beat = math.inf
        self._seen_at = budget.elapsed

    def observe(self, value: float, bound: float) -> None:
        now, tuning = self._budget.elapsed, self._tuning
        memory, seconds = max(_SHORTEST_MEMORY, tuning.pace_memory * now), now - self._seen_at
        self.level *= math.exp(-seconds / memory)
        self.stalled_seconds += seconds
        if math.isfinite(self._value):
            least, most = (factor * max(now, _SHORTEST_MEMORY) for factor in _HORIZONS)
            horizon = min(max(self._budget.remaining, least), most)
            on_course = closed_share(self._value, value, bound) * horizon / max(memory, seconds)
            self.level = min(1.0, self.level + on_course / tuning.full_pace)
        if math.isinf(self._value_to_beat) or value < self._value_to_beat - worthwhile_gain(value, bound):
            self._value_to_beat, self.stalled_seconds = value, 0.0
        self._value, self._seen_at = value, now
