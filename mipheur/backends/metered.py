"""A back end on a work clock: limits in seconds become counts of what the solver does."""

import math
from collections.abc import Callable
from dataclasses import replace

from mipheur.backends.protocol import (
    ANY_NUMBER,
    PRESOLVE_PACE,
    Backend,
    Basis,
    Call,
    Outcome,
    Reduction,
    Relaxation,
    Relaxed,
)
from mipheur.core.arrays import Floats, Indices
from mipheur.core.budget import Budget
from mipheur.core.model import Model, num_products


class MeteredBackend:
    """Neither solver has a work limit for a MIP, but both poll their callback at repeatable moments."""

    def __init__(self, backend: Backend, budget: Budget) -> None:
        self._backend = backend
        self._budget = budget

    def solve(self, model: Model, call: Call) -> Outcome:
        allowance, size = self._budget.part(call.seconds), model.num_nonzeros + 5 * num_products(model)
        allowance.spend(0.005 + 2e-6 * size)

        def on_bound(bound: float) -> bool:
            allowance.spend(5e-4 + 1e-6 * size)
            return (call.on_bound is not None and call.on_bound(bound)) or allowance.remaining == 0

        return self._backend.solve(
            model, replace(call, seconds=math.inf, first_lp_seconds=math.inf, on_bound=on_bound)
        )

    def relax(self, model: Model, basis: Basis | None = None) -> Relaxation:
        return _MeteredRelaxation(self._backend.relax(model, basis), self._budget, _iteration_seconds(model))

    def solve_lp(
        self,
        model: Model,
        poll: Callable[[int], bool],
        interior_point: bool = False,
        basis: Basis | None = None,
    ) -> Relaxed:
        def metered_poll(iterations: int) -> bool:
            self._budget.spend(iterations * _iteration_seconds(model))
            return poll(iterations)

        self._budget.spend(20 * _iteration_seconds(model))
        return self._backend.solve_lp(model, metered_poll, interior_point, basis)

    def root_cuts(self, model: Model, call: Call) -> None:
        """Only the clock can end the rounds."""

    def presolve(self, model: Model, seconds: float, must_prove: bool = False) -> Reduction | None:
        self._budget.spend(model.num_nonzeros / PRESOLVE_PACE)
        return self._backend.presolve(model, math.inf, must_prove)


def _iteration_seconds(model: Model) -> float:
    return 1e-5 + 2e-9 * model.num_nonzeros


class _MeteredRelaxation:
    def __init__(self, relaxation: Relaxation, budget: Budget, iteration_seconds: float) -> None:
        self._relaxation = relaxation
        self._budget = budget
        self._iteration_seconds = iteration_seconds

    def set_bounds(self, columns: Indices, lower: Floats, upper: Floats) -> None:
        self._relaxation.set_bounds(columns, lower, upper)

    def solve(self, seconds: float, iterations: int = ANY_NUMBER) -> Relaxed:
        relaxed = self._relaxation.solve(math.inf, int(min(seconds / self._iteration_seconds, iterations)))
        self._budget.spend((20 + relaxed.iterations) * self._iteration_seconds)
        return relaxed

    def basis(self) -> Indices:
        return self._relaxation.basis()
