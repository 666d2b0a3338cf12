"""Laying out the blocks and their diagrams for the kernels."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Indices, Mask, Records, records
from mipheur.core.entries import Entries
from mipheur.jit.primitives import random_state
from mipheur.search.heuristics.patterns import kernels
from mipheur.search.heuristics.patterns.diagrams import DEAD, Layer, diagram
from mipheur.search.heuristics.patterns.kernels import Trading
from mipheur.search.structure.blocks import Blocks
from mipheur.search.structure.counting import NONE, lengths, membership, ones_where

_MOST_ARCS = 20_000_000
_WIDEST = 2500  # nodes in a layer
_MOST_RELAXED = 6  # rules of one block
_FEW_SUMS = 4  # a rule with no more different sums is not worth relaxing


class Stalls(NamedTuple):
    """The *choices* are the stages' columns, and NONE for each stage that is optional. Stage s has those from
    ``first[s]``."""

    column: Indices
    first: Indices

    @classmethod
    def of(cls, blocks: Blocks) -> "Stalls":
        column = np.insert(blocks.stages.indices, blocks.stages.indptr[1:][blocks.optional], NONE)
        return cls(column, np.append(0, np.cumsum(lengths(blocks.stages) + blocks.optional)))


def build(blocks: Blocks, cost: Floats, rng: np.random.Generator) -> Iterator[Trading | None]:
    """It yields None after each block, so that its caller can pause, and at last the market if there is one."""
    stalls, is_priced = Stalls.of(blocks), blocks.home == NONE
    picks = membership(stalls.column, len(cost))
    matrix = sparse.csr_array(blocks.matrix @ picks.T)
    bounds = np.searchsorted(blocks.block, np.arange(blocks.block[-1] + 2))
    layers: list[Layer] = []
    for block, (start, end) in enumerate(pairwise(bounds)):
        rules, first = np.flatnonzero(blocks.home == block), stalls.first[start : end + 1]
        stages = np.split(matrix[rules][:, first[0] : first[-1]].toarray().T, first[1:-1] - first[0])
        own, is_relaxed = _within_width(stages, blocks.limits[rules], blocks.price[rules])
        if own is None or sum((layer.child != DEAD).sum() for layer in own) * len(bounds) > _MOST_ARCS:
            return
        layers += own
        is_priced[rules[is_relaxed]] = True
        yield None

    stage_of = np.repeat(np.arange(len(layers)), np.diff(stalls.first))
    rows, entries = _priced_rows(
        matrix[is_priced], blocks.limits[is_priced], blocks.price[is_priced], stage_of, blocks.block
    )
    rows["home"], taken = blocks.home[is_priced], stalls.first[1:] - 1
    rows["excess"] += entries[:, taken].sum(axis=1)
    nodes, arcs, roots = _graph(layers, stalls.first, bounds)
    first_choice = stalls.first[bounds]
    yield Trading(
        records(
            kernels.BLOCK,
            len(bounds),
            first_node=roots,
            end_node=np.roll(roots, -1),
            first_choice=first_choice,
            end_choice=np.roll(first_choice, -1),
            first_stage=bounds,
        ),
        nodes,
        arcs,
        records(
            kernels.CHOICE,
            len(stage_of),
            cost=picks @ cost,
            first_entry=entries.indptr[:-1],
            end_entry=entries.indptr[1:],
        ),
        records(kernels.ENTRY, entries.nnz, coefficient=entries.data, row=entries.indices),
        rows,
        taken.astype(np.int32),
        taken.astype(np.int32),
        taken.astype(np.int32),
        records(kernels.PROGRESS, 1, best=np.inf, value=np.inf),
        random_state(rng),
    )


def _within_width(stages: list[Floats], limits: Floats, price: Floats) -> tuple[list[Layer] | None, Mask]:
    """Long counts multiply the width. Those over the fewest choices are relaxed first, and left to the prices."""
    span = np.sum([stage.any(axis=0) for stage in stages], axis=0)
    choices = np.count_nonzero(np.vstack(stages), axis=0)
    counts = np.flatnonzero((2 * span > len(stages)) & (np.abs(limits) > _FEW_SUMS))
    counts, is_relaxed = counts[np.argsort(choices[counts], kind="stable")], np.zeros(len(limits), dtype=bool)
    for number in range(min(len(counts), _MOST_RELAXED) + 1):
        is_relaxed[counts[:number]] = True
        kept = [stage[:, ~is_relaxed] for stage in stages]
        if (layers := diagram(kept, limits[~is_relaxed], price[~is_relaxed], _WIDEST)) is not None:
            return (layers if len(layers[0].child) else None), is_relaxed
    return None, is_relaxed


def _priced_rows(
    matrix: sparse.csr_array, limits: Floats, price: Floats, stage_of: Indices, block: Indices
) -> tuple[Records, sparse.csc_array]:
    """The rows at no choices, and their entries. They are scaled so that one block moves each by about 1."""
    stages = ones_where(sparse.csr_array(ones_where(matrix) @ membership(stage_of, len(block))))
    shared, entries = Entries(sparse.csr_array(stages @ membership(block, block[-1] + 1))), Entries(matrix)
    most = shared.row_max(shared.values, 1.0)
    scale = entries.row_max(entries.sizes, 1.0) * np.sqrt(most)
    rows = records(kernels.ROW, len(limits), excess=-limits / scale, price=price * scale, competes=most == 1)
    return rows, sparse.csc_array(sparse.diags_array(1 / scale) @ matrix)


def _graph(layers: list[Layer], first_choice: Indices, bounds: Indices) -> tuple[Records, Records, Indices]:
    """The nodes and the arcs of all diagrams, and each one's root. Each ends in a node without arcs."""
    arcs, degrees, roots, count = [], [], [], 0
    for start, end in pairwise(bounds):
        roots.append(count)
        for (child, penalty), first in zip(layers[start:end], first_choice[start:end], strict=True):
            count += len(child)
            node, choice = np.nonzero(child != DEAD)
            fields = {"child": count + child[node, choice], "penalty": penalty[node, choice]}
            arcs.append(records(kernels.ARC, len(node), choice=first + choice, **fields))
            degrees.append(np.bincount(node, minlength=len(child)))
        degrees.append(np.zeros(1, np.int64))
        count += 1
    first_arc = np.append(0, np.cumsum(np.concatenate(degrees)))
    nodes = records(kernels.NODE, len(first_arc), first_arc=first_arc)
    return nodes, np.concatenate(arcs), np.array([*roots, count])
