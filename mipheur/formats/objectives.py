"""Several objectives: what the MPS and LP readers and writers share."""

from collections.abc import Mapping

from mipheur.core.arrays import Floats
from mipheur.core.errors import InputError
from mipheur.core.model import Model
from mipheur.core.multi_objective import Objective
from mipheur.formats.numbers import spell
from mipheur.formats.text import Text

# Their names in LP and in ``Objective``, in the order that both formats give them.
ATTRIBUTES = {"Priority": "priority", "Weight": "weight", "AbsTol": "abs_tol", "RelTol": "rel_tol"}


def stated_objective(
    text: Text, line: int, name: str, cost: Floats, offset: float, attributes: Mapping[str, float]
) -> Objective:
    try:
        return Objective(cost, name).replace(offset=offset, **attributes)
    except InputError as error:
        raise text.error(line, str(error)) from None


def written_objectives(model: Model) -> tuple[Objective, ...]:
    """The model's objectives, or its only one."""
    return model.objectives or (Objective(model.cost, "obj", offset=model.offset),)


def spelt_attributes(objective: Objective) -> dict[str, str]:
    return {title: spell(getattr(objective, field)) for title, field in ATTRIBUTES.items()}
