"""Recovering a model's true decisions, and what follows from them."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.budget import Budget
from mipheur.core.entries import Entries
from mipheur.core.model import Model
from mipheur.core.transform import SubMip
from mipheur.search.structure import restating
from mipheur.search.structure.arcs import Gated, ends_of_arcs, gated_rows, skips, sums_of_binaries
from mipheur.search.structure.choices import Choices, find_choices
from mipheur.search.structure.counting import NONE, counts, lengths, set_of
from mipheur.search.structure.definitions import Substitution, without_definitions
from mipheur.search.structure.dependents import Dependents, find_dependents
from mipheur.search.structure.differences import differences, is_time
from mipheur.search.structure.resources import Resources, find_resources
from mipheur.search.structure.sequences import DEPOT, Sequences, find_sequences, stop_of_times
from mipheur.search.structure.slots import Slots, find_slots
from mipheur.search.structure.timeline import Timeline, find_timeline

LARGEST_MODEL = 6_000_000  # nonzeros
RECOVERY_PACE = 1e6  # nonzeros a second
_MOST_REST = 0.05  # continuous columns that nothing determines, for each decision


class Decisions(NamedTuple):
    """A guess that guides the search. ``model`` restates the ``unfixed`` part of the original, and may have more
    columns. Each of those is an arc of the ``sequences``, an option of the ``choices``, one of the ``dependents``,
    fixed since an equation defines it, or else one of the ``numbers``."""

    unfixed: SubMip
    definitions: Substitution
    model: Model
    dependents: Dependents
    choices: Choices
    sequences: Sequences | None
    resources: Resources | None
    timeline: Timeline | None
    slots: Slots | None
    numbers: Mask

    def lift(self, y: Floats) -> Floats:
        return self.unfixed.lift(self.definitions.lift(y))

    def project(self, x: Floats) -> Floats:
        y = np.zeros(self.model.num_columns)
        y[: len(self.unfixed.columns)] = x[self.unfixed.columns]
        return np.clip(y, self.model.lower, self.model.upper)

    @property
    def columns(self) -> Mask:
        """The original's integer columns that are decisions."""
        model = self.model
        is_decision = model.integer & (model.lower < model.upper) & ~self.dependents.columns
        columns = np.zeros(len(self.unfixed.fixed), dtype=bool)
        columns[self.unfixed.columns] = is_decision[: len(self.unfixed.columns)]
        return columns

    @property
    def kept_rows(self) -> Indices:
        """The rows of ``model`` that the form of the choices and sequences stands for."""
        kept = self.choices.kept_rows
        return np.append(kept, self.sequences.kept_rows) if self.sequences else kept

    @property
    def continuous_rest(self) -> int:
        """How many continuous columns do not follow from the decisions."""
        return int((self.numbers & ~self.model.integer).sum())

    @property
    def determine_model(self) -> bool:
        return self.continuous_rest < _MOST_REST * self.columns.sum()


@lru_cache(maxsize=2)
def recover_decisions(original: Model) -> Decisions:
    unfixed = restating.without_fixed_columns(original)
    model = restating.with_equal_binaries(restating.with_twin_rows_merged(unfixed.model))
    model = restating.with_products(model)
    if (loaded := restating.with_loads(model)) is not None:
        definitions, gated, sequences = _routed(loaded)
    if loaded is None or sequences is None:  # a flow that is not along routes stays as it is
        definitions, gated, sequences = _routed(model)
    model, columns = definitions.model, definitions.model.num_columns
    is_arc, is_check = np.zeros(columns, dtype=bool), np.zeros(2 * model.num_rows, dtype=bool)
    if sequences is not None:
        is_arc[sequences.arcs[sequences.arcs >= 0]] = True
        model, is_check = _along_routes(model, sequences, gated)
        # The rows that the routes stand for leave no room for an arc beside a cheaper one.
        is_spare = (set_of(model.matrix[sequences.kept_rows]) != NONE) & ~is_arc
        model = model.replace(upper=np.where(is_spare, model.lower, model.upper))
    dependents = find_dependents(model, is_arc | counts(model).in_equations, is_check)
    is_open = (model.lower < model.upper) & ~is_arc & ~dependents.columns
    choices = find_choices(model, is_open & model.binary, dependents)
    slots = find_slots(model, choices)
    timeline = None if slots else find_timeline(model, choices, dependents)
    resources = sequences and find_resources(model, sequences, gated)
    numbers = is_open & ~model.binary
    return Decisions(
        unfixed, definitions, model, dependents, choices, sequences, resources, timeline, slots, numbers
    )


def _routed(model: Model) -> tuple[Substitution, Gated, Sequences | None]:
    """The model without the columns that equations define, and its sequences."""
    model = restating.with_slacks_apart(model)
    gated = gated_rows(rows := differences(model))
    ends = ends_of_arcs(model, gated)
    may_go = is_time(model) | sums_of_binaries(counts(model), ends)
    # Where each of two equal times also follows its own arcs, the equation is a rule and no definition.
    may_go[gated.later[np.isin(gated.later, gated.earlier)]] = False
    definitions = without_definitions(model, Budget(math.inf), may_go)
    if len(gated.arc) and len(pivots := skips(definitions.model, counts(definitions.model), ends)):
        definitions = definitions.without(pivots)
    if definitions.model is not model:
        definitions = definitions._replace(model=restating.with_twin_rows_merged(definitions.model))
        gated = gated_rows(rows := differences(definitions.model))
    return definitions, gated, find_sequences(definitions.model, rows, gated) if len(gated.arc) else None


def _along_routes(model: Model, sequences: Sequences, gated: Gated) -> tuple[Model, Mask]:
    """Times must depend only on earlier stops, or they would hold each other up. So the terms that lift a row by the
    opposite arc go, and the row sides that point backwards become checks."""
    ends, entries = sequences.ends(model.num_columns), Entries(model.matrix)
    stop = stop_of_times(ends, gated)[entries.columns]
    is_arc, is_timed = (ends.tail != NONE)[entries.columns], stop != DEPOT
    joins = (entries.row_sum(is_timed) == 2) & (entries.row_sum(entries.values * is_timed) == 0)
    is_gate = is_arc & (entries.sizes == entries.row_max(entries.sizes * is_arc)[entries.rows])
    head = entries.row_max(ends.head[entries.columns] * is_gate)
    checks = []
    for sign, limit in ((1, model.row_upper), (-1, -model.row_lower)):
        later = entries.row_max(stop * (sign * entries.values < 0))
        checks.append(joins & np.where(head != DEPOT, head != later, limit >= 0))
    matrix = model.matrix.copy()
    matrix.data[is_arc & ~is_gate & (joins & (lengths(matrix) == 4))[entries.rows]] = 0.0
    return model.replace(matrix=matrix), np.concatenate(checks)
