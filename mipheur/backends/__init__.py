"""The tactical solvers, behind one protocol. Each is imported when it is first asked for."""

from collections.abc import Callable, Mapping
from functools import partial
from importlib import import_module

from mipheur.backends.guard.call import Solvers
from mipheur.backends.guard.wrappers import GuardedBackend
from mipheur.backends.protocol import Backend
from mipheur.core.errors import unknown_name

SOLVERS = {"highs": "HighsBackend", "scip": "ScipBackend"}


def load_backend(name: str, threads: int = 1, options: Mapping[str, object] | None = None) -> Backend:
    """The back end of that name. ``options`` are the solver's own, and hold for every MIP call."""
    return getattr(import_module(f"{__name__}.{name}"), SOLVERS[name])(threads, options or {})


def other_solver(name: str) -> str:
    return next(each for each in SOLVERS if each != name)


def guard(solver: Backend, name: str, risky: bool, warn: Callable[[str], object]) -> Backend:
    """The solver of that name, with the other one to fall back on and to confirm its proofs."""
    return GuardedBackend(Solvers(solver, partial(load_backend, other_solver(name))), risky, warn)


def check_backend(name: str, options: Mapping[str, object]) -> None:
    """Refuse a bad name or option. Without options, the caller's process never imports a solver."""
    if name not in SOLVERS:
        raise unknown_name("solver", name, SOLVERS)
    if options:
        load_backend(name, options=options)
