"""The settings that every method shares."""

import math
import os
from dataclasses import dataclass, field
from pathlib import Path

from mipheur.core.parameters import convert

_MOST_DEFAULT_THREADS = 8


@dataclass(kw_only=True)
class Settings:
    method: str = "auto"
    solver: str = "highs"
    time_limit: float = 60.0
    threads: int
    seed: int = 0
    gap: float = 1e-4
    target: float | None = None
    stall: float | None = None
    solver_options: dict[str, object] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.time_limit = convert("the time limit", self.time_limit, float, least=0)
        self.threads = convert("threads", self.threads, int, least=1, most=1024)
        self.seed = convert("the seed", self.seed, int, least=0)
        self.gap = convert("the gap", self.gap, float, least=0)
        self.target = convert("the target", self.target, float | None)
        self.stall = convert("the stall time", self.stall, float | None, least=0)


def default_threads() -> int:
    """The cores that this process may use, up to 8."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, min(cores, _container_cores(), _MOST_DEFAULT_THREADS))


def _container_cores() -> int:
    """A container's CPU quota, which its affinity does not show."""
    try:
        quota, period = Path("/sys/fs/cgroup/cpu.max").read_text().split()
        return math.ceil(int(quota) / int(period))
    except (OSError, ValueError):
        return _MOST_DEFAULT_THREADS
