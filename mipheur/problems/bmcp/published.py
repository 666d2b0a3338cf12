"""The format of the instances of Li, Wei, Hao and He. There m counts items, whose "weight" is their cost."""

import re
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats
from mipheur.formats.numbers import not_a_number, parse_numbers, spell
from mipheur.formats.text import CHUNK_BYTES, LineError, Text, quote
from mipheur.problems.bmcp.instance import Bmcp

_START = re.compile(rb"\s*m\s*=", re.IGNORECASE)
_HEADER = re.compile(
    rb"\s*m\s*=\s*(\d{1,18})[\s,]+n\s*=\s*(\d{1,18})[\s,]+knapsack\s+size\s*=\s*(\S+)", re.IGNORECASE
)
_TITLES = {
    "The weight of M items": re.compile(rb"the\s+weights?\s+of\s+(\d{1,18})\s+items:?", re.IGNORECASE),
    "The profit of N elements": re.compile(rb"the\s+profits?\s+of\s+(\d{1,18})\s+elements:?", re.IGNORECASE),
    "Relation matix": re.compile(rb"relation\s+matr?ix:?", re.IGNORECASE),
}


def is_published(text: Text) -> bool:
    return _START.match(text.data) is not None


def read_published(text: Text, name: str) -> Bmcp:
    """Nothing is allocated by what the header claims: each part is read first, and counted afterwards."""
    header = _HEADER.match(text.data)
    if header is None:
        raise _error(
            text, text.data.index(b"="), "the header must read 'm=ITEMS n=ELEMENTS knapsack size=BUDGET'"
        )
    items, elements = int(header[1]), int(header[2])
    parts = [header]
    for title, pattern in _TITLES.items():
        if (found := pattern.search(text.data, parts[-1].end())) is None:
            raise _error(
                text, len(text.data.rstrip()), f"the line {title!r} is missing: the file may be truncated"
            )
        parts.append(found)
    _, costs, weights, matrix = parts
    for line, count, what in ((costs, items, "items"), (weights, elements, "elements")):
        if int(line[1]) != count:
            raise _error(
                text, line.start(), f"the header says {count} {what}, but this line says {int(line[1])}"
            )
    return Bmcp(
        budget=_amounts(text, header.start(3), costs.start(), 1, "budget")[0],
        costs=_amounts(text, costs.end(), weights.start(), items, "item costs"),
        weights=_amounts(text, weights.end(), matrix.start(), elements, "element weights"),
        covers=_matrix(text, matrix.end(), items, elements),
        name=name,
    )


def published_lines(instance: Bmcp) -> Iterator[str]:
    items, elements, covers = instance.num_items, instance.num_elements, instance.covers
    yield (
        f"\n\nm={items}  n={elements}  knapsack size={spell(instance.budget)}\n\n"
        f"The weight of {items} items\n{' '.join(map(spell, instance.costs))}\n\n"
        f"The profit of {elements} elements\n{' '.join(map(spell, instance.weights))}\n\nRelation matix"
    )
    for i in range(items):
        line = np.frombuffer(b"0 " * elements, np.uint8).copy()
        line[2 * covers.indices[covers.indptr[i] : covers.indptr[i + 1]]] = ord("1")
        yield line.tobytes().decode()


def _amounts(text: Text, start: int, end: int, count: int, what: str) -> Floats:
    words = text.data[start:end].split()
    values = parse_numbers(words)
    if len(bad := np.flatnonzero(~(values >= 0) | np.isinf(values))):
        word = list(re.finditer(rb"\S+", text.data[start:end]))[bad[0]]
        cause = f"{quote(word[0])} is negative" if values[bad[0]] < 0 else not_a_number(word[0])
        raise _error(text, start + word.start(), f"{what}: {cause}")
    if len(values) != count:
        raise _error(text, start + 1, f"the header calls for {count} {what}, but there are {len(values)}")
    return values


def _matrix(text: Text, start: int, items: int, elements: int) -> sparse.csr_array:
    characters = np.frombuffer(text.data, np.uint8)
    ones, seen = [np.zeros(0, np.int64)], 0
    for at in range(start, len(characters), CHUNK_BYTES):
        chunk, before = characters[at : at + CHUNK_BYTES], characters[at - 1 : at + CHUNK_BYTES - 1]
        filled = chunk > ord(" ")
        wrong = filled & ((chunk | 1 != ord("1")) | (before[: len(chunk)] > ord(" ")))
        if wrong.any():
            place = at + int(wrong.argmax())
            word = (
                text.data[max(start, place - 30) : place + 1].split()[-1][:-1]
                + text.data[place : place + 30].split()[0]
            )
            raise _error(text, place, f"the matrix holds {quote(word)} where 0 or 1 belongs")
        entries = chunk[filled]
        ones.append(seen + np.flatnonzero(entries == ord("1")))
        seen += len(entries)
    if seen != items * elements:
        hint = ": the file may be truncated" if seen < items * elements else ""
        cause = f"the header calls for {items} x {elements} matrix entries, but there are {seen}{hint}"
        raise _error(text, len(text.data.rstrip()), cause)
    places = np.concatenate(ones)
    return sparse.csr_array(
        (np.ones(len(places)), np.divmod(places, max(elements, 1))), shape=(items, elements)
    )


def _error(text: Text, position: int, cause: str) -> LineError:
    return text.error(1 + text.data.count(b"\n", 0, position), cause)
