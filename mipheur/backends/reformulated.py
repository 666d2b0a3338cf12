"""Solving a model by way of a reformulation."""

import math
from collections.abc import Sequence
from dataclasses import replace

from mipheur.backends.protocol import Call, MipSolver, Outcome
from mipheur.core.arrays import Floats
from mipheur.reformulations.chain import Reformulation


def solve_through(link: Reformulation, solver: MipSolver, call: Call) -> Outcome:
    """Solve the link's model. The call, its hooks and the outcome are all in the terms of the original."""
    on_solution, on_bound, fetch = call.on_solution, call.on_bound, call.fetch

    def project(x: Floats | None) -> Floats | None:
        return None if x is None else link.project(x)

    def lift_log(y: Floats | None, log: Sequence[tuple[float, float]]) -> object:
        values = [(ago, value / link.factor) for ago, value in log]
        return call.on_log and call.on_log(None if y is None else link.lift(y), values)

    def lift_bound(bound: float) -> float:
        return bound / link.factor if link.keeps_bounds else -math.inf

    translated = replace(
        call,
        better_than=call.better_than * link.factor,
        start=project(call.start),
        on_solution=on_solution and (lambda y: on_solution(link.lift(y))),
        on_bound=on_bound and (lambda bound: on_bound(lift_bound(bound))),
        on_log=call.on_log and lift_log,
        fetch=fetch and (lambda: project(fetch())),
    )
    outcome = solver.solve(link.model, translated)
    x = None if outcome.x is None else link.lift(outcome.x)
    lifted = Outcome(
        outcome.verdict, x, outcome.objective / link.factor, lift_bound(outcome.bound), outcome.troubled
    )
    return lifted if link.keeps_bounds else lifted.without_proof()
