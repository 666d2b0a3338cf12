"""How large each neighbourhood may be for the solver to get through it."""

import math
from typing import NamedTuple

_SMALLEST, LARGEST = -14.0, 7.0
_LEAST_GROWTH, _MOST_GROWTH = -0.1, 1.5  # after a sub-problem that was solved
_WORTHWHILE, _GROWTH_AFTER_GAIN = 0.15, 0.4  # one that gained in this share of its time grows only this much
_SHRINK_AFTER_GAIN, _SHRINK, _MOST_OVERRUN = 0.8, 1.8, 3.0  # after one that ran out of time
_LASTING_RATE, _EARLY_RATE = 0.2, 0.5  # of such changes; the second fades as evidence grows
_SHARED_RATE = 0.3  # for the first sizes of the other neighbourhoods
_USUAL_SECONDS = 0.4
_FIRST_SLOPE, _SLOPES, _SLOPE_RATE = 0.4, (0.1, 0.7), 0.02


class Size(NamedTuple):
    """The logarithm of the odds that a column is free, in a sub-problem of the usual time."""

    log_odds: float
    calls: int = 0


class KnownSizes(dict[str, Size]):
    """By the name of the neighbourhood."""


class Sizes:
    """A size rises with the logarithm of a sub-problem's time, by a slope that all neighbourhoods learn together."""

    def __init__(self) -> None:
        self.known = KnownSizes()
        self._slope = _FIRST_SLOPE
        self._correction = 0.0
        self._guessed: set[str] = set()

    def begin(self, name: str, seconds: float, share: float, is_guess: bool) -> None:
        """The share is for a sub-problem of that time. A guess is corrected by how earlier ones have turned out."""
        if name not in self.known:
            log_odds = math.log(share / (1 - share)) + is_guess * self._correction
            self.known[name] = Size(log_odds - self._slope * _stretch(seconds))
            if is_guess:
                self._guessed.add(name)

    def log_odds(self, name: str, seconds: float) -> float:
        return self.known[name].log_odds + self._slope * _stretch(seconds)

    def reset(self, name: str, seconds: float, log_odds: float) -> None:
        usual = log_odds - self._slope * _stretch(seconds)
        self.known[name] = self.known[name]._replace(log_odds=usual)

    def learn(self, name: str, seconds: float, time_used: float, exhausted: bool, improved: bool) -> None:
        """Aim at sub-problems that seldom run out of time, since those gain least for it."""
        if exhausted:
            push = min(_MOST_GROWTH, _LEAST_GROWTH - math.log(max(time_used, 1e-3)) / 2)
            push *= _GROWTH_AFTER_GAIN if improved and time_used > _WORTHWHILE else 1.0
        else:
            push = -(_SHRINK_AFTER_GAIN if improved else _SHRINK) * min(max(time_used, 1.0), _MOST_OVERRUN)
        log_odds, calls = self.known[name]
        rate = _LASTING_RATE + _EARLY_RATE / math.sqrt(calls + 1)
        self.known[name] = Size(max(_SMALLEST, log_odds + push * rate), calls + 1)
        if calls > 0:
            slope = self._slope + _SLOPE_RATE * push * _stretch(seconds)
            self._slope = min(max(slope, _SLOPES[0]), _SLOPES[1])
        elif name in self._guessed:
            self._correction += _SHARED_RATE * push

    def adopt(self, theirs: KnownSizes) -> None:
        """Take another worker's sizes where they rest on more sub-problems."""
        for name, size in theirs.items():
            if size.calls > self.known.get(name, Size(0.0)).calls:
                self.known[name] = size


def _stretch(seconds: float) -> float:
    return math.log(seconds / _USUAL_SECONDS)
