"""Hard fixing with backtracking: the scheme of section 2 of Fischetti and Lodi."""

import math
from dataclasses import dataclass

import numpy as np

from mipheur.backends.protocol import Call, Emphasis, Verdict
from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.model import Model
from mipheur.core.objective import improves
from mipheur.core.parameters import parameter
from mipheur.core.transform import slice_model
from mipheur.search.methods.exact import exact
from mipheur.search.run import Run
from mipheur.search.state.search_state import SearchState, movable

_PATIENCE = 5  # dead ends


@dataclass(frozen=True)
class DivingParameters:
    node_time: float | None = parameter(
        None, "seconds for a core problem; by default a share of the limit", least=0.001
    )
    share: float = parameter(
        0.15, "the share of the target's nonzeros that a level fixes", least=0.0, most=1.0
    )


def diving(model: Model, run: Run, parameters: DivingParameters = DivingParameters()) -> None:
    """Each level rounds up and fixes some nonzeros of the LP's point. From some depth on the solver gets what is
    left: deeper if it cannot finish, and higher up if it can, until it has the whole model."""
    state = SearchState(model, run, parameters.node_time or max(run.budget.share(1 / 30, 60.0), 0.1))
    state.solve_root(2 * state.effort)
    levels: list[tuple[Indices, Floats]] = []
    core_depth, caution, failures = 8, 1.0, 0
    while run.active and core_depth > 0 and state.root.x is not None:
        free, values = movable(model), np.where(model.integer, np.clip(0.0, model.lower, model.upper), 0.0)
        for columns, fixed in levels:
            free[columns], values[columns] = False, fixed
        target = state.local_lp(free, values) if levels else state.root
        bounded = target.verdict is Verdict.OPTIMAL and not improves(target.objective, run.best_value)
        dead_end = target.x is None or bounded
        rising = (
            np.zeros(0, np.int64)
            if target.x is None
            else np.flatnonzero(free & (target.x > model.lower + 0.01))
        )
        if not dead_end and (len(levels) >= core_depth or len(rising) == 0):
            dead_end = _solve_core(run, free | ~model.integer, values, state.effort) or len(rising) == 0
            core_depth = min(core_depth, len(levels)) - 1 if dead_end else len(levels) + 2
            failures = 0
        elif dead_end:
            caution, failures = caution / 2, failures + 1
            if failures % _PATIENCE == 0:  # the dives do not get as deep as the core
                core_depth = min(core_depth, len(levels)) - 1

        if dead_end or target.x is None:
            run.count("diving", backtracks=1)
            del levels[max(0, len(levels) - int(run.rng.geometric(0.3))) :]
        else:
            raised = np.ceil(target.x[rising] - 0.01)
            order = np.argsort(raised - target.x[rising] + 0.2 * run.rng.random(len(rising)))
            chosen = state.graph.apart(
                rising[order], math.ceil(caution * parameters.share * len(rising)) or 1
            )
            levels.append((chosen, np.ceil(target.x[chosen] - 0.01)))
            caution = min(1.0, 1.2 * caution)
    if run.active:
        exact(model, run)


def _solve_core(run: Run, free: Mask, values: Floats, seconds: float) -> bool:
    """Whether the solver has exhausted it."""
    part = slice_model(run.model, free, values)
    call = Call(
        seconds=seconds,
        better_than=run.best_value,
        emphasis=Emphasis.LEAN,
        on_solution=lambda x: run.submit(part.lift(x), "diving"),
    )
    outcome = run.solve(part.model, call)
    if outcome.x is not None:
        run.submit(part.lift(outcome.x), "diving")
    run.count("diving", cores=1)
    return outcome.proved
