"""Sharing time between heuristics by their gain per second."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

_MEMORY = 0.98  # what is left of an observation after one more step


class Scheduler:
    """Thompson sampling: each heuristic's gains arrive at an unknown rate, and the highest draw runs next."""

    def __init__(self, rng: np.random.Generator) -> None:
        self._rng = rng
        self._rewards: dict[str, float] = defaultdict(float)
        self._seconds: dict[str, float] = defaultdict(float)
        self._large_gain = 0.0

    def choose(
        self, names: Sequence[str], usual_seconds: float, promise: Sequence[float] | float = 1.0
    ) -> int:
        """The position of the heuristic to run. An untried one counts as ``promise`` gains in ``usual_seconds``."""
        rewards = np.array([self._rewards[name] for name in names])
        seconds = np.array([self._seconds[name] for name in names])
        return int(np.argmax(self._rng.gamma(rewards + np.array(promise)) / (usual_seconds + seconds)))

    def learn(self, name: str, gain: float, seconds: float) -> None:
        for totals in (self._rewards, self._seconds):
            for other in totals:
                totals[other] *= _MEMORY
        self._seconds[name] += seconds
        if gain > 0:
            # Gains shrink by orders of magnitude during a run, so each is measured against the recent ones.
            self._large_gain = max(gain, 0.7 * self._large_gain)
            self._rewards[name] += 0.2 + 3.0 * gain / self._large_gain
