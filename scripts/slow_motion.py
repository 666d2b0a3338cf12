"""Many workers on few cores. The search's clock runs as much slower as the cores are shared."""

import time
from collections.abc import Callable
from dataclasses import replace

from mipheur.backends.protocol import (
    ANY_NUMBER,
    Backend,
    Basis,
    Call,
    Outcome,
    Reduction,
    Relaxation,
    Relaxed,
)
from mipheur.core.arrays import Floats, Indices
from mipheur.core.model import Model
from mipheur.core.transform import Block
from mipheur.search.run import Run


def slow_clock(factor: float) -> float:
    return time.monotonic() / factor


def slowed(model: Model, run: Run, method: Callable[[Model, Run], object], factor: float) -> None:
    run.backend = SlowedBackend(run.backend, factor)
    method(model, run)


class SlowedBackend:
    """The solvers keep their own clocks, so their limits are stretched."""

    def __init__(self, backend: Backend, factor: float) -> None:
        self._backend, self._factor = backend, factor
        self.solve_lp = backend.solve_lp

    def solve(self, model: Model, call: Call) -> Outcome:
        factor = self._factor
        slowed = replace(
            call, seconds=factor * call.seconds, first_lp_seconds=lambda: factor * call.lp_patience
        )
        return self._backend.solve(model, slowed)

    def root_cuts(self, model: Model, call: Call) -> Block | None:
        return self._backend.root_cuts(model, replace(call, seconds=self._factor * call.seconds))

    def relax(self, model: Model, basis: Basis | None = None) -> Relaxation:
        return _SlowedRelaxation(self._backend.relax(model, basis), self._factor)

    def presolve(self, model: Model, seconds: float, must_prove: bool = False) -> Reduction | None:
        return self._backend.presolve(model, self._factor * seconds, must_prove)


class _SlowedRelaxation:
    def __init__(self, relaxation: Relaxation, factor: float) -> None:
        self._relaxation, self._factor = relaxation, factor

    def set_bounds(self, columns: Indices, lower: Floats, upper: Floats) -> None:
        self._relaxation.set_bounds(columns, lower, upper)

    def solve(self, seconds: float, iterations: int = ANY_NUMBER) -> Relaxed:
        return self._relaxation.solve(self._factor * seconds, iterations)

    def basis(self) -> Indices:
        return self._relaxation.basis()
