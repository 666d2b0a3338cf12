"""What a run hands back."""

import json
from dataclasses import dataclass, field, fields
from enum import StrEnum
from typing import Any, Literal, NamedTuple

import numpy as np

from mipheur.core.arrays import Floats
from mipheur.core.check import Violation

FORMAT = "mipheur-result"
FORMAT_VERSION = 1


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


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """The best checked solution of a run, and what was proved. What is unknown is ``None``.

    ``statistics`` holds counters by source, such as ``statistics["rins"]["calls"]``.
    """

    status: Status
    stop_reason: StopReason
    objective: float | None = None
    bound: float | None = None
    gap: float | None = None
    seconds: float
    method: str
    solver: str
    seed: int
    threads: int
    x: Floats | None = field(default=None, repr=False)
    column_names: tuple[str, ...] = field(default=(), repr=False)
    trace: tuple[Improvement, ...] = field(default=(), repr=False)
    statistics: dict[str, dict[str, float]] = field(default_factory=dict, repr=False)
    start: StartReport | None = field(default=None, repr=False)
    warnings: tuple[str, ...] = field(default=(), repr=False)

    def to_json(self) -> str:
        """The whole result as one JSON object, with the solution's nonzeros by name."""
        values = None
        if self.x is not None:
            values = {self.column_names[j]: float(self.x[j]) for j in np.flatnonzero(self.x)}
        plain = ("status", "stop_reason", "objective", "bound", "gap", "seconds")
        settings = ("method", "solver", "seed", "threads")
        content: dict[str, Any] = {
            "format": FORMAT,
            "version": FORMAT_VERSION,
            **{name: getattr(self, name) for name in plain + settings},
            **{
                each.name: getattr(self, each.name) for each in fields(self)[len(fields(Result)) :]
            },  # a subclass's
            "trace": [step._asdict() for step in self.trace],
            "statistics": self.statistics,
            "start": self.start and self.start.as_record(),
            "warnings": self.warnings,
            "columns": len(self.column_names),
            "values": values,
        }
        return json.dumps(content, allow_nan=False)
