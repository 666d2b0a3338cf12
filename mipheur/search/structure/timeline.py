"""Recognising a time-indexed schedule: each task has a binary for each start, and a row limits each resource in each
period.

No row says which period comes first. But a start covers a run of consecutive periods, and the order that keeps all
such runs together is that of the Fiedler vector (Atkins, Boman and Hendrickson 1998).
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.entries import Entries
from mipheur.core.model import Model
from mipheur.core.transform import one_sided_rows
from mipheur.search.structure.choices import Choices
from mipheur.search.structure.counting import NONE, lengths, membership, ones_where, set_of
from mipheur.search.structure.dependents import Dependents
from mipheur.search.structure.differences import components

_FEWEST_STARTS = 10  # of the average task
_WIDEST = 0.3  # the share of a task's starts in one period's row, and of the horizon that one start covers
_INVERSE_ITERATIONS = 15
_MOST_WORK = 2e8  # of relating the periods to each other, and of factorising the result


class Timeline(NamedTuple):
    """The ``tasks`` are groups of the choices. Each of their columns ``begins`` and ``ends`` at a share of the horizon.

    A schedule has ``uses @ x <= room``, where no use is negative. If a row has an ``owner``, the value of that
    dependent is added to its room. Each row of ``precedences`` has an earlier task and a later one.
    """

    tasks: Indices
    begins: Floats
    ends: Floats
    uses: sparse.csr_array
    room: Floats
    owner: Indices
    precedences: Indices


def find_timeline(model: Model, choices: Choices, dependents: Dependents) -> Timeline | None:
    tasks = np.flatnonzero((choices.wanted == 1) & ~choices.optional)
    starts = choices.groups[tasks]
    if len(tasks) < 3 or starts.nnz < max(_FEWEST_STARTS * len(tasks), choices.groups.nnz / 2):
        return None
    matrix, room, owner = _rows_of_starts(model, starts, dependents)
    held = sparse.csr_array(ones_where(matrix) @ starts.T)
    shares = Entries(sparse.csr_array(held @ sparse.diags_array(1 / lengths(starts))))
    is_period = (Entries(matrix).row_min(matrix.data) > 0) & (shares.lengths > 1)
    is_period &= shares.row_sum(shares.values) < _WIDEST * shares.lengths
    is_period &= (lengths(matrix) > 2) & (lengths(matrix) < _WIDEST * starts.nnz)
    pairs, lags, lag_room, is_lag = _precedences(matrix, room, held, owner == NONE, starts)
    is_period &= ~is_lag
    periods = ones_where(matrix[is_period])
    # A start covers several periods, so a period's row has several starts of one task. It also has several tasks.
    if held[is_period].nnz <= 2 * periods.shape[0]:
        return None
    if periods.nnz < 1.5 * max(starts.nnz, held[is_period].nnz) or (found := _moments(periods)) is None:
        return None

    moment, axis = found
    covered = Entries(sparse.csr_array(periods.T))
    begins, ends = covered.row_min(moment[covered.columns]), covered.row_max(moment[covered.columns], np.inf)
    is_timed, task = covered.lengths > 0, set_of(starts)
    own_axis = np.where(is_timed, covered.row_max(axis[covered.columns]), len(axis) + task).astype(np.int64)
    leeway = _spread(begins[is_timed], task[is_timed] * len(axis) + own_axis[is_timed])
    if np.mean(ends[is_timed] - begins[is_timed]) > min(_WIDEST, leeway):
        return None
    # A task that uses nothing, such as a project's end, has an axis of its own from its precedences.
    first_lag = Entries(lags[np.unique(np.unique(pairs, return_index=True)[1] // 2)])
    untimed = first_lag.column_max(first_lag.values / first_lag.row_max(first_lag.values)[first_lag.rows])
    begins, ends = np.where(is_timed, begins, untimed), np.where(is_timed, ends, untimed)

    is_deadline = (owner != NONE) & (lengths(held) == 1)
    harm = model.cost + matrix[is_deadline].sum(axis=0)
    is_backwards, is_reversed = _directions(begins + ends, own_axis, harm, lags, pairs, starts)
    begins, ends = np.where(is_backwards, 1 - ends, begins), np.where(is_backwards, 1 - begins, ends)
    is_kept = is_period | (is_deadline & (Entries(matrix).row_min(matrix.data) > 0))
    return Timeline(
        tasks,
        np.where(is_timed, begins, 2 + begins),
        np.where(is_timed, ends, ends - 2),
        sparse.vstack([lags, matrix[is_kept]], format="csr"),
        np.append(lag_room, room[is_kept]),
        np.append(np.full(len(pairs), NONE), owner[is_kept]),
        np.where(is_reversed[:, np.newaxis], pairs[:, ::-1], pairs),
    )


def _rows_of_starts(
    model: Model, starts: sparse.csr_array, dependents: Dependents
) -> tuple[sparse.csr_array, Floats, Indices]:
    """The one-sided rows and the drivers that have only starts as terms, with their room and their owners."""
    matrix, room = one_sided_rows(model)
    is_plain = lengths(dependents.lazy_terms) == 0
    matrix = sparse.vstack([matrix, dependents.terms[is_plain]], format="csr")
    owner = np.append(np.full(len(room), NONE), dependents.owner[is_plain])
    kept = ones_where(matrix) @ (set_of(starts) == NONE) == 0
    return matrix[kept], np.append(room, -dependents.constant[is_plain])[kept], owner[kept]


def _precedences(
    matrix: sparse.csr_array, room: Floats, held: sparse.csr_array, is_rule: Mask, starts: sparse.csr_array
) -> tuple[Indices, sparse.csr_array, Floats, Mask]:
    """The pairs of tasks whose rows add up to one that is steep in both; that row, without negative entries; its room;
    and which rows went into such sums."""
    has_two = is_rule & (lengths(held) == 2)
    both = np.sort(held[has_two].indices.reshape(-1, 2), axis=1).astype(np.int64)
    pairs, pair = np.unique(both, axis=0, return_inverse=True)
    adding = membership(pair.ravel(), len(pairs)).T
    total, room = sparse.csr_array(adding @ matrix[has_two]), adding @ room[has_two]
    # A steep row has most starts of both tasks. Dropping the others first bounds the work.
    is_taken = 3 * lengths(total) >= lengths(starts)[pairs].sum(axis=1)
    pairs, total, room = pairs[is_taken], total[is_taken], room[is_taken]
    sides, is_steep = [], np.ones(len(pairs), dtype=bool)
    for task in pairs.T:
        own = Entries(members := starts[task])
        values = np.asarray(total[own.rows, own.columns]).ravel() if len(pairs) else np.zeros(0)
        least = own.row_min(values)
        values, room = values - least[own.rows], room - least
        mean, most = own.row_sum(values) / own.lengths, own.row_max(values)
        first_step = own.row_min(np.where(values > 0, values, np.inf))
        is_steep &= (np.abs(2 * mean - most) < 0.6 * most) & (most > 2 * first_step)
        sides.append(sparse.csr_array((values, members.indices, members.indptr), members.shape))
    is_lag = np.zeros(len(has_two), dtype=bool)
    is_lag[has_two] = np.isin(pair.ravel(), np.flatnonzero(is_taken)[is_steep])
    return pairs[is_steep], sparse.csr_array(sides[0] + sides[1])[is_steep], room[is_steep], is_lag


def _moments(periods: sparse.csr_array) -> tuple[Floats, Indices] | None:
    """Each row's moment, from 0 to 1, and its axis. Rows that no chain of starts connects lie on different axes.

    None if no order keeps the rows that share starts near each other, as an order in time would.
    """
    from scipy.sparse.csgraph import reverse_cuthill_mckee
    from scipy.sparse.linalg import splu

    if (periods.sum(axis=0) ** 2).sum() > _MOST_WORK:
        return None
    shared = sparse.csr_array(periods @ periods.T)
    rough, pairs = np.argsort(reverse_cuthill_mckee(shared, symmetric_mode=True)), Entries(shared)
    band = float(np.abs(rough[pairs.rows] - rough[pairs.columns]).max())
    if band > 2 * _WIDEST * len(rough) or len(rough) * band**2 > _MOST_WORK:
        return None
    axis = np.unique(components(pairs.rows, pairs.columns, len(rough)), return_inverse=True)[1]
    degree, size = shared.sum(axis=1), np.bincount(axis)
    solve = splu(sparse.csc_array(sparse.diags_array(degree * (1 + 1e-9)) - shared)).solve
    vector = np.random.default_rng(0).random(len(axis))
    for _ in range(_INVERSE_ITERATIONS):
        vector -= (np.bincount(axis, degree * vector) / np.bincount(axis, degree))[axis]
        vector = solve(degree * vector)
        vector /= np.sqrt(np.bincount(axis, vector**2))[axis] + 1e-300
    rank = np.argsort(np.lexsort((vector, axis))) - (np.cumsum(size) - size)[axis]
    return (rank + 0.5) / size[axis], axis


def _directions(
    time: Floats,
    axis: Indices,
    harm: Floats,
    lags: sparse.csr_array,
    pairs: Indices,
    starts: sparse.csr_array,
) -> tuple[Mask, Mask]:
    """Whether each column's axis runs backwards, and whether each pair has its later task first.

    Later starts do more ``harm``, and a precedence rises with one task's start and falls with the other's.
    """
    task = set_of(starts)
    deviation = np.where(task == NONE, 0.0, time - (starts @ time / lengths(starts))[task])
    direction = np.sign(np.round(np.bincount(axis, deviation * harm), 6))
    first, second = (lags.multiply(starts[each]) @ deviation for each in pairs.T)
    ends = axis[starts.indices[starts.indptr[pairs]]]
    for _ in range(len(direction)):
        suggested = direction[ends[:, ::-1]].ravel() * np.repeat(-np.sign(first * second), 2)
        votes = np.bincount(ends.ravel(), suggested, len(direction))
        if not (votes * (direction == 0)).any():
            break
        direction = np.where(direction == 0, np.sign(votes), direction)
    is_backwards = direction < 0
    return is_backwards[axis], (first < 0) != is_backwards[ends[:, 0]]


def _spread(values: Floats, labels: Indices) -> float:
    """The mean distance of the values from the mean of those with their label."""
    label = np.unique(labels, return_inverse=True)[1]
    return float(np.abs(values - (np.bincount(label, values) / np.bincount(label))[label]).mean())
