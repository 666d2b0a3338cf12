"""The shortest round trip, with a row against each subtour added only when a candidate has one.

python models/tour.py
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

import mipheur


def formulate(stops: int, seed: int = 1) -> tuple[mipheur.Model, Callable[[Any], Any]]:
    """A binary for each pair of stops, two of which meet at each stop; and the function that finds subtours."""
    places = np.random.default_rng(seed).uniform(0, 1000, (stops, 2))
    first, second = np.triu_indices(stops, 1)
    pairs = np.tile(np.arange(len(first)), 2)
    meets = sparse.csr_array((np.ones(len(pairs)), (np.append(first, second), pairs)))
    lengths = np.hypot(*(places[first] - places[second]).T).round()

    def subtours(x: Any) -> Any:
        used = x > 0.5
        graph = sparse.csr_array((x[used], (first[used], second[used])), shape=(stops, stops))
        count, group = connected_components(graph, directed=False)
        if count == 1:
            return None
        # A group of k stops holds at most k - 1 links. The other side of a large group says the same in fewer terms.
        groups = group == np.arange(count)[:, np.newaxis]
        groups ^= groups.sum(axis=1, keepdims=True) > stops / 2
        return groups[:, first] & groups[:, second], -np.inf, groups.sum(axis=1) - 1

    return mipheur.Model(lengths, meets, row_lower=2, row_upper=2, upper=1, integer=True), subtours


def main(time_limit: float = 10, stops: int = 40) -> mipheur.Result:
    model, subtours = formulate(stops)
    return mipheur.solve(model, lazy=subtours, time_limit=time_limit)


if __name__ == "__main__":
    print(main())
