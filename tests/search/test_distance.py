import numpy as np
from hypothesis import given

from mipheur.search.distance import hamming
from tests.support import random_mip, seeds


@given(seeds)
def test_distances_equal_their_definitions(seed):
    model, rng = random_mip(seed), np.random.default_rng(seed)
    x, reference = rng.integers(0, 2, (2, model.num_columns)).astype(float)
    assert hamming(model, reference).of(x) == (x != reference)[model.binary].sum()
    assert hamming(model, reference, asymmetric=True).of(x) == (x < reference)[model.binary].sum()
