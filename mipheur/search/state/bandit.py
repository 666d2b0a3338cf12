"""Sharing time between choices by their gain per second."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from mipheur.backends.protocol import Emphasis

_MEMORY = 0.98  # what is left of an observation after one more step
_GAIN_MEMORY = 0.7  # and of a large gain after one more gain
_ANY_GAIN, _LARGE_GAIN = 0.2, 3.0  # rewards
_EMPHASES = (Emphasis.LEAN, Emphasis.BARE)  # cuts decide some sub-problems, and only slow down others
_EMPHASIS_PRIOR = 4  # steps for one gain


class Bandit:
    """Thompson sampling: each arm's gains arrive at an unknown rate, and the highest draw runs next."""

    def __init__(self, rng: np.random.Generator) -> None:
        self._rng = rng
        self._rewards: dict[str, float] = defaultdict(float)
        self._seconds: dict[str, float] = defaultdict(float)
        self._large_gain = 0.0

    def choose(
        self, names: Sequence[str], usual_seconds: float, priors: Sequence[float] | float = 1.0
    ) -> int:
        """The position of the arm to run. An untried one counts as its prior number of gains in ``usual_seconds``."""
        rewards = np.array([self._rewards[name] for name in names])
        seconds = np.array([self._seconds[name] for name in names])
        return int(np.argmax(self._rng.gamma(rewards + np.array(priors)) / (usual_seconds + seconds)))

    def learn(self, name: str, gain: float, seconds: float) -> None:
        for totals in (self._rewards, self._seconds):
            for other in totals:
                totals[other] *= _MEMORY
        self._seconds[name] += seconds
        if gain > 0:
            # Gains shrink by orders of magnitude during a run, so each is measured against the recent ones.
            self._large_gain = max(gain, _GAIN_MEMORY * self._large_gain)
            self._rewards[name] += _ANY_GAIN + _LARGE_GAIN * gain / self._large_gain


class EmphasisBandit:
    """The solver's settings for the sub-problems of a step."""

    def __init__(self, rng: np.random.Generator) -> None:
        self._bandit = Bandit(rng)
        self.chosen = _EMPHASES[0]

    def choose(self, step_seconds: float) -> None:
        names = [emphasis.name for emphasis in _EMPHASES]
        self.chosen = _EMPHASES[self._bandit.choose(names, _EMPHASIS_PRIOR * step_seconds)]

    def learn(self, gain: float, seconds: float) -> None:
        self._bandit.learn(self.chosen.name, gain, seconds)
