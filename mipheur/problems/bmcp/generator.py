"""The two families of random instances in Zhou, Zheng and He. Links are independent, as in the published files."""

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Indices
from mipheur.core.errors import InputError
from mipheur.problems.bmcp.instance import Bmcp


def uniform(items: int, elements: int, density: float, budget: float, seed: int = 0) -> Bmcp:
    """Each item covers each element with probability ``density``. Costs and weights are 100 to 199."""
    rng = np.random.default_rng(seed)
    links = _links(np.arange(items), np.arange(elements), density, rng)
    return _instance([links], items, elements, density, budget, (100, 200), rng)


def grouped(
    items: int, elements: int, density: float, budget: float, rounds: int = 3, groups: int = 25, seed: int = 0
) -> Bmcp:
    """Each round splits items and elements at random into paired groups, and links each pair at ``density``.
    Costs and weights are 150 to 299."""
    if groups > min(items, elements):
        raise InputError(f"{groups} groups need at least as many items and elements")
    rng = np.random.default_rng(seed)
    links = [
        _links(some_items, some_elements, density, rng)
        for _ in range(rounds)
        for some_items, some_elements in zip(
            np.array_split(rng.permutation(items), groups),
            np.array_split(rng.permutation(elements), groups),
            strict=True,
        )
    ]
    return _instance(links, items, elements, density, budget, (150, 300), rng)


def _links(items: Indices, elements: Indices, density: float, rng: np.random.Generator) -> Indices:
    pairs = len(items) * len(elements)
    rows, columns = np.divmod(rng.choice(pairs, rng.binomial(pairs, density), replace=False), len(elements))
    return np.array([items[rows], elements[columns]])


def _instance(
    links: list[Indices],
    items: int,
    elements: int,
    density: float,
    budget: float,
    values: tuple[int, int],
    rng: np.random.Generator,
) -> Bmcp:
    rows, columns = np.hstack(links)
    return Bmcp(
        sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=(items, elements)) > 0,
        budget=budget,
        costs=rng.integers(*values, items),
        weights=rng.integers(*values, elements),
        name=f"bmcp_{items}_{elements}_{density:g}_{budget:g}",
    )
