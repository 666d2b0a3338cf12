"""A model in a SCIP object, and points on their way in and out."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pyscipopt
from scipy import sparse

from mipheur.core.arrays import Floats
from mipheur.core.model import Model
from mipheur.core.pieces import has_threshold, hull
from mipheur.core.quadratic import Products
from mipheur.core.validation import INFINITE
from mipheur.numerics.bounds import Box, propagated_box
from mipheur.numerics.convexity import square_root


class LoadedModel:
    """``variables`` has one for each column. Special constraints and a quadratic objective need more besides."""

    def __init__(self, scip: pyscipopt.Model, model: Model) -> None:
        self._scip = scip
        # Each slack, with the value that it needs at a point. SCIP drops a solution that lacks those.
        self._slacks: list[tuple[Any, Callable[[Floats], float]]] = []
        self._add_linear(hull(model))
        for kind, members, _ in model.sos:
            add = scip.addConsSOS1 if kind == 1 else scip.addConsSOS2
            add([self.variables[j] for j in members], list(range(len(members))))
        for row, switch, value in model.indicators:
            for sign, side in ((1, model.row_upper[row]), (-1, -model.row_lower[row])):
                if side < math.inf:
                    self._add_indicator(model, row, sign, max(side, -1e19), switch, value)
        for column in np.flatnonzero(has_threshold(model)).tolist():
            self._add_threshold(model, column)
        if model.quadratic is not None:
            self._add_epigraph(model.quadratic, hull(model))

    def solution(self, x: Floats, finder: pyscipopt.Heur | None = None) -> Any:
        solution = self._scip.createOrigSol(finder)
        for j in np.flatnonzero(x):
            self._scip.setSolVal(solution, self.variables[j], x[j])
        for slack, value_at in self._slacks:
            self._scip.setSolVal(solution, slack, value_at(x))
        return solution

    def best_point(self) -> Floats:
        best = self._scip.getBestSol()
        return np.array([self._scip.getSolVal(best, variable) for variable in self.variables])

    def _add_linear(self, model: Model) -> None:
        def finite(limits: Floats) -> list[float]:
            return np.clip(limits, -INFINITE, INFINITE).tolist()

        scip = self._scip
        columns = zip(
            model.integer.tolist(), finite(model.lower), finite(model.upper), model.cost.tolist(), strict=True
        )
        self.variables = variables = [
            scip.addVar(vtype="I" if integer else "C", lb=lower, ub=upper, obj=cost)
            for integer, lower, upper, cost in columns
        ]
        scip.addObjoffset(model.offset)
        starts, indices, values = (
            a.tolist() for a in (model.matrix.indptr, model.matrix.indices, model.matrix.data)
        )
        empty, add = pyscipopt.Expr(), scip.addCoefLinear
        for i, (lower, upper) in enumerate(
            zip(finite(model.row_lower), finite(model.row_upper), strict=True)
        ):
            row = scip.addCons(pyscipopt.scip.ExprCons(empty, lower, upper))
            for entry in range(starts[i], starts[i + 1]):
                add(row, variables[indices[entry]], values[entry])

    def _add_epigraph(self, quadratic: sparse.csr_array, model: Model) -> None:
        """SCIP's objective is linear, so it gets a variable that is at least the quadratic part.

        Even in a convex sum, SCIP finds no bound for a product of free columns, and is slow on continuous ones. It
        then gets a sum of squares.
        """
        variables, term, products = self.variables, pyscipopt.scip.Term, Products.of(quadratic)
        mixed = products.where(products.first != products.second)
        box = propagated_box(model, math.inf) or Box(model.lower, model.upper)
        is_open = np.isinf(box.upper - box.lower)
        is_weak = (
            is_open[mixed.first]
            | is_open[mixed.second]
            | ~(model.integer[mixed.first] | model.integer[mixed.second])
        )
        if is_weak.any() and (root := square_root(quadratic)) is not None:
            terms = {term(each, each): 0.5 for each in map(self._add_sum, root.toarray())}
        else:
            entries = zip(*(each.tolist() for each in products), strict=True)
            terms = {term(variables[i], variables[j]): weight for i, j, weight in entries}
        above = self._scip.addVar(lb=None, obj=1.0)
        self._scip.addCons(pyscipopt.Expr(terms | {term(above): -1.0}) <= 0)
        self._slacks.append((above, lambda x: float(x @ (quadratic @ x)) / 2))

    def _add_sum(self, weights: Floats) -> Any:
        """A variable that equals this sum of the columns."""
        total = self._scip.addVar(lb=None)
        terms = (weights.item(j) * self.variables[j] for j in np.flatnonzero(weights))
        self._scip.addCons(pyscipopt.quicksum(terms) == total)
        self._scip.markDoNotAggrVar(total)
        self._scip.markDoNotMultaggrVar(total)
        self._slacks.append((total, lambda x: float(weights @ x)))
        return total

    def _add_indicator(self, model: Model, row: int, sign: int, side: float, switch: int, value: int) -> None:
        """``sign`` times the row is at most ``side``, where the switch has the value."""
        entries = slice(model.matrix.indptr[row], model.matrix.indptr[row + 1])
        columns, values = model.matrix.indices[entries], sign * model.matrix.data[entries]
        total = pyscipopt.quicksum(
            a * self.variables[j] for a, j in zip(values.tolist(), columns, strict=True)
        )
        constraint = self._scip.addConsIndicator(total <= side, self.variables[switch], activeone=bool(value))

        def excess(x: Floats) -> float:
            return 0.0 if round(x[switch]) == value else max(float(values @ x[columns]) - side, 0.0)

        self._slacks.append((self._scip.getSlackVarIndicator(constraint), excess))

    def _add_threshold(self, model: Model, column: int) -> None:
        """Only one of the two may be nonzero: the column, or its shortfall from the threshold."""
        sign, threshold = (1, model.lower[column]) if model.lower[column] > 0 else (-1, -model.upper[column])
        shortfall = self._scip.addVar(ub=threshold)
        self._scip.addCons(sign * self.variables[column] + shortfall >= threshold)
        self._scip.addConsSOS1([self.variables[column], shortfall])
        self._slacks.append((shortfall, lambda x: threshold if sign * x[column] < threshold / 2 else 0.0))
