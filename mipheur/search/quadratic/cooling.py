"""Simulated annealing in cycles of growing length, between temperatures that the walk itself shows."""

from collections.abc import Iterator

import numpy as np

from mipheur.core.arrays import Floats
from mipheur.core.model import Model
from mipheur.search.quadratic.metropolis import sweep
from mipheur.search.quadratic.walk import new_walk, place

_HOT, _COLD = 0.5, 0.002  # the shares of uphill moves that are taken at the two ends of a cycle
_PROBE_COOLING, _MOST_PROBES = 0.7, 60
_STAGES = 40
_DEPTHS = ((0.25, 0.7), (0.0, 0.25))  # how far from hot to cold a cycle begins
_LEAST_WORK, _LONGEST_BURST = 100_000, 20_000_000  # of a stage, and of one call to the kernel
_GROWTH = 1.5


class CoolingCycles:
    """``best`` is the best point of the cycle in hand, and ``work`` counts roughly in seconds."""

    def __init__(self, model: Model, rng: np.random.Generator) -> None:
        self._model, self._rng, self._walk = model, rng, new_walk(model, rng)
        self._tally = self._walk.tally[0]
        one_sweep = 20 * model.num_columns + 5 * model.num_nonzeros + len(self._walk.weights) // 4
        self._stage_work = self._least_work = max(_LEAST_WORK, one_sweep)
        self._hot = self._cold = 0.0
        self.cycles = 0

    @property
    def best(self) -> Floats:
        return self._walk.best

    @property
    def best_value(self) -> float:
        return float(self._tally["best"])

    @property
    def work(self) -> float:
        return 1e-9 * int(self._tally["work"])

    @property
    def mobility(self) -> float:
        """The share of the moves so far that have led to a solution."""
        return 1 - int(self._tally["dead_ends"]) / max(int(self._tally["moves"]), 1)

    def cycle(self, start: Floats, longest: float) -> Iterator[None]:
        """One cycle from a solution, with at most that much work. It yields after each burst.

        The first finds the temperatures. After it, every second one begins so hot that it forgets the start. The
        others begin cooler, and so search around it.
        """
        place(self._walk, self._model, start)
        if self._hot == 0:
            yield from self._probe()
        else:
            grown = min(_GROWTH * self._stage_work, 1e9 * longest / _STAGES)
            self._stage_work = max(int(grown), self._least_work)
            depth = self._rng.uniform(*_DEPTHS[self.cycles % 2])
            temperatures = np.geomspace(self._hot * (self._cold / self._hot) ** depth, self._cold, _STAGES)
            for stage, temperature in enumerate(temperatures.tolist()):
                yield from self._stage(temperature)
                if stage == 0:
                    self._forget_best()
        yield from self._stage(0.0)
        self.cycles += 1

    def _probe(self) -> Iterator[None]:
        """Descend, and then cool quickly from above the mean rise of a move until the walk freezes."""
        yield from self._stage(0.0)
        if self._tally["rises"] == 0:
            return
        temperature = self._hot = self._cold = 4 * float(self._tally["height"] / self._tally["rises"])
        for _ in range(_MOST_PROBES):
            yield from self._stage(temperature)
            share = self._tally["climbs"] / max(self._tally["rises"], 1)
            self._hot, self._cold = temperature if share > _HOT else self._hot, temperature
            if share < _COLD:
                return
            temperature *= _PROBE_COOLING

    def _stage(self, temperature: float) -> Iterator[None]:
        tally = self._tally
        tally["rises"] = tally["climbs"] = tally["height"] = 0
        end = tally["work"] + self._stage_work
        while (left := int(end - tally["work"])) > 0:
            sweep(self._walk, temperature, min(left, _LONGEST_BURST))
            yield

    def _forget_best(self) -> None:
        """So that a cycle is judged by what it finds, and not by its start."""
        self._tally["best"], self._tally["unsaved"] = np.inf, False


def load_kernels() -> None:
    sweep(new_walk(Model([1.0]), np.random.default_rng()), 0.0, 0)
