"""The table of methods: what each is, what it takes, and which function it puts on each core."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import chain, cycle, islice
from typing import Any

from mipheur.core.errors import InputError, unknown_name
from mipheur.core.parameters import parse_parameters
from mipheur.problems.bmcp import auto as bmcp
from mipheur.problems.bmcp.greedy import greedy
from mipheur.problems.bmcp.plts import PltsParameters, plts
from mipheur.problems.bmcp.vdls import VdlsParameters, vdls
from mipheur.runtime.job import Task
from mipheur.search.auto import exact_with_turns
from mipheur.search.exact import ExactParameters, exact
from mipheur.search.jump.search import jump, preload_kernels
from mipheur.search.locbra import LocbraParameters, locbra
from mipheur.search.portfolio import DIVER, FOLLOWER, JUMPER, LnsParameters, Role, lns
from mipheur.search.vnsbra import VnsbraParameters, vnsbra


@dataclass(frozen=True)
class Method:
    """``tasks`` takes an instance of each class in ``parameters``, and then the number of threads."""

    summary: str
    parameters: tuple[type, ...]
    tasks: Callable[..., list[Task]]


def line_up(kind: str | None, name: str, params: Mapping[str, object], threads: int) -> list[Task]:
    """What a method puts on the cores for a kind of problem; or, given none, for the first kind that fits."""
    tables = list(METHODS.values()) if kind is None else [METHODS[kind]]
    errors = []
    for method in (table[name] for table in tables if name in table):
        try:
            return method.tasks(*parse_parameters(method.parameters, params, name), threads)
        except InputError as error:
            errors.append(error)
    names = dict.fromkeys(name for table in tables for name in table)
    raise errors[0] if errors else unknown_name(f"{kind} method" if kind else "method", name, names)


def _auto(parameters: LnsParameters, threads: int) -> list[Task]:
    solver = Task("exact", partial(exact_with_turns, parameters=parameters, alone=threads == 1))
    return [solver, *_searchers(parameters, threads - 1, solver_beside=True)]


def _searchers(parameters: LnsParameters, count: int, solver_beside: bool = False) -> list[Task]:
    first = JUMPER._replace(solver_beside=solver_beside) if solver_beside or count > 1 else Role()
    return [
        Task(
            "lns",
            partial(lns, parameters=parameters, role=role),
            warm_up=None if role is DIVER else preload_kernels,
        )
        for role in islice(chain([first], cycle([DIVER, FOLLOWER])), count)
    ]


def _exact(parameters: ExactParameters, threads: int) -> list[Task]:
    return [Task("exact", partial(exact, parameters=parameters), threads)]


def _branching(
    method: Callable[..., None], parameters: LocbraParameters | VnsbraParameters, threads: int
) -> list[Task]:
    task = Task(method.__name__, partial(method, parameters=parameters))
    return [task._replace(threads=threads)] if parameters.paper else [task] * threads


def _on_every_core(method: Callable[..., None], parameters: object, threads: int) -> list[Task]:
    return [Task(method.__name__, partial(method, parameters=parameters))] * threads


def _bmcp_auto(threads: int) -> list[Task]:
    return [Task("auto", partial(bmcp.auto, proves=index == 0)) for index in range(threads)]


def _on_bmcp(generic: Method, warm: bool) -> Method:
    """A generic method on the ILP, after a native start if it is ``warm``."""

    def tasks(*arguments: Any) -> list[Task]:
        *parameters, threads = arguments
        heuristic = parameters.pop().heuristic if warm else "none"
        return [
            task._replace(method=partial(bmcp.warm_started, heuristic=heuristic, method=task.method))
            for task in generic.tasks(*parameters, threads)
        ]

    return Method(generic.summary, generic.parameters + (bmcp.NativeStart,) * warm, tasks)


_MIP = {
    "auto": Method("The solver and lns side by side, passing solutions both ways.", (LnsParameters,), _auto),
    "exact": Method(
        "The solver alone, with its default settings and all the threads.", (ExactParameters,), _exact
    ),
    "lns": Method(
        "Adaptive large neighbourhood search, with dives and the jump search.", (LnsParameters,), _searchers
    ),
    "locbra": Method(
        "Local branching (Fischetti and Lodi 2003).", (LocbraParameters,), partial(_branching, locbra)
    ),
    "vnsbra": Method(
        "VNS branching (Hansen, Mladenovic and Urosevic 2006).",
        (VnsbraParameters,),
        partial(_branching, vnsbra),
    ),
    "jump": Method(
        "Local search with row weights and no LP.", (), lambda threads: [Task("jump", jump)] * threads
    ),
}
_BMCP = {
    "auto": Method(
        "Tabu search on every core, with a bound, and a proof on small instances.", (), _bmcp_auto
    ),
    "greedy": Method(
        "By added weight per cost, or the best single item.", (), lambda threads: [Task("greedy", greedy)]
    ),
    "vdls": Method(
        "Variable depth local search (Zhou, Zheng and He 2022).",
        (VdlsParameters,),
        partial(_on_every_core, vdls),
    ),
    "plts": Method(
        "Probability learning based tabu search (Li, Wei, Hao and He 2021).",
        (PltsParameters,),
        partial(_on_every_core, plts),
    ),
    **{name: _on_bmcp(_MIP[name], warm=True) for name in ("lns", "locbra", "vnsbra")},
    **{name: _on_bmcp(_MIP[name], warm=False) for name in ("exact", "jump")},
}
METHODS = {"MIP": _MIP, "BMCP": _BMCP}
