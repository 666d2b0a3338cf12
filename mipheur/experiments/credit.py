"""Who found the gains of a run."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from mipheur.core.arrays import Floats
from mipheur.experiments.measures import SHIFT


@dataclass
class SourceCredit:
    """``progress`` is a share of all sources'. Each halving of the gap counts the same, or the step from a poor first
    solution would outweigh all others. ``finals`` are the runs whose best solution the source found."""

    improvements: int = 0
    progress: float = 0.0
    finals: int = 0


def credits(runs: Iterable[tuple[Sequence[str], Floats]]) -> dict[str, SourceCredit]:
    """From the sources and gaps of each run's incumbents. The most progress comes first."""
    found: dict[str, SourceCredit] = defaultdict(SourceCredit)
    for sources, gaps in runs:
        for source, step in zip(sources, -np.diff(np.log(np.append(1.0, gaps) + SHIFT)), strict=True):
            found[source].improvements += 1
            found[source].progress += float(step)
        if sources:
            found[sources[-1]].finals += 1
    total = sum(each.progress for each in found.values())
    for each in found.values():
        each.progress = max(each.progress, 0.0) / total if total > 0 else 0.0
    return dict(sorted(found.items(), key=lambda item: (-item[1].progress, -item[1].improvements)))
