"""The timing of a search that goes in cycles."""

import math

from mipheur.core.budget import Budget

_GROWTH = 3.0
_SHORTEST = 0.3  # seconds
_END = 0.98  # of the time limit


class Cycles:
    """Each is longer than all before it, and one ends with the run. They go by the clock, since nobody knows how much
    of the time a search will get."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._origin = self._start = budget.elapsed
        self._end = math.inf

    @property
    def progress(self) -> float:
        """It is 1 or more once the cycle is over."""
        return (self._budget.elapsed - self._start) / (self._end - self._start)

    def begin(self) -> None:
        self._start = self._budget.elapsed
        age, last = self._start - self._origin, _END * self._budget.seconds - self._origin
        soonest = max(age + _SHORTEST, math.sqrt(_GROWTH) * age)
        if soonest < last < math.inf:
            end = last / _GROWTH ** math.floor(math.log(last / soonest, _GROWTH))
        else:
            end = min(max(_GROWTH * age, soonest), max(last, age + _SHORTEST))
        self._end = self._origin + end
