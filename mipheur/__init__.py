"""The best checked solution to a mixed-integer program within a time budget.

The names in ``__all__`` are the public interface. The modules behind them may change.
"""

import logging
from importlib import import_module
from typing import TYPE_CHECKING

from mipheur.version import __version__

if TYPE_CHECKING:
    from mipheur.core.errors import InputError, MipheurError, ReadWarning
    from mipheur.core.model import Model
    from mipheur.core.result import Result, Status, StopReason
    from mipheur.files import read, write
    from mipheur.problems.bmcp.instance import Bmcp, BmcpResult
    from mipheur.solving import check, solve

__all__ = [
    "Bmcp",
    "BmcpResult",
    "InputError",
    "MipheurError",
    "Model",
    "ReadWarning",
    "Result",
    "Status",
    "StopReason",
    "__version__",
    "check",
    "read",
    "solve",
    "write",
]

# Each name is imported on first use, so that the command can limit numpy's threads before it loads.
_HOMES = {
    "core.errors": ("InputError", "MipheurError", "ReadWarning"),
    "core.model": ("Model",),
    "core.result": ("Result", "Status", "StopReason"),
    "files": ("read", "write"),
    "problems.bmcp.instance": ("Bmcp", "BmcpResult"),
    "solving": ("check", "solve"),
}

logging.getLogger(__name__).addHandler(logging.NullHandler())


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
