"""What a user may ask of a run beyond one good solution of one objective."""

import os
from collections.abc import Mapping
from dataclasses import dataclass

from mipheur.core.errors import InputError
from mipheur.core.parameters import convert
from mipheur.core.selection import Columns
from mipheur.core.validation import INFINITE


@dataclass(kw_only=True)
class PlanningOptions:
    """The arguments of ``solve`` with these names."""

    previous: object = None
    max_changes: int | None = None
    change_cost: float | None = None
    fix: Columns | None = None
    soft: Mapping[str, float] | None = None
    alternatives: int | None = None
    min_distance: int | None = None
    within: float | None = None
    checkpoint: str | os.PathLike[str] | None = None

    def __post_init__(self) -> None:
        self.max_changes = convert("the cap on changes", self.max_changes, int | None, least=0)
        self.change_cost = convert("the cost of a change", self.change_cost, float | None, 0, INFINITE / 1e5)
        self.alternatives = convert("the number of alternatives", self.alternatives, int | None, least=1)
        self.min_distance = convert("the least distance", self.min_distance, int | None, least=1)
        self.within = convert("within", self.within, float | None, least=0)
        self._require("previous", "the plan to compare with", "max_changes", "change_cost", "fix")
        self._require("alternatives", "the number of plans to find", "min_distance", "within")
        if not isinstance(self.checkpoint, str | os.PathLike | None) or self.checkpoint == "":
            raise InputError(f"checkpoint must be the path of a folder, not {self.checkpoint!r}")

    @property
    def changes_model(self) -> bool:
        """Whether a stage may search another model than the user's."""
        return not (self.previous is None and self.soft is None and self.alternatives is None)

    def _require(self, needed: str, meaning: str, *users: str) -> None:
        for name in users:
            if getattr(self, name) is not None and getattr(self, needed) is None:
                raise InputError(f"{name} needs {needed}, {meaning}")
