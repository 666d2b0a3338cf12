"""What the branching methods share: the start, the distance, MIP_SOLVE, REFINE and the closing solve."""

import math
from dataclasses import dataclass, fields, replace
from typing import Any, Literal, NamedTuple

from mipheur.backends.protocol import Call, Emphasis, Verdict
from mipheur.core.arrays import Floats, Mask
from mipheur.core.model import Model
from mipheur.core.objective import attains, improves
from mipheur.core.parameters import parameter
from mipheur.core.solution import Solution
from mipheur.core.transform import slice_model
from mipheur.search.distance import Distance, Kind, hamming, integer_distance
from mipheur.search.methods.branching.cuts import CutStack
from mipheur.search.methods.exact import exact
from mipheur.search.portfolio.presolving import Searcher
from mipheur.search.run import Run
from mipheur.search.state.search_state import movable

_FEW_BINARIES = 0.2  # of the integer columns


@dataclass(frozen=True)
class NodeParameters:
    node_time: float | None = parameter(
        None, "seconds for one neighbourhood; by default a share of the limit", least=0.001
    )
    warm_up: float = parameter(
        0.4, "the share of the limit that the heuristics of auto may spend on the start", least=0.0, most=1.0
    )

    def branching(self, **fixed: Any) -> "BranchingParameters":
        """These parameters, for a method that does not offer all of a brancher's."""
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
    weights: Literal["unit", "range"] = parameter("unit", "'range' divides an integer's move by its range")


@dataclass(frozen=True)
class BranchingParameters(DistanceParameters):
    paper: bool = parameter(
        False, "the paper's settings: one search, from the solver's first solution, with its default options"
    )


class Step(NamedTuple):
    """``solution`` is the checked form of what the solver found."""

    verdict: Verdict
    solution: Solution | None


class Brancher:
    """The tactical side of a search that moves by distance cuts."""

    def __init__(self, model: Model, run: Run, parameters: BranchingParameters, source: str) -> None:
        self.cuts = CutStack(model)
        # The papers give a node 1/60 to 2/15 of their five hours, and most often 1/30.
        default_node_time = (
            run.budget.share(1 / 30, 600.0) if parameters.paper else run.budget.share(1 / 15, 60.0)
        )
        self.node_time = parameters.node_time or max(default_node_time, 0.1)
        self.shaking_time = math.inf if parameters.paper else self.node_time
        self._emphasis = Emphasis.DEFAULT if parameters.paper else Emphasis.LEAN
        self._model = model
        self._run = run
        self._parameters = parameters
        self._source = source
        self.columns = movable(model) & (True if run.distance_columns is None else run.distance_columns)

    def first_solution(self) -> Solution | None:
        """The first reference solution, or None if the run was settled or ran out on the way to one."""
        model, run = self._model, self._run
        binary = self._parameters.distance == "binary"
        if not (self.columns & (model.binary | (not binary))).any():
            wanted = "binary" if binary else "integer"
            run.warn(f"{self._source} needs {wanted} columns and the model has none, so the solver ran alone")
            exact(model, run)
            return None
        if not self._parameters.paper:
            Searcher(model, run).warm_up(run.budget.share(self._parameters.warm_up, 300.0))
        elif run.best is None:
            outcome = run.solve(model, Call(first=True, on_solution=self._submit))
            run.count(self._source, **{outcome.verdict.value: 1})
            if run.conclude(outcome, self._source) is None and run.active:
                exact(model, run)
        return run.best if run.active else None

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

    def mip_solve(self, seconds: float, beat: Solution | None, first: bool) -> Step:
        """The papers' MIP_SOLVE on the model under its cuts, with the value of ``beat`` as UB."""
        model, start = self.cuts.apply(None if beat is None else beat.x)
        call = Call(
            seconds=seconds,
            better_than=math.inf if beat is None else beat.objective,
            first=first,
            start=start,
            emphasis=self._emphasis,
            on_solution=self._submit,
        )
        outcome = self._run.solve(model, call)
        step = Step(outcome.verdict, None)
        if outcome.x is not None:
            # A point that owes its value to the solver's tolerances proves less than the solver says.
            solution = self._submit(outcome.x)
            if solution is None or not improves(solution.objective, call.better_than):
                step = Step(Verdict.NO_SOLUTION, None)
            else:
                step = Step(
                    outcome.verdict if attains(solution.objective, outcome.objective) else Verdict.FEASIBLE,
                    solution,
                )
        self._run.count(self._source, **{step.verdict.value: 1})
        return step

    def refine(self, solution: Solution) -> tuple[Solution, bool]:
        """The best solution at distance 0, and whether it is proved to be that."""
        free = ~self.distance_from(solution).counted
        better, proved = self.solve_part(free, solution, self.node_time, Emphasis.DEFAULT)
        return better or solution, proved

    def solve_part(
        self, free: Mask, solution: Solution, seconds: float, emphasis: Emphasis = Emphasis.LEAN
    ) -> tuple[Solution | None, bool]:
        """A better solution that differs only in the free columns, and whether the search for it was complete."""
        part = slice_model(self._model, free, solution.x)
        call = Call(
            seconds=seconds,
            better_than=solution.objective,
            start=solution.x[part.columns],
            emphasis=emphasis,
            on_solution=lambda x: self._submit(part.lift(x)),
        )
        outcome = self._run.solve(part.model, call)
        if outcome.x is None:
            return None, outcome.proved
        better = self._submit(part.lift(outcome.x))
        if better is None or not improves(better.objective, solution.objective):
            return None, False
        return better, outcome.proved and attains(better.objective, outcome.objective)

    def solve_the_rest(self) -> None:
        """Give the solver all that the safe cuts leave, for the time that is left."""
        run = self._run
        best = run.best
        if best is None or not run.active:
            return

        def on_bound(bound: float) -> bool:
            run.prove_bound(min(bound, run.best_value))
            return not run.active

        model, start = self.cuts.apply(best.x, safe_only=True)
        call = Call(better_than=best.objective, start=start, on_solution=self._submit, on_bound=on_bound)
        outcome = run.solve(model, call)
        run.conclude(
            replace(outcome, x=None if outcome.x is None else outcome.x[: len(best.x)]), self._source
        )

    def _kind(self, columns: Mask) -> Kind:
        if self._parameters.distance != "auto":
            return self._parameters.distance
        binaries = (columns & self._model.binary).sum()
        if binaries and self._parameters.cut == "asymmetric":
            return "binary"
        # Columns that the user has named count whatever their kind.
        enough = columns.sum() * (_FEW_BINARIES if self._run.distance_columns is None else 1)
        return "binary" if binaries >= enough else "exact"

    def _submit(self, x: Floats) -> Solution | None:
        return self._run.submit(x[: self._model.num_columns], self._source)
