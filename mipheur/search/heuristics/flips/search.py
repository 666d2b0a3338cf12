"""The Python side of ``flips``: it sets the kernels up, and shares their work among sizes of parts and moves."""

import numpy as np

from mipheur.core.arrays import Floats, records
from mipheur.core.model import Model
from mipheur.core.transform import movable
from mipheur.jit.primitives import random_state
from mipheur.search.heuristics.flips import main_loop, moves, parts
from mipheur.search.heuristics.flips.moves import PRICED_CHAIN, SLACK_CHAIN, SWAP, TREE
from mipheur.search.heuristics.flips.wiring import ScaledPlan
from mipheur.search.lp.warm.inversion import elimination_for
from mipheur.search.lp.warm.records import room_for
from mipheur.search.state.bandit import Bandit

WORK_A_SECOND = 2.5e8
_WORK = 2_500_000
_SIZES, _PRIORS = (100, 300, 900, 2500), (1.0, 2.0, 1.0, 0.3)  # columns of a part
_MOST_ENTRIES = 15_000  # of a part
_MOVES = ((SWAP, 1), (PRICED_CHAIN, 5), (SLACK_CHAIN, 3), (TREE, 4), (TREE, 12), (TREE, 36))
_DEEPEST = 100
_FIRST_TEMPERATURE = 0.1  # of a typical cost
_EVEN_SHARE, _MEMORY = (
    0.4,
    0.98,
)  # of the work that is spread evenly over the moves; of their records, at each advance


class FlipSearch:
    def __init__(self, model: Model, rng: np.random.Generator) -> None:
        self._scaled, self._sizes = ScaledPlan(model), Bandit(rng)
        self._room = room_for(_MOST_ENTRIES, _MOST_ENTRIES, _MOST_ENTRIES)
        count = len(self._room.variables)
        self._space = elimination_for(self._room)
        self._mover = moves.Mover(
            records(parts.MEMBER, count),
            np.zeros(count, np.int32),
            records(moves.NODE, _DEEPEST),
            records(moves.TURN, 1),
            records(moves.PICK, 1),
            random_state(rng),
        )
        kinds, sizes = zip(*_MOVES, strict=True)
        self._annealer = main_loop.PartAnnealer(
            np.flatnonzero(movable(model)).astype(np.int32),
            np.zeros(count, np.int32),
            records(main_loop.MOVE, len(kinds), style=kinds, size=sizes, share=1 / len(kinds)),
            np.zeros(count),
            records(main_loop.PROGRESS, 1, temperature=_FIRST_TEMPERATURE),
        )

    @property
    def moves(self) -> int:
        """Those tried so far."""
        return int(self._annealer.moves["tried"].sum())

    @property
    def seconds(self) -> float:
        """Its work so far, at a usual pace."""
        return float(self._room.tally["work"][0] / WORK_A_SECOND)

    def move_to(self, x: Floats) -> None:
        self._scaled.load(x)

    def present_point(self) -> Floats:
        return self._scaled.point()

    def advance(self, work: int = _WORK) -> float:
        """Returns the gain in the objective."""
        progress, began = self._annealer.progress[0], self.seconds
        size, progress["gain"] = _SIZES[self._sizes.choose(_SIZES, 10 * _WORK / WORK_A_SECOND, _PRIORS)], 0.0
        main_loop.anneal_parts(
            self._scaled.plan, self._room, self._space, self._mover, self._annealer, size, work
        )
        gain = float(progress["gain"]) * self._scaled.unit
        self._sizes.learn(size, gain * (progress["gain"] > 1e-6), self.seconds - began)
        self._share_work()
        return gain

    def _share_work(self) -> None:
        each = self._annealer.moves
        rates = each["gain"] / (each["work"] + _WORK) + 1e-30
        each["share"] = _EVEN_SHARE / len(each) + (1 - _EVEN_SHARE) * rates / rates.sum()
        each["gain"] *= _MEMORY
        each["work"] *= _MEMORY
