"""What was recognised in a model, in words."""

import numpy as np

from mipheur.core.model import Model
from mipheur.reformulations.minimisation import Minimisation
from mipheur.search.structure.blocks import find_blocks
from mipheur.search.structure.choices import Choices
from mipheur.search.structure.counting import lengths
from mipheur.search.structure.decisions import LARGEST_MODEL, Decisions, recover_decisions
from mipheur.search.structure.orders import Orders
from mipheur.search.structure.recovery import recover
from mipheur.search.structure.sequences import DEPOT, Sequences


def recognised(original: Model) -> dict[str, str]:
    """A description for each kind of structure that the model shows."""
    if original.num_nonzeros > LARGEST_MODEL or not original.integer.any():
        return {}
    model = Minimisation(original).model
    decisions, orders = recover_decisions(model), recover(model).orders
    timeline, slots, blocks = decisions.timeline, decisions.slots, find_blocks(decisions)
    found = {
        "sequences": decisions.sequences and _sequences(decisions.sequences),
        "orders": orders and _orders(orders),
        "time-indexed": timeline and _listed(task=len(timeline.tasks), precedence=len(timeline.precedences)),
        "choices": _choices(decisions.choices),
        "timetable": slots and _listed(slot=slots.slot.max() + 1, exclusive_set=slots.clashes.shape[0]),
        "patterns": blocks and _listed(block=len(np.unique(blocks.block))),
        "numbers": _listed(general_integer=(decisions.numbers & decisions.model.integer).sum()),
        "dependents": _listed(column=_dependents(decisions)),
        "continuous rest": _listed(column=decisions.continuous_rest),
    }
    return {kind: text for kind, text in found.items() if text}


def _sequences(sequences: Sequences) -> str:
    stops = len(sequences.required) - 1
    return _listed(
        stop=stops,
        optional_stop=stops - sequences.required.sum(),
        pair=(sequences.partners != DEPOT).sum() // 2,
        possible_route=sequences.routes.sum(),
    )


def _orders(orders: Orders) -> str:
    items = len(np.unique(orders.clauses.items))
    return _listed(item=items, disjunction=len(orders.clauses.items), mode=orders.modes.shape[0])


def _choices(choices: Choices) -> str:
    is_group = lengths(choices.groups) > 1
    return _listed(
        group=is_group.sum(),
        line=(np.bincount(choices.line) > 1).sum(),
        lone_option=(~is_group).sum(),
    )


def _dependents(decisions: Decisions) -> int:
    """Those of the original, with the ones that equations define."""
    count = len(decisions.unfixed.columns)
    is_defined = decisions.definitions.matrix.diagonal() == 0
    return int((decisions.dependents.columns | is_defined)[:count].sum())


def _listed(**counts: int) -> str:
    named = ((count, name.replace("_", " ")) for name, count in counts.items() if count)
    return ", ".join(f"{count} {name}{'s' * int(count > 1)}" for count, name in named)
