"""The temperature: cycles of cooling, each longer than the last, of which one ends with the run.

The range is learnt from the *agitation*, the share of the moves that go uphill and are accepted. On very different
models the search is at its best between the same two values of that.
"""

import math

import numpy as np

from mipheur.core.budget import Budget
from mipheur.search.heuristics.annealing.cycles import Cycles

_HOT, _COLD = 0.015, 2e-4  # agitations
_PROBING = 1.25  # the factor on the temperature at each step, while the range is unknown
_FROZEN_STEPS, _MOST_PROBES = 3, 60
_GENTLER, _GENTLEST = 0.3, 0.05  # factors on the agitation at the start of a cycle
_HOTTEST = 0.15  # of the steepest rise
_MOST_SHIFT = 2.0  # the factor by which a cycle may widen the range


class Cooling:
    def __init__(self, temperature: float, budget: Budget) -> None:
        self.temperature, self._cycles = temperature, Cycles(budget)
        self._trace: list[tuple[float, float]] = []
        self._range: tuple[float, float] | None = None
        self.is_over, self._is_heating, self._heat = False, True, 1.0
        self._hottest = 0.0

    def step(self, agitation: float, steepest: float) -> None:
        """Take note of what the last temperature gave, and choose the next. No move had a larger rise in the objective
        than the ``steepest``, so that far more heat would make no difference."""
        self._trace.append((self.temperature, agitation))
        self._hottest = max(self._hottest, _HOTTEST * steepest)
        if self._range is None:
            self.is_over = not self._probe(agitation)
        else:
            (hot, cold), progress = self._range, self._cycles.progress
            self.temperature, self.is_over = hot * (cold / hot) ** min(progress, 1.0), progress >= 1

    def _probe(self, agitation: float) -> bool:
        """Heat until the search is hot, and then quench it. False says that this is done."""
        is_hot = agitation > _HOT or self.temperature > self._hottest > 0
        if self._is_heating and (is_hot or len(self._trace) > _MOST_PROBES // 4):
            self._is_heating, self._trace = False, self._trace[-1:]
        self.temperature *= _PROBING**2 if self._is_heating else 1 / _PROBING
        is_frozen = np.mean([each for _, each in self._trace[-_FROZEN_STEPS:]]) < _COLD
        return self._is_heating or not (is_frozen or len(self._trace) > _MOST_PROBES)

    def begin_cycle(self, is_gentle: bool) -> None:
        self.is_over = False
        self._heat = max(self._heat * _GENTLER, _GENTLEST) if is_gentle else math.sqrt(self._heat)
        hot, cold = (_temperature_at(agitation, self._trace) for agitation in (_HOT * self._heat, _COLD))
        hot = min(hot, self._hottest or self.temperature)
        self._range, self.temperature, self._trace = (hot, min(cold, hot / 3)), hot, []
        self._cycles.begin()


def _temperature_at(agitation: float, trace: list[tuple[float, float]]) -> float:
    """From a trace of falling temperatures. Beyond its ends this is a guess."""
    parts = np.array([part.mean(axis=0) for part in np.array_split(np.array(trace), min(len(trace), 12))])
    temperatures, seen = parts[::-1, 0], np.maximum.accumulate(parts[::-1, 1])
    if agitation < seen[0] or agitation > seen[-1]:
        end = 0 if agitation < seen[0] else -1
        shift = math.sqrt(agitation / (seen[end] + 1e-12))
        return temperatures[end] * np.clip(shift, 1 / _MOST_SHIFT, _MOST_SHIFT)
    return math.exp(np.interp(math.log(agitation), np.log(seen + 1e-6), np.log(temperatures)))
