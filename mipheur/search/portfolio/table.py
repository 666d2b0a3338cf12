"""The table of heuristics, and the parameters that choose among them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from mipheur.core.errors import unknown_name
from mipheur.core.parameters import parameter
from mipheur.search.heuristics.base import Heuristic
from mipheur.search.heuristics.dive import Dive
from mipheur.search.heuristics.jump import feasibility_jump
from mipheur.search.heuristics.learning import conflict_learning
from mipheur.search.heuristics.lns import neighbourhoods as kinds
from mipheur.search.heuristics.lns.step import NeighbourhoodSearch
from mipheur.search.heuristics.mend import Mend
from mipheur.search.heuristics.propagation import fix_and_propagate
from mipheur.search.heuristics.repair import Repair
from mipheur.search.state.search_state import SearchState

HIGH, USUAL, LOW = 1.4, 0.7, 0.3  # priorities: the gains a step that an untried heuristic is credited with


class Entry(NamedTuple):
    """``make`` takes the state and the name. Without a solution there are no gains to go by, and the heuristics that
    are ready then divide the time by their ``share``. ``load_kernels`` calls each of its kernels once."""

    name: str
    make: Callable[[SearchState, str], Heuristic]
    priority: float = USUAL
    default: bool = True
    share: float = 1.0
    load_kernels: Callable[[], object] | None = None
    heeds_lazy_rows: bool = True  # or it would only make one rejected point after another


def neighbourhood(
    name: str, choose: kinds.Choose, priority: float = USUAL, default: bool = True, **traits: Any
) -> Entry:
    return Entry(name, partial(NeighbourhoodSearch, choose=choose, **traits), priority, default)


# Those that are not on by default gain the least for their time.
HEURISTICS = (
    Entry(
        "jump",
        feasibility_jump.Jump,
        HIGH,
        share=5,
        load_kernels=feasibility_jump.load_kernels,
        heeds_lazy_rows=False,
    ),
    Entry(
        "propagate",
        fix_and_propagate.FixAndPropagate,
        share=2,
        load_kernels=fix_and_propagate.load_kernels,
        heeds_lazy_rows=False,
    ),
    Entry(
        "learn",
        conflict_learning.Learning,
        HIGH,
        share=6,
        load_kernels=conflict_learning.load_kernels,
        heeds_lazy_rows=False,
    ),
    Entry("dive", Dive, LOW, share=4),  # a dive takes as long as several other steps
    Entry("repair", Repair, share=6, heeds_lazy_rows=False),
    Entry("mend", Mend, LOW, share=20),
    neighbourhood("rins", kinds.rins, needs=kinds.has_lp, first_share=0.5),
    neighbourhood("local-rins", kinds.local_rins, needs=kinds.has_lp, first_share=0.5),
    neighbourhood(
        "branching-lp", kinds.branching_lp, default=False, needs=kinds.has_binary_lp, first_share=0.5
    ),
    neighbourhood("redive", kinds.redive, needs=kinds.lp_is_slow, first_share=0.4),
    neighbourhood("core", kinds.core, HIGH, needs=kinds.has_lp),
    neighbourhood("rens", kinds.rens, default=False, needs=kinds.has_lp, first_share=0.5),
    neighbourhood("crossover", kinds.crossover, HIGH, needs=kinds.has_parents, first_share=0.5),
    neighbourhood("mutation", kinds.mutation),
    neighbourhood("window", kinds.window, HIGH),
    neighbourhood("rows", kinds.rows, HIGH),
    neighbourhood("growth", kinds.growth, HIGH),
    neighbourhood("diffusion", kinds.diffusion, HIGH),
    neighbourhood("patch", kinds.patch, HIGH, needs=kinds.is_mostly_continuous, rounds=3),
    neighbourhood("communities", kinds.communities, default=False),
    neighbourhood("support", kinds.support),
    neighbourhood("related-support", kinds.related_support),
    neighbourhood("hamming", kinds.hamming, needs=kinds.has_binaries),
    neighbourhood("proximity", kinds.proximity, default=False, needs=kinds.has_binaries),
)
_DEFAULTS = {entry.name: entry.default for entry in HEURISTICS} | {"kick": True, "presolve": True}


@dataclass(frozen=True)
class LnsParameters:
    step_time: float | None = parameter(
        None,
        "seconds for one sub-problem; by default it starts short and grows while nothing improves",
        least=0.001,
    )
    without: str = parameter("", f"heuristics to leave out, separated by commas: {', '.join(_DEFAULTS)}")
    also: str = parameter(
        "",
        "heuristics to add to the usual ones; off by default are "
        + ", ".join(name for name, default in _DEFAULTS.items() if not default),
    )

    def __post_init__(self) -> None:
        for name in _names(self.without) + _names(self.also):
            if name not in _DEFAULTS:
                raise unknown_name("heuristic", name, _DEFAULTS)

    def uses(self, name: str) -> bool:
        return name not in _names(self.without) and (_DEFAULTS[name] or name in _names(self.also))


def load_kernels() -> None:
    for entry in HEURISTICS:
        if entry.load_kernels:
            entry.load_kernels()


def _names(listed: str) -> list[str]:
    return listed.replace(",", " ").split()
