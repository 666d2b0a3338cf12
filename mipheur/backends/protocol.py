"""What the strategic layer may ask of a solver. Every model here is a minimisation."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import Enum, StrEnum, auto
from typing import NamedTuple, Protocol

from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.model import Model
from mipheur.core.transform import Block, Row
from mipheur.reformulations.chain import Reformulation

ANY_NUMBER = 2**31 - 1  # of iterations


class Verdict(StrEnum):
    """The four outcomes of MIP_SOLVE in Fischetti and Lodi, under their names."""

    OPTIMAL = "opt_sol_found"
    INFEASIBLE = "proven_infeasible"
    FEASIBLE = "feasible_sol_found"
    NO_SOLUTION = "no_feasible_sol_found"


class Emphasis(Enum):
    DEFAULT = auto()
    FEASIBILITY = auto()
    LEAN = auto()  # for sub-MIPs that get a second or two: it leaves out what pays only in a long search
    BARE = auto()  # lean, and with as few cuts as the solver allows


class ImprovingRay(Exception):
    """The objective falls without end along a ray, so the model is unbounded unless it is infeasible."""


class Strategy(Protocol):
    """Steers the top of the solver's tree. The trunk is the root, and after a split its second child."""

    def wants_trunk(self) -> bool:
        """Whether to put the present subtree aside and go on at the trunk."""

    def split(self) -> tuple[Row, Row] | None:
        """Two rows, exactly one of which every solution meets; or None to leave the trunk to the solver."""


class SpareCores(Protocol):
    """Cores that the solver's tree may have at times, beside its own."""

    count: int

    def are_free(self) -> bool:
        """Polled between nodes. Until the next poll, the tree uses them if it says so."""


@dataclass(frozen=True, kw_only=True)
class Call:
    """One request to a solver. An exception in a hook ends the call and reaches the caller."""

    seconds: float = math.inf
    better_than: float = math.inf  # the papers' UB: the value of some solution, to be strictly beaten
    first: bool = False  # stop at the first solution that counts
    start: Floats | None = None  # ignored if it is not feasible
    nodes: int | None = None
    gap: float = 0.0
    emphasis: Emphasis = Emphasis.DEFAULT
    seed: int = 0
    proves: bool = True  # False if the verdict only steers a heuristic, and so need not be confirmed
    presolve: bool = True
    strict: bool = False  # tight tolerances, which cost time
    on_solution: Callable[[Floats], object] | None = None
    on_bound: Callable[[float], bool] | None = None  # polled during the search; True stops it
    fetch: Callable[[], Floats | None] | None = None  # polled for a solution found elsewhere
    strategy: Strategy | None = None  # only SCIP takes one
    first_lp_seconds: float | Callable[[], float] = math.inf  # the call ends if its first LP takes longer
    interior_point: bool = False  # for the first LP; only HiGHS has it
    spare_cores: SpareCores | None = None  # only HiGHS takes them
    on_nodes: Callable[[int], object] | None = None  # hears the number of nodes, once the first LP is solved
    # From a solver that hands over only its last solution: that one, and how long ago its log showed each value.
    on_log: Callable[[Floats | None, Sequence[tuple[float, float]]], object] | None = None

    @property
    def lp_patience(self) -> float:
        """The ``first_lp_seconds``. A function for them is asked until that LP begins."""
        return self.first_lp_seconds() if callable(self.first_lp_seconds) else self.first_lp_seconds

    def without_bounds(self) -> "Call":
        """The same call for a solver whose bounds do not count. ``on_bound`` is still polled, but hears of none."""
        on_bound = self.on_bound
        return replace(self, on_bound=on_bound and (lambda _: on_bound(-math.inf)))


