"""The table of methods: what each is, what it takes, and which function it puts on each core."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import partial
from typing import Any

from mipheur.backends import SOLVERS
from mipheur.backends.baselines import BASELINES
from mipheur.core.errors import InputError, unknown_name
from mipheur.core.model import Model
from mipheur.core.parameters import parse_parameters
from mipheur.core.problem import Problem, kind_of
from mipheur.problems.bmcp import auto as bmcp
from mipheur.problems.bmcp.greedy import greedy
from mipheur.problems.bmcp.plts import PltsParameters, plts
from mipheur.problems.bmcp.vdls import VdlsParameters, vdls
from mipheur.problems.gap import auto as gap
from mipheur.problems.gap import hgap, mtg, tree, vdsh
from mipheur.problems.gap.instance import Gap
from mipheur.problems.warm_start import warm_started
from mipheur.run.job import Task
from mipheur.run.settings import Settings
from mipheur.search.methods.auto import auto, lns, race, short_try
from mipheur.search.methods.baseline import BaselineParameters, baseline
from mipheur.search.methods.branching.drt import DrtParameters, drt
from mipheur.search.methods.branching.integrated import IntegratedParameters, locbra_integrated
from mipheur.search.methods.branching.locbra import LocbraParameters, locbra
from mipheur.search.methods.branching.pivot_shift import PivotShiftParameters, pivot_shift
from mipheur.search.methods.branching.soft_fixing import SoftFixingParameters, soft_fixing
from mipheur.search.methods.branching.tabu import TabuParameters, tabu_branching
from mipheur.search.methods.branching.vnds import VndsParameters, vnds
from mipheur.search.methods.branching.vnsbra import VnsbraParameters, vnsbra
from mipheur.search.methods.exact import ExactParameters, exact
from mipheur.search.methods.hard_fixing import DivingParameters, diving
from mipheur.search.methods.jump import jump
from mipheur.search.portfolio import table as portfolio
from mipheur.search.portfolio.roles import Role, searchers, team
from mipheur.search.portfolio.table import LnsParameters, load_first_kernels
from mipheur.search.quadratic import cooling

_SOLVERS_RACE = 6


@dataclass(frozen=True)
class Method:
    """``tasks`` takes an instance of each class in ``parameters``, and then the number of threads."""

    summary: str
    parameters: tuple[type, ...]
    tasks: Callable[..., list[Task]]
    defaults: Mapping[str, object] = field(default_factory=dict)  # in place of those of the classes
    solver: tuple[str, str] | None = None  # the only one that it runs on, and why


def tasks_for(
    problem: Model | Problem | None, settings: Settings, params: Mapping[str, object]
) -> list[Task]:
    """What a method puts on the cores for a problem; or, given none, for the first kind that fits."""
    name, kind = settings.method, None if problem is None else kind_of(problem)
    if name in BASELINES:
        return _baseline_tasks(problem, settings, params)
    tables = list(METHODS.values()) if kind is None else [METHODS[kind]]
    if isinstance(problem, Gap) and problem.num_resources > 1:
        if name in _ONE_RESOURCE:
            raise InputError(
                f"{name} takes one resource, and this has {problem.num_resources}: use auto or vdsh"
            )
        tables = [_GAP | {"auto": _GAP_RESOURCES_AUTO}]
    if isinstance(problem, Model) and problem.quadratic is not None and name in _ONLY_LINEAR:
        raise InputError(f"{name} takes no quadratic objective: use auto, lns, locbra, vnsbra or exact")
    errors = []
    for method in (table[name] for table in tables if name in table):
        if method.solver and settings.solver != method.solver[0]:
            raise InputError(f"{name} needs the solver {method.solver[0]}: {method.solver[1]}")
        try:
            parameters = parse_parameters(method.parameters, {**method.defaults, **params}, name)
            return method.tasks(*parameters, settings.threads)
        except InputError as error:
            errors.append(error)
    names = dict.fromkeys([*(name for table in tables for name in table), *BASELINES])
    raise errors[0] if errors else unknown_name(f"{kind} method" if kind else "method", name, names)


def _baseline_tasks(
    problem: Model | Problem | None, settings: Settings, params: Mapping[str, object]
) -> list[Task]:
    name, solver, method = settings.method, BASELINES[settings.method], BASELINE_METHODS[settings.method]
    if not solver.is_installed:
        raise InputError(f"{solver.title} is not installed: pip install {solver.package}")
    if isinstance(problem, Model) and problem.quadratic is not None and not solver.solver.takes_products:
        raise InputError(f"{name} takes no quadratic objective")
    if settings.repeatable:
        raise InputError(f"{name} takes no work limit: give it a time limit")
    if settings.solver_options:
        raise InputError(f"{name} takes its own options as options=NAME=VALUE, and none as solver.NAME")
    method = _on_ilp(method) if isinstance(problem, Problem) else method
    return method.tasks(*parse_parameters(method.parameters, params, name), settings.threads)


def _baseline(name: str, parameters: BaselineParameters, threads: int) -> list[Task]:
    method = partial(baseline, name=name, threads=threads, parameters=parameters)
    return [Task(name, method, threads, baseline=True, is_outside=True)]


def _auto(parameters: LnsParameters, threads: int) -> list[Task]:
    """From six cores on, the other solver races the chosen one."""
    races = threads >= _SOLVERS_RACE and parameters.uses("race")
    first, *others = team(threads - races)
    solvers = [
        Task("exact", partial(auto, parameters=parameters, role=first), must_prove=True, short_try=short_try)
    ]
    if races:
        solvers.append(Task("race", partial(race, parameters=parameters), races=True))
    return [*solvers, *(_searcher(parameters, role) for role in others)]


def _lns(parameters: LnsParameters, threads: int) -> list[Task]:
    return [_searcher(parameters, role.weighing(kick=0)) for role in searchers(threads, solver_beside=False)]


def _searcher(parameters: LnsParameters, role: Role) -> Task:
    return Task("lns", partial(lns, parameters=parameters, role=role), load_kernels=load_first_kernels)


def _exact(parameters: ExactParameters, threads: int) -> list[Task]:
    return [Task("exact", partial(exact, parameters=parameters), threads, baseline=True)]


def _branching(
    method: Callable[..., None], parameters: LocbraParameters | VnsbraParameters, threads: int
) -> list[Task]:
    task = Task(method.__name__, partial(method, parameters=parameters))
    return [task._replace(threads=threads)] if parameters.paper else [task] * threads


def _side_by_side(
    method: Callable[..., None],
    parameters: type,
    summary: str,
    load_kernels: Callable[[], None] | None = None,
) -> Method:
    """The same search on every core, each with a seed of its own."""

    def tasks(given: object, threads: int) -> list[Task]:
        return [Task(_name(method), partial(method, parameters=given), load_kernels=load_kernels)] * threads

    return Method(summary, (parameters,), tasks)


def _on_one_core(
    method: Callable[..., None], summary: str, load_kernels: Callable[[], None] | None = None
) -> Method:
    return Method(summary, (), lambda threads: [Task(_name(method), method, load_kernels=load_kernels)])


def _name(method: Callable[..., None]) -> str:
    return method.__name__.replace("_", "-")


def _bmcp_auto(threads: int) -> list[Task]:
    return [Task("auto", partial(bmcp.auto, proves=index == 0)) for index in range(threads)]


def _gap_auto(threads: int) -> list[Task]:
    roles = [partial(gap.auto, proves=index == 0, compiles=index == threads - 1) for index in range(threads)]
    return [Task("auto", role, load_kernels=gap.load_kernels) for role in roles]


def _on_ilp(
    generic: Method, start: type | None = None, starters: Mapping[str, Any] = {}, **defaults: object
) -> Method:
    """A generic method on a problem's ILP. The parameters in ``start`` pick one of the ``starters`` to run first."""

    def tasks(*arguments: Any) -> list[Task]:
        *parameters, threads = arguments
        heuristic = starters.get(parameters.pop().heuristic) if start else None
        return [
            task._replace(method=partial(warm_started, heuristic=heuristic, method=task.method))
            for task in generic.tasks(*parameters, threads)
        ]

    names = {each.name for group in generic.parameters for each in fields(group)}
    return replace(
        generic,
        parameters=(*generic.parameters, start) if start else generic.parameters,
        tasks=tasks,
        defaults={**generic.defaults, **{name: value for name, value in defaults.items() if name in names}},
    )


