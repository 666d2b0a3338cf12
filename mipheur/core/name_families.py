"""Summing many names up by the patterns that they follow."""

import re
from collections import defaultdict
from collections.abc import Sequence

_STEM = re.compile(r"[^\d(\[]*(?=[\d(\[])|[^\W_]*")  # up to a number or a bracket, or else the first word
_FIRST_WORD = re.compile(r"[^\W\d_]*")
_PARTS = re.compile(r"([\W_]+)")
_MOST_FAMILIES = 20


def name_families(names: Sequence[str]) -> dict[str, list[int]]:
    """The places of each family's names, the largest family first.

    Its pattern keeps the parts that all of them share: ``ill_3_10`` and ``ill_7_10`` are ``ill_*_10``.
    """
    for stem in (_STEM, _FIRST_WORD):
        groups = defaultdict(list)
        for at, name in enumerate(names):
            groups[match[0] if (match := stem.match(name)) else ""].append(at)
        if len(groups) <= _MOST_FAMILIES:
            break
    families: dict[str, list[int]] = defaultdict(list)
    for start, places in groups.items():
        families[_pattern(start, [names[at] for at in places])] += places
    return dict(sorted(families.items(), key=lambda family: -len(family[1])))


def _pattern(stem: str, names: list[str]) -> str:
    if len(names) == 1:
        return names[0]
    parts = [_PARTS.split(name[len(stem) :]) for name in names]
    if len(set(map(len, parts))) > 1:
        return f"{stem}*"
    shared = (each[0] if len(set(each)) == 1 else "*" for each in zip(*parts, strict=True))
    return stem + "".join(shared)
