"""Laying out a timeline for list scheduling."""

import numpy as np

from mipheur.core.arrays import records
from mipheur.search.heuristics.annealing.list_scheduling import LIMIT, START, TASK, USE, Agenda
from mipheur.search.heuristics.annealing.tokens import Board
from mipheur.search.structure.decisions import Decisions

_NO_INTS = np.zeros(0, np.int32)
_NO_AGENDA = Agenda(
    np.zeros(0, TASK), np.zeros(0, START), _NO_INTS, np.zeros(0, USE), np.zeros(0, LIMIT), _NO_INTS,
    np.zeros((2, 0), np.int32), _NO_INTS,
)  # fmt: skip


def lay_out(decisions: Decisions, board: Board) -> Agenda:
    if (timeline := decisions.timeline) is None:
        return _NO_AGENDA
    columns, groups, count = board.options["column"], board.groups[timeline.tasks], len(timeline.tasks)
    uses = timeline.uses.tocsc()[:, columns]
    uses.sort_indices()  # the precedences come first, and rule out the most starts
    cost, ends = decisions.model.cost[columns], timeline.ends[columns]
    keys = np.column_stack([timeline.begins[columns], -ends])
    earlier, later = timeline.precedences.T
    waiting, waited_for = np.append(later, count + earlier), np.append(earlier, later)
    bounds = np.searchsorted(np.sort(waiting), np.arange(2 * count + 1))
    return Agenda(
        records(
            TASK,
            count,
            first_wait=bounds[:-1].reshape(2, -1).T,
            end_wait=bounds[1:].reshape(2, -1).T,
            token=groups["first_token"],
            first=groups["first"],
            end=groups["end"],
        ),
        records(
            START, len(columns), cost=cost, key=keys, first_use=uses.indptr[:-1], end_use=uses.indptr[1:]
        ),
        np.lexsort((ends, cost, board.options["group"])).astype(np.int32),
        records(USE, uses.nnz, amount=uses.data, limit=uses.indices),
        records(LIMIT, len(timeline.room), room=timeline.room, owner=timeline.owner),
        waited_for[np.argsort(waiting)].astype(np.int32),
        np.tile(np.arange(count, dtype=np.int32), (2, 1)),
        np.zeros(count, np.int32),
    )
