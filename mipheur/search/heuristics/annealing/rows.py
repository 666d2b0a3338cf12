"""Restating a model's rows and drivers as the rows of the evaluation network."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Indices, Mask, Records, records
from mipheur.core.entries import Entries, activity_range
from mipheur.search.heuristics.annealing.network import BROAD, HARD, ROUNDING, ROW, SHARP, SOFT
from mipheur.search.heuristics.annealing.pairs import pair_costs
from mipheur.search.structure.counting import lengths
from mipheur.search.structure.decisions import Decisions

_TOLL = 0.5  # of a row's usual coefficient
_MOST_SMOOTHED = 4  # more maxima than this guide the search well enough as they are


class Rows(NamedTuple):
    """``level`` is for when all columns are 0. The other fields are those of the network's rows."""

    matrix: sparse.csr_array
    owner: Indices | int
    upper: Floats | float
    weight: Floats | float = 0.0
    level: Floats | float = 0.0
    lower: Floats | float = -np.inf
    toll: Floats | float = 0.0

    @classmethod
    def hard(
        cls, matrix: sparse.csr_array, upper: Floats, usual: Floats, lower: Floats | float = -np.inf
    ) -> "Rows":
        slip = ROUNDING * np.minimum(usual, 1.0)
        return cls(matrix, HARD, upper + slip, 1 / usual, lower=lower - slip, toll=_TOLL * usual)

    def as_records(self) -> Records:
        fields = {name: value for name, value in self._asdict().items() if name != "matrix"}
        return records(ROW, self.matrix.shape[0], **fields)


class NetworkRows:
    """All columns are multiplied by their signs. A *leaf* is a dependent that only the objective reads, and that the
    network does without: it is among the ``pairs``, or its one driver becomes a SOFT row. The others are ``followers``.
    """

    def __init__(self, decisions: Decisions) -> None:
        self._decisions, model, dependents = decisions, decisions.model, decisions.dependents
        self._dependents, self._terms, owner = dependents, Entries(dependents.terms), dependents.owner
        self.lower, self.upper = np.sort(
            [dependents.sign * model.lower, dependents.sign * model.upper], axis=0
        )
        self.cost, self._limits = dependents.sign * model.cost, self._limit_rows()

        most = dependents.constant + activity_range(dependents.terms, self.lower, self.upper)[1]
        may_overrun = (lengths(dependents.lazy_terms) > 0) | (most > self.upper[owner])
        is_unread = self._is_unread()
        self.pairs = pair_costs(decisions, is_unread, self.cost, self.lower, self.upper)
        may_overrun &= ~self.pairs.tabled[owner]
        self._is_soft = (is_unread & ~self.pairs.tabled)[owner] & self._is_sole_driver() & ~may_overrun
        self.drives_leaf = self._is_soft | self.pairs.tabled[owner]
        self.followers = dependents.columns & ~self._owners(self.drives_leaf)
        # A cap shows only the worst overrun, so a driver of decisions alone gets a row of its own for that.
        is_direct = self._terms.row_sum(dependents.columns[self._terms.columns]) == 0
        is_direct &= lengths(dependents.lazy_terms) == 0
        self._is_bounded = may_overrun & is_direct
        self.capped = np.flatnonzero(self._owners(may_overrun & ~is_direct) & np.isfinite(self.upper))
        is_maximum = (np.bincount(owner, minlength=len(self.cost)) > 2) & (self.cost > 0)
        is_maximum &= self.followers & ~model.binary
        self.smoothed = np.flatnonzero(is_maximum & (is_maximum.sum() <= _MOST_SMOOTHED))

    def parts(self) -> list[Rows]:
        """The drivers, the caps and the smoothing rows come first, in this order."""
        dependents, drives, bounded = self._dependents, ~self.drives_leaf, self._is_bounded
        terms, owner, constant = dependents.terms, dependents.owner, dependents.constant
        soft, twice = self._is_soft, np.repeat(self.smoothed, 2)
        return [
            Rows(terms[drives], owner[drives], dependents.wakes_above[drives], level=constant[drives]),
            self._caps(),
            Rows(
                sparse.csr_array((len(twice), 1)),
                np.resize([SHARP, BROAD], len(twice)),
                0.0,
                self.cost[twice],
            ),
            Rows(terms[soft], SOFT, self.lower[owner[soft]], self.cost[owner[soft]], constant[soft]),
            Rows.hard(terms[bounded], (self.upper[owner] - constant)[bounded], _usual_sizes(terms[bounded])),
            self._limits,
        ]

    def _limit_rows(self) -> Rows:
        """The sides of rows that no driver stands for, and that the moves may break."""
        decisions, model = self._decisions, self._decisions.model
        sides = np.append(model.row_upper, -model.row_lower)
        sides[decisions.dependents.side] = np.inf
        upper, negated_lower = sides.reshape(2, -1)
        least, most = activity_range(model.matrix, model.lower, model.upper)
        matters = (most > upper) | (-least > negated_lower)
        matters[decisions.kept_rows] = False
        matrix = sparse.csr_array(model.matrix[matters] @ sparse.diags_array(decisions.dependents.sign))
        return Rows.hard(matrix, upper[matters], _usual_sizes(matrix), -negated_lower[matters])

    def _is_unread(self) -> Mask:
        read = np.concatenate(
            [self._limits.matrix.indices, self._terms.columns, self._dependents.lazy_terms.indices]
        )
        return (np.bincount(read, minlength=len(self.cost)) == 0) & np.isfinite(self.lower)

    def _is_sole_driver(self) -> Mask:
        """And one whose demand needs no rounding."""
        dependents, terms, integer = self._dependents, self._terms, self._decisions.model.integer
        fractions = terms.row_sum(~integer[terms.columns] | (terms.values % 1 != 0)) + dependents.constant % 1
        is_sole = np.bincount(dependents.owner)[dependents.owner] == 1
        return is_sole & ((fractions == 0) | ~integer[dependents.owner])

    def _caps(self) -> Rows:
        usual = np.where(self._decisions.model.binary, 1.0, 0.1 * (self.upper - self.lower))
        np.minimum.at(usual, self._dependents.owner, _usual_sizes(self._dependents.terms, np.inf))
        usual, upper = np.nan_to_num(usual[self.capped], posinf=1.0), self.upper[self.capped]
        return Rows.hard(sparse.csr_array((len(upper), 1)), upper, usual)._replace(level=upper)

    def _owners(self, drivers: Mask) -> Mask:
        return np.bincount(self._dependents.owner[drivers], minlength=len(self.cost)) > 0


def _usual_sizes(matrix: sparse.csr_array, empty: float = 1.0) -> Floats:
    """The geometric mean of each row's coefficients."""
    entries = Entries(matrix)
    logs = entries.row_sum(np.log(entries.sizes)) / np.maximum(entries.lengths, 1)
    return np.where(entries.lengths > 0, np.exp(logs), empty)
