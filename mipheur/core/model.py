"""A mixed-integer program on immutable arrays."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from mipheur.core.arrays import Floats, Mask
from mipheur.core.errors import InputError
from mipheur.core.multi_objective import Objective, as_objectives, blend, by_priority
from mipheur.core.quadratic import QUADRATIC_AMONG_SEVERAL, as_quadratic, widened
from mipheur.core.special_constraints import Indicator, Sos, as_indicators, as_sets
from mipheur.core.validation import INFINITE, as_finite, as_names, as_numbers, as_sense, as_vector

if TYPE_CHECKING:
    import networkx as nx

Sense = Literal["min", "max"]


class Model:
    """Minimise or maximise ``cost @ x + offset``, subject to ``row_lower <= matrix @ x <= row_upper``,
    ``lower <= x <= upper``, and ``x[j]`` whole wherever ``integer[j]``.

    A column that is ``semi`` may also be 0, whatever its bounds. ``sos`` are special ordered sets, and ``indicators``
    make rows depend on binaries.

    Several ``objectives`` take the place of ``cost`` and ``offset``, which then hold the weighted sum of those of the
    highest priority. A row with a finite ``row_penalty`` is soft: it may be missed, and each unit by which it is makes
    the objective, or its highest level, worse by that price.

    With ``quadratic=Q`` the objective also has ``x @ Q @ x / 2``. Q need not be convex or symmetric: the model keeps
    its symmetric part, as a sparse matrix, or None if that is zero.

    ``matrix`` and Q are dense or sparse. A scalar stands for the same value in every row or column. The
    arguments are copied, and the model never changes: ``replace`` makes a new one.
    """

    cost: Floats
    matrix: sparse.csr_array
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats
    integer: Mask
    sense: Sense
    offset: float
    name: str
    semi: Mask
    sos: tuple[Sos, ...]
    indicators: tuple[Indicator, ...]
    objectives: tuple[Objective, ...]
    quadratic: sparse.csr_array | None
    _row_penalty: Floats | None
    _column_names: tuple[str, ...] | None
    _row_names: tuple[str, ...] | None

    def __init__(
        self,
        cost: ArrayLike,
        matrix: Any = None,
        *,
        row_lower: ArrayLike = -np.inf,
        row_upper: ArrayLike = np.inf,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        integer: ArrayLike = False,
        sense: Sense = "min",
        offset: float = 0.0,
        column_names: Sequence[str] | None = None,
        row_names: Sequence[str] | None = None,
        name: str = "",
        semi: ArrayLike = False,
        sos: Iterable[Sos] = (),
        indicators: Iterable[Indicator] = (),
        objectives: Iterable[Objective] = (),
        row_penalty: ArrayLike | None = None,
        quadratic: Any = None,
    ) -> None:
        cost = as_numbers("cost", cost)
        if cost.ndim != 1:
            raise InputError(f"cost must be a vector, not an array of shape {cost.shape}")
        matrix = _matrix(matrix, len(cost))
        rows, columns = matrix.shape
        lower, upper = _limits("lower", lower, columns), _limits("upper", upper, columns)
        integer = _flags("integer", integer, columns)
        cost, offset = as_finite("cost", cost), as_finite("offset", as_vector("offset", offset, 1)).item()
        if objectives := as_objectives(objectives):
            cost, offset = _highest_level(objectives, cost, offset)
        self.__setstate__(
            {
                "cost": cost,
                "matrix": matrix,
                "row_lower": _limits("row_lower", row_lower, rows),
                "row_upper": _limits("row_upper", row_upper, rows),
                "lower": lower,
                "upper": upper,
                "integer": integer,
                "sense": as_sense(sense),
                "offset": offset,
                "name": name,
                "semi": _flags("semi", semi, columns),
                "sos": as_sets(sos, columns),
                "indicators": as_indicators(indicators, rows, integer & (lower > -1) & (upper < 2)),
                "objectives": objectives,
                "quadratic": _quadratic(quadratic, columns, objectives),
                "_row_penalty": _prices(row_penalty, rows),
                "_column_names": as_names("column_names", column_names, columns),
                "_row_names": as_names("row_names", row_names, rows),
            }
        )
        if self.has_soft_rows:
            self._refuse_empty_soft_rows()

    @property
    def num_rows(self) -> int:
        return len(self.row_lower)

    @property
    def num_columns(self) -> int:
        return len(self.cost)

    @property
    def num_nonzeros(self) -> int:
        return int(self.matrix.nnz)

    @property
    def is_linear(self) -> bool:
        """Whether it has neither special constraints nor a quadratic objective."""
        return not self.has_special_constraints and self.quadratic is None

    @cached_property
    def has_special_constraints(self) -> bool:
        """Whether it has sets, indicators or semi-continuous columns."""
        return bool(self.sos or self.indicators or self.semi.any())

    @property
    def has_soft_rows(self) -> bool:
        """Whether some ``row_penalty`` is finite."""
        return self._row_penalty is not None

    @property
    def row_penalty(self) -> Floats:
        """The price of missing each row by one unit, which is infinite for a hard row."""
        return np.broadcast_to(np.inf, self.num_rows) if self._row_penalty is None else self._row_penalty

    @cached_property
    def column_names(self) -> tuple[str, ...]:
        """The given names, or ``x0``, ``x1``, ..."""
        return self._column_names or tuple(f"x{j}" for j in range(self.num_columns))

    @cached_property
    def row_names(self) -> tuple[str, ...]:
        """The given names, or ``r0``, ``r1``, ..."""
        return self._row_names or tuple(f"r{i}" for i in range(self.num_rows))

    @cached_property
    def binary(self) -> Mask:
        """The integer columns whose bounds allow exactly 0 and 1."""
        binary = self.integer & (np.ceil(self.lower) == 0) & (np.floor(self.upper) == 1)
        binary.flags.writeable = False
        return binary

    def objective(self, x: ArrayLike) -> float:
        """The objective value of a point, feasible or not, with the price of the soft rows that it misses."""
        point = np.asarray(x)
        value = stated_objective(self, point)
        if self.has_soft_rows:
            value += self._penalty(point) if self.sense == "min" else -self._penalty(point)
        return value

    def _penalty(self, x: Floats) -> float:
        activity, is_soft = self.matrix @ x, np.isfinite(self.row_penalty)
        is_soft[[row for row, column, value in self.indicators if np.round(x[column]) != value]] = False
        misses = np.maximum(self.row_lower - activity, activity - self.row_upper).clip(0.0)
        return float(self.row_penalty[is_soft] @ misses[is_soft])

    def graph(self) -> "nx.Graph":
        """The constraint graph: a bipartite networkx graph of the columns and the constraints.

        Column ``j`` is node ``j``, row ``i`` is node ``num_columns + i``, and the special ordered sets follow. A node
        has a ``kind`` (``"column"``, ``"row"`` or ``"sos"``), its ``index`` among those, its ``name``, and
        ``bipartite``, which is 0 for a column and 1 otherwise. An edge has the ``coefficient`` of a nonzero, the
        ``indicator`` value at which a binary switches the row on, or a column's ``position`` in its set.

        It is built at the first call and shared by later ones, so change only a ``copy()`` of it.
        """
        return self._graph

    @cached_property
    def _graph(self) -> "nx.Graph":
        from mipheur.core.graph import constraint_graph  # networkx is slow to import

        return constraint_graph(self.matrix, self.column_names, self.row_names, self.sos, self.indicators)

    def replace(self, **changes: Any) -> "Model":
        """A copy with some of the constructor's arguments changed.

        New ``objectives`` replace the cost and the offset. ``objectives=()`` keeps only their highest level, or makes
        way for a new ``cost``. A quadratic part stays until it is replaced, and takes new columns to be the last.
        """
        # Without semi-continuous columns, a caller who changes the number of columns need not mention them.
        arguments: dict[str, Any] = self._arguments() | {"semi": self.semi if self.semi.any() else False}
        arguments["sos"] = ()
        if self.quadratic is not None:
            arguments["quadratic"] = _Checked(self.quadratic)
        if "objectives" in changes:
            objectives = changes["objectives"] = as_objectives(changes["objectives"])
            if objectives:
                columns = len(objectives[0].cost) if "matrix" in changes else self.num_columns
                arguments |= {"cost": np.zeros(columns), "offset": 0.0}
        elif self.objectives and not changes.keys().isdisjoint(("cost", "offset")):
            raise InputError(
                "the cost and the offset of this model come from its objectives: "
                "replace those, or pass objectives=() too"
            )
        model = Model(**(arguments | changes))
        if self.sos and "sos" not in changes:  # checking many sets again would take long
            fits = model.num_columns >= self.num_columns
            vars(model)["sos"] = self.sos if fits else as_sets(self.sos, model.num_columns)
        return model

    def _refuse_empty_soft_rows(self) -> None:
        lower, upper = self.row_lower, self.row_upper
        is_empty = (lower > upper) | (lower == np.inf) | (upper == -np.inf)
        if len(rows := np.flatnonzero(is_empty & np.isfinite(self.row_penalty))):
            raise InputError(
                f"the row {self.row_names[rows[0]]} cannot be soft: "
                f"no value lies between its limits {lower[rows[0]]:g} and {upper[rows[0]]:g}"
            )

    def _arguments(self) -> dict[str, Any]:
        return {field.lstrip("_"): value for field, value in self.__getstate__().items()}

    def __getstate__(self) -> dict[str, Any]:
        return {field: getattr(self, field) for field in Model.__annotations__}

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A model that was pickled by an earlier release lacks the fields that came later.
        if "sos" not in state:
            state = state | {"semi": np.zeros_like(state["integer"]), "sos": (), "indicators": ()}
        if "objectives" not in state:
            state = state | {"objectives": (), "_row_penalty": None}
        state = {"quadratic": None} | state
        matrices = [each for each in (state["matrix"], state["quadratic"]) if each is not None]
        for value in (*state.values(), *(part for m in matrices for part in (m.data, m.indices, m.indptr))):
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
        vars(self).update(state)

    def __setattr__(self, field: str, value: object) -> None:
        raise AttributeError(f"a Model never changes: use model.replace({field}=...)")

    def __str__(self) -> str:
        counts = {"semi-continuous": self.semi.sum(), "SOS": len(self.sos), "indicator": len(self.indicators)}
        counts |= {"soft": np.isfinite(self.row_penalty).sum(), "objectives": len(self.objectives)}
        counts["quadratic terms"] = num_products(self)
        special = ", ".join(f"{count:,} {kind}" for kind, count in counts.items() if count)
        return (
            f"{self.name or 'model'}: {self.sense}, {self.num_rows:,} rows, {self.num_columns:,} columns "
            f"({self.integer.sum():,} integer), {self.num_nonzeros:,} nonzeros{special and '; '}{special}"
        )

    def __repr__(self) -> str:
        return f"<Model {self}>"


def stated_objective(model: Model, x: Floats) -> float:
    """The objective value without the price of soft rows."""
    slopes = model.cost if model.quadratic is None else model.cost + model.quadratic @ x / 2
    return float((slopes * x).sum()) + model.offset


def gradient(model: Model, x: Floats) -> Floats:
    return model.cost if model.quadratic is None else model.cost + model.quadratic @ x


def num_products(model: Model) -> int:
    """How many squares, and products of two columns, the objective has."""
    quadratic = model.quadratic
    return 0 if quadratic is None else int(quadratic.nnz + np.count_nonzero(quadratic.diagonal())) // 2


def in_products(model: Model) -> Mask:
    """The columns that the quadratic part of the objective depends on."""
    quadratic = model.quadratic
    return np.zeros(model.num_columns, dtype=bool) if quadratic is None else np.diff(quadratic.indptr) > 0


def times(model: Model, factor: float) -> dict[str, Any]:
    """The arguments of ``replace`` that multiply the objective by a factor other than 0."""
    arguments: dict[str, Any] = {"cost": factor * model.cost, "offset": factor * model.offset}
    if (quadratic := model.quadratic) is not None and factor != 1:
        entries = factor * quadratic.data, quadratic.indices, quadratic.indptr
        arguments["quadratic"] = _Checked(sparse.csr_array(entries, quadratic.shape))
    return arguments


class _Checked(NamedTuple):
    """A Q that comes from a model. It may be huge, so it is neither checked nor copied again."""

    quadratic: sparse.csr_array


def _quadratic(values: Any, columns: int, objectives: Iterable[Objective]) -> sparse.csr_array | None:
    is_checked = isinstance(values, _Checked)
    quadratic = widened(values.quadratic, columns) if is_checked else as_quadratic(values, columns)
    if quadratic is not None and objectives:
        raise InputError(QUADRATIC_AMONG_SEVERAL)
    return quadratic


def _highest_level(objectives: Sequence[Objective], cost: Floats, offset: float) -> tuple[Floats, float]:
    """The cost and the offset of a model with these objectives. Those that were given must add nothing to them."""
    for each in objectives:
        if len(each.cost) != len(cost):
            raise InputError(
                f"the objective {each.name!r} has {len(each.cost)} costs, but the model has {len(cost)} columns"
            )
    levels = [blend(group) for group in by_priority(objectives)]
    known = [*levels, *((each.cost, each.offset) for each in objectives)]
    if (cost.any() and not any(np.array_equal(cost, other) for other, _ in known)) or (
        offset and not any(offset == other for _, other in known)
    ):
        raise InputError(
            "objectives take the place of the cost and the offset, which would be lost: "
            "make them one of the objectives, or pass zeros"
        )
    return levels[0]


def _prices(values: ArrayLike | None, rows: int) -> Floats | None:
    """None if all rows are hard."""
    if values is None:
        return None
    prices = _limits("row_penalty", values, rows)
    if (prices < 0).any():
        raise InputError(
            f"row_penalty[{prices.argmin()}] is {prices.min():g}, but a price cannot be negative"
        )
    return prices if np.isfinite(prices).any() else None


def _limits(field: str, values: ArrayLike, size: int) -> Floats:
    limits = as_vector(field, values, size)
    limits[limits >= INFINITE] = np.inf
    limits[limits <= -INFINITE] = -np.inf
    return limits


def _flags(field: str, values: ArrayLike, size: int) -> Mask:
    flags = as_vector(field, values, size)
    if ((flags != 0) & (flags != 1)).any():
        raise InputError(f"{field} must hold True or False for each column")
    return flags == 1


def _matrix(values: Any, columns: int) -> sparse.csr_array:
    if not sparse.issparse(values):
        values = as_numbers("matrix", [] if values is None else values)
        if values.shape == (0,):
            values = values.reshape(0, columns)
    if values.ndim != 2 or values.shape[1] != columns:
        raise InputError(f"matrix has shape {values.shape}, but cost has {columns} columns")
    matrix = sparse.csr_array(values, dtype=np.float64, copy=True)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    as_finite("matrix", matrix.data)
    # One index type, so that the solvers and the compiled kernels take the arrays as they are.
    matrix.indices = matrix.indices.astype(np.int32, copy=False)
    matrix.indptr = matrix.indptr.astype(np.int32, copy=False)
    return matrix
