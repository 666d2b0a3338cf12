"""One call on a model with a quadratic objective: by its exact linearisation, or else by SCIP."""

import contextlib
import math
from collections.abc import Callable
from dataclasses import replace

from mipheur.backends.guard.incumbent import CallIncumbent
from mipheur.backends.guard.proofs import ProofRule, Trust
from mipheur.backends.protocol import Backend, Call, ImprovingRay, Outcome, Verdict
from mipheur.backends.rays import improving_ray
from mipheur.backends.refit import refitted
from mipheur.backends.reformulated import solve_through
from mipheur.core.arrays import Floats
from mipheur.core.budget import Budget
from mipheur.core.check import is_feasible, rounded
from mipheur.core.errors import SolverError
from mipheur.core.model import Model
from mipheur.core.objective import attains, improves
from mipheur.core.pieces import piece_at
from mipheur.core.status import NO_PROOF
from mipheur.core.transform import sub_mip_of
from mipheur.core.validation import INFINITE
from mipheur.reformulations.chain import Reformulation
from mipheur.reformulations.linear_form import LinearForm
from mipheur.reformulations.linearisation import exact_linearisation

UNCONFIRMED = (
    f"{NO_PROOF} SCIP's answer on this quadratic objective cannot be confirmed: "
    "give the columns of its products bounds, and avoid very large or small numbers"
)


class QuadraticCall:
    """``linear`` is the guard itself, which HiGHS is behind. ``scip`` is None if that solver has crashed."""

    def __init__(
        self,
        model: Model,
        call: Call,
        linear: Backend,
        scip: Backend | None,
        rule: ProofRule,
        warn: Callable[[str], object],
    ) -> None:
        self._model, self._call, self._linear, self._scip = model, call, linear, scip
        self._rule, self._warn = rule, warn
        self._budget = Budget(call.seconds)
        self._incumbent = CallIncumbent(model, call)

    def solve(self) -> Outcome:
        """Raises ``ImprovingRay`` if the model has one."""
        if form := self._exact_form():
            outcome = solve_through(form, self._linear, self._call)
            value = math.inf if outcome.x is None else self._model.objective(outcome.x)
            return replace(
                outcome, objective=value
            )  # short of the optimum, a product's column may be too high
        if self._scip is None:
            return Outcome(Verdict.NO_SOLUTION, troubled=True)
        self._incumbent.take_start()
        return self._ask(self._scip)

    def _exact_form(self) -> Reformulation | None:
        """A model without products, or else one without special constraints, that has the same optimum."""
        model = self._model
        if not model.has_special_constraints:
            return None if self._rule.leaves_branching_to_scip else exact_linearisation(model)
        return exact_linearisation(model) or (form if (form := LinearForm(model)).is_exact else None)

    def _ask(self, scip: Backend) -> Outcome:
        call, incumbent = self._call, self._incumbent
        is_trusted = not call.proves or self._rule.trust_in_quadratic(self._model, scip) is Trust.AS_GIVEN
        own = replace(
            call if is_trusted else call.without_bounds(),
            seconds=self._budget.remaining,
            on_solution=call.on_solution and self._take,
            fetch=call.fetch and incumbent.fetch,
        )
        try:
            outcome = scip.solve(self._model, own)
        except SolverError:
            outcome = Outcome(Verdict.NO_SOLUTION, troubled=True)
        if outcome.x is not None:
            self._take(outcome.x)
        is_refuted = improves(incumbent.value, outcome.bound) and not attains(outcome.bound, incumbent.value)
        bound = min(outcome.bound, incumbent.target) if is_trusted and not is_refuted else -math.inf
        is_in_doubt = call.proves and (outcome.proved or outcome.troubled) and bound == -math.inf
        if is_in_doubt and incumbent.target == math.inf and self._is_infeasible():
            bound = math.inf
        elif is_in_doubt:
            self._look_for_ray()
            self._warn(UNCONFIRMED)
        return incumbent.outcome(bound, proved=incumbent.is_within_gap(bound))

    def _look_for_ray(self) -> None:
        """With the integer columns of a solution fixed, their products are linear and may show a ray."""
        if (x := self._incumbent.x) is not None:
            rest = sub_mip_of(piece_at(self._model, x), ~self._model.integer, x).model
            with contextlib.suppress(SolverError):
                if improving_ray(self._linear.relax, rest, self._budget.remaining) is not None:
                    raise ImprovingRay

    def _is_infeasible(self) -> bool:
        """That does not depend on the objective, so the guard can confirm it."""
        model = self._model.replace(cost=0 * self._model.cost, quadratic=None)
        outcome = self._linear.solve(model, Call(seconds=self._budget.remaining, seed=self._call.seed))
        if outcome.x is not None:
            self._take(outcome.x)
        return outcome.verdict is Verdict.INFEASIBLE

    def _take(self, x: Floats) -> None:
        """SCIP's continuous values come from an outer approximation, so a QP betters them."""
        point = rounded(self._model, x)
        if not abs(self._model.objective(point)) < INFINITE / 1000:  # no sub-MIP could be stated around it
            return
        if (refit := refitted(self._linear, self._model, point, self._budget.remaining)) is not None:
            self._incumbent.offer(refit)
        elif is_feasible(self._model, point):
            self._incumbent.offer(point)
