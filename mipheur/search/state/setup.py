"""How the solver is set up for the sub-problems of a step."""

from typing import NamedTuple

import numpy as np

from mipheur.backends.protocol import Emphasis
from mipheur.search.state.bandit import Bandit
from mipheur.search.state.effort import Effort

_SPLITS = {1 / 4: 0.6, 1: 1.0, 4: 1.5, 16: 1.0}  # with their priors, as below
_FINEST_SPLIT = 4  # of the shortest step
_LONGEST_SHARE = 0.05  # of the run so far, for a sub-problem that outlasts a step
_LONG = 2.0  # seconds: from here on probing, restarts and strong branching can pay
_PRIOR_STEPS = 4  # for one gain


class Setup(NamedTuple):
    """A sub-problem has the step's time divided by ``split``, and the root's cuts if it is ``with_cuts``."""

    split: float = 1
    emphasis: Emphasis = Emphasis.LEAN
    with_cuts: bool = False


class SetupBandit:
    """Some models gain most from many small sub-problems, others from few large ones; cuts decide some, and only
    slow down others."""

    def __init__(self, rng: np.random.Generator, effort: Effort) -> None:
        self._splits, self._strengths = Bandit(rng), Bandit(rng)
        self._effort = effort
        self.chosen = Setup()

    def choose(self, elapsed: float, has_cuts: bool) -> None:
        effort = self._effort
        prior_seconds = _PRIOR_STEPS * effort.seconds
        shortest, longest = effort.least / _FINEST_SPLIT, max(effort.seconds, _LONGEST_SHARE * elapsed)
        splits = (
            [1]
            if effort.fixed
            else [each for each in _SPLITS if shortest <= effort.seconds / each <= longest]
        )
        split = splits[self._splits.choose(splits, prior_seconds, [_SPLITS[each] for each in splits])]
        is_long = effort.seconds / split >= _LONG
        priors = {(Emphasis.LEAN, False): 1.0, (Emphasis.DEFAULT if is_long else Emphasis.BARE, False): 1.7}
        if has_cuts:
            priors[Emphasis.BARE, True] = 1.0
        strengths = list(priors)
        place = self._strengths.choose(strengths, prior_seconds, list(priors.values()))
        self.chosen = Setup(split, *strengths[place])

    def choose_usual(self) -> None:
        self.chosen = Setup()

    def learn(self, gain: float, seconds: float) -> None:
        self._splits.learn(self.chosen.split, gain, seconds)
        self._strengths.learn((self.chosen.emphasis, self.chosen.with_cuts), gain, seconds)
