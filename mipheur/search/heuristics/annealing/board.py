"""Laying out the choices for the moves."""

from functools import partial

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Records, records
from mipheur.core.entries import Entries
from mipheur.jit.primitives import Ints
from mipheur.search.heuristics.annealing.network import NONE
from mipheur.search.heuristics.annealing.tokens import GROUP, OPTION, TERM, TOKEN, Board
from mipheur.search.structure.choices import Choices
from mipheur.search.structure.decisions import Decisions


def cells_for(choices: Choices) -> int:
    return int(choices.wanted.sum() + choices.place.max(initial=NONE) + 1)


def lay_out(decisions: Decisions, matrix: sparse.csr_array, first_cell: int) -> Board:
    """``matrix`` has the network's rows."""
    choices = decisions.choices
    entries, wanted, period = Entries(choices.groups), choices.wanted, choices.period
    order = np.lexsort((choices.place[entries.columns], entries.rows))
    columns = entries.columns[order]
    options = records(OPTION, len(order), column=columns, group=entries.rows, place=choices.place[columns])
    group, ends = np.repeat(np.arange(len(wanted)), wanted), np.cumsum(wanted)
    tokens = records(TOKEN, len(group), group=group, cell=first_cell + np.arange(len(group)), moved_in=NONE)
    peers = np.argsort(period[group], kind="stable")
    groups = records(
        GROUP,
        len(wanted),
        first=choices.groups.indptr[:-1],
        end=choices.groups.indptr[1:],
        first_token=ends - wanted,
        end_token=ends,
        line=choices.line,
        period=period,
        first_peer=np.searchsorted(period[group][peers], period),
        end_peer=np.searchsorted(period[group][peers], period, side="right"),
        is_optional=choices.optional,
    )
    option = np.full(matrix.shape[1], NONE)
    option[columns] = np.arange(len(columns))
    is_open = option != NONE
    is_open[: len(decisions.numbers)] |= decisions.numbers | decisions.dependents.columns
    row, kept = Entries(matrix).rows, np.flatnonzero(is_open[matrix.indices])
    kept = kept[np.argsort(row[kept] * (len(columns) + 1) + option[matrix.indices[kept]])]
    column = matrix.indices[kept]
    return Board(
        options,
        groups,
        tokens,
        peers.astype(np.int32),
        np.arange(first_cell + len(group), first_cell + cells_for(choices), dtype=np.int32),
        records(TERM, len(kept), coefficient=matrix.data[kept], column=column, option=option[column]),
        np.searchsorted(row[kept], np.arange(matrix.shape[0] + 1)).astype(np.int32),
        np.flatnonzero(decisions.numbers).astype(np.int32),
        *_enter_slots(decisions, options),
        np.zeros(len(group), np.int32),
    )


def _enter_slots(decisions: Decisions, options: Records) -> tuple[Ints, Ints, Ints, Ints]:
    """Tell the options of their slots and clashes, and return the board's tables of those."""
    slots, columns = decisions.slots, options["column"]
    options["slot"] = slots.slot[columns] if slots else NONE
    clashes = slots.clashes[:, columns] if slots else sparse.csr_array((0, len(columns)))
    by_slot, by_option = np.lexsort((options["slot"], options["group"])), clashes.tocsc()
    keys = (options["group"] * (len(columns) + 1.0) + options["slot"])[by_slot]
    first, end = np.searchsorted(keys, keys), np.searchsorted(keys, keys, side="right")
    options["rank"][by_slot], options["in_slot"][by_slot] = np.arange(len(keys)) - first, end - first
    options["first_clash"], options["end_clash"] = by_option.indptr[:-1], by_option.indptr[1:]
    ints = partial(np.array, dtype=np.int32)
    return ints(by_slot), ints(by_option.indices), ints(clashes.indptr), ints(clashes.indices)


def place_tokens(board: Board, values: Floats, rng: np.random.Generator) -> Ints:
    """Enter in the cells of ``values`` the options that it takes. Returns the tokens that still need one."""
    options, groups, tokens = board.options, board.groups, board.tokens
    taken = np.flatnonzero(values[options["column"]] > 0.5)
    group = options["group"][taken]
    token = groups["first_token"][group] + np.arange(len(taken)) - np.searchsorted(group, group)
    fits = token < groups["end_token"][group]
    taken, token = taken[fits], token[fits]
    values[options["column"]], values[tokens["cell"]] = 0.0, NONE
    values[options["column"][taken]], values[tokens["cell"][token]] = 1.0, taken
    place = options["place"][taken]
    values[board.occupants[place[place != NONE]]] = token[place != NONE]
    is_empty = (values[tokens["cell"]] == NONE) & ~groups["is_optional"][tokens["group"]]
    return rng.permutation(np.flatnonzero(is_empty)).astype(np.int32)
