"""Arrays of linear and quadratic expressions, which index, broadcast and add up as numpy's arrays do."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NoReturn, overload

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from mipheur.core.arrays import Floats, Indices
from mipheur.core.column_values import column_values
from mipheur.core.errors import InputError
from mipheur.core.labels import Axes, Axis, axes_after, broadcast, counted, label_key, numpy_key
from mipheur.core.validation import as_numbers

if TYPE_CHECKING:
    import pandas as pd

_NOT_QUADRATIC = "a quotient of variables, or a product of more than two, is not linear or quadratic"
_QUADRATIC_ROWS = (
    "quadratic constraints are not supported: a product of variables may stand only in the objective"
)


class Linear:
    """An array of linear expressions, such as a block of a ``ModelBuilder``'s variables.

    It takes ``+``, ``-``, ``*``, ``/``, ``@`` and indexing. ``<=``, ``>=`` and ``==`` make rows of it.
    A product of two, or ``** 2``, is a ``Quadratic``.

    In an index, a whole number is a position, and anything else is a label: ``x["ann", 0]``. ``loc`` takes whole
    numbers for labels too. Labels only select and name: arithmetic always pairs entries by position.
    """

    __array_ufunc__ = None  # so that numpy leaves "array * expression" to this class
    __hash__ = None  # type: ignore[assignment]

    def __init__(
        self, owner: list[str], terms: sparse.csr_array, constant: Floats, axes: Axes | None = None
    ) -> None:
        """``owner`` is the builder's own list of column names, which grows with it and identifies it.

        ``terms`` has a row for each entry of ``constant``, and a column for each name that the list had so far.
        """
        self.owner = owner
        self.constant = np.asarray(constant)
        self.axes = counted(self.constant.shape) if axes is None else axes
        self._terms = terms

    @property
    def shape(self) -> tuple[int, ...]:
        return self.constant.shape

    @property
    def T(self) -> "Linear":
        return self._take(self._places.T, self.axes[::-1])

    @property
    def labels(self) -> tuple[tuple[Any, ...], ...]:
        """The labels along each axis."""
        return tuple(tuple(axis.labels) for axis in self.axes)

    @property
    def loc(self) -> "_ByLabel":
        """Selects by label alone, as in pandas: ``x.loc[["ann", "bob"], 1:7]``. A slice includes its last label."""
        return _ByLabel(self)

    def terms(self, columns: int) -> sparse.csr_array:
        """The coefficients, with a row for each entry, padded to this many columns."""
        return _padded(self._terms, columns)

    def value(self, solution: Any) -> Floats:
        """Its values in a ``Result``, a ``Solution``, a mapping from column names to values, or a point.

        Columns are matched by name, so the solution may be that of another model, such as the previous window of a
        rolling horizon. If it lacks a column that is needed, ``InputError`` is raised. A point is read by position.
        """
        terms = self._terms.copy()
        terms.eliminate_zeros()
        columns, places = np.unique(terms.indices, return_inverse=True)
        needed = sparse.csr_array((terms.data, places, terms.indptr), shape=(terms.shape[0], len(columns)))
        return (needed @ column_values(solution, columns, self.owner)).reshape(self.shape) + self.constant

    def table(self, solution: Any) -> "pd.Series | pd.DataFrame":
        """``value`` as a pandas table with its labels: a series for one axis, else with the last axis as columns."""
        import pandas as pd  # it is slow to import

        values = self.value(solution)
        indexes = [pd.Index(list(axis.labels), tupleize_cols=False) for axis in self.axes]
        if len(indexes) < 2:
            return pd.Series(np.ravel(values), *indexes)
        rows = indexes[0] if len(indexes) == 2 else pd.MultiIndex.from_product(indexes[:-1])
        return pd.DataFrame(values.reshape(len(rows), self.shape[-1]), rows, indexes[-1])

    def sum(self, axis: int | tuple[int, ...] | None = None) -> "Linear":
        kept = self.constant.sum(axis, keepdims=True)
        targets = np.broadcast_to(np.arange(kept.size).reshape(kept.shape), self.shape).ravel()
        adder = sparse.csr_array(
            (np.ones(len(targets)), (targets, self._places.ravel())), (kept.size, len(targets))
        )
        summed = range(kept.ndim) if axis is None else np.ravel(axis) % max(kept.ndim, 1)
        axes = tuple(each for at, each in enumerate(self.axes) if at not in summed)
        return Linear(self.owner, adder @ self._terms, self.constant.sum(axis), axes)

    def previous(self, first: Any = 0.0) -> "Linear":
        """Each entry's predecessor along the last axis, such as last period's stock; the first gets ``first``."""
        later = np.arange(self.shape[-1]) > 0
        shifted = self._take(np.roll(self._places, 1, axis=-1), self.axes)
        return shifted * later + _numbers(first)[..., np.newaxis] * ~later

    def gathered(self, axis: int | tuple[int, ...] | None) -> "Linear":
        """With these axes, or all, moved to the end as one."""
        try:
            moved = np.arange(len(self.shape))[slice(None) if axis is None else np.ravel(axis)].tolist()
            kept = [at for at in range(len(self.shape)) if at not in moved]
            places = self._places.transpose(*kept, *moved) if self.shape else self._places
        except (IndexError, ValueError):
            raise InputError(f"an array of shape {self.shape} has no axis {axis!r}") from None
        last = self.axes[moved[0]] if len(moved) == 1 else Axis.of(math.prod(self.shape[at] for at in moved))
        axes = (*(self.axes[at] for at in kept), last)
        return self._take(places.reshape(tuple(map(len, axes))), axes)

    def __getitem__(self, key: Any) -> "Linear":
        key = numpy_key(self.axes, key)
        places = self._places[key]
        return self._take(places, axes_after(self.axes, key, places.shape))

    def __add__(self, other: Any) -> "Linear":
        if isinstance(other, Quadratic):
            return NotImplemented
        if not isinstance(other, Linear):
            expanded = self._broadcast(added := _numbers(other))
            return Linear(self.owner, expanded._terms, self.constant + added, expanded.axes)
        if other.owner is not self.owner:
            raise InputError("these variables belong to different builders")
        left, right = self._broadcast(other.constant), other._broadcast(self.constant)
        columns = max(left._terms.shape[1], right._terms.shape[1])
        terms, axes = left.terms(columns) + right.terms(columns), broadcast(left.shape, self.axes, other.axes)
        return Linear(self.owner, terms, left.constant + right.constant, axes)

    @overload
    def __mul__(self, other: "Linear") -> "Quadratic": ...
    @overload
    def __mul__(self, other: ArrayLike) -> "Linear": ...
    def __mul__(self, other: Any) -> "Linear | Quadratic":
        if isinstance(other, Linear):
            return _product(self, other)
        expanded = self._broadcast(factors := _numbers(other))
        scales = np.broadcast_to(factors, expanded.shape).reshape(-1, 1)
        terms = expanded._terms.multiply(scales).tocsr()
        return Linear(self.owner, terms, expanded.constant * factors, expanded.axes)

    def __rmatmul__(self, other: Any) -> "Linear":
        """A dense or sparse matrix, or a vector, times the first axis."""
        matrix = other if sparse.issparse(other) else _numbers(other)
        if matrix.ndim not in (1, 2) or len(self.shape) not in (1, 2) or matrix.shape[-1] != self.shape[0]:
            raise InputError(f"the shapes {matrix.shape} and {self.shape} do not fit a matrix product")
        rows = sparse.csr_array(matrix.reshape((-1, self.shape[0])))
        expanded = sparse.kron(rows, sparse.eye_array(int(np.prod(self.shape[1:]))), format="csr")
        axes = (*counted(matrix.shape[:-1]), *self.axes[1:])
        return Linear(self.owner, expanded @ self._terms, matrix @ self.constant, axes)

    def __pow__(self, exponent: int) -> "Quadratic":
        if exponent != 2:
            raise InputError(f"the only power of variables that is supported is 2, not {exponent!r}")
        return self * self

    def __matmul__(self, other: Any) -> Any:
        if isinstance(other, Linear):
            if len(other.shape) != 1 or self.shape[-1:] != other.shape:
                raise InputError(
                    f"the shapes {self.shape} and {other.shape} do not fit a product with a vector"
                )
            return (self * other).sum(-1)
        return self.T.__rmatmul__((other if sparse.issparse(other) else _numbers(other)).T).T

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Linear":
        return self * -1

    def __sub__(self, other: Any) -> "Linear":
        return self + -(other if isinstance(other, Linear | Quadratic) else _numbers(other))

    def __rsub__(self, other: Any) -> "Linear":
        return -self + other

    def __truediv__(self, other: Any) -> "Linear":
        return self * (1 / _numbers(other))

    def __le__(self, other: Any) -> "LinearConstraints":
        return LinearConstraints(self - other, -np.inf, 0.0)

    def __ge__(self, other: Any) -> "LinearConstraints":
        return LinearConstraints(self - other, 0.0, np.inf)

    def __eq__(self, other: Any) -> "LinearConstraints":  # type: ignore[override]
        return LinearConstraints(self - other, 0.0, 0.0)

    def __repr__(self) -> str:
        return f"<linear expressions of shape {self.shape}>"

    @property
    def _places(self) -> Indices:
        """For each entry, its row in the matrix of coefficients."""
        return np.arange(self.constant.size).reshape(self.shape)

    def _take(self, places: Indices, axes: Axes) -> "Linear":
        return Linear(self.owner, self._terms[np.ravel(places)], self.constant.ravel()[places], axes)

    def _broadcast(self, other: Floats) -> "Linear":
        try:
            shape = np.broadcast_shapes(self.shape, other.shape)
        except ValueError:
            raise InputError(f"the shapes {self.shape} and {other.shape} do not broadcast together") from None
        if shape == self.shape:
            return self
        return self._take(np.broadcast_to(self._places, shape), broadcast(shape, self.axes))


class Quadratic:
    """An array of quadratic expressions, for an objective. It takes ``+``, ``-``, factors, ``sum`` and indexing.

    Each entry is one of ``linear``, and a weighted sum of products. Product k multiplies row k of the two ``factors``,
    and ``weights`` is an expression whose columns are the products.
    """

    __array_ufunc__ = None
    __hash__ = None  # type: ignore[assignment]

    def __init__(self, linear: Linear, weights: Linear, factors: Sequence[sparse.csr_array]) -> None:
        self.linear, self._factors = linear, factors
        terms = weights._broadcast(linear.constant)._terms
        self._weights = Linear(linear.owner, terms, np.zeros(linear.shape), linear.axes)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.linear.shape

    def matrix(self, columns: int) -> sparse.csr_array:
        """The Q of the sum of its entries."""
        left, right = (_padded(each, columns) for each in self._factors)
        half = left.T @ sparse.diags_array(self._weights.terms(left.shape[0]).sum(axis=0)) @ right
        return sparse.csr_array(half + half.T)

    def value(self, solution: Any) -> Floats:
        """As ``Linear.value``."""
        owner, count = self.linear.owner, self._factors[0].shape[0]
        left, right = (Linear(owner, each, np.zeros(count)).value(solution) for each in self._factors)
        return self.linear.value(solution) + (self._weights.terms(count) @ (left * right)).reshape(self.shape)

    def sum(self, axis: int | tuple[int, ...] | None = None) -> "Quadratic":
        return self._mapped(lambda part: part.sum(axis))

    def __getitem__(self, key: Any) -> "Quadratic":
        return self._mapped(lambda part: part[key])

    def __add__(self, other: Any) -> "Quadratic":
        if not isinstance(other, Quadratic):
            return Quadratic(self.linear + other, self._weights, self._factors)
        linear, theirs = self.linear + other.linear, other._weights
        earlier = sparse.csr_array((theirs.constant.size, self._factors[0].shape[0]))
        shifted = Linear(linear.owner, sparse.hstack([earlier, theirs._terms], format="csr"), theirs.constant)
        factors = [
            sparse.vstack([_padded(each, len(linear.owner)) for each in pair], format="csr")
            for pair in zip(self._factors, other._factors, strict=True)
        ]
        return Quadratic(linear, self._weights + shifted, factors)

    def __mul__(self, other: Any) -> "Quadratic":
        return self._mapped(lambda part: part * _numbers(other))

    def __matmul__(self, other: Any) -> "Quadratic":
        return self._mapped(lambda part: part @ (other if sparse.issparse(other) else _numbers(other)))

    def __rmatmul__(self, other: Any) -> "Quadratic":
        return self._mapped(lambda part: part.__rmatmul__(other))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Quadratic":
        return self * -1

    def __sub__(self, other: Any) -> "Quadratic":
        return -(-self + other)

    def __rsub__(self, other: Any) -> "Quadratic":
        return -self + other

    def __truediv__(self, other: Any) -> "Quadratic":
        return self * (1 / _numbers(other))

    def __pow__(self, exponent: int) -> NoReturn:
        raise InputError(_NOT_QUADRATIC)

    def __le__(self, other: Any) -> NoReturn:
        raise InputError(_QUADRATIC_ROWS)

    __ge__ = __eq__ = __le__

    def __repr__(self) -> str:
        return f"<quadratic expressions of shape {self.shape}>"

    def _mapped(self, operation: Callable[[Linear], Linear]) -> "Quadratic":
        return Quadratic(operation(self.linear), operation(self._weights), self._factors)


def _product(left: Linear, right: Linear) -> Quadratic:
    linear = left * right.constant + (right - right.constant) * left.constant
    weights = Linear(left.owner, sparse.eye_array(linear.constant.size, format="csr"), np.zeros(linear.shape))
    return Quadratic(linear, weights, [each._broadcast(linear.constant)._terms for each in (left, right)])


def _padded(terms: sparse.csr_array, columns: int) -> sparse.csr_array:
    return sparse.csr_array((terms.data, terms.indices, terms.indptr), shape=(terms.shape[0], columns))


@dataclass(frozen=True)
class _ByLabel:
    array: Linear

    def __getitem__(self, key: Any) -> Linear:
        """One axis at a time, from the last, so that lists select every combination and not pairs."""
        selected = self.array
        for at, item in reversed(list(enumerate(label_key(self.array.axes, key)))):
            if not isinstance(item, slice) or item != slice(None):
                selected = selected[(*[slice(None)] * at, item)]
        return selected


@dataclass(frozen=True, eq=False)
class LinearConstraints:
    """A comparison of expressions: ``lower <= expression <= upper`` for each entry."""

    expression: Linear
    lower: float
    upper: float

    def __post_init__(self) -> None:
        if isinstance(self.expression, Quadratic):
            raise InputError(_QUADRATIC_ROWS)

    def __bool__(self) -> NoReturn:
        raise InputError("a constraint is neither true nor false; write a <= x <= b as two")


def stacked(first: Linear, operands: Sequence[Any]) -> Linear:
    """Expressions and numbers, broadcast together, along a new last axis. ``first`` is one of the expressions."""
    zero = Linear(first.owner, sparse.csr_array((1, 0)), np.zeros(()))
    expressions = [zero + each for each in operands]
    frame = sum(expressions, zero)  # only for its shape and its labels
    parts = [each._broadcast(frame.constant) for each in expressions]
    terms = sparse.vstack([each.terms(len(first.owner)) for each in parts], format="csr")
    constant = np.stack([each.constant for each in parts])
    return Linear(first.owner, terms, constant, (Axis.of(len(parts)), *frame.axes)).gathered(0)


def _numbers(values: Any) -> Floats:
    if isinstance(values, Linear | Quadratic):
        raise InputError(_NOT_QUADRATIC)
    return as_numbers("a coefficient", values)
