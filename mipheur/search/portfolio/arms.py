"""Subsolvers with their weights, as the scheduler sees them."""

from collections.abc import Sequence

from mipheur.jit.gate import KernelGate
from mipheur.search.portfolio.scheduler import Bid, Scheduler
from mipheur.search.portfolio.table import Entry
from mipheur.search.state.search_state import SearchState

_WITHOUT_LP = 0.4  # factor for a heuristic that ignores the LP, while the LP is a good guide


class Arm:
    """A subsolver of the table, on one search. ``factor`` is on all its weights, which are at least ``first_weight``
    until it has had a step."""

    def __init__(
        self,
        entry: Entry,
        state: SearchState,
        gate: KernelGate,
        factor: float = 1.0,
        first_weight: float = 0.0,
    ) -> None:
        self.name, self.state = entry.name, state
        self.subsolver = entry.make(state, entry.name)
        self._entry, self._gate, self._factor, self._first_weight = entry, gate, factor, first_weight

    def bid(self) -> Bid | None:
        """A subsolver that is not ready has no bid, and any work that it has in hand is stopped."""
        entry, subsolver, state = self._entry, self.subsolver, self.state
        if not (subsolver.ready and (entry.load_kernels is None or self._gate.may_have(entry.load_kernels))):
            subsolver.stop()
            return None
        weight = max(entry.seeking if state.incumbent is None else entry.improving, self._first_weight)
        if entry.ignores_lp and state.root.x is not None and not state.is_far_from_lp:
            weight *= _WITHOUT_LP
        return Bid(
            self.name, weight * self._factor * subsolver.promise, subsolver.least_seconds, entry.seeks_gains
        )

    def step(self) -> None:
        if self._entry.load_kernels is None or self._gate.has(self._entry.load_kernels):
            self._first_weight = 0.0
            self.subsolver.step()


def next_arm(
    scheduler: Scheduler, arms: Sequence[Arm], step_seconds: float, pace: float, guest: Bid | None = None
) -> Arm | None:
    """None if it is the turn of the ``guest``, or if no arm is ready."""
    bidders: list[tuple[Arm | None, Bid]] = [(arm, bid) for arm in arms if (bid := arm.bid())]
    if guest:
        bidders.append((None, guest))
    if not bidders:
        return None
    return bidders[scheduler.choose([bid for _, bid in bidders], step_seconds, pace)][0]
