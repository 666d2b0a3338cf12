"""The Python side of ``anneal``: cooling, the shares of the moves, and points of the model."""

import math
import os

import numpy as np

from mipheur.core.arrays import Floats, records
from mipheur.jit.primitives import random_state
from mipheur.search.heuristics.annealing import board, fleet, main_loop, routes
from mipheur.search.heuristics.annealing.main_loop import Walk
from mipheur.search.heuristics.annealing.network import HARD
from mipheur.search.heuristics.annealing.wiring import Wiring
from mipheur.search.structure.counting import lengths
from mipheur.search.structure.decisions import Decisions

X = dict(hot=0.6, cold=0.06, q=0.1, first=30, growth=2.0, floor=0.3, wfloor=0.5, T=0, restart=1, power=0.5, rise=1.01, fall=0.9995, mask=0, w0=10)
X.update({k: float(v) for k, _, v in (w.partition("=") for w in os.environ.get("X", "").split())})
_WORK = 1_000_000  # about 10 ms


class AnnealingSearch:
    def __init__(self, decisions: Decisions, rng: np.random.Generator) -> None:
        self._rng, sequences, columns = rng, decisions.sequences, decisions.model.num_columns
        faults, cells = (fleet.faults_for(sequences), fleet.cells_for(sequences)) if sequences else (0, 0)
        self._wiring = wiring = Wiring(decisions, faults, cells + board.cells_for(decisions.choices))
        self._net = net = wiring.net
        is_arc = sequences.ends(columns).tail >= 0 if sequences else np.zeros(columns, dtype=bool)
        self._board = board.lay_out(decisions.choices, decisions.numbers, is_arc, wiring.causes, columns + faults + cells)
        self._fleet = fleet.lay_out(decisions, wiring.matrix, columns, columns + faults) if sequences else fleet.NO_FLEET
        self._is_hard = np.flatnonzero(net.rows["owner"] == HARD)
        self._applies = _applicable_moves(decisions)
        width = len(net.columns)
        self._walk = Walk(
            records(main_loop.MOVE, len(main_loop.MOVES), share=self._applies / self._applies.sum()),
            records(main_loop.PROGRESS, 1, best=np.inf),
            np.zeros(width),
            np.zeros(width, np.int32),
            np.zeros(2000),
            random_state(rng),
        )
        cost = np.abs(decisions.model.cost)
        self._scale = float(np.quantile(cost[cost > 0], 0.1)) if cost.any() else 1.0
        net.tally["scale"] = X["w0"] * float(cost.max(initial=0) or 1.0)
        self._cycle, self._advances = X["first"], 0
        self._offered = math.inf
        self._load(wiring.values_of(np.zeros(len(decisions.unfixed.fixed))))

    def advance(self) -> Floats | None:
        """Search for a fixed amount of work. Returns the model's point if a new best one was found."""
        walk = self._walk
        if self._advances >= self._cycle:
            self._cycle, self._advances = X["growth"] * self._cycle, 0
            if X["restart"] and self._offered < math.inf:
                self._load(walk.best_values.copy())
        self._advances += 1
        self.temperature = T = (X["T"] or self._scale) * X["hot"] * (X["cold"] / X["hot"]) ** (self._advances / self._cycle)
        walk.progress["rise"], walk.progress["fall"] = (X["rise"] if self._offered < math.inf else 1.15), X["fall"]
        main_loop.anneal(self._net, self._board, self._fleet, walk, T, _WORK)
        self._learn(T)
        if walk.progress["best"][0] >= self._offered:
            return None
        self._offered = walk.progress["best"][0]
        return self._wiring.point(walk.best_values)

    def move_to(self, x: Floats) -> None:
        self._load(self._wiring.values_of(x))

    def _load(self, values: Floats) -> None:
        net, walk = self._net, self._walk
        empty = board.place_tokens(self._board, values, self._rng)
        if len(self._fleet.nodes):
            fleet.place_stops(self._fleet, values)
        self._wiring.load(values)
        main_loop.begin(net, self._board, walk, self._wiring.followers.astype(np.int32), empty)
        net.columns["is_unrecorded"], walk.unrecorded[:] = True, np.arange(len(values))
        walk.progress["unrecorded"] = len(values)

    def _learn(self, temperature: float) -> None:
        net, walk, moves = self._net, self._walk, self._walk.moves
        if (count := min(walk.progress["samples"][0], len(walk.rises))) > 20:
            self._scale *= (np.quantile(walk.rises[:count], X["q"]) / self._scale) ** max(0.3 / self._cycle * 10, 0.02)
        pay = self._applies * (moves["flux"] / (moves["work"] + 1)) ** X["power"]
        even = self._applies / self._applies.sum()
        moves["share"] = X["floor"] * even + (1 - X["floor"]) * (pay / pay.sum() if pay.any() else even)
        moves["flux"] *= 0.9
        moves["work"] *= 0.9
        rows, hard = net.rows, self._is_hard
        least = X["wfloor"] * temperature / (2 * rows["toll"][hard])
        rows["weight"][hard] = np.maximum(rows["weight"][hard] * net.tally["scale"][0], least)
        net.tally["scale"] = 1.0
        self._wiring.recount_penalty()


def _applicable_moves(decisions: Decisions) -> Floats:
    choices, sequences, m = decisions.choices, decisions.sequences, main_loop
    applies = np.zeros(len(m.MOVES))
    has_places = (choices.place >= 0).any() and (lengths(choices.groups) > 1).any()
    on_line = np.diff(choices.line) == 0
    applies[[m.REASSIGN]] = len(choices.wanted) > 0
    applies[[m.SHORT_CHAIN, m.LONG_CHAIN]] = len(choices.wanted) > 0 or decisions.numbers.any()
    applies[[m.DISPLACE, m.SWAP, m.REFILL, m.KEMPE_CHAIN]] = has_places
    applies[m.SWAP_BLOCKS] = has_places and on_line.any()
    applies[[m.ROTATE, m.REVERSE]] = has_places and (on_line & (np.diff(choices.period) == 0)).any()
    applies[m.SHIFT_NUMBER] = decisions.numbers.any()
    if sequences:
        applies[[m.REINSERT, m.REINSERT_THOROUGHLY, m.EXCHANGE_SEGMENTS, m.REVERSE_SEGMENT]] = True
        applies[m.EXCHANGE_ROUTES] = len(sequences.arcs) > 1
    if X["mask"]:
        applies *= [(int(X["mask"]) >> k) & 1 for k in m.MOVES]
    return applies
