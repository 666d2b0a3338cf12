"""Judging the settings that a user has changed on a live solver."""

from collections.abc import Mapping
from dataclasses import dataclass

from mipheur.core.errors import InputError


@dataclass(frozen=True)
class KnownSettings:
    """The beginnings of the names of a solver's settings that leave the problem what it is.

    Any other setting may change what counts as a solution, so it is refused unless it has its default.
    """

    solver: str
    carried: tuple[str, ...]
    limits: tuple[str, ...]  # stop rules and tolerances, which a user would miss
    steering: tuple[str, ...]  # only how the solver searches and what it prints

    def review(self, settings: Mapping[str, object], defaults: Mapping[str, object]) -> list[str]:
        """Refuse what is unknown, and return a warning for each limit that is left behind."""
        warnings = []
        for name, default in defaults.items():
            value = settings.get(name, default)
            if value == default or name in self.carried:
                continue
            if name.startswith(self.limits):
                warnings.append(f"{self.solver}'s {name} = {value} is not carried over")
            elif not name.startswith(self.steering):
                raise InputError(
                    f"{self.solver}'s {name} = {value} is not supported, and ignoring it could change the "
                    f"answer; set it back to {default}"
                )
        return warnings
