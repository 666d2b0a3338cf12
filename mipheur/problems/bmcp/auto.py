"""BMCP's default method, and the native start for the generic ones."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal

from mipheur.backends.protocol import Call
from mipheur.core.objective import relative_gap
from mipheur.core.parameters import parameter
from mipheur.jit.gate import NOT_CACHED, preload
from mipheur.problems.bmcp.bound import upper_bound
from mipheur.problems.bmcp.generator import uniform
from mipheur.problems.bmcp.greedy import greedy, incumbent_choice
from mipheur.problems.bmcp.instance import Bmcp
from mipheur.problems.bmcp.plts import plts
from mipheur.problems.bmcp.vdls import vdls
from mipheur.problems.dry_run import dry_run
from mipheur.search.run import Run
from mipheur.search.tree_search import search_tree

# The solver has a chance of a proof with at most so many items, or within this relative gap of the bound.
_FEW_ITEMS = 150
_NEAR_BOUND = 0.02
_MOST_NONZEROS = 100_000  # with more, the solver's first LP would take the whole run


def auto(instance: Bmcp, run: Run, proves: bool = True) -> None:
    """Tabu search. The worker that ``proves`` also gives the bound, and lets the solver try where it has a chance."""
    greedy(instance, run)
    chosen = incumbent_choice(instance, run)
    if proves:
        known = run.incumbent_value / run.factor
        run.prove_bound(
            run.factor * upper_bound(instance, known, run.budget.part(run.budget.share(0.05, 10.0)))
        )
    if not run.active:
        return
    if not run.budget.repeatable and not preload(load_tabu_kernels):
        run.warn(NOT_CACHED)
    provable = instance.num_items <= _FEW_ITEMS or relative_gap(run.incumbent_value, run.bound) < _NEAR_BOUND
    search = None

    def search_until(seconds: float) -> None:
        nonlocal search
        while run.active and run.budget.elapsed < seconds:
            from mipheur.problems.bmcp.tabu import TabuSearch  # which loads numba

            search = search or TabuSearch(instance, run, chosen)
            search.episode()

    if proves and provable and instance.covers.nnz <= _MOST_NONZEROS:
        turn_ends = run.budget.elapsed + run.budget.share(0.1, 1.0)

        def take_turns() -> None:
            """Between the solver's nodes: after each second of the solver, half a second of tabu search."""
            nonlocal turn_ends
            if (now := run.budget.elapsed) > turn_ends:
                search_until(now + 0.5 + (now - turn_ends))
                turn_ends = run.budget.elapsed + 1.0

        search_tree(run, "exact", Call(), take_turns)
    search_until(math.inf)


def load_tabu_kernels() -> None:
    from mipheur.problems.bmcp.tabu import TabuSearch

    instance = _sample()
    run = dry_run(instance)
    TabuSearch(instance, run, incumbent_choice(instance, run)).episode()


def load_paper_kernels() -> None:
    for method in (vdls, plts):
        method(instance := _sample(), dry_run(instance))


def _sample() -> Bmcp:
    return uniform(items=4, elements=4, density=0.5, budget=1e6, seed=0)


@dataclass(frozen=True)
class BmcpStart:
    """The parameter that a generic method gains on a BMCP."""

    heuristic: Literal["tabu", "greedy", "vdls", "plts", "none"] = parameter(
        "tabu",
        "the native heuristic for the start, until it stalls or a quarter of the limit, at most 60 s, is gone",
    )


STARTERS: dict[str, Callable[[Bmcp, Run], None]] = {
    "tabu": partial(auto, proves=False),
    "greedy": greedy,
    "vdls": vdls,
    "plts": plts,
}
