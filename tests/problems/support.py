import itertools

import numpy as np

from mipheur import Bmcp
from tests.support import RecordedRun


def towns():
    """The optimum is 12, from hill and vale. Greedy takes mast first and ends at 10."""
    return Bmcp.from_sets(
        {"hill": ["a", "b"], "mast": ["b", "c"], "vale": ["c", "d"]},
        costs={"hill": 2, "mast": 1.5, "vale": 2},
        weights={"a": 2, "b": 4, "c": 4, "d": 2},
        budget=4,
    )


def random_bmcp(seed, most_items=9):
    """With fractional and zero costs and weights, empty items, and budgets from nothing to everything."""
    rng = np.random.default_rng(seed)
    items, elements = rng.integers(1, most_items + 1), rng.integers(1, 14)
    costs = rng.integers(0, 9, items) / rng.choice([1, 10])
    weights = rng.integers(0, 9, elements) / rng.choice([1, 7, 1000])
    budget = round(costs.sum() * rng.choice([0, 0.2, 0.3, 0.5, 1]), 1)
    return Bmcp(rng.random((items, elements)) < 0.3, costs=costs, weights=weights, budget=budget)


def weight_of(instance, chosen):
    return instance.weights[instance.covers.toarray()[np.asarray(chosen, dtype=bool)].any(axis=0)].sum()


def fits(instance, chosen):
    return instance.costs[np.asarray(chosen, dtype=bool)].sum() <= instance.budget + 1e-9


def optimum(instance):
    choices = itertools.product([False, True], repeat=instance.num_items)
    return max(weight_of(instance, chosen) for chosen in choices if fits(instance, chosen))


def run_on(instance, **fields):
    return RecordedRun(instance.model, **fields)
