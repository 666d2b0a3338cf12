"""The solver's own search on the whole model, which trades solutions and bounds with the run."""

import math
from collections.abc import Callable
from dataclasses import replace

from mipheur.backends.protocol import Call, MipSolver, Outcome, Verdict
from mipheur.core.arrays import Floats
from mipheur.core.objective import improves
from mipheur.core.transform import SubMip
from mipheur.search.run import Run


def search_tree(
    run: Run,
    source: str,
    call: Call,
    poll: Callable[[], object] = lambda: False,
    solver: MipSolver | None = None,
) -> None:
    """Run the solver until it has a proof, the time is up, or ``poll`` returns true. ``call`` has its settings.

    If lazy constraints rule its optimum out, it runs again with them. ``solver`` takes the place of the run's own.
    """
    while True:
        blocks, outcome = _solve(run, solver or run.backend, source, call, poll)
        solution = run.conclude(outcome, source)
        has_new_rows = run.lazy.count > blocks
        if outcome.verdict is Verdict.OPTIMAL and solution is None and not has_new_rows and run.active:
            run.warn("the solver's optimum fails the check, so the result lacks a proof")
        if not (has_new_rows and outcome.proved and run.active) or poll():
            return


def _solve(
    run: Run, solver: MipSolver, source: str, call: Call, poll: Callable[[], object]
) -> tuple[int, Outcome]:
    """How many blocks of lazy constraints the solver had, and its outcome."""
    whole = run.lazy.added_to(SubMip.of_all(run.model, run.model.num_columns))
    blocks, start = run.lazy.count, run.incumbent
    solver_value = math.inf if start is None else start.objective

    def on_solution(x: Floats) -> None:
        nonlocal solver_value
        if solution := run.submit(x, source):
            solver_value = min(solver_value, solution.objective)

    def on_bound(bound: float) -> bool:
        run.prove_bound(min(bound, solver_value))
        return bool(poll()) or not run.active

    def fetch() -> Floats | None:
        nonlocal solver_value
        run.lazy.poll()
        incumbent = run.incumbent
        if incumbent is None or not improves(incumbent.objective, solver_value):
            return None
        solver_value = incumbent.objective
        return incumbent.x

    call = replace(
        call,
        seconds=run.budget.remaining,
        start=None if start is None else start.x,
        gap=run.gap,
        seed=run.seed,
        on_solution=on_solution,
        on_bound=on_bound,
        fetch=fetch,
    )
    return blocks, solver.solve(whole, call)
