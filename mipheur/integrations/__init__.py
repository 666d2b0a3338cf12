"""Adapters for modelling libraries. Each module needs its library, and none is imported unless asked for."""

from importlib import import_module
from types import ModuleType

_ADAPTERS = (
    "cvxpy",
    "gurobi",
    "highs",
    "linopy",
    "mathopt",
    "mip",
    "pulp",
    "pyomo",
    "pypsa",
    "pywraplp",
    "scip",
    "scipy",
)


def __getattr__(name: str) -> ModuleType:
    if name not in _ADAPTERS:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module(f"{__name__}.{name}")
