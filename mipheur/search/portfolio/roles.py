"""A portfolio's place among the workers of a run."""

from typing import NamedTuple


class Role(NamedTuple):
    opening: tuple[str, ...] = (
        "routes",
        "orders",
        "jump",
        "compound",
        "learn",
        "lp",
        "propagate",
        "dive",
        "rins",
    )
    simplex_share: float = 0.02  # of the limit, before the LP is solved approximately instead
    solver_beside: bool = False  # another worker runs the solver on the whole model
    compiles_last: float = 4.0  # seconds: see KernelGate
    away: float = 0.5
    without: tuple[str, ...] = ()


# Side by side, workers open differently, and only one compiles kernels, so that the others carry on.
JUMPER = Role(("routes", "orders", "jump", "compound", "learn", "lp", "propagate", "rins"), compiles_last=9.0)
DIVER = Role(
    ("lp", "dive", "simplex", "rens", "feasibility"),
    0.02 / 3,
    solver_beside=True,
    compiles_last=0.0,
    away=0.0,
    without=("cuts",),
)
FOLLOWER = JUMPER._replace(solver_beside=True, compiles_last=0.0)
