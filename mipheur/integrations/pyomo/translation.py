"""From a Pyomo model, of ``pyomo.environ`` or ``pyomo.kernel``, to a ``Model``."""

import math
from typing import Any, NamedTuple

import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from mipheur.core.model import Model
from mipheur.integrations._common import filled, matrix_of, ordered_set, unsupported, usable
from mipheur.integrations.pyomo.components import ordered_sets, refuse_unknown_components


class Translation(NamedTuple):
    """The model, the variable of each of its columns, and the constraint of each of its rows."""

    model: Model
    variables: list[Any]
    constraints: list[Any]


def translate(model: Any) -> Translation:
    """Fixed variables count as constants, except in a set, where they keep their place as fixed columns."""
    refuse_unknown_components(model)
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) > 1:
        raise unsupported(
            f"several active objectives, such as {objectives[0].name} and {objectives[1].name},"
        )
    bounded = [
        (row, row.to_bounded_expression(evaluate_bounds=True))
        for row in model.component_data_objects(pyo.Constraint, active=True)
    ]
    # As in Pyomo's writers, a constraint without sides is no row, and gets no dual.
    bounded = [(row, side) for row, side in bounded if side[0] is not None or side[2] is not None]
    constraints, sides = [row for row, _ in bounded], [side for _, side in bounded]
    forms = [_linear(objectives[0].expr, objectives[0]) if objectives else _linear(0, model)]
    forms += [_linear(body, row) for row, (_, body, _) in zip(constraints, sides, strict=True)]

    sets = ordered_sets(model)
    used = [each for form in forms for each in form.linear_vars]
    used += [each for _, members in sets for each, _ in members]
    variables = list({id(each): each for each in used}.values())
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
    linear = Model(
        matrix[[0]].toarray()[0],
        matrix[1:],
        row_lower=filled((side[0] for side in sides), -math.inf) - constants[1:],
        row_upper=filled((side[2] for side in sides), math.inf) - constants[1:],
        lower=filled((pyo.value(each) if each.fixed else each.lb for each in variables), -math.inf),
        upper=filled((pyo.value(each) if each.fixed else each.ub for each in variables), math.inf),
        integer=[each.is_integer() and not each.fixed for each in variables],
        sense="max" if objectives and objectives[0].sense == pyo.maximize else "min",
        offset=constants[0],
        column_names=usable([each.name for each in variables], len(variables)),
        row_names=usable([row.name for row in constraints], len(constraints)),
        name=model.name,
        sos=[
            ordered_set(owner.level, ((places[id(each)], weight) for each, weight in members), owner.name)
            for owner, members in sets
        ],
    )
    return Translation(linear, variables, constraints)


def _linear(expression: Any, owner: Any) -> Any:
    form = generate_standard_repn(expression, quadratic=False)
    if not form.is_linear():
        raise unsupported(f"quadratic and other nonlinear terms, as in {owner.name},")
    return form
