"""Whether a solver's proof counts. Every such decision is made here."""

import math
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from mipheur.backends.protocol import Backend, ImprovingRay
from mipheur.backends.rays import improving_ray
from mipheur.core.errors import SolverError
from mipheur.core.model import Model, in_products
from mipheur.core.pieces import hull, in_sets
from mipheur.numerics.bounds import propagated_box
from mipheur.numerics.convexity import concavity
from mipheur.numerics.risks import is_risky

DEFAULT_SOLVER = "highs"


class Trust(Enum):
    """What it takes for the solver's bound, or its verdict of optimal or infeasible, to count."""

    AS_GIVEN = auto()  # nothing
    IF_CHECKED = auto()  # its optimum must pass our check
    IF_CONFIRMED = auto()  # the model is restated first, and if it is still risky a second solve must agree
    NEVER = auto()


@dataclass(frozen=True)
class ProofRule:
    """``chosen`` is the user's solver. A ``baseline`` is the solver alone: nothing corrects or confirms it."""

    chosen: str = DEFAULT_SOLVER
    baseline: bool = False

    def accepts(self, solver: str) -> bool:
        """Whoever turns from the default to another solver wants the proof from that one."""
        return self.chosen in (solver, DEFAULT_SOLVER)

    @property
    def leaves_branching_to_scip(self) -> bool:
        """SCIP alone gets special constraints and products as they are. Other methods try their linear form first."""
        return self.baseline and self.chosen == "scip"

    def trust(self, risky: bool) -> Trust:
        """For a linear model, with or without risky numbers."""
        if self.baseline:
            return Trust.NEVER if risky else Trust.AS_GIVEN
        return Trust.IF_CONFIRMED if risky else Trust.IF_CHECKED

    def trust_in_branching(self, model: Model, solver: Backend) -> Trust:
        """For SCIP's own branching on special constraints, which no second solver can confirm.

        SCIP may call any solution optimal if the model is unbounded without those constraints, and it can cut off
        the optimum if a member of a set, or a semi-continuous column, may be negative.
        """
        is_member = model.semi | in_sets(model)
        if is_risky(model) or (model.lower[is_member] < 0).any():
            return Trust.NEVER
        try:
            is_safe = improving_ray(solver.relax, hull(model)) is None
        except SolverError:
            is_safe = False
        return Trust.AS_GIVEN if is_safe else Trust.NEVER

    def trust_in_quadratic(self, model: Model, solver: Backend) -> Trust:
        """For SCIP's spatial branching, which no second solver can confirm either.

        The objective must have a minimum: it has no ray, and is convex or has only bounded factors. Raises
        ``ImprovingRay`` if it finds one that is sure.
        """
        assert model.quadratic is not None
        base = hull(model)
        box = propagated_box(base, math.inf)
        is_open = box is not None and np.isinf(box.upper - box.lower)[in_products(model)].any()
        try:
            has_ray = improving_ray(solver.relax, base) is not None
        except SolverError:
            return Trust.NEVER
        if has_ray and not model.has_special_constraints:
            raise ImprovingRay
        if has_ray or is_risky(model) or (is_open and concavity(model.quadratic) > 0):
            return Trust.NEVER
        return self.trust_in_branching(model, solver) if model.has_special_constraints else Trust.AS_GIVEN

    def accepts_presolve(self, risky: bool) -> bool:
        """Whether bounds on the presolved model count. It always comes from HiGHS."""
        return self.accepts("highs") and not risky
