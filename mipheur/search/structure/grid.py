"""The grid that the indices in column names make, such as the nurses, days and shifts of ``x_3_12_night``."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Indices, Mask

_WORD = re.compile(r"[^\W_]+")
_TWO_WORDS = re.compile(r"(?:[^\w\n]|_)[^\W_]")
_NUMBERS = re.compile(r"\d+")
_MOST_FAMILIES = 60
_FEWEST_LABELS, _FEWEST_COLUMNS = 4, 3  # of an axis, and for each of its labels
_ALIKE = 0.7  # of their labels: two indices that share so many range over the same things
_LEAST_COVER = 0.3  # of the integer columns


class GridAxis(NamedTuple):
    """``slices`` has a row of columns for each label, in their natural order. ``lacking`` columns have no label."""

    slices: sparse.csr_array
    lacking: Mask


class _Index(NamedTuple):
    """One position in the names of one family."""

    position: int
    columns: Indices
    labels: Sequence[str]


def has_indices(names: str) -> bool:
    """Whether any of these names, one to a line, has several words."""
    return _TWO_WORDS.search(names) is not None


def find_axes(names: Sequence[str], integer: Mask) -> list[GridAxis]:
    """Indices with the same labels may or may not mean the same, as in ``before_i_j`` and ``x_job_position``. So they
    give an axis for each position, and one for all."""
    axes = []
    for indices in _by_domain(_indices(names, integer)):
        positions = sorted({index.position for index in indices})
        choices = [indices] + [[each for each in indices if each.position == at] for at in positions]
        axes += [_axis(chosen, len(integer)) for chosen in choices[: 1 if len(positions) == 1 else None]]
    return [axis for axis in axes if (integer & ~axis.lacking).sum() >= _LEAST_COVER * integer.sum()]


def _indices(names: Sequence[str], integer: Mask) -> list[_Index]:
    families: dict[tuple[str, int], list[tuple[int, list[str]]]] = defaultdict(list)
    for column in np.flatnonzero(integer[: len(names)]).tolist():
        if len(words := _WORD.findall(names[column])) > 1:
            families[_NUMBERS.sub("", words[0]), len(words)].append((column, words))
    indices = []
    for members in sorted(families.values(), key=len, reverse=True)[:_MOST_FAMILIES]:
        columns, split_names = zip(*members, strict=True)
        for position, labels in enumerate(zip(*split_names, strict=True)):
            if _FEWEST_LABELS <= len(set(labels)) <= len(labels) / _FEWEST_COLUMNS:
                indices.append(_Index(position, np.array(columns), labels))
    return indices


def _by_domain(indices: list[_Index]) -> list[list[_Index]]:
    domains: list[tuple[set[str], list[_Index]]] = []
    for index in indices:
        labels = set(index.labels)
        for known, members in domains:
            if len(labels & known) >= _ALIKE * len(labels | known):
                members.append(index)
                break
        else:
            domains.append((labels, [index]))
    return [members for _, members in domains]


def _axis(indices: list[_Index], width: int) -> GridAxis:
    labels = [label for index in indices for label in index.labels]
    in_order = sorted(set(labels), key=lambda label: _NUMBERS.sub(lambda digits: digits[0].zfill(12), label))
    number = {label: at for at, label in enumerate(in_order)}
    places = [number[label] for label in labels], np.concatenate([index.columns for index in indices])
    slices = sparse.csr_array((np.ones(len(labels)), places), (len(in_order), width))
    return GridAxis(slices, slices.sum(axis=0) == 0)
