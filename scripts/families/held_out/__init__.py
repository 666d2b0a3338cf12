"""Families for confirming a search that was developed without them. Their names say nothing, on purpose.

Whoever works on the search should not read these files, or tune on their models.
"""

from collections.abc import Callable

from scripts.families.held_out import a, b, c, d
from scripts.families.modelling import Reference

_MODULES = {"held-out-a": a, "held-out-b": b, "held-out-c": c, "held-out-d": d}
HELD_OUT: dict[str, Callable[..., Reference]] = {name: each.generate for name, each in _MODULES.items()}
# For the tests, which would otherwise have to name what the sizes count.
TINY: dict[str, dict[str, int]] = {name: each.TINY for name, each in _MODULES.items()}