@dataclass(frozen=True)
class Outcome:
    """``x`` comes with the verdicts OPTIMAL and FEASIBLE. No solution of the model is below ``bound``."""

    verdict: Verdict
    x: Floats | None = None
    objective: float = math.inf
    bound: float = -math.inf
    troubled: bool = False  # the solver gave up over its numerics
    duals: Floats | None = None  # of a pure LP's optimum, if the solver has them at no cost

    @property
    def proved(self) -> bool:
        return self.verdict in (Verdict.OPTIMAL, Verdict.INFEASIBLE)

    def without_proof(self) -> "Outcome":
        """Its point, with no claim."""
        return replace(
            self, verdict=Verdict.NO_SOLUTION if self.x is None else Verdict.FEASIBLE, bound=-math.inf
        )

    def closed(self, call: Call) -> "Outcome":
        """The optimum of a call that allows no gap is its own bound, unless a whole unit lies between the two."""
        is_exact = self.verdict is Verdict.OPTIMAL and call.gap == 0 and self.objective - self.bound < 0.5
        return replace(self, bound=self.objective) if is_exact else self


class LpStatus(Enum):
    OPTIMAL = auto()
    APPROXIMATE = auto()  # the point may break rows, and its value says nothing for sure
    INFEASIBLE = auto()
    UNSOLVED = auto()  # or unbounded


class Basis(NamedTuple):
    """A status for each column and row: 0 at its lower side, 1 basic, 2 at its upper side, 3 free and at zero."""

    columns: Indices
    rows: Indices


@dataclass(frozen=True)
class Relaxed:
    """An LP's answer. OPTIMAL and APPROXIMATE come with a point. ``bound`` is what it proves of the model."""

    status: LpStatus
    x: Floats | None = None
    reduced_costs: Floats | None = None
    objective: float = math.inf
    iterations: int = 0
    bound: float = -math.inf
    duals: Floats | None = None
    basis: Basis | None = None  # only from ``solve_lp``

    @property
    def precision(self) -> float:
        """Values of its point that are closer than this count as equal."""
        return 1e-6 if self.status is LpStatus.OPTIMAL else 0.01

    @classmethod
    def without_point(cls, infeasible: bool, iterations: int) -> "Relaxed":
        if infeasible:
            return cls(LpStatus.INFEASIBLE, iterations=iterations, bound=math.inf)
        return cls(LpStatus.UNSOLVED, iterations=iterations)


class Relaxation(Protocol):
    """A model's LP relaxation, which keeps its basis from one solve to the next."""

    def set_bounds(self, columns: Indices, lower: Floats, upper: Floats) -> None: ...

    def solve(self, seconds: float, iterations: int = ANY_NUMBER) -> Relaxed: ...

    def basis(self) -> Indices:
        """The basic columns of the last optimum. Row i counts as the i-th column after the last."""


PRESOLVE_PACE = 4e5  # nonzeros a second


class Reduction(Reformulation, Protocol):
    """A presolved model, which has the original's optimal value, though not all of its solutions.

    A projected point is a guess in the ``merged`` columns, and may break rows.
    """

    keeps_bounds: bool
    merged: Mask  # the columns that stand for several of the original's


class MipSolver(Protocol):
    def solve(self, model: Model, call: Call) -> Outcome:
        """Search the model. Raises ``ImprovingRay`` if it has one."""


class Backend(MipSolver, Protocol):
    def relax(self, model: Model, basis: Basis | None = None) -> Relaxation: ...

    def solve_lp(
        self,
        model: Model,
        poll: Callable[[int], bool],
        interior_point: bool = False,
        basis: Basis | None = None,
    ) -> Relaxed:
        """Solve the model's LP to a basis. Simplex may start from one.

        ``poll`` is called often, with its work in iterations of simplex. It may take its time, and True ends the call.
        """

    def root_cuts(self, model: Model, call: Call) -> Block | None:
        """The cuts in the root's LP when the call ends. They are for guidance: some may cut off solutions."""

    def presolve(self, model: Model, seconds: float, must_prove: bool = False) -> Reduction | None:
        """None if presolve is off, changes nothing or solves the model; or if bounds ``must_prove`` and would not."""
