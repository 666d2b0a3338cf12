"""How the solver is set up for the sub-problems of a step."""

from typing import NamedTuple

import numpy as np

from mipheur.backends.protocol import Emphasis
from mipheur.search.state.bandit import Bandit
from mipheur.search.state.effort import Effort

_SPLITS = (1, 4, 16)
_FINEST_SPLIT = 4  # of the shortest step
_LONG = 2.5  # seconds: from here on probing, restarts and strong branching can pay
_PRIOR_STEPS = 4  # for one gain


class Setup(NamedTuple):
    """A sub-problem has the step's time divided by ``split``, and the root's cuts if it is ``with_cuts``."""

    split: int = 1
    emphasis: Emphasis = Emphasis.LEAN
    with_cuts: bool = False


class SetupBandit:
    """Some models gain most from many small sub-problems, others from few large ones; cuts decide some, and only
    slow down others."""

    def __init__(self, rng: np.random.Generator, effort: Effort) -> None:
        self._splits, self._strengths = Bandit(rng), Bandit(rng)
        self._effort = effort
        self.chosen = Setup()

    def choose(self, has_cuts: bool) -> None:
        effort = self._effort
        prior_seconds = _PRIOR_STEPS * effort.seconds
        finest = 1 if effort.fixed else _FINEST_SPLIT * effort.seconds / effort.least
        splits = [split for split in _SPLITS if split <= finest]
        split = splits[self._splits.choose(splits, prior_seconds)]
        strengths = [
            (Emphasis.LEAN, False),
            (Emphasis.DEFAULT if effort.seconds / split >= _LONG else Emphasis.BARE, False),
            *[(Emphasis.BARE, True)] * has_cuts,
        ]
        self.chosen = Setup(split, *strengths[self._strengths.choose(strengths, prior_seconds)])

    def learn(self, gain: float, seconds: float) -> None:
        self._splits.learn(self.chosen.split, gain, seconds)
        self._strengths.learn((self.chosen.emphasis, self.chosen.with_cuts), gain, seconds)
