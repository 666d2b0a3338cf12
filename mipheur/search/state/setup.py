"""How the solver is set up for the sub-MIPs of a step."""

import copy
from typing import NamedTuple

import numpy as np

from mipheur.backends.protocol import Emphasis
from mipheur.search.state.bandit import Bandit
from mipheur.search.state.effort import Effort

_SPLITS = {1 / 4: 0.6, 1: 1.0, 4: 1.5, 16: 1.0}  # sub-MIPs in a step, each with its prior for the bandit
_FINEST_SPLIT = 4  # a sub-MIP gets at least the shortest step divided by this
_LONGEST_SHARE = 0.05  # one that outlasts a step gets at most this share of the run so far
_LONG = 2.0  # seconds: from here on probing, restarts and strong branching can pay
_PRIOR_STEPS = 4  # a prior of 1 stands for one gain in this many steps


class Setup(NamedTuple):
    """A sub-MIP gets the step's time divided by ``split``, and the root cuts if ``with_cuts``."""

    split: float = 1
    emphasis: Emphasis = Emphasis.LEAN
    with_cuts: bool = False


class SetupBandit:
    """Two bandits, for the time of a sub-MIP and for the solver's emphasis in it.

    Some models gain most from many small sub-MIPs and others from a few large ones. Cuts are essential on some, and
    only cost time on others.
    """

    def __init__(self, rng: np.random.Generator, effort: Effort) -> None:
        self._splits, self._strengths = Bandit(rng), Bandit(rng)
        self._effort = effort

    def with_effort(self, effort: Effort) -> "SetupBandit":
        """The same bandits, for steps of another length."""
        other = copy.copy(self)
        other._effort = effort
        return other

    def choose(self, elapsed: float, has_cuts: bool) -> Setup:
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
        return Setup(split, *strengths[place])

    def learn_split(self, setup: Setup, gain: float, seconds: float) -> None:
        self._splits.learn(setup.split, gain, seconds)

    def learn_strength(self, setup: Setup, gain: float, seconds: float) -> None:
        self._strengths.learn((setup.emphasis, setup.with_cuts), gain, seconds)
