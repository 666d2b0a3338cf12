"""Builds a model in Python, from named blocks of columns and rows."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.builder_objectives import BuilderObjectives
from mipheur.core.errors import InputError
from mipheur.core.labels import Axes, Axis, counted
from mipheur.core.linear import Linear, LinearConstraints, Quadratic, stacked
from mipheur.core.model import Model, Sense
from mipheur.core.picks import PICK
from mipheur.core.special_constraints import Indicator, Sos
from mipheur.core.validation import as_finite, as_numbers

Along = int | tuple[int, ...] | None


class ModelBuilder:
    """Builds a ``Model`` from named blocks of variables, which index, broadcast and add up as numpy's arrays do.

    A block's entries are named after the block and their place in it. Columns go by labels: ``make_chairs_3``. Rows
    and sets go by positions, ``cover_0_3``, or with ``label_rows`` by the labels of their columns: ``cover_chairs_3``.
    """

    def __init__(self, name: str = "", *, label_rows: bool = False) -> None:
        self._name = name
        self._label_rows = label_rows
        self._columns: dict[str, list[Any]] = defaultdict(list)  # bounds and flags, by Model's argument
        self._column_names: list[str] = []  # shared with the expressions, which find their values by name
        self._rows: dict[str, LinearConstraints] = {}
        self._sets: dict[str, list[Sos]] = {}
        self._indicators: list[Indicator] = []
        self._blocks: set[str] = set()
        self._penalties: dict[str, Floats] = {}
        self._objectives = BuilderObjectives()

    def variables(
        self,
        name: str,
        *axes: int | Iterable[object],
        lower: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        integer: ArrayLike = False,
        semi: ArrayLike = False,
    ) -> Linear:
        """A block of columns. An axis is a length, or the labels to name its entries by.

        A column that is ``semi`` is semi-continuous: 0, or within its bounds.
        """
        if name in self._blocks:
            raise InputError(f"there are already variables called {name!r}")
        labels = tuple(map(Axis.of, axes))
        shape, first = tuple(map(len, labels)), len(self._column_names)
        fields = {"lower": lower, "upper": upper, "integer": integer, "semi": semi}
        try:
            spread = {
                field: np.broadcast_to(as_numbers(field, values), shape) for field, values in fields.items()
            }
        except ValueError:
            raise InputError(
                f"the bounds and integer flags of {name!r} must be numbers that fit its shape {shape}"
            ) from None
        for field, values in spread.items():
            self._columns[field] += values.ravel().tolist()
        self._column_names += _names(name, labels)
        self._blocks.add(name)
        count = int(np.prod(shape))
        terms = sparse.csr_array(
            (np.ones(count), first + np.arange(count), np.arange(count + 1)), (count, first + count)
        )
        return Linear(self._column_names, terms, np.zeros(shape), labels)

    def binaries(self, name: str, *axes: int | Iterable[object]) -> Linear:
        """A block of columns that are 0 or 1."""
        return self.variables(name, *axes, upper=1, integer=True)

    def require(
        self,
        name: str,
        rows: LinearConstraints,
        *,
        when: Linear | None = None,
        penalty: ArrayLike | None = None,
    ) -> None:
        """A block of rows, from comparing expressions with ``<=``, ``>=`` or ``==``.

        ``when`` makes them indicator constraints: with ``when=z`` a row holds only where its binary ``z`` is 1, and
        with ``when=1 - z`` only where it is 0.

        ``penalty`` makes them soft: it is the price of missing a row by one unit, for all or for each.
        """
        if not isinstance(rows, LinearConstraints) or not self._owns(rows.expression):
            raise InputError(f"{name!r} must compare variables of this builder with <=, >= or ==")
        if name in self._rows:
            raise InputError(f"there are already rows called {name!r}")
        prices = None if penalty is None else _prices(name, penalty, rows.expression.shape)
        if when is not None:
            self._indicators += self._indicators_for(name, rows, when)
        if prices is not None:
            self._penalties[name] = prices
        self._rows[name] = rows

    def sos(self, name: str, members: Linear, kind: int = 1) -> None:
        """SOS constraints along the last axis: at most one nonzero (``kind`` 1), or two neighbours (``kind`` 2)."""
        if name in self._sets:
            raise InputError(f"there are already sets called {name!r}")
        if kind not in (1, 2):
            raise InputError(f"the sets {name!r} must be of kind 1 or 2, not {kind!r}")
        error_message = f"the members of {name!r} must be an array of this builder's variables, each as it is"
        columns, negated = self._single_columns(members, error_message)
        if negated.any() or not members.shape:
            raise InputError(error_message)
        names = self._row_names(name, members.axes[:-1])
        lists = columns.reshape(len(names), members.shape[-1]).tolist()
        self._sets[name] = [Sos(kind, tuple(each), label) for each, label in zip(lists, names, strict=True)]

    def piecewise(self, name: str, x: Linear, breakpoints: ArrayLike, values: ArrayLike) -> Linear:
        """A piecewise-linear function of each entry of ``x``. Each entry is kept within its breakpoints.

        The points lie along the last axis of ``breakpoints`` and ``values``; other axes broadcast to those of ``x``.
        A breakpoint that is given twice makes a jump, at which any value between the two is allowed.
        """
        if not self._owns(x):
            raise InputError(f"the argument of {name!r} must be an expression in this builder's variables")
        xs = as_finite("breakpoints", as_numbers("breakpoints", breakpoints))
        ys = as_finite("values", as_numbers("values", values))
        if not xs.ndim or xs.shape[-1:] != ys.shape[-1:] or xs.shape[-1] < 2:
            raise InputError(f"{name!r} needs two or more breakpoints, and a value for each")
        shape = (*x.shape, xs.shape[-1])
        try:
            xs, ys = np.broadcast_to(xs, shape), np.broadcast_to(ys, shape)
        except ValueError:
            raise InputError(f"the breakpoints and values of {name!r} must fit the shape {shape}") from None
        if (np.diff(xs) < 0).any():
            raise InputError(f"the breakpoints of {name!r} must be in rising order")
        convexity, argument = f"{name}_convexity", f"{name}_argument"
        if name in self._sets or convexity in self._rows or argument in self._rows:
            raise InputError(f"there are already sets or rows named after {name!r}")
        weights = self.variables(name, *shape, upper=1)
        weights.axes = (*x.axes, weights.axes[-1])
        self.sos(name, weights, 2)
        self.require(convexity, weights.sum(-1) == 1)
        self.require(argument, (weights * xs).sum(-1) == x)
        return (weights * ys).sum(-1)

    def abs(self, name: str, x: Linear) -> Linear:
        """A block of columns that equal the absolute value of each entry of ``x``."""
        if not self._owns(x):
            raise InputError(f"the argument of {name!r} must be an expression in this builder's variables")
        return self._extreme(name, 1.0, stacked(x, [x, -x]), lower=0.0)

    def max(self, name: str, *operands: Linear | ArrayLike, axis: Along = None) -> Linear:
        """A block of columns that equal a maximum, whichever way the objective pushes them.

        Of one array it is taken along ``axis``, or over all entries. Several arrays or numbers are compared entry by
        entry. Each candidate costs a binary and an indicator.
        """
        return self._extreme(name, 1.0, self._candidates(name, operands, axis))

    def min(self, name: str, *operands: Linear | ArrayLike, axis: Along = None) -> Linear:
        """As ``max``, for a minimum."""
        return self._extreme(name, -1.0, self._candidates(name, operands, axis))

    def and_(self, name: str, *operands: Linear, axis: Along = None) -> Linear:
        """A block of binaries that are 1 where all operands are. Those are ``z`` or ``1 - z``, given as to ``max``."""
        result, each = self._logical(name, operands, axis)
        self.require(f"{name}_each", result[..., np.newaxis] <= each)
        self.require(f"{name}_all", result >= each.sum(-1) - (each.shape[-1] - 1))
        return result

    def or_(self, name: str, *operands: Linear, axis: Along = None) -> Linear:
        """As ``and_``, with a 1 where any operand is 1."""
        result, each = self._logical(name, operands, axis)
        self.require(f"{name}_each", result[..., np.newaxis] >= each)
        self.require(f"{name}_all", result <= each.sum(-1))
        return result

    def minimize(self, expression: Linear | Quadratic, **settings: Any) -> None:
        """Set the objective, in place of any earlier one. It may hold products, as in ``x @ risk @ x``.

        With any of ``Objective``'s ``name``, ``priority``, ``weight``, ``abs_tol`` and ``rel_tol``, it is added as one
        of several instead, and replaces only one of the same name.
        """
        self._set_objective("min", expression, settings)

    def maximize(self, expression: Linear | Quadratic, **settings: Any) -> None:
        """As ``minimize``. The two can be mixed, and the model has the sense of the highest priority."""
        self._set_objective("max", expression, settings)

    def build(self) -> Model:
        """The model so far. More can be added afterwards, and built again."""
        columns, blocks = len(self._column_names), self._rows.values()
        penalties = [
            self._penalties.get(name, np.full(rows.expression.constant.size, np.inf))
            for name, rows in self._rows.items()
        ]
        return Model(
            **self._objectives.arguments(columns),
            matrix=sparse.vstack([rows.expression.terms(columns) for rows in blocks]) if blocks else None,
            row_lower=np.concatenate([[], *(_limits(rows, rows.lower) for rows in blocks)]),
            row_upper=np.concatenate([[], *(_limits(rows, rows.upper) for rows in blocks)]),
            row_names=[
                row
                for name, rows in self._rows.items()
                for row in self._row_names(name, rows.expression.axes)
            ],
            column_names=self._column_names or None,
            row_penalty=np.concatenate(penalties) if self._penalties else None,
            name=self._name,
            sos=itertools.chain.from_iterable(self._sets.values()),
            indicators=self._indicators,
            **dict[str, Any](self._columns),
        )

    def _owns(self, expression: object) -> bool:
        return isinstance(expression, Linear) and expression.owner is self._column_names

    def _row_names(self, block: str, axes: Axes) -> list[str]:
        return _names(
            block, [each.for_names() for each in axes] if self._label_rows else counted(map(len, axes))
        )

    def _candidates(self, name: str, operands: Sequence[Any], axis: Along) -> Linear:
        """What a function is taken over, along the last axis."""
        if len(operands) == 1 and isinstance(operands[0], list | tuple):
            operands = operands[0]
        if any(isinstance(each, Quadratic) for each in operands):
            raise InputError(
                f"the operands of {name!r} must be linear: quadratic constraints are not supported"
            )
        expressions = [each for each in operands if isinstance(each, Linear)]
        if not expressions or not all(map(self._owns, expressions)):
            raise InputError(f"the operands of {name!r} must be expressions in this builder's variables")
        if len(operands) > 1 and axis is not None:
            raise InputError(f"{name!r} takes either several operands, or one and an axis")
        return stacked(expressions[0], operands) if len(operands) > 1 else expressions[0].gathered(axis)

    def _extreme(self, name: str, sign: float, candidates: Linear, lower: float = -np.inf) -> Linear:
        """The maximum along the last axis, or with the sign -1 the minimum. ``picks`` explains the rows."""
        if not candidates.shape[-1]:
            raise InputError(f"{name!r} has no operands")
        as_finite(f"an operand of {name!r}", candidates.constant.ravel())
        self._refuse_taken(name, "bound", "reached", "choice")
        axes = [each.for_names() for each in candidates.axes]
        result = self.variables(name, *axes[:-1], lower=lower)
        picks = self.binaries(name + PICK, *axes)
        excess = sign * (result[..., np.newaxis] - candidates)
        self.require(f"{name}_bound", excess >= 0)
        self.require(f"{name}_reached", excess <= 0, when=picks)
        self.require(f"{name}_choice", picks.sum(-1) == 1)
        return result

    def _logical(self, name: str, operands: Sequence[Linear], axis: Along) -> tuple[Linear, Linear]:
        """The binaries for the result, and the operands along one more axis."""
        each = self._candidates(name, operands, axis)
        self._literals(each, f"the operands of {name!r} must be z or 1 - z, for binaries z of this builder")
        self._refuse_taken(name, "each", "all")
        return self.binaries(name, *(axis.for_names() for axis in each.axes[:-1])), each

    def _refuse_taken(self, name: str, *suffixes: str) -> None:
        if any(f"{name}_{suffix}" in self._rows for suffix in suffixes):
            raise InputError(f"there are already rows named after {name!r}")

    def _literals(self, expression: Linear, error_message: str) -> tuple[Indices, Mask]:
        """``_single_columns``, which must be binary."""
        columns, negated = self._single_columns(expression, error_message)
        lower, upper, integer = (self._columns[field] for field in ("lower", "upper", "integer"))
        if not all(integer[j] and lower[j] > -1 and upper[j] < 2 for j in columns.flat):
            raise InputError(error_message)
        return columns, negated

    def _indicators_for(self, name: str, rows: LinearConstraints, when: Linear) -> list[Indicator]:
        error_message = f"the condition of {name!r} must be z or 1 - z, for binaries z of this builder"
        columns, negated = self._literals(when, error_message)
        shape = rows.expression.shape
        try:
            switches, values = (
                np.broadcast_to(each, shape).ravel().tolist() for each in (columns, 1 - negated)
            )
        except ValueError:
            raise InputError(
                f"the condition of {name!r} has the shape {when.shape}, but its rows have {shape}"
            ) from None
        first = sum(block.expression.constant.size for block in self._rows.values())
        return list(map(Indicator, itertools.count(first), switches, values))

    def _single_columns(self, expression: Linear, error_message: str) -> tuple[Indices, Mask]:
        """For an array whose entries are each ``x`` or ``1 - x``: each one's column, and whether it is ``1 - x``."""
        if not self._owns(expression):
            raise InputError(error_message)
        terms = expression.terms(len(self._column_names)).copy()
        terms.eliminate_zeros()
        constant = expression.constant.ravel()
        is_single = (np.diff(terms.indptr) == 1).all() and np.isin(constant, (0, 1)).all()
        if not is_single or (terms.data != 1 - 2 * constant).any():
            raise InputError(error_message)
        return terms.indices.reshape(expression.shape), expression.constant == 1

    def _set_objective(self, sense: Sense, expression: Linear | Quadratic, settings: dict[str, Any]) -> None:
        linear = expression.linear if isinstance(expression, Quadratic) else expression
        if not self._owns(linear) or linear.constant.size != 1:
            raise InputError(
                "the objective must be one expression in this builder's variables; is .sum() missing?"
            )
        self._objectives.add(sense, expression, settings)


def _names(block: str, axes: Iterable[Axis]) -> list[str]:
    return ["_".join(map(str, (block, *place))) for place in itertools.product(*axes)]


def _prices(name: str, penalty: ArrayLike, shape: tuple[int, ...]) -> Floats:
    prices = as_numbers(f"the penalty of {name!r}", penalty)
    if not (prices >= 0).all():
        raise InputError(f"the penalty of {name!r} must be at least 0, not {prices.min():g}")
    try:
        return np.broadcast_to(prices, shape).ravel()
    except ValueError:
        raise InputError(
            f"the penalty of {name!r} has the shape {prices.shape}, but its rows have {shape}"
        ) from None


def _limits(rows: LinearConstraints, limit: float) -> Any:
    """One side's limit for each row, with the expression's constant moved over."""
    constant = rows.expression.constant.ravel()
    return np.full(len(constant), limit) if np.isinf(limit) else limit - constant
