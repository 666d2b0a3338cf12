"""Recovers an objective's constant that was written as the cost of a column fixed at 1.

That is the only form which all solvers read, so Gurobi and mipheur write it.
"""

import re

import numpy as np

from mipheur.core.model import Model, in_products
from mipheur.core.quadratic import among
from mipheur.formats.lp.sections import Section, SectionKind
from mipheur.formats.lp.tokens import Tokens
from mipheur.formats.names import CONSTANT
from mipheur.formats.origin import HEAD_BYTES, Origin
from mipheur.formats.text import Text

# mipheur's writer names the added column in this comment, so that it is not confused with the model's own.
CONSTANT_COMMENT = "\\ The objective's constant is the cost of the column "


def constant_columns(text: Text, origin: Origin, objectives: int) -> list[str]:
    """The names that the file's writer gives to such columns, if it is known to add them."""
    if origin is Origin.GUROBI:
        return _gurobi_names(objectives)
    named = re.search(re.escape(CONSTANT_COMMENT.encode()) + rb"(\w+)", text.data[:HEAD_BYTES])
    return [named[1].decode()] if named else []


def check_gurobi_constants(
    tokens: Tokens, sections: list[Section], objectives: list[Section], is_multi: bool
) -> None:
    """Raise if the model has its own variable called Constant, since Gurobi then uses one name for both.

    Gurobi's columns are each the last term of an objective, have the last bounds, and appear nowhere else.
    """
    bounds = next((section for section in sections if section.kind is SectionKind.BOUNDS), None)
    if bounds is None:
        return
    bound = bounds.end - 3
    for name, objective in reversed(
        list(zip(_gurobi_names(len(objectives) * is_multi), objectives, strict=True))
    ):
        if not tokens.name(objective.end - 1) == tokens.name(bound) == name.encode():
            continue
        if tokens.kinds[bound + 1] != ord("=") or tokens.value[bound + 2] != 1:
            continue
        uses = (tokens.word == tokens.word[bound]) & (tokens.codes != ord("L"))
        if np.count_nonzero(uses) > 2:
            cause = (
                f"{name!r} is ambiguous: it is a variable, and Gurobi's name for the objective's constant; "
                "rename the variable, or write the model as MPS"
            )
            raise tokens.error(bound, cause)
        bound -= 3


def _gurobi_names(objectives: int) -> list[str]:
    return [f"{CONSTANT}{at}" for at in range(objectives)] or [CONSTANT]


def with_constant_as_offset(model: Model, name: str) -> Model:
    """The model without this column, if all that it does is to add a constant to the objective."""
    if name not in model.column_names:
        return model
    column = model.column_names.index(name)
    fixed = model.lower[column] == model.upper[column] == 1 and not model.integer[column]
    is_special = model.semi[column] or any(column in each.columns for each in model.sos)
    if not fixed or is_special or column in model.matrix.indices or in_products(model)[column]:
        return model
    kept = np.delete(np.arange(model.num_columns), column)
    return model.replace(
        cost=model.cost[kept],
        quadratic=among(model.quadratic, kept),
        matrix=model.matrix[:, kept],
        lower=model.lower[kept],
        upper=model.upper[kept],
        integer=model.integer[kept],
        semi=model.semi[kept],
        sos=[each._replace(columns=tuple(j - (j > column) for j in each.columns)) for each in model.sos],
        indicators=[each._replace(column=each.column - (each.column > column)) for each in model.indicators],
        offset=0.0 if model.objectives else model.offset + model.cost[column],
        objectives=[
            each.replace(cost=each.cost[kept], offset=each.offset + each.cost[column])
            for each in model.objectives
        ],
        column_names=model.column_names[:column] + model.column_names[column + 1 :],
    )
