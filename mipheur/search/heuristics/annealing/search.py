"""The Python side of ``anneal``: it sets the kernels up, and steers them between their runs."""

import numpy as np

from mipheur.core.arrays import Floats, records
from mipheur.core.budget import Budget
from mipheur.jit.primitives import random_state
from mipheur.search.heuristics.annealing import agenda, board, fleet, main_loop
from mipheur.search.heuristics.annealing.cooling import Cooling
from mipheur.search.heuristics.annealing.main_loop import Annealer
from mipheur.search.heuristics.annealing.network import HARD
from mipheur.search.heuristics.annealing.repertoire import Repertoire
from mipheur.search.heuristics.annealing.wiring import Wiring
from mipheur.search.structure.decisions import Decisions

_WORK = 800_000  # about 10 ms
# Factors on the rows' weights for a round: without a solution, before the first one and after; and with one.
_FIRST_RISE, _RISE, _FALL = 1.15, 1.01, 0.998
_LEAST_PENALTY = 0.5  # in temperatures


class AnnealingSearch:
    """``start`` is a point of the model. Without one, the choices are made greedily, and the moves build the routes."""

    def __init__(
        self, decisions: Decisions, budget: Budget, rng: np.random.Generator, start: Floats | None = None
    ) -> None:
        self._rng, sequences, columns = rng, decisions.sequences, decisions.model.num_columns
        faults, cells = (fleet.faults_for(sequences), fleet.cells_for(sequences)) if sequences else (0, 0)
        self._wiring = wiring = Wiring(decisions, faults, cells + board.cells_for(decisions.choices))
        self._board = board.lay_out(decisions, wiring.causes, columns + faults + cells)
        self._fleet = fleet.lay_out(decisions, wiring.matrix, columns, columns + faults)
        self._agenda = agenda.lay_out(decisions, self._board)
        self._net, width = wiring.net, len(wiring.net.columns)
        self.repertoire = Repertoire(decisions)
        self.has_given_up = not self.repertoire.moves["share"].any()
        progress = records(main_loop.PROGRESS, 1, best=np.inf, rise=_FIRST_RISE)
        self._walk = Annealer(
            self.repertoire.moves, progress, np.zeros(width), np.zeros(width, np.int32), random_state(rng)
        )

        costs, rows = np.abs(decisions.model.cost[decisions.model.cost != 0]), self._net.rows
        least_cost, most_cost = np.quantile(costs, [0.1, 1.0]) if len(costs) else (1.0, 1.0)
        rows["weight"][rows["owner"] == HARD] *= most_cost
        # A walk that is free to break equations, such as a permutation's, is seldom feasible.
        self._pliable = np.flatnonzero(
            (rows["owner"] == HARD) & (rows["upper"] > rows["lower"] + rows["toll"])
        )
        self._cooling = Cooling(float(least_cost), budget)
        self._load(wiring.values_of(np.zeros(len(decisions.unfixed.fixed)) if start is None else start))

    @property
    def is_cold(self) -> bool:
        """Whether a cycle has ended, so that it is time to ``reheat``."""
        return self._cooling.is_over

    @property
    def is_feasible(self) -> bool:
        return bool(self._net.tally["broken"][0] == 0)

    @property
    def moves(self) -> int:
        """Those tried so far."""
        return int(self._walk.moves["tried"].sum())

    @property
    def objective(self) -> float:
        """Of the present point, up to a constant."""
        return float(self._net.tally["objective"][0])

    def present_point(self) -> Floats:
        return self._wiring.point(self._net.columns["value"])

    def advance(self, work: int = _WORK) -> Floats | None:
        """Returns the model's point if a new best one was found."""
        walk, temperature = self._walk, self._cooling.temperature
        progress = walk.progress[0]
        best, progress["feasible_rounds"] = progress["best"], 0
        main_loop.anneal(self._net, self._board, self._fleet, self._agenda, walk, temperature, work)
        steepest = walk.moves["steepest"][walk.moves["warmth"] == 1].max()
        self._cooling.step(self.repertoire.take_stock(), steepest)
        if progress["feasible_rounds"]:
            progress["rise"] = _RISE
            self._lower_weights(_FALL ** progress["feasible_rounds"], _LEAST_PENALTY * temperature)
        return self._wiring.point(walk.best_values) if progress["best"] < best else None

    def reheat(self, start: Floats | None = None, is_gentle: bool = False) -> None:
        """A gentle cycle keeps more of its ``start``."""
        self._cooling.begin_cycle(is_gentle)
        if start is not None:
            self.move_to(start)

    def move_to(self, x: Floats) -> None:
        self._load(self._wiring.values_of(x))

    def _lower_weights(self, factor: float, least_penalty: float) -> None:
        rows, pliable = self._net.rows, self._pliable
        rows["weight"][pliable] = np.maximum(
            factor * rows["weight"][pliable], least_penalty / (2 * rows["toll"][pliable])
        )
        self._wiring.recount_penalty()

    def _load(self, values: Floats) -> None:
        net, walk = self._net, self._walk
        empty = board.place_tokens(self._board, values, self._rng)
        fleet.place_stops(self._fleet, values)
        self._wiring.load(values)
        main_loop.begin(net, self._board, walk, self._wiring.followers, empty)
        net.columns["is_unrecorded"], walk.unrecorded[:] = True, np.arange(len(values))
        walk.progress["unrecorded"] = len(values)
