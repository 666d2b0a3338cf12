"""The time that a run may take."""

import time
from collections.abc import Callable


class Budget:
    """A time limit whose clock starts when it is made."""

    def __init__(self, seconds: float, clock: Callable[[], float] = time.monotonic) -> None:
        self.seconds = seconds
        self._clock = clock
        self._started = clock()

    @property
    def elapsed(self) -> float:
        return self._clock() - self._started

    @property
    def remaining(self) -> float:
        return max(0.0, self.seconds - self.elapsed)

    def share(self, fraction: float, at_most: float) -> float:
        """A fraction of the whole limit, in seconds. The cap gives it a meaning when there is no limit."""
        return min(fraction * self.seconds, at_most) if fraction else 0.0

    def part(self, seconds: float) -> "Budget":
        """A budget that starts now and ends no later than this one."""
        return Budget(min(seconds, self.remaining), self._clock)
