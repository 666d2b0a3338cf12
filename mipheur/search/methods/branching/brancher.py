"""What the branching methods share: the start, the distance, MIP_SOLVE, REFINE and the closing solve."""

import math
from dataclasses import dataclass, fields
from typing import Any, Literal

from mipheur.backends.protocol import Call, Emphasis
from mipheur.core.arrays import Mask
from mipheur.core.model import Model
from mipheur.core.parameters import parameter
from mipheur.core.solution import Solution
from mipheur.core.transform import movable, sub_mip_of
from mipheur.search.distance import Distance, Kind, hamming, integer_distance
from mipheur.search.methods.branching.cuts import CutStack
from mipheur.search.methods.exact import exact
from mipheur.search.portfolio.loop import Portfolio
from mipheur.search.portfolio.scheduler import Bid
from mipheur.search.quadratic.portfolio import QuadraticPortfolio, portfolio_for
from mipheur.search.run import Run
from mipheur.search.structure.followers import find_followers
from mipheur.search.sub_mip import SubMipResult, solve_sub_mip

_FEW_BINARIES = 0.2  # with a lower share of binaries among the integer columns, general integers count too
# Time for a node, as (share of the limit, most seconds). The papers give 1/60 to 2/15 of five hours, most often 1/30.
_NODE, _PAPERS_NODE = (1 / 15, 60.0), (1 / 30, 600.0)
_NODE_IN_TURNS = (1 / 60, 60.0)
_SHORTEST_NODE, _LONGEST_WARM_UP = 0.1, 300.0
_NODES_WEIGHT = 3.0  # in the portfolio's scheduler
_QUICK_NODE = 0.05  # a node that takes less than this share of its limit is followed by the next at once


@dataclass(frozen=True)
class NodeParameters:
    node_time: float | None = parameter(
        None, "seconds for one neighbourhood; by default a share of the limit", least=0.001
    )
    warm_up: float = parameter(
        0.4,
        "the share of the limit that the heuristics of auto may spend on the start",
        least=0.0,
        most=1.0,
    )

    def branching(self, **fixed: Any) -> "BranchingParameters":
        """These parameters as ``BranchingParameters``, for a method that offers only some of those."""
        names = [each.name for each in fields(BranchingParameters) if hasattr(self, each.name)]
        return BranchingParameters(**{name: getattr(self, name) for name in names} | fixed)


@dataclass(frozen=True)
class DistanceParameters(NodeParameters):
    cut: Literal["symmetric", "asymmetric"] = parameter(
        "symmetric", "'asymmetric' counts only the binaries that drop from 1 to 0"
    )
    distance: Literal["auto", "binary", "exact", "bounds", "lower"] = parameter(
        "auto",
        "what counts: the binaries; every integer's move ('exact'); only the integers at one of their 'bounds', or "
        "at their 'lower' one. 'auto' is 'exact' where few integers are binary",
    )
    counts: Literal["decisions", "all"] = parameter(
        "decisions", "'all' also counts the columns that follow from others, such as flags and penalties"
    )
    weights: Literal["unit", "range"] = parameter("unit", "'range' divides an integer's move by its range")


@dataclass(frozen=True)
class BranchingParameters(DistanceParameters):
    paper: bool = parameter(
        False, "the paper's settings: one search, from the solver's first solution, with its default options"
    )


