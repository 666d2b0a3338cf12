"""Choosing solutions that are good, and far from each other."""

import math
from dataclasses import dataclass, field

from mipheur.core.arrays import Mask
from mipheur.core.objective import improves
from mipheur.core.planning_results import differing
from mipheur.run.planning.ranking import Ranking, Scored


@dataclass(eq=False)
class Shortlist:
    """Up to ``size`` solutions, any two of which differ in ``distance`` of the ``counted`` columns.

    It ``is_proved`` if each is the best that keeps its distance from those before it, and no other can be added.
    """

    size: int
    distance: int
    within: float | None
    counted: Mask
    found: list[Scored] = field(default_factory=list)
    is_proved: bool = False

    def chosen(self, ranking: Ranking) -> list[Scored]:
        """The best comes first. It may be newer than the others, and then rules out those that are near it."""
        if ranking.best is None:
            return []
        chosen, worst = [ranking.best], self.worst(ranking)
        for point in sorted(self.found, key=lambda each: each.values):
            is_good = not improves(worst, point.values[ranking.formulation.objective_level])
            if is_good and all(
                differing(each.x, point.x, self.counted).sum() >= self.distance for each in chosen
            ):
                chosen.append(point)
        return chosen[: self.size]

    def worst(self, ranking: Ranking) -> float:
        """The value that the objective's aim may have."""
        if self.within is None or ranking.best is None:
            return math.inf
        value = ranking.best.values[ranking.formulation.objective_level]
        return value + self.within * abs(value)
