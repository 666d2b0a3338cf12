"""The table of methods: what each is, what it takes, and which function it puts on each core."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import chain, cycle, islice
from typing import Any

from mipheur.core.errors import unknown_name
from mipheur.runtime.job import Task
from mipheur.search.auto import exact_with_turns
from mipheur.search.exact import ExactParameters, exact
from mipheur.search.jump.search import jump, preload_kernels
from mipheur.search.locbra import LocbraParameters, locbra
from mipheur.search.portfolio import LnsParameters, Role, lns
from mipheur.search.vnsbra import VnsbraParameters, vnsbra


@dataclass(frozen=True)
class NoParameters:
    pass


@dataclass(frozen=True)
class Method:
    """``line_up`` takes an instance of ``parameters`` and the number of threads."""

    summary: str
    parameters: type
    line_up: Callable[[Any, int], list[Task]]
    problems: str = "MIP"


def _auto(parameters: LnsParameters, threads: int) -> list[Task]:
    solver = Task("exact", partial(exact_with_turns, parameters=parameters, alone=threads == 1))
    return [solver, *_searchers(parameters, threads - 1, solver_beside=True)]


def _searchers(parameters: LnsParameters, count: int, solver_beside: bool = False) -> list[Task]:
    """They open differently, and only the first compiles kernels, so that the others carry on meanwhile."""
    if count == 1 and not solver_beside:
        return [Task("lns", partial(lns, parameters=parameters), warm_up=preload_kernels)]
    jumper = Role(("jump", "lp", "rins"), solver_beside=solver_beside, compile_reserve=3.0)
    diver = Role(("lp", "dive"), simplex_seconds=0.2, solver_beside=True, compile_reserve=math.inf, wanders=False)
    follower = jumper._replace(solver_beside=True, compile_reserve=math.inf)
    roles = islice(chain([jumper], cycle([diver, follower])), count)
    return [Task("lns", partial(lns, parameters=parameters, role=role), warm_up=preload_kernels if role.opening[0] == "jump" else None) for role in roles]


def _exact(parameters: ExactParameters, threads: int) -> list[Task]:
    return [Task("exact", partial(exact, parameters=parameters), threads)]


def _branching(method: Callable[..., None], parameters: LocbraParameters | VnsbraParameters, threads: int) -> list[Task]:
    search = partial(method, parameters=parameters)
    return [Task(method.__name__, search, threads)] if parameters.paper else [Task(method.__name__, search)] * threads


METHODS = {
    "auto": Method("The solver and lns side by side, passing solutions both ways.", LnsParameters, _auto),
    "exact": Method("The solver alone, with its default settings and all the threads.", ExactParameters, _exact),
    "lns": Method("Adaptive large neighbourhood search, with dives and the jump search.", LnsParameters, _searchers),
    "locbra": Method("Local branching (Fischetti and Lodi 2003).", LocbraParameters, partial(_branching, locbra)),
    "vnsbra": Method(
        "VNS branching (Hansen, Mladenovic and Urosevic 2006).", VnsbraParameters, partial(_branching, vnsbra)
    ),
    "jump": Method(
        "Local search with row weights and no LP.", NoParameters, lambda _, threads: [Task("jump", jump)] * threads
    ),
}


def find_method(name: str) -> Method:
    if name not in METHODS:
        raise unknown_name("method", name, METHODS)
    return METHODS[name]
