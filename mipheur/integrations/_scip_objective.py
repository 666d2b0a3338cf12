"""A quadratic objective in a live SCIP model. SCIP's own objective is linear, so a free variable stands for it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from mipheur.core.arrays import Floats
from mipheur.core.errors import InputError
from mipheur.core.model import Model, in_products
from mipheur.core.pieces import in_sets
from mipheur.core.quadratic import Products
from mipheur.integrations._common import unsupported


class Epigraph(NamedTuple):
    """At its best, the variable of ``column`` equals the objective of ``function``."""

    column: int
    function: Model

    @classmethod
    def of(cls, scip: Any, constraints: Sequence[Any], variables: Sequence[Any], model: Model) -> "Epigraph":
        """From the nonlinear constraints. There may be one, which only holds that variable back."""
        constraint = constraints[0]
        if len(constraints) > 1 or not scip.checkQuadraticNonlinear(constraint):
            raise _refusal(constraint)
        body = _body(scip, constraint, variables)
        falls = model.cost * (1 if model.sense == "min" else -1)  # positive where the objective pushes down
        is_free = np.isinf(model.lower) & np.isinf(model.upper) & ~(model.integer | in_sets(model))
        is_free[model.matrix.indices] = False
        for column in np.flatnonzero(is_free & ~in_products(body) & (body.cost * falls != 0)).tolist():
            weight = body.cost[column]
            side, other = (scip.getLhs(constraint), scip.getRhs(constraint))[
                :: 1 if weight * falls[column] > 0 else -1
            ]
            if abs(side) < scip.infinity() and (other == side or abs(other) >= scip.infinity()):
                cost = np.where(np.arange(len(variables)) == column, 0.0, -body.cost / weight)
                quadratic = None if body.quadratic is None else body.quadratic / -weight
                found = cls(column, Model(cost, offset=side / weight, quadratic=quadratic))
                if found._agrees_with(scip, variables[column].name, np.sign(falls[column])):
                    return found
        raise _refusal(constraint)

    def substituted(self, model: Model) -> Model:
        """The variable's column stays, fixed at 0, so that the others keep their places."""
        function, weight = self.function, model.cost[self.column]
        cost, lower, upper = (
            np.where(np.arange(model.num_columns) == self.column, 0.0, each)
            for each in (model.cost + weight * function.cost, model.lower, model.upper)
        )
        quadratic = None if function.quadratic is None else weight * function.quadratic
        offset = model.offset + weight * function.offset
        return model.replace(cost=cost, offset=offset, quadratic=quadratic, lower=lower, upper=upper)

    def with_value(self, x: Floats, value: float | None = None) -> Floats:
        """The point with the variable at that value, or else at its best."""
        point = x.copy()
        point[self.column] = self.function.objective(x) if value is None else value
        return point

    def _agrees_with(self, scip: Any, name: str, outwards: float) -> bool:
        """PySCIPOpt does not show a constant inside the expression, so a copy with only that constraint is probed."""
        base = next(each for each in type(scip).__mro__ if each.__module__ == "pyscipopt.scip")
        copy = base(sourceModel=scip, origcopy=True)
        copy.hideOutput()
        for each in copy.getConss():
            if not each.isNonlinear():
                copy.delCons(each)
        for each in copy.getVars():
            copy.chgVarLb(each, min(each.getLbOriginal(), 0.0))
            copy.chgVarUb(each, max(each.getUbOriginal(), 0.0))
        stand_in = next(each for each in copy.getVars() if each.name == name and each.getObj())

        def accepts(margin: float) -> bool:
            solution = copy.createOrigSol()
            copy.setSolVal(solution, stand_in, self.function.offset + margin)
            return bool(copy.checkSol(solution, printreason=False, original=True))

        return accepts(0.0) and not accepts(-outwards * 1e-3 * (1 + abs(self.function.offset)))


def _body(scip: Any, constraint: Any, variables: Sequence[Any]) -> Model:
    places = {variable.ptr(): at for at, variable in enumerate(variables)}
    products, squares, linear = scip.getTermsQuadratic(constraint)
    products += [(variable, variable, weight) for variable, weight, _ in squares]
    cost = np.zeros(len(variables))
    for variable, *_, weight in (*linear, *squares):
        cost[places[variable.ptr()]] += weight
    first, second = (np.array([places[term[at].ptr()] for term in products], np.int64) for at in (0, 1))
    weights = np.array([weight for _, _, weight in products])
    return Model(cost, quadratic=Products(first, second, weights).matrix(len(cost)))


def _refusal(constraint: Any) -> InputError:
    return unsupported(f"quadratic and other nonlinear constraints, such as {constraint.name},")
