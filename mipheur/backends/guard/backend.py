"""The back end that stands between a method and the solvers, and applies the rule for proofs to each call."""

import contextlib
from collections.abc import Callable
from dataclasses import dataclass, replace

from mipheur.backends.guard.call import GIVEN_UP, GuardedCall, Solvers
from mipheur.backends.guard.proofs import ProofRule, Trust
from mipheur.backends.guard.quadratic import QuadraticCall
from mipheur.backends.guard.tree import DisjunctiveTree
from mipheur.backends.protocol import (
    ANY_NUMBER,
    Backend,
    Basis,
    Call,
    ImprovingRay,
    LpStatus,
    Outcome,
    Reduction,
    Relaxation,
    Relaxed,
    Verdict,
)
from mipheur.backends.rays import improving_ray
from mipheur.core.arrays import Floats, Indices
from mipheur.core.errors import SolverError
from mipheur.core.model import Model
from mipheur.core.transform import Block
from mipheur.numerics.risks import can_leak, is_risky
from mipheur.reformulations.scaling import Scaled

_QUICK_RAY_NONZEROS = 50_000
_RAY_SHARE = 0.1  # of a call's time


@dataclass(frozen=True)
class GuardedBackend:
    """Its proofs hold, on any model. ``risky`` says whether the run's model, ``whole``, has risky numbers."""

    solvers: Solvers
    rule: ProofRule
    whole: Model
    risky: bool
    warn: Callable[[str], object]

    def solve(self, model: Model, call: Call) -> Outcome:
        if model.quadratic is not None:
            return QuadraticCall(model, call, self, self.solvers.named("scip"), self.rule, self.warn).solve()
        if model.has_special_constraints:
            tree = DisjunctiveTree(model, call, self, self._branch_in_scip)
            outcome = tree.solve(scip_first=self.rule.leaves_branching_to_scip)
            if call.proves and tree.has_given_up and not outcome.proved:
                self.warn(GIVEN_UP)
            return outcome
        if not call.proves and not (self.risky and (self.rule.baseline or can_leak(model))):
            return self.solvers.leading.solve(model, call)
        # Lazy constraints, cuts and big Ms can bring numbers that the run's model lacks.
        risky = self.risky or (model is not self.whole and is_risky(model))
        trust = self.rule.trust(risky)
        if call.proves and trust is not Trust.NEVER and (risky or model.num_nonzeros <= _QUICK_RAY_NONZEROS):
            self._look_for_ray(model, call)
        match trust:
            case Trust.AS_GIVEN:
                return self.solvers.leading.solve(model, call)
            case Trust.IF_CHECKED:
                return GuardedCall(model, call, self.solvers, self, self.warn).as_given()
            case Trust.IF_CONFIRMED:
                return GuardedCall(model, call, self.solvers, replace(self, risky=True), self.warn).restated()
            case Trust.NEVER:
                return self._without_proof(self.solvers.leading, model, call)

    def relax(self, model: Model, basis: Basis | None = None) -> Relaxation:
        solver = self.solvers.leading
        return _ScaledRelaxation(solver, model, basis) if self.risky else solver.relax(model, basis)

    def solve_lp(
        self,
        model: Model,
        poll: Callable[[int], bool],
        interior_point: bool = False,
        basis: Basis | None = None,
    ) -> Relaxed:
        solver = self.solvers.leading
        if interior_point and not self.solvers.has_both:
            return Relaxed(LpStatus.UNSOLVED)
        if not self.risky:
            return solver.solve_lp(model, poll, interior_point, basis)
        scaled = Scaled(model)
        lp = solver.solve_lp(scaled.model, poll, interior_point, basis)
        duals = None if lp.duals is None else lp.duals * scaled.row_scale / scaled.factor
        return replace(_unscaled(scaled, lp), duals=duals)

    def root_cuts(self, model: Model, call: Call) -> Block | None:
        return self.solvers.leading.root_cuts(model, call) if self.solvers.has_both else None

    def presolve(self, model: Model, seconds: float, must_prove: bool = False) -> Reduction | None:
        if not self.solvers.has_both or (must_prove and not self.rule.accepts_presolve(risky=False)):
            return None
        if reduction := self.solvers.leading.presolve(model, seconds):
            reduction.keeps_bounds = self.rule.accepts_presolve(self.risky)
        return reduction

    def _look_for_ray(self, model: Model, call: Call) -> None:
        """SCIP can call an unbounded MIP optimal, and so can both solvers once scaling has shrunk its costs."""
        with contextlib.suppress(SolverError):
            if improving_ray(self.solvers.leading.relax, model, _RAY_SHARE * call.seconds) is not None:
                raise ImprovingRay

    def _branch_in_scip(self, model: Model, call: Call) -> Outcome:
        """SCIP is the one solver that takes special constraints as they are."""
        if (scip := self.solvers.named("scip")) is None:
            return Outcome(Verdict.NO_SOLUTION)
        try:
            if self.rule.trust_in_branching(model, scip) is Trust.AS_GIVEN:
                return scip.solve(model, call)
            can_be_proved = self.rule.trust(is_risky(model)) is not Trust.NEVER
            share = 0.5 if can_be_proved else 1.0
            return scip.solve(
                model, replace(call.without_bounds(), seconds=share * call.seconds)
            ).without_proof()
        except SolverError:
            return Outcome(Verdict.NO_SOLUTION, troubled=True)

    def _without_proof(self, solver: Backend, model: Model, call: Call) -> Outcome:
        """What the solver finds is passed on. What it claims to prove becomes a warning."""
        claim = None
        try:
            outcome = solver.solve(model, call.without_bounds())
            if outcome.proved:
                claim = "infeasible" if outcome.x is None and call.start is None else "solved"
        except ImprovingRay:
            outcome, claim = Outcome(Verdict.NO_SOLUTION), "infeasible or unbounded"
        except SolverError:
            outcome = Outcome(Verdict.NO_SOLUTION, troubled=True)
        if outcome.troubled:
            self.warn(
                "the solver drops entries of the model or fails on its numbers: the method auto scales them"
            )
        elif claim:
            self.warn(
                f"the solver calls the model {claim}, which on these numbers is no proof: "
                "the method auto confirms or corrects it"
            )
        return outcome.without_proof()


class _ScaledRelaxation:
    def __init__(self, solver: Backend, model: Model, basis: Basis | None) -> None:
        self._scaled = Scaled(model)
        self._relaxation = solver.relax(self._scaled.model, basis)

    def set_bounds(self, columns: Indices, lower: Floats, upper: Floats) -> None:
        shift, scale = self._scaled.shift[columns], self._scaled.scale[columns]
        self._relaxation.set_bounds(columns, (lower - shift) / scale, (upper - shift) / scale)

    def solve(self, seconds: float, iterations: int = ANY_NUMBER) -> Relaxed:
        return _unscaled(self._scaled, self._relaxation.solve(seconds, iterations))

    def basis(self) -> Indices:
        return self._relaxation.basis()


def _unscaled(scaled: Scaled, lp: Relaxed) -> Relaxed:
    """The LP of a risky model. Its point guides the search and refits solutions, but its value is no bound."""
    if lp.x is None or lp.reduced_costs is None:
        return Relaxed(lp.status, iterations=lp.iterations)
    reduced_costs, value = lp.reduced_costs / (scaled.scale * scaled.factor), lp.objective / scaled.factor
    return Relaxed(lp.status, scaled.lift(lp.x), reduced_costs, value, lp.iterations, basis=lp.basis)
