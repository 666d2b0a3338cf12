"""Completing a start that gives only some of the values."""

import numpy as np

from mipheur.backends.protocol import Call
from mipheur.core.arrays import Floats, Mask
from mipheur.core.check import rounded
from mipheur.core.disjunctions import Decision, restricted
from mipheur.core.model import Model
from mipheur.core.solution import Solution
from mipheur.core.transform import SubMip, sub_mip_of
from mipheur.search.run import Run, StartCompleted
from mipheur.search.sub_mip import solve_sub_mip
from mipheur.search.wrappers import Wrapped

_SHARE, _MOST_SECONDS, _NODES = 0.2, 60.0, 500


def after_completing(method: Wrapped, run: Run, values: Floats) -> None:
    complete_start(run, values)
    method(run)


def complete_start(run: Run, values: Floats) -> bool:
    """Let the solver choose the open (NaN) values. If it cannot, it may change the continuous ones too."""
    model, is_open = run.model, np.isnan(values)
    attempts = [is_open] if (is_open | model.integer).all() else [is_open, is_open | ~model.integer]
    if any(_complete(with_fixed(model, free, values), run) for free in attempts):
        return True
    run.send(StartCompleted(None))
    return False


def with_fixed(model: Model, free: Mask, values: Floats) -> SubMip | None:
    """None if the values break a special constraint."""
    if not model.has_special_constraints:
        return sub_mip_of(model, free, np.nan_to_num(values))
    # Special constraints name columns by their place, so the fixed ones stay in.
    columns, values = np.flatnonzero(~free), rounded(model, values)
    fixed = restricted(model, tuple(map(Decision, columns.tolist(), values[columns].tolist())))
    return None if fixed is None else SubMip.of_all(fixed, model.num_columns)


def submit_start(run: Run, x: Floats) -> Solution | None:
    if (point := run.cleaned(x)) is None:
        return None
    run.send(StartCompleted(run.model.objective(point)))  # first, since the solution may end the run
    return run.submit(point, "start")


def _complete(sub_mip: SubMip | None, run: Run) -> bool:
    completed = []

    def submit(x: Floats) -> None:
        completed.append(submit_start(run, x))

    if sub_mip is not None:
        call = Call(seconds=run.budget.share(_SHARE, _MOST_SECONDS), nodes=_NODES, proves=False)
        solve_sub_mip(run, sub_mip, call, submit)
    return any(completed)
