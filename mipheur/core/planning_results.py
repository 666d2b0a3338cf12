"""The parts of a result that planning adds: levels of objectives, changes and alternatives."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from mipheur.core.arrays import Floats, Mask
from mipheur.core.solution import Solution
from mipheur.core.status import Changes, Improvement


@dataclass(frozen=True)
class LevelResult:
    """What a run has reached at one level of priority.

    Attributes:
        name: that of its objective, or those of several joined by ``+``. The count of changes is ``changes``.
        objective: its value in the best solution.
        bound: no solution that is as good at the higher levels, within their tolerances, is better than this.
        gap: the difference of the two, over the larger in size.
        trace: each change of its value. It may get worse where a higher level gains.
    """

    name: str
    objective: float | None
    bound: float | None
    gap: float | None
    trace: tuple[Improvement, ...] = field(default=(), repr=False)


@dataclass(frozen=True, eq=False)
class Alternative(Solution):
    """One of several solutions that really differ.

    Attributes:
        x: its value in each column.
        objective: as in a result; so is ``objectives``.
        changes: ``{name: (in the best solution, in this one)}`` for the counted columns that differ.
    """

    changes: Changes = field(default_factory=dict, repr=False)
    objectives: dict[str, float] = field(default_factory=dict, repr=False)

    @cached_property
    def values(self) -> dict[str, float]:
        """The solution by column name."""
        return dict(zip(self.column_names, self.x.tolist(), strict=True))


def differing(old: Floats, new: Floats, counted: Mask) -> Mask:
    """The counted columns that have an old value, not NaN, and now another."""
    return counted & ~np.isnan(old) & (old != new)


def named_changes(names: Sequence[str], old: Floats, new: Floats, counted: Mask) -> Changes:
    columns = np.flatnonzero(differing(old, new, counted)).tolist()
    return {names[j]: (float(old[j]), float(new[j])) for j in columns}
