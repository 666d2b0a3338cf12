"""Searches lend their cores to the solver's parallel tree, while a proof is in reach and the search has stalled.

The solver asks for a lease, and uses the cores only once every lender has stopped. So no more cores are busy than
before.
"""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

from mipheur.search.run import Run, SharedInfo
from mipheur.search.state.search_state import SearchState
from mipheur.search.subsolver import Subsolver

# A lease ends unless it is renewed, so that the lenders go on if the solver is lost.
_SHORTEST_LEASE, _LEASE_SHARE = 4.0, 0.2  # seconds, and of the run so far
_RENEWAL_SECONDS = 0.5
_NAP_SECONDS = 0.02


class Lease(NamedTuple):
    """The solver wants the cores until the run's clock shows ``ends_at``. A renewal keeps the ``number``."""

    number: int = 0
    ends_at: float = -math.inf


class Lent(NamedTuple):
    """A lender has stopped for the lease of that number. It is sent under the lender's own number."""

    number: int


class Borrower:
    """The solver's side. It asks the ``count`` lenders for their cores while they are ``wanted``."""

    def __init__(self, run: Run, count: int, wanted: Callable[[], bool]) -> None:
        self.count = count
        self._run, self._wanted = run, wanted
        self._lease = Lease()
        self._renewed_at = -math.inf

    def are_free(self) -> bool:
        run, now = self._run, self._run.budget.elapsed
        if not self._wanted():
            self.give_back()
            return False
        has_lapsed = now > self._lease.ends_at
        if has_lapsed or now > self._renewed_at + _RENEWAL_SECONDS:
            self._renewed_at = now
            self._announce(
                Lease(self._lease.number + has_lapsed, now + max(_SHORTEST_LEASE, _LEASE_SHARE * now))
            )
        lent = Lent(self._lease.number)
        return all(run.shared_info.get((lender, Lent)) == lent for lender in range(1, self.count + 1))

    def give_back(self) -> None:
        if self._lease.ends_at > -math.inf:
            self._announce(Lease(self._lease.number))

    def _announce(self, lease: Lease) -> None:
        self._lease = lease
        self._run.send(SharedInfo(0, lease))


class Lending(Subsolver):
    """``lend``: the side of the lender with that ``number``, from 1. Its step is to wait."""

    def __init__(self, state: SearchState, name: str, number: int) -> None:
        super().__init__(state, name)
        self._number = number

    @property
    def ready(self) -> bool:
        return self.state.run.budget.elapsed < self._lease.ends_at

    def step(self) -> None:
        run, lease = self.state.run, self._lease
        run.send(SharedInfo(self._number, Lent(lease.number)))
        while run.active and self.ready and self._lease.number == lease.number:
            time.sleep(_NAP_SECONDS)

    @property
    def _lease(self) -> Lease:
        lease = self.state.run.shared_info.get((0, Lease))
        return lease if isinstance(lease, Lease) else Lease()
