"""``exact``: the solver's own search on the quadratic model, which is paused between its nodes."""

import math

from mipheur.backends.protocol import Call
from mipheur.core.model import num_products
from mipheur.search.portfolio.scheduler import Bid
from mipheur.search.quadratic.linear_search import LinearSearch
from mipheur.search.quadratic.subsolver import QuadraticSubsolver
from mipheur.search.resumable import Resumable
from mipheur.search.run import Run
from mipheur.search.tree_search import search_tree

NAME = "exact"
_WEIGHT = 1.5
_SET_UP_PACE = 8e3  # products and nonzeros a second, during which the solver cannot pause
_MOST_PRODUCTS = 1_000_000  # the solver takes about a gigabyte for these


class QuadraticTree(QuadraticSubsolver):
    """It stands back while the ``linear`` search has the same tree on an exact form."""

    def __init__(self, run: Run, weight: float, linear: LinearSearch) -> None:
        super().__init__(run)
        self._weight, self._linear, self._products = weight * _WEIGHT, linear, num_products(run.model)
        self._call = Resumable(lambda: search_tree(run, NAME, Call(), self._poll))
        self._turn, self._seconds = run.budget.part(0.0), 0.0
        self._set_up = (self._products + run.model.num_nonzeros) / _SET_UP_PACE

    def bid(self) -> Bid | None:
        if self._call.has_ended or self._linear.proves or self._products > _MOST_PRODUCTS:
            return None
        return Bid(NAME, self._weight, self._set_up, seeks_gains=False)

    def step(self, seconds: float) -> None:
        self._turn, self._seconds, self._set_up = self.run.budget.part(math.inf), seconds, 0.0
        self._call.resume()

    def stop(self) -> None:
        self._call.end()

    def _poll(self) -> bool:
        if self._turn.elapsed >= self._seconds and self.run.active:
            self._call.pause()
        return self._call.must_end or not self.run.active
