"""Turns the variables of an LP file into numbered columns, and its expressions into coefficients."""

from dataclasses import replace
from itertools import count

import numpy as np

from mipheur.core.arrays import Floats, Indices
from mipheur.core.validation import INFINITE
from mipheur.formats.lp.tokens import Tokens, among
from mipheur.formats.special_constraints import StatedSet

_VARIABLES = b"vViIf"
_BLOCK_TOKENS = 2**20  # handled at a time, to keep temporary arrays small


class ColumnNumbering:
    """Numbers the variables in the order of their first appearance."""

    def __init__(self, tokens: Tokens) -> None:
        self.tokens = tokens
        self.words: list[int] = []
        self._of_word = np.full(len(tokens.vocabulary), -1, np.int32)

    def at(self, positions: Indices) -> Indices:
        """The columns that these tokens name."""
        return self._of_words(self.tokens.word[positions])

    def named(self, names: list[bytes]) -> Indices:
        """The columns of these names, which need not be tokens."""
        vocabulary = self.tokens.vocabulary
        words = {name: word for word, name in enumerate(vocabulary)}
        new = [name for name in dict.fromkeys(names) if name not in words]
        words.update(zip(new, count(len(vocabulary))))
        vocabulary += new
        self._of_word = np.pad(self._of_word, (0, len(new)), constant_values=-1)
        return self._of_words(np.array([words[name] for name in names], np.int32))

    def _of_words(self, words: Indices) -> Indices:
        new = list(dict.fromkeys(words[self._of_word[words] < 0].tolist()))
        self._of_word[new] = len(self.words) + np.arange(len(new))
        self.words += new
        return self._of_word[words]

    def terms(self, starts: list[int], ends: list[int]) -> tuple[Floats, Indices, Indices]:
        """The expressions in these spans of tokens, as the three arrays of a sparse matrix."""
        tokens = self.tokens
        edges = np.zeros(len(tokens) + 1, np.int8)
        edges[starts] += 1
        edges[ends] -= 1
        inside = np.cumsum(edges[:-1], dtype=np.int8).view(bool)
        positions = np.flatnonzero(inside & among(tokens.codes, _VARIABLES))
        values, columns = np.empty(len(positions)), np.empty(len(positions), np.int32)
        for first in range(0, len(positions), _BLOCK_TOKENS):
            block = slice(first, first + _BLOCK_TOKENS)
            names = positions[block]
            before = names - 1
            scaled = inside[before] & among(tokens.codes[before], b"nN") & among(tokens.codes[names], b"vif")
            values[block] = finite_values(tokens, names - scaled)
            columns[block] = self.at(names)
        return values, columns, np.append(np.searchsorted(positions, starts), len(positions)).astype(np.int32)

    def indicators(self, binaries: dict[int, int]) -> dict[int, tuple[int, float]]:
        """For each row of an indicator constraint: its binary column, and the value that switches it on."""
        positions = np.array(list(binaries.values()), np.int64)
        pairs = zip(self.at(positions).tolist(), self.tokens.value[positions + 2].tolist(), strict=True)
        return dict(zip(binaries, pairs, strict=True))

    def filled(self, sets: list[tuple[StatedSet, Indices]]) -> list[StatedSet]:
        """The sets, each with the columns that its tokens name."""
        return [replace(stated, columns=self.at(members).tolist()) for stated, members in sets]


def finite_values(tokens: Tokens, positions: Indices) -> Floats:
    values = tokens.value[positions]
    if (huge := np.abs(values) >= INFINITE).any():
        token = positions[huge.argmax()]
        raise tokens.error(
            token, f"the coefficient {tokens.show(token)} must be finite and below {INFINITE:g}"
        )
    return values
