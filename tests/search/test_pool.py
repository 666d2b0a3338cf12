import numpy as np

from mipheur.core.solution import Solution
from mipheur.search.pool import Pool


def test_the_pool_keeps_the_best_of_each_integer_pattern():
    pool = Pool(np.array([True, False]), capacity=2)
    for x, value in ([0, 5], 5), ([0, 3], 3), ([1, 9], 9), ([2, 4], 4), ([0, 7], 7):
        pool.add(Solution(np.array(x, dtype=float), value))
    assert [solution.objective for solution in pool.solutions] == [3, 4]
