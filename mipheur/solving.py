"""``solve``: from a user's arguments to a run."""

from collections.abc import Mapping
from dataclasses import replace

from mipheur.backends import check_backend
from mipheur.core.budget import Budget
from mipheur.core.errors import InputError
from mipheur.core.model import Model
from mipheur.core.parameters import parse_parameters
from mipheur.core.result import Result
from mipheur.methods import find_method
from mipheur.runtime.coordinator import Coordinator
from mipheur.runtime.settings import Settings, default_threads
from mipheur.runtime.start import StartLike

_SOLVER_PREFIX = "solver."


def solve(
    model: Model,
    *,
    method: str = "auto",
    solver: str = "highs",
    time_limit: float = 60.0,
    threads: int | None = None,
    seed: int = 0,
    start: StartLike | None = None,
    params: Mapping[str, object] | None = None,
    gap: float = 1e-4,
    target: float | None = None,
    stall: float | None = None,
) -> Result:
    """The best checked solution that can be found in ``time_limit`` seconds.

    Args:
        model: what ``read`` returns, or a ``Model`` made from arrays.
        method: ``auto``, ``exact``, ``lns``, ``locbra``, ``vnsbra`` or ``jump``.
        solver: ``highs`` or ``scip``.
        time_limit: seconds of wall time. The call returns at most 1 s after them.
        threads: the cores to keep busy; by default all that the process may use, up to 8.
        seed: seeds the methods and the solver. Runs still differ, since the clock steers them.
        start: a solution file, values by column name, or an array with NaN for what is open.
        params: the method's parameters, and the solver's options as ``"solver.NAME"``.
        gap: the relative gap within which a solution counts as optimal.
        target: stop at a solution that is at least this good.
        stall: stop after this many seconds without a better solution, once there is one.

    Ctrl-C ends the search and returns the best solution so far. Bad arguments raise ``InputError``.
    """
    if not isinstance(model, Model):
        raise InputError(f"solve takes a Model, not a {type(model).__name__}; mipheur.read makes one from a file")
    settings = Settings(
        method=method,
        solver=solver,
        time_limit=time_limit,
        threads=default_threads() if threads is None else threads,
        seed=seed,
        gap=gap,
        target=target,
        stall=stall,
    )
    with prepare(settings, params or {}) as coordinator:
        return coordinator.run(model, start)


def prepare(settings: Settings, params: Mapping[str, object], fork: bool = False) -> Coordinator:
    """Check the method and all its parameters, and start the clock."""
    budget = Budget(settings.time_limit)
    method = find_method(settings.method)
    own = {name: value for name, value in params.items() if not str(name).startswith(_SOLVER_PREFIX)}
    options = {name.removeprefix(_SOLVER_PREFIX): value for name, value in params.items() if name not in own}
    check_backend(settings.solver, options)
    tasks = method.line_up(parse_parameters(method.parameters, own, settings.method), settings.threads)
    return Coordinator(replace(settings, solver_options=options), tasks, budget, fork)
