"""What a user brings to a run, beside the problem and the settings."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from mipheur.core.arrays import Floats
from mipheur.core.selection import Columns
from mipheur.formats.starts import StartLike
from mipheur.run.planning.options import PlanningOptions


@dataclass(frozen=True, kw_only=True)
class Request:
    """``starts`` reads the starts, and ``previous`` a value or NaN for each column from the plan of that option.

    ``jumped_to`` is a point that the jump search has found beforehand.
    """

    starts: Callable[[], Sequence[StartLike]] = tuple
    previous: Callable[[], Floats | None] = lambda: None
    start_function: Callable[..., object] | None = None
    neighbourhoods: Iterable[Callable[..., Columns]] = ()
    distance_columns: Columns | None = None
    duals: bool = False
    jumped_to: Floats | None = None
    planning: PlanningOptions = field(default_factory=PlanningOptions)