def _generic(start: type, starters: Mapping[str, Any], **defaults: object) -> dict[str, Method]:
    """Every generic method. Those that improve on a solution get a native one to start from."""
    return {
        name: _on_ilp(method) if name in _FROM_SCRATCH else _on_ilp(method, start, starters, **defaults)
        for name, method in _MIP.items()
        if name != "auto"
    }


_FROM_SCRATCH = ("exact", "jump", "diving", "pivot-shift")
_ONLY_LINEAR = ("jump", "diving", "pivot-shift", "vnds", "locbra-integrated")
_ONE_RESOURCE = ("hgap", "ross-soland", "fjv", "mtg")

_MIP = {
    "auto": Method("The solver and lns side by side, sharing their solutions.", (LnsParameters,), _auto),
    "exact": Method("The solver alone, with its defaults and all the threads.", (ExactParameters,), _exact),
    "lns": Method("Adaptive large neighbourhood search, dives and jumps.", (LnsParameters,), _lns),
    "locbra": Method(
        "Local branching with lns; locbra-paper is without.", (LocbraParameters,), partial(_branching, locbra)
    ),
    "vnsbra": Method(
        "VNS branching with lns; vnsbra-paper is without.",
        (VnsbraParameters,),
        partial(_branching, vnsbra),
    ),
    "jump": Method(
        "Local search with row weights and no LP.", (), lambda threads: [Task("jump", jump)] * threads
    ),
    "soft-fixing": _side_by_side(
        soft_fixing, SoftFixingParameters, "Keeps most ones of the best solution, by a cut."
    ),
    "diving": _side_by_side(diving, DivingParameters, "Hard fixing from the LP, with backtracking."),
    "tabu-branching": _side_by_side(
        tabu_branching, TabuParameters, "Tabu search in which every part is a cut."
    ),
    "locbra-integrated": replace(
        _side_by_side(locbra_integrated, IntegratedParameters, "Local branching inside one tree of SCIP."),
        solver=("scip", "it branches inside the solver's tree, and HiGHS has no plug-in for that"),
    ),
    "drt": _side_by_side(drt, DrtParameters, "Diversification, refining, tight refining: on two levels."),
    "pivot-shift": _side_by_side(
        pivot_shift, PivotShiftParameters, "Rounding by pivots, then shifts (Balas et al.)."
    ),
    "vnds": _side_by_side(vnds, VndsParameters, "Variable neighbourhood decomposition (Lazic et al. 2010)."),
    "locbra-paper": Method(
        "Local branching as published (Fischetti and Lodi 2003).",
        (LocbraParameters,),
        partial(_branching, locbra),
        {"paper": True},
    ),
    "vnsbra-paper": Method(
        "VNS branching as published (Hansen, Mladenovic and Urosevic 2006).",
        (VnsbraParameters,),
        partial(_branching, vnsbra),
        {"paper": True},
    ),
}
_BMCP = {
    "auto": Method(
        "Tabu search on every core, with a bound, and a proof on small instances.", (), _bmcp_auto
    ),
    "greedy": _on_one_core(greedy, "By added weight per cost, or the best single item."),
    "vdls": _side_by_side(vdls, VdlsParameters, "Variable depth local search (Zhou, Zheng and He 2022)."),
    "plts": _side_by_side(
        plts, PltsParameters, "Probability learning based tabu search (Li, Wei, Hao and He 2021)."
    ),
    **_generic(bmcp.BmcpStart, bmcp.STARTERS),
}
_GAP = {
    "auto": Method(
        "Knapsack auctions, ejection chains and sub-MIPs, with a Lagrangian bound.", (), _gap_auto
    ),
    "vdsh": _side_by_side(
        vdsh.vdsh, vdsh.VdshParameters, "Variable depth search (Amini and Racer 1994).", vdsh.load_kernels
    ),
    "hgap": _on_one_core(hgap.hgap, "Martello and Toth's regret heuristic.", hgap.load_kernels),
    "ross-soland": _on_one_core(tree.ross_soland, "Ross and Soland's branch and bound.", tree.load_kernels),
    "fjv": _on_one_core(
        tree.fjv, "Fisher, Jaikumar and Van Wassenhove's branch and bound.", tree.load_kernels
    ),
    "mtg": _on_one_core(mtg.mtg, "Martello and Toth's branch and bound.", tree.load_kernels),
    # Every assignment has one 1 for each task, so the ones that become 0 measure the whole Hamming distance.
    **_generic(gap.GapStart, gap.STARTERS, cut="asymmetric", warm_up=0),
}
_GAP_RESOURCES_AUTO = _on_ilp(_MIP["auto"], gap.GapStart, gap.STARTERS)
METHODS = {"MIP": _MIP, "GAP": _GAP, "BMCP": _BMCP}
BASELINE_METHODS = {
    name: Method(f"{each.title} alone, to compare with.", (BaselineParameters,), partial(_baseline, name))
    for name, each in BASELINES.items()
}
METHOD_NAMES = tuple(dict.fromkeys([*_MIP, *_GAP, *_BMCP, *SOLVERS, *BASELINES]))
KERNEL_LOADERS = (
    *portfolio.KERNEL_LOADERS,
    cooling.load_kernels,
    gap.load_kernels,
    tree.load_kernels,
    vdsh.load_kernels,
    bmcp.load_tabu_kernels,
    bmcp.load_paper_kernels,
)
