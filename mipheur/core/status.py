"""What is known at the end of a run, and how it came to be known."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Literal, NamedTuple

from mipheur.core.arrays import Floats
from mipheur.core.check import Violation, check_given, rounded
from mipheur.core.model import Model

Changes = dict[str, tuple[float, float]]  # the old and the new value, by the column's name
NO_PROOF = "there is no proof, since"  # begins each warning that a later proof makes untrue


class Status(StrEnum):
    """What is known about the model."""

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    INFEASIBLE_OR_UNBOUNDED = "infeasible_or_unbounded"
    UNKNOWN = "unknown"


class StopReason(StrEnum):
    """Why the run ended."""

    PROVED = "proved"
    TIME_LIMIT = "time_limit"
    TARGET = "target"
    STALL = "stall"
    INTERRUPTED = "interrupted"
    FINISHED = "finished"
    FAILED = "failed"
    CANCELLED = "cancelled"
    WORK_LIMIT = "work_limit"


class Improvement(NamedTuple):
    """A new best solution: when it came, its value, and what found it."""

    seconds: float
    objective: float
    source: str


@dataclass(frozen=True)
class StartReport:
    """What became of the user's start."""

    status: Literal["accepted", "completed", "rejected"]
    message: str
    violations: tuple[Violation, ...] = ()

    def as_record(self) -> dict[str, object]:
        violations = [violation.as_record() for violation in self.violations]
        return {"status": self.status, "message": self.message, "violations": violations}


@dataclass(frozen=True, eq=False)
class NearestMiss:
    """The point that came closest in a run without a solution, and what it breaks. It is no solution.

    If it breaks only the cap on changes or the fixings, it has its ``changes`` from the previous plan.
    """

    x: Floats = field(repr=False)
    violations: tuple[Violation, ...]
    column_names: tuple[str, ...] = field(default=(), repr=False, kw_only=True)
    changes: Changes | None = field(default=None, repr=False, kw_only=True)

    @classmethod
    def at(cls, model: Model, x: Floats) -> "NearestMiss":
        point = rounded(model, x)
        return cls(point, check_given(model, point).violations)

    @property
    def total(self) -> float:
        return sum(violation.amount for violation in self.violations)
