"""From a Pyomo model, of ``pyomo.environ`` or ``pyomo.kernel``, to a ``Model``."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr.visitor import identify_variables
from pyomo.repn import generate_standard_repn

from mipheur.core.arrays import Floats
from mipheur.core.errors import InputError
from mipheur.core.model import Model
from mipheur.core.quadratic import Products
from mipheur.integrations._common import filled, matrix_of, ordered_set, unsupported, usable_names
from mipheur.integrations.pyomo.components import ordered_sets, refuse_unknown_components


class Translation(NamedTuple):
    """The model, the variable of each of its columns, and the constraint of each of its rows.

    Two kinds of components have no column or row, though users can ask for their values: the ``fixed`` variables,
    each with its value, and the ``free`` constraints, which have no finite side.
    """

    model: Model
    variables: list[Any]
    constraints: list[Any]
    fixed: list[tuple[Any, float]]
    free: list[Any]


def translate(model: Any) -> Translation:
    """Fixed variables count as constants, except in an SOS constraint, where they keep their place as fixed columns."""
    refuse_unknown_components(model)
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) > 1:
        raise InputError(
            f"several active objectives, such as {objectives[0].name} and {objectives[1].name}, are not supported, "
            "since Pyomo gives them no order; deactivate all but one, or use mipheur.Objective"
        )
    bounded = [
        (row, row.to_bounded_expression(evaluate_bounds=True))
        for row in model.component_data_objects(pyo.Constraint, active=True)
    ]
    # A side may hold fixed variables too. A row of a compiled matrix has no expr, only a body.
    relations = [getattr(row, "expr", body) for row, (_, body, _) in bounded]
    mentioned = _variables_in([*(each.expr for each in objectives), *relations])
    for each in mentioned:
        if each.fixed and each.value is None:
            raise InputError(f"the variable {each.name} is fixed, but has no value")
    free = [row for row, side in bounded if side[0] is None and side[2] is None]
    bounded = [(row, side) for row, side in bounded if side[0] is not None or side[2] is not None]
    constraints, sides = [row for row, _ in bounded], [side for _, side in bounded]
    forms = [_quadratic(objectives[0]) if objectives else _linear(0, model)]
    forms += [_linear(body, row) for row, (_, body, _) in zip(constraints, sides, strict=True)]

    sets = ordered_sets(model)
    used = [each for form in forms for each in form.linear_vars]
    used += [each for pair in forms[0].quadratic_vars for each in pair]
    used += [each for _, members in sets for each, _ in members]
    # A variable whose coefficients are all 0 needs a value too, or its expressions could not be evaluated.
    used += [each for each in mentioned if not each.fixed]
    variables = _distinct(used)
    places = {id(each): at for at, each in enumerate(variables)}
    for each in variables:
        if not (each.fixed or each.is_continuous() or each.is_integer()):
            raise unsupported(f"domains with gaps, such as that of {each.name},")
    matrix = matrix_of(
        (
            zip((places[id(each)] for each in form.linear_vars), form.linear_coefs, strict=True)
            for form in forms
        ),
        len(variables),
    )
    constants = filled((form.constant for form in forms), 0.0)
    if np.isnan(constants).any() or not np.isfinite(matrix.data).all() or math.isinf(constants[0]):
        _refuse_bad_numbers([objectives[0] if objectives else model, *constraints], forms)
    linear = Model(
        matrix[[0]].toarray()[0],
        matrix[1:],
        row_lower=_row_limits((side[0] for side in sides), constants[1:], -math.inf),
        row_upper=_row_limits((side[2] for side in sides), constants[1:], math.inf),
        lower=filled((pyo.value(each) if each.fixed else each.lb for each in variables), -math.inf),
        upper=filled((pyo.value(each) if each.fixed else each.ub for each in variables), math.inf),
        integer=[each.is_integer() and not each.fixed for each in variables],
        sense="max" if objectives and objectives[0].sense == pyo.maximize else "min",
        offset=constants[0],
        quadratic=_products(forms[0], places).matrix(len(variables)),
        column_names=usable_names([each.name for each in variables], len(variables)),
        row_names=usable_names([row.name for row in constraints], len(constraints)),
        name=model.name,
        sos=[
            ordered_set(owner.level, ((places[id(each)], weight) for each, weight in members), owner.name)
            for owner, members in sets
        ],
    )
    fixed = [(each, each.value) for each in mentioned if each.fixed]
    return Translation(linear, variables, constraints, fixed, free)


def _variables_in(expressions: Iterable[Any]) -> list[Any]:
    named: dict[int, Any] = {}  # so that a named expression is walked only once
    return _distinct(
        each
        for expression in expressions
        for each in identify_variables(expression, named_expression_cache=named)
    )


def _distinct(variables: Iterable[Any]) -> list[Any]:
    return list({id(each): each for each in variables}.values())


def _row_limits(sides: Iterable[float | None], constants: Floats, missing: float) -> Floats:
    """The sides less the bodies' constants, which may be infinite. A missing side stays missing."""
    limits = filled(sides, missing)
    return np.subtract(limits, constants, out=limits, where=np.isfinite(limits))


def _refuse_bad_numbers(owners: Sequence[Any], forms: Sequence[Any]) -> None:
    """The first owner is the objective, whose constant must be finite too."""
    for owner, form in zip(owners, forms, strict=True):
        for variable, value in zip(form.linear_vars, form.linear_coefs, strict=True):
            if not math.isfinite(value):
                raise InputError(
                    f"the coefficient of {variable.name} in {owner.name} is {value}; it must be finite"
                )
        if math.isnan(form.constant) or (owner is owners[0] and math.isinf(form.constant)):
            raise InputError(f"the constant terms of {owner.name} add up to {form.constant}")


def _products(form: Any, places: dict[int, int]) -> Products:
    factors = [places[id(each)] for pair in form.quadratic_vars for each in pair]
    first, second = np.array(factors, np.int64).reshape(-1, 2).T
    return Products(first, second, filled(form.quadratic_coefs, 0.0))


def _quadratic(objective: Any) -> Any:
    form = generate_standard_repn(objective.expr)
    if form.nonlinear_expr is not None:
        raise unsupported(f"nonlinear terms other than squares and products of two, as in {objective.name},")
    return form


def _linear(expression: Any, owner: Any) -> Any:
    form = generate_standard_repn(expression, quadratic=False)
    if not form.is_linear():
        raise unsupported(f"quadratic and other nonlinear terms, as in {owner.name},")
    return form
