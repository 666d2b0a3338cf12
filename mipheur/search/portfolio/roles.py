"""How the portfolios of a run's workers differ: by factors on the weights of their subsolvers."""

from collections.abc import Mapping
from itertools import chain, cycle, islice
from types import MappingProxyType
from typing import NamedTuple

_MOST_LENDERS = 3  # the more threads the tree has, the less often it trades solutions
_SOLVER_KEEPS_CORE = 4  # from so many workers on
_OWN_CORE = 1e3  # a factor on the solver's weight that leaves next to nothing for the others


class Role(NamedTuple):
    """A subsolver's factor is in ``weights``, or else it is ``others``. With 0 it is left out."""

    weights: Mapping[str, float] = MappingProxyType({})
    others: float = 1.0
    first: float = 1.0  # a further factor on the weights for first steps
    later: tuple[tuple[str, float], ...] = ()  # further factors once there is an incumbent
    root: float = 1.0  # a further factor for the solver, until it is through its root
    lenders: int = 0  # how many workers lend their cores to its solver for a proof
    lender: int = 0  # its number among those, from 1
    solver_beside: bool = False  # the solver has the whole model, so the heuristics need not prove
    stride: float = 1.0  # factor on the length of its steps
    is_varied: bool = False  # randomise first tries, since another worker makes the deterministic ones

    def factor(self, name: str) -> float:
        return self.weights.get(name, self.others)

    def weighing(self, **weights: float) -> "Role":
        return self._replace(weights={**self.weights, **weights})


# One search on its own, without the solver's tree and with it.
ALONE = Role({"exact": 0, "feasibility": 0})
ALONE_WITH_SOLVER = Role({"solver": 0, "feasibility": 0.3}, root=1.5, solver_beside=True)

# What is done once for all falls to the first search. The others do it only if that one fails to.
_ONCE = {"simplex": 0.03, "barrier": 0.01, "lp": 0.1, "cuts": 0, "bound": 0, "compile": 0}
_OTHER = Role({**ALONE.weights, **_ONCE, "solver": 0}, solver_beside=True, is_varied=True)

# The solver's worker. It leaves exploring to the others, and lends its core to what they find to be gaining.
PROVER = _OTHER._replace(others=0.1, first=0.03, root=20.0).weighing(
    exact=2.5, feasibility=1, kick=0, presolve=1, barrier=2, dive=0.2, finish=1, rens=1
)
# An LP and its dive give nothing until they end. Once there is a solution, the other workers can gain meanwhile.
FIRST = ALONE.weighing(kick=1.5)._replace(later=(("simplex", 30), ("dive", 3)))
DIVER = _OTHER.weighing(barrier=1, dive=3, rens=3, feasibility=1, kick=0, jump=0.2, compound=0.2)
EXPLORER = _OTHER.weighing(compound=2, kick=8)
DEEP = _OTHER._replace(stride=3.0).weighing(learn=3, kick=0)
FOLLOWER = _OTHER.weighing(kick=1.5)


def team(count: int) -> list[Role]:
    """The roles of so many workers, of which the first runs the solver. Beyond two, the first search never lends."""
    if count == 1:
        return [ALONE_WITH_SOLVER]
    roles = searchers(count - 1, solver_beside=True)
    lenders = min(max(count - 2, 1), _MOST_LENDERS)
    for number in range(1, lenders + 1):
        roles[-number] = roles[-number]._replace(lender=number)
    prover = PROVER.weighing(exact=_OWN_CORE) if count >= _SOLVER_KEEPS_CORE else PROVER
    return [prover._replace(lenders=lenders), *roles]


def searchers(count: int, solver_beside: bool) -> list[Role]:
    """The roles of so many workers that run only the portfolio."""
    first = FIRST.weighing(solver=0)._replace(solver_beside=True) if solver_beside else FIRST
    if count == 1 and not solver_beside:
        first = first._replace(later=())
    if count > 1:
        first = first.weighing(barrier=_ONCE["barrier"])
    return list(islice(chain([first, DIVER], cycle([EXPLORER, DEEP, FOLLOWER])), count))
