"""HiGHS's own search for an irreducible infeasible subsystem of an LP."""

import numpy as np
from highspy import HighsStatus, IisStrategy

from mipheur.backends.highs_loading import load, set_options
from mipheur.backends.own_thread import on_own_thread
from mipheur.core.arrays import Indices
from mipheur.core.errors import SolverError
from mipheur.core.model import Model

_STRATEGY = int(IisStrategy.kIisStrategyFromLp) | int(IisStrategy.kIisStrategyIrreducible)


def conflicting_rows(model: Model, seconds: float) -> Indices:
    """The rows that HiGHS names for the LP relaxation, if any. They are a proposal, and no proof."""
    try:
        highs = load(model.replace(integer=False), threads=1)
    except SolverError:
        return np.zeros(0, dtype=np.int64)
    set_options(highs, {"iis_strategy": _STRATEGY, "iis_time_limit": seconds, "time_limit": seconds})
    status, iis = on_own_thread(highs.getIis, pool_size=1)
    return np.array(iis.row_index_ if status != HighsStatus.kError and iis.valid_ else [], dtype=np.int64)
