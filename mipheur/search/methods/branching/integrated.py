"""Local branching inside one tree: the "tighter integration" of section 6 of Fischetti and Lodi.

A neighbourhood that runs out of time stays in the tree for later, so no work is lost and the search stays exact.
"""

import math
from dataclasses import dataclass

from mipheur.backends.protocol import Call
from mipheur.core.model import Model
from mipheur.core.parameters import parameter
from mipheur.core.solution import Solution
from mipheur.core.transform import Row
from mipheur.search.methods.branching.brancher import Brancher, NodeParameters
from mipheur.search.run import Run
from mipheur.search.tree_search import search_tree

_WIDENINGS = 3  # times that the radius may grow around one incumbent


@dataclass(frozen=True)
class IntegratedParameters(NodeParameters):
    k: int = parameter(10, "the radius", least=1)


def locbra_integrated(
    model: Model, run: Run, parameters: IntegratedParameters = IntegratedParameters()
) -> None:
    brancher = Brancher(model, run, parameters.branching(distance="binary"), "locbra-integrated")
    if brancher.first_solution() is not None:
        search_tree(run, "exact", Call(strategy=LocalBranching(brancher, run, parameters.k)))


class LocalBranching:
    """Tells SCIP's tree when to leave a neighbourhood, and how to split the rest around the incumbent."""

    def __init__(self, brancher: Brancher, run: Run, k: int) -> None:
        self._brancher = brancher
        self._run = run
        self._k = k
        self._reference: Solution | None = None
        self._widenings = 0
        self._node = run.budget.part(0.0)

    def wants_trunk(self) -> bool:
        return self._run.incumbent is not self._reference and self._node.remaining == 0

    def split(self) -> tuple[Row, Row] | None:
        incumbent = self._run.incumbent
        self._widenings = self._widenings + 1 if incumbent is self._reference else 0
        self._reference = incumbent
        if incumbent is None or self._widenings > _WIDENINGS:
            return None
        distance, radius = (
            self._brancher.distance_from(incumbent),
            self._k + self._widenings * math.ceil(self._k / 2),
        )
        if radius >= distance.largest:
            return None
        self._run.count("locbra-integrated", branchings=1)
        self._node = self._run.budget.part(self._brancher.node_time)
        return distance.between(-math.inf, radius), distance.between(radius + 1, math.inf)
