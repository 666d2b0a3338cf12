import numpy as np

from mipheur import Model
from mipheur.search.heuristics.jump.starts import cheap_choices


def test_each_row_of_binaries_gets_as_many_cheap_ones_as_it_asks_for():
    rows = [[1, 1, 1, 0, 0, 0, 0], [0, 0, 0, 1, 1, 1, 0], [0, 0, 0, 0, 0, 2, 2], [1, 0, 0, 0, 0, 0, 1]]
    cost = [100, 1, 100, 1, 100, 1, 1]
    model = Model(cost, rows, row_lower=[1, 2, 2, -np.inf], row_upper=[1, 2, 4, 1], upper=1, integer=True)
    assert cheap_choices(model, np.random.default_rng(0)).tolist() == [0, 1, 0, 1, 0, 1, 0]
