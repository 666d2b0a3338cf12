"""A portfolio's place among the workers of a run."""

from typing import NamedTuple


class Role(NamedTuple):
    opening: tuple[str, ...] = ("jump", "learn", "lp", "dive", "propagate", "rins")
    simplex_share: float = 0.02  # of the limit, before the LP is solved approximately instead
    solver_beside: bool = False  # another worker runs the solver on the whole model
    compile_share: float = 0.5  # of its time, while kernels are missing
    perturbs: bool = True


# Side by side, workers open differently, and only one compiles kernels, so that the others carry on.
JUMPER = Role(("jump", "learn", "lp", "propagate", "rins"), compile_share=0.9)
DIVER = Role(("lp", "dive"), 0.02 / 3, solver_beside=True, compile_share=0.0, perturbs=False)
FOLLOWER = JUMPER._replace(solver_beside=True, compile_share=0.0)
