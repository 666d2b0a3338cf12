"""The heuristics of one search, taking steps in the order that their gains earn them."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from mipheur.backends.protocol import Emphasis
from mipheur.core.errors import unknown_name
from mipheur.core.model import Model
from mipheur.core.objective import improves
from mipheur.core.parameters import parameter
from mipheur.search.heuristics.jump import feasibility_jump as jump
from mipheur.search.heuristics.learning import conflict_learning as learning
from mipheur.search.heuristics.lns.neighbourhoods import NEIGHBOURHOODS, from_chooser
from mipheur.search.heuristics.lns.step import NeighbourhoodSearch
from mipheur.search.heuristics.propagation import fix_and_propagate as propagation
from mipheur.search.heuristics.repair import Repair
from mipheur.search.heuristics.whole_model import Dive, Root, WholeModel
from mipheur.search.portfolio.perturbation import Pace
from mipheur.search.run import Run
from mipheur.search.state.bandit import Scheduler
from mipheur.search.state.search_state import SearchState

HEURISTICS = (*NEIGHBOURHOODS, "jump", "propagate", "learn", "dive", "repair", "kick", "presolve")

_ON_REQUEST = ("rens", "proximity", "communities", "branching-lp")  # they gain the least for their time
_PROMISING = ("diffusion", "patch", "growth", "window", "rows", "crossover", "core", "jump", "learn")
_PROMISE = dict.fromkeys(_PROMISING, 1.4) | {"dive": 0.3}  # a dive takes as long as several other steps
_STYLES = (Emphasis.LEAN, Emphasis.BARE)  # cuts decide some sub-problems, and only slow down others
_SHARES_WITHOUT_SOLUTION = {"repair": 6, "dive": 4, "jump": 5, "propagate": 2, "learn": 6, "solver": 3}


def _names(listed: str) -> list[str]:
    return listed.replace(",", " ").split()


@dataclass(frozen=True)
class LnsParameters:
    step_time: float | None = parameter(
        None,
        "seconds for one sub-problem; by default it starts short and grows while nothing improves",
        least=0.001,
    )
    without: str = parameter("", f"heuristics to leave out, separated by commas: {', '.join(HEURISTICS)}")
    also: str = parameter(
        "", f"heuristics to add to the usual ones; off by default are {', '.join(_ON_REQUEST)}"
    )

    def __post_init__(self) -> None:
        for name in _names(self.without) + _names(self.also):
            if name not in HEURISTICS:
                raise unknown_name("heuristic", name, HEURISTICS)

    def uses(self, name: str) -> bool:
        return name not in _names(self.without) and (name not in _ON_REQUEST or name in _names(self.also))


class Heuristic(Protocol):
    name: str

    @property
    def ready(self) -> bool: ...

    def step(self) -> None:
        """Work for about the state's ``effort``, offering it what turns up."""


class Role(NamedTuple):
    """A portfolio's place among the workers of a run."""

    opening: tuple[str, ...] = ("jump", "learn", "lp", "dive", "propagate", "rins")
    simplex_seconds: float = 0.6  # in a run of 30 s, before the LP is solved approximately instead
    solver_beside: bool = False  # another worker runs the solver on the whole model
    compile_reserve: float = 10.0  # see KernelGate
    wanders: bool = True  # see Pace


# Side by side, workers open differently, and only one compiles kernels, so that the others carry on.
JUMPER = Role(("jump", "learn", "lp", "propagate", "rins"), compile_reserve=3.0)
DIVER = Role(("lp", "dive"), simplex_seconds=0.2, solver_beside=True, compile_reserve=math.inf, wanders=False)
FOLLOWER = JUMPER._replace(solver_beside=True, compile_reserve=math.inf)


class Portfolio:
    def __init__(
        self, model: Model, run: Run, parameters: LnsParameters = LnsParameters(), role: Role = Role()
    ) -> None:
        self._run = run
        self._state = state = SearchState(
            model, run, parameters.step_time or 0.4 * max(1.0, model.num_nonzeros / 1e6)
        )
        self._pace = Pace(
            state, fixed=parameters.step_time is not None, wanders=role.wanders and parameters.uses("kick")
        )
        self._scheduler, self._styles = Scheduler(run.rng), Scheduler(run.rng)
        self._spent: dict[str, float] = defaultdict(float)

        self._solver, self._solver_beside = WholeModel(state), role.solver_beside
        everything: list[Heuristic] = [
            jump.Jump(state, role.compile_reserve),
            propagation.Propagation(state, role.compile_reserve),
            learning.Learning(state, role.compile_reserve),
            Dive(state),
            Repair(state),
        ]
        everything += [NeighbourhoodSearch(state, name, kind) for name, kind in NEIGHBOURHOODS.items()]
        self._heuristics = [heuristic for heuristic in everything if parameters.uses(heuristic.name)]
        self._heuristics += [
            NeighbourhoodSearch(state, name, from_chooser(choose))
            for name, choose in run.neighbourhoods.items()
        ]
        root = Root(state, role.simplex_seconds * max(1.0, run.budget.share(1 / 30, 30.0)))
        by_name = {heuristic.name: heuristic for heuristic in (root, *self._heuristics)}
        self._opening = [by_name[name] for name in role.opening if name in by_name]

    @property
    def opens(self) -> bool:
        """Whether the opening has steps left."""
        return any(opener.ready for opener in self._opening)

    @property
    def stalled(self) -> bool:
        return self._pace.stalled

    def step(self) -> None:
        state, run = self._state, self._run
        state.follow_best()
        self._pace.escape_stagnation()
        heuristic = self._next()
        state.emphasis = _STYLES[self._styles.choose([style.name for style in _STYLES], 4 * state.effort)]

        before, best_value, received = state.current, run.best_value, run.last_received
        timer = run.budget.part(math.inf)
        heuristic.step()
        seconds, after = timer.elapsed, state.current

        gain = before.objective - state.value if before and improves(state.value, before.objective) else 0.0
        run.count(heuristic.name, calls=1, seconds=seconds, gains=int(improves(state.value, best_value)))
        self._spent[heuristic.name] += seconds
        self._pace.learn(gain > 0 or before is None, seconds)
        if before:
            self._scheduler.learn(heuristic.name, gain, seconds)
        if isinstance(heuristic, NeighbourhoodSearch):
            self._styles.learn(state.emphasis.name, gain, seconds)
        run.catch_up()
        if gain and before and after and (theirs := run.last_received) and theirs is not received:
            # Another worker gained meanwhile, most often in other columns: both changes may fit together.
            state.offer(theirs.x + after.x - before.x, "merge")

    def _next(self) -> Heuristic:
        while self._opening:
            if (opener := self._opening.pop(0)).ready:
                return opener
        ready = [heuristic for heuristic in self._heuristics if heuristic.ready]
        if not ready:
            return self._solver
        if self._state.current is None:  # there are no gains to go by
            ready += [] if self._solver_beside else [self._solver]
            return min(
                ready,
                key=lambda heuristic: self._spent[heuristic.name] / _SHARES_WITHOUT_SOLUTION[heuristic.name],
            )
        names = [heuristic.name for heuristic in ready]
        if untried := [name for name in self._run.neighbourhoods if name not in self._spent]:
            return ready[names.index(untried[0])]  # the user's own, which chance alone might never pick
        promise = [1.4 if name in self._run.neighbourhoods else _PROMISE.get(name, 0.7) for name in names]
        return ready[self._scheduler.choose(names, self._state.effort, promise)]


def load_kernels() -> None:
    jump.load_kernels()
    propagation.load_kernels()
    learning.load_kernels()
