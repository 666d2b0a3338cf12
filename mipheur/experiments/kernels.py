"""The compiled kernels that a study's runs need, so that no run compiles them on its own clock."""

from collections.abc import Callable

from mipheur.backends.baselines import BASELINES
from mipheur.core.model import Model
from mipheur.core.problem import Problem, kind_of
from mipheur.problems.bmcp import auto as bmcp_auto
from mipheur.problems.gap import auto as gap_auto
from mipheur.problems.gap import tree, vdsh
from mipheur.search.portfolio.table import load_kernels

_LOADERS: dict[str, tuple[Callable[[], object], ...]] = {
    "MIP": (load_kernels,),
    "GAP": (load_kernels, gap_auto.load_kernels, tree.load_kernels, vdsh.load_kernels),
    "BMCP": (load_kernels, bmcp_auto.load_tabu_kernels, bmcp_auto.load_paper_kernels),
}


def kernel_loaders(problem: Model | Problem, method: str) -> tuple[Callable[[], object], ...]:
    """All that serve this kind of problem: a method may call on others, for a start or for a turn beside the solver."""
    if method in BASELINES:  # like our own solvers, it is imported before the clock starts
        return (BASELINES[method].load,)
    return () if method == "exact" else _LOADERS[kind_of(problem)]
