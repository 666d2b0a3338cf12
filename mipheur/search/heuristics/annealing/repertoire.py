"""Which moves apply to a model, and how they share the work."""

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Mask, records
from mipheur.search.heuristics.annealing import moves as kinds
from mipheur.search.heuristics.annealing.main_loop import MOVE
from mipheur.search.structure.arcs import common_label
from mipheur.search.structure.counting import NONE, lengths, ones_where
from mipheur.search.structure.decisions import Decisions

_MEMORY = 0.9  # what an advance leaves of a move's record
_EVEN_SHARE = 0.3  # of the work, which all kinds share alike
_HOPE_MEMORY = 0.7  # what an advance leaves of the largest gains that a move has had
_BLIND_WARMTH, _JOLT_WARMTH = 0.2, 10.0  # factors on the temperature
_GREEDY_CLIMBING = 6  # a move that rebuilds greedily goes uphill so many times more often, at the same heat
_WORTH_A_GLANCE = 0.4  # the share of the moves that a glance must rule out

_GREEDY = [kinds.REINSERT_FEW, kinds.REINSERT, kinds.REINSERT_THOROUGHLY]
_JOLTS = [kinds.REPLACE_ROUTES, kinds.REPLACE_PLACE]
_BLIND = [kinds.EXCHANGE_SEGMENTS, kinds.EXCHANGE_ROUTES, kinds.REVERSE_SEGMENT]


class Repertoire:
    """A kind of move gets work by the root of how much energy it has lately moved, up or down, for its work."""

    def __init__(self, decisions: Decisions) -> None:
        applies = _applicable(decisions)
        self._even = applies / max(applies.sum(), 1)
        self.moves = records(MOVE, len(applies), share=self._even, warmth=1.0)
        # Blind changes would undo what greedy insertion gains at the same heat. A new fleet or site starts out rough.
        self.moves["warmth"][_BLIND], self.moves["warmth"][_JOLTS] = _BLIND_WARMTH, _JOLT_WARMTH
        if decisions.timeline:
            self.moves["warmth"][: kinds.RESCHEDULE] = _BLIND_WARMTH
        self._tried = self.moves["tried"].copy()

    def take_stock(self) -> float:
        """Learn from the moves since the last call, and return their agitation."""
        moves = self.moves
        tried, self._tried = moves["tried"] - self._tried, moves["tried"].copy()
        climbing, weights = moves["climbs"] / np.maximum(tried, 1), moves["share"] * (moves["warmth"] == 1)
        climbing[[*_GREEDY, kinds.RESCHEDULE, kinds.JUSTIFY]] /= _GREEDY_CLIMBING
        pay = np.minimum(moves["warmth"], 1.0) * np.sqrt(moves["flux"] / (moves["work"] + 1))
        earned = pay / pay.sum() if pay.any() else self._even
        moves["share"] = _EVEN_SHARE * self._even + (1 - _EVEN_SHARE) * earned
        moves["glances"], moves["climbs"] = moves["hopeless_samples"] > _WORTH_A_GLANCE * moves["samples"], 0
        for field in ("flux", "work"):
            moves[field] *= _MEMORY
        for field in ("gain_in_rows", "gain_in_dependents"):
            moves[field] *= _HOPE_MEMORY
        return float(weights @ climbing / (weights.sum() or 1.0))


def _applicable(decisions: Decisions) -> Mask:
    choices, sequences = decisions.choices, decisions.sequences
    applies = np.zeros(len(kinds.KINDS), dtype=bool)
    is_group = lengths(choices.groups) > 1
    has_places = (choices.place[choices.groups[is_group].indices] != NONE).any()
    on_line = np.diff(choices.line) == 0
    applies[kinds.REASSIGN] = len(is_group) > 0
    applies[[kinds.SHORT_CHAIN, kinds.LONG_CHAIN]] = len(is_group) > 0 or decisions.numbers.any()
    applies[[kinds.DISPLACE, kinds.SWAP, kinds.REFILL]] = has_places
    applies[[kinds.KEMPE_CHAIN, kinds.SWAP_SLOTS]] = decisions.slots is not None
    applies[kinds.REPLACE_PLACE] = has_places and _has_fixed_costs(decisions)
    applies[kinds.SWAP_BLOCKS] = has_places and on_line.any()
    applies[[kinds.ROTATE, kinds.REVERSE]] = has_places and (on_line & (np.diff(choices.period) == 0)).any()
    applies[kinds.SHIFT_NUMBER] = decisions.numbers.any()
    applies[kinds.RESCHEDULE] = decisions.timeline is not None
    applies[kinds.JUSTIFY] = decisions.timeline is not None and len(decisions.timeline.precedences) > 0
    if sequences:
        applies[_GREEDY + _BLIND] = True
        applies[kinds.REPLACE_ROUTES] = sequences.routes.sum() > 1
        applies[kinds.EXCHANGE_ROUTES] = len(sequences.arcs) > 1
    return applies


def _has_fixed_costs(decisions: Decisions) -> bool:
    """Whether a flag with a cost follows from the options of one place alone."""
    dependents, model = decisions.dependents, decisions.model
    inputs = sparse.csr_array(dependents.drivers @ ones_where(dependents.terms))
    is_flag = model.binary & (model.cost > 0) & (lengths(inputs) > 2)
    return bool((common_label(inputs[is_flag], decisions.choices.place) >= 0).any())
