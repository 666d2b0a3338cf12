"""What is known at the end of a run, and how it came to be known."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Literal, NamedTuple

from mipheur.core.check import Violation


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
