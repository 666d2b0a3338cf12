"""What local branching and VNS branching share: the start, MIP_SOLVE, REFINE and the closing solve."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

from mipheur.backends.protocol import Call, Emphasis, Verdict
from mipheur.core.arrays import Floats
from mipheur.core.model import Model
from mipheur.core.objective import improves
from mipheur.core.parameters import parameter
from mipheur.core.transform import slice_model
from mipheur.search.cuts import CutStack, Distance, hamming
from mipheur.search.exact import exact
from mipheur.search.pool import Solution
from mipheur.search.portfolio import Portfolio
from mipheur.search.run import Run


@dataclass(frozen=True)
class BranchingParameters:
    paper: bool = parameter(
        False, "the paper's settings: one search, from the solver's first solution, with its default options"
    )
    node_time: float | None = parameter(
        None, "seconds for one neighbourhood; by default a share of the limit", least=0.001
    )
    cut: Literal["symmetric", "asymmetric"] = parameter(
        "symmetric", "'asymmetric' counts only the binaries that drop from 1 to 0"
    )
    warm_up: float = parameter(
        0.4, "the share of the limit that the heuristics of auto may spend on the start", least=0.0, most=1.0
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
        self._model = model
        self._run = run
        self._parameters = parameters
        self._source = source

    def first_solution(self) -> Solution | None:
        """The first reference solution, or None if the run was settled or ran out on the way to one."""
        model, run = self._model, self._run
        if not model.binary.any():
            run.warn(f"{self._source} needs binary columns and the model has none, so the solver ran alone")
            exact(model, run)
            return None
        if not self._parameters.paper:
            Portfolio(model, run).warm_up(run.budget.share(self._parameters.warm_up, 300.0))
        elif run.best is None:
            outcome = run.solve(model, Call(first=True, on_solution=self._submit))
            run.count(self._source, **{outcome.verdict.value: 1})
            if run.conclude(outcome, self._source) is None and run.active:
                exact(model, run)
        return run.best if run.active else None

    def distance_from(self, reference: Solution) -> Distance:
        return hamming(self._model, reference.x, self._parameters.cut == "asymmetric")

    def mip_solve(self, seconds: float, beat: Solution | None, first: bool) -> Step:
        """The papers' MIP_SOLVE on the model under its cuts, with the value of ``beat`` as UB."""
        call = Call(
            seconds=seconds,
            better_than=math.inf if beat is None else beat.objective,
            first=first,
            start=None if beat is None else beat.x,
            emphasis=Emphasis.DEFAULT if self._parameters.paper else Emphasis.LEAN,
            on_solution=self._submit,
        )
        outcome = self._run.solve(self.cuts.model, call)
        step = Step(outcome.verdict, None)
        if outcome.x is not None:
            # A point that owes its value to the solver's tolerances proves less than the solver says.
            solution = self._submit(outcome.x)
            if solution is None or not improves(solution.objective, call.better_than):
                step = Step(Verdict.NO_SOLUTION, None)
            else:
                step = Step(
                    outcome.verdict if solution.attains(outcome.objective) else Verdict.FEASIBLE, solution
                )
        self._run.count(self._source, **{step.verdict.value: 1})
        return step

    def refine(self, solution: Solution) -> tuple[Solution, bool]:
        """The best solution at distance 0, and whether it is proved to be that."""
        part = slice_model(self._model, ~self.distance_from(solution).counted, solution.x)
        call = Call(seconds=self.node_time, better_than=solution.objective, start=solution.x[part.columns])
        outcome = self._run.solve(part.model, call)
        if outcome.x is None:
            return solution, outcome.proved
        better = self._submit(part.lift(outcome.x))
        return (better, outcome.proved and better.attains(outcome.objective)) if better else (solution, False)

    def solve_the_rest(self) -> None:
        """Give the solver all that the safe cuts leave, for the time that is left."""
        run = self._run
        best = run.best
        if best is None or not run.active:
            return

        def on_bound(bound: float) -> bool:
            run.prove_bound(min(bound, run.best_value))
            return not run.active

        call = Call(better_than=best.objective, start=best.x, on_solution=self._submit, on_bound=on_bound)
        run.conclude(run.solve(self.cuts.safe_model, call), self._source)

    def _submit(self, x: Floats) -> Solution | None:
        return self._run.submit(x, self._source)
