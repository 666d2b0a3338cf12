"""Recognising the binaries that put times in order, and the schedule or packing that they make."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mipheur.core.arrays import Indices
from mipheur.core.entries import Entries
from mipheur.core.model import Model
from mipheur.search.structure.differences import differences, is_time
from mipheur.search.structure.orders import Orders, find_orders

_GATED_SHARE = 0.3  # least share of the binaries that must order two times


class Gates(NamedTuple):
    """Each binary that puts two times in order, once for each row in which it does."""

    binary: Indices
    earlier: Indices
    later: Indices


class RecoveredStructure(NamedTuple):
    """A guess that guides heuristics, whose points are checked like any other. ``is_whole`` says that the ``orders``
    account for every row."""

    gates: Gates | None = None
    orders: Orders | None = None
    is_whole: bool = False


@lru_cache(maxsize=2)
def recover(model: Model) -> RecoveredStructure:
    if not (is_time(model).any() and model.binary.any()):
        return RecoveredStructure()
    rows = differences(model)
    entries, taken = Entries(rows.terms), rows.gates()
    gates = Gates(entries.columns[taken], rows.earlier[entries.rows[taken]], rows.later[entries.rows[taken]])
    if len(np.unique(gates.binary)) < _GATED_SHARE * model.binary.sum():
        return RecoveredStructure()
    orders = find_orders(model, rows)
    return RecoveredStructure(gates, orders=orders, is_whole=orders is not None and orders.rows.foreign == 0)
