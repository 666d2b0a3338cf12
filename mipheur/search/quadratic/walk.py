"""The state of a walk among the solutions of a quadratic model, as its kernels see it."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Indices, Mask, Records, record, records
from mipheur.core.entries import Entries
from mipheur.core.model import Model, gradient
from mipheur.jit.primitives import RandomState, random_state
from mipheur.numerics.bounds import within_reach
from mipheur.search.quadratic.orders import find_linear_orders

LONGEST_CHAIN = 64
NOISE_LEVELS = 4096

_LARGEST_TABLE, _DENSE_SHARE = 1500, 0.2  # Q is also kept dense for so few columns, or if it is so full
_SLACK = 1e-9  # of a row's largest entry

COLUMN = record(
    lower="f8", upper="f8", square="f8", first="u4", end="u4", integer="?", moved="?", is_option="?"
)
ROW = record(activity="f8", lower="f8", upper="f8", slack="f8", first="u4", end="u4", holder="u4")
ENTRY = record(value="f8", index="u4")
LINK = record(column="u4", step="f8", before="f8")
TALLY = record(
    value="f8",
    best="f8",
    unsaved="?",  # the walk is at its best point, which has not been copied
    cursor="i8",  # the column with which the last move began
    work="i8",  # roughly in nanoseconds
    links="i8",  # in the chain
    entered="i8",  # those of them that the rows' activities count
    change="f8",  # of the objective, by the chain
    broken="i8",  # how many rows the chain breaks
    head="i8",
    tail="i8",  # of the queue
    moves="i8",
    dead_ends="i8",  # the moves whose chain could not mend its rows
    rises="i8",  # the moves that would raise the objective
    climbs="i8",  # those of them that were taken
    height="f8",  # the sum of their rises
)


class QuadraticWalk(NamedTuple):
    """``slopes`` is the gradient at ``x``. Between moves, ``x`` meets all rows and bounds.

    A move is a ``chain`` of steps in distinct columns. While it is built it changes ``x`` and the rows' activities, but
    not the gradient. The rows that it breaks wait in ``queue``. A row's limits are widened by its ``slack``.
    A column ``is_option`` if its only row chooses one of several such columns, whose ``holder`` was the last one seen.
    """

    x: Floats
    best: Floats
    slopes: Floats
    columns: Records
    rows: Records
    by_column: Records
    by_row: Records
    starts: Indices  # these three are Q
    partners: Indices
    weights: Floats
    table: Floats  # Q again, if it is kept dense
    pairs: Records  # these two are the linear orders
    places: Records
    chain: Records
    queue: Indices
    noise: Floats  # quantiles of the exponential distribution
    tally: Records
    rng: RandomState


def new_walk(model: Model, rng: np.random.Generator) -> QuadraticWalk:
    count, by_row, by_column = model.num_columns, model.matrix, model.matrix.tocsc()
    quadratic = sparse.csr_array((count, count)) if model.quadratic is None else model.quadratic
    is_dense = count <= _LARGEST_TABLE or quadratic.nnz > _DENSE_SHARE * count**2
    slack = _SLACK * np.minimum(abs(by_row).max(axis=1).toarray().ravel(), 100.0)
    orders = find_linear_orders(model)
    longest = max(LONGEST_CHAIN, int(orders.places["items"].max()))
    return QuadraticWalk(
        x=np.zeros(count),
        best=np.zeros(count),
        slopes=np.zeros(count),
        columns=records(
            COLUMN,
            count,
            square=quadratic.diagonal() / 2,
            first=by_column.indptr[:-1],
            end=by_column.indptr[1:],
            integer=model.integer,
            is_option=_options(model),
        ),
        rows=records(
            ROW,
            model.num_rows,
            lower=model.row_lower - slack,
            upper=model.row_upper + slack,
            slack=slack,
            holder=np.append(by_row.indices, 0)[by_row.indptr[:-1]],
            first=by_row.indptr[:-1],
            end=by_row.indptr[1:],
        ),
        by_column=records(ENTRY, by_column.nnz, value=by_column.data, index=by_column.indices),
        by_row=records(ENTRY, by_row.nnz, value=by_row.data, index=by_row.indices),
        starts=_constant(quadratic.indptr.astype(np.int32, copy=False).view(np.uint32)),
        partners=_constant(quadratic.indices.astype(np.int32, copy=False).view(np.uint32)),
        weights=_constant(quadratic.data),
        table=quadratic.toarray() if is_dense else np.zeros((0, 0)),
        pairs=orders.pairs,
        places=orders.places,
        chain=records(LINK, longest),
        queue=np.zeros(1 + longest * max(np.diff(by_column.indptr).max(), 1), np.uint32),
        noise=-np.log((np.arange(NOISE_LEVELS) + 0.5) / NOISE_LEVELS),
        tally=records(TALLY, 1),
        rng=random_state(rng),
    )


def place(walk: QuadraticWalk, model: Model, x: Floats) -> None:
    """Go on from this solution. A row that it misses within the tolerance may stay as it is."""
    walk.x[:], walk.best[:], walk.slopes[:] = x, x, gradient(model, x)
    walk.columns["lower"], walk.columns["upper"] = within_reach(model, x)
    rows, tally = walk.rows, walk.tally
    rows["activity"] = activity = model.matrix @ x
    rows["lower"] = np.minimum(model.row_lower, activity) - rows["slack"]
    rows["upper"] = np.maximum(model.row_upper, activity) + rows["slack"]
    tally["value"] = tally["best"] = (model.cost + walk.slopes) @ x / 2 + model.offset
    tally["unsaved"] = False


def _options(model: Model) -> Mask:
    entries = Entries(model.matrix)
    is_single = model.binary & (np.bincount(entries.columns, minlength=model.num_columns) == 1)
    others = entries.row_sum((entries.values != 1) | ~is_single[entries.columns])
    is_choice = (others == 0) & (model.row_lower == 1) & (model.row_upper == 1)
    return entries.column_max(1.0 * is_choice[entries.rows]) > 0


def _constant(array: np.ndarray) -> np.ndarray:
    """A kernel is compiled anew for an array that differs only in whether it can be written."""
    view = array.view()
    view.flags.writeable = False
    return view