class Brancher:
    """The solver calls of a method that moves by distance cuts. A *node* is one call under the cuts.

    With ``takes_turns``, the nodes are one more subsolver of the portfolio that found the start.
    """

    def __init__(
        self, model: Model, run: Run, parameters: BranchingParameters, source: str, takes_turns: bool = False
    ) -> None:
        self.cuts = CutStack(model)
        self._takes_turns = takes_turns and parameters.warm_up > 0 and not parameters.paper
        self._portfolio: Portfolio | QuadraticPortfolio | None = None
        node = _PAPERS_NODE if parameters.paper else _NODE_IN_TURNS if self._takes_turns else _NODE
        default_node_time = run.budget.share(*node)
        self.node_time = parameters.node_time or max(default_node_time, _SHORTEST_NODE)
        self.shaking_time = math.inf if parameters.paper else self.node_time
        self._emphasis = Emphasis.DEFAULT if parameters.paper else Emphasis.LEAN
        self._model = model
        self._run = run
        self._parameters = parameters
        self._source = source
        self.columns = movable(model)
        if run.distance_columns is not None:
            self.columns &= run.distance_columns
        elif parameters.counts == "decisions" and not parameters.paper:
            self.columns = _decisions_among(self.columns, model)

    def first_solution(self) -> Solution | None:
        """The first reference solution, or None if the run was solved or timed out before the branching could
        begin."""
        model, run = self._model, self._run
        binary = self._parameters.distance == "binary"
        if not (self.columns & (model.binary | (not binary))).any():
            wanted = "binary" if binary else "integer"
            run.warn(f"{self._source} needs {wanted} columns and the model has none, so the solver ran alone")
            exact(model, run)
            return None
        if not self._parameters.paper:
            portfolio = portfolio_for(run)
            self._portfolio = portfolio if self._takes_turns else None
            while run.active and run.incumbent is None:
                portfolio.step()
            portfolio.improve(run.budget.share(self._parameters.warm_up, _LONGEST_WARM_UP))
        elif run.incumbent is None:
            outcome = solve_sub_mip(run, self.cuts.apply(None)[0], Call(first=True), self._source).outcome
            run.count(self._source, **{outcome.verdict.value: 1})
            if run.conclude(outcome, self._source) is None and run.active:
                exact(model, run)
        return run.incumbent if run.active else None

    def distance_from(self, reference: Solution, columns: Mask | None = None) -> Distance:
        model, parameters, columns = (
            self._model,
            self._parameters,
            self.columns if columns is None else columns,
        )
        kind = self._kind(columns)
        if kind == "binary":
            return hamming(model, reference.x, parameters.cut == "asymmetric", columns)
        return integer_distance(model, reference.x, columns, kind, parameters.weights)

    def mip_solve(self, seconds: float, beat: Solution | None, first: bool) -> SubMipResult:
        """The papers' MIP_SOLVE on the model under its cuts, with the value of ``beat`` as UB."""
        sub_mip, start = self.cuts.apply(None if beat is None else beat.x)
        value = math.inf if beat is None else beat.objective
        call = Call(seconds=seconds, better_than=value, first=first, start=start, emphasis=self._emphasis)
        run = self._run
        incumbent_value, timer = run.incumbent_value, run.budget.part(math.inf)
        solved = solve_sub_mip(run, sub_mip, call, self._source)
        run.count(self._source, **{solved.verdict.value: 1})
        if self._portfolio and timer.elapsed >= _QUICK_NODE * self.node_time:
            self._portfolio.account(self._source, timer.elapsed, incumbent_value, run.incumbent_value)
            while run.active and self._portfolio.step(guest=Bid(self._source, _NODES_WEIGHT)):
                pass
        return solved

    def refine(self, solution: Solution) -> tuple[Solution, bool]:
        """The best solution at distance 0, and whether it is proved to be that."""
        solved = self.improve(
            solution, ~self.distance_from(solution).counted, self.node_time, Emphasis.DEFAULT
        )
        return solved.solution or solution, solved.proved

    def improve(
        self, solution: Solution, free: Mask, seconds: float, emphasis: Emphasis = Emphasis.LEAN
    ) -> SubMipResult:
        """Look for a better solution that differs only in the free columns."""
        call = Call(
            seconds=seconds, better_than=solution.objective, start=solution.x[free], emphasis=emphasis
        )
        return solve_sub_mip(self._run, sub_mip_of(self._model, free, solution.x), call, self._source)

    def solve_the_rest(self) -> None:
        """The exact phase: solve the model under the safe cuts alone, in the time that is left."""
        run = self._run
        incumbent = run.incumbent
        if incumbent is None or not run.active:
            return

        def on_bound(bound: float) -> bool:
            run.prove_bound(min(bound, run.incumbent_value))
            return not run.active

        sub_mip, start = self.cuts.apply(incumbent.x, safe_only=True)
        call = Call(better_than=incumbent.objective, start=start, on_bound=on_bound)
        run.conclude(solve_sub_mip(run, sub_mip, call, self._source).outcome, self._source)

    def _kind(self, columns: Mask) -> Kind:
        if self._parameters.distance != "auto":
            return self._parameters.distance
        binaries = (columns & self._model.binary).sum()
        if binaries and self._parameters.cut == "asymmetric":
            return "binary"
        # Columns that the user has named count whatever their kind.
        enough = columns.sum() * (_FEW_BINARIES if self._run.distance_columns is None else 1)
        return "binary" if binaries >= enough else "exact"


def _decisions_among(columns: Mask, model: Model) -> Mask:
    """All of them stay if no binary would be left to count."""
    followers = find_followers(model)
    return (
        decisions
        if followers and ((decisions := columns & ~followers.columns) & model.binary).any()
        else columns
    )
