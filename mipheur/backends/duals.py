"""Getting duals from a solver: from a solve that happens anyway, or from an LP of their own."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from mipheur.backends import SOLVERS, load_backend
from mipheur.backends.protocol import Backend, Call, Outcome
from mipheur.backends.refit import refitted
from mipheur.core.arrays import Floats
from mipheur.core.budget import Budget
from mipheur.core.check import is_feasible, rounded
from mipheur.core.duality import are_complementary, tangent
from mipheur.core.model import Model
from mipheur.numerics.risks import is_risky
from mipheur.reformulations.minimisation import Minimisation
from mipheur.reformulations.scaling import Scaled


class Priced(NamedTuple):
    """An optimum of an LP, and its duals."""

    x: Floats
    duals: Floats


class DualsTap:
    """A back end that also passes on the duals of ``model``, if a call yields them."""

    def __init__(self, backend: Backend, model: Model, send: Callable[[Priced], object]) -> None:
        self._backend, self._model, self._send = backend, model, send
        self.relax, self.root_cuts, self.presolve = backend.relax, backend.root_cuts, backend.presolve
        self.solve_lp = backend.solve_lp

    def solve(self, model: Model, call: Call) -> Outcome:
        outcome = self._backend.solve(model, call)
        if model is self._model and outcome.x is not None and outcome.duals is not None:
            self._send(Priced(outcome.x, outcome.duals))
        return outcome


def price(lp: Model, budget: Budget, send: Callable[[Priced], object], *, x: Floats, solver: str) -> None:
    """Send the duals of an LP that has the solution ``x``, for the objective of its ``Minimisation``."""
    form = Minimisation(lp).model
    if (
        form.quadratic is not None
        and (best := refitted(load_backend(solver), form, x, budget.remaining)) is not None
    ):
        x = best
    for found in _attempts(tangent(form, x), x, solver, budget):
        point = rounded(form, found.x)
        for each in (point, x) if form.is_linear and is_feasible(form, point) else (x,):
            if are_complementary(form, each, found.duals, 1.0):
                send(Priced(each, found.duals))
                return


def _attempts(lp: Model, x: Floats, solver: str, budget: Budget) -> Iterator[Priced]:
    # The check forgives a row more than a solver does, so the LP may need the room that the solution has taken.
    used = lp.matrix @ x
    widened = lp.replace(row_lower=np.minimum(lp.row_lower, used), row_upper=np.maximum(lp.row_upper, used))
    for name in sorted(SOLVERS, key=lambda name: name != solver):
        for model in (lp, widened):
            if budget.remaining > 0 and (found := _solve(load_backend(name), model, budget.remaining)):
                yield found


def _solve(backend: Backend, lp: Model, seconds: float) -> Priced | None:
    """Fixed columns move to the right sides first, which removes the big Ms. An emptied row has a dual of 0."""
    free = lp.lower < lp.upper
    x, duals = np.where(free, 0.0, lp.lower), np.zeros(lp.num_rows)
    matrix, used = lp.matrix[:, np.flatnonzero(free)], lp.matrix @ x
    rows = np.flatnonzero(np.diff(matrix.indptr))
    if not free.any():
        return Priced(x, duals)
    rest = Model(
        lp.cost[free],
        matrix[rows],
        row_lower=(lp.row_lower - used)[rows],
        row_upper=(lp.row_upper - used)[rows],
        lower=lp.lower[free],
        upper=lp.upper[free],
    )
    scaled = Scaled(rest) if is_risky(rest) else None
    answer = backend.relax(scaled.model if scaled else rest).solve(seconds)
    if answer.x is None or answer.duals is None:
        return None
    x[free] = scaled.lift(answer.x) if scaled else answer.x
    duals[rows] = answer.duals * scaled.row_scale / scaled.factor if scaled else answer.duals
    return Priced(x, duals)
