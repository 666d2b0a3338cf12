"""A portfolio's place among the workers of a run."""

import math
from typing import NamedTuple


class Role(NamedTuple):
    opening: tuple[str, ...] = ("jump", "learn", "lp", "dive", "propagate", "rins")
    simplex_share: float = 0.02  # of the limit, before the LP is solved approximately instead
    solver_beside: bool = False  # another worker runs the solver on the whole model
    compile_reserve: float = 10.0  # see KernelGate
    perturbs: bool = True


# Side by side, workers open differently, and only one compiles kernels, so that the others carry on.
JUMPER = Role(("jump", "learn", "lp", "propagate", "rins"), compile_reserve=3.0)
DIVER = Role(("lp", "dive"), 0.02 / 3, solver_beside=True, compile_reserve=math.inf, perturbs=False)
FOLLOWER = JUMPER._replace(solver_beside=True, compile_reserve=math.inf)
