"""The table of subsolvers with their weights, and the parameters that choose among them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from mipheur.core.errors import unknown_name
from mipheur.core.parameters import parameter
from mipheur.search.heuristics import on_decisions, root_lp
from mipheur.search.heuristics.cdcl import heuristic as cdcl
from mipheur.search.heuristics.covering import heuristic as covering
from mipheur.search.heuristics.diving.dive import Dive
from mipheur.search.heuristics.diving.finish import Finish
from mipheur.search.heuristics.flips import heuristic as flips
from mipheur.search.heuristics.halves import Halves
from mipheur.search.heuristics.jump import compound, feasibility_jump
from mipheur.search.heuristics.lns import neighbourhoods as kinds
from mipheur.search.heuristics.lns.slices import Slices
from mipheur.search.heuristics.lns.step import NeighbourhoodSearch
from mipheur.search.heuristics.mend import Mend
from mipheur.search.heuristics.orders import heuristic as orders
from mipheur.search.heuristics.propagation import fix_and_propagate
from mipheur.search.heuristics.repair import Repair
from mipheur.search.heuristics.root_cuts import RootCuts
from mipheur.search.heuristics.shave import Shave
from mipheur.search.heuristics.slope_scaling import SlopeScaling
from mipheur.search.heuristics.wedelin import heuristic as wedelin
from mipheur.search.heuristics.whole_model import AnySolution, CpSatTry, SolverTry
from mipheur.search.lp import first_order
from mipheur.search.run import Chooser
from mipheur.search.state.search_state import SearchState
from mipheur.search.subsolver import Subsolver

# Weights once there is an incumbent.
HIGHEST, HIGH, USUAL, LOW = 15.0, 1.4, 0.7, 0.3


class Entry(NamedTuple):
    """A subsolver, which ``make`` builds from the search state and the name.

    Its weight is ``seeking`` until there is an incumbent, then ``improving``, and at least ``first`` until it has had
    a step. ``load_kernels`` calls each of its kernels once.
    """

    name: str
    make: Callable[[SearchState, str], Subsolver]
    improving: float = USUAL
    seeking: float = 1.0
    first: float = 0.0
    load_kernels: Callable[[], object] | None = None
    heeds_lazy_constraints: bool = True  # if not, it is left out of runs with lazy constraints
    seeks_gains: bool = True  # if not, the scheduler does not judge it by them
    ignores_lp: bool = False  # if so, its weight is lower while the incumbent is close to the LP's value


def neighbourhood(
    name: str, choose: kinds.Choose, improving: float = USUAL, first: float = 0.0, **traits: Any
) -> Entry:
    return Entry(name, partial(NeighbourhoodSearch, choose=choose, **traits), improving, first=first)


def users_neighbourhood(name: str, choose: Chooser) -> Entry:
    return neighbourhood(name, kinds.from_chooser(choose), HIGH, first=100)


def _made_by_portfolio(state: SearchState, name: str) -> Subsolver:
    raise NotImplementedError(f"{name} needs more than a search state")


_compiled = partial(Entry, heeds_lazy_constraints=False)

# The three numbers are the weights: with an incumbent, without one, and for a first step.
EXACT = Entry("exact", _made_by_portfolio, 6, 20, seeks_gains=False)
PRESOLVE = Entry("presolve", _made_by_portfolio, first=500, seeks_gains=False)
COMPILE = Entry("compile", _made_by_portfolio, 15, 40, seeks_gains=False)
LEND = Entry("lend", _made_by_portfolio, 1e6, 1e6, seeks_gains=False)
KICK = Entry("kick", _made_by_portfolio, 9)
SOLVER = Entry("solver", SolverTry, 0.1, 3)

# These search the original model even where the others search the presolved one, which hides its structure.
_on_decisions = partial(_compiled, load_kernels=on_decisions.load_kernels, seeks_gains=False)
ON_ORIGINAL = (
    _on_decisions("anneal", on_decisions.Annealing, 120, 40, 600),
    _on_decisions("patterns", on_decisions.Patterns, 400, 100),
    Entry("slices", Slices, 3, first=20),
    _compiled("cover", covering.Covering, 10, 20, 800, covering.load_kernels),
    _compiled("wedelin", wedelin.Wedelin, 10, 5, 300, wedelin.load_kernels),
    Entry("halves", Halves, 60, first=100, heeds_lazy_constraints=False),
    Entry("bound", root_lp.SafeBound, 10, first=200, seeks_gains=False),
)
HEURISTICS = (
    _compiled("orders", orders.OrdersHeuristic, HIGHEST, 10, 2000, orders.load_kernels),
    _compiled("jump", feasibility_jump.Jump, HIGH, 5, 1000, feasibility_jump.load_kernels, ignores_lp=True),
    _compiled("compound", compound.Compound, 3, 14, 300, compound.load_kernels, ignores_lp=True),
    _compiled("flips", flips.Flips, 3, first=25, load_kernels=flips.load_kernels),
    _compiled("learn", cdcl.CdclHeuristic, 2, 7, 150, cdcl.load_kernels, ignores_lp=True),
    _compiled("propagate", fix_and_propagate.FixAndPropagate, USUAL, 2, 40, fix_and_propagate.load_kernels),
    Entry("simplex", root_lp.Simplex, 25, 15, 200, seeks_gains=False),
    Entry("barrier", root_lp.Barrier, 4, 3, seeks_gains=False),
    Entry("lp", root_lp.FirstOrderLp, first=150, seeks_gains=False),
    Entry("slopes", SlopeScaling, 1, 0.3, seeks_gains=False),
    Entry("dive", Dive, LOW, 2.5),
    _compiled("finish", Finish, 400, 20, load_kernels=on_decisions.load_kernels, seeks_gains=False),
    Entry("repair", Repair, seeking=6, heeds_lazy_constraints=False),
    Entry("cp-sat", CpSatTry, seeking=2, heeds_lazy_constraints=False),
    Entry("feasibility", AnySolution, seeking=20),
    SOLVER,
    Entry("cuts", RootCuts, HIGHEST, seeks_gains=False),
    Entry("shave", Shave, LOW),
    Entry("mend", Mend, LOW, 20, 300),
    neighbourhood("rins", kinds.rins, HIGH, first=30, needs=kinds.has_lp, first_share=0.5),
    neighbourhood("local-rins", kinds.local_rins, LOW, needs=kinds.has_lp, first_share=0.5),
    neighbourhood("redive", kinds.redive, needs=kinds.lp_is_slow, first_share=0.4),
    neighbourhood("core", kinds.core, 1.0, needs=kinds.has_lp),
    neighbourhood("rens", kinds.rens, LOW, first=3, needs=kinds.has_exact_lp_far_off, first_share=0.5),
    neighbourhood("crossover", kinds.crossover, HIGH, needs=kinds.has_parents, first_share=0.5),
    neighbourhood("local-learn", kinds.local_cdcl, HIGH, rounds=8)._replace(
        load_kernels=cdcl.load_kernels, heeds_lazy_constraints=False
    ),
    neighbourhood("tasks", kinds.tasks, HIGH, needs=kinds.has_gates),
    neighbourhood("box", kinds.box, HIGH, needs=kinds.has_wide_integers, first_share=0.4),
    neighbourhood("mutation", kinds.mutation, LOW),
    neighbourhood("window", kinds.window, HIGH),
    neighbourhood("rows", kinds.rows),
    neighbourhood("growth", kinds.growth, LOW),
    neighbourhood("diffusion", kinds.diffusion, HIGH),
    neighbourhood("patch", kinds.patch, 2.0, needs=kinds.is_mostly_continuous, rounds=3),
    neighbourhood("support", kinds.support, 0.5),
)
_NAMES = (*(entry.name for entry in HEURISTICS + ON_ORIGINAL), KICK.name, PRESOLVE.name, "race")
# Heuristics that were removed. Their names stay accepted, since users' programs may give them.
_RETIRED = (
    "branching-lp",
    "communities",
    "hamming",
    "proximity",
    "related-support",
    "routes",
)


@dataclass(frozen=True)
class LnsParameters:
    step_time: float | None = parameter(
        None,
        "seconds for one sub-MIP; by default it starts short and grows while nothing improves",
        least=0.001,
    )
    without: str = parameter("", f"heuristics to leave out, separated by commas: {', '.join(_NAMES)}")
    also: str = parameter("", "has no effect, since every heuristic is on")

    def __post_init__(self) -> None:
        for name in _names(self.without) + _names(self.also):
            if name not in _NAMES + _RETIRED:
                raise unknown_name("heuristic", name, _NAMES)

    def uses(self, name: str) -> bool:
        return name not in _names(self.without)


KERNEL_LOADERS = (
    first_order.load_kernels,
    *dict.fromkeys(each.load_kernels for each in HEURISTICS + ON_ORIGINAL if each.load_kernels),
)


def load_kernels() -> None:
    for load in KERNEL_LOADERS:
        load()


def load_first_kernels() -> None:
    """Those of the first step. A worker that loaded them all would begin its search later."""
    feasibility_jump.load_kernels()


def _names(listed: str) -> list[str]:
    return listed.replace(",", " ").split()
