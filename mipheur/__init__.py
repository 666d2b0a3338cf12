"""The best checked solution to a mixed-integer program within a time budget.

The names in ``__all__`` and the modules in ``mipheur.integrations`` are the public interface. The rest may change.
"""

import logging
from importlib import import_module
from typing import TYPE_CHECKING

from mipheur.version import __version__

if TYPE_CHECKING:
    from mipheur.api.files import read, write
    from mipheur.api.solving import check, explain, solve
    from mipheur.api.workers import Workers
    from mipheur.core.builder import ModelBuilder
    from mipheur.core.errors import InputError, MipheurError, ReadWarning
    from mipheur.core.explanation import Explanation
    from mipheur.core.model import Model
    from mipheur.core.multi_objective import Objective
    from mipheur.core.result import BmcpResult, GapResult, Result
    from mipheur.core.solution import Incumbent, Solution
    from mipheur.core.special_constraints import Indicator, Sos
    from mipheur.core.status import Status, StopReason
    from mipheur.experiments.comparison import Comparison
    from mipheur.experiments.planning import compare
    from mipheur.plugins.functions import Search
    from mipheur.problems.bmcp.instance import Bmcp
    from mipheur.problems.gap.instance import Gap

__all__ = [
    "Bmcp",
    "BmcpResult",
    "Comparison",
    "Explanation",
    "Gap",
    "GapResult",
    "Incumbent",
    "Indicator",
    "InputError",
    "MipheurError",
    "Model",
    "ModelBuilder",
    "Objective",
    "ReadWarning",
    "Result",
    "Search",
    "Solution",
    "Sos",
    "Status",
    "StopReason",
    "Workers",
    "__version__",
    "check",
    "compare",
    "explain",
    "read",
    "solve",
    "write",
]

# Each name is imported on first use, so that the command can limit numpy's threads before it loads.
_HOMES = {
    "core.builder": ("ModelBuilder",),
    "core.special_constraints": ("Indicator", "Sos"),
    "core.errors": ("InputError", "MipheurError", "ReadWarning"),
    "core.explanation": ("Explanation",),
    "core.model": ("Model",),
    "core.multi_objective": ("Objective",),
    "core.result": ("BmcpResult", "GapResult", "Result"),
    "core.status": ("Status", "StopReason"),
    "core.solution": ("Incumbent", "Solution"),
    "experiments.planning": ("compare",),
    "experiments.comparison": ("Comparison",),
    "api.files": ("read", "write"),
    "problems.bmcp.instance": ("Bmcp",),
    "problems.gap.instance": ("Gap",),
    "plugins.functions": ("Search",),
    "api.workers": ("Workers",),
    "api.solving": ("check", "explain", "solve"),
}

logging.getLogger(__name__).addHandler(logging.NullHandler())


def __getattr__(name: str) -> object:
    if name == "integrations":
        return import_module(f"{__name__}.{name}")
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
