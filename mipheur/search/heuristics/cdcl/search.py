"""The Python side of the conflict-driven search: it builds the arrays, restarts, and reduces the clause database."""

import math

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Records
from mipheur.core.budget import Budget
from mipheur.core.model import Model
from mipheur.core.transform import one_sided_rows
from mipheur.search.heuristics.cdcl import main_loop, records
from mipheur.search.heuristics.cdcl.bounds import backtrack
from mipheur.search.heuristics.cdcl.records import HUGE, NONE, CdclState
from mipheur.search.heuristics.cdcl.times import whole_times

_WORK = 1_500_000  # work units in one call, about 10 ms
_RESTART_CONFLICTS = 60  # times the terms of the sequence 1, 2, 1, 4, 1, 2, 1, 8, ...
_MOST_CLAUSES = 12_000
_MOST_LITERALS = 1_500_000


class CdclSearch:
    """Enumerates leaves: points whose integer columns are fixed without a conflict.

    Exhausting them proves nothing, because infinite bounds are replaced by finite ones, and a leaf is excluded even
    if its caller merely ran out of time to complete it.
    """

    def __init__(self, model: Model) -> None:
        self._model = model.replace(integer=model.integer | whole_times(model))
        self._state = _initial_state(self._model)
        self._now = self._state.progress[0]
        self._restarts = 0
        self._restart_at = _RESTART_CONFLICTS
        self._at_leaf = False
        self.exhausted = False
        self._refresh_rows()
        self._rank_all()

    @property
    def conflicts(self) -> int:
        return int(self._now["conflicts"])

    def set_phases(self, target: Floats, fixed: bool, priority: Floats | None = None) -> None:
        """Restart, and branch towards ``target``.

        Unless it is ``fixed``, phase saving replaces each target by the column's last value. ``priority`` overwrites
        the branching activities.
        """
        self._to_root()
        columns = self._state.columns
        columns["target"], self._now["saves_phases"] = target.round(), not fixed
        if priority is not None:
            columns["activity"] = priority * self._now["bump"]
            self._rank_all()

    def set_cutoff(self, cutoff: float) -> None:
        """From now on, exclude the leaves whose objective must exceed ``cutoff``."""
        objective, limit = self._state.rows[-1], cutoff - self._model.offset
        if limit < objective["limit"]:
            self._to_root()
            objective["limit"] = limit
            self._refresh_rows()

    def next_leaf(self, budget: Budget) -> Floats | None:
        """The next leaf, or None if time runs out or none is left. Each call excludes the previous leaf."""
        while budget.remaining > 0 and not self.exhausted:
            work = int(self._now["work"])
            ending = main_loop.run_cdcl(self._state, self._restart_at, work + _WORK, self._at_leaf)
            budget.spend(6e-9 * (int(self._now["work"]) - work))
            self._at_leaf, self.exhausted = ending == main_loop.AT_LEAF, ending == main_loop.EXHAUSTED
            if self._at_leaf:
                lower, upper = self._bounds()
                return np.clip(np.where(lower > -HUGE / 10, lower, 0.0), lower, upper) + 0.0
            if ending == main_loop.RESTARTED:
                self._restart()
        return None

    def _bounds(self) -> tuple[Floats, Floats]:
        lower = self._state.variables["lower"]
        return lower[::2], -lower[1::2]

    def _to_root(self) -> None:
        backtrack(self._state, 0)
        self._at_leaf = False

    def _restart(self) -> None:
        state, now = self._state, self._now
        self._restarts += 1
        self._restart_at = self.conflicts + _RESTART_CONFLICTS * min(self._restarts & -self._restarts, 32)
        if now["bump"] > 1e100:
            state.columns["activity"] /= now["bump"]
            now["bump"] = 1.0
            self._rank_all()
        if (
            now["clauses"] > 0.8 * _MOST_CLAUSES
            or state.clauses[now["clauses"]]["start"] > 0.8 * _MOST_LITERALS
        ):
            self.reduce_clauses()

    def reduce_clauses(self) -> None:
        """Keep the clauses with the lowest glue (LBD), newest first among equals, in up to 40% of the space."""
        state = self._state
        clauses = state.clauses[: self._now["clauses"]][::-1]
        clauses = clauses[np.argsort(clauses["glue"], kind="stable")][: int(0.4 * _MOST_CLAUSES)]
        ends = np.cumsum(clauses["end"] - clauses["start"])
        clauses, ends = clauses[ends < 0.4 * _MOST_LITERALS], ends[ends < 0.4 * _MOST_LITERALS]
        starts = np.append(0, ends)
        places = np.repeat(clauses["end"] - ends, np.diff(starts)) + np.arange(starts[-1])
        state.literals[: starts[-1]] = state.literals[places]
        clauses["end"] = ends
        state.clauses[: len(clauses)] = clauses
        state.clauses["start"][: len(starts)] = starts
        state.variables["watch"], self._now["clauses"] = NONE, len(clauses)
        main_loop.watch_all(state)

    def _rank_all(self) -> None:
        ranking, size = self._state.ranking, len(self._state.ranking) // 2
        activity = np.where(self._model.integer, self._state.columns["activity"], -1.0)
        ranking[size : size + len(activity)] = activity
        while size > 1:
            ranking[size // 2 : size] = ranking[size : 2 * size].reshape(-1, 2).max(axis=1)
            size //= 2

    def _refresh_rows(self) -> None:
        """Recompute each slack, and queue the rows that may tighten a bound."""
        state = self._state
        rows, terms = state.rows, state.terms
        least = terms["coefficient"] * state.variables["lower"][terms["variable"]]
        owners = np.repeat(np.arange(len(rows)), rows["end"] - rows["start"])
        rows["slack"] = rows["limit"] - np.bincount(owners, least, len(rows))
        rows["queued"] = rows["slack"] < rows["reach"]
        waiting = np.flatnonzero(rows["queued"])
        state.queue[: len(waiting)] = waiting
        self._now["queue_head"], self._now["queue_tail"] = 0, len(waiting)


def _initial_state(model: Model) -> CdclState:
    """The state at the root. The last row is the objective, with no cutoff yet."""
    count = model.num_columns
    sides, limits = one_sided_rows(model)
    entries = sparse.vstack([sides, sparse.csr_array(model.cost[np.newaxis])], format="coo")
    entries.eliminate_zeros()
    owners, signed, coefficients = entries.row, 2 * entries.col + (entries.data < 0), np.abs(entries.data)

    lower = np.maximum(np.column_stack([model.lower, -model.upper]).ravel(), -HUGE)
    integer = np.repeat(model.integer, 2)
    lower = np.where(integer, np.ceil(lower - 1e-9), lower)
    reach = coefficients * -(lower[signed] + lower[signed ^ 1])
    by_row, by_variable = np.lexsort((-reach, owners)), np.argsort(signed, kind="stable")
    rows = _spans(records.ROW, owners, entries.shape[0])
    rows["limit"] = np.append(limits, math.inf)
    np.maximum.at(rows["reach"], owners, reach)
    variables = _spans(records.VARIABLE, signed, 2 * count)
    variables["lower"], variables["integer"] = lower, integer
    variables["latest"] = variables["watch"] = NONE

    steps = 4 * count + 100_000
    return CdclState(
        variables=variables,
        uses=_table(records.USE, coefficient=coefficients[by_variable], row=owners[by_variable]),
        rows=rows,
        terms=_table(
            records.TERM, coefficient=coefficients[by_row], reach=reach[by_row], variable=signed[by_row]
        ),
        clauses=np.zeros(_MOST_CLAUSES, records.CLAUSE),
        literals=np.zeros(_MOST_LITERALS + 4 * count, records.LITERAL),
        trail=np.zeros(steps, records.STEP),
        columns=_table(records.COLUMN, activity=1e-6 * model.binary),
        progress=_table(records.PROGRESS, bump=np.ones(1)),
        ranking=np.full(2 << count.bit_length(), -1.0),
        queue=np.zeros(len(rows) + 1, np.int64),
        suspects=np.zeros(2 * steps, np.int64),
        blamed_on_level=np.zeros(steps + 1, np.int64),
    )


def _table(kind: np.dtype, **fields: Records) -> Records:
    table = np.zeros(len(next(iter(fields.values()))), kind)
    for name, values in fields.items():
        table[name] = values
    return table


def _spans(kind: np.dtype, owners: Records, count: int) -> Records:
    """Where each owner's entries start and end, once they are sorted by owner."""
    sizes = np.bincount(owners, minlength=count)
    return _table(kind, start=sizes.cumsum() - sizes, end=sizes.cumsum())
